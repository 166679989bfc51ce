"""How codend runs the delay-difference model."""

from __future__ import annotations

from ...method import AnnualFile, Method
from ...population import biomass_units
from ...series.stock_data import StockData
from .results import assess
from .settings import DelayDifferenceSettings

METHOD = Method(
    settings=DelayDifferenceSettings,
    annual_file=AnnualFile(lambda settings: list(settings.indices), uses_cvs=True, takes_several=True),
    fit_table=lambda table, settings: assess(StockData.of_table(table), settings, biomass_units.FILE_UNITS),
    usual_reference="f40",
    fit_stock=lambda stock, settings: assess(stock, settings.for_report(), biomass_units.STOCK_UNITS),
)
