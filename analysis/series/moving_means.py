"""Annual series and their moving means. Windows go by calendar year, never by row."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats

Alignment = Literal["trailing", "centred"]


def on_calendar(**series: pd.Series[float]) -> pd.DataFrame:
    """The series side by side, with a row for every year from the first value to the last."""
    frame = pd.DataFrame(series, dtype=float).dropna(how="all")
    years = range(frame.index.min(), frame.index.max() + 1) if len(frame) else range(0)
    return frame.reindex(pd.Index(years, name="year"))


@dataclass(frozen=True)
class MovingMean:
    """A moving mean as a matrix, so that one product applies it to thousands of resampled series."""

    weights: Floats
    years_used: NDArray[np.int64]  # 0 where the mean is undefined
    window_years: int

    @classmethod
    def over(cls, observed: NDArray[np.bool_], lags: range, *, inside_series: bool = False) -> MovingMean:
        """The mean of the observed years at `lags` before each year, where over half of them are observed.

        With `inside_series`, a window that starts before the first observation gives no mean.
        """
        position = np.arange(len(observed))
        members = np.isin(position[:, None] - position, lags) & observed
        count = members.sum(axis=1)
        defined = 2 * count > len(lags)
        if inside_series:
            defined &= position - max(lags) >= observed.argmax()
        weights = members * (defined / np.maximum(count, 1))[:, None]
        return cls(weights, count * defined, len(lags))

    def __call__(self, values: Floats) -> Floats:
        """The means along the last axis."""
        return np.where(self.years_used > 0, np.nan_to_num(values) @ self.weights.T, np.nan)

    @property
    def incomplete(self) -> NDArray[np.bool_]:
        return (self.years_used > 0) & (self.years_used < self.window_years)


def smoothing_lags(window_years: int, alignment: Alignment) -> range:
    first = 0 if alignment == "trailing" else -(window_years // 2)
    return range(first, first + window_years)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """The quotient, or NaN where the denominator is 0."""
    return numerator / np.where(denominator > 0, denominator, np.nan)
