"""KLAMZ as a model to fit. F is solved from the catch, so the parameters are recruits, catchabilities and errors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from ...arrays import Floats, Ints, lognormal_sd
from ...diagnostics.residuals import Observations, Series
from ...fitting.objective import Graph, Objective, Symbol, constant, maths, pick, running_sum, squares
from ...fitting.parameters import Block
from .dynamics import HIGHEST_F, Biology, Stages, mean_share
from .settings import DelayDifferenceSettings, StageIndex

NEWTON_STEPS = 4
CATCH_SD = 0.01  # of the penalty on a catch that the stock cannot yield
ROUGH_F = 0.2
MOST_SDS = 10  # the bound of an error in the catch or in M


@dataclass(frozen=True)
class Index:
    name: str
    settings: StageIndex
    times: Floats
    positions: Ints
    values: Floats
    sd: Floats
    per_biomass: float  # the index that a unit of biomass gives at a swept-area catchability of 1

    def before(self, count: int) -> Index:
        kept = self.positions < count
        return replace(
            self, times=self.times[kept], positions=self.positions[kept], values=self.values[kept], sd=self.sd[kept]
        )


class Data(NamedTuple):
    """What a bootstrap replaces."""

    log_indices: Any
    log_catch_shifts: Any  # from the recorded catch, in the years in which it has error
    mortality_centres: Any  # of the penalties on the deviations of M, in sds
    prior_shifts: Any  # of log q, for each index


def curve_recruits(form: str, parameters: Any, spawners: Any) -> Any:
    """Both curves are set by their recruits at a reference biomass and by how much they have bent there."""
    level, bend, reference = parameters
    x = spawners / reference
    return level * x * (maths(x).exp(bend * (1 - x)) if form == "ricker" else (1 + bend) / (1 + bend * x))


def _solved_f(stages: Stages, catch: Symbol) -> Symbol:
    """Newton's method on the log of the catch equation, from the approximation at mid-year."""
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
    catch_sd: Floats  # of its logarithm; 0 where it is exact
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

    @property
    def uncertain_catches(self) -> Ints:
        return np.flatnonzero(self.catch * self.catch_sd)

    @property
    def mortality_years(self) -> Ints:
        """Those with a deviation of M, or with a step of one."""
        if not (deviations := self.settings.mortality_deviations):
            return self.years[:0]
        return self.years[1:] if deviations.process == "random_walk" else self.years

    def peeled(self, years: int) -> DelayDifference:
        indices = [index.before(len(self.years) - years) for index in self.indices]
        kept = slice(-years)
        return DelayDifference(
            self.years[kept],
            self.catch[kept],
            self.catch_sd[kept],
            [i for i in indices if len(i.values)],
            self.settings,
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
            Block("catch_error", 0, -MOST_SDS, MOST_SDS, keys=list(self.years[self.uncertain_catches])),
            Block("mortality_deviation", 0, -MOST_SDS, MOST_SDS, keys=list(self.mortality_years)),
        ]

    @cached_property
    def data(self) -> Data:
        log_indices = np.concatenate([np.log(index.values) for index in self.indices])
        others = (self.uncertain_catches, self.mortality_years, self.indices)
        return Data(log_indices, *(np.zeros(len(each)) for each in others))

    @cached_property
    def objective(self) -> Objective:
        return Objective(self._blocks(), self._graph, np.concatenate(self.data), scalar=True)

    def _natural_mortality(self, errors: Symbol) -> Symbol:
        """By year. A random walk has no level of its own, so its geometric mean is the M of the settings."""
        logs = ca.SX.zeros(len(self.years))
        if (deviations := self.settings.mortality_deviations) and deviations.process == "random_walk":
            walk = running_sum(ca.vertcat(0, deviations.sd * errors))
            logs = walk - ca.sum1(walk) / len(self.years)
        elif deviations:
            logs = deviations.sd * errors
        return self.settings.natural_mortality * ca.exp(logs)

    def _true_catch(self, errors: Symbol, log_shifts: Symbol) -> Symbol:
        logs = ca.SX.zeros(len(self.years))
        if len(at := self.uncertain_catches):
            logs[at.tolist()] = log_shifts + constant(self.catch_sd[at]) * errors
        return constant(self.catch) * ca.exp(logs)

    def _history(self, p: Mapping[str, Symbol], catch: Symbol, mortality: Symbol) -> tuple[Stages, Symbol]:
        """The stock and F, with an element for each year."""
        unit, spawners = self.biology.equilibrium(0.0), ca.exp(p["log_first_spawners"])
        recruits = ca.vertsplit(ca.exp(p["log_recruits"]))
        recruits = recruits if self.first_recruits_are_seen else [spawners / float(unit.spawners), *recruits]
        stages, fs = [Stages(self.biology, recruits[0], spawners, spawners * float(unit.ungrown / unit.spawners))], []
        for at, arriving in enumerate([*recruits[1:], 0]):
            present = stages[-1].dying_at(mortality[at])
            fs.append(_solved_f(present, catch[at]) if self.catch[at] else ca.SX(0))
            stages.append(present.after(fs[-1], arriving))
        parts = (ca.vertcat(*(getattr(s, name) for s in stages[:-1])) for name in ("recruits", "spawners", "ungrown"))
        return Stages(self.biology, *parts).dying_at(mortality), ca.vertcat(*fs)

    def _recruitment(self, p: Mapping[str, Symbol], stock: Stages) -> tuple[Symbol, Symbol, Symbol]:
        """The penalty, the deviations and the curve's parameters."""
        curve = [ca.exp(p["log_curve_level"]), ca.exp(p["log_curve_bend"]), self.rough_biomass / 2]
        expected = (
            curve_recruits(self.settings.recruitment, curve, stock.spawners) if self.has_curve else stock.recruits
        )
        deviations = ca.log(stock.recruits[1:] / expected[:-1])
        weight = 0 if self.settings.recruitment == "free" else lognormal_sd(self.settings.recruitment_cv) ** -2
        return squares(deviations, weight), deviations, ca.vertcat(*curve)

    def _index_fits(self, log_q: Symbol, stock: Stages, f: Symbol, data: Data) -> tuple[dict[str, Symbol], Symbol]:
        """The components of the indices and their priors, and the logs of the predicted indices."""
        (young, old, _), z = stock.growth_rates, f + stock.biology.natural_mortality
        stages = {"recruits": (stock.recruits, young - z), "adults": (stock.spawners, old - z)}
        components, predicted, first = {}, [], 0
        for at, index in enumerate(self.indices):
            seen = sum(
                pick(biomass, index.positions) * ca.exp(pick(rate, index.positions) * constant(index.times))
                for stage, (biomass, rate) in stages.items()
                if index.settings.stage in (stage, "all")
            )
            predicted.append(log_q[at] + ca.log(seen))
            observed = data.log_indices[first : (first := first + len(index.values))]
            components[f"index {index.name}"] = squares(observed - predicted[-1], index.sd**-2)
            if prior := index.settings.prior:
                q = ca.fmin(ca.exp(log_q[at] + data.prior_shifts[at]) / index.per_biomass, 1 - 1e-12)
                a, b = prior.shapes
                components[f"prior {index.name}"] = -(a - 1) * ca.log(q) - (b - 1) * ca.log(1 - q)
        return components, ca.vertcat(*predicted)

    def _graph(self, p: Mapping[str, Symbol], joined: Symbol) -> Graph:
        data = Data(*ca.vertsplit(joined, np.cumsum([0, *map(len, self.data)]).tolist()))
        mortality = self._natural_mortality(p["mortality_deviation"])
        catch = self._true_catch(p["catch_error"], data.log_catch_shifts)
        stock, f = self._history(p, catch, mortality)
        components, log_predicted = self._index_fits(p["log_q"], stock, f, data)
        fished = np.flatnonzero(self.catch)
        components["catch"] = squares(ca.log(pick(stock.catch(f), fished) / pick(catch, fished)), CATCH_SD**-2)
        components["recruitment"], deviations, curve = self._recruitment(p, stock)
        estimates = {
            "biomass": stock.total,
            "ssb": stock.spawners,
            "f": f,
            "recruits": stock.recruits,
            "ungrown": stock.ungrown[-1],
        }
        if self.settings.catch_error:
            components["catch error"] = squares(p["catch_error"], 1)
        if self.settings.mortality_deviations:
            components["mortality deviations"] = squares(p["mortality_deviation"] - data.mortality_centres, 1)
            estimates["natural_mortality"] = mortality
        net_growth = stock.growth_rates[2] - mortality
        details = {"net_growth": net_growth, "catch": catch, "deviations": deviations, "curve": curve}
        fitted = {"log_predicted": log_predicted}
        return Graph(components, estimates | fitted, details | fitted)

    def index_series(self, details: Mapping[str, Floats]) -> list[Series]:
        parts = np.split(
            np.exp(details["log_predicted"]), np.cumsum([len(index.values) for index in self.indices])[:-1]
        )
        pairs = zip(self.indices, parts, strict=True)
        return [Series("index", i.name, self.years[i.positions], i.values, fitted, i.sd) for i, fitted in pairs]

    def observations(self, details: Mapping[str, Floats]) -> Observations:
        series = self.index_series(details)
        if len(at := self.uncertain_catches):
            series.append(
                Series("catch", "total", self.years[at], self.catch[at], details["catch"][at], self.catch_sd[at])
            )
        return Observations(series)
