"""Reference points and stock status from a survey index (NEFSC 2011)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from codend.analysis.annual import MovingMean, on_calendar, ratio, smoothing_lags
from codend.analysis.arrays import Floats
from codend.analysis.management.findings import Estimate, chance, findings, is_less, recent, reference_point
from codend.analysis.management.index_uncertainty import Resampler, log_sds, recent_mean
from codend.analysis.management.settings import BiomassThresholdRule, Rule, StatusSettings
from codend.analysis.method import DataError, Result, StockData


def _biomass_threshold(rule: BiomassThresholdRule, target: Estimate, index: pd.Series[float]) -> Estimate:
    if rule.fraction_of_target is None:
        return reference_point(rule, index, "biomass threshold")
    return Estimate(_product(target.value, rule.fraction_of_target))


def _current_f(series: pd.DataFrame, window_years: int) -> Estimate:
    paired = series.dropna(subset=["catch_mt", "index"]).index
    if paired.empty:
        return Estimate(warning="Relative F is unknown: no year has both a catch and an index value.")
    if np.isnan(series["relative_f"].loc[paired[-1]]):
        return Estimate(warning=f"Relative F is unknown: the index for {paired[-1]} is 0 or too sparse.")
    return recent(series["relative_f"], paired[-1], window_years, "relative F")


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


def _f_threshold(rule: Rule | None, series: pd.DataFrame, aim: dict[str, Any] | None) -> Estimate:
    if aim is None:
        return reference_point(rule, series["relative_f"], "F threshold")
    if aim["replacement_f"] is None:
        return Estimate(warning="The F threshold is unknown, because AIM gives no replacement F.")
    return Estimate(aim["replacement_f"], aim["years"])


def _annual_series(
    stock: StockData, index_name: str, settings: StatusSettings, aim: dict[str, Any] | None
) -> pd.DataFrame:
    series = on_calendar(catch_mt=stock.catch_mt, index=stock.indices[index_name]).loc[: settings.last_year]
    index = series["index"].to_numpy()
    series["relative_f"] = ratio(series["catch_mt"].to_numpy(), _smoothing(index, aim)(index))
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


def _smoothing(index: Floats, aim: dict[str, Any] | None) -> MovingMean:
    """F is compared with its threshold, so it must be smoothed as the threshold was."""
    lags = smoothing_lags(aim["settings"]["smoothing_years"], aim["settings"]["smoothing"]) if aim else range(1)
    return MovingMean.over(~np.isnan(index), lags)


def _draws(
    series: pd.DataFrame,
    errors: pd.DataFrame,
    estimates: Mapping[str, Estimate],
    settings: StatusSettings,
    resampler: Resampler,
    aim: Result | None,
) -> dict[str, Floats]:
    index = series["index"].to_numpy()
    smooth = _smoothing(index, aim.summary if aim else None)
    f_errors = pd.DataFrame(ratio(smooth(index), smooth(index * errors.to_numpy())), columns=errors.columns)
    f_errors.loc[:, (smooth.weights @ (errors.iloc[0].isna() & ~np.isnan(index)).to_numpy()) > 0] = np.nan

    def reference(name: str, column: str) -> Floats:
        return resampler.reference(
            getattr(settings, name), series[column], estimates[name].years, estimates[name].value
        )

    target, share = reference("biomass_target", "index"), settings.biomass_threshold.fraction_of_target
    from_aim = aim and estimates["f_threshold"].value
    return {
        "biomass": recent_mean(series["index"], estimates["biomass"].years, errors),
        "biomass_threshold": target * share if share else reference("biomass_threshold", "index"),
        "f": recent_mean(series["relative_f"], estimates["f"].years, f_errors),
        "f_threshold": resampler.rng.choice(aim.draws["replacement_f"], resampler.count)
        if aim and from_aim
        else reference("f_threshold", "relative_f"),
    }


def _with_second_condition(
    summary: dict[str, Any], stock: StockData, settings: StatusSettings, last_year: int, resampler: Resampler
) -> dict[str, Any]:
    """The stock is overfished only if a second index is low too. The two are taken as independent."""
    assert settings.also_below is not None
    name, threshold = stock.index_name(settings.also_below.index), settings.also_below.value
    index = on_calendar(index=stock.indices[name])["index"]
    mean = recent(index, last_year, settings.biomass_years, f"index {name}")
    errors = resampler.errors(log_sds(index, stock.index_cvs.get(name))[0])
    both = [summary["overfished"], is_less(mean.value, threshold)]
    return summary | {
        "overfished": False if False in both else None if None in both else True,
        "p_overfished": _product(summary["p_overfished"], chance(recent_mean(index, mean.years, errors), threshold)),
        "also_below": {"index": name, "value": mean.value, "threshold": threshold},
        "warnings": summary["warnings"] + [mean.warning] * bool(mean.warning),
    }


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

    biomass = recent(index, settings.last_year or index.index[-1], settings.biomass_years, "biomass index")
    target = reference_point(settings.biomass_target, index, "biomass target")
    estimates = {
        "biomass": biomass,
        "biomass_target": target,
        "biomass_threshold": _biomass_threshold(settings.biomass_threshold, target, index),
        "f": _current_f(series, settings.f_years),
        "f_threshold": _f_threshold(settings.f_threshold, series, aim),
    }
    resampler = Resampler(settings.draws, np.random.default_rng(settings.seed))
    sds, assumed_cv = log_sds(series["index"], stock.index_cvs.get(index_name))
    draws = _draws(series, resampler.errors(sds), estimates, settings, resampler, methods["aim"] if aim else None)
    summary = findings(estimates, draws)
    summary |= {
        "ofl_mt": _product(summary["f_threshold"], summary["biomass"]),
        "msy_mt": _product(summary["f_threshold"], summary["biomass_target"]),
        "index": index_name,
        "assumed_index_cv": assumed_cv,
        "settings": settings.model_dump(mode="json"),
        "warnings": summary["warnings"] + _timing_warnings(series, biomass, estimates["f"]),
    }
    if settings.also_below:
        summary = _with_second_condition(summary, stock, settings, settings.last_year or index.index[-1], resampler)
    ofl = draws["f_threshold"] * draws["biomass"]
    return Result(summary, {"series": series.reset_index()}, draws={} if np.isnan(ofl).any() else {"ofl_mt": ofl})
