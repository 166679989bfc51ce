"""SCALE's results."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from ...schema.population import AGE_STRUCTURED_TABLES, AgeStructuredSummary, AtAge
from ...schema.tables import IntegerColumn, NumberColumn, TextColumn


class ScaleSummary(AgeStructuredSummary):
    """The statistical catch-at-length model."""

    spawners: NotRequired[Literal["both", "females"]]
    """In a fit by sex, which sexes are in the spawning biomass."""
    lambdas: NotRequired[dict[str, float]]
    """The weight of each part of the objective, where any is not 1. `components` are already multiplied by them."""


class LifeHistory(TypedDict):
    """One row per sex and age."""

    sex: TextColumn
    """Female, male or combined."""
    age: IntegerColumn
    """The age."""
    mean_length_cm: NumberColumn
    """The mean length at mid-year."""
    sd_length_cm: NumberColumn
    """The sd of length about it."""
    weight_kg: NumberColumn
    """The mean weight at mid-year."""
    maturity: NumberColumn
    """The share that counts in the spawning biomass."""
    natural_mortality: NumberColumn
    """M, without predation."""


class SexEstimates(TypedDict):
    """One row per sex and year, in a fit by sex."""

    sex: TextColumn
    """Female or male."""
    year: IntegerColumn
    """The year."""
    biomass: NumberColumn
    """Its biomass on 1 January, in mt."""
    ssb: NumberColumn
    """Its part of the spawning biomass, in mt."""
    f: NumberColumn
    """The F of its most selected age."""


class AtSexAndAge(AtAge):
    """One row per sex, year and age, in a fit by sex. `at_age` has their sums, and means weighted by numbers."""

    sex: TextColumn
    """Female or male."""


SUMMARY = ScaleSummary
TABLES = AGE_STRUCTURED_TABLES | {"life_history": LifeHistory, "by_sex": SexEstimates, "at_sex_and_age": AtSexAndAge}
