"""A table in a file, as rows of text with the row numbers that the user sees."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from ..columns import plain_name
from ..findings import Finding

HEADER_SEARCH_ROWS = 50
ORIGIN_1900, ORIGIN_1904 = date(1899, 12, 30), date(1904, 1, 1)  # day 0 of Excel's two date systems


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
    has_typed_numbers: bool = False  # which are written with a point, whatever the numbers in its text have
    date_origin: date | None = None  # of a workbook
    units: tuple[str, ...] = ()  # the row of them under the header, by position
    merged_copies: tuple[tuple[int, int], ...] = ()  # position and row of the cells that repeat a merged one

    @property
    def plain_header(self) -> list[str]:
        return [plain_name(name) for name in self.header]

    def under_units(self, units: Sequence[str], row: int) -> "Sheet":
        """The sheet with this row as its units."""

        def read(positions: Sequence[int]) -> Iterator[pa.Table]:
            return (batch.filter(pc.not_equal(batch["source_row"], row)) for batch in self.read(positions))

        given = [f"{name.strip()} in {unit.strip()}" for name, unit in zip(self.header, units, strict=False) if unit]
        warning = Finding(f"the row is read as units, not as a record: {', '.join(given)}.", self.name, row)
        return replace(self, read=read, units=tuple(units), warnings=(*self.warnings, warning))


def cell_column(position: int) -> str:
    return f"c{position}"


def header_score(row: Sequence[str], vocabulary: Collection[str]) -> tuple[int, int]:
    """How much a row looks like the header, not a title above it: known names, then filled cells."""
    names = {plain_name(cell) for cell in row} - {""}
    return sum(name in vocabulary for name in names), sum(bool(cell.strip()) for cell in row)


def titled_by_file(sheets: Sequence[Sheet], title: str, vocabulary: Collection[str]) -> list[Sheet]:
    """A file's name speaks for its tables, but not for a summary or look-up that is kept beside them."""
    known = [header_score(sheet.header, vocabulary)[0] for sheet in sheets]

    def may_be_its_table(sheet: Sheet, names: int) -> bool:
        lacks_a_header = len(sheet.header) == len(sheets[known.index(max(known))].header) and any(
            name.isdigit() for name in sheet.header
        )
        return 2 * names >= max(known) or lacks_a_header

    return [
        replace(sheet, titles=(*sheet.titles, title)) if may_be_its_table(sheet, names) else sheet
        for sheet, names in zip(sheets, known, strict=True)
    ]
