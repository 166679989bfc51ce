"""The fish that a fleet's samples see. Each function takes many of one fleet's rows of data at once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import casadi as ca
import numpy as np

from ....arrays import Flags, Floats, Ints
from ....fitting.matrices import columns, distinct, down, normal_below
from ....fitting.objective import Symbol, constant, pick
from ..files.values import AgeCompositions, Compositions, Data, Rows, SizesAtAge
from .population import Population
from .selectivity import Gear, Measure


@dataclass(frozen=True)
class Sampled:
    """Numbers in the data's bins, with a column for each row of data and sex."""

    numbers: Symbol
    row: Ints
    sex: Ints

    @classmethod
    def joined(cls, pieces: list[tuple[Symbol, Ints, int]]) -> Sampled:
        numbers, rows, sexes = zip(*pieces, strict=True)
        return cls(ca.horzcat(*numbers), np.concatenate(rows), np.repeat(sexes, [len(each) for each in rows]))


def length_binning(data: Data) -> Floats:
    """Data bins by population bins: the share of each population bin that lies in each data bin."""
    lower = data.population_edges
    widths = np.append(np.diff(lower), lower[-1] - lower[-2])
    below = np.clip((data.length_edges[1:, None] - lower) / widths, 0, 1)
    return np.diff(below, axis=0, prepend=0, append=1)


def ageing_key(data: Data, key: int) -> Floats:
    """Age bins by true ages: how a fish of each age is read."""
    below = normal_below((data.age_edges[1:, None] - data.ageing_means[key]) / np.maximum(data.ageing_sds[key], 1e-9))
    return np.diff(below, axis=0, prepend=0, append=1)


class Sampler:
    """`chosen` are positions among `rows`, all of this fleet."""

    def __init__(self, population: Population, fleet: int) -> None:
        self._population, self._biology, self._data = population, population.biology, population.inputs.data
        self.gear: Gear = population.gears[fleet]

    def _years(self, rows: Rows, chosen: Ints) -> Ints:
        return rows.year[chosen] - self._data.first_year

    def _present(self, rows: Rows, chosen: Ints) -> Symbol:
        """Cells by rows: the settled fish at the time of each. The rows share a sub-season."""
        population, is_mean, time = self._population, rows.whole_year[chosen], rows.time[chosen]
        years = self._years(rows, chosen)
        numbers = columns(population.exposed, years)
        if not is_mean.all():
            elapsed = down(constant(time).T, len(population.cell_ages))
            at_time = columns(population.numbers, years) * ca.exp(-columns(population.z, years) * elapsed)
            both = ca.horzcat(at_time, numbers) if is_mean.any() else at_time
            numbers = columns(both, np.arange(len(years)) + len(years) * is_mean)
        is_settled = self._biology.time_since_settling(int(rows.subseason[chosen[0]])) >= -1e-9
        return numbers if is_settled.all() else numbers * constant(np.tile(is_settled, self._data.sexes))

    def total(
        self, rows: Rows, chosen: Ints, parts: Ints, measure: Measure, *, by_given_weights: bool = False
    ) -> Symbol:
        """The number, weight or length of all the fish in each row's part of the sample."""
        firsts, kind = distinct([rows.subseason[chosen], parts])
        pieces = []
        for number, first in enumerate(firsts):
            group = chosen[kind == number]
            years = self._years(rows, group)
            selected = self.gear.at_age(int(parts[first]), measure, int(rows.subseason[group[0]]), in_sample=True)
            seen = self._present(rows, group) * columns(selected, self.gear.period[years])
            pieces.append(ca.sum1(seen * self.gear.given_weights(years) if by_given_weights else seen))
        return pick(ca.horzcat(*pieces), np.argsort(np.argsort(kind, kind="stable")))

    def _by_sex(self, rows: Rows, chosen: Ints, has_sex: Flags) -> Iterator[tuple[Symbol, Ints, int, int]]:
        """Ages by rows, as age selectivity leaves them, with those rows, their sex and their sub-season.

        Ages at length have many rows for one occasion, whose numbers are worked out once.
        """
        count = len(self._biology.ages)
        for subseason in np.unique(rows.subseason[chosen]).tolist():
            group = chosen[rows.subseason[chosen] == subseason]
            firsts, occasion = distinct([rows.year[group], rows.whole_year[group], rows.time[group]])
            present = ca.vertsplit(self._present(rows, group[firsts]), count)
            periods = self.gear.period[self._years(rows, group[firsts])]
            for sex in self._biology.sexes:
                if (is_in := has_sex[group, sex]).any():
                    selected = present[sex] * columns(self.gear.age[sex], periods)
                    yield columns(selected, occasion[is_in]), group[is_in], sex, subseason

    def _by_length(self, sex: int, periods: Ints, parts: Ints, measure: Measure = "numbers") -> Symbol:
        kinds, place = np.unique(parts, return_inverse=True)
        shares = ca.horzcat(*(self.gear.by_length(sex, int(part), measure, in_sample=True) for part in kinds))
        return columns(shares, place * self.gear.count + periods)

    def lengths(self, rows: Compositions, chosen: Ints, has_sex: Flags) -> Sampled:
        binning, pieces = ca.sparsify(constant(length_binning(self._data))), []
        for at_age, group, sex, subseason in self._by_sex(rows, chosen, has_sex):
            selected = self._by_length(sex, self.gear.period[self._years(rows, group)], rows.part[group])
            at_length = ca.mtimes(self._biology.age_length(sex, subseason).T, at_age) * selected
            pieces.append((ca.densify(ca.mtimes(binning, at_length)), group, sex))
        return Sampled.joined(pieces)

    def _as_read(self, at_age: Symbol, keys: Ints) -> Symbol:
        """Through each column's ageing key. Columns with the same key are side by side."""
        used, counts = np.unique(keys, return_counts=True)
        pieces = ca.horzsplit(at_age, np.cumsum([0, *counts]).tolist())
        read = (ca.mtimes(constant(ageing_key(self._data, key)), each) for key, each in zip(used, pieces, strict=True))
        return ca.horzcat(*read)

    def ages(self, rows: AgeCompositions, chosen: Ints, has_sex: Flags) -> Sampled:
        bins, pieces = np.arange(len(self._biology.midpoints))[:, None], []
        for at_age, group, sex, subseason in self._by_sex(rows, _by_key(rows.key, chosen), has_sex):
            periods = self.gear.period[self._years(rows, group)]
            firsts, kind = distinct([periods, rows.part[group], rows.first_bin[group], rows.last_bin[group]])
            parts, in_range = (
                rows.part[group[firsts]],
                (bins >= rows.first_bin[group[firsts]]) & (bins <= rows.last_bin[group[firsts]]),
            )
            share = 1
            if not (in_range.all() and all(map(self.gear.takes_every_length, parts))):
                selected = self._by_length(sex, periods[firsts], parts) * ca.sparsify(constant(in_range))
                share = columns(ca.densify(ca.mtimes(self._biology.age_length(sex, subseason), selected)), kind)
            pieces.append((self._as_read(at_age * share, rows.key[group]), group, sex))
        return Sampled.joined(pieces)

    def sizes_at_age(self, rows: SizesAtAge, chosen: Ints) -> tuple[Sampled, Symbol]:
        """The mean size in each age bin, and the spread about it."""
        means, spreads = [], []
        for at_age, group, sex, subseason in self._by_sex(rows, _by_key(rows.key, chosen), rows.count.sum(axis=2) > 0):
            selected = self._by_length(sex, self.gear.period[self._years(rows, group)], rows.part[group])
            sizes = ca.horzcat(constant(self._biology.midpoints), self._biology.weight_at_length[sex])
            size = columns(sizes, rows.is_weight[group])
            count, total, squares = (
                self._as_read(at_age * ca.mtimes(self._biology.age_length(sex, subseason), each), rows.key[group])
                + 1e-6
                for each in (selected, selected * size, selected * size * size)
            )
            means.append((total / count, group, sex))
            spreads.append(ca.sqrt(ca.fmax((squares - total * total / count) / count, 1e-30)) + 1e-6)
        return Sampled.joined(means), ca.horzcat(*spreads)


def _by_key(keys: Ints, chosen: Ints) -> Ints:
    return chosen[np.argsort(keys[chosen], kind="stable")]
