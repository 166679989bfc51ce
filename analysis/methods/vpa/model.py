"""The back-calculation of each cohort from its catches."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, bisect, by_age, list_years
from ...errors import DataError
from ...fitting.fit import Run
from ...settings import YearSpan
from .settings import VpaSettings

HIGHEST_F = 20.0
MOST_PASSES = 500
SETTLED = 1e-9


class Biology(NamedTuple):
    """Each by year and age. All but the mortality may be unknown, as NaN."""

    mortality: Floats
    stock_weights: Floats
    maturity: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats


@dataclass(frozen=True)
class Catches:
    years: Ints
    ages: Ints
    numbers: Floats
    weights: Floats
    biology: Biology

    @property
    def is_closed(self) -> Flags:
        """The years without any catch."""
        return np.asarray(~self.numbers.any(axis=1))

    def peeled(self, years: int) -> Catches:
        biology = Biology(*(values[:-years] for values in self.biology))
        return Catches(self.years[:-years], self.ages, self.numbers[:-years], self.weights[:-years], biology)


def _numbers_at(catch: Floats, f: Floats, mortality: Floats) -> Floats:
    z = f + mortality
    return catch * z / np.maximum(f * -np.expm1(-z), 1e-300)


def _pattern_rows(catches: Catches, wanted: int | YearSpan) -> Ints:
    """The last year's F is assumed, so it is never part of the pattern."""
    fished = np.flatnonzero(~catches.is_closed[:-1])
    if isinstance(wanted, int):
        return fished[-wanted:]
    if lacking := set(wanted.years) - set(catches.years[fished]):
        raise DataError(
            f"pattern_years includes {list_years(lacking)}. Choose among the fished years before the last, "
            f"{list_years(catches.years[fished])}."
        )
    return np.flatnonzero(np.isin(catches.years, wanted.years))


class Vpa:
    """The oldest true age and the plus group take the mean F of the younger full ages, unless `oldest_f` is given."""

    def __init__(self, catches: Catches, settings: VpaSettings) -> None:
        self.catches, self.settings, ages = catches, settings, catches.ages
        self.mortality = catches.biology.mortality
        self.oldest = len(ages) - 1 - settings.plus_group
        self.is_full = np.isin(ages, settings.full_ages.years)
        self.guides = np.flatnonzero(self.is_full[: max(self.oldest, 0)])
        if not len(self.guides) or (~catches.is_closed).sum() < 2:
            raise DataError(
                f"the VPA needs two years with catch, and full_ages must include an age under {ages[self.oldest]}."
            )
        self.recent = _pattern_rows(catches, settings.pattern_years)
        given = settings.terminal_selectivity
        selectivity = by_age(given, ages, "terminal_selectivity") if given else np.ones(len(ages))
        for _ in range(MOST_PASSES):
            self.numbers, self.f = self._back_calculate(settings.terminal_f * np.maximum(selectivity, 1e-9))
            change = 0 if given else np.where(ages >= settings.full_ages.first, 1, self.pattern) - selectivity
            if (is_settled := np.abs(change).max() < SETTLED) is np.True_:
                break
            selectivity = selectivity + change
        self.is_settled = bool(is_settled)

    def _back_calculate(self, last_f: Floats) -> tuple[Floats, Floats]:
        catch, mortality, oldest = self.catches.numbers, self.mortality, self.oldest
        numbers, f = np.zeros(catch.shape), np.zeros(catch.shape)
        numbers[-1], f[-1] = _numbers_at(catch[-1], last_f, mortality[-1]), last_f
        full = last_f[oldest]
        for year in range(len(catch) - 2, -1, -1):
            survivors, caught, m = numbers[year + 1, 1 : oldest + 1], catch[year, :oldest], mortality[year, :oldest]

            def is_too_low(f: Floats, survivors: Floats = survivors, caught: Floats = caught, m: Floats = m) -> Floats:
                return survivors * f / (f + m) * np.expm1(f + m) < caught  # type: ignore[return-value]

            solved = bisect(is_too_low, np.zeros(oldest), np.full(oldest, HIGHEST_F), 48) * (caught > 0)  # type: ignore[arg-type]
            guides = [at for at in self.guides if survivors[at] > 0 and caught[at] > 0]
            full = self.settings.oldest_f or (solved[guides].mean() if guides else full)
            # A cohort that is never caught again starts anew from its last catch.
            f[year] = np.append(np.where(survivors > 0, solved, full), np.full(len(last_f) - oldest, full))
            numbers[year] = _numbers_at(catch[year], f[year], mortality[year])
            numbers[year, :oldest] = np.where(survivors > 0, survivors * np.exp(solved + m), numbers[year, :oldest])
        for year in np.flatnonzero(self.catches.is_closed).tolist():
            f[year] = 0
            if year:  # no catch shows the oldest fish, so they are the survivors of the year before
                survivors = numbers[year - 1] * np.exp(-f[year - 1] - mortality[year - 1])
                aged = np.append(0, survivors[:-1])
                aged[-1] += survivors[-1] * self.settings.plus_group
                numbers[year] = np.where(numbers[year] > 0, numbers[year], aged)
        return numbers, f

    @property
    def full_f(self) -> Floats:
        return self.f[:, self.is_full].mean(axis=1)

    @property
    def pattern(self) -> Floats:
        """F at age over the full F, averaged over `pattern_years`."""
        return (self.f / np.maximum(self.full_f, 1e-300)[:, None])[self.recent].mean(axis=0)

    @property
    def run(self) -> Run:
        series, biology = {"f": self.full_f, "recruits": self.numbers[:, 0]}, self.catches.biology
        if not np.isnan(biology.stock_weights).any():
            series["biomass"] = (self.numbers * biology.stock_weights).sum(axis=1)
        if not np.isnan(biology.maturity).any():
            survival = np.exp(-biology.f_before_spawning * self.f - biology.m_before_spawning * self.mortality)
            series["ssb"] = (self.numbers * survival * biology.stock_weights * biology.maturity).sum(axis=1)
        return Run(self.catches.years, series, None, self.is_settled and not self.catches.is_closed[-1])
