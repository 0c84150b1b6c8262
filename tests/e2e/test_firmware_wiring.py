"""Finding firmware's wiring from what its pins do, and Arduino boards."""

from __future__ import annotations

import re
import shlex
from pathlib import Path

import pytest
from PIL import Image, ImageDraw
from support import (
    BLACK,
    BUILD,
    MODULES,
    ROOT,
    TRACES,
    WHITE,
    Word,
    colours,
    compile_firmware,
    glass,
    picture,
    refusal,
    run,
    vpanel,
    write,
)
from test_firmware import CARD, WIRED, card, program

SKETCH = BUILD / "firmware/button.elf"
CONTROL = "cs=PB0,rs=PB5,reset=PB6"
HARDWARE = "sck=PB1,mosi=PB2,"
DRAW = "lcd_init(); lcd_fill(0, 0, 128, 64, 0);"

# A driver with no library, on port B of an ATmega128 or 2560: CS is bit 0 and RS is bit 5.
BARE = """#include <avr/io.h>
#include <util/delay.h>
static void put(uint8_t byte) { SPDR = byte; while (!(SPSR & 0x80)); }
static void command(uint8_t byte) { PORTB &= ~0x21; put(byte); PORTB |= 0x21; }
static void data(uint8_t byte, int count) { PORTB &= ~1; while (count--) put(byte); PORTB |= 1; }
static void start(void) { PORTB = 1; DDRB = 0x27; SPCR = 0x50; }
static void sed1565(void) {
    command(0xE2); command(0x24); command(0x2F); command(0x81); command(0x24); command(0xAF);
    for (int page = 0; page < 8; page++) {
        command(0xB0 | page); command(0x10); command(0); data(0xFF, 132);
    }
}
static void st7735(void) {
    command(0x01); command(0x11); command(0x3A); data(5, 1); command(0x29);
    command(0x2A); data(0, 3); data(127, 1); command(0x2B); data(0, 3); data(159, 1);
    command(0x2C); data(0x5A, 400);
}
"""


def bare(body: str, mcu: str = "atmega128", driver: str = BARE) -> Path:
    write("bare.c", f"{driver}int main(void) {{ {body} for (;;); }}\n")
    run("avr-gcc", f"-mmcu={mcu}", "-DF_CPU=16000000", "-std=gnu11", "-Os", "-obare.elf", "bare.c")
    return Path("bare.elf")


def map_in(text: str) -> str:
    found = re.search(r"judged by their behaviour: --pins ([\w=,]+)", text)
    assert found, text
    return found[1]


def passes(*arguments: Word) -> str:
    """The output of a strict check, which leaves its picture in glass.png."""
    return vpanel("check", *arguments, "--strict", "--png=glass.png").out


def is_black() -> bool:
    return colours(picture("glass.png")) == {BLACK}


@pytest.mark.parametrize("other", ["OTHER_BUS", "SAME_BUS"])
@pytest.mark.parametrize("bit_banged", [False, True])
@pytest.mark.parametrize("module", MODULES)
def test_the_card_beside_leds_and_a_second_device(
    module: str, bit_banged: bool, other: str
) -> None:
    flags = ["-DLEDS", f"-D{other}", *["-DBIT_BANG"] * bit_banged]
    elf = compile_firmware(
        Path("busy.elf"), ROOT / "tests/firmware/busy_board.c", f"{module}.c", flags=flags
    )
    bus = "sck=PD4,mosi=PD5," if bit_banged else HARDWARE
    assert map_in(passes(elf)) == bus + CONTROL.replace(
        "PB5", "none" * (module == "lph88") or "PB5"
    )
    assert picture("glass.png") == card(module)


def test_the_demo_and_its_backlight() -> None:
    demo = (BUILD / "firmware/demo.elf", "--until=400ms")
    assert map_in(passes(*demo)) == f"{HARDWARE}{CONTROL},backlight=PB7"
    assert picture("glass.png") == glass(*demo, *WIRED)


def test_an_init_that_comes_late() -> None:
    elf = compile_firmware(
        Path("late.elf"),
        ROOT / "tests/firmware/busy_board.c",
        "sed1565.c",
        flags=["-DLEDS", "-DOTHER_BUS", "-DLATE=2000"],
    )
    assert map_in(passes(elf)) == HARDWARE + CONTROL


def test_named_pins_stand_and_three_of_them_need_no_survey() -> None:
    assert map_in(passes(CARD, "--pins=reset=none")) == HARDWARE + "cs=PB0,rs=PB5,reset=none"
    wrong = vpanel("check", CARD, "--pins=reset=PA0", "--strict", status=1).out
    assert map_in(wrong) == HARDWARE + "cs=PB0,rs=PB5,reset=PA0"
    assert "behaviour" not in passes(CARD, *WIRED)


def test_cs_tied_low_and_no_reset() -> None:
    driver = BARE.replace("0x21", "0x20").replace("PORTB &= ~1;", "").replace("PORTB |= 1;", "")
    out = passes(bare("start(); sed1565();", driver=driver))
    assert map_in(out) == HARDWARE + "cs=none,rs=PB5,reset=none" and is_black()


def test_more_busy_pins_than_a_capture_has_lanes() -> None:
    leds = "for (long i = 0; i < 30000; i++) PORTA = PORTC = PORTF = PORTK = PORTL = i * 37 >> 2;"
    elf = bare(f"DDRA = DDRC = DDRF = DDRK = DDRL = 255; {leds} start(); sed1565();", "atmega2560")
    out = passes(elf, "--board=mega")
    assert "(on the board: sck=D52,mosi=D51,cs=D53,rs=D11)" in out and is_black()


def test_a_chip_that_is_not_modelled_is_wired_by_behaviour_alone() -> None:
    other = "PORTA &= ~1; put(0x12); put(0x34); PORTA |= 1; PORTA ^= 2;"
    elf = bare(
        f"PORTA = 1; DDRA = 3; start(); {other} st7735(); {other} command(0x2C); data(1, 9);"
    )
    result = vpanel("decode", "--bytes", elf)
    assert map_in(result.err) == HARDWARE + "cs=PB0,rs=PB5,reset=none"
    assert result.raw.startswith(b"\x01\x11\x3a\x05") and b"\x12" not in result.raw


def test_two_displays_get_an_offer_each() -> None:
    driver = BARE.replace("static void put", "static uint8_t cs = 1;\nstatic void put")
    for one, either in (("0x21", "(0x20 | cs)"), ("&= ~1;", "&= ~cs;"), ("|= 1;", "|= cs;")):
        driver = driver.replace(one, either)
    elf = bare("start(); PORTB |= 16; DDRB |= 16; sed1565(); cs = 16; sed1565();", driver=driver)
    offers = re.findall(r"(?:Try| or) (--pins .*)", refusal("check", elf))
    assert [re.findall(r"cs=(\w+)", offer) for offer in offers] == [["PB0"], ["PB4"]]
    for offer in offers:
        passes(elf, *shlex.split(offer))
        assert is_black()


def test_bit_banged_i2c_is_not_taken_for_spi() -> None:
    driver = """#include <avr/io.h>
    static void bit(int high) { DDRC = high ? 1 : 3; DDRC &= ~1; DDRC |= 1; }
    static void put(int byte) { for (int i = 8; i >= 0; i--) bit(byte << 1 >> i & 1); }
    """
    transfer = "DDRC = 2; DDRC = 3; put(0x78); put(0); put(i * 37); DDRC = 3; DDRC = 2; DDRC = 0;"
    elf = bare(f"for (int i = 0; i < 9; i++) {{ {transfer} }}", driver=driver)
    assert "--pins scl=PC0,sda=PC1,reset=none" in vpanel("decode", "--panel=ssd1306", elf).err


def test_firmware_that_sends_nothing_is_still_run() -> None:
    elf = program("DDRA = 1;")
    assert "[bus.no-traffic]" in vpanel("check", elf, status=1).out
    assert "[bus.no-traffic]" in vpanel("check", elf, "--panel=sed1565", status=1).out


@pytest.mark.parametrize("driver, level", [("sed1565.c", "low"), ("ls020.c", "high")])
def test_an_rs_that_never_moves_is_held(driver: str, level: str) -> None:
    out = passes(program("lcd_init();", driver=driver), "--rule=glass.nothing-drawn=off")
    assert f"it is taken as {level}" in out and "rs=PB5" in out


def test_an_led_that_starts_like_reset_does_not_reset_the_panel() -> None:
    blink = "PORTA = 1; DDRA = 1; PORTA = 0; _delay_ms(5); PORTA = 1; _delay_ms(5);"
    out = passes(bare(f"{blink} start(); sed1565(); _delay_ms(600); PORTA = 0;"))
    assert "PA0 goes low again" in out and is_black()


@pytest.mark.parametrize(
    "setup, backlight",
    [
        ("DDRE = 1; PORTE = 1;", ""),  # an LED
        ("backlight_on();", "PE1"),
        ("DDRB |= 128; OCR2 = 200; TCCR2 = 0x63;", "PB7"),  # 490 Hz, high for over 1 ms
        ("DDRB |= 128; OCR2 = 200; TCCR2 = 0x1C;", ""),  # a tone
        ("DDRB |= 128; OCR2 = 20; TCCR2 = 0x6D;", ""),  # a servo, at 61 Hz
        ("DDRB |= 128; TCCR2 = 0x63; for (;;) { OCR2 += 16; _delay_ms(5); }", ""),  # it breathes
    ],
)
def test_a_backlight_needs_evidence_and_is_never_blamed(setup: str, backlight: str) -> None:
    named = "void __attribute__((noinline)) backlight_on(void) { DDRE = 2; PORTE = 2; }"
    elf = program(f"{DRAW} {setup}", named, driver="l2f50.c")
    assert map_in(passes(elf, "--until=200ms")).partition("backlight=")[2] == backlight


@pytest.mark.parametrize(
    "body, rule",
    [
        (f"{DRAW} SPDR = 0xFF; PORTB &= ~32;", "spi.early-change"),
        ("lcd_init(); DDRB &= ~32; lcd_fill(0, 0, 128, 64, 0);", "firmware.pin-input"),
    ],
)
def test_a_faulty_driver_is_wired_and_then_reported(body: str, rule: str) -> None:
    out = vpanel("check", program(body), "--strict", status=1).out
    assert map_in(out) == HARDWARE + CONTROL and f"[{rule}]" in out


def square(left: int) -> Image.Image:
    image = Image.new("RGB", (128, 64), WHITE)
    ImageDraw.Draw(image).rectangle((left, 16, left + 31, 47), BLACK)
    return image


def test_the_sketch_and_its_button() -> None:
    out = passes(SKETCH, "--board=uno", "--until=100ms")
    assert "(on the board: sck=D13,mosi=D11,cs=D10,rs=D9,reset=D8)" in out
    assert picture("glass.png") == square(16)
    assert glass(SKETCH, "--board=uno", "--until=200ms", "--input", "2=0@100ms") == square(80)


def test_a_board_gives_a_hex_file_its_mcu_and_pin_numbers() -> None:
    run("avr-objcopy", "-O", "ihex", "-j.text", "-j.data", SKETCH, "button.hex")
    options = ("--board=Nano", "--pins=cs=10,rs=D9,reset=PB0", "--until=100ms")
    assert "note" not in passes("button.hex", *options, "--panel=sed1565")
    assert picture("glass.png") == square(16)


def test_the_sketch_on_a_mega() -> None:
    run("make", "-sf", TRACES / "arduino/Makefile", "MCU=atmega2560", "VARIANT=mega")
    out = passes("button.elf", "--board=mega", "--until=100ms")
    assert "sck=D52,mosi=D51,cs=D10,rs=D9,reset=D8" in out and picture("glass.png") == square(16)


@pytest.mark.parametrize(
    "board, number, pin",
    [
        ("uno", "A0", "PC0"),
        ("uno", "19", "PC5"),
        ("mega", "A15", "PK7"),
        ("mega", "D4", "PG5"),
        ("leonardo", "A0", "PF7"),
        ("leonardo", "13", "PC7"),
    ],
)
def test_pin_numbers_are_those_of_the_boards_schematic(board: str, number: str, pin: str) -> None:
    said = refusal("check", SKETCH, "--board", board, f"--pins=cs={number},rs={pin}")
    assert f"gives {pin} to both" in said


def test_bad_boards_and_numbers() -> None:
    assert "did you mean 'mega'?" in refusal("check", SKETCH, "--board=meag")
    assert "0 to 19 and A0 to A5" in refusal("check", SKETCH, "--board=uno", "--pins=cs=20")
    assert "add --board" in refusal("check", SKETCH, "--pins=cs=10")
    assert "add --board" in refusal("check", SKETCH, "--pins=rs=A0")


# An SSD1306 on port B of an ATtiny85, with the clock and the data on the USI's pins.
TINY = """#include <avr/io.h>
enum { MOSI = 2, SCK = 4, CS = 8, RS = 16 };
static void usi(uint8_t byte) {
    USIDR = byte; USISR = _BV(USIOIF); do USICR = 0x1B; while (!(USISR & _BV(USIOIF)));
}
static void bit_banged(uint8_t byte) {
    for (uint8_t i = 8; i--; byte <<= 1) {
        if (byte & 0x80) PORTB |= MOSI; else PORTB &= ~MOSI;
        PORTB |= SCK; PORTB &= ~SCK;
    }
}
static void fill(void (*put)(uint8_t), uint16_t pattern) {
    static const uint8_t init[] = {0xAE, 0x8D, 0x14, 0x20, 0x00, 0xA1, 0xC8, 0xAF};
    PORTB = CS; DDRB = MOSI | SCK | CS | RS; PORTB &= ~CS;
    for (uint8_t i = 0; i < sizeof init; i++) put(init[i]);
    PORTB |= RS;
    for (int i = 0; i < 512; i++) { put(pattern >> 8); put(pattern); }
    PORTB |= CS;
}
"""


@pytest.mark.parametrize("bus", ["bit_banged", "usi"])
@pytest.mark.parametrize("pattern", [0x5555, 0xAAAA, 0xFFFF, 0x0000, 0xF0F0, 0x00FF])
def test_a_fill_is_not_taken_for_a_blinking_led(bus: str, pattern: int) -> None:
    elf = bare(f"fill({bus}, {pattern});", "attiny85", TINY)
    out = vpanel("check", elf, "--png=glass.png").out
    assert map_in(out) == "sck=PB2,mosi=PB1,cs=PB3,rs=PB4,reset=none"
    assert len(colours(picture("glass.png"))) == (1 if pattern in (0x0000, 0xFFFF) else 2)
