"""Moves a stock's surveys from calendar years into its fishing years, for the methods and status."""

from dataclasses import dataclass, fields, replace

import pandas as pd

from codend.analysis.arrays import list_years
from codend.analysis.errors import DataError
from codend.analysis.result import Result
from codend.analysis.schema.common import YearMonths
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


def _times(times: "pd.Series[float]", shift: int, months: YearMonths, *, is_by_calendar: bool) -> "pd.Series[float]":
    """From the fishing year's start. Dates that lie in another fishing year give a time outside 0 to 1."""
    from_start = times - (months.first_month - 1) / 12
    return from_start - months.start_year(shift) if is_by_calendar else from_start % 1


def _placed(index: IndexSeries, place: SurveyPlace, months: YearMonths, *, is_by_calendar: bool) -> PlacedIndex:
    kept = {field.name: getattr(index, field.name) for field in fields(index)}
    kept["times"] = _times(index.times, place["year_shift"], months, is_by_calendar=is_by_calendar)
    annual = {name: value for name, value in kept.items() if isinstance(value, pd.Series)}
    moved = {name: series.set_axis(series.index + place["year_shift"]) for name, series in annual.items()}
    return PlacedIndex(**kept | moved, time_in_year=place["time"])


def _moved(rows: pd.DataFrame, shifts: dict[str, int]) -> pd.DataFrame:
    """A fish has one age all through a fishing year, so year less age stays its year class."""
    if "index_name" not in rows or rows.empty:
        return rows
    shift = rows["index_name"].map(shifts).fillna(0).astype(int)
    return rows.assign(**{column: rows[column] + shift for column in ("year", "age") if column in rows})


def _is_by_calendar(year: FishingYearSettings, index: IndexSeries) -> bool:
    """A supplied index is by fishing year already, unless the stock file gives its month."""
    return index.is_from_records or year.month_of(index.name) is not None


def _place(year: FishingYearSettings, index: IndexSeries) -> tuple[SurveyPlace, list[str]]:
    place = year.place(index.name, index.season)
    if place and _is_by_calendar(year, index):
        return place, []
    as_given = SurveyPlace(year_shift=0, time=place and place["time"])
    if place and not place["year_shift"]:
        return as_given, []
    return as_given, [
        f"The years of index {index.name} are taken to be fishing years. If they are calendar years, give its month "
        "under fishing_year.survey_months."
    ]


def _date_warnings(index: PlacedIndex, place: SurveyPlace) -> list[str]:
    outside = index.times.index[~index.times.between(0, 1)] - place["year_shift"]
    warning = f"Index {index.name} of {list_years(outside)} is mostly dated outside the fishing year that it counts in."
    return [warning] * (len(outside) > 0)


def in_fishing_years(stock: Stock, data: StockData) -> tuple[StockData, Result[FishingYear] | None]:
    if (year := stock.settings.fishing_year) is None:
        return data, None
    known = {name.lower() for name in data.indices}
    if unknown := [name for name in year.survey_months if name.lower() not in known]:
        raise DataError(
            f"survey_months: there is no index {unknown[0]}. They are: {', '.join(data.indices) or 'none'}."
        )
    places, indices, warnings = {}, {}, [SCALE_AGES] * ("scale" in stock.methods)
    for name, index in data.indices.items():
        whole = data.indices[data.index_name(stock.settings.index_block(name).part_of or name)]
        if whole is not index and year.month_of(name):
            raise DataError(f"survey_months: index {name} is part of {whole.name}, and follows it. Name that one.")
        places[name], notes = _place(year, whole)
        indices[name] = _placed(index, places[name], year.months, is_by_calendar=_is_by_calendar(year, whole))
        warnings += notes + _date_warnings(indices[name], places[name]) if whole is index else []
    shifts = {name: place["year_shift"] for name, place in places.items()}
    moved = replace(
        data,
        indices=indices,
        marts={name: _moved(rows, shifts) for name, rows in data.marts.items()},
        year_months=year.months,
    )
    summary = FishingYear(
        first_month=year.first_month, is_named_by_end=year.months.is_named_by_end, indices=places, warnings=warnings
    )
    return moved, Result(summary)
