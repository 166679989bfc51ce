"""A stock's year, where it is not the calendar year, and the place of each survey in it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from codend.analysis.schema.common import YearMonths
from codend.analysis.schema.summary import SurveyPlace
from codend.analysis.series.annual_series import QUARTER_TIMES, SEASON_TIMES, IndexSeries, no_values
from codend.analysis.settings import AnyCase, KeyPath, Month, Name, Settings, Years
from codend.stock.indices import IndexSettings

Problem = tuple[KeyPath, str]

# The first and last months in which a survey of each season may be at sea.
SEASON_MONTHS = {"winter": (1, 3), "spring": (3, 6), "summer": (6, 9), "fall": (9, 12)}
MONTHS_BY_TIME = {SEASON_TIMES[season]: months for season, months in SEASON_MONTHS.items()} | {
    time: (3 * at + 1, 3 * at + 3) for at, time in enumerate(QUARTER_TIMES.values())
}


class FishingYearSettings(Settings):
    first_month: Month
    """The month in which the year starts, by name or number."""
    named_by: Annotated[Literal["start", "end"], AnyCase] = "start"
    """The calendar year that gives a fishing year its number, in settings, supplied series and results."""
    survey_months: dict[Name, Month] = Field(default_factory=dict)
    """The month of each index whose season does not place it. For a supplied index, it declares calendar years."""
    undated_month: Month | None = None
    """Records with no month count in the fishing year that holds this month. Without it, they are refused."""
    whole_years: Years | None = None
    """Fishing years that the landings records cover in full, though their first or last months have none."""

    @model_validator(mode="before")
    @classmethod
    def _bare_month(cls, data: Any) -> Any:
        return {"first_month": data} if isinstance(data, str | int) else data

    @model_validator(mode="after")
    def _is_not_the_calendar_year(self) -> Self:
        if self.first_month == 1:
            raise ValueError("a year that starts in January is the calendar year. Remove fishing_year")
        return self

    @property
    def months(self) -> YearMonths:
        return YearMonths(self.first_month, self.named_by == "end")

    @property
    def row(self) -> dict[str, int | None]:
        """As dbt sees it."""
        first, last = self.whole_years or (None, None)
        return dict(
            first_month=self.first_month,
            year_offset=int(self.months.is_named_by_end),
            undated_month=self.undated_month,
            first_whole_year=first,
            last_whole_year=last,
        )

    def month_of(self, index: str) -> int | None:
        return next((month for name, month in self.survey_months.items() if name.lower() == index.lower()), None)

    def place(self, index: str, season: str | None) -> SurveyPlace | None:
        """Of a survey that is listed by calendar year. None if its season is unknown, or may hold the year's start."""
        if month := self.month_of(index):
            time = (month - 0.5) / 12
        else:
            usual = IndexSeries(index, no_values(), season=season).time
            if usual is None:
                return None
            time, (first, month) = usual, MONTHS_BY_TIME[usual]
            if first < self.first_month <= month:
                return None
        return {"year_shift": self.months.holding(0, month), "time": (time - (self.first_month - 1) / 12) % 1}

    def index_problems(self, indices: Mapping[str, IndexSettings]) -> Iterator[Problem]:
        for name, index in indices.items():
            if index.survey and self.place(name, index.season) is None:
                problem = (
                    f"the season {index.season} does not say on which side of the fishing year's start the survey "
                    f"lies. Give its month as fishing_year.survey_months.{name}."
                )
                yield ("indices", name), problem

    def composition_problems(self, halves: Sequence[str], indices: Mapping[str, IndexSettings]) -> Iterator[Problem]:
        """A half year takes the survey of its own number, whose ages must be those of the fishing year."""
        seasons = {name.lower(): index.season for name, index in indices.items()}
        places = {name: place for name in halves if (place := self.place(name, seasons.get(name.lower())))}
        for name, place in places.items():
            if place["year_shift"]:
                problem = (
                    f"index {name} does not lie in the calendar year that names the fishing year, so its keys are "
                    "those of another year and age. Name one that does for both halves, or change "
                    "fishing_year.named_by."
                )
                yield ("catch_composition", "indices"), problem
