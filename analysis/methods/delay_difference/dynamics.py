"""Deriso and Schnute's delay-difference equations, for numbers and for CasADi's symbols alike."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Floats
from ...fitting.objective import maths
from ...outlook.draws import Recruits

HIGHEST_F = 5.0


def mean_share(rate: Any) -> Any:
    """The mean over a year of what starts at 1 and changes at this rate. The tiny shift avoids 0/0."""
    return maths(rate).expm1(rate + 1e-11) / (rate + 1e-11)


@dataclass(frozen=True)
class Biology:
    natural_mortality: Any  # one value, or one for each year or draw
    rho: float
    j: float

    @property
    def recruit_growth(self) -> float:
        """The factor by which recruits' weight grows in their first year."""
        return 1 + self.rho - self.rho * self.j

    def equilibrium(self, f: Any) -> Stages:
        """Per unit of recruit biomass."""
        survival = np.exp(-self.natural_mortality - f)
        total = (1 - self.rho * self.j * survival) / ((1 - survival) * (1 - self.rho * survival))
        return Stages(self, 1.0, total - 1, survival * total)

    def per_recruit(self, f: Floats) -> tuple[Floats, Floats]:
        stages = self.equilibrium(f)
        return stages.spawners, stages.catch(f)


@dataclass(frozen=True)
class Stages:
    """Biomass on 1 January. `ungrown` is what the spawners weighed a year before."""

    biology: Biology
    recruits: Any
    spawners: Any
    ungrown: Any

    @property
    def total(self) -> Any:
        return self.recruits + self.spawners

    def dying_at(self, natural_mortality: Any) -> Stages:
        return replace(self, biology=replace(self.biology, natural_mortality=natural_mortality))

    @property
    def grown_spawners(self) -> Any:
        return (1 + self.biology.rho) * self.spawners - self.biology.rho * self.ungrown

    @property
    def growth_rates(self) -> tuple[Any, Any, Any]:
        """Of recruits, spawners and all."""
        young, old = (
            float(np.log(self.biology.recruit_growth)),
            maths(self.spawners).log(self.grown_spawners / self.spawners),
        )
        return young, old, (young * self.recruits + old * self.spawners) / self.total

    def catch(self, f: Any) -> Any:
        return f * self.total * mean_share(self.growth_rates[2] - self.biology.natural_mortality - f)

    def after(self, f: Any, recruits: Any) -> Stages:
        survival = maths(f, self.biology.natural_mortality).exp(-self.biology.natural_mortality - f)
        grown = self.grown_spawners + self.biology.recruit_growth * self.recruits
        return Stages(self.biology, recruits, survival * grown, survival * self.total)


@dataclass(frozen=True)
class StageYear:
    stages: Stages
    recruits: Recruits
    year: int
    highest_f: float = HIGHEST_F

    def catch(self, f: Floats) -> Floats:
        return self.stages.catch(f)

    def biomass(self, f: Floats) -> Floats:
        return self.stages.spawners

    def advance(self, f: Floats) -> StageYear:
        recruits = np.maximum(self.recruits(self.year + 1, self.stages.spawners), 1e-100)
        return replace(self, stages=self.stages.after(f, recruits), year=self.year + 1)
