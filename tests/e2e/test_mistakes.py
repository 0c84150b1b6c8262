"""One driver's mistake in correct traffic: the summary must name the write that has it."""

from __future__ import annotations

import random
import re
import subprocess
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import pytest
from support import VPANEL, init_of, vpanel, write

RUNS = 70  # for each module
Transfer = tuple[bool, bytes]  # whether it is data, and its bytes


@dataclass(frozen=True)
class Box:
    """Its rows are pages on a monochrome module."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def area(self) -> int:
        return (self.right - self.left + 1) * (self.bottom - self.top + 1)


def cmd(*values: int) -> Transfer:
    return False, bytes(values)


def data(*values: int) -> Transfer:
    return True, bytes(values)


def dcs(box: Box) -> list[Transfer]:
    columns = data(*divmod(box.left, 256), *divmod(box.right, 256))
    rows = data(*divmod(box.top, 256), *divmod(box.bottom, 256))
    return [cmd(0x2A), columns, cmd(0x2B), rows, cmd(0x2C)]


def ls020(box: Box) -> list[Transfer]:
    return [cmd(0xEF, 0x90), cmd(8, box.left, 9, box.right), cmd(10, box.top, 11, box.bottom)]


def lph88(box: Box) -> list[Transfer]:
    window = [cmd(0, 0x16), data(box.right, box.left), cmd(0, 0x17), data(box.bottom, box.top)]
    return [*window, cmd(0, 0x21), data(box.top, box.left), cmd(0, 0x22)]


def l2f50(box: Box) -> list[Transfer]:
    columns = data(8 + box.left, 0, 1, 0, 8 + box.right, 0, 1, 0)
    return [cmd(0x15, 0), columns, cmd(0x75, 0), data(box.top, 0, box.bottom, 0), cmd(0x5C, 0)]


def oled_window(box: Box) -> list[Transfer]:
    return [cmd(0x21, box.left, box.right), cmd(0x22, box.top, box.bottom)]


def page_at(column: int) -> Callable[[Box], list[Transfer]]:
    return lambda box: [cmd(0xB0 + box.top), cmd(0x10), cmd(column)]


def pcd8544(box: Box) -> list[Transfer]:
    return [cmd(0x40 + box.top), cmd(0x80)]


@dataclass(frozen=True)
class Module:
    width: int
    height: int
    address: Callable[[Box], list[Transfer]]
    init: str  # but for the last command
    last: str  # which lights the glass
    has_window: bool = True
    is_i2c: bool = False

    @property
    def pixel_bytes(self) -> int:
        return 2 if self.height > 8 else 1


RESET = "reset 0\nwait 1ms\nreset 1\nwait 120ms\n"
TFT = RESET + "cmd 11\nwait 120ms\ncmd 3A\ndata 55\n"
MODULES = {
    "st7789-320": Module(240, 320, dcs, TFT + "cmd 21\n", "29"),
    "st7735-black": Module(128, 160, dcs, TFT, "29"),
    "ls020": Module(132, 176, ls020, init_of("ls020") + "cmd EF90 0500\n", ""),
    "lph88": Module(132, 176, lph88, init_of("lph88") + "cmd 0005\ndata 0030\n", ""),
    "l2f50": Module(132, 176, l2f50, init_of("l2f50"), ""),
    "ssd1306-128x64": Module(128, 8, oled_window, "i2c 3C 00 8D14 2000 A1C8\n", "AF", is_i2c=True),
    "sh1106-128x64": Module(128, 8, page_at(2), RESET + "cmd A1C8\n", "AF", has_window=False),
    "sed1565": Module(128, 8, page_at(0), RESET + "cmd 24 2F 8124\n", "AF", has_window=False),
    "pcd8544": Module(84, 6, pcd8544, RESET + "cmd 21 13 B4 20\n", "0C", has_window=False),
}


@dataclass(frozen=True)
class Write:
    box: Box
    address: list[Transfer]
    pixels: list[Transfer]


def in_pieces(pixels: bytes, pieces: int) -> list[Transfer]:
    size = -(-len(pixels) // (2 * pieces)) * 2
    return [(True, pixels[at : at + size]) for at in range(0, len(pixels), size)]


def drawing(module: Module, rng: random.Random) -> list[Write]:
    """A background in bands, then six sprites or, where there is no window, a second frame."""
    bands = 4 if module.pixel_bytes == 2 else module.height
    rows = module.height // bands
    boxes = [Box(0, n * rows, module.width - 1, (n + 1) * rows - 1) for n in range(bands)]
    for _ in range(6 if module.has_window else 0):
        width, height = rng.randint(8, 24), rng.randint(2, min(24, module.height - 2))
        left, top = rng.randrange(module.width - width), rng.randrange(module.height - height)
        boxes.append(Box(left, top, left + width - 1, top + height - 1))
    writes = []
    for box in boxes if module.has_window else boxes * 2:
        size = box.area * module.pixel_bytes
        pixels = rng.randbytes(size) if size < 2000 else rng.randbytes(2) * box.area
        writes.append(Write(box, module.address(box), in_pieces(pixels, 3)))
    return writes


def end_off_by_one(module: Module, good: Write, rng: random.Random) -> list[Transfer]:
    step, box = rng.choice([-1, 1]), good.box
    if not module.has_window:
        pixels = b"".join(piece for _, piece in good.pixels) + rng.randbytes(1)
        return good.address + in_pieces(pixels[: box.area + step], 3)
    wrong = [replace(box, right=box.right + step), replace(box, bottom=box.bottom + step)]
    return module.address(rng.choice(wrong if box.bottom > box.top else wrong[:1])) + good.pixels


def lost_high_byte(module: Module, good: Write, rng: random.Random) -> list[Transfer]:
    """Of the rows, or else of the length."""
    box = good.box
    if box.bottom > 255:
        return (
            module.address(replace(box, top=box.top % 256, bottom=box.bottom % 256)) + good.pixels
        )
    pixels = b"".join(piece for _, piece in good.pixels)
    return good.address + [(True, pixels[: len(pixels) % 256])]


def dropped_transfer(module: Module, good: Write, rng: random.Random) -> list[Transfer]:
    return good.address + without_one(good.pixels, rng)


def split_transfer(module: Module, good: Write, rng: random.Random) -> list[Transfer]:
    """The driver opens the rest as a new write; on I2C, it gives it no control byte."""
    if module.is_i2c:
        return good.address + good.pixels[:-1] + [(False, good.pixels[-1][1])]
    return good.address + good.pixels[:1] + good.address[-1:] + good.pixels[1:]


def wrong_length(module: Module, good: Write, rng: random.Random) -> list[Transfer]:
    pixels = b"".join(piece for _, piece in good.pixels) * 2
    return good.address + in_pieces(pixels[: len(pixels) * rng.choice([2, 3, 6]) // 16 * 2], 3)


def missing_command(module: Module, good: Write, rng: random.Random) -> list[Transfer]:
    start = rng.choice([n for n, (is_data, _) in enumerate(good.address) if not is_data])
    has_parameters = any(is_data for is_data, _ in good.address[start + 1 : start + 2])
    return good.address[:start] + good.address[start + 1 + has_parameters :] + good.pixels


def wrong_rs(module: Module, good: Write, rng: random.Random) -> list[Transfer]:
    """Where RS belongs to a word or a start byte, it is wrong for the whole word."""
    transfers = good.address + good.pixels
    n = rng.randrange(len(transfers))
    is_data, content = transfers[n]
    size = 2 if module.address is lph88 else 1
    at = rng.randrange(0, len(content), size)
    parts = content[:at], content[at : at + size], content[at + size :]
    transfers[n : n + 1] = zip((is_data, not is_data, is_data), parts)
    return transfers


def without_one(transfers: list[Transfer], rng: random.Random) -> list[Transfer]:
    n = rng.randrange(len(transfers))
    return transfers[:n] + transfers[n + 1 :]


MISTAKES = (
    end_off_by_one,
    lost_high_byte,
    dropped_transfer,
    split_transfer,
    wrong_length,
    missing_command,
    wrong_rs,
)


def text_of(module: Module, transfers: list[Transfer]) -> str:
    verbs = ("i2c 3C 00", "i2c 3C 40") if module.is_i2c else ("cmd", "data")
    lines = ""
    for is_data, content in transfers:
        repeats, rest = divmod(len(content), 2)
        if repeats > 1 and content[: 2 * repeats] == content[:2] * repeats:
            lines += f"{verbs[is_data]} {content[:2].hex()}*{repeats} {content[-1:].hex() * rest}\n"
        elif content:
            lines += f"{verbs[is_data]} {content.hex()}\n"
    return lines


@dataclass(frozen=True)
class Mutant:
    mistake: str
    lines: range  # of the write that has it


def outcome(mutant: Mutant, summary: str) -> str:
    if "[picture]" not in summary:
        return "harmless"
    claims = re.findall(r"^(odd|flaw|blank) +(.*)\nwhere +\S+:(\d+)", summary, re.M)
    for label, words, line in claims:
        if int(line) not in mutant.lines and label != "odd" and "probably" not in words:
            return "wrong"
    return "named" if any(int(line) in mutant.lines for _, _, line in claims) else "missed"


def try_mistakes(name: str, seed: int) -> list[tuple[Mutant, str]]:
    """Each mutant with the output of its check."""
    module, rng = MODULES[name], random.Random(f"{name} {seed}")
    init = module.init + text_of(module, [(False, bytes.fromhex(module.last))])
    writes = drawing(module, rng)
    texts = [text_of(module, it.address + it.pixels) for it in writes]
    good = write("good.trace", init + "".join(texts) + "wait 200ms\n")
    out = vpanel("check", good, "--panel", name, "--strict", "--png=good.png").out
    assert not re.search("^(odd|flaw|blank)", out, re.M), out

    mutants = []
    for run in range(RUNS):
        mistake, n = MISTAKES[run % len(MISTAKES)], rng.randrange(len(writes))
        before = init + "".join(texts[:n])
        wrong = text_of(module, mistake(module, writes[n], rng))
        write(f"{run}.trace", before + wrong + "".join(texts[n + 1 :]) + "wait 200ms\n")
        first = before.count("\n") + 1
        mutants.append(Mutant(mistake.__name__, range(first, first + wrong.count("\n"))))
    inputs = [f"{run}.trace" for run in range(RUNS)]
    command = [str(VPANEL), "check", *inputs, "--panel", name, "--expect=good.png"]
    out = subprocess.run(command, text=True, capture_output=True, timeout=60).stdout
    summaries = re.split(r"(?m)^(?:PASS|FAIL) \d+\.trace.*\n", out)[:-1]
    return list(zip(mutants, summaries, strict=True))


@pytest.mark.parametrize("name", MODULES)
def test_the_summary_names_the_write(name: str) -> None:
    tally = Counter(outcome(*tried) for tried in try_mistakes(name, 0))
    assert tally["named"] >= 0.95 * (RUNS - tally["harmless"]) > RUNS / 4, tally
    assert not tally["wrong"]
