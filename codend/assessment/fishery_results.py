"""A stock's commercial results, screened for confidentiality before anything else sees them."""

from collections.abc import Mapping
from typing import NotRequired

import pandas as pd
from typing_extensions import TypedDict

from codend.analysis.fishery import confidentiality, landings_per_day, withholding
from codend.analysis.fishery.confidentiality import Claim, Withheld
from codend.analysis.result import Result
from codend.analysis.schema.fishery import Fishery, LandingsPerDay, Screening
from codend.stock.file import Stock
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
    "landings_per_day",
    "split_catch",
    "total_catch",
    "total_consumption",
)
DECIDING_MARTS = (
    "catch_by_component",
    "composition_raisings",
    "directed_trips",
    "discard_lots",
    "discard_ratio_lots",
    "discards",
    "discards_by_fleet",
    "landings",
    "landings_by_group",
    "landings_lots",
    "landings_per_day",
    "split_catch",
)


class FisheryResults(TypedDict):
    confidentiality: Result[Screening]
    landings_per_day: NotRequired[Result[LandingsPerDay]]


def summaries(results: FisheryResults) -> Fishery:
    found = Fishery(confidentiality=results["confidentiality"].summary)
    if "landings_per_day" in results:
        found["landings_per_day"] = results["landings_per_day"].summary
    return found


def decide_withheld(claims: Mapping[str, Claim], warehouse: Warehouse) -> dict[str, Withheld]:
    """What each of a workspace's stocks withholds. This is the one step that looks at them all."""
    if all(warehouse.frame(f"from marts.{name} limit 1").empty for name in ("landings", "discards")):
        return dict.fromkeys(claims, Withheld())
    return withholding.decide({name: warehouse.frame(f"from marts.{name}") for name in DECIDING_MARTS}, claims)


def commercial(
    stock: Stock, warehouse: Warehouse, withheld: Withheld
) -> tuple[dict[str, pd.DataFrame], FisheryResults]:
    """The marts as they may be published, and the analyses of them."""
    marts = {name: warehouse.mart(name, stock.id) for name in SCREENED_MARTS}
    screened = confidentiality.screen(marts, withheld, stock.settings.confidentiality)
    results: FisheryResults = {"confidentiality": Result(screened.summary)}
    if stock.settings.landings_per_day:
        nominal, trips = screened.tables["landings_per_day"], warehouse.mart("directed_trips", stock.id)
        public = trips[trips["year"].isin(nominal.loc[~nominal["withheld"], "year"])]
        results["landings_per_day"] = landings_per_day.standardise(public)
    return screened.tables, results
