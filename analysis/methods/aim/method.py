"""How codend runs AIM."""

from __future__ import annotations

from ...diagnostics import figure_summaries
from ...method import AnnualFile, Method
from ...result import Result
from ...series.stock_data import StockData
from .results import assess
from .settings import AimSettings


def _with_trends(stock: StockData, settings: AimSettings) -> Result:
    result = assess(stock, settings)
    series = result.tables["series"]
    for column in ("catch", "index", "relative_f", "replacement_ratio"):
        series[f"{column}_smooth"] = figure_summaries.lowess(series["year"], series[column])
    return result


METHOD = Method(
    settings=AimSettings,
    fit_stock=_with_trends,
    fit_table=lambda table, settings: assess(StockData.of_table(table), settings),
    annual_file=AnnualFile(lambda settings: [settings.index] if settings.index else []),
)
