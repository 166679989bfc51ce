"""Yield and spawners per recruit, and the reference points that follow from them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..arrays import Floats, bisect
from ..settings import Several
from .classes import Classes

HIGHEST_F = 10.0
SLOPE_STEP = 1e-5
Percents = Annotated[list[Annotated[int, Field(ge=2, le=99)]], Several, Field(max_length=10)]
USUAL_PERCENTS = (20, 30, 40)
PerRecruit = Callable[[Floats], tuple[Floats, Floats]]  # spawners and yield


@dataclass(frozen=True)
class Schedule:
    """What happens to a cohort. Fecundity is by age and the rest by class, along the last axis.

    Selectivities multiply F.
    """

    natural_mortality: Floats  # with any mortality that F does not scale
    landed: Floats
    discarded: Floats
    fecundity: Floats
    landed_weight: Floats
    spawning_time: float
    has_plus_group: bool = True
    classes: Classes = field(default_factory=Classes)

    def total_mortality(self, f: Floats) -> Floats:
        return np.maximum(self.natural_mortality + f[..., None] * (self.landed + self.discarded), 1e-12)

    def numbers(self, z: Floats) -> Floats:
        if self.classes.key is not None:
            z = -np.log(np.clip(self.classes.by_age(np.exp(-z)), 1e-300, 1 - 1e-12))
        alive = np.exp(z - np.cumsum(z, axis=-1))
        if self.has_plus_group:
            alive[..., -1] /= -np.expm1(-z[..., -1])
        return alive

    def at_age(self, f: Floats) -> tuple[Floats, Floats]:
        """Spawners by age, and the deaths by class that one unit of selectivity causes."""
        z = self.total_mortality(f)
        alive = self.numbers(z)
        spawners = alive * self.fecundity * self.classes.by_age(np.exp(-self.spawning_time * z))
        return spawners, self.classes.fish(alive) * -np.expm1(-z) / z * f[..., None]

    def per_recruit(self, f: Floats) -> tuple[Floats, Floats]:
        spawners, deaths = self.at_age(f)
        return spawners.sum(axis=-1), (deaths * self.landed * self.landed_weight).sum(axis=-1)


def beverton_holt_recruits(curve: tuple[Any, Any], spawners_per_recruit: Floats) -> Floats:
    """At equilibrium; negative past the F at which the stock collapses."""
    return curve[0] - curve[1] / np.maximum(spawners_per_recruit, 1e-300)


def reference_fs(
    per_recruit: PerRecruit, percents: Sequence[int], curve: tuple[Any, Any] | None = None, cases: int = 1
) -> dict[str, Floats]:
    """F0.1, Fmax, each F%SPR and, given a stock-recruit curve, Fmsy; NaN where there is none.

    All are found at once, and for several `cases` of the inputs, which lie along the last axis.
    """
    names = ["f01", "fmax", *(f"f{percent}" for percent in percents), *["msy"] * (curve is not None)]
    shares = np.array(percents, float)[:, None] / 100
    steps = np.array([-SLOPE_STEP, 0, SLOPE_STEP])[:, None, None]
    unfished, first_yields = per_recruit(np.zeros((1, cases)) + steps)
    first_slope = first_yields[2, 0] - first_yields[0, 0]

    def is_too_low(f: Floats) -> Any:
        spawners, yields = per_recruit(f + steps)
        slope = yields[2] - yields[0]
        tests = [slope[:1] > 0.1 * first_slope, slope[1:2] > 0, spawners[1, 2 : 2 + len(shares)] > shares * unfished[1]]
        if curve is not None:
            total = yields[:, -1] * beverton_holt_recruits(curve, spawners[:, -1])
            tests.append(total[2:] > total[:1])
        return np.concatenate(tests)

    low = np.zeros((len(names), cases))
    with np.errstate(all="ignore"):
        found = bisect(is_too_low, low, low + HIGHEST_F, 38)
    return dict(zip(names, np.where((found > 0.999 * HIGHEST_F) | (found < 1e-8), np.nan, found), strict=True))
