"""wtatage.ss: weights and spawning output by year and age."""

from __future__ import annotations

import numpy as np

from ....arrays import Floats
from .data import MOST_AGES
from .tokens import Place, Tokens
from .values import Data, WeightsAtAge

SPAWNING, MID_YEAR, JANUARY = -2, -1, 0


def read_weights(tokens: Tokens, data: Data, end_year: int) -> WeightsAtAge:
    tokens.block = "weights at age"
    oldest = tokens.integer("the largest age", 0, MOST_AGES)
    rows = list(tokens.rows(6 + oldest + 1, "weights at age"))
    fills_from = _last_years(rows)
    years = end_year - data.first_year + 1
    kinds = len(data.fleets) - SPAWNING + 1
    table = np.full((years, kinds, data.sexes, data.oldest_age + 1), np.nan)
    columns = np.minimum(np.arange(data.oldest_age + 1), oldest)
    strangers = []
    for at, (year, season, sex, pattern, birth, fleet, *values) in rows:
        year, fleet = at.whole(year, "the year"), at.whole(fleet, "the fleet", SPAWNING)
        sex = at.whole(sex, "the sex", 1, 2)
        at.whole(abs(season), "the season", 1, 1)
        at.whole(pattern, "the growth pattern", 1, 1)
        at.whole(birth, "the birth season", 1, 1)
        at.within(min(values), "a weight", 0)
        if sex > data.sexes or fleet > len(data.fleets):
            strangers.append(at)
            continue
        first = max(abs(year) - data.first_year, 0)
        in_years = slice(first, None if year < 0 or year == fills_from[fleet] else first + 1)
        in_fleets = slice(fleet - SPAWNING, None if season < 0 else fleet - SPAWNING + 1)
        table[in_years, in_fleets, sex - 1] = np.array(values)[columns]
    if strangers:
        tokens.warn("rows of a sex or fleet that the model does not have are left out", strangers[0])
    _check_complete(tokens, table, data)
    table = np.nan_to_num(table)
    return WeightsAtAge(table[:, 0, 0], table[:, 2], table[:, 1], table[:, 3:])


def _last_years(rows: list[tuple[Place, list[float]]]) -> dict[float, float | None]:
    """For each fleet without a negative year, the year whose row fills all later ones."""
    years: dict[float, list[float]] = {}
    for _, row in rows:
        years.setdefault(row[5], []).append(row[0])
    return {fleet: max(own) if min(own) >= 0 else None for fleet, own in years.items()}


def _check_complete(tokens: Tokens, table: Floats, data: Data) -> None:
    """A weight that the model would use may not be missing, or it would count as 0."""
    missing = np.isnan(table[..., 0])
    needed = np.zeros_like(missing)
    needed[:, 0, 0] = needed[:, JANUARY - SPAWNING] = True
    for number, fleet in enumerate(data.fleets):
        kind = number + 1 - SPAWNING
        needed[:, kind] = not fleet.is_survey
        if fleet.index_units == 1:
            needed[data.indices.year[data.indices.fleet == number] - data.first_year, kind] = True
    for year, kind, sex in np.argwhere(missing & needed)[:1]:
        raise Place(tokens.file, None, tokens.block).error(
            f"no row gives fleet {kind + SPAWNING} and sex {sex + 1} in {data.first_year + year}"
        )
