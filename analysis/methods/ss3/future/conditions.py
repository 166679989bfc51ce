"""One year's biology and selectivity, and what given fishing rates do under them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....arrays import Flags, Floats
from ..files.values import Inputs

RICKER, BEVERTON_HOLT = 2, 3
FLAT_STEEPNESS = 0.999999
SPAWNER_OFFSET = 0.1  # Stock Synthesis adds it to each year's SSB
POPE_DAMPED_ABOVE = 0.2
TINY = 1e-300


def logistic(x: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(x / 2)


def total(at_age: Floats) -> Floats:
    """Over sexes and ages."""
    return at_age.sum(axis=(-2, -1))


@dataclass(frozen=True)
class Curve:
    """The stock-recruit curve of each case."""

    kind: int
    r0: Floats
    b0: Floats
    shape: Floats

    def recruits(self, ssb: Floats) -> Floats:
        share, h = (ssb + SPAWNER_OFFSET) / self.b0, self.shape
        if self.kind == RICKER:
            return self.r0 * share * np.exp(h * (1 - share))
        if self.kind == BEVERTON_HOLT:
            return 4 * h * self.r0 * share / (1 - h + (5 * h - 1) * share)
        return self.r0 * np.ones_like(share)

    def equilibrium_recruits(self, ssb_per_recruit: Floats) -> Floats:
        """0 past the F at which the stock collapses."""
        spr, h = np.maximum(ssb_per_recruit * self.r0 / self.b0, TINY), self.shape
        if self.kind == RICKER:
            return self.r0 * np.maximum(1 + np.log(spr) / h, 0) / spr
        if self.kind == BEVERTON_HOLT:
            return self.r0 * np.maximum(4 * h * spr - 1 + h, 0) / (5 * h - 1) / spr
        return self.r0 * np.ones_like(spr)

    def best(self) -> Curve:
        return Curve(self.kind, self.r0[:1], self.b0[:1], self.shape[:1])


@dataclass(frozen=True)
class Conditions:
    """Arrays are by case, then fleet where it applies, then sex and age."""

    inputs: Inputs
    natural_mortality: Floats
    spawning_output: Floats  # of a fish in the females' row; case, age
    january_weight: Floats
    entering: Floats  # the fish on 1 January that one recruit stands for; case, sex
    dead: Floats
    retained: Floats
    dead_weight: Floats
    retained_weight: Floats
    is_fishing: Flags  # by fleet: neither a survey nor a predator
    summary_weight: Floats | None = None  # where it is not the January weight

    @property
    def is_pope(self) -> bool:
        return self.inputs.control.fishing.method == 1

    def best(self) -> Conditions:
        """Case 0 alone."""
        arrays = {name: value[:1] for name, value in vars(self).items() if np.ndim(value) > 1}
        return replace(self, **arrays)

    def with_recruits(self, numbers: Floats, recruits: Floats) -> Floats:
        entering = self.entering * recruits[:, None]
        numbers = numbers + np.zeros_like(entering)[..., None]
        numbers[..., self.inputs.control.recruitment.settlement_age] = entering
        return numbers

    def year(self, numbers: Floats, f: Floats) -> Fished:
        """`f` is by case and fleet, with the predators."""
        return Fished(self, numbers, f, *self._rates(f, is_equilibrium=False), is_equilibrium=False)

    def equilibrium(self, f: Floats) -> Fished:
        """For one recruit."""
        z, present = self._rates(f, is_equilibrium=True)
        first = self.inputs.control.recruitment.settlement_age
        numbers = np.zeros_like(z)
        numbers[..., first:] = np.exp(z[..., first:] - np.cumsum(z[..., first:], axis=-1))
        numbers[..., -1] /= -np.expm1(-z[..., -1])
        return Fished(self, numbers * self.entering[..., None], f, z, present, is_equilibrium=True)

    def _rates(self, f: Floats, is_equilibrium: bool) -> tuple[Floats, Floats]:
        """Z, and the share of the 1 January fish that a fleet's rate acts on."""
        flat = self.dead.reshape(*self.dead.shape[:2], -1)
        fishing = (f[:, None] @ flat).reshape(-1, *self.dead.shape[2:])
        if not self.is_pope:
            z = np.maximum(self.natural_mortality + fishing, 1e-12)
            return z, -np.expm1(-z) / z
        most = self.inputs.control.fishing.most_f
        taken = _damped(fishing, most) if is_equilibrium else np.minimum(fishing, most)
        realised = np.where(fishing > 0, taken / np.maximum(fishing, TINY), 1)
        return self.natural_mortality - np.log1p(-taken), realised * np.exp(-self.natural_mortality / 2)


def _damped(harvest: Floats, most: float) -> Floats:
    """Under Pope's method, an equilibrium's harvest rates bend away from 1."""
    kept = logistic(-40 * (harvest - most))
    bent = logistic(-(harvest - POPE_DAMPED_ABOVE) * np.log(1 / most - 1) / (most - POPE_DAMPED_ABOVE))
    blended = np.minimum(kept * harvest + (1 - kept) * bent, 1 - 1e-12)
    return np.where(harvest > POPE_DAMPED_ABOVE, blended, harvest)


@dataclass(frozen=True)
class Fished:
    """A year, or an equilibrium, at given rates."""

    conditions: Conditions
    numbers: Floats
    f: Floats
    z: Floats
    present: Floats
    is_equilibrium: bool

    @cached_property
    def _exposed(self) -> Floats:
        exposed = self.numbers * self.present
        return exposed.reshape(len(exposed), -1, 1)

    def available(self, selected: Floats) -> Floats:
        """Each fleet's catch for a unit of its rate. `selected` is one of the conditions' four."""
        return (selected.reshape(*selected.shape[:2], -1) @ self._exposed)[..., 0]

    def catch(self, selected: Floats) -> Floats:
        return self.f * self.available(selected)

    def fished(self, selected: Floats) -> Floats:
        """The catch of all fleets but the predators."""
        return self.catch(selected) @ self.conditions.is_fishing

    @property
    def dead_catch(self) -> Floats:
        return self.fished(self.conditions.dead_weight)

    @property
    def ssb(self) -> Floats:
        spawning = self.conditions.spawning_output * self.numbers[:, 0]
        if time := self.conditions.inputs.data.spawn_time:
            spawning = spawning * np.exp(-time * self.z[:, 0])
        return spawning.sum(axis=-1)

    def biomass(self) -> Floats:
        return total(self.numbers * self.conditions.january_weight)

    @property
    def summary_biomass(self) -> Floats:
        own = self.conditions
        weight = own.january_weight if own.summary_weight is None else own.summary_weight
        return total((self.numbers * weight)[..., own.inputs.starter.summary_age :])

    @property
    def survivors(self) -> Floats:
        """Next year's numbers, without its recruits."""
        alive = self.numbers * np.exp(-self.z)
        older = np.zeros_like(alive)
        older[..., 1:] = alive[..., :-1]
        older[..., -1] += alive[..., -1]
        return older

    @property
    def reported_f(self) -> Floats:
        """In the starter's units; the sum of the fleets' rates if it asks for none."""
        conditions, starter = self.conditions, self.conditions.inputs.starter
        if starter.f_units == 1:
            return self.dead_catch / self.summary_biomass
        if starter.f_units == 2:
            return self.fished(conditions.dead) / total(self.numbers[..., starter.summary_age :])
        if starter.f_ages is None:
            return self.f @ conditions.is_fishing
        ages = slice(starter.f_ages[0], starter.f_ages[1] + 1)
        predation = self.f * ~conditions.is_fishing
        other_z = conditions.natural_mortality
        if predation.any():
            other_z = conditions._rates(predation, self.is_equilibrium)[0]
        numbers = self.numbers[..., ages] + TINY
        over = (-2, -1) if starter.f_units == 4 else (-2,)
        unfished, fished = ((numbers * np.exp(-z[..., ages])).sum(over, keepdims=True) for z in (other_z, self.z))
        return np.log(unfished / fished).mean(axis=(-2, -1))
