"""How codend runs Ismooth."""

from __future__ import annotations

from ...method import AnnualFile, Method
from ...series.stock_data import StockData
from .results import assess
from .settings import IsmoothSettings

METHOD = Method(
    settings=IsmoothSettings,
    annual_file=AnnualFile(
        lambda settings: settings.indices or [], uses_catch=False, takes_several=True, is_of_surveys=True
    ),
    fit_table=lambda table, settings: assess(StockData.of_table(table), settings),
    fit_stock=assess,
)
