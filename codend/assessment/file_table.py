"""Reads the table that `codend fit` is given, and says which column it took for what."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from codend.analysis.method import AnnualFile, Method
from codend.analysis.series.index_columns import PLAIN_NAME, IndexColumns
from codend.analysis.series.stock_data import StockData
from codend.analysis.settings import Settings
from codend.warehouse.columns import Column, Kind, Need
from codend.warehouse.single_table import open_table

if TYPE_CHECKING:
    from codend.analysis.management.settings import ManagementSettings


@dataclass(frozen=True)
class FileTable:
    of_method: pd.DataFrame  # without the columns that only status uses
    roles: dict[str, str]  # what each column was taken for, by its header as typed
    warnings: list[str]
    stock: Callable[[], StockData]  # its series, for status and advice


def _number(name: str, header: str, role: str, need: Need = Need.COLUMN) -> Column:
    return Column(name, Kind.NUMBER, need, role, headers=(header,))


def _annual_table(
    file: AnnualFile[Any], path: Path, settings: Settings, management: ManagementSettings | None
) -> FileTable:
    for_status = management.index_names if management else []
    with open_table(path, ["year", "catch", PLAIN_NAME, *file.indices(settings)]) as table:
        chosen = IndexColumns(table.header)
        own = chosen.take(file.indices(settings))
        for name in for_status:
            chosen.take([name])
        columns = [Column("year", Kind.INTEGER, Need.VALUE)]
        if file.uses_catch or management:
            columns.append(_number("catch", "catch", "the catch", Need.COLUMN if file.uses_catch else Need.OPTIONAL))
        for name, header in chosen.columns.items():
            title = "the index" if name == PLAIN_NAME else f"index {name}"
            columns.append(_number(name, header, title))
            if (file.uses_cvs or management) and (cv := chosen.cv_column(name)):
                columns.append(_number(f"{name}_cv", cv, f"the CV of {title}"))
        read = table.read(columns, ["year"], indices=list(chosen.columns))
    others = [column for name in chosen.columns if name not in own for column in (name, f"{name}_cv")]
    warnings = [*chosen.warnings, *map(str, read.warnings)]
    of_method = read.rows.drop(columns=others, errors="ignore")
    return FileTable(of_method, _roles(columns, read.headers), warnings, lambda: StockData.of_table(read.rows))


def _roles(columns: Sequence[Column], headers: dict[str, str]) -> dict[str, str]:
    return {headers[column.name]: column.description or column.name for column in columns if column.name in headers}


def read_for(method: Method[Any], path: Path, settings: Settings, management: ManagementSettings | None) -> FileTable:
    if method.annual_file:
        return _annual_table(method.annual_file, path, settings, management)
    columns = [Column(column.name, Kind(column.kind), Need(column.need)) for column in method.file_columns]
    with open_table(path, [spelling for column in columns for spelling in column.spellings]) as table:
        read = table.read(columns, [column.name for column in method.file_columns if column.is_key])

    def stock() -> StockData:
        return method.stock_of_table(read.rows, settings) if method.stock_of_table else StockData()

    return FileTable(read.rows, _roles(columns, read.headers), list(map(str, read.warnings)), stock)
