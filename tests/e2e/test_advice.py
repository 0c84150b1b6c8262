"""Every option that a message suggests is pasted into a shell, and must help.

To cover new advice, add a row to FAULTS.
"""

from __future__ import annotations

import re
import shlex
import subprocess
from collections.abc import Callable
from dataclasses import dataclass

import pytest
import scene
from scene import CS, DC, PINS, RES, SCK, Wave
from support import TIMEOUT, VPANEL, Result, headless, init_of, picture, sample, write

# An option and its value, which is one word to a shell. Punctuation after it is the sentence's.
OPTION = re.compile(
    r"(?<!\S)(?:--assume-ready\b|--(?:pins|filter|set|panel|until|rule|rate|format) "
    r"(?=\S*[=\d])(?:'[^'\n]*'|\\'|[^\s';])+(?<![.,:])|--pins '[^'\n]*'(?:\\''[^'\n]*')*)"
)

WAVE = Wave.of()
FOREIGN = Wave.of(scene.foreign_transfers())
UNNAMED = [f"Channel {n}" for n in range(6)]
BYTES = "decode --bytes"
CHECK = "check --png glass.png"


def passes(result: Result) -> bool:
    return result.status == 0 and "warning:" not in result.out + result.err


def draws_the_scene(result: Result) -> bool:
    scene.assert_drawn(picture("glass.png"))
    return passes(result)


def gives_the_foreign_bytes(result: Result) -> bool:
    sent = b"".join(data for _, data in scene.foreign_transfers())
    return result.raw == sent and "warning:" not in result.err


@dataclass
class Fault:
    content: str | bytes
    command: str = CHECK  # what the user typed, without the input
    cured: Callable[[Result], bool] = draws_the_scene  # by one of the offers, at least
    offers: int = 1  # how many different ones; each must let the command succeed
    keeps: str = ""  # what each must repeat of the user's own options


def cs_named(name: str) -> Fault:
    """The user inverts nothing, but has had to name the channel by its number."""
    names = ["SCK", "MOSI", '"' + name.replace('"', '""') + '"', "DC", "RES"]
    return Fault(WAVE.flipped(CS).csv(names=names), f"{CHECK} --pins 'cs=#2'")


def doubled(pin: int) -> Wave:
    return Wave([(at, now | (32 if now & pin else 0)) for at, now in WAVE.changes], WAVE.end)


def in_two_scopes() -> str:
    names = ["SCK", "MOSI", "CS", "SCK", "MOSI", "CS"]
    wave = Wave([(at, (now & 7) * 9) for at, now in FOREIGN.changes], FOREIGN.end)
    second = "$upscope $end\n$scope module other $end\n$var wire 1 $ "
    return wave.vcd(names).replace("$var wire 1 $ ", second)


def with_spikes(pin: int) -> bytes:
    samples = bytearray(Wave.of(half=8).samples())
    samples[110 + 16 * 3 + 3] ^= pin
    return bytes(samples)


def two_data_lines(stem: str) -> Fault:
    names = ["SCK", f"{stem}_data_in", "CS", "DC", "RES", f"{stem}_data_out"]
    return Fault(FOREIGN.with_miso().vcd(names), BYTES, gives_the_foreign_bytes, offers=2)


AWKWARD_NAMES = ["chip select", "CS#", "$cs `x`", "it's", 'a "b"', "p[0] (x)", "a,rs=b", "!CS"]
AWKWARD_NAMES += ["none", "~{CS}*", "end\\", "a;b&c", "größe", "DC"]

DRAWN = init_of("l2f50") + "cmd 5C00\ndata F800*23232\n"
FAULTS = {
    "inverted CS": Fault(WAVE.flipped(CS).vcd()),
    "inverted CS, bytes": Fault(FOREIGN.flipped(CS).vcd(), BYTES, gives_the_foreign_bytes),
    "inverted CS, unnamed": Fault(WAVE.flipped(CS).vcd(UNNAMED)),
    "CS inverted by the user": Fault(WAVE.vcd(), f"{CHECK} --pins 'cs=!CS'"),
    "inverted CS, own pins": Fault(
        WAVE.flipped(CS | DC).vcd(["SCK", "MOSI", "CS", "a b", "RES"]),
        f"{CHECK} --pins 'rs=!a b,reset=none'",
        keeps="rs=!a b,reset=none",
    ),
    **{f"CS named {name}": cs_named(name) for name in AWKWARD_NAMES},
    "foreign CS": Fault(
        Wave([(at, now | CS) for at, now in FOREIGN.changes], FOREIGN.end).vcd(),
        BYTES,
        gives_the_foreign_bytes,
    ),
    "foreign RESET": Fault(
        WAVE.flipped(RES).vcd([*PINS[:3], "x", "RES"]), f"{CHECK} --pins rs=x", keeps="rs=x"
    ),
    "clock and data swapped": Fault(WAVE.rewired((1, 0, 2, 3, 4)).vcd()),
    "swapped by the user": Fault(
        WAVE.vcd(UNNAMED), f"{CHECK} --pins sck=1,mosi=0,cs=2,rs=3,reset=none", keeps="reset=none"
    ),
    "CS and RS swapped, unknown chip": Fault(
        FOREIGN.rewired((0, 1, 3, 2, 4)).vcd(), BYTES, gives_the_foreign_bytes
    ),
    "RS under another name": Fault(WAVE.vcd([*PINS[:3], "mode pin", "RES"])),
    "RS left out": Fault(WAVE.vcd(UNNAMED), f"{CHECK} --pins sck=0,mosi=1,cs=2"),
    "RS on two channels": Fault(doubled(DC).vcd(UNNAMED)),
    "two columns of one name": Fault(doubled(CS).csv(names=[*PINS, "CS"]), offers=2),
    "MOSI and MISO": Fault(
        FOREIGN.with_miso().vcd(UNNAMED), BYTES, gives_the_foreign_bytes, offers=2
    ),
    "long names": two_data_lines("x" * 55),
    "very long names": two_data_lines("x" * 300),
    "a bus in each of two scopes": Fault(in_two_scopes(), BYTES, gives_the_foreign_bytes, offers=2),
    "a settle wait that drivers ship": Fault(
        sample("ls020-short").replace("wait 7ms", "wait 75ms"), CHECK, passes
    ),
    "an LED driver's enable": Fault(DRAWN + "backlight 1\nwait 5ms\n", CHECK, passes),
    "an external bias": Fault("panel sed1565\ncmd AF\ndata 00\n", CHECK, passes),
    "an assumed limit": Fault("reset 0\nwait 1ns\nreset 1\n" + DRAWN, CHECK, passes),
    "the fill direction": Fault(
        init_of("l2f50") + "cmd BC00\ndata 2B00\ncmd 5C00\ndata F800\nexpect pixel 0 175 red\n",
        CHECK,
        passes,
    ),
    "spike on CS": Fault(with_spikes(CS), f"{CHECK} --format raw --rate 10MHz"),
    "spike on the clock": Fault(with_spikes(SCK), f"{CHECK} --format raw --rate 10MHz"),
    "spike at a high rate": Fault(
        with_spikes(SCK), f"{BYTES} --format raw --rate 2GHz", lambda run: run.raw == scene.BYTES
    ),
}


def shell(command: str) -> Result:
    """Runs vpanel on the input as a terminal would, where `!` recalls the history."""
    script = f"set -o history -o histexpand\n{shlex.quote(str(VPANEL))} {command} input\n"
    done = subprocess.run(
        ["bash"],
        input=script.encode(),
        capture_output=True,
        timeout=TIMEOUT,
        env=headless(HISTFILE=""),
    )
    return Result(done.returncode, done.stdout, done.stderr.decode())


def offers_in(result: Result) -> set[str]:
    return set(OPTION.findall(result.raw.decode(errors="replace") + result.err))


@pytest.mark.parametrize("name", FAULTS)
def test_each_suggested_option_helps(name: str) -> None:
    fault = FAULTS[name]
    write("input", fault.content)
    before = shell(fault.command)
    # The run asks for rs=NAME, knowing no channels. The wiring's own note must name one.
    offers = offers_in(before) - {"--pins rs=NAME"}
    assert len(offers) == fault.offers, before

    cures = 0
    for offer in offers:
        assert fault.keeps in offer
        after = shell(f"{fault.command} {offer}")
        assert after.status == 0 and after != before and offer not in offers_in(after), after
        cures += fault.cured(after)
        if offer.startswith("--pins"):  # it may also take the place of the user's own
            assert shell(f"{fault.command.partition(' --pins')[0]} {offer}") == after
    assert cures
