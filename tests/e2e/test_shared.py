"""Recordings of published firmware and real captures, where ../shared has them."""

from __future__ import annotations

import gzip
import re
from pathlib import Path

import pytest
from support import BLACK, SHARED, Word, colours, glass, picture, vpanel

RECORDINGS = sorted(SHARED.glob("recordings/*.trace.gz"))
CAPTURES = sorted(SHARED.glob("captures/*.bytes"))
TFTS = sorted(SHARED.glob("recordings/tft/*.trace.gz"))
MONOS = sorted(SHARED.glob("recordings/mono/*.gz"))
MONO_FAULTS = {
    "fault-32-on-64": (0, "[oled.rows]"),
    "fault-no-pump": (1, "charge pump is off"),
    "fault-sh1106-as-ssd1306": (0, "column 2"),
    "fault-i2c-address": (1, "[i2c.address]"),
}
STOCK = sorted(SHARED.glob("recordings/stock/*.gz"))
pytestmark = pytest.mark.skipif(not RECORDINGS, reason="there is no ../shared")


@pytest.mark.parametrize("recording", RECORDINGS, ids=[path.name for path in RECORDINGS])
def test_a_recording_matches_its_picture_in_every_form(recording: Path) -> None:
    name = recording.name.removesuffix(".trace.gz")
    options: list[Word] = ["--expect", recording.with_name(f"{name}.png")]
    if name == "ls020-lab":
        assert "[ls020.settle]" in vpanel("check", recording, status=1).out
        options += ["--set", "ls020.settle=5ms..80ms"]
    vpanel("check", recording, *options)

    panel_line, _, nameless = gzip.decompress(recording.read_bytes()).partition(b"\n")
    assert panel_line.startswith(b"panel")
    vpanel("check", "-", *options, stdin=nameless)
    vpanel("convert", "-", "nameless.vcd", stdin=nameless)
    vpanel("check", "-", *options, stdin=Path("nameless.vcd").read_bytes())
    vpanel("diff", recording, "nameless.vcd")


@pytest.mark.parametrize("expected", CAPTURES, ids=[path.stem for path in CAPTURES])
def test_a_capture_decodes_as_in_sigrok(expected: Path) -> None:
    result = vpanel("decode", "--bytes", expected.with_suffix(".sr"))
    assert result.raw == expected.read_bytes()
    assert "warning" not in result.err


@pytest.mark.parametrize("name", ["simavr16-spdr", "simavr16-spdr-readback"])
def test_a_simavr_trace_gives_its_writes(name: str) -> None:
    assert vpanel("decode", "--bytes", SHARED / f"captures/{name}.vcd").raw.hex() == "2cf8f80000"


def test_icarus_syntax_is_read() -> None:
    capture = SHARED / "captures/icarus11.vcd"
    assert "no transfer" in vpanel("check", capture, "--panel=lph88", status=1).out


@pytest.mark.parametrize("recording", TFTS, ids=[path.name for path in TFTS])
def test_a_tft_recording_matches_on_its_glass_which_is_also_found(recording: Path) -> None:
    expect: list[Word] = ["--expect", str(recording).replace(".trace.gz", ".png")]
    first_line, _, nameless = gzip.decompress(recording.read_bytes()).partition(b"\n")
    name = first_line.decode().partition("# glass ")[2].partition(";")[0]
    out = vpanel("check", recording, "--panel", name, *expect).out
    assert "\nflaw" not in out and "\ndriver" not in out
    assert f"taken as {name} " in vpanel("check", "-", *expect, stdin=nameless).out


def test_the_real_st7735_captures_need_no_options() -> None:
    out = vpanel("check", SHARED / "captures/st7735.sr", "--strict", "--png", "glass.png").out
    assert "module    st7735-128" in out and colours(picture("glass.png")) == {BLACK}
    capture = SHARED / "captures/st7735_unknown_command.sr"
    out = vpanel("check", capture, "--strict", "--expect", capture.with_suffix(".png")).out
    assert "st7735-black" in out


@pytest.mark.parametrize("recording", MONOS, ids=[path.name for path in MONOS])
def test_a_monochrome_recording_matches_on_its_glass(recording: Path) -> None:
    name = recording.name.partition(".")[0]
    table = recording.with_name("README.md").read_text()
    (panel,) = re.findall(rf"^\| {name} \|[^|]*\| (\S+) \|", table, re.M)
    status, cause = MONO_FAULTS.get(name, (0, "PASS"))
    out = vpanel("check", recording, "--panel", panel, "--png", "glass.png", status=status).out
    assert cause in out
    shown, expected = picture("glass.png"), picture(recording.with_name(f"{name}.png"))
    assert shown.size == expected.size
    never_written = 2 if name == "fault-sh1106-as-ssd1306" else 0
    box = (0, 0, shown.width - never_written, shown.height)
    assert shown.crop(box) == expected.crop(box)
    if "-i2c-" in name:
        assert glass(recording, status=status) == shown


@pytest.mark.parametrize("bus", ["i2c", "spi"])
def test_the_real_ssd1306_captures_need_no_options(bus: str) -> None:
    capture = SHARED / f"captures/ssd1306-{bus}.sr"
    out = vpanel("check", capture, "--expect", capture.with_suffix(".png")).out
    assert "module    ssd1306-128x64" in out


@pytest.mark.parametrize("recording", STOCK, ids=[path.name for path in STOCK])
def test_a_stock_example_is_clean_with_no_options(recording: Path) -> None:
    before, _, summary = vpanel("check", recording, "--strict").out.partition("\n\n")
    assert len(before.splitlines()) <= 2
    assert not re.search("^(flaw|blank|change|driver)", summary, re.M)
    for glass_name in re.findall(r"\d+x\d+|-128|-280|black|dog\w+|mini\w+", recording.name):
        assert glass_name in summary.splitlines()[0]


# The module, the exit status, and words of the output
CAUSES = {
    "window-short": ("st7789-320", 0, "each window of 9600 pixels got 7200"),
    "window-overrun-skew": ("st7735-128", 0, "a window of 127x127 got 128x128 pixels"),
    "window-needs-mv": ("ili9341", 0, "Set MV"),
    "pixels-without-ramwr": ("ili9341", 0, "153600 bytes were dropped"),
    "parameters-as-commands": ("st7789-320", 1, "run as SWRESET"),
    "i2c-cut-at-32": ("ssd1306-128x64", 0, "every transfer stops after 32 bytes"),
    "i2c-split-blames-pump": ("ssd1306-128x32", 1, "lacks the control byte 40"),
    "byte-order-dashboard": ("st7789-280", 0, "[dcs.byte-order]"),
    "noise-flash": ("gc9a01", 0, "glass.noise-flash"),
    "ls020-never-shown": ("ls020", 1, "0x0000 in bank 90 is missing"),
    "st7789-end-past-edge": ("st7789-240", 0, "[dcs.reported]"),
    "st7789-mode2": ("st7789-240", 0, "[dcs.reported]"),
    "st7796-b6-rm": ("st7796", 0, "[dcs.reported]"),
    "gc9a01-nop": ("gc9a01", 0, "[dcs.reported]"),
    "gc9a01-short-window": ("gc9a01", 0, "[dcs.reported]"),
    "ssd1306-mode-04": ("ssd1306-128x64", 0, "[oled.reported]"),
    "nhd-contrast": ("nhd-c12864", 0, "[sed1565.contrast]"),
}


@pytest.mark.parametrize("name", CAUSES)
def test_a_reported_fault_gets_its_cause(name: str) -> None:
    panel, status, words = CAUSES[name]
    trace = SHARED / f"cases/causes/{name}.trace"
    if not trace.exists():
        pytest.skip("../shared lacks this case")
    assert words in vpanel("check", trace, "--panel", panel, status=status).out
