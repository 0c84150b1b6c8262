"""Every small mistake in a documented init is caught, at its place."""

from __future__ import annotations

import re
from collections.abc import Iterator

import pytest
from support import MODULES, ROOT, init_of, vpanel, write

Mutant = tuple[int, list[str]]  # the mutated line, from 1, and all lines


def one_word_a_line(module: str) -> tuple[list[str], int]:
    """The init, and the index of its first word. An LPH88's index and value are two words."""
    lines = []
    for line in init_of(module).splitlines():
        keyword, *words = line.partition("#")[0].split() or [""]
        lines += [f"{keyword} {word}" for word in words]
    return lines, next(index for index, line in enumerate(lines) if is_word(line))


def is_word(line: str) -> bool:
    return line.split()[0] in ("cmd", "data", "spi")


def mutants(module: str) -> Iterator[Mutant]:
    lines, first = one_word_a_line(module)
    for index in range(first, len(lines)):
        before, (keyword, value), after = lines[:index], lines[index].split(), lines[index + 1 :]
        if keyword == "wait":
            for factor in (0.5, 2):
                yield index + 1, [*before, f"wait {float(value[:-2]) * factor}ms", *after]
            continue
        yield index + 1, [*before, "# dropped", *after]
        yield index + 1, [*before, f"{keyword} {int(value, 16) ^ 1:0{len(value)}X}", *after]
        yield index + 1, [
            *before,
            f"{keyword} {int(value, 16) ^ 1 << 4 * len(value) - 1:0{len(value)}X}",
            *after,
        ]
        other = next((at for at, line in enumerate(after) if is_word(line)), None)
        if other is not None and after[other] != lines[index]:
            yield index + 1, [
                *before,
                after[other],
                *after[:other],
                lines[index],
                *after[other + 1 :],
            ]


def lines_of_same_command(lines: list[str], number: int) -> range:
    """A difference lies at the first word of its command, and a wait at the next command."""
    start = number
    while start > 1 and not lines[start - 1].startswith(("cmd", "spi", "wait")):
        start -= 1
    return range(start - 1, number + 3)


@pytest.mark.parametrize("module", MODULES)
def test_diff_catches_every_mutant_and_names_its_place(module: str) -> None:
    original, _ = one_word_a_line(module)
    write("original.trace", "\n".join(original))
    for number, lines in mutants(module):
        out = vpanel(
            "diff", "original.trace", write("mutant.trace", "\n".join(lines)), status=1
        ).out
        places = [int(line) for line in re.findall(r"(?:original|mutant).trace:(\d+)", out)]
        assert set(places[:2]) & set(
            lines_of_same_command(original, number)
        ), f"line {number}\n{out}"


def test_the_docs_give_the_count() -> None:
    count = sum(1 for module in MODULES for _ in mutants(module))
    assert f"{count} mutants" in (ROOT / "docs/ci.md").read_text()
