"""Finds numbers made of nines that stand for a missing value. Negative codes are left to the data tests."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from duckdb import DuckDBPyConnection

from ..columns import UNITS
from ..findings import Finding, count
from .check import IN_USE_TABLES, Check, fetch, in_use, listed

CODES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 9999999, 99999999, 999999999)
FEWEST_IN_A_HEAP, HEAP_HEIGHT = 5, 5  # times the commonest value nearby
NEARBY = 1.3


@dataclass(frozen=True)
class Quantity:
    column: str
    gap: float  # how many times the largest other value a code must be to stand apart
    converted_from: Sequence[str] = ()  # units in which a code may have been written

    @property
    def codes(self) -> dict[float, str]:
        """As they were written, by their loaded values."""
        own = self.column.rpartition("_")[2]
        factors = {unit: sizes[unit] / sizes[own] for sizes in UNITS for unit in self.converted_from if unit in sizes}
        converted = {
            round(code * factor, 4): f"{code} {unit}"
            for unit, factor in factors.items()
            for code in CODES
            if isinstance(code, int)
        }
        return converted | {code: str(code) for code in CODES}


def _weight(column: str) -> Quantity:
    return Quantity(column, 3, ("g", "lb"))


LENGTH, AGE, NUMBER = Quantity("length_cm", 1.3, ("mm",)), Quantity("age", 1.3), Quantity("number", 3)
DEPTH, DAYS = Quantity("depth_m", 2, ("fathoms",)), Quantity("days_fished", 2)
# The columns that make a group, and the quantities that are judged within it.
TABLES: Mapping[str, tuple[Sequence[str], Sequence[Quantity]]] = {
    "survey_tows": (["survey", "stratum"], [DEPTH, Quantity("effort", 3)]),
    "survey_catch": (["survey", "species"], [_weight("weight_kg"), NUMBER]),
    "survey_lengths": (["survey", "species"], [LENGTH, NUMBER]),
    "specimens": (["survey", "species"], [LENGTH, Quantity("weight_kg", 2, ("g",)), AGE]),
    "landings": (["species"], [_weight("weight_kg"), _weight("live_weight_kg"), DAYS, DEPTH]),
    "observer_catch": (["species"], [_weight("kept_kg"), _weight("discarded_kg"), DAYS, DEPTH]),
    "fishery_lengths": (["species"], [LENGTH, NUMBER]),
    "stomachs": (["predator"], [Quantity("prey_weight_g", 3), Quantity("predator_length_cm", 1.3, ("mm",))]),
    "catch_series": (["stock", "component"], [Quantity("catch_mt", 2)]),
    "index_series": (["stock", "index_name"], [Quantity("value", 2)]),
    "catch_at_age": (["stock", "component"], [NUMBER, Quantity("weight_kg", 2), AGE]),
    "index_at_age": (["stock", "index_name"], [Quantity("number_per_tow", 3), Quantity("weight_kg", 2), AGE]),
    "predator_abundance": (["stock", "predator"], [Quantity("abundance", 2)]),
}


def _query(table: str, group: Sequence[str], quantities: Sequence[Quantity]) -> str:
    """SQL for each code in each file and group, with what the group's other values are like."""
    # Discards are raised to the landings of every species, by what was kept of every species.
    is_by_species = "species" in group and table not in ("landings", "observer_catch")
    source = in_use(table) if is_by_species else f"raw.{table}"
    label = f"'{group[-1].removesuffix('_name')} ' || {group[-1]}" + (" || ' of ' || stock" if "stock" in group else "")
    keys = ", ".join(group)

    def of_quantity(quantity: Quantity) -> str:
        value, codes = f"round({quantity.column}::double, 4)", f"({', '.join(map(str, quantity.codes))})"
        return f"""from (
            with coded as materialized (
                select {keys}, source_file, {value} as code, min(source_row) as source_row, count(*) as rows
                from used where {value} in {codes} group by all
            ),
            others as (
                select {keys}, {value} as value, count(*) as times
                from used semi join coded using ({keys}) where {value} not in {codes} group by all
            )
            select source_file, source_row, '{quantity.column}' as name, code, rows, {label} as label,
                coalesce(sum(times), 0) as others, coalesce(max(value), 0) as largest, min(value) as smallest,
                coalesce(max(times) filter (value between code / {NEARBY} and code * {NEARBY}), 0) as nearby
            from coded left join others using ({keys}) group by all
        )"""

    return f"with used as {'' if is_by_species else 'not'} materialized (from {source}) " + " union all ".join(
        map(of_quantity, quantities)
    )


def _codes(table: str, connection: DuckDBPyConnection) -> Iterator[Finding]:
    group, quantities = TABLES[table]
    by_name = {quantity.column: quantity for quantity in quantities}
    apart: dict[tuple[str, str, float], list[dict[str, Any]]] = {}
    for found in fetch(connection, _query(table, group, quantities)):
        quantity, code = by_name[found["name"]], found["code"]
        is_long = quantity.codes[code].count("9") >= 4
        has_a_standard = found["others"] >= (1 if is_long else 4)
        is_beyond = code > quantity.gap * found["largest"] and has_a_standard
        is_below = "stock" in group and has_a_standard and code < found["smallest"] / 10
        is_heap = found["rows"] >= max(FEWEST_IN_A_HEAP, HEAP_HEIGHT * found["nearby"] + 1)
        if is_beyond or is_below or is_heap:
            apart.setdefault((found["source_file"], found["name"], code), []).append(found)
    for (file, name, code), groups in apart.items():
        problem = (
            f"{name} is {by_name[name].codes[code]} in {count(sum(found['rows'] for found in groups), 'row')}, unlike "
            f"the other values of {listed([found['label'] for found in groups])}. It is used as it stands: if it is a "
            "code for missing, leave it empty."
        )
        yield Finding(problem, file, groups[0]["source_row"])


CHECKS = [Check(f"codes in {table}", [table], IN_USE_TABLES, partial(_codes, table)) for table in TABLES]
