"""A fitted model's conditions in any year or span of years, and its past."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ....arrays import Flags, Floats
from ....errors import DataError
from ..files.values import Inputs, Parameter, Years
from .conditions import BEVERTON_HOLT, FLAT_STEEPNESS, Conditions, Curve, Fished
from .fitted import Fitted

NO_CURVE = 4


@dataclass(frozen=True)
class Stock:
    inputs: Inputs
    fitted: Fitted
    predators: Sequence[int] = ()  # fleets whose rates count as natural deaths
    warnings: list[str] = field(default_factory=list)
    _known: dict[tuple[object, ...], Conditions] = field(default_factory=dict)

    def value(self, parameter: Parameter) -> Floats:
        return np.atleast_1d(self.fitted.parameters.get(parameter.label, parameter.start))

    @cached_property
    def is_predator(self) -> Flags:
        return np.isin(np.arange(len(self.inputs.data.fleets)), self.predators)

    @cached_property
    def is_fishing(self) -> Flags:
        return ~self.is_predator & ~np.array([fleet.is_survey for fleet in self.inputs.data.fleets])

    @cached_property
    def curve(self) -> Curve:
        recruitment = self.inputs.control.recruitment
        kind, shape = recruitment.curve, self.value(recruitment.shape)
        is_fixed = not 0 < recruitment.shape.phase <= self.inputs.starter.last_phase
        if kind == BEVERTON_HOLT and is_fixed and shape[0] >= FLAT_STEEPNESS:
            kind = NO_CURVE
        return Curve(kind, np.exp(self.value(recruitment.log_r0)), self.fitted.virgin_ssb, shape)

    def regime(self, year: int) -> Floats:
        """The multiplier of the curve."""
        parameter = self.inputs.control.recruitment.regime
        value = base = running = self.value(parameter)
        for block in parameter.blocks:
            own = self.value(block.parameter)
            running = running + own
            if block.years[0] <= year <= block.years[1]:
                value = (base * np.exp(own), base + own, own, running)[parameter.block_form]
        return np.exp(value)

    def rows(self, years: Years) -> slice:
        first = self.inputs.data.first_year
        return slice(years[0] - first, years[1] - first + 1)

    def mean_f(self, years: Years) -> Floats:
        return self.fitted.fleet_f[:, self.rows(years)].mean(axis=1)

    def predation(self, years: Years) -> Floats:
        return self.mean_f(years) * self.is_predator

    def relative_f(self, years: Years, listed: Floats | None = None) -> tuple[Floats, Floats]:
        """The fishing fleets' shares of F, and the sum that they are shares of."""
        rates = (self.mean_f(years) if listed is None else listed[None]) * self.is_fishing
        summed = rates.sum(axis=1)
        if summed[0] > 0:
            return rates / summed[:, None], summed
        first = int(self.is_fishing.argmax())
        name = self.inputs.data.fleets[first].name
        self.warn(f"No fleet has a share of F in {years[0]}-{years[1]}, the years of relative F, so {name} takes all.")
        return np.eye(len(self.is_fishing))[[first]], summed

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def conditions(self, biology: Years, selectivity: Years) -> Conditions:
        """Weights, and the size and age parts of selectivity, are each averaged over their years."""
        sets = self.fitted.set_of_year[self.rows(selectivity)]
        key = (biology if self.inputs.weights else None, *sets.tolist())
        if key not in self._known:
            self._known[key] = self._conditions(self.rows(biology), np.bincount(sets) / len(sets))
        return self._known[key]

    def in_year(self, year: int) -> Conditions:
        """As the parameters have it, but with the forecast's mean selectivity if it asks for that."""
        forecast, own = self.inputs.forecast, (year, year)
        means = forecast.selectivity_years if forecast and year in forecast.years else None
        return self.conditions(own, means or own)

    def past(self, year: int) -> Fished:
        row = year - self.inputs.data.first_year
        return self.in_year(year).year(self.fitted.numbers[:, row], self.fitted.fleet_f[:, row])

    @cached_property
    def next_numbers(self) -> Floats:
        """In the year after the last, without recruits that are yet to be spawned."""
        numbers = self.fitted.numbers[:, len(self.inputs.data.years)].copy()
        if not self.inputs.control.recruitment.enters_next_year:
            numbers[..., 0] = 0
        return numbers

    def initial(self, is_fished: bool = True) -> tuple[Fished, Floats]:
        """The initial equilibrium for one recruit, and its recruits."""
        first, control = self.inputs.data.first_year, self.inputs.control
        f = np.zeros((len(self.fitted.ssb), len(self.is_fishing)))
        for fleet, parameter in control.fishing.initial_f.items():
            f[:, fleet] = self.value(parameter) * (is_fished or self.is_predator[fleet])
        equilibrium, recruits = self.in_year(first).equilibrium(f), self.curve.r0
        if control.recruitment.steepness_in_equilibrium:
            recruits = self.curve.equilibrium_recruits(equilibrium.ssb)
        return equilibrium, recruits * (self.regime(first - 1) if control.recruitment.regime.blocks else 1)

    def _conditions(self, biology: slice, set_weights: Floats) -> Conditions:
        fitted, inputs, recruitment = self.fitted, self.inputs, self.inputs.control.recruitment

        def mean(by_set: Floats) -> Floats:
            return np.sum([by_set[:, i] * set_weights[i] for i in np.flatnonzero(set_weights)], axis=0)

        by_age = mean(fitted.age_selectivity)
        if weights := inputs.weights:
            tables = (weights.spawning_output, weights.january, weights.by_fleet)
            output, january, of_fleets = (table[biology].mean(axis=0)[None] for table in tables)
            selected = [by_age, by_age, by_age * of_fleets, by_age * of_fleets]
        else:
            output, january = fitted.spawning_output, fitted.january_weight
            numbers = (fitted.dead_by_size, fitted.retained_by_size)
            by_size = (*numbers, fitted.dead_weight_by_size, fitted.retained_weight_by_size)
            selected = [by_age * mean(part) for part in by_size]
        female = self.value(inputs.control.biology.fraction_female)[:, None]
        if inputs.data.ssb_times_fraction_female:
            output = output * female
        shares = np.hstack([female, 1 - female]) if inputs.data.sexes == 2 else 1.0
        m = fitted.natural_mortality
        entering = shares * np.exp(m[..., recruitment.settlement_age] * recruitment.settlement_time)
        dead, retained, dead_weight, retained_weight = selected
        return Conditions(
            inputs, m, output, january, entering, dead, retained, dead_weight, retained_weight, self.is_fishing
        )


def with_average_years(inputs: Inputs, count: int) -> Inputs:
    """The last years in place of forecast.ss's years of biology, selectivity and relative F."""
    data = inputs.data
    if count > len(data.years):
        span = f"{data.first_year}-{data.last_year}"
        raise DataError(f"average_years is {count}, but the model has only {len(data.years)} years, {span}.")
    years = (data.last_year - count + 1, data.last_year)
    benchmarks = replace(inputs.benchmarks, biology_years=years, selectivity_years=years, relative_f_years=years)
    forecast, weights = inputs.forecast, inputs.weights
    if forecast:
        forecast = replace(forecast, selectivity_years=years, relative_f_years=years)
    if weights:
        tables = {name: table.copy() for name, table in vars(weights).items()}
        for table in tables.values():
            table[len(data.years) :] = table[len(data.years) - count : len(data.years)].mean(axis=0)
        weights = replace(weights, **tables)
    return replace(inputs, benchmarks=benchmarks, forecast=forecast, weights=weights)
