"""Status from a run that codend cannot project: by its own reference points, standard errors and forecast."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

from ...arrays import Floats, lognormal_sd, or_nan
from ...errors import DataError, refuse_idle
from ...outlook.stated import Compared, Stated
from ...schema.population import Quantity
from ..projection.overfishing_limit import OverfishingLimit
from ..settings import Rule
from .findings import Estimate, recent, reference_point
from .fishing_limits import FishingLimits
from .from_model import EQUILIBRIUM, Catches, ModelStatus
from .standing import Standing

QUANTILES = 4000
SAME_F = 1e-3  # relative


@cache
def _normal_quantiles() -> Floats:
    """They stand for draws, so nothing is random."""
    return np.array([NormalDist().inv_cdf((at + 0.5) / QUANTILES) for at in range(QUANTILES)])


@dataclass(frozen=True)
class StatedStatus(ModelStatus):
    """The last values are held fixed, and each limit carries the whole error of their ratio to it."""

    @property
    def stated(self) -> Stated:
        assert self.fit.stated is not None
        return self.fit.stated

    @property
    def has_basis(self) -> bool:
        refuse_idle(self.settings, ["draws", "seed"], "on a run that codend cannot project")
        return True

    def _estimate(self, rule: Rule | None, key: Compared, quantity: str) -> Estimate:
        name, points = self.reference_name(rule), self.fit.summary["reference_points"]
        if name is None:
            return reference_point(rule, self._series("f" if key == "f" else self.measure), quantity)
        if name == EQUILIBRIUM:
            raise DataError(f"the reference {EQUILIBRIUM} takes a projection, which this run cannot be given.")
        if points and name not in points:
            raise DataError(f"{self.name} has no reference {name}. It has: {', '.join(points)}.")
        if not points or not or_nan(points[name][key]) > 0:
            return Estimate(warning=f"The {quantity} is unknown: the run reports no such reference point.")
        return Estimate(points[name][key])

    def _point(self, rule: Rule | None, key: Compared, quantity: str) -> tuple[Estimate, Any]:
        estimate = self._estimate(rule, key, quantity)
        if estimate.value is None:
            return estimate, None
        spread = self.stated.spreads[key, self.reference_name(rule)]
        return estimate, estimate.value * np.exp(spread.log_sd * _normal_quantiles())

    def _current(self, key: Quantity, window: int, quantity: str) -> tuple[Estimate, Any]:
        estimate = recent(self._series(key), self.fit.summary["years"][-1], window, quantity)
        if estimate.value is None:
            return estimate, None
        value = estimate.value * self.scales[key]
        return replace(estimate, value=value), np.full(QUANTILES, value)

    def _warnings(self) -> list[str]:
        rules: dict[str, tuple[Compared, Rule | None]] = {
            "F": ("f", self.settings.f_threshold),
            "biomass": ("biomass", self.settings.biomass_threshold),
        }
        if self.settings.biomass_threshold.fraction_of_target:
            rules["biomass"] = ("biomass", self.settings.biomass_target)
        spreads = {
            word: self.stated.spreads.get((key, self.reference_name(rule))) for word, (key, rule) in rules.items()
        }
        assumed = [word for word, spread in spreads.items() if spread and spread.is_correlation_assumed]
        warning = (
            f"The chances take the last {' and '.join(assumed)} as independent of the reference points, since the "
            "run's files do not give their correlation."
        )
        return super()._warnings() + [warning] * bool(assumed)

    def determine(self) -> Standing:
        standing = super().determine()
        standing.status.summary["is_from_forecast"] = True
        return standing

    def _msy(self) -> float | None:
        return super()._msy() if self.stated.has_annual_yield else None

    def _is_at(self, reference: str, f: float | None) -> bool:
        own = or_nan(self.fit.summary["reference_points"][reference]["f"])
        return f is not None and abs(f / own - 1) < SAME_F

    def _catches(self, limits: FishingLimits) -> Catches:
        stated, threshold = self.stated, limits.full_estimates["f_threshold"].value
        none = Catches(stated.year)
        if threshold is None:
            return none
        if stated.limit is None:
            return none._replace(warnings=[f"There is no OFL: {stated.note}."])
        catch, se, reference = stated.limit
        if any(scale != 1 for scale in self.scales.values()):
            return none._replace(warnings=["There is no OFL: the run's forecast cannot be adjusted as status is."])
        if self.settings.control_rule:
            return none._replace(
                warnings=["There is no OFL: the run's own is at the full F, without the control rule."]
            )
        at_target = catch if self._is_at(reference, limits.estimates.get("f_target", Estimate()).value) else None
        if not self._is_at(reference, threshold):
            cause = f"There is no OFL: the run's own is at the reference {reference}, which is not the F threshold."
            return none._replace(at_target=at_target, warnings=[cause])
        draws = catch * np.exp(lognormal_sd(se / catch) * _normal_quantiles()) if se > 0 else None
        limit = OverfishingLimit(catch, draws, replace(self.shape, is_lognormal=True))
        return Catches(stated.year, limit, at_target, warnings=[f"{stated.note}."] if stated.note else [])
