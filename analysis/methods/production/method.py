"""How codend runs the production model."""

from __future__ import annotations

from ...method import AnnualFile, Method
from ...population import biomass_units
from ...series.stock_data import StockData
from .results import assess
from .settings import ProductionSettings

METHOD = Method(
    settings=ProductionSettings,
    annual_file=AnnualFile(lambda settings: list(settings.indices), cv_switch="add_cvs", takes_several=True),
    fit_table=lambda table, settings: assess(StockData.of_table(table), settings, biomass_units.FILE_UNITS),
    usual_reference="msy",
    fit_stock=lambda stock, settings: assess(stock, settings.for_report(), biomass_units.STOCK_UNITS),
)
