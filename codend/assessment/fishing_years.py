"""Moves a stock's surveys from calendar years into its fishing years, for the methods and status."""

from dataclasses import dataclass, fields, replace

import pandas as pd

from codend.analysis.errors import DataError
from codend.analysis.result import Result
from codend.analysis.schema.summary import FishingYear, SurveyPlace
from codend.analysis.series.annual_series import IndexSeries
from codend.analysis.series.stock_data import StockData
from codend.stock.file import Stock
from codend.stock.fishing_year import FishingYearSettings

SCALE_AGES = (
    "SCALE counts age from the start of the fishing year. Its growth settings must do so too, and are taken as given."
)


@dataclass(frozen=True)
class PlacedIndex(IndexSeries):
    """An index by fishing year, timed from that year's start."""

    time_in_year: float | None = None

    @property
    def time(self) -> float | None:
        return self.time_in_year


def _placed(index: IndexSeries, place: SurveyPlace) -> PlacedIndex:
    kept = {field.name: getattr(index, field.name) for field in fields(index)}
    annual = {name: value for name, value in kept.items() if isinstance(value, pd.Series)}
    moved = {name: series.set_axis(series.index + place["year_shift"]) for name, series in annual.items()}
    return PlacedIndex(**kept | moved, time_in_year=place["time"])


def _moved(rows: pd.DataFrame, shifts: dict[str, int]) -> pd.DataFrame:
    """A fish has one age all through a fishing year, so year less age stays its year class."""
    if "index_name" not in rows or rows.empty:
        return rows
    shift = rows["index_name"].map(shifts).fillna(0).astype(int)
    return rows.assign(**{column: rows[column] + shift for column in ("year", "age") if column in rows})


def _place(year: FishingYearSettings, index: IndexSeries) -> tuple[SurveyPlace, list[str]]:
    """A supplied index is by fishing year already, unless the stock file gives its month."""
    place = year.place(index.name, index.season)
    if place and (index.is_from_records or year.month_of(index.name)):
        return place, []
    as_given = SurveyPlace(year_shift=0, time=place and place["time"])
    if place and not place["year_shift"]:
        return as_given, []
    return as_given, [
        f"The years of index {index.name} are taken to be fishing years. If they are calendar years, give its month "
        "under fishing_year.survey_months."
    ]


def in_fishing_years(stock: Stock, data: StockData) -> tuple[StockData, Result[FishingYear] | None]:
    if (year := stock.settings.fishing_year) is None:
        return data, None
    known = {name.lower() for name in data.indices}
    if unknown := [name for name in year.survey_months if name.lower() not in known]:
        raise DataError(
            f"survey_months: there is no index {unknown[0]}. They are: {', '.join(data.indices) or 'none'}."
        )
    places, warnings = {}, [SCALE_AGES] * ("scale" in stock.methods)
    for name, index in data.indices.items():
        places[name], notes = _place(year, index)
        warnings += notes
    shifts = {name: place["year_shift"] for name, place in places.items()}
    moved = replace(
        data,
        indices={name: _placed(index, places[name]) for name, index in data.indices.items()},
        marts={name: _moved(rows, shifts) for name, rows in data.marts.items()},
        year_months=year.months,
    )
    summary = FishingYear(
        first_month=year.first_month, is_named_by_end=year.months.is_named_by_end, indices=places, warnings=warnings
    )
    return moved, Result(summary)
