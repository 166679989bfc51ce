"""Warnings about values that are legal but unlikely, which mostly come from a slip of unit or calibration."""

from collections.abc import Collection, Mapping, Sequence

from duckdb import DuckDBPyConnection

from .findings import Finding
from .input_tables import raw_tables_in

NEIGHBOUR_YEARS = 4
MOST_LISTED = 200
# How many times the neighbouring years' median a series' highest value may be, and how small a part its lowest.
INDEX_LIMITS, CATCH_LIMITS = (4, 1 / 20), (20, 1 / 100)


def odd_years(rows: str, limits: Sequence[float], advice: str) -> str:
    """SQL over rows of source_file, source_row, series, label, year and value."""
    return f"""
        with compared as (
            select *,
                median(value) over near as usual, count(*) over near as neighbours,
                max(value) over others as highest, min(value) over others as lowest
            from ({rows}) where value > 0
            window
                near as (partition by series order by year
                    range between {NEIGHBOUR_YEARS} preceding and {NEIGHBOUR_YEARS} following exclude current row),
                others as (partition by series
                    rows between unbounded preceding and unbounded following exclude current row)
        )
        select source_file, source_row,
            format('{{}} is {{:.6g}} in {{}}: {{:.2g}} times the median of the years around it, and {{}} than any '
                || 'other. {advice}', label, value, year, value / usual, if(value > usual, 'higher', 'lower'))
        from compared
        where neighbours >= 3
            and (value > greatest(highest, {limits[0]} * usual) or value < least(lowest, {limits[1]} * usual))"""


def _odd_sizes(table: str, value: str, what: str, unit: str, factor: int) -> str:
    """Values far above nearly all of their species."""
    return f"""
        with typical as (
            select species, quantile_cont({value}, 0.9) as large from raw.{table} where {value} > 0
            group by species having count(*) >= 20
        )
        select source_file, source_row,
            format('the {what} is over {factor} times that of nine in ten of species {{}}. Check that it is in {unit}.',
                species)
        from raw.{table} inner join typical using (species) where {value} > {factor} * large"""


INDEX_ADVICE = "Check its unit and calibration."
_INDICES = """
    select *, [lower(stock), lower(index_name)] as series, 'index ' || index_name || ' of ' || stock as label
    from raw.index_series"""
# Small components come and go, so only those that matter to the total are judged.
_CATCHES = """
    select *, [lower(stock), lower(component)] as series, component || ' of ' || stock as label, catch_mt as value
    from raw.catch_series
    qualify max(catch_mt) over (partition by series) > 0.1 * max(catch_mt) over (partition by lower(stock))"""
CHECKS = {
    "odd indices": odd_years(_INDICES, INDEX_LIMITS, INDEX_ADVICE),
    "odd catches": odd_years(_CATCHES, CATCH_LIMITS, "Check that it is in mt."),
    "odd survey lengths": _odd_sizes("survey_lengths", "length_cm", "length", "cm", 6),
    "odd specimen lengths": _odd_sizes("specimens", "length_cm", "length", "cm", 6),
    "odd fishery lengths": _odd_sizes("fishery_lengths", "length_cm", "length", "cm", 6),
    "odd fish weights": _odd_sizes("specimens", "weight_kg / power(length_cm, 3)", "weight for this length", "kg", 20),
    "odd mean weights": """
        select source_file, source_row,
            format('species {} averages {:.0f} kg a fish. Check that weight is in kg.', species, weight_kg / number)
        from raw.survey_catch where number >= 3 and weight_kg > 300 * number""",
    "odd temperatures": """
        select source_file, source_row,
            format('a bottom temperature of {:g} °C is unlikely. Check that it is not °F.', bottom_temp_c)
        from raw.survey_tows where bottom_temp_c > 32""",
    "odd positions": """
        with centres as (
            select survey, stratum, median(lat) as mid_lat, quantile_disc(lon, 0.5) as mid_lon from raw.survey_tows
            group by all having count(lon) >= 3
        )
        select source_file, source_row,
            format('the tow lies at {:g}, {:g}, far from the rest of its stratum. Check the signs.', lat, lon)
        from raw.survey_tows inner join centres using (survey, stratum)
        where lat + lon is not null and (abs(lat - mid_lat) > 10 or abs(lon - mid_lon) between 20 and 340)""",
}


def findings(connection: DuckDBPyConnection, check: str, query: str) -> list[Finding]:
    rows = connection.sql(query).order("all").limit(MOST_LISTED).fetchall()
    return [Finding(problem, file, row, check=check) for file, row, problem in rows]


def implausible_values(
    connection: DuckDBPyConnection, earlier: Mapping[str, list[Finding]], changed: Collection[str]
) -> dict[str, list[Finding]]:
    """The findings of each check. The earlier ones stand where the check reads none of the changed raw tables."""
    found = dict(earlier)
    for check, query in CHECKS.items():
        if check not in earlier or raw_tables_in(query).intersection(changed):
            found[check] = findings(connection, check, query)
    return found
