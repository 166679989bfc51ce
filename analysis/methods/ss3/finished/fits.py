"""The fits of Report.sso to catches, indices, discards and mean weights."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from math import nan
from typing import Literal

import numpy as np

from ..record import Fleet, Layout, Totals
from .definitions import FleetRow
from .tables import Output, Table, is_number

Measure = Literal["biomass", "numbers"] | None
Lambdas = Mapping[str, Sequence[float]]
INDEX_MEASURES: dict[int, Measure] = {0: "numbers", 1: "biomass"}
NORMAL_INDEX, LOGNORMAL_DISCARDS = -1, -2
DEVIATION_UNITS = (35, 36)  # indices of a parameter's or of recruitment's deviations


def has_weight(lambdas: Lambdas, kind: str, fleet: int) -> bool:
    return f"{kind}_lambda" not in lambdas or lambdas[f"{kind}_lambda"][fleet - 1] != 0


def of_each_fleet(table: Table, count: int) -> Iterator[tuple[int, Table]]:
    fleets = table.integers("Fleet")
    for row in np.flatnonzero((fleets < 1) | (fleets > count)):
        raise table.error(f"there is no fleet {fleets[row]}.", int(row))
    for fleet in np.unique(fleets).tolist():
        yield fleet, table.where(fleets == fleet)


def _used(table: Table) -> Table:
    """`Use` is -1 for a row that is left out. The cells before it may then be missing."""
    if not table.has("Use"):
        return table
    is_last = table.header[-1] == "Use"
    flags = [row[-1] for row in table.rows] if is_last else table.texts("Use")
    return table.where([not flag.startswith("-") and flag != "skip" for flag in flags])


def _catch_measure(fleet: Fleet) -> Measure:
    return "numbers" if fleet.catch_in_numbers else "biomass"


def _catches(report: Output, fleets: Sequence[FleetRow], layout: Layout) -> Iterator[Totals]:
    if not (table := report.table("CATCH", "Fleet", "Obs", "Exp")):
        return
    table = table.where([cell.lower() != "init" for cell in table.texts("Yr")])
    years = table.integers("Yr")
    table = table.where((years >= layout.first_year) & (years <= layout.last_year) & (table.numbers("Obs") > 0))
    for fleet, rows in of_each_fleet(table, len(fleets)):
        if fleets[fleet - 1].fleet.kind == "catch":
            yield Totals(
                "catch",
                fleet,
                rows.integers("Yr"),
                rows.numbers("Obs"),
                rows.numbers("Exp*Mult", "Exp"),
                rows.numbers("se"),
                seasons=rows.integers("Seas"),
                measure=_catch_measure(fleets[fleet - 1].fleet),
            )


def index_table(report: Output) -> Table | None:
    return report.table("INDEX_2", "Fleet", "Obs", "Exp")


def _month(rows: Table) -> float:
    """The usual one of an index that is taken in a single season."""
    if len(set(rows.texts("Seas"))) > 1:
        return nan
    months = rows.numbers("Month") if rows.has("Month") else 1 + 12 * (rows.optional("Yr.frac") % 1)
    return round(float(np.median(months)), 1)


def unweighted_indices(report: Output, count: int, lambdas: Lambdas) -> list[int]:
    table = index_table(report)
    return (
        [fleet for fleet, _ in of_each_fleet(table, count) if not has_weight(lambdas, "Surv", fleet)] if table else []
    )


def _indices(report: Output, fleets: Sequence[FleetRow], lambdas: Lambdas) -> Iterator[Totals]:
    if not (table := index_table(report)):
        return
    for fleet, rows in of_each_fleet(_used(table), len(fleets)):
        if has_weight(lambdas, "Surv", fleet):
            own = fleets[fleet - 1]
            yield Totals(
                "index",
                fleet,
                rows.integers("Yr"),
                rows.numbers("Obs"),
                rows.numbers("Exp"),
                rows.numbers("SE"),
                is_lognormal=own.index_errors != NORMAL_INDEX and own.index_units not in DEVIATION_UNITS,
                seasons=rows.integers("Seas"),
                measure=INDEX_MEASURES.get(own.index_units),
                month=_month(rows),
                q=rows.optional("Calc_Q"),
            )


def _discard_options(report: Output) -> dict[int, tuple[int, float]]:
    """Each fleet's units and kind of errors."""
    rows = (cells[:3] for _, cells in report.section("DISCARD_SPECIFICATION") if len(cells) >= 3)
    return {
        int(row[0]): (int(float(row[1])), float(row[2]))
        for row in rows
        if row[0].isdecimal() and all(map(is_number, row))
    }


def _discards(report: Output, fleets: Sequence[FleetRow], lambdas: Lambdas) -> Iterator[Totals]:
    if not (table := report.table("DISCARD_OUTPUT", "Fleet", "Obs", "Exp")):
        return
    options = _discard_options(report)
    for fleet, rows in of_each_fleet(_used(table), len(fleets)):
        if fleet not in options:
            raise table.error(f"DISCARD_SPECIFICATION does not give the units of fleet {fleet}.")
        units, errors = options[fleet]
        measures: dict[int, Measure] = {1: _catch_measure(fleets[fleet - 1].fleet), 3: "numbers"}
        if has_weight(lambdas, "Disc", fleet):
            yield Totals(
                "discards",
                fleet,
                rows.integers("Yr"),
                rows.numbers("Obs"),
                rows.numbers("Exp"),
                rows.numbers("Std_use"),
                is_lognormal=errors == LOGNORMAL_DISCARDS,
                seasons=rows.integers("Seas"),
                measure=measures.get(units),
            )


def _mean_weights(report: Output, count: int, lambdas: Lambdas) -> Iterator[Totals]:
    has_header = re.search(r"^Fleet .*Obs", report.notes("MEAN_BODY_WT_OUTPUT", 6), re.MULTILINE)
    if not (has_header and (table := report.table("MEAN_BODY_WT_OUTPUT", "Fleet", "Obs", "Exp"))):
        return
    for fleet, rows in of_each_fleet(_used(table), count):
        if has_weight(lambdas, "mnwt", fleet):
            observed = rows.numbers("Obs")
            sd = rows.numbers("CV") * observed
            years, seasons = rows.integers("Yr"), rows.integers("Seas")
            yield Totals("mean weight", fleet, years, observed, rows.numbers("Exp"), sd, False, seasons)


def totals(report: Output, fleets: Sequence[FleetRow], lambdas: Lambdas, layout: Layout) -> list[Totals]:
    return [
        *_catches(report, fleets, layout),
        *_discards(report, fleets, lambdas),
        *_indices(report, fleets, lambdas),
        *_mean_weights(report, len(fleets), lambdas),
    ]
