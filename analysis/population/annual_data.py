"""Catch and indices by year, for the models that need no ages or lengths."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd

from codend.analysis.method import YEAR_COLUMN, DataError, FileColumn, StockData
from codend.analysis.settings import plain_key

FILE_COLUMNS = (YEAR_COLUMN, FileColumn("catch"))
FILE_UNITS = {"biomass": "the catch's unit", "recruits": "the catch's unit"}
STOCK_UNITS = {"biomass": "mt", "recruits": "mt"}


def from_table(table: pd.DataFrame) -> StockData:
    """Each further column is an index, or with `_cv` after an index's name, its CV."""
    annual = table.set_index("year").sort_index().astype(float)
    names = [name for name in annual.columns if name != "catch" and not (name.endswith("_cv") and name[:-3] in annual)]
    if "cv" in names and len(names) == 2:
        names.remove("cv")
        annual = annual.rename(columns={"cv": f"{names[0]}_cv"})
    cvs = {name: annual[f"{name}_cv"] for name in names if f"{name}_cv" in annual}
    return StockData(annual["catch"], {name: annual[name] for name in names}, cvs)


def chosen_indices(stock: StockData, wanted: Iterable[str]) -> list[str]:
    """The indices that the settings name, or else the only one."""
    names = [next((known for known in stock.indices if plain_key(known) == plain_key(name)), name) for name in wanted]
    if not names and len(stock.indices) != 1:
        raise DataError(f"list the indices to fit under indices. There are: {', '.join(stock.indices) or 'none'}.")
    return [stock.index_name(name) for name in names] or list(stock.indices)
