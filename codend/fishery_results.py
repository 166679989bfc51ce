"""A stock's commercial results, screened for confidentiality before anything else sees them."""

import pandas as pd

from codend.analysis.fishery import confidentiality, landings_per_day
from codend.analysis.method import Result
from codend.stock_file import Stock
from codend.warehouse.marts import Warehouse

SCREENED_MARTS = (
    "catch_at_age",
    "catch_at_length",
    "catch_by_component",
    "catch_sampling",
    "discards",
    "discards_by_fleet",
    "landings",
    "landings_by_group",
    "landings_cells",
    "landings_per_day",
    "split_catch",
    "total_catch",
    "total_consumption",
)


def commercial(stock: Stock, warehouse: Warehouse) -> tuple[dict[str, pd.DataFrame], dict[str, Result]]:
    """The marts as they may be published, and the analyses of them."""
    marts = {name: warehouse.mart(name, stock.id) for name in SCREENED_MARTS}
    screened = confidentiality.screen(marts, stock.settings.confidentiality)
    results = {"confidentiality": Result(screened.summary)}
    if stock.settings.landings_per_day:
        nominal, trips = screened.tables["landings_per_day"], warehouse.mart("directed_trips", stock.id)
        public = trips[trips["year"].isin(nominal.loc[~nominal["withheld"], "year"])]
        results["landings_per_day"] = landings_per_day.standardise(public)
    return screened.tables, results
