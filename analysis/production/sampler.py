"""Hamiltonian Monte Carlo with a dense metric, and its diagnostics.

The chains step together, so one call gives all their gradients. The NUTS libraries call back into Python for each
gradient and take seconds to import, which leaves them no faster than JAGS on this model.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from codend.analysis.arrays import Flags, Floats

Height = tuple[Floats, Floats]  # each chain's log density and its gradient
Density = Callable[[Floats], Height]  # of chains by parameters
CHAINS = 8  # in each group
WARM_UP = (15, 15, 25, 40, 70, 35)  # iterations; the metric is estimated after all but the last
PATH_LENGTH = 1.8  # on average, in posterior sds
MOST_STEPS = 100
# Now and then a chain takes much shorter steps, which lets it leave a narrow place.
SHORTENINGS, SHORTENING_SHARES = (1, 0.2, 0.03), (0.85, 0.1, 0.05)
JUMP_DEGREES = 4  # of Student's t
DIVERGENT = 1000.0  # an error in energy, as in Stan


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

    def _accept(self, loss: Floats, position: Floats, new: Height, old: Height) -> Height:
        """The Metropolis step: each chain moves to its proposed position with probability exp(-loss)."""
        taken = loss < self.rng.exponential(size=len(position))
        self.position = np.where(taken[:, None], position, self.position)
        return np.where(taken, new[0], old[0]), np.where(taken[:, None], new[1], old[1])

    def _jump(self, density: Density, value: Floats, gradient: Floats) -> Height:
        """Proposes one neck's parameter afresh, which takes a chain out of where the steps are too long for it."""
        at, position = self.rng.choice(self.necks), self.position.copy()
        scale, new = np.linalg.norm(self.root[at]), self.rng.standard_t(JUMP_DEGREES, len(position))
        old, position[:, at] = (position[:, at] - self.centre[at]) / scale, self.centre[at] + scale * new
        new_value, new_gradient = density(position)
        proposal = (JUMP_DEGREES + 1) / 2 * np.log((JUMP_DEGREES + new**2) / (JUMP_DEGREES + old**2))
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
        self, density: Density, iterations: int, *, adapt: bool = False, most_steps: int = MOST_STEPS
    ) -> tuple[Floats, int]:
        """Draws by chain, iteration and parameter, and the number of divergences."""
        draws, divergences = np.empty((len(self.position), iterations, self.position.shape[1])), 0
        with np.errstate(all="ignore"):
            value, gradient = density(self.position)
            for at in range(iterations):
                value, gradient, error = self._move(density, *self._jump(density, value, gradient), most_steps)
                draws[:, at], divergences = self.position, divergences + int((error > DIVERGENT).sum())
                if adapt:
                    miss = np.exp(-np.maximum(error, 0)).mean() - self.acceptance
                    self.step = float(
                        np.clip(self.step * np.exp(np.clip(4 * miss / np.sqrt(at + 1), -0.7, 0.7)), 1e-4, 1.5)
                    )
        return draws, divergences


def _stranded(density: Density, draws: Floats) -> Flags:
    """The chains that hardly move, or lie far below the rest, as on the floor of depletion."""
    with np.errstate(all="ignore"):
        value = np.mean([np.nan_to_num(density(draws[:, at])[0], nan=-np.inf) for at in range(-10, 0)], axis=0)
    moved = (np.diff(draws[:, :, -1]) != 0).mean(axis=1)
    is_low = value < np.sort(value)[-2] - 3 * np.sqrt(draws.shape[2] / 2)  # the sd of a normal's log density
    return is_low | (moved < moved[~is_low].max() / 3)


def warmed_up(
    density: Density, start: Floats, necks: Sequence[int], acceptance: float, rng: np.random.Generator
) -> Chains:
    scattered = start + 0.3 * rng.standard_normal((CHAINS, len(start)))
    chains = Chains(scattered, 0.5 * np.eye(len(start)), 0.1, rng, necks, start, acceptance)
    for iterations in WARM_UP[:-1]:
        draws = chains.run(density, iterations, adapt=True, most_steps=25)[0][:, iterations // 4 :]
        stranded = _stranded(density, draws)
        chains.position[stranded] = rng.choice(chains.position[~stranded], stranded.sum())
        draws = draws[~stranded].reshape(-1, len(start))
        covariance, trust = np.cov(draws.T), len(draws) / (len(draws) + len(start))
        shrunk = trust * covariance + (1 - trust) * np.diag(np.diag(covariance)) + 1e-6 * np.eye(len(start))
        chains = replace(chains, root=np.linalg.cholesky(shrunk), centre=draws.mean(axis=0))
    chains.run(density, WARM_UP[-1], adapt=True)
    return chains


def _normal_scores(draws: Floats) -> Floats:
    """Each chain in two halves, with the values replaced by the normal scores of their ranks."""
    halves = draws[:, : draws.shape[1] // 2 * 2].reshape(2 * len(draws), -1)
    _, group, counts = np.unique(halves, return_inverse=True, return_counts=True)
    grid = np.linspace(-6, 6, 601)
    shares = (np.cumsum(counts) - counts / 2) / halves.size
    return np.interp(shares, [NormalDist().cdf(z) for z in grid], grid)[group].reshape(halves.shape)


def mixing(draws: Floats) -> tuple[float, float]:
    """Split R-hat and bulk effective sample size of chains by iterations (Vehtari et al. 2021)."""
    scores = _normal_scores(draws)
    count, within = scores.shape[1], scores.var(axis=1, ddof=1).mean()
    if within == 0:
        return np.inf, 0.0
    pooled = within * (count - 1) / count + scores.mean(axis=1).var(ddof=1)
    spectrum = np.abs(np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * count)) ** 2
    correlation = 1 - (within - np.fft.irfft(spectrum.mean(axis=0))[:count] / count) / pooled
    pairs = np.minimum.accumulate(correlation[: count // 2 * 2].reshape(-1, 2).sum(axis=1))
    time = max(2 * pairs[pairs > 0].sum() - 1, 1 / np.log10(scores.size))
    return float(np.sqrt(pooled / within)), float(scores.size / time)
