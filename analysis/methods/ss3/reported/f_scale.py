"""F as the run states it. Where that is over a reference F, every F in the results is over the base run's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import nan
from typing import Any

import numpy as np

from ....arrays import Floats, or_nan
from ....diagnostics.runs import Reruns
from ....fitting.run import Run
from ....outlook.draws import Draws, FutureSettings, Outlook, Year
from ....schema.population import ReferencePoint
from .series import Yearly

DIVISOR_NAMES = {"spr": "F at the SPR target", "btgt": "F at the biomass target", "msy": "Fmsy"}


@dataclass(frozen=True)
class _ScaledYear:
    inner: Year
    divisor: float

    @property
    def highest_f(self) -> float:
        return self.inner.highest_f / self.divisor

    def catch(self, f: Floats) -> Floats:
        return self.inner.catch(f * self.divisor)

    def biomass(self, f: Floats) -> Floats:
        return self.inner.biomass(f * self.divisor)

    def advance(self, f: Floats) -> _ScaledYear:
        return _ScaledYear(self.inner.advance(f * self.divisor), self.divisor)


@dataclass(frozen=True)
class FScale:
    base: Yearly

    @property
    def name(self) -> str | None:
        """Of the reference F, if there is one."""
        over = self.base.record.bases.f_over
        return DIVISOR_NAMES[over] if over and self.base.has_own_f else None

    @property
    def divisor(self) -> float:
        return self.base.record.estimate(self.base.divisor).value if self.name and self.base.divisor else 1.0

    @property
    def errors(self) -> dict[str, Floats]:
        """The run's own error of a ratio includes that of its divisor."""
        own = {"f": self.base.f_as_stated[1][self.base.record.is_modelled]} if self.name else {}
        return self.base.errors | own

    def run(self, run: Run) -> Run:
        return replace(run, series=run.series | {"f": np.asarray(run.series["f"] / self.divisor)})

    def point(self, point: ReferencePoint) -> ReferencePoint:
        """The error of one reference F over another is not known."""
        return {**point, "f": or_nan(point["f"]) / self.divisor, "f_se": nan} if self.name else point

    def reruns(self, reruns: Reruns) -> Reruns:
        def scaled(rerun: Callable[..., Run]) -> Callable[..., Run]:
            return lambda *arguments: self.run(rerun(*arguments))

        ways = ("changed", "peeled", "jittered", "held")
        wrapped: dict[str, Any] = {way: scaled(rerun) for way in ways if (rerun := getattr(reruns, way))}
        return replace(reruns, base=self.run(reruns.base), **wrapped) if self.name else reruns

    def outlook(self, outlook: Outlook | None) -> Outlook | None:
        if outlook is None or not self.name:
            return outlook
        divisor = self.divisor

        def draw(settings: FutureSettings, adjustment: float) -> Draws:
            draws = outlook(settings, adjustment)

            def total_biomass(year: Year) -> Floats:
                assert draws.total_biomass is not None
                assert isinstance(year, _ScaledYear)
                return draws.total_biomass(year.inner)

            return replace(
                draws,
                year=_ScaledYear(draws.year, divisor),
                f=draws.f / divisor,
                references={name: (f / divisor, biomass) for name, (f, biomass) in draws.references.items()},
                total_biomass=total_biomass if draws.total_biomass else None,
            )

        return draw
