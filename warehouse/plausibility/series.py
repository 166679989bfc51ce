"""Judges yearly series: a year that stands out, a step by a unit's factor, and a CV in percent."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import log
from statistics import median

from duckdb import DuckDBPyConnection

from ..findings import Finding
from ..input_tables import raw_tables_in
from .check import FIRST_PLACE, Check, fetch
from .units import FISH_WEIGHT, HEAVIEST_KG, INDEX, LARGE_FACTOR, NUMBERS, TONNES, Slip, times

NEIGHBOUR_YEARS = 4
# How many times the neighbouring years' median a series' highest value may be, and how small a part its lowest.
INDEX_LIMITS, CATCH_LIMITS = (4, 1 / 20), (20, 1 / 100)
STEP_YEARS = 3  # on each side of a step
HIGHEST_CV = 3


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
            format('{{}} is {{:.6g}} in {{}}: {{:g}} times the median of the years around it, and {{}} than any '
                || 'other. {advice}', label, value, year, format('{{:.2g}}', value / usual)::double,
                if(value > usual, 'higher', 'lower'))
        from compared
        where neighbours >= 3
            and (value > greatest(highest, {limits[0]} * usual) or value < least(lowest, {limits[1]} * usual))"""


@dataclass(frozen=True)
class Point:
    series: list[str]
    year: int
    label: str
    source_file: str
    source_row: int
    value: float


def _slip_at(points: Sequence[Point], at: int, slips: Sequence[Slip]) -> tuple[Slip, bool] | None:
    """The slip that explains a step up to this point, and whether the series rises there."""
    before, after = points[max(at - STEP_YEARS, 0) : at], points[at : at + STEP_YEARS]
    jump = log(after[0].value / before[-1].value)
    shift = median(log(point.value) for point in after) - median(log(point.value) for point in before)
    if jump * shift <= 0:
        return None
    is_new_file = after[0].source_file != before[-1].source_file
    changes = [abs(log(two.value / one.value)) for one, two in pairwise(points) if two is not after[0]]
    for slip in slips:
        size = abs(log(slip.factor))
        misfit = max(abs(abs(jump) - size), abs(abs(shift) - size))
        if size >= log(LARGE_FACTOR):
            is_left_to_odd_years = min(len(before), len(after)) == 1 and len(points) > 3 and not is_new_file
            fits = misfit < log(4) and not is_left_to_odd_years
        else:
            # Stocks and quotas do halve, so a small step must stand out from the series' own changes.
            noise = median(changes) if len(changes) >= 3 else size
            is_lasting = min(len(before), len(after)) == STEP_YEARS
            stands_out = size > 3 * noise if is_new_file else is_lasting and size > max(6 * noise, 2 * max(changes))
            fits = misfit < 0.25 * size and stands_out
        if fits:
            return slip, jump > 0
    return None


def steps(in_order: Iterable[Point], slips: Sequence[Slip]) -> Iterator[Finding]:
    """Neither side of a step is the standard, however long it is."""
    for _, series in groupby(in_order, lambda point: point.series):
        points = list(series)
        for at, (last, first) in enumerate(pairwise(points), 1):
            if step := _slip_at(points, at, slips):
                slip, rises = step
                suspects = f"from {first.year}" if rises == (slip.factor > 1) else f"up to {last.year}"
                problem = (
                    f"{first.label} {'rises' if rises else 'falls'} by a factor of about "
                    f"{times(max(slip.factor, 1 / slip.factor))} from {last.year} ({last.source_file}, row "
                    f"{last.source_row}) to {first.year}. The values {suspects} may be in {slip.unit}."
                )
                yield Finding(problem, first.source_file, first.source_row)


def step_check(name: str, table: str, rows: str, slips: Sequence[Slip]) -> Check:
    """Over SQL for the fields of Point."""
    query = f"select series, year, label, source_file, source_row, value from ({rows}) where value > 0"

    def run(connection: DuckDBPyConnection) -> Iterator[Finding]:
        return steps((Point(**row) for row in fetch(connection, query)), slips)

    return Check(name, [table], raw_tables_in(rows), run)


def _yearly(table: str, name: str, label: str, value: str) -> str:
    return f"""
        select [lower(stock), lower({name})] as series, year, min({label} || ' of ' || stock) as label, {FIRST_PLACE},
            {value} as value
        from raw.{table} group by all"""


def _percent_cvs(table: str, name: str) -> Check:
    query = f"""
        select source_file, min(source_row),
            format('{{}} of {{}} has a CV over {HIGHEST_CV} in {{}} of its years. It may be in percent: '
                || 'write 5% as 0.05.',
                {name}, stock, count(*))
        from raw.{table} where cv > {HIGHEST_CV} group by source_file, stock, {name}"""
    return Check.of_query(f"CVs of {table}", table, query)


def _heavy_fish(table: str) -> Check:
    query = f"""
        select source_file, min(source_row),
            format('even the lightest age of {{}} weighs {{:g}} kg a fish. The weights may be in g.',
                stock, min(weight_kg))
        from raw.{table} where weight_kg > 0 group by source_file, stock
        having min(weight_kg) > 5 and max(weight_kg) > 100 and (min(age) <= 1 or median(weight_kg) > 300)"""
    return Check.of_query(f"heavy fish in {table}", table, query)


INDEX_ADVICE = "Check its unit and calibration."
CATCH_ADVICE = "Check that it is in mt, not kg, lb or thousands of mt."
_INDICES = """
    select *, [lower(stock), lower(index_name)] as series, 'index ' || index_name || ' of ' || stock as label
    from raw.index_series"""
# Small components come and go, so only those that matter to the total are judged.
_CATCHES = """
    select *, [lower(stock), lower(component)] as series, component || ' of ' || stock as label, catch_mt as value
    from raw.catch_series
    qualify max(catch_mt) over (partition by series) > 0.1 * max(catch_mt) over (partition by lower(stock))"""
_NUMBERS_CAUGHT = _yearly("catch_at_age", "component", "'the number in ' || component", "sum(number)")
_WEIGHTS_CAUGHT = _yearly("catch_at_age", "component", "'weight at age in ' || component", "median(weight_kg)")
_INDEX_NUMBERS = _yearly("index_at_age", "index_name", "'the number in index ' || index_name", "sum(number_per_tow)")
_INDEX_WEIGHTS = _yearly("index_at_age", "index_name", "'weight at age in index ' || index_name", "median(weight_kg)")
_PREDATORS = _yearly("predator_abundance", "predator", "'predator ' || predator", "sum(abundance)")
# Where weights at age are given, a data test holds their sum of products against the catch.
_TOO_FEW_FISH = f"""
    with ages as (
        select lower(stock) as stock, lower(component) as component, year, {FIRST_PLACE}, sum(number) as fish
        from raw.catch_at_age group by all having fish > 0 and count(weight_kg) = 0
    )
    select ages.source_file, min(ages.source_row),
        format('the fish at age of {{}} of {{}} would average {{:.0f}} kg to make up that catch. The numbers may be in '
            || 'thousands.', ages.component, ages.stock, median(1000 * catch_mt / fish))
    from ages inner join raw.catch_series as catches
        on (ages.stock, ages.component, ages.year) = (lower(catches.stock), lower(catches.component), catches.year)
    group by ages.source_file, ages.stock, ages.component having median(1000 * catch_mt / fish) > {HEAVIEST_KG}"""

CHECKS = [
    Check.of_query("too few fish at age", "catch_at_age", _TOO_FEW_FISH),
    Check.of_query("odd indices", "index_series", odd_years(_INDICES, INDEX_LIMITS, INDEX_ADVICE)),
    Check.of_query("odd catches", "catch_series", odd_years(_CATCHES, CATCH_LIMITS, CATCH_ADVICE)),
    step_check("steps in indices", "index_series", _INDICES, INDEX),
    step_check("steps in catches", "catch_series", _CATCHES, TONNES),
    step_check("steps in numbers caught", "catch_at_age", _NUMBERS_CAUGHT, NUMBERS),
    step_check("steps in weights caught", "catch_at_age", _WEIGHTS_CAUGHT, FISH_WEIGHT),
    step_check("steps in index numbers", "index_at_age", _INDEX_NUMBERS, NUMBERS),
    step_check("steps in index weights", "index_at_age", _INDEX_WEIGHTS, FISH_WEIGHT),
    step_check("steps in predators", "predator_abundance", _PREDATORS, NUMBERS),
    _percent_cvs("index_series", "index_name"),
    _percent_cvs("catch_series", "component"),
    _percent_cvs("predator_abundance", "predator"),
    _heavy_fish("catch_at_age"),
    _heavy_fish("index_at_age"),
]
