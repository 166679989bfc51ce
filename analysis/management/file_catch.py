"""Which catch the advice rests on, where a model has a file of its own."""

from __future__ import annotations

from ..result import MethodResults
from ..series.file_series import as_stock
from ..series.stock_data import StockData
from .advice import discard_rows
from .settings import ManagementSettings


def method_with_file(settings: ManagementSettings, methods: MethodResults) -> str | None:
    """Of the methods that were fitted to a file, the one that status rests on, or else the first."""
    names = [name for name, result in methods.items() if result.file_data]
    model = settings.status.model if settings.status else None
    return model if model in names else next(iter(names), None)


def catch_for_advice(
    stock: StockData, settings: ManagementSettings, methods: MethodResults, *, is_from_ofl: bool
) -> tuple[StockData, list[str]]:
    """The marts' catch, unless they have none, or only the file of the model that gave the OFL has discards."""
    name = method_with_file(settings, methods)
    read = methods[name].file_data if name else None
    if read is None or settings.advice is None:
        return stock, []
    data = read()
    own, needs_share = as_stock(data), not settings.advice.has_discards
    notes = data.discard_notes + data.notes if needs_share else []
    if stock.catch.last_year is None:
        return own, notes
    gave_ofl = is_from_ofl and settings.status is not None and settings.status.model == name
    if gave_ofl and needs_share and discard_rows(stock).empty and not discard_rows(own).empty:
        return own, ["The stock's catch names no discards, so their share is that in the model's file.", *notes]
    return stock, []
