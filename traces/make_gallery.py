#!/usr/bin/env python3
"""Draws the README's gallery: make_gallery.py VPANEL FOLDER, or `./dev gallery`.

vpanel draws each glass and gives each explanation; this script only lays them out. Each PNG
carries what it says as text, so that a test can tell when it is outdated without comparing fonts.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import textwrap
from dataclasses import dataclass, replace
from pathlib import Path

from gallery_traces import DAY, DESERT, NIGHT, bars, hills, paged, pcd8544, ringing, tft
from PIL import Image, ImageDraw, ImageFont, PngImagePlugin, features

# Lengths are in image pixels. A browser shows the README's pictures at about half of this size.
WIDTH, MARGIN, BEZEL, LINE = 1760, 44, 8, 36
FONT_SIZE = 26
PAPER, RIM, EDGE = "#1e2128", "#08090b", "#3c414d"
INK, FAINT, RED, AMBER, GREEN = "#dde1e8", "#939aa8", "#ff7b72", "#f2b84b", "#62d08a"
TAG_COLOURS = {"blank": RED, "flaw": AMBER, "change": GREEN}
TAG_COLUMNS, TEXT_COLUMNS = 8, 56
ROUND_PANELS = ("gc9a01",)
FULL_CONTRAST = "81 FF"


@dataclass(frozen=True)
class Sample:
    panel: str
    trace: str
    zoom: int
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Fault:
    title: str
    rule: str
    good: Sample
    bad: Sample
    magnify_corner: bool = False


def stored(panel: str, name: str, zoom: int) -> Sample:
    return Sample(panel, (Path(__file__).parent / f"{name}.trace").read_text(), zoom)


def generated(panel: str, lines: list[str], zoom: int) -> Sample:
    return Sample(panel, "\n".join(lines) + "\n", zoom, ("--assume-ready",))


def landscape(sample: Sample) -> Sample:
    return replace(sample, options=(*sample.options, "--rotate", "270"))


def bright_ssd1306(zoom: int) -> Sample:
    sample = stored("ssd1306-128x64", "ssd1306-demo", zoom)
    return replace(sample, trace=f"{sample.trace}cmd {FULL_CONTRAST}\n")


def display_rows() -> list[list[Sample]]:
    oled = f"A1 C8 {FULL_CONTRAST}"
    return [
        [
            stored("ls020", "ls020-demo", 2),
            stored("lph88", "lph88-demo", 2),
            stored("l2f50", "l2f50-demo", 2),
            stored("st7735-green", "st7735-demo", 2),
            generated("st7735-80", tft("ST7735", (80, 160), 0x08, NIGHT, left=26, top=1), 2),
            generated("st7789-170", tft("ST7789", (170, 320), 0x00, DAY, left=35), 1),
        ],
        [
            generated("ili9341", tft("ILI9341", (240, 320), 0x48, DESERT), 1),
            generated("gc9a01", tft("GC9A01", (240, 240), 0x48, NIGHT), 1),
            landscape(generated("st7796", tft("ST7796", (480, 320), 0x28, DAY), 1)),
            landscape(generated("ili9488", tft("ILI9488", (480, 320), 0x28, DESERT), 1)),
        ],
        [
            stored("sed1565", "sed1565-demo", 3),
            generated("dogm128", paged("ST7565", hills, "A1 C0"), 3),
            generated("jlx12864", paged("ST7567", bars, "A1 C0", first_column=4), 3),
            generated("mini12864", paged("UC1701", ringing, "A0 C8"), 3),
        ],
        [
            bright_ssd1306(3),
            generated("ssd1309-128x64", paged("SSD1309", bars, oled), 3),
            generated("sh1106-128x64", paged("SH1106", ringing, oled, first_column=2), 3),
            generated("pcd8544-84x48", pcd8544(lambda x, y: hills(x + 30, y + 1)), 4),
        ],
    ]


def faults() -> list[Fault]:
    ls020 = stored("ls020", "ls020-demo", 2)
    st7735 = stored("st7735-green", "st7735-demo", 2)
    no_offset = st7735.trace.replace("0002 0081", "0000 007F").replace("0001 00A0", "0000 009F")
    ssd1306 = bright_ssd1306(2)
    return [
        Fault(
            "A white screen",
            "ls020.settle",
            ls020,
            replace(ls020, trace=ls020.trace.replace("wait 7ms", "wait 4.1ms")),
        ),
        Fault(
            "Noise at two edges",
            "dcs.offset",
            st7735,
            replace(st7735, trace=no_offset),
            magnify_corner=True,
        ),
        Fault(
            "An SH1106 that was sold as an SSD1306",
            "oled.no-window",
            ssd1306,
            replace(ssd1306, panel="sh1106-128x64"),
        ),
    ]


def check(vpanel: Path, sample: Sample, *options: str, status: int) -> str:
    """What `vpanel check --strict` prints. It must end with this status."""
    command = [str(vpanel), "check", "-", "--strict", "--panel", sample.panel, *sample.options]
    done = subprocess.run([*command, *options], input=sample.trace, capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(
            f"{sample.panel}: status {done.returncode}, not {status}\n{done.stdout}{done.stderr}"
        )
    return done.stdout


def glass(vpanel: Path, sample: Sample, status: int = 0) -> Image.Image:
    """The last frame of a recording, which unlike --png has the realistic look."""
    with tempfile.TemporaryDirectory() as folder:
        view = ("--look", "--zoom", str(sample.zoom), "--fps", "1")
        check(vpanel, sample, *view, "--record", f"{folder}/frame.png", status=status)
        with Image.open(max(Path(folder).iterdir())) as frame:
            return frame.convert("RGB")


def explanation(vpanel: Path, fault: Fault) -> list[tuple[str, str]]:
    """The summary's lines for the cause and the fix, each as its tag and its text."""
    output = check(vpanel, fault.bad, status=1)
    lines = re.findall(r"^(blank|flaw|change) +(.*)$", output, re.M)
    if f"[{fault.rule}]" not in output or len(lines) != 2:
        sys.exit(f"{fault.bad.panel}: vpanel does not name and explain {fault.rule}\n{output}")
    return lines


def faults_as_text(vpanel: Path) -> str:
    return "\n".join(
        f"{fault.bad.panel} {fault.rule} {tag}: {text}"
        for fault in faults()
        for tag, text in explanation(vpanel, fault)
    )


class Sheet:
    """A picture that is filled from the top, and cut to its length when it is saved."""

    def __init__(self) -> None:
        self.image = Image.new("RGB", (WIDTH, 2 * WIDTH), PAPER)
        self.pen = ImageDraw.Draw(self.image)
        self.font = ImageFont.truetype("DejaVuSansMono.ttf", FONT_SIZE)
        self.heading_font = ImageFont.truetype("DejaVuSans-Bold.ttf", FONT_SIZE + 4)
        self.top = MARGIN

    def mount(self, picture: Image.Image, left: int, top: int, is_round: bool = False) -> None:
        radius = picture.width // 2 if is_round else 0
        right, bottom = picture.width - 1, picture.height - 1
        bezel = (left - BEZEL, top - BEZEL, left + right + BEZEL, top + bottom + BEZEL)
        self.pen.rounded_rectangle(bezel, radius + BEZEL, RIM, EDGE, 2)
        shape = Image.new("1", picture.size)
        ImageDraw.Draw(shape).rounded_rectangle((0, 0, right, bottom), radius, 1)
        self.image.paste(picture, (left, top), shape)

    def label(self, text: str, middle: int, top: int, colour: str = INK) -> None:
        self.pen.text((middle, top + 2 * BEZEL), text, colour, self.font, "ma")

    def save(self, path: Path, description: str) -> None:
        chunks = PngImagePlugin.PngInfo()
        chunks.add_text("Description", description)
        picture = self.image.crop((0, 0, WIDTH, self.top))
        if features.check("libimagequant"):  # a palette about halves the file
            picture = picture.quantize(256, Image.LIBIMAGEQUANT, dither=Image.NONE)
        picture.save(path, pnginfo=chunks, optimize=True)
        print(f"Wrote {path}, {path.stat().st_size // 1024} KiB")


def draw_displays(vpanel: Path, path: Path) -> None:
    sheet, rows = Sheet(), display_rows()
    for row in rows:
        pictures = [glass(vpanel, sample) for sample in row]
        height = max(picture.height for picture in pictures)
        gap = (WIDTH - 2 * MARGIN - sum(picture.width for picture in pictures)) // (len(row) - 1)
        left = MARGIN
        for sample, picture in zip(row, pictures):
            top = sheet.top + (height - picture.height) // 2
            sheet.mount(picture, left, top, sample.panel in ROUND_PANELS)
            sheet.label(sample.panel, left + picture.width // 2, sheet.top + height)
            left += picture.width + gap
        sheet.top += height + LINE + MARGIN
    sheet.save(path, "\n".join(sample.panel for row in rows for sample in row))


def magnify_corner(picture: Image.Image) -> None:
    """Lays the bottom right corner beside itself, enlarged."""
    side, times = 24, 5
    right, bottom = picture.size
    corner = picture.crop((right - side, bottom - side, right, bottom))
    left, top = right - side * (times + 1), bottom - side * (times + 1)
    picture.paste(corner.resize((side * times, side * times), Image.NEAREST), (left, top))
    pen = ImageDraw.Draw(picture)
    pen.rectangle((left - 3, top - 3, right - side + 2, bottom - side + 2), outline=AMBER, width=3)
    pen.line(
        [(right - side, bottom), (right - side, bottom - side), (right, bottom - side)], AMBER, 3
    )


def draw_explanation(sheet: Sheet, vpanel: Path, fault: Fault, left: int) -> int:
    """Returns the height of the text."""
    top = sheet.top
    sheet.pen.text((left, top), fault.title, INK, sheet.heading_font)
    top += LINE + 12
    sheet.pen.text((left, top), f"--panel {fault.bad.panel}  [{fault.rule}]", FAINT, sheet.font)
    top += LINE
    indent = sheet.font.getlength(" " * TAG_COLUMNS)
    for tag, text in explanation(vpanel, fault):
        top += 12
        sheet.pen.text((left, top), tag, TAG_COLOURS[tag], sheet.font)
        for line in textwrap.wrap(text, TEXT_COLUMNS):
            sheet.pen.text((left + indent, top), line, INK, sheet.font)
            top += LINE
    return top - sheet.top


def draw_faults(vpanel: Path, path: Path) -> None:
    sheet, column = Sheet(), 304
    for index, fault in enumerate(faults()):
        if index:
            sheet.pen.line((MARGIN, sheet.top, WIDTH - MARGIN, sheet.top), EDGE, 2)
            sheet.top += MARGIN
        meant, shown = glass(vpanel, fault.good), glass(vpanel, fault.bad, status=1)
        if fault.magnify_corner:
            magnify_corner(shown)
        for left, picture, caption in ((MARGIN, meant, "meant"), (MARGIN + column, shown, "shown")):
            sheet.mount(picture, left, sheet.top)
            sheet.label(caption, left + picture.width // 2, sheet.top + picture.height, FAINT)
        text_height = draw_explanation(sheet, vpanel, fault, 2 * column + 3 * MARGIN // 2)
        sheet.top += max(shown.height + LINE, text_height) + 3 * MARGIN // 4
    sheet.save(path, faults_as_text(vpanel))


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit("Usage: make_gallery.py VPANEL FOLDER")
    vpanel, folder = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    draw_displays(vpanel, folder / "gallery-displays.png")
    draw_faults(vpanel, folder / "gallery-faults.png")


if __name__ == "__main__":
    main()
