"""Numbers at age: the equilibria that they start from, and the step from year to year."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import casadi as ca
import numpy as np

from ....arrays import Ints
from ....fitting.matrices import columns, down, sparse
from ....fitting.objective import Symbol, constant, pick
from ..files.values import Inputs, Parameter
from . import fishing
from .biology import Biology
from .recruitment import NO_CURVE, Recruitment, on_curve
from .selectivity import DEAD, RETAINED, gears
from .values import Values

FEW_CELLS = 30  # up to here a year's step runs faster number by number than vector by vector


class Population:
    """Matrices are cells, or fleets, by years. `f_parameters` are those of the fleets that are not hybrid."""

    def __init__(self, inputs: Inputs, values: Values, f_parameters: Mapping[int, Mapping[int, Parameter]]) -> None:
        self.inputs, self.values, self._f_parameters = inputs, values, f_parameters
        data = inputs.data
        self.biology, self.recruitment = Biology(inputs, values), Recruitment(inputs, values)
        self.gears = gears(inputs, self.biology)
        self.years = np.arange(len(data.years))
        self.cell_ages = np.tile(self.biology.ages, data.sexes)
        is_fishing = data.catch.any(axis=0) | (data.equilibrium_catch != 0)
        self.fishing_fleets: list[int] = np.flatnonzero(is_fishing).tolist() or [0]
        self.m, self.spawning_output = self.biology.natural_mortality, self.biology.spawning_output(self.years)
        self._start()
        self._run()

    def _per_recruit(self, z: Symbol) -> tuple[Symbol, Symbol]:
        """The equilibrium numbers and spawning output, with the first year's biology."""
        ages, sex = self.cell_ages, np.repeat(self.biology.sexes, len(self.biology.ages))
        is_settled, same_sex = ages >= self.recruitment.given.settlement_age, sex[:, None] == sex
        lived = sparse(same_sex.shape, *np.nonzero(same_sex & (ages[:, None] > ages) & is_settled))
        entered = ca.mtimes(constant(same_sex & is_settled[:, None]), self.biology.settlers)
        numbers = entered * ca.exp(-ca.densify(ca.mtimes(lived, z))) / (1 - constant(ages == ages[-1]) * ca.exp(-z))
        return numbers, ca.dot(numbers * ca.exp(-z * self.inputs.data.spawn_time), self.spawning_output[:, 0])

    def _start(self) -> None:
        """The unfished and the initial equilibrium."""
        given, recruitment, first = self.inputs.control.fishing, self.recruitment, self.years[:1]
        unfished = self._per_recruit(self.m)
        self.virgin_numbers, self.b0 = (recruitment.r0 * each for each in unfished)
        self.initial_f = {fleet: self.values(each) for fleet, each in given.initial_f.items()}
        rates = sum(f * self.gears[fleet].caught(DEAD, first, in_numbers=True) for fleet, f in self.initial_f.items())
        z = fishing.equilibrium_mortality(self.m, rates, given) if self.initial_f else self.m
        numbers, ssb = self._per_recruit(z) if self.initial_f else unfished
        recruits, self.crash = recruitment.r0, 0
        if recruitment.given.steepness_in_equilibrium:
            recruits, self.crash = recruitment.in_equilibrium(ssb, self.b0)
        self.initial_recruits = recruits * ca.exp(recruitment.initial_regime)
        self.initial_numbers, self.initial_ssb = self.initial_recruits * numbers, self.initial_recruits * ssb
        exposed = self.initial_numbers * (1 - ca.exp(-z)) / z
        self.equilibrium_catch = {
            fleet: f * ca.dot(exposed, self._landed(fleet, first)) for fleet, f in self.initial_f.items()
        }

    def _landed(self, fleet: int, years: Ints) -> Symbol:
        return self.gears[fleet].caught(RETAINED, years, in_numbers=self.inputs.data.fleets[fleet].catch_in_numbers)

    def _step(self, kind_of_curve: int, *, finds_f: bool) -> Any:
        """One year, as a function of the numbers, what all years share, and what is the year's own."""
        data, given, ages = self.inputs.data, self.inputs.control.fishing, self.cell_ages
        cells, fleets, enters_late = len(ages), len(self.fishing_fleets), self.recruitment.given.enters_next_year
        sizes = ([cells], [cells, cells, 1, 1, 1], [cells * fleets, cells * fleets, cells, fleets, fleets, 1])
        kind = ca.SX if cells <= FEW_CELLS else ca.MX
        arguments = [kind.sym("x", sum(each)) for each in sizes]
        (numbers,), (m, settlers, *curve), (killed, landed, output, catch, given_f, strength) = (
            ca.vertsplit(argument, np.cumsum([0, *each]).tolist())
            for argument, each in zip(arguments, sizes, strict=True)
        )
        ssb = ca.dot(numbers, output)
        if not enters_late:
            recruits = strength * on_curve(kind_of_curve, ssb, *curve)
            numbers = numbers * constant(ages > 0) + recruits * settlers
        season = fishing.Season(numbers, m, killed.reshape((cells, -1)), landed.reshape((cells, -1)), catch, given_f)
        if given.method == fishing.POPE:
            fished = fishing.pope(season, given)
        else:
            fished = fishing.hybrid(season, given) if finds_f else fishing.at_rates(season, given_f)
        ageing = sparse((cells, cells), np.arange(cells) + (ages < ages[-1]), np.arange(cells))
        following = ca.densify(ca.mtimes(ageing, fished.survivors))
        if enters_late:
            ssb = ca.dot(numbers * ca.exp(-fished.z * data.spawn_time), output)
            recruits = strength * on_curve(kind_of_curve, ssb, *curve)
            following += recruits * settlers
        landings = fished.f * ca.mtimes(fished.exposed.T, season.landed).T
        totals = ca.densify(ca.vertcat(ssb, recruits, fished.crash, fished.f, landings))
        return ca.Function("year", arguments, [following, numbers, fished.z, fished.exposed, totals])

    def _rates_and_catches(self) -> tuple[Symbol, Any]:
        """Fishing fleets by years: the Fs that are parameters, and the catches from which the others are found."""
        data = self.inputs.data
        places = np.zeros((len(self.years), len(self.fishing_fleets)), int)
        parameters: list[Parameter] = []
        for at, fleet in enumerate(self.fishing_fleets):
            for year, parameter in self._f_parameters.get(fleet, {}).items():
                parameters.append(parameter)
                places[year - data.first_year, at] = len(parameters)
        rates = pick(ca.vertcat(0, self.values.column(parameters)), places).reshape(places.T.shape)
        return rates, np.where(places > 0, 0, np.maximum(data.catch[:, self.fishing_fleets], 0)).T

    def _run(self) -> None:
        recruitment, data, count = self.recruitment, self.inputs.data, len(self.fishing_fleets)
        calendar = np.array(data.years)
        rates, catches = self._rates_and_catches()
        own = ca.vertcat(
            *(self.gears[fleet].caught(DEAD, self.years, in_numbers=True) for fleet in self.fishing_fleets),
            *(self._landed(fleet, self.years) for fleet in self.fishing_fleets),
            self.spawning_output,
            constant(catches),
            rates,
            recruitment.strengths(calendar).T,
        )
        shared = ca.vertcat(self.m, self.biology.settlers, recruitment.r0, recruitment.shape, self.b0)
        curves = [NO_CURVE if year in recruitment.level_years else recruitment.curve for year in data.years]
        kinds = list(zip(curves, catches.any(axis=0).tolist(), strict=True))
        steps = {(curve, finds): self._step(curve, finds_f=finds) for curve, finds in set(kinds)}
        strengths = ca.exp(
            recruitment.adjusted_deviations(data.first_year - self.cell_ages) * constant(self.cell_ages > 0)
        )
        numbers = ca.MX(self.initial_numbers * strengths)
        outcomes: list[list[Symbol]] = []
        shared = ca.MX(shared)
        for year, kind, its_own in zip(data.years, kinds, ca.horzsplit(ca.MX(own)), strict=True):
            if recruitment.mean_years and year == recruitment.level_years[0]:
                past = [outcomes[each - data.first_year][-1][1] for each in recruitment.mean_years]
                shared = ca.vertcat(shared[:-3], sum(past) / len(past), shared[-2:])  # in the place of R0
            numbers, *outcome = steps[kind].call([numbers, shared, its_own])
            outcomes.append(outcome)
        self.survivors = numbers
        self.numbers, self.z, self.exposed, totals = (ca.horzcat(*each) for each in zip(*outcomes, strict=True))
        self.ssb, self.recruits, crashes, *by_fleet = ca.horzsplit(totals.T)
        self.crash += ca.sum1(crashes)
        none = dict.fromkeys(range(len(data.fleets)), ca.DM.zeros(len(self.years)))
        self.f = none | dict(zip(self.fishing_fleets, by_fleet[:count], strict=True))
        self.landings = none | dict(zip(self.fishing_fleets, by_fleet[count:], strict=True))

    def catch(self, fleet: int, part: int, years: Ints, *, in_numbers: bool) -> Symbol:
        at_unit_f = columns(self.exposed, years) * self.gears[fleet].caught(part, years, in_numbers=in_numbers)
        return pick(self.f[fleet], years) * ca.sum1(at_unit_f).T

    def biomass(self, youngest: int = 0) -> Symbol:
        weights = self.numbers * self.biology.january_weight(self.years)
        return ca.mtimes(constant(self.cell_ages >= youngest).T, weights).T

    def mortality_from(self, fleets: Sequence[int], years: Ints) -> Symbol:
        """Cells by years: these fleets' share of Z."""
        rates = ca.DM.zeros(len(self.cell_ages), len(years))
        for fleet in set(fleets) & set(self.fishing_fleets):
            f = down(pick(self.f[fleet], years).T, len(self.cell_ages))
            rates += f * self.gears[fleet].caught(DEAD, years, in_numbers=True)
        if self.inputs.control.fishing.method != fishing.POPE:
            return rates
        return -ca.log(1 - ca.fmin(rates, self.inputs.control.fishing.most_f))

    def annual_f(self, units: int, ages: tuple[int, int] | None, years: Ints, predators: Sequence[int] = ()) -> Symbol:
        """In the starter file's units: exploitation by weight or numbers, the fleets' sum, or a mean over ages."""
        youngest, fleets = self.inputs.starter.summary_age, sorted(set(self.fishing_fleets) - set(predators))
        none = ca.DM.zeros(len(years))
        if units in (1, 2):
            dead = sum((self.catch(fleet, DEAD, years, in_numbers=units == 2) for fleet in fleets), none)
            numbers = ca.mtimes(constant(self.cell_ages >= youngest).T, self.numbers)
            return dead / pick(self.biomass(youngest) if units == 1 else numbers, years)
        if ages is None:
            return sum((pick(self.f[fleet], years) for fleet in fleets), none)
        chosen = np.arange(ages[0], ages[1] + 1)[:, None] == self.cell_ages
        groups = constant(chosen if units == 5 else chosen.any(axis=0, keepdims=True))
        numbers, rates = (
            columns(self.numbers, years),
            (self.m + self.mortality_from(predators, years), columns(self.z, years)),
        )
        unfished, fished = (ca.mtimes(groups, numbers * ca.exp(-z)) + 1e-100 for z in rates)
        return ca.sum1(ca.log(unfished / fished)).T / groups.size1()
