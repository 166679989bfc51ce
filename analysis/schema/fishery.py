"""The analyses of commercial records, and what the confidentiality screen does to their marts."""

from typing import NotRequired

from typing_extensions import TypedDict

from .common import Number, Warned
from .tables import FlagColumn, IntegerColumn, NumberColumn, TextColumn

# These count vessels or are parts of a total, and serve only to decide what is shown.
NEVER_SHOWN = ("vessels", "dealers", "observed_vessels", "other_vessels", "other_dealers", "other_species_mt")
# These marts keep a confidential row without its figures, and gain the column `withheld` to say so.
BLANKED_MARTS = (
    "catch_by_component",
    "catch_sampling",
    "discards",
    "discards_by_fleet",
    "landings",
    "landings_by_group",
    "landings_per_day",
    "landings_per_day_by_ton_class",
    "port_and_sea",
    "split_catch",
    "total_catch",
)


class CatchPart(TypedDict):
    """One component of one year's catch."""

    year: int
    """The year."""
    component: str
    """The component, such as landings."""


class Screening(Warned):
    """What the confidentiality screen withheld."""

    withheld_cells: int
    """The number of rows whose figures are withheld, over all tables."""
    withheld_years: list[int]
    """The years whose total catch is withheld."""
    withheld_compositions: NotRequired[list[CatchPart]]
    """The catches whose lengths and ages are withheld."""


class LandingsPerDay(Warned):
    """The linear model of landings per day fished."""

    trips: int
    """The number of trips fitted; 0 if there is no fit."""
    r_squared: NotRequired[Number]
    """The share of the variance in the log rate that the model explains."""
    standard: NotRequired[dict[str, str]]
    """The ton_class and area that the rates are for."""


class Fishery(TypedDict):
    """The analyses of commercial records."""

    confidentiality: Screening
    """What was withheld."""
    landings_per_day: NotRequired[LandingsPerDay]
    """The standardised catch rate, where it is switched on."""


class StandardisedRates(TypedDict):
    """One row per year."""

    year: IntegerColumn
    """The year."""
    mt_per_day: NumberColumn
    """The mean landings per day of the standard ton class in the standard area."""
    cv: NumberColumn
    """Its coefficient of variation."""


class Coefficients(TypedDict):
    """One row per fit of the linear model, and ton class or area. The fit to all years comes first."""

    first_year: IntegerColumn
    """The first year of the trips fitted."""
    last_year: IntegerColumn
    """Their last year."""
    factor: TextColumn
    """ton_class or area."""
    label: TextColumn
    """The class or area."""
    is_standard: FlagColumn
    """Whether the others are compared with this one."""
    trips: NumberColumn
    """Its number of trips."""
    coefficient: NumberColumn
    """Its effect on the log of landings per day; 0 for the standard."""
    coefficient_se: NumberColumn
    """The standard error of that."""
    relative_rate: NumberColumn
    """The coefficient's exponential: its rate as a multiple of the standard's."""
    r_squared: NumberColumn
    """The share of the variance in the log rate that this fit explains."""
    withheld: FlagColumn
    """Whether the row's figures are withheld as confidential."""


TABLES = {"landings_per_day_standardised": StandardisedRates, "landings_per_day_coefficients": Coefficients}
