"""Assesses one stock: takes its marts, runs its methods and gathers the results."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import pandas as pd

from codend.analysis import index_status
from codend.analysis.method import DataError, Result, StockData, load_method
from codend.stock_file import IndexSettings, Stock
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.marts import Warehouse

MARTS = ("catch_by_component", "total_catch", "stock_indices", "survey_index", "applied_calibrations")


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


def _index_descriptions(stock: Stock, data: StockData) -> dict[str, dict[str, Any]]:
    given = {name.lower(): index for name, index in stock.settings.indices.items()}
    descriptions = {}
    for name in data.indices:
        index = given.get(name.lower()) or IndexSettings()
        descriptions[name] = {
            "label": index.label or f"{name.replace('_', ' ')} index",
            "unit": index.shown_unit,
            "source": "records" if index.survey else "series",
        }
    return descriptions


@contextmanager
def _blaming(stock: Stock, setting: str) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise InputError(Finding(f"{setting}: {error}", stock.source_file, stock=stock.id)) from None


def assess(stock: Stock, warehouse: Warehouse) -> Assessment:
    tables = {name: warehouse.mart(name, stock.id) for name in MARTS}
    data = _stock_data(tables)

    methods: dict[str, Result] = {}
    for name, settings in stock.methods.items():
        with _blaming(stock, f"methods.{name}"):
            methods[name] = load_method(name).fit_stock(data, settings)
    status = index_status.unknown_status()
    if stock.settings.status:
        with _blaming(stock, "status"):
            status = index_status.determine(data, stock.settings.status, methods)

    results = {**methods, "status": status}
    for name, result in results.items():
        tables |= {f"{name}_{table}": frame for table, frame in result.tables.items()}
    warnings = [Finding(text, stock.source_file) for result in results.values() for text in result.warnings]
    tables["source_files"] = warehouse.source_files(stock.id)
    tables["data_warnings"] = warehouse.warnings(stock.id)

    summary = {
        "stock": stock.id,
        "name": stock.settings.name,
        "simulated": stock.settings.simulated,
        "status": status.summary,
        "methods": {name: result.summary for name, result in methods.items()},
        "indices": _index_descriptions(stock, data),
        "settings": stock.as_json(),
        "codend_version": version("codend"),
    }
    return Assessment(summary, tables, warnings)
