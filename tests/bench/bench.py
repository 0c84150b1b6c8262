"""Measures vpanel beside other tools, and prints the tables of docs/speed.md.

    bench.py BUILD_FOLDER [captures|startup|library|firmware|memory|window]...

Every figure is a median of wall-clock times, with the rivals taking turns in one run.
"""

from __future__ import annotations

import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "e2e"))
from support import ROOT, SHARED, compile_firmware, virtual_display  # noqa: E402

BUILD = Path(sys.argv[1]).resolve()
VPANEL = BUILD / "vpanel"
CLOCK_HZ = 13_000_000
FRAME_BYTES = 2 * 132 * 176
READY = "--panel ls020 --assume-ready"
RAW = "--format raw --rate 100MHz --pins sck=0,mosi=1,cs=2,rs=3"
AVR_PINS = "--pins cs=PB0,rs=PB5,reset=PB6"


def shell(command: str) -> bytes:
    return subprocess.run(
        command, shell=True, check=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ).stdout


def laps(runs: int, *commands: str) -> list[list[float]]:
    """The seconds of each run of each command. Only one with a pipe goes through a shell."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(runs):
        for command, taken in zip(commands, times):
            start = time.perf_counter()
            subprocess.run(
                command if "|" in command else command.split(),
                shell="|" in command,
                check=True,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            taken.append(time.perf_counter() - start)
    return times


def race(runs: int, *commands: str) -> list[float]:
    return [statistics.median(taken) for taken in laps(runs, *commands)]


def overhead(own: list[float], peer: list[float]) -> str:
    """Lap by lap, since the machine's speed drifts by more than the difference."""
    return f"{100 * (statistics.median(a / b for a, b in zip(own, peer)) - 1):+.0f} %"


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def ms(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds >= 0.02 else f"{seconds * 1000:.2f} ms"


def agree(what: str, *results: object) -> None:
    if any(result != results[0] for result in results):
        sys.exit(f"the outputs disagree: {what}")


def make_bus(name: str, frames: int) -> float:
    """Writes random pixels as NAME.bin, .trace, .vcd and .raw, and returns the emulated seconds."""
    pixels = random.Random(frames).randbytes(frames * FRAME_BYTES)
    Path(f"{name}.bin").write_bytes(pixels)
    lines = (f"spi {pixels[at:at + 264].hex()}\n" for at in range(0, len(pixels), 264))
    Path(f"{name}.trace").write_text(
        "clock 13MHz\ncs 1\nwait 1us\ncs 0\n" + "".join(lines) + "wait 1us\ncs 1\n"
    )
    shell(f"{VPANEL} convert {name}.trace {name}.vcd")
    shell(f"{BUILD}/tests/bench_samples {CLOCK_HZ} 100000000 < {name}.bin > {name}.raw")
    return len(pixels) * 8 / CLOCK_HZ


def make_session(name: str) -> None:
    shell(
        f"sigrok-cli -I binary:numchannels=4:samplerate=100000000 -i {name}.raw "
        f"-C 0=SCK,1=MOSI,2=CS,3=RS -o {name}.sr"
    )


def captures() -> None:
    seconds = make_bus("long", 35)
    shell(f"{VPANEL} check long.trace {READY} --png long.png")
    check = f"{READY} --strict --expect long.png"
    own, peer, ceiling = race(
        9, f"{VPANEL} check long.vcd {check}", "vcd2fst long.vcd long.fst", "wc -l long.vcd"
    )
    agree(
        "vcd2fst",
        Path("long.bin").read_bytes(),
        shell(f"fst2vcd long.fst | {VPANEL} decode - --bytes"),
    )
    row(
        f"VCD, {Path('long.vcd').stat().st_size / 1e6:.0f} MB for {seconds:.2f} s",
        ms(own),
        f"vcd2fst {ms(peer)}; `wc -l` {ms(ceiling)}",
        f"{peer / own:.1f} times vcd2fst; {seconds / own:.1f} times real time; "
        f"{own / ceiling:.1f} times the time of `wc -l`",
    )

    own, ceiling = race(7, f"cat long.raw | {VPANEL} check - {RAW} {check}", "cat long.raw | wc -c")
    row(
        f"raw samples at 100 MHz through a pipe, {seconds:.2f} s",
        ms(own),
        f"`wc -c` {ms(ceiling)}",
        f"{seconds / own:.1f} times real time",
    )

    seconds = make_bus("short", 12)
    make_session("short")
    decoder = "sigrok-cli -i short.sr -P spi:clk=SCK:mosi=MOSI:cs=CS -B spi=mosi"
    agree(
        "sigrok-cli",
        Path("short.bin").read_bytes(),
        shell(decoder),
        shell(f"{VPANEL} decode short.sr --bytes"),
    )
    own, peer = race(3, f"{VPANEL} check short.sr {READY} --strict", decoder)
    row(
        f"`.sr` at 100 MHz, {seconds:.2f} s",
        ms(own),
        f"sigrok-cli {ms(peer)}",
        f"{peer / own:.0f} times sigrok-cli; {seconds / own:.1f} times real time",
    )

    idle = SHARED / "captures/st7735.sr"
    if idle.exists():
        agree(
            "st7735",
            idle.with_suffix(".bytes").read_bytes(),
            shell(f"{VPANEL} decode {idle} --bytes"),
        )
        own, peer = race(9, f"{VPANEL} decode {idle} --bytes", f"unzip -p {idle}")
        row(
            "sigrok-dumps' `st7735.sr`, mostly idle, `decode --bytes`",
            ms(own),
            f"`unzip -p` {ms(peer)}",
            f"{peer / own:.1f} times `unzip -p`",
        )


def startup() -> None:
    own, peer = race(201, f"{VPANEL} check {ROOT}/traces/ls020-short.trace", "/bin/true")
    row(
        "the documented init and one frame, with process start",
        ms(own),
        f"`/bin/true` {ms(peer)}",
        f"{own / (5 * peer + 0.005):.2f} of 5 times `/bin/true` plus 5 ms",
    )


def library() -> None:
    program = f"{BUILD}/tests/bench_library"
    seconds = float(shell(program))
    own = race(7, program)[0]
    row(
        f"runs of pixel bytes through the library, {seconds:.0f} s",
        ms(own),
        "the bus itself",
        f"{seconds / own:.0f} times real time",
    )


def firmware() -> None:
    board = f"{BUILD}/tests/bench_simavr"
    for title, defines, mode, pins in (
        ("hardware SPI", ["-UBIT_BANG"], "panel", ""),
        ("bit-banged", ["-DBIT_BANG"], "bit-banged", ",sck=PD4,mosi=PD5"),
    ):
        elf = compile_firmware(
            Path(f"{mode}.elf"), ROOT / "tests/firmware/flood.c", "ls020.c", flags=defines
        )
        commands = (
            f"{board} {elf} 1 bare",
            f"{board} {elf} 1 {mode}",
            f"{VPANEL} check {elf} {AVR_PINS}{pins} --until 1s",
        )
        counts = [
            int(re.findall(rb"(\d+)(?: bytes,|\n$)", shell(command))[0])
            for command in commands[0 if mode == "panel" else 1 :]
        ]
        agree(title, max(counts) - min(counts) <= 1, True)
        bare, part, whole = laps(41, *commands)
        row(
            f"16 MHz firmware that fills the screen for 1 s, {title}",
            ms(statistics.median(whole)),
            f"bare simavr {ms(statistics.median(bare))}",
            f"`check` {overhead(whole, bare)}, the part {overhead(part, bare)}; "
            f"{1 / statistics.median(whole):.1f} times real time",
        )


def window() -> None:
    lines = ["panel ls020", "clock 13MHz"]
    lines += [f"@{40 * frame}ms data {frame * 263:04X}*23232" for frame in range(250)]
    Path("film.trace").write_text("\n".join([*lines, "@10s", ""]))
    with virtual_display() as display:
        text = shell(f"DISPLAY={display} {VPANEL} show film.trace --assume-ready --quit --stats")
    played, taken, _, rate, screen = map(float, re.findall(rb"\d+(?:\.\d+)?", text))
    row(
        f"`show` under Xvfb, {played:.2f} s of frames",
        f"{taken:.2f} s",
        "the clock",
        f"{100 * (taken / played - 1):+.2f} %; "
        f"{rate:.1f} frames a second on a {screen:.0f} Hz screen",
    )


def memory() -> None:
    print(
        "\n| input | time | peak memory | ten times as long: time | peak memory |\n"
        "|---|---|---|---|---|"
    )
    for name, frames in (("once", 4), ("tenfold", 40)):
        make_bus(name, frames)
        make_session(name)
    for kind in ("trace", "vcd", "sr", "raw"):
        commands = [
            f"{VPANEL} check {name}.{kind} {READY} {RAW if kind == 'raw' else ''}"
            for name in ("once", "tenfold")
        ]
        short, long = race(5, *commands)
        peaks = [
            int(shell(f"/usr/bin/time -f %M {command} 2>&1 >/dev/null")) / 1024
            for command in commands
        ]
        row(
            f"`.{kind}`, 4 frames",
            ms(short),
            f"{peaks[0]:.1f} MB",
            f"{long / short:.1f} times",
            f"{peaks[1]:.1f} MB",
        )


def main() -> None:
    parts: list[Callable[[], None]] = [captures, startup, library, firmware, window, memory]
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{model[1] if model else 'unknown CPU'}, {os.cpu_count()} cores\n")
    print("| input | vpanel | peer | result |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in parts:
            if len(sys.argv) == 2 or part.__name__ in sys.argv[2:]:
                part()


if __name__ == "__main__":
    main()
