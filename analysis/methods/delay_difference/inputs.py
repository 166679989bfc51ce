"""The delay-difference model that the settings make of a stock's data."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...arrays import Floats, lognormal_sd
from ...errors import DataError
from ...population.stock_inputs import USUAL_CATCH_CV, USUAL_INDEX_CV, Inputs, model_years
from ...series.annual_series import BIOMASS, IndexSeries
from ...series.stock_data import StockData
from .model import DelayDifference, Index
from .settings import DelayDifferenceSettings, StageIndex


def _times(inputs: Inputs, series: IndexSeries, settings: StageIndex, values: Floats) -> Floats:
    """The time of the survey in each year that has a value."""
    if settings.times:
        return inputs.times_by_year(series.name, pd.Series(settings.times), values)
    is_given = series.has_given_times and settings.time is None and not series.times.empty
    if settings.time_from_dates or is_given:
        return inputs.times_by_year(series.name, series.times, values)
    return np.full((values > 0).sum(), inputs.time(series, settings.time))


def _index(inputs: Inputs, name: str, settings: StageIndex) -> Index:
    series = inputs.biomass_index(name, as_biomass=settings.as_biomass, is_of_all_sizes=settings.stage != "recruits")
    wanted = np.isin(inputs.years, settings.years.years if settings.years else inputs.years)
    values = inputs.positive(np.where(wanted, series.values.reindex(inputs.years), np.nan), name)
    cv = settings.cv_multiplier * inputs.cvs(series.cvs, settings.cv, 0.01, USUAL_INDEX_CV, f"Index {name}", values)
    per_biomass = 1.0
    if prior := settings.prior:
        per_biomass = prior.index_per_biomass(series.meeting(BIOMASS), "a prior on catchability")
        inputs.warnings += inputs.stock.unit_warnings(series, prior.assumed_unit)
    at = np.flatnonzero(values > 0)
    times = _times(inputs, series, settings, values)
    return Index(name, settings, times, at, values[at], lognormal_sd(cv[at]), per_biomass)


def build(stock: StockData, settings: DelayDifferenceSettings) -> tuple[DelayDifference, list[str]]:
    inputs = Inputs(stock, model_years(stock.catch, settings.years))
    catch = inputs.catch()
    if not (5 <= len(catch) <= 300 and catch.any()):
        raise DataError("the model needs from 5 to 300 years, and some catch.")
    if settings.average_years > len(catch):
        raise DataError(f"average_years is {settings.average_years}, but the model has only {len(catch)} years.")
    catch_sd = np.zeros(len(catch))
    if error := settings.catch_error:
        catch_sd = lognormal_sd(inputs.cvs(stock.catch.cvs, error.cv, 0.01, USUAL_CATCH_CV, "The catch", catch))
    blocks = zip(stock.index_names(settings.indices), settings.indices.values() or [StageIndex()], strict=True)
    indices = [_index(inputs, name, block) for name, block in blocks]
    return DelayDifference(inputs.years, catch, catch_sd, indices, settings), inputs.warnings
