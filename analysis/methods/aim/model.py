"""AIM's regression of the replacement ratio on relative F, and its resampling."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...series.moving_means import MovingMean, ratio, smoothing_lags
from .settings import AimSettings

# Resampled series are handled in blocks that fit the processor's cache.
BLOCK = 2_000
# exp() of a bootstrap draw with a slope near zero would overflow.
MAX_LOG = 700.0


@dataclass(frozen=True)
class Windows:
    """The two moving means of the index: stock size for relative F, and the years a stock must replace."""

    stock_size: MovingMean
    earlier: MovingMean

    @classmethod
    def of(cls, index: Floats, settings: AimSettings) -> Windows:
        observed = ~np.isnan(index)
        return cls(
            MovingMean.over(observed, smoothing_lags(settings.smoothing_years, settings.smoothing)),
            MovingMean.over(observed, range(1, settings.replacement_years + 1), inside_series=True),
        )

    def relative_f(self, catch: Floats, index: Floats) -> Floats:
        """Catch per unit of the index."""
        return ratio(catch, self.stock_size(index))

    def replacement_ratio(self, index: Floats) -> Floats:
        """Each year's index over the mean of the years before it; above 1 the stock is growing."""
        return ratio(index, self.earlier(index))


@dataclass(frozen=True)
class Line:
    """Ordinary least squares of log replacement ratio on log relative F."""

    intercept: float
    slope: float

    @property
    def replacement_f(self) -> float | None:
        """Where the line crosses a ratio of 1. It means nothing unless the ratio falls as F rises."""
        if self.slope >= 0 or abs(self.intercept / self.slope) > MAX_LOG:
            return None
        return float(np.exp(-self.intercept / self.slope))


def log_correlation(relative_f: Floats, replacement_ratio: Floats) -> Floats:
    """The correlation of the logs along the last axis, over the years in which both are positive."""
    usable = (relative_f > 0) & (replacement_ratio > 0)
    n = usable.sum(axis=-1)
    x, y = (np.log(np.where(usable, values, 1.0)) for values in (relative_f, replacement_ratio))

    def co_moment(a: Floats, b: Floats) -> Floats:
        moment: Floats = n * np.einsum("...i,...i", a, b) - a.sum(axis=-1) * b.sum(axis=-1)
        return moment

    return ratio(co_moment(x, y), np.sqrt(np.maximum(co_moment(x, x) * co_moment(y, y), 0)))


def _block_sizes(draws: int) -> list[int]:
    return [min(BLOCK, draws - start) for start in range(0, draws, BLOCK)]


def _resample(values: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Series drawn with replacement from the observed values; missing years stay missing."""
    observed = ~np.isnan(values)
    return np.where(observed, rng.choice(values[observed], (draws, len(values))), np.nan)


def null_correlations(catch: Floats, index: Floats, windows: Windows, draws: int, rng: np.random.Generator) -> Floats:
    """Correlations of series in random order.

    The index stands on both axes of the regression, so these centre well below zero.
    """
    blocks = []
    for size in _block_sizes(draws):
        random_catch, random_index = _resample(catch, size, rng), _resample(index, size, rng)
        relative_f = windows.relative_f(random_catch, random_index)
        blocks.append(log_correlation(relative_f, windows.replacement_ratio(random_index)))
    correlations = np.concatenate(blocks)
    return correlations[np.isfinite(correlations)]


def bootstrap_lines(x: Floats, y: Floats, line: Line, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Intercepts and slopes from refits to the line plus resampled residuals."""
    residuals = y - line.intercept - line.slope * x
    centred = x - x.mean()
    # A refit is linear in the residuals: one product gives its change in mean and in slope.
    projection = np.column_stack([np.full(len(x), 1 / len(x)), centred / (centred @ centred)])
    changes = np.concatenate([rng.choice(residuals, (n, len(x))) @ projection for n in _block_sizes(draws)])
    slopes = line.slope + changes[:, 1]
    return y.mean() + changes[:, 0] - slopes * x.mean(), slopes
