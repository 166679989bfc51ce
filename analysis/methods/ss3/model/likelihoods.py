"""One fleet's data against their predictions. Only the rows that are fitted are predicted."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import casadi as ca
import numpy as np

from ....arrays import Flags, Floats, Ints
from ....fitting.matrices import across, normal_below
from ....fitting.objective import Symbol, constant, pick
from ..files.values import CompositionRules, Compositions, Rows
from .compositions import POOLED, Cells, sexes_sampled
from .fishing import POPE
from .population import Population
from .samples import Sampler
from .selectivity import ALL, RETAINED, Measure

INDEX_SD, DISCARD_SD, MEAN_SIZE_CV, LENGTH_SAMPLES, AGE_SAMPLES, SIZE_SAMPLES = range(1, 7)  # variance adjustments
LEAST_SD = 0.001
LOGNORMAL_DISCARDS, TRUNCATED_DISCARDS = -2, -3


@dataclass(frozen=True)
class FittedTotals:
    years: Ints
    observed: Floats
    predicted: Symbol
    sd: Symbol
    rows: Ints | None = None  # positions in the data
    log_q: Symbol = None


class FleetLikelihoods:
    """`terms` are by Stock Synthesis's names, before lambdas. So are the `totals` and `compositions` behind them."""

    def __init__(self, population: Population, fleet: int) -> None:
        self._population, self._values, self.number = population, population.values, fleet
        self._data, self._control = population.inputs.data, population.inputs.control
        self._fleet, self._sampler = self._data.fleets[fleet], Sampler(population, fleet)
        self.terms: dict[str, Symbol] = {}
        self.totals: dict[str, FittedTotals] = {}
        self.compositions: dict[str, tuple[Cells, Symbol]] = {}
        self.floated: dict[str, Symbol] = {}
        if self._control.fishing.method != POPE:
            self._catches()
        data = self._data
        for rows, add in (
            (data.indices, self._index),
            (data.discards, self._discards),
            (data.mean_sizes, self._mean_sizes),
            (data.lengths, self._lengths),
            (data.ages, self._ages),
            (data.sizes_at_age, self._sizes_at_age),
        ):
            if len(chosen := np.flatnonzero(self._is_fitted(rows))):
                add(chosen)

    def _is_fitted(self, rows: Rows) -> Flags:
        is_fitted = rows.used & (rows.fleet == self.number)
        if isinstance(rows, Compositions) and len(rows):
            is_observed = rows.observed.any(axis=2) & sexes_sampled(rows)
            return is_fitted & np.where(rows.sex_code == POOLED, is_observed[:, 0], is_observed.any(axis=1))
        return is_fitted

    def _adjustment(self, kind: int) -> float:
        return float(self._control.variance_adjustments[kind][self.number])

    def _errors(self, residuals: Symbol, sd: Symbol, degrees: float = 0) -> Symbol:
        """Normal, or Student's with these degrees of freedom."""
        squares = residuals * residuals
        kernel = (degrees + 1) / 2 * ca.log1p(squares / degrees) if degrees > 0 else squares / 2
        return ca.sum1(kernel + self._control.log_sd_terms * ca.log(sd))

    def _catches(self) -> None:
        def term(observed: Symbol, predicted: Symbol, sd: Symbol) -> Symbol:
            return 0.5 * ca.sumsqr(ca.log(1.1 * observed / (predicted + 0.1 * observed)) / sd)

        data, fleet = self._data, self.number
        if len(years := np.flatnonzero(data.catch[:, fleet] > 0)):
            predicted, sd = pick(self._population.landings[fleet], years), constant(data.catch_sd[years, fleet])
            self.totals["Catch"] = FittedTotals(years + data.first_year, data.catch[years, fleet], predicted, sd)
            self.terms["Catch"] = term(constant(data.catch[years, fleet]), predicted, sd)
        if (observed := float(data.equilibrium_catch[fleet])) > 0:
            predicted = self._population.equilibrium_catch[fleet]
            self.terms["Equil_catch"] = term(observed, predicted, float(data.equilibrium_catch_sd[fleet]))

    def _indexed(self, chosen: Ints) -> Symbol:
        """What the index is in proportion to."""
        population, rows, units = self._population, self._data.indices, self._fleet.index_units
        years = rows.year[chosen] - self._data.first_year
        if units in (0, 1):
            by_given_weights = units == 1 and self._control.uses_weights_at_age
            measure: Measure = "weight" if units == 1 and not by_given_weights else "numbers"
            parts = np.full(len(chosen), RETAINED)
            return self._sampler.total(rows, chosen, parts, measure, by_given_weights=by_given_weights)
        ssb, strength = pick(population.ssb, years), ca.exp(population.recruitment.deviations(rows.year[chosen]))
        return {
            2: pick(population.f[self.number], years),
            30: ssb,
            31: strength,
            32: ssb * strength,
            33: pick(population.recruits, years),
            34: (ssb + 1e-6) / (population.b0 + 1e-6),
        }[units]

    def _index(self, chosen: Ints) -> None:
        rows, given, error = self._data.indices, self._control.catchability[self.number], self._fleet.index_error
        years, log_observed, indexed = rows.year[chosen], constant(np.log(rows.value[chosen])), self._indexed(chosen)
        stated = rows.error[chosen] + self._adjustment(INDEX_SD)
        sd = constant(np.where(stated > 0, stated, LEAST_SD))
        if given.extra_sd:
            sd += self._values.in_years(given.extra_sd, years).T
        if given.floats:
            log_indexed, weights = ca.log(indexed), 1 / (sd * sd)
            log_q = (ca.dot(log_observed - log_indexed, weights) + given.bias_adjusted * len(chosen) / 2) / ca.sum1(
                weights
            )
            self.floated[given.log_q.label] = log_q
        else:
            log_indexed, log_q = ca.log(indexed + 1e-6), self._values.in_years(given.log_q, years)
        log_q = across(log_q, len(years)).T
        residuals = (log_observed - log_q - log_indexed) / sd + (error == 1) * sd / 2
        self.terms["Survey"] = self._errors(residuals, sd, error if error > 1 else 0)
        self.totals["Survey"] = FittedTotals(years, rows.value[chosen], ca.exp(log_q + log_indexed), sd, chosen, log_q)

    def _discards(self, chosen: Ints) -> None:
        rows, units, error = self._data.discards, self._fleet.discard_units, self._fleet.discard_error
        years, observed = rows.year[chosen] - self._data.first_year, rows.value[chosen]
        in_numbers = units == 3 or self._fleet.catch_in_numbers
        caught, kept = (
            self._population.catch(self.number, part, years, in_numbers=in_numbers) for part in (ALL, RETAINED)
        )
        predicted = (caught - kept) / (caught + 1e-7) if units == 2 else caught - kept
        predicted -= constant(self._data.catch[years, self.number] <= 0)
        stated = rows.error[chosen] * (observed if error >= 0 or error == TRUNCATED_DISCARDS else 1)
        sd = constant(np.maximum(stated + self._adjustment(DISCARD_SD), LEAST_SD))
        distance = (
            ca.log(constant(observed) / predicted) if error == LOGNORMAL_DISCARDS else constant(observed) - predicted
        )
        if error == TRUNCATED_DISCARDS:
            within = normal_below((1 - predicted) / sd) - normal_below(-predicted / sd)
            self.terms["Discard"] = 0.5 * ca.sumsqr(distance / sd) - ca.sum1(ca.log(within))
        else:
            self.terms["Discard"] = self._errors(distance / sd, sd, error)
        self.totals["Discard"] = FittedTotals(rows.year[chosen], observed, predicted, sd, chosen)

    def _mean_sizes(self, chosen: Ints) -> None:
        rows = self._data.mean_sizes
        total_of = partial(self._sampler.total, rows, chosen, rows.part[chosen])
        count, weight, length = total_of("numbers"), total_of("weight"), total_of("length")
        is_weight, observed = rows.is_weight[chosen], rows.value[chosen]
        total = weight if is_weight.all() else weight * constant(is_weight) + length * constant(~is_weight)
        sd = constant(observed * (rows.error[chosen] + self._adjustment(MEAN_SIZE_CV)))
        self.terms["Mean_body_wt"] = self._errors(
            (constant(observed) - total / count) / sd, sd, self._data.mean_size_df
        )
        self.totals["Mean_body_wt"] = FittedTotals(rows.year[chosen], observed, total / count, sd, chosen)

    def _composition(self, name: str, cells: Cells, predicted: Symbol, rules: CompositionRules) -> None:
        self.compositions[name] = cells, predicted
        if rules.dirichlet is None or not rules.error_type:
            self.terms[name] = cells.multinomial(predicted)
        else:
            parameter = self._values(self._control.dirichlet[rules.dirichlet])
            self.terms[name] = cells.dirichlet(predicted, parameter, rules.error_type)

    def _lengths(self, chosen: Ints) -> None:
        rows, rules = self._data.lengths, self._fleet.length_rules
        assert rules
        sizes = rows.sample_size[chosen] * self._adjustment(LENGTH_SAMPLES)
        sizes = sizes if rules.error_type else np.maximum(sizes, max(rules.least_sample_size, 0.001))
        cells = Cells.of(rows, chosen, rules, sizes)
        sampled = self._sampler.lengths(rows, chosen, sexes_sampled(rows))
        self._composition("Length_comp", cells, cells.predicted(sampled, 0), rules)

    def _ages(self, chosen: Ints) -> None:
        rows, rules = self._data.ages, self._fleet.age_rules
        assert rules
        sizes = np.maximum(
            rows.sample_size[chosen] * self._adjustment(AGE_SAMPLES), max(rules.least_sample_size, 0.001)
        )
        cells = Cells.of(rows, chosen, rules, sizes)
        sampled = self._sampler.ages(rows, chosen, sexes_sampled(rows))
        self._composition("Age_comp", cells, cells.predicted(sampled, 1e-15), rules)

    def _sizes_at_age(self, chosen: Ints) -> None:
        rows = self._data.sizes_at_age
        if not ((rows.mean[chosen] > 0) & (rows.count[chosen] > 0)).any():
            return
        means, spread = self._sampler.sizes_at_age(rows, chosen)
        observed, count = (each[means.row, means.sex].ravel() for each in (rows.mean, rows.count))
        used = np.flatnonzero((observed > 0) & (count > 0))
        sd = pick(spread, used) / constant(np.sqrt(count[used] * self._adjustment(SIZE_SAMPLES)))
        self.terms["Size_at_age"] = self._errors((constant(observed[used]) - pick(means.numbers, used)) / sd, sd)
