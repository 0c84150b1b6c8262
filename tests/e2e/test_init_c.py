"""`convert IN init.c`: the C is compiled and run, and what it sends is compared with the input."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

import pytest
import test_mono
import test_tft
from scene import Wave
from support import BUILD, ROOT, TRACES, VPANEL, refusal, run, sample, vpanel, write

STRICT = ("-std=c99", "-Wall", "-Wextra", "-pedantic", "-Wconversion", "-Werror")
RESET = "reset 0\nwait 1ms\nreset 1\nwait 130ms\n"
OLED = f"{RESET}cmd AE 8D 14 20 00\ndata 00*1000 010203 AA55*10 07\ncmd AF\n"


def tft(name: str) -> str:
    commands = test_tft.driver(name, clears=False)
    commands.insert(commands.index("29"), "2C 0000FC*100")
    return f"panel {name}\n{RESET}{test_tft.trace(commands)}"


def inputs() -> dict[str, str]:
    texts = {name: sample(f"{name}-demo") for name in ("lph88", "l2f50", "sed1565")}
    texts["ls020"] = sample("ls020-phone")
    texts["pcd8544"] = f"panel pcd8544\n{RESET}cmd 21 13 B4 20\ndata 00*504\ncmd 0C\n"
    for name in ("dogm128", "jlx12864", "mini12864", *test_mono.OLEDS[3:]):
        texts[name] = f"panel {name}\n{test_mono.driver(name)}"
    for name in ("st7735-green", "st7789-240", "ili9341", "gc9a01", "st7796", "ili9488"):
        texts[name] = tft(name)
    texts["i2c"] = f"panel ssd1306-128x64\nbus i2c\n{OLED}"
    texts["paused"] = tft("st7735-red").replace("cmd 3A\n", "cmd 3A\nwait 3ms\n")
    texts["late"] = sample("ls020-short").replace("wait 7ms", "wait 9.4996ms")
    return texts


def play(sources: Mapping[str, Path]) -> dict[str, str]:
    """The trace that each init prints, from one program that holds them all."""
    calls = ""
    for number, source in enumerate(sources.values()):
        write(f"{number}.c", f'#define lcd_init init_{number}\n#include "{source}"\n')
        calls += f'void init_{number}(void); init_{number}(); puts("====");\n'
    stubs = ROOT / "tests/init/print_trace.c"
    write("main.c", f'#include "{stubs}"\nint main(void) {{ {calls} }}\n')
    run("cc", *STRICT, "-o", "play", "main.c", *(f"{n}.c" for n in range(len(sources))))
    return dict(zip(sources, run("./play").out.split("====\n")))


def table_of(text: str) -> str:
    return text.partition("lcd_init_table[]")[2].partition("};")[0]


def as_c(text: str, *options: str, status: int = 0) -> str:
    return vpanel("convert", "-", "-", "--to", "c", *options, stdin=text, status=status).out


def test_each_chip_and_bus_plays_the_same_init() -> None:
    texts = inputs()
    assert "9.4996ms" in texts["late"]
    options: dict[str, list[str]] = {name: [] for name in texts}
    for name, text, setting in (
        ("three-wire", tft("st7789-240"), "bus.wires=3"),
        ("strapped", texts["i2c"], "i2c.address=3D"),
    ):
        texts[name], options[name] = text, ["--set", setting]
    for name, text in texts.items():
        vpanel("convert", write(f"{name}.trace", text), f"{name}.c", *options[name])

    modules = set()
    for name, played in play({name: Path(f"{name}.c") for name in texts}).items():
        module = re.findall(r"The init of the (\S+),", Path(f"{name}.c").read_text())[0]
        modules.add(module)
        bus = "bus i2c\n" if "bus i2c" in texts[name] else ""
        trace = write("played.trace", f"panel {module}\n{bus}{played}")
        assert vpanel("diff", "--init", f"{name}.trace", trace, *options[name]).out[:4] == "SAME"

    def chips(names: set[str]) -> set[str]:
        return {re.split(r",| on ", listed[name])[0].removesuffix("R") for name in names}

    listed = {line.split()[0]: line[38:] for line in vpanel("list", "panels").out.splitlines()}
    assert chips(modules) == chips(set(listed))
    framings = ("ls020.c", "lph88.c", "three-wire.c", "i2c.c")
    run("avr-gcc", "-mmcu=attiny85", "-Os", *STRICT, "-c", *framings)


def test_the_table_has_the_reset_the_waits_the_names_and_a_folded_fill() -> None:
    text = as_c(f"clock 2MHz\n{OLED}wait 100ms\ncmd A7\n", "--panel", "ssd1306")
    rows = re.sub(r" */\*.*?\*/", "", table_of(text)).splitlines()[1:]
    assert [row.strip() for row in rows] == [
        "LCD_RESET(0),",
        "LCD_WAIT_US(1000),",
        "LCD_RESET(1),",
        "LCD_WAIT_US(130000),",
        "LCD_CMD(1), 0xAE,",
        "LCD_CMD(2), 0x8D, 0x14,",
        "LCD_CMD(2), 0x20, 0x00,",
        "LCD_FILL(1000, 1), 0x00,",
        "LCD_DATA(3), 0x01, 0x02, 0x03,",
        "LCD_FILL(10, 2), 0xAA, 0x55,",
        "LCD_DATA(1), 0x07,",
        "LCD_CMD(1), 0xAF,",
        "LCD_WAIT_US(100001),",  # with the 0.3 us around CS, and half a clock period
        "LCD_END",
    ]
    assert "/* charge-pump: on */" in text and "2 MHz" in text
    rows_and_bytes = 2 * 2 + 3 * 5 + 6 * 2 + 2 * 6 + 1 + 13
    assert f"table    {rows_and_bytes} bytes" in text


@pytest.mark.parametrize("mode", [0, 3])
def test_a_capture_gives_its_clock_and_its_mode(mode: int) -> None:
    text = " ".join(as_c(Wave.of(mode=mode).vcd()).replace("*", " ").split())
    assert f"The clock ran at 1.25 MHz. Use SPI mode {mode}:" in text


def test_firmware_gives_the_settle_wait_inside_its_limits() -> None:
    vpanel("convert", BUILD / "firmware/card-ls020.elf", "INIT.C")
    wait = re.findall(r"US\((\d+)\), +/\* must be 5.5 to 9.5 ms", Path("INIT.C").read_text())
    assert len(wait) == 1 and 7000 <= int(wait[0]) < 7100


def test_other_devices_on_i2c_are_left_out_and_their_time_is_kept() -> None:
    text = as_c("panel ssd1306\ni2c 3C 00 8D14\nwait 4ms\ni2c 68 6B\nwait 4ms\ni2c 3C 00 AF\n")
    assert "0x6B" not in text and "not sent" in text
    assert 8000 < int(re.findall(r"US\((\d+)\)", text)[0]) < 8100


def test_a_broken_init_says_so_in_the_file_and_on_the_terminal() -> None:
    done = vpanel("convert", TRACES / "broken/settle-short.trace", "init.c", status=1)
    head = Path("init.c").read_text().partition("*/")[0]
    assert "BROKEN: the glass never lit" in head and "waited 4.10 ms" in head
    assert "[ls020.settle]" in done.err and "marked as broken" in done.err
    fast = f"panel ssd1306\nclock 12MHz\n{OLED}"
    assert "BROKEN: it has errors" in as_c(fast, "--rule", "ssd1306.clock=error", status=1)
    assert "BROKEN" not in as_c(fast, "--rule", "ssd1306.clock=warning")
    assert "BROKEN" in as_c(sample("ls020-short"), "--until", "30ms", status=1)


def test_a_file_name_stays_inside_its_comment() -> None:
    Path("a*").mkdir()
    name = write("a*/*\n#error x??\\\n\u202e*", sample("sed1565-demo"))
    vpanel("convert", name, "init.c")
    assert Path("init.c").read_bytes().isascii()
    run("cc", *STRICT, "-fsyntax-only", "init.c")


def test_a_failure_keeps_the_old_file() -> None:
    write("init.c", "mine")
    assert "--panel" in refusal("convert", "-", "init.c", stdin="spi 12 34 56\n")
    assert "no init to write" in refusal("convert", "-", "init.c", stdin="wait 1ms\n")
    limited = f"ulimit -f 1; exec {VPANEL} convert {TRACES}/ls020-phone.trace init.c"
    assert "init.c" in run("bash", "-c", limited, status=2).err
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]
