"""The settings of ASAP: changes to any model, and how to build one from a stock's marts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ...diagnostics.settings import RerunSettings
from ...population.equilibrium import USUAL_PERCENTS, Percents
from ...settings import (
    Ages,
    AnyCase,
    ByAge,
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
    plain_key,
)

MT_PER_UNIT = {
    "mt": 1.0,
    "kt": 1e3,
    "kg": 1e-3,
    "lb": 0.45359237e-3,
    "thousand_lb": 0.45359237,
    "million_lb": 453.59237,
}
FORMS = ("by_age", "logistic", "double_logistic")
BUILDING_KEYS = ("years", "ages", "maturity", "spawning_time", "stock_weights", "fleets", "indices", "consumption")


def _form(value: Any) -> Any:
    if plain_key(value) not in FORMS:
        raise ValueError(f"write one of {', '.join(FORMS)}; fixed values go under fixed_selectivity")
    return plain_key(value)


class SourceSettings(Settings):
    """A fleet or index."""

    selectivity: Annotated[str, BeforeValidator(_form)] = "logistic"
    full_ages: Ages | None = None  # those held at 1 when selectivity is by age
    fixed_selectivity: FractionByAge | None = None
    cv: Positive | None = None  # in every year, in place of the data's own
    least_cv: Positive = 0.05
    sample_size: NonNegative = 50

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.fixed_selectivity:
            yield from ((key, "beside fixed_selectivity") for key in ("selectivity", "full_ages"))
        elif self.selectivity != "by_age":
            yield "full_ages", "unless selectivity is by_age"
        if self.cv:
            yield "least_cv", "beside cv"


class FleetSettings(SourceSettings):
    components: Names | None = None
    block_starts: Annotated[list[Year], Several] = Field(default_factory=list)

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.fixed_selectivity:
            yield "block_starts", "beside fixed_selectivity"


class ConsumptionFleetSettings(SourceSettings):
    selectivity: Annotated[str, BeforeValidator(_form)] = "by_age"
    sample_size: NonNegative = 25


class SurveySettings(SourceSettings):
    time: Fraction | None = None
    ages: Ages | None = None
    measure: Annotated[Literal["biomass", "numbers"], AnyCase] | None = None
    least_cv: Positive = 0.1
    sample_size: NonNegative = 30


class AsapSettings(RerunSettings):
    file: Name | None = None
    biomass_unit: Annotated[Literal["mt", "kt", "kg", "lb", "thousand_lb", "million_lb"], AnyCase] | None = None
    predation_fleets: Names | None = None
    # Changes to a file's model, or parts of one built from the marts.
    natural_mortality: ByAge | None = None
    steepness: Annotated[float, Field(gt=0.2, le=1)] | None = None
    estimate_steepness: bool | None = None
    recruitment_cv: Positive | None = None
    report_ages: Ages | None = None
    without_indices: Names | None = None
    francis: bool = False
    spr_percents: Percents = Field(default=list(USUAL_PERCENTS))
    # Only for a model built from the marts.
    years: Years | None = None
    ages: Ages | None = None
    maturity: FractionByAge | None = None
    spawning_time: Fraction = 0.0
    stock_weights: Names | None = None  # an index's name, or a weight for each age
    fleets: dict[Name, FleetSettings] = Field(default_factory=dict)
    indices: dict[Name, SurveySettings] = Field(default_factory=dict)
    consumption: Annotated[ConsumptionFleetSettings | None, Switch] = None

    @model_validator(mode="before")
    @classmethod
    def _weights_as_text(cls, data: Any) -> Any:
        is_list = isinstance(data, dict) and isinstance(data.get("stock_weights"), list)
        return data | {"stock_weights": list(map(str, data["stock_weights"]))} if is_list else data

    @property
    def building_keys(self) -> list[str]:
        return [key for key in BUILDING_KEYS if key in self.model_fields_set]

    @model_validator(mode="after")
    def _file_or_marts(self) -> Self:
        if self.file and self.building_keys:
            raise ValueError(f"{self.building_keys[0]} builds a model from the marts, so it cannot go with file")
        return self

    @property
    def files(self) -> list[str]:
        """Its own file, and those of its sensitivity runs."""
        runs = [self, *map(self.changed, self.sensitivities.values())]
        return list(dict.fromkeys(run.file for run in runs if run.file))
