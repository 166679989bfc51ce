"""The VPA's results."""

from typing_extensions import TypedDict

from ...schema.common import Number
from ...schema.diagnostics import COHORT_TABLES, RERUN_TABLES
from ...schema.population import BiologyAtAge, Estimates, ModelRun, NumbersAtAge
from ...schema.tables import IntegerColumn, NumberColumn, TextColumn


class VpaSummary(ModelRun):
    """The untuned virtual population analysis. It has no standard errors."""

    ages: list[int]
    """The ages."""
    pattern: list[Number]
    """The exploitation pattern: F at each age over the full F."""
    pattern_years: list[int]
    """The years that the pattern is the mean of."""


class Pattern(TypedDict):
    """One row per age."""

    age: IntegerColumn
    """The age."""
    selectivity: NumberColumn
    """The exploitation pattern."""
    natural_mortality: NumberColumn
    """The natural mortality, over the pattern's years."""
    catch_weight_kg: NumberColumn
    """The mean weight in the catch, over the pattern's years."""


class SensitivityPattern(TypedDict):
    """One row per sensitivity run and age."""

    run: TextColumn
    """The run's name."""
    age: IntegerColumn
    """The age."""
    selectivity: NumberColumn
    """Its exploitation pattern."""


SUMMARY = VpaSummary
TABLES = (
    RERUN_TABLES
    | COHORT_TABLES
    | {"biology": BiologyAtAge, "estimates": Estimates, "at_age": NumbersAtAge, "pattern": Pattern}
    | {"sensitivity_patterns": SensitivityPattern}
)
