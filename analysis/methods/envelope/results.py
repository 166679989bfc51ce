"""The range of biomass that fits plausible survey catchabilities and fishing mortalities (NEFSC 2010)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...arrays import list_years
from ...errors import DataError
from ...result import Result
from ...series.annual_series import BIOMASS
from ...series.moving_means import on_calendar, ratio
from ...series.stock_data import StockData
from .schema import EnvelopeSeries, EnvelopeSummary
from .settings import EnvelopeSettings


def fit(data: pd.DataFrame, settings: EnvelopeSettings) -> Result[EnvelopeSummary]:
    """`data` has `catch`, and as `index` the swept-area biomass in the same unit."""
    data = data[data.index.isin(settings.years.years)] if settings.years else data
    paired = data.dropna(subset=["catch", "index"]).index
    if paired.empty:
        raise DataError("the envelope needs a year with both catch and an index.")
    series = on_calendar(catch=data["catch"], index=data["index"]).loc[paired.min() : paired.max()]
    catch, swept = series["catch"].to_numpy(), series["index"].to_numpy()
    most_by_index, least_by_index = (swept / q for q in settings.catchability)
    most_by_catch, least_by_catch = (catch / _share_caught(f, settings.natural_mortality) for f in settings.f)
    most_by_catch = np.where(catch == 0, np.inf, most_by_catch)  # a closed year says nothing of biomass
    lower, upper = np.maximum(least_by_index, least_by_catch), np.minimum(most_by_index, most_by_catch)
    if (lower > upper).sum() == len(paired) > 1:
        raise DataError(
            "in no year does any biomass fit both the catch and the index. Check the index's unit, and "
            "area_nmi2 and swept_area_nmi2, which turn kg per tow into mt."
        )
    years = series.index.to_numpy()
    f_lower, f_upper = ratio(catch, upper), ratio(catch, lower)
    causes = {
        "In {}, no biomass fits both the catch and the index within the given ranges.": lower > upper,
        "The envelope leaves out {}, where the index is missing.": np.isnan(swept),
    }
    summary: EnvelopeSummary = {
        "years": years.tolist(),
        "biomass_lower": lower.tolist(),
        "biomass_upper": upper.tolist(),
        "f_lower": f_lower.tolist(),
        "f_upper": f_upper.tolist(),
        "settings": settings.model_dump(mode="json"),
        "warnings": [cause.format(list_years(years[at])) for cause, at in causes.items() if at.any()],
    }
    table = EnvelopeSeries(year=years, biomass_lower=lower, biomass_upper=upper, f_lower=f_lower, f_upper=f_upper)
    return Result(summary, columns={"series": table})


def _share_caught(f: float, natural_mortality: float) -> float:
    z = f + natural_mortality
    return f / z * -np.expm1(-z)


def assess(stock: StockData, settings: EnvelopeSettings) -> Result[EnvelopeSummary]:
    index = stock.index(settings.index, BIOMASS)
    swept = index.values / settings.index_per_biomass(index, "the envelope")
    result = fit(on_calendar(catch=stock.catch.values, index=swept), settings.model_copy(update={"index": index.name}))
    years, warnings = result.summary["years"], result.summary["warnings"]
    warnings += stock.unit_warnings(index, settings.assumed_unit) + stock.catch.partial_years(years)
    surveyed = [year for year in index.values.dropna().index if not settings.years or year in settings.years.years]
    if gaps := stock.catch.gaps({*years, *(year for year in surveyed if year in stock.catch.withheld)}):
        warnings.append(f"The catch is {gaps}, which the envelope leaves out.")
    return result
