"""How codend runs the per-recruit analysis."""

from __future__ import annotations

import pandas as pd

from ...method import FileColumn, Method
from ...result import Result, frame
from ...series.stock_data import StockData
from .results import fit
from .schema import PerRecruitSummary
from .settings import OPTIONAL, REQUIRED, PerRecruitSettings


def _fit_table(table: pd.DataFrame, settings: PerRecruitSettings) -> Result[PerRecruitSummary]:
    result = fit(table, settings)
    given_twice = [name for name in (*REQUIRED, *OPTIONAL) if getattr(settings, name) and table[name].notna().any()]
    result.summary["warnings"] += [f"The setting {name} takes the place of the file's column." for name in given_twice]
    return result


def _fit_stock(stock: StockData, settings: PerRecruitSettings) -> Result[PerRecruitSummary]:
    """Without a selectivity of its own, it takes the VPA's exploitation pattern, and the weights of those years."""
    if settings.selectivity or "vpa" not in stock.earlier:
        return fit(None, settings)
    return fit(frame(stock.earlier["vpa"].columns["pattern"]), settings)


METHOD = Method(
    settings=PerRecruitSettings,
    file_columns=(
        FileColumn("age", "whole number", "required", is_key=True),
        *(FileColumn(name, need="optional") for name in (*REQUIRED, *OPTIONAL)),
    ),
    fit_table=_fit_table,
    fit_stock=_fit_stock,
    runs_after=("vpa",),
)
