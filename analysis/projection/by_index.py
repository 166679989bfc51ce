"""The future of an index under AIM's regression."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from codend.analysis.arrays import Floats
from codend.analysis.projection.outlook import FutureSettings


@dataclass(frozen=True)
class IndexYear:
    """Next year's index is the replacement ratio at this year's relative F, times the mean of the recent years.

    The regression is not extrapolated: a relative F outside the fitted range acts as the nearest one within it.
    """

    settings: FutureSettings
    intercept: Floats
    slope: Floats
    residuals: Floats
    fitted_range: tuple[float, float]
    history: Floats  # draws by years, ending with this one; NaN where there was no survey
    replacement_years: int
    smoothing_years: int
    year: int
    biomass_years: int = 1

    @property
    def highest_f(self) -> float:
        return 100 * self.fitted_range[1]

    def _mean(self, years: int) -> Floats:
        return np.nanmean(self.history[:, -years:], axis=1)

    def catch(self, f: Floats) -> Floats:
        return f * self._mean(self.smoothing_years)

    def biomass(self, f: Floats) -> Floats:
        return self._mean(self.biomass_years)

    def advance(self, f: Floats) -> IndexYear:
        luck = self.settings.rng(1, self.year).choice(self.residuals, len(f))
        ratio = np.exp(self.intercept + self.slope * np.log(np.clip(f, *self.fitted_range)) + luck)
        history = np.column_stack([self.history[:, -50:], ratio * self._mean(self.replacement_years)])
        return replace(self, history=history, year=self.year + 1)
