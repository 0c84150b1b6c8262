"""The manual and the help say what the program does, and the tree is laid out as they say."""

from __future__ import annotations

import importlib
import json
import os
import re
import shutil
from pathlib import Path

import pytest
from manual import PAGES, PAGES_THAT_BUILD, bash, run_page
from PIL import Image
from scene import Wave
from support import BLUE, BUILD, RED, ROOT, TRACES, VPANEL, colours, glass, headless, vpanel, write

MANUAL = "".join((ROOT / page).read_text() for page in PAGES)
COMMANDS = ("show", "check", "decode", "diff", "convert", "list")


@pytest.fixture
def desk(display: str) -> dict[str, str]:
    """A folder as after `./dev demo`, with a capture, an analyser and a self-closing window."""
    shutil.copytree(TRACES, "traces")
    Path("build").symlink_to(BUILD)
    Path("frontend").symlink_to(ROOT / "frontend")
    write("capture.sr", Wave.of().sigrok())
    write("analyser.raw", Wave.of().samples())
    Path("bin").mkdir()
    write(
        "bin/vpanel",
        f'#!/bin/sh\n[ "$1" != show ] || set -- "$@" --quit --speed max --until 300ms\n'
        f'exec {VPANEL} "$@"\n',
    ).chmod(0o755)
    write("bin/sigrok-cli", "#!/bin/sh\ncat analyser.raw\n").chmod(0o755)
    return headless(
        DISPLAY=display,
        SDL_RENDER_DRIVER="software",
        SDL_FRAMEBUFFER_ACCELERATION="0",
        PATH=f"{Path('bin').resolve()}:{os.environ['PATH']}",
        MAKEFLAGS="",
    )


@pytest.mark.parametrize("page", [page for page in PAGES if page not in PAGES_THAT_BUILD])
def test_the_samples_of_a_page_work(page: str, desk: dict[str, str]) -> None:
    run_page(page, desk)


def test_the_examples_in_the_help_work(desk: dict[str, str]) -> None:
    shutil.copy(BUILD / "firmware/card-ls020.elf", "firmware.elf")
    for command in COMMANDS:
        for example in vpanel(command, "--help").out.partition("Examples:\n")[2].splitlines():
            status, output = bash(example, desk)
            assert status == (1 if command == "diff" else 0), f"{example}\n{output}"


def rules_tabled_by_chip() -> list[str]:
    """The usual row for each cell of the tables that have a column for each chip.

    | rule      | severity      | `a`   | `b` | what should hold | evidence |
    | `*.clock` | note, at most | 5 MHz | -   | ...              | ...      |

    That has the rule a.clock, and no b.clock. Chips whose texts differ get separate rows.
    """
    rows = []
    for table in re.findall(r"^\| rule \| severity \| `.*\n(?:\|.*\n)+", MANUAL, re.M):
        head, _, *body = (line[2:-2].split(" | ") for line in table.splitlines())
        chips = [name.strip("`") for name in head[2:-2]]
        for rule, severity, *limits, claim, evidence in body:
            assert rule.startswith("`*.") and set(limits) != {"-"}, rule
            rows += [
                f"| {rule.replace('*', chip)} | {severity} {limit} | {claim} | {evidence} |"
                for chip, limit in zip(chips, limits, strict=True)
                if limit != "-"
            ]
    return rows


def test_the_rule_tables_equal_the_code() -> None:
    listed = re.findall(r"^(\S+) +(.*)\n    (.*)\n    (.*)$", vpanel("list", "rules").out, re.M)
    rows = ["| `{}` | {} | {} | {} |".format(*rule) for rule in listed]
    assert len(rows) > 50
    plain = re.findall(r"^\| `\w+\.[\w-]+` \| (?:error|warning|note).*$", MANUAL, re.M)
    assert sorted(plain + rules_tabled_by_chip()) == sorted(rows)


def test_each_rule_that_the_manual_mentions_exists() -> None:
    listed = vpanel("list", "rules").out + vpanel("list", "settings").out
    known = set(re.findall(r"^\w+\.[\w-]+", listed, re.M))
    families = "|".join({name.partition(".")[0] for name in known})
    mentioned = set(re.findall(rf"`((?:{families})\.[\w-]+)`", MANUAL))
    assert len(mentioned) > 50
    files = (".c", ".h", ".elf", ".png", ".sr", ".trace", ".vcd")
    assert {name for name in mentioned - known if not name.endswith(files)} == set()


def text_of_gallery(name: str) -> str:
    with Image.open(ROOT / f"docs/gallery-{name}.png") as image:
        return str(image.info["Description"])


def test_the_gallery_shows_each_chip() -> None:
    # The first part number in a module's title, so that an ST7565R counts as an ST7565.
    listed = vpanel("list", "panels").out
    chips = dict(re.findall(r"^(\S+) +\S+ +\S+ +.*?\b([A-Z]\w*\d)", listed, re.M))
    assert len(chips) == len(listed.splitlines())
    shown = {chips[panel] for panel in text_of_gallery("displays").split()}
    assert shown == set(chips.values()), "add it to traces/make_gallery.py, and run ./dev gallery"


def test_the_gallery_explains_its_faults_as_vpanel_does(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.syspath_prepend(TRACES)
    today = importlib.import_module("make_gallery").faults_as_text(VPANEL)
    assert text_of_gallery("faults") == today, "run ./dev gallery"


def test_each_tft_glass_is_as_its_row_says() -> None:
    row = r"^\| `([\w-]+)` \| .* \| (\d+)x(\d+) \| (\d+),(\d+) \| \w+ \| (\w\w) \| (yes|no) \|$"
    rows = re.findall(row, MANUAL, re.M)
    assert len(rows) >= 19
    for name, *numbers, madctl, inverts in rows:
        width, height, x, y = map(int, numbers)
        text = (
            f"cmd 11\nwait 120ms\ncmd 29 {'21' if inverts == 'yes' else '20'} 36\ndata {madctl}\n"
            f"cmd 2A\ndata {x:04X} {x + width - 1:04X}\ncmd 2B\ndata {y:04X} {y + height - 1:04X}\n"
            f"cmd 2C\ndata FC0000 0000FC*{width * height - 1}\n"
        )
        image = glass("-", "--panel", name, stdin=text)
        assert image.size == (width, height) and colours(image) == {RED, BLUE}, name
        assert image.getpixel((0, 0)) == RED, name


def test_each_monochrome_glass_is_as_its_row_says() -> None:
    rows = re.findall(r"^\| `([\w-]+)` \| .* \| (\d+)x(\d+) \| (\d+) \| (A[^|]+) \|", MANUAL, re.M)
    assert len(rows) >= 12
    for name, width, height, first, upright in rows:
        text = f"cmd {upright}\n"
        for page in range(int(height) // 8):
            corner = "00" if page else "01"
            text += f"cmd B{page} 1{int(first) >> 4} 0{int(first) & 15:X}\n"
            text += f"data {corner} 00*{int(width) - 1}\n"
        image = glass("-", "--panel", name, "--assume-ready", "--strict", stdin=text)
        assert image.size == (int(width), int(height)), name
        assert (1, image.getpixel((0, 0))) in image.getcolors(), name


def test_every_option_setting_format_and_report_field_is_in_the_manual() -> None:
    for command in COMMANDS:
        for option in set(re.findall(r"^  (--[\w-]+)", vpanel(command, "--help").out, re.M)):
            assert re.search(rf"{option}\b", MANUAL), option
    spelt_out = MANUAL + "".join(rules_tabled_by_chip())
    for line in vpanel("list", "settings").out.splitlines():
        assert f"`{line.split()[0]}`" in spelt_out
    for line in (vpanel("list", "formats").out + vpanel("list", "panels").out).splitlines():
        assert f"`{line.split()[0]}`" in MANUAL

    report = json.loads(
        vpanel("check", TRACES / "broken/settle-long.trace", "--json", "-", status=1).out
    )
    first = report["runs"][0]
    for key in (
        *report,
        *first,
        *first["findings"][0],
        *first["panel"],
        *first["panel"]["steps"][0],
    ):
        assert f"`{key}`" in (ROOT / "docs/reports.md").read_text()


def test_links_and_paths_lead_somewhere() -> None:
    for page in PAGES:
        text = (ROOT / page).read_text()
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
            path = (ROOT / page).parent / target
            assert path.exists(), f"{page}: {target}"
            assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text().lower()
        for path in re.findall(
            r"`((?:emu|controllers|frontend|traces|tests|docs)/[a-z_./0-9-]*)`", text
        ):
            assert (ROOT / path).exists(), f"{page}: {path}"


def test_ci_runs_the_commands_that_the_manual_says() -> None:
    stated = re.findall(r"^\| `(\./dev \w+)`", (ROOT / "docs/architecture.md").read_text(), re.M)
    assert stated == re.findall(r"^\./dev \w+", (ROOT / ".ci/run").read_text(), re.M)
