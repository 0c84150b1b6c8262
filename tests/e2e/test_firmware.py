"""Firmware as an input, and the simavr part."""

from __future__ import annotations

import re
import socket
import subprocess
from pathlib import Path

import pytest
from PIL import Image, ImageDraw
from support import (
    BLACK,
    BLUE,
    BUILD,
    FIRMWARE,
    GREEN,
    MODULES,
    RED,
    ROOT,
    TRACES,
    VPANEL,
    WHITE,
    compile_firmware,
    glass,
    refusal,
    run,
    vpanel,
    write,
)

PINS = {"atmega128": "cs=PB0,rs=PB5,reset=PB6", "atmega328p": "cs=PB2,rs=PB1,reset=PB0"}
WIRED = ("--pins", PINS["atmega128"])
CARD = BUILD / "firmware/card-ls020.elf"


def card(module: str) -> Image.Image:
    width, height = (128, 64) if module == "sed1565" else (132, 176)
    image = Image.new("RGB", (width, height), WHITE)
    for box, colour in (
        ((8, 8, 19, 55), RED),
        ((20, 8, 79, 15), GREEN),
        ((20, 24, 49, 31), BLUE),
        ((width - 9, height - 8, width - 1, height - 1), BLACK),
    ):
        ImageDraw.Draw(image).rectangle(box, BLACK if module == "sed1565" else colour)
    return image


def program(body: str, before: str = "", mcu: str = "atmega128", driver: str = "sed1565.c") -> Path:
    source = write(
        "main.c",
        "#include <avr/interrupt.h>\n#include <avr/io.h>\n#include <avr/wdt.h>\n"
        f'#include <util/delay.h>\n#include "bus.h"\n#include "lcd.h"\n{before}\n'
        f"int main(void) {{\n{body}\nfor (;;); }}\n",
    )
    return compile_firmware(Path("main.elf"), source.resolve(), driver, mcu=mcu)


@pytest.mark.parametrize("bit_banged", [False, True])
@pytest.mark.parametrize("mcu", PINS)
@pytest.mark.parametrize("module", MODULES)
def test_each_driver_draws_the_card(module: str, mcu: str, bit_banged: bool) -> None:
    elf = compile_firmware(
        Path("card.elf"), "card.c", f"{module}.c", mcu=mcu, flags=["-DBIT_BANG"] * bit_banged
    )
    assert glass(elf, "--strict", "--pins", PINS[mcu] + ",sck=PD4,mosi=PD5" * bit_banged) == card(
        module
    )
    assert glass(elf, "--strict") == card(module)


@pytest.mark.parametrize("debug", ["-gdwarf-2", "-gstabs"])
def test_the_settle_is_measured_and_a_wrong_clock_names_the_line(debug: str) -> None:
    elf = compile_firmware(Path("card.elf"), "card.c", "ls020.c", debug=debug)
    assert re.search(r"4306 +then 7.0[01] ms", vpanel("check", elf, *WIRED).out)
    lines = (FIRMWARE / "ls020.c").read_text().splitlines()
    delay = next(number for number, line in enumerate(lines, 1) if "_delay_ms(7)" in line)
    out = vpanel("check", elf, *WIRED, "--freq", "8MHz", status=1).out
    assert re.search(rf"ls020.c:{delay + 1}: error: waited 14.0\d ms", out)
    assert re.search(
        rf"began in bus_send \(bus.c:\d+\).*from lcd_init \(ls020.c:{delay - 1}\), from main", out
    )
    assert re.search(
        rf"ended in bus_send .*from lcd_init \(ls020.c:{delay + 1}\), from main \(card.c:\d+\)", out
    )


def test_inlined_callers_are_named_and_a_stripped_file_gives_addresses() -> None:
    elf = compile_firmware(Path("card.elf"), "card.c", "ls020.c", flags=["-flto"])
    assert re.search(
        r"ended in .*lcd_init \(ls020.c:\d+\), from main",
        vpanel("check", elf, *WIRED, "--freq=8M", status=1).out,
    )
    run("avr-strip", elf)
    assert "ended at address 0x" in vpanel("check", elf, *WIRED, "--freq=8M", status=1).out


@pytest.mark.parametrize(
    "rate, double, divider",
    [(0, 1, 2), (0, 0, 4), (1, 1, 8), (1, 0, 16), (2, 1, 32), (2, 0, 64), (3, 1, 64), (3, 0, 128)],
)
def test_a_byte_takes_eight_periods_and_a_cycle(rate: int, double: int, divider: int) -> None:
    """A second write comes exactly so many cycles after the first, or one too soon."""
    options = "--panel=ls020", "--assume-ready", "--rule=glass.not-relit=off"
    for cycles, collides in ((max(8 * divider + 1, 18), False), (8 * divider, True)):
        elf = program(
            f"bus_init(0); bus_select(1); SPCR |= {rate}; SPSR = {double}; asm volatile("
            f'"out %0, r1\\n.rept {cycles - 1}\\nnop\\n.endr\\nout %0, r1"'
            ' :: "I"(_SFR_IO_ADDR(SPDR)));'
        )
        out = vpanel("check", elf, *WIRED, *options, status=collides).out
        assert ("[spi.collision]" in out) == collides
    assert f"clock {16000 // divider} kHz".replace("000 kHz", " MHz") in out


@pytest.mark.parametrize(
    "setting, wire",
    [
        ("0", "c53a"),
        ("_BV(CPOL) | _BV(CPHA)", "c53a"),
        ("_BV(DORD)", "a35c"),
        ("_BV(CPOL)", "c53a"),
        ("_BV(CPHA)", "629d"),
    ],
)
def test_cpol_cpha_and_dord(setting: str, wire: str) -> None:
    elf = program(f"bus_init(1); SPCR |= {setting}; bus_select(1); bus_send(0xC5); bus_send(0x3A);")
    assert vpanel("decode", "--bytes", elf, *WIRED).raw.hex() == wire
    findings = vpanel("decode", elf, *WIRED, "--panel=ls020").err
    assert ("data-hold" in findings) == (setting in ("_BV(CPOL)", "_BV(CPHA)"))


@pytest.mark.parametrize(
    "rule, body, fires, misses",
    [
        (
            "spi.early-change",
            "lcd_init(); SPDR = 0xE3; __builtin_avr_delay_cycles({}); PORTB |= 1;",
            20,
            31,
        ),
        (
            "spi.early-change",
            "lcd_init(); SPDR = 0xE3; __builtin_avr_delay_cycles({}); PORTB |= 32;",
            20,
            31,
        ),
        ("firmware.pin-input", "lcd_init(); DDRB &= ~{}; bus_send(0xE3);", 4, 8),
        (
            "firmware.restart",
            "lcd_init(); wdt_enable(WDTO_15MS); for (;;) {{ _delay_ms({}); wdt_reset(); }}",
            17,
            15,
        ),
        ("firmware.crash", "lcd_init(); *(volatile char *)(RAMEND + {}) = 1;", 1, 0),
    ],
)
def test_rules_about_the_sender_fire_and_just_miss(
    rule: str, body: str, fires: int, misses: int
) -> None:
    options = *WIRED, "--strict", "--rule=glass.nothing-drawn=off"
    for value in (fires, misses):
        out = vpanel("check", program(body.format(value)), *options, status=value == fires).out
        assert (f"[{rule}]" in out) == (value == fires)


def test_those_are_all_the_rules_about_the_sender() -> None:
    listed = re.findall(r"^(?:spi|firmware)\.\S+", vpanel("list", "rules").out, re.M)
    assert sorted(listed) == [
        "firmware.crash",
        "firmware.pin-input",
        "firmware.restart",
        "spi.collision",
        "spi.early-change",
        "spi.floating-ss",
        "spi.stopped",
    ]


def test_an_spi_interrupt_drives_a_transfer() -> None:
    elf = program(
        "bus_init(1); bus_select(1); SPCR |= _BV(SPIE); sei(); SPDR = 0;",
        "ISR(SPI_STC_vect) { static uint8_t n; if (++n < 5) SPDR = n; }",
    )
    assert vpanel("decode", "--bytes", elf, *WIRED).raw == bytes(range(5))


def test_pins_toggled_through_pinx() -> None:
    elf = program(
        "DDRD = 0x30; for (uint8_t i = 0; i < 16; i++) { PIND = 0x20; PIND = 0x10; PIND = 0x10; }",
        mcu="atmega328p",
    )
    assert vpanel("decode", "--bytes", elf, "--pins", "sck=PD4,mosi=PD5").raw == b"\xaa\xaa"


def test_sbi_on_pinx_toggles_one_pin_and_cbi_none() -> None:
    toggles = "PIND |= 0x20; PIND |= 0x10; PIND &= ~0x01; PIND |= 0x10;"
    elf = program(
        f"DDRD = 0x30; for (uint8_t i = 0; i < 16; i++) {{ {toggles} }}", mcu="atmega328p"
    )
    assert vpanel("decode", "--bytes", elf, "--pins", "sck=PD4,mosi=PD5").raw == b"\xaa\xaa"


def bare_program(body: str, mcu: str) -> Path:
    """For an MCU that the example's bus.c does not know."""
    write("bare.c", f"#include <avr/io.h>\nint main(void) {{ {body} for (;;); }}\n")
    run("avr-gcc", f"-mmcu={mcu}", "-Os", "-o", "bare.elf", "bare.c")
    return Path("bare.elf")


@pytest.mark.parametrize(
    "mcu, outputs, ss", [("atmega8", 0x28, 2), ("atmega32", 0xA0, 4), ("atmega128", 0x06, 0)]
)
def test_a_floating_ss_is_noted_unless_it_is_pulled_up(mcu: str, outputs: int, ss: int) -> None:
    for pull_up in (0, 1 << ss):
        elf = bare_program(f"DDRB = {outputs}; PORTB = {pull_up}; SPCR = 0x50; SPDR = 0xAF;", mcu)
        assert vpanel("decode", "--bytes", elf, "--freq=8M").raw == b"\xaf"
        err = vpanel("decode", elf, "--pins", "cs=none,rs=PD0", "--panel=sed1565").err
        assert bool(re.search(rf"PB{ss} .SS. is an input.*spi.floating-ss", err)) == (not pull_up)


@pytest.mark.parametrize(
    "pin, setup, said",
    [
        ("PB3", "DDRB = 8; OCR0 = 63; TCCR0 = 0x69;", "25 % duty at 62.5 kHz"),
        ("PD7", "DDRD = 128; OCR2 = 63; TCCR2 = 0x6B;", "25 % duty at 1.953 kHz"),
        ("PB3", "OCR0 = 63; TCCR0 = 0x69;", "PB3 (backlight) is still an input"),
    ],
)
def test_the_timers_of_an_atmega32(pin: str, setup: str, said: str) -> None:
    options = (f"--pins=backlight={pin},rs=PD0", "--panel=ls020", "--until=40ms")
    assert said in vpanel("check", bare_program(setup, "atmega32"), *options, status=1).out


@pytest.mark.parametrize(
    "body, said",
    [
        ("TIMSK0 = 1; TCCR0B = 3; sei();", "started over: interrupt vector 16 has no handler"),
        ("wdt_enable(WDTO_15MS);", "started over: the watchdog reset it"),
        (
            "void (*volatile nowhere)(void) = 0; nowhere();",
            r"main.c:9: warning: .*started over: it jumped to address 0",
        ),
    ],
)
def test_firmware_that_starts_over_is_told_why(body: str, said: str) -> None:
    elf = program(f"lcd_init(); {body}", mcu="atmega328p")
    assert re.search(said, vpanel("decode", elf, "--pins", PINS["atmega328p"], "--until=50ms").err)


def test_a_clock_pin_that_is_no_output_sends_nothing() -> None:
    elf = program("SPCR = _BV(SPE) | _BV(MSTR); DDRB = 0x61; PORTB = 0x40; bus_send(0xAF);")
    out = vpanel("check", elf, *WIRED, status=1).out
    assert "PB1 (SCK) is still an input" in out and "[bus.no-traffic]" in out


@pytest.mark.parametrize(
    "mcu, pin, setup, said",
    [
        ("atmega128", "PB7", "bus_backlight(119);", "47 % duty at 62.5 kHz"),
        ("atmega328p", "PD6", "bus_backlight(63);", "25 % duty at 62.5 kHz"),
        (
            "atmega328p",
            "PD6",
            "DDRD |= 64; OCR0A = 51; TCCR0A = 0x81; TCCR0B = 3;",
            "20 % duty at 490 Hz",
        ),
        (
            "atmega128",
            "PB7",
            "DDRB |= 128; ICR1 = 999; OCR1C = 99; TCCR1A = 0x0E; TCCR1B = 0x19;",
            "90 % duty at 16 kHz",
        ),
        ("atmega128", "PB7", "bus_backlight(255);", "[s65.backlight-stuck]"),
        ("atmega128", "PB7", "bus_backlight(99); _delay_ms(1); TCCR2 = 0;", "backlight is off"),
    ],
)
def test_a_timers_pwm_drives_the_backlight(mcu: str, pin: str, setup: str, said: str) -> None:
    elf = program(f"lcd_init(); {setup} lcd_fill(0, 0, 132, 176, 1);", mcu=mcu, driver="l2f50.c")
    out = vpanel("check", elf, "--pins", f"{PINS[mcu]},backlight={pin}", "--until", "200ms").out
    assert said in out and "1 frame" in out


@pytest.mark.parametrize(
    "ending, said",
    [
        ("((void (*)(void))0x7000)();", "ran past the end"),
        ('asm volatile(".word 0x0001");', "invalid instruction"),
        ("PORTA = *(volatile char *)0xFFF0;", "read outside"),
    ],
)
def test_a_crash_keeps_the_picture_so_far(ending: str, said: str) -> None:
    elf = program(f"lcd_init(); lcd_fill(0, 0, 128, 64, 0); {ending}")
    assert re.search(rf"main.c:9: error: .*{said}", vpanel("check", elf, *WIRED, status=1).out)
    assert glass(elf, *WIRED, status=1).getcolors() == [(128 * 64, BLACK)]


def test_firmware_that_loops_or_is_reset_by_its_watchdog_still_ends() -> None:
    out = vpanel("check", program("lcd_init(); for (;;) PORTA++;"), *WIRED, "--freq=1MHz").out
    assert "stopped at 5000.000 ms" in out
    elf = program("wdt_disable(); lcd_init(); wdt_enable(WDTO_15MS);", mcu="atmega328p")
    times = re.findall(
        r"([\d.]+) ms +AF", vpanel("decode", elf, "--pins", PINS["atmega328p"], "--until=70ms").out
    )
    assert len(times) == 4 and 15 < float(times[3]) - float(times[2]) < 22


def test_the_uart_is_shown_as_text() -> None:
    elf = program(
        'lcd_init(); UCSR0B = _BV(TXEN0); for (const char *c = "up\\r\\n\\033[2Jrest"; *c; c++)'
        "{ loop_until_bit_is_set(UCSR0A, UDRE0); UDR0 = *c; }"
    )
    assert "uart: up\nuart: \\x1B[2Jrest\n" in vpanel("check", elf, *WIRED).out


def test_hex_and_the_other_commands() -> None:
    run("avr-objcopy", "-O", "ihex", "-j.text", "-j.data", CARD, "card.hex")
    assert glass("card.hex", "--mcu", "ATmega128A", *WIRED) == card("ls020")
    assert glass("-", *WIRED, stdin=CARD.read_bytes()) == card("ls020")
    for output in ("card.trace", "card.vcd"):
        vpanel("convert", CARD, output, *WIRED)
    vpanel("diff", "card.trace", CARD, *WIRED)
    vpanel("diff", "card.trace", "card.vcd")
    vpanel("diff", TRACES / "ls020-short.trace", CARD, *WIRED, "--init")


def test_bad_firmware_and_bad_options_get_a_clear_message() -> None:
    run("avr-objcopy", "-O", "ihex", "-j.text", "-j.data", CARD, "card.hex")
    lines = Path("card.hex").read_text().splitlines(keepends=True)
    assert "only AVR firmware" in refusal("check", VPANEL, *WIRED)
    assert "cut short" in refusal("check", write("cut.elf", CARD.read_bytes()[:300]), *WIRED)
    assert "bad.hex:3: bad checksum" in refusal(
        "check", write("bad.hex", "".join(lines[:2]) + ":0100000001FF\n"), *WIRED
    )
    assert "no end record" in refusal("check", write("cut.hex", "".join(lines[:-1])), *WIRED)
    assert "--mcu atmega128" in refusal("check", "card.hex", *WIRED)
    assert "did you mean 'atmega128'?" in refusal("check", CARD, "--mcu", "atmgea128", *WIRED)
    assert "no such pin" in refusal("check", CARD, "--pins", "cs=PZ0")
    assert "no such pin" in refusal("check", CARD, "--pins", "cs=PB8")
    assert "such as PB0" in refusal("check", CARD, "--pins", "cs=10")
    assert "both cs and rs" in refusal("check", CARD, "--pins", "cs=PB0,rs=PB0")


def test_gdb_stops_and_resumes_the_firmware_over_loopback_only() -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with subprocess.Popen(
        [VPANEL, "check", CARD, *WIRED, "--gdb", str(port), "--until=3ms", "--panel=ls020"],
        stdout=subprocess.PIPE,
        text=True,
    ) as target:
        try:
            assert target.stdout and f"127.0.0.1:{port}" in target.stdout.readline()
            assert re.findall(
                rf"(\w{{8}}):{port:04X} \w+:0000 0A", Path("/proc/net/tcp").read_text()
            ) == ["0100007F"]
            session = subprocess.run(
                [
                    "avr-gdb",
                    "-batch",
                    "-nx",
                    "-ex",
                    f"target remote 127.0.0.1:{port}",
                    "-ex",
                    "break bus_send",
                    "-ex",
                    "continue",
                    "-ex",
                    "delete",
                    "-ex",
                    "continue",
                    CARD,
                ],
                capture_output=True,
                text=True,
                timeout=60,
            )
            assert "Breakpoint 1, " in session.stdout
            assert "FDFD FDFD" in target.communicate(timeout=60)[0]
        finally:
            target.kill()


def test_the_example_board() -> None:
    board = BUILD / "traces/examples/board/board"
    assert "the panel is on" in run(board, CARD, "0.2").out
    source = (FIRMWARE / "ls020.c").read_text().replace("_delay_ms(7)", "_delay_ms(3)")
    elf = compile_firmware(Path("hasty.elf"), "card.c", write("hasty.c", source).resolve())
    assert re.search(
        r"\[ls020.settle\]\n  in bus_send .* lcd_init \(hasty.c",
        run(board, elf, "0.2", status=1).out,
    )


def test_two_panels_and_another_part_share_a_bus() -> None:
    elf = compile_firmware(Path("two.elf"), ROOT / "tests/firmware/two_panels.c", "sed1565.c")
    out = run(BUILD / "tests/two_panels", elf).out
    assert out.endswith("panel: 1055 bytes, FFFFFF\npanel: 3 bytes, 000000\nlistener: 1058 bytes\n")
