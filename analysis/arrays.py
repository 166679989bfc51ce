"""Array types, and root finding for many cases at once. Importing this does not load pandas."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import DataError

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Columns = Mapping[str, Any]  # a table as plain columns; a single value stands for a whole column
Z_90 = 1.6448536269514722


def bisect(is_too_low: Callable[[Floats], Flags], low: Floats, high: Floats, halvings: int = 42) -> Floats:
    for _ in range(halvings):
        middle = (low + high) / 2
        go_up = is_too_low(middle)
        low, high = np.where(go_up, middle, low), np.where(go_up, high, middle)
    return (low + high) / 2


def or_nan(value: float | None) -> float:
    """A number of a summary, for arithmetic."""
    return np.nan if value is None else value


def lognormal_sd(cv: Any) -> Any:
    return np.sqrt(np.log1p(np.square(cv)))


def centred(draws: Floats, estimate: float) -> Floats:
    """Draws scaled so that their median is the estimate, which then has one value wherever it is shown."""
    median = np.median(draws)
    return np.full(len(draws), estimate) if median == 0 else draws * (estimate / median)


def stacked(tables: Iterable[Columns]) -> Columns:
    """Tables with the same columns, end to end. Within one, columns are broadcast against each other."""
    parts = [dict(zip(table, np.broadcast_arrays(*table.values()), strict=True)) for table in tables]
    return {name: np.concatenate([part[name].ravel() for part in parts]) for name in parts[0]} if parts else {}


def list_years(years: Iterable[int]) -> str:
    """Years in words, with runs joined: '1990, 1994-1996'."""
    runs: list[list[int]] = []
    for year in sorted(years):
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def by_age(values: Sequence[float], ages: Ints, setting: str) -> Floats:
    """A setting that has one value for all ages, or one for each."""
    if len(values) not in (1, len(ages)):
        raise DataError(
            f"{setting} has {len(values)} values. Give one, or one for each age from {ages[0]} to {ages[-1]}."
        )
    return np.broadcast_to(np.asarray(values, float), len(ages)).copy()
