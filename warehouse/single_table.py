"""Reads one table from one file, with no warehouse, for `codend fit`."""

from collections.abc import Sequence
from pathlib import Path

import duckdb
import pandas as pd

from codend.warehouse.columns import Column, Kind
from codend.warehouse.convert import NUMERIC, convert
from codend.warehouse.delimited import open_delimited
from codend.warehouse.files import DataFile, open_sheets, unpacked
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.headers import unused_columns
from codend.warehouse.plausibility import INDEX_ADVICE, INDEX_LIMITS, findings, odd_years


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


def read_table(
    path: Path, columns: Sequence[Column], key: list[str], *, takes_more: bool = False
) -> tuple[pd.DataFrame, list[Finding]]:
    """Every one of the columns, present or not, and any warnings. With `takes_more`, others are read as numbers."""
    with unpacked(DataFile(path, str(path), "")) as members:
        if len(members) > 1:
            raise InputError(Finding(f"it holds {len(members)} files, and a method takes one.", str(path)))
        return _read(members[0].path, members[0].name, columns, key, takes_more)


def _odd_indices(connection: duckdb.DuckDBPyConnection, name: str, columns: Sequence[str]) -> list[Finding]:
    connection.execute("set variable file = ?", [name])
    rows = " union all ".join(
        f"select getvariable('file') as source_file, source_row, '{c}' as series, '{c}' as label, year, "
        f'"{c}" as value from typed'
        for c in columns
    )
    return findings(connection, "odd indices", odd_years(rows, INDEX_LIMITS, INDEX_ADVICE)) if columns else []


def _read(
    path: Path, name: str, columns: Sequence[Column], key: list[str], takes_more: bool
) -> tuple[pd.DataFrame, list[Finding]]:
    vocabulary = [spelling for column in columns for spelling in column.spellings]
    sheets = open_sheets(path, name, vocabulary)
    if sheets is None:
        sheets = open_delimited(path, name, path.stem, vocabulary) if path.is_file() else []
    if len(sheets) != 1:
        raise InputError(Finding(f"expected one table with the columns {', '.join(c.name for c in columns)}.", name))
    if takes_more:
        others = dict.fromkeys(
            name for name in sheets[0].plain_header if name and name not in (*vocabulary, "source_row")
        )
        columns = [*columns, *(Column(name, Kind.NUMBER) for name in others)]
    with duckdb.connect() as connection:
        converted = convert(connection, sheets[0], columns)
        table = connection.execute("from typed order by source_row").df()
        indices = [
            c.name
            for c in columns
            if c.name == "index" or (takes_more and not c.name.endswith(("year", "catch", "cv")))
        ]
        odd = _odd_indices(connection, name, indices)
    if faults := _faults(table, columns, key, name):
        raise InputError(*faults)
    return table.drop(columns="source_row"), converted.warnings + unused_columns(sheets[0], columns) + odd
