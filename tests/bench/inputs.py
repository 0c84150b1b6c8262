"""Makes the benchmark's captures, of saturated buses with random pixels."""

from __future__ import annotations

import random
import re
import subprocess
from pathlib import Path

from support import BUILD, VPANEL

FRAME_BYTES = 2 * 132 * 176
CS_HIGH = bytes([1 << 2]) * 100


def shell(command: str, stdin: bytes = b"") -> bytes:
    return subprocess.run(command, shell=True, check=True, input=stdin, capture_output=True).stdout


def samples(data: bytes, clock_hz: int, sample_hz: int, rs: int) -> bytes:
    return shell(f"{BUILD}/tests/bench_samples {clock_hz} {sample_hz} {rs}", data)


def make_ls020(name: str, frames: int) -> None:
    """NAME.bin, .png, .vcd and .sr. RS never moves, and CS is low from the start to the end."""
    pixels = random.Random(frames).randbytes(frames * FRAME_BYTES)
    Path(f"{name}.bin").write_bytes(pixels)
    lines = (f"spi {pixels[at:at + 264].hex()}\n" for at in range(0, len(pixels), 264))
    Path(f"{name}.trace").write_text("clock 13MHz\n" + "".join(lines) + "wait 1us\ncs 1\n")
    shell(f"{VPANEL} check {name}.trace --panel ls020 --assume-ready --png {name}.png")
    shell(f"{VPANEL} convert {name}.trace {name}.vcd")
    Path(f"{name}.raw").write_bytes(
        samples(pixels, 13_000_000, 100_000_000, 0) + bytes(9) + CS_HIGH
    )
    shell(
        f"sigrok-cli -I binary:numchannels=4:samplerate=100000000 -i {name}.raw "
        f"-C 0=SCK,1=MOSI,2=CS,3=RS -o {name}.sr"
    )


def make_other_forms(name: str) -> None:
    """NAME.vcd as sigrok lays it out, with identifiers of four characters, and as a Saleae CSV."""
    head, mark, body = Path(f"{name}.vcd").read_bytes().partition(b"$enddefinitions $end\n")
    on_one_line = body.replace(b"\n0", b" 0").replace(b"\n1", b" 1")
    Path(f"{name}-sigrok.vcd").write_bytes(head + mark + on_one_line)
    for code in (b"a", b"b", b"c", b"d", b"e"):
        head = head.replace(b" " + code + b" ", b" ~!%" + code + b" ")
        body = body.replace(code + b"\n", b"~!%" + code + b"\n")
    Path(f"{name}-ids.vcd").write_bytes(head + mark + body)

    levels, rows = dict.fromkeys("abcde", "0"), ["Time [s],SCK,MOSI,CS,RS\n"]
    for line in on_one_line.decode().splitlines():
        stamp, *changes = line.split()
        levels.update((change[1], change[0]) for change in changes)
        rows.append("{:.9f},{a},{b},{c},{d}\n".format(int(stamp[1:]) / 1e9, **levels))
    Path(f"{name}.csv").write_text("".join(rows))


def make_named_and_unnamed(trace: Path) -> None:
    """named.vcd, and unnamed.vcd as an analyser would write it: no panel, and numbered channels."""
    shell(f"{VPANEL} convert {trace} named.vcd")
    head, mark, body = Path("named.vcd").read_bytes().partition(b"$enddefinitions")
    head = re.sub(rb"\$comment panel.*\n", b"", head)
    head = re.sub(rb"(wire 1 (.)) \w+", lambda it: it[1] + b" D%d" % (it[2][0] - ord("a")), head)
    Path("unnamed.vcd").write_bytes(head + mark + body)


def make_st7789(name: str, frames: int) -> None:
    """NAME.png, and NAME.raw: an init and 16-bit frames at 40 MHz, sampled at 200 MHz."""
    noise = random.Random(frames)
    sent = [(0, b"\x11"), (0, b"\x29\x21\x3a"), (1, b"\x55")]
    for _ in range(frames):
        sent += [(0, b"\x2c"), (1, noise.randbytes(2 * 240 * 320))]
    with open(f"{name}.raw", "wb") as raw:
        raw.write(CS_HIGH)
        for rs, data in sent:
            rest = bytes([rs << 3]) * (1_200_000 if data == b"\x11" else 10)  # 6 ms after SLPOUT
            raw.write(rest[:10] + samples(data, 40_000_000, 200_000_000, rs) + rest)
        raw.write(CS_HIGH)
    trace = f"cmd 11\nwait 6ms\ncmd 29 21 3A\ndata 55\ncmd 2C\ndata {sent[-1][1].hex()}\n"
    shell(f"{VPANEL} check - --panel st7789-320 --png {name}.png", trace.encode())
