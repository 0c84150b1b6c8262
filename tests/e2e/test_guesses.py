"""What vpanel has only guessed, or made up itself, is never held against the firmware."""

from __future__ import annotations

from pathlib import Path

from support import WHITE, Word, colours, glass, vpanel, write

OLED_INIT = "AE D5 80 A8 3F D3 00 40 8D 14 20 00 A1 C8 DA 12 AF"


def captured(trace: str, *options: Word) -> Path:
    """A VCD of the trace, which names no module."""
    vpanel("convert", "-", "capture.vcd", *options, stdin=trace)
    lines = Path("capture.vcd").read_text().splitlines(keepends=True)
    return write("capture.vcd", "".join(line for line in lines if "panel" not in line))


def test_edges_that_vpanel_makes_itself_break_no_limit() -> None:
    trace = "clock 8MHz\ncmd 11\nwait 120ms\ncmd 3A\ndata 55\ncmd 29\ncmd 2C\ndata 04A8*50000\n"
    assert "setup" not in vpanel("check", "-", "--set", "bus.wires=3", stdin=trace).out


def test_chatter_while_reset_is_low_is_no_fault_but_an_init_there_is() -> None:
    init = f"wait 1ms\nreset 1\nwait 1ms\ncmd {OLED_INIT}\ndata 0F*1024\n"
    for clocks in 2, 5, 11:
        chatter = "cs 0\n" + "wait 1ns\nsck 1\nwait 1ns\nsck 0\n" * clocks + "wait 1us\ncs 1\n"
        out = vpanel("check", captured(f"reset 0\ncs 1\nwait 1us\n{chatter * 2}{init}")).out
        assert "[bus." not in out and "ssd1306.clock" not in out and "flaw" not in out
    early = captured(f"reset 0\ncs 1\nwait 1us\ncmd {OLED_INIT}\n{init}")
    assert "[bus.in-reset]" in vpanel("check", early).out


def test_an_address_that_is_not_acknowledged_is_said_to_be() -> None:
    capture = captured("wait 1ms\ni2c 3C\nwait 1ms\n", "--set", "i2c.address=3D")
    out = vpanel("check", capture, status=1).out
    assert "nothing acknowledges 0x3C" in out and "power" in out and "0x3D" in out


def test_a_general_call_is_no_stuck_line() -> None:
    out = vpanel("check", "-", "--panel=ssd1306", stdin="i2c 00 06\ni2c 00\n", status=1).out
    assert "nothing was sent to I2C address 0x3C" in out


def test_an_address_that_nothing_states_is_the_drivers() -> None:
    scan = "".join(f"i2c {address:02X}\n" for address in range(8, 0x78))
    for opening in "", scan:
        trace = f"{opening}i2c 3D 00 {OLED_INIT}\ni2c 3D 40 FF*1024\n"
        assert colours(glass("-", stdin=trace)) == {WHITE}
        assert "most modules are at 0x3C" in vpanel("check", "-", stdin=trace).out
    vpanel("check", "-", "--strict", "--set=i2c.address=3D", stdin=trace)
    vpanel(
        "check", "-", "--strict", stdin=trace.replace("3D 00", "3C 00").replace("3D 40", "3C 40")
    )
    for stated in "--set=i2c.address=3C", "--panel=ssd1306-128x64":
        assert "[i2c.address]" in vpanel("check", "-", stated, stdin=trace, status=1).out
