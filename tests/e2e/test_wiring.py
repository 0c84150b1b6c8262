"""Which channel is which pin, and help with what goes wrong at the bench."""

from __future__ import annotations

import random
import re
from pathlib import Path

import pytest
import scene
from scene import CS, DC, MOSI, SCK, Wave
from support import MODULES, TRACES, glass, refusal, sample, vpanel, write

WAVE = Wave.of()
UNNAMED = [f"D{n}" for n in range(8)]
RAW = ("--format", "raw", "--rate", "10MHz", "--pins", "sck=0,mosi=1,cs=2,rs=3")


@pytest.mark.parametrize("seed", range(12))
def test_shuffled_unnamed_channels_need_no_options(seed: int) -> None:
    order = random.Random(seed).sample(range(8), 5)
    capture = Wave.of(mode=3 * (seed % 2), half=2 + seed % 3).rewired(order).vcd(UNNAMED)
    scene.assert_drawn(glass("-", "--strict", stdin=capture))
    assert (
        "sck=D{},mosi=D{},cs=D{},rs=D{},reset=D{}".format(*order)
        in vpanel("check", "-", stdin=capture).out
    )


@pytest.mark.parametrize("module", MODULES)
def test_every_module_is_wired_by_behaviour(module: str) -> None:
    name = "ls020-short" if module == "ls020" else f"{module}-demo"
    vpanel("convert", "-", "named.vcd", stdin=sample(name))
    numbers = iter([5, 0, 7, 2, 1, 4])
    text = re.sub(
        r"(\$var wire 1 . )\w+",
        lambda match: f"{match[1]}D{next(numbers)}",
        Path("named.vcd").read_text(),
    )
    vpanel(
        "check",
        write("unnamed.vcd", re.sub(r"\$comment.*", "", text)),
        "--strict",
        "--expect",
        TRACES / f"{name}.png",
    )


def test_a_pwm_busier_than_the_clock_is_the_backlight() -> None:
    samples = WAVE.samples() + bytes([WAVE.changes[-1][1]]) * 600_000
    capture = Wave.of_samples(
        [levels | (32 if at % 160 < 75 else 0) for at, levels in enumerate(samples)]
    )
    out = vpanel("check", "-", "--strict", stdin=capture.vcd(UNNAMED)).out
    assert (
        "sck=D0,mosi=D1,cs=D2,rs=D3,reset=D4,backlight=D5" in out and "47 % duty at 62.5 kHz" in out
    )


def test_a_second_data_line_is_told_from_mosi_by_what_it_says() -> None:
    noise, miso, changes = random.Random(1), 0, []
    for at, levels in WAVE.changes:
        miso = miso if levels & SCK else noise.choice([0, 32])
        changes.append((at, levels | miso))
    scene.assert_drawn(glass("-", stdin=Wave(changes, WAVE.end).vcd(UNNAMED)))


def test_ambiguous_channels_are_listed_with_a_map_to_try() -> None:
    twins = Wave(
        [(at, levels | (32 if levels & DC else 0)) for at, levels in WAVE.changes], WAVE.end
    )
    message = refusal("check", "-", stdin=twins.vcd(UNNAMED))
    assert re.search(rf"D0 +{16 * len(scene.BYTES)} edges", message)
    scene.assert_drawn(
        glass("-", "--pins", message.partition("Try --pins ")[2].strip(), stdin=twins.vcd(UNNAMED))
    )


@pytest.mark.parametrize(
    "order, symptom",
    [
        ((1, 0, 2, 3, 4), "SCK does not behave like a clock"),
        ((0, 1, 2, 4, 3), "RESET is busy"),
        ((0, 1, 3, 2, 4), "CS behaves like RS"),
        ((0, 1, 2, 5, 4), "RS stands still"),
    ],
)
def test_swapped_probes_are_noticed_and_the_right_map_suggested(
    order: tuple[int, ...], symptom: str
) -> None:
    capture = write("swapped.vcd", WAVE.rewired(order).vcd([*scene.PINS, "spare"]))
    out = vpanel("check", capture, "--panel", "l2f50", "--strict", status=1).out
    suggestion = re.search(rf"{symptom}.*; try --pins (\S+)", out)
    assert suggestion
    scene.assert_drawn(glass(capture, "--pins", suggestion[1], "--strict"))


def test_data_that_moves_on_the_sampling_edge_is_blamed_on_the_mode_or_the_rate() -> None:
    wrong_mode = vpanel("decode", "--bytes", "-", *RAW, stdin=Wave.of(mode=1).samples()).err
    bits = "".join(f"{byte:08b}" for byte in scene.BYTES)
    assert "SPI mode is wrong" in wrong_mode
    assert abs(int(re.findall(r"(\d+) times", wrong_mode)[0]) - bits.count("01") * 2) < 30
    slow = Wave.of(half=5).samples()
    undersampled = bytes(
        levels & ~MOSI | slow[max(at - 3, 0)] & MOSI for at, levels in enumerate(slow)
    )[::4]
    assert "too few samples" in vpanel("decode", "--bytes", "-", *RAW, stdin=undersampled).err


@pytest.mark.parametrize(
    "pins, mark", [("sck=0,mosi=1,cs=2", "at CS"), ("sck=0,mosi=1", "at the idle gaps")]
)
def test_a_capture_that_starts_inside_a_byte_is_realigned(pins: str, mark: str) -> None:
    result = vpanel("decode", "--bytes", "-", *RAW[:-1], pins, stdin=WAVE.samples()[110 + 3 * 8 :])
    assert result.raw == scene.BYTES[1:] and f"5 bits skipped to realign {mark}" in result.err


@pytest.mark.parametrize("pin, name", [(CS, "CS"), (SCK, "SCK")])
def test_spikes_are_reported_and_the_offered_filter_removes_them(pin: int, name: str) -> None:
    samples = bytearray(Wave.of(half=8).samples())
    for at in (110 + 16 * 3 + 3, 110 + 16 * 5 + 3):
        samples[at] ^= pin
    result = vpanel("decode", "--bytes", "-", *RAW, stdin=bytes(samples))
    offer = re.search(rf"2 spikes of one sample, first on {name}.*--filter (\w+)", result.err)
    assert offer and result.raw != scene.BYTES
    scene.assert_drawn(glass("-", *RAW, "--filter", offer[1], "--strict", stdin=bytes(samples)))


def test_a_missing_rs_is_asked_for() -> None:
    assert "--pins rs=NAME" in refusal("check", "-", stdin=WAVE.vcd(scene.PINS[:3]))


def test_sampling_error_raises_no_finding_but_a_real_fault_does() -> None:
    capture = Wave.of(half=2).samples()
    vpanel(
        "check",
        "-",
        *RAW,
        "--rate",
        "53MHz",
        "--rule",
        "s65.reset-pulse=off",
        "--strict",
        stdin=capture,
    )
    assert "[s65.clock]" in vpanel("check", "-", *RAW, "--rate", "56MHz", stdin=capture).out


@pytest.mark.parametrize("names", [UNNAMED, [*scene.PINS, "LED"]])
def test_a_pwm_that_runs_long_before_the_init_hides_nothing(names: list[str]) -> None:
    capture = Wave()
    for step in range(250_000):
        capture.hold(CS | step % 2 * 32, 80)
    capture.changes += [(capture.end + at, levels) for at, levels in WAVE.changes]
    capture.end += WAVE.end
    scene.assert_drawn(glass("-", stdin=capture.vcd(names)))


def test_a_testbenchs_own_clock_and_reset_lose_to_those_of_the_display() -> None:
    bench = Wave.of_samples(
        [levels | at % 2 * 32 | (at < 5) * 64 for at, levels in enumerate(WAVE.samples())]
    )
    names = ["lcd_clk", "lcd_data", "lcd_cs_n", "lcd_dc", "lcd_rst_n", "clk", "rst"]
    scene.assert_drawn(glass("-", "--strict", stdin=bench.vcd(names)))


def test_a_reset_that_is_not_the_modules_is_questioned() -> None:
    capture = Wave([(at, levels ^ scene.RES) for at, levels in WAVE.changes], WAVE.end).vcd()
    assert (
        "say --pins reset=none"
        in vpanel("check", "-", "--panel=l2f50", stdin=capture, status=1).out
    )
    scene.assert_drawn(glass("-", "--pins", "reset=none", stdin=capture))


def test_a_line_that_rises_only_after_the_traffic_is_not_taken_for_reset() -> None:
    changes = [(at, levels & ~scene.RES) for at, levels in WAVE.changes]
    capture = Wave([*changes, (WAVE.end, changes[-1][1] | scene.RES)], WAVE.end + 10)
    scene.assert_drawn(glass("-", stdin=capture.vcd(UNNAMED)))


def test_data_that_moves_just_after_the_rising_clock_is_blamed_on_the_mode() -> None:
    samples = Wave.of(half=12, mode=1).samples()
    late = bytes(levels & ~MOSI | before & MOSI for levels, before in zip(samples[1:], samples))
    assert "as in SPI mode 1 or 2" in vpanel("decode", "--bytes", "-", *RAW, stdin=late).err


def test_a_vcd_with_a_finer_timescale_than_its_samples_raises_no_finding() -> None:
    """12.5 MHz sampled at 40 MHz: some periods are 75 ns, which is beyond 13 MHz."""
    sampled = Wave.of_samples(Wave.of(half=8).samples()[::5])
    capture = Wave([(at * 25, levels) for at, levels in sampled.changes], sampled.end * 25).vcd()
    out = vpanel(
        "check",
        "-",
        "--rule=s65.reset-pulse=off",
        "--strict",
        stdin=capture.replace("100ns", "1ns"),
    ).out
    assert "25 ns" in out


@pytest.mark.parametrize("step, is_noted", [(4, True), (2, False)])
def test_a_sample_rate_near_the_clock_rate_is_noted(step: int, is_noted: bool) -> None:
    err = vpanel("decode", "--bytes", "-", *RAW, stdin=WAVE.samples()[::step]).err
    assert ("many clock pulses last one sample" in err) == is_noted
