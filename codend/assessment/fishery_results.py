"""A stock's commercial results, screened for confidentiality before anything else sees them."""

from collections.abc import Mapping
from typing import NotRequired

import pandas as pd
from typing_extensions import TypedDict

from codend.analysis.fishery import confidentiality
from codend.analysis.fishery.confidentiality import Claim, Withheld
from codend.analysis.result import Result
from codend.analysis.schema.fishery import BLANKED_MARTS, Fishery, LandingsPerDay, Screening
from codend.stock.file import Stock
from codend.stock.fishery import as_in_records
from codend.warehouse.marts import Warehouse

SCREENED_MARTS = sorted(
    (*BLANKED_MARTS, "catch_at_age", "catch_at_length", "port_and_sea_lengths", "total_consumption")
)
DECIDING_MARTS = (
    "catch_by_component",
    "composition_raisings",
    "discard_ratio_lots",
    "discards",
    "discards_by_fleet",
    "landings",
    "landings_by_group",
    "landings_per_day",
    "landings_per_day_by_ton_class",
    "split_catch",
)
# These marts grow with the records, so only what the screen needs of them leaves the database.
DECIDING_QUERIES = {
    "directed_trips": "select distinct stock, year, days_fished from marts.directed_trips",
    "landings_lots": """
        select stock, year, 'landings' as component, lot, is_own, area, gear, state, month, half, market_category,
            ton_class, sum(landings_mt) as landings_mt, sum(directed_mt) as directed_mt,
            count(vessel) as named_vessels, count(dealer) as named_dealers
        from marts.landings_lots group by all""",
    "discard_lots": """
        select stock, year, 'discards' as component, lot, is_own, half, region, gear, mesh_class,
            max(mortality) as mortality, count(vessel) as named_vessels, count(dealer) as named_dealers
        from marts.discard_lots group by all""",
}
# Once a lot has as many owners as the strictest limit, no sum with it can have too few, whoever the others are.
OWNERS_QUERY = """
    select component, lot, owner from (
        select stock, 'landings' as component, lot, {owner} as owner from marts.landings_lots
        union all select stock, 'discards', lot, {owner} from marts.discard_lots
    )
    where owner is not null and stock in ({stocks})
    group by component, lot, owner
    qualify row_number() over (partition by component, lot order by owner) <= {most}"""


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
    limits = {stock: claim.limits for stock, claim in claims.items() if not claim.limits.is_internal}
    if not limits or all(warehouse.frame(f"from marts.{name} limit 1").empty for name in ("landings", "discards")):
        return dict.fromkeys(claims, Withheld())
    from codend.analysis.fishery import withholding  # SciPy is slow to import, and an index stock needs none of it

    queries = {name: f"from marts.{name}" for name in DECIDING_MARTS} | DECIDING_QUERIES
    screened = ", ".join("'" + stock.replace("'", "''") + "'" for stock in limits)
    for owner in withholding.OWNERS:
        most = max(getattr(each, f"min_{owner}s") for each in limits.values())
        queries[f"lot_{owner}s"] = OWNERS_QUERY.format(owner=owner, stocks=screened, most=most)
    return withholding.decide({name: warehouse.frame(query) for name, query in queries.items()}, claims)


def commercial(
    stock: Stock, warehouse: Warehouse, withheld: Withheld
) -> tuple[dict[str, pd.DataFrame], FisheryResults]:
    """The marts as they may be published, and the analyses of them."""
    marts = {name: warehouse.mart(name, stock.id) for name in SCREENED_MARTS}
    screened = confidentiality.screen(marts, withheld, stock.settings.confidentiality)
    results: FisheryResults = {"confidentiality": Result(screened.summary)}
    if stock.settings.landings_per_day:
        from codend.analysis.fishery import landings_per_day  # needs SciPy

        nominal, trips = screened.tables["landings_per_day"], warehouse.mart("directed_trips", stock.id)
        public = trips[trips["year"].isin(nominal.loc[~nominal["withheld"], "year"])]
        if classes := stock.settings.landings_per_day.by_ton_class:
            standard, limits = classes.standard and as_in_records(classes.standard), stock.settings.confidentiality
            results["landings_per_day"] = landings_per_day.with_coefficients(public, standard, classes.periods, limits)
        else:
            results["landings_per_day"] = landings_per_day.standardise(public)
    return screened.tables, results
