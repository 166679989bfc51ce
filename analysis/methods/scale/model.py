"""SCALE's dynamics: fish die by length, and each age is spread over lengths anew. Numbers are in thousands."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import casadi as ca
import numpy as np

from ...arrays import Floats, Ints, lognormal_sd
from ...diagnostics.residuals import Composition, Observations, Series
from ...fitting.multinomial import multinomial, proportions
from ...fitting.objective import Graph, Objective, Symbol, constant, pick, squares
from ...fitting.parameters import Block
from ...population.recent_years import mean_fishing
from .biology import Sex, sexes_of
from .settings import LengthConsumption, LengthFleet, LengthIndex, LengthSource, ScaleSettings

LIMBS = {"flat": (), "logistic": (1,), "falling": (-1,), "double_logistic": (1, -1)}
ROUGH_F = 0.3
MID_YEAR = 0.5
ROBUSTNESS = 1e-4  # added to each predicted share, so that a stray length cannot drive the fit


@dataclass(frozen=True)
class Source:
    """A fleet or index by year. An index is NaN where it has no value; lengths are all 0 where there are none."""

    name: str
    settings: LengthSource
    total: Floats
    sd: Floats
    at_length: Floats
    time: float = MID_YEAR

    def before(self, count: int) -> Source:
        return replace(self, total=self.total[:count], sd=self.sd[:count], at_length=self.at_length[:count])

    @property
    def kind(self) -> str:
        return "index" if isinstance(self.settings, LengthIndex) else "catch"


@dataclass(frozen=True)
class Cohorts:
    """The fish of one sex, as expressions of the parameters. Years are the columns."""

    sex: Sex
    key: Symbol  # ages by lengths, at mid-year
    z: Symbol  # by length
    numbers: Symbol  # by age, on 1 January
    survivors: Symbol  # the ages after the first, in the year after the last

    def alive_at(self, time: float) -> Symbol:
        return self.numbers * ca.mtimes(self.key, ca.exp(-time * self.z))

    def killed_by(self, f: Symbol) -> Symbol:
        """By length."""
        return ca.mtimes(self.key.T, self.numbers) * f / self.z * (1 - ca.exp(-self.z))


def _highest(by_age: Symbol) -> Symbol:
    return ca.vertcat(*(ca.mmax(column) for column in ca.horzsplit(by_age)))


@dataclass(frozen=True)
class Scale:
    years: Ints
    lengths: Floats  # the middle of each bin
    fleets: list[Source]
    indices: list[Source]
    settings: ScaleSettings

    @property
    def ages(self) -> Ints:
        return np.array(self.settings.ages.years)

    @cached_property
    def sexes(self) -> list[Sex]:
        return sexes_of(self.settings)

    @property
    def lambdas(self) -> dict[str, float]:
        """The weight of each term of the objective."""
        found = {"recruitment": self.settings.recruitment_lambda}
        for source in (*self.fleets, *self.indices):
            label = f"{source.kind} {source.name}"
            found |= {label: source.settings.total_lambda, f"{label} lengths": source.settings.lengths_lambda}
        return found

    @property
    def is_predation(self) -> list[bool]:
        return [isinstance(fleet.settings, LengthConsumption) for fleet in self.fleets]

    def peeled(self, years: int) -> Scale:
        count = len(self.years) - years
        indices = [index.before(count) for index in self.indices if (index.total[:count] > 0).any()]
        return Scale(self.years[:count], self.lengths, [f.before(count) for f in self.fleets], indices, self.settings)

    def block_starts(self, source: Source) -> list[int]:
        later = source.settings.block_starts if isinstance(source.settings, LengthFleet) else []
        return [int(self.years[0]), *sorted({year for year in later if self.years[0] < year <= self.years[-1]})]

    def _curve_block(self, source: Source) -> Block:
        shares, top = source.at_length.sum(axis=0), self.lengths[-1]
        middle = self.lengths @ shares / shares.sum() if shares.any() else top / 2
        limbs = [(start, sign) for start in self.block_starts(source) for sign in LIMBS[source.settings.selectivity]]
        keys = [f"{start}, {'falling ' * (sign < 0)}{name}" for start, sign in limbs for name in ("l50", "width")]
        start = [value for _, sign in limbs for value in (min(middle * (1 - 0.2 * sign), 0.9 * top), top / 25)]
        curves = [year for year, _ in limbs for _ in range(2)]
        lower, upper = np.tile([0, top / 500], len(limbs)), np.tile([1.2 * top, top / 2], len(limbs))
        return Block(
            f"selectivity, {source.kind} {source.name}", start, lower, upper, 2, keys, curves=curves, neutral=start
        )

    def _blocks(self) -> list[Block]:
        steps = np.arange(len(self.ages))
        alive = np.hstack([s.recruit_share * np.exp(-(s.natural_mortality + ROUGH_F) * steps) for s in self.sexes])
        weights = np.hstack([sex.weight_at_age(self.lengths, MID_YEAR) for sex in self.sexes])
        totals = np.array([fleet.total.mean() for fleet in self.fleets])
        recruits = 2 * totals.sum() / (ROUGH_F * alive @ weights)
        units = [alive @ weights if index.settings.measure == "biomass" else alive.sum() for index in self.indices]  # type: ignore[attr-defined]
        log_q = np.log([np.nanmean(index.total) for index in self.indices]) - np.log(recruits * np.array(units))
        return [
            Block("log_mean_recruits", np.log(recruits), np.log(recruits) - 15, np.log(recruits) + 15),
            Block("recruit_deviation", 0, -10, 10, 2, list(self.years)),
            Block("start_f", 1, 0, 10, 2, None),
            *(
                Block(
                    f"log_f, {fleet.name}",
                    np.where(fleet.total > 0, np.log(ROUGH_F * total / totals.sum()), -50),
                    -20,
                    6 if fleet.settings.selectivity == "falling" else 2,  # that curve peaks below the smallest fish
                    fleet.total > 0,
                    list(self.years),
                )
                for fleet, total in zip(self.fleets, totals, strict=True)
            ),
            Block("log_q", log_q, log_q - 15, log_q + 15, 1, [index.name for index in self.indices]),
            *(self._curve_block(source) for source in (*self.fleets, *self.indices)),
        ]

    @cached_property
    def objective(self) -> Objective:
        return Objective(self._blocks(), self._graph)

    def _selectivity(self, source: Source, p: Mapping[str, Symbol]) -> Symbol:
        """Lengths by years."""
        values, signs = ca.vertsplit(p[f"selectivity, {source.kind} {source.name}"]), LIMBS[source.settings.selectivity]
        curves = []
        for _ in self.block_starts(source):
            curve = ca.MX.ones(len(self.lengths))
            for sign in signs:
                l50, width, *values = values
                curve /= 1 + ca.exp(ca.fmin(sign * (l50 - constant(self.lengths)) / width, 300))
            curves.append(curve / ca.mmax(curve))
        return ca.horzcat(*curves)[
            :, (np.searchsorted(self.block_starts(source), self.years, side="right") - 1).tolist()
        ]

    def _numbers(self, recruits: Symbol, mean_recruits: Symbol, start_survival: Symbol, survival: Symbol) -> Symbol:
        """Ages by years, and one more year without its recruits. The first year is at equilibrium."""
        alive = ca.exp(ca.mtimes(constant(np.tri(len(self.ages), k=-1)), ca.log(start_survival)))
        older = mean_recruits * ca.vertcat(alive[1:-1], alive[-1] / (1 - start_survival[-1]))
        ageing = np.eye(len(self.ages) - 1, len(self.ages))
        ageing[-1, -1] = 1
        columns = []
        for year in range(len(self.years)):
            columns.append(ca.vertcat(recruits[year], older))
            older = ca.mtimes(ca.sparsify(constant(ageing)), columns[-1] * survival[:, year])
        return ca.horzcat(*columns, ca.vertcat(0, older))

    def _fit(self, source: Source, total: Symbol, at_length: Symbol) -> dict[str, Symbol]:
        seen = np.flatnonzero(source.total > 0)
        residuals = ca.log(pick(total, seen) / constant(source.total[seen]))
        in_range = np.tile(self.lengths >= source.settings.min_length_cm, (len(self.years), 1))
        counts = source.settings.sample_size * proportions(source.at_length, in_range)
        padded = at_length + ROBUSTNESS * ca.repmat(ca.sum1(at_length), len(self.lengths), 1)
        return {
            f"{source.kind} {source.name}": squares(residuals, source.sd[seen] ** -2),
            f"{source.kind} {source.name} lengths": multinomial(
                pick(padded, np.flatnonzero(in_range)), in_range, counts
            ),
        }

    def _cohorts(self, sex: Sex, p: Mapping[str, Symbol], all_fleets: Symbol, fishing: Symbol) -> Cohorts:
        key, z = constant(sex.length_key(self.lengths, MID_YEAR)), sex.natural_mortality + all_fleets
        start_survival = ca.mtimes(key, ca.exp(-z[:, 0] + (1 - p["start_f"]) * fishing[:, 0]))
        mean_recruits = sex.recruit_share * ca.exp(p["log_mean_recruits"])
        recruits = mean_recruits * ca.exp(p["recruit_deviation"])
        everyone = self._numbers(recruits, mean_recruits, start_survival, ca.mtimes(key, ca.exp(-z)))
        return Cohorts(sex, key, z, everyone[:, :-1], everyone[1:, -1])

    def _open_to(self, index: Source, fish: Cohorts) -> Symbol:
        """The fish by length that an index could count, at its time of year."""
        rule = index.settings
        assert isinstance(rule, LengthIndex)
        is_of_age = True if rule.age is None else self.ages[:, None] == rule.age
        counted = fish.sex.length_key(self.lengths, index.time) * (self.lengths >= rule.min_length_cm) * is_of_age
        return ca.mtimes(constant(counted.T), fish.alive_at(index.time))

    def _total(self, source: Source, by_sex: list[Symbol]) -> Symbol:
        """In weight, unless it is an index of numbers."""
        if isinstance(source.settings, LengthIndex) and source.settings.measure != "biomass":
            return ca.sum1(sum(by_sex)).T
        weights = (constant(sex.weight_at_length(self.lengths)) for sex in self.sexes)
        return sum(ca.mtimes(fish.T, weight) for fish, weight in zip(by_sex, weights, strict=True))

    def _biomasses(self, fish: Cohorts) -> tuple[Symbol, Symbol]:
        """Of all ages on 1 January, and of the spawners."""
        sex, time = fish.sex, self.settings.spawning_time
        fecundity = sex.maturity * sex.weight_at_age(self.lengths, time)
        return (
            ca.mtimes(fish.numbers.T, constant(sex.weight_at_age(self.lengths, 0))),
            ca.mtimes(fish.alive_at(time).T, constant(fecundity)),
        )

    def _recent_f(self, fs: list[Symbol]) -> Symbol:
        """Each fleet's F in the last years, by length for each sex in turn."""
        mean, _ = mean_fishing(fs, fs, ~np.array(self.is_predation), self.settings.average_years)
        return ca.repmat(mean, len(self.sexes), 1)

    def _graph(self, p: Mapping[str, Symbol], _: Symbol) -> Graph:
        curves = {(source.kind, source.name): self._selectivity(source, p) for source in (*self.fleets, *self.indices)}
        fs = [
            curves["catch", f.name] * ca.repmat(ca.exp(p[f"log_f, {f.name}"]).T, len(self.lengths), 1)
            for f in self.fleets
        ]
        fishing = sum(f for f, is_predation in zip(fs, self.is_predation, strict=True) if not is_predation)
        stock = [self._cohorts(sex, p, sum(fs, ca.MX(0)), fishing) for sex in self.sexes]
        predicted = [(fleet, [fish.killed_by(f) for fish in stock]) for fleet, f in zip(self.fleets, fs, strict=True)]
        for at, index in enumerate(self.indices):
            catchability = ca.exp(p["log_q"][at]) * curves["index", index.name]
            predicted.append((index, [catchability * self._open_to(index, fish) for fish in stock]))

        biomass, ssb = zip(*map(self._biomasses, stock), strict=True)
        details = {
            "numbers": ca.vertcat(*(fish.numbers for fish in stock)),
            "fishing": ca.vertcat(*(ca.mtimes(fish.key, fishing) for fish in stock)),
            "mortality": ca.vertcat(*(ca.mtimes(fish.key, fish.z - fishing) for fish in stock)),
            "biomass by sex": ca.vertcat(*biomass),
            "ssb by sex": ca.vertcat(*ssb),
        }
        terms = {"recruitment": squares(p["recruit_deviation"], lognormal_sd(self.settings.recruitment_cv) ** -2)}
        for source, by_sex in predicted:  # the data are of the sexes combined
            total, at_length, label = self._total(source, by_sex), sum(by_sex), f"{source.kind} {source.name}"
            terms |= self._fit(source, total, at_length)
            details |= {
                label: total,
                f"{label} lengths": at_length,
                f"{label} selectivity": curves[source.kind, source.name],
            }
        recent_f = self._recent_f(fs)
        estimates = {
            "biomass": sum(biomass),
            "ssb": sum(ssb),
            "f": _highest(details["fishing"]),
            "recruits": ca.exp(p["log_mean_recruits"] + p["recruit_deviation"]),
            "survivors": ca.vertcat(*(fish.survivors for fish in stock)),
            "last_landed_f": recent_f,
            "last_discarded_f": 0 * recent_f,
        }
        return Graph({name: self.lambdas[name] * term for name, term in terms.items()}, estimates, details)

    def observations(self, details: Mapping[str, Floats]) -> Observations:
        series, compositions = [], []
        for source in (*self.fleets, *self.indices):
            label, seen = f"{source.kind} {source.name}", source.total > 0
            series.append(
                Series(
                    source.kind,
                    source.name,
                    self.years[seen],
                    source.total[seen],
                    details[label][seen],
                    source.sd[seen],
                )
            )
            bins = (self.lengths >= source.settings.min_length_cm) & source.at_length.any(axis=0)
            rows = source.at_length[:, bins].any(axis=1) & (source.settings.sample_size > 0)
            if rows.any() and bins.sum() > 1:
                fitted = details[f"{label} lengths"].reshape(len(self.years), -1)
                fitted = fitted + ROBUSTNESS * fitted.sum(axis=1, keepdims=True)
                observed, expected = (
                    proportions(each, bins)[np.ix_(rows, bins)] for each in (source.at_length, fitted)
                )
                sizes = np.full(rows.sum(), source.settings.sample_size)
                compositions.append(
                    Composition(
                        source.kind, source.name, self.years[rows], self.lengths[bins], observed, expected, sizes
                    )
                )
        return Observations(series, compositions)
