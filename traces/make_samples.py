#!/usr/bin/env python3
"""Writes the sample traces in this folder. `vpanel check --update` then gives their pictures."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

Painter = Callable[[int, int], int]

WIDTH, HEIGHT = 132, 176
GLYPHS = {  # five rows of three dots
    "0": "75557",
    "1": "26227",
    "2": "71747",
    "3": "71717",
    "4": "55711",
    "5": "74717",
    "6": "74757",
    "7": "71111",
    "8": "75757",
    "9": "75717",
    "A": "25755",
    "C": "74447",
    "D": "65556",
    "E": "74647",
    "F": "74644",
    "H": "55755",
    "G": "74557",
    "I": "72227",
    "L": "44447",
    "N": "75555",
    "P": "75744",
    "S": "34216",
    "T": "72222",
    "U": "55557",
    "V": "55552",
}

LS020_GROUP_2 = "EF00 EE04 1B04 FEFE FEFE EF90 4A04 7F3F EE04 4306"
LS020_GROUP_3 = "EF90 0983 0800 0BAF 0A00 0500 0600 0700 EF00 EE0C EF90 0080 EFB0 4902 EF00 7F01"
RESET = ["cs 1", "reset 0", "wait 1ms", "reset 1", "wait 1ms"]


def rgb565(red: float, green: float, blue: float) -> int:
    return int(red) >> 3 << 11 | int(green) >> 2 << 5 | int(blue) >> 3


def blend(top: tuple[int, int, int], bottom: tuple[int, int, int], part: float) -> int:
    part = min(max(part, 0), 1)
    return rgb565(*(a + (b - a) * part for a, b in zip(top, bottom)))


def in_text(text: str, left: int, top: int, size: int, x: int, y: int) -> bool:
    column, row = (x - left) // size, (y - top) // size
    if not (0 <= row < 5 and 0 <= column < 4 * len(text)) or column % 4 == 3:
        return False
    return bool(int(GLYPHS[text[column // 4]][row]) >> (2 - column % 4) & 1)


def landscape(sun_y: float, caption: str) -> Painter:
    """A sun over hills and a lake, with a line of text in the sky."""
    horizon = 118
    day = (horizon + 10 - sun_y) / 60

    def sky(x: int, y: int) -> int:
        if in_text(caption, (WIDTH + 4 - 16 * len(caption)) // 2, 12, 4, x, y):
            return rgb565(255, 246, 228)
        if y > horizon - 9 + 7 * math.sin(x / 19 + 3.9) + 2.5 * math.sin(x / 6):
            return rgb565(26, 18, 58)
        if y > horizon - 20 + 9 * math.sin(x / 27 + 1.9) + 3 * math.sin(x / 8 + 1):
            return rgb565(84, 44, 104)
        if math.hypot(x - 78, y - sun_y) < 21:
            return blend((255, 240, 150), (255, 140, 70), (y - sun_y + 21) / 42)
        if y < 64:
            return blend((16, 20, 72), (120, 52, 140), y / 64)
        return blend((120, 52, 140), (255, 128, 96), (y - 64) / 44)

    def lake(x: int, y: int) -> int:
        ripple = 5 * math.sin(y * 1.3 + sun_y / 3)
        if y % 4 < 2 and abs(x - 78 + ripple) < day * (24 - (y - horizon) / 3.2):
            return blend((255, 224, 140), (232, 108, 92), (y - horizon) / 56)
        return blend((104, 56, 128), (10, 16, 56), (y - horizon) / 50)

    return lambda x, y: sky(x, y) if y < horizon else lake(x, y)


def data_lines(values: Iterable[int], digits: int = 4) -> list[str]:
    tokens = []
    for value, run in itertools.groupby(values):
        count = len(list(run))
        tokens.append(f"{value:0{digits}X}" + (f"*{count}" if count > 1 else ""))
    return ["data " + " ".join(tokens[i : i + 10]) for i in range(0, len(tokens), 10)]


def paint(
    painter: Painter, columns: range = range(WIDTH), rows: range = range(HEIGHT)
) -> list[str]:
    return data_lines(painter(x, y) for y in rows for x in columns)


def ls020_init(settle: str = "7ms", supply: str = "E181 E202 E276 E183") -> list[str]:
    return [
        "panel ls020",
        "clock 13MHz",
        *RESET,
        "cmd FDFD FDFD",
        "wait 50ms",
        f"cmd {LS020_GROUP_2}",
        f"wait {settle}  # the supply settles",
        f"cmd {LS020_GROUP_3}",
        f"cmd {supply}",
        "wait 50ms",
        "cmd 8001 EF90 0000",
    ]


COLOUR_BARS = [
    "",
    "# Eight bars, from the top",
    "cmd EF90 0500 0600 0700",
    *(f"data {colour}*2904" for colour in "FFFF FFE0 07FF 07E0 F81F F800 001F 0000".split()),
]


def ls020_phone() -> list[str]:
    return [
        "# The start-up of the Siemens S65 itself, at the times that Christian Kranz measured.",
        "panel ls020",
        "clock 13MHz",
        "@0ms   cmd FDFD FDFD",
        f"@68ms  cmd {LS020_GROUP_2}",
        f"@75ms  cmd {LS020_GROUP_3} E181",
        "@182ms cmd E202",
        "@297ms cmd E276",
        "@401ms cmd E183",
        "@460ms cmd 8001",
        "@661ms cmd EF90 0000 EF90 0500 0600 0700",
        "data FFFF*23232",
    ]


def ls020_demo() -> list[str]:
    lines = ["# A sunrise: one whole frame, then two windows that are redrawn.", *ls020_init(), ""]
    lines += ["cmd EF90 0500 0600 0700", *paint(landscape(118, "VPANEL"))]
    for frame in range(1, 25):
        sun_y = 118 - 2 * frame
        lines += ["", f"@{150 + 100 * frame}ms"]
        for columns, rows in (
            (range(56, 101), range(sun_y - 22, min(sun_y + 24, 118))),
            (range(48, 109), range(118, HEIGHT)),
        ):
            lines.append(
                f"cmd EF90 08{columns[0]:02X} 09{columns[-1]:02X} "
                f"0A{rows[0]:02X} 0B{rows[-1]:02X}"
            )
            lines += paint(landscape(sun_y, "VPANEL"), columns, rows)
    return lines


def ls020_broken(title: str, rule: str, init: list[str]) -> list[str]:
    return [f"# {title} The glass stays white, and `check` fails with {rule}.", *init, *COLOUR_BARS]


def lph88_demo() -> list[str]:
    lines = [
        "# The LPH88. `cmd` sends a register's index and `data` its value.",
        "panel lph88",
        "clock 13MHz",
        *RESET,
    ]
    for step in (
        "07=0000 10ms 02=0400 0C=0001 04=0000 0D=0616 0E=1010 03=000C 40ms 0E=2D1F 40ms "
        "0D=0616 100ms 01=0215 05=0030 07=0005 07=0025 07=0027 07=0037 21=0000"
    ).split():
        index, _, value = step.partition("=")
        lines += [f"cmd 00{index}", f"data {value}"] if value else [f"wait {step}"]
    return [*lines, "cmd 0022", *paint(landscape(76, "LPH88"))]


def l2f50_demo() -> list[str]:
    return [
        "# The L2F50. Each command and parameter is the high byte of a word.",
        "panel l2f50",
        "clock 13MHz",
        *RESET,
        "cmd BC00  # DATCTL",
        "data 2A00",
        "cmd CA00  # DISCTL",
        "data 4C00 0100 5300 0000 0200 B400 B000 0200 0000",
        "cmd 9400  # SLPOUT",
        "wait 5ms",
        "cmd AF00  # DISON",
        "cmd 1500  # SD_CSET: column 0 has the address 108",
        "data 0800 0100 8B00 0100",
        "cmd 7500  # SD_PSET",
        "data 0000 AF00",
        "cmd 5C00  # RAMWR",
        *paint(landscape(84, "L2F50")),
    ]


def waveform_card(title: str) -> list[list[int]]:
    """The eight pages of a 128x64 picture, each from left to right."""

    def is_on(x: int, y: int) -> bool:
        clock = y in (33, 41) and (x // 7 % 2 == (y == 33)) or (33 < y < 41 and x % 7 == 0)
        bits = 0b0010111110101111
        level, before = (bits >> 15 - max(at, 0) // 14 % 16 & 1 for at in (x, x - 1))
        data = y == (47 if level else 55) or (level != before and 47 <= y <= 55)
        frame = x in (0, 127) or y in (0, 27, 63)
        return frame or in_text(title, 10, 4, 4, x, y) or (3 < x < 124 and (clock or data))

    return [
        [sum(is_on(x, 8 * page + bit) << bit for bit in range(8)) for x in range(128)]
        for page in range(8)
    ]


def sed1565_demo() -> list[str]:
    lines = [
        "# The Hantronix 128x64, with CS tied low. Column 0 is at the right.",
        "panel sed1565",
        "clock 2MHz",
        "reset 0",
        "wait 10us",
        "reset 1",
        "wait 10us",
        "spi E2 24 2F 81 24 AF",
    ]
    for page, columns in enumerate(waveform_card("SED1565")):
        lines += ["rs 0", f"spi B{page} 10 00", "rs 1"]
        lines += [line.replace("data", "spi") for line in data_lines(reversed(columns), 2)]
    return lines


def ssd1306_demo() -> list[str]:
    lines = [
        "# An SSD1306 on I2C. The control byte 00 is followed by commands, and 40 by data.",
        "panel ssd1306-128x64",
        "clock 400kHz",
        "i2c 3C 00 8D 14  # charge pump on",
        "i2c 3C 00 A1 C8  # upright",
        "i2c 3C 00 20 00 21 00 7F 22 00 07  # horizontal addressing, over the whole memory",
    ]
    for page in waveform_card("SSD1306"):
        lines += [line.replace("data", "i2c 3C 40") for line in data_lines(page, 2)]
    return [*lines, "i2c 3C 00 AF  # display on", "wait 100ms"]


def st7735_scene(x: int, y: int) -> int:
    """The landscape, cut to 128x160."""
    return landscape(80, "ST7735")(x + 2, y)


def st7735_demo() -> list[str]:
    return [
        "# An ST7735 on the 1.8 inch glass with the green tab, which starts at column 2, row 1.",
        "panel st7735-green",
        "clock 8MHz",
        *RESET[:-1],
        "wait 120ms",
        "cmd 11  # SLPOUT",
        "wait 120ms",
        "cmd B1  # FRMCTR1",
        "data 05 3A 3A",
        "cmd 3A  # COLMOD: 16 bits",
        "data 05",
        "cmd 36  # MADCTL: the glass has BGR filters",
        "data 08",
        "cmd 2A  # CASET",
        "data 0002 0081",
        "cmd 2B  # RASET",
        "data 0001 00A0",
        "cmd 2C  # RAMWR",
        *paint(st7735_scene, range(128), range(160)),
        "cmd 29  # DISPON",
    ]


def samples() -> dict[str, list[str]]:
    return {
        "ls020-phone.trace": ls020_phone(),
        "ls020-short.trace": [
            "# The init as Christian Kranz shortened it.",
            *ls020_init(),
            *COLOUR_BARS,
        ],
        "ls020-demo.trace": ls020_demo(),
        "lph88-demo.trace": lph88_demo(),
        "l2f50-demo.trace": l2f50_demo(),
        "sed1565-demo.trace": sed1565_demo(),
        "ssd1306-demo.trace": ssd1306_demo(),
        "st7735-demo.trace": st7735_demo(),
        "broken/settle-short.trace": ls020_broken(
            "Too short a wait after 4306.", "ls020.settle", ls020_init(settle="4.1ms")
        ),
        "broken/settle-long.trace": ls020_broken(
            "Too long a wait after 4306.", "ls020.settle", ls020_init(settle="14ms")
        ),
        "broken/missing-word.trace": ls020_broken(
            "E276 is missing.", "ls020.init-order", ls020_init(supply="E181 E202 E183")
        ),
    }


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    for name, lines in samples().items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
