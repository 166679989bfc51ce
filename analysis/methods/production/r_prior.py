"""The prior on r from life history: distributions fitted to its draws by maximum likelihood (Cook 2013)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...arrays import Floats
from .priors import LifeHistory, Prior, euler_lotka
from .schema import RDistribution


def fitted(draws: Floats) -> dict[str, tuple[Prior, Any]]:
    """Each family's fit, as a prior and as SciPy's distribution."""
    from scipy import stats  # slow to import

    logs = np.log(draws)
    weibull_shape, _, weibull_scale = stats.weibull_min.fit(draws, floc=0)
    gamma_shape, _, gamma_scale = stats.gamma.fit(draws, floc=0)
    return {
        "normal": (
            Prior(distribution="normal", mean=draws.mean(), sd=draws.std()),
            stats.norm(draws.mean(), draws.std()),
        ),
        "lognormal": (
            Prior(log_mean=logs.mean(), log_sd=logs.std()),
            stats.lognorm(logs.std(), scale=np.exp(logs.mean())),
        ),
        "weibull": (
            Prior(distribution="weibull", shape=weibull_shape, scale=weibull_scale),
            stats.weibull_min(weibull_shape, scale=weibull_scale),
        ),
        "gamma": (
            Prior(distribution="gamma", shape=gamma_shape, rate=1 / gamma_scale),
            stats.gamma(gamma_shape, scale=gamma_scale),
        ),
    }


def choose(draws: Floats, wanted: str) -> tuple[Prior, list[RDistribution]]:
    """The family that is wanted, or the `best`, with how each of them fits. All have two parameters."""
    fits = fitted(draws)
    misfits = {name: -float(law.logpdf(draws).sum()) for name, (_, law) in fits.items()}
    chosen = min(misfits, key=misfits.__getitem__) if wanted == "best" else wanted
    rows = [
        RDistribution(
            distribution=name,
            mean=float(law.mean()),
            sd=float(law.std()),
            negative_log_likelihood=misfits[name],
            is_used=name == chosen,
        )
        for name, (_, law) in fits.items()
    ]
    return fits[chosen][0], rows


def from_life_history(life: LifeHistory, seed: int) -> tuple[Prior, list[RDistribution]]:
    return choose(euler_lotka(life, np.random.default_rng(seed)), life.distribution)
