"""Runs the samples of a page of the manual, in order, in the current folder.

| block   | is                                                                                   |
| sh      | run, and must succeed                                                                |
| console | run line by line, and must print what it shows; "..." stands for anything            |
| trace, script | written to the file that its first line names                                  |
| c       | written out likewise, or else found word for word in one of the example programs     |
| text    | a diagram                                                                            |
| cmake   | left to test_install.py, which builds each                                           |
"""

from __future__ import annotations

import re
import subprocess
from collections.abc import Mapping
from pathlib import Path

from support import ROOT, TRACES

PAGES = ["README.md", *(f"docs/{page.name}" for page in sorted((ROOT / "docs").glob("*.md")))]
PAGES_THAT_BUILD = ("README.md", "docs/library.md")


def blocks(page: str) -> list[tuple[str, str]]:
    return re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def bash(script: str, env: Mapping[str, str]) -> tuple[int, str]:
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        env=env,
        text=True,
        timeout=900,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    return done.returncode, done.stdout


def run_console(text: str, env: Mapping[str, str]) -> None:
    exports = ""
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        status, output = bash(exports + command, env)
        pattern = ".*".join(re.escape(part) for part in re.split(r"(?m)^\.\.\.\n|\.\.\.", shown))
        assert status in (0, 1) and re.fullmatch(pattern, output, re.S), f"{command}\n{output}"
        exports += command + "\n" if command.startswith("export") else ""


def run_page(page: str, env: Mapping[str, str]) -> None:
    examples = " ".join(
        " ".join(path.read_text().split()) for path in TRACES.glob("examples/*/*.c")
    )
    for kind, text in blocks(page):
        named = re.match(r"(?:#|/\*) (\S+)", text)
        if kind == "sh":
            # The tests are running already; listing them shows that the command gets that far.
            status, output = bash(text.replace("./dev test", "./dev test -n0 --collect-only"), env)
            assert status == 0, f"{text}\n{output[-3000:]}"
        elif kind == "console":
            run_console(text, env)
        elif kind in ("trace", "script", "c") and named:
            Path(named[1]).write_text(text)
        elif kind == "c":
            assert " ".join(text.split()) in examples, text
        elif kind != "text":
            assert kind == "cmake" and page in ("docs/library.md", "docs/ci.md"), text
