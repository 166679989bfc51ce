"""How codend runs SCALE."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from ...method import YEAR_COLUMN, FileColumn, Method
from ...result import Result
from .long_table import from_table
from .results import assess
from .schema import ScaleSummary
from .settings import ScaleSettings


def _fit_table(table: pd.DataFrame, settings: ScaleSettings) -> Result[ScaleSummary]:
    stock, roles = from_table(table, settings)
    result = assess(stock, settings)
    taken = {f"series {name}": role for name, role in roles.items()}
    return replace(result, summary=result.summary | {"columns": taken})


METHOD = Method(
    settings=ScaleSettings,
    file_columns=(
        FileColumn("series", "text", "required", is_key=True),
        YEAR_COLUMN,
        FileColumn("length_cm", is_key=True),
        FileColumn("value"),
        FileColumn("cv", need="optional"),
    ),
    fit_table=_fit_table,
    stock_of_table=lambda table, settings: from_table(table, settings)[0],
    usual_reference="f40",
    fit_stock=lambda stock, settings: assess(stock, settings.for_report()),
)
