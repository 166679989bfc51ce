"""Reference points and stock status from a survey index (NEFSC 2011)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from codend.analysis.annual import MovingMean, on_calendar, ratio, smoothing_lags
from codend.analysis.arrays import list_years
from codend.analysis.method import DataError, Result, StockData
from codend.analysis.settings import AnyCase, Name, Positive, Settings, Window, Year, Years, YearSpan

FINDINGS = (
    "biomass",
    "biomass_target",
    "biomass_threshold",
    "f",
    "f_threshold",
    "overfished",
    "overfishing",
    "ofl_mt",
    "msy_mt",
)


class Rule(Settings):
    """How a reference point is set. Exactly one way must be given."""

    mean_of_years: Years | None = None
    value: Positive | None = None
    percentile: Annotated[float, Field(ge=0, le=100)] | None = None
    years: Years | None = None  # of the percentile

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        ways = [name for name in type(self).model_fields if name != "years"]
        if sum(getattr(self, name) is not None for name in ways) != 1:
            raise ValueError(f"give exactly one of {', '.join(ways)}")
        if self.years and self.percentile is None:
            raise ValueError("years goes with percentile; for a mean, write mean_of_years")
        return self


class BiomassThresholdRule(Rule):
    fraction_of_target: Annotated[float, Field(gt=0, le=1)] | None = None


class FThresholdRule(Rule):
    method: Annotated[Literal["aim"], AnyCase] | None = None


class StatusSettings(Settings):
    index: Name | None = None
    last_year: Year | None = None
    biomass_years: Window = 3
    biomass_target: Rule | None = None
    biomass_threshold: BiomassThresholdRule = BiomassThresholdRule(fraction_of_target=0.5)
    f_years: Window = 1
    f_threshold: FThresholdRule | None = None


@dataclass(frozen=True)
class Estimate:
    """A quantity, or None where it is unknown, with the years it rests on and what to know about it."""

    value: float | None = None
    years: list[int] = field(default_factory=list)
    warning: str | None = None


def unknown_status() -> Result:
    """The status of a stock whose file sets no rules."""
    return Result(dict.fromkeys(FINDINGS) | {"index": None, "warnings": []})


def _over_years(series: pd.Series[float], span: YearSpan, quantity: str, percentile: float | None = None) -> Estimate:
    """The mean, or a percentile, of the years of the span that have a value."""
    values = series.reindex(span.years).dropna()
    if values.empty:
        return Estimate(warning=f"The {quantity} is unknown: there are no data for {span}.")
    absent = set(span.years) - set(values.index)
    warning = (
        f"The {quantity} for {span} is from {len(values)} of {len(span.years)} years: "
        f"there is no value for {list_years(absent)}."
    )
    value = values.mean() if percentile is None else np.percentile(values, percentile)
    return Estimate(float(value), values.index.tolist(), warning if absent else None)


def _reference_point(rule: Rule | None, series: pd.Series[float], quantity: str) -> Estimate:
    if rule is None:
        return Estimate()
    if rule.value is not None:
        return Estimate(rule.value)
    observed = series.dropna().index
    if (span := rule.mean_of_years or rule.years) is None:
        if observed.empty:
            return Estimate(warning=f"The {quantity} is unknown: there are no data for its percentile.")
        span = YearSpan(observed[0], observed[-1])
    point = _over_years(series, span, quantity, rule.percentile)
    if point.value == 0:
        return Estimate(warning=f"The {quantity} is unknown: its rule gives 0 for {span}.")
    return point


def _recent(series: pd.Series[float], last_year: int, window_years: int, quantity: str) -> Estimate:
    return _over_years(series, YearSpan(last_year - window_years + 1, last_year), quantity)


def _biomass_threshold(rule: BiomassThresholdRule, target: Estimate, index: pd.Series[float]) -> Estimate:
    if rule.fraction_of_target is None:
        return _reference_point(rule, index, "biomass threshold")
    return Estimate(_product(target.value, rule.fraction_of_target))


def _current_f(series: pd.DataFrame, window_years: int) -> Estimate:
    paired = series.dropna(subset=["catch_mt", "index"]).index
    if paired.empty:
        return Estimate(warning="Relative F is unknown: no year has both a catch and an index value.")
    if np.isnan(series["relative_f"].loc[paired[-1]]):
        return Estimate(warning=f"Relative F is unknown: the index for {paired[-1]} is 0 or too sparse.")
    return _recent(series["relative_f"], paired[-1], window_years, "relative F")


def _aim_for_threshold(
    settings: StatusSettings, index_name: str, methods: Mapping[str, Result]
) -> dict[str, Any] | None:
    if not (settings.f_threshold and settings.f_threshold.method):
        return None
    aim = methods["aim"].summary
    if aim["settings"]["index"] != index_name:
        raise DataError(
            f"the F threshold comes from AIM on index {aim['settings']['index']}, but status uses index "
            f"{index_name}. Relative F is in units of the index, so both must use the same one."
        )
    return aim


def _f_threshold(rule: FThresholdRule | None, series: pd.DataFrame, aim: dict[str, Any] | None) -> Estimate:
    if aim is None:
        return _reference_point(rule, series["relative_f"], "F threshold")
    if aim["replacement_f"] is None:
        return Estimate(warning="The F threshold is unknown, because AIM gives no replacement F.")
    return Estimate(aim["replacement_f"], aim["years"])


def _annual_series(
    stock: StockData, index_name: str, settings: StatusSettings, aim: dict[str, Any] | None
) -> pd.DataFrame:
    series = on_calendar(catch_mt=stock.catch_mt, index=stock.indices[index_name]).loc[: settings.last_year]
    index = series["index"].to_numpy()
    # F is compared with its threshold, so it must be smoothed as the threshold was.
    lags = smoothing_lags(aim["settings"]["smoothing_years"], aim["settings"]["smoothing"]) if aim else range(1)
    series["relative_f"] = ratio(series["catch_mt"].to_numpy(), MovingMean.over(~np.isnan(index), lags)(index))
    for column, window_years in (("index", settings.biomass_years), ("relative_f", settings.f_years)):
        mean = series[column].rolling(window_years, min_periods=1).mean()
        has_window = series.index >= (series[column].first_valid_index() or 0) + window_years - 1  # type: ignore[operator]
        series[f"{column}_mean"] = mean.where(series[column].notna() & has_window)
    return series


def _timing_warnings(series: pd.DataFrame, biomass: Estimate, f: Estimate) -> list[str]:
    warnings = []
    catch_years = series["catch_mt"].dropna().index
    if biomass.years and f.years and biomass.years[-1] > f.years[-1] + 1:
        warnings.append(
            f"Biomass status is for {biomass.years[-1]}, but relative F ends in {f.years[-1]}. "
            "Add the later catch, or set status.last_year."
        )
    if biomass.years and len(catch_years) and catch_years[-1] > biomass.years[-1]:
        warnings.append(
            f"Catch runs to {catch_years[-1]}, but the index ends in {biomass.years[-1]}, "
            "so status does not reflect the later catch."
        )
    return warnings


def _product(a: float | None, b: float | None) -> float | None:
    return None if a is None or b is None else a * b


def _less(a: float | None, b: float | None) -> bool | None:
    """Whether a is below b by more than rounding error."""
    return None if a is None or b is None else a < b * (1 - 1e-12)


def determine(stock: StockData, settings: StatusSettings, methods: Mapping[str, Result]) -> Result:
    """Recent biomass and relative F against their reference points, and the catch limits they imply."""
    uses_aim = settings.f_threshold is not None and settings.f_threshold.method is not None
    index_name = stock.index_name(settings.index or (methods["aim"].summary["settings"]["index"] if uses_aim else None))
    aim = _aim_for_threshold(settings, index_name, methods)
    series = _annual_series(stock, index_name, settings, aim)
    index = series["index"].dropna()
    if index.empty:
        until = f" up to {settings.last_year}" if settings.last_year else ""
        raise DataError(f"index {index_name} has no values{until}.")

    biomass = _recent(index, settings.last_year or index.index[-1], settings.biomass_years, "biomass index")
    target = _reference_point(settings.biomass_target, index, "biomass target")
    estimates = {
        "biomass": biomass,
        "biomass_target": target,
        "biomass_threshold": _biomass_threshold(settings.biomass_threshold, target, index),
        "f": _current_f(series, settings.f_years),
        "f_threshold": _f_threshold(settings.f_threshold, series, aim),
    }
    value = {name: estimate.value for name, estimate in estimates.items()}
    summary = {
        **value,
        "overfished": _less(value["biomass"], value["biomass_threshold"]),
        "overfishing": _less(value["f_threshold"], value["f"]),
        "ofl_mt": _product(value["f_threshold"], value["biomass"]),
        "msy_mt": _product(value["f_threshold"], value["biomass_target"]),
        "index": index_name,
        "years_used": {name: estimate.years for name, estimate in estimates.items()},
        "settings": settings.model_dump(mode="json"),
        "warnings": [estimate.warning for estimate in estimates.values() if estimate.warning]
        + _timing_warnings(series, biomass, estimates["f"]),
    }
    return Result(summary, {"series": series.reset_index()})
