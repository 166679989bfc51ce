"""Samples the production model until its chains have mixed, and what follows from the draws."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...fitting import sampler
from ...fitting.fit import Run
from ...fitting.mixing import Mixing
from ...outlook.draws import Draws, FutureSettings
from .model import Production, expected_depletion


def stochastic_msy(r: Floats, k: Floats, variance: Floats) -> dict[str, Floats]:
    """Bousquet et al. (2008). The values turn negative where the process variance is large."""
    return {
        "f": r / 2 - 2 * (2 - r) * variance / (4 - r) ** 2,
        "biomass": k / 2 * (1 - 8 * variance / (r * (4 - r) ** 2)),
        "yield": r * k / 4 * (1 - variance / (r * (1 - r / 4))),
    }


@dataclass(frozen=True)
class BiomassYear:
    """F is the share of the biomass that is caught."""

    settings: FutureSettings
    r: Floats
    k: Floats
    process_sd: Floats
    depletion: Floats
    year: int
    highest_f: float = 1.0

    def catch(self, f: Floats) -> Floats:
        return f * self.biomass(f)

    def biomass(self, f: Floats) -> Floats:
        return self.k * self.depletion

    def _scores(self, stream: int) -> Floats:
        return self.settings.rng(stream, self.year).standard_normal(len(self.depletion))

    def biomass_after(self, part: float, catch: Floats) -> Floats:
        """Growth and process variance accrue evenly, and the error lies on the way to the whole year's."""
        scores = part * self._scores(1) + np.sqrt(part * (1 - part)) * self._scores(2)
        return (
            self.k
            * expected_depletion(self.depletion, part * self.r, catch / self.k)
            * np.exp(self.process_sd * scores)
        )

    def advance(self, f: Floats) -> BiomassYear:
        luck = np.exp(self.process_sd * self._scores(1))
        return replace(
            self, depletion=expected_depletion(self.depletion, self.r, f * self.depletion) * luck, year=self.year + 1
        )


@dataclass(frozen=True)
class Posterior:
    model: Production
    parameters: dict[str, Floats]
    depletion: Floats  # draws by years
    mixings: dict[str, Mixing]  # of each parameter
    mixing: Mixing  # the worst of the parameters, each year's depletion and the last biomass
    divergences: int
    has_mixed: bool

    @cached_property
    def series(self) -> dict[str, Floats]:
        biomass = self.depletion * self.parameters["k"][:, None]
        return {"biomass": biomass, "f": self.model.catch / biomass}

    @cached_property
    def references(self) -> dict[str, dict[str, Floats]]:
        r, k, sd = (self.parameters[name] for name in ("r", "k", "process_sd"))
        return {"msy": stochastic_msy(r, k, sd**2), "deterministic_msy": stochastic_msy(r, k, 0 * sd)}

    @cached_property
    def run(self) -> Run:
        medians = {name: np.median(draws, axis=0) for name, draws in self.series.items()}
        return Run(self.model.years, medians, None, self.has_mixed)

    def last_year(self, settings: FutureSettings) -> tuple[BiomassYear, Ints]:
        """The stock in the last year, and which of the posterior's draws that is."""
        ranked = np.argsort(self.series["biomass"][:, -1])  # taken evenly, so that the median stays the fit's
        ranks = (np.arange(settings.draws) + 0.5) * len(ranked) / settings.draws
        rows = settings.rng(0).permutation(ranked[ranks.astype(int)])
        r, k, sd = (self.parameters[name][rows] for name in ("r", "k", "process_sd"))
        return BiomassYear(settings, r, k, sd, self.depletion[rows, -1], int(self.model.years[-1])), rows

    def draws(self, settings: FutureSettings, scale: float) -> Draws:
        """Where the last year's catch is unknown, that year is the first to be projected."""
        year, rows = self.last_year(settings)
        year, has_catch = replace(year, depletion=scale * year.depletion), not np.isnan(self.model.catch[-1])
        f = self.series["f"][rows, -1 if has_catch else -2]
        year = year.advance(f / scale) if has_catch else year
        references = {name: (each["f"][rows], each["biomass"][rows]) for name, each in self.references.items()}
        return Draws(year.year, year, self.series["biomass"][rows, -1], f, references)


def sample(
    model: Production,
    effective_size: int,
    seed: int,
    limits: sampler.Limits = sampler.STRICT,
    start: Floats | None = None,
) -> Posterior:
    names = list(model.priors)
    sds = [at for at, name in enumerate(names) if name.startswith(("process_sd", "observation_sd"))]
    necks = sds + sds[:1] * (len(sds) - 1)  # the process sd makes the narrowest, so it is tried most

    def quantities(draws: Floats) -> Floats:
        """The parameters, each year's depletion, and the last biomass, on which advice rests."""
        values = model.values(draws)
        return np.dstack([values, values[..., names.index("k")] * values[..., -1]])

    start = model.start() if start is None else start
    target = sampler.Target(model.density(sampler.CHAINS), start, quantities, necks)
    found = sampler.sample(target, effective_size, seed, limits)
    draws = found.draws.reshape(-1, found.draws.shape[-1])
    return Posterior(
        model,
        parameters=dict(zip(names, draws.T, strict=False)),
        depletion=draws[:, len(names) : -1],
        mixings=dict(zip(names, found.mixings, strict=False)),
        mixing=found.mixing,
        divergences=found.divergences,
        has_mixed=found.has_mixed,
    )
