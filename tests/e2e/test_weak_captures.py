"""Unnamed channels in captures that show little: few samples, a plain fill, or no init."""

from __future__ import annotations

import random
import re

import pytest
from scene import CS, DC, MOSI, RES, SCK, Transfer, Wave
from support import vpanel

BACKLIGHT = 32
PERIOD = 100  # of the clock, before the wave is sampled
ROLES = ("sck", "mosi", "cs", "rs", "reset", "backlight")
INIT: list[Transfer] = [(False, bytes.fromhex("E2 A2 A0 C8 24 2F 81 24 AF"))]


def pages(pixels: bytes, count: int = 8) -> list[Transfer]:
    """For an ST7565."""
    row = (pixels * 64)[:64]
    return [
        transfer
        for page in range(count)
        for transfer in ((False, bytes([0xB0 + page, 0x10, 0])), (True, row))
    ]


def spi(sent: list[Transfer], mode: int = 0, gap: int = 0) -> Wave:
    """With CS around each transfer, and `gap` between its bytes."""
    idle = SCK if mode == 3 else 0
    wave = Wave()
    wave.hold(idle | CS, 20 * PERIOD)
    wave.hold(idle | CS | RES, 20 * PERIOD)
    for is_data, data in sent:
        levels = RES | DC * is_data
        wave.hold(levels | idle, PERIOD)
        for byte in data:
            for bit in f"{byte:08b}":
                levels = levels & ~MOSI | MOSI * int(bit)
                wave.hold(levels, PERIOD // 2)
                wave.hold(levels | SCK, PERIOD // 2)
            wave.hold(levels | idle, gap)
        wave.hold(levels | idle, PERIOD)
        wave.hold(levels | idle | CS, PERIOD)
    return wave


def sampled(wave: Wave, samples_a_clock: float, start: int = 0) -> Wave:
    def sample_after(at: int) -> int:
        return max(int((at - start) * samples_a_clock // PERIOD) + 1, 0)

    levels_at = {sample_after(at): levels for at, levels in wave.changes}
    return Wave(list(levels_at.items()), sample_after(wave.end))


def assert_wired(wave: Wave, noise: random.Random, pins: int) -> str:
    """Shuffles the channels. Just these `pins` must be found, whatever the verdict."""
    order = noise.sample(range(8), len(ROLES))
    capture = wave.rewired(order).vcd([f"D{n}" for n in range(8)])
    out = vpanel("decode", "--bytes", "-", stdin=capture).err
    found = [f"{role}=D{order[pin]}" for pin, role in enumerate(ROLES) if pins >> pin & 1]
    assert re.findall(r"by their behaviour: ([\w=,]+)", out) == [",".join(found)], out
    return out


@pytest.mark.parametrize("samples_a_clock", [2, 2.3, 3])
@pytest.mark.parametrize("fill", ["55", "AA", "FF", "00", "55AA", "F0", "00FF"])
def test_a_fill_at_few_samples_a_clock(fill: str, samples_a_clock: float) -> None:
    noise = random.Random(f"{fill} {samples_a_clock}")
    wave = spi(INIT + pages(bytes.fromhex(fill)), noise.choice([0, 3]), noise.choice([0, 130]))
    wave = sampled(wave, samples_a_clock, noise.randrange(PERIOD))
    assert "warning" not in assert_wired(wave, noise, SCK | MOSI | CS | DC | RES)


@pytest.mark.parametrize("seed", range(6))
def test_rs_is_found_although_clock_pulses_are_lost(seed: int) -> None:
    noise = random.Random(seed)
    wave = sampled(spi(pages(noise.randbytes(64))), 2)
    wave.changes = [(at, pins & ~(SCK * (noise.random() < 0.01))) for at, pins in wave.changes]
    assert_wired(wave, noise, SCK | MOSI | CS | DC | RES)


def beside_pulses(wave: Wave, *lengths: int) -> Wave:
    """Channel 5 is low and high in turn for so many samples."""
    return wave.beside(
        Wave.of_samples([n % 2 for n, run in enumerate(lengths) for _ in range(run)])
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_capture_that_starts_in_the_pixels_beside_a_pwm(seed: int) -> None:
    noise = random.Random(seed)
    pixels = noise.choice([b"\x55", b"\xf0", b"\xff", noise.randbytes(64)])
    wave = spi(pages(pixels), noise.choice([0, 3]), noise.choice([0, 130]))
    wave = sampled(wave, noise.choice([2, 2.4, 5]), noise.randrange(100 * PERIOD, 400 * PERIOD))
    wave = beside_pulses(wave, noise.randrange(50, 300), noise.randrange(50, 300))
    assert_wired(wave, noise, SCK | MOSI | CS | DC | BACKLIGHT)


@pytest.mark.parametrize("fill", ["F0", "0F", "00", "8000"])
def test_a_fill_with_hardly_a_command(fill: str) -> None:
    """As a PCD8544 is sent each frame."""
    frame = [(False, b"\x80\x40"), (True, bytes.fromhex(fill) * 252)]
    wave = sampled(spi(frame * 2), 4, 300 * PERIOD)
    assert_wired(wave, random.Random(fill), SCK | MOSI | CS | DC)


@pytest.mark.parametrize("lengths", [(3001, 6003, 9999), (1003, 2505, 707, 3109, 1901)])
def test_a_slow_signal_is_no_rival_where_there_is_no_init(lengths: tuple[int, ...]) -> None:
    noise = random.Random(lengths[0])
    wave = sampled(spi(pages(noise.randbytes(64))), 3, 300 * PERIOD)
    assert_wired(beside_pulses(wave, *lengths), noise, SCK | MOSI | CS | DC)


@pytest.mark.parametrize("seed", range(3))
def test_a_signal_that_is_low_during_the_init_is_not_rs(seed: int) -> None:
    noise = random.Random(seed)
    wave = sampled(spi(INIT + [(True, noise.randbytes(256))]), 2)
    wave = beside_pulses(wave, noise.randrange(400, 2400), 9999)
    assert_wired(wave, noise, SCK | MOSI | CS | DC | RES)


def test_mosi_and_rs_that_spell_an_i2c_transfer_are_still_spi() -> None:
    """RS falls and rises while MOSI is high, as for START and STOP, with ten rises between."""
    sent = [(False, b"\x01"), (True, b"\xff"), (False, b"\x40"), (True, b"\x55\x54")]
    wave = Wave()
    wave.hold(RES, 10)
    for is_data, data in [*sent, (False, b"\x05"), (True, b"\xa5" * 8)]:
        levels = wave.changes[-1][1] & MOSI | RES | DC * is_data
        wave.hold(levels, 20)
        for bit in "".join(f"{byte:08b}" for byte in data):
            wave.hold(levels & ~MOSI | MOSI * int(bit), 4)
            wave.hold(levels & ~MOSI | MOSI * int(bit) | SCK, 4)
    assert "I2C" not in assert_wired(wave, random.Random(0), SCK | MOSI | DC)


@pytest.mark.parametrize("seed", range(3))
def test_the_data_is_not_taken_for_the_clock_after_chatter(seed: int) -> None:
    noise, chatter = random.Random(seed), Wave()
    for levels in [SCK, 0, SCK, 0, SCK, *[SCK | CS, SCK] * 30]:
        chatter.hold(levels, noise.randrange(3, 12))
    sent = [(bool(n % 2), noise.randbytes(1 + n % 2 * 3)) for n in range(120)]
    frame = sampled(spi(sent, mode=3), 2)
    frame.changes = [(at, levels & ~CS | RES) for at, levels in frame.changes]
    frame.hold(SCK | CS | RES, 20)
    wave = chatter.then(frame).then(frame)
    assert_wired(wave, noise, SCK | MOSI | CS | DC | RES)


def test_a_short_cs_between_bytes_is_no_spike_wherever_the_capture_starts() -> None:
    sent = [(is_data, bytes([byte])) for is_data, data in pages(b"\x5a") for byte in data]
    wave = spi(sent)
    wave.changes = [(at + PERIOD * 2 // 5 * bool(pins & CS), pins) for at, pins in wave.changes]
    wave = sampled(wave, 2.4, 100 * PERIOD)
    assert "spike" not in assert_wired(wave, random.Random(0), SCK | MOSI | CS | DC)
