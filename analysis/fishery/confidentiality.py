"""Takes out of one stock's commercial marts what the workspace's screen has decided to withhold."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from ..arrays import list_years
from ..result import Result
from ..schema.fishery import NEVER_SHOWN, Screening
from ..settings import Settings
from .figures import BY_FLEET, BY_TON_CLASS, COMPOSITION, NOMINAL, PER_DAY, TOTAL, fleet_labels

KEYS = (
    *("year", "period", "component", "method", "is_used", "source", "dimension", "label"),
    *("region", "gear", "mesh_class", "ton_class"),
)

COMPOSITIONS = ("catch_at_length", "catch_at_age")

Parts = Collection[tuple[int, str]]  # years and components


class ConfidentialitySettings(Settings):
    min_vessels: Annotated[int, Field(ge=1)] = 3
    """A figure from fewer vessels is withheld."""
    min_dealers: Annotated[int, Field(ge=1)] = 3
    """A figure from fewer dealers is withheld."""

    @property
    def is_internal(self) -> bool:
        return self.min_vessels == self.min_dealers == 1


@dataclass(frozen=True)
class Claim:
    """All that the screen takes from a stock file, beside what the marts hold."""

    limits: ConfidentialitySettings
    has_methods: bool


@dataclass(frozen=True)
class Withheld:
    """What one stock may not show. It names figures and stocks, in sorted order, and holds no weight."""

    figures: tuple[tuple[int, str, str, str], ...] = ()  # year, component, kind and label
    series: tuple[tuple[int, str], ...] = ()  # supplied catches that repeat a withheld figure
    beside: tuple[str, ...] = ()  # the stocks that share records with an annual catch withheld for others' sake
    shared_discard_years: tuple[int, ...] = ()  # in which another stock withholds discards that this one counts
    unproven_years: tuple[int, ...] = ()  # in which the groups of vessels or dealers were too many to try
    shown_by: tuple[str, ...] = ()  # internal stocks that show what this one withholds
    shows: tuple[str, ...] = ()  # for an internal stock, those whose withheld figures it shows
    may_quote_series: bool = True  # false if any stock withholds a supplied catch

    def among(self, table: pd.DataFrame, *name: str | pd.Series[str]) -> pd.Series[bool]:
        """Which rows are withheld, given their component, kind and label."""
        component, kind, label = (pd.Series(each, table.index) for each in name)
        figures = set(self.figures)
        return pd.Series(
            [key in figures for key in zip(table["year"], component, kind, label, strict=True)], table.index, bool
        )


def _blank(table: pd.DataFrame, rows: pd.Series[bool]) -> pd.DataFrame:
    values = [column for column in table.columns if column not in (*KEYS, "withheld")]
    blanked = {
        column: table[column].astype("boolean" if table[column].dtype == bool else table[column].dtype).mask(rows)
        for column in values
    }
    return table.assign(**blanked, withheld=rows | table.get("withheld", False))


def _of(table: pd.DataFrame, parts: Parts) -> pd.Series[bool]:
    return pd.Series([pair in parts for pair in zip(table["year"], table["component"], strict=True)], table.index, bool)


def _parts(table: pd.DataFrame) -> set[tuple[int, str]]:
    return set(zip(table["year"].tolist(), table["component"], strict=True))


def _landings(marts: Mapping[str, pd.DataFrame], withheld: Withheld) -> dict[str, pd.DataFrame]:
    annual, groups, rates = (marts[name] for name in ("landings", "landings_by_group", "landings_per_day"))
    rates = _blank(
        rates, withheld.among(rates, "landings", PER_DAY, "") | withheld.among(rates, "landings", TOTAL, NOMINAL)
    )
    classes = marts["landings_per_day_by_ton_class"]
    has_no_rate = classes["year"].isin(rates.loc[rates["withheld"], "year"])
    return {
        "landings": _blank(annual, withheld.among(annual, "landings", TOTAL, NOMINAL)),
        "landings_by_group": _blank(groups, withheld.among(groups, "landings", groups["dimension"], groups["label"])),
        "landings_per_day": rates,
        "landings_per_day_by_ton_class": _blank(
            classes, has_no_rate | withheld.among(classes, "landings", BY_TON_CLASS, classes["ton_class"])
        ),
    }


def _port_and_sea(
    marts: Mapping[str, pd.DataFrame], withheld: Withheld, settings: ConfidentialitySettings
) -> dict[str, pd.DataFrame]:
    """Samples name no vessel or dealer, but so few samples cannot come from enough of them."""
    cells, lengths, key = marts["port_and_sea"], marts["port_and_sea_lengths"], ["year", "period", "region"]
    is_thin = cells["port_samples"] < max(settings.min_vessels, settings.min_dealers)
    is_thin |= cells["sea_samples"] < settings.min_vessels
    cells = _blank(cells, is_thin | withheld.among(cells, "landings", TOTAL, NOMINAL))
    return {"port_and_sea": cells, "port_and_sea_lengths": lengths.merge(cells.loc[~cells["withheld"], key])}


def _discards(marts: Mapping[str, pd.DataFrame], withheld: Withheld) -> dict[str, pd.DataFrame]:
    annual, fleets = marts["discards"], marts["discards_by_fleet"]
    annual = _blank(annual, withheld.among(annual, "discards", TOTAL, NOMINAL))
    fleets = _blank(fleets, withheld.among(fleets, "discards", BY_FLEET, fleet_labels(fleets)))
    # These two weigh the fleets in other ways than the total does, and so would tell them apart.
    years = {year for year, component, *_ in withheld.figures if component == "discards"}
    is_revealing = annual["year"].isin({*years, *withheld.shared_discard_years})
    annual.loc[is_revealing, ["before_mortality_mt", "imputed_share"]] = np.nan
    return {"discards": annual, "discards_by_fleet": fleets}


def _warnings(
    marts: Mapping[str, pd.DataFrame], unknown: Collection[int], unsized: Parts, settings: ConfidentialitySettings
) -> Iterator[str]:
    few = f"fewer than {settings.min_vessels} vessels or {settings.min_dealers} dealers"
    remedy = "For an internal run, set min_vessels and min_dealers to 1 under confidentiality."
    if unknown:
        yield (
            f"The catch of {list_years(unknown)} comes from {few}, or would reveal a confidential figure. It is "
            f"withheld, and the methods treat it as unknown. Results archived or shared earlier may show it. {remedy}"
        )
    for component in sorted({component for _, component in unsized}):
        if years := [year for year, name in unsized if name == component and year not in unknown]:
            yield (
                f"The lengths and ages of the {component} of {list_years(years)} are withheld, because they would "
                f"reveal a confidential figure. The methods do not see them. {remedy}"
            )
    landings = marts["landings"]
    unchecked = landings[landings["vessels"].isna() & landings["dealers"].isna() & (landings["landings_mt"] > 0)]
    if len(unchecked) and not settings.is_internal:
        yield (
            f"The landings of {list_years(unchecked['year'])} name no vessel or dealer, so they are taken to be public."
        )


def _limits_of_protection(withheld: Withheld, supplied: Parts) -> Iterator[str]:
    if withheld.beside:
        yield (
            f"This stock shares records with {', '.join(withheld.beside)}. Some of its annual catch is withheld "
            "because a sum or difference of the stocks' figures would be confidential."
        )
    if withheld.shown_by:
        yield (
            f"What this stock withholds is not protected from the results of {', '.join(withheld.shown_by)}, where "
            "min_vessels and min_dealers are 1. Do not share those."
        )
    if withheld.shows:
        yield (
            f"These results are not screened, and show figures withheld from {', '.join(withheld.shows)}. "
            "Do not share them."
        )
    if supplied:
        yield (
            f"The supplied catch of {list_years({year for year, _ in supplied})} stands in for records that are "
            "withheld. It differs from them and is shown as given, so check that it may be published."
        )
    if withheld.unproven_years:
        yield (
            f"In {list_years(withheld.unproven_years)} the groups of vessels or dealers are too many to try. No "
            "withheld figure can be worked out, but another sum or difference may rest on too few of them."
        )


def screen(
    marts: Mapping[str, pd.DataFrame], withheld: Withheld, settings: ConfidentialitySettings
) -> Result[Screening]:
    """The commercial marts as they may be published. Methods use these too, so no fit can reveal a withheld catch."""
    split, parts = marts["split_catch"], marts["catch_by_component"]
    used_method = next(iter(split.loc[split["is_used"], "method"]), NOMINAL)
    closed = {(year, component) for year, component, *rest in withheld.figures if rest == [TOTAL, used_method]}
    is_closed = (_of(parts, closed) & (parts["source"] == "records")) | _of(parts, withheld.series)
    unknown = set(parts.loc[is_closed, "year"].tolist())

    unsized = {(year, component) for year, component, kind, _ in withheld.figures if kind == COMPOSITION}
    unsized |= closed & _parts(marts["catch_at_length"]) | _parts(parts[is_closed])
    unsized &= _parts(marts["catch_at_length"]) | _parts(marts["catch_at_age"])
    sampling = _blank(marts["catch_sampling"], _of(marts["catch_sampling"], closed))
    sampling.loc[_of(sampling, unsized), "sum_of_products"] = np.nan  # the share of the half year that has a key
    consumption = marts["total_consumption"].copy()
    consumption.loc[consumption["year"].isin(unknown), "consumption_per_catch"] = np.nan
    tables = {
        **_landings(marts, withheld),
        **_discards(marts, withheld),
        **_port_and_sea(marts, withheld, settings),
        "split_catch": _blank(split, withheld.among(split, split["component"], TOTAL, split["method"])),
        "catch_sampling": sampling,
        "catch_by_component": _blank(parts, is_closed),
        "total_catch": _blank(marts["total_catch"], marts["total_catch"]["year"].isin(unknown)),
        "total_consumption": consumption,
        **{name: marts[name][~_of(marts[name], unsized)] for name in COMPOSITIONS},
    }
    supplied = closed & _parts(parts[~is_closed])
    summary: Screening = {
        "withheld_cells": int(sum(table["withheld"].sum() for table in tables.values() if "withheld" in table)),
        "withheld_years": sorted(unknown),
        "withheld_compositions": [{"year": year, "component": component} for year, component in sorted(unsized)],
        "warnings": [*_warnings(marts, unknown, unsized, settings), *_limits_of_protection(withheld, supplied)],
    }
    return Result(
        summary, {name: table.drop(columns=list(NEVER_SHOWN), errors="ignore") for name, table in tables.items()}
    )


def screen_warnings(warnings: pd.DataFrame, withheld: Withheld) -> pd.DataFrame:
    """The data warnings, less the weights and shares that could be those of a withheld catch."""
    problems = warnings["problem"].astype("str")
    if not withheld.may_quote_series:
        unquoted = "this catch is far from those of the years around it. Check that it is in mt."
        problems = problems.mask(warnings["check"] == "odd catches", unquoted)
    if any(kind == TOTAL for _, _, kind, _ in withheld.figures):
        problems = problems.str.replace(r"weigh \d+% of that catch", "do not add up to that catch", regex=True)
    return warnings.assign(problem=problems)
