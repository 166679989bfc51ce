"""A stock's marts as series that carry their meaning."""

from collections.abc import Mapping

import pandas as pd

from codend.analysis.series.annual_series import IndexSeries
from codend.analysis.series.stock_data import StockData, catch_series
from codend.stock.file import Stock
from codend.stock.indices import IndexSettings


def _index(name: str, rows: pd.DataFrame, settings: IndexSettings) -> IndexSeries:
    annual = rows.set_index("year").sort_index()
    return IndexSeries(
        name,
        annual["value"].astype(float),
        annual["cv"].astype(float),
        unit=settings.unit_of(name),
        unit_text=settings.shown_unit or (f"measure: {settings.measure}" if settings.states_measure else None),
        season=settings.season,
        is_from_records=settings.survey is not None,
        min_length_cm=settings.min_length_cm,
        below_length_cm=settings.below_length_cm,
        length_class_cm=settings.length_bin_cm,
    )


def _length_classes(stock: Stock, indices: Mapping[str, IndexSettings]) -> dict[str, set[float]]:
    """The catch takes the classes of the index whose lengths and ages raise it, which may differ by half-year."""
    found = {}
    if composition := stock.settings.catch_composition:
        found["catch_at_length"] = {indices[name.lower()].length_bin_cm or 1.0 for name in composition.indices}
    if consumption := stock.settings.consumption:
        found["prey_sizes"] = {consumption.prey_bin_cm}
    return found


def stock_data(stock: Stock, marts: Mapping[str, pd.DataFrame], texts: Mapping[str, str]) -> StockData:
    """An index that is supplied only at age is there too, with no values."""
    given = {name.lower(): index for name, index in stock.settings.indices.items()}
    rows = marts["stock_indices"]
    indices = {
        name: _index(name, rows[rows["index_name"] == name], given.get(name.lower(), IndexSettings()))
        for name in sorted({*rows["index_name"], *marts["index_at_age"]["index_name"]})
    }
    catch = catch_series(marts["total_catch"], marts["catch_by_component"])
    return StockData(catch, indices, marts, texts, length_classes_cm=_length_classes(stock, given))
