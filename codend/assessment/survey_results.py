"""Runs the survey analyses that a stock file switches on."""

import pandas as pd

from codend.analysis.result import Result
from codend.analysis.schema.biology import Biology
from codend.analysis.schema.surveys import Indicators, OfIndices
from codend.analysis.survey import biology, correlations, habitat, intervals
from codend.stock.file import Stock
from codend.stock.indices import IndexSettings
from codend.warehouse.marts import Warehouse

Marts = dict[str, pd.DataFrame]


def _of(marts: Marts, mart: str, index: str) -> pd.DataFrame:
    return marts[mart][marts[mart]["index_name"] == index]


def _counts_fish(index: IndexSettings) -> bool:
    return index.measure in ("number", "abundance")


def _stacked(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, names=["index_name", None]).reset_index(level=0)


def survey_intervals(stock: Stock, marts: Marts) -> Result[OfIndices] | None:
    tables = {}
    for name, index in stock.settings.indices.items():
        if index.intervals:
            estimates, tows = _of(marts, "survey_index", name), _of(marts, "survey_tow_catch", name)
            table = intervals.intervals(estimates, tows, "number" if _counts_fish(index) else "kg", index.intervals)
            # Swept-area totals are the means times a number of tows, so their limits are too.
            value = _of(marts, "stock_indices", name).set_index("year")["value"]
            tables[name] = table.mul((value / table["value"]).fillna(1), axis="index").reset_index()
    return Result({"indices": list(tables), "warnings": []}, {"by_year": _stacked(tables)}) if tables else None


def habitat_associations(stock: Stock, marts: Marts) -> Result[OfIndices] | None:
    tables, warnings = {}, []
    for name, index in stock.settings.indices.items():
        if not index.habitat:
            continue
        tows, by_size = _of(marts, "survey_tow_catch", name), _of(marts, "survey_tow_size_classes", name)
        result = habitat.associations(tows, by_size, "number" if _counts_fish(index) else "weight_kg", index.habitat)
        tables[name] = result.tables["by_year"]
        warnings += [f"Habitat of index {name}: {warning}" for warning in result.warnings]
    return Result({"indices": list(tables), "warnings": warnings}, {"by_year": _stacked(tables)}) if tables else None


def stock_biology(stock: Stock, marts: Marts, warehouse: Warehouse) -> Result[Biology] | None:
    if not (settings := stock.settings.biology):
        return None
    result = biology.describe(warehouse.mart("stock_specimens", stock.id), settings)
    if settings.compare_with:
        others = {other: warehouse.mart("size_at_age", other) for other in settings.compare_with}
        comparison = result.tables["size_comparison"] = biology.compare_size_at_age(marts["size_at_age"], others)
        for other in set(others) - set(comparison["other_stock"]):
            result.summary["warnings"].append(f"No season and age has enough tows to compare sizes with {other}.")
    return result


def indicator_correlations(stock: Stock, marts: Marts, occupied: Result[OfIndices] | None) -> Result[Indicators] | None:
    if not (settings := stock.settings.indicators):
        return None
    series = [marts["indicators"]]
    if occupied and not (table := occupied.tables["by_year"]).empty:
        depth = table[(table["index_name"].str.lower() == settings.index.lower()) & (table["variable"] == "depth")]
        series.append(depth.assign(indicator="depth occupied, " + depth["size_class"], value=depth["occupied_median"]))
    table = correlations.correlations(pd.concat(series), settings)
    warnings = [] if len(table) else [f"No two indicators share {correlations.MIN_YEARS} years, so none is correlated."]
    return Result({"pairs": len(table), "warnings": warnings}, {"correlations": table})
