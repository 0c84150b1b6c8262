"""Monochrome OLEDs and LCDs through the program: which module the traffic is taken for."""

from __future__ import annotations

import re

import pytest
from support import glass, vpanel

RESET = "reset 0\nwait 1ms\nreset 1\nwait 10ms\n"

# The init, the first column, the width and the pages of a driver for each glass.
DRIVERS = {
    "ssd1306-128x64": ("AE D5 80 A8 3F 8D 14 A1 C8 DA 12 AF", 0, 128, 8),
    "ssd1306-128x32": ("AE D5 80 A8 1F 8D 14 A1 C8 DA 02 AF", 0, 128, 4),
    "ssd1306-64x48": ("AE D5 80 A8 2F 8D 14 A1 C8 DA 12 AF", 32, 64, 6),
    "ssd1306-72x40": ("AE D5 80 A8 27 8D 14 A1 C8 DA 12 AF", 28, 72, 5),
    "ssd1309-128x64": ("FD 12 AE D5 A0 A8 3F A1 C8 DA 12 AF", 0, 128, 8),
    "sh1106-128x64": ("AE D5 80 A8 3F 8D 14 A1 C8 DA 12 AF", 2, 128, 8),
    "dogm128": ("40 A1 C0 A6 A2 2F F8 00 27 81 16 AC AF", 0, 128, 8),
    "dogm132": ("40 A1 C0 A6 A2 2F F8 00 23 81 1F AC AF", 0, 132, 4),
    "adafruit-st7565": ("E2 A3 A0 C8 60 2F 26 81 1E AF", 1, 128, 8),
    "jlx12864": ("E2 A3 A1 C0 2F 23 81 0B AF", 4, 128, 8),
    "mini12864": ("E2 40 A0 C8 A6 A2 2F 23 81 27 AF", 0, 128, 8),
}
OLEDS = [name for name in DRIVERS if name.startswith("s")]


def driver(name: str) -> str:
    init, first, width, pages = DRIVERS[name]
    return f"{RESET}cmd {init}\n" + "".join(
        f"cmd B{page} 1{first >> 4} 0{first & 15:X}\ndata {page + 1:02X} 80*{width - 1}\n"
        for page in range(pages)
    )


def module_in(out: str) -> str:
    return str(re.findall(r"^module +([\w-]+)", out, re.M)[0])


@pytest.mark.parametrize("name", OLEDS)
def test_an_oled_is_found_from_its_traffic(name: str) -> None:
    result = vpanel("check", "-", "--strict", stdin=driver(name))
    assert module_in(result.out) == name
    assert f"the module is taken as {name}" in result.out + result.err


def test_the_note_is_frank_about_what_the_traffic_cannot_tell() -> None:
    result = vpanel("check", "-", stdin=driver("ssd1306-128x64"))
    assert "an SH1106 is often sent the same init" in result.out + result.err
    result = vpanel("check", "-", stdin=driver("ssd1306-128x64").replace("8D 14 ", ""))
    assert "stays dark without 8D 14" in result.out + result.err


@pytest.mark.parametrize("name", sorted(set(DRIVERS) - set(OLEDS)))
def test_a_relative_of_the_sed1565_gets_its_own_glass(name: str) -> None:
    out = vpanel("check", "-", stdin=driver(name)).out
    assert module_in(out) == name and "\ndriver" not in out
    assert "flaw" not in vpanel("check", "-", "--panel", name, "--strict", stdin=driver(name)).out


def test_a_pcd8544_is_found_from_five_commands() -> None:
    text = f"{RESET}cmd 21 13 B4 20 0C 40 80\ndata 01 00*503\n"
    assert module_in(vpanel("check", "-", "--strict", stdin=text).out) == "pcd8544-84x48"


@pytest.mark.parametrize("wires", ["3", "i2c"])
def test_an_oled_shows_the_same_on_each_bus(wires: str) -> None:
    text = driver("sh1106-128x64")
    on_four_wires = glass("-", stdin=text).tobytes()
    assert glass("-", "--set", f"bus.wires={wires}", stdin=text).tobytes() == on_four_wires


def test_the_ssd1306_takes_a_content_scroll_and_a_fade_with_their_parameters() -> None:
    trace = "cmd 8D 14 A1 C8 20 00 AF\ndata 00*5 01 00*1018\ncmd 23 20 D6 00 2C 00 00 01 07 00 7F\n"
    shown = glass("-", "--panel=ssd1306-128x64", "--strict", stdin=trace)
    assert shown.getbbox() == (6, 0, 7, 1)
