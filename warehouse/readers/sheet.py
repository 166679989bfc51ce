"""A table in a file, as rows of text with the row numbers that the user sees."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa

from ..columns import plain_name
from ..findings import Finding

HEADER_SEARCH_ROWS = 50


@dataclass(frozen=True)
class Sheet:
    """`read` yields the chosen columns as text, named by `cell_column`, with a `source_row` column."""

    name: str
    titles: tuple[str, ...]  # the names it may be recognised by: worksheet, then file
    header: tuple[str, ...]
    header_row: int
    read: Callable[[Sequence[int]], Iterator[pa.Table]]
    semicolons: bool = False
    warnings: tuple[Finding, ...] = ()  # of opening it; they are given if it is loaded

    @property
    def plain_header(self) -> list[str]:
        return [plain_name(name) for name in self.header]


def cell_column(position: int) -> str:
    return f"c{position}"


def header_score(row: Sequence[str], vocabulary: Collection[str]) -> tuple[int, int]:
    """How much a row looks like the header, not a title above it: known names, then filled cells."""
    names = {plain_name(cell) for cell in row} - {""}
    return sum(name in vocabulary for name in names), sum(bool(cell.strip()) for cell in row)
