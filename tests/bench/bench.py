"""Measures vpanel beside other tools, and prints the table of docs/speed.md.

    bench.py [vcd|unnamed|sigrok|csv|raw|library|part|firmware|startup|window]...

Every time is a median of wall-clock times, with the rivals taking turns in one run.
"""

from __future__ import annotations

import functools
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "e2e"))
import inputs  # noqa: E402
from inputs import shell  # noqa: E402
from support import BUILD, ROOT, SHARED, VPANEL, compile_firmware, virtual_display  # noqa: E402

READY = "--panel ls020 --assume-ready --strict"
RAW = "--format raw --rate 200MHz --pins sck=0,mosi=1,cs=2,rs=3 --panel st7789-320"
LENGTHS = {"short": (3, "86 ms"), "long": (35, "1 s")}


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
    os.sync()  # or writing the inputs back would take a core
    return [statistics.median(taken) for taken in laps(runs, *commands)]


def ms(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds >= 0.1 else f"{seconds * 1000:.1f} ms"


def size(path: str) -> str:
    return f"{Path(path).stat().st_size / 1e6:.0f} MB"


def peak(command: str) -> str:
    shell(command.replace(str(VPANEL), f"/usr/bin/time -f %M -o peak {VPANEL}"))
    return f"{int(Path('peak').read_text()) / 1024:.0f} MB"


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def agree(what: str, *results: object) -> None:
    if any(result != results[0] for result in results):
        sys.exit(f"the outputs disagree: {what}")


@functools.cache
def ls020(name: str) -> bytes:
    """Makes the captures of this length, and returns their bytes."""
    inputs.make_ls020(name, LENGTHS[name][0])
    if name == "short":
        inputs.make_other_forms(name)
    return Path(f"{name}.bin").read_bytes()


def check_ls020(path: str) -> str:
    """The command that is timed, once it is known to give the right bytes and picture."""
    name = re.split("[-.]", path)[0]
    agree(path, ls020(name), shell(f"{VPANEL} decode {path} --bytes"))
    shell(f"{VPANEL} check {path} {READY} --expect {name}.png")
    return f"{VPANEL} check {path} {READY}"


def vcd() -> None:
    for name, (_, length) in LENGTHS.items():
        check = check_ls020(f"{name}.vcd")
        runs = 21 if name == "short" else 7
        own, peer, floor = race(runs, check, f"vcd2fst {name}.vcd peer.fst", f"wc -l {name}.vcd")
        agree("vcd2fst", ls020(name), shell(f"fst2vcd peer.fst | {VPANEL} decode - --bytes"))
        row(
            f"VCD, {length}, {size(f'{name}.vcd')}",
            ms(own),
            f"vcd2fst {ms(peer)}; `wc -l` {ms(floor)}",
            f"{peer / own:.1f} times as fast as vcd2fst; "
            f"{own / floor:.1f} times the time of `wc -l`",
            peak(check),
        )
    for form, title in (
        ("sigrok", "as sigrok lays it out"),
        ("ids", "with 4-character identifiers"),
    ):
        check = check_ls020(f"short-{form}.vcd")
        own, peer = race(41, check, check_ls020("short.vcd"))
        row(
            f"the 86 ms VCD {title}, {size(f'short-{form}.vcd')}",
            ms(own),
            f"the first form {ms(peer)}",
            f"{own / peer:.2f} times its time",
            peak(check),
        )


def unnamed() -> None:
    recording = SHARED / "recordings/tft/ili9341-scroll-adafruit.trace.gz"
    if not recording.exists():
        return
    inputs.make_named_and_unnamed(recording)
    for title, command in (
        ("", f"{VPANEL} check {{}}.vcd"),
        (", through a pipe", f"cat {{}}.vcd | {VPANEL} check -"),
    ):
        check, named = command.format("unnamed"), command.format("named")
        shell(f"{named} --png named.png && {check} --expect named.png")
        own, peer = race(41, check, named)
        row(
            f"an ILI9341's VCD with channels D0 to D5 and no panel{title}, {size('unnamed.vcd')}",
            ms(own),
            f"with the pins and the panel named {ms(peer)}",
            f"{own / peer:.2f} times its time",
            peak(check),
        )


def race_sigrok(title: str, check: str, decoder: str, runs: int) -> None:
    """Each of the peer's slow runs is followed by five of vpanel's."""
    os.sync()
    peer, *own = laps(runs, decoder, *[check] * 5)
    own_s, peer_s = statistics.median(sum(own, [])), statistics.median(peer)
    row(
        title,
        ms(own_s),
        f"sigrok-cli {ms(peer_s)}",
        f"{peer_s / own_s:.0f} times as fast",
        peak(check),
    )


def sigrok() -> None:
    for name, (_, length) in LENGTHS.items():
        check = check_ls020(f"{name}.sr")
        decoder = f"sigrok-cli -i {name}.sr -P spi:clk=SCK:mosi=MOSI:cs=CS -B spi=mosi"
        if name == "short":
            agree("sigrok-cli", ls020(name), shell(decoder))
        race_sigrok(f"`.sr` at 100 MHz, {length}", check, decoder, 5 if name == "short" else 1)

    i2c = SHARED / "captures/ssd1306-i2c.sr"
    if i2c.exists():
        decoder = f"sigrok-cli -i {i2c} -P i2c -B i2c=data-write"
        race_sigrok("`ssd1306-i2c.sr`, a real I2C capture", f"{VPANEL} check {i2c}", decoder, 5)
    idle = SHARED / "captures/st7735.sr"
    if idle.exists():
        decode = f"{VPANEL} decode {idle} --bytes"
        agree("st7735", idle.with_suffix(".bytes").read_bytes(), shell(decode))
        own, peer = race(9, decode, f"unzip -p {idle}")
        title = "`st7735.sr`, real and mostly idle, `decode --bytes`"
        row(
            title,
            ms(own),
            f"`unzip -p` {ms(peer)}",
            f"{peer / own:.1f} times as fast",
            peak(decode),
        )


def race_wc(title: str, check: str, count: str) -> None:
    own, peer = race(21, check, count)
    name = re.findall(r"wc -.", count)[0]
    row(title, ms(own), f"`{name}` {ms(peer)}", f"{own / peer:.1f} times its time", peak(check))


def csv() -> None:
    check = check_ls020("short.csv")
    race_wc(f"Saleae CSV, 86 ms, {size('short.csv')}", check, "wc -l short.csv")


def raw() -> None:
    for frames, length in ((3, "98 ms"), (32, "1 s")):
        inputs.make_st7789("tft", frames)
        check = f"cat tft.raw | {VPANEL} check - {RAW}"
        shell(f"{check} --expect tft.png")
        title = f"ST7789 at 40 MHz, raw 200 MHz samples through a pipe, {length}, {size('tft.raw')}"
        race_wc(title, check, "cat tft.raw | wc -c")


def library() -> None:
    for module, depth in (("ls020", 16), ("st7789-320", 16), ("st7789-320", 18)):
        program = f"{BUILD}/tests/bench_library {module} {depth}"
        seconds, own = float(shell(program)), race(7, program)[0]
        title = f"pixel runs through the library, `{module}`, {depth} bits"
        row(
            title,
            ms(own),
            f"a 13 MHz bus {seconds:.0f} s",
            f"{seconds / own:.0f} times as fast",
            "",
        )


def flood(mode: str) -> Path:
    flags = ["-DBIT_BANG"] * (mode == "bit-banged")
    source = ROOT / "tests/firmware/flood.c"
    return compile_firmware(Path(f"{mode}.elf"), source, "ls020.c", flags=flags)


def instructions(command: str) -> int:
    shell(f"valgrind --tool=cachegrind --cache-sim=no --cachegrind-out-file=count {command}")
    return int(re.findall(r"summary: (\d+)", Path("count").read_text())[0])


def part() -> None:
    """The difference between two lengths of run leaves the start-up and the init out."""
    for title, mode in (("hardware SPI", "panel"), ("bit-banged", "bit-banged")):
        board = f"{BUILD}/tests/bench_simavr {flood(mode)}"
        own, bare = (
            instructions(f"{board} 0.3 {kind}") - instructions(f"{board} 0.15 {kind}")
            for kind in (mode, "bare")
        )
        if mode == "panel":
            sent = [int(shell(f"{board} 0.3 {kind}").split()[-1]) for kind in (mode, "bare")]
            agree("simavr", abs(sent[0] - sent[1]) <= 1, True)
        row(
            f"the simavr part, 0.15 s of saturated bus, {title}",
            f"{own / 1e6:.0f} million instructions",
            f"bare simavr {bare / 1e6:.0f} million",
            f"{100 * (own / bare - 1):.1f} % more",
            "",
        )


def firmware() -> None:
    for title, mode, pins in (
        ("hardware SPI", "panel", ""),
        ("bit-banged", "bit-banged", ",sck=PD4,mosi=PD5"),
    ):
        elf = flood(mode)
        check = f"{VPANEL} check {elf} --pins cs=PB0,rs=PB5,reset=PB6{pins} --until 1s"
        own, bare = race(15, check, f"{BUILD}/tests/bench_simavr {elf} 1 bare")
        title = f"16 MHz firmware that fills the screen for 1 s, {title}"
        row(
            title,
            ms(own),
            f"bare simavr {ms(bare)}",
            f"{own / bare:.2f} times its time",
            peak(check),
        )


def startup() -> None:
    check = f"{VPANEL} check {ROOT}/traces/ls020-short.trace"
    own, peer = race(201, check, "/bin/true")
    row(
        "a trace of an init and one frame",
        ms(own),
        f"`/bin/true` {ms(peer)}",
        f"{own / peer:.1f} times its time",
        peak(check),
    )


def window() -> None:
    lines = ["panel st7796", "clock 80MHz", "cmd 3A", "data 55"]
    lines += [f"@{31 * frame + 1}ms cmd 2C\ndata {frame * 199:04X}*153600" for frame in range(322)]
    Path("film.trace").write_text("\n".join([*lines, "@10s", ""]))
    with virtual_display() as display:
        show = f"{VPANEL} show film.trace --assume-ready --quit --stats"
        memory = peak(f"DISPLAY={display} SDL_RENDER_DRIVER=software {show} > stats")
    last_line = Path("stats").read_text().splitlines()[-1]
    played, taken, _, rate, _ = map(float, re.findall(r"\d+(?:\.\d+)?", last_line))
    row(
        "`show` under Xvfb, 320x480 on a saturated 80 MHz bus",
        f"{taken:.2f} s",
        f"the clock {played:.2f} s",
        f"{100 * (taken / played - 1):+.2f} %; {rate:.0f} frames a second",
        memory,
    )


def main() -> None:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{model[1] if model else 'unknown CPU'}, {os.cpu_count()} cores\n")
    print("| input | vpanel | peer | result | peak memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for measure in (vcd, unnamed, sigrok, csv, raw, library, part, firmware, startup, window):
            if len(sys.argv) == 1 or measure.__name__ in sys.argv[1:]:
                measure()


if __name__ == "__main__":
    main()
