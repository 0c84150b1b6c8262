"""The summary's `change` is applied to the traffic, and must give the picture that was meant."""

from __future__ import annotations

import json
import re

import pytest
from support import glass, vpanel

AWAKE = "reset 0\nwait 1ms\nreset 1\nwait 120ms\ncmd 11\nwait 120ms\ncmd 3A\ndata 55\ncmd 29\n"


def window(left: int, top: int, width: int, height: int) -> str:
    columns, rows = f"{left:04X}{left + width - 1:04X}", f"{top:04X}{top + height - 1:04X}"
    return f"cmd 2A\ndata {columns}\ncmd 2B\ndata {rows}\ncmd 2C\n"


def colours(width: int, height: int, left: int = 0, top: int = 0) -> str:
    """It has no symmetry."""
    marked = f"data F800*9 07E0*{width - 9} 001F*{width * (height - 1)}\n"
    return window(left, top, width, height) + marked


def pages(count: int) -> str:
    return "".join(f"cmd B{page} 10 00\ndata 0{page} 35*127\n" for page in range(count))


def madctl(value: str) -> str:
    return f"{AWAKE}cmd 36\ndata {value}\n"


def named_commands(change: str, is_tft: bool) -> str:
    """The bytes that the first sentences with any name, as the lines of a trace."""
    words = re.findall(r"\b[0-9A-F]{2}\b(?!\.\d| ms| bytes| bits)", change.partition(" If ")[0])
    assert words, change
    if is_tft:
        return (
            f"cmd {words[0]}\n" + "".join(f"data {word}\n" for word in words[1:]) + "wait 120ms\n"
        )
    return f"cmd {' '.join(words)}\n"


def change_for(panel: str, trace: str) -> str:
    report = vpanel("check", "-", "--panel", panel, "--strict", "--json=-", stdin=trace, status=1)
    return str(json.loads(report.out)["runs"][0]["panel"]["advice"])


OLED = "cmd 8D 14 A1 C8 AF\n"
# The module, a wrong init, a right one, and the drawing
COMMANDS = {
    "no MV": ("ili9341", madctl("88"), madctl("E8"), colours(320, 240)),
    "no MV, mirrored": ("ili9341", madctl("08"), madctl("28"), colours(320, 240)),
    "MV": ("st7735-black", madctl("60"), madctl("00"), colours(128, 160)),
    "mirrored": ("ili9341", madctl("08"), madctl("48"), colours(240, 320)),
    "colour order": ("st7735-black", madctl("08"), madctl("00"), colours(128, 160)),
    "inversion": ("st7789-320", AWAKE, AWAKE + "cmd 21\n", colours(240, 320)),
    "depth": ("st7735-black", AWAKE.replace("55", "66"), AWAKE, colours(128, 160)),
    "SLPOUT": ("st7735-black", AWAKE.replace("cmd 11", "cmd 00"), AWAKE, colours(128, 160)),
    "DISPON": ("st7735-black", AWAKE.replace("cmd 29", "cmd 00"), AWAKE, colours(128, 160)),
    "rows": ("ssd1306-128x32", OLED, OLED + "cmd A8 1F DA 02\n", pages(4)),
    "charge pump": ("ssd1306-128x64", "cmd A1 C8 AF\n", OLED, pages(8)),
    "contrast": ("nhd-c12864", "cmd 21 2F AF\n", "cmd 25 81 2A 2F AF\n", pages(8)),
}


@pytest.mark.parametrize("name", COMMANDS)
def test_the_command_that_is_named_mends_the_picture(name: str) -> None:
    panel, wrong, right, drawing = COMMANDS[name]
    mended = wrong + named_commands(change_for(panel, wrong + drawing), "cmd 2A" in drawing)
    options = "-", "--panel", panel, "--strict"
    assert glass(*options, stdin=mended + drawing) == glass(*options, stdin=right + drawing)


@pytest.mark.parametrize("panel, origin", [("st7735-green", (2, 1)), ("st7735-black", (0, 0))])
def test_the_offset_that_is_named_mends_the_picture(panel: str, origin: tuple[int, int]) -> None:
    init = madctl("08" if origin[0] else "00")
    change = change_for(panel, init + colours(128, 160, 2 - origin[0], 1 - origin[1]))
    sign = 1 if change.startswith("Add") else -1
    across, down = (sign * int(number) for number in re.findall(r"\d+", change)[:2])
    mended = init + colours(128, 160, 2 - origin[0] + across, 1 - origin[1] + down)
    options = "-", "--panel", panel, "--strict"
    assert glass(*options, stdin=mended) == glass(*options, stdin=init + colours(128, 160, *origin))
