"""Reads one table from one file, with no warehouse, for `codend fit`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd

from .columns import Column, plain_name
from .findings import Finding, InputError
from .plausibility import INDEX_ADVICE, INDEX_LIMITS, findings, odd_years
from .readers.convert import MISSING, NUMERIC, convert
from .readers.delimited import open_delimited
from .readers.files import DataFile, open_sheets, unpacked
from .readers.headers import match_header, unused_columns
from .readers.sheet import Sheet, cell_column

ROW_NAMES = ("x", "unnamed_0")  # as R and pandas head a first column that had no header
NUMBER_LIKE = re.compile(r"\W*\d")


def _faults(table: pd.DataFrame, columns: Sequence[Column], key: list[str], name: str) -> list[Finding]:
    def at(rows: pd.DataFrame, shown: Sequence[str], cause: str) -> list[Finding]:
        return [
            Finding(
                ", ".join(f"{c} {str(row[c]).removesuffix('.0')}" for c in shown if pd.notna(row[c])) + cause,
                name,
                row["source_row"],
                check=f"{shown} {cause}",
            )
            for row in rows.to_dict("records")
        ]

    faults = at(table[table.duplicated(key)], key, " is listed twice. Keep one row.") if key else []
    for column in columns:
        if column.kind in NUMERIC:
            faults += at(table[table[column.name] < 0], [column.name], " is negative. Leave a missing value empty.")
    if "year" in table:
        faults += at(table[table["year"] > 2200], ["year"], " is not a calendar year.")
    return faults


def _odd_indices(connection: duckdb.DuckDBPyConnection, name: str, columns: Sequence[str]) -> list[Finding]:
    connection.execute("set variable file = ?", [name])
    rows = " union all ".join(
        f"select getvariable('file') as source_file, source_row, '{c}' as series, '{c}' as label, year, "
        f'"{c}" as value from typed'
        for c in columns
    )
    return findings(connection, "odd indices", odd_years(rows, INDEX_LIMITS, INDEX_ADVICE)) if columns else []


@dataclass(frozen=True)
class ReadTable:
    rows: pd.DataFrame  # with every column that was asked for, present or not
    headers: dict[str, str]  # of those that are present, as typed
    warnings: list[Finding]


@dataclass(frozen=True)
class OpenTable:
    sheet: Sheet
    name: str

    @property
    def header(self) -> Sequence[str]:
        return self.sheet.plain_header

    def without_notes(self) -> list[str]:
        """The header, less any row names and any column with words and no number, such as remarks."""
        positions = [at for at, name in enumerate(self.header) if name and (at or name not in ROW_NAMES)]
        cells: dict[int, set[str]] = {position: set() for position in positions}
        for batch in self.sheet.read(positions):
            for position, seen in cells.items():
                seen |= {str(cell).strip().lower() for cell in batch[cell_column(position)].to_pylist()} - {*MISSING}
        return [self.header[at] for at, seen in cells.items() if not seen or any(map(NUMBER_LIKE.match, seen))]

    def read(self, columns: Sequence[Column], key: list[str], indices: Sequence[str] = ()) -> ReadTable:
        with duckdb.connect() as connection:
            converted = convert(connection, self.sheet, columns)
            table = connection.execute("from typed order by source_row").df()
            odd = _odd_indices(connection, self.name, indices)
        if faults := _faults(table, columns, key, self.name):
            raise InputError(*faults)
        headers = {match.column.name: match.header for match in match_header(self.sheet, columns)}
        warnings = [*self.sheet.warnings, *converted.warnings, *unused_columns(self.sheet, columns), *odd]
        return ReadTable(table.drop(columns="source_row"), headers, warnings)


@contextmanager
def open_table(path: Path, expected: Sequence[str]) -> Iterator[OpenTable]:
    """The file's one table. The `expected` names serve to find its header."""
    vocabulary = list(dict.fromkeys(map(plain_name, expected)))
    with unpacked(DataFile(path, str(path), "")) as members:
        if len(members) > 1:
            raise InputError(Finding(f"it holds {len(members)} files, and a method takes one.", str(path)))
        file, name = members[0].path, members[0].name
        sheets = open_sheets(file, name, vocabulary)
        if sheets is None:
            sheets = open_delimited(file, name, file.stem, vocabulary) if file.is_file() else []
        if len(sheets) != 1:
            raise InputError(Finding(f"expected one table, with columns such as {', '.join(vocabulary[:3])}.", name))
        yield OpenTable(sheets[0], name)
