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
FOREIGN = Wave.of(scene.foreign_transfers())
FOREIGN_BYTES = b"".join(data for _, data in scene.foreign_transfers())
TEXT = b"The quick brown fox jumps over the lazy dog.\r\n"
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
    scene.assert_drawn(glass("-", stdin=WAVE.with_miso().vcd(UNNAMED)))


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


def test_a_missing_rs_needs_a_probe_if_no_channel_is_left() -> None:
    error = refusal("check", "-", stdin=WAVE.vcd(scene.PINS[:3]))
    assert "one more probe" in error and "rs=NAME" not in error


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
    said = vpanel("decode", "--bytes", "-", *RAW, stdin=late).err
    assert "as in SPI mode 1 or 2" in said and "use --pins 'sck=!0,mosi=1,cs=2,rs=3'" in said


@pytest.mark.parametrize(
    "wave, given, offered",
    [
        (Wave.of(mode=1), "cs=CS", "'sck=!CLK,cs=CS'"),
        (Wave.of().flipped(SCK | CS), "cs=!CS", "'sck=!CLK,cs=!CS'"),
        (WAVE, "sck=!CLK", "sck=CLK"),
    ],
)
def test_the_pins_offered_for_a_wrong_mode_work(wave: Wave, given: str, offered: str) -> None:
    capture = write("mode.vcd", wave.vcd(["CLK", *scene.PINS[1:]]))
    assert f"use --pins {offered} " in vpanel("decode", "--bytes", capture, "--pins", given).err
    scene.assert_drawn(glass(capture, "--pins", offered.strip("'"), "--strict"))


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


def wiring_of(wave: Wave, names: list[str], *options: str) -> str:
    """The remarks on a wave with the foreign traffic in it, which must be decoded whole."""
    result = vpanel("decode", "--bytes", "-", *options, stdin=wave.vcd(names))
    assert result.raw.endswith(FOREIGN_BYTES), result.err
    return result.err


@pytest.mark.parametrize(
    "pin, exact, partial",
    [
        (0, "CLK", "sck_out"),
        (0, "SCK", "spi_clk_en"),
        (1, "DIN", "mosi_flash"),
        (2, "SS", "sd_cs"),
        (2, "CS", "lcd_touch_cs"),
        (3, "LCD D/C", "rs_485"),
    ],
)
def test_an_exact_name_beats_a_partial_one(pin: int, exact: str, partial: str) -> None:
    twins = [(at, levels | (levels >> pin & 1) << 5) for at, levels in FOREIGN.changes]
    names = [*scene.PINS, exact]
    names[pin] = partial
    remarks = wiring_of(Wave(twins, FOREIGN.end), names)
    assert f"={exact}" in remarks and partial not in remarks


OTHER_SIGNALS = {
    "high": Wave.of_samples([1]),
    "low": Wave.of_samples([0]),
    "pwm": Wave.of_samples([1] * 11 + [0] * 26),
    "oscillator": Wave.of_samples([0, 1]),
    "uart": scene.uart(TEXT),
}


@pytest.mark.parametrize(
    "names, signal, wanted",
    [
        ("CLK MOSI CS DC RES SCK", "low", "sck=CLK"),
        ("CLK MOSI CS DC RES SCL", "pwm", "sck=CLK"),
        ("D0 MOSI CS DC RES CLK", "oscillator", "sck=D0"),
        ("D0 D1 D2 D3 D4 CLK", "pwm", "sck=D0"),
        ("SCK D1 CS DC RES DATA", "uart", "mosi=D1"),
        ("D0 D1 D2 D3 D4 DATA", "uart", "mosi=D1"),
        ("SCK DIN CS DC RES SDA", "high", "mosi=DIN"),
        ("SCK MOSI SS DC RES CS", "high", "cs=SS"),
        ("D0 D1 D2 D3 D4 motor_enable", "high", "cs=D2"),
        ("SCK MOSI CS A0 RES DC", "low", "rs=A0"),
        ("SCK MOSI CS DC RST RESET", "low", "reset=RST"),
    ],
)
def test_a_name_that_behaviour_contradicts_loses(names: str, signal: str, wanted: str) -> None:
    remarks = wiring_of(FOREIGN.beside(OTHER_SIGNALS[signal]), names.split())
    assert wanted in remarks and f"{names.split()[5]} has a name for" in remarks


def test_pins_stand_whatever_the_channel_does() -> None:
    capture = FOREIGN.vcd(["CLK", *scene.PINS[1:], "SCK"])
    result = vpanel("decode", "--bytes", "-", "--pins", "sck=SCK", stdin=capture)
    assert result.raw == b"" and "channels: sck=SCK" in result.err


def test_a_silent_display_does_not_lose_its_pins_to_another_device() -> None:
    names = ["flash_sck", "flash_mosi", "flash_cs", "x", "y", "lcd_sck", "lcd_mosi", "lcd_cs"]
    assert "[bus.no-traffic]" in vpanel("check", "-", stdin=FOREIGN.vcd(names), status=1).out


@pytest.mark.parametrize("names", [UNNAMED, "CLK DIN CS DC RES SCL SDA".split()])
@pytest.mark.parametrize("half", [2, 20])
def test_an_i2c_bus_beside_the_spi_is_left_aside(names: list[str], half: int) -> None:
    remarks = wiring_of(FOREIGN.beside(scene.i2c(0x68, b"\x3b\x91", half)), names)
    assert "sck={},mosi={},cs={},rs={},reset={} [".format(*names) in remarks
    assert "address 0x68" in remarks


@pytest.mark.parametrize("signal", ["uart", "fast uart"])
def test_a_uart_beside_the_spi_gets_no_pin(signal: str) -> None:
    wave = FOREIGN.beside(scene.uart(TEXT, 9 if signal == "uart" else 1))
    assert "sck=D0,mosi=D1,cs=D2,rs=D3,reset=D4 [" in wiring_of(wave, UNNAMED)


@pytest.mark.parametrize("pins", [CS, DC, MOSI, CS | DC | MOSI, CS | DC | MOSI | SCK])
@pytest.mark.parametrize("seed", range(3))
def test_chatter_at_power_up_does_not_mislead(pins: int, seed: int) -> None:
    noise, chatter = random.Random(seed), Wave()
    for _ in range(80):
        chatter.hold(noise.randrange(32) & pins, noise.randrange(3, 12))
    remarks = wiring_of(chatter.then(FOREIGN), UNNAMED)
    assert "sck=D0,mosi=D1,cs=D2,rs=D3,reset=D4 [" in remarks


def parallel_bus() -> Wave:
    wave = Wave()
    for value in random.Random(2).randbytes(200):
        wave.hold(value & 0xFE, 4)
        wave.hold(value | 1, 4)
    return wave


NO_BUS = {
    "still": (Wave.of_samples([5] * 100), "no channel moves"),
    "uart": (scene.uart(TEXT), "like a UART"),
    "two uarts": (scene.uart(TEXT).beside(scene.uart(TEXT[::-1], 7), 1), "like a UART"),
    "pwm": (Wave.of_samples([1, 1, 1, 0] * 900).beside(OTHER_SIGNALS["pwm"], 1), "like a PWM"),
    "counter": (Wave.of_samples([n % 256 for n in range(3000)]), "like a PWM"),
    "parallel": (parallel_bus(), "parallel bus"),
    "noise": (Wave.of_samples(random.Random(3).randbytes(3000)), "in step with a clock"),
}


@pytest.mark.parametrize("kind", NO_BUS)
@pytest.mark.parametrize("command", [["check"], ["decode", "--bytes"]])
def test_a_capture_with_no_serial_bus_says_so(kind: str, command: list[str]) -> None:
    wave, words = NO_BUS[kind]
    message = refusal(*command, "-", stdin=wave.vcd(UNNAMED))
    assert "no serial bus" in message and words in message


@pytest.mark.parametrize("names", [["SCL", "SDA"], ["D0", "D1"], ["CLK", "DATA", "CS"]])
def test_a_capture_of_i2c_with_no_display_gives_the_addresses(names: list[str]) -> None:
    wave = scene.i2c(0x50, b"").then(scene.i2c(0x68, TEXT))
    message = refusal("check", "-", stdin=wave.vcd(names))
    assert "I2C to 0x50, 0x68" in message


def test_so_does_one_that_is_longer_than_the_look_ahead() -> None:
    """Its last block lies inside one transfer, with neither START nor STOP."""
    wave = scene.i2c(0x68, TEXT, 2).then(scene.i2c(0x68, TEXT * 200, 2))
    assert "I2C to 0x68" in refusal("check", "-", stdin=wave.vcd(["SCL", "SDA"]))


def test_spi_mode_3_with_eight_bytes_a_frame_is_not_i2c() -> None:
    """Its 64 clocks are 7 times 9, and one for a STOP."""
    frames = [(False, FOREIGN_BYTES[max(end - 8, 0) : end]) for end in range(4, 61, 8)]
    assert "I2C" not in wiring_of(Wave.of(frames, mode=3), UNNAMED)


@pytest.mark.parametrize(
    "wave, cause",
    [
        (WAVE.flipped(CS), "CS is inverted"),
        (WAVE.flipped(scene.RES), "RESET was low"),
        (WAVE.rewired((1, 0, 2, 3, 4)), "SCK does not behave like a clock"),
        (Wave.of(mode=1).flipped(MOSI), "the SPI mode is wrong"),
    ],
)
def test_a_fault_of_the_wiring_leads_the_diagnosis(wave: Wave, cause: str) -> None:
    out = vpanel("check", "-", "--panel=l2f50", stdin=wave.vcd(), status=1).out
    assert re.search(rf"^blank .*{cause}", out, re.MULTILINE)


@pytest.mark.parametrize("slow_start", [False, True])
def test_no_filter_is_offered_that_would_eat_the_clock(slow_start: bool) -> None:
    start = Wave.of(half=8) if slow_start else Wave()
    samples = bytearray(start.then(Wave.of(scene.transfers()[:4], half=1)).samples())
    samples[70] ^= CS
    err = vpanel("decode", "--bytes", "-", *RAW, stdin=bytes(samples)).err
    assert "two samples a period" in err and "--filter" not in err
