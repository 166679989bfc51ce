"""An Index Method (AIM): the relative F at which a stock just replaces itself (NEFSC 2011)."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd

from ...diagnostics import figure_summaries
from ...outlook.by_index import Replacement
from ...result import Result, frame
from ...series.annual_series import ABUNDANCE
from ...series.moving_means import on_calendar, smoothing_lags
from ...series.stock_data import StockData
from .inputs import annual_series, data_warnings, logs_for_regression
from .model import MAX_LOG, Line, bootstrap_lines, null_correlations
from .schema import AimSeries, AimSummary, Ellipse
from .settings import AimSettings

SIGNIFICANCE = 0.05


def _dropped_warnings(kept: int, asked: int) -> list[str]:
    if kept >= 0.99 * asked:
        return []
    return [f"{asked - kept:,} of AIM's {asked:,} randomizations have no correlation, and are left out of its test."]


def _fit_warnings(line: Line, p_value: float) -> list[str]:
    if line.replacement_f is None:
        return [
            f"The replacement ratio does not fall as relative F rises (slope {line.slope:.2g}), "
            "so AIM gives no replacement F."
        ]
    if p_value > SIGNIFICANCE:
        return [
            f"AIM's randomization test is not significant (p = {p_value:.2f}): series in random order "
            "often correlate as strongly, so the data give replacement F weak support."
        ]
    return []


def fit(data: pd.DataFrame, settings: AimSettings, withheld_years: Collection[int] = ()) -> Result[AimSummary]:
    """AIM on `catch` and `index`, indexed by year."""
    series, windows = annual_series(data, settings)
    x, y = logs_for_regression(series, settings)
    slope, intercept = np.polyfit(x, y, 1)
    line = Line(float(intercept), float(slope))
    correlation = float(np.corrcoef(x, y)[0, 1])

    test_rng, bootstrap_rng = np.random.default_rng(settings.seed).spawn(2)
    catch, index = series["catch"].to_numpy(), series["index"].to_numpy()
    null = null_correlations(catch, index, windows, settings.randomizations, test_rng)
    p_value = float(np.mean(null < correlation))
    intercepts, slopes = bootstrap_lines(x, y, line, settings.bootstraps, bootstrap_rng)
    log_draws = np.clip(-intercepts / slopes, -MAX_LOG, MAX_LOG)
    tail = (1 - settings.confidence) / 2
    lower, upper = np.exp(np.quantile(log_draws, [tail, 1 - tail])) if line.replacement_f else (None, None)

    summary: AimSummary = {
        "replacement_f": line.replacement_f,
        "replacement_f_lower": lower,
        "replacement_f_upper": upper,
        "correlation": correlation,
        "randomization_p": p_value,
        "significant": p_value <= SIGNIFICANCE,
        "intercept": line.intercept,
        "slope": line.slope,
        "years_in_fit": len(x),
        "bootstrap_share_rising": float(np.mean(slopes >= 0)),
        "years": series.index.tolist(),
        "relative_f": series["relative_f"].tolist(),
        "replacement_ratio": series["replacement_ratio"].tolist(),
        "settings": settings.model_dump(mode="json"),
        "warnings": data_warnings(series, windows, settings, withheld_years)
        + _dropped_warnings(len(null), settings.randomizations)
        + _fit_warnings(line, p_value),
    }
    outline_f, outline_ratio = figure_summaries.log_ellipse(x, y)
    tables = {
        "series": frame(
            AimSeries(
                year=series.index,
                catch=catch,
                index=index,
                relative_f=series["relative_f"].to_numpy(),
                replacement_ratio=series["replacement_ratio"].to_numpy(),
                in_fit=series["in_fit"].to_numpy(),
            )
        ),
        "null_correlations": figure_summaries.histogram(null, (-1, 1)),
        "bootstrap": figure_summaries.log_histogram(log_draws),
        "ellipse": frame(Ellipse(relative_f=outline_f, replacement_ratio=outline_ratio)),
    }
    replacement = Replacement(
        fs=np.exp(np.minimum(log_draws, 100)),
        intercepts=intercepts,
        slopes=slopes,
        residuals=y - line.intercept - line.slope * x,
        fitted_range=(float(np.exp(x.min())), float(np.exp(x.max()))),
        earlier_years=settings.replacement_years,
        smoothing_lags=smoothing_lags(settings.smoothing_years, settings.smoothing),
    )
    return Result(summary, tables, replacement=replacement if line.replacement_f else None)


def assess(stock: StockData, settings: AimSettings) -> Result[AimSummary]:
    index = stock.index(settings.index, ABUNDANCE)
    data = on_calendar(catch=stock.catch.values, index=index.values)
    result = fit(data, settings.model_copy(update={"index": index.name}), stock.catch.withheld)
    series = result.tables["series"]
    result.summary["warnings"] += stock.catch.partial_years(series.loc[series["in_fit"], "year"])
    return result
