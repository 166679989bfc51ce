"""Decides what each stock withholds, from the commercial figures of all of a workspace's stocks together."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Ints
from ..parallel import on_all_cores
from . import disclosure
from . import figures as published
from .confidentiality import Claim, Withheld
from .figures import BY_TON_CLASS, COMPOSITION, FIGURE, NOMINAL, PART, PER_DAY, TOTAL, Marts

OWNERS = ("vessel", "dealer")
MANY_TERMS = 500_000  # with fewer, the choice takes about as long as sharing it out
SAME_CATCH = 0.05  # a supplied catch this close to the records' is taken to be a copy of it


def _limit(claims: Mapping[str, Claim], owner: str) -> dict[str, int]:
    return {stock: getattr(claim.limits, f"min_{owner}s") for stock, claim in claims.items()}


def _lot_limits(holdings: pd.DataFrame, claims: Mapping[str, Claim]) -> pd.DataFrame:
    """For each lot and kind of owner, the strictest limit of the stocks that count it.

    It is 1 where a stock's year names no such owner, since those records are taken to be public.
    """
    limits = {}
    for owner in OWNERS:
        has_ids = holdings.groupby([*PART, "is_own"])[f"named_{owner}s"].transform("sum") > 0
        strictest = holdings["stock"].map(_limit(claims, owner)).groupby(holdings["lot"]).max()
        limits[owner] = strictest.where(has_ids.groupby(holdings["lot"]).all(), 1)
    return pd.DataFrame(limits)


def _is_primary(
    figures: pd.DataFrame, terms: pd.DataFrame, limits: pd.DataFrame, claims: Mapping[str, Claim]
) -> pd.Series[bool]:
    """By the marts' own counts. Rows without ids count as no owner, in any year whose records have ids at all."""
    is_nominal_total = (figures["kind"] == TOTAL) & (figures["label"] == NOMINAL)
    is_counted = is_nominal_total | ~figures["kind"].isin([TOTAL, COMPOSITION])
    flags = figures["observed_vessels"].between(1, figures["stock"].map(_limit(claims, "vessel")) - 1)
    for owner in OWNERS:
        counts, least = figures[f"{owner}s"].fillna(0), figures["stock"].map(_limit(claims, owner))
        has_ids = (is_nominal_total & (counts > 0)).groupby([figures[key] for key in PART]).transform("any")
        is_public = terms["lot"].map(limits[owner]).eq(1).groupby(terms["figure"]).all()
        is_public = is_public.reindex(figures.index, fill_value=False)
        flags |= is_counted & has_ids & ~is_public & (least > 1) & (counts < least)
    return flags


def _in_order_of_need(figures: pd.DataFrame, claims: Mapping[str, Claim]) -> pd.DataFrame:
    """Annual catches, compositions, the catches that are not in use, other cells by size, rates, and ton classes.

    Of annual catches and compositions, those of stocks with methods come first, and a part before its whole.
    """
    kind = figures["kind"]
    tiers = [figures["is_used"], kind == COMPOSITION, kind == TOTAL, kind == PER_DAY, kind == BY_TON_CLASS]
    tier = np.select(tiers, [0, 1, 2, 4, 5], 3)
    size = figures["size"].fillna(0).round(9)
    annual_size = size.where(figures["is_used"], 0).groupby([figures["stock"], figures["year"]]).transform("sum")
    has_methods = figures["stock"].map({stock: claim.has_methods for stock, claim in claims.items()}).astype(bool)
    ranked = figures.assign(tier=tier, waits=(tier < 2) & ~has_methods, turn=annual_size.where(tier < 2, -size))
    ranked["table"] = ranked.groupby([*PART, "kind"]).ngroup()
    return ranked.sort_values(["tier", "waits", "turn", *FIGURE], ignore_index=True)


def _linked_sets(terms: pd.DataFrame) -> pd.Series[int]:
    """For each term, a number that is shared by all the figures that a chain of common lots links."""
    figure, lot = terms["figure"].to_numpy(), pd.factorize(terms["lot"])[0] + terms["figure"].max() + 1
    links = sparse.coo_array((np.ones(len(terms)), (figure, lot)), shape=(lot.max() + 1,) * 2)
    return pd.Series(connected_components(links, directed=False)[1][figure], terms.index)


class _Rules:
    """The limits on vessels and dealers, for any set of lots."""

    def __init__(self, marts: Marts, limits: pd.DataFrame) -> None:
        self.lots, self.limits, self.owners = limits.index, {}, {}
        for owner in OWNERS:
            pairs = marts[f"lot_{owner}s"]
            columns, names = pd.factorize(pairs["owner"], sort=True)
            places = (self.lots.get_indexer(pd.Index(published.lot_numbers(pairs))), columns)
            # The last row, which is empty and has no limit, serves the lots that belong to no one.
            self.owners[owner] = sparse.csr_array((np.ones(len(pairs)), places), (len(limits) + 1, len(names) + 1))
            self.limits[owner] = np.append(limits[owner].to_numpy(int), 1)

    def of(self, lots: Ints) -> Iterator[disclosure.Rule]:
        rows = self.lots.get_indexer(pd.Index(lots))
        for owner in OWNERS:
            limits, owners = self.limits[owner][rows], self.owners[owner][rows]
            for least in np.unique(limits[limits > 1]):
                yield disclosure.Rule(owners, int(least), limits >= least)


def _choose(figures: pd.DataFrame, terms: pd.DataFrame, rules: _Rules) -> pd.DataFrame:
    """The figures, with `is_primary`, `is_withheld` and `is_unproven` brought up to date."""
    if terms.empty:
        return figures
    flags = {name: figures[name].to_numpy(bool, copy=True) for name in ("is_primary", "is_withheld", "is_unproven")}
    is_detail, table = figures["tier"].to_numpy() > 1, figures["table"].to_numpy()
    figure, lot, weight = terms["figure"].to_numpy(int), terms["lot"].to_numpy(int), terms["weight"].to_numpy(float)
    sum_number = terms.groupby(["figure", "sum"]).ngroup().to_numpy()

    def choose_among(linked: Ints) -> tuple[Ints, disclosure.Choice]:
        lots, columns = np.unique(lot[linked], return_inverse=True)
        _, first_terms, rows = np.unique(sum_number[linked], return_index=True, return_inverse=True)
        sums = sparse.coo_array((weight[linked], (rows, columns))).toarray()
        ids, starts = np.unique(figure[linked][first_terms], return_index=True)
        facts = zip(np.split(sums, starts[1:]), flags["is_primary"][ids], is_detail[ids], table[ids], strict=True)
        return ids, disclosure.choose([disclosure.Figure(*each) for each in facts], list(rules.of(lots)))

    sets = [np.asarray(rows) for rows in terms.groupby(_linked_sets(terms)).indices.values()]
    choices = on_all_cores(choose_among, sets) if len(terms) > MANY_TERMS else list(map(choose_among, sets))
    for ids, choice in choices:
        flags["is_primary"][ids] = choice.is_primary
        flags["is_withheld"][ids] |= choice.is_withheld
        flags["is_unproven"][ids] |= not choice.is_exhaustive
    return figures.assign(**flags)


def _screened_figures(marts: Marts, claims: Mapping[str, Claim]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The figures of the stocks that are screened, with what becomes of each, and their terms."""
    screened = [stock for stock, claim in claims.items() if not claim.limits.is_internal]
    holdings, figures = published.holdings(marts), published.listed(marts)
    open_lots = holdings.loc[~holdings["stock"].isin(screened), "lot"]
    holdings = holdings[holdings["stock"].isin(screened)]
    figures = _in_order_of_need(figures[figures["stock"].isin(screened)], claims)
    terms, limits = published.terms(marts, figures), _lot_limits(holdings, claims)
    is_primary, rules = _is_primary(figures, terms, limits, claims), _Rules(marts, limits)
    figures = _choose(figures.assign(is_primary=is_primary, is_withheld=is_primary, is_unproven=False), terms, rules)

    # An internal stock shows its own lots in full. The others are still protected from a reader who has its results.
    is_open = terms["lot"].isin(open_lots)
    if is_open.any():
        is_at_stake = terms["figure"].map(figures["is_primary"] | ~figures["is_withheld"])
        figures = _choose(figures, terms[~is_open & is_at_stake & terms["lot"].isin(limits.index)], rules)
    return figures, terms


def _copied_series(marts: Marts, totals: pd.DataFrame) -> pd.DataFrame:
    """The supplied catches that stand in for these totals of the records and all but equal them."""
    parts = marts["catch_by_component"]
    both = parts[parts["source"] == "series"].merge(totals[[*PART, "size"]], on=PART)
    return both[np.isclose(both["catch_mt"], both["size"], rtol=SAME_CATCH, atol=0)]


def _sharers(marts: Marts, withheld: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    """One row per withheld figure and `other` stock that counts any of its lots, in its own `other_year`."""
    counted = published.holdings(marts)[["stock", "year", "lot"]].drop_duplicates()
    counted = counted.rename(columns={"stock": "other", "year": "other_year"})
    pairs = terms.loc[terms["figure"].isin(withheld.index), ["figure", "lot"]].merge(counted)
    pairs = pairs[["figure", "other", "other_year"]].drop_duplicates().join(withheld, on="figure")
    return pairs[pairs["stock"] != pairs["other"]]


def _rows(table: pd.DataFrame, *columns: str) -> tuple[Any, ...]:
    return tuple(sorted(set(zip(*(table[column].tolist() for column in columns), strict=True))))


def _distinct(values: pd.Series[Any]) -> tuple[Any, ...]:
    return tuple(sorted(set(values.tolist())))


def decide(marts: Marts, claims: Mapping[str, Claim]) -> dict[str, Withheld]:
    """What each stock withholds. The marts hold the rows of all stocks, with those of lots summed over their owners.

    Beside them, `lot_vessels` and `lot_dealers` list each lot's owners, up to as many as the strictest limit.
    """
    figures, terms = _screened_figures(marts, claims)
    withheld = figures[figures["is_withheld"]]
    sharers = _sharers(marts, withheld, terms)
    internal = [stock for stock, claim in claims.items() if claim.limits.is_internal]
    copies = _copied_series(marts, withheld[withheld["kind"] == TOTAL])
    unproven = figures[figures["is_unproven"]]

    decisions = {}
    for stock in claims:
        its_own, of_others = sharers[sharers["stock"] == stock], sharers[sharers["other"] == stock]
        if stock in internal:
            decisions[stock] = Withheld(shows=_distinct(of_others["stock"]))
            continue
        decisions[stock] = Withheld(
            figures=_rows(withheld[withheld["stock"] == stock], "year", "component", "kind", "label"),
            series=_rows(copies[copies["stock"] == stock], "year", "component"),
            beside=_distinct(its_own.loc[its_own["is_used"] & ~its_own["is_primary"], "other"]),
            shared_discard_years=_distinct(of_others.loc[of_others["component"] == "discards", "other_year"]),
            unproven_years=_distinct(unproven.loc[unproven["stock"] == stock, "year"]),
            shown_by=_distinct(its_own.loc[its_own["other"].isin(internal), "other"]),
            may_quote_series=copies.empty,
        )
    return decisions
