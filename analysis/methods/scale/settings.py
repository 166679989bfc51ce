"""The settings of the catch-at-length model."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...diagnostics.settings import RerunSettings
from ...population.equilibrium import USUAL_PERCENTS, Percents
from ...settings import (
    Age,
    Ages,
    AnyCase,
    Fraction,
    FractionByAge,
    Name,
    Names,
    NonNegative,
    Positive,
    Settings,
    Several,
    Switch,
    Year,
    Years,
)

Form = Annotated[Literal["logistic", "falling", "double_logistic", "flat"], AnyCase]


class Growth(Settings):
    """Von Bertalanffy's curve, with normal spread about it."""

    asymptotic_length_cm: Positive
    """L∞."""
    k: Positive
    """The growth rate, per year."""
    t0: float = 0.0
    """The age at length 0."""
    cv: Positive = 0.1
    """The CV of length at one age."""


class LengthWeight(Settings):
    log_a: Annotated[float, Field(ge=-30, le=5)]
    """The natural logarithm of a, for kg and cm."""
    b: Annotated[float, Field(gt=0, le=5)]
    """The exponent."""


class LengthSource(Settings):
    selectivity: Form = "logistic"
    """The form of selectivity at length."""
    min_length_cm: NonNegative = 0
    """Smaller fish are not in the composition, nor in an index."""
    cv: Positive | None = None
    """The CV of the total in every year, in place of the data's own."""
    least_cv: Positive = 0.05
    """A floor on the data's own CVs."""
    sample_size: NonNegative = 50
    """The effective sample size of each year's lengths."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.cv:
            yield "least_cv", "beside cv"


class LengthFleet(LengthSource):
    components: Names | None = None
    """A fishing fleet's catch components. Each is in exactly one fleet."""
    block_starts: Annotated[list[Year], Several] = Field(default_factory=list)
    """The years in which a new selectivity begins."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.selectivity == "flat":
            yield "block_starts", "on a flat selectivity"


class LengthConsumption(LengthFleet):
    selectivity: Form = "falling"
    """As for a fleet."""
    sample_size: NonNegative = 25
    """As for a fleet."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        yield "components", "on consumption"


class LengthIndex(LengthSource):
    selectivity: Form = "flat"
    """As for a fleet."""
    time: Fraction | None = None
    """The fraction of the year at which the survey is made. By default, that of its season."""
    age: Age | None = None
    """Makes it an index of the recruits of this age."""
    measure: Annotated[Literal["biomass", "numbers"], AnyCase] | None = None
    """What the index is fitted as. By default numbers, unless it has no lengths from records and is of weight."""
    least_cv: Positive = 0.1
    """As for a fleet."""
    sample_size: NonNegative = 30
    """As for a fleet."""


class ScaleSettings(RerunSettings):
    ages: Ages
    """The ages, of which the last is a plus group."""
    natural_mortality: Positive
    """M, per year."""
    growth: Growth
    """The von Bertalanffy curve."""
    length_weight: LengthWeight
    """Weight is a × length ^ b."""
    maturity: FractionByAge
    """The share mature at each age."""
    spawning_time: Fraction = 0.0
    """The fraction of the year at which fish spawn."""
    years: Years | None = None
    """The years to fit. By default, those with catch."""
    bin_cm: Annotated[float, Field(ge=0.5)] = 2.0
    """The width of the model's length bins."""
    recruitment_cv: Positive = 0.6
    """The CV of recruits about their mean."""
    fleets: dict[Name, LengthFleet] = Field(default_factory=dict)
    """The fleets by name. By default one takes all the catch."""
    consumption: Annotated[LengthConsumption | None, Switch] = None
    """Adds the predators as a fleet."""
    indices: Annotated[dict[Name, LengthIndex], Field(min_length=1)]
    """The indices by name."""
    spr_percents: Percents = Field(default=list(USUAL_PERCENTS))
    """The percentages of unfished spawning per recruit that get a reference F."""

    @model_validator(mode="after")
    def _recruits_are_of_a_model_age(self) -> Self:
        for name, index in self.indices.items():
            if index.age is not None and index.age not in self.ages.years:
                raise ValueError(f"the age of index {name} must be one of the model's, {self.ages}")
        return self
