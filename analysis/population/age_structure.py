"""The last years of an age-structured fit: its reference points, and the draws from which it is projected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..fitting.fit import Fit
from ..schema.population import PerRecruitCurve, ReferencePoint
from .classes import Classes
from .equilibrium import Schedule, beverton_holt_recruits, reference_fs

NUDGE = 1e-3  # standard errors, for derivatives by central differences
FURTHEST_MSY = 100  # times the largest SSB; beyond it the data say nothing of where the curve bends
DRAWS_AT_ONCE = 1_000
INPUTS = ("last_landed_f", "last_discarded_f", "stock_recruit", "recruits")


@dataclass(frozen=True)
class Mortalities:
    """By class, along the last axis. Directed F is scaled so that its largest landed part at age is 1."""

    landed: Floats
    discarded: Floats
    bycatch: Floats
    predation: Floats


@dataclass(frozen=True)
class AgeStructure:
    """Maturity and spawning weight are by age. Mortality and the weights of the catch are by class."""

    ages: Ints
    natural_mortality: Floats
    maturity: Floats
    spawning_weight: Floats
    spawning_time: float
    landed_weight: Floats
    discarded_weight: Floats
    is_directed: Flags  # by fleet
    is_predation: Flags
    reported_ages: Floats | None = None  # their weights in reported F; None where that is the full F
    weighs_by_numbers: bool = False
    classes: Classes = field(default_factory=Classes)

    def mortalities(self, landed_f: Floats, discarded_f: Floats) -> Mortalities:
        """From each fleet's F by class, flat along the last axis."""
        landed, discarded = (f.reshape(*f.shape[:-1], len(self.is_directed), -1) for f in (landed_f, discarded_f))
        directed = self.is_directed & ~self.is_predation
        at_age = self.classes.by_age(landed[..., directed, :].sum(axis=-2))
        largest = np.maximum(at_age.max(axis=-1, keepdims=True), 1e-300)
        return Mortalities(
            landed[..., directed, :].sum(axis=-2) / largest,
            discarded[..., directed, :].sum(axis=-2) / largest,
            landed[..., ~directed & ~self.is_predation, :].sum(axis=-2),
            (landed + discarded)[..., self.is_predation, :].sum(axis=-2),
        )

    def schedule(self, rates: Mortalities) -> Schedule:
        """Predation counts as natural mortality, and non-directed fleets keep their last F."""
        fixed = self.natural_mortality + rates.predation + rates.bycatch
        fecundity = self.maturity * self.spawning_weight
        return Schedule(
            fixed,
            rates.landed,
            rates.discarded,
            fecundity,
            self.landed_weight,
            self.spawning_time,
            classes=self.classes,
        )

    def reported(self, f_by_class: Floats, numbers: Floats) -> Floats:
        f_at_age = self.classes.by_age(f_by_class)
        if self.reported_ages is None:
            return f_at_age.max(axis=-1)
        weights = self.reported_ages * (numbers if self.weighs_by_numbers else np.ones(numbers.shape))
        return (f_at_age * weights).sum(axis=-1) / weights.sum(axis=-1)

    def reported_at(self, rates: Mortalities, multiplier: Floats, *, as_asap3: bool = True) -> Floats:
        """Reported F at equilibrium. ASAP3 weights an age by one year's survival, not by the running product."""
        schedule = self.schedule(rates)
        z = schedule.total_mortality(multiplier)
        numbers = schedule.numbers(z)
        if as_asap3 and self.weighs_by_numbers:
            numbers = np.exp(-np.roll(z, 1, axis=-1))
            numbers[..., 0] = 1
            numbers[..., -1] /= -np.expm1(-z[..., -1])
        return self.reported(multiplier[..., None] * (rates.landed + rates.discarded) + rates.bycatch, numbers)

    def _points(self, inputs: Mapping[str, Floats], percents: Sequence[int]) -> dict[str, dict[str, Floats]]:
        rates = self.mortalities(inputs["last_landed_f"], inputs["last_discarded_f"])
        schedule, mean_recruits = self.schedule(rates), inputs["recruits"].mean(axis=-1)
        curve = tuple(inputs["stock_recruit"].T) if "stock_recruit" in inputs else None
        points = {}
        for name, multiplier in reference_fs(schedule.per_recruit, percents, curve, len(mean_recruits)).items():
            spawners, yields = schedule.per_recruit(multiplier)
            recruits = beverton_holt_recruits(curve, spawners) if curve and name == "msy" else mean_recruits
            f = self.reported_at(rates, multiplier)
            points[name] = {
                "f": f,
                "biomass": spawners * recruits,
                "yield": yields * recruits,
                "multiplier": multiplier,
            }
            if self.weighs_by_numbers:
                points[name]["f_by_equilibrium_numbers"] = self.reported_at(rates, multiplier, as_asap3=False)
        return points

    def reference_points(self, fit: Fit, percents: Sequence[int]) -> dict[str, ReferencePoint]:
        """With delta-method standard errors. Biomass and yield take mean recruitment, but for MSY the curve."""
        if not fit.spread:
            return {}
        values = {name: fit.estimates[name] for name in INPUTS if name in fit.estimates}
        spread = {name: fit.spread[name] for name in values}
        values["recruits"], spread["recruits"] = (each["recruits"].mean(0, keepdims=True) for each in (values, spread))
        # The errors span no more directions than there are inputs.
        joint = np.vstack(list(spread.values()))
        directions = np.linalg.qr(joint[joint.any(axis=1)].T)[0]
        steps = NUDGE * np.hstack([np.zeros((len(directions), 1)), directions, -directions])
        count = directions.shape[1]
        points = self._points({name: values[name] + (spread[name] @ steps).T for name in values}, percents)

        def se(cases: Floats) -> float:
            return float(np.linalg.norm(cases[1 : count + 1] - cases[count + 1 :])) / (2 * NUDGE)

        def with_errors(point: Mapping[str, Floats]) -> ReferencePoint:
            found: ReferencePoint = {
                "f": float(point["f"][0]),
                "biomass": float(point["biomass"][0]),
                "yield": float(point["yield"][0]),
                "multiplier": float(point["multiplier"][0]),
                "f_se": se(point["f"]),
                "biomass_se": se(point["biomass"]),
                "yield_se": se(point["yield"]),
            }
            if self.weighs_by_numbers:
                found["f_by_equilibrium_numbers"] = float(point["f_by_equilibrium_numbers"][0])
            return found

        if "msy" in points and points["msy"]["biomass"][0] > FURTHEST_MSY * fit.estimates["ssb"].max():
            points["msy"] |= {key: points["msy"][key] * np.nan for key in ("biomass", "yield")}
        return {name: with_errors(point) for name, point in points.items()}

    def reference_draws(
        self, drawn: Mapping[str, Floats], names: Sequence[str], percents: Sequence[int]
    ) -> dict[str, dict[str, Floats]]:
        """Each draw's own F, biomass and yield, for those of the named points that every draw has."""
        parts = [
            self._points(
                {name: drawn[name][first : first + DRAWS_AT_ONCE] for name in INPUTS if name in drawn}, percents
            )
            for first in range(0, len(drawn["recruits"]), DRAWS_AT_ONCE)
        ]
        points = {
            name: {key: np.concatenate([part[name][key] for part in parts]) for key in ("f", "biomass", "yield")}
            for name in names
        }
        return {name: point for name, point in points.items() if all((draws > 0).all() for draws in point.values())}

    def curves(self, fit: Fit) -> PerRecruitCurve:
        """Yield and spawners per recruit against reported F."""
        rates = self.mortalities(fit.estimates["last_landed_f"], fit.estimates["last_discarded_f"])
        multipliers = np.linspace(0, 2, 81)
        spawners, yields = self.schedule(rates).per_recruit(multipliers)
        return {"f": self.reported_at(rates, multipliers), "spawners": spawners, "yield": yields}
