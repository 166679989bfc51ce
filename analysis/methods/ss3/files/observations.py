"""The lists of observations in the data file: when each was taken, and whether it is fitted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....arrays import Floats, Ints
from .tokens import Place, Tokens
from .values import AgeCompositions, Compositions, Fleet, MeanSizes, SizesAtAge, Values

EXACT_MONTH = 1000  # added to a month, it overrides a fleet's whole-year timing
SAME_EDGE = 1e-6


@dataclass
class Row:
    at: Place
    year: int
    fleet: int
    used: bool
    whole_year: bool
    time: float
    subseason: int
    rest: list[float]


@dataclass
class Lists:
    """Reads the lists in file order, since a fleet's first row in a sub-season times the others."""

    tokens: Tokens
    years: range
    retrospective_year: int
    subseasons: int
    sexes: int
    fleets: Sequence[Fleet]
    _times: dict[tuple[int, int, int], tuple[bool, float]] = field(default_factory=dict)

    def indices(self) -> Values:
        rows = []
        for row in self._rows(2, "indices"):
            if row.used:
                row.at.positive(row.rest[0], "the index")
            if row.rest[0] > 0:
                rows.append(row)
            else:
                self.tokens.warn("an unused index that is not above 0 is left out", row.at)
        return Values(**_timing(rows), value=_column(rows, 0), error=_column(rows, 1))

    def discards(self, are_listed: bool) -> Values:
        rows = list(self._rows(2, "discards")) if are_listed else []
        for row in rows:
            fleet = self.fleets[row.fleet]
            if not fleet.discard_units:
                raise row.at.error(f"{fleet.name} is not among the fleets with discards")
            row.used &= row.rest[0] >= 0
            if row.used and fleet.discard_error == -2:
                row.at.positive(row.rest[0], "a discard with lognormal error")
        return Values(**_timing(rows), value=_column(rows, 0), error=_column(rows, 1))

    def mean_sizes(self, are_listed: bool) -> MeanSizes:
        rows = list(self._rows(4, "mean body sizes")) if are_listed else []
        for row in rows:
            part, kind, value, cv = row.rest
            row.at.whole(part, "the part", 0, 2)
            row.at.whole(kind, "the kind of mean size", 1, 2)
            row.used &= value > 0
            if row.used:
                row.at.positive(cv, "the CV")
        return MeanSizes(
            **_timing(rows),
            part=_codes(rows, 0),
            is_weight=_codes(rows, 1) == 2,
            value=_column(rows, 2),
            error=_column(rows, 3),
        )

    def lengths(self, bins: int) -> Compositions:
        rows = self._samples(3, bins, "length compositions")
        return Compositions(**self._composition(rows, 3, bins))

    def ages(self, bins: int, keys: int, range_method: int, population: Floats, data_edges: Floats) -> AgeCompositions:
        rows = self._samples(6, bins, "age compositions")
        for row in rows:
            row.at.whole(row.rest[2], "the ageing key", 1, keys)
            row.rest[3:5] = _length_range(row, range_method, population, data_edges)
        return AgeCompositions(
            **self._composition(rows, 6, bins),
            key=_codes(rows, 2) - 1,
            first_bin=_codes(rows, 3),
            last_bin=_codes(rows, 4),
        )

    def sizes_at_age(self, are_listed: bool, bins: int, keys: int) -> SizesAtAge:
        cells = self.sexes * bins
        rows = list(self._rows(4 + 2 * cells, "mean sizes at age")) if are_listed else []
        for row in rows:
            row.at.whole(row.rest[1], "the part", 0, 2)
            row.at.whole(abs(row.rest[2]), "the ageing key", 1, keys)
        table = np.array([row.rest[4:] for row in rows]).reshape(len(rows), 2, self.sexes, bins)
        return SizesAtAge(
            **_timing(rows),
            part=_codes(rows, 1),
            key=np.abs(_codes(rows, 2)) - 1,
            is_weight=_codes(rows, 2) < 0,
            mean=table[:, 0],
            count=table[:, 1],
        )

    def _samples(self, heading: int, bins: int, name: str) -> list[Row]:
        rows = []
        for row in self._rows(heading + self.sexes * bins, name) if bins else ():
            code = row.at.whole(row.rest[0], "the sex code", 0, 3)
            if self.sexes == 1:
                code = row.rest[0] = 0
            row.at.whole(row.rest[1], "the part", 0, 2)
            row.at.within(row.rest[heading - 1], "the sample size", 0)
            observed = row.rest[heading:]
            in_use = {2: observed[bins:], 3: observed}.get(code, observed[:bins])
            if min(in_use) >= 0 and sum(in_use) > 0:
                rows.append(row)
            elif row.used:
                row.at.within(min(in_use), "a value of the composition", 0)
                raise row.at.error(f"the columns that sex code {code} uses hold no fish")
            else:
                self.tokens.warn("an unused sample without fish is left out", row.at)
        return rows

    def _composition(self, rows: list[Row], heading: int, bins: int) -> dict[str, Any]:
        observed = np.array([row.rest[heading:] for row in rows])
        return _timing(rows) | {
            "sex_code": _codes(rows, 0),
            "part": _codes(rows, 1),
            "sample_size": _column(rows, heading - 1),
            "observed": observed.reshape(len(rows), self.sexes, bins),
        }

    def _rows(self, further: int, name: str) -> Iterator[Row]:
        self.tokens.block = name
        outside = []
        for at, (year, month, fleet, *rest) in self.tokens.rows(3 + further, name):
            year = at.whole(year, "the year")
            if year not in self.years:
                outside.append(at)
                continue
            number = at.whole(abs(fleet), "the fleet number", 1, len(self.fleets)) - 1
            used = fleet > 0 and year <= self.retrospective_year
            yield Row(at, year, number, used, *self._time(at, year, month, number), rest)
        warn_of_other_years(self.tokens, outside, self.years)

    def _time(self, at: Place, year: int, month: float, fleet: int) -> tuple[bool, float, int]:
        if month < 0:
            raise at.refusal("pooled periods (a negative month)")
        whole_year = self.fleets[fleet].whole_year and month < EXACT_MONTH
        if whole_year:
            time, subseason = 0.5, self.subseasons // 2
        else:
            month = month - EXACT_MONTH if month >= EXACT_MONTH else month
            time = max(0.00001, (at.within(month, "the month", 0, 12.9999) - 1) / 12)
            subseason = int(self.subseasons * (time + 1e-9))
        return *self._times.setdefault((fleet, year, subseason), (whole_year, time)), subseason


def warn_of_other_years(tokens: Tokens, places: Sequence[Place], years: range) -> None:
    if places:
        rows = "this row is" if len(places) == 1 else f"this row and {len(places) - 1} more are"
        tokens.warn(f"{rows} dated outside {years[0]}-{years[-1]} and left out", places[0])


def _length_range(row: Row, method: int, population: Floats, data_edges: Floats) -> list[float]:
    """The first and last population bin of an age sample."""
    low, high = row.rest[3:5]
    if method == 3:
        low = low if low > 0 else population[0]
        high = high if 0 < high < population[-1] else population[-1]
    else:
        edges = population if method == 1 else data_edges
        first = row.at.whole(low, "the low length bin", most=len(edges))
        last = row.at.whole(high, "the high length bin")
        low = edges[max(first, 1) - 1]
        high = edges[last - 1] if 0 < last < len(edges) else edges[-1]
    if low > high:
        raise row.at.error("the low end of the length range is above the high end")
    return [_bin_from(row.at, edge, population) for edge in (low, high)]


def _bin_from(at: Place, edge: float, population: Floats) -> int:
    edge = edge or population[0]
    found = int(np.searchsorted(population, edge - SAME_EDGE))
    if found == len(population) or population[found] > edge + SAME_EDGE:
        raise at.error(f"no population length bin starts at {edge:g}, an end of the length range")
    return found


def _timing(rows: list[Row]) -> dict[str, Any]:
    kinds = {"year": int, "fleet": int, "used": bool, "whole_year": bool}
    kinds |= {"time": float, "subseason": int}
    columns: dict[str, Any] = {name: np.array([getattr(r, name) for r in rows], kinds[name]) for name in kinds}
    return columns | {"line": np.array([row.at.line for row in rows], dtype=int)}


def _column(rows: list[Row], position: int) -> Floats:
    return np.array([row.rest[position] for row in rows], dtype=float)


def _codes(rows: list[Row], position: int) -> Ints:
    return _column(rows, position).astype(np.int64)
