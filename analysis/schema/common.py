"""What all results share."""

import calendar
from collections.abc import Mapping
from typing import Any, NamedTuple, NotRequired, TypeAlias, TypeVar, cast

from typing_extensions import TypedDict

# An analysis may hold an unknown number as NaN. It is written as null, and so is None to every reader.
Number: TypeAlias = float | None
# A block of the stock file. Its keys are described by the settings classes.
SettingsJson: TypeAlias = dict[str, Any]


class YearMonths(NamedTuple):
    """The twelve months that the number of a year stands for."""

    first_month: int = 1
    is_named_by_end: bool = False

    def start_year(self, year: int) -> int:
        """The calendar year of its first month."""
        return year - self.is_named_by_end

    def holding(self, calendar_year: int, month: int) -> int:
        """The year that holds a month of the calendar."""
        return calendar_year - (month < self.first_month) + self.is_named_by_end

    def name(self, year: int) -> str:
        """'2012/13', or '2012' for a calendar year."""
        start = self.start_year(year)
        return str(year) if self.first_month == 1 else f"{start}/{(start + 1) % 100:02d}"

    def month_name(self, months_on: int) -> str:
        return calendar.month_name[(self.first_month - 1 + months_on) % 12 + 1]

    def month(self, year: int, months_on: int = 0) -> str:
        """'July 2012' for the year's first month, or the month so many later."""
        return f"{self.month_name(months_on)} {self.start_year(year) + (self.first_month - 1 + months_on) // 12}"

    def months(self, year: int) -> str:
        """'July 2012 to June 2013'."""
        return f"{self.month(year)} to {self.month(year, 11)}"


class Warned(TypedDict):
    warnings: list[str]
    """What a reader of these results should know, in sentences."""


class MethodSummary(Warned):
    """What every method reports."""

    settings: SettingsJson
    """The method's settings, with their defaults filled in."""
    columns: NotRequired[dict[str, str]]
    """What `codend fit` took each column or file for; empty in a workspace."""


SummaryT = TypeVar("SummaryT", bound=MethodSummary)


def summary_of(methods: Mapping[str, MethodSummary], name: str, kind: type[SummaryT]) -> SummaryT:
    """One method's result, as the type that its schema module declares or one that this extends."""
    return cast(SummaryT, methods[name])
