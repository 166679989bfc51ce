"""Growth, weight, spawning output and natural mortality."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import casadi as ca
import numpy as np

from ....arrays import Floats, Ints
from ....fitting.matrices import across, logistic, normal_below
from ....fitting.objective import Symbol, constant
from ..files.values import Inputs, Parameter
from .values import Values

OLD_LENGTH_IS_LINF, PLUS_GROUP_BY_LINE, PLUS_GROUP_UNCHANGED = 999, -999, -998


@dataclass(frozen=True)
class Growth:
    """One sex's curve. Richards's power is None for von Bertalanffy's."""

    young: Symbol
    old: Symbol
    k: Symbol
    power: Symbol
    spread_young: Symbol
    spread_old: Symbol

    def raised(self, length: Symbol) -> Symbol:
        return length if self.power is None else length**self.power

    def lowered(self, raised: Symbol) -> Symbol:
        return raised if self.power is None else raised ** (1 / self.power)


class Biology:
    """Methods take a sex (0 for females) and a sub-season."""

    def __init__(self, inputs: Inputs, values: Values) -> None:
        self.data, self.given, self.values, self._weights = inputs.data, inputs.control.biology, values, inputs.weights
        self._recruitment = inputs.control.recruitment
        self.sexes = range(self.data.sexes)
        self.ages = np.arange(self.data.oldest_age + 1)
        self.mid_year = self.data.subseasons // 2
        edges = self.data.population_edges
        self.midpoints: Floats = edges + np.append(np.diff(edges), edges[-1] - edges[-2]) / 2
        self.growth = [self._growth(sex) for sex in self.sexes]
        self._age_lengths: dict[tuple[int, int], Symbol] = {}

    def _offset(self, sex: int, own: Parameter, female: Symbol) -> Symbol:
        """A male parameter may be stated against the females'."""
        if sex == 0:
            return self.values(own)
        if self.given.offset_method > 1:
            return female * ca.exp(self.values(own))
        return female if own.start == 0 and own.phase < 0 else self.values(own)

    def _growth(self, sex: int) -> Growth:
        def value(name: str) -> Symbol:
            own, female = (getattr(self.given.sexes[each], name) for each in (sex, 0))
            return None if own is None else self._offset(sex, own, self.values(female))

        spread_young, spread_old = value("spread_young"), value("spread_old")
        if self.given.offset_method == 3:
            spread_old = spread_young * ca.exp(self.values(self.given.sexes[sex].spread_old))
        return Growth(
            value("length_young"), value("length_old"), value("k"), value("richards"), spread_young, spread_old
        )

    def time_since_settling(self, subseason: int) -> Floats:
        """At each age; negative before the fish have settled."""
        settled = self._recruitment.settlement_time + self._recruitment.settlement_age
        return self.ages + subseason / self.data.subseasons - settled

    def _raised_linf(self, growth: Growth) -> Symbol:
        young, old = growth.raised(growth.young), growth.raised(growth.old)
        if self.given.old_age == OLD_LENGTH_IS_LINF:
            return old
        return young + (old - young) / (1 - ca.exp(-growth.k * (self.given.old_age - self.given.young_age)))

    def _grown(self, growth: Growth, length: Symbol, years: Symbol) -> Symbol:
        linf = self._raised_linf(growth)
        return growth.lowered(linf + (growth.raised(length) - linf) * ca.exp(-growth.k * years))

    def _on_curve(self, growth: Growth, age: Floats) -> Symbol:
        """Before the young reference age, growth is a line from the first bin's edge."""
        young_age, smallest = self.given.young_age, float(self.data.population_edges[0])
        length = self._grown(growth, growth.young, constant(np.maximum(age - young_age, 0)))
        if young_age <= 0:
            return length
        return length - (growth.young - smallest) * constant(np.maximum(1 - age / young_age, 0))

    def _plus_group_length(self, growth: Growth) -> Symbol:
        """On 1 January: a mean over the older ages that it holds."""
        length = self._on_curve(growth, np.maximum(self.time_since_settling(0)[-1:], 0))
        if self.given.plus_group == PLUS_GROUP_UNCHANGED:
            return length
        linf, oldest = growth.lowered(self._raised_linf(growth)), self.data.oldest_age
        if self.given.plus_group == PLUS_GROUP_BY_LINE:
            weights = np.exp(-0.2 * self.ages)
            return length + (linf - length) * float(np.average(self.ages / oldest, weights=weights))
        beyond = np.arange(2 * oldest + 1)
        weights = np.exp(-self.given.plus_group * beyond)
        return linf + (length - linf) * ca.dot(constant(weights / weights.sum()), ca.exp(-growth.k * constant(beyond)))

    def length(self, sex: int, subseason: int) -> Symbol:
        growth, age = self.growth[sex], np.maximum(self.time_since_settling(subseason), 0)
        oldest = self._grown(growth, self._plus_group_length(growth), subseason / self.data.subseasons)
        return ca.vertcat(self._on_curve(growth, age[:-1]), oldest)

    def _length_sd(self, sex: int, subseason: int, length: Symbol) -> Symbol:
        growth, given, age = self.growth[sex], self.given, np.maximum(self.time_since_settling(subseason), 0)
        old_age = min(given.old_age, self.data.oldest_age)
        is_old = (age >= old_age) & (age >= given.young_age)
        is_between = (age >= given.young_age) & ~is_old
        if given.spread_pattern in (0, 2):
            progress = (length - growth.young) / (growth.old - growth.young)
        else:
            progress = constant((age - given.young_age) / (old_age - given.young_age))
        progress = constant(is_between) * progress + constant(is_old)
        spread = growth.spread_young + (growth.spread_old - growth.spread_young) * progress
        return (spread * length if given.spread_pattern < 2 else spread) + given.added_sd

    def age_length(self, sex: int, subseason: int) -> Symbol:
        """Ages by population bins: the share of each age in each bin."""
        if (sex, subseason) not in self._age_lengths:
            length, count = self.length(sex, subseason), len(self.ages)
            precision = 1 / self._length_sd(sex, subseason, length)
            inner_edges = self.data.population_edges[1:]
            edges_and_mean = constant(np.vstack([inner_edges, -np.ones(len(inner_edges))]))
            below = normal_below(ca.mtimes(ca.horzcat(precision, length * precision), edges_and_mean))
            shares = ca.horzcat(below, np.ones(count)) - ca.horzcat(np.zeros(count), below)
            self._age_lengths[sex, subseason] = shares
        return self._age_lengths[sex, subseason]

    @cached_property
    def weight_at_length(self) -> list[Symbol]:
        lengths = constant(self.midpoints)
        return [self.values(sex.weight_a) * lengths ** self.values(sex.weight_b) for sex in self.given.sexes]

    def january_weight(self, years: Ints) -> Symbol:
        """Cells by years, which count from the first."""
        if self._weights:
            return constant(self._weights.january[years].reshape(len(years), -1).T)
        by_sex = (ca.mtimes(self.age_length(sex, 0), self.weight_at_length[sex]) for sex in self.sexes)
        return across(ca.vertcat(*by_sex), len(years))

    @cached_property
    def maturity_factors(self) -> tuple[Symbol, Symbol]:
        """By age, and by length."""
        kind, (midpoint, slope) = self.given.maturity_type, map(self.values, self.given.maturity)
        by_age, by_length = constant(self.ages >= self.given.first_mature_age), ca.DM.ones(len(self.midpoints))
        if kind == 1:
            by_length = logistic(-slope * (constant(self.midpoints) - midpoint))
        elif kind == 2:
            by_age *= logistic(-slope * (constant(self.ages) - midpoint))
        elif kind == 3:
            by_age *= constant(self.given.maturity_values)
        elif kind == 6:
            by_length = constant(self.given.maturity_values)
        return by_age, by_length

    def _eggs(self) -> Symbol:
        kind, (first, second) = self.given.fecundity_type, map(self.values, self.given.fecundity)
        weight = self.weight_at_length[0]
        if kind == 1:
            return weight * (first + second * weight)
        size = constant(self.midpoints) if kind in (2, 4) else weight
        return first * size**second if kind in (2, 3) else ca.fmax(first + second * size, 0)

    @property
    def spawning_age_length(self) -> Symbol:
        return self.age_length(0, int(self.data.subseasons * (self.data.spawn_time + 1e-9)))

    def spawning_output(self, years: Ints) -> Symbol:
        """Of one fish, for cells by years. That of males is 0."""
        if self._weights:
            output = constant(self._weights.spawning_output[years].T)
        elif self.given.maturity_type == 4:
            output = constant(self.given.maturity_values)
        else:
            by_age, by_length = self.maturity_factors
            output = by_age * ca.mtimes(self.spawning_age_length, by_length * self._eggs())
        if self.data.ssb_times_fraction_female:
            output *= self.values(self.given.fraction_female)
        males = np.zeros((len(self.ages) * (self.data.sexes - 1), output.size2()))
        return across(ca.vertcat(output, constant(males)), len(years))

    def _m_parameters(self, sex: int) -> list[Symbol]:
        found: list[Symbol] = []
        for own, female in zip(self.given.sexes[sex].m, self.given.sexes[0].m, strict=True):
            is_chained = found and self.given.offset_method == 3
            found.append(
                found[-1] * ca.exp(self.values(own)) if is_chained else self._offset(sex, own, self.values(female))
            )
        return found

    def _natural_mortality(self, sex: int) -> Symbol:
        kind, given, settled = self.given.m_type, self.given, self._recruitment.settlement_time
        if kind in (3, 4):
            m = given.m_at_age[sex]
            return constant(m - (kind == 4) * settled * np.append(np.diff(m), 0))
        parameters = ca.vertcat(*self._m_parameters(sex))
        if kind == 0:
            return parameters * ca.DM.ones(len(self.ages))
        if kind == 1:
            shares = [np.interp(self.ages - settled, given.m_ages, unit) for unit in np.eye(len(given.m_ages))]
            return ca.mtimes(constant(np.transpose(shares)), parameters)
        growth, length = self.growth[sex], self.length(sex, self.mid_year)
        lorenzen = ca.log(length / (length + growth.lowered(self._raised_linf(growth)) * (ca.exp(growth.k) - 1)))
        return parameters * lorenzen / lorenzen[int(given.m_ages[0])]

    @cached_property
    def natural_mortality(self) -> Symbol:
        return ca.vertcat(*map(self._natural_mortality, self.sexes))

    @cached_property
    def settlers(self) -> Symbol:
        """The numbers in each cell on 1 January that one recruit stands for."""
        female = self.values(self.given.fraction_female)
        is_entry = constant(self.ages == self._recruitment.settlement_age)
        shares = is_entry if self.data.sexes == 1 else ca.vertcat(female * is_entry, (1 - female) * is_entry)
        return shares * ca.exp(self.natural_mortality * self._recruitment.settlement_time)
