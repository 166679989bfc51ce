"""Summaries that diagnostic figures draw, computed here because a report estimates nothing."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..result import frame
from ..schema.tables import Histogram

BINS = 50
LOWESS_SPAN = 0.3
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


def lowess(years: pd.Series[int], values: pd.Series[float]) -> Floats:
    """A LOWESS trend of the logs of the positive values, aligned with the input."""
    from statsmodels.nonparametric.smoothers_lowess import lowess as smooth  # slow to import

    positive = values.where(values > 0)
    span = min(1.0, max(LOWESS_SPAN, 5 / positive.count()))
    trend: Floats = np.exp(smooth(np.log(positive), years, frac=span, it=0, return_sorted=False))
    return trend
