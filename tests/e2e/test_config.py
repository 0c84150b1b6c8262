"""vpanel.ini and --config."""

from __future__ import annotations

import json
import os
from pathlib import Path

import pytest
from scene import Wave, assert_drawn
from support import BUILD, TRACES, VPANEL, glass, headless, refusal, run, vpanel, write

SHORT = TRACES / "broken/settle-short.trace"  # waits 4.1 ms where 5.5 are needed
GOOD = TRACES / "ls020-short.trace"
CARD = BUILD / "firmware/card-ls020.elf"  # ATmega128: CS PB0, RS PB5, RESET PB6
BUTTON = BUILD / "firmware/button.elf"  # Uno
NOTE = "vpanel.ini: note: this file was read"
PLAIN = "panel = ls020\nset = ls020.settle=4ms..9ms\n"
SAVED: dict[str, str | bytes] = {
    "plain": PLAIN,
    "bom": "\ufeff" + PLAIN,
    "utf-16-le": ("\ufeff" + PLAIN.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16-be": ("\ufeff" + PLAIN.replace("\n", "\r\n")).encode("utf-16-be"),
    "ansi": ("; Gr\xf6\xdfe\r\n" + PLAIN.replace("4ms", "4000\xb5s")).encode("cp1252"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "no-last-newline": PLAIN.strip(),
    "blanks": PLAIN.replace("\n", " \t\n\n").replace("=", "\t= "),
    "upper": "[VPANEL]\n" + PLAIN.upper(),
    "quotes": "panel = 'ls020' ; it's\nset = \"ls020.settle=4ms..9ms\"# so\n",
    "comments": "; a\n# b = c\n[vpanel] ; d\n" + PLAIN.replace("\n", " # e ; f\n"),
    "indented": "  panel = ls020\n\tset = ls020.settle=4ms..9ms\n",
    "long-comment": f"; {'x' * 9000} panel = lph88\n{PLAIN}",
    "long-line": f"panel = ls020\nset = {'memory.seed=1, ' * 100}ls020.settle=4ms..9ms\n",
}


def ini(text: str | bytes) -> None:
    write("vpanel.ini", text)


@pytest.mark.parametrize("how", SAVED)
def test_the_file_as_editors_save_it(how: str) -> None:
    ini(SAVED[how])
    done = vpanel("check", SHORT)
    assert "4.10 ms (4 to 9 ms)" in done.out and done.err == f"{NOTE}, and gives panel, set\n"


@pytest.mark.parametrize(
    "line, cause",
    [
        ("pannel = ls020", "unknown key 'pannel'; did you mean 'panel'?"),
        ("  cs = PB0", "unknown key 'cs'; a pin is written as"),
        ("ls020.settle = 4ms", "write 'set = KEY=VALUE'"),
        ("panel ls020", "'panel ls020' should read like"),
        ("[vpanel] panel = ls020", "should read like"),
        ("panel =", "panel needs NAME"),
        ("panel = ls021", "did you mean 'ls020'?"),
        ('panel = "ls020', "quotes must stand around the whole value"),
        ("board = unu", "did you mean 'uno'?"),
        ("freq = fast", "freq needs a rate"),
        ("strict = maybe", "strict needs yes or no"),
        ("mcu = atmega8", "mcu is given twice; the first is in line 2"),
        ("pins = cs=PB0, cs=PB1", "cs is given twice"),
        ("pins = cs=PB0, rs=PB0", "'PB0' is given to two pins"),
        ("rule = ls020.settle=of", "needs off, note, warning or error"),
        ("png = out.png", "it writes a file"),
        ("json = -", "it writes a file"),
        ("gdb = 1234", "it opens a port"),
        ("assume-ready = yes", "not the hardware"),
        ("eeprom = .", "needs a plain file"),
        ("input = -", "needs a plain file"),
        ("panel = \x1b]0;x", "\\x1B"),
        pytest.param("pins = cs=" + "x" * 5000, "passes the limit", id="long"),
    ],
)
def test_a_wrong_line_is_named_with_its_cause(line: str, cause: str) -> None:
    ini(f"; the board\nmcu = atmega128\n{line}")
    message = refusal("check", GOOD)
    assert message.startswith("vpanel: vpanel.ini:3: ") and cause in message
    assert os.listdir() == ["vpanel.ini"]


def test_a_section_must_be_known_and_suit_its_keys() -> None:
    ini("[display]\npanel = ls020\n")
    assert "vpanel.ini:2: this is in the unknown section 'display'" in refusal("check", GOOD)
    ini("[capture]\npanel = ls020\n")
    assert "vpanel.ini:2: panel is not only for captures" in refusal("check", GOOD)


def test_a_value_that_only_the_input_can_refute_is_traced_to_its_line() -> None:
    for line in ("mcu = atmega129", "pins = cs=PL0", "key = PL0=a", "input = PL0=1"):
        ini(f"\n{line}\n")
        assert "vpanel.ini:2" in refusal("check", CARD)


def test_a_broken_file_leaves_the_help_and_the_lists_and_can_be_ignored() -> None:
    ini("nonsense")
    for arguments in (["--help"], ["--version"], ["check", "--help"], ["list", "panels"]):
        assert vpanel(*arguments).err == ""
    assert vpanel("check", GOOD, "--no-config").err == ""
    assert "other.ini: note" in vpanel("check", SHORT, "--config", write("other.ini", PLAIN)).err
    assert "missing.ini" in refusal("check", GOOD, "--config", "missing.ini")
    os.remove("vpanel.ini")
    os.mkfifo("vpanel.ini")
    assert "plain file" in refusal("check", GOOD)


def test_the_note_comes_once_and_leaves_standard_output_alone() -> None:
    ini("panel = ls020\nstrict = yes\n")
    assert json.loads(vpanel("check", GOOD, GOOD, "--json", "-").out)["runs"]
    for command in (["decode", "--bytes", str(GOOD)], ["convert", str(GOOD), "-"]):
        done = vpanel(*command)
        assert done.raw == vpanel(*command, "--no-config").raw and done.err.count(NOTE) == 1
    ini(PLAIN)
    show = ("show", SHORT, "--quit", "--speed", "max", "--record", "film.gif")
    assert run(VPANEL, *show, env=headless()).err.count(NOTE) == 1


def test_the_command_line_wins_for_each_setting_and_rule() -> None:
    ini(PLAIN + "set = ls020.reset-wait=1ms\nrule = ls020.settle=warning\nstrict = On\n")
    out = vpanel("check", SHORT, "--set", "ls020.settle=5ms..6ms", status=1).out
    assert "warning: waited 4.10 ms" in out and "(5 to 6 ms)" in out and "(at least 1 ms)" in out
    vpanel("check", SHORT, "--set", "ls020.settle=5ms..6ms", "--rule", "ls020.settle=note")
    assert "module    lph88" in vpanel("check", SHORT, "--panel", "lph88", status=1).out


def test_the_command_line_wins_for_each_pin_input_and_key() -> None:
    ini("until = 150ms\npins = cs = PB0, rs = PD1, reset = PB6\n")
    assert "stopped at 150.000 ms" in vpanel("check", CARD, "--pins", "rs=PB5").out
    vpanel("check", CARD, "--panel", "ls020", status=1)
    ini("board = uno\nuntil = 50ms\ninput = 2=0\nkey = PL1=a, PL2=b\n")
    assert "--key PL2=b" in refusal("check", BUTTON, "--input", "PD2=1", "--key", "PD3=a")
    ini("board = uno\nuntil = 300ms\ninput = 2=0\nkey = PL1=a\n")
    assert glass(BUTTON, "--input", "PD2=1", "--key", "PD3=a") == glass(
        BUTTON, "--no-config", "--until", "300ms"
    )


def test_a_board_meets_an_mcu_and_a_clock_from_the_other_side() -> None:
    def clock(*options: str) -> str:
        out = vpanel("check", BUTTON, "--until", "400ms", *options).out
        assert "but runs on" not in out
        return out.partition(", clock ")[2].partition("\n")[0]

    ini("mcu = atmega2560\nfreq = 8MHz\n")
    assert clock("--board", "uno") == "2 MHz"
    assert clock("--mcu", "atmega328p") == "1 MHz"
    ini("board = mega\n")
    assert clock("--mcu", "atmega328p", "--freq", "8MHz") == "1 MHz"


@pytest.mark.parametrize(
    "pins",
    [
        "pins = cs=PB0, rs=PB5\npins = sck=a, mosi=b, cs=c, rs=d, reset=e\n",
        "[Capture]\npins = sck=0, mosi=1, cs = #2, rs=3\n[firmware]\npins = cs=PB0\n",
    ],
)
def test_one_file_serves_firmware_captures_and_traces(pins: str) -> None:
    Path("board").mkdir()
    write("board/data.eep", b"\1\2")
    write("board/keys.txt", "PD7=0@20ms\n")
    write(
        "board/it.ini",
        "mcu = atmega128\nkey = PF7=up\neeprom = data.eep\ninput = keys.txt\nuntil = 120ms\n"
        f"rate = 10MHz\n{pins}",
    )
    config = ("--config", "board/it.ini")
    assert "stopped at 120.000 ms" in vpanel("check", CARD, *config).out
    assert vpanel("check", GOOD, *config).out == vpanel("check", GOOD).out
    vpanel("convert", GOOD, "out.vcd", *config)
    assert_drawn(glass(write("wave.vcd", Wave.of().vcd("abcde")), *config))
    assert "--input needs firmware" in refusal("check", GOOD, *config, "--input", "PD7=1")


def test_arduino_numbers_are_not_taken_for_channels() -> None:
    ini("pins = cs=D0, rs=1\nboard = uno\n")
    assert_drawn(glass(write("wave.vcd", Wave.of().vcd())))


def test_a_rate_is_only_for_a_capture_that_states_none() -> None:
    ini("rate = 5MHz\n")
    assert "clock 1.25 MHz" in vpanel("check", write("a.sr", Wave.of().sigrok())).out
    raw = write("a.raw", Wave.of().samples())
    assert "clock 625 kHz" in vpanel("check", raw, "--format", "raw").out
