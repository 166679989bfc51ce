"""SCALE's results."""

from ...schema.population import AGE_STRUCTURED_TABLES, AgeStructuredSummary


class ScaleSummary(AgeStructuredSummary):
    """The statistical catch-at-length model."""


SUMMARY = ScaleSummary
TABLES = AGE_STRUCTURED_TABLES
