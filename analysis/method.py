"""The shape that every assessment method shares, and the list of methods."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from codend.analysis.settings import Settings, no_effect

if TYPE_CHECKING:
    import pandas as pd

    from codend.analysis.arrays import Columns
    from codend.analysis.projection.by_index import Replacement
    from codend.analysis.projection.outlook import Outlook
    from codend.analysis.stock_data import StockData

# Each name is a module of this package that defines METHOD. It is imported only when used.
# A stock's methods run in this order, so that one can use the result of another before it.
STOCK_METHODS = (
    "aim",
    "ismooth",
    "vpa",
    "per_recruit",
    "envelope",
    "production",
    "delay_difference",
    "scale",
    "asap",
)
METHOD_NAMES = (*STOCK_METHODS, "calibration", "depth_split")

SettingsT = TypeVar("SettingsT", bound=Settings)


class DataError(ValueError):
    """The data cannot support what the settings ask for. `line` is the place in a method's own file."""

    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem)
        self.line = line


@dataclass(frozen=True)
class Result:
    """What an analysis found: an object for summary.json, and tidy tables for the results folder."""

    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    columns: dict[str, Columns] = field(default_factory=dict)  # more tables, made without pandas
    files: dict[str, str] = field(default_factory=dict)  # text by file name
    outlook: Outlook | None = None  # of a population model
    replacement: Replacement | None = None  # of an index, under AIM
    stock: StockData | None = None  # the series that it found in a file of its own

    @property
    def warnings(self) -> list[str]:
        return list(self.summary.get("warnings", []))

    def frames(self) -> dict[str, pd.DataFrame]:
        """Every table that has rows."""
        import pandas as pd

        tables = self.tables | {name: pd.DataFrame(columns) for name, columns in self.columns.items()}
        return {name: table for name, table in tables.items() if len(table)}


@dataclass(frozen=True)
class FileColumn:
    """A column of the file that `codend fit` reads. Numbers are never negative."""

    name: str
    kind: Literal["number", "whole number", "text"] = "number"
    need: Literal["required", "required; may be empty", "optional"] = "required; may be empty"
    is_key: bool = False  # no two rows may have the same values in all key columns


YEAR_COLUMN = FileColumn("year", "whole number", "required", is_key=True)


@dataclass(frozen=True)
class AnnualFile(Generic[SettingsT]):
    """A file of years, with the catch and a column for each index."""

    indices: Callable[[SettingsT], Sequence[str]]  # those that the settings name
    uses_catch: bool = True
    uses_cvs: bool = False


@dataclass(frozen=True)
class Method(Generic[SettingsT]):
    """One method: its settings, and how to fit it to a file of its own or to a stock."""

    settings: type[SettingsT]
    file_columns: tuple[FileColumn, ...] = ()
    fit_table: Callable[[pd.DataFrame, SettingsT], Result] | None = None
    fit_stock: Callable[[StockData, SettingsT], Result] | None = None
    fit_text: Callable[[str, SettingsT], Result] | None = None  # for a file in another program's format
    annual_file: AnnualFile[SettingsT] | None = None  # in place of file_columns
    gives_status: bool = False


def load_method(name: str) -> Method[Any]:
    method: Method[Any] = importlib.import_module(f"codend.analysis.{name}").METHOD
    return method


def refuse_idle(settings: Settings, keys: Sequence[str], when: str, under: str = "") -> None:
    """For settings that the data leave nothing to act on. `under` is the path of their block."""
    for key in filter(settings.is_changed, keys):
        raise DataError(f"{under}.{key}: {no_effect(when)}".removeprefix("."))
