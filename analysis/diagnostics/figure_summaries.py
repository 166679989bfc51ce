"""Summaries that diagnostic figures draw, computed here because a report estimates nothing."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..result import frame
from ..schema.tables import Histogram

BINS = 50
LOWESS_SPAN = 0.3
FEWEST_NEIGHBOURS = 5
ELLIPSE_PROBABILITY = 0.68


def histogram(draws: Floats, limits: tuple[float, float]) -> pd.DataFrame:
    """Each bin's share of all draws, those beyond the limits included in the total."""
    counts, edges = np.histogram(draws, BINS, limits)
    return frame(Histogram(lower=edges[:-1], upper=edges[1:], share=counts / len(draws)))


def log_histogram(log_draws: Floats) -> pd.DataFrame:
    """Bins of equal width in the logarithm, over the central 95% of the draws and a margin."""
    low, high = np.quantile(log_draws, [0.025, 0.975])
    margin = max(0.15 * (high - low), 0.01)
    bins = histogram(log_draws, (low - margin, high + margin))
    lower, upper = np.exp(bins["lower"].clip(upper=709)), np.exp(bins["upper"].clip(upper=709))
    return frame(Histogram(lower=lower, upper=upper, share=bins["share"]))


def log_ellipse(log_x: Floats, log_y: Floats) -> Floats:
    """The x and y of the outline that holds 68% of a bivariate normal fitted to the logs, on the natural scale."""
    variances, axes = np.linalg.eigh(np.cov(log_x, log_y))
    radius = np.sqrt(-2 * np.log(1 - ELLIPSE_PROBABILITY) * np.maximum(variances, 0))
    angle = np.linspace(0, 2 * np.pi, 73)
    outline = (np.column_stack([np.cos(angle), np.sin(angle)]) * radius) @ axes.T
    return np.exp(outline + np.array([log_x.mean(), log_y.mean()])).T


def _local_line(offsets: Floats, values: Floats, neighbours: int) -> float:
    """The height at 0 of a line fitted to the nearest values, with tricube weights."""
    distances = np.abs(offsets)
    radius = np.sort(distances)[neighbours - 1]
    is_near = distances < radius
    if is_near.sum() < 2:
        return float(values[distances.argmin()])
    weights = (1 - (distances[is_near] / radius) ** 3) ** 3
    return float(np.polyfit(offsets[is_near], values[is_near], 1, w=np.sqrt(weights))[1])


def lowess(years: pd.Series[int], values: pd.Series[float]) -> Floats:
    """A LOWESS trend (Cleveland 1979) of the logs of the positive values, aligned with the input.

    It has no robustness steps, and equals that of statsmodels, which takes longer to import than AIM takes to run.
    """
    numbers = values.to_numpy(float, na_value=np.nan)
    is_used = np.isfinite(numbers) & (numbers > 0)
    x, logs = years.to_numpy(float)[is_used], np.log(numbers[is_used])
    neighbours = min(len(x), max(FEWEST_NEIGHBOURS, int(LOWESS_SPAN * len(x) + 1e-10)))
    trend = np.full(len(numbers), np.nan)
    trend[is_used] = np.exp([_local_line(x - year, logs, neighbours) for year in x])
    return trend
