"""The settings of a species split in a stock file."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from codend.analysis.settings import AnyCase, Name, NonNegative, Positive, Settings, Several, Switch, Years
from codend.stock.fishery import Hindcast, SpeciesCodes
from codend.stock.indices import Codes

UNKNOWN_MONTH = 0
ALL_MONTHS = range(1, 13)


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


class CurveErrors(Settings):
    intercept_se: NonNegative = 0.0
    """The standard error of the intercept."""
    slope_se: NonNegative = 0.0
    """The standard error of the slope."""
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0.0
    """The correlation of the two."""


class LocalCurve(CurveErrors):
    months: Annotated[list[Years], Several, Field(min_length=1)] | None = None
    """The calendar months whose catch it splits, such as `[11-12, 1-2]`. By default, all."""
    areas: Codes | None = None
    """The statistical areas whose catch it splits. By default, all."""
    intercept: float
    """The logit of the stock's share at a depth of 0."""
    slope: float
    """The change in that logit with each metre."""

    @property
    def month_numbers(self) -> list[int]:
        """A curve for the whole year also serves catch of an unknown month."""
        named = {month for span in self.months for month in span.years} if self.months else set(ALL_MONTHS)
        return sorted(named | {UNKNOWN_MONTH} if named == set(ALL_MONTHS) else named)

    @model_validator(mode="after")
    def _has_real_months(self) -> Self:
        if any(span.first not in ALL_MONTHS or span.last not in ALL_MONTHS for span in self.months or []):
            raise ValueError("months run from 1 to 12")
        return self


class DepthSplit(CurveErrors):
    """The stock's share of the mixed weight is the logistic of intercept + slope × depth in metres."""

    intercept: float | None = None
    """The logit of the stock's share at a depth of 0. It is required unless `curves` serve all the catch."""
    slope: float | None = None
    """The change in that logit with each metre."""
    curves: dict[Name, LocalCurve] = Field(default_factory=dict)
    """Names, each with a curve for some months and areas, which replaces the one above there."""
    hindcast: Hindcast | None = None
    """Gives each area's landings in some years that area's mean share in other years."""

    @model_validator(mode="after")
    def _has_a_curve(self) -> Self:
        if (self.intercept is None) != (self.slope is None) or (self.intercept is None and not self.curves):
            raise ValueError("give both intercept and slope, or curves that each have them")
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.intercept is None:
            yield from ((key, "without intercept and slope") for key in CurveErrors.model_fields)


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
    stratum_groups: dict[Name, Codes] = Field(default_factory=dict)
    """Names, each with a list of survey strata. They label the tows to which curves are fitted."""

    @model_validator(mode="after")
    def _has_what_it_uses(self) -> Self:
        if self.use != "nominal" and getattr(self, self.use) is None:
            raise ValueError(f"use: {self.use} needs the block {self.use}")
        return self
