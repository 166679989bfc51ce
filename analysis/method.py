"""The shape that every assessment method shares, and the list of methods."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from codend.analysis.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

# Each name is a module of this package that defines METHOD. It is imported only when used.
STOCK_METHODS = ("aim",)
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

    @property
    def warnings(self) -> list[str]:
        return list(self.summary.get("warnings", []))


@dataclass(frozen=True)
class StockData:
    """A stock's annual series, each indexed by year."""

    catch_mt: pd.Series[float]
    indices: Mapping[str, pd.Series[float]]

    def index_name(self, name: str | None) -> str:
        """The index that a setting means: the one it names in any letter case, or else the only one."""
        matches = [known for known in self.indices if name is None or known.lower() == name.lower()]
        if len(matches) == 1:
            return matches[0]
        known = ", ".join(sorted(self.indices)) or "none"
        wanted = "name the index to use" if name is None else f"there is no index {name}"
        raise DataError(f"{wanted}. The stock's indices are: {known}.")


@dataclass(frozen=True)
class FileColumn:
    """A column of the file that `codend fit` reads. Numbers are never negative."""

    name: str
    kind: Literal["number", "whole number", "text"] = "number"
    need: Literal["required", "required; may be empty", "optional"] = "required; may be empty"
    is_key: bool = False  # no two rows may have the same values in all key columns


YEAR_COLUMN = FileColumn("year", "whole number", "required", is_key=True)


@dataclass(frozen=True)
class Method(Generic[SettingsT]):
    """One method: its settings, and how to fit it to a file of its own or to a stock."""

    settings: type[SettingsT]
    file_columns: tuple[FileColumn, ...]
    fit_table: Callable[[pd.DataFrame, SettingsT], Result]
    fit_stock: Callable[[StockData, SettingsT], Result] | None = None


def load_method(name: str) -> Method[Any]:
    method: Method[Any] = importlib.import_module(f"codend.analysis.{name}").METHOD
    return method
