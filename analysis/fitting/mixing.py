"""Whether chains have mixed: R-hat and effective sample sizes, in the bulk and the tails (Vehtari et al. 2021)."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..arrays import Floats

TAILS = (0.05, 0.95)


class Mixing(NamedTuple):
    r_hat: float  # the larger of the next two
    bulk_r_hat: float  # sees chains that differ in location
    folded_r_hat: float  # sees chains that differ in spread
    effective_size: float  # for the median
    tail_effective_size: float  # for the 5% or the 95% quantile, whichever is less


UNMIXED = Mixing(np.inf, np.inf, np.inf, 0.0, 0.0)


def _halves(draws: Floats) -> Floats:
    """Each chain as two, so that a drift within it shows as a difference between chains."""
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


@cache
def _normal_table() -> tuple[Floats, Floats]:
    scores = np.linspace(-6, 6, 6001)
    return np.array([NormalDist().cdf(score) for score in scores]), scores


def _normal_scores(chains: Floats) -> Floats:
    """The values replaced by the normal scores of their ranks. Ties share their mean rank."""
    _, group, counts = np.unique(chains, return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - (counts - 1) / 2
    scores = np.interp((ranks - 3 / 8) / (chains.size + 1 / 4), *_normal_table())
    return scores[group].reshape(chains.shape)


def _variances(chains: Floats) -> tuple[float, float]:
    """Within a chain, and of the posterior, which adds that between chains."""
    length, within = chains.shape[1], chains.var(axis=1, ddof=1).mean()
    return float(within), float(within * (length - 1) / length + chains.mean(axis=1).var(ddof=1))


def _r_hat(chains: Floats) -> float:
    within, pooled = _variances(chains)
    return float(np.sqrt(pooled / within)) if within > 0 else np.inf


def _effective_size(chains: Floats) -> float:
    """Sums the autocorrelations in pairs while the pairs are positive, as Geyer's initial monotone sequence."""
    length, (within, pooled) = chains.shape[1], _variances(chains)
    if within == 0:
        return 0.0
    padded = 2 ** (2 * length - 1).bit_length()
    spectrum = np.abs(np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), padded)) ** 2
    covariance = np.fft.irfft(spectrum.mean(axis=0))[:length] / length
    correlation = np.append(1, 1 - (within - covariance[1:]) / pooled)
    pairs = np.minimum.accumulate(correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1))
    time = 2 * pairs[pairs > 0].sum() - 1
    return float(chains.size / max(time, 1 / np.log10(chains.size)))


def mixing(draws: Floats) -> Mixing:
    """Of one quantity's draws, by chain and iteration. Draws that never vary or are not finite have not mixed."""
    if not np.isfinite(draws).all() or np.ptp(draws) == 0:
        return UNMIXED
    chains = _halves(draws)
    scores = _normal_scores(chains)
    bulk, folded = _r_hat(scores), _r_hat(_normal_scores(np.abs(chains - np.median(draws))))
    tail_size = min(_effective_size(1.0 * (chains <= quantile)) for quantile in np.quantile(draws, TAILS))
    return Mixing(max(bulk, folded), bulk, folded, _effective_size(scores), tail_size)


def worst(mixings: Iterable[Mixing]) -> Mixing:
    """The largest of each R-hat and the smallest of each size, over several quantities."""
    r_hats, bulk_r_hats, folded_r_hats, sizes, tail_sizes = zip(*mixings, strict=True)
    return Mixing(max(r_hats), max(bulk_r_hats), max(folded_r_hats), min(sizes), min(tail_sizes))
