"""Samples the production model until its chains have mixed, and what follows from the draws."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from codend.analysis.arrays import Floats, Ints
from codend.analysis.parallel import on_all_cores
from codend.analysis.population.fit import Run
from codend.analysis.production import sampler
from codend.analysis.production.model import Production, expected_depletion
from codend.analysis.projection.outlook import Draws, FutureSettings

GROUPS = 2  # whatever the number of cores, so that results do not depend on it
FIRST_ITERATIONS = 250
ROUNDS = 6
ACCEPTANCES = (0.9, 0.96)  # of the first attempt, and of a second with shorter steps
LARGEST_R_HAT = 1.01
FEWEST_EFFECTIVE = 400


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

    def advance(self, f: Floats) -> BiomassYear:
        luck = np.exp(self.process_sd * self.settings.rng(1, self.year).standard_normal(len(f)))
        return replace(
            self, depletion=expected_depletion(self.depletion, self.r, f * self.depletion) * luck, year=self.year + 1
        )


@dataclass(frozen=True)
class Posterior:
    model: Production
    parameters: dict[str, Floats]
    depletion: Floats  # draws by years
    mixing: dict[str, tuple[float, float]]  # R-hat and effective size, of the parameters and each year's depletion
    divergences: int
    largest_r_hat: float

    @property
    def r_hat(self) -> float:
        return max(r_hat for r_hat, _ in self.mixing.values())

    @property
    def effective_size(self) -> float:
        return min(size for _, size in self.mixing.values())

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
        has_mixed = self.r_hat <= self.largest_r_hat and self.effective_size >= FEWEST_EFFECTIVE
        return Run(
            self.model.years, {name: np.median(draws, axis=0) for name, draws in self.series.items()}, None, has_mixed
        )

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


def sample(model: Production, effective_size: int, seed: int, largest_r_hat: float = LARGEST_R_HAT) -> Posterior:
    """Starts again with shorter steps if the chains do not mix."""
    rng = np.random.default_rng(seed)
    for acceptance in ACCEPTANCES:
        posterior = _attempt(model, effective_size, largest_r_hat, acceptance, rng)
        if posterior.run.converged:
            break
    return posterior


def _attempt(
    model: Production, effective_size: int, largest_r_hat: float, acceptance: float, rng: np.random.Generator
) -> Posterior:
    """Runs on, in rounds, until every parameter and state has the effective size asked for."""
    density, start = model.density(sampler.CHAINS), model.start()
    sds = [at for at, name in enumerate(model.priors) if name.startswith(("process_sd", "observation_sd"))]
    necks = sds + sds[:1] * (len(sds) - 1)  # the process sd makes the narrowest, so it is tried most
    groups: list[sampler.Chains | np.random.Generator] = list(rng.spawn(GROUPS))
    kept, divergences, iterations = [], 0, FIRST_ITERATIONS
    most = max(4_000, 2 * effective_size)

    def run(group: sampler.Chains | np.random.Generator) -> tuple[sampler.Chains, Floats, int]:
        chains = (
            group if isinstance(group, sampler.Chains) else sampler.warmed_up(density, start, necks, acceptance, group)
        )
        draws, diverged = chains.run(density, iterations)
        return chains, model.values(draws), diverged

    for _ in range(ROUNDS):
        outcomes = on_all_cores(run, groups)
        groups, divergences = (
            [chains for chains, _, _ in outcomes],
            divergences + sum(count for _, _, count in outcomes),
        )
        kept.append(np.concatenate([values for _, values, _ in outcomes]))
        values = np.concatenate(kept, axis=1)
        names = [*model.priors, *(f"depletion[{year}]" for year in model.years)]
        mixing = {name: sampler.mixing(values[..., at]) for at, name in enumerate(names)}
        flat = values.reshape(-1, len(names))
        parameters = dict(zip(model.priors, flat.T, strict=False))
        posterior = Posterior(model, parameters, flat[:, len(parameters) :], mixing, divergences, largest_r_hat)
        shortfall = max(effective_size / max(posterior.effective_size, 1), (posterior.r_hat - 1) / (largest_r_hat - 1))
        iterations = int(min(values.shape[1] * min(1.1 * shortfall - 0.95, 3), most - values.shape[1]))
        if shortfall <= 1 or iterations < 4:
            break
    return posterior
