"""The annual series that AIM fits, and the years that it leaves out."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd

from ...arrays import Floats, list_years
from ...errors import DataError
from ...series.moving_means import on_calendar
from .model import Windows
from .settings import AimSettings

MIN_YEARS = 5


def annual_series(data: pd.DataFrame, settings: AimSettings) -> tuple[pd.DataFrame, Windows]:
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


def logs_for_regression(series: pd.DataFrame, settings: AimSettings) -> tuple[Floats, Floats]:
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


def data_warnings(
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
