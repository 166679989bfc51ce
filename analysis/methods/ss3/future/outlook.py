"""Draws of the fitted stock, for codend's own status, projections and advice."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....arrays import Floats, Ints
from ....outlook.draws import Draws, FutureSettings, Recruits, Year
from ..files.values import Years
from .benchmarks import Point
from .conditions import TINY, Conditions, Curve, Fished
from .stock import NO_CURVE, Stock

REFERENCES = {"msy": "MSY", "spr": "SPR", "btgt": "Btgt"}
HIGHEST_MULTIPLIER = 5.0
MOST_STEPS = 30


@dataclass(frozen=True)
class Sampler:
    """Carries the cases' small changes to draws, as if the logarithm of each quantity were linear."""

    normals: Floats  # draws by the cases after the first, over the cases' step

    def __call__(self, by_case: Floats) -> Floats:
        if len(by_case) == 1:
            return np.broadcast_to(by_case, (len(self.normals), *by_case.shape[1:]))
        logs = np.log(np.maximum(by_case, TINY))
        change = np.tensordot(self.normals, logs[1:] - logs[0], axes=1)
        return by_case[0] * np.exp(np.minimum(change, 500))

    def curve(self, by_case: Floats) -> Floats:
        """In the tail of a steep curve the error of the logarithm is so large that a draw could pass the peak."""
        drawn = self(by_case)
        peak = np.unravel_index(by_case[0].argmax(), by_case.shape[1:])
        return np.minimum(drawn, drawn[:, peak[0], peak[1], None, None])


@dataclass(frozen=True)
class DrawnYear:
    """Its conditions have two fleets: all the fishing for one unit of summed rates, and all the predation."""

    conditions: Conditions
    recruits: Recruits
    numbers: Floats
    year: int

    @classmethod
    def starting(cls, conditions: Conditions, recruits: Recruits, numbers: Floats, year: int) -> DrawnYear:
        """From numbers that lack any recruits that are spawned in the year."""
        if not conditions.inputs.control.recruitment.enters_next_year:
            ssb = (numbers[:, 0] * conditions.spawning_output).sum(axis=1)
            numbers = conditions.with_recruits(numbers, recruits(year, ssb))
        return cls(conditions, recruits, numbers, year)

    def _at(self, multiplier: Floats) -> Fished:
        return self.conditions.year(self.numbers, np.column_stack([multiplier, np.ones_like(multiplier)]))

    @cached_property
    def _hardest(self) -> tuple[float, Floats]:
        """The highest multiplier, and each draw's F there."""
        most = self.conditions.inputs.control.fishing.most_f if self.conditions.is_pope else HIGHEST_MULTIPLIER
        return most, self._at(np.full(len(self.numbers), most)).reported_f

    @cached_property
    def _summary_biomass(self) -> Floats:
        return self._at(np.zeros(len(self.numbers))).summary_biomass

    @property
    def highest_f(self) -> float:
        return float(np.median(self._hardest[1]))

    def _fished(self, f: Floats) -> Fished:
        """The secant method, for the multiplier at which the year has this reported F."""
        most, highest = self._hardest
        f = np.minimum(f, highest)
        before, gap_before = np.zeros_like(f), -f
        multiplier = most * f / np.maximum(highest, TINY)
        for _ in range(MOST_STEPS):
            fished = self._at(multiplier)
            gap = fished.reported_f - f
            is_open = (np.abs(gap) > 1e-7 * f + 1e-14) & (gap != gap_before)
            if not is_open.any():
                break
            change = np.divide(gap * (multiplier - before), gap - gap_before, np.zeros_like(f), where=is_open)
            before, gap_before, multiplier = multiplier, gap, np.clip(multiplier - change, multiplier / 4, most)
        return fished

    def catch(self, f: Floats) -> Floats:
        if self.conditions.inputs.starter.f_units == 1:
            return np.minimum(f, self._hardest[1]) * self._summary_biomass
        return self._fished(f).dead_catch

    def biomass(self, f: Floats) -> Floats:
        inputs = self.conditions.inputs
        if inputs.data.spawn_time:
            return self._fished(f).ssb
        first_age = 0 if inputs.control.recruitment.enters_next_year else 1
        return (self.numbers[:, 0] * self.conditions.spawning_output)[:, first_age:].sum(axis=1)

    def advance(self, f: Floats) -> DrawnYear:
        fished = self._fished(f)
        numbers = fished.survivors
        if self.conditions.inputs.control.recruitment.enters_next_year:
            numbers = self.conditions.with_recruits(numbers, self.recruits(self.year + 1, fished.ssb))
        return self.starting(self.conditions, self.recruits, numbers, self.year + 1)


def draw(stock: Stock, points: Mapping[str, Point], settings: FutureSettings, scale: float) -> Draws:
    """Numbers, biology, selectivity, past recruits and reference points are drawn together."""
    fitted, last_year = stock.fitted, stock.inputs.data.last_year
    drawn = Sampler(settings.rng(0).standard_normal((settings.draws, len(fitted.ssb) - 1)) / fitted.step)
    recruits = _recruits(stock, drawn, settings)
    conditions = _conditions(stock, drawn)
    numbers = _centred(drawn(stock.next_numbers), conditions, stock)
    year = DrawnYear.starting(conditions, recruits, scale * numbers, last_year + 1)
    known = {name: points[label] for name, label in REFERENCES.items() if label in points}
    return Draws(
        first_year=last_year + 1,
        year=year,
        biomass=drawn(fitted.ssb[:, -1]),
        f=drawn(stock.past(last_year).reported_f),
        references={name: (drawn(p.f), drawn(p.ssb)) for name, p in known.items() if np.isfinite(p.multiplier).all()},
        recruitment_years=recruits.span,
        takes=("recruitment",),
        total_biomass=_total_biomass,
    )


def _centred(numbers: Floats, conditions: Conditions, stock: Stock) -> Floats:
    """A sum of lognormal draws has its median above the sum of their medians, which would raise every catch."""
    estimate = stock.next_numbers[0, 0] @ _next_conditions(stock)[0].spawning_output[0]
    return numbers * estimate / np.median((numbers[:, 0] * conditions.spawning_output).sum(axis=1))


def _total_biomass(year: Year) -> Floats:
    assert isinstance(year, DrawnYear)
    return (year.numbers * year.conditions.january_weight).sum(axis=(1, 2))


def _next_conditions(stock: Stock) -> tuple[Conditions, Years, Floats | None]:
    """Those of the forecast's first year, or else of the benchmarks; and the years or list of relative F."""
    if forecast := stock.inputs.forecast:
        return stock.in_year(forecast.years[0]), forecast.relative_f_years, forecast.relative_f
    asked = stock.inputs.benchmarks
    return stock.conditions(asked.biology_years, asked.selectivity_years), asked.relative_f_years, None


def _conditions(stock: Stock, drawn: Sampler) -> Conditions:
    own, years, listed = _next_conditions(stock)
    dead, dead_weight = [], []
    for rates in (stock.relative_f(years, listed)[0], stock.predation(years)):
        deaths, weight = ((rates[..., None, None] * by_fleet).sum(axis=1) for by_fleet in (own.dead, own.dead_weight))
        dead.append(drawn.curve(deaths))
        dead_weight.append(dead[-1] * drawn(weight / np.maximum(deaths, TINY)))
    pattern, weighed = np.stack(dead, axis=1), np.stack(dead_weight, axis=1)
    return replace(
        own,
        natural_mortality=drawn(own.natural_mortality),
        spawning_output=drawn(own.spawning_output),
        january_weight=drawn(own.january_weight),
        entering=drawn(own.entering),
        dead=pattern,
        retained=pattern,  # a projection counts the dead catch only
        dead_weight=weighed,
        retained_weight=weighed,
        is_fishing=np.array([True, False]),
    )


def _recruits(stock: Stock, drawn: Sampler, settings: FutureSettings) -> Recruits:
    fitted, curve, data = stock.fitted, stock.curve, stock.inputs.data
    years = np.array(data.years) if settings.recruitment.years else _informed_years(stock)
    rows = years - data.first_year
    history = drawn(fitted.recruits[:, rows])
    if curve.kind == NO_CURVE:
        return Recruits.of(settings, years, history)
    expected = curve.best().recruits(fitted.ssb[0, rows]) * [stock.regime(year)[0] for year in years]
    deviations = np.log(fitted.recruits[0, rows] / expected)
    plain = Recruits.of(settings, years, history, curve.recruits, deviations - deviations.mean())
    shape = drawn(curve.shape)
    own = Curve(curve.kind, drawn(curve.r0), drawn(curve.b0), np.clip(shape, *_bounds(stock)))
    # Stock Synthesis's curve is the mean of the recruits, and the draws need their median.
    to_median = drawn(stock.regime(data.last_year + 1)) * np.exp(-(plain.curve_sd**2) / 2)
    return replace(plain, curve=lambda ssb: own.recruits(np.maximum(ssb, 0)) * to_median)


def _bounds(stock: Stock) -> tuple[float, float]:
    shape = stock.inputs.control.recruitment.shape
    return min(shape.low, shape.start), max(shape.high, shape.start)


def _informed_years(stock: Stock) -> Ints:
    """Those of the main deviations, since recruits in the others are mostly the curve's."""
    years = stock.inputs.data.years
    main = [year for year in stock.inputs.control.recruitment.main if year in years]
    return np.array(main if len(main) > 1 else years)
