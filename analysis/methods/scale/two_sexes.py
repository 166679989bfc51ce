"""Reference points and projections of a stock by sex.

The shared age-structured code is given the females' ages and then the males' along one axis, and likewise their
lengths. Only the steps that follow a cohort from one age to the next need to know where one sex ends.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ...arrays import Floats
from ...fitting.fit import Fit
from ...outlook.draws import Draws, FutureSettings
from ...population.age_projection import AgeYear, from_fit
from ...population.age_structure import AgeStructure, Mortalities
from ...population.classes import Classes
from ...population.equilibrium import Schedule


def parts_of(instance: Any) -> dict[str, Any]:
    return {field.name: getattr(instance, field.name) for field in fields(instance)}


def _by_sex(values: Floats, shares: Floats) -> Floats:
    """Splits the last axis into sexes and ages."""
    return values.reshape(*values.shape[:-1], len(shares), -1)


def _with_recruits(recruits: Floats, older: Floats, shares: Floats) -> Floats:
    """`older` is draws by sexes by the ages after the first."""
    return np.concatenate([np.outer(recruits, shares)[..., None], older], axis=-1).reshape(len(recruits), -1)


@dataclass(frozen=True, kw_only=True)
class SexedSchedule(Schedule):
    recruit_shares: Floats

    def numbers(self, z: Floats) -> Floats:
        """Per recruit of either sex."""
        z_at_age = -np.log(np.clip(self.classes.by_age(np.exp(-z)), 1e-300, 1 - 1e-12))
        alive = Schedule.numbers(replace(self, classes=Classes()), _by_sex(z_at_age, self.recruit_shares))
        return (alive * self.recruit_shares[:, None]).reshape(z_at_age.shape)


@dataclass(frozen=True, kw_only=True)
class SexedStructure(AgeStructure):
    """`ages` are those of one sex."""

    recruit_shares: Floats

    def schedule(self, rates: Mortalities) -> Schedule:
        return SexedSchedule(**parts_of(super().schedule(rates)), recruit_shares=self.recruit_shares)


@dataclass(frozen=True, kw_only=True)
class SexedYear(AgeYear):
    recruit_shares: Floats

    def _luck(self, name: str, highest: Any = np.inf) -> Any:
        """A good year at one age is good for both sexes."""
        if getattr(self.recruits.settings.cv, name) is None:
            return 1.0
        shares = self.recruit_shares
        one_sex = replace(self, numbers=_by_sex(self.numbers, shares)[:, 0])
        highest_of_both = _by_sex(highest, shares).min(axis=-2) if np.ndim(highest) else highest
        return np.tile(AgeYear._luck(one_sex, name, highest_of_both), len(shares))

    def advance(self, f: Floats) -> SexedYear:
        survivors = _by_sex(self._alive(f, 1), self.recruit_shares)
        older = survivors[..., :-1].copy()
        older[..., -1] += survivors[..., -1]
        recruits = self.recruits(self.year + 1, self.biomass(f))
        return replace(self, numbers=_with_recruits(recruits, older, self.recruit_shares), year=self.year + 1)


def from_sexed_fit(stock: SexedStructure, fit: Fit, settings: FutureSettings, scale: float) -> Draws:
    draws, shares = from_fit(stock, fit, settings, scale), stock.recruit_shares
    year = draws.year
    assert isinstance(year, AgeYear)
    numbers = _with_recruits(year.numbers[:, 0], _by_sex(year.numbers[:, 1:], shares), shares)
    return replace(draws, year=SexedYear(**parts_of(year) | {"numbers": numbers}, recruit_shares=shares))
