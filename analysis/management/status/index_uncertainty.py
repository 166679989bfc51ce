"""Draws of an index's mean and of its reference points, for the probability of each finding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats, lognormal_sd
from ..settings import Rule

FEWEST_DIFFERENCES = 4


def log_sds(index: pd.Series[float], cvs: pd.Series[float] | None) -> tuple[pd.Series[float], float | None]:
    """Each year's sd, and the CV that years without their own take.

    Half the variance of the log differences between neighbouring years is the sampling variance, if the stock
    itself changes slowly. Otherwise it errs on the high side.
    """
    own = (pd.Series(dtype=float) if cvs is None else cvs.astype(float)).reindex(index.index)
    sds = pd.Series(lognormal_sd(own.to_numpy()), index.index).mask(index == 0, 0)
    steps = pd.Series(np.log(index.where(index > 0).to_numpy())).diff().dropna()
    if not (sds.isna() & index.notna()).any() or len(steps) < FEWEST_DIFFERENCES:
        return sds, None
    sd = float(steps.std()) / np.sqrt(2)
    return sds.fillna(sd), float(np.sqrt(np.expm1(sd**2)))


@dataclass(frozen=True)
class Resampler:
    count: int
    rng: np.random.Generator

    def errors(self, sds: pd.Series[float]) -> pd.DataFrame:
        """Lognormal multipliers with a median of 1, draws by years."""
        sd = sds.to_numpy(float)
        return pd.DataFrame(np.exp(sd * self.rng.standard_normal((self.count, len(sd)))), columns=sds.index)

    def reference(
        self, rule: Rule | None, series: pd.Series[float], years: Sequence[int], value: float | None
    ) -> Floats:
        """A rule's years are resampled; a given value is taken as exact."""
        if rule is None or value is None or not years:
            return np.full(self.count, np.nan if value is None else value)
        samples = self.rng.choice(series.reindex(list(years)).to_numpy(float), (self.count, len(years)))
        return samples.mean(axis=1) if rule.percentile is None else np.percentile(samples, rule.percentile, axis=1)


def recent_mean(series: pd.Series[float], years: Sequence[int], errors: pd.DataFrame) -> Floats:
    if not years:
        return np.full(len(errors), np.nan)
    return (errors[list(years)].to_numpy() * series.reindex(list(years)).to_numpy(float)).mean(axis=1)
