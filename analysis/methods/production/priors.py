"""Priors, written by their mean and sd, by their quantiles, or in the distribution's own terms."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...arrays import Floats, bisect, by_age, lognormal_sd
from ...errors import DataError
from ...fitting.objective import maths
from ...settings import Ages, AnyCase, ByAge, FractionByAge, NonNegative, Positive, Settings, Share

EULER_LOTKA_DRAWS = 10_000
LARGEST_EXPONENT = 700
FORMS = {
    "uniform": [set[str]()],
    "log_uniform": [set[str]()],
    "normal": [{"mean", "sd"}, {"quantiles"}],
    "lognormal": [{"mean", "sd"}, {"quantiles"}, {"log_mean", "log_sd"}],
    "gamma": [{"mean", "sd"}, {"shape", "rate"}],
    "weibull": [{"shape", "scale"}],
}
Family = Literal["uniform", "log_uniform", "normal", "lognormal", "gamma", "weibull"]
POWERS = {"value": 1, "inverse": -1, "variance": 2, "precision": -2}


class Prior(Settings):
    distribution: Annotated[Family, AnyCase] = "lognormal"
    """The family. Given alone, `lower` and `upper` mean uniform."""
    of: Annotated[Literal["value", "inverse", "variance", "precision"], AnyCase] = "value"
    """The function of the parameter that has this distribution."""
    mean: Positive | None = None
    """The mean of a lognormal, normal or gamma, with `sd`."""
    sd: Positive | None = None
    """Its standard deviation."""
    quantiles: Annotated[dict[Share, Positive], Field(min_length=2, max_length=2)] | None = None
    """Two quantiles of a lognormal or normal, by their probabilities."""
    log_mean: Annotated[float, Field(ge=-50, le=50)] | None = None
    """The mean of a lognormal's logarithm, with `log_sd`."""
    log_sd: Positive | None = None
    """The standard deviation of that logarithm."""
    shape: Positive | None = None
    """The shape of a gamma, with `rate`, or of a Weibull, with `scale`."""
    rate: Positive | None = None
    """The gamma's rate."""
    scale: Positive | None = None
    """The Weibull's scale."""
    lower: NonNegative | None = None
    """The lower bound. It truncates any prior, and a uniform or log-uniform one needs both."""
    upper: Positive | None = None
    """The upper bound."""

    @model_validator(mode="before")
    @classmethod
    def _bounds_alone_are_uniform(cls, data: Any) -> Any:
        return (
            {"distribution": "uniform"} | data if isinstance(data, dict) and set(data) == {"lower", "upper"} else data
        )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {name for name, value in self if value is not None} - {"distribution", "of", "lower", "upper"}
        if given not in FORMS[self.distribution]:
            forms = "; or ".join(
                " and ".join(sorted(form)) or "lower and upper alone" for form in FORMS[self.distribution]
            )
            raise ValueError(f"a {self.distribution} prior takes {forms}")
        if not given and not (self.upper and (self.lower or self.distribution == "uniform")):
            raise ValueError("a uniform prior needs lower and upper, and on the log scale a lower above 0")
        ranked = [value for _, value in sorted((self.quantiles or {0.1: 1, 0.9: 2}).items())]
        if (self.lower or 0) >= (self.upper or np.inf) or ranked[0] >= ranked[1]:
            raise ValueError("the lower bound or quantile must be below the upper one")
        return self

    @property
    def terms(self) -> tuple[float, float]:
        """Location and scale, of the log for a lognormal; or a shape, with a gamma's rate or a Weibull's scale."""
        if self.quantiles:
            z = [NormalDist().inv_cdf(share) for share in self.quantiles]
            x = [np.log(value) if self.distribution == "lognormal" else value for value in self.quantiles.values()]
            scale = (x[1] - x[0]) / (z[1] - z[0])
            return float(x[0] - scale * z[0]), float(scale)
        if not (self.mean and self.sd):
            return self.log_mean or self.shape or 0.0, self.log_sd or self.rate or self.scale or 1.0
        log_sd = float(lognormal_sd(self.sd / self.mean))
        by_moments = {
            "lognormal": (float(np.log(self.mean)) - log_sd**2 / 2, log_sd),
            "gamma": ((self.mean / self.sd) ** 2, self.mean / self.sd**2),
        }
        return by_moments.get(self.distribution, (self.mean, self.sd))


@dataclass(frozen=True)
class LogPrior:
    """A prior as a density of the parameter's logarithm, up to a constant. It takes numbers or symbols."""

    prior: Prior

    @property
    def bounds(self) -> tuple[float, float]:
        ends = np.array([np.log(self.prior.lower) if self.prior.lower else -np.inf, np.log(self.prior.upper or np.inf)])
        low, high = sorted(ends / POWERS[self.prior.of])
        return float(low), float(high)

    def density(self, log_value: Any) -> Any:
        log_x, (a, b) = POWERS[self.prior.of] * log_value, self.prior.terms
        if self.prior.distribution == "lognormal":
            return -(((log_x - a) / b) ** 2) / 2
        if self.prior.distribution == "normal":
            return log_x - ((maths(log_x).exp(log_x) - a) / b) ** 2 / 2
        if self.prior.distribution == "gamma":
            return a * log_x - b * maths(log_x).exp(log_x)
        if self.prior.distribution == "weibull":
            power = a * (log_x - float(np.log(b)))
            return power - maths(log_x).exp(maths(log_x).fmin(power, LARGEST_EXPONENT))
        return log_x * (self.prior.distribution == "uniform")

    def grid(self) -> tuple[Floats, Floats]:
        """Logs of the parameter, and the cumulative probability at each."""
        low, high = self.bounds
        logs = np.linspace(max(low, -40), min(high, 40), 40_001)
        density = self.density(logs)
        weights = np.exp(np.maximum(density - density.max(), -700))
        return logs, (np.cumsum(weights) - weights / 2) / weights.sum()

    def quantiles(self, shares: Any) -> Floats:
        logs, cumulative = self.grid()
        return np.exp(np.interp(shares, cumulative, logs))

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        return self.quantiles(rng.random(count))


class LifeHistory(Settings):
    """For the Euler-Lotka prior on r (McAllister et al. 2001; Cook 2013)."""

    ages: Ages
    """The ages, from 1 or more."""
    weights: ByAge
    """The weight at each age."""
    weight_cv: NonNegative = 0.1
    """The CV of those weights."""
    maturity: FractionByAge
    """The share mature at each age."""
    natural_mortality: Prior
    """The prior on M."""
    steepness: Prior
    """The prior on steepness."""
    distribution: Annotated[Literal["normal", "lognormal", "weibull", "gamma", "best"], AnyCase] = "normal"
    """The family that is fitted to the draws of r. `best` takes the one with the highest likelihood."""


def euler_lotka(life: LifeHistory, rng: np.random.Generator) -> Floats:
    """Draws of the r at which a cohort, breeding at the stock-recruit curve's first slope, replaces itself."""
    ages = np.array(life.ages.years)
    if ages[0] < 1 or len(ages) > 200:
        raise DataError("life_history.ages must start at 1 or more, and be at most 200.")
    steepness = life.steepness.model_copy(
        update={"lower": max(life.steepness.lower or 0, 0.2001), "upper": min(life.steepness.upper or 1, 0.999)}
    )
    mortality, h = (
        LogPrior(prior).sample(EULER_LOTKA_DRAWS, rng)[:, None] for prior in (life.natural_mortality, steepness)
    )
    weights = by_age(life.weights, ages, "life_history.weights") * rng.lognormal(
        0, lognormal_sd(life.weight_cv), (len(h), len(ages))
    )
    spawning = weights * by_age(life.maturity, ages, "life_history.maturity") * np.exp(-mortality * ages)
    if not spawning.any():
        raise DataError("life_history has no mature weight at any age.")
    offspring = 4 * h / (1 - h) * spawning / spawning.sum(axis=1, keepdims=True)
    return bisect(
        lambda r: (offspring * np.exp(-r[:, None] * ages)).sum(axis=1) > 1, np.zeros(len(h)), np.full(len(h), 10.0), 30
    )
