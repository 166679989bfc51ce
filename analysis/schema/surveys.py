"""The analyses of survey records."""

from typing import NotRequired

from typing_extensions import TypedDict

from .biology import Biology
from .common import Warned
from .tables import IntegerColumn, NumberColumn, TextColumn


class OfIndices(Warned):
    """An analysis whose findings are in its table."""

    indices: list[str]
    """The indices that it was made for."""


class Indicators(Warned):
    """The correlations between indicators."""

    pairs: int
    """The number of pairs and lags that were correlated."""


class Surveys(TypedDict):
    """The survey analyses that the stock file switches on."""

    intervals: NotRequired[OfIndices]
    """Confidence intervals of the indices."""
    habitat: NotRequired[OfIndices]
    """Habitat associations."""
    biology: NotRequired[Biology]
    """Growth and maturity."""
    indicators: NotRequired[Indicators]
    """Correlations between indicators."""


class Intervals(TypedDict):
    year: IntegerColumn
    """The year."""
    value: NumberColumn
    """The index."""
    t_lower: NumberColumn
    """The lower end of its interval by Student's t."""
    t_upper: NumberColumn
    """The upper end."""
    bootstrap_lower: NumberColumn
    """The lower end of its interval by the bootstrap."""
    bootstrap_upper: NumberColumn
    """The upper end."""


class IntervalsByYear(Intervals):
    """One row per index and year."""

    index_name: TextColumn
    """The index."""


class Association(TypedDict):
    tows: int
    """The number of tows in the test."""
    statistic: float
    """The greatest gap between the distributions of occupied and sampled habitat."""
    p: float
    """The share of randomizations with a gap as great."""
    greatest_difference_at: float
    """The value of the variable at that gap."""
    occupied_lower: float
    """The lower quartile of the habitat that the fish occupy."""
    occupied_median: float
    """Its median."""
    occupied_upper: float
    """Its upper quartile."""
    sampled_lower: float
    """The 2.5th percentile of the habitat that was sampled."""
    sampled_median: float
    """Its median."""
    sampled_upper: float
    """Its 97.5th percentile."""


class HabitatTest(Association):
    variable: str
    """One of depth, temperature and salinity."""
    size_class: str
    """The size class."""
    year: int
    """The year."""
    significant: bool
    """Whether p is at most 0.05."""


class HabitatByYear(HabitatTest):
    """One row per index, variable, size class and year."""

    index_name: str
    """The index."""


class Correlation(TypedDict):
    years: int
    """The number of years that both have."""
    r: float
    """Pearson's correlation."""
    p: float
    """Its two-sided p, if the years were independent."""
    effective_years: float
    """The number of independent years that they are worth."""
    adjusted_p: float
    """The p for that number."""


class IndicatorCorrelation(Correlation):
    """One row per pair of indicators and lag."""

    indicator: str
    """The first indicator."""
    other: str
    """The second."""
    lag_years: int
    """The years by which the first comes earlier."""


TABLES = {
    "intervals_by_year": IntervalsByYear,
    "habitat_by_year": HabitatByYear,
    "indicators_correlations": IndicatorCorrelation,
}
