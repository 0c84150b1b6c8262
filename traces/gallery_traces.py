"""Traces for the gallery's modules that have no sample in this folder. Each starts after init."""

from __future__ import annotations

import math
from collections.abc import Callable

from make_samples import Painter, blend, data_lines, in_text, rgb565

Colour = tuple[int, int, int]
Palette = tuple[Colour, Colour, Colour, Colour]  # zenith, horizon, sun, nearest ridge
Motif = Callable[[int, int], bool]  # x from the left and y from the bottom, to whether a dot is on

DAY: Palette = ((24, 104, 200), (200, 236, 248), (255, 248, 200), (8, 72, 56))
DESERT: Palette = ((200, 72, 56), (255, 208, 120), (255, 248, 224), (72, 20, 32))
NIGHT: Palette = ((8, 16, 56), (56, 168, 176), (232, 248, 240), (4, 20, 40))
RIDGES = 4


def mountains(title: str, width: int, height: int, palette: Palette) -> Painter:
    """A title and a sun over ridges that fade into the distance."""
    zenith, horizon, sun, nearest = palette
    size = min(width // 40, height // 36)
    left = (width + size - 4 * size * len(title)) // 2

    def crest(ridge: int, x: int) -> float:
        phase = x / height * (9 - ridge) + 2.4 * ridge
        wave = abs(math.sin(phase / 2)) + 0.25 * math.sin(2.3 * phase)
        return height * (0.5 + 0.11 * ridge + 0.11 * wave)

    crests = [[crest(ridge, x) for ridge in range(RIDGES)] for x in range(width)]

    def colour(x: int, y: int) -> int:
        if in_text(title, left, height // 6, size, x, y):
            return rgb565(*sun)
        for ridge in reversed(range(RIDGES)):
            if y > crests[x][ridge]:
                return blend(horizon, nearest, (ridge + 1.5) / (RIDGES + 0.5))
        if math.hypot(x - 0.64 * width, y - 0.51 * height) < 0.11 * height:
            return rgb565(*sun)
        return blend(zenith, horizon, y / (0.62 * height))

    return colour


def as_18_bits(pixel: int) -> int:
    return pixel >> 11 << 19 | (pixel >> 5 & 0x3F) << 10 | (pixel & 0x1F) << 3


def tft(
    title: str, size: tuple[int, int], madctl: int, palette: Palette, left: int = 0, top: int = 0
) -> list[str]:
    """One frame in 18 bits a pixel, which all the chips have."""
    width, height = size
    painter = mountains(title, width, height, palette)
    pixels = (as_18_bits(painter(x, y)) for y in range(height) for x in range(width))
    return [
        "clock 10MHz",
        *("cmd 3A", "data 66"),  # COLMOD
        *("cmd 36", f"data {madctl:02X}"),
        *("cmd 2A", f"data {left:04X} {left + width - 1:04X}"),  # CASET
        *("cmd 2B", f"data {top:04X} {top + height - 1:04X}"),  # RASET
        "cmd 2C",  # RAMWR
        *data_lines(pixels, 6),
    ]


def bars(x: int, y: int) -> bool:
    bar, column = divmod(x - 5, 8)
    return column < 6 and y % 3 > 0 and y < 16 + 9 * math.sin(bar * 0.7) + 4 * math.sin(bar)


def ringing(x: int, y: int) -> bool:
    ends = [14 + 14 * math.exp(-at / 70) * math.sin(at / 4.5) for at in (x, x + 1)]
    return min(ends) - 0.8 < y < max(ends) + 0.8 or (y == 14 and x % 4 == 0)


def hills(x: int, y: int) -> bool:
    near, far = 8 + 6 * math.sin(x / 13), 19 + 7 * math.sin(x / 9 + 2)
    return y < near or (y < far and (x + y) % 2 == 0)


def pages(title: str, motif: Motif, width: int, height: int) -> list[list[str]]:
    """The `data` lines of each page of a framed picture with a title over a motif."""
    size = width // 32
    left = (width + size - 4 * size * len(title)) // 2

    def is_on(x: int, y: int) -> bool:
        frame = x in (0, width - 1) or y in (0, 5 * size + 7, height - 1)
        inside = 3 < x < width - 4 and 5 * size + 9 < y < height - 3
        return frame or in_text(title, left, 4, size, x, y) or (inside and motif(x, height - 4 - y))

    return [
        data_lines((sum(is_on(x, top + bit) << bit for bit in range(8)) for x in range(width)), 2)
        for top in range(0, height, 8)
    ]


def paged(title: str, motif: Motif, commands: str, first_column: int = 0) -> list[str]:
    """A 128x64 picture for an OLED or a relative of the SED1565."""
    lines = ["clock 2MHz", f"cmd {commands}"]
    for page, data in enumerate(pages(title, motif, 128, 64)):
        lines += [f"cmd B{page} 10 0{first_column}", *data]
    return lines


def pcd8544(motif: Motif) -> list[str]:
    return ["cmd 40 80", *(line for data in pages("PCD8544", motif, 84, 48) for line in data)]
