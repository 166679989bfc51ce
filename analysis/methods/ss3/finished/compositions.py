"""The observed and fitted compositions of CompReport.sso."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from math import nan
from typing import Literal

import numpy as np

from ..record import Layout, Sample
from .fits import Lambdas, has_weight, of_each_fleet
from .tables import Output, Table, UnknownLayoutError, is_number

Kind = Literal["length", "age", "age at length", "size"]
KINDS: dict[str, Kind] = {"LEN": "length", "AGE": "age", "SIZE": "size"}
LAMBDAS = {"LEN": "Length", "AGE": "Age", "SIZE": "SizeFreq"}
UNSHOWN = {"L@A": "mean lengths at age", "W@A": "mean weights at age", "TAG1": "tags", "TAG2": "tags", "GP%": "morphs"}
# The columns that tell one sample from the next.
SAMPLE_KEYS = ("Yr", "Month", "Seas", "Yr.frac", "Time", "Fleet", "Repl.", "Rep", "Kind", "Part", "Ageerr")
NARROW = 0.25  # of the range of lengths; ages from a narrower one are ages at length
SUM_TOLERANCE = 0.05


def bin_rows(output: Output) -> Table:
    """Without the short rows that close a sample, and the filler at the end."""
    section = output.section("Composition_Database")
    header = next((cells for _, cells in section if {"Kind", "Obs", "Exp"} <= set(cells)), None)
    if header is None:
        raise UnknownLayoutError(f"{output.name} has no table Composition_Database.")
    rows: list[list[str]] = []
    lines: list[int] = []
    for line, cells in section:
        if cells[:1] == ["End_comp_data"]:
            return Table(output.name, "Composition_Database", header, rows, lines)
        if len(cells) > header.index("Exp") and not is_number(cells[header.index("Kind")]):
            rows.append(cells)
            lines.append(line)
    raise UnknownLayoutError(f"{output.name}, table Composition_Database: it was cut short.")


def _length_range(output: Output, ages: Table) -> float:
    edges = [float(cell) for cell in (output.opening("Length") or "").split() if is_number(cell)]
    edges = edges or [*ages.numbers("Lbin_lo"), *ages.numbers("Lbin_hi")]
    return max(edges, default=0) - min(edges, default=0)


def _samples(table: Table, fleet: int, layout: Layout, length_range: float) -> Iterator[Sample]:
    keys = zip(*(table.texts(name) for name in SAMPLE_KEYS if table.has(name)), strict=True)
    codes, stated = table.texts("Kind"), table.integers("Sexes", "Pick_sex", "Pick_gender")
    bins, observed, predicted, low, high = map(table.numbers, ("Bin", "Obs", "Exp", "Lbin_lo", "Lbin_hi"))
    years, seasons, parts, methods = map(table.integers, ("Yr", "Seas", "Part", "Ageerr"))
    sizes = table.numbers("Nsamp_adj", "N")
    sexes = table.integers("Sex", "Gender") * (stated > 0) * (layout.sexes > 1)
    samples: dict[tuple[object, ...], list[int]] = {}
    for row, key in enumerate(keys):
        lengths = (low[row], high[row]) if codes[row] == "AGE" else ()
        samples.setdefault((*key, stated[row], *lengths), []).append(row)
    for rows in samples.values():
        at = rows[0]
        # Two samples that nothing tells apart follow each other.
        repeats = max(Counter(zip(bins[rows].tolist(), sexes[rows].tolist(), strict=True)).values())
        for own in np.array_split(np.array(rows), repeats):
            if not sizes[own[0]] > 0:
                continue
            if not abs(observed[own].sum() - 1) + abs(predicted[own].sum() - 1) < SUM_TOLERANCE:
                problem = "the proportions of the sample that starts here do not add up to 1."
                raise UnknownLayoutError(str(table.error(problem, int(own[0]))))
            is_at_length = codes[at] == "AGE" and high[at] - low[at] < NARROW * length_range
            yield Sample(
                kind="age at length" if is_at_length else KINDS[codes[at]],
                fleet=fleet,
                year=int(years[at]),
                sample_size=float(sizes[own[0]]),
                bins=bins[own],
                sexes=sexes[own],
                observed=observed[own],
                predicted=predicted[own],
                part=int(parts[at]),
                season=int(seasons[at]),
                length=float(low[at]) if is_at_length else nan,
                method=int(methods[at]) if codes[at] == "SIZE" else 0,
            )


def samples(output: Output, layout: Layout, lambdas: Lambdas) -> tuple[list[Sample], list[str]]:
    """Those that are fitted, and the names of the kinds of data that are not read."""
    table = bin_rows(output)
    table = table.where([row[-1] != "skip" for row in table.rows])
    unshown = list(dict.fromkeys(UNSHOWN.get(kind, kind) for kind in table.texts("Kind") if kind not in KINDS))
    length_range = _length_range(output, table.having("Kind", "AGE"))
    found: list[Sample] = []
    for kind, weight in LAMBDAS.items():
        for fleet, rows in of_each_fleet(table.having("Kind", kind), len(layout.fleets)):
            if has_weight(lambdas, weight, fleet):
                found += _samples(rows, fleet, layout, length_range)
    return found, unshown
