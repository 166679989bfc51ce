"""The VPA's catch at age, from a file or from a stock's marts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints, list_years
from ...errors import DataError, refuse_idle
from ...population.sample_coverage import Coverage
from ...population.stock_inputs import WORTH_REPORTING, Inputs
from ...series.stock_data import StockData
from ...settings import BY_YEAR
from .biology import BiologySource, refuse_unknown
from .model import Catches
from .settings import VpaSettings


def _span(rows: pd.DataFrame, settings: VpaSettings) -> tuple[Ints, Ints]:
    if rows["age"].isna().all():
        raise DataError("the VPA needs catch at age, and there is none.")
    years = np.array(settings.years.years if settings.years else range(rows["year"].min(), rows["year"].max() + 1))
    ages = np.array(settings.ages.years if settings.ages else range(int(rows["age"].min()), int(rows["age"].max()) + 1))
    if len(years) > 300 or len(ages) > 100:
        raise DataError("the VPA takes at most 300 years and 100 ages.")
    return years, ages


def _catches(
    rows: pd.DataFrame, ages: Ints, settings: VpaSettings, inputs: Inputs, stated: Floats | None = None
) -> Catches:
    """A year without rows is unknown, unless its total catch is 0. The `stated` weights serve where none are caught."""
    years = inputs.years
    if not settings.plus_group:
        if rows.loc[rows["age"] > ages[-1], "number"].any():
            inputs.warnings.append(f"Without a plus group, the VPA leaves out the catch over age {ages[-1]}.")
        rows = rows[~(rows["age"] > ages[-1])]
    numbers, weights = inputs.at_age(rows, "number", ages, "The catch", pool_young=True)
    total = inputs.stock.catch.values.reindex(years).to_numpy(float)
    numbers[(total == 0) & np.isnan(numbers[:, 0])] = 0
    if (unknown := np.isnan(numbers[:, 0]) | ((total > 0) & ~numbers.any(axis=1))).any():
        raise DataError(f"the catch at age is unknown in {list_years(years[unknown])}. Set years to leave those out.")
    source = BiologySource(rows.assign(catch=rows["number"]), years, ages, settings, inputs.warnings)
    stock_weights = source.stock_weights()
    if stated is not None:
        weights = np.where(np.isnan(weights), stated, weights)
    if not np.isnan(weights).all():
        weights = inputs.filled_weights(weights, "The catch", stock_weights)
    biology = source.biology(weights if stock_weights is None else stock_weights, inputs)
    return Catches(years, ages, numbers, weights, biology)


def from_table(table: pd.DataFrame, settings: VpaSettings) -> tuple[Catches, list[str]]:
    refuse_idle(settings, ["components"], "on a file, which has none")
    if settings.natural_mortality == BY_YEAR:
        raise DataError(f"natural_mortality: {BY_YEAR} reads a workspace's table. Lowestoft files can hold M by year.")
    rows = table.rename(columns={"catch": "number"}).assign(is_plus_group=False)
    years, ages = _span(rows, settings)
    inputs = Inputs(StockData(), years)
    if absent := rows["year"].nunique() * rows["age"].nunique() - len(rows):
        inputs.warnings.append(f"{absent} combinations of year and age have no row, and count as no catch.")
    stated = (
        table.pivot(index="year", columns="age", values="weight_kg").reindex(index=years, columns=ages).astype(float)
    )
    return _catches(rows, ages, settings, inputs, stated.where(stated > 0).to_numpy()), inputs.warnings


def from_lowestoft(table: pd.DataFrame, settings: VpaSettings) -> tuple[Catches, list[str]]:
    years, ages = _span(table, settings)
    if not set(ages) <= set(table["age"]):
        raise DataError(f"ages is {settings.ages}, but the files have ages {list_years(set(table['age']))}.")
    is_used = table["year"].isin(years) & (table["age"] >= ages[0]) & ((table["age"] <= ages[-1]) | settings.plus_group)
    refuse_unknown(table[is_used], "catch")
    catches, warnings = from_table(table, settings)
    if "stock_weight_kg" not in table and not np.isnan(catches.weights).any():
        warnings.append("The files give no stock weights, so biomass is at the catch weights.")
    return catches, warnings


def _check_coverage(rows: pd.DataFrame, parts: pd.DataFrame, inputs: Inputs) -> None:
    """The VPA takes the catch as exact, so a component may be absent from every year, but not from some."""
    years = inputs.years
    withheld = parts[parts["year"].isin(years) & parts.get("withheld", False)]
    if len(withheld):
        inputs.stock.catch.complete(withheld["year"].unique())
    coverage = Coverage.of(parts, rows, sorted({*parts["component"], *rows["component"]}), years)
    if len(gaps := years[(coverage.skipped_share > WORTH_REPORTING).to_numpy()]):
        skipped = [name for name in coverage.unsampled_in(gaps) if name not in coverage.never_sampled]
        raise DataError(
            f"the catch at age of {', '.join(skipped)} is unknown in {list_years(gaps)}. Set years to leave those "
            "out, or name the components to use."
        )
    if unaged := coverage.unsampled_in(years):
        inputs.warnings.append(
            f"The VPA leaves out catch that has no ages: {', '.join(unaged)}, "
            f"up to {coverage.unsampled_share.max():.0%} of a year's weight."
        )


def from_marts(stock: StockData, settings: VpaSettings) -> tuple[Catches, list[str]]:
    rows, parts = stock.marts["catch_at_age"], stock.marts["catch_by_component"]
    if settings.components:
        wanted = [name.lower() for name in settings.components]
        rows, parts = (each[each["component"].str.lower().isin(wanted)] for each in (rows, parts))
        if unaged := sorted(set(wanted) - set(rows["component"].str.lower())):
            raise DataError(f"components: there is no catch at age of {unaged[0]}.")
    years, ages = _span(rows, settings)
    inputs = Inputs(stock, years)
    _check_coverage(rows, parts, inputs)
    inputs.note_catch()
    catches = _catches(rows, ages, settings, inputs)
    return replace(catches, numbers=catches.numbers / 1000), inputs.warnings
