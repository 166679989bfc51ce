"""The shape that every assessment method shares, and the list of methods."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from codend.analysis.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

# Each name is a module of this package that defines METHOD. It is imported only when used.
METHOD_NAMES = ("aim",)

SettingsT = TypeVar("SettingsT", bound=Settings)


class DataError(ValueError):
    """The data cannot support what the settings ask for."""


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
class Method(Generic[SettingsT]):
    """One assessment method: its settings, and how to fit it to a stock or to a file of its own."""

    settings: type[SettingsT]
    fit_stock: Callable[[StockData, SettingsT], Result]
    fit_table: Callable[[pd.DataFrame, SettingsT], Result]
    table_columns: tuple[str, ...]


def load_method(name: str) -> Method[Any]:
    method: Method[Any] = importlib.import_module(f"codend.analysis.{name}").METHOD
    return method
