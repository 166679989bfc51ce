"""The settings of consumption by predators in a stock file."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from codend.analysis.settings import Age, AnyCase, AsList, Name, Names, Positive, Settings, Window, Years
from codend.stock.indices import Codes, IndexSettings


def _plain(name: str | None) -> str:
    return (name or "").lower().replace("autumn", "fall")


class PredatorSettings(Settings):
    """The evacuation rate is alpha × exp(beta × temperature) an hour, on the stomach's contents to the power gamma."""

    name: Name | None = None
    """The name in the report. By default, the code."""
    alpha: Positive = 0.004
    """The hourly evacuation rate at 0 °C."""
    beta: Annotated[float, Field(ge=0, le=1)] = 0.115
    """The rise of its logarithm with each °C."""
    gamma: Annotated[float, Field(gt=0, le=3)] = 1.0
    """The power of the stomach's contents."""
    size_classes_cm: Annotated[list[Positive], AsList] = Field(default_factory=list)
    """The lengths that divide the predator's classes."""
    abundance: Annotated[Literal["swept_area", "supplied"], AnyCase] = "swept_area"
    """`supplied` takes `predator_abundance`, shared among size classes as in the survey."""
    catchability: Positive = 1.0
    """Divides the swept-area abundance."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.abundance == "supplied":
            yield "catchability", "on an abundance that is supplied"


class ConsumptionSettings(Settings):
    survey: Name
    """The survey whose tows and stomachs are used."""
    strata: Codes | None = None
    """Codes and ranges of strata. By default, all with an area."""
    years: Years | None = None
    """The years to estimate. By default, all."""
    seasons: Names = Field(default=["spring", "fall"])
    """The survey's seasons, which share 365 days equally."""
    swept_area_nmi2: Positive | None = None
    """The area of one standard tow. It is needed unless every abundance is supplied."""
    predators: Annotated[dict[Name, PredatorSettings], Field(min_length=1)]
    """The predators, by species code."""
    calibrate: bool = True
    """Whether `calibrations` apply to the predators' catches."""
    block_years: Window = 1
    """The years pooled for the diet, counted from the first with stomachs."""
    consistent_only: bool = False
    """Keeps only the predators that pass the screening."""
    smoothing_years: Window = 3
    """The years in the centred moving mean, an odd number."""
    prey_bin_cm: Annotated[float, Field(ge=0.1, le=100)] = 5.0
    """The width of the prey's size classes."""
    min_prey: Annotated[int, Field(ge=1)] = 10
    """The fewest prey measured for a season's own lengths to count."""
    first_age: Age = 0
    """Younger prey are left out of consumption."""
    pooled_key: bool = False
    """Ages the prey with one key, of all years and seasons, in place of each survey's own."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.swept_area_nmi2 and any(each.abundance == "swept_area" for each in self.predators.values()):
            raise ValueError("add swept_area_nmi2, or give every predator abundance: supplied")
        if len({code.upper().lstrip("0") for code in self.predators}) < len(self.predators):
            raise ValueError("a predator is listed twice")
        if len(set(map(_plain, self.seasons))) < len(self.seasons):
            raise ValueError("a season is listed twice")
        if self.smoothing_years % 2 == 0:
            raise ValueError("a centred mean needs an odd number of smoothing_years")
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if all(each.abundance == "supplied" for each in self.predators.values()):
            yield "swept_area_nmi2", "where every predator's abundance is supplied"

    def key_indices(self, indices: Mapping[str, IndexSettings]) -> dict[str, str]:
        """The index whose key ages the prey, by season: the first with ages in that survey and season.

        With a pooled key, a season that has none takes another's.
        """
        aged = {
            _plain(index.season): name
            for name, index in reversed(list(indices.items()))
            if index.ages and not index.species and _plain(index.survey) == _plain(self.survey)
        }
        own = {season: aged[_plain(season)] for season in self.seasons if _plain(season) in aged}
        return dict.fromkeys(self.seasons, next(iter(own.values()))) | own if own and self.pooled_key else own

    def key_problem(self, indices: Mapping[str, IndexSettings]) -> tuple[str, str] | None:
        """The setting that the stock's indices cannot serve, and why."""
        names = self.key_indices(indices)
        keyed = [indices[name] for name in names.values()]
        plus_ages = {index.ages.plus_age for index in keyed if index.ages}
        if (self.first_age or self.pooled_key) and (lacking := [each for each in self.seasons if each not in names]):
            key = "first_age" if self.first_age else "pooled_key"
            return key, f"it needs an index with ages in the {lacking[0]} season of survey {self.survey}."
        if any(age is not None and age < self.first_age for age in plus_ages):
            return "first_age", "it is above the plus_age of the index whose key ages the prey."
        if self.pooled_key and (len(plus_ages) > 1 or len({index.length_bin_cm for index in keyed}) > 1):
            return (
                "pooled_key",
                f"give indices {' and '.join(sorted(set(names.values())))} the same bin_cm and plus_age.",
            )
        return None
