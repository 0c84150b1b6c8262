"""What the end-to-end tests share: running vpanel, pictures, firmware and a display."""

from __future__ import annotations

import contextlib
import functools
import os
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("VPANEL_BUILD", ROOT / "build"))
VPANEL = BUILD / "vpanel"
TRACES = ROOT / "traces"
FIRMWARE = TRACES / "firmware"
SHARED = ROOT.parent / "shared"
MODULES = ("ls020", "lph88", "l2f50", "sed1565")
TIMEOUT = 120  # only ever reached by a hang

Colour = tuple[int, int, int]
Word = str | Path
WHITE, BLACK = (255, 255, 255), (0, 0, 0)
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)


@dataclass
class Result:
    status: int
    raw: bytes
    err: str

    @property
    def out(self) -> str:
        return self.raw.decode()


def headless(**more: str) -> dict[str, str]:
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "NO_COLOR", "GDK_SCALE")
    kept = {key: value for key, value in os.environ.items() if key not in hidden}
    return kept | {"SDL_VIDEODRIVER": "x11"} | more  # or SDL would find Wayland or the console


def run(
    *command: Word, status: int = 0, stdin: str | bytes = b"", env: Mapping[str, str] | None = None
) -> Result:
    """Runs a command, which must end with this status."""
    done = subprocess.run(
        command,
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        timeout=TIMEOUT,
        env=env or headless(),
    )
    result = Result(done.returncode, done.stdout, done.stderr.decode(errors="replace"))
    assert result.status == status, f"{command}\n{done.stdout[-3000:]!r}\n{result.err[-3000:]}"
    return result


def vpanel(*arguments: Word, status: int = 0, stdin: str | bytes = b"") -> Result:
    return run(VPANEL, *arguments, status=status, stdin=stdin)


def refusal(*arguments: Word, stdin: str | bytes = b"") -> str:
    """The message of a command that must not be able to do its job."""
    return vpanel(*arguments, status=2, stdin=stdin).err


def write(name: str, content: str | bytes) -> Path:
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(name)


def picture(path: Word) -> Image.Image:
    with Image.open(path) as image:
        return Image.frombytes("RGB", image.size, image.convert("RGB").tobytes())


def glass(*arguments: Word, status: int = 0, stdin: str | bytes = b"") -> Image.Image:
    vpanel("check", *arguments, "--png", "glass.png", status=status, stdin=stdin)
    return picture("glass.png")


def colours(image: Image.Image) -> set[Colour]:
    data = image.tobytes()
    return set(zip(data[0::3], data[1::3], data[2::3]))


def sample(name: str) -> str:
    return (TRACES / f"{name}.trace").read_text()


def init_of(module: str) -> str:
    """The lines of a module's sample up to the end of its init."""
    name, end = {
        "ls020": ("ls020-short", "\n# Eight"),
        "lph88": ("lph88-demo", "cmd 0021"),
        "l2f50": ("l2f50-demo", "cmd 1500"),
        "sed1565": ("sed1565-demo", "rs 0"),
    }[module]
    return sample(name).partition(end)[0]


@functools.cache
def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


@functools.cache
def compile_once(source: Path, compiler: tuple[str, ...]) -> Path:
    output = Path(scratch_folder().name, f"{compile_once.cache_info().misses}.o")
    run(*compiler, "-c", source, "-o", output)
    return output


def compile_firmware(
    output: Path,
    *sources: Word,
    mcu: str = "atmega128",
    flags: Sequence[str] = (),
    debug: str = "-gdwarf-2",
) -> Path:
    """Links the sources, which may be named from traces/firmware, with its bus.c and clock.c."""
    compiler: tuple[str, ...] = (
        "avr-gcc",
        f"-mmcu={mcu}",
        "-DF_CPU=16000000UL",
        "-std=gnu11",
        "-Os",
        debug,
    )
    compiler += (*flags, f"-I{FIRMWARE}")
    paths = (FIRMWARE / source for source in (*sources, "bus.c", "clock.c"))
    parts = (compile_once(path, compiler) if ROOT in path.parents else path for path in paths)
    run(*compiler, "-Wl,--section-start=.mmcu=0x910000", "-o", output, *parts)
    return output


@contextlib.contextmanager
def virtual_display() -> Iterator[str]:
    read_end, write_end = os.pipe()
    with subprocess.Popen(
        [
            "Xvfb",
            "-displayfd",
            str(write_end),
            "-screen",
            "0",
            "2000x1600x24",
            "-nolisten",
            "tcp",
            "-noreset",
        ],
        pass_fds=[write_end],
        stderr=subprocess.DEVNULL,
    ) as server:
        os.close(write_end)
        try:
            with os.fdopen(read_end) as announcement:
                yield ":" + announcement.readline().strip()
        finally:
            server.terminate()
