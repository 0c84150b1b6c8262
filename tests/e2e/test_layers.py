"""What each folder of the source may use."""

from __future__ import annotations

import functools
import re
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.plain_build

LIBC = set(
    "assert ctype errno float inttypes limits math stdalign stdarg stdatomic stdbool stddef stdint "
    "stdio stdlib string".split()
)
PORTABLE = (
    "emu",
    "controllers",
    *(f"frontend/{it}" for it in "base detect formats session".split()),
)


def source_folders() -> dict[str, list[Path]]:
    folders: dict[str, list[Path]] = {}
    for top in ("emu", "controllers", "frontend"):
        for source in (ROOT / top).rglob("*.[ch]"):
            if source.parent.name != "include":
                folders.setdefault(str(source.parent.relative_to(ROOT)), []).append(source)
    return folders


def test_each_folder_uses_only_those_before_it() -> None:
    order = re.findall(r"^\| `([\w/]+)/` \|", (ROOT / "docs/architecture.md").read_text(), re.M)
    assert sorted(order) == sorted(source_folders())
    for rank, folder in enumerate(order):
        for source in (ROOT / folder).glob("*.[ch]"):
            for used in re.findall(r'#include "([\w/]+)/\w+\.h"', source.read_text()):
                assert used in order[: rank + 1], f"{source} uses {used}"


def test_no_folder_is_crowded() -> None:
    assert {name: len(files) for name, files in source_folders().items() if len(files) > 22} == {}


@functools.cache
def all_included(source: Path) -> frozenset[str]:
    own = re.findall(r'^#include "([\w/]+/\w+\.h)"', source.read_text(), re.M)
    return frozenset(own).union(*(all_included(ROOT / header) for header in own))


def test_only_the_core_knows_the_state_of_a_panel() -> None:
    state = "emu/chip/state.h"
    assert "struct vp_panel {" in (ROOT / state).read_text()
    assert state in all_included(ROOT / "controllers/s65/ls020.c")
    frontend = (ROOT / "frontend").rglob("*.[ch]")
    assert [str(source) for source in frontend if state in all_included(source)] == []


@pytest.mark.parametrize("top", PORTABLE)
def test_reading_detecting_and_checking_use_only_libc_and_open_no_file(top: str) -> None:
    for source in (ROOT / top).rglob("*.[ch]"):
        text = source.read_text()
        assert set(re.findall(r"^#include <(.*)\.h>", text, re.M)) <= LIBC | {"immintrin"}, source
        assert not re.search(
            r"(?<![\w>.])(fopen|freopen|tmpfile|remove|rename|getenv)\(", text
        ), source
