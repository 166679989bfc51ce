"""What each fleet selects, keeps and kills, worked out once for each period in which its parameters are the same."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import casadi as ca
import numpy as np

from ....arrays import Floats, Ints
from ....errors import DataError
from ....fitting.matrices import across, column_maxima, columns, distinct, down
from ....fitting.objective import Symbol, constant
from ..files.values import Inputs, Parameter, Selectivity
from . import patterns
from .biology import Biology
from .patterns import Axis
from .values import Values, periods, varies

ALL, DISCARDED, RETAINED, DEAD = range(4)  # the first three are the files' codes
Measure = Literal["numbers", "weight", "length"]
FIRST_SPECIAL_INDEX = 30  # from these units on, an index is no sample of the stock
SPLINE = 27


def _acting(fleets: Sequence[Selectivity], fleet: int) -> list[Parameter]:
    own = fleets[fleet]
    mirrored = [] if own.mirrors is None else _acting(fleets, own.mirrors)
    return [*own.parameters, *own.offsets, *own.retention, *mirrored]


class Gear:
    """One fleet. Its curves are lists by sex of sizes or ages by periods, and its years count from the first."""

    def __init__(self, inputs: Inputs, biology: Biology, earlier: Sequence[Gear]) -> None:
        data, control, number = inputs.data, inputs.control, len(earlier)
        self._inputs, self._biology, self._earlier, self.number = inputs, biology, earlier, number
        last_year = inputs.forecast.years[-1] if inputs.forecast and inputs.forecast.years else data.last_year
        acting = _acting(control.size_selectivity, number) + _acting(control.age_selectivity, number)
        self.first_years, self.period = periods(acting, np.arange(data.first_year, last_year + 1))
        self.count = len(self.first_years)
        by_size = control.size_selectivity[number]
        first_sampled = int(np.searchsorted(data.population_edges, data.length_edges[0]))
        lengths = Axis(biology.midpoints, False, data.bin_step, min(first_sampled, len(biology.midpoints) - 1))
        self.size = self._curves(lengths, by_size)
        self.age = self._curves(Axis(biology.ages.astype(float), True), control.age_selectivity[number])
        self.discards = bool(by_size.retention)
        self._is_flat = by_size.pattern == 0 and not by_size.offsets
        self._ignores_size = data.fleets[number].index_units >= FIRST_SPECIAL_INDEX
        self.retention = [ca.DM.ones(len(lengths.x), self.count) for _ in biology.sexes]
        self._discard_mortality = [1.0 for _ in biology.sexes]
        if p := self._rows(by_size.retention, self.first_years):
            self.retention = [across(patterns.retention(lengths, p[:4], sex), self.count) for sex in biology.sexes]
            if p[4:]:
                self._discard_mortality = [patterns.discard_mortality(lengths, p[4:], sex) for sex in biology.sexes]
        self.by_age = ca.vertcat(*self.age)
        self._through_lengths: dict[tuple[int, Measure, int, bool], Symbol] = {}

    def _rows(self, parameters: Sequence[Parameter], years: Ints) -> list[Symbol]:
        return [self._biology.values.in_years(each, years) for each in parameters]

    def _mirrored(self, axis: Axis, given: Selectivity) -> list[Symbol]:
        assert given.mirrors is not None
        other = self._earlier[given.mirrors]
        its_periods = other.period[self.first_years - self._inputs.data.first_year]
        curves = [columns(curve, its_periods) for curve in (other.age if axis.is_age else other.size)]
        if given.pattern == 15:
            return curves
        first, last = (int(each.start) for each in given.parameters)
        numbers = np.arange(len(axis.x)) + 1
        is_inside = (numbers >= first) & ((numbers <= last) | (last <= 0))
        return [curve * constant(np.where(is_inside, 1, 1e-10)) for curve in curves]

    def _shape(self, axis: Axis, given: Selectivity, years: Ints, codes: Floats, *, is_offset: bool) -> Symbol:
        p = self._rows(given.parameters, years)
        offsets = self._rows(given.offsets, years) if is_offset else []
        if given.pattern in (1, 12):
            return patterns.logistic_curve(axis, p, offsets)
        if given.pattern in (20, 24):
            return patterns.double_normal(axis, p, codes, offsets)
        if given.pattern == 17:
            return patterns.random_walk(axis, p, codes, given.special)
        if given.pattern == SPLINE:
            self._refuse_moving_knots(given)
            return patterns.spline(axis, p, codes)
        if given.pattern == 11:
            return constant((axis.x >= codes[0]) & (axis.x <= codes[1]))
        return constant((axis.x > 0) | (given.pattern == 0))

    def _refuse_moving_knots(self, given: Selectivity) -> None:
        for knot in given.parameters[3 : 3 + given.special]:
            if self._biology.values.is_estimated(knot) or varies(knot):
                raise DataError(
                    f"{self._inputs.starter.control_file}, line {knot.line}: codend fits splines with fixed knots, and "
                    f"{knot.label} is estimated or varies. Run SS3, and give codend its Report.sso."
                )

    def _own_curve(self, axis: Axis, given: Selectivity, *, is_offset: bool) -> Symbol:
        """Some start values are codes that choose a formula, and a block can change them."""
        starts = np.zeros((len(given.parameters), self.count))
        for row, each in zip(starts, given.parameters, strict=True):
            row[:] = Values().in_years(each, self.first_years).nonzeros() if varies(each) else each.start
        codes = np.where((starts <= patterns.SKIPPED) | (given.pattern == 11), starts, 0)
        firsts, formula = distinct([np.zeros(self.count), *codes])
        pieces = []
        for number, first in enumerate(firsts):
            years = self.first_years[formula == number]
            pieces.append(across(self._shape(axis, given, years, starts[:, first], is_offset=is_offset), len(years)))
        return columns(ca.horzcat(*pieces), np.argsort(np.argsort(formula, kind="stable")))

    def _curves(self, axis: Axis, given: Selectivity) -> list[Symbol]:
        sexes = self._biology.sexes
        if given.mirrors is not None:
            curves = self._mirrored(axis, given)
        else:
            curves = [self._own_curve(axis, given, is_offset=False)] * len(sexes)
        if len(sexes) == 1 or not given.offsets:
            return curves
        offset_sex = given.offset_type % 2
        if given.offset_type > 2:
            curves[offset_sex] = self._own_curve(axis, given, is_offset=True)
            return curves
        curves[offset_sex] = curves[1 - offset_sex] * patterns.dogleg(axis, self._rows(given.offsets, self.first_years))
        highest = down(column_maxima(ca.vertcat(*curves)), len(axis.x))
        return [curve / highest for curve in curves]

    def by_length(self, sex: int, part: int, measure: Measure = "numbers", *, in_sample: bool = False) -> Symbol:
        """The share of each length that goes to this part of the catch, times its weight or length."""
        share = ca.DM.ones(self.size[sex].shape) if in_sample and self._ignores_size else self.size[sex]
        kept = self.retention[sex]
        if self.discards and part != ALL:
            dead = kept + (1 - kept) * self._discard_mortality[sex]
            share = share * {DISCARDED: 1 - kept, RETAINED: kept, DEAD: dead}[part]
        elif part == DISCARDED:
            share = ca.DM.zeros(share.shape)
        if measure == "numbers":
            return share
        return share * (
            self._biology.weight_at_length[sex] if measure == "weight" else constant(self._biology.midpoints)
        )

    def takes_every_length(self, part: int) -> bool:
        return self._is_flat and (part == ALL or (part != DISCARDED and not self.discards))

    def through_lengths(self, part: int, measure: Measure, subseason: int, *, in_sample: bool = False) -> Symbol:
        """The same for cells by periods: the mean over each age's lengths."""
        part = part if self.discards or part == DISCARDED else ALL
        biology, key = self._biology, (part, measure, subseason, in_sample and self._ignores_size)
        if measure == "numbers" and self.takes_every_length(part):
            return ca.DM.ones(len(biology.sexes) * len(biology.ages), self.count)
        if key not in self._through_lengths:
            shares = (self.by_length(sex, part, measure, in_sample=in_sample) for sex in biology.sexes)
            by_sex = (ca.mtimes(biology.age_length(sex, subseason), share) for sex, share in enumerate(shares))
            self._through_lengths[key] = ca.vertcat(*by_sex)
        return self._through_lengths[key]

    def at_age(self, part: int, measure: Measure, subseason: int, *, in_sample: bool = False) -> Symbol:
        return self.by_age * self.through_lengths(part, measure, subseason, in_sample=in_sample)

    def given_weights(self, years: Ints) -> Symbol:
        """Cells by years, from wtatage.ss."""
        assert self._inputs.weights
        return constant(self._inputs.weights.by_fleet[years, self.number].reshape(len(years), -1).T)

    def caught(self, part: int, years: Ints, *, in_numbers: bool) -> Symbol:
        """Cells by years: the catch for each fish present, at an F of 1."""
        if self._inputs.weights:
            selected = columns(self.by_age, self.period[years])
            return selected if in_numbers else selected * self.given_weights(years)
        measure: Measure = "numbers" if in_numbers else "weight"
        return columns(self.at_age(part, measure, self._biology.mid_year), self.period[years])


def gears(inputs: Inputs, biology: Biology) -> list[Gear]:
    found: list[Gear] = []
    for _ in inputs.data.fleets:
        found.append(Gear(inputs, biology, tuple(found)))
    return found
