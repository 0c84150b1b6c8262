"""The real window under Xvfb, driven with xdotool, and recording."""

from __future__ import annotations

import contextlib
import os
import re
import struct
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from PIL import Image, ImageChops, ImageSequence
from support import (
    BLUE,
    BUILD,
    GREEN,
    RED,
    ROOT,
    TIMEOUT,
    TRACES,
    VPANEL,
    WHITE,
    Colour,
    Word,
    colours,
    compile_firmware,
    headless,
    init_of,
    picture,
    refusal,
    run,
    vpanel,
    write,
)

# Where the parts lie in an S65's window at its first size
GLASS = (24, 24, 24 + 3 * 132, 24 + 3 * 176)
CAPTION = (0, 562, 444, 650)
TRACK_LEFT, TRACK_RIGHT, TRACK_Y = 88, 931, 705
AMBER, PINK = (0xF2, 0xBC, 0x57), (0xFF, 0x6F, 0x6A)

FILM = init_of("ls020") + "@1s data F800*23232\n@2s data 07E0*23232\n@3s data 001F*23232\n@4s\n"


def eventually(holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + TIMEOUT / 3
    while not holds():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)  # each look starts a program, which takes the CPU from the window


class Window:
    def __init__(self, process: subprocess.Popen[str], env: dict[str, str]) -> None:
        self.process, self.env = process, env
        eventually(self.find)
        self.point(2, 2)

    def find(self) -> bool:
        assert self.process.poll() is None
        found = subprocess.run(
            ["xdotool", "search", "--onlyvisible", "--name", " - vpanel"],
            env=self.env,
            capture_output=True,
            text=True,
        )
        self.id = found.stdout.strip()
        return bool(self.id)

    def xdotool(self, *arguments: str) -> str:
        return run("xdotool", *arguments, env=self.env).out

    def press(self, *keys: str) -> None:
        self.xdotool("key", *keys)

    def point(self, x: int, y: int) -> None:
        self.xdotool("mousemove", "--window", self.id, str(x), str(y))

    def title(self) -> str:
        return self.xdotool("getwindowname", self.id)

    def paused_ms(self) -> float:
        found = re.search(r"paused at ([\d.]+)", self.title())
        return float(found[1]) if found else -1

    def shot(self) -> Image.Image:
        dump = b""

        def is_taken() -> bool:
            """xwd asks for the size and then for the pixels, and fails on a resize in between."""
            nonlocal dump
            taken = subprocess.run(
                ["xwd", "-silent", "-id", self.id], env=self.env, capture_output=True
            )
            dump = taken.stdout
            assert taken.returncode == 0 or b"BadMatch" in taken.stderr, taken.stderr
            return taken.returncode == 0

        eventually(is_taken)
        header = struct.unpack(">20I", dump[:80])
        pixels = dump[header[0] + 12 * header[19] :]
        return Image.frombytes(
            "RGB",
            (header[4], header[5]),
            pixels,
            "raw",
            "BGRX" if header[11] == 32 else "BGR",
            header[12],
        )

    def shows(self, expected: Colour | Image.Image) -> None:
        size = (3 * 132, 3 * 176)
        image = (
            Image.new("RGB", size, expected)
            if isinstance(expected, tuple)
            else expected.resize(size, 0)
        )
        eventually(lambda: self.shot().crop(GLASS).tobytes() == image.tobytes())

    def quit(self, status: int = 0) -> None:
        self.press("q")
        assert self.process.wait(TIMEOUT) == status


@contextlib.contextmanager
def opened(display: str, *command: Word, **more: str) -> Iterator[Window]:
    env = headless(
        DISPLAY=display, SDL_RENDER_DRIVER="software", SDL_FRAMEBUFFER_ACCELERATION="0", **more
    )
    with subprocess.Popen(command, env=env, stdin=subprocess.PIPE, text=True, bufsize=1) as process:
        try:
            yield Window(process, env)
        finally:
            process.kill()


def test_play_pause_step_seek_back_and_quit(display: str) -> None:
    with opened(
        display, VPANEL, "show", write("film.trace", FILM), "--paused", "--png", "last.png"
    ) as window:
        window.shows(WHITE)
        window.press("Right", "Right", "Right", "Right")
        eventually(lambda: window.paused_ms() == 52.004)  # RESET high, FDFD, FDFD, EF00
        window.press("period")
        window.shows(RED)
        window.press("space")
        window.shows(BLUE)
        window.press("space")
        eventually(lambda: window.paused_ms() > 3000)

        window.point(TRACK_RIGHT - 5, TRACK_Y)
        window.xdotool("mousedown", "1")
        window.point(TRACK_LEFT + (TRACK_RIGHT - TRACK_LEFT) * 5 // 8, TRACK_Y)
        window.xdotool("mouseup", "1")
        window.shows(GREEN)
        eventually(lambda: 2450 < window.paused_ms() < 2550)
        window.press("comma", "comma")
        window.shows(RED)
        window.quit()
    assert colours(picture("last.png")) == {RED}


def test_pointing_at_a_pixel_marks_it_and_tells_its_own_story(display: str) -> None:
    def tip_for(trace: str) -> Image.Image:
        with opened(display, VPANEL, "show", write("t.trace", trace), "--speed", "max") as window:
            window.shows(BLUE)
            window.point(GLASS[0] + 3 * 10 + 1, GLASS[1] + 3 * 20 + 1)
            eventually(
                lambda: window.shot().getpixel((GLASS[0] + 3 * 10 - 1, GLASS[1] + 3 * 20)) == WHITE
            )
            return window.shot().crop((GLASS[0] + 3 * 10 + 25, GLASS[1] + 3 * 20 + 25, 400, 300))

    tip = tip_for(FILM)
    assert len(colours(tip)) > 20
    changed = ImageChops.difference(tip, tip_for("\n" + FILM)).getbbox()
    assert (
        changed and changed[1] >= 4 * 17 and changed[3] <= 5 * 17
    )  # only the line that names the trace line


def test_blank_glass_has_its_reason_and_its_memory_can_be_seen(display: str) -> None:
    with opened(display, VPANEL, "show", TRACES / "broken/settle-short.trace") as window:
        eventually(lambda: "ended" in window.title())
        window.shows(WHITE)
        assert AMBER in colours(window.shot().crop(CAPTION))
        window.press("m")
        window.shows(picture(TRACES / "ls020-short.png"))
        window.press("m", "n", "u")
        eventually(lambda: window.paused_ms() == 56.116)
        eventually(lambda: WHITE not in colours(window.shot().crop(GLASS)))
        window.quit(status=1)


def test_the_waveforms_show_a_wait_beside_its_limit_and_follow_the_mouse(display: str) -> None:
    measured_y, allowed_y, limit_colour = 938, 959, (0x63, 0xCF, 0x8B)
    with opened(
        display, VPANEL, "show", TRACES / "broken/settle-short.trace", "--speed=max"
    ) as window:

        def ends(colour: Colour, y: int) -> list[int]:
            shot = window.shot()
            return [x for x in range(shot.width) if shot.getpixel((x, y)) == colour]

        eventually(lambda: "ended" in window.title())
        window.press("n")
        eventually(lambda: len(ends(PINK, measured_y)) == 2)
        start, end = ends(PINK, measured_y)
        per_ms = (end - start) / 4.1
        limits_ms = [(x - start) / per_ms for x in ends(limit_colour, allowed_y)]
        assert limits_ms == pytest.approx([5.5, 9.5], abs=0.07)

        window.point(start, measured_y)
        window.xdotool("mousedown", "1", "mousemove_relative", "40", "0", "mouseup", "1")
        eventually(lambda: ends(PINK, measured_y) == pytest.approx([start + 40, end + 40], abs=1))
        window.xdotool("click", "--delay", "0", "4")
        zoomed = [start + 40, start + 40 + 1.5 * (end - start)]
        eventually(lambda: ends(PINK, measured_y) == pytest.approx(zoomed, abs=3))
        window.xdotool("click", "--delay", "0", "1")
        eventually(lambda: window.paused_ms() == pytest.approx(56.116 - 4.1, abs=0.03))
        window.press("v")
        eventually(lambda: window.shot().size == (944, 740))


def test_a_slow_pipe_shows_what_has_come_and_never_freezes_the_window(display: str) -> None:
    with opened(display, VPANEL, "show", "-") as window:
        assert window.process.stdin
        window.process.stdin.write(init_of("ls020") + "data F800*23232\n")
        window.shows(RED)
        window.press("h")
        eventually(lambda: len(colours(window.shot().crop(GLASS))) > 20)
        window.press("h")
        window.process.stdin.write("data 07E0*23232\n")
        window.shows(GREEN)
        window.quit()


def test_it_reloads_rotates_zooms_and_saves(display: str) -> None:
    with opened(display, VPANEL, "show", write("film.trace", FILM), "--speed=max") as window:
        window.shows(BLUE)
        write("new.trace", (TRACES / "lph88-demo.trace").read_text()).replace("film.trace")
        demo = picture(TRACES / "lph88-demo.png")
        window.shows(demo)
        window.press("o", "minus", "i")
        eventually(lambda: window.shot().size == (444, 2 * 132 + 124))
        time.sleep(0.2)
        window.press("s")
        eventually(Path("vpanel-1.png").exists)
        assert picture("vpanel-1.png") == demo.rotate(-90, expand=True).resize((352, 264), 0)
        window.quit()


def test_with_no_font_the_panel_still_shows_and_a_dense_screen_doubles_it(display: str) -> None:
    demo = TRACES / "l2f50-demo.trace"
    with opened(display, VPANEL, "show", demo, VPANEL_FONT="/nonexistent") as window:
        window.shows(picture(demo.with_suffix(".png")))
        assert len(colours(window.shot().crop((444, 0, 944, 600)))) <= 2
    with opened(display, VPANEL, "show", demo, GDK_SCALE="2") as window:
        doubled = picture(demo.with_suffix(".png")).resize((6 * 132, 6 * 176), 0)
        eventually(
            lambda: window.shot().crop((48, 48, 48 + 6 * 132, 48 + 6 * 176)).tobytes()
            == doubled.tobytes()
        )


def test_the_example_board_opens_a_window(display: str) -> None:
    with opened(
        display, BUILD / "traces/examples/board/board", BUILD / "firmware/card-ls020.elf"
    ) as window:
        eventually(lambda: {RED, GREEN, BLUE, WHITE} <= colours(window.shot().crop(GLASS)))
        window.press("space")
        eventually(lambda: window.paused_ms() > 200)
        window.quit()


def test_a_file_that_is_missing_at_a_restart_is_loaded_when_it_is_back(display: str) -> None:
    with opened(display, VPANEL, "show", write("film.trace", FILM), "--speed=max") as window:
        window.shows(BLUE)
        Path("film.trace").unlink()
        window.press("r")
        eventually(lambda: PINK in colours(window.shot().crop(CAPTION)))
        write("film.trace", FILM.replace("001F", "07E0"))
        window.shows(GREEN)


def test_firmware_that_stays_silent_gets_a_hint(display: str) -> None:
    write("quiet.c", "int main(void) { for (volatile char c;; c++); }")
    run("avr-gcc", "-mmcu=atmega128", "-o", "quiet.elf", "quiet.c")
    with opened(
        display, VPANEL, "show", "quiet.elf", "--pins=cs=PB0,rs=PB5", "--freq=100kHz"
    ) as window:
        eventually(lambda: AMBER in colours(window.shot().crop(CAPTION)))
        window.quit(status=0)


def test_keys_play_the_firmware_and_tab_gives_them_back(display: str) -> None:
    source = write(
        "game.c",
        """#include <avr/io.h>
        #include <util/delay.h>
        #include "lcd.h"
        int main(void) {
            PORTD = 3;
            lcd_init();
            for (uint8_t taps = 0, held = 0;; held = ~PIND) {
                taps += held & 1;
                lcd_fill(0, 0, 132, 176, held & 2 ? 0x001F : taps ? 0x07E0 : 0xF800);
                _delay_ms(150);
            }
        }""",
    )
    game = compile_firmware(Path("game.elf"), source.resolve(), "ls020.c")
    options = ("--pins=cs=PB0,rs=PB5,reset=PB6", "--key=PD0=q", "--key=PD1=left")
    with opened(display, VPANEL, "show", game, *options) as window:
        window.shows(RED)
        window.xdotool("key", "--delay", "0", "q")  # far shorter than the firmware's loop
        window.shows(GREEN)

        window.press("space", "Home")
        window.shows(WHITE)
        window.xdotool("keydown", "Left")  # back to the present
        window.shows(BLUE)
        window.press("Tab")  # which lets go
        window.shows(GREEN)
        window.xdotool("keyup", "Left")
        window.press("Left")
        eventually(lambda: window.paused_ms() > 0)

        window.press("Tab")
        window.xdotool("keydown", "Left")
        window.shows(BLUE)
        root = window.xdotool("search", "--maxdepth", "0", "--name", "").strip()
        window.xdotool("windowfocus", root, "mousemove", "1999", "1599")  # or it gets the repeats
        window.shows(GREEN)
        window.xdotool("keyup", "Left")


def test_errors_need_no_window(display: str) -> None:
    result = run(
        VPANEL,
        "show",
        write("bad.trace", "cmd X\n"),
        "--quit",
        status=2,
        env=headless(DISPLAY=display),
    )
    assert "bad.trace:1:" in result.err
    result = run(
        VPANEL, "show", TRACES / "ls020-short.trace", status=2, env=headless(DISPLAY=":54321")
    )
    assert "check INPUT --png" in result.err


def test_a_gif_is_the_same_with_or_without_a_display(display: str) -> None:
    film = write("film.trace", FILM)
    vpanel("show", film, "--record", "without.gif")
    run(
        VPANEL,
        "show",
        film,
        "--record",
        "with.gif",
        "--quit",
        "--speed=max",
        env=headless(
            DISPLAY=display, SDL_RENDER_DRIVER="software", SDL_FRAMEBUFFER_ACCELERATION="0"
        ),
    )
    assert Path("with.gif").read_bytes() == Path("without.gif").read_bytes()
    with Image.open("with.gif") as gif:
        frames = [
            (colours(frame.convert("RGB")), frame.info["duration"])
            for frame in ImageSequence.Iterator(gif)
        ]
    assert [shade for shade, duration in frames if len(shade) == 1 and duration > 500] == [
        {RED},
        {GREEN},
        {BLUE},
    ]
    assert 4000 <= sum(duration for _, duration in frames) <= 4100


@pytest.mark.parametrize("pattern, name", [("f.png", "f-{:04}.png"), ("f%02d.png", "f{:02}.png")])
def test_numbered_frames_show_the_wipe(pattern: str, name: str) -> None:
    vpanel(
        "check", write("film.trace", FILM), "--record", pattern, "--fps", "50", "--until", "2.1s"
    )
    assert len(os.listdir()) == 1 + 106
    assert [colours(picture(name.format(frame))) for frame in (100, 101, 103)] == [
        {RED},
        {RED, GREEN},
        {GREEN},
    ]
    assert ".gif or .png" in refusal("check", "film.trace", "--record", "film.mp4")


def test_sdl_says_whether_there_is_a_display() -> None:
    """A display that SDL cannot open is none, whatever DISPLAY says."""
    film, env = write("film.trace", FILM), headless(DISPLAY=":54321")
    run(VPANEL, "show", film, "--record", "film.gif", "--until", "0.2s", env=env)
    assert Path("film.gif").read_bytes().startswith(b"GIF")
    assert run(VPANEL, "show", film, status=2, env=env).err.startswith(
        "vpanel: there is no display"
    )


def tft(name: str, *commands: str) -> str:
    """A trace that lights the glass at 16 bits. Each command is its code and then its data."""
    lines = "".join("cmd " + line.replace(" ", "\ndata ") + "\n" for line in commands)
    return f"panel {name}\nclock 10MHz\ncmd 11\nwait 120ms\ncmd 3A\ndata 55\ncmd 29\n{lines}"


def box_of(colour: Colour, image: Image.Image) -> tuple[int, int, int, int] | None:
    difference = ImageChops.difference(image, Image.new("RGB", image.size, colour))
    red, green, blue = difference.split()
    worst = ImageChops.lighter(ImageChops.lighter(red, green), blue)
    box: tuple[int, int, int, int] | None = worst.point([255] + [0] * 255).getbbox()
    return box


def size_of(colour: Colour, image: Image.Image) -> tuple[int, int]:
    left, top, right, bottom = box_of(colour, image) or (0, 0, 0, 0)
    return right - left, bottom - top


@pytest.mark.parametrize("rtna, porch", [(0x0, 0x01), (0xF, 0x3F)])
def test_a_tft_tears_at_the_rate_of_its_registers(rtna: int, porch: int) -> None:
    sweep_ms = (2 * rtna + 40) * (160 + 2 * porch + 2) / 850
    text = tft("st7735-80tn", f"B1 {rtna:02X}{porch:02X}{porch:02X}", "2C 0000*20480")
    vpanel("check", "-", "--record=f.png", "--fps=1000", stdin=text + "@200ms cmd 21\n@230ms\n")
    shades = [colours(picture(f"f-{frame:04}.png")) for frame in range(200, 230)]
    assert shades[0] == {(0, 0, 0)} and shades[-1] == {WHITE}
    assert abs(sum(len(shade) == 2 for shade in shades) - sweep_ms) < 1


ROUND = tft("gc9a01", "21", "36 48", "2C 07E0*57600")


def test_a_round_glass_is_round_in_a_recording_and_square_in_a_picture() -> None:
    vpanel("check", "-", "--record", "f.png", "--fps", "1", "--png", "square.png", stdin=ROUND)
    assert colours(picture("square.png")) == {GREEN}
    frame = picture("f-0001.png")
    assert [shade == GREEN for shade in frame.getdata()] == [
        (x - 119.5) ** 2 + (y - 119.5) ** 2 <= 120**2 for y in range(240) for x in range(240)
    ]


def test_a_round_glass_is_round_in_the_window_but_its_memory_is_square(display: str) -> None:
    with opened(display, VPANEL, "show", write("round.trace", ROUND), "--speed=max") as window:
        eventually(
            lambda: "ended" in window.title() and size_of(GREEN, window.shot()) == (480, 480)
        )
        shot = window.shot()
        corner = (box_of(GREEN, shot) or (0, 0))[:2]
        assert shot.getpixel(corner) == shot.getpixel((0, 0))
        window.press("m")
        eventually(lambda: window.shot().getpixel(corner) == GREEN)


def test_the_window_fits_each_glass_also_one_that_settings_describe(display: str) -> None:
    path = write("tft.trace", tft("st7796", "36 48", "2C 07E0*153600"))
    with opened(display, VPANEL, "show", path, "--speed=max", "--set=glass.mirrored=yes") as window:
        eventually(lambda: size_of(GREEN, window.shot()) == (2 * 320, 2 * 480))
        write("new.trace", tft("st7735-80tn", "36 40", "2C 07E0*20480")).replace(path)
        eventually(lambda: size_of(GREEN, window.shot()) == (4 * 80, 4 * 160))
        write("new.trace", tft("st7789-135", "21", "36 40", "2C 07E0*76800")).replace(path)
        eventually(lambda: size_of(GREEN, window.shot()) == (2 * 135, 2 * 240))
        window.quit()


def test_the_window_turns_as_the_driver_draws_unless_it_is_told(display: str) -> None:
    landscape = ("36 60", "2A 0000009F", "2B 0000007F", "2C 0000*20480", "2C 07E0*1600")
    path = write("tft.trace", tft("st7735-black", *landscape))
    for options, top_left, size in ((), True, (640, 40)), (("--rotate=0",), False, (40, 640)):
        with opened(display, VPANEL, "show", path, "--speed=max", *options) as window:
            eventually(lambda: size_of(GREEN, window.shot()) == size)
            left, top, _, _ = box_of(GREEN, window.shot()) or (0, 0, 0, 0)
            assert (left < 100 and top < 100) == top_left


def test_a_tfts_fault_has_a_caption_and_the_wheel_scrolls_its_registers(display: str) -> None:
    caption, registers = (0, 516, 600, 640), (600, 75, 1100, 380)
    text = tft("st7789-240", "2C F800*57600")  # no INVON
    with opened(display, VPANEL, "show", write("tft.trace", text), "--speed=max") as window:
        eventually(lambda: "ended" in window.title())
        eventually(lambda: AMBER in colours(window.shot().crop(caption)))
        first = window.shot().crop(registers).tobytes()
        window.point(1098, 2)
        window.xdotool("click", "--repeat", "3", "--delay", "0", "5")
        eventually(lambda: window.shot().crop(registers).tobytes() != first)
        window.xdotool("click", "--repeat", "3", "--delay", "0", "4")
        eventually(lambda: window.shot().crop(registers).tobytes() == first)


@pytest.mark.plain_build
def test_the_window_stays_under_256_megabytes_on_the_largest_glass(display: str) -> None:
    """The input is 123 MB of pixels, which is more than the history keeps."""
    frames = (f"2C {frame:04X}*153600" for frame in range(400))
    path = write("long.trace", tft("st7796", "36 48", *frames))
    env = headless(DISPLAY=display)
    used = run("/usr/bin/time", "-f", "%M", VPANEL, "show", path, "--quit", "--speed=max", env=env)
    assert 96 * 1024 < int(used.err.split()[-1]) < 256 * 1024


def test_an_oled_is_shown_although_the_input_ends_before_its_light(display: str) -> None:
    trace = write("short.trace", "cmd 8D 14 20 00 AF\ndata FF*1024\n")
    with opened(display, VPANEL, "show", trace, "--panel=ssd1306-128x64") as window:
        eventually(lambda: window.shot().convert("L").histogram()[255] >= 4 * 128 * 64)


def test_the_arduboys_buttons_are_keys(display: str) -> None:
    source = ROOT / "tests/firmware/arduboy.c"
    run("avr-gcc", "-mmcu=atmega32u4", "-DF_CPU=16000000UL", "-std=gnu11", "-Os", source, "-ogame")
    with opened(display, VPANEL, "show", "game", "--board=arduboy", "--zoom=3") as window:

        def lit_dots() -> int:
            return int(window.shot().crop((0, 0, 500, 500)).convert("L").histogram()[255]) // 9

        eventually(lambda: lit_dots() == 4)
        for count, key in enumerate(("Up", "Right", "Left", "Down", "z", "x"), 5):
            window.xdotool("keydown", key)
            eventually(lambda: lit_dots() == count)
        window.xdotool("keyup", "Up", "Right", "Left", "Down", "z", "x")
