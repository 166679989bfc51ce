"""How codend runs AIM."""

from __future__ import annotations

from ...arrays import Floats
from ...diagnostics import figure_summaries
from ...method import AnnualFile, Method
from ...result import Result, frame
from ...series.stock_data import StockData
from .results import assess
from .schema import AimSummary, Trends
from .settings import AimSettings


def _with_trends(stock: StockData, settings: AimSettings) -> Result[AimSummary]:
    result = assess(stock, settings)
    series = result.tables["series"]

    def trend(column: str) -> Floats:
        return figure_summaries.lowess(series["year"], series[column])

    trends = Trends(
        catch_smooth=trend("catch"),
        index_smooth=trend("index"),
        relative_f_smooth=trend("relative_f"),
        replacement_ratio_smooth=trend("replacement_ratio"),
    )
    result.tables["series"] = series.join(frame(trends))
    return result


METHOD = Method(
    settings=AimSettings,
    fit_stock=_with_trends,
    fit_table=lambda table, settings: _with_trends(StockData.of_table(table), settings),
    annual_file=AnnualFile(lambda settings: [settings.index] if settings.index else []),
)
