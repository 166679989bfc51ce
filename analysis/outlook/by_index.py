"""The future of an index under AIM's regression."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from .draws import FutureSettings

MOST_PASSES = 60
SETTLED = 1e-6
LONGEST_WINDOW = 50


@dataclass(frozen=True)
class Replacement:
    """AIM's regression of log replacement ratio on log relative F, with a value for each bootstrap refit."""

    fs: Floats  # at which the ratio is 1
    intercepts: Floats
    slopes: Floats
    residuals: Floats
    fitted_range: tuple[float, float]
    earlier_years: int
    smoothing_lags: range

    def refits(self, rows: Ints) -> Replacement:
        return replace(self, fs=self.fs[rows], intercepts=self.intercepts[rows], slopes=self.slopes[rows])

    def ratio(self, relative_f: Floats) -> Floats:
        """The line is not extrapolated: a relative F outside the fitted range acts as the nearest one within it."""
        return np.exp(self.intercepts + self.slopes * np.log(np.clip(relative_f, *self.fitted_range)))


def _mean(values: Floats) -> Floats:
    """Of the years that have a value; NaN if none has."""
    count = np.isfinite(values).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(count > 0, count, np.nan)


@dataclass(frozen=True)
class IndexYear:
    """A year's catch is F times the biomass index, as the OFL is. The index then answers to that catch as in the fit.

    Up to the advice year that biomass is the current one; later it is the mean index up to the year before.
    """

    settings: FutureSettings
    regression: Replacement
    earlier: Floats  # draws by years, ending with the year before; NaN where there was no survey
    surveyed: Floats | None  # this year's index, if it is known
    current_biomass: Floats
    biomass_years: int
    advice_year: int
    year: int

    @property
    def highest_f(self) -> float:
        return 100 * self.regression.fitted_range[1]

    @cached_property
    def _basis(self) -> Floats:
        return self.current_biomass if self.year <= self.advice_year else _mean(self.earlier[:, -self.biomass_years :])

    def catch(self, f: Floats) -> Floats:
        return f * self._basis

    def _ending_with(self, index: Floats, years: int) -> Floats:
        return _mean(np.column_stack([self.earlier[:, self.earlier.shape[1] - (years - 1) :], index]))

    def _index(self, catch: Floats) -> Floats:
        """Relative F has this year's index in its denominator, so the two are solved together."""
        if self.surveyed is not None:
            return self.surveyed
        regression = self.regression
        luck = np.exp(self.settings.rng(1, self.year).choice(regression.residuals, len(catch)))
        replaced = _mean(self.earlier[:, -regression.earlier_years :]) * luck
        # As at the end of the fitted series, a centred mean has only the years up to this one.
        smoothed = self.earlier[:, self.earlier.shape[1] - max(regression.smoothing_lags) :]
        others, years = np.nansum(smoothed, axis=1), 1 + np.isfinite(smoothed).sum(axis=1)
        index = replaced
        for _ in range(MOST_PASSES):
            index, before = replaced * regression.ratio(catch * years / np.maximum(others + index, 1e-300)), index
            if np.allclose(index, before, rtol=SETTLED, atol=0):
                break
        return index

    def biomass(self, f: Floats) -> Floats:
        return self._ending_with(self._index(self.catch(f)), self.biomass_years)

    def after_catch(self, catch: Floats) -> IndexYear:
        earlier = np.column_stack([self.earlier[:, -LONGEST_WINDOW:], self._index(catch)])
        return replace(self, earlier=earlier, surveyed=None, year=self.year + 1)

    def advance(self, f: Floats) -> IndexYear:
        return self.after_catch(self.catch(f))
