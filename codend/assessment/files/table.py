"""Reads the table that `codend fit` is given, and says which column it took for what."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from codend.analysis.method import Method
from codend.analysis.result import Result
from codend.analysis.schema.common import MethodSummary
from codend.analysis.series.stock_data import StockData
from codend.analysis.settings import Settings
from codend.assessment.files.annual import AnnualReader
from codend.assessment.files.lowestoft import read_lowestoft
from codend.warehouse.columns import Column, Kind, Need
from codend.warehouse.lowestoft.file_set import is_lowestoft
from codend.warehouse.single_table import open_table

if TYPE_CHECKING:
    from codend.analysis.management.settings import ManagementSettings


@dataclass(frozen=True)
class FileTable:
    fit: Callable[[], Result[MethodSummary]]
    roles: dict[str, str]  # what each column or file was taken for, by its name as typed
    warnings: list[str]
    paths: list[Path]  # the files that were read
    stock: Callable[[], StockData] = StockData  # its series, for status and advice


def read_for(
    method: Method[Any], paths: Sequence[Path], settings: Settings, management: ManagementSettings | None
) -> FileTable:
    assert method.fit_table is not None
    if method.annual_file:
        annual = AnnualReader(method.annual_file, settings, management).read(paths)
        others = [column for name in annual.only_for_status for column in (name, f"{name}_cv")]
        fit = partial(method.fit_table, annual.rows.drop(columns=others, errors="ignore"), annual.settings)
        return FileTable(fit, annual.roles, annual.warnings, annual.paths, partial(StockData.of_table, annual.rows))
    if method.fit_lowestoft and (len(paths) > 1 or is_lowestoft(paths[0])):
        at_age, roles, warnings, used = read_lowestoft(paths)
        return FileTable(partial(method.fit_lowestoft, at_age, settings), roles, warnings, used)
    columns = [Column(column.name, Kind(column.kind), Need(column.need)) for column in method.file_columns]
    with open_table(paths[0], [spelling for column in columns for spelling in column.spellings]) as table:
        read = table.read(columns, [column.name for column in method.file_columns if column.is_key])

    def stock() -> StockData:
        return method.stock_of_table(read.rows, settings) if method.stock_of_table else StockData()

    roles = {read.headers[column.name]: column.name for column in columns if column.name in read.headers}
    fit = partial(method.fit_table, read.rows, settings)
    return FileTable(fit, roles, list(map(str, read.warnings)), [paths[0]], stock)
