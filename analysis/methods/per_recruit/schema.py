"""The results of the per-recruit analysis."""

from typing import Generic, TypeVar

from typing_extensions import TypedDict

from ...schema.common import MethodSummary, Number
from ...schema.tables import IntegerColumn, NumberColumn, TextColumn

Value = TypeVar("Value")


class Outcomes(TypedDict, Generic[Value]):
    """What one recruit gives over its life."""

    f: Value
    """The F at a selectivity of 1."""
    yield_kg: Value
    """The weight landed."""
    juvenile_yield_kg: Value
    """The part of it that is under the first adult age."""
    adult_yield_kg: Value
    """The rest."""
    discards_kg: Value
    """The weight discarded."""
    catch_number: Value
    """The fish landed or discarded."""
    juvenile_number: Value
    """Those under the first adult age."""
    adult_number: Value
    """The rest."""
    ssb_kg: Value
    """The spawning biomass."""
    spawning_potential: Value
    """That biomass as a share of the unfished one."""


class PerRecruitSummary(MethodSummary):
    """Yield and spawning biomass per recruit."""

    reference_points: dict[str, Outcomes[Number]]
    """The outcomes at each reference F, by its name."""
    curve: Outcomes[list[Number]]
    """The outcomes over a range of F, with a list in place of each number."""
    sensitivities: dict[str, dict[str, Outcomes[Number]]]
    """The reference points of each sensitivity run."""


class CohortInputs(TypedDict):
    """One row per run and age."""

    run: TextColumn
    """The sensitivity run's name, or base."""
    age: IntegerColumn
    """The age."""
    selectivity: NumberColumn
    """The selectivity."""
    natural_mortality: NumberColumn
    """The natural mortality."""
    maturity: NumberColumn
    """The share that is mature."""
    catch_weight_kg: NumberColumn
    """The weight of a landed fish."""
    stock_weight_kg: NumberColumn
    """The weight of a spawning fish."""
    discard_share: NumberColumn
    """The share of the catch that is discarded."""
    discard_weight_kg: NumberColumn
    """The weight of a discarded fish."""


class Curves(Outcomes[NumberColumn]):
    """One row per run and F."""

    run: TextColumn
    """The sensitivity run's name, or base."""


class Points(Outcomes[Number]):
    """One row per run and reference point."""

    run: str
    """The sensitivity run's name, or base."""
    reference: str
    """The reference point's name."""


SUMMARY = PerRecruitSummary
TABLES = {"inputs": CohortInputs, "curves": Curves, "points": Points}
