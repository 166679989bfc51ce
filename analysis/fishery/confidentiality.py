"""Withholds commercial figures that rest on too few vessels or dealers, and all that would reveal them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from codend.analysis.arrays import list_years
from codend.analysis.fishery.disclosure import withheld_margins
from codend.analysis.method import Result
from codend.analysis.settings import Settings

DIMENSIONS = ("area", "gear", "state", "month", "market_category")
KEYS = ("year", "component", "method", "is_used", "source", "dimension", "label", "region", "gear", "mesh_class")
# These count vessels or are parts of a total, and serve only to decide what is shown.
NEVER_SHOWN = ("vessels", "dealers", "observed_vessels", "other_vessels", "other_dealers", "other_species_mt")
BY_COMPONENT = ("catch_at_length", "catch_at_age")


class ConfidentialitySettings(Settings):
    min_vessels: Annotated[int, Field(ge=1)] = 3
    min_dealers: Annotated[int, Field(ge=1)] = 3


def _blank(table: pd.DataFrame, rows: pd.Series[bool]) -> pd.DataFrame:
    values = [column for column in table.columns if column not in (*KEYS, "withheld")]
    blanked = {
        column: table[column].astype("boolean" if table[column].dtype == bool else table[column].dtype).mask(rows)
        for column in values
    }
    return table.assign(**blanked, withheld=rows | table.get("withheld", False))


class _Screen:
    def __init__(self, marts: Mapping[str, pd.DataFrame], settings: ConfidentialitySettings) -> None:
        self.marts, self.settings = marts, settings

    def too_few(self, table: pd.DataFrame, annual: str, prefix: str = "") -> pd.Series[bool]:
        """Rows without ids count as no vessel or dealer, in any year whose records have ids at all."""
        totals = self.marts[annual].set_index("year")
        flags = pd.Series(False, table.index)
        for who, least in (("vessels", self.settings.min_vessels), ("dealers", self.settings.min_dealers)):
            if least > 1:
                has_ids = table["year"].isin(totals.index[totals[prefix + who].fillna(0) > 0])
                flags |= has_ids & (table[prefix + who].fillna(0) < least).astype(bool)
        return flags

    def confidential_years(self, annual: str, prefix: str = "") -> set[int]:
        table = self.marts[annual]
        return set(table.loc[self.too_few(table, annual, prefix), "year"])

    def landings_by_group(self, closed_years: Collection[int]) -> pd.DataFrame:
        cells, parts = (
            self.marts[name].assign(
                size=lambda rows: rows["landings_mt"], is_primary=self.too_few(self.marts[name], "landings")
            )
            for name in ("landings_by_group", "landings_cells")
        )
        withheld = cells["year"].isin(closed_years)
        for year, rows in cells[~withheld].groupby("year"):
            withheld[rows.index] = withheld_margins(rows, parts[parts["year"] == year], DIMENSIONS)
        return _blank(self.marts["landings_by_group"], withheld)

    def discards_by_fleet(self, closed_years: Collection[int]) -> pd.DataFrame:
        fleets = self.marts["discards_by_fleet"]
        thinly_observed = fleets["observed_vessels"].fillna(0).between(1, self.settings.min_vessels - 1).astype(bool)
        cells = fleets.assign(
            dimension="fleet",
            label=fleets.index,
            fleet=fleets.index,
            size=fleets["discards_mt"].fillna(0),
            is_primary=self.too_few(fleets, "discards") | thinly_observed,
        )
        withheld = cells["year"].isin(closed_years)
        for _, rows in cells[~withheld].groupby("year"):
            withheld[rows.index] = withheld_margins(rows, rows, ["fleet"])
        return _blank(fleets, withheld)


def _of(table: pd.DataFrame, years: Mapping[str, Collection[int]]) -> pd.Series[bool]:
    pairs = zip(table["component"], table["year"], strict=True)
    return pd.Series([year in years.get(component, ()) for component, year in pairs], table.index, bool)


def _warnings(
    marts: Mapping[str, pd.DataFrame], unknown: Collection[int], settings: ConfidentialitySettings
) -> list[str]:
    warnings = []
    if unknown:
        warnings.append(
            f"The catch of {list_years(unknown)} comes from fewer than {settings.min_vessels} vessels or "
            f"{settings.min_dealers} dealers. It is withheld, and the methods treat it as unknown. "
            "For an internal run, set min_vessels and min_dealers to 1 under confidentiality."
        )
    landings = marts["landings"]
    unchecked = landings[landings["vessels"].isna() & landings["dealers"].isna() & (landings["landings_mt"] > 0)]
    if len(unchecked) and max(settings.min_vessels, settings.min_dealers) > 1:
        warnings.append(
            f"The landings of {list_years(unchecked['year'])} name no vessel or dealer, so they are taken to be public."
        )
    return warnings


def screen(marts: Mapping[str, pd.DataFrame], settings: ConfidentialitySettings) -> Result:
    """The commercial marts as they may be published. Methods use these too, so no fit can reveal a withheld catch."""
    check = _Screen(marts, settings)
    closed = {name: check.confidential_years(name) for name in ("landings", "discards")}
    split = marts["split_catch"]
    # Nominal and split landings differ by the look-alike's. If those are confidential, only the one in use is shown.
    look_alike = check.confidential_years("landings", "other_")
    uses_split = bool((split["is_used"] & (split["method"] != "nominal")).any())
    nominal_closed = closed["landings"] | (look_alike if uses_split else set())

    parts = marts["catch_by_component"]
    closed_parts = _of(parts, closed) & (parts["source"] == "records")
    unknown = set(parts.loc[closed_parts, "year"])
    fleets = check.discards_by_fleet(closed["discards"])
    discards = _blank(marts["discards"], marts["discards"]["year"].isin(closed["discards"]))
    revealing = discards["year"].isin(fleets.loc[fleets["withheld"], "year"])
    discards.loc[revealing, ["before_mortality_mt", "imputed_share"]] = np.nan
    consumption = marts["total_consumption"].copy()
    consumption.loc[consumption["year"].isin(unknown), "consumption_per_catch"] = np.nan
    per_day = marts["landings_per_day"]
    tables = {
        "landings": _blank(marts["landings"], marts["landings"]["year"].isin(nominal_closed)),
        "landings_by_group": check.landings_by_group(nominal_closed),
        "landings_per_day": _blank(per_day, check.too_few(per_day, "landings")),
        "discards": discards,
        "discards_by_fleet": fleets,
        "split_catch": _blank(split, _of(split, closed) | (_of(split, {"landings": look_alike}) & ~split["is_used"])),
        "catch_sampling": _blank(marts["catch_sampling"], _of(marts["catch_sampling"], closed)),
        "catch_by_component": _blank(parts, closed_parts),
        "total_catch": _blank(marts["total_catch"], marts["total_catch"]["year"].isin(unknown)),
        "total_consumption": consumption,
        **{name: marts[name][~_of(marts[name], closed)] for name in BY_COMPONENT},
    }
    summary = {
        "withheld_cells": int(sum(table["withheld"].sum() for table in tables.values() if "withheld" in table)),
        "withheld_years": sorted(unknown),
        "warnings": _warnings(marts, unknown, settings),
    }
    return Result(
        summary, {name: table.drop(columns=list(NEVER_SHOWN), errors="ignore") for name, table in tables.items()}
    )
