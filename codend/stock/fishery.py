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


class DiscardSettings(Settings):
    estimator: Annotated[Literal["separate", "combined"], AnyCase] = "separate"
    """`combined` gives a fleet's periods one ratio, weighted by their trips."""
    min_trips: Annotated[int, Field(ge=1)] = 3
    """A cell or pool with fewer distinct trips is pooled further."""
    period: Annotated[Literal["quarter", "half", "year"], AnyCase] = "quarter"
    """The part of the year that a cell covers."""
    regions: dict[Name, Codes] = Field(default_factory=dict)
    """Names, each with a list of areas. By default there is one region."""
    gears: dict[Name, Codes] | Codes = Field(default_factory=dict)
    """The gears to include, or names with lists of codes. By default each code is a gear."""
    mesh_classes_in: Annotated[list[Positive], AsList] = Field(default=[5.5])
    """The limits between classes. A gear is split only if dealers and observers both record its mesh."""
    denominator: Annotated[Literal["kept_all", "kept_target", "days_fished"], AnyCase] = "kept_all"
    """What discards are a ratio of, and are raised to."""
    target_species: Names | None = None
    """The species of `kept_target`. By default, the stock's."""
    pooling: Annotated[list[PoolingStep], AsList] = DEFAULT_POOLING
    """The steps of pooling, each added to those before."""
    years: Years | None = None
    """The years to estimate. By default, all with landings."""
    hindcast: Hindcast | None = None
    """Gives years without observers the mean ratio of other years."""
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


class LandingsPerDaySettings(Settings):
    gears: Codes | None = None
    """The gears to include. By default, all."""
    directed_share: Annotated[float, Field(gt=0, le=1)] = 0.5
    """A trip is directed if the stock is at least this share of its landed weight."""


class CompositionSettings(Settings):
    indices: Annotated[list[Name], AsList, Field(min_length=1, max_length=2)] = Field(default=["spring", "fall"])
    """The survey index of each half year, or one for both."""
    min_fish: Annotated[int, Field(ge=1)] = 50
    """A cell with fewer fish measured borrows samples."""
    min_samples: Annotated[int, Field(ge=1)] = 2
    """So does a cell with fewer samples."""


class LengthSplit(Settings):
    group_cm: Positive = 5.0
    """The width of the length groups."""
    pool_below_cm: NonNegative = 20.0
    """Smaller fish form one group."""
    pool_from_cm: Positive = 40.0
    """Fish of this length and over form one group."""
    hindcast: Hindcast | None = None
    """Gives some years the mean share of other years."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.pool_below_cm > self.pool_from_cm:
            raise ValueError("pool_below_cm must not be above pool_from_cm")
        return self


class DepthSplit(Settings):
    """The stock's share of the mixed weight is the logistic of intercept + slope × depth in metres."""

    intercept: float
    """The logit of the stock's share at a depth of 0."""
    slope: float
    """The change in that logit with each metre."""
    intercept_se: NonNegative = 0.0
    """The standard error of the intercept."""
    slope_se: NonNegative = 0.0
    """The standard error of the slope."""
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0.0
    """The correlation of the two."""


class SplitSettings(Settings):
    other_species: Name
    """The survey's code for the species that the stock is mixed with."""
    other_species_codes: SpeciesCodes = SpeciesCodes()
    """Its codes or names in sources that use others."""
    use: Annotated[Literal["nominal", "length", "depth"], AnyCase]
    """The catch that the assessment takes."""
    length: Annotated[LengthSplit | None, Switch] = None
    """The split by length. It needs `catch_composition`."""
    depth: DepthSplit | None = None
    """The split by depth, as `codend fit depth_split` prints it."""

    @model_validator(mode="after")
    def _has_what_it_uses(self) -> Self:
        if self.use != "nominal" and getattr(self, self.use) is None:
            raise ValueError(f"use: {self.use} needs the block {self.use}")
        return self
