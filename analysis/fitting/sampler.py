"""Hamiltonian Monte Carlo with a dense metric, for any log density that has a gradient.

The chains step together, so one call gives all their gradients. The NUTS libraries call back into Python for each
gradient and take seconds to import, which leaves them no faster than JAGS on the production model.

A chain only ever moves by a Metropolis step. None is dropped, copied or started again, however poor its place looks:
a low density can be a wide mode with much of the mass, and R-hat sees a mode only while some chain is in it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..parallel import on_all_cores
from .mixing import Mixing, mixing, worst

Height = tuple[Floats, Floats]  # each chain's log density and its gradient
Density = Callable[[Floats], Height]  # of chains by parameters
GROUPS = 2  # whatever the number of cores, so that results do not depend on it
CHAINS = 8  # in each group
SCATTER = 0.3  # the sd of the chains' starts
START_TRIES = 100
WARM_UP = (15, 15, 25, 40, 70, 35)  # iterations; the metric is estimated after all but the last
# These first windows have no jumps: a chain that is still climbing to its own mode would take a jump to any other.
CLIMBING_WINDOWS = 3
PATH_LENGTH = 1.8  # on average, in posterior sds
MOST_STEPS = 100
# Now and then a chain takes much shorter steps, which lets it leave a narrow place.
SHORTENINGS, SHORTENING_SHARES = (1, 0.2, 0.03), (0.85, 0.1, 0.05)
JUMP_DEGREES, RELOCATION_DEGREES = 4, 20  # of Student's t
DIVERGENT = 1000.0  # an error in energy, as in Stan
FIRST_ITERATIONS = 250
ROUNDS = 6
ACCEPTANCES = (0.9, 0.96)  # of the first attempt, and of a second with shorter steps
FEWEST_EFFECTIVE = 400


@dataclass(frozen=True)
class Limits:
    """What every quantity must meet, beside the fewest effective draws in the bulk."""

    r_hat: float = 1.01
    tail_effective_size: int = FEWEST_EFFECTIVE


STRICT = Limits()


def _log_t(scores: Floats, degrees: int) -> Floats:
    """The log density of each row under a standard multivariate t, up to a constant."""
    return -(degrees + scores.shape[1]) / 2 * np.log(degrees + (scores**2).sum(axis=1))


@dataclass
class Chains:
    """A group of chains that share a step size and metric."""

    position: Floats
    root: Floats  # of the covariance
    step: float
    rng: np.random.Generator
    necks: Sequence[int]  # the parameters at whose low end the posterior narrows
    centre: Floats
    acceptance: float  # which the step size is adapted to give

    @cached_property
    def whitening(self) -> Floats:
        return np.linalg.inv(self.root)

    def _accept(self, loss: Floats, position: Floats, new: Height, old: Height) -> Height:
        """The Metropolis step: each chain moves to its proposed position with probability exp(-loss)."""
        taken = loss < self.rng.exponential(size=len(position))
        self.position = np.where(taken[:, None], position, self.position)
        return np.where(taken, new[0], old[0]), np.where(taken[:, None], new[1], old[1])

    def _jump(self, density: Density, value: Floats, gradient: Floats) -> Height:
        """Proposes one neck's parameter afresh, which takes a chain out of where the steps are too long for it."""
        if not self.necks:
            return value, gradient
        at, position = self.rng.choice(self.necks), self.position.copy()
        scale, new = np.linalg.norm(self.root[at]), self.rng.standard_t(JUMP_DEGREES, len(position))
        old, position[:, at] = (position[:, at] - self.centre[at]) / scale, self.centre[at] + scale * new
        new_value, new_gradient = density(position)
        proposal = _log_t(old[:, None], JUMP_DEGREES) - _log_t(new[:, None], JUMP_DEGREES)
        return self._accept(value - new_value - proposal, position, (new_value, new_gradient), (value, gradient))

    def _relocate(self, density: Density, value: Floats, gradient: Floats) -> Height:
        """Proposes a whole position afresh, from a multivariate t about where the chains have been.

        Chains cross between modes at rates that balance the modes' masses, so one in a mode with next to no mass leaves
        it for good, and a mode with real mass keeps its share of them.
        """
        count, size = self.position.shape
        widening = np.sqrt(RELOCATION_DEGREES / self.rng.chisquare(RELOCATION_DEGREES, (count, 1)))
        new, old = widening * self.rng.standard_normal((count, size)), (self.position - self.centre) @ self.whitening.T
        position = self.centre + new @ self.root.T
        new_value, new_gradient = density(position)
        proposal = _log_t(old, RELOCATION_DEGREES) - _log_t(new, RELOCATION_DEGREES)
        return self._accept(value - new_value - proposal, position, (new_value, new_gradient), (value, gradient))

    def _move(
        self, density: Density, value: Floats, gradient: Floats, most_steps: int
    ) -> tuple[Floats, Floats, Floats]:
        """One transition. Gives the new density and gradient, and each chain's error in energy."""
        rng, count = self.rng, len(self.position)
        steps = int(np.clip(np.ceil(rng.uniform(0.5, 1.5) * PATH_LENGTH / self.step), 1, most_steps))
        size = self.step * rng.uniform(0.5, 1.5, (count, 1)) * rng.choice(SHORTENINGS, (count, 1), p=SHORTENING_SHARES)
        first = rng.standard_normal(self.position.shape)
        momentum, position = first + size / 2 * (gradient @ self.root), self.position
        for left in range(steps, 0, -1):
            position = position + (size * momentum) @ self.root.T
            new_value, new_gradient = density(position)
            momentum += (size if left > 1 else size / 2) * (new_gradient @ self.root)
        error = np.nan_to_num(value - new_value + (momentum**2 - first**2).sum(axis=1) / 2, nan=np.inf, neginf=np.inf)
        return *self._accept(error, position, (new_value, new_gradient), (value, gradient)), error

    def run(
        self,
        density: Density,
        iterations: int,
        *,
        adapt: bool = False,
        jumps: bool = True,
        most_steps: int = MOST_STEPS,
    ) -> tuple[Floats, int]:
        """Draws by chain, iteration and parameter, and the number of divergences."""
        draws, divergences = np.empty((len(self.position), iterations, self.position.shape[1])), 0
        with np.errstate(all="ignore"):
            value, gradient = density(self.position)
            for at in range(iterations):
                if jumps:
                    value, gradient = self._relocate(density, value, gradient)
                    value, gradient = self._jump(density, value, gradient)
                value, gradient, error = self._move(density, value, gradient, most_steps)
                draws[:, at], divergences = self.position, divergences + int((error > DIVERGENT).sum())
                if adapt:
                    miss = np.exp(-np.maximum(error, 0)).mean() - self.acceptance
                    self.step = float(
                        np.clip(self.step * np.exp(np.clip(4 * miss / np.sqrt(at + 1), -0.7, 0.7)), 1e-4, 1.5)
                    )
        return draws, divergences


def _tuned(chains: Chains, density: Density, shape_weight: float) -> Chains:
    """The same chains, after a warm-up that fits the metric and the step size to where they all are."""
    size = chains.position.shape[1]
    for window, iterations in enumerate(WARM_UP[:-1]):
        draws, _ = chains.run(density, iterations, adapt=True, jumps=window >= CLIMBING_WINDOWS, most_steps=25)
        draws = draws[:, iterations // 4 :].reshape(-1, size)
        covariance, trust = np.atleast_2d(np.cov(draws.T)), len(draws) / (len(draws) + shape_weight * size)
        shrunk = trust * covariance + (1 - trust) * np.diag(np.diag(covariance)) + 1e-6 * np.eye(size)
        chains = replace(chains, root=np.linalg.cholesky(shrunk), centre=draws.mean(axis=0))
    chains.run(density, WARM_UP[-1], adapt=True)
    return chains


@dataclass(frozen=True)
class Target:
    """What to sample. Its parameters are unbounded, and scaled so that their posterior sds are not far from 1."""

    density: Density  # of CHAINS positions at once
    start: Floats
    quantities: Callable[[Floats], Floats] = np.asarray  # those to keep and judge, from parameters on the last axis
    necks: Sequence[int] = ()
    judged: Ints | None = None  # the quantities that must mix, if not all
    shape_weight: float = 1  # the belief that the parameters are uncorrelated, as a number of draws for each
    most_iterations: int = 4_000  # of an attempt, unless the effective size calls for more
    hopeless_shortfall: float = np.inf  # an attempt ends early if the chains must be this many times as long


@dataclass(frozen=True)
class Sample:
    draws: Floats  # by chain, iteration and quantity
    mixings: list[Mixing]  # of each quantity that is judged
    divergences: int
    limits: Limits

    @property
    def mixing(self) -> Mixing:
        return worst(self.mixings)

    @property
    def has_mixed(self) -> bool:
        return self.shortfall(FEWEST_EFFECTIVE) <= 1

    def shortfall(self, effective_size: int) -> float:
        """About how many times as long the chains must be, to mix and to reach that size in the bulk."""
        found = self.mixing
        return max(
            effective_size / max(found.effective_size, 1),
            self.limits.tail_effective_size / max(found.tail_effective_size, 1),
            (found.r_hat - 1) / (self.limits.r_hat - 1),
        )


def _scattered(target: Target, rng: np.random.Generator) -> Chains:
    """Chains about the start, each drawn again until the density there is a finite number."""
    size = len(target.start)
    position, unplaced = np.empty((CHAINS, size)), np.ones(CHAINS, bool)
    for _ in range(START_TRIES):
        position[unplaced] = target.start + SCATTER * rng.standard_normal((unplaced.sum(), size))
        with np.errstate(all="ignore"):
            unplaced = ~np.isfinite(target.density(position)[0])
        if not unplaced.any():
            break
    return Chains(position, 0.5 * np.eye(size), 0.1, rng, target.necks, target.start, ACCEPTANCES[0])


def _attempt(target: Target, groups: list[Chains], effective_size: int, limits: Limits) -> tuple[Sample, list[Chains]]:
    """Warms up, then runs on in rounds until every quantity has mixed. Also gives the chains where they ended."""
    kept: list[Floats] = []
    divergences, iterations, most = 0, FIRST_ITERATIONS, max(target.most_iterations, 2 * effective_size)

    def run(chains: Chains) -> tuple[Chains, Floats, int]:
        chains = chains if kept else _tuned(chains, target.density, target.shape_weight)
        draws, diverged = chains.run(target.density, iterations)
        return chains, target.quantities(draws), diverged

    for _ in range(ROUNDS):
        outcomes = on_all_cores(run, groups)
        groups = [chains for chains, _, _ in outcomes]
        kept.append(np.concatenate([values for _, values, _ in outcomes]))
        divergences += sum(count for _, _, count in outcomes)
        draws = np.concatenate(kept, axis=1)
        judged = range(draws.shape[-1]) if target.judged is None else target.judged
        found = Sample(draws, [mixing(draws[..., at]) for at in judged], divergences, limits)
        shortfall, length = found.shortfall(effective_size), draws.shape[1]
        iterations = int(min(length * min(1.1 * shortfall - 0.95, 3), most - length))
        if shortfall <= 1 or iterations < 4 or found.shortfall(FEWEST_EFFECTIVE) > target.hopeless_shortfall:
            break
    return found, groups


def sample(target: Target, effective_size: int, seed: int, limits: Limits = STRICT) -> Sample:
    """If the chains do not mix they go on from where they are, with a new warm-up and shorter steps.

    Fresh chains could pass by missing a mode that the first ones found.
    """
    groups = [_scattered(target, rng) for rng in np.random.default_rng(seed).spawn(GROUPS)]
    for acceptance in ACCEPTANCES:
        groups = [replace(chains, acceptance=acceptance) for chains in groups]
        found, groups = _attempt(target, groups, effective_size, limits)
        if found.has_mixed:
            break
    return found
