"""The analyses of commercial records, and what the confidentiality screen does to their marts."""

from typing import NotRequired

from typing_extensions import TypedDict

from .common import Number, Warned
from .tables import IntegerColumn, NumberColumn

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


TABLES = {"landings_per_day_standardised": StandardisedRates}
