"""Firmware that drives an OLED over I2C, and the Arduboy."""

from __future__ import annotations

import json
import re
from pathlib import Path

import pytest
from support import BLACK, BUILD, ROOT, Word, glass, refusal, run, vpanel, write
from test_firmware import card, program

ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")
STRIPES = {(x, y) for x in range(128) for y in range(64) if (y // 8 * 128 + x) % 256 >> y % 8 & 1}
SOON = "--until=200ms"


def build(*defines: str, mcu: str = "atmega328p", source: str = "i2c.c") -> Path:
    flags = [f"-mmcu={mcu}", "-DF_CPU=16000000", "-std=gnu11", "-Os", "-omain.elf"]
    run("avr-gcc", *flags, *(f"-D{each}" for each in defines), ROOT / "tests/firmware" / source)
    return Path("main.elf")


def lit(*arguments: Word) -> set[tuple[int, int]]:
    image = glass(*arguments)
    return {(x, y) for x in range(128) for y in range(64) if image.getpixel((x, y)) != BLACK}


def said(*arguments: Word, status: int = 0) -> str:
    result = vpanel("check", *arguments, status=status)
    return result.out + result.err


def test_a_wire_sketch_takes_the_time_that_400_khz_needs() -> None:
    sketch = """#include <Wire.h>
    static void send(uint8_t control, const char *bytes, int count) {
        Wire.beginTransmission(0x3C); Wire.write(control); Wire.write(bytes, count);
        if (Wire.endTransmission()) abort();
    }
    int main() {
        sei(); Wire.begin(); Wire.setClock(400000);
        send(0, "\\xAE\\x8D\\x14\\x20\\x00\\xA1\\xC8\\xAF", 8);
        for (int at = 0; at < 1024;) {
            char bytes[16];
            for (char &each : bytes) each = at++;
            send(0x40, bytes, 16);
        }
    }"""
    core, wire = ARDUINO / "cores/arduino", ARDUINO / "libraries/Wire/src"
    flags = ["-mmcu=atmega328p", "-DF_CPU=16000000L", "-Os", "-ffunction-sections", "-w"]
    flags += ["-DDECIMAL_DIG=9", f"-I{core}", f"-I{wire}", f"-I{ARDUINO}/variants/standard"]
    sources = [core / name for name in ("wiring.c", "wiring_digital.c", "hooks.c", "Print.cpp")]
    sources += [
        wire / "Wire.cpp",
        wire / "utility/twi.c",
        write("wire.cpp", "#include <Arduino.h>\n" + sketch),
    ]
    run(
        "avr-gcc",
        *flags,
        "-fpermissive",
        "-std=gnu++11",
        "-std=gnu11",
        "-Wl,--gc-sections",
        "-owire.elf",
        *sources,
    )
    assert lit("wire.elf", "--board=uno") == STRIPES
    report = json.loads(vpanel("check", "wire.elf", "--board=uno", "--json=-").out)["runs"][0]
    assert "scl=PC5,sda=PC4,reset=none (on the board: scl=A5,sda=A4)" in str(report["findings"])
    assert report["panel"]["clock_hz"] == 400_000
    # 64 transfers of 18 bytes. While the CPU handles each byte and fills its buffers, SCL waits.
    on_the_wire_ps = 64 * 18 * 9 * 2_500_000
    assert on_the_wire_ps < report["panel"]["fastest_frame_ps"] < 1.6 * on_the_wire_ps


@pytest.mark.parametrize(
    "define, mcu, pins",
    [
        ("TWI", "atmega2560", "scl=PD0,sda=PD1"),
        ("OPEN_DRAIN", "atmega328p", "scl=PB2,sda=PB0"),
        ("PUSH_PULL", "attiny13", "scl=PB2,sda=PB0"),
        ("USI", "attiny85", "scl=PB2,sda=PB0"),
    ],
)
def test_each_master_is_found_or_named(define: str, mcu: str, pins: str) -> None:
    elf = build(define, mcu=mcu)
    assert f"--pins {pins},reset=none" in said(elf, "--strict", SOON)
    assert lit(elf, SOON) == lit(elf, "--pins", pins) == STRIPES


@pytest.mark.parametrize("master", ["TWI", "OPEN_DRAIN"])
def test_only_the_modules_address_is_acknowledged(master: str) -> None:
    elf = build(master, "ADDRESS=0x3D")
    assert re.search(
        r"calls 0x3D.*\[i2c.address\]", said(elf, SOON, "--set=i2c.address=3C", status=1)
    )
    assert lit(elf, SOON, "--set=i2c.address=3D") == lit(elf, SOON) == STRIPES


def test_status_codes_and_a_read_of_the_sh1106() -> None:
    steps = [
        ("TWSR", 0xF8),
        ("(TWDR = 1, TWCR)", 0x08),  # TWWC
        ("start()", 0x08),
        ("put(0xA0)", 0x20),
        ("put(0)", 0x30),
        ("start()", 0x10),
        ("put(0xA1)", 0x48),
        ("(start(), put(0x78))", 0x18),
        ("put(0x40)", 0x28),
        ("(put(0xA6), start(), put(0x78), put(0), put(0), start(), put(0x78), put(0x40))", 0x28),
        ("(start(), put(0x79))", 0x40),
        ("run(_BV(TWEA))", 0x50),  # the dummy read
        ("run(0)", 0x58),
        ("TWDR", 0xA6),
        ("(stop(), TWCR)", 0x14),
        ("TWCR", 0x04),
    ]
    elf = build("FIRST=" + "".join(f"print({step});" for step, _ in steps))
    text = vpanel("decode", elf, "--panel=sh1106-128x64")
    assert " ".join(f"{value:02X}" for _, value in steps) in text.out + text.err
    assert "i2c.data-hold" not in text.out + text.err


def test_the_prescaler_counts() -> None:
    report = vpanel("check", build("FIRST=TWSR = 1"), "--json=-").out
    hz = json.loads(report)["runs"][0]["panel"]["clock_hz"]
    assert hz == pytest.approx(16e6 / (16 + 2 * 13 * 4), rel=1e-3)


def test_a_reset_pin_is_found_and_a_scan_is_no_missing_device() -> None:
    pulse = "DDRD = 0x10; _delay_ms(1); PORTD = 0x10; _delay_ms(1);"
    text = said(build(f"FIRST={pulse} for (int i = 1; i < 127; i++) call(i)"), "--strict")
    assert "scl=PC5,sda=PC4,reset=PD4" in text and "no answer" not in text


def test_a_missing_device_is_not_the_drivers_fault() -> None:
    elf = build("FIRST=if (!call(0x68)) return 1")
    for option in (SOON, "--panel=ssd1306-128x64", "--pins=scl=PC5,sda=PC4"):
        text = refusal("check", elf, option)
        assert "waiting for another I2C device" in text
    elf = build("OPEN_DRAIN", "FIRST=if (!call(0x68)) return 1")
    assert "another I2C device" in refusal("check", elf, "--pins=scl=PB2,sda=PB0")


def test_a_display_on_spi_comes_before_other_devices_on_i2c() -> None:
    call = """static void call(uint8_t address) {
        TWCR = 0xA4; while (!(TWCR & 0x80));
        TWDR = address << 1; TWCR = 0x84; while (!(TWCR & 0x80));
        for (int i = 0; i < 6; i++) { TWDR = i; TWCR = 0x84; while (!(TWCR & 0x80)); }
        TWCR = 0x94; while (TWCR & 0x10);
    }"""
    draw = "lcd_init(); lcd_fill(0, 0, 128, 64, 0xFFFF); lcd_fill(8, 8, 12, 48, 0);"
    elf = program(f"call(0x1E); call(0x3C); _delay_ms(600); {draw}", call)
    assert glass(elf).crop((0, 0, 20, 64)) == card("sed1565").crop((0, 0, 20, 64))
    assert "calls I2C address 0x3C, and gets no answer" in said(elf)


def test_the_example_draws_the_card() -> None:
    dark = card("sed1565")
    on = {(x, y) for x in range(128) for y in range(64) if dark.getpixel((x, y)) == BLACK}
    assert lit(BUILD / "firmware/card-ssd1306.elf", "--strict") == on


def test_a_linked_part_shares_the_twi_with_simavrs_parts() -> None:
    read = "start(); if (put(0xA1) != 0x40 || run(0) != 0x58 || TWDR != 0xA6) return 1; stop()"
    for bus, define in (("twi", f"FIRST={read}"), ("pins", "OPEN_DRAIN")):
        assert "8192 pixels, 0 findings" in run(BUILD / "tests/i2c_board", build(define), bus).out


def test_an_arduboy_is_played() -> None:
    elf = build(mcu="atmega32u4", source="arduboy.c")
    run("avr-objcopy", "-Oihex", "-R.eeprom", elf, "game.hex")
    game = ("game.hex", "--board=arduboy", "--strict", SOON)
    saved = {(127, y) for y in range(56, 60)}
    assert lit(*game) == saved
    for x, button in enumerate(("up", "PF6", "left", "down", "A", "B")):
        assert lit(*game, f"--input={button}=0@100ms") == saved | {(x, 0)}
    assert "module    ssd1309" in said(*game, "--panel=ssd1309-128x64")
