"""What becomes of each data byte, and the write that is blamed for the picture."""

from __future__ import annotations

import json
import random
import re

import pytest
from support import vpanel, write
from test_changes import AWAKE, OLED, pages, window

CLEAR = AWAKE + window(0, 0, 128, 160) + "data 001F*20480\n"
TFT, NARROW = "st7735-black", "ssd1306-128x32"
I2C = "i2c 3C 00 8D14 2000 A1C8 A81F DA02 AF\n"
RAMP = bytes(range(200)).hex()

# The module, the traffic, the cause, its only finding, and the line that has it
FAULTS = {
    "short": (
        TFT,
        AWAKE + "".join(window(0, y, 128, 80) + "data F800*7680\n" for y in (0, 80)),
        "each window of 10240 pixels got 7680; 5120 pixels still show unwritten memory",
        "warning memory.window",
        15,
    ),
    "ends": (
        TFT,
        CLEAR + window(4, 4, 9, 9) + f"data {RAMP}\n",
        "a window of 9x9 got 10x10 pixels, so the picture is skewed: ends are inclusive",
        "warning memory.window",
        21,
    ),
    "no RAMWR": (
        TFT,
        CLEAR + "cmd 13\ndata F800*100\n",
        "200 bytes were dropped, since no RAMWR came before them; the last command was NORON",
        "warning memory.dropped",
        17,
    ),
    "I2C buffer": (
        NARROW,
        I2C + "".join(f"i2c 3C 00 21007F 220{n}0{n}\ni2c 3C 40 55*31\n" for n in range(4)),
        "every transfer stops after 32 bytes",
        "warning memory.window",
        3,
    ),
    "pages": (
        NARROW,
        OLED + "cmd A8 1F DA 02\n" + pages(8),
        "half of each frame goes to pages that this glass lacks",
        "warning memory.off-glass",
        12,
    ),
    "parameters": (
        TFT,
        CLEAR + "cmd 2B 00 00 01 3F\n",
        "RASET got 0 of its 4 parameters: the rest went with RS low, and ran as commands; one of "
        "them, run as SWRESET at",
        "error glass.blank",
        16,
    ),
    "pixels in the FIFO": (
        TFT,
        CLEAR + window(0, 0, 8, 8) + "data 0010*63\ncmd 00 10\n",
        "pixels went with RS at the level for commands, and ran as such; one of them, run as SLPIN",
        "error glass.blank",
        22,
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_one_fault_gives_one_finding_at_its_write(name: str) -> None:
    panel, trace, cause, finding, line = FAULTS[name]
    out = vpanel("check", "-", "--panel", panel, "--strict", stdin=trace, status=1).out
    assert re.search(rf"^(flaw|blank) +{re.escape(cause)}.*\nwhere +\S+:{line},", out, re.M), out
    findings = re.findall(r"^\S+ (warning|error): .*\[(.*)\]$", out, re.M)
    assert [" ".join(it) for it in findings] == [finding]


def test_every_data_byte_has_one_fate() -> None:
    trace = AWAKE + "cmd 36\ndata 08\n" + window(2, 1, 128, 160) + "data 001F*20480\n"
    trace += window(124, 1, 8, 2) + "data 07E0*19\ncmd 13\ndata 00*5\ncmd 36 00\n"
    arguments = "-", "--panel", "st7735-green"
    run = json.loads(vpanel("check", *arguments, "--json=-", stdin=trace).out)["runs"][0]
    tally = {"shown": 40984, "wrapped": 6, "off_glass": 8, "dropped": 5, "as_commands": 1}
    assert run["panel"]["data_bytes"] == tally
    assert (
        "40984 bytes shown, 6 wrapped over earlier pixels, 8 off the glass, 5 dropped, 1 run as"
        in vpanel("check", *arguments, stdin=trace).out
    )
    assert "; 3 wrapped over earlier ones; 4 off" in vpanel("decode", *arguments, stdin=trace).out


@pytest.mark.parametrize(
    "drawing",
    [window(4, 4, 9, 9) + "data F800*30\ncmd 00\nwait 1s\n", "cmd 28\ncmd 10\n"],
    ids=["part filled", "switched off"],
)
def test_what_working_drivers_do_is_no_finding(drawing: str) -> None:
    vpanel("check", "-", "--panel", TFT, "--strict", stdin=CLEAR + drawing)


def test_a_write_that_the_input_cuts_off_is_not_blamed() -> None:
    trace = AWAKE + window(0, 0, 128, 160) + "data F800*300\n"
    out = vpanel("check", "-", "--panel", TFT, "--strict", stdin=trace).out
    assert "got 300 before the input ended" in out
    vpanel("check", "-", "--panel", TFT, "--strict", stdin=trace + "wait 1s\n", status=1)


def test_a_write_in_parts_counts_as_one() -> None:
    parts = AWAKE + "cmd 21\n" + window(0, 0, 128, 160) + "data F800*128\n"
    parts += "cmd 3C\ndata F800*128\n" * 9
    out = vpanel("check", "-", "--panel", "st7789-320", stdin=parts).out
    assert "got 1280 before the input ended" in out and "[memory.window]" not in out


def test_pixels_that_all_run_as_commands_are_a_finding() -> None:
    trace = "cmd 24 2F 81 24 AF\ncmd B0 10 00\ncmd 00*128\n"
    out = vpanel("check", "-", "--panel=sed1565", "--strict", stdin=trace, status=1).out
    assert "[glass.nothing-drawn]" in out and "RS never marked a byte as data" in out


def test_noise_has_no_byte_order() -> None:
    sprites = (random.Random(seed).randbytes(1152).hex() for seed in range(60))
    traces = [AWAKE + window(0, 0, 24, 24) + f"data {sprite}\n" for sprite in sprites]
    inputs = [write(f"{n}.trace", trace) for n, trace in enumerate(traces)]
    vpanel("check", *inputs, "--panel", TFT, "--strict")


def test_diff_stops_at_the_init_if_one_run_never_lights() -> None:
    drawing = (window(0, 0, 8, 8) + "data F800*64\n") * 20
    lit, dark = write("lit.trace", AWAKE + drawing), write("dark.trace", AWAKE[:-7] + drawing)
    for runs in ((lit, dark), (dark, lit)):
        out = vpanel("diff", "--init", *runs, "--panel", TFT, status=1).out
        assert re.findall(r"^[-+]\w\w +(\w+)", out, re.M).count("DISPON") == 1
        assert "DIFFERENT: 4 commands, 1 state\n" in out
