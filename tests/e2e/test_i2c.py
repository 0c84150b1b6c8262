"""I2C from captures and traces, and to every output."""

from __future__ import annotations

import random
import re
from pathlib import Path

import pytest
import scene
from PIL import Image
from scene import Wave, i2c_symbols, i2c_write
from support import Word, glass, picture, refusal, run, vpanel, write

NAMES = ["SCL", "SDA"]
UNNAMED = [f"D{n}" for n in range(8)]
HALF = 14  # 357 kHz
INIT = bytes.fromhex("AE D580 A83F 8D14 2000 A1 C8 DA12 AF")
COLUMNS = bytes(range(1, 25))
TRACE = f"bus i2c\ncmd {INIT.hex()}\ndata {COLUMNS.hex()}\n"
SENSOR = i2c_write(0x68, b"\x00\xae\x40")
SCAN = "".join(i2c_write(address, b"", address in (0x3C, 0x68)) for address in range(128))


def drawing(address: int = 0x3C, answered: bool = True) -> str:
    return "".join(i2c_write(address, sent, answered) for sent in (b"\0" + INIT, b"@" + COLUMNS))


WAVE = i2c_symbols(drawing(), HALF)


def assert_drawn(image: Image.Image) -> None:
    for x, byte in enumerate(COLUMNS):
        assert sum((image.getpixel((x, y)) != (0, 0, 0)) << y for y in range(8)) == byte


def drawn(*arguments: Word, stdin: str | bytes = b"") -> str:
    out = vpanel("check", *arguments, "--png", "glass.png", stdin=stdin).out
    assert_drawn(picture("glass.png"))
    return out


def with_reset(wave: Wave) -> Wave:
    return Wave([(0, 3), (100, 7)], 200).then(wave.flipped(4))


def test_every_capture_format_is_read() -> None:
    for content in (
        WAVE.vcd(NAMES).encode(),
        WAVE.csv(names=NAMES).encode(),
        WAVE.flipped(16).sigrok(),
    ):
        out = drawn(write("capture", content))
        assert "I2C, module at 0x3C" in out and "[i2c." not in out and "warning" not in out
    drawn("-", "--format=raw", "--rate=10MHz", "--pins=scl=0,sda=1", stdin=WAVE.samples())


@pytest.mark.parametrize("seed", range(3))
def test_unnamed_channels_are_found_among_scans_and_other_slaves(seed: int) -> None:
    order = random.Random(seed).sample(range(8), 3)
    wave = with_reset(i2c_symbols(SCAN + SENSOR + drawing() + SENSOR, HALF)).rewired(order)
    assert "scl=D{},sda=D{},reset=D{};".format(*order) in drawn("-", stdin=wave.vcd(UNNAMED))


def test_a_module_that_answers_at_3d_is_found_there() -> None:
    assert "module at 0x3D" in drawn("-", stdin=i2c_symbols(drawing(0x3D), HALF).vcd(NAMES))


def test_a_capture_may_start_inside_a_transfer() -> None:
    samples = i2c_symbols(SENSOR + drawing(), HALF).samples()
    for start in range(8 * HALF, 22 * HALF, 2 * HALF + 5):
        assert "[i2c." not in drawn("-", stdin=Wave.of_samples(samples[start:]).vcd(UNNAMED[:2]))


@pytest.mark.parametrize("step", [7, 11, 13])
def test_two_samples_a_clock_are_enough(step: int) -> None:
    samples = WAVE.samples()[::step]
    out = drawn("-", "--format=raw", f"--rate={10_000_000 // step}Hz", stdin=samples)
    assert "warning" not in out


def test_a_start_that_drags_scl_low_for_a_sample_is_seen() -> None:
    samples = i2c_symbols(SENSOR + drawing(), HALF).samples()
    samples = samples[: 8 * HALF] + samples[8 * HALF :].replace(b"\3\1\1", b"\3\0\1")
    capture = Wave.of_samples(samples + i2c_symbols(SENSOR * 4, HALF).samples()).vcd(NAMES)
    drawn(write("in.vcd", capture))
    drawn("-", stdin=vpanel("convert", "in.vcd", "-").out)


def test_a_line_that_nobody_drives_is_high() -> None:
    drawn("-", stdin=re.sub(r"(?m)^1", "z", WAVE.vcd(UNNAMED[:2])))


def test_the_bus_with_the_display_is_taken() -> None:
    names = [*scene.PINS, *NAMES]
    quick = i2c_symbols(drawing(), 2).then(Wave([(0, 3)], 10**5))
    foreign = Wave.of(scene.foreign_transfers())
    drawn("-", stdin=foreign.beside(quick).vcd(names))
    scene.assert_drawn(glass("-", stdin=Wave.of().beside(quick).vcd(names)))
    drawn("-", "--pins=scl=SCL,sda=SDA", stdin=Wave.of().beside(quick).vcd(names))
    drawn("-", stdin=i2c_symbols(SENSOR * 15, HALF).beside(WAVE, 2).vcd(UNNAMED[:4]))


def test_spi_that_is_labelled_scl_and_sda_stays_spi() -> None:
    scene.assert_drawn(glass("-", stdin=Wave.of().vcd([*NAMES, *UNNAMED[2:5]])))
    capture = Wave.of().vcd(UNNAMED[:2])
    assert vpanel("decode", "--bytes", "-", "--pins=scl=0,sda=1", stdin=capture).raw == scene.BYTES


@pytest.mark.parametrize(
    "wave, words",
    [
        (Wave([(at, levels & 1) for at, levels in WAVE.changes], 10**7), "SDA is stuck low"),
        (Wave([(0, 3), (10, 2)], 10**7), "SCL is stuck low"),
        (Wave([(at, levels | 2) for at, levels in WAVE.changes], WAVE.end), "there is no START"),
        (i2c_symbols("S01111P" * 9, HALF), "cuts its bytes short"),
        (WAVE.rewired([1, 0]), "SCL and SDA are swapped"),
        (i2c_symbols(drawing(0x78, False), HALF), "shifted left twice"),
    ],
)
def test_a_named_bus_that_is_broken_gets_its_cause(wave: Wave, words: str) -> None:
    assert words in vpanel("check", "-", "--panel=ssd1306", stdin=wave.vcd(NAMES), status=1).out
    pins = "--pins=scl=D0,sda=D1"
    status = 1 if words in ("SCL and SDA are swapped", "shifted left twice") else 2
    result = vpanel("check", "-", pins, stdin=wave.vcd(UNNAMED[:2]), status=status)
    assert words in result.out if status == 1 else "no sign of a display" in result.err


def test_every_way_to_write_a_trace_draws() -> None:
    raw = "".join(f"@{at}00ns scl {n & 1}\nsda {n >> 1}\n" for at, n in WAVE.changes)
    statements = f"i2c 68\ni2c 0x3C 00 {INIT.hex()}\ni2c 3c 40 {COLUMNS.hex()}\n"
    for text in (TRACE, statements, "panel ssd1306\nreset 0\nwait 2s\nreset 1\n" + statements):
        assert "clock 400 kHz" in drawn("-", stdin=text)
        assert "horizontal mode" in vpanel("decode", "-", stdin=text).out
    drawn("-", stdin=raw)
    assert "clock 100 kHz" in drawn("-", stdin="clock 100kHz\n" + TRACE)
    settings = ("--set=bus.wires=i2c", "--set=i2c.address=3D")
    assert "module at 0x3D" in drawn("-", *settings, stdin=TRACE.partition("\n")[2])


@pytest.mark.parametrize(
    "text, words",
    [
        ("i2c 3C 00\nspi 00", ":2: 'spi' is for SPI"),
        ("cs 0\nsda 0", ":2: 'sda' is for I2C"),
        ("panel ssd1306\ncmd AE\ni2c 3C", ":3: 'i2c' is for I2C"),
        ("spi 00\nbus i2c", "before any traffic"),
        ("wait 1ms\nbus can", "spi or i2c"),
        ("i2c 80 00", "7-bit address"),
        ("i2c 3C00", "7-bit address"),
        ("bus i2c\ni2c", "needs an address"),
        ("panel ls020\ni2c 3C 00", "the bus is I2C"),
    ],
)
def test_a_bad_trace_is_refused(text: str, words: str) -> None:
    assert words in refusal("check", "-", stdin=text)


@pytest.mark.parametrize(
    "content",
    [
        "reset 0\nwait 1ms\nreset 1\nwait 1ms\n" + TRACE,
        "clock 1MHz\n" + TRACE,
        with_reset(i2c_symbols(SENSOR + drawing(0x3D), HALF)).vcd([*NAMES, "RES"]),
        i2c_symbols(drawing(answered=False), HALF).vcd(NAMES),
    ],
    ids=["reset", "too fast", "at 3D", "unanswered"],
)
def test_converting_keeps_the_picture_and_the_findings(content: str) -> None:
    def rules(path: Word) -> set[str]:
        return set(re.findall(r"\[(\w+\.[\w-]+)\]", drawn(path)))

    expected = rules(write("in", content))
    for converted in ("out.vcd", "out.trace"):
        vpanel("convert", "in", converted)
        assert rules(converted) == expected
        vpanel("diff", "in", converted)
    assert re.findall(r"wire 1 . (\w+)", Path("out.vcd").read_text()) == [*NAMES, "reset"]


def test_diff_shows_a_changed_command() -> None:
    other = write("b", TRACE.replace("a1", "a0"))
    assert "remap" in vpanel("diff", write("a", TRACE), other, status=1).out


def random_traffic(seed: int) -> str:
    noise, symbols = random.Random(seed), ""
    for _ in range(40):
        symbols += "S" + "".join(
            f"{byte:08b}{noise.random() < 0.2:d}" for byte in noise.randbytes(noise.randint(1, 6))
        )
        symbols += noise.choice(["P", "P", ""])
    return symbols.removesuffix("P") + "P"


@pytest.mark.parametrize("seed", range(3))
def test_the_decoder_agrees_with_sigrok(seed: int) -> None:
    write("bus.vcd", i2c_symbols(random_traffic(seed), 2 + seed).vcd(NAMES))
    classes = "start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write"
    theirs = run(
        *"sigrok-cli -I vcd -i bus.vcd -P i2c:scl=SCL:sda=SDA -A".split(), f"i2c={classes}"
    ).out
    theirs = re.sub(r"i2c-1: (Read|Write)$|i2c-1:|Data \w+:| repeat", "", theirs, flags=re.M)
    theirs = re.sub(r"Address (.)\w+: (..)", r"\2 \1", theirs)
    ours = re.sub(r"[\d.]+ ms", "", vpanel("decode", "--bytes", "bus.vcd").out)
    assert ours.split() == theirs.upper().split() and ours.count("START") == 40
