"""The shape that every assessment method shares, and the list of methods."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from codend.analysis.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from codend.analysis.arrays import Columns, Floats
    from codend.analysis.projection.outlook import Outlook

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

SEASON_TIMES = {"winter": 0.12, "spring": 0.28, "summer": 0.55, "fall": 0.78}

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
    draws: dict[str, Floats] = field(default_factory=dict)  # of the estimates that later steps build on
    outlook: Outlook | None = None

    @property
    def warnings(self) -> list[str]:
        return list(self.summary.get("warnings", []))

    def frames(self) -> dict[str, pd.DataFrame]:
        """Every table that has rows."""
        import pandas as pd

        tables = self.tables | {name: pd.DataFrame(columns) for name, columns in self.columns.items()}
        return {name: table for name, table in tables.items() if len(table)}


@dataclass(frozen=True)
class StockData:
    """A stock's annual series, each indexed by year."""

    catch_mt: pd.Series[float]
    indices: Mapping[str, pd.Series[float]]
    index_cvs: Mapping[str, pd.Series[float]] = field(default_factory=dict)
    seasons: Mapping[str, str] = field(default_factory=dict)  # of the indices from records
    marts: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    texts: Mapping[str, str] = field(default_factory=dict)  # the files that settings name
    earlier: Mapping[str, Result] = field(default_factory=dict)  # of the methods that have run

    def time_of(self, index: str) -> float | None:
        """When in the year an index was taken, going by its season or else its name."""
        words = self.seasons.get(index, index).lower().replace("autumn", "fall")
        return next((time for season, time in SEASON_TIMES.items() if season in words), None)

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
    file_columns: tuple[FileColumn, ...] = ()
    fit_table: Callable[[pd.DataFrame, SettingsT], Result] | None = None
    fit_stock: Callable[[StockData, SettingsT], Result] | None = None
    fit_text: Callable[[str, SettingsT], Result] | None = None  # for a file in another program's format
    takes_more_columns: bool = False  # any other column of the table is a series of numbers


def load_method(name: str) -> Method[Any]:
    method: Method[Any] = importlib.import_module(f"codend.analysis.{name}").METHOD
    return method
