"""Quota years that start part of the way through a model's year (Cook 2013).

The stock still moves from one model year to the next in a single step, as it was fitted. Its biomass in between is a
part of that step.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, runtime_checkable

import numpy as np

from ..arrays import Floats
from ..errors import DataError
from ..schema.common import YearMonths
from ..settings import Fraction, Month, NonNegative, Settings, no_effect
from ..settings import Year as CalendarYear
from .draws import Draws, Year


class QuotaYearSettings(Settings):
    first_month: Month
    """The month in which a quota year starts."""
    first_year: CalendarYear
    """The calendar year in which the first one starts."""
    catch_before: NonNegative
    """The catch from the start of the first projected model year up to then."""
    early_share: Fraction | None = None
    """The share of a quota that is taken before the next model year starts. By default, that of the months."""


@runtime_checkable
class DivisibleYear(Year, Protocol):
    """A year whose `biomass` is that at its start, and whose F is the share of it that is caught."""

    def biomass_after(self, part: float, catch: Floats) -> Floats:
        """The biomass once this part of the year has passed and this catch is taken."""

    def advance(self, f: Floats) -> DivisibleYear: ...


@dataclass(frozen=True)
class Checkpoint:
    """The stock at a date, with the catch since the model year began and the biomass that it began with."""

    date: str
    catch: Floats
    first_biomass: Floats
    biomass: Floats


@dataclass(frozen=True)
class QuotaYear:
    """F is the quota over the biomass at the quota year's start."""

    model_year: DivisibleYear  # the one in which it starts
    year: int  # the calendar year in which it starts
    months: YearMonths
    months_passed: int  # of the model year
    early_share: float
    taken: Floats  # in those months

    @property
    def highest_f(self) -> float:
        return self.model_year.highest_f

    @cached_property
    def _biomass(self) -> Floats:
        return self.model_year.biomass_after(self.months_passed / 12, self.taken)

    @property
    def _model_biomass(self) -> Floats:
        return self.model_year.biomass(np.zeros_like(self.taken))

    def biomass(self, f: Floats) -> Floats:
        return self._biomass

    def catch(self, f: Floats) -> Floats:
        return f * self._biomass

    def _model_catch(self, f: Floats) -> Floats:
        return self.taken + self.early_share * self.catch(f)

    def advance(self, f: Floats) -> QuotaYear:
        model_year = self.model_year.advance(self._model_catch(f) / self._model_biomass)
        return replace(self, model_year=model_year, year=self.year + 1, taken=(1 - self.early_share) * self.catch(f))

    def checkpoints(self, f: Floats) -> tuple[Checkpoint, Checkpoint]:
        """The start of the next model year, and the end of this quota year."""
        after = self.advance(f)
        turn, end = (self.months.month(self.year, months_on) for months_on in (12 - self.months_passed, 11))
        return (
            Checkpoint(f"start of {turn}", self._model_catch(f), self._model_biomass, after._model_biomass),
            Checkpoint(f"end of {end}", after.taken, after._model_biomass, after._biomass),
        )


def in_quota_years(draws: Draws, settings: QuotaYearSettings | None, model_months: YearMonths) -> Draws:
    """The same draws, whose years are quota years, each numbered by the calendar year of its start."""
    if settings is None:
        return draws
    if not isinstance(draws.year, DivisibleYear):
        raise DataError(f"projections.quota_year: {no_effect('on a model that steps only in whole years')}")
    months, months_passed = YearMonths(settings.first_month), (settings.first_month - model_months.first_month) % 12
    if not months_passed:
        raise DataError(f"projections.quota_year: {no_effect('where the model has the same year')}")
    if (holding := model_months.holding(settings.first_year, settings.first_month)) != draws.first_year:
        raise DataError(
            f"projections.quota_year starts in {months.month(settings.first_year)}, which is not in the first "
            f"projected year, {model_months.months(draws.first_year)}. Set first_year to "
            f"{settings.first_year + draws.first_year - holding}, or end the catch a year before the one that holds it."
        )
    early_share = 1 - months_passed / 12 if settings.early_share is None else settings.early_share
    taken = np.full(len(draws.f), settings.catch_before)
    year = QuotaYear(draws.year, settings.first_year, months, months_passed, early_share, taken)
    return replace(draws, first_year=settings.first_year, year=year, takes=(*draws.takes, "quota_year"))
