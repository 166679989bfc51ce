"""The data file. Catches are those that the stock's results show, and compositions are shares."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....arrays import Floats
from .lines import END_OF_FILE, file_text, heading, listed, row, token
from .plan import Plan
from .sources import Source

EQUILIBRIUM_YEAR = -999
AT_THAT_MONTH = 1000  # added to the month of a catch fleet's sample
MID_YEAR_MONTH = 7
LATEST_TIME = 0.999  # month 13 does not exist
GROWTH_LAG = 0.02  # years
ADDED_SHARE = 1e-4
SAMPLE_CONTROLS = "per fleet: tail threshold (none), added share, merged bins (2), multinomial (2), least sample size"


def _time(source: Source) -> float | None:
    return None if source.time is None else min(source.time, LATEST_TIME)


def _month(source: Source) -> float:
    """Rounded up, so that a time at the start of a sub-season stays in it."""
    if (time := _time(source)) is None:
        return MID_YEAR_MONTH
    return float(np.ceil(round(12e4 * time, 3))) / 1e4 + 1 + AT_THAT_MONTH * source.is_catch


def sub_seasons(plan: Plan) -> int:
    """A sample sees the lengths at the start of its sub-season, so one must start just before every survey."""
    given = [time for time in map(_time, plan.sources) if time is not None]
    times = np.array([*given, plan.settings.spawning_time])
    counts = np.arange(2, round(1 / GROWTH_LAG) + 1, 2)[:, None]
    lags = (times - np.floor(counts * times + 1e-9) / counts).max(axis=1)
    return int(counts[np.argmax(lags <= GROWTH_LAG), 0])


def _layout(plan: Plan) -> Iterator[str]:
    yield row(plan.years[0], says="first year")
    yield row(plan.years[-1], says="last year")
    yield row(1, says="seasons")
    yield row(12, says="months in the season")
    yield row(sub_seasons(plan), says="sub-seasons, so that each survey sees the lengths of its time")
    yield row(1 + 12 * plan.settings.spawning_time, says="spawning month")
    yield row(1, says="sexes: one, so spawning biomass is of all mature fish")
    yield row(plan.life.ages[-1], says="plus group")
    yield row(1, says="areas")
    yield row(len(plan.fleets), says="fleets and surveys")
    yield heading("type (1 catch, 3 survey), timing (-1 all year), area, catch in mt, no multiplier, name")
    for number, source in plan.numbered():
        kind = (1, -1) if source.is_catch else (3, 1)
        yield row(*kind, 1, 1, 0, token(source.name), says=str(number))


def _catches(plan: Plan) -> Iterator[str]:
    equilibrium_sd = float(np.sqrt(np.log1p(plan.settings.equilibrium_cv**2)))
    for number, source in plan.catches:
        yield f"# {token(source.name)}"
        yield row(EQUILIBRIUM_YEAR, 1, number, source.equilibrium_mt, round(equilibrium_sd, 6))
        for year, catch, sd in zip(plan.years, source.total, source.sd, strict=True):
            yield row(year, 1, number, catch, round(sd, 6))


def _indices(plan: Plan) -> Iterator[str]:
    yield heading("fleet, index in numbers (0) or weight (1), lognormal, no extra report")
    for number, source in plan.numbered():
        yield row(number, int(not source.is_in_numbers), 0, 0, says=source.name)
    rows = (
        row(year, _month(source), number, value, round(sd, 6), says=source.name)
        for number, source in plan.indices
        for year, value, sd in zip(plan.years, source.total, source.sd, strict=True)
        if np.isfinite(value)
    )
    yield from listed("Indices: year, month, fleet, value, sd of its log", rows, 5)


def _sample_rows(plan: Plan, number: int, source: Source, fish: Floats, *columns: int) -> Iterator[str]:
    for year, counts in zip(plan.years, fish, strict=True):
        if counts.any():
            shares = (counts / counts.sum()).round(6)
            yield row(year, _month(source), number, 0, 0, *columns, source.rule.sample_size, *shares)


def _controls(plan: Plan) -> Iterator[str]:
    yield heading(SAMPLE_CONTROLS)
    yield from (row(-1, ADDED_SHARE, 0, 0, 0, 0, 0.001, says=source.name) for source in plan.sources)


def _lengths(plan: Plan) -> Iterator[str]:
    edges = plan.life.edges[:-1]
    yield heading("Lengths")
    yield row(1, says="the population has the bins of the data")
    yield row(1, says="lengths are used")
    yield from _controls(plan)
    yield row(len(edges), says="bins; their lower edges in cm follow")
    yield row(*edges)
    rows = (
        line
        for number, source in plan.numbered()
        for line in _sample_rows(plan, number, source, source.samples.at_length)
    )
    yield from listed("year, month, fleet, sexes pooled, whole catch, sample size, shares", rows, 6 + len(edges))


def _ages(plan: Plan) -> Iterator[str]:
    """All fleets have the same age bins, which end at the youngest plus group."""
    aged = [(number, source) for number, source in plan.numbered() if source.samples.at_age.any()]
    yield heading("Ages")
    if not aged:
        yield row(0, says="age bins")
        return
    ages = plan.life.ages
    bins = ages[ages <= min(source.samples.plus_age for _, source in aged)]
    yield row(len(bins), says="age bins; the ages follow, of which the last holds the older fish")
    yield row(*bins)
    yield row(1, says="ageing keys: the mean and sd at each age from 0, here without error")
    yield row(*(np.arange(ages[-1] + 1) + 0.5))
    yield row(*[0.001] * (ages[-1] + 1))
    yield from _controls(plan)
    yield row(1, says="ranges of length are in population bins")
    rows = (
        line
        for number, source in aged
        for fish in [np.add.reduceat(source.samples.at_age, np.arange(len(bins)), axis=1)]
        for line in _sample_rows(plan, number, source, fish, 1, -1, -1)
    )
    columns = "year, month, fleet, sexes pooled, whole catch, key, all lengths (2), sample size, shares"
    yield from listed(columns, rows, 9 + len(bins))


def data_text(plan: Plan) -> str:
    unused = ("mean size at age", "environment", "size frequencies", "tags", "morphs", "selectivity priors")
    lines = [
        *_layout(plan),
        *listed("Catch: year (-999 is the equilibrium before), season, fleet, mt, sd of its log", _catches(plan), 5),
        *_indices(plan),
        row(0, says="fleets with a retention curve: discards are catch here"),
        row(0, says="no mean body size"),
        *_lengths(plan),
        *_ages(plan),
        heading("Kinds of data that are not used"),
        *(row(0, says=kind) for kind in unused),
        row(END_OF_FILE),
    ]
    return file_text("Data", lines)
