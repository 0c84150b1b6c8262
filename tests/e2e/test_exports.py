"""What analysers export after decoding: I2C is read, and the other tables are named."""

from __future__ import annotations

import itertools
import random
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import pytest
import scene
from support import BLACK, glass, refusal, run, vpanel, write

BYTE_US = 25
PAGE = bytes(range(128))
PAGE_2 = bytes(range(128, 256))


@dataclass
class Transfer:
    address: int
    data: bytes = b""
    is_read: bool = False
    is_answered: bool = True
    stops: bool = True


def oled(address: int = 0x3C, is_answered: bool = True) -> list[Transfer]:
    """A whole init, and every byte value in the first two pages."""
    init = "00 AE D580 A83F D300 40 8D14 2000 A1 C8 DA12 81CF D9F1 DB40 A4 A6 21007F 220007"
    parts = [bytes.fromhex(init), b"\x40" + PAGE, b"\x40" + PAGE_2 + bytes(768), b"\x00\xaf"]
    return [Transfer(address, part, is_answered=is_answered) for part in parts]


SCAN = [Transfer(address, is_answered=address in (0x3C, 0x1E)) for address in range(1, 0x78)]
COMPASS = [Transfer(0x1E, b"\x03", stops=False), Transfer(0x1E, b"\xae\x01", is_read=True)]
BUSY = SCAN + oled()[:2] + COMPASS + oled()[2:] + COMPASS


@dataclass
class Step:
    kind: str
    us: int
    number: int  # of the transfer
    transfer: Transfer
    value: int = 0
    ack: bool = True

    @property
    def direction(self) -> str:
        return "Read" if self.transfer.is_read else "Write"

    def address(self, bits: int) -> int:
        seven = self.transfer.address
        return seven if bits == 7 else seven << 1 | self.transfer.is_read


def steps(transfers: Sequence[Transfer]) -> Iterator[Step]:
    us = 200_000
    for number, it in enumerate(transfers):
        yield Step("start", us, number, it)
        yield Step("address", (us := us + 2), number, it, ack=it.is_answered)
        for at, value in enumerate(it.data):
            ack = it.is_answered and not (it.is_read and at == len(it.data) - 1)
            yield Step("data", (us := us + BYTE_US), number, it, value, ack)
        us += BYTE_US + 2
        if it.stops:
            yield Step("stop", us - 1, number, it)


def in_ascii(value: int) -> str:
    special = {9: r"\t", 10: r"\n", 13: r"\r", 32: "' '", 44: "COMMA"}
    return special.get(value, chr(value) if 32 < value < 127 else f"'{value}'")


Radix = Callable[[int], str]
HEX: Radix = "0x{:02X}".format
RADIXES: dict[str, Radix] = {
    "decimal": str,
    "binary": lambda value: f"0b  {value >> 4:04b}  {value & 15:04b}",
    "ascii": in_ascii,
    "ascii and hex": lambda value: f"{in_ascii(value)} ({HEX(value)})",
    "wide hex": "0x{:016X}".format,
}


def analyzer_export(
    transfers: Sequence[Transfer], radix: Radix = HEX, bits: int = 7, packet: str = "{}"
) -> str:
    text = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n"
    for it in steps(transfers):
        if it.kind == "data" or not it.ack:
            number, data = (packet.format(it.number), radix(it.value))
            number, data = (number, data) if it.kind == "data" else ("", "")
            text += f"{it.us / 1e6:.15f},{number},{radix(it.address(bits))},{data},{it.direction},"
            text += "ACK\n" if it.ack else "NAK\n"
    return text


def all_analyzers(transfers: Sequence[Transfer], radix: Radix = HEX, bits: int = 8) -> str:
    text = "Time [s], Analyzer Name, Decoded Protocol Result\n0.1,Async Serial,0x41\n"
    for it in steps(transfers):
        call = f"Setup {it.direction} to [{radix(it.address(bits))}]"
        if it.kind in ("address", "data"):
            text += f"{it.us / 1e6:.15f},I2C,{radix(it.value) if it.kind == 'data' else call} + "
            text += "ACK\n" if it.ack else "NAK\n"
    return text


def data_table(transfers: Sequence[Transfer], radix: Radix = HEX) -> str:
    text = 'name,type,start_time,duration,"data","ack","address","read"\n'
    for it in steps(transfers):
        cells = {
            "address": f",{it.ack},{radix(it.address(7))},{it.transfer.is_read}",
            "data": f"{radix(it.value)},{it.ack},,",
        }.get(it.kind, ",,,")
        text += f'"Bus","{it.kind}",{it.us / 1e6},2e-05,{cells.lower()}\n'
        text += f'"Serial","data",{it.us / 1e6},1e-03,0x55,,,\n' * (it.kind == "address")
    return text


def pulseview_text(transfers: Sequence[Transfer], bits: int = 7) -> str:
    """As from PulseView at 1 MHz: the row of bits comes first, and the lines are out of order."""
    lines = []
    for it in steps(transfers):
        value = it.value if it.kind == "data" else it.address(bits)
        if it.kind in ("start", "stop"):
            lines.append((it.us, it.kind.title()))
            continue
        lines.append((it.us, f"{it.kind.title()} {it.direction.lower()}: {value:02X}"))
        lines.append((it.us + 20, "ACK" if it.ack else "NACK"))
        lines += [(it.us + 18, it.direction)] * (it.kind == "address")
    random.Random(1).shuffle(lines)
    rows = "".join(f"{at}-{at + 2} I²C: Address/data: {text}\n" for at, text in lines)
    return f"5-7 I²C: Bits: 1\n9-20 UART: RX: 41\n{rows}30-40 I²C: Warnings: Stop too early\n"


def assert_drawn(content: str | bytes, *options: str) -> None:
    image = glass(write("export", content), *options)
    lit = bytes(
        sum((image.getpixel((x, 8 * page + bit)) != BLACK) << bit for bit in range(8))
        for page, x in itertools.product(range(3), range(128))
    )
    assert lit == PAGE + PAGE_2 + bytes(128)


LAYOUTS: dict[str, Callable[[Sequence[Transfer]], str]] = {
    "logic 1": analyzer_export,
    "logic 1, 8 bits": lambda sent: analyzer_export(sent, bits=8),
    "logic 2": lambda sent: analyzer_export(sent, packet="0"),
    "no ids": lambda sent: analyzer_export(sent, packet=""),
    "all analyzers": all_analyzers,
    "data table": data_table,
    "pulseview": pulseview_text,
    "pulseview, 8 bits": lambda sent: pulseview_text(sent, bits=8),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_draws_the_picture(layout: str) -> None:
    export = LAYOUTS[layout]
    assert_drawn(export(BUSY), "--strict")
    assert_drawn(export(oled(0x3D)), "--strict")
    assert_drawn(export(COMPASS + oled()), "--strict")
    unanswered = write("unanswered", export(SCAN[:8] + oled(is_answered=False)))
    assert "i2c.no-ack" in vpanel("check", unanswered).out
    assert "I2C to 0x50; the OLEDs" in refusal("check", "-", stdin=export([Transfer(0x50, b"12")]))


@pytest.mark.parametrize("radix", RADIXES)
def test_each_radix(radix: str) -> None:
    assert_drawn(analyzer_export(BUSY, RADIXES[radix]))
    assert_drawn(all_analyzers(BUSY, RADIXES[radix]))


def test_exports_as_windows_and_spreadsheets_save_them() -> None:
    table = data_table(oled()).replace("true", "TRUE").replace(",", ";").replace(".", ",")
    assert_drawn(table.replace("\n", "\r\n").encode("utf-16"))
    assert_drawn(analyzer_export(oled()).encode("utf-8-sig"))
    assert_drawn(pulseview_text(oled()).replace("\n", "\r\n").encode("cp1252"))


def test_sigrok_clis_text_gives_the_picture_of_its_capture() -> None:
    pixels = (PAGE + PAGE_2).hex()
    trace = f"bus i2c\ncmd 8D14 2000 A1 C8\ndata {pixels} 00*768\ncmd AF\n"
    vpanel("convert", "-", "oled.vcd", stdin=trace)
    decoder = ("sigrok-cli", "-I", "vcd:downsample=100", "-i", "oled.vcd", "-P", "i2c")
    text = run(*decoder, "--protocol-decoder-samplenum").out
    assert_drawn(text, "--rate=10MHz")
    assert_drawn(re.sub(r"(?m)^\S+ ", "", text))
    only_data = "".join(re.findall(r".*Data write.*\n", text))
    assert "has no address" in refusal("check", "-", stdin=only_data)


def test_times_come_from_the_export_or_from_the_rate() -> None:
    last = [it for it in steps(oled()) if it.kind == "address"][-1]
    for text, options in (data_table(oled()), ""), (pulseview_text(oled()), "--rate=1MHz"):
        result = vpanel("decode", "-", *options.split(), stdin=text)
        assert re.search(rf"{last.us / 1000:.3f}.* AF ", result.out)
        assert "not checked" not in result.err
    assert "waits are not checked" in vpanel("check", "-", stdin=pulseview_text(oled())).out


def test_an_export_converts_to_a_trace() -> None:
    text = vpanel("convert", "-", "-", stdin=data_table(BUSY)).out
    assert_drawn(text, "--strict")


def test_an_export_that_starts_or_ends_inside_a_transfer() -> None:
    heading, *rows = all_analyzers([Transfer(0x3C, b"\x40\xae\xae"), *oled()]).splitlines(True)
    text = heading + "".join(rows[3:]) + "1.5,I2C,0x"
    assert_drawn(text)
    said = vpanel("check", "export").out
    assert "export:2: note: skipped 2 bytes" in said and "cut short" in said


def test_a_table_with_spi_too_is_read_as_i2c_only_for_a_display() -> None:
    spi = "9,SPI,MOSI: 0x74;  MISO: 0xFF\n"
    assert_drawn(all_analyzers(oled()) + spi)
    other = all_analyzers([Transfer(0x50, b"12")]) + spi
    assert vpanel("decode", "--bytes", "-", stdin=other).raw == b"\x74"


def test_an_unanswered_address_that_fits_both_ways_gets_a_warning() -> None:
    assert_drawn(analyzer_export(oled(is_answered=False), bits=8))
    assert "export:2: warning: nothing answers this address" in vpanel("check", "export").out


@pytest.mark.parametrize(
    "text, said",
    [
        (analyzer_export(oled(), "{:02X}".format), ":2: '3C' is not a byte"),
        (analyzer_export(oled()).replace("0xD5", ""), ":4: '' is not a byte"),
        (analyzer_export(oled()).replace("0xD5", "G"), ":4: this row has a character"),
        (data_table(oled(), lambda it: "<" if it == 60 else "."), ":3: this row has a character"),
        (analyzer_export(oled()).replace("ACK\n", "OK\n"), ":2: 'OK' is neither ACK nor NAK"),
        (analyzer_export([*oled(), Transfer(0x50, b"1")], bits=8) + "0,9,1,1,Write,ACK\n", "back"),
        (
            analyzer_export([oled()[0], Transfer(0x3C, b"\xaf")], packet="0"),
            ":33: neither the packet IDs nor the times",
        ),
        (data_table(oled()) + "Other,address,9,0,,true,0x3C,false\n", "two I2C analyzers"),
        ("i2c-1: Address write: 3C\ni2c-1: Data write: 174\n", ":2: '174' is not a byte"),
        ("i2c-1: Address write: 3C\nwrite: AE\n", ":2: 'write: AE' is not an annotation"),
        ("i2c-1: Address write: 3D\ni2c-1: Address write: A0\n", ":2: this address has 8 bits"),
    ],
    ids=lambda value: value if len(value) < 45 and "\n" not in value else "",
)
def test_what_cannot_be_read_without_guessing_is_refused(text: str, said: str) -> None:
    assert said in refusal("check", "-", stdin=text)


@pytest.mark.parametrize(
    "text, said",
    [
        ("Time [s],Value,Parity Error,Framing Error\n0.1,1,,\n0.2,0,,\n", "decoded UART"),
        ("Time [s],Packet,Type,Identifier,Control,Data,CRC,ACK\n0,0,DATA,1,1,0,7,ACK\n", "CAN"),
        ("Time[s],Detail,[data]\n0.1,Reset Pulse\n0.2,Data,0x44\n", "1-Wire"),
        ('name,type,start_time,duration,"data"\n"Serial","data",0.1,0.001,0x41\n', "Logic 2"),
        ("Time [s], Analyzer Name, Decoded Protocol Result\n0.1,Serial,A\n", "all analyzers"),
        ("Id,Time[ns],1:I²C: Address/Data\n1,200.00,Start\n", "DSView"),
        ("# Level,Index,m:s.ms.us,Dur,Len,Record\n0,1,0:00.100.000,,1,Write\n", "Total Phase"),
        ("Time[s],Packet ID,Address,Read/Write,Data\n0.1,0,0x78,Write,0x00 0xAF\n", "Kingst"),
        ("#Digilent WaveForms\nTime (s),Event,Value\n0.1,Start,\n0.2,Write,h3C\n", "raw channels"),
        ("Part;Price;Shop\nOLED;3,50;here\nWires;2,20;there\n", "a table of something else"),
    ],
    ids=range(10),
)
def test_other_tables_are_named(text: str, said: str) -> None:
    assert said in refusal("check", "-", stdin=text)


def test_channels_named_like_decoded_columns_are_still_levels() -> None:
    text = scene.Wave.of().csv(names=["Clock", "Data", "CS", "Address", "Read"])
    scene.assert_drawn(glass("-", "--pins=rs=Address,reset=Read", stdin=text))
