"""The settings of one index in a stock file."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from codend.analysis.series.units import Measure, Unit
from codend.analysis.settings import (
    Age,
    AnyCase,
    AsList,
    Fraction,
    Name,
    NonNegative,
    Positive,
    Settings,
    Share,
    Switch,
    Year,
    Years,
)
from codend.analysis.survey.habitat import HabitatSettings
from codend.analysis.survey.intervals import IntervalSettings
from codend.warehouse.columns import KM2_PER_NMI2

MEASURE_UNITS = {"weight": "kg/tow", "number": "fish/tow", "biomass": "mt", "abundance": "fish", "mean_weight": "kg"}
MEASURES = {
    "weight": Measure.WEIGHT,
    "biomass": Measure.WEIGHT,
    "number": Measure.NUMBER,
    "abundance": Measure.NUMBER,
    "mean_weight": Measure.MEAN_WEIGHT,
}
KEYS_OF_A_SUPPLIED_INDEX = {"label", "unit", "measure", "season", "mortality"}
KEYS_OF_AN_AGE_RANGE = {"part_of", "min_age", "max_age", "growth"}
KEYS_OF_A_PART = {"label", "unit", "measure", *KEYS_OF_AN_AGE_RANGE}


def code_range(entry: str) -> tuple[int, int] | None:
    """The ends of an entry such as 01200-01300, or None if it is a single code."""
    match = re.fullmatch(r"(\d{1,15})\s*[-–]\s*(\d{1,15})", entry)
    return (int(match[1]), int(match[2])) if match else None


def _ascending(entry: str) -> str:
    if (ends := code_range(entry)) and ends[0] > ends[1]:
        raise ValueError("write both codes of a range in full, the lower one first")
    return entry


Codes = Annotated[list[Annotated[Name, AfterValidator(_ascending)]], AsList, Field(min_length=1)]


class LengthSettings(Settings):
    bin_cm: Annotated[float, Field(ge=0.1, le=100)] = 1.0
    """The width of a length class."""


class AgeSettings(Settings):
    plus_age: Age | None = None
    """Older fish count as this age."""
    pool_years: Annotated[int, Field(ge=0, le=100)] = 0
    """Each key also takes this many years on either side."""
    borrow: dict[Year, Year] = Field(default_factory=dict)
    """Years that take another's key: `{1974: 1973}` gives 1974 the key of 1973."""
    unaged_years: Annotated[Literal["unknown", "nearest_year", "all_years"], AnyCase] = "unknown"
    """The key of any other year with no ages."""
    gap_cm: Annotated[float, Field(ge=0)] = 2.0
    """How far a length with no aged fish may look for some."""


class MortalitySettings(Settings):
    first_age: Age
    """The youngest age that the survey catches fully."""
    natural_mortality: Positive | None = None
    """M, which gives F = Z − M."""
    periods: Annotated[list[Years], AsList] = Field(default_factory=list)
    """The spans of years to pool."""
    assigned_to: Annotated[Literal["earlier_year", "later_year"], AnyCase] | None = None
    """The year that the time between two surveys counts as. By default the later for fall, q3 and q4."""


class DistributionSettings(Settings):
    regions: dict[Name, Codes] = Field(default_factory=dict)
    """Names, each with a list of strata, for their shares of biomass."""


class GrowthWeights(Settings):
    """Schnute's curve of weight at age, with the names that `biology` gives its estimates."""

    prerecruit_weight_kg: NonNegative
    """v, the weight a year before `recruit_age`."""
    recruit_weight_kg: Positive
    """V, the weight at `recruit_age`."""
    rho: Share
    """Ford's growth coefficient."""
    recruit_age: NonNegative
    """The age at which a fish weighs V, counted from 1 January."""
    time: Fraction | None = None
    """The fraction of the year at which the survey is made, in years with no dates and no `time_of_year`."""

    @model_validator(mode="after")
    def _grows(self) -> Self:
        if self.prerecruit_weight_kg >= self.recruit_weight_kg:
            raise ValueError("prerecruit_weight_kg must be less than recruit_weight_kg")
        return self


class IndexSettings(Settings):
    """An index from survey records or, with no `survey`, what is said about one that is supplied."""

    label: Name | None = None
    """How the report speaks of the index. By default, by its name."""
    unit: Name | None = None
    """The unit in the report. That of a supplied index also says what it measures."""
    survey: Name | None = None
    """The survey whose tows are used. Without it, the index is a supplied one."""
    season: Name | None = None
    """The season whose tows are used. An index from records needs it."""
    strata: Codes | None = None
    """Codes, and ranges of the numeric codes that the survey ever samples in this season. By default, all strata."""
    years: Years | None = None
    """The years to estimate. By default, all."""
    species: Name | None = None
    """The species code in this survey. By default, the stock's."""
    measure: Annotated[Literal["weight", "number", "biomass", "abundance", "mean_weight"], AnyCase] = "weight"
    """What methods take as the index: a mean per tow, a swept-area total, or the mean weight of a fish."""
    estimator: Annotated[Literal["arithmetic", "delta"], AnyCase] = "arithmetic"
    """The mean that methods use. The mart always has both."""
    swept_area_nmi2: Positive | None = None
    """The area of one standard tow, for biomass and abundance."""
    swept_area_km2: Positive | None = None
    """The same, in km²."""
    calibrate: bool = True
    """Whether `calibrations` apply to this index."""
    fill_zero_weights: bool = False
    """Rebuilds a weight of 0, or none, from the tow's lengths and `length_weight`."""
    winsorize: Share | None = None
    """Reduces any tow with more than this share of its year's index."""
    single_tow_strata: Annotated[Literal["no_variance", "borrow_variance", "borrow_cv"], AnyCase] = "no_variance"
    """Lends such a stratum the pooled variance or CV of that year's others, for the arithmetic mean."""
    min_length_cm: Positive | None = None
    """Counts only fish of this length and over."""
    below_length_cm: Positive | None = None
    """Counts only fish under this length, as for recruits."""
    intervals: Annotated[IntervalSettings | None, Switch] = None
    """Gives t and bootstrap intervals."""
    lengths: Annotated[LengthSettings | None, Switch] = None
    """Gives the length composition."""
    ages: Annotated[AgeSettings | None, Switch] = None
    """Gives numbers at age, and switches on `lengths`."""
    mortality: MortalitySettings | None = None
    """Gives total mortality from the numbers at age."""
    habitat: Annotated[HabitatSettings | None, Switch] = None
    """Tests habitat associations."""
    distribution: Annotated[DistributionSettings | None, Switch] = None
    """Gives the centre of biomass and the area occupied."""
    part_of: Name | None = None
    """Makes this index a [range of the ages](size-and-age.md#ranges-of-ages) of the one named."""
    min_age: Age | None = None
    """The youngest age of that range."""
    max_age: Age | None = None
    """Its oldest age."""
    growth: GrowthWeights | None = None
    """Weighs the range's numbers at age by a growth curve, in place of their own weights."""
    _is_part_of_records: bool = PrivateAttr(default=False)

    def join(self, whole: "IndexSettings") -> list[str]:
        """Makes this a part of the whole, and says what is wrong with that."""
        self._is_part_of_records = bool(whole.survey and whole.ages)
        faults = {
            f"{self.part_of} is itself a part. Name the index that has the ages": whole.part_of,
            f"measure {self.measure} needs {self.part_of} to have survey, ages and swept_area_nmi2": (
                self.measure in ("biomass", "abundance") and not (self._is_part_of_records and whole.swept_nmi2)
            ),
            f"ages are shares of the arithmetic mean, but {self.part_of} has the delta estimator": (
                whole.estimator == "delta"
            ),
            self._wrong_unit: self._unit_belies_measure,
        }
        return [problem for problem, applies in faults.items() if applies]

    @property
    def _has_own_unit(self) -> bool:
        """Only an index from records is known to be in the usual unit of its measure."""
        return self.survey is not None or self._is_part_of_records

    @property
    def _wrong_unit(self) -> str:
        return f"the unit {self.unit} is not that of measure {self.measure}; a unit converts nothing"

    @property
    def swept_nmi2(self) -> float | None:
        return self.swept_area_km2 / KM2_PER_NMI2 if self.swept_area_km2 else self.swept_area_nmi2

    @property
    def shown_unit(self) -> str | None:
        return self.unit or (MEASURE_UNITS[self.measure] if self._has_own_unit else None)

    @property
    def states_measure(self) -> bool:
        return bool(self.survey or self.part_of) or "measure" in self.model_fields_set

    def unit_of(self, name: str) -> Unit:
        """The records settle it. Of a supplied index, it is what `measure` and `unit` say, or else its name."""
        written = Unit.written((MEASURE_UNITS[self.measure] if self._has_own_unit else self.unit) or "")
        if self.states_measure and written.measure is not MEASURES[self.measure]:
            return Unit(MEASURES[self.measure])
        return written if written.measure else Unit.named(name)

    @property
    def _unit_belies_measure(self) -> bool:
        written = Unit.written(self.unit or "")
        if not (self.states_measure and written.measure):
            return False
        if self.measure == "mean_weight":
            return written.measure is not Measure.MEAN_WEIGHT and written != Unit.written("kg")
        return written != self.unit_of("") if self._has_own_unit else written.measure is not MEASURES[self.measure]

    @property
    def length_bin_cm(self) -> float | None:
        """Ages are worked out from lengths, so they switch the length composition on."""
        return (self.lengths or LengthSettings()).bin_cm if self.lengths or self.ages else None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.part_of:
            return self._complete_part()
        if keys := sorted(self.model_fields_set & KEYS_OF_AN_AGE_RANGE):
            raise ValueError(f"add part_of; without it, {', '.join(keys)} would have no effect")
        if not self.survey and (keys := sorted(self.model_fields_set - KEYS_OF_A_SUPPLIED_INDEX)):
            raise ValueError(f"add survey; without it, {', '.join(keys)} would have no effect")
        faults = {
            "add season, such as spring or fall": self.survey and not self.season,
            "give swept_area_nmi2 or swept_area_km2, not both": self.swept_area_km2 and self.swept_area_nmi2,
            f"measure {self.measure} needs swept_area_nmi2": (
                self.measure in ("biomass", "abundance") and not self.swept_nmi2
            ),
            "the delta estimator goes with measure weight or number": (
                self.estimator == "delta" and self.measure not in ("weight", "number")
            ),
            "intervals are for the arithmetic mean of weight or numbers": (
                self.intervals and (self.estimator == "delta" or self.measure == "mean_weight")
            ),
            self._wrong_unit: self._unit_belies_measure,
            "min_length_cm must be less than below_length_cm": (
                self.min_length_cm and self.below_length_cm and self.min_length_cm >= self.below_length_cm
            ),
        }
        return self._without(faults)

    def _complete_part(self) -> Self:
        others = ", ".join(sorted(self.model_fields_set - KEYS_OF_A_PART))
        faults = {
            f"a part follows the index that it is part of, so {others} would have no effect": others,
            "a part needs min_age, max_age or growth": self.min_age is None
            and self.max_age is None
            and not self.growth,
            "min_age must not be above max_age": self.max_age is not None and (self.min_age or 0) > self.max_age,
            "a part has no mean_weight": self.measure == "mean_weight",
            "growth goes with measure weight or biomass": self.growth and self.measure not in ("weight", "biomass"),
        }
        return self._without(faults)

    def _without(self, faults: Mapping[str, object]) -> Self:
        if problems := [problem for problem, applies in faults.items() if applies]:
            raise ValueError("; ".join(problems))
        return self
