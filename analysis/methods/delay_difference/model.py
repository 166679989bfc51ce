"""KLAMZ as a model to fit. F is solved from the catch, so the parameters are recruits and catchabilities."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from ...arrays import Floats, Ints, lognormal_sd
from ...diagnostics.residuals import Observations, Series
from ...fitting.objective import Graph, Objective, Symbol, constant, maths, pick, squares
from ...fitting.parameters import Block
from .dynamics import HIGHEST_F, Biology, Stages, mean_share
from .settings import DelayDifferenceSettings, StageIndex

NEWTON_STEPS = 4
CATCH_SD = 0.01  # of the penalty on a catch that the stock cannot yield
ROUGH_F = 0.2


@dataclass(frozen=True)
class Index:
    name: str
    settings: StageIndex
    time: float
    positions: Ints
    values: Floats
    sd: Floats
    per_biomass: float  # the index that a unit of biomass gives at a swept-area catchability of 1

    def before(self, count: int) -> Index:
        kept = self.positions < count
        return replace(self, positions=self.positions[kept], values=self.values[kept], sd=self.sd[kept])


def curve_recruits(form: str, parameters: Any, spawners: Any) -> Any:
    """Both curves are set by their recruits at a reference biomass and by how much they have bent there."""
    level, bend, reference = parameters
    x = spawners / reference
    return level * x * (maths(x).exp(bend * (1 - x)) if form == "ricker" else (1 + bend) / (1 + bend * x))


def _solved_f(stages: Stages, catch: float) -> Symbol:
    """Newton's method on the log of the catch equation, from the approximation at mid-year."""
    if catch == 0:
        return ca.SX(0)
    net, share = stages.growth_rates[2] - stages.biology.natural_mortality, catch / stages.total
    f = -ca.log(ca.fmax(1 - share * ca.exp(-net / 2), np.exp(-HIGHEST_F)))
    for _ in range(NEWTON_STEPS):
        rate = net - f
        slope = 1 - f * (0.5 + rate / (12 + rate**2 / 5))  # close to the true slope, and free of 0/0
        f = ca.fmin(f * ca.exp(ca.fmin(ca.log(share / (f * mean_share(rate))) / ca.fmax(slope, 0.02), 1)), HIGHEST_F)
    return f


@dataclass(frozen=True)
class DelayDifference:
    years: Ints
    catch: Floats
    indices: list[Index]
    settings: DelayDifferenceSettings

    @property
    def biology(self) -> Biology:
        return Biology(self.settings.natural_mortality, self.settings.rho, self.settings.j)

    @property
    def has_curve(self) -> bool:
        return self.settings.recruitment in ("beverton_holt", "ricker")

    @property
    def first_recruits_are_seen(self) -> bool:
        """If not, the first year is split into recruits and spawners as at equilibrium."""
        return any(index.settings.stage == "recruits" and index.positions[0] == 0 for index in self.indices)

    def peeled(self, years: int) -> DelayDifference:
        indices = [index.before(len(self.years) - years) for index in self.indices]
        return DelayDifference(
            self.years[:-years], self.catch[:-years], [i for i in indices if len(i.values)], self.settings
        )

    @cached_property
    def rough_biomass(self) -> float:
        implied = [
            i.values.mean() / (i.per_biomass * i.settings.prior.moments[0]) for i in self.indices if i.settings.prior
        ]
        return float(max([self.catch.max() / ROUGH_F, *implied]))

    def _blocks(self) -> list[Block]:
        unit, log_biomass = self.biology.equilibrium(ROUGH_F), np.log(self.rough_biomass)
        log_recruits, log_spawners = log_biomass + np.log(np.array([1, unit.spawners]) / unit.total)
        log_q = [np.log(index.values.mean()) - log_biomass for index in self.indices]
        highest = [
            np.log(index.per_biomass) - 1e-9 if index.settings.prior else q + 15
            for index, q in zip(self.indices, log_q, strict=True)
        ]
        recruit_years = list(self.years[1 - self.first_recruits_are_seen :])
        return [
            Block("log_first_spawners", log_spawners, log_spawners - 15, log_spawners + 15),
            Block("log_recruits", log_recruits, log_recruits - 15, log_recruits + 15, keys=recruit_years),
            Block(
                "log_q",
                np.minimum(log_q, np.array(highest) - 0.5),
                np.array(highest) - 30,
                highest,
                keys=[i.name for i in self.indices],
            ),
            Block("log_curve_level", log_recruits, log_recruits - 15, log_recruits + 15, int(self.has_curve)),
            Block("log_curve_bend", 0, -7, 7, int(self.has_curve)),
        ]

    @cached_property
    def objective(self) -> Objective:
        """Its data are the log indices, and then a shift of each prior, which a bootstrap draws."""
        data = np.concatenate([*(np.log(index.values) for index in self.indices), np.zeros(len(self.indices))])
        return Objective(self._blocks(), self._graph, data, scalar=True)

    def _history(self, p: Mapping[str, Symbol]) -> tuple[list[Stages], Symbol]:
        unit, spawners = self.biology.equilibrium(0.0), ca.exp(p["log_first_spawners"])
        recruits = ca.vertsplit(ca.exp(p["log_recruits"]))
        recruits = recruits if self.first_recruits_are_seen else [spawners / float(unit.spawners), *recruits]
        stages, fs = [Stages(self.biology, recruits[0], spawners, spawners * float(unit.ungrown / unit.spawners))], []
        for catch, arriving in zip(self.catch.tolist(), [*recruits[1:], 0], strict=True):
            fs.append(_solved_f(stages[-1], catch))
            stages.append(stages[-1].after(fs[-1], arriving))
        return stages[:-1], ca.vertcat(*fs)

    def _recruitment(self, p: Mapping[str, Symbol], stock: Stages) -> tuple[Symbol, Symbol, Symbol]:
        """The penalty, the deviations and the curve's parameters."""
        curve = [ca.exp(p["log_curve_level"]), ca.exp(p["log_curve_bend"]), self.rough_biomass / 2]
        expected = (
            curve_recruits(self.settings.recruitment, curve, stock.spawners) if self.has_curve else stock.recruits
        )
        deviations = ca.log(stock.recruits[1:] / expected[:-1])
        weight = 0 if self.settings.recruitment == "free" else lognormal_sd(self.settings.recruitment_cv) ** -2
        return squares(deviations, weight), deviations, ca.vertcat(*curve)

    def _graph(self, p: Mapping[str, Symbol], data: Symbol) -> Graph:
        history, f = self._history(p)
        stock = Stages(
            self.biology,
            *(ca.vertcat(*(getattr(s, name) for s in history)) for name in ("recruits", "spawners", "ungrown")),
        )
        (young, old, growth), z = stock.growth_rates, f + self.settings.natural_mortality
        components, predicted, first = {}, [], 0
        for at, index in enumerate(self.indices):
            parts = {
                "recruits": stock.recruits * ca.exp((young - z) * index.time),
                "adults": stock.spawners * ca.exp((old - z) * index.time),
            }
            seen = parts.get(index.settings.stage, parts["recruits"] + parts["adults"])
            predicted.append(p["log_q"][at] + ca.log(pick(seen, index.positions)))
            components[f"index {index.name}"] = squares(
                data[first : (first := first + len(index.values))] - predicted[-1], index.sd**-2
            )
            if prior := index.settings.prior:
                q = ca.fmin(ca.exp(p["log_q"][at] + data[at - len(self.indices)]) / index.per_biomass, 1 - 1e-12)
                a, b = prior.shapes
                components[f"prior {index.name}"] = -(a - 1) * ca.log(q) - (b - 1) * ca.log(1 - q)
        fished = np.flatnonzero(self.catch)
        components["catch"] = squares(ca.log(pick(stock.catch(f), fished) / constant(self.catch[fished])), CATCH_SD**-2)
        components["recruitment"], deviations, curve = self._recruitment(p, stock)
        estimates = {
            "biomass": stock.total,
            "ssb": stock.spawners,
            "f": f,
            "recruits": stock.recruits,
            "ungrown": stock.ungrown[-1],
        }
        details = {"growth": growth, "deviations": deviations, "curve": curve}
        fitted = {"log_predicted": ca.vertcat(*predicted)}
        return Graph(components, estimates | fitted, details | fitted)

    def observations(self, details: Mapping[str, Floats]) -> Observations:
        parts = np.split(
            np.exp(details["log_predicted"]), np.cumsum([len(index.values) for index in self.indices])[:-1]
        )
        pairs = zip(self.indices, parts, strict=True)
        return Observations(
            [Series("index", i.name, self.years[i.positions], i.values, fitted, i.sd) for i, fitted in pairs]
        )
