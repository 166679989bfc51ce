"""What a fleet and an index have in common: a total by year, and samples of ages or lengths."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ....arrays import Flags, Floats, Ints
from ....errors import DataError, refuse_idle
from ....population.lengths import LengthClasses, in_bins, length_table
from ....population.stock_inputs import WORTH_REPORTING, Inputs
from ....settings import YearSpan
from .life import Life
from .settings import BuiltRemovals, BuiltSource

STRAY_SDS = 4  # a length this far from the mean of every age is not of those ages


@dataclass(frozen=True)
class Samples:
    """Years by length bins, and years by the model's ages. A year with no sample is all 0."""

    at_length: Floats
    at_age: Floats
    plus_age: int  # the ages from this one on are not told apart, and are all counted at it

    @classmethod
    def none(cls, years: Ints, life: Life) -> Samples:
        at_length, at_age = np.zeros((len(years), len(life.edges) - 1)), np.zeros((len(years), len(life.ages)))
        return cls(at_length, at_age, int(life.ages[-1]))

    @property
    def has_lengths(self) -> Flags:
        return self.at_length.sum(axis=1) > 0

    @property
    def has_ages(self) -> Flags:
        return self.at_age.sum(axis=1) > 0

    @property
    def exist(self) -> bool:
        return bool(self.at_length.any() or self.at_age.any())

    def with_ages(self, numbers: Floats, plus_age: int) -> Samples:
        """`numbers` end at the plus age, and are NaN where unknown."""
        older = self.at_age.shape[1] - numbers.shape[1]
        return replace(self, at_age=np.pad(np.nan_to_num(numbers), ((0, 0), (0, older))), plus_age=plus_age)

    def only(self, *, lengths: Flags | bool, ages: Flags | bool) -> Samples:
        """Those of some years."""
        at_length, at_age = self.at_length * np.reshape(lengths, (-1, 1)), self.at_age * np.reshape(ages, (-1, 1))
        return replace(self, at_length=at_length, at_age=at_age)


@dataclass(frozen=True)
class Source:
    name: str
    rule: BuiltSource
    total: Floats  # by year: mt of catch, or the index with NaN where there is none
    sd: Floats  # of its logarithm
    samples: Samples
    ages: YearSpan  # those that it takes
    time: float | None  # None for all through the year
    equilibrium_mt: float = 0.0
    block_starts: list[int] = field(default_factory=list)
    is_in_numbers: bool = False
    from_cm: float | None = None  # the index counts only these lengths
    below_cm: float | None = None

    @property
    def is_catch(self) -> bool:
        return isinstance(self.rule, BuiltRemovals)

    @property
    def estimates_f(self) -> bool:
        return isinstance(self.rule, BuiltRemovals) and self.rule.estimate_f


def binned_lengths(
    inputs: Inputs, life: Life, rows: pd.DataFrame, column: str, name: str, width: float | None
) -> Floats:
    table = length_table(rows, column, inputs.years)
    if table.empty:
        return np.zeros((len(inputs.years), len(life.edges) - 1))
    classes = LengthClasses(width_cm=width, length_is="first") if width else None
    return in_bins(table, life.edges, classes, name, inputs.warnings)


def plus_age_of(rows: pd.DataFrame, life: Life) -> int:
    """The data's ages may end before the model's, which then go on for the sake of growth."""
    ends = rows.loc[rows["is_plus_group"].astype(bool), "age"].dropna()
    return int(np.clip(min([life.ages[-1], *ends]), life.ages[1], None))


def chosen_samples(samples: Samples, rule: BuiltSource, name: str) -> Samples:
    """Ages are made from the lengths, so a year's fish count once: by age where they can."""
    if not rule.sample_size:
        return samples.only(lengths=False, ages=False)
    by_age = samples.has_ages & (rule.compositions != "lengths")
    chosen = samples.only(lengths=~by_age & (rule.compositions != "ages"), ages=by_age)
    if not chosen.exist and rule.compositions:
        raise DataError(f"{name}.compositions: it has no {rule.compositions} that can be fitted.")
    if not chosen.exist:
        refuse_idle(rule, ["sample_size"], "without ages or lengths", name)
    return chosen


def note_strays(inputs: Inputs, life: Life, source: Source) -> None:
    """Fish that the growth curve cannot give bend everything else, so the user is told of them."""
    fish, spread = source.samples.at_length.sum(axis=0), STRAY_SDS * life.growth.cv
    if not fish.any():
        return
    shortest = life.length(source.ages.first + (source.time or 0)) * (1 - spread)
    strays = {
        f"under {shortest:.0f} cm, too short for age {source.ages.first}": fish[life.edges[1:] <= shortest].sum(),
        f"over {life.edges[-2]:.0f} cm, too long for any age": fish[-1],
    }
    for which, count in strays.items():
        if count > WORTH_REPORTING * fish.sum():
            inputs.warnings.append(
                f"{count / fish.sum():.0%} of the fish of {source.name} are {which}. Check ages and growth."
            )
