"""Assesses one stock: takes its marts, runs its methods and gathers the results."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import pandas as pd

from codend import fishery_results, survey_results
from codend.analysis import index_status
from codend.analysis.method import DataError, Result, StockData, load_method
from codend.index_settings import IndexSettings
from codend.stock_file import Stock
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.marts import Warehouse

# These are in every results folder. The others are there when they have rows.
CORE_MARTS = ("catch_by_component", "total_catch", "stock_indices", "survey_index", "applied_calibrations")
MARTS = (
    "age_key_coverage",
    "applied_calibrations",
    "biomass_by_region",
    "bottom_temperature",
    "centre_of_biomass",
    "consumption",
    "consumption_at_age",
    "consumption_by_season",
    "diet",
    "fish_condition",
    "index_at_age",
    "indicators",
    "predator_screening",
    "prey_sizes",
    "size_at_age",
    "species_proportions",
    "stock_indices",
    "survey_index",
    "survey_index_by_stratum",
    "survey_length_composition",
    "survey_tow_catch",
    "survey_tow_size_classes",
    "total_mortality",
    "total_mortality_by_cohort",
    "total_mortality_by_period",
)


@dataclass(frozen=True)
class Assessment:
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    warnings: list[Finding]  # of the analyses; those of the data were shown when the warehouse was built


def _stock_data(marts: dict[str, pd.DataFrame]) -> StockData:
    indices = marts["stock_indices"].set_index("year").groupby("index_name")["value"]
    return StockData(
        catch_mt=marts["total_catch"].set_index("year")["catch_mt"],
        indices={str(name): values for name, values in indices},
    )


def _index_descriptions(stock: Stock, marts: dict[str, pd.DataFrame]) -> dict[str, dict[str, Any]]:
    given = {name.lower(): (name, index) for name, index in stock.settings.indices.items()}
    descriptions = {}
    for name in sorted({*marts["stock_indices"]["index_name"], *marts["index_at_age"]["index_name"]}):
        key, index = given.get(name.lower(), (None, IndexSettings()))
        descriptions[name] = {
            "label": index.label or f"{name.replace('_', ' ')} index",
            "unit": index.shown_unit,
            "source": "records" if index.survey else "series",
            "settings_key": key,
        }
    return descriptions


@contextmanager
def _blaming(stock: Stock, setting: str) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise InputError(Finding(f"{setting}: {error}", stock.source_file, stock=stock.id)) from None


def _surveys(stock: Stock, marts: dict[str, pd.DataFrame], warehouse: Warehouse) -> dict[str, Result]:
    habitat = survey_results.habitat_associations(stock, marts)
    with _blaming(stock, "biology"):
        biology = survey_results.stock_biology(stock, marts, warehouse)
    results = {
        "intervals": survey_results.survey_intervals(stock, marts),
        "habitat": habitat,
        "biology": biology,
        "indicators": survey_results.indicator_correlations(stock, marts, habitat),
    }
    return {name: result for name, result in results.items() if result}


def assess(stock: Stock, warehouse: Warehouse) -> Assessment:
    marts, fishery = fishery_results.commercial(stock, warehouse)
    marts |= {name: warehouse.mart(name, stock.id) for name in MARTS}
    data = _stock_data(marts)
    surveys = _surveys(stock, marts, warehouse)

    methods: dict[str, Result] = {}
    for name, settings in stock.methods.items():
        fit_stock = load_method(name).fit_stock
        assert fit_stock is not None  # stock files accept no other methods
        with _blaming(stock, f"methods.{name}"):
            methods[name] = fit_stock(data, settings)
    status = index_status.unknown_status()
    if stock.settings.status:
        with _blaming(stock, "status"):
            status = index_status.determine(data, stock.settings.status, methods)

    results = {**surveys, **fishery, **methods, "status": status}
    tables = {name: rows for name, rows in marts.items() if name in CORE_MARTS or len(rows)}
    for name, result in results.items():
        tables |= {f"{name}_{table}": frame for table, frame in result.tables.items() if len(frame)}
    warnings = [Finding(text, stock.source_file) for result in results.values() for text in result.warnings]
    tables["source_files"] = warehouse.source_files(stock.id)
    tables["data_warnings"] = warehouse.warnings(stock.id)

    summary = {
        "stock": stock.id,
        "name": stock.settings.name,
        "simulated": stock.settings.simulated,
        "status": status.summary,
        "methods": {name: result.summary for name, result in methods.items()},
        "surveys": {name: result.summary for name, result in surveys.items()},
        "fishery": {name: result.summary for name, result in fishery.items()},
        "indices": _index_descriptions(stock, marts),
        "settings": stock.as_json(),
        "codend_version": version("codend"),
    }
    return Assessment(summary, tables, warnings)
