"""The F target, and the control rule that lowers it and the F threshold as biomass falls."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from ...arrays import Columns
from ...errors import DataError
from ...schema.status import AnnualLimits, Status
from ..projection.control_rule import ControlRule
from ..projection.scenarios import Uncertain
from ..settings import StatusSettings
from .findings import Estimate, chance, findings, is_less, uncertain

F_POINTS = ("f_threshold", "f_target")


def share_of(point: Estimate, draws: Any, share: float) -> tuple[Estimate, Any]:
    return (Estimate(), None) if point.value is None else (Estimate(share * point.value), share * draws)


class FishingLimits:
    """From each quantity's estimate and draws. Those of the F threshold and target are given at their full values."""

    def __init__(self, settings: StatusSettings, estimates: Mapping[str, Estimate], draws: Mapping[str, Any]) -> None:
        self.settings, self.full_estimates, self.full_draws = settings, dict(estimates), dict(draws)
        self.rule = self._rule()
        self.estimates, self.draws = dict(estimates), dict(draws)  # as they apply at the current biomass
        for name in F_POINTS if settings.control_rule else ():
            if name in estimates and (full := estimates[name].value) is not None:
                self._lower(name, full)

    def _rule(self) -> ControlRule | None:
        line, estimates, draws = self.settings.control_rule, self.full_estimates, self.full_draws
        if line is None:
            return None
        share = line.zero_at_share_of_target
        zero_name, zero_share = ("biomass_threshold", 1.0) if share is None else ("biomass_target", share)
        zero, zero_draws = share_of(estimates[zero_name], draws[zero_name], zero_share)
        full, full_draws = share_of(estimates["biomass_target"], draws["biomass_target"], line.full_at_share_of_target)
        if full.value is None or zero.value is None or estimates["biomass"].value is None:
            return None
        if zero.value >= full.value:
            raise DataError(
                f"control_rule: F would reach 0 at a biomass of {zero.value:.4g}, which must be below the "
                f"{full.value:.4g} from which it falls."
            )
        return ControlRule(full.value, zero.value, full_draws, zero_draws)

    def _lower(self, name: str, full: float) -> None:
        if self.rule is None:
            what = name.replace("f_", "F ")
            unknown = Estimate(
                warning=f"The {what} is unknown: its control rule needs biomass and its reference points."
            )
            self.estimates[name], self.draws[name] = unknown, None
            self.full_estimates[name] = unknown
            return
        share = float(self.rule.share(self.estimates["biomass"].value))
        self.estimates[name] = replace(self.estimates[name], value=full * share)
        self.draws[name] = self.draws[name] * self.rule.shares(self.draws["biomass"])

    def _full(self, name: str) -> float | None:
        return self.full_estimates.get(name, Estimate()).value

    @property
    def points(self) -> dict[str, Uncertain | None]:
        """For projections, which apply the rule anew in each year."""
        return {name: uncertain(each, self.full_draws[name]) for name, each in self.full_estimates.items()}

    def findings(self) -> Status:
        found = findings(self.estimates, self.draws)
        if self.settings.f_target:
            found["f_target"] = self.estimates["f_target"].value
            found["is_above_f_target"] = is_less(found["f_target"], found["f"])
            found["p_above_f_target"] = chance(self.draws["f_target"], self.draws["f"])
            if is_less(self._full("f_threshold"), self._full("f_target")):
                found["warnings"].append("The F target is above the F threshold, so fishing at it is overfishing.")
        if self.rule:
            found["control_rule"] = {
                "full_biomass": self.rule.full,
                "zero_biomass": self.rule.zero,
                "share": float(self.rule.share(found["biomass"])),
                "full_f_threshold": self._full("f_threshold"),
                "full_f_target": self._full("f_target"),
            }
        return found

    def tables(self, biomass: pd.Series[float]) -> dict[str, Columns]:
        """What the rule allows at each past year's biomass."""
        if self.rule is None:
            return {}
        shares = self.rule.share(biomass.dropna())
        threshold, target = (shares.to_numpy() * (self._full(name) or float("nan")) for name in F_POINTS)
        return {"limits": AnnualLimits(year=shares.index.to_numpy(), f_threshold=threshold, f_target=target)}
