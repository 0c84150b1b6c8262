"""What vpanel has only guessed, or made up itself, is never held against the firmware."""

from __future__ import annotations

from pathlib import Path

import pytest
from PIL import Image
from support import GREEN, RED, WHITE, Word, colours, glass, refusal, sample, vpanel, write

OLED_INIT = "AE D5 80 A8 3F D3 00 40 8D 14 20 00 A1 C8 DA 12 AF"


def captured(trace: str, *options: Word) -> Path:
    """A VCD of the trace, which names no module."""
    vpanel("convert", "-", "capture.vcd", *options, stdin=trace)
    lines = Path("capture.vcd").read_text().splitlines(keepends=True)
    return write("capture.vcd", "".join(line for line in lines if "panel" not in line))


def test_edges_that_vpanel_makes_itself_break_no_limit() -> None:
    trace = "clock 8MHz\ncmd 11\nwait 120ms\ncmd 3A\ndata 55\ncmd 29\ncmd 2C\ndata 04A8*50000\n"
    assert "setup" not in vpanel("check", "-", "--set", "bus.wires=3", stdin=trace).out


def test_chatter_while_reset_is_low_is_no_fault_but_an_init_there_is() -> None:
    init = f"wait 1ms\nreset 1\nwait 1ms\ncmd {OLED_INIT}\ndata 0F*1024\n"
    for clocks in 2, 5, 11:
        chatter = "cs 0\n" + "wait 1ns\nsck 1\nwait 1ns\nsck 0\n" * clocks + "wait 1us\ncs 1\n"
        out = vpanel("check", captured(f"reset 0\ncs 1\nwait 1us\n{chatter * 2}{init}")).out
        assert "[bus." not in out and "ssd1306.clock" not in out and "flaw" not in out
    early = captured(f"reset 0\ncs 1\nwait 1us\ncmd {OLED_INIT}\n{init}")
    assert "[bus.in-reset]" in vpanel("check", early).out


def test_an_address_that_is_not_acknowledged_is_said_to_be() -> None:
    capture = captured("wait 1ms\ni2c 3C\nwait 1ms\n", "--set", "i2c.address=3D")
    out = vpanel("check", capture, status=1).out
    assert "nothing acknowledges 0x3C" in out and "power" in out and "0x3D" in out


def test_a_general_call_is_no_stuck_line() -> None:
    out = vpanel("check", "-", "--panel=ssd1306", stdin="i2c 00 06\ni2c 00\n", status=1).out
    assert "nothing was sent to I2C address 0x3C" in out


def test_an_address_that_nothing_states_is_the_drivers() -> None:
    scan = "".join(f"i2c {address:02X}\n" for address in range(8, 0x78))
    for opening in "", scan:
        trace = f"{opening}i2c 3D 00 {OLED_INIT}\ni2c 3D 40 FF*1024\n"
        assert colours(glass("-", stdin=trace)) == {WHITE}
        assert "most modules are at 0x3C" in vpanel("check", "-", stdin=trace).out
    vpanel("check", "-", "--strict", "--set=i2c.address=3D", stdin=trace)
    vpanel(
        "check", "-", "--strict", stdin=trace.replace("3D 00", "3C 00").replace("3D 40", "3C 40")
    )
    for stated in "--set=i2c.address=3C", "--panel=ssd1306-128x64":
        assert "[i2c.address]" in vpanel("check", "-", stated, stdin=trace, status=1).out


def window(x: int, y: int, width: int, height: int) -> str:
    columns, rows = f"{x:04X}{x + width - 1:04X}", f"{y:04X}{y + height - 1:04X}"
    return f"cmd 2A\ndata {columns}\ncmd 2B\ndata {rows}\ncmd 2C\n"


def late_glass(input: Word) -> Image.Image:
    """The picture of an input that starts late, which is the same once that is stated."""
    shown = glass(input, status=2)
    assert "starts after the init" in refusal("check", input)
    assert glass(input, "--assume-ready", "--strict") == shown
    assert "flaw" not in vpanel("check", input, "--assume-ready").out
    return shown


@pytest.mark.parametrize("red", ["F800*76800", "FC0000*76800", "F00F00*38400"])
def test_a_late_start_has_its_depth_and_rotation_worked_out(red: str) -> None:
    shown = late_glass(write("late.trace", f"{window(0, 0, 320, 240)}data {red}\n"))
    assert shown.size == (240, 320) and colours(shown) == {RED}


def test_a_capture_may_start_early_in_a_long_frame() -> None:
    frame = f"{window(0, 0, 128, 160)}data 07E0*20480\n"
    capture = captured(f"clock 8MHz\ndata 1234*20000\n{frame}", "--panel=st7735")
    assert colours(late_glass(capture)) == {GREEN}


@pytest.mark.parametrize(
    "frame, size",
    [
        ("i2c 3C 00 22 00 FF 21 00 7F\ni2c 3C 40 FF*1024\n", (128, 64)),
        ("i2c 3C 00 22 00 FF 21 00 7F\ni2c 3C 40 FF*512\n", (128, 32)),
        ("".join(f"i2c 3C 00 B{page} 02 10\ni2c 3C 40 FF*128\n" for page in range(8)), (128, 64)),
    ],
    ids=["window", "32 rows", "sh1106"],
)
def test_a_late_start_has_its_addressing_worked_out(frame: str, size: tuple[int, int]) -> None:
    shown = late_glass(write("late.trace", "i2c 3C 40 00*30\n" + frame * 2))
    assert shown.size == size and colours(shown) == {WHITE}


def test_a_missing_init_fails_where_the_start_is_known() -> None:
    drawing = f"{window(0, 0, 128, 160)}data 07E0*20480\n"
    vpanel("check", "-", "--panel=st7735-red", stdin=drawing, status=1)
    vpanel("check", "-", stdin=f"panel st7735\n{drawing}", status=1)
    vpanel("check", "-", stdin=f"reset 0\nwait 1ms\nreset 1\nwait 9ms\n{drawing}", status=1)
    vpanel("check", "-", stdin=f"cmd 01\nwait 150ms\n{drawing}", status=1)
    vpanel("check", captured(drawing, "--panel=st7735"), "--panel=st7735-red", status=2)
    partial = vpanel("check", "-", stdin=f"cmd 3A\ndata 55\ncmd 29\n{drawing}", status=2).out
    assert "If that is the whole init, it fails: SLPOUT" in partial


@pytest.mark.parametrize(
    "traffic",
    [
        "bus i2c\nwait 1ms\nscl 0\nwait 1us\nscl 1\n",
        "i2c 00 06\n" * 3 + "i2c 50 00 10 5A\n",
        "i2c 1E 02 00\ni2c 1E 03\n",
        "".join(f"i2c {address:02X}\n" for address in range(8, 0x7C) if address != 0x3D),
        "".join(f"cs 0\nspi {0x80 + n:02X} 00\ncs 1\nwait 1ms\n" for n in range(0x70)),
    ],
    ids=["idle", "general call", "compass", "scan", "register dump"],
)
def test_a_capture_with_no_sign_of_a_display_is_not_judged(traffic: str) -> None:
    capture = captured(f"wait 1ms\n{traffic}wait 1ms\n", "--set=i2c.address=3D")
    assert "no sign of a display" in refusal("check", capture)


def test_notes_fold_into_one_line_but_stay_in_the_reports() -> None:
    trace = f"clock 500kHz\ni2c 3C 00 {OLED_INIT} 20 03 20 00\ni2c 3C 40 0F*1024\n"
    before, _, summary = vpanel("check", "-", "--json=r.json", stdin=trace).out.partition("\n\n")
    assert len(before.splitlines()) == 1 and "repeated" not in summary
    assert "\nnotes     oled.value, i2c.clock;" in summary
    assert "the clock runs at 500 kHz" in Path("r.json").read_text()
    whole = vpanel("check", "-", "--verbose", stdin=trace).out
    assert "the clock runs at 500 kHz" in whole and "\nnotes" not in whole


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_the_mounting_turns_pictures_assertions_and_masks_alike(degrees: int) -> None:
    trace = write("demo.trace", sample("st7735-demo"))
    plain, mounted = glass(trace), f"--set=glass.rotation={degrees}"
    turned = plain.rotate(-degrees, expand=True)
    assert glass(trace, mounted) == turned != plain
    places = [(x, y) for x in range(3, turned.width, 20) for y in range(5, turned.height, 20)]
    lines = (f"expect pixel {x} {y} {bytes(turned.getpixel((x, y))).hex()}\n" for x, y in places)
    vpanel("check", trace, mounted, "--assert", write("pixels.expect", "".join(lines)))
    turned.putpixel((100, 7), (1, 2, 3))
    turned.save("spot.png")
    assert "(100,7)" in vpanel("check", trace, mounted, "--expect=spot.png", status=1).out
    vpanel("check", trace, mounted, "--expect=spot.png", "--mask=100,7,1,1")
