"""Judges the units of landings and observed catches. The messages give no weight, which may be confidential."""

from collections.abc import Iterator
from functools import partial

from duckdb import DuckDBPyConnection

from ..findings import Finding
from .check import FIRST_PLACE, IN_USE_TABLES, Check, code, fetch, has_rows, identifier, in_use
from .peers import against_peers, unlike_peers
from .series import step_check
from .units import CATCH_WEIGHT, GRAMS, LARGE_FACTOR, METRIC_TONS, POUNDS, Slip, Suspect, merged, nearest_slip

FEWEST_TRIPS = 3
WIDEST_MESH_IN = 20
_LANDED = "coalesce(live_weight_kg, weight_kg)"


def _by_trip(table: str, weight: str) -> str:
    return f"""
        select year, {identifier("trip_id")} as trip_id, {code("species")} as species, {FIRST_PLACE},
            sum({weight}) as kg
        from {in_use(table)} where {weight} > 0 group by all"""


# Observers may miss hauls, so a trip's kept weight can fall well short of its landings, but hardly exceed them.
_KEPT_AGAINST_LANDED = f"""
    with kept as ({_by_trip("observer_catch", "kept_kg")}), landed as ({_by_trip("landings", _LANDED)}),
    same_trips as (
        select kept.source_file, min(kept.source_row) as source_row, year, landed.source_file as landings_file,
            count(distinct trip_id) as samples, 'on the same trips' as basis,
            quantile_disc(kept.kg / landed.kg, [0.25, 0.5, 0.75]) as quartiles
        from kept inner join landed using (year, trip_id, species) group by all having samples >= {FEWEST_TRIPS}
    ),
    whole_years as (
        select source_file, min(source_row), year, min(landings_file), count(distinct trip_id), 'by the whole fleet',
            repeat([sum(kg) / min(fleet_kg)], 3)
        from kept inner join (
            select year, min(source_file) as landings_file, sum(kg) as fleet_kg from landed group by year
        ) using (year)
        where year not in (select year from same_trips) group by source_file, year having sum(kg) > min(fleet_kg)
    )
    from same_trips union all from whole_years"""


def _cause(low: float, ratio: float, high: float) -> str | None:
    """From the quartiles of kept over landed weight."""
    if low > 30:
        return f"The landings may be in {METRIC_TONS.unit}, or the kept weights in {GRAMS.unit}."
    if high < 1 / 200:
        return f"The kept weights may be in {METRIC_TONS.unit}, or the landings in {GRAMS.unit}."
    if low > 1.4 and ratio > 1.7:
        return "The kept weights may be in lb." if ratio < 4 else "The landings may be in mt, or incomplete."
    if high < 0.6 and low > 0.33 and nearest_slip(1 / ratio, [POUNDS], 1.2):
        return "The landings may be in lb."
    return None


def _kept_against_landed(connection: DuckDBPyConnection) -> Iterator[Finding]:
    suspects = []
    for group in fetch(connection, _KEPT_AGAINST_LANDED) if has_rows(connection, "landings") else []:
        if cause := _cause(*group["quartiles"]):
            comparison = "far more" if group["quartiles"][1] > 1 else "far less"
            problem = (
                f"{comparison} was kept in {{where}} than was landed {group['basis']} in {group['landings_file']}."
            )
            place = (group["source_file"], group["source_row"], group["year"], None)
            suspects.append(Suspect(*place, group["samples"], group["quartiles"][1], "trip", f"{problem} {cause}"))
    return merged(suspects)


def _yearly(table: str, label: str, value: str) -> str:
    return f"""
        select [{code("species")}] as series, year, '{label} of species ' || min(species) as label, {FIRST_PLACE},
            {value} as value
        from {in_use(table)} where species is not null group by all"""


def _meshes(table: str) -> Check:
    query = f"""
        select source_file, min(source_row),
            format('a mesh of {{:g}} inches is unlikely ({{}} over {WIDEST_MESH_IN}). It may be in mm.',
                arg_min(mesh_in, source_row), count(*))
        from raw.{table} where mesh_in > {WIDEST_MESH_IN} group by source_file"""
    return Check.of_query(f"meshes in {table}", table, query)


_LANDINGS = _yearly("landings", "the landed weight", f"sum({_LANDED})")
_OBSERVED = _yearly("observer_catch", "the mean observed catch", "avg(nullif(kept_kg + discarded_kg, 0))")


def _sizes_of_catches(table: str, weight: str, what: str) -> Check:
    """Only rows of single trips are compared, since a total is rightly far larger."""
    rows = f"""
        select null as survey, source_file, source_row, year, null as season, null as vessel,
            [{code("species")}, {code("gear")}] as peers, {weight} as value
        from {in_use(table)} where coalesce(trip_id, vessel) is not null"""
    problem = f"the {what} in {{where}} are far from those of the same species and gear in other files or years."
    slips = [Slip(GRAMS.factor, "g, or the others in mt"), METRIC_TONS]
    judge = partial(unlike_peers, against_peers(rows, LARGE_FACTOR), "row", problem, slips)
    return Check(f"units of {what}", [table], IN_USE_TABLES, judge)


CHECKS = [
    _sizes_of_catches("landings", _LANDED, "sales"),
    _sizes_of_catches("observer_catch", "discarded_kg", "discards"),
    Check("kept against landed", ["observer_catch"], ["landings", *IN_USE_TABLES], _kept_against_landed),
    step_check("steps in landings", "landings", _LANDINGS, CATCH_WEIGHT),
    step_check("steps in observed catches", "observer_catch", _OBSERVED, CATCH_WEIGHT),
    *map(_meshes, ("landings", "observer_catch", "fishery_lengths")),
]
