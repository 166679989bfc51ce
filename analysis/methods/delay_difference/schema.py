"""The delay-difference model's results."""

from typing import NotRequired

from typing_extensions import TypedDict

from ...schema.common import Number
from ...schema.population import (
    LIKELIHOOD_TABLES,
    Estimates,
    HasYield,
    LikelihoodSummary,
    ProductionCurve,
    StockRecruitCurve,
    SurplusProduction,
)
from ...schema.tables import IntegerColumn, NumberColumn, TextColumn


class Catchability(TypedDict):
    """The catchability of one index."""

    index: str
    """The index's name."""
    stage: str
    """The part of the stock that it sees."""
    q: Number
    """The index per unit of biomass."""
    times: NotRequired[list[float]]
    """The earliest and the latest fraction of the year at which it is fitted."""
    swept_area_q: NotRequired[Number]
    """Where it has a prior, the catchability on the scale of swept area."""
    prior_mean: NotRequired[float]
    """The mean of that prior."""
    prior_sd: NotRequired[float]
    """Its standard deviation."""


class Fox(HasYield):
    """MSY from a Fox curve fitted to the surplus production."""

    f: float
    """The yield over the biomass."""
    biomass: float
    """The biomass that gives MSY."""


class DelayDifferenceSummary(LikelihoodSummary):
    """The KLAMZ delay-difference model."""

    catchability: list[Catchability]
    """The catchability of each index."""
    fox: Fox | None
    """The Fox curve; null if none fits."""
    bootstraps: int
    """The number of bootstrap refits that are used."""
    recent_natural_mortality: NotRequired[float]
    """The M of the reference points and projections."""


class BootstrapLimits(TypedDict):
    """One row per estimated series and year."""

    quantity: TextColumn
    """The series, by its key in the summary."""
    year: IntegerColumn
    """The year."""
    lower: NumberColumn
    """The 5th percentile of the refits."""
    median: NumberColumn
    """Their median."""
    upper: NumberColumn
    """Their 95th percentile."""


class ReplacementLines(TypedDict):
    """One row per reference F."""

    reference: TextColumn
    """The reference point's name, or unfished."""
    f: NumberColumn
    """The F."""
    recruits_per_ssb: NumberColumn
    """The recruits per unit of spawning biomass that replace the stock at it."""


SUMMARY = DelayDifferenceSummary
TABLES = LIKELIHOOD_TABLES | {
    "production": SurplusProduction,
    "production_curve": ProductionCurve,
    "natural_mortality": Estimates,
    "bootstrap": BootstrapLimits,
    "replacement_lines": ReplacementLines,
    "stock_recruit_curve": StockRecruitCurve,
}
