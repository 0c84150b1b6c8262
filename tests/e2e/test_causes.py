"""The first cause leads, and traffic that vpanel does not know blames nobody."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from pathlib import Path

import pytest
import scene
from scene import CS, DC, MOSI, RES, SCK, Wave
from support import MODULES, compile_firmware, init_of, refusal, vpanel, write

WAVE = Wave.of()
INIT = [(False, bytes([code])) for code in bytes.fromhex("E2A2242F8124AFB01000")]
MONO = [*INIT, (True, bytes(range(40)))]


def verdict(*arguments: str, stdin: str, status: int = 1) -> tuple[str, str]:
    """The `blank` and `change` lines, which the JSON report must have too."""
    out = vpanel("check", "-", *arguments, stdin=stdin, status=status).out
    cause, advice = re.findall(r"^(?:blank|change) +(.*)", out, re.M)
    report = vpanel("check", "-", *arguments, "--json", "-", stdin=stdin, status=status).out
    assert json.loads(report)["runs"][0]["panel"]["cause"] == cause
    assert "is missing" not in cause
    return cause, advice


def frames_of(frames: Sequence[str], selects: bool = True) -> Wave:
    """Each frame is a string of bits."""
    wave = Wave()
    wave.hold(RES | CS * selects, 50)
    for bits in frames:
        for bit in bits:
            wave.hold(RES | MOSI * int(bit), 4)
            wave.hold(RES | MOSI * int(bit) | SCK, 4)
        wave.hold(RES, 4)
        wave.hold(RES | CS * selects, 2000)
    return wave


@pytest.mark.parametrize("sent", [MONO, scene.transfers()], ids=["sed1565", "l2f50"])
def test_an_inverted_rs_leads(sent: list[scene.Transfer]) -> None:
    cause, advice = verdict(stdin=Wave.of([(not kind, data) for kind, data in sent]).vcd())
    assert "RS (D/C) is inverted" in cause and "RS" in advice


@pytest.mark.parametrize("strays", [1, 2, 5])
@pytest.mark.parametrize("options", [(), ("--panel", "sed1565")])
def test_stray_clocks_on_a_bus_with_no_cs_lead(strays: int, options: tuple[str, ...]) -> None:
    samples = [levels & ~CS for levels in Wave.of(MONO).samples()]
    pulses = ([RES] * 4 + [RES | SCK] * 4) * strays
    wave = Wave.of_samples([*samples[:100], *pulses, *samples[100:]])
    assert "stray clock" in verdict(*options, stdin=wave.vcd())[0]


def test_a_stray_clock_in_the_middle_of_an_init_leads() -> None:
    head, tail = Wave.of(MONO[:3]).samples(), Wave.of(MONO[3:]).samples()[100:]
    samples = [*head, *[RES | SCK] * 4, *tail]
    wave = Wave.of_samples([levels & ~CS for levels in samples])
    assert "1 bit out of step" in verdict("--panel", "sed1565", stdin=wave.vcd())[0]


def test_a_stray_clock_at_the_start_of_each_frame_leads() -> None:
    samples = bytearray(Wave.of(MONO).samples())
    for at in range(len(samples) - 1, 0, -1):
        if samples[at - 1] & CS and not samples[at] & CS:
            samples[at + 2 : at + 6] = bytes([samples[at] | SCK] * 4)
    assert "stray clock" in verdict(stdin=Wave.of_samples(samples).vcd())[0]


@pytest.mark.parametrize("sent", [MONO, scene.transfers()], ids=["sed1565", "l2f50"])
def test_cs_that_rises_with_the_last_clock_leads(sent: list[scene.Transfer]) -> None:
    samples = bytearray(Wave.of(sent).samples())
    for at in range(100, len(samples)):
        if samples[at] & CS and not samples[at - 1] & CS:
            samples[at - 28 : at] = bytes(levels | CS for levels in samples[at - 28 : at])
    cause, advice = verdict(stdin=Wave.of_samples(samples).vcd())
    assert "same sample as the last clock" in cause and "Sample faster" in advice


@pytest.mark.parametrize("module", MODULES)
def test_an_input_that_ends_inside_an_init_says_so(module: str) -> None:
    init = init_of(module) if module != "sed1565" else "panel sed1565\ncmd E2 24\ncmd 2F 81 24 AF"
    lines = [line for line in init.splitlines() if re.match("cmd|data|wait|panel", line)]
    start = "\n".join(lines[: 2 * len(lines) // 3]) + "\n"
    assert "the input ended inside the init" in verdict(stdin=start)[0]
    again = f"{init}\nreset 0\nwait 1ms\nreset 1\nwait 1ms\n{start}"
    assert "inside a second init" in verdict(stdin=again, status=0)[0]


@pytest.mark.parametrize("rest", ["wait 2s", "data 00*128"])
def test_firmware_that_goes_on_without_the_command_is_at_fault(rest: str) -> None:
    out = vpanel("check", "-", stdin=f"cmd E2 24 2F 81 24\n{rest}\n", status=1).out
    assert "0xAF is missing" in out


@pytest.mark.parametrize("words_per_frame, selects", [(1, True), (3, True), (21, False)])
def test_nine_bit_words_are_named_and_blame_nobody(words_per_frame: int, selects: bool) -> None:
    words = [f"{code:09b}" for code in (0xE2, 0x24, 0x2F, 0x81, 0x24, 0xAF, 0x155) * 3]
    frames = ["".join(words[at : at + words_per_frame]) for at in range(0, 21, words_per_frame)]
    wave = frames_of(frames, selects)
    assert "9-bit words" in refusal("check", "-", stdin=wave.vcd(scene.PINS[:3]))


def test_commands_with_parameters_for_another_chip_are_shown_and_blame_nobody() -> None:
    trace = "cmd 06\ndata 171717\ncmd 04 00\ndata 1F\ncmd 61\ndata 800128\ncmd 2F AF 12\n"
    message = refusal("check", "-", stdin=trace)
    assert "commands with parameters; it opens with 06 (17 17 17) 04 00 (1F) 61" in message


def test_drawing_alone_is_judged_only_with_assume_ready() -> None:
    drawing = "cmd B0 10 00\ndata FF*128\n"
    assert "starts after the init" in refusal("check", "-", stdin=drawing)
    assert "sed1565" in vpanel("check", "-", "--assume-ready", stdin=drawing).out


@pytest.mark.parametrize(
    "wave, warning",
    [
        (frames_of(["1" * 12] * 5), "20 clock pulses gave no byte: CS rose after only 4"),
        (frames_of(["1" * 9] * 5), "5 clock pulses gave no byte: the words have 9 bits"),
        (frames_of(["1" * 34], selects=False), "2 clock pulses gave no byte: stray clock"),
        (
            Wave(
                [(at, levels | (CS if levels & DC else 0)) for at, levels in WAVE.changes], WAVE.end
            ),
            f"{8 * sum(len(data) for kind, data in scene.transfers() if kind)} clock pulses gave "
            "no byte: CS was high",
        ),
    ],
    ids=["short", "nine", "stray", "unselected"],
)
def test_decoding_bytes_counts_the_clock_pulses_that_gave_none(wave: Wave, warning: str) -> None:
    pins = ("--pins", "sck=SCK,mosi=MOSI,cs=CS")
    assert f"warning: {warning}" in vpanel("decode", "--bytes", "-", *pins, stdin=wave.vcd()).err


def test_firmware_that_halts_inside_its_init_is_not_told_to_run_longer() -> None:
    source = write(
        "main.c",
        '#include "bus.h"\nint main(void) { bus_init(true); bus_select(true); bus_set_rs(false);\n'
        "bus_send(0xE2); bus_send(0x24); bus_send(0x2F); for (;;); }",
    )
    elf = compile_firmware(Path("main.elf"), source.resolve())
    out = vpanel("check", elf, "--pins", "cs=PB0,rs=PB5,reset=PB6", status=1).out
    assert "0xAF is missing" in out and "longer" not in out
