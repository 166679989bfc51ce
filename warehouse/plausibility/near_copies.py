"""Finds copies of factors, catch components and tows that differ just enough to pass the data tests of their keys."""

from duckdb import DuckDBPyConnection

from ..findings import Finding, InputError, count
from .check import Check, code, fetch
from .keyless import COARSEST_ROUNDING


def _agree(column: str, part: float) -> str:
    return f"abs(one.{column} - two.{column}) <= {part} * one.{column}"


# Data tests see to factors that are listed twice to the letter. Those of a copy may be rounded, or lack a condition.
_LIKE_FACTORS = f"""
    with factors as (
        select * replace (lower(survey) as survey, {code("species")} as species, {code("vessel")} as vessel,
            replace(lower(season), 'autumn', 'fall') as season, round(length_cm, 6) as length_cm)
        from raw.calibrations where weight_multiplier <> 1 or number_multiplier <> 1
    )
    select one.source_file as file, two.source_file as other_file, min(one.source_row) as row,
        arg_min(two.source_row, (one.source_row, two.source_row)) as other_row, count(*) as factors,
        count(*) filter (
            (one.season, one.vessel, one.first_year, one.last_year)
            is not distinct from (two.season, two.vessel, two.first_year, two.last_year)
        ) as with_same_conditions
    from factors as one inner join factors as two using (survey, species)
    where (one.source_file, one.source_row) > (two.source_file, two.source_row)
        and one.length_cm is not distinct from two.length_cm
        and coalesce(one.season = two.season, true) and coalesce(one.vessel = two.vessel, true)
        and coalesce(one.first_year <= two.last_year, true) and coalesce(two.first_year <= one.last_year, true)
        and {_agree("weight_multiplier", COARSEST_ROUNDING)} and {_agree("number_multiplier", COARSEST_ROUNDING)}
    group by all"""


def _repeated_factors(connection: DuckDBPyConnection) -> list[Finding]:
    refusals: list[Finding] = []
    warnings: list[Finding] = []
    for like in fetch(connection, _LIKE_FACTORS):
        is_certain = like["with_same_conditions"] > 1 and like["file"] != like["other_file"]
        problem = (
            f"this factor is the same, within rounding, as that in {like['other_file']}, row {like['other_row']}, and "
            f"both apply to the same tows ({count(like['factors'], 'such pair')}). If they are one factor, keep one."
        )
        (refusals if is_certain else warnings).append(Finding(problem, like["file"], like["row"]))
    if refusals:
        raise InputError(*refusals)
    return warnings


# A catch has a key, but a copy under another component's name gets past it.
_LIKE_COMPONENTS = """
    select one.source_file, min(one.source_row),
        format('{} of {} is the same as {} ({}, row {}) in {} years. If they are one catch, {:,.0f} mt count twice.',
            one.component, one.stock, two.component, two.source_file, min(two.source_row), count(*), sum(one.catch_mt))
    from raw.catch_series as one inner join raw.catch_series as two
        on lower(one.stock) = lower(two.stock) and one.year = two.year and lower(one.component) > lower(two.component)
    where one.catch_mt > 0 and two.catch_mt > 0
    group by one.source_file, one.stock, one.component, two.source_file, two.component
    having count(distinct one.catch_mt) >= 3
        and bool_and(abs(one.catch_mt - two.catch_mt) <= least(0.5, 0.01 * one.catch_mt))"""

# A tow has a key, but a copy with ids of another form gets past it.
_TOWS_UNDER_TWO_IDS = """
    with places as (
        select max(source_file) as file, arg_max(source_row, (source_file, source_row)) as row,
            min(source_file) as other_file, arg_min(source_row, (source_file, source_row)) as other_row
        from raw.survey_tows
        where lat + lon is not null and date is not null and valid is not false
            and (select min(source_file) <> max(source_file) from raw.survey_tows)
        group by lower(survey), date, round(lat, 3), round(lon, 3), upper(vessel) having file <> other_file
    )
    select file, min(row),
        format('this tow has the day and position of that in {}, row {} ({} such). If they are one tow under two '
            || 'ids, it counts twice.', other_file, arg_min(other_row, row), count(*))
    from places group by file, other_file having count(*) >= 3"""

CHECKS = [
    Check("repeated factors", ["calibrations"], [], _repeated_factors),
    Check.of_query("repeated components", "catch_series", _LIKE_COMPONENTS),
    Check.of_query("tows under two ids", "survey_tows", _TOWS_UNDER_TWO_IDS),
]
