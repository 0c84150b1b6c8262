"""Long captures: the readers' shortcuts, reading ahead, and looking ahead."""

from __future__ import annotations

import functools
import io
import random
import re
import zipfile
from pathlib import Path

import pytest
from scene import CS, DC, MOSI, RES, SCK, Wave, assert_drawn
from support import TRACES, VPANEL, glass, run, vpanel, write

READY = ("--panel=ls020", "--assume-ready")


@functools.cache
def pixels(seed: int, count: int, flaws: int) -> Wave:
    """One frame of an LS020's pixels, in which some edges come too early."""
    noise, wave = random.Random(seed), Wave()
    wave.hold(CS | RES, 99)
    for _ in range(8 * count):
        data = RES | noise.choice([0, MOSI])
        is_flawed = wave.end > 600_000 and noise.randrange(8 * count) < flaws
        wave.hold(data ^ MOSI * is_flawed, 8)
        wave.hold(data | SCK, 1 if is_flawed and noise.randrange(2) else 8 + noise.randrange(2))
    wave.hold(RES, 9)
    wave.hold(CS | RES, 9)
    return wave


def said(text: str, *options: str) -> tuple[str, str, str]:
    listing = vpanel("decode", "-", *READY, *options, stdin=text)
    return vpanel("check", "-", *READY, *options, stdin=text).out, listing.out, listing.err


@pytest.mark.parametrize(
    "ids, separator",
    [
        ('!"#$%&', "\n"),
        ('#!"$%&', " "),
        (["sck", "m", "#1", "dc", "res", "other"], "\r\n"),
        (["clock_line", "data_line_long1", "c", "d", "r", "o"], "\n"),
    ],
)
def test_the_shortcut_for_vcd(ids: list[str], separator: str) -> None:
    """The plain path takes all that has tabs."""
    wave = pixels(1, 5600, 40)
    late = Wave([(at + 99_400_000 * (at > 0), to) for at, to in wave.changes], 10**9)
    text = late.vcd(["SCK", "MOSI", "CS", "DC", "RES", "LED"], ids, separator)
    noise, lines = random.Random(separator), text.split("\n")
    lines.insert(1, "$var wire 32 vec count $end")
    oddities = [
        "b10x1 vec",
        f"x{ids[5]}",
        f"1{ids[5]}",
        f"b1 {ids[4]}",
        "$comment #9 $end",
        "",
        "$dumpall $end",
    ]
    for at in noise.sample(range(50, len(lines)), 60):
        stamp = lines[at].split()[0] if lines[at].startswith("#") else ""
        lines[at] += "\n" + noise.choice([*oddities, stamp])
    text = "\n".join(lines)
    fast = said(text, "--set=s65.data-setup=150ns", "--rate=1GHz")
    assert fast == said(
        re.sub(r"(?<=\S)(?=\s)", "\t", text), "--set=s65.data-setup=150ns", "--rate=1GHz"
    )
    assert "2800 pixels" in fast[1] and "[s65.data-setup]" in fast[0]


@pytest.mark.parametrize(
    "heading, separator, time, zero",
    [
        ("Time [s]", ",", "{0:.9f}", 0.95),
        ("Time[s]", ", ", "{0:.15f}", -0.03),
        ("Time [ns]", ";", "{1}", 0),
        ("Time [ms]", "\t", "{0:.10g}", 1),
        ("Time [s]", ",", "2026-01-30T14:06:09.{1:09d}+01:00", 0),
    ],
)
def test_the_shortcut_for_csv(heading: str, separator: str, time: str, zero: float) -> None:
    """The plain path takes all that has quotes."""
    text = pixels(2, 5000, 20).csv(heading, separator=separator, time=time, zero=zero)
    noise, lines = random.Random(time), text.splitlines()
    for at in noise.sample(range(50, len(lines)), 30):
        lines[at] += "\n" + noise.choice(["", "# a comment", lines[at]])
    text = "\n".join(lines).replace("\n", noise.choice(["\n", "\r\n"]))
    fast = said(text)
    assert fast == said(re.sub(r"(?m)([01])(?=\r?$)", r'"\1"', text))
    assert "2500 pixels" in fast[1] and "MOSI changes together with the rising clock" in fast[0]


def test_reading_ahead_loses_nothing_between_blocks() -> None:
    text = vpanel("convert", TRACES / "ls020-demo.trace", "-", "--to=vcd").out
    noise, parts = random.Random(3), text.split("\n#", 40_000)
    for at in range(1, len(parts), 500):
        parts[at] += f"\n$comment {'x' * noise.choice([9, 5000, 120_000])} $end"
    path = write("long.vcd", "\n#".join(parts))
    assert path.stat().st_size > 10 << 20
    expect = f"--strict --expect {TRACES}/ls020-demo.png"
    run("sh", "-c", f"{VPANEL} check long.vcd {expect} && cat long.vcd | {VPANEL} check - {expect}")


@pytest.mark.parametrize("missed_bits", [0, 5, 8])
@pytest.mark.parametrize("form", ["vcd", "sr"])
def test_a_file_that_starts_in_a_long_frame_is_not_spooled(missed_bits: int, form: str) -> None:
    """A pipe cannot be read twice, so it is held back until the frame ends."""
    changes = pixels(4, 13_000, 0).changes[1 + 2 * missed_bits :]
    wave = Wave([(at - changes[0][0], to) for at, to in changes], changes[-1][0])
    path = write("frame", wave.vcd() if form == "vcd" else wave.sigrok())
    piped = vpanel("check", "-", *READY, "--png=piped.png", stdin=path.read_bytes()).out
    no_room = f"ulimit -f 2000 && exec {VPANEL} check frame {' '.join(READY)} --png=file.png"
    assert run("sh", "-c", no_room).out == piped.replace("<stdin>", "frame")
    assert Path("file.png").read_bytes() == Path("piped.png").read_bytes()
    assert (f"{16 - missed_bits} bits skipped" in piped) == (missed_bits > 0)
    assert f"{13_000 - 2 * (missed_bits > 0)} bytes" in piped


def burst(count: int, half: int, levels: int = RES, gap: int = 0, bits: int = 8) -> Wave:
    noise, wave = random.Random(count), Wave()
    for _ in range(count):
        for _ in range(bits):
            data = levels | noise.choice([0, MOSI])
            wave.hold(data, half)
            wave.hold(data | SCK, half)
        if gap:
            wave.hold(levels, gap)
    return wave


def idle(samples: int, levels: int) -> Wave:
    return Wave([(0, levels)], samples)


LATE_NEWS = {
    "a faster clock": (
        idle(99, CS | RES).then(burst(900, 9)).then(burst(4000, 1)),
        "sr",
        "last one sample",
    ),
    "a finer resolution": (
        idle(99, CS | RES).then(burst(900, 9)).then(idle(4, 0)).then(burst(900, 2)),
        "csv",
        "RESET was low for 400",
    ),
    "a pin that wakes": (
        burst(900, 2).then(burst(40, 2, CS | RES)).then(idle(9, CS | DC | RES)).then(burst(900, 2)),
        "sr",
        "1800 bytes",
    ),
    "pauses": (
        burst(1, 2, bits=5).then(burst(13_000, 2)).then(burst(500, 2, gap=40)),
        "sr",
        "5 bits skipped",
    ),
    "RS in a word": (
        burst(3, 2).then(burst(2, 2, RES | DC)).then(burst(900, 2)),
        "sr",
        "8 bits skipped",
    ),
}


@pytest.mark.parametrize("news", LATE_NEWS)
def test_the_first_changes_give_way_to_what_comes_after_them(news: str) -> None:
    """A pipe cannot be read again, and so is held back for longer."""
    wave, form, says = LATE_NEWS[news]
    path = write("late", wave.csv() if form == "csv" else wave.sigrok())
    options = f"{' '.join(READY)} --set=s65.reset-pulse=1us"
    from_file, piped = (
        run("sh", "-c", f"{VPANEL} check {how} {options} || true").out for how in (path, "- < late")
    )
    assert says in piped and from_file == piped.replace("<stdin>", "late")


def tft_frame(high: int) -> str:
    """Commands that many TFTs share, then a frame whose last clock pulses shrink to `high`."""
    init = [b"\x11", b"\x3a\x55", b"\x36\x48", b"\x29", b"\x2a\0\0\0\xef", b"\x2b\0\0\x01\x3f"]
    wave = idle(99, CS | RES)
    for sent in [*init, b"\x2c" + random.Random(0).randbytes(16_000)]:
        for at, byte in enumerate(sent):
            for bit in range(8):
                data = RES | DC * (at > 0) | MOSI * (byte >> 7 - bit & 1)
                pulse = high if at > 14_000 else 8
                wave.hold(data, 16 - pulse)
                wave.hold(data | SCK, pulse)
        wave.hold(RES, 9)
        wave.hold(CS | RES, 600_000 if sent == b"\x11" else 9)
    return wave.vcd([f"D{i}" for i in range(5)]).replace("100ns", "10ns")


@pytest.mark.parametrize("high", [8, 2])
def test_traffic_that_waits_for_its_glass_is_judged_by_that_glass(high: int) -> None:
    """An assertion that is still to come keeps the edges from any shortcut."""
    write("frame.vcd", tft_frame(high))
    write("late.expect", "@9s expect lit\n")
    quick = vpanel("check", "frame.vcd", "--png=quick.png").out
    assert quick == vpanel("check", "frame.vcd", "--png=plain.png", "--assert=late.expect").out
    assert Path("quick.png").read_bytes() == Path("plain.png").read_bytes()
    assert "taken as ili9341" in quick and "8000 pixels" in quick
    assert ("ili9341.clock-high" in quick) == (high == 2)


def test_zip64_and_a_name_that_comes_twice(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 100)
    with zipfile.ZipFile(io.BytesIO(Wave.of().sigrok())) as small, zipfile.ZipFile(
        "big.sr", "w"
    ) as big:
        for name in small.namelist():
            big.writestr(name, small.read(name), zipfile.ZIP_DEFLATED)
        with pytest.warns(UserWarning):
            for _ in range(20):
                big.writestr("metadata", "")
    assert_drawn(glass("big.sr", "--strict"))
