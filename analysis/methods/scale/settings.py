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
    k: Positive
    t0: float = 0.0
    cv: Positive = 0.1


class LengthWeight(Settings):
    log_a: Annotated[float, Field(ge=-30, le=5)]
    b: Annotated[float, Field(gt=0, le=5)]


class LengthSource(Settings):
    selectivity: Form = "logistic"
    min_length_cm: NonNegative = 0  # smaller fish are not in the composition, nor in an index
    cv: Positive | None = None
    least_cv: Positive = 0.05
    sample_size: NonNegative = 50

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.cv:
            yield "least_cv", "beside cv"


class LengthFleet(LengthSource):
    components: Names | None = None
    block_starts: Annotated[list[Year], Several] = Field(default_factory=list)

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.selectivity == "flat":
            yield "block_starts", "on a flat selectivity"


class LengthConsumption(LengthFleet):
    selectivity: Form = "falling"
    sample_size: NonNegative = 25

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        yield "components", "on consumption"


class LengthIndex(LengthSource):
    selectivity: Form = "flat"
    time: Fraction | None = None
    age: Age | None = None  # makes it an index of recruits
    measure: Annotated[Literal["biomass", "numbers"], AnyCase] | None = None
    least_cv: Positive = 0.1
    sample_size: NonNegative = 30


class ScaleSettings(RerunSettings):
    ages: Ages
    natural_mortality: Positive
    growth: Growth
    length_weight: LengthWeight
    maturity: FractionByAge
    spawning_time: Fraction = 0.0
    years: Years | None = None
    bin_cm: Annotated[float, Field(ge=0.5)] = 2.0
    recruitment_cv: Positive = 0.6
    fleets: dict[Name, LengthFleet] = Field(default_factory=dict)
    consumption: Annotated[LengthConsumption | None, Switch] = None
    indices: Annotated[dict[Name, LengthIndex], Field(min_length=1)]
    spr_percents: Percents = Field(default=list(USUAL_PERCENTS))

    @model_validator(mode="after")
    def _recruits_are_of_a_model_age(self) -> Self:
        for name, index in self.indices.items():
            if index.age is not None and index.age not in self.ages.years:
                raise ValueError(f"the age of index {name} must be one of the model's, {self.ages}")
        return self
