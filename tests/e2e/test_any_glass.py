"""A correct driver for a random glass gets its picture with no options, and no blame when cut."""

from __future__ import annotations

import random
import re
import subprocess
from dataclasses import dataclass

import pytest
from PIL import Image
from support import BLACK, VPANEL, WHITE, glass, init_of, picture, vpanel

# The memory, whether column 0 is at the right, and a few of the vendor's commands
TFTS = {
    "st7735": ((132, 162), False, "B1 012C2D,B4 07,C0 A20284,C2 0A00,C5 0E"),
    "st7789": ((240, 320), False, "B2 0C0C003333,B7 35,BB 19,C6 0F,D0 A4A1"),
    "ili9341": ((240, 320), True, "CF 00C130,ED 64031281,E8 850078,CB 392C003402,C5 3E28"),
    "gc9a01": ((240, 240), True, "FE,EF," + ",".join(f"{n:X} 40" for n in range(0x84, 0x8D))),
    "st7796": ((320, 480), True, "F0 C3,F0 96,B6 80023B,E8 408A00002919A533,C2 A7"),
    "ili9488": ((320, 480), True, "C0 1715,C1 41,C5 001280,E9 00,F7 A9512C82"),
}
# The columns of memory, and the start of the init
MONOS = {
    "ssd1306": (128, "AE,D5 80,D3 00,40,8D 14,20 02,81 CF,D9 F1"),
    "ssd1309": (128, "FD 12,AE,D5 A0,D3 00,40,20 02,81 6F,D9 D3"),
    "sh1106": (132, "AE,D5 80,D3 00,40,AD 8B,32,81 80,D9 1F"),
    "st7565": (132, "E2,AE,40,A2,2F,F8 00"),
    "st7567": (132, "E2,AE,40,A3,2C,2E,2F"),
    "uc1701": (132, "E2,AE,40,A2,2F,FA 90"),
}
S65 = {
    "ls020": "cmd EF90 0500 0600 0700\n",
    "lph88": "cmd 0021\ndata 0000\ncmd 0022\n",
    "l2f50": "cmd 1500\ndata 0800 0100 8B00 0100\ncmd 7500\ndata 0000 AF00\ncmd 5C00\n",
}
RGB565 = {(255, 0, 0): "F800", (0, 255, 0): "07E0", (0, 0, 255): "001F", (255, 255, 0): "FFE0"}


@dataclass
class Driver:
    commands: list[str]  # each with its data and its wait
    picture: Image.Image | None


def tft(chip: str, rng: random.Random) -> Driver:
    (columns, rows), mirrored, vendor = TFTS[chip]
    width, height = rng.randint(64, columns), rng.randint(64, rows)
    x, y = rng.randint(0, columns - width), rng.randint(0, rows - height)
    turns, is_wide = rng.randrange(4), chip == "ili9488" or rng.random() < 0.3
    madctl = (0x00, 0x60, 0xC0, 0xA0)[turns] ^ 0x40 * mirrored
    x = columns - width - x if madctl & 0x40 else x
    y = rows - height - y if madctl & 0x80 else y
    if turns % 2:
        x, y, width, height = y, x, height, width
    init = [*vendor.split(","), "11", f"3A {'66' if is_wide else '55'}", rng.choice(["20", "21"])]
    init += [f"36 {madctl | rng.choice([0, 8]):02X}", "29"]

    drawn, drawing = Image.new("RGB", (width, height)), []
    boxes = [(0, 0, width, height), (1, 2, 20, 9), (width - 7, 30, 7, 30)]
    for (left, top, across, down), colour in zip(boxes, rng.sample(sorted(RGB565), 3)):
        drawn.paste(colour, (left, top, left + across, top + down))
        drawing += [f"2A {x + left:04X}{x + left + across - 1:04X}"]
        drawing += [f"2B {y + top:04X}{y + top + down - 1:04X}"]
        drawing += [f"2C {bytes(colour).hex() if is_wide else RGB565[colour]}*{across * down}"]
    commands = ["cmd " + line.replace(" ", "\ndata ") + "\n" for line in init + drawing]
    commands[init.index("11")] += "wait 120ms\n"
    return Driver(commands, drawn.rotate(-90 * turns, expand=True))


def mono(chip: str, rng: random.Random) -> Driver:
    columns, opening = MONOS[chip]
    is_oled, turned = chip[1] in "sh", rng.random() < 0.5
    width, pages = rng.randint(40, 120), rng.randint(2, 8)
    first = rng.randint(0, columns - width)
    init = opening.split(",")
    if is_oled:
        init += [f"A8 {8 * pages - 1:02X}", rng.choice(["DA 02", "DA 12"])]
        init += ["A0", "C0"] if turned else ["A1", "C8"]
    else:
        init += [f"2{rng.randint(3, 7)}", f"81 {rng.randrange(64):02X}"]
        init += [rng.choice(["A0", "A1"]), rng.choice(["C0", "C8"])]
    commands = [f"cmd {command}\n" for command in [*init, "AF"]]

    drawn = Image.new("RGB", (width, 8 * pages), BLACK if is_oled else WHITE)
    for page in range(pages):
        data = rng.randbytes(width)
        for x, dots in enumerate(data):
            for dot in (dot for dot in range(8) if dots >> dot & 1):
                drawn.putpixel((x, 8 * page + dot), WHITE if is_oled else BLACK)
        commands += [f"cmd B{page}\n", f"cmd 1{first >> 4:X} 0{first & 15:X}\ndata {data.hex()}\n"]
    return Driver(commands, drawn.rotate(180 * turned) if is_oled else drawn)


def with_one_glass(chip: str) -> Driver:
    if chip in S65:
        text = init_of(chip) + S65[chip] + "data F800*23232\n"
    elif chip == "sed1565":
        text = "cmd E2\ncmd 24\ncmd 2F\ncmd 81 24\ncmd AF\ncmd B0 10 00\ndata 0F*128\n"
    else:
        text = "cmd 21\ncmd 13\ncmd B4\ncmd 20\ncmd 0C\ncmd 40 80\ndata 0F*504\n"
    text = re.sub(r"(?m)^(panel|reset|clock).*\n| *#.*", "", text)
    word = " " if chip == "ls020" else "\n"  # a line of its init has many commands
    text = re.sub(r"(?m)^cmd (.*)", lambda line: "cmd " + line[1].replace(word, "\ncmd "), text)
    return Driver([f"cmd {command}" for command in text.split("cmd ")[1:]], None)


def driver(chip: str, rng: random.Random) -> Driver:
    if chip in TFTS:
        return tft(chip, rng)
    return mono(chip, rng) if chip in MONOS else with_one_glass(chip)


def check_whole(made: Driver) -> None:
    """An LCD may be wired either way up, so its picture may be turned."""
    trace = "reset 0\nwait 1ms\nreset 1\nwait 120ms\n" + "".join(made.commands)
    out = vpanel("check", "-", "--strict", "--png=guessed.png", stdin=trace).out
    shown = picture("guessed.png")
    if not made.picture:
        return
    assert not re.search("^(flaw|blank|driver)", out, re.M), out
    is_lcd = "cmd E2" in trace
    assert shown == made.picture or (is_lcd and shown == made.picture.rotate(180)), out
    for options in re.findall(r"as by (--panel [^;]*)", out):
        assert glass("-", "--strict", *options.split(), stdin=trace) == shown


def check_cut(made: Driver, cut: int) -> None:
    trace = "".join(made.commands[cut:])
    done = subprocess.run([VPANEL, "check", "-"], input=trace, text=True, capture_output=True)
    assert done.returncode in (0, 2), f"{trace[:400]}\n{done.stdout}"


@pytest.mark.parametrize("chip", [*TFTS, *MONOS, *S65, "sed1565", "pcd8544"])
def test_a_correct_driver_gets_its_picture_and_no_blame_when_cut(chip: str) -> None:
    rng = random.Random(chip)
    for _ in range(2 if chip in TFTS or chip in MONOS else 1):
        made = driver(chip, rng)
        check_whole(made)
        for cut in rng.sample(range(len(made.commands)), 3):
            check_cut(made, cut)
