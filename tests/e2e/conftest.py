from __future__ import annotations

import itertools
import random
from collections.abc import Iterator
from pathlib import Path

import pytest
from support import virtual_display


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--most-cases", type=int, default=0, help="of each test; 0 runs all")


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """Starts the longest files first. Keeps a fixed sample of each parametrized test's cases."""
    items.sort(key=lambda item: item.path.name not in ("test_install.py", "test_window.py"))
    most = config.getoption("--most-cases")
    if not most:
        return
    kept = []
    for name, group in itertools.groupby(items, lambda item: item.nodeid.partition("[")[0]):
        cases = list(group)
        kept += random.Random(name).sample(cases, min(most, len(cases)))
    items[:] = kept


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "plain_build: makes no sense under the sanitizers")


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def display() -> Iterator[str]:
    with virtual_display() as name:
        yield name
