"""The stock-recruit curve, the deviations from it, and their bias adjustment (Methot and Taylor 2011)."""

from __future__ import annotations

import casadi as ca
import numpy as np

from ....arrays import Floats, Ints
from ....fitting.matrices import across
from ....fitting.objective import Symbol, constant, pick
from ..files.values import Inputs
from .fishing import kept_positive
from .values import Values, varies

RICKER, BEVERTON_HOLT, NO_CURVE = 2, 3, 4
OF_MEAN = 4
ADDED_SPAWNERS = 0.1


def _ramp(year: int, ramp_years: tuple[float, ...]) -> float:
    start, full, last_full, end = ramp_years
    if year <= start:
        return 0.0
    if year <= full:
        return (year - start) / (full - start)
    if year <= last_full:
        return 1.0
    return (end - year) / (end - last_full) if year <= end else 0.0


def bias_adjustments(inputs: Inputs) -> dict[int, float]:
    """For each year with a deviation, the share of half its variance that is taken off."""
    given, last_year = inputs.control.recruitment, inputs.data.last_year
    most, found = given.most_bias_adjustment, {}
    for year, deviation in given.deviations.items():
        if given.curve == NO_CURVE or most == -3:
            found[year] = 0.0
        elif most < 0:
            found[year] = float(most == -1 or year <= last_year)
        else:
            is_adjusted = year <= last_year and (deviation.phase >= 0 or year in given.given_years)
            found[year] = most * _ramp(year, given.ramp_years) * is_adjusted
    return found


class Recruitment:
    def __init__(self, inputs: Inputs, values: Values) -> None:
        self.given = given = inputs.control.recruitment
        self._values = values
        self.r0, self.shape, self.sigma = ca.exp(values(given.log_r0)), values(given.shape), values(given.sigma)
        is_level = (
            given.curve == BEVERTON_HOLT and not values.is_estimated(given.shape) and given.shape.start >= 0.999999
        )
        self.curve = NO_CURVE if is_level else given.curve
        self.early, self.main, self.late, self.forecast = (
            values.column(group.values()) for group in (given.early, given.main, given.late, given.forecast)
        )
        self.centring: Symbol = 0
        if given.deviation_type == 1 and any(map(values.is_estimated, given.main.values())):
            mean = ca.sum1(self.main) / len(given.main)
            self.main, self.centring = self.main - mean, len(given.main) * mean**2
        self.bias = bias_adjustments(inputs)
        # The late years take the forecast's recruitment: a multiple of the curve, of R0, or of some years' mean.
        self.level_years, self.mean_years = list(given.late) * (given.late_base > 1), range(0)
        if inputs.forecast and self.level_years and given.late_base == OF_MEAN:
            self.mean_years = range(inputs.forecast.recruitment_years[0], inputs.forecast.recruitment_years[1] + 1)
        self.initial_regime: Symbol = ca.DM(0)
        if varies(given.regime):
            self.initial_regime = self.regime(np.array([inputs.data.first_year - 1]))

    def regime(self, years: Ints) -> Symbol:
        return across(self._values.in_years(self.given.regime, years), len(years)).T

    def deviations(self, years: Ints) -> Symbol:
        """0 in a year that has none."""
        given = self.given
        places = {year: at for at, year in enumerate([*given.early, *given.main, *given.late, *given.forecast], 1)}
        every = ca.vertcat(0, self.early, self.main, self.late, self.forecast)
        return pick(every, [places.get(year, 0) for year in years.tolist()])

    def adjusted_deviations(self, years: Ints) -> Symbol:
        bias: Floats = np.array([self.bias.get(year, 0.0) for year in years.tolist()])
        return self.deviations(years) - constant(bias / 2) * self.sigma**2

    def strengths(self, years: Ints) -> Symbol:
        """What multiplies each year's expected recruits."""
        given, is_level = self.given, np.isin(years, self.level_years)
        logs = self.regime(years) * constant(~is_level) + self.adjusted_deviations(years)
        if self.mean_years:  # a mean of past recruits is adjusted for bias already
            logs += constant(is_level) * (self.deviations(years) - self.adjusted_deviations(years))
        return ca.exp(logs) * constant(np.where(np.isin(years, list(given.late)), given.late_multiplier, 1.0))

    def in_equilibrium(self, ssb_per_recruit: Symbol, b0: Symbol) -> tuple[Symbol, Symbol]:
        """Recruits, and the penalty for a stock that cannot replace itself."""
        r0, shape = self.r0, self.shape
        if self.curve == NO_CURVE:
            return r0, 0
        if self.curve == RICKER:
            return b0 * (1 + ca.log(ssb_per_recruit * r0 / b0) / shape) / ssb_per_recruit, 0
        ssb, penalty = kept_positive((4 * shape * r0 * ssb_per_recruit - b0 * (1 - shape)) / (5 * shape - 1), 0.0001)
        return ssb / ssb_per_recruit, penalty


def on_curve(curve: int, ssb: Symbol, r0: Symbol, shape: Symbol, b0: Symbol) -> Symbol:
    share = (ssb + ADDED_SPAWNERS) / b0
    if curve == RICKER:
        return r0 * share * ca.exp(shape * (1 - share))
    if curve == BEVERTON_HOLT:
        return 4 * shape * r0 * share / (1 - shape + (5 * shape - 1) * share)
    return r0 + 0 * share
