"""Colour TFTs through the program: finding the chip, the glass and the bus, and every command."""

from __future__ import annotations

import re
import struct
from collections.abc import Sequence

import pytest
from scene import CS, MOSI, PINS, RES, SCK, Transfer, Wave
from support import BLUE, GREEN, RED, VPANEL, glass, refusal, run, vpanel, write

VENDOR = {
    "st7735": ["B1 012C2D", "B2 012C2D", "B4 07", "C0 A20284", "C2 0A00", "C3 8A2A", "C5 0E"],
    "st7789": ["B2 0C0C003333", "B7 35", "BB 19", "C3 12", "C4 20", "C6 0F", "D0 A4A1"],
    "ili9341": ["CF 00C130", "ED 64031281", "E8 850078", "CB 392C003402", "C5 3E28", "B1 0018"],
    "st7796": ["F0 C3", "F0 96", "B4 01", "B6 80023B", "E8 408A00002919A533", "C1 06", "C2 A7"],
    "ili9488": ["C0 1715", "C1 41", "C5 001280", "B0 00", "E9 00", "F7 A9512C82"],
    "gc9a01": ["FE", "EF", *(f"{code:02X} 40" for code in range(0x84, 0x90)), "C3 13", "C9 22"],
}

# As the shops and the drivers have them: size, origin, MADCTL for an upright picture, and INVON.
GLASSES = {
    "st7735-red": (128, 160, 0, 0, 0x08, False),
    "st7735-black": (128, 160, 0, 0, 0x00, False),
    "st7735-green": (128, 160, 2, 1, 0x08, False),
    "st7735-128": (128, 128, 2, 1, 0x08, False),
    "st7735-80": (80, 160, 26, 1, 0x08, True),
    "st7735-80tn": (80, 160, 24, 0, 0x00, False),
    "st7789-240": (240, 240, 0, 0, 0x00, True),
    "st7789-135": (135, 240, 52, 40, 0x00, True),
    "st7789-170": (170, 320, 35, 0, 0x00, True),
    "st7789-172": (172, 320, 34, 0, 0x00, True),
    "st7789-280": (240, 280, 0, 20, 0x00, True),
    "st7789-320": (240, 320, 0, 0, 0x00, True),
    "st7789-320tn": (240, 320, 0, 0, 0x00, False),
    "ili9341": (240, 320, 0, 0, 0x48, False),
    "gc9a01": (240, 240, 0, 0, 0x48, True),
    "st7796": (320, 480, 0, 0, 0x48, False),
    "ili9488": (320, 480, 0, 0, 0x48, False),
}


def window(x: int, y: int, width: int, height: int) -> list[str]:
    spans = [struct.pack(">HH", at, at + size - 1).hex() for at, size in ((x, width), (y, height))]
    return [f"2A {spans[0]}", f"2B {spans[1]}"]


def driver(name: str, strip: int = 0, clears: bool = True) -> list[str]:
    """Commands that clear the glass to blue, whole or in strips, and make (1,2) red."""
    width, height, x, y, madctl, inverts = GLASSES[name]
    chip = name.partition("-")[0]
    colmod, blue, red = ("66", "0000FC", "FC0000") if chip == "ili9488" else ("55", "001F", "F800")
    sent = [
        "11",
        *VENDOR[chip],
        f"3A {colmod}",
        f"36 {madctl:02X}",
        "21" if inverts else "20",
        "29",
    ]
    for top in range(0, height * clears, strip or height):
        rows = min(strip or height, height - top)
        sent += [*window(x, y + top, width, rows), f"2C {blue}*{width * rows}"]
    return [*sent, *window(x + 1, y + 2, 1, 1), f"2C {red}"]


def trace(commands: Sequence[str]) -> str:
    text = "".join(f"cmd {line.replace(' ', chr(10) + 'data ')}\n" for line in commands)
    return text.replace("cmd 11\n", "cmd 11\nwait 120ms\n")


def transfers(commands: Sequence[str]) -> list[Transfer]:
    parts = [(bool(n), word) for line in commands for n, word in enumerate(line.split())]
    return [(is_data, bytes.fromhex(word)) for is_data, word in parts]


def module_of(*arguments: str, stdin: str) -> str:
    out = vpanel("check", "-", *arguments, stdin=stdin).out
    return str(re.findall(r"^module +([\w-]+)", out, re.M)[0])


@pytest.mark.parametrize("strip", [0, 10])
@pytest.mark.parametrize("name", GLASSES)
def test_chip_and_glass_are_found(name: str, strip: int) -> None:
    text = trace(driver(name, strip))
    out = vpanel("check", "-", "--strict", stdin=text).out
    assert f"taken as {name} (" in out and "--panel" in out and "\nflaw" not in out
    image = glass("-", stdin=text)
    assert image.size == GLASSES[name][:2]
    assert image.getpixel((1, 2)) == RED and image.getpixel((0, 0)) == BLUE


def test_a_chips_name_leaves_the_glass_open_and_a_glass_beats_the_traces_line() -> None:
    text = trace(driver("st7735-80"))
    assert module_of("--panel", "st7735", stdin=text) == "st7735-80"
    assert module_of(stdin="panel st7735\n" + text) == "st7735-80"
    assert module_of("--panel", "st7735", stdin="panel st7735-green\n" + text) == "st7735-green"
    assert module_of("--panel", "st7735-128", stdin="panel st7735-80\n" + text) == "st7735-128"


def test_the_note_is_frank_where_the_traffic_cannot_tell() -> None:
    assert "fits as well" in vpanel("check", "-", stdin=trace(["11", "3A 55", "29"])).out


def test_another_chip_of_the_family_is_not_taken_for_one_of_ours() -> None:
    hx8357 = ["01", "B9 FF8357", "B3 80000606", "B6 25", "B0 68", "CC 05", "B1 00151C1C83AA"]
    hx8357 += ["C0 5050013C1E08", "B4 0240002A2A0D78", "3A 55", "36 C0", "11", "29"]
    text = trace([*hx8357, *window(0, 0, 320, 480), "2C 0000*153600"])
    assert "commands with parameters" in refusal("check", "-", stdin=text)


@pytest.mark.parametrize(
    "name, wrong",
    [
        ("st7735-red", "st7735-green"),
        ("st7735-black", "st7735-red"),
        ("st7789-135", "st7789-240"),
        ("ili9341", "st7789-320"),
        ("st7789-240", "gc9a01"),
        ("st7796", "st7735-black"),
    ],
)
def test_with_the_wrong_module_named_the_drivers_own_is_named(name: str, wrong: str) -> None:
    out = vpanel("check", "-", "--panel", wrong, stdin=trace(driver(name))).out
    assert f"a driver for the {name}; this module is the {wrong}\n" in out and "--panel" not in out


def test_settings_that_spoil_the_right_glass_are_blamed() -> None:
    wrong = ["--panel", "st7789-135", "--set", "glass.origin=50,38"]
    out = vpanel("check", "-", *wrong, stdin=trace(driver("st7789-135"))).out
    assert "st7789-135 as it is in the table, with no --set glass.*" in out


def test_a_glass_that_is_not_in_the_table_is_described_by_settings() -> None:
    text = trace(["11", "3A 55", "36 48", "29", *window(32, 30, 64, 96), "2C 001F F800*6143"])
    text = text.replace("\ndata F800", " F800")
    settings = ["origin=36,30", "size=64x96", "mirrored=yes", "order=bgr", "inverted=no"]
    options = ["--panel=st7735-80", *(f"--set=glass.{setting}" for setting in settings)]
    image = glass("-", *options, "--strict", stdin=text)
    assert image.size == (64, 96)
    assert image.getpixel((0, 0)) == BLUE and image.getpixel((63, 95)) == RED
    message = refusal("check", "-", *options, "--set", "glass.origin=100,0", stdin=text)
    assert "glass.origin=100,0 does not fit" in message and "132x162" in message


SMALL = driver("st7789-240", clears=False)


def nine_bit_wave(words_per_frame: int) -> Wave:
    words = [f"{kind:d}{byte:08b}" for kind, data in transfers(SMALL) for byte in data]
    wave = Wave()
    wave.hold(RES | CS, 50)
    for at in range(0, len(words), words_per_frame):
        wave.hold(RES, 4)
        for bit in "".join(words[at : at + words_per_frame]):
            wave.hold(RES | MOSI * int(bit), 4)
            wave.hold(RES | MOSI * int(bit) | SCK, 4)
        wave.hold(RES, 4)
        wave.hold(RES | CS, 20)
    return wave


@pytest.mark.parametrize("words_per_frame", [1, 8, 1000])
@pytest.mark.parametrize("names", [PINS[:3], ("D0", "D1", "D2")])
@pytest.mark.parametrize("options", [(), ("--panel", "st7789-240")])
def test_a_three_wire_capture_is_found_to_be_one(
    words_per_frame: int, names: Sequence[str], options: tuple[str, ...]
) -> None:
    capture = nine_bit_wave(words_per_frame).vcd(names)
    assert glass("-", *options, stdin=capture).getpixel((1, 2)) == RED
    assert "3-wire" in vpanel("check", "-", *options, stdin=capture).out


def test_three_wires_can_be_set_for_a_trace_and_survive_conversion() -> None:
    options = ("--panel", "st7789-240", "--set", "bus.wires=3", "--strict")
    assert glass("-", *options, stdin=trace(SMALL)).getpixel((1, 2)) == RED
    vpanel("convert", "-", "wire.trace", stdin=nine_bit_wave(1).vcd(PINS[:3]))
    assert glass("wire.trace").getpixel((1, 2)) == RED


def test_a_capture_of_eight_bit_words_with_no_rs_is_not_taken_for_three_wires() -> None:
    capture = Wave.of(transfers(SMALL)).vcd(PINS[:3])
    assert "no RS" in refusal("check", "-", "--panel", "st7789-240", stdin=capture)


@pytest.mark.parametrize("mode", [0, 2, 3])
def test_a_board_with_no_cs(mode: int) -> None:
    samples = [levels & ~CS for levels in Wave.of(transfers(SMALL), mode=mode and 3).samples()]
    if mode == 2:  # the next bit goes out as the clock rises
        samples = [now & ~MOSI | ahead & MOSI for now, ahead in zip(samples, samples[4:])]
        samples += samples[-1:] * 8
    capture = Wave.of_samples(samples).vcd()
    assert glass("-", "--pins", "cs=none", stdin=capture).getpixel((1, 2)) == RED
    out = vpanel("check", "-", "--pins", "cs=none", stdin=capture).out
    assert ("[dcs.no-cs]" in out) == (mode == 0)


def test_the_clocks_of_a_read_are_no_commands() -> None:
    sent = [*transfers(SMALL), (False, bytes.fromhex("04281001")), (False, b"\x13")]
    out = vpanel("decode", "-", stdin=Wave.of(sent).vcd()).out
    assert "3 bytes: the chip is answering" in out and "DISPOFF" not in out and "NORON" in out


def test_decode_names_the_fields() -> None:
    out = vpanel("decode", "-", stdin=trace(driver("ili9341"))).out
    assert re.search(r"36 48 +MADCTL +MY=0 MX=1 MV=0 ML=0 BGR", out)
    assert re.search(r"RASET +rows 0 to 319", out) and "DIVA=0 RTNA=24" in out


def test_diff_and_assertions_know_the_registers() -> None:
    good = write("good.trace", trace(driver("st7735-green")))
    bad = write("bad.trace", good.read_text().replace("data 0E", "data 0F"))
    assert "register C5 VMCTR1" in vpanel("diff", good, bad, status=1).out
    claims = "expect register madctl 08\nexpect register 3A 55\nexpect pixel 1 2 red\nexpect lit\n"
    vpanel("check", "-", stdin=good.read_text() + claims)
    vpanel("check", "-", stdin=good.read_text() + "expect register madctl 00\n", status=1)


def test_a_capture_that_starts_after_the_init() -> None:
    text = trace([*window(2, 1, 128, 160), "2C 07E0*20480", *window(2, 1, 1, 1), "2C F800"])
    assert "use --assume-ready" in refusal("check", "-", stdin=text)
    image = glass("-", "--assume-ready", "--strict", stdin=text)
    assert image.size == (128, 160) and image.getpixel((0, 0)) == RED
    assert image.getpixel((127, 159)) == GREEN


@pytest.mark.plain_build
def test_the_largest_glass_stays_under_32_megabytes() -> None:
    text = trace([*driver("ili9488"), *window(0, 0, 320, 480), "2C 123456*40000"])
    vpanel("convert", "-", "large.vcd", stdin=text.replace("0000FC*153600", "0000FC*30000"))
    write("large.trace", text + "data 123456*9000000\n")
    for path in ("large.trace", "large.vcd"):
        used = run("/usr/bin/time", "-f", "%M", VPANEL, "check", path, "--png", "glass.png").err
        assert int(used) < 32 * 1024


def test_the_ili9488_has_two_pixels_of_three_bits_in_a_byte() -> None:
    text = trace(["11", "wait", "3A 61", "36 48", "29", "2C 22*76800"]).replace(
        "cmd wait", "wait 9ms"
    )
    shown = glass("-", "--panel=ili9488", "--strict", stdin=text)
    assert [shown.getpixel((x, 479)) for x in (318, 319)] == [RED, GREEN]
