"""How codend runs the VPA."""

from __future__ import annotations

from functools import partial

from ...method import YEAR_COLUMN, FileColumn, Method
from .inputs import from_marts, from_table
from .results import assess
from .settings import VpaSettings

FILE_UNITS = {"biomass": "kg × the catch's unit", "recruits": "the catch's unit"}
STOCK_UNITS = {"biomass": "mt", "recruits": "thousands"}


METHOD = Method(
    settings=VpaSettings,
    file_columns=(
        YEAR_COLUMN,
        FileColumn("age", "whole number", "required", is_key=True),
        FileColumn("catch"),
        FileColumn("weight_kg", need="optional"),
    ),
    fit_table=lambda table, settings: assess(partial(from_table, table), settings, FILE_UNITS),
    fit_stock=lambda stock, settings: assess(partial(from_marts, stock), settings, STOCK_UNITS),
)
