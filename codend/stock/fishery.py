"""The settings of landings, discards, species splits and catch composition in a stock file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from codend.analysis.settings import AnyCase, AsList, Name, Names, Positive, Settings, Switch, Years
from codend.stock.indices import Codes

Fraction = Annotated[float, Field(ge=0, le=1)]
NonNegative = Annotated[float, Field(ge=0)]
PoolingStep = Annotated[Literal["half", "year", "regions", "adjacent_years", "meshes", "all_years", "gears"], AnyCase]
DEFAULT_POOLING: list[PoolingStep] = ["year", "regions", "adjacent_years", "meshes"]


class SpeciesCodes(Settings):
    """A species' codes or names in the sources that do not use its survey code."""

    landings: Names | None = None
    observer: Names | None = None
    stomachs: Names | None = None


class Hindcast(Settings):
    years: Years
    base_years: Years

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if set(self.years.years) & set(self.base_years.years):
            raise ValueError("years and base_years must not overlap")
        if len(self.base_years.years) < 2:
            raise ValueError("base_years must span two years or more, to give a variance")
        return self


class DiscardSettings(Settings):
    estimator: Annotated[Literal["separate", "combined"], AnyCase] = "separate"
    min_trips: Annotated[int, Field(ge=1)] = 3
    period: Annotated[Literal["quarter", "half", "year"], AnyCase] = "quarter"
    regions: dict[Name, Codes] = Field(default_factory=dict)
    gears: dict[Name, Codes] | Codes = Field(default_factory=dict)
    mesh_classes_in: Annotated[list[Positive], AsList] = Field(default=[5.5])
    denominator: Annotated[Literal["kept_all", "kept_target", "days_fished"], AnyCase] = "kept_all"
    target_species: Names | None = None
    pooling: Annotated[list[PoolingStep], AsList] = DEFAULT_POOLING
    years: Years | None = None
    hindcast: Hindcast | None = None
    mortality: Fraction = 1.0
    mortality_by_gear: dict[Name, Fraction] = Field(default_factory=dict)
    target_cv: Positive = 0.3

    @model_validator(mode="after")
    def _target_fits(self) -> Self:
        if self.target_species and self.denominator != "kept_target":
            raise ValueError("target_species goes with denominator: kept_target")
        return self


class LandingsPerDaySettings(Settings):
    gears: Codes | None = None
    directed_share: Annotated[float, Field(gt=0, le=1)] = 0.5


class CompositionSettings(Settings):
    indices: Annotated[list[Name], AsList, Field(min_length=1, max_length=2)] = Field(default=["spring", "fall"])
    min_fish: Annotated[int, Field(ge=1)] = 50
    min_samples: Annotated[int, Field(ge=1)] = 2


class LengthSplit(Settings):
    group_cm: Positive = 5.0
    pool_below_cm: NonNegative = 20.0
    pool_from_cm: Positive = 40.0
    hindcast: Hindcast | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.pool_below_cm > self.pool_from_cm:
            raise ValueError("pool_below_cm must not be above pool_from_cm")
        return self


class DepthSplit(Settings):
    """The stock's share of the mixed weight is the logistic of intercept + slope × depth in metres."""

    intercept: float
    slope: float
    intercept_se: NonNegative = 0.0
    slope_se: NonNegative = 0.0
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0.0


class SplitSettings(Settings):
    other_species: Name
    other_species_codes: SpeciesCodes = SpeciesCodes()
    use: Annotated[Literal["nominal", "length", "depth"], AnyCase]
    length: Annotated[LengthSplit | None, Switch] = None
    depth: DepthSplit | None = None

    @model_validator(mode="after")
    def _has_what_it_uses(self) -> Self:
        if self.use != "nominal" and getattr(self, self.use) is None:
            raise ValueError(f"use: {self.use} needs the block {self.use}")
        return self
