"""The envelope's results."""

from typing_extensions import TypedDict

from ...schema.common import MethodSummary, Number
from ...schema.tables import IntegerColumn, NumberColumn


class EnvelopeSummary(MethodSummary):
    """The range of biomass that fits both the catch and the index."""

    years: list[int]
    """The years of the series."""
    biomass_lower: list[Number]
    """Each year's least biomass."""
    biomass_upper: list[Number]
    """Each year's greatest biomass."""
    f_lower: list[Number]
    """The catch over the greatest biomass."""
    f_upper: list[Number]
    """The catch over the least biomass."""


class EnvelopeSeries(TypedDict):
    """One row per year."""

    year: IntegerColumn
    """The year."""
    biomass_lower: NumberColumn
    """The least biomass."""
    biomass_upper: NumberColumn
    """The greatest biomass."""
    f_lower: NumberColumn
    """The catch over the greatest biomass."""
    f_upper: NumberColumn
    """The catch over the least biomass."""


SUMMARY = EnvelopeSummary
TABLES = {"series": EnvelopeSeries}
