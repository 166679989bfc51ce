"""The future of an age-structured stock."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, by_age, lognormal_sd
from ..fitting.fit import Fit
from ..fitting.posterior import Posterior
from ..outlook.draws import Draws, FutureSettings, Recruits
from .age_structure import AgeStructure, Mortalities

REDRAWS = 40


@dataclass(frozen=True)
class AgeYear:
    """Arrays are draws by ages, or by the classes in which fish die."""

    stock: AgeStructure
    rates: Mortalities
    recruits: Recruits
    numbers: Floats
    year: int
    highest_f: float = 5.0

    def _luck(self, name: str, highest: Any = np.inf) -> Any:
        """Lognormal multipliers with a mean of 1, drawn again while they pass the highest."""
        settings = self.recruits.settings
        if (cv := getattr(settings.cv, name)) is None:
            return 1.0
        sd = np.broadcast_to(lognormal_sd(by_age(cv, self.stock.ages, f"cv.{name}")), self.numbers.shape)
        rng = settings.rng(2 + list(type(settings.cv).model_fields).index(name), self.year)
        luck, again = np.empty(sd.shape), np.ones(sd.shape, bool)
        for _ in range(REDRAWS):
            luck[again] = rng.lognormal(-(sd[again] ** 2) / 2, sd[again])
            again = luck > highest
        return np.minimum(luck, highest)

    def _luck_by_class(self, name: str, highest: Any = np.inf) -> Any:
        luck = self._luck(name, highest)
        return self.stock.classes.of_ages(luck, self.numbers) if np.ndim(luck) else luck

    @cached_property
    def _fish(self) -> Floats:
        return self.stock.classes.fish(self.numbers)

    @cached_property
    def _fixed_mortality(self) -> Floats:
        natural = self.stock.natural_mortality * self._luck_by_class("natural_mortality")
        return natural + self.rates.predation + self.rates.bycatch

    @cached_property
    def _pattern(self) -> tuple[Floats, Floats]:
        """Directed F by class for one unit of reported F, and the reported F of the other fleets."""
        pattern = self.rates.landed + self.rates.discarded
        at_age = self.stock.classes.by_age(pattern)
        luck = self._luck_by_class("selectivity", at_age.max(axis=-1, keepdims=True) / np.maximum(at_age, 1e-12))
        unit = np.maximum(self.stock.reported(pattern, self.numbers), 1e-12)
        return pattern * luck / unit[..., None], self.stock.reported(self.rates.bycatch, self.numbers)

    @cached_property
    def _catch_weight(self) -> Floats:
        rates, stock = self.rates, self.stock
        discarded = rates.discarded / np.maximum(rates.landed + rates.discarded, 1e-300)
        weight = stock.landed_weight * (1 - discarded) + stock.discarded_weight * discarded
        return weight * self._luck_by_class("catch_weight")

    @cached_property
    def _fecundity(self) -> Floats:
        maturity = self.stock.maturity
        luck = self._luck("maturity", max(1.0, maturity.max()) / np.maximum(maturity, 1e-12)) * self._luck(
            "stock_weight"
        )
        return maturity * self.stock.spawning_weight * luck

    def _mortality(self, f: Floats) -> tuple[Floats, Floats]:
        pattern, of_bycatch = self._pattern
        directed = np.maximum(f - of_bycatch, 0)[:, None] * pattern
        return directed + self.rates.bycatch, np.maximum(directed + self._fixed_mortality, 1e-12)

    def catch(self, f: Floats) -> Floats:
        fishing, z = self._mortality(f)
        return (self._fish * fishing / z * -np.expm1(-z) * self._catch_weight).sum(axis=1)

    def _alive(self, f: Floats, time: float) -> Floats:
        return self.numbers * self.stock.classes.by_age(np.exp(-time * self._mortality(f)[1]))

    def biomass(self, f: Floats) -> Floats:
        return (self._alive(f, self.stock.spawning_time) * self._fecundity).sum(axis=1)

    def advance(self, f: Floats) -> AgeYear:
        survivors = self._alive(f, 1)
        numbers = np.column_stack([self.recruits(self.year + 1, self.biomass(f)), survivors[:, :-1]])
        numbers[:, -1] += survivors[:, -1]
        return replace(self, numbers=numbers, year=self.year + 1)


def _within_peak(drawn: Floats, estimates: Floats, fleets: int) -> Floats:
    """In the tail of a steep curve at length, the error of log F is so large that a draw could pass the peak."""
    drawn = drawn.reshape(len(drawn), fleets, -1)
    peaks = drawn[:, np.arange(fleets), estimates.reshape(fleets, -1).argmax(axis=1)]
    return np.minimum(drawn, peaks[..., None]).reshape(len(drawn), -1)


def _draws(stock: AgeStructure, fit: Fit, drawn: Mapping[str, Floats], settings: FutureSettings, scale: float) -> Draws:
    """The stock-recruit curve is the fit's, unless it is among what is drawn."""
    years, history, ssb = fit.run.years, drawn["recruits"], drawn["ssb"][:, -1]
    if "stock_recruit" in fit.estimates:
        alpha, beta = drawn.get("stock_recruit", fit.estimates["stock_recruit"]).T
        deviations = np.log(fit.estimates["recruits"] / fit.details["expected_recruits"])
        recruits = Recruits.of(settings, years, history, lambda s: alpha * s / np.maximum(beta + s, 1e-300), deviations)
    else:
        recruits = Recruits.of(settings, years, history)
    first_year = int(years[-1]) + 1
    numbers = np.column_stack([recruits(first_year, scale * ssb), scale * drawn["survivors"]])
    rates = stock.mortalities(drawn["last_landed_f"], drawn["last_discarded_f"])
    year = AgeYear(stock, rates, recruits, numbers, first_year)
    return Draws(first_year, year, ssb, drawn["f"][:, -1], recruitment_years=recruits.span, takes=("recruitment", "cv"))


def from_fit(stock: AgeStructure, fit: Fit, settings: FutureSettings, scale: float) -> Draws:
    """Numbers, selectivity and past recruits are drawn together from the fit's covariance."""
    names = ["survivors", "recruits", "ssb", "f", "last_landed_f", "last_discarded_f"]
    drawn = dict(zip(names, fit.draws(names, settings.draws, settings.rng(0)), strict=True))
    if stock.classes.key is not None:
        fleets = len(stock.is_directed)
        drawn["last_landed_f"] = _within_peak(drawn["last_landed_f"], fit.estimates["last_landed_f"], fleets)
    return _draws(stock, fit, drawn, settings, scale)


def from_posterior(
    stock: AgeStructure,
    fit: Fit,
    posterior: Posterior,
    references: Mapping[str, Mapping[str, Floats]],
    settings: FutureSettings,
    scale: float,
) -> Draws:
    """Each draw has its own numbers, selectivity, past recruits, stock-recruit curve and reference points."""
    rows = posterior.rows(settings.draws, posterior.estimates["ssb"][:, -1], settings.rng(0))
    drawn = {name: draws[rows] for name, draws in posterior.estimates.items()}
    joint = {name: (point["f"][rows], point["biomass"][rows]) for name, point in references.items()}
    return replace(_draws(stock, fit, drawn, settings, scale), references=joint, is_beside_fit=True)
