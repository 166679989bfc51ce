"""Reference points and stock status from a survey index (NEFSC 2011)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...arrays import Floats, centred
from ...errors import DataError
from ...methods.aim.schema import AimSummary
from ...result import MethodResults, Result, frame, result_of
from ...schema.status import Status, StatusSeries
from ...series.annual_series import ABUNDANCE, ANY_INDEX, AnnualSeries, IndexSeries
from ...series.moving_means import MovingMean, on_calendar, ratio, smoothing_lags
from ...series.stock_data import StockData
from ...series.units import Measure
from ..projection.overfishing_limit import LimitShape, OverfishingLimit
from ..settings import BiomassThresholdRule, Rule, StatusSettings
from .findings import Estimate, chance, is_less, recent, reference_point
from .fishing_limits import FishingLimits, share_of
from .index_future import Present
from .index_uncertainty import Resampler, log_sds, recent_mean
from .standing import Standing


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


def _aim_for_threshold(settings: StatusSettings, index_name: str, methods: MethodResults) -> Result[AimSummary] | None:
    if not (settings.f_threshold and settings.f_threshold.method):
        return None
    if (own := methods["aim"].summary["settings"]["index"]) != index_name:
        raise DataError(
            f"the F threshold comes from AIM on index {own}, but status uses index "
            f"{index_name}. Relative F is in units of the index, so both must use the same one."
        )
    return result_of(methods, "aim", AimSummary)


def _f_threshold(rule: Rule | None, series: pd.DataFrame, aim: Result[AimSummary] | None) -> Estimate:
    if aim is None:
        return reference_point(rule, series["relative_f"], "F threshold")
    if aim.summary["replacement_f"] is None:
        return Estimate(warning="The F threshold is unknown, because AIM gives no replacement F.")
    return Estimate(aim.summary["replacement_f"], aim.summary["years"])


def _annual_series(
    catch: AnnualSeries, index: IndexSeries, settings: StatusSettings, aim: Result[AimSummary] | None
) -> pd.DataFrame:
    series = on_calendar(catch_mt=catch.values, index=index.values).loc[: settings.last_year]
    values = series["index"].to_numpy()
    series["relative_f"] = ratio(series["catch_mt"].to_numpy(), _smoothing(values, aim)(values))
    if index.unit.measure is Measure.MEAN_WEIGHT:
        series["relative_f"] = np.nan  # catch over the weight of a fish is no rate of fishing
    for column, window_years in (("index", settings.biomass_years), ("relative_f", settings.f_years)):
        mean = series[column].rolling(window_years, min_periods=1).mean()
        has_window = series.index >= (series[column].first_valid_index() or 0) + window_years - 1  # type: ignore[operator]
        series[f"{column}_mean"] = mean.where(series[column].notna() & has_window)
    return series


def _timing_warnings(series: pd.DataFrame, catch: AnnualSeries, biomass: Estimate, f: Estimate) -> list[str]:
    warnings = catch.partial_years(f.years)
    if biomass.years and f.years:
        later = [year for year in range(f.years[-1] + 1, biomass.years[-1] + 1) if year in catch.withheld]
        if gaps := catch.gaps(later):
            warnings.append(f"The catch is {gaps}, so relative F is that of {f.years[-1]}.")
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


def _smoothing(index: Floats, aim: Result[AimSummary] | None) -> MovingMean:
    """F is compared with its threshold, so it must be smoothed as the threshold was."""
    settings = aim.summary["settings"] if aim else {"smoothing_years": 1, "smoothing": "trailing"}
    return MovingMean.over(~np.isnan(index), smoothing_lags(settings["smoothing_years"], settings["smoothing"]))


def _draws(
    series: pd.DataFrame,
    errors: pd.DataFrame,
    estimates: Mapping[str, Estimate],
    settings: StatusSettings,
    resampler: Resampler,
    aim: Result[AimSummary] | None,
) -> dict[str, Floats]:
    """The F threshold's are those of its rule. Where AIM sets it, they are replaced by its refits."""
    index = series["index"].to_numpy()
    smooth = _smoothing(index, aim)
    f_errors = pd.DataFrame(ratio(smooth(index), smooth(index * errors.to_numpy())), columns=errors.columns)
    f_errors.loc[:, (smooth.weights @ (errors.iloc[0].isna() & ~np.isnan(index)).to_numpy()) > 0] = np.nan

    def reference(name: str, column: str) -> Floats:
        return resampler.reference(
            getattr(settings, name), series[column], estimates[name].years, estimates[name].value
        )

    def current(name: str, column: str, of: pd.DataFrame) -> Floats:
        return centred(recent_mean(series[column], estimates[name].years, of), estimates[name].value or 0)

    target, share = reference("biomass_target", "index"), settings.biomass_threshold.fraction_of_target
    return {
        "biomass": current("biomass", "index", errors),
        "biomass_target": target,
        "biomass_threshold": target * share if share else reference("biomass_threshold", "index"),
        "f": current("f", "relative_f", f_errors),
        "f_threshold": np.full(resampler.count, np.nan) if aim else reference("f_threshold", "relative_f"),
    }


def _with_second_condition(
    summary: Status, stock: StockData, settings: StatusSettings, last_year: int, resampler: Resampler
) -> Status:
    """The stock is overfished only if a second index is low too. The two are taken as independent."""
    assert settings.also_below is not None
    second, threshold = stock.index(settings.also_below.index, ANY_INDEX), settings.also_below.value
    index = on_calendar(index=second.values)["index"]
    mean = recent(index, last_year, settings.biomass_years, f"index {second.name}")
    errors = resampler.errors(log_sds(index, second.cvs)[0])
    both = [summary["overfished"], is_less(mean.value, threshold)]
    return summary | {
        "overfished": False if False in both else None if None in both else True,
        "p_overfished": _product(summary["p_overfished"], chance(recent_mean(index, mean.years, errors), threshold)),
        "also_below": {"index": second.name, "value": mean.value, "threshold": threshold},
        "warnings": summary["warnings"] + ([mean.warning] if mean.warning else []),
    }


def _estimates(
    series: pd.DataFrame, last_year: int, settings: StatusSettings, aim: Result[AimSummary] | None
) -> dict[str, Estimate]:
    index = series["index"].dropna()
    target = reference_point(settings.biomass_target, index, "biomass target")
    return {
        "biomass": recent(index, last_year, settings.biomass_years, "biomass index"),
        "biomass_target": target,
        "biomass_threshold": _biomass_threshold(settings.biomass_threshold, target, index),
        "f": _current_f(series, settings.f_years),
        "f_threshold": _f_threshold(settings.f_threshold, series, aim),
    }


def _table(series: pd.DataFrame) -> pd.DataFrame:
    rows = series.reset_index()
    return frame(
        StatusSeries(
            year=rows["year"],
            catch_mt=rows["catch_mt"],
            index=rows["index"],
            relative_f=rows["relative_f"],
            index_mean=rows["index_mean"],
            relative_f_mean=rows["relative_f_mean"],
        )
    )


def determine(
    stock: StockData, settings: StatusSettings, methods: MethodResults, count: int, shape: LimitShape
) -> tuple[Standing, Present]:
    """Recent biomass and relative F against their reference points, with `count` draws of each."""
    uses_aim = settings.f_threshold is not None and settings.f_threshold.method is not None
    name = settings.index or (methods["aim"].summary["settings"]["index"] if uses_aim else None)
    index = stock.index(name, ABUNDANCE if settings.f_threshold or settings.f_target else ANY_INDEX)
    aim = _aim_for_threshold(settings, index.name, methods)
    series = _annual_series(stock.catch, index, settings, aim)
    if series["index"].isna().all():
        until = f" up to {settings.last_year}" if settings.last_year else ""
        raise DataError(f"index {index.name} has no values{until}.")
    last_year = settings.last_year or int(series["index"].dropna().index[-1])
    estimates = _estimates(series, last_year, settings, aim)
    if index.unit.measure is Measure.MEAN_WEIGHT:
        estimates["f"] = Estimate()

    resampler = Resampler(count, np.random.default_rng(settings.seed))
    sds, assumed_cv = log_sds(series["index"], index.cvs)
    errors = resampler.errors(sds)
    draws = _draws(series, errors, estimates, settings, resampler, aim)
    regression = methods["aim"].replacement if "aim" in methods else None
    if regression:
        regression = regression.refits(resampler.rng.integers(len(regression.fs), size=count))
        draws["f_threshold"] = regression.fs if aim else draws["f_threshold"]

    if rule := settings.f_target:
        if rule.fraction_of_threshold:
            target = share_of(estimates["f_threshold"], draws["f_threshold"], rule.fraction_of_threshold)
        else:
            point = reference_point(rule, series["relative_f"], "F target")
            target = point, resampler.reference(rule, series["relative_f"], point.years, point.value)
        estimates["f_target"], draws["f_target"] = target

    limits = FishingLimits(settings, estimates, draws)
    summary = limits.findings()
    if settings.f_target:
        summary["target_catch_mt"] = _product(summary["f_target"], summary["biomass"])
    summary |= {
        "ofl_mt": _product(summary["f_threshold"], summary["biomass"]),
        "msy_mt": _product(estimates["f_threshold"].value, summary["biomass_target"]),
        "index": index.name,
        "assumed_index_cv": assumed_cv,
        "settings": settings.model_dump(mode="json"),
        "warnings": summary["warnings"] + _timing_warnings(series, stock.catch, estimates["biomass"], estimates["f"]),
    }
    if settings.also_below:
        summary = _with_second_condition(summary, stock, settings, last_year, resampler)
    limit = None
    if (ofl := summary["ofl_mt"]) is not None:
        joint = limits.draws["f_threshold"] * draws["biomass"]
        is_known = not np.isnan(joint).any()
        limit = OverfishingLimit.of_draws(ofl, joint, shape) if is_known else OverfishingLimit(ofl, None, shape)
    result = Result(summary, {"series": _table(series)}, columns=limits.tables(series["index_mean"]))
    standing = Standing(result, limit, last_catch_year=settings.last_year)
    present = Present(index.name, series, errors, estimates["biomass"].years, limits.points, regression, limits.rule)
    return standing, present
