"""The settings of landings, discards and catch composition in a stock file."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from codend.analysis.settings import AnyCase, AsList, Name, Names, Positive, Settings, Several, Switch, Years
from codend.stock.indices import Codes

Fraction = Annotated[float, Field(ge=0, le=1)]
Period = Annotated[Literal["quarter", "half", "year"], AnyCase]
PoolingStep = Annotated[Literal["half", "year", "regions", "adjacent_years", "meshes", "all_years", "gears"], AnyCase]
DEFAULT_POOLING: list[PoolingStep] = ["year", "regions", "adjacent_years", "meshes"]


def as_in_records(code: str) -> str:
    """A code in the one spelling that the warehouse gives it: 050 and 50.0 are 50, and trawl is TRAWL."""
    digits = re.fullmatch(r"0*([0-9]+)([.]0+)?", code)
    return digits[1] if digits else code.upper()


class SpeciesCodes(Settings):
    """A species' codes or names in the sources that do not use its survey code."""

    landings: Names | None = None
    """The codes or names in landings."""
    observer: Names | None = None
    """Those in observer records."""
    stomachs: Names | None = None
    """Those of the prey in stomachs."""


class Hindcast(Settings):
    years: Years
    """The years that take the mean of the base years."""
    base_years: Years
    """Two or more other years."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if set(self.years.years) & set(self.base_years.years):
            raise ValueError("years and base_years must not overlap")
        if len(self.base_years.years) < 2:
            raise ValueError("base_years must span two years or more, to give a variance")
        return self


class DiscardHindcast(Hindcast):
    pooling: Annotated[list[Annotated[Literal["half", "year", "meshes"], AnyCase]], AsList] = Field(default=[])
    """What a base year's ratio is pooled over. By default each period and mesh class keeps its own."""


class DiscardSettings(Settings):
    estimator: Annotated[Literal["separate", "combined"], AnyCase] = "separate"
    """`combined` gives a fleet's periods one ratio, weighted by their trips."""
    min_trips: Annotated[int, Field(ge=1)] = 3
    """A cell or pool with fewer distinct trips is pooled further."""
    period: Period = "quarter"
    """The part of the year that a cell covers."""
    regions: dict[Name, Codes] = Field(default_factory=dict)
    """Names, each with a list of areas. By default there is one region."""
    gears: dict[Name, Codes] | Codes = Field(default_factory=dict)
    """The gears to include, or names with lists of codes. By default each code is a gear."""
    mesh_classes_in: Annotated[list[Positive], AsList] = Field(default=[5.5])
    """The limits between classes. A gear is split only if observers record its mesh, and dealers or shares give it."""
    share_mesh_by: Annotated[Literal["landings", "observers"], AnyCase] | None = None
    """Shares landings of unknown mesh among the classes, like those that have one or like the observed trips."""
    trips: Annotated[Literal["all", "kept_stock"], AnyCase] = "all"
    """`kept_stock` counts only the trips that kept some of the stock, both observed and landed."""
    denominator: Annotated[Literal["kept_all", "kept_target", "days_fished"], AnyCase] = "kept_all"
    """What discards are a ratio of, and are raised to."""
    target_species: Names | None = None
    """The species of `kept_target`. By default, the stock's."""
    pooling: Annotated[list[PoolingStep], AsList] = DEFAULT_POOLING
    """The steps of pooling, each added to those before."""
    years: Years | None = None
    """The years to estimate. By default, all with landings."""
    hindcast: DiscardHindcast | None = None
    """Gives years without observers the mean ratio of other years."""
    hindcast_by_gear: dict[Name, DiscardHindcast] = Field(default_factory=dict)
    """Single gears, each with a hindcast that replaces the stock's."""
    mortality: Fraction = 1.0
    """The share of discards that dies."""
    mortality_by_gear: dict[Name, Fraction] = Field(default_factory=dict)
    """That share for single gears."""
    target_cv: Positive = 0.3
    """The CV for which the trips to observe are worked out."""

    @model_validator(mode="after")
    def _target_fits(self) -> Self:
        if self.target_species and self.denominator != "kept_target":
            raise ValueError("target_species goes with denominator: kept_target")
        return self

    @field_validator("hindcast_by_gear", "mortality_by_gear")
    @classmethod
    def _names_each_gear_once(cls, by_gear: dict[str, Any]) -> dict[str, Any]:
        if len(set(map(as_in_records, by_gear))) < len(by_gear):
            raise ValueError("a gear is given twice, in different spellings")
        return by_gear

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not self.mesh_classes_in:
            yield "share_mesh_by", "without mesh_classes_in"


class TonClassSettings(Settings):
    standard: Name | None = None
    """The class that the others are compared with, and the standardised rate is for. By default, the commonest."""
    periods: Annotated[list[Years], Several] = Field(default=[])
    """Spans of years to which the model is also fitted, each for coefficients of its own."""


class LandingsPerDaySettings(Settings):
    gears: Codes | None = None
    """The gears to include. By default, all."""
    directed_share: Annotated[float, Field(gt=0, le=1)] = 0.5
    """A trip is directed if the stock is at least this share of its landed weight."""
    by_ton_class: Annotated[TonClassSettings | None, Switch] = None
    """Adds the rate of each ton class, and the model's coefficients."""


class CompositionSettings(Settings):
    indices: Annotated[list[Name], AsList, Field(min_length=1, max_length=2)] = Field(default=["spring", "fall"])
    """The survey index of each half year, or one for both."""
    min_fish: Annotated[int, Field(ge=1)] = 50
    """A cell with fewer fish measured borrows samples."""
    min_samples: Annotated[int, Field(ge=1)] = 2
    """So does a cell with fewer samples."""


class PortAndSeaSettings(Settings):
    period: Period = "quarter"
    """The part of the year within which samples are compared."""
    regions: dict[Name, Codes] = Field(default_factory=dict)
    """Names, each with a list of areas. By default there is one region."""
    bin_cm: Annotated[float, Field(ge=0.1, le=100)] = 1.0
    """The width of a length class."""
