"""Ismooth's results."""

from typing_extensions import TypedDict

from ...schema.common import MethodSummary
from ...schema.tables import IntegerColumn, NumberColumn


class IsmoothSummary(MethodSummary):
    """A catch multiplier from the recent trend of the index."""

    multiplier: float
    """The yearly rate of change of the smoothed index."""
    slope_years: list[int]
    """The years that the rate is fitted to."""
    span: float
    """The loess's span, as a share of the years."""
    years: list[int]
    """The years of the smoothed index."""
    smoothed: list[float]
    """The smoothed index."""


class IsmoothSeries(TypedDict):
    """One row per year."""

    year: IntegerColumn
    """The year."""
    index: NumberColumn
    """The mean of the indices."""
    smoothed: NumberColumn
    """The loess through it."""
    trend: NumberColumn
    """The log-linear trend, in the years that it is fitted to."""


SUMMARY = IsmoothSummary
TABLES = {"series": IsmoothSeries}
