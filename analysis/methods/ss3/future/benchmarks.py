"""Equilibrium reference points: the SPR and biomass targets, F0.1, MSY and the biomass limit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Floats
from .conditions import Conditions, Curve, Fished
from .stock import Stock

MULTIPLIERS = np.geomspace(1e-5, 40, 450)  # searched for a bracket; Stock Synthesis stops at 40 too
REFINEMENTS = 8
SLOPE_STEP = 1e-4
F01_ORIGIN = 0.001
MSY_REACH = 3  # times the multiplier of the biomass target
WITH_F01, WITH_LIMIT = 2, 3


@dataclass(frozen=True)
class Point:
    multiplier: Floats  # the sum of the fishing fleets' rates; NaN where no rate meets the target
    per_recruit: Fished
    recruits: Floats
    spr: Floats

    @property
    def ssb(self) -> Floats:
        return self.per_recruit.ssb * self.recruits

    @property
    def f(self) -> Floats:
        return self.per_recruit.reported_f

    @property
    def dead_catch(self) -> Floats:
        return self.per_recruit.dead_catch * self.recruits

    @property
    def retained_catch(self) -> Floats:
        return self.per_recruit.fished(self.per_recruit.conditions.retained_weight) * self.recruits


@dataclass(frozen=True)
class Equilibria:
    conditions: Conditions
    curve: Curve
    shares: Floats
    predation: Floats
    unfished_per_recruit: Floats

    def at(self, multiplier: Floats) -> Point:
        fished = self.conditions.equilibrium(self.predation + multiplier[:, None] * self.shares)
        ssb = fished.ssb
        return Point(multiplier, fished, self.curve.equilibrium_recruits(ssb), ssb / self.unfished_per_recruit)

    def best(self) -> Equilibria:
        """Case 0 alone, which can be given many multipliers at once."""
        by_case = (self.shares, self.predation, self.unfished_per_recruit)
        return Equilibria(self.conditions.best(), self.curve.best(), *(values[:1] for values in by_case))

    def slope(self, multiplier: Floats, of: Callable[[Point], Floats]) -> Floats:
        above, below = (of(self.at(multiplier * (1 + side * SLOPE_STEP))) for side in (1, -1))
        return (above - below) / (2 * SLOPE_STEP * multiplier)

    def where(self, gap: Callable[[Equilibria, Floats], Floats], among: Floats = MULTIPLIERS) -> Point:
        """Where a gap first falls to 0. The cases are so near each other that case 0 brackets all."""
        gaps = gap(self.best(), among)
        after = int((gaps <= 0).argmax())
        if not after:
            return self.at(np.full(1, np.nan))
        slope = (gaps[after] - gaps[after - 1]) / (among[after] - among[after - 1])
        multiplier = among[[after]] - gaps[after] / slope
        for _ in range(REFINEMENTS):
            multiplier = multiplier - gap(self, multiplier) / slope
        return self.at(multiplier)

    def with_ssb(self, target: Floats) -> Point:
        return self.where(lambda cases, x: cases.at(x).ssb - target[: None if cases is self else 1])


def equilibria(stock: Stock) -> Equilibria:
    inputs, asked = stock.inputs, stock.inputs.benchmarks
    conditions = stock.conditions(asked.biology_years, asked.selectivity_years)
    years, listed = asked.relative_f_years, None
    if asked.relative_f_as_forecast and inputs.forecast:
        years, listed = inputs.forecast.relative_f_years, inputs.forecast.relative_f
    predation, curve = stock.predation(years), stock.curve
    if not inputs.starter.keeps_virgin_curve:
        curve = replace(curve, b0=curve.r0 * conditions.equilibrium(0 * predation).ssb)
    shares = stock.relative_f(years, listed)[0]
    return Equilibria(conditions, curve, shares, predation, conditions.equilibrium(predation).ssb)


def reference_points(stock: Stock, cases: Equilibria) -> dict[str, Point]:
    """By the endings of Stock Synthesis's labels. `unfished` is there even if benchmarks are off."""
    asked, starter = stock.inputs.benchmarks, stock.inputs.starter
    points = {"unfished": cases.at(np.zeros(1))}
    if not asked.kind:
        return points
    is_of_virgin = starter.keeps_virgin_curve and starter.depletion_basis == 1 and not stock.predators
    unfished_ssb = stock.curve.b0 if is_of_virgin else points["unfished"].ssb
    points["SPR"] = cases.where(lambda some, x: some.at(x).spr - asked.spr_target)
    if asked.kind == WITH_F01:
        points["Btgt"] = cases.where(_above_tenth_of_first_slope)
    else:
        points["Btgt"] = cases.with_ssb(asked.biomass_target * unfished_ssb)
    points["MSY"] = _msy(stock, cases, points)
    if (fraction := asked.limit_fraction) is not None:
        points["Blim"] = cases.with_ssb(abs(fraction) * (points["MSY"].ssb if fraction > 0 else unfished_ssb))
    names = {"SPR": "the SPR target", "MSY": "MSY", "Blim": "the biomass limit"}
    names["Btgt"] = "F0.1" if asked.kind == WITH_F01 else "the biomass target"
    for label, name in names.items():
        if label in points and np.isnan(points[label].multiplier[0]):
            stock.warn(f"No F gives {name}, so it is left out, with whatever depends on it.")
    return points


def _above_tenth_of_first_slope(cases: Equilibria, multiplier: Floats) -> Floats:
    first_slope = cases.at(np.full(1, F01_ORIGIN)).per_recruit.dead_catch / F01_ORIGIN
    return cases.slope(multiplier, lambda point: point.per_recruit.dead_catch) - 0.1 * first_slope


def _msy(stock: Stock, cases: Equilibria, points: dict[str, Point]) -> Point:
    rule = stock.inputs.benchmarks.msy_rule
    if rule in (1, 3):
        return points["SPR" if rule == 1 else "Btgt"]
    if rule == 4:
        stock.warn("Under MSY rule 4 of forecast.ss, MSY stands for fleet rates that sum to 1, as in Stock Synthesis.")
        return cases.at(np.ones(1))
    reach = MSY_REACH * points["Btgt"].multiplier
    if np.isnan(reach[0]):
        return points["Btgt"]
    peak = int(cases.best().at(np.minimum(MULTIPLIERS, reach[0])).dead_catch.argmax())
    around = MULTIPLIERS[max(peak - 1, 0) : peak + 2]
    found = cases.where(lambda some, x: some.slope(x, lambda point: point.dead_catch), around)
    if found.multiplier[0] < reach[0]:
        return found
    stock.warn(
        "Yield still rises at three times the F of the biomass target (or F0.1), where the search for MSY stops. "
        "MSY is that bound, and not a maximum."
    )
    return cases.at(reach)
