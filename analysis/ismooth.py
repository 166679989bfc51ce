"""Ismooth: a catch multiplier from the recent slope of a loess through the survey index."""

from __future__ import annotations

from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from codend.analysis.arrays import Floats, list_years
from codend.analysis.method import AnnualFile, DataError, Method, Result
from codend.analysis.series import ABUNDANCE, in_one_unit
from codend.analysis.settings import Names, Positive, Settings, Year
from codend.analysis.stock_data import StockData

CELL_SHARE = 0.2  # R's default
FEWEST_NEIGHBOURS = 4
SLOPE_YEARS = 3
UNLIKE = 20  # times


class IsmoothSettings(Settings):
    indices: Names | None = None
    lagged: Names | None = None  # these count in the year after they were taken
    standardise: bool = False
    last_year: Year | None = None
    window_years: Annotated[int, Field(ge=5, le=300)] = 33
    span_years: Positive = 9.9


def _splits(x: Floats, first: int, last: int, most: int) -> list[float]:
    if last - first + 1 <= most or last <= first:
        return []
    middle = (first + last) // 2
    return [*_splits(x, first, middle, most), x[middle], *_splits(x, middle + 1, last, most)]


def loess(x: Floats, y: Floats, span: float, at: Floats) -> Floats:
    """As R's loess by default: local quadratics at knots, joined by cubic Hermite interpolation."""
    from scipy.interpolate import CubicHermiteSpline

    neighbours, margin = min(int(len(x) * span + 1e-5), len(x)), 0.005 * np.ptp(x)
    if neighbours < FEWEST_NEIGHBOURS:
        raise DataError(f"Ismooth needs {FEWEST_NEIGHBOURS} index values in each span, and has {neighbours}.")
    knots = np.unique([x[0] - margin, *_splits(x, 0, len(x) - 1, int(CELL_SHARE * len(x) * span)), x[-1] + margin])
    fits = []
    for knot in knots:
        distance = np.abs(x - knot)
        reach = np.sort(distance)[neighbours - 1] * np.sqrt(max(span, 1))
        root_weights = np.maximum(1 - (distance / reach) ** 3, 0) ** 1.5
        design = np.vander(x - knot, 3, increasing=True) * root_weights[:, None]
        fits.append(np.linalg.lstsq(design, y * root_weights)[0][:2])
    return CubicHermiteSpline(knots, *np.transpose(fits))(at)


def fit(index: pd.Series[float], settings: IsmoothSettings) -> Result:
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
    summary = {
        "multiplier": float(np.exp(slope)),
        "slope_years": years[used],
        "span": span,
        "years": years,
        "smoothed": smooth,
        "settings": settings.model_dump(mode="json"),
        "warnings": [cause.format(list_years(affected)) for cause, affected in causes.items() if affected],
    }
    trend = np.where(used, np.exp(intercept + slope * (years - last) * used), np.nan)
    table = {"year": years, "index": known.reindex(years).to_numpy(), "smoothed": smooth, "trend": trend}
    return Result(summary, columns={"series": table})


def _unlike_scales(table: pd.DataFrame) -> list[str]:
    means = table.mean()
    if not means.max() > UNLIKE * means.min():
        return []
    return [
        f"Index {means.idxmax()} is over {UNLIKE} times index {means.idxmin()}, and so decides their mean. "
        "Check their units, or set standardise."
    ]


def assess(stock: StockData, settings: IsmoothSettings) -> Result:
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
    result.summary["settings"] |= {"indices": names, "lagged": sorted(lagged)}
    return result


METHOD = Method(
    settings=IsmoothSettings,
    annual_file=AnnualFile(lambda settings: settings.indices or [], uses_catch=False),
    fit_table=lambda table, settings: assess(StockData.of_table(table), settings),
    fit_stock=assess,
)
