"""AIM's results."""

from typing import NotRequired

from typing_extensions import TypedDict

from ...schema.common import MethodSummary, Number
from ...schema.tables import FlagColumn, Histogram, IntegerColumn, NumberColumn


class AimSummary(MethodSummary):
    """The relative F at which the stock just replaces itself."""

    replacement_f: Number
    """The relative F at a replacement ratio of 1; null unless the ratio falls as F rises."""
    replacement_f_lower: Number
    """The lower end of its bootstrap interval."""
    replacement_f_upper: Number
    """The upper end."""
    correlation: float
    """The correlation of log replacement ratio with log relative F."""
    randomization_p: float
    """The share of series in random order with a lower correlation."""
    significant: bool
    """Whether that share is at most 0.05."""
    intercept: float
    """The intercept of the regression of log replacement ratio on log relative F."""
    slope: float
    """Its slope."""
    years_in_fit: int
    """The number of years in the regression."""
    bootstrap_share_rising: float
    """The share of bootstrap refits whose slope is not negative."""
    years: list[int]
    """The years of the next two series."""
    relative_f: list[Number]
    """Each year's catch per unit of the smoothed index."""
    replacement_ratio: list[Number]
    """Each year's index over the mean of the years before it."""


class Ellipse(TypedDict):
    """One row per point on the outline that holds 68% of a bivariate normal fitted to the logs."""

    relative_f: NumberColumn
    """The catch per unit of the smoothed index."""
    replacement_ratio: NumberColumn
    """The index over the mean of the years before it."""


class Trends(TypedDict):
    catch_smooth: NotRequired[NumberColumn]
    """The LOWESS trend of the catch; `codend fit` leaves the trends out."""
    index_smooth: NotRequired[NumberColumn]
    """That of the index."""
    relative_f_smooth: NotRequired[NumberColumn]
    """That of relative F."""
    replacement_ratio_smooth: NotRequired[NumberColumn]
    """That of the replacement ratio."""


class AimSeries(Ellipse, Trends):
    """One row per year."""

    year: IntegerColumn
    """The year."""
    catch: NumberColumn
    """The catch."""
    index: NumberColumn
    """The index."""
    in_fit: FlagColumn
    """Whether the year is in the regression."""


SUMMARY = AimSummary
TABLES = {"series": AimSeries, "null_correlations": Histogram, "bootstrap": Histogram, "ellipse": Ellipse}
