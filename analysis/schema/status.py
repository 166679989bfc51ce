"""Stock status."""

from typing import NotRequired

from typing_extensions import TypedDict

from .common import Number, SettingsJson, Warned
from .population import BiomassMeasure
from .tables import IntegerColumn, NumberColumn


class SecondCondition(TypedDict):
    """A second index that must be low too, for the stock to be overfished."""

    index: str
    """The index's name."""
    value: Number
    """Its recent mean."""
    threshold: float
    """The value that it is compared with."""


class ControlRuleState(TypedDict):
    """The line along which the F threshold and target fall with biomass, and where the stock is on it."""

    full_biomass: float
    """The biomass from which they have their full values."""
    zero_biomass: float
    """The biomass at which they reach 0."""
    share: float
    """The share of the full values that the current biomass allows."""
    full_f_threshold: Number
    """The full F threshold, which gives the MSY proxy."""
    full_f_target: Number
    """The full F target."""


class LandingsOnly(TypedDict):
    """What counts as landings, where F and every limit are of those alone."""

    components: list[str]
    """The catch components that count."""
    left_out: list[str]
    """Those that do not."""


class Status(Warned):
    """Where the stock stands. Every finding is null where the stock file sets no rule for it."""

    biomass: Number
    """The current biomass, in the unit of the index or the model."""
    biomass_target: Number
    """The biomass target."""
    biomass_threshold: Number
    """The biomass below which the stock is overfished."""
    f: Number
    """The current F; from an index, catch per unit of it."""
    f_threshold: Number
    """The F above which overfishing occurs, as any control rule has it at the current biomass."""
    overfished: bool | None
    """Whether biomass is below its threshold."""
    overfishing: bool | None
    """Whether F is above its threshold."""
    p_overfished: Number
    """The probability that the stock is overfished."""
    p_overfishing: Number
    """The probability of overfishing."""
    ofl_mt: Number
    """The overfishing limit; of landings alone where `landings_only` is present."""
    msy_mt: Number
    """The maximum sustainable yield, or its proxy; likewise."""
    index: str | None
    """The index that status is from, if it is from one."""
    method: str | None
    """The population model that status is from, if it is from one."""
    years_used: NotRequired[dict[str, list[int]]]
    """The years behind biomass, F and each reference point, by its key."""
    settings: NotRequired[SettingsJson]
    """The rules, with their defaults filled in."""
    ofl_year: NotRequired[int]
    """The year of the overfishing limit, where the stock is projected to it."""
    assumed_index_cv: NotRequired[Number]
    """From an index: the CV that years without their own were given."""
    also_below: NotRequired[SecondCondition]
    """From an index: the second condition, where one is set."""
    measure: NotRequired[BiomassMeasure]
    """From a model: the series that stands for biomass."""
    references: NotRequired[dict[str, str | None]]
    """From a model: the name of its reference point behind each rule."""
    is_adjusted: NotRequired[bool]
    """From a model: whether biomass and F are adjusted for a retrospective pattern."""
    is_from_forecast: NotRequired[bool]
    """Present for a run that codend cannot project: the chances are from its errors, and the OFL is its own."""
    f_target: NotRequired[Number]
    """The F target, where one is set, as any control rule has it at the current biomass."""
    is_above_f_target: NotRequired[bool | None]
    """Whether F is above it."""
    p_above_f_target: NotRequired[Number]
    """The probability of that."""
    target_catch_mt: NotRequired[Number]
    """The catch at the F target, worked out as the overfishing limit is."""
    control_rule: NotRequired[ControlRuleState]
    """The control rule, where one is set."""
    landings_only: NotRequired[LandingsOnly]
    """Present where F and every limit are of landings, not of the total catch."""


class StatusSeries(TypedDict):
    """One row per year, where status is from an index."""

    year: IntegerColumn
    """The year."""
    catch_mt: NumberColumn
    """The total catch, or the landings under `landings_only`."""
    index: NumberColumn
    """The index."""
    relative_f: NumberColumn
    """The catch per unit of the index."""
    index_mean: NumberColumn
    """The mean index over the status window that ends in this year."""
    relative_f_mean: NumberColumn
    """The mean relative F over its window."""


class AnnualLimits(TypedDict):
    """One row per year, under a control rule."""

    year: IntegerColumn
    """The year."""
    f_threshold: NumberColumn
    """The F threshold at that year's biomass."""
    f_target: NumberColumn
    """The F target at that year's biomass."""


TABLES = {"series": StatusSeries, "limits": AnnualLimits}
