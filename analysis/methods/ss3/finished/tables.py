"""Finds the tables of an SS3 output file, and their columns, by name."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import nan

import numpy as np

from ....arrays import Floats, Ints
from ....errors import DataError

# Each table that is read, with the pattern of its heading.
HEADINGS = {
    name: name
    for name in [
        "DEFINITIONS",
        "LIKELIHOOD",
        "Input_Variance_Adjustment",
        "PARAMETERS",
        "DERIVED_QUANTITIES",
        "EXPLOITATION",
        "CATCH",
        "TIME_SERIES",
        "Kobe_Plot",
        "SPAWN_RECRUIT",
        "INDEX_1",
        "INDEX_2",
        "DISCARD_SPECIFICATION",
        "DISCARD_OUTPUT",
        "MEAN_BODY_WT_OUTPUT",
        "LEN_SELEX",
        "AGE_SELEX",
        "NUMBERS_AT_AGE",
        "Z_AT_AGE_Annual_1",
        "Z_AT_AGE_Annual_2",
        "Dynamic_Bzero",
        "Composition_Database",
    ]
} | {
    "SPAWN_RECR_CURVE": "SPAWN_RECR_CURVE|Full_Spawn_Recr_Curve",
    "Biology_at_age": r"Biology_at_age\S*",
    "MEAN_BODY_WT": r"MEAN_BODY_WT\([Bb]egin\)",
    "SPR/YPR_Profile": "SPR/YPR_Profile",
}
HEADING = re.compile(" ?(?:" + "|".join(f"({pattern})" for pattern in HEADINGS.values()) + r")(?:\s|$)")
NUMBERED_HEADING = re.compile(r" ?[A-Za-z]\S+ report:\d")
BLANK = re.compile(r"[_-]|NA|[-+]?(nan|inf)\S*|[-+]?1\.#\w+", re.IGNORECASE)
LARGEST = 1e50  # beyond it, a number is an overflow
MOST_NOTES = 400  # the lines between a heading and its header row


class UnknownLayoutError(DataError):
    """A table that is not as any known version writes it. Unless the estimates rest on it, it is only left out."""


def number(cell: str) -> float:
    """NaN for SS3's blanks. Raises ValueError for anything else that is no number."""
    try:
        value = float(cell)
    except ValueError:
        if BLANK.fullmatch(cell):
            return nan
        raise
    return value if abs(value) < LARGEST else nan


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", cell))


@dataclass(frozen=True)
class Table:
    file: str
    name: str
    header: list[str]
    rows: list[list[str]]
    lines: list[int]

    def __len__(self) -> int:
        return len(self.rows)

    def error(self, problem: str, row: int | None = None) -> DataError:
        line = "" if row is None else f", line {self.lines[row]}"
        return DataError(f"{self.file}{line}, table {self.name}: {problem}")

    def has(self, *names: str) -> bool:
        return any(name in self.header for name in names)

    def texts(self, *names: str) -> list[str]:
        """The first of these columns that the table has. Versions differ in their names."""
        if not self.has(*names):
            raise UnknownLayoutError(str(self.error(f"it has no column {names[0]}.")))
        name = next(name for name in names if name in self.header)
        return self._cells(self.header.index(name))

    def _cells(self, at: int) -> list[str]:
        try:
            return [row[at] for row in self.rows]
        except IndexError:
            short = next(place for place, row in enumerate(self.rows) if len(row) <= at)
            raise self.error(f"the row ends before its column {self.header[at]}.", short) from None

    def _numbers(self, cells: Sequence[str], name: str) -> Floats:
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            try:
                values[row] = number(cell)
            except ValueError:
                raise self.error(f"{name} is {cell[:30]!r}, which is not a number.", row) from None
        return values

    def numbers(self, *names: str) -> Floats:
        return self._numbers(self.texts(*names), names[0])

    def optional(self, *names: str, default: float = nan) -> Floats:
        return self.numbers(*names) if self.has(*names) else np.full(len(self), default)

    def integers(self, *names: str) -> Ints:
        values = self.numbers(*names)
        for row in np.flatnonzero(~((values == np.round(values)) & (np.abs(values) < 1e6))):
            raise self.error(f"{names[0]} is not a whole number.", int(row))
        return values.astype(np.int64)

    def by_size(self) -> tuple[Floats, Floats]:
        """The ages or lengths that head columns, and the values under them."""
        places = [at for at, name in enumerate(self.header) if is_number(name)]
        if not places:
            raise self.error("no ages or lengths head its columns.")
        columns = [self._numbers(self._cells(at), f"the value at {self.header[at]}") for at in places]
        return np.array([float(self.header[at]) for at in places]), np.column_stack(columns)

    def where(self, is_kept: Sequence[bool] | np.ndarray) -> Table:
        kept = np.flatnonzero(is_kept).tolist()
        return replace(self, rows=[self.rows[at] for at in kept], lines=[self.lines[at] for at in kept])

    def having(self, column: str, *values: str) -> Table:
        return self.where([cell in values for cell in self.texts(column)])


class Output:
    """One output file. Of tables with the same name, the first counts."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.text = name, text
        self.lines = re.sub(r"\r+\n?", "\n", text).split("\n") if "\r" in text else text.split("\n")
        self.starts: dict[str, int] = {}
        names = list(HEADINGS)
        for at, line in enumerate(self.lines):
            if not line[:1].isdigit() and (found := HEADING.match(line)):
                self.starts.setdefault(names[(found.lastindex or 1) - 1], at)

    def __contains__(self, table: str) -> bool:
        return table in self.starts

    def opening(self, label: str) -> str | None:
        """What follows a label among the file's first lines."""
        found = (line.partition(":")[2] for line in self.lines[:40] if line.lower().startswith(f"{label.lower()}:"))
        return next((" ".join(text.split()) for text in found), None)

    def section(self, table: str) -> Iterator[tuple[int, list[str]]]:
        """The number and cells of each line, from a table's heading to the next heading that is known."""
        if table not in self.starts:
            return
        start = self.starts[table]
        for at in range(start, len(self.lines)):
            line = self.lines[at]
            if at > start and not line[:1].isdigit() and (HEADING.match(line) or NUMBERED_HEADING.match(line)):
                return
            yield at + 1, line.split()

    def notes(self, table: str, most: int = MOST_NOTES) -> str:
        """The start of a table, as text."""
        return "\n".join(" ".join(cells) for _, (_, cells) in zip(range(most), self.section(table), strict=False))

    def table(self, name: str, *columns: str, is_row: Callable[[str], bool] = is_number) -> Table | None:
        """The rows under the first header that has these columns. `is_row` judges a line's first cell.

        Notes may follow the last row, but a line among the rows that is no row is damage.
        """
        if name not in self:
            return None
        section = self.section(name)
        header = next((cells for _, cells in section if set(columns) <= set(cells)), None)
        if header is None:
            raise UnknownLayoutError(f"{self.name}, table {name}: it has no header row with {', '.join(columns)}.")
        found = []
        for line, cells in section:
            if not cells or cells[0].startswith("#"):
                break
            found.append((line, cells))
        while found and not is_row(found[-1][1][0]):
            found.pop()
        table = Table(self.name, name, header, [cells for _, cells in found], [line for line, _ in found])
        for at, row in enumerate(table.rows):
            if not is_row(row[0]):
                raise table.error(f"the line starts with {row[0][:30]!r}, and is not one of its rows.", at)
        return table

    def required(self, name: str, *columns: str, is_row: Callable[[str], bool] = is_number) -> Table:
        if table := self.table(name, *columns, is_row=is_row):
            return table
        raise self.lacks(name)

    def lacks(self, table: str) -> DataError:
        cause = "has no rows" if table in self else "is missing"
        return DataError(
            f"{self.name}: the table {table} {cause}. The file was cut short or is damaged: run SS3 again."
        )


def any_label(_: str) -> bool:
    """For a table whose rows start with text."""
    return True
