"""How codend runs the envelope."""

from __future__ import annotations

from ...method import AnnualFile, Method
from ...series.stock_data import StockData
from .results import assess
from .settings import EnvelopeSettings

METHOD = Method(
    settings=EnvelopeSettings,
    annual_file=AnnualFile(lambda settings: [settings.index] if settings.index else []),
    fit_table=lambda table, settings: assess(StockData.of_table(table), settings),
    fit_stock=assess,
)
