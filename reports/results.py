"""Reads a results folder, the report's only source."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict, TypeVar, cast

import pandas as pd

from codend.analysis.schema.common import SettingsJson, SummaryT, YearMonths, summary_of
from codend.analysis.schema.file_data import UNSTATED_UNIT
from codend.analysis.schema.population import PopulationSummary
from codend.analysis.schema.status import Status
from codend.analysis.schema.summary import Summary
from codend.analysis.schema.tables import Table

from .labels import Labels

Row = TypeVar("Row")

NEWEST_FORMAT = 1
# Codes and names that must not be read as numbers.
TEXT_COLUMNS = (
    "index_name",
    "component",
    "vessel",
    "stratum",
    "note",
    "problem",
    "sha256",
    "species",
    "tow_id",
    "region",
    "season",
    "other_stock",
    "label",
    "gear",
    "mesh_class",
    "ton_class",
    "predator",
    "name",
    "run",
    "scenario",
    "parameter",
    "assessment",
    "previous_value",
    "current_value",
)


class ResultsError(Exception):
    """The results folder cannot be read."""


@dataclass(frozen=True)
class Index:
    """How the report speaks of an index."""

    name: str
    label: str
    unit: str
    from_records: bool
    settings: SettingsJson  # its block of the stock file; empty if it has none
    catch_unit: str = "mt"

    @property
    def f_unit(self) -> str:
        return f"{self.catch_unit} per " + ("index unit" if self.unit == "index units" else self.unit)


class SampledIndex(TypedDict):
    """The columns that figures take from `Results.index_series`."""

    year: int
    value: float
    se: float
    area_sampled_fraction: float


class Results:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        path = folder / "summary.json"
        try:
            self.summary = cast(Summary, json.loads(path.read_bytes()))
            version = int(self.summary["format_version"])
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise ResultsError(f"{path} cannot be read ({error}). Run `codend assess` again.") from error
        if version > NEWEST_FORMAT:
            raise ResultsError(f"{path} has format {version}, from a newer codend. Upgrade to read it.")
        self.status = self.summary["status"]
        self.methods = self.summary["methods"]
        self.surveys = self.summary["surveys"]
        self.file = self.summary.get("file")
        self.catch_unit = (self.file["catch_unit"] or UNSTATED_UNIT) if self.file else "mt"
        self.tables_read: set[str] = set()
        self._tables: dict[str, pd.DataFrame] = {}
        self.settings = self.summary["settings"]
        self.indices = {
            name: Index(
                name,
                index["label"],
                index["unit"] or "index units",
                index["source"] == "records",
                self.settings["indices"].get(index["settings_key"], {}),
                self.catch_unit,
            )
            for name, index in self.summary["indices"].items()
        }
        self.labels = Labels.of_summary(self.summary, self._names_in_tables())

    def _names_in_tables(self) -> Iterator[str]:
        """Of catch components, scenarios and sensitivity runs."""
        columns = {"catch_by_component": "component", "projections_scenarios": "scenario"}
        columns |= {f"{method}_sensitivities": "run" for method in self.methods}
        for name, column in columns.items():
            if self.has(name):
                yield from self.table(name)[column].dropna()
        self.tables_read.clear()

    def method(self, name: str, kind: type[SummaryT]) -> SummaryT | None:
        """A method's result as the type of its schema, if the method was run."""
        return summary_of(self.methods, name, kind) if name in self.methods else None

    def population_fit(self, name: str) -> PopulationSummary:
        """The result of a population model that was run."""
        return summary_of(self.methods, name, PopulationSummary)

    def index_of(self, status: Status) -> Index | None:
        """The index that a status is from, if it is from one."""
        return self.indices.get(status["index"]) if status["index"] else None

    def index_series(self, index: Index) -> Table[SampledIndex]:
        """An index by year, with the share of its area that was sampled where that is known."""
        coverage = self.table("survey_index", index_name=index.name)[["year", "area_sampled_fraction"]]
        series = self.table("stock_indices", index_name=index.name)
        joined = series.merge(coverage.astype({"year": int, "area_sampled_fraction": float}), how="left")
        return cast(Table[SampledIndex], joined)

    @property
    def year_months(self) -> YearMonths:
        """What the years of catch, methods and status stand for."""
        year = self.summary.get("fishing_year")
        return YearMonths(year["first_month"], year["is_named_by_end"]) if year else YearMonths()

    @property
    def advice_months(self) -> YearMonths:
        """What the years of projections, the OFL and the advice stand for."""
        projections = self.summary.get("projections")
        quota_year = projections and projections["settings"].get("quota_year")
        return YearMonths(quota_year["first_month"]) if quota_year else self.year_months

    def in_stock_years(self, rows: Table[Row]) -> Table[Row]:
        """Rows of indices, each moved from its survey's calendar year to the stock's year that holds it."""
        if not (year := self.summary.get("fishing_year")):
            return rows
        frame = cast(pd.DataFrame, rows)
        shifts = frame["index_name"].map({name: place["year_shift"] for name, place in year["indices"].items()})
        return cast(Table[Row], frame.assign(year=frame["year"] + shifts))

    def indices_in(self, name: str) -> list[Index]:
        """The indices that have rows in a table."""
        names = set(self.table(name)["index_name"]) if self.has(name) else set()
        return [index for index in self.indices.values() if index.name in names]

    @property
    def last_year(self) -> int | None:
        """The latest that the catch, an index or a model has."""
        catch = self.table("total_catch").dropna(subset="catch_mt")["year"]
        indices = self.in_stock_years(self.table("stock_indices")).dropna(subset="value")["year"]
        population_models = [self.population_fit(name) for name, fit in self.methods.items() if "checklist" in fit]
        years = [*catch, *indices, *(fit["years"][-1] for fit in population_models)]
        return int(max(years)) if years else None

    def table_names(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("*.csv"))

    def has(self, name: str) -> bool:
        return (self.folder / f"{name}.csv").exists()

    def table(self, name: str, **where: object) -> Table[Any]:
        """A table, or its rows that have the given values.

        Where the name is written out, mypy knows the columns. Otherwise, annotate the result as `Table[Row]`.
        """
        self.tables_read.add(name)
        if name not in self._tables:
            self._tables[name] = self._read(self.folder / f"{name}.csv")
        table = self._tables[name].copy()
        for column, value in where.items():
            table = table[table[column] == value]
        return cast(Table[Any], table)

    @staticmethod
    def _read(path: Path) -> pd.DataFrame:
        try:
            table = pd.read_csv(path, dtype=dict.fromkeys(TEXT_COLUMNS, "str"), keep_default_na=False, na_values=[""])
        except (OSError, ValueError) as error:
            raise ResultsError(f"{path} cannot be read ({error}). Run `codend assess` again.") from error
        for column in table.columns[table.dtypes == "str"]:
            table[column] = table[column].str.removeprefix("'")  # guards spreadsheets against formulas
        return table


def groups_of(table: Table[Row], *columns: str, sort: bool = True) -> list[tuple[Any, Table[Row]]]:
    """As `groupby`, but each group keeps the table's type, so that its columns are checked."""
    by = columns[0] if len(columns) == 1 else list(columns)
    return [(key, cast(Table[Row], rows)) for key, rows in table.groupby(by, sort=sort)]
