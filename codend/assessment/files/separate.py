"""Reads the catch, the indices and their errors from a file each, as JABBA has them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from codend.analysis.arrays import list_years
from codend.analysis.series.units import Unit
from codend.warehouse.columns import Column, Kind, Need
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.single_table import open_table

YEAR_HEADERS = ("year", "yr", "years", "yy")
VOCABULARY = (*YEAR_HEADERS, "catch", "cpue", "index")
NOT_CATCH = {"effort", "cpue", "lpue", "index", "cv", "se", "sd", "tac", "quota"}
TOTALS = ("total", "total_catch", "catch_total", "totalcatch", "sum", "all")
ERROR_WORDS = ("se", "cv", "sd", "log")
LARGEST_LOG_SE = 2  # a CV of 7


def number_column(name: str, header: str, role: str, need: Need = Need.COLUMN) -> Column:
    return Column(name, Kind.NUMBER, need, role, headers=(header,))


def year_and_series(path: Path) -> tuple[str, list[str]]:
    """The plain headers. The year is the first column unless one is named for it."""
    with open_table(path, VOCABULARY) as table:
        header = table.without_notes()
    if len(header) < 2:
        raise InputError(Finding("expected a column of years and at least one more.", str(path)))
    year = next((name for name in header if name in YEAR_HEADERS), header[0])
    return year, [name for name in header if name != year]


def _column_of_totals(parts: pd.DataFrame) -> str | None:
    """One that is named as the total, or is the sum of two or more others."""
    for name in parts.columns if len(parts.columns) > 1 else ():
        others = parts.drop(columns=name)
        is_sum = (others.sum() > 0).sum() > 1 and np.allclose(parts[name].fillna(0), others.sum(axis=1), 0.005, 0)
        if is_sum or (
            (name in TOTALS or name.split("_")[0] == "total") and parts[name].sum() >= 0.99 * others.sum().sum()
        ):
            return name
    return None


def _error_headers(indices: Sequence[str], errors: Sequence[str]) -> tuple[dict[str, str], bool]:
    """Each index's column among the errors, and whether any is matched by its position alone, as JABBA does."""
    bare = {"_".join(word for word in name.split("_") if word not in ERROR_WORDS): name for name in errors}
    named = {name: header for name in indices if (header := name if name in errors else bare.get(name))}
    by_position = dict(zip(indices, errors, strict=False))
    if len(indices) == len(errors) and len(named) < len(indices) and named.items() <= by_position.items():
        return by_position, len(indices) > 1
    return named, False


@dataclass
class SeparateReader:
    roles: dict[str, str] = field(default_factory=dict)  # by file and header
    warnings: list[str] = field(default_factory=list)

    def warn(self, path: Path, problem: str) -> None:
        self.warnings.append(f"{path}: {problem}")

    def _read(
        self, path: Path, wanted: Sequence[str], indices: Sequence[str] = ()
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        """By year, with the label of each column."""
        year = Column("year", Kind.INTEGER, Need.VALUE, headers=(year_and_series(path)[0],))
        with open_table(path, VOCABULARY) as table:
            read = table.read([year, *(number_column(name, name, name) for name in wanted)], ["year"], indices)
        self.warnings += map(str, read.warnings)
        labels = {name: f"{path.name}: {header}" for name, header in read.headers.items()}
        self.roles[labels["year"]] = "year"
        return read.rows.set_index("year").sort_index().astype(float), labels

    def catch(self, path: Path) -> pd.Series[float]:
        """The sum of the columns. A year in which they are all empty is unknown."""
        wanted = [name for name in year_and_series(path)[1] if NOT_CATCH.isdisjoint(name.split("_"))]
        if "catch" in wanted:  # then a column that is named for anything else is no fleet
            wanted = [name for name in wanted if "catch" in name or "discard" in name]
        if not wanted:
            raise InputError(Finding("it has no column of catch.", str(path)))
        parts, labels = self._read(path, wanted)
        if total := _column_of_totals(parts):
            self.warn(path, f"column {total} is taken as the total of the others, which are not added to it.")
            parts = parts[[total]]
        if len({Unit.written(name).kg for name in parts.columns} - {None}) > 1:
            raise InputError(Finding(f"columns {', '.join(parts.columns)} differ in unit. Give them one.", str(path)))
        catch = parts.sum(axis="columns", min_count=1)
        for name in parts.columns:
            self.roles[labels[name]] = "the catch" if len(parts.columns) == 1 else "a part of the catch"
            if len(empty := parts.index[parts[name].isna() & catch.notna()]):
                self.warn(path, f"column {name} is empty in {list_years(empty)}, and counts as 0 beside the others.")
        return catch

    def indices(self, path: Path, headers: Mapping[str, str], cvs: Mapping[str, str]) -> pd.DataFrame:
        """The mappings have the column of each index, and of its CV, by the index's name."""
        table, labels = self._read(path, [*headers.values(), *cvs.values()], list(headers.values()))
        self.roles |= {labels[header]: f"the CV of index {name}" for name, header in cvs.items()}
        for name, header in headers.items():
            if table[header].notna().any():
                self.roles[labels[header]] = f"index {name}"
            else:
                self.warn(path, f"column {header} is empty, and is not used.")
        columns = {**headers, **{f"{name}_cv": header for name, header in cvs.items()}}
        return pd.DataFrame({name: table[header] for name, header in columns.items()}, table.index).dropna(
            axis=1, how="all"
        )

    def cvs(
        self, path: Path, of_indices: Sequence[str], headers: Mapping[str, str], *, is_log_se: bool
    ) -> pd.DataFrame:
        """JABBA's se is the standard error of the log index, so the CV is √(exp(se²) − 1)."""
        matched, is_by_position = _error_headers(of_indices, year_and_series(path)[1])
        if is_by_position:
            self.warn(path, "its columns are not named as the indices are, so they are taken in the same order.")
        own = {name: matched[header] for name, header in headers.items() if header in matched}
        table, labels = self._read(path, list(own.values()))
        for name, header in own.items():
            if (
                len(large := table.index[table[header] > LARGEST_LOG_SE]) > table[header].count() / 2
                or table[header].max() > 10
            ):
                problem = (
                    f"column {header} is over {LARGEST_LOG_SE} in {list_years(large)}, too large for a CV or the "
                    "standard error of a logarithm. Divide a standard error by its index, or a percentage by 100."
                )
                raise InputError(Finding(problem, str(path)))
            self.roles[labels[header]] = f"the {'standard error of log' if is_log_se else 'CV of'} index {name}"
        errors = pd.DataFrame({f"{name}_cv": table[header] for name, header in own.items()})
        return errors.pow(2).apply(np.expm1).pow(0.5) if is_log_se else errors
