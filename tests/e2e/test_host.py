"""What differs from one host to another."""

from __future__ import annotations

import os
import random
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import pytest
from support import BUILD, TIMEOUT, TRACES, VPANEL, headless, refusal, run, sample, vpanel, write


def as_capture(name: str) -> str:
    return vpanel("convert", TRACES / f"{name}.trace", "-", "--to=vcd").out


def as_volts() -> str:
    """More rows than a spool keeps in memory."""
    noise = random.Random(1)
    rows: list[tuple[float, float, float]] = [(0, 0, 3.3)]
    for _ in range(40_000):
        bit = noise.choice([0, 3.3])
        rows += [(0, bit, 0), (3.3, bit, 0)]
    lines = (f"{i / 1e6:.6f},{sck},{mosi},{cs}\n" for i, (sck, mosi, cs) in enumerate(rows))
    return "Time [s],SCK,MOSI,CS\n" + "".join(lines)


@pytest.mark.parametrize(
    "kind, status", [("trace", 0), ("broken", 1), ("utf-16", 0), ("capture", 0), ("volts", 2)]
)
def test_a_host_with_libc_alone_says_what_the_program_does(kind: str, status: int) -> None:
    makers: dict[str, Callable[[], bytes]] = {
        "trace": lambda: sample("st7735-demo").encode(),
        "broken": lambda: sample("broken/settle-short").encode(),
        "utf-16": lambda: sample("ls020-short").encode("utf-16"),
        "capture": lambda: as_capture("ssd1306-demo").encode(),
        "volts": lambda: as_volts().encode(),
    }
    content = makers[kind]()
    program = vpanel("check", "-", stdin=content, status=status)
    smallest = run(BUILD / "tests/libc_check", stdin=content, status=status)
    assert smallest.out == program.out and smallest.err == program.err.removeprefix("vpanel: ")


def test_a_host_with_no_files_refuses_an_expected_picture() -> None:
    trace = sample("ls020-short") + "expect picture init.png\n"
    assert "cannot read pictures" in run(BUILD / "tests/libc_check", stdin=trace, status=2).err


def test_the_window_is_found_through_a_link_on_the_path() -> None:
    Path("bin").mkdir()
    Path("bin/vpanel").symlink_to(VPANEL)
    env = headless(PATH=f"/nowhere:{Path('bin').resolve()}")
    said = run("vpanel", "show", write("empty.trace", ""), env=env, status=2).err
    assert "cannot start" not in said and "display" in said


def test_convert_does_not_write_over_its_input() -> None:
    text = sample("ls020-short")
    path = write("a.trace", text)
    Path("soft.trace").symlink_to(path)
    os.link(path, "hard.trace")
    for output in ("a.trace", "./a.trace", str(path.resolve()), "soft.trace", "hard.trace"):
        assert "it is the input" in refusal("convert", path, output)
    for redirected in ("- a.trace < a.trace", "a.trace - >> a.trace"):
        assert "it is the input" in run("sh", "-c", f"{VPANEL} convert {redirected}", status=2).err
    assert path.read_text() == text


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_temporary_file(number: signal.Signals) -> None:
    older = write("out.vcd", "older")
    with subprocess.Popen(
        [VPANEL, "convert", "-", older],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # the tests may run under nohup
    ) as program:
        deadline = time.monotonic() + TIMEOUT
        while len(os.listdir()) < 2 and time.monotonic() < deadline:
            time.sleep(0.01)
        program.send_signal(number)
        assert program.wait(TIMEOUT) == -number
    assert os.listdir() == ["out.vcd"] and older.read_text() == "older"
