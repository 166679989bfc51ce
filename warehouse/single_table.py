"""Reads one annual table from one file, with no warehouse, for `codend fit`."""

from collections.abc import Sequence
from pathlib import Path

import duckdb
import pandas as pd

from codend.warehouse.columns import Column, Kind, Need
from codend.warehouse.convert import convert
from codend.warehouse.delimited import open_delimited
from codend.warehouse.files import open_sheets
from codend.warehouse.findings import Finding, InputError


def _faults(table: pd.DataFrame, name: str) -> list[Finding]:
    def at(rows: pd.DataFrame, column: str, cause: str) -> list[Finding]:
        return [
            Finding(f"{column} {value:g} {cause}", name, row, check=column + cause)
            for row, value in zip(rows["source_row"], rows[column], strict=True)
        ]

    findings = at(table[table.duplicated("year", keep=False)], "year", "is listed more than once. Keep one row.")
    findings += at(table[~table["year"].between(1, 2200)], "year", "is not a calendar year.")
    for column in table.columns.drop(["source_row", "year"]):
        findings += at(table[table[column] < 0], column, "is negative. Leave a missing value empty.")
    return findings


def read_annual_table(path: Path, names: Sequence[str]) -> tuple[pd.DataFrame, list[Finding]]:
    """The named columns in year order, and any warnings. All but `year` are numbers that may be missing."""
    name = str(path)
    columns = [
        Column(column, Kind.INTEGER, Need.VALUE) if column == "year" else Column(column, Kind.NUMBER, Need.COLUMN)
        for column in names
    ]
    sheets = open_sheets(path, name, names)
    if sheets is None:
        sheets = open_delimited(path, name, path.stem, names) if path.is_file() else []
    if len(sheets) != 1:
        raise InputError(Finding(f"expected one table with the columns {', '.join(names)}.", name))
    with duckdb.connect() as connection:
        converted = convert(connection, sheets[0], columns)
        table = connection.execute("from typed order by year, source_row").df()
    if findings := _faults(table, name):
        raise InputError(*findings)
    return table.drop(columns="source_row"), converted.warnings
