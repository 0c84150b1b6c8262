from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import pytest
from support import virtual_display


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "plain_build: makes no sense under the sanitizers")


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def display() -> Iterator[str]:
    with virtual_display() as name:
        yield name
