"""Ismooth: a catch multiplier from the recent slope of a loess through the survey index."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...arrays import list_years
from ...errors import DataError
from ...result import Result
from ...series.annual_series import ABUNDANCE, in_one_unit
from ...series.stock_data import StockData
from ...series.units import words_of
from .model import FEWEST_NEIGHBOURS, loess
from .schema import IsmoothSeries, IsmoothSummary
from .settings import IsmoothSettings

SLOPE_YEARS = 3
UNLIKE = 20  # times


def fit(index: pd.Series[float], settings: IsmoothSettings) -> Result[IsmoothSummary]:
    known = index.dropna().sort_index()
    last = settings.last_year or int(known.index.max() if len(known) else 0)
    known = known.loc[last - settings.window_years + 1 : last]
    if len(known) < FEWEST_NEIGHBOURS:
        raise DataError(f"Ismooth needs at least {FEWEST_NEIGHBOURS} index values, and has {len(known)}.")
    x = known.index.to_numpy(float)
    years = np.arange(known.index[0], known.index[-1] + 1)
    span = settings.span_years / len(years)
    smooth = loess(x, known.to_numpy(float), span, years.astype(float))
    recent = years > last - SLOPE_YEARS
    used = recent & (smooth > 0)
    if used.sum() < 2:
        raise DataError(f"Ismooth needs a positive smoothed index in two of the years {last - SLOPE_YEARS + 1}-{last}.")
    slope, intercept = np.polyfit(years[used] - last, np.log(smooth[used]), 1)
    causes = {
        "The index has no value in {}, which the multiplier rests on.": set(range(last - SLOPE_YEARS + 1, last + 1))
        - set(known.index),
        "The smoothed index is not positive in {}, which is left out of the slope.": set(years[recent & ~used]),
    }
    summary: IsmoothSummary = {
        "multiplier": float(np.exp(slope)),
        "slope_years": years[used].tolist(),
        "span": span,
        "years": years.tolist(),
        "smoothed": smooth.tolist(),
        "settings": settings.model_dump(mode="json"),
        "warnings": [cause.format(list_years(affected)) for cause, affected in causes.items() if affected],
    }
    trend = np.where(used, np.exp(intercept + slope * (years - last) * used), np.nan)
    table = IsmoothSeries(year=years, index=known.reindex(years).to_numpy(), smoothed=smooth, trend=trend)
    return Result(summary, columns={"series": table})


def _unlike_scales(table: pd.DataFrame) -> list[str]:
    means = table.mean()
    if not means.max() > UNLIKE * means.min():
        return []
    return [
        f"Index {means.idxmax()} is over {UNLIKE} times index {means.idxmin()}, and so decides their mean. "
        "Check their units, or set standardise."
    ]


def _lag_warnings(names: list[str], lagged: set[str]) -> list[str]:
    """Only its name can show whether a file's column was moved to the next year already."""
    warnings = []
    for name in names:
        words = set(words_of(name))
        is_moved = any(word.endswith(("lag", "lagged")) for word in words)
        if is_moved and name in lagged:
            warnings.append(f"Index {name} is lagged already, by its name, and the setting lagged moves it again.")
        elif words & {"fall", "autumn"} and len(names) > 1 and not is_moved and name not in lagged:
            warnings.append(
                f"Index {name} is averaged with the other surveys of its own row. If the file does not have it a "
                "year later already, as PlanBsmooth's files do, list it under lagged."
            )
    return warnings


def _gap_warnings(listed: pd.Index[int], known: pd.Index[int], settings: IsmoothSettings, first: int) -> list[str]:
    """The years of the window, and the file's rows after it, in which no survey has a value."""
    gaps = set(range(first, (settings.last_year or listed.max()) + 1)) - set(known)
    return [f"No survey has a value in {list_years(gaps)}, which the loess is fitted without."] if gaps else []


def assess(stock: StockData, settings: IsmoothSettings) -> Result[IsmoothSummary]:
    names = stock.index_names(settings.indices or ())
    lagged = {stock.index_name(name) for name in settings.lagged or ()}
    if extra := lagged - set(names):
        raise DataError(f"lagged names {extra.pop()}, which is not among its indices.")
    indices = [stock.index(name, ABUNDANCE) for name in names]
    values = [index.values for index in indices] if settings.standardise else in_one_unit(indices, "Set standardise")
    columns = {name: each.set_axis(each.index + int(name in lagged)) for name, each in zip(names, values, strict=True)}
    table = pd.DataFrame(columns).sort_index().loc[: settings.last_year].dropna(how="all")
    table = table / table.mean() if settings.standardise else table
    result = fit(table.mean(axis="columns"), settings)
    warnings = result.summary["warnings"]
    warnings += _unlike_scales(table)
    if len(partial := table.index[table.isna().any(axis="columns") & table.index.isin(result.summary["years"])]):
        warnings.append(f"In {list_years(partial)}, Ismooth's index is the mean of only some of the surveys.")
    if stock.is_from_file:
        warnings += _lag_warnings(names, lagged)
        warnings += _gap_warnings(values[0].index, table.index, settings, result.summary["years"][0])
    result.summary["settings"] |= {"indices": names, "lagged": sorted(lagged)}
    return result
