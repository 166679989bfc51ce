"""Annual series that carry their meaning: what they measure, in which unit, when, and each year's state.

A value of 0 is a true zero. NaN, or no row, is a year that is unknown or withheld.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, list_years
from ..errors import DataError
from .units import KG_PER_MT, Measure, Unit, words_of

SEASON_TIMES = {"winter": 0.12, "spring": 0.28, "summer": 0.55, "fall": 0.78}
QUARTER_TIMES = {"q1": 0.125, "q2": 0.375, "q3": 0.625, "q4": 0.875}


def no_values() -> pd.Series[float]:
    return pd.Series(index=pd.Index([], dtype=int), dtype=float)


@dataclass(frozen=True)
class AnnualSeries:
    """Catch or consumption, by year."""

    name: str
    values: pd.Series[float]
    cvs: pd.Series[float] = field(default_factory=no_values)
    withheld: frozenset[int] = frozenset()
    lacking: Mapping[str, frozenset[int]] = field(default_factory=dict)  # the years in which a component has no row

    @property
    def last_year(self) -> int | None:
        """The last with a value."""
        known = self.values.dropna().index
        return int(known.max()) if len(known) else None

    def gaps(self, years: Iterable[int]) -> str | None:
        """Which of the years have no value, and why: 'withheld in 2019 and unknown in 2020'."""
        absent = set(years) - set(self.values.dropna().index)
        states = {"withheld": absent & self.withheld, "unknown": absent - self.withheld}
        return " and ".join(f"{state} in {list_years(found)}" for state, found in states.items() if found) or None

    def complete(self, years: Ints) -> Floats:
        """A value for every year, or a refusal."""
        if gaps := self.gaps(years):
            is_withheld = not self.withheld.isdisjoint(years)
            remedy = "Make an internal run (see confidentiality)" if is_withheld else "Supply it"
            raise DataError(f"{self.name} is {gaps}. {remedy}, or set years to leave those out.")
        return self.values.reindex(years).to_numpy(float)

    def partial_years(self, years: Iterable[int]) -> list[str]:
        """A warning for each component that these years' totals leave out, though earlier totals have it."""
        wanted = set(years)
        return [
            f"{self.name.capitalize()} of {list_years(wanted & absent)} has no row for {component}, which counts as 0."
            for component, absent in self.lacking.items()
            if wanted & absent
        ]


@dataclass(frozen=True)
class Need:
    """What a method takes as an index."""

    what: str
    measures: frozenset[Measure]


ANY_INDEX = Need("an index of the stock", frozenset({Measure.WEIGHT, Measure.NUMBER, Measure.MEAN_WEIGHT}))
ABUNDANCE = Need("an index of the stock's weight or numbers", frozenset({Measure.WEIGHT, Measure.NUMBER}))
BIOMASS = Need("an index of biomass", frozenset({Measure.WEIGHT}))
REMEDIES = {
    Measure.NUMBER: "Use the index in weight",
    Measure.EFFORT: "Give catch per unit of effort instead",
}


@dataclass(frozen=True)
class IndexSeries(AnnualSeries):
    unit: Unit = field(default_factory=Unit)
    unit_text: str | None = None
    season: str | None = None
    is_from_records: bool = False
    min_length_cm: float | None = None
    below_length_cm: float | None = None
    length_class_cm: float | None = None  # the width of the classes of its length composition
    min_age: int | None = None
    max_age: int | None = None
    times: pd.Series[float] = field(default_factory=no_values)  # the fraction of each year, where it is known
    has_given_times: bool = False  # then the user wrote them, and they do not come from the dates of tows

    @property
    def time(self) -> float | None:
        """When in the year it was taken, going by its season or else its name."""
        if self.season and self.season.lower() in QUARTER_TIMES:
            return QUARTER_TIMES[self.season.lower()]
        words = ["fall" if word == "autumn" else word for word in words_of(self.season or self.name)]
        times = [time for season, time in SEASON_TIMES.items() if any(word.endswith(season) for word in words)]
        return times[0] if len(times) == 1 else None

    @property
    def described(self) -> str:
        """'index fall measures numbers of fish (fish/tow)'."""
        measure = self.unit.measure.value if self.unit.measure else "what is not stated"
        return f"index {self.name} measures {measure} ({self.unit_text or 'going by its name'})"

    def meeting(self, need: Need) -> IndexSeries:
        """An index whose measure is not stated is taken to be what is needed."""
        if (measure := self.unit.measure) and measure not in need.measures:
            remedy = REMEDIES.get(measure, "Choose another index")
            raise DataError(f"{self.described}, and {need.what} is needed. {remedy}.")
        return self

    def mt_in_unit(self, purpose: str, remedy: str) -> float:
        """What turns the index into the stock's biomass in mt; 1 where its unit is not stated."""
        if self.unit.per:
            raise DataError(f"{purpose} needs total biomass, but {self.described} per {self.unit.per}. {remedy}.")
        return (self.unit.kg or KG_PER_MT) / KG_PER_MT

    def kg_per_tow_in_unit(self, purpose: str, remedy: str) -> float:
        """What turns the index into kg per tow; 1 where its unit is not stated."""
        if self.unit.per not in (None, "tow"):
            per = f"per {self.unit.per}" if self.unit.per else "for the whole stock"
            raise DataError(f"{purpose} needs weight per tow, but {self.described} {per}. {remedy}.")
        return self.unit.kg or 1.0


def in_one_unit(indices: list[IndexSeries], remedy: str) -> list[pd.Series[float]]:
    """The values of several indices in the first one's unit, as far as their units are stated."""
    measured = [index for index in indices if index.unit.measure]
    stated = [index for index in indices if index.unit.is_comparable]
    unlike = [(measured[0], index) for index in measured if index.unit.measure != measured[0].unit.measure]
    unlike += [(stated[0], index) for index in stated if index.unit.per != stated[0].unit.per]
    for one, other in unlike:
        raise DataError(f"{one.described} and {other.described}, so they have no mean. {remedy}.")
    first_kg = next((index.unit.kg for index in indices if index.unit.kg), 1.0)
    return [index.values * (index.unit.kg or first_kg) / first_kg for index in indices]


def lacking_years(parts: pd.DataFrame) -> dict[str, frozenset[int]]:
    """For each catch component, the years after its first in which only the others have rows."""
    years = np.unique(parts["year"])
    found = {
        str(name): frozenset(np.setdiff1d(years[years > rows["year"].min()], rows["year"]).tolist())
        for name, rows in parts.groupby("component")
    }
    return {name: absent for name, absent in found.items() if absent}
