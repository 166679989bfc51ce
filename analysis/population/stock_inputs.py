"""What population models take from a stock's marts. A gap is refused, or filled and reported."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from codend.analysis.arrays import Floats, Ints, list_years
from codend.analysis.method import DataError, StockData
from codend.analysis.settings import YearSpan

USUAL_CATCH_CV = 0.1
USUAL_INDEX_CV = 0.3
WORTH_REPORTING = 0.01  # a share of the fish


def model_years(catch: pd.Series[float], span: YearSpan | None) -> Ints:
    known = catch.dropna().index
    if span is None and known.empty:
        raise DataError("the model needs catch, and there is none.")
    return np.array((span or YearSpan(known.min(), known.max())).years)


def complete(values: pd.Series[float], years: Ints, what: str) -> Floats:
    annual = values.reindex(years)
    if annual.isna().any():
        raise DataError(
            f"{what} is unknown in {list_years(years[annual.isna()])}. Supply it, or set years to leave those out."
        )
    return annual.to_numpy(float)


def fleet_components(stock: StockData, years: Ints, named: Mapping[str, Sequence[str] | None]) -> dict[str, list[str]]:
    """Each fleet's catch components. Every component is in exactly one fleet."""
    parts = stock.marts["catch_by_component"]
    known = {name.lower(): name for name in parts.loc[parts["year"].isin(years), "component"]}
    fleets = {}
    for fleet, wanted in named.items():
        wanted = wanted or (list(known) if len(named) == 1 else [fleet])
        if unknown := [name for name in wanted if name.lower() not in known]:
            raise DataError(
                f"fleets.{fleet}: there is no catch component {unknown[0]}. They are: {', '.join(known.values())}."
            )
        fleets[fleet] = [known[name.lower()] for name in wanted]
    taken = [name for names in fleets.values() for name in names]
    if wrong := [name for name in known.values() if taken.count(name) != 1]:
        raise DataError(f"fleets: the catch component {wrong[0]} must be in exactly one fleet.")
    return fleets


@dataclass
class Inputs:
    stock: StockData
    years: Ints
    warnings: list[str] = field(default_factory=list)

    def removals(self, components: Sequence[str] | None) -> tuple[Floats, pd.Series[float]]:
        """The weight and CV of some catch components, or with None of consumption."""
        if components is None:
            eaten = self.stock.marts["total_consumption"].set_index("year")
            return complete(eaten["consumption_mt"], self.years, "consumption"), eaten["cv"]
        complete(self.stock.catch_mt, self.years, "the catch")
        parts = self.stock.marts["catch_by_component"]
        parts = parts[parts["component"].isin(components)]
        total = parts.groupby("year")["catch_mt"].sum().reindex(self.years, fill_value=0)
        variance = ((parts["catch_mt"] * parts["cv"]) ** 2).groupby(parts["year"]).sum(min_count=1)
        return total.to_numpy(float), (variance**0.5 / total.where(total > 0)).astype(float)

    def cvs(
        self, own: pd.Series[float] | None, given: float | None, least: float, usual: float, name: str, used: Floats
    ) -> Floats:
        if given:
            return np.full(len(self.years), given)
        annual = (pd.Series(dtype=float) if own is None else own.astype(float)).reindex(self.years)
        fallback = usual if annual.isna().all() else float(annual.median())
        if (lacking := annual.isna().to_numpy() & (used > 0)).any():
            self.warnings.append(
                f"{name} has no CV in {list_years(self.years[lacking])}, so {max(fallback, least):.2g} is used. Set "
                "cv to choose one."
            )
        return np.maximum(annual.fillna(fallback).to_numpy(), least)

    def index(self, name: str) -> Floats:
        """NaN where there is no value to take the logarithm of."""
        return self.positive(self.stock.indices[name].reindex(self.years).to_numpy(float), name)

    def positive(self, values: Floats, name: str) -> Floats:
        if (values == 0).any():
            self.warnings.append(
                f"Index {name} is 0 in {list_years(self.years[values == 0])}, which has no logarithm and is left out."
            )
        if not (values > 0).any():
            raise DataError(f"index {name} has no value in {list_years(self.years)}.")
        return np.where(values > 0, values, np.nan)

    def time(self, name: str, given: float | None) -> float:
        if (time := self.stock.time_of(name) if given is None else given) is None:
            raise DataError(f"indices.{name}: give time, the fraction of the year at which it is taken.")
        return time

    def at_age(
        self, rows: pd.DataFrame, number: str, ages: Ints, name: str, *, pool_young: bool
    ) -> tuple[Floats, Floats]:
        """Numbers and mean weights by year and age; NaN where unknown. Fish of unknown age are shared out."""
        rows = rows[rows["year"].isin(self.years)].astype({"age": float, number: float, "weight_kg": float})
        if (plus_age := rows.loc[rows["is_plus_group"].astype(bool), "age"].min()) < ages[-1]:
            raise DataError(f"{name} has a plus group at age {plus_age:g}, so ages cannot end at {ages[-1]}.")
        unknown = rows.loc[rows[number].isna() & (rows["age"] >= ages[0]), "year"]
        rows = rows[~rows["year"].isin(unknown)]
        aged = rows.dropna(subset="age")
        raised = rows.groupby("year")[number].sum() / aged.groupby("year")[number].sum().where(lambda sums: sums > 0)
        if len(partly := raised.index[raised > 1 + WORTH_REPORTING]):
            self.warnings.append(
                f"{name} has fish of unknown age in {list_years(partly)}. They take the ages of the rest."
            )
        young = aged["age"] < ages[0]
        if pool_young and aged.loc[young, number].sum() > WORTH_REPORTING * aged[number].sum():
            self.warnings.append(f"{name} has fish under age {ages[0]}, which are counted at that age.")
        aged = aged if pool_young else aged[~young]
        weighed = aged[number].where(aged["weight_kg"] > 0, 0)
        sums = pd.DataFrame({"fish": aged[number], "weighed": weighed, "kg": weighed * aged["weight_kg"].fillna(0)})
        sums = sums.groupby([aged["year"], aged["age"].clip(ages[0], ages[-1]).astype(int)]).sum()
        fish, counted, kg = (
            sums[column].unstack(fill_value=0).reindex(columns=ages, fill_value=0).reindex(self.years).to_numpy(float)
            for column in sums.columns
        )
        return fish * raised.fillna(1).reindex(self.years).to_numpy(float)[:, None], kg / np.where(
            counted > 0, counted, np.nan
        )

    def filled_weights(self, weights: Floats, name: str, others: Floats | None = None) -> Floats:
        """A missing weight takes its age's mean over the years, or else the `others`."""
        table = pd.DataFrame(weights)
        filled = table.fillna(table.mean()).to_numpy()
        filled = filled if others is None else np.where(np.isnan(filled), others, filled)
        if np.isnan(filled).any():
            raise DataError(f"{name} has no weight at some age in any year. Narrow ages, or supply weights.")
        if gaps := int(np.isnan(weights).sum()):
            self.warnings.append(
                f"{name} lacks {gaps} of {weights.size} weights at age. Each takes its age's mean, or else the "
                "stock's weight."
            )
        return filled
