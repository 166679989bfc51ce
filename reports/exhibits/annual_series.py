"""Figures and table columns of annual series, shared by the sections."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from codend.analysis.schema.population import (
    Estimates,
)
from codend.analysis.schema.tables import Table

from .. import words
from ..labels import Labels
from . import plotting
from .intervals import Reach

Frame = TypeVar("Frame", bound=pd.DataFrame)

RECENT_YEARS = 10
MOST_STACKED = 7
Z_90 = 1.645
WITHHELD = "withheld"


def recent(rows: Frame) -> Frame:
    return rows[rows["year"] > rows["year"].max() - RECENT_YEARS]


def column(rows: pd.DataFrame, name: str, decimals: int | None = None) -> list[str]:
    """A table's column, which says where a value is confidential."""
    values = rows[name].astype(float)
    cells = words.aligned(values) if decimals is None else [words.fixed(value, decimals) for value in values]
    withheld = rows["withheld"] if "withheld" in rows else [False] * len(rows)
    return [WITHHELD if hidden else cell for cell, hidden in zip(cells, withheld, strict=True)]


def withheld_years(rows: pd.DataFrame) -> list[int]:
    return sorted(set(rows.loc[rows["withheld"].eq(True), "year"])) if "withheld" in rows else []


def years(rows: pd.DataFrame) -> list[str]:
    return rows["year"].astype(str).tolist()


def stacked_bars(axes: Axes, wide: pd.DataFrame, labels: Mapping[Any, str] | None = None) -> None:
    """Years by groups, the largest group at the bottom. The smallest are joined if there are too many to tell apart."""
    heights = wide[wide.sum().sort_values(ascending=False).index].fillna(0)
    if len(heights.columns) > MOST_STACKED + 1:
        rest = heights.iloc[:, MOST_STACKED:].sum(axis="columns")
        heights = heights.iloc[:, :MOST_STACKED].assign(**{"all others": rest})
    bottoms = heights.cumsum(axis="columns") - heights
    readable = Labels(map(str, heights.columns))
    for name, colour in zip(heights.columns, plotting.FILLS, strict=False):
        label = (labels or {}).get(name) or readable.title(str(name))
        axes.bar(heights.index, heights[name], bottom=bottoms[name], width=0.8, color=colour, label=label)
    plotting.year_axis(axes, heights.index)


def line_with_band(axes: Axes, value: "pd.Series[float]", cv: "pd.Series[float]", label: str) -> None:
    """A series by year within its lognormal 90% interval."""
    factor = np.exp(Z_90 * np.sqrt(np.log1p(cv.astype(float) ** 2)))
    if cv.notna().any():
        axes.fill_between(
            value.index, value / factor, value * factor, color=plotting.SKY, linewidth=0, label="90% interval"
        )
    axes.plot(value, label=label, **plotting.series_style(0) | {"linewidth": 1.4, "markersize": 2.6})
    plotting.year_axis(axes, value.index)


def band(axes: Axes, rows: Table[Estimates], label: str = "") -> Reach:
    """A model's estimates by year within their interval. The caption must add the note of what this returns."""
    reach = Reach.of(rows.set_index("year")["upper"], rows["value"])
    if rows["lower"].notna().any():
        upper = rows["upper"].clip(upper=reach.top)
        axes.fill_between(rows["year"], rows["lower"], upper, color=plotting.SKY, linewidth=0, label="90% interval")
    axes.plot(rows["year"], rows["value"], label=label, **plotting.TREND)
    plotting.year_axis(axes, rows["year"])
    reach.mark(axes)
    return reach
