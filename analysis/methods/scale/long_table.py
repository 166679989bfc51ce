"""SCALE's data from one long table, in the form of a stock's marts."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...errors import DataError
from ...series.stock_data import StockData, catch_series, file_index
from ...series.units import Measure, Unit, sounds_like_an_index
from .biology import sexes_of
from .inputs import CONSUMPTION
from .settings import ScaleSettings

INDEX, CATCH = "an index", "a component of the catch"


def _roles(names: list[str], settings: ScaleSettings) -> dict[str, str]:
    """A series that is neither an index nor consumption is catch, unless its name says otherwise."""
    runs = [settings, *map(settings.changed, settings.sensitivities.values())]
    indices = {name.lower() for run in runs for name in run.indices}
    in_fleets = {each.lower() for name, fleet in settings.fleets.items() for each in fleet.components or [name]}
    if CONSUMPTION in names and not any(run.consumption for run in runs):
        raise DataError("the file has consumption. Switch it on in the settings, or remove those rows.")
    roles = {name: INDEX if name in indices else CONSUMPTION if name == CONSUMPTION else CATCH for name in names}
    for name in (name for name, role in roles.items() if role == CATCH and name not in in_fleets):
        is_weighed_catch = any(word in name for word in ("catch", "landings", "discards", "_mt"))
        if Unit.named(name).measure is Measure.EFFORT or (sounds_like_an_index(name) and not is_weighed_catch):
            raise DataError(
                f"series {name} would be added to the catch. List it under indices or in a fleet's components, "
                "or remove its rows."
            )
    return roles


def _raised(lengths: pd.DataFrame, totals: pd.DataFrame, settings: ScaleSettings) -> pd.DataFrame:
    """Lengths may be samples of any size, so each component's are raised to its catch before they are added."""
    cm = lengths["length_cm"].to_numpy()
    kg = lengths["number"] * np.mean([sex.weight_at_length(cm) for sex in sexes_of(settings)], axis=0)
    sampled_kg = kg.groupby([lengths["year"], lengths["component"]]).transform("sum")
    caught_mt = lengths.merge(totals[["year", "component", "catch_mt"]], how="left")["catch_mt"].to_numpy()
    return lengths.assign(number=lengths["number"] * 1000 * caught_mt / sampled_kg.where(sampled_kg > 0))


def from_table(table: pd.DataFrame, settings: ScaleSettings) -> tuple[StockData, dict[str, str]]:
    """A row without a length is a total. Also gives what each series was taken for."""
    table = table.assign(series=table["series"].str.lower()).astype({"length_cm": float, "value": float, "cv": float})
    roles = _roles(list(dict.fromkeys(table["series"])), settings)
    role, is_total = table["series"].map(roles), table["length_cm"].isna()
    catch = table.rename(columns={"series": "component"})
    parts = catch[(role == CATCH) & is_total].rename(columns={"value": "catch_mt"})
    lengths = catch[(role == CATCH) & ~is_total].rename(columns={"value": "number"})
    marts = {
        "catch_by_component": parts,
        "catch_at_length": _raised(lengths, parts, settings),
        "total_consumption": table[(role == CONSUMPTION) & is_total].rename(columns={"value": "consumption_mt"}),
        "prey_sizes": table[role == CONSUMPTION].rename(columns={"value": "fish_counted"}),
        "survey_length_composition": table[role == INDEX].rename(
            columns={"series": "index_name", "value": "number_per_tow"}
        ),
    }
    totals = parts.groupby("year", as_index=False)[["catch_mt"]].sum(skipna=False)
    indices = {
        str(name): file_index(str(name), rows["value"], rows["cv"])
        for name, rows in table[(role == INDEX) & is_total].set_index("year").groupby("series")
    }
    return StockData(catch_series(totals, parts), indices, marts, is_from_file=True), roles
