"""Holds each file, year, season and vessel against the others, like with like: depths within a stratum, say."""

from collections.abc import Iterator, Sequence

from duckdb import DuckDBPyConnection

from ..findings import Finding
from .check import fetch
from .units import LARGE_FACTOR, Slip, Suspect, likely_cause, merged

FEWEST_SAMPLES, ENOUGH_SAMPLES = 3, 8  # between these, a group must be a tenth of its survey


def against_peers(rows: str, limit: float) -> str:
    """SQL for the files, years and vessels whose `value` is off by a factor from that of the same `peers` in others.

    Medians are of whole groups, and never lie between two of them, so two units cannot blur into one standard.
    """
    return f"""
        with among_peers as (
            select survey, source_file, year, season, vessel, peers, min(source_row) as source_row, count(*) as samples,
                exp(avg(ln(value))) as value
            from ({rows}) where value > 0 group by all
        ),
        compared as (
            select *, value / quantile_disc(value, 0.5) over same as ratio from among_peers
            window same as (partition by survey, peers) qualify count(*) over same > 1
        ),
        groups as (
            select survey, source_file, year, season, vessel, min(source_row) as source_row, sum(samples) as samples,
                median(ratio) as relative
            from compared group by all having sum(samples) >= {FEWEST_SAMPLES}
        )
        select source_file, source_row, year, vessel, samples,
            relative / quantile_disc(relative, 0.5) over (partition by survey) as ratio
        from groups
        qualify (ratio > {limit} or ratio < 1 / {limit})
            and samples >= least({ENOUGH_SAMPLES}, sum(samples) over (partition by survey) / 10)"""


def unlike_peers(
    query: str, sample: str, problem: str, slips: Sequence[Slip], connection: DuckDBPyConnection
) -> Iterator[Finding]:
    return merged(
        Suspect(
            **group,
            sample=sample,
            problem=f"{problem} {likely_cause(group['ratio'], slips, 1.6 if slips[0].factor < LARGE_FACTOR else 10)}",
        )
        for group in fetch(connection, query)
    )
