"""The distribution of an overfishing limit, which status, projections and advice share."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np

from ...arrays import Floats, centred, lognormal_sd

QUARTILE_Z = NormalDist().inv_cdf(0.75)
ROUNDING = 1e-6


@dataclass(frozen=True)
class LimitShape:
    """What the advice assumes of the OFL's distribution. By default it is that of the draws."""

    is_lognormal: bool = False
    cv: float | None = None  # in place of that of the draws


@dataclass(frozen=True)
class OverfishingLimit:
    """`value` is the median of `draws`, where there are any."""

    value: float
    draws: Floats | None
    shape: LimitShape

    @classmethod
    def of_draws(cls, value: float, draws: Floats, shape: LimitShape) -> OverfishingLimit:
        """A limit of 0, as under a control rule, keeps the draws in which some catch is allowed."""
        return cls(value, centred(draws, value) if value > 0 else draws, shape)

    @cached_property
    def cv(self) -> float | None:
        """Of the lognormal with the draws' quartiles, which a few wild draws cannot move."""
        if self.shape.cv or self.draws is None:
            return self.shape.cv
        low, high = np.quantile(self.draws, [0.25, 0.75])
        return float(np.sqrt(np.expm1(min(np.log(high / low) / (2 * QUARTILE_Z), 20) ** 2))) if low > 0 else None

    @property
    def is_lognormal(self) -> bool:
        return self.shape.is_lognormal and bool(self.cv) and self.value > 0

    def catch_at(self, risk: float) -> float:
        """The catch that passes the limit with this chance."""
        if risk <= 0:
            return 0.0
        if self.is_lognormal:
            return self.value * float(np.exp(NormalDist().inv_cdf(risk) * lognormal_sd(self.cv)))
        return self.value if self.draws is None else float(np.quantile(self.draws, risk))

    def risk_of(self, catch: float) -> float:
        if catch <= 0:
            return 0.0
        if self.is_lognormal:
            return NormalDist().cdf(np.log(catch / self.value) / lognormal_sd(self.cv))
        return np.nan if self.draws is None else float(np.mean(self.draws < catch * (1 - ROUNDING)))
