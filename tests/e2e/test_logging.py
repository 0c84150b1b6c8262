"""A board's own log: vpanel-trace.h, serial ports and Ctrl-C."""

from __future__ import annotations

import binascii
import contextlib
import os
import re
import select
import signal
import subprocess
import termios
from collections.abc import Iterator
from pathlib import Path

import pytest
from support import (
    BUILD,
    RED,
    TIMEOUT,
    TRACES,
    VPANEL,
    colours,
    glass,
    headless,
    picture,
    refusal,
    sample,
    vpanel,
    write,
)

FIRMWARE = BUILD / "firmware/logged.elf"
BOOT = (
    b"\xff\xfe\x00\x1f\x8b\x08\xe0\r\nets Jun  8 2016\r\nreset reason: 1\r\ndata loaded\r\nStop\n"
)


def marked(*statements: str, first: int = 0) -> str:
    """The lines as docs/logging.md describes them."""
    lines = ""
    for number, statement in enumerate(statements, first):
        text = f"{statement} #{number % 256:02X}"
        crc = binascii.crc_hqx(bytes(c | 32 for c in text.encode()), 0xFFFF)
        lines += f"vp: {text}{crc:04X}\r\n"
    return lines


def ls020(settle_ms: float = 7, in_settle: str = "") -> list[str]:
    groups = [
        (51.0, "FDFD FDFD"),
        (settle_ms, "EF00 EE04 1B04 FEFE FEFE EF90 4A04 7F3F EE04 4306"),
        (51.0, "EF90 EF00 EE0C EF90 0080 EFB0 4902 EF00 7F01 E181 E202 E276 E183"),
        (0.0, "8001 EF90 0000"),
    ]
    now, log = 2.0, ["log 1000000Hz", "@0ms cs 1", "@0ms reset 0", "@1ms reset 1", "@1ms rs 1"]
    for wait, words in groups:
        log += [f"@{now}ms cs 0", f"send {words}", f"@{now + 0.25}ms cs 1"]
        log += [in_settle] * (words.endswith("4306") and bool(in_settle))
        now += 0.25 + wait
    return [*log, "rs 0", "cs 0", "send F800*23232", f"@{now + 50}ms cs 1"]


def is_red(path: str) -> bool:
    return colours(picture(path)) == {RED}


@pytest.mark.parametrize("freq, status", [("16MHz", 0), ("8MHz", 1)])
def test_the_log_of_firmware_says_what_the_firmware_does(freq: str, status: int) -> None:
    direct = vpanel("check", FIRMWARE, "--freq", freq, "--png", "direct.png", status=status).out
    logged = vpanel("check", "-", "--png", "logged.png", stdin=direct, status=status).out
    assert picture("logged.png") == picture("direct.png")
    assert len(picture("logged.png").getcolors()) == (1 if status else 2)
    assert ("[ls020.settle]" in logged) == ("[ls020.settle]" in direct) == bool(status)
    waits = [map(float, re.findall(r"then ([\d.]+) ms", out)) for out in (direct, logged)]
    assert [abs(a - b) < 0.1 for a, b in zip(*waits, strict=True)] == [True] * 3
    assert "warning" not in logged and ", clock" not in logged


def test_a_wait_with_a_stall_is_not_judged_even_after_convert() -> None:
    assert "[ls020.settle]" in vpanel("check", "-", stdin=marked(*ls020(30)), status=1).out
    log = marked(*ls020(30, "stall"))
    for text in (log, vpanel("convert", "-", "-", stdin=log).out):
        out = vpanel("check", "-", stdin=text).out
        assert "the wait after 0x4306 is not judged" in out and out.endswith("1 warning\n")
    assert "not compared" in vpanel("diff", "-", write("7.log", marked(*ls020())), stdin=log).out
    assert "has a gap or a stall at" in refusal("convert", "-", "init.c", stdin=log)


def test_a_slow_counter_leaves_a_doubtful_wait_open() -> None:
    out = vpanel("check", "-", stdin=marked("log 1kHz", *ls020(10)[1:])).out
    assert "the times are too coarse to tell [bus.unknown-wait]" in out


def test_a_fault_after_lost_traffic_is_no_verdict() -> None:
    log = ls020()
    lines = marked(*log).splitlines(keepends=True)
    for damaged in (
        marked(*log[:9], "lost", *log[10:]),
        "".join(lines[:9] + lines[10:]),
        "".join(lines).replace("4A04 7F3F", "4A04"),
        "".join(lines).replace("EF00 EE04", "EF EE04"),
        "".join(lines).replace("EF00 EE04", "EF00EE04"),
    ):
        result = vpanel("check", "-", "--panel=ls020", stdin=damaged, status=2)
        assert "<stdin>:10: warning:" in result.out and "traffic is missing" in result.err
    early = ls020(4)
    out = vpanel("check", "-", stdin=marked(*early[:-2], "lost"), status=1).out
    assert "blank     the wait after 0x4306 was 4.00 ms" in out
    refusal("diff", "-", write("whole.log", marked(*log)), stdin=marked(*log[:-2], "lost"))
    refusal("check", "-", "--expect=new.png", "--update", stdin=marked(*log, "lost"))
    assert not Path("new.png").exists()


def test_chatter_letter_case_and_a_terminals_time_stamps_change_nothing() -> None:
    log = "wait for WiFi\nvp: 21 °C #001234\n" + marked(*ls020()).replace(
        "vp:", "cmd 00\n12:00:01.5 -> vp:"
    )
    for text in (log, log.upper(), log.replace(" ", "\t")):
        vpanel("check", "-", "--strict", "--png=glass.png", stdin=text)
        assert is_red("glass.png")


def test_a_log_with_no_start_is_not_judged() -> None:
    log = ls020()
    rest = marked(*log[-4:], first=len(log) - 4)
    assert "the start of the log is missing" in refusal("check", "-", stdin=rest)
    vpanel("check", "-", "--panel=ls020", "--assume-ready", "--png=glass.png", stdin=rest)
    assert is_red("glass.png")


def test_i2c_is_logged_in_pieces() -> None:
    log = ["log 32768Hz", "@1ms start 3C", "send 00", "send 8D14 2000 A1C8AF", "@2ms stop"]
    log += ["@2ms start 3C", "send 40 FF*512", "@9ms stall", "@90ms", "send FF*512", "@99ms stop"]
    image = glass("-", "--strict", "--panel=ssd1306-128x64", stdin=marked(*log))
    assert image.getcolors() == [(128 * 64, (255, 255, 255))]


class Board:
    """The far end of a pseudo-terminal, behind a link as udev makes them."""

    def __init__(self) -> None:
        self.master, self.slave = os.openpty()
        Path("ttyACM0").symlink_to(os.ttyname(self.slave))

    def print(self, text: str | bytes) -> None:
        with open(self.master, "wb", closefd=False) as port:
            port.write(text.encode() if isinstance(text, str) else text)

    def unplug(self) -> None:
        os.unlink("ttyACM0")
        os.close(self.master)
        os.close(self.slave)


class Listener(subprocess.Popen[str]):
    def read_until(self, text: str) -> str:
        assert self.stdout
        out = ""
        while text not in out:
            line = self.stdout.readline()
            assert line, out
            out += line
        return out

    def interrupt(self, status: int) -> str:
        self.send_signal(signal.SIGINT)
        assert self.stdout
        out = self.stdout.read()
        assert self.wait(TIMEOUT) == status, out
        return out


@contextlib.contextmanager
def listening(
    *options: str, command: str = "check", **env: str
) -> Iterator[tuple[Board, Listener]]:
    board = Board()
    with Listener(
        [VPANEL, command, "ttyACM0", "--png=glass.png", *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=headless(**env),
    ) as listener:
        signal.alarm(TIMEOUT)
        try:
            listener.read_until("listening at")
            yield board, listener
        finally:
            signal.alarm(0)
            listener.kill()


def say_end(board: Board, listener: Listener) -> str:
    board.print("\r\nthe end\r\n")
    return listener.read_until("uart: the end")


def test_a_port_is_set_up_and_gets_nothing_and_ctrl_c_ends_it() -> None:
    with listening("--baud", "115200", "--strict") as (board, listener):
        assert termios.tcgetattr(board.slave)[4] == termios.B115200
        board.print(
            b"90 0000\r\n" + BOOT + b"\x03\x13\x1b]0;x\x07\n" + sample("ls020-short").encode()
        )
        out = say_end(board, listener)
        assert "uart: ets Jun" in out and "uart: data loaded" in out and "\x1b" not in out
        board.print("cmd EF9")
        assert "module    ls020, on" in listener.interrupt(0)
        assert picture("glass.png") == picture(TRACES / "ls020-short.png")
        assert not select.select([board.master], [], [], 0)[0]


def test_a_board_resets_in_the_settle_wait() -> None:
    log = ls020()
    write("vpanel.ini", "baud = 250000\nstrict = yes\n")
    with listening() as (board, listener):
        assert termios.tcgetattr(board.slave)[4] != termios.B38400
        board.print(marked(*log[14:], first=14)[7:])
        assert "Reset the board" in say_end(board, listener)
        board.print(BOOT + marked(*log[:12])[:-9].encode() + BOOT + marked(*log).encode())
        assert "the board has started again" in say_end(board, listener)
        listener.interrupt(0)
        assert is_red("glass.png")


def test_a_plain_trace_starts_again_when_its_time_does() -> None:
    first = "panel ls020\n@0ms reset 0\n@1ms reset 1\n@2ms cmd FDFD FDFD\n@60ms cmd EF00 EE04\n"
    with listening("--strict") as (board, listener):
        board.print(first + "boot\n@0ms reset 0\n@1ms reset 1\n@2ms\n" + sample("ls020-short"))
        assert "ttyACM0:7: note: the board has started again" in say_end(board, listener)
        listener.interrupt(0)
        assert picture("glass.png") == picture(TRACES / "ls020-short.png")


@pytest.mark.parametrize(
    "old, new, says",
    [
        ("4306", "436", "has an odd number of hex digits"),
        ("wait 7", "wit 7", "unknown statement"),
        (sample("ls020-short").partition("EE04 4306")[0], "F ", "the first line is cut short"),
    ],
    ids=["bytes", "keyword", "start"],
)
def test_a_damaged_statement_is_not_taken_for_chatter(old: str, new: str, says: str) -> None:
    with listening("--panel=ls020", "--strict") as (board, listener):
        board.print(sample("ls020-short").replace(old, new))
        assert says in say_end(board, listener)
        assert "cannot judge it" in listener.interrupt(2)


def test_a_port_that_leaves_is_waited_for() -> None:
    with listening("--strict") as (board, listener):
        board.unplug()
        board = Board()
        board.print("Data 12\nLost\n" + marked(*ls020()) + "ADC VP: 1234\n")
        say_end(board, listener)
        listener.interrupt(0)
        assert is_red("glass.png")


@pytest.mark.parametrize("came, advice", [(b"", "Reset the board"), (b"\x80\xf8" * 9, "--baud")])
def test_a_port_with_no_trace_is_no_verdict(came: bytes, advice: str) -> None:
    with listening() as (board, listener):
        board.print(came)
        say_end(board, listener)
        assert advice in listener.interrupt(2)


def test_the_window_shows_a_port(display: str) -> None:
    software = {"SDL_RENDER_DRIVER": "software", "SDL_FRAMEBUFFER_ACCELERATION": "0"}
    options = ("--quit", "--until=190ms")
    with listening(*options, command="show", DISPLAY=display, **software) as (board, listener):
        board.print(BOOT + marked(*ls020(), "@200ms").encode())
        assert listener.wait(TIMEOUT) == 0 and is_red("glass.png")


def test_ctrl_c_ends_a_pipe_with_the_verdict_so_far() -> None:
    pipe = subprocess.PIPE
    with Listener([VPANEL, "check", "-"], stdin=pipe, stdout=pipe, text=True) as listener:
        assert listener.stdin
        print(sample("broken/settle-short"), file=listener.stdin, flush=True)
        listener.read_until("[ls020.settle]")
        out = listener.interrupt(1)
        assert "note: interrupted" in out and "FAIL <stdin>: 1 error" in out
