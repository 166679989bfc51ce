"""An Index Method (AIM): the relative F at which a stock just replaces itself (NEFSC 2011)."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, model_validator

from codend.analysis import diagnostics
from codend.analysis.annual import Alignment, MovingMean, on_calendar, ratio, smoothing_lags
from codend.analysis.arrays import Floats, list_years
from codend.analysis.method import AnnualFile, DataError, Method, Result
from codend.analysis.projection.by_index import Replacement
from codend.analysis.series import ABUNDANCE
from codend.analysis.settings import DEFAULT_SEED, DrawCount, Name, Seed, Settings, Share, Window, Years
from codend.analysis.stock_data import StockData

MIN_YEARS = 5
SIGNIFICANCE = 0.05
# Resampled series are handled in blocks that fit the processor's cache.
BLOCK = 2_000
# exp() of a bootstrap draw with a slope near zero would overflow.
MAX_LOG = 700.0


def _british(value: Any) -> Any:
    return value.lower().replace("centered", "centred") if isinstance(value, str) else value


class AimSettings(Settings):
    index: Name | None = None
    years: Years | None = None
    smoothing_years: Window = 1
    smoothing: Annotated[Alignment, BeforeValidator(_british)] = "trailing"
    replacement_years: Window = 5
    randomizations: DrawCount = 10_000
    bootstraps: DrawCount = 10_000
    confidence: Share = 0.9
    seed: Seed = DEFAULT_SEED

    @model_validator(mode="after")
    def _centred_window_is_odd(self) -> Self:
        if self.smoothing == "centred" and self.smoothing_years % 2 == 0:
            raise ValueError("a centred mean needs an odd number of smoothing_years")
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if "smoothing_years" not in self.model_fields_set:
            yield "smoothing", "without smoothing_years"


@dataclass(frozen=True)
class Windows:
    """The two moving means of the index: stock size for relative F, and the years a stock must replace."""

    stock_size: MovingMean
    earlier: MovingMean

    @classmethod
    def of(cls, index: Floats, settings: AimSettings) -> Windows:
        observed = ~np.isnan(index)
        return cls(
            MovingMean.over(observed, smoothing_lags(settings.smoothing_years, settings.smoothing)),
            MovingMean.over(observed, range(1, settings.replacement_years + 1), inside_series=True),
        )

    def relative_f(self, catch: Floats, index: Floats) -> Floats:
        """Catch per unit of the index."""
        return ratio(catch, self.stock_size(index))

    def replacement_ratio(self, index: Floats) -> Floats:
        """Each year's index over the mean of the years before it; above 1 the stock is growing."""
        return ratio(index, self.earlier(index))


@dataclass(frozen=True)
class Line:
    """Ordinary least squares of log replacement ratio on log relative F."""

    intercept: float
    slope: float

    @property
    def replacement_f(self) -> float | None:
        """Where the line crosses a ratio of 1. It means nothing unless the ratio falls as F rises."""
        if self.slope >= 0 or abs(self.intercept / self.slope) > MAX_LOG:
            return None
        return float(np.exp(-self.intercept / self.slope))


def log_correlation(relative_f: Floats, replacement_ratio: Floats) -> Floats:
    """The correlation of the logs along the last axis, over the years in which both are positive."""
    usable = (relative_f > 0) & (replacement_ratio > 0)
    n = usable.sum(axis=-1)
    x, y = (np.log(np.where(usable, values, 1.0)) for values in (relative_f, replacement_ratio))

    def co_moment(a: Floats, b: Floats) -> Floats:
        moment: Floats = n * np.einsum("...i,...i", a, b) - a.sum(axis=-1) * b.sum(axis=-1)
        return moment

    return ratio(co_moment(x, y), np.sqrt(np.maximum(co_moment(x, x) * co_moment(y, y), 0)))


def _block_sizes(draws: int) -> list[int]:
    return [min(BLOCK, draws - start) for start in range(0, draws, BLOCK)]


def _resample(values: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Series drawn with replacement from the observed values; missing years stay missing."""
    observed = ~np.isnan(values)
    return np.where(observed, rng.choice(values[observed], (draws, len(values))), np.nan)


def null_correlations(catch: Floats, index: Floats, windows: Windows, draws: int, rng: np.random.Generator) -> Floats:
    """Correlations of series in random order.

    The index stands on both axes of the regression, so these centre well below zero.
    """
    blocks = []
    for size in _block_sizes(draws):
        random_catch, random_index = _resample(catch, size, rng), _resample(index, size, rng)
        relative_f = windows.relative_f(random_catch, random_index)
        blocks.append(log_correlation(relative_f, windows.replacement_ratio(random_index)))
    correlations = np.concatenate(blocks)
    return correlations[np.isfinite(correlations)]


def _refits(x: Floats, y: Floats, line: Line, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Intercepts and slopes from refits to the line plus resampled residuals."""
    residuals = y - line.intercept - line.slope * x
    centred = x - x.mean()
    # A refit is linear in the residuals: one product gives its change in mean and in slope.
    projection = np.column_stack([np.full(len(x), 1 / len(x)), centred / (centred @ centred)])
    changes = np.concatenate([rng.choice(residuals, (n, len(x))) @ projection for n in _block_sizes(draws)])
    slopes = line.slope + changes[:, 1]
    return y.mean() + changes[:, 0] - slopes * x.mean(), slopes


def _annual_series(data: pd.DataFrame, settings: AimSettings) -> tuple[pd.DataFrame, Windows]:
    if settings.years:
        data = data[data.index.isin(settings.years.years)]
    series = on_calendar(catch=data["catch"], index=data["index"])
    for name in ("catch", "index"):
        if series[name].isna().all():
            where = f" in {settings.years}" if settings.years else ""
            raise DataError(f"AIM needs catch and an index, and there is no {name}{where}.")
    catch, index = series["catch"].to_numpy(), series["index"].to_numpy()
    windows = Windows.of(index, settings)
    series["relative_f"] = windows.relative_f(catch, index)
    series["replacement_ratio"] = windows.replacement_ratio(index)
    series["in_fit"] = (series["relative_f"] > 0) & (series["replacement_ratio"] > 0)
    return series, windows


def _logs_for_regression(series: pd.DataFrame, settings: AimSettings) -> tuple[Floats, Floats]:
    used = series[series["in_fit"]]
    if len(used) < MIN_YEARS:
        raise DataError(
            f"AIM needs {MIN_YEARS} years with a positive catch, a positive index and "
            f"{settings.replacement_years} earlier years of the index; the data have {len(used)}."
        )
    x, y = (np.log(used[name].to_numpy()) for name in ("relative_f", "replacement_ratio"))
    if min(np.ptp(x), np.ptp(y)) < 1e-9:
        raise DataError("AIM cannot be fitted: relative F or the replacement ratio is the same every year.")
    return x, y


def _data_warnings(
    series: pd.DataFrame, windows: Windows, settings: AimSettings, withheld_years: Collection[int]
) -> list[str]:
    year = series.index.to_numpy()
    could_be_fitted = year >= series["index"].dropna().index[0] + settings.replacement_years
    left_out = could_be_fitted & ~series["in_fit"].to_numpy()
    reasons = {
        "the index is missing": series["index"].isna(),
        "catch is withheld": pd.Series(series.index.isin(list(withheld_years))),
        "catch is missing": series["catch"].isna(),
        "the index is 0, which has no logarithm": series["index"] == 0,
        "catch is 0, which has no logarithm": series["catch"] == 0,
        "too few neighbouring years have a positive index": series["index"] > 0,
    }
    warnings = []
    for reason, applies in reasons.items():
        if (affected := left_out & applies.to_numpy()).any():
            warnings.append(f"AIM leaves out {list_years(year[affected])}: {reason}.")
        left_out &= ~affected
    for name, mean in (("relative F", windows.stock_size), ("the replacement ratio", windows.earlier)):
        if (affected := mean.incomplete & series["in_fit"].to_numpy()).any():
            warnings.append(
                f"In {list_years(year[affected])}, {name} uses the mean of fewer than "
                f"{mean.window_years} years, because the index lacks the others."
            )
    if settings.years and (absent := set(settings.years.years) - set(year)):
        warnings.append(f"AIM was set to {settings.years}, but there are no data for {list_years(absent)}.")
    return warnings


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


def fit(data: pd.DataFrame, settings: AimSettings, withheld_years: Collection[int] = ()) -> Result:
    """AIM on `catch` and `index`, indexed by year."""
    series, windows = _annual_series(data, settings)
    x, y = _logs_for_regression(series, settings)
    slope, intercept = np.polyfit(x, y, 1)
    line = Line(float(intercept), float(slope))
    correlation = float(np.corrcoef(x, y)[0, 1])

    test_rng, bootstrap_rng = np.random.default_rng(settings.seed).spawn(2)
    catch, index = series["catch"].to_numpy(), series["index"].to_numpy()
    null = null_correlations(catch, index, windows, settings.randomizations, test_rng)
    p_value = float(np.mean(null < correlation))
    intercepts, slopes = _refits(x, y, line, settings.bootstraps, bootstrap_rng)
    log_draws = np.clip(-intercepts / slopes, -MAX_LOG, MAX_LOG)
    tail = (1 - settings.confidence) / 2
    lower, upper = np.exp(np.quantile(log_draws, [tail, 1 - tail])) if line.replacement_f else (None, None)

    summary = {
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
        "warnings": _data_warnings(series, windows, settings, withheld_years)
        + _dropped_warnings(len(null), settings.randomizations)
        + _fit_warnings(line, p_value),
    }
    tables = {
        "series": series.reset_index(),
        "null_correlations": diagnostics.histogram(null, (-1, 1)),
        "bootstrap": diagnostics.log_histogram(log_draws),
        "ellipse": diagnostics.log_ellipse(x, y, ("relative_f", "replacement_ratio")),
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


def assess(stock: StockData, settings: AimSettings) -> Result:
    index = stock.index(settings.index, ABUNDANCE)
    data = on_calendar(catch=stock.catch.values, index=index.values)
    result = fit(data, settings.model_copy(update={"index": index.name}), stock.catch.withheld)
    series = result.tables["series"]
    result.summary["warnings"] += stock.catch.partial_years(series.loc[series["in_fit"], "year"])
    return result


def _with_trends(stock: StockData, settings: AimSettings) -> Result:
    result = assess(stock, settings)
    series = result.tables["series"]
    for column in ("catch", "index", "relative_f", "replacement_ratio"):
        series[f"{column}_smooth"] = diagnostics.lowess(series["year"], series[column])
    return result


METHOD = Method(
    settings=AimSettings,
    fit_stock=_with_trends,
    fit_table=lambda table, settings: assess(StockData.of_table(table), settings),
    annual_file=AnnualFile(lambda settings: [settings.index] if settings.index else []),
)
