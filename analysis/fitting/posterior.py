"""The posterior of a model that was fitted by maximum likelihood.

The objective is the negative log density. As in ADMB's MCMC, the prior is otherwise flat between each parameter's
bounds, on the scale on which those are stated: flat in the logarithm for a parameter that is a logarithm.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from . import optimiser, sampler
from .fit import Fit
from .mixing import Mixing, mixing
from .objective import Objective

OFF_BOUND = 4.0  # the search for the mode starts within this logit
WIDEST_SD = 1.8  # of a logit: that of a parameter which is uniform between its bounds
HESSIAN_WEIGHT = 10  # the draws for each parameter that the Hessian is worth, as a guess at the posterior's shape
MOST_ITERATIONS = 1_500
HOPELESS_SHORTFALL = 30  # an R-hat of 1.3


@dataclass(frozen=True)
class Logits:
    """The negative log posterior as a function of each parameter's logit between its bounds.

    The optimiser's own scale will not do: a sine folds at the bounds, where a flat prior has no density on it.
    """

    objective: Objective

    def to_y(self, logits: Floats) -> Floats:
        return self.objective.parameters.half * np.arctan(np.sinh(logits / 2))

    def of_y(self, y: Floats) -> Floats:
        position = np.sin(y / self.objective.parameters.half)
        return 2 * np.arctanh(np.clip(position, -1 + 1e-12, 1 - 1e-12))

    def _slope(self, logits: Floats) -> Floats:
        return self.objective.parameters.half / (2 * np.cosh(logits / 2))

    def of_many(self, logits: Floats) -> tuple[Floats, Floats]:
        """The value and gradient of each row."""
        values, gradients = map(np.array, zip(*map(self.objective, self.to_y(logits)), strict=True))
        prior = 2 * np.log(np.cosh(logits / 2)).sum(axis=1)
        return values + prior, gradients * self._slope(logits) + np.tanh(logits / 2)

    def __call__(self, logits: Floats) -> tuple[float, Floats]:
        values, gradients = self.of_many(logits[None])
        return float(values[0]), gradients[0]

    def root(self, logits: Floats) -> Floats:
        """Of the covariance that the Hessian gives there. Its last column moves the last parameter alone."""
        y, slope = self.to_y(logits), self._slope(logits)
        bend = -self.objective(y)[1] * slope * np.tanh(logits / 2) / 2
        prior = 0.5 / np.cosh(logits / 2) ** 2
        hessian = np.nan_to_num(self.objective.hessian(y)) * np.outer(slope, slope) + np.diag(bend + prior)
        curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
        covariance = directions / np.maximum(np.abs(curvatures), WIDEST_SD**-2) @ directions.T
        return np.linalg.cholesky(covariance)

    def mode(self, fit: Fit) -> Floats:
        """Unlike the fit, it is never on a bound."""
        parameters = self.objective.parameters
        values = parameters.starting_from(fit.values)
        start = self.of_y(parameters.unbounded(values))
        is_on_bound = np.isin(parameters.estimated_labels, parameters.on_bounds(values))
        start = np.where(is_on_bound, np.clip(start, -OFF_BOUND, OFF_BOUND), start)
        root = self.root(start)
        return optimiser.bfgs(self, start, root @ root.T, enough=1e-6)[0].y


@dataclass(frozen=True)
class Posterior:
    estimates: dict[str, Floats]  # the draws of each of the fit's estimates, one a row
    mixing: Mixing  # the worst of the estimates that can vary
    parameter_mixings: dict[str, Mixing]
    chains: int
    divergences: int
    has_mixed: bool  # in every estimate

    @property
    def count(self) -> int:
        return len(next(iter(self.estimates.values())))

    def rows(self, count: int, by: Floats, rng: np.random.Generator) -> Ints:
        """Draws taken evenly through the ranks of one quantity, so that its quantiles stay the posterior's."""
        ranks = (np.arange(count) + 0.5) * self.count / count
        return rng.permutation(np.argsort(by)[ranks.astype(int)])


def sample_posterior(objective: Objective, fit: Fit, effective_size: int, seed: int) -> Posterior:
    """The chains start about the mode, and run until the estimates have mixed.

    The objective may have other parameters than the fit's, which start from their own start values.
    """
    logits, labels = Logits(objective), objective.parameters.estimated_labels
    multimodal = [label for block in objective.parameters.blocks if block.is_multimodal for label in block.labels]
    with np.errstate(all="ignore"):
        mode = logits.mode(fit)
        root = logits.root(mode)

    def density(scores: Floats) -> sampler.Height:
        values, gradients = logits.of_many(mode + scores @ root.T)
        return -values, -gradients @ root

    def quantities(scores: Floats) -> Floats:
        """The estimates, and then the parameters."""
        ys = logits.to_y(mode + scores.reshape(-1, len(mode)) @ root.T)
        return np.hstack([list(map(objective.estimates, ys)), ys]).reshape(*scores.shape[:-1], -1)

    ends = np.cumsum([len(values) for values in fit.estimates.values()])
    probes = quantities(sampler.SCATTER * np.random.default_rng(seed).standard_normal((4, len(mode))))[:, : ends[-1]]
    is_fixed = np.isclose(probes, probes[0], rtol=1e-9, atol=0).all(axis=0)
    target = sampler.Target(
        density,
        np.zeros(len(mode)),
        quantities,
        necks=np.flatnonzero(np.isin(labels, multimodal)).tolist(),
        judged=np.flatnonzero(~is_fixed),
        shape_weight=HESSIAN_WEIGHT,
        most_iterations=MOST_ITERATIONS,
        hopeless_shortfall=HOPELESS_SHORTFALL,
    )
    found = sampler.sample(target, effective_size, seed)
    estimates = found.draws[..., : ends[-1]].reshape(-1, ends[-1])
    parameters = np.moveaxis(found.draws[..., ends[-1] :], -1, 0)
    return Posterior(
        estimates=dict(zip(fit.estimates, np.split(estimates, ends[:-1], axis=1), strict=True)),
        mixing=found.mixing,
        parameter_mixings=dict(zip(labels, map(mixing, parameters), strict=True)),
        chains=len(found.draws),
        divergences=found.divergences,
        has_mixed=found.has_mixed,
    )
