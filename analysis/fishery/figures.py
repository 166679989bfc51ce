"""The commercial figures that a workspace's results can show, each as the sums of lots that it tells a reader.

The marts here hold all stocks. A figure is named by `FIGURE`, and a term adds a lot, times a weight, to one of its
sums. Where a weight is not published but could be guessed or found, the reader is taken to know it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

Marts = Mapping[str, pd.DataFrame]

DIMENSIONS = ("area", "gear", "state", "month", "market_category")
FLEET = ["region", "gear", "mesh_class"]
PART = ["stock", "year", "component"]
FIGURE = [*PART, "kind", "label"]
# The kinds of figure, besides the dimensions. A total's label is its method of telling the species apart.
TOTAL, COMPOSITION, BY_FLEET, PER_DAY, BY_TON_CLASS = "total", "composition", "fleet", "per day", "ton class"
NOMINAL = "nominal"
VALUE = ""  # names the sum that is the figure itself, and sorts before the others


def fleet_labels(rows: pd.DataFrame) -> pd.Series[str]:
    return rows["region"].astype(str) + "|" + rows["gear"].astype(str) + "|" + rows["mesh_class"].astype(str)


def _totals(marts: Marts) -> pd.DataFrame:
    """Each year's landings and discards by each method. The nominal ones have counts of vessels and dealers."""
    nominal = pd.concat(
        marts[name].rename(columns={f"{name}_mt": "size"}).assign(component=name, label=NOMINAL)
        for name in ("landings", "discards")
    )
    split = marts["split_catch"].rename(columns={"catch_mt": "size", "method": "label"})
    is_split = split["label"] != NOMINAL
    nominal = nominal[[*PART, "label", "size", "vessels", "dealers"]]
    nominal["is_used"] = ~nominal["stock"].isin(split.loc[is_split & split["is_used"], "stock"])
    return pd.concat([nominal, split.loc[is_split, [*PART, "label", "size", "is_used"]]]).assign(kind=TOTAL)


def listed(marts: Marts) -> pd.DataFrame:
    """One row per figure, with its size and any counts of the vessels and dealers behind it."""
    groups = marts["landings_by_group"].rename(columns={"dimension": "kind", "landings_mt": "size"})
    fleets = marts["discards_by_fleet"].rename(columns={"discards_mt": "size"})
    classes = marts["landings_per_day_by_ton_class"].rename(columns={"ton_class": "label", "landings_mt": "size"})
    figures = pd.concat(
        [
            _totals(marts),
            marts["composition_raisings"][PART].drop_duplicates().assign(kind=COMPOSITION, label=""),
            groups.assign(component="landings"),
            fleets.assign(component="discards", kind=BY_FLEET, label=fleet_labels(fleets)),
            marts["landings_per_day"].assign(component="landings", kind=PER_DAY, label=""),
            classes.assign(component="landings", kind=BY_TON_CLASS),
        ],
        ignore_index=True,
    )
    numbers = figures[["size", "vessels", "dealers", "observed_vessels"]].astype(float)
    return figures[FIGURE].join(numbers).assign(is_used=figures["is_used"].eq(True).fillna(False).astype(bool))


def lot_numbers(rows: pd.DataFrame) -> pd.Series[int]:
    """Lots of discards are negative, since the marts number them apart from those of landings."""
    return rows["lot"].where(rows["component"] == "landings", -rows["lot"])


def holdings(marts: Marts) -> pd.DataFrame:
    """One row per stock and lot, with how many of its records name a vessel and a dealer."""
    columns = [*PART, "is_own", "lot", "named_vessels", "named_dealers"]
    lots = pd.concat([marts["landings_lots"][columns], marts["discard_lots"][columns]], ignore_index=True)
    return lots.assign(lot=lot_numbers(lots))


def _lots(marts: Marts) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each stock's lots of landings and of discards, with the cell in which their lengths are raised."""
    landed, discarded = marts["landings_lots"], marts["discard_lots"]
    months = landed["month"].fillna(0).astype(int)
    landed = landed.assign(
        weight=1.0,
        month=months.astype(str).replace("0", "unknown"),
        category=landed["market_category"],
    )
    discarded = discarded.assign(
        lot=lot_numbers(discarded),
        weight=discarded["mortality"],
        category=discarded["gear"].astype(str) + ", mesh " + discarded["mesh_class"].astype(str),
    )
    return landed, discarded


def _of_totals(lots: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    """A split catch is a share of both species' catch, and is taken to tell it."""
    terms = lots.merge(totals[[*PART, "kind", "label", "is_used"]], on=PART)
    return terms[terms["is_own"] | (terms["label"] != NOMINAL)]


def _of_compositions(used: pd.DataFrame, raisings: pd.DataFrame) -> pd.DataFrame:
    """Fish of sizes that only one group of samples has give its raising away, so each raising counts as told."""
    whole_year = used[used["half"] == 0]
    by_half = pd.concat(
        [used[used["half"] != 0], *(whole_year.assign(half=half, weight=whole_year["weight"] / 2) for half in (1, 2))]
    )
    terms = by_half.merge(raisings, on=[*PART, "half", "category"])
    return terms.assign(
        kind=COMPOSITION, label="", sum=terms["sample_group"], weight=terms["weight"] * terms["raising_per_kg"]
    )


def _of_rates(own_landed: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    """Where all trips are equally long, the rate times the number of trips is their landings."""
    lengths = trips.groupby(["stock", "year"])["days_fished"].nunique().reset_index()
    terms = own_landed.merge(lengths[lengths["days_fished"] == 1], on=["stock", "year"])
    return terms.assign(kind=PER_DAY, label="", weight=terms["directed_mt"] / terms["landings_mt"])


def _of_ton_classes(own_landed: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """A class shows its directed landings. Beside the rate of all classes, its days are taken to tell theirs too."""
    directed = own_landed[own_landed["ton_class"].notna() & (own_landed["directed_mt"] > 0)]
    directed = directed.assign(kind=BY_TON_CLASS, weight=directed["directed_mt"] / directed["landings_mt"])
    classes = directed.assign(label=directed["ton_class"])
    yield classes
    yield directed.merge(classes[["stock", "year", "label"]].drop_duplicates()).assign(sum="all classes")


def _through_ratios(fleets: pd.DataFrame, ratios: pd.DataFrame, first_free_lot: int) -> Iterator[pd.DataFrame]:
    """Discards at a known ratio tell the landings. Each other fleet of that year stands as one lot of its own."""
    keys = ["stock", "year", *FLEET]
    fleets = fleets.loc[fleets["discards_mt"] > 0, keys].merge(ratios[["stock", "year"]].drop_duplicates())
    terms = fleets.merge(ratios, how="left", on=keys)
    terms = terms.assign(
        component="discards",
        sum="landings",
        lot=terms["lot"].astype(float).fillna(pd.Series(first_free_lot + np.arange(len(terms)))).astype(int),
        weight=terms["dead_ratio"].fillna(1),
    )
    yield terms.assign(kind=BY_FLEET, label=fleet_labels(terms))
    yield terms.assign(kind=TOTAL, label=NOMINAL)


def terms(marts: Marts, figures: pd.DataFrame) -> pd.DataFrame:
    """One row per term: the `figure` as its row in `figures`, the `sum`, the `lot` and the `weight`."""
    landed, discarded = _lots(marts)
    own_landed, own_discarded = landed[landed["is_own"]], discarded[discarded["is_own"]]
    columns = [*PART, "is_own", "lot", "weight", "half", "category"]
    of_totals = _of_totals(pd.concat([landed[columns], discarded[columns]]), figures[figures["kind"] == TOTAL])
    parts = [
        of_totals,
        _of_compositions(of_totals[of_totals["is_used"]], marts["composition_raisings"]),
        *(own_landed.assign(kind=name, label=own_landed[name]) for name in DIMENSIONS),
        own_discarded.assign(kind=BY_FLEET, label=fleet_labels(own_discarded)),
        _of_rates(own_landed, marts["directed_trips"]),
        *_of_ton_classes(own_landed),
        *_through_ratios(marts["discards_by_fleet"], marts["discard_ratio_lots"], len(landed) + 1),
    ]
    is_known = figures["size"].notna() | figures["kind"].isin([COMPOSITION, PER_DAY])
    known = figures.loc[is_known, FIGURE].rename_axis("figure").reset_index()
    found = pd.concat(part.reindex(columns=[*FIGURE, "sum", "lot", "weight"]) for part in parts)
    found = found[found["weight"] > 0].assign(sum=lambda rows: rows["sum"].astype(object).fillna(VALUE))
    return found.merge(known, on=FIGURE)[["figure", "sum", "lot", "weight"]]
