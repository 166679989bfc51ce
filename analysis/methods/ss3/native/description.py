"""The fit's predictions, selectivity and biology, in the shapes that a finished run has."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from math import nan
from typing import Literal

import casadi as ca
import numpy as np

from ....arrays import Floats
from ....fitting.objective import Symbol
from ..model.compositions import POOLED, Cells
from ..model.likelihoods import LOGNORMAL_DISCARDS, FittedTotals
from ..model.model import BY_FLEET, Ss3Model
from ..model.selectivity import ALL
from ..record import AtAge, Biology, Curve, Sample, Sex, Totals

Measure = Literal["biomass", "numbers"] | None
FLEET_LABELS = {
    "Catch": "Catch",
    "Equil_catch": "Init_equ",
    "Survey": "Surv",
    "Discard": "Disc",
    "Mean_body_wt": "mnwt",
    "Length_comp": "Length",
    "Age_comp": "Age",
    "Size_at_age": "sizeatage",
}


def _of_fleets(model: Ss3Model) -> Iterator[tuple[Hashable, Symbol]]:
    stock = model.population
    for fleet, gear in zip(model.fleets, stock.gears, strict=True):
        at = fleet.number
        yield from ((("term", name, at), term) for name, term in fleet.terms.items())
        yield from ((("shares", name, at), shares) for name, (_, shares) in fleet.compositions.items())
        yield from fleet.floated.items()
        for name, totals in fleet.totals.items():
            yield from ((("predicted", name, at), totals.predicted), (("sd", name, at), totals.sd))
            if totals.log_q is not None:
                yield ("log q", at), totals.log_q
        by_age = gear.by_age if model.inputs.weights else gear.at_age(ALL, "numbers", stock.biology.mid_year)
        yield ("age", at), by_age
        yield ("length", at), ca.vertcat(*gear.size)
        yield ("retention", at), ca.vertcat(*gear.retention)


def _of_stock(model: Ss3Model) -> dict[Hashable, Symbol]:
    stock = model.population
    biology, (by_age, by_length) = stock.biology, stock.biology.maturity_factors
    return {
        "numbers": stock.numbers,
        "z": stock.z,
        "m": stock.m,
        "predation": stock.mortality_from(model.predators, stock.years),
        "length": ca.vertcat(*(biology.length(sex, 0) for sex in biology.sexes)),
        "weight": biology.january_weight(stock.years[-1:]),
        "maturity": by_age * ca.mtimes(biology.spawning_age_length, by_length),
        "output": stock.spawning_output[:, -1],
    }


class Description:
    def __init__(self, model: Ss3Model, y: Floats) -> None:
        self._model, self._data = model, model.inputs.data
        self._found = model.objective.evaluator(dict(_of_fleets(model)) | _of_stock(model))(y)
        self._sexes: tuple[Sex, ...] = ("female", "male") if self._data.sexes == 2 else ("",)

    def _has_weight(self, name: str, fleet: int) -> bool:
        return self._model.lambdas.get((BY_FLEET[name], fleet), 1.0) != 0

    def floated(self) -> dict[str, float]:
        return {label: self._found[label].item() for fleet in self._model.fleets for label in fleet.floated}

    def fleet_components(self) -> dict[str, list[float]]:
        fleets, none = self._model.fleets, np.zeros(1)
        return {
            f"{label}_like": [self._found.get(("term", name, fleet.number), none).item() for fleet in fleets]
            for name, label in FLEET_LABELS.items()
            if any(name in fleet.terms for fleet in fleets)
        }

    def _totals(self, name: str, at: int, fitted: FittedTotals) -> Totals:
        fleet, rows = self._data.fleets[at], fitted.rows
        values = (
            at + 1,
            fitted.years,
            fitted.observed,
            self._found["predicted", name, at][0],
            self._found["sd", name, at][0],
        )
        caught: Measure = "numbers" if fleet.catch_in_numbers else "biomass"
        if name == "Catch":
            return Totals("catch", *values, measure=caught)
        if name == "Discard":
            measures: dict[int, Measure] = {1: caught, 3: "numbers"}
            return Totals(
                "discards",
                *values,
                fleet.discard_error == LOGNORMAL_DISCARDS,
                measure=measures.get(fleet.discard_units),
            )
        if name == "Mean_body_wt":
            return Totals("mean weight", *values, is_lognormal=False)
        measures = {0: "numbers", 1: "biomass"}
        times = np.unique(self._data.indices.time[rows])
        month = round(1 + 12 * float(times[0]), 3) if len(times) == 1 else nan
        return Totals(
            "index",
            *values,
            measure=measures.get(fleet.index_units),
            month=month,
            q=np.exp(self._found["log q", at][0]),
        )

    def totals(self) -> list[Totals]:
        return [
            self._totals(name, fleet.number, fleet.totals[name])
            for name in ("Catch", "Discard", "Survey", "Mean_body_wt")
            for fleet in self._model.fleets
            if name in fleet.totals and self._has_weight(name, fleet.number)
        ]

    def _samples(self, name: str, fleet: int, cells: Cells) -> Iterator[Sample]:
        data, is_age = self._data, name == "Age_comp"
        rows, edges = (data.ages, data.age_edges) if is_age else (data.lengths, data.length_edges)
        sexes = np.where(rows.sex_code[cells.rows] == POOLED, 0, 1)[cells.row] * (cells.sex + 1)
        bins, predicted = edges[cells.bin], self._found["shares", name, fleet][0]
        ends = np.searchsorted(cells.row, np.arange(len(cells.rows) + 1)).tolist()
        for at, row in enumerate(cells.rows.tolist()):
            kind: Literal["length", "age", "age at length"] = "age" if is_age else "length"
            length = nan
            if is_age and self._is_conditional(row):
                kind, length = "age at length", float(data.population_edges[data.ages.first_bin[row]])
            own = slice(ends[at], ends[at + 1])
            by_cell = (bins[own], sexes[own], cells.observed[own], predicted[own])
            year, size, part = int(rows.year[row]), float(cells.sample_size[at]), int(rows.part[row])
            yield Sample(kind, fleet + 1, year, size, *by_cell, part, length=length)

    def _is_conditional(self, row: int) -> bool:
        """Whether an age sample's lengths span less than a quarter of the data's."""
        data = self._data
        span = data.population_edges[data.ages.last_bin[row]] - data.population_edges[data.ages.first_bin[row]]
        return bool(span < (data.length_edges[-1] - data.length_edges[0]) / 4)

    def samples(self) -> list[Sample]:
        return [
            sample
            for fleet in self._model.fleets
            for name, (cells, _) in fleet.compositions.items()
            if self._has_weight(name, fleet.number)
            for sample in self._samples(name, fleet.number, cells)
        ]

    def curves(self) -> Iterator[Curve]:
        """Each from the year in which it changes."""
        stock = self._model.population
        kinds: tuple[Literal["length", "retention", "age"], ...] = ("length", "retention", "age")
        for kind in kinds:
            sizes = stock.biology.ages.astype(float) if kind == "age" else stock.biology.midpoints
            for gear in (gear for gear in stock.gears if gear.discards or kind != "retention"):
                by_year = self._found[kind, gear.number][gear.period[stock.years]]
                for sex, curves in zip(self._sexes, np.hsplit(by_year, len(self._sexes)), strict=True):
                    is_new = np.append(True, np.abs(np.diff(curves, axis=0)).max(axis=1) > 1e-9)
                    for year in np.flatnonzero(is_new).tolist():
                        yield Curve(kind, gear.number + 1, self._data.first_year + year, sizes, curves[year], sex)

    def at_age(self) -> AtAge:
        """The sexes' rates are weighted by their numbers. Predators count as natural mortality."""
        found, shape = self._found, (len(self._data.years), self._data.sexes, -1)
        natural = found["m"] + found["predation"]
        weights = found["numbers"].reshape(shape) + 1e-100
        f, m = (np.average(each.reshape(shape), axis=1, weights=weights) for each in (found["z"] - natural, natural))
        numbers, recruitment = found["numbers"].reshape(shape).copy(), self._model.inputs.control.recruitment
        if not recruitment.enters_next_year:
            numbers[:, :, 0] *= np.exp(-found["m"].reshape(shape[1:])[:, 0] * recruitment.settlement_time)
        return AtAge(numbers.sum(axis=1), np.maximum(f, 0), m)

    def biology(self) -> Iterator[Biology]:
        inputs = self._model.inputs
        length, weight, m, output = (
            self._found[name].reshape(len(self._sexes), -1) for name in ("length", "weight", "m", "output")
        )
        has_maturity = not inputs.weights and inputs.control.biology.maturity_type not in (4, 5)
        for at, sex in enumerate(self._sexes):
            maturity = self._found["maturity"][0] if has_maturity and not at else np.full(len(m[at]), nan)
            yield Biology(sex, length[at], weight[at], m[at], maturity, output[at])
