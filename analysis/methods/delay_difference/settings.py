"""The settings of the delay-difference model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...diagnostics.settings import RerunSettings
from ...population.equilibrium import USUAL_PERCENTS, Percents
from ...series.swept_area import SweptArea
from ...settings import AnyCase, Fraction, Name, Positive, Settings, Share, Switch, Window, Year, Years


class Factor(Settings):
    """A share, by its mean and sd or as uniform between two bounds."""

    mean: Share | None = None
    """The share's mean."""
    sd: Positive | None = None
    """Its standard deviation."""
    lower: Fraction | None = None
    """In place of those two, the lower bound of a uniform share."""
    upper: Fraction | None = None
    """Its upper bound."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {name for name, value in self if value is not None}
        if given not in ({"mean", "sd"}, {"lower", "upper"}) or (self.lower or 0) >= (
            1 if self.mean else self.upper or 0
        ):
            raise ValueError("give mean and sd, or lower and upper with the lower one smaller")
        return self

    @property
    def moments(self) -> tuple[float, float]:
        """The mean and the mean square."""
        if self.mean and self.sd:
            return self.mean, self.mean**2 + self.sd**2
        low, high = self.lower or 0, self.upper or 0
        return (low + high) / 2, (low**2 + low * high + high**2) / 3


class CatchabilityPrior(SweptArea):
    """A beta distribution with the mean and variance of the product of independent factors."""

    factors: Annotated[dict[Name, Factor], Field(min_length=1)]
    """Independent shares, whose product is the swept-area catchability."""

    @property
    def moments(self) -> tuple[float, float]:
        mean, square = (math.prod(each) for each in zip(*(f.moments for f in self.factors.values()), strict=True))
        return mean, square - mean**2

    @property
    def shapes(self) -> tuple[float, float]:
        mean, variance = self.moments
        size = mean * (1 - mean) / variance - 1
        return mean * size, (1 - mean) * size

    @model_validator(mode="after")
    def _has_a_mode(self) -> Self:
        if min(self.shapes) < 1 - 1e-9:
            raise ValueError("the factors vary so much that their beta distribution peaks at 0 or 1; narrow them")
        return self


class StageIndex(Settings):
    stage: Annotated[Literal["recruits", "adults", "all"], AnyCase] = "all"
    """The fish that the index sees."""
    time: Fraction | None = None
    """The fraction of the year at which the survey is made. By default its `time_of_year`, or else its season's."""
    times: dict[Year, Fraction] = Field(default_factory=dict)
    """In place of that, the fraction in each year: `{2007: 0.70, 2008: 0.73}`."""
    time_from_dates: bool = False
    """In place of both, the median date of each year's tows."""
    years: Years | None = None
    """The years of the index to fit. By default, all."""
    cv: Positive | None = None
    """The CV in every year, in place of the data's own."""
    cv_multiplier: Positive = 1.0
    """Multiplies the CVs."""
    prior: CatchabilityPrior | None = None
    """A prior on the index's catchability."""
    as_biomass: bool = False
    """Lets an index in numbers stand for biomass."""

    @model_validator(mode="after")
    def _one_timing(self) -> Self:
        if (self.time is not None) + bool(self.times) + self.time_from_dates > 1:
            raise ValueError("give only one of time, times and time_from_dates")
        return self


class CatchError(Settings):
    cv: Annotated[float, Field(gt=0, le=2)] | None = None
    """The CV in every year, in place of the catch's own."""


class MortalityDeviations(Settings):
    sd: Annotated[float, Field(gt=0, le=1)] = 0.2
    """The sd of the deviations of log M, or of their yearly steps."""
    process: Annotated[Literal["independent", "random_walk"], AnyCase] = "independent"
    """Whether each year deviates afresh, or from the year before."""


class DelayDifferenceSettings(RerunSettings):
    natural_mortality: Positive
    """M, per year."""
    mortality_deviations: Annotated[MortalityDeviations | None, Switch] = None
    """Estimates each year's M about that value."""
    average_years: Window = 1
    """With those, reference points and projections take the mean M of this many last years."""
    catch_error: Annotated[CatchError | None, Switch] = None
    """Fits the catch with lognormal error. Without it, the catch is exact."""
    rho: Annotated[float, Field(ge=0, le=1)]
    """Ford's growth coefficient, exp(−K)."""
    j: Annotated[float, Field(ge=0, le=1)]
    """The weight a year before recruitment, over the weight at recruitment."""
    years: Years | None = None
    """The years to fit. By default, those with catch."""
    indices: dict[Name, StageIndex] = Field(default_factory=dict)
    """The indices by name. By default, the stock's only one."""
    recruitment: Annotated[Literal["free", "random_walk", "beverton_holt", "ricker"], AnyCase] = "free"
    """What each year's recruits are expected to be."""
    recruitment_cv: Positive = 0.6
    """The CV of recruits about that, unless they are free."""
    bootstraps: Annotated[int, Field(ge=0, le=100_000)] = 0
    """The refits of the bootstrap. Without them, projections draw from the covariance."""
    spr_percents: Percents = Field(default=list(USUAL_PERCENTS))
    """The percentages of unfished spawning per recruit that get a reference F."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.recruitment == "free":
            yield "recruitment_cv", "while recruitment is free"
        if not self.mortality_deviations:
            yield "average_years", "without mortality_deviations, for nothing else varies by year"
