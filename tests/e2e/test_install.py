"""From a fresh clone to a newcomer's three uses, an installation, and programs that link it."""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path

import pytest
from manual import PAGES_THAT_BUILD, bash, blocks, run_page
from support import ROOT, TRACES, headless, run, write

pytestmark = pytest.mark.plain_build


@pytest.fixture(scope="module")
def home(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A home folder in which a clone has run the samples of the README and the install page."""
    folder = tmp_path_factory.mktemp("home")
    shutil.copytree(
        ROOT, folder / "origin", ignore=shutil.ignore_patterns(".git", "build*", "__pycache__")
    )
    succeed(
        f"cd {folder}/origin && git init -q -b main && git add -A && "
        "git -c user.name=test -c user.email=test@localhost commit -qm copy && "
        "git clone -q . ../clone",
        folder,
    )
    os.chdir(folder / "clone")
    for page in PAGES_THAT_BUILD:
        run_page(page, environment(folder))
    return folder


def environment(home: Path) -> dict[str, str]:
    return headless(
        HOME=str(home),
        CMAKE_BUILD_PARALLEL_LEVEL=str(os.cpu_count()),
        MAKEFLAGS="",
        CMAKE_GENERATOR="Ninja",
        CCACHE_BASEDIR=str(home / "clone"),
        CCACHE_DIR=run("ccache", "--get-config", "cache_dir").out.strip(),
        CMAKE_PREFIX_PATH=f"{home}/.local",
        PKG_CONFIG_PATH=f"{home}/.local/lib/pkgconfig",
    )


def succeed(script: str, home: Path) -> str:
    status, output = bash(script, environment(home))
    assert status == 0, f"{script}\n{output[-4000:]}"
    return output


def cmake_project(home: Path, text: str, options: str = "") -> None:
    shutil.copy(home / "clone/blink.c", ".")
    write("CMakeLists.txt", f"cmake_minimum_required(VERSION 3.16)\nproject(consumer C)\n{text}")
    succeed(f"cmake -B build {options} && cmake --build build", home)


def test_the_demo_wrote_its_picture(home: Path) -> None:
    assert (home / "clone/build/demo.png").stat().st_size > 500


def test_the_installed_program_does_the_main_job_and_finds_its_window(
    home: Path, display: str
) -> None:
    program, samples = home / ".local/bin/vpanel", home / ".local/share/vpanel/traces"
    run(program, "check", samples / "ls020-demo.trace", "--expect", samples / "ls020-demo.png")
    run(program, "show", samples / "ls020-short.trace", "--quit", env=headless(DISPLAY=display))
    assert "SDL" not in succeed(f"ldd {program}", home)


def test_the_man_page_and_the_completion(home: Path) -> None:
    page = succeed("MANWIDTH=100 man --warnings -l ~/.local/share/man/man1/vpanel.1", home)
    assert "--assume-ready" in page and "warning:" not in page
    for words, wanted in (
        ("che", "check"),
        ("check --pan", "--panel"),
        ("check --panel lp", "lph88"),
        ("check --rule ls020.set", "ls020.settle="),
    ):
        assert (
            succeed(
                f"""source ~/.local/share/bash-completion/completions/vpanel; set +e
            COMP_WORDS=(vpanel {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _vpanel ~/.local/bin/vpanel "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
            echo "${{COMPREPLY[*]}}"
            """,
                home,
            ).strip()
            == wanted
        )


@pytest.mark.parametrize("name", ["vpanel", "vpanel-simavr", "vpanel-window"])
def test_a_library_exports_exactly_its_header_which_suits_c_plus_plus(
    home: Path, name: str
) -> None:
    declared = re.findall(
        r"^VP_API .*?(vp_\w+)\(", (home / f".local/include/{name}.h").read_text(), re.M
    )
    exported = re.findall(
        r" [A-Z] (\w+)", succeed(f"nm -D --defined-only ~/.local/lib/lib{name}.so.0", home)
    )
    assert sorted(exported) == sorted(declared)
    write(
        "use.cpp",
        f"#include <{name}.h>\nauto *used = &{declared[0]};\nint main() {{ return !used; }}\n",
    )
    succeed(
        f"c++ -Wall -Wextra -Wpedantic -Werror use.cpp $(pkg-config --cflags --libs {name}) && "
        "LD_LIBRARY_PATH=~/.local/lib ./a.out",
        home,
    )


@pytest.mark.parametrize("way", ["find_package", "FetchContent"])
def test_a_cmake_consumer(home: Path, way: str) -> None:
    text = next(text for kind, text in blocks("docs/library.md") if kind == "cmake" and way in text)
    cmake_project(
        home, "add_executable(blink blink.c)\n" + text, f"-DVPANEL_URL=file://{home}/origin"
    )
    assert "the upper right is 000000" in succeed("build/blink", home)
    assert not list(Path("build").rglob("*simavr*.so")) and not list(
        Path("build").rglob("vpanel_program*")
    )


def test_vpanel_add_test(home: Path) -> None:
    shutil.copytree(TRACES / "examples/host-test", ".", dirs_exist_ok=True)
    shutil.copy(TRACES / "ls020-short.trace", "init.trace")
    shutil.copy(TRACES / "ls020-short.png", "init.png")
    text = next(text for kind, text in blocks("docs/ci.md") if kind == "cmake")
    cmake_project(home, "find_package(vpanel REQUIRED)\nenable_testing()\n" + text)
    assert "0 tests failed out of 2" in succeed("cd build && ctest", home)
    shutil.copy(TRACES / "ls020-demo.png", "init.png")
    assert "1 tests failed out of 2" in succeed("cd build && ! ctest", home)


def test_the_example_board_builds_against_the_installation_shared_and_static(home: Path) -> None:
    board, firmware = (
        home / ".local/share/vpanel/traces/examples/board",
        home / "clone/build/firmware/card-ls020.elf",
    )
    write(
        "CMakeLists.txt",
        (board / "CMakeLists.txt").read_text() + "add_executable(fixed board.c)\n"
        "target_link_libraries(fixed PRIVATE vpanel::simavr-static vpanel::window-static)\n",
    )
    output = succeed(
        f"""cp {board}/board.c . && cmake -B build && cmake --build build
        cc board.c -o plain $(pkg-config --cflags --libs vpanel-simavr vpanel-window)
        for program in build/board build/fixed ./plain; do
            LD_LIBRARY_PATH=~/.local/lib $program {firmware} 0.2
        done
        """,
        home,
    )
    assert output.count("the panel is on") == 3


def test_the_debian_package(home: Path) -> None:
    output = succeed(
        f"""(cd ~/clone && ./dev deb) && dpkg-deb -f ~/clone/build/vpanel_*.deb Depends
        dpkg-deb -x ~/clone/build/vpanel_*.deb root
        root/usr/bin/vpanel check {TRACES}/ls020-phone.trace""",
        home,
    )
    for part in ("libminizip", "libsimavr", "libsdl2-ttf", "PASS"):
        assert part in output


def test_a_build_without_sdl_and_simavr_says_so_when_they_are_wanted(home: Path) -> None:
    """It comes last, because it takes the two out of the clone's build."""
    succeed(
        "cmake -S ~/clone -B ~/clone/build -DVPANEL_SIMAVR=OFF -DVPANEL_WINDOW=OFF && "
        "cmake --build ~/clone/build --target vpanel_program && cp ~/clone/build/vpanel .",
        home,
    )
    trace = TRACES / "ls020-short.trace"
    run("./vpanel", "show", trace, "--record", "film.gif", env=headless(DISPLAY=":0"))
    assert "built without SDL2" in run("./vpanel", "show", trace, status=2).err
    assert "built without simavr" in run("./vpanel", "check", "vpanel", status=2).err
