"""Years along a path through two quantities, so that a reader can follow it."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from . import plotting

Line: TypeAlias = tuple[int, float]  # across the axes: 0 at an x or 1 at a y, and its place
LABEL_PT = np.array([24, 11])  # the room that a year takes
OFFSETS_PT = np.array([[0, 7], [0, -8], [13, 0], [-13, 0], [11, 6], [-11, 6], [11, -7], [-11, -7]])


def _by_importance(years: list[int]) -> list[int]:
    """The ends, then decades, then fifth years, then the rest."""
    return sorted(years, key=lambda year: (year not in (years[0], years[-1]), year % 10 > 0, year % 5 > 0, -year))


def scaled(path: pd.DataFrame) -> pd.DataFrame:
    """As shares of axes that are scaled to hold it."""
    return (0.04 + 0.92 * (path - path.min()) / (path.max() - path.min())).fillna(0.5)


def year_offsets(
    places_pt: pd.DataFrame, size_pt: tuple[float, float], most: int, lines_pt: Sequence[Line] = ()
) -> dict[int, tuple[int, int]]:
    """Where each year that finds room is written, beside its point and clear of other points and years."""
    found: dict[int, tuple[int, int]] = {}
    points = places_pt.to_numpy()
    along = np.linspace(points[:-1], points[1:], 24).reshape(-1, 2)
    taken = np.empty((0, 2))
    for year in _by_importance(places_pt.index.tolist()):
        spots = places_pt.loc[year].to_numpy() + OFFSETS_PT
        is_inside = ((spots > LABEL_PT / 2) & (spots < size_pt - LABEL_PT / 2)).all(axis=1)
        hides_year = (np.abs(spots[:, None] - taken) < LABEL_PT).all(axis=2).any(axis=1)
        hides_point = (np.abs(spots[:, None] - points) < 0.45 * LABEL_PT).all(axis=2).any(axis=1)
        crossings = (np.abs(spots[:, None] - along) < 0.45 * LABEL_PT).all(axis=2).sum(axis=1)
        is_struck = np.zeros(len(spots), bool)
        for axis, place in lines_pt:
            is_struck |= np.abs(spots[:, axis] - place) < 0.45 * LABEL_PT[axis]
        free = np.flatnonzero(is_inside & ~hides_year & ~hides_point & ~is_struck)
        if len(free) and len(found) < most:
            best = free[crossings[free].argmin()]
            found[year], taken = tuple(OFFSETS_PT[best].tolist()), np.vstack([taken, spots[best]])
    return found


def label_years(
    axes: Axes,
    path: pd.DataFrame,
    shares: pd.DataFrame,
    size_pt: tuple[float, float],
    most: int,
    lines: Sequence[Line] = (),
) -> None:
    """`path` is x and y by year, and `shares` the same as shares of the axes, whose size is about `size_pt`."""
    lines_pt = [(axis, share * size_pt[axis]) for axis, share in lines]
    for year, offset in year_offsets(shares * np.array(size_pt), size_pt, most, lines_pt).items():
        x, y = path.loc[year].to_numpy(float)
        if year not in (path.index[0], path.index[-1]):  # the ends have markers of their own
            axes.plot(x, y, "o", color=plotting.INK, markersize=3, markeredgewidth=0)
        axes.annotate(str(year), (x, y), offset, textcoords="offset points", ha="center", va="center", fontsize=7.5)
