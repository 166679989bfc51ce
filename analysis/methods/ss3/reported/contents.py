"""The catch, indices and ages of a run, for the chapters on the data and for the advice."""

from __future__ import annotations

from collections.abc import Iterator
from math import isfinite

import numpy as np

from ....arrays import Floats, stacked
from ....file_data import CONSUMPTION, DISCARDS, FileData, is_named_as_discards
from ....schema.file_data import FileCatch, FileCompositions, FileIndex, FileIndexValues
from ..record import Record, Totals
from .fitted import composition, fitted_totals, sample_name

ROUNDING = 1e-4  # of the dead catch; a smaller part of it is no discard


def _cvs(totals: Totals) -> Floats:
    return np.sqrt(np.expm1(np.minimum(totals.sd, 10) ** 2)) if totals.is_lognormal else totals.sd / totals.observed


def _retained(record: Record, fleet: int, totals: Totals | None) -> tuple[Floats, Floats]:
    """The weight of each year and its CV: as given where the catch is a weight, and otherwise as the model has it."""
    modelled = record.annual.retained_catch[fleet - 1, record.is_modelled]
    if totals is None:
        return modelled, np.full(len(modelled), np.nan)
    place, count = totals.years - record.layout.first_year, len(modelled)
    given = np.bincount(place, totals.observed, count).astype(float)
    cvs = np.bincount(place, totals.observed * _cvs(totals), count) / np.where(given > 0, given, np.nan)
    return (given if totals.measure == "biomass" else modelled), cvs


def _discards(record: Record, fleet: int) -> Floats:
    dead, kept = (
        each[fleet - 1, record.is_modelled] for each in (record.annual.dead_catch, record.annual.retained_catch)
    )
    return np.where(dead - kept > ROUNDING * dead, dead - kept, 0)


def _catches(record: Record) -> Iterator[FileCatch]:
    years = record.annual.years[record.is_modelled]
    given = {each.fleet: each for each in fitted_totals(record) if each.kind == "catch"}
    for number, fleet in enumerate(record.layout.fleets, 1):
        dead = record.annual.dead_catch[number - 1, record.is_modelled]
        (kept, cvs), discards = _retained(record, number, given.get(number)), _discards(record, number)
        if not dead.any():
            continue
        if fleet.kind == "predator":
            yield FileCatch(year=years, component=fleet.name, kind=CONSUMPTION, catch=kept + discards, cv=cvs)
        elif discards.any():
            if kept.any():
                yield FileCatch(year=years, component=f"{fleet.name} landings", kind="landings", catch=kept, cv=cvs)
            yield FileCatch(year=years, component=f"{fleet.name} discards", kind=DISCARDS, catch=discards, cv=np.nan)
        else:
            kind = DISCARDS if is_named_as_discards(fleet.name) else "catch"
            yield FileCatch(year=years, component=fleet.name, kind=kind, catch=kept, cv=cvs)


def _notes(record: Record) -> Iterator[str]:
    fleets = dict(enumerate(record.layout.fleets, 1))
    counted = [each.name for number, each in fleets.items() if each.catch_in_numbers and each.kind == "catch"]
    if counted:
        yield f"The catch of {', '.join(counted)} is given in numbers, and its weight is the model's."
    if any(_discards(record, number).any() for number, each in fleets.items() if each.kind != "predator"):
        yield "Discards are the dead discards that the model estimates."


def _ages(record: Record) -> Iterator[FileCompositions]:
    """Each year's samples together."""
    aged = [each for each in record.samples if each.kind == "age"]
    for fleet, name in dict.fromkeys((each.fleet, sample_name(record, each)) for each in aged):
        found = composition("age", name, [each for each in aged if sample_name(record, each) == name])
        years = np.unique(found.years)
        weights = (years[:, None] == found.years) * found.sample_size
        yield FileCompositions(
            kind="index" if record.layout.fleets[fleet - 1].kind == "survey" else "catch",
            name=name,
            year=years[:, None],
            age=found.classes.astype(int),
            share=weights @ found.observed / weights.sum(axis=1, keepdims=True),
        )


@np.errstate(all="ignore")
def contents(record: Record) -> FileData:
    """An index that can be negative, as one of deviations is, has its place among the fits alone."""
    indices = [each for each in fitted_totals(record) if each.kind == "index" and (each.observed > 0).all()]
    catches = list(_catches(record))
    names = {fleet.name for fleet in record.layout.fleets}
    return FileData(
        "mt",
        catch=stacked(catches),
        indices=[
            FileIndex(
                name=record.fleet_name(each.fleet),
                measure=each.measure,
                month=each.month if isfinite(each.month) and each.month >= 1 else None,
                first_age=None,
                last_age=None,
                is_used=True,
            )
            for each in indices
        ],
        index_values=stacked(
            FileIndexValues(
                index_name=record.fleet_name(each.fleet), year=each.years, value=each.observed, cv=_cvs(each)
            )
            for each in indices
        ),
        compositions=stacked(_ages(record)),
        discard_fleets=[
            str(each["component"]) for each in catches if each["kind"] == DISCARDS and each["component"] in names
        ],
        notes=list(_notes(record)),
    )
