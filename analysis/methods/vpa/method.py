"""How codend runs the VPA."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ...method import YEAR_COLUMN, AgeTable, FileColumn, Method
from ...result import Result
from ...series.file_series import of_catch_at_age
from .inputs import from_lowestoft, from_marts, from_table
from .results import assess
from .schema import VpaSummary
from .settings import VpaSettings

FILE_UNITS = {"biomass": "kg × the catch's unit", "recruits": "the catch's unit"}
STOCK_UNITS = {"biomass": "mt", "recruits": "thousands"}
UNKNOWN_UNITS = {"biomass": "the weights' unit × the catch's unit", "recruits": "the catch's unit"}


def _fit_lowestoft(table: AgeTable, settings: VpaSettings) -> Result[VpaSummary]:
    source = partial(from_lowestoft, table.rows)
    if not table.has_usual_units:
        return assess(source, settings, UNKNOWN_UNITS)
    return replace(assess(source, settings, STOCK_UNITS), file_data=partial(of_catch_at_age, table.rows))


METHOD = Method(
    settings=VpaSettings,
    file_columns=(
        YEAR_COLUMN,
        FileColumn("age", "whole number", "required", is_key=True),
        FileColumn("catch"),
        FileColumn("weight_kg", need="optional"),
    ),
    fit_table=lambda table, settings: assess(partial(from_table, table), settings, FILE_UNITS),
    fit_lowestoft=_fit_lowestoft,
    fit_stock=lambda stock, settings: assess(partial(from_marts, stock), settings, STOCK_UNITS),
)
