"""The settings of consumption by predators in a stock file."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from codend.analysis.settings import AnyCase, AsList, Name, Names, Positive, Settings, Window, Years
from codend.stock.indices import Codes


class PredatorSettings(Settings):
    """The evacuation rate is alpha × exp(beta × temperature) an hour, on the stomach's contents to the power gamma."""

    name: Name | None = None
    alpha: Positive = 0.004
    beta: Annotated[float, Field(ge=0, le=1)] = 0.115
    gamma: Annotated[float, Field(gt=0, le=3)] = 1.0
    size_classes_cm: Annotated[list[Positive], AsList] = Field(default_factory=list)
    abundance: Annotated[Literal["swept_area", "supplied"], AnyCase] = "swept_area"
    catchability: Positive = 1.0

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.abundance == "supplied":
            yield "catchability", "on an abundance that is supplied"


class ConsumptionSettings(Settings):
    survey: Name
    strata: Codes | None = None
    years: Years | None = None
    seasons: Names = Field(default=["spring", "fall"])
    swept_area_nmi2: Positive | None = None
    predators: Annotated[dict[Name, PredatorSettings], Field(min_length=1)]
    calibrate: bool = True
    block_years: Window = 1
    consistent_only: bool = False
    smoothing_years: Window = 3
    prey_bin_cm: Annotated[float, Field(ge=0.1, le=100)] = 5.0
    min_prey: Annotated[int, Field(ge=1)] = 10

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.swept_area_nmi2 and any(each.abundance == "swept_area" for each in self.predators.values()):
            raise ValueError("add swept_area_nmi2, or give every predator abundance: supplied")
        if len({code.upper().lstrip("0") for code in self.predators}) < len(self.predators):
            raise ValueError("a predator is listed twice")
        if len({season.lower().replace("autumn", "fall") for season in self.seasons}) < len(self.seasons):
            raise ValueError("a season is listed twice")
        if self.smoothing_years % 2 == 0:
            raise ValueError("a centred mean needs an odd number of smoothing_years")
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if all(each.abundance == "supplied" for each in self.predators.values()):
            yield "swept_area_nmi2", "where every predator's abundance is supplied"
