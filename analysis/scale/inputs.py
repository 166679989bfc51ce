"""SCALE's data, from a stock's marts or from one long table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from codend.analysis.arrays import Floats, lognormal_sd
from codend.analysis.method import DataError, StockData
from codend.analysis.population.stock_inputs import (
    USUAL_CATCH_CV,
    USUAL_INDEX_CV,
    Inputs,
    fleet_components,
    model_years,
)
from codend.analysis.scale.model import LIMBS, Scale, Source
from codend.analysis.scale.settings import LengthFleet, LengthIndex, ScaleSettings

CONSUMPTION = "consumption"
MOST_CELLS = 2_000_000


def from_table(table: pd.DataFrame, settings: ScaleSettings) -> StockData:
    """A row without a length is a total. A series that is neither an index nor consumption is catch."""
    table = table.assign(series=table["series"].str.lower()).astype({"length_cm": float, "value": float, "cv": float})
    is_index, is_eaten = (
        table["series"].isin([name.lower() for name in settings.indices]),
        table["series"] == CONSUMPTION,
    )
    is_total = table["length_cm"].isna()
    if is_eaten.any() and not settings.consumption:
        raise DataError("the file has consumption. Switch it on in the settings, or remove those rows.")
    catch = table.rename(columns={"series": "component"})[~is_index & ~is_eaten]
    indices = {str(name): rows for name, rows in table[is_index & is_total].set_index("year").groupby("series")}
    marts = {
        "catch_by_component": catch[catch["length_cm"].isna()].rename(columns={"value": "catch_mt"}),
        "catch_at_length": catch.rename(columns={"value": "number"}),
        "total_consumption": table[is_eaten & is_total].rename(columns={"value": "consumption_mt"}),
        "prey_sizes": table[is_eaten].rename(columns={"value": "fish"}),
        "survey_length_composition": table[is_index].rename(
            columns={"series": "index_name", "value": "number_per_tow"}
        ),
    }
    total = marts["catch_by_component"].groupby("year")["catch_mt"].sum(skipna=False)
    return StockData(
        total,
        {n: rows["value"] for n, rows in indices.items()},
        {n: rows["cv"] for n, rows in indices.items()},
        marts=marts,
    )


def bin_shares(classes: Floats, edges: Floats) -> tuple[Floats, float]:
    """The share of each of the sorted length classes in each bin, and their width. The end bins are open.

    The width is the classes' spacing. A multiple of it is a class's first whole cm, and another length its middle.
    """
    width = float(np.diff(classes).min()) if len(classes) > 2 else 0.0
    steps = (classes - classes[:1]) / max(width, 1)
    if width < 1 or not np.allclose(steps, steps.round()):
        return np.eye(len(edges) - 1)[np.searchsorted(edges[1:-1], classes, side="right")], 0.0
    lower = classes - (0.5 if np.isclose(classes[0] / width, round(classes[0] / width)) else width / 2)
    below = np.clip((np.concatenate([[-np.inf], edges[1:-1], [np.inf]]) - lower[:, None]) / width, 0, 1)
    return np.diff(below, axis=1), width


def _binned(rows: pd.DataFrame, column: str, name: str, inputs: Inputs, edges: Floats) -> Floats:
    counts = rows.dropna(subset=["length_cm", column]).groupby(["year", "length_cm"])[column].sum()
    if counts.empty:
        return np.zeros((len(inputs.years), len(edges) - 1))
    table = counts.unstack(fill_value=0).reindex(inputs.years, fill_value=0).sort_index(axis="columns")
    shares, width = bin_shares(table.columns.to_numpy(float), edges)
    if width > edges[1] - edges[0] + 1e-9:
        inputs.warnings.append(
            f"The lengths of {name} are in classes of {width:g} cm, and are spread evenly over the model's finer bins."
        )
    return table.to_numpy(float) @ shares


def _fleet(inputs: Inputs, name: str, components: list[str] | None, rule: LengthFleet, edges: Floats) -> Source:
    total, own_cv = inputs.removals(components)
    rows = inputs.stock.marts["prey_sizes" if components is None else "catch_at_length"]
    rows = rows.rename(columns={"fish": "number"}) if components is None else rows[rows["component"].isin(components)]
    if not total.any():
        raise DataError(f"fleet {name} has no catch.")
    cv = inputs.cvs(own_cv, rule.cv, rule.least_cv, USUAL_CATCH_CV, f"Fleet {name}", total)
    return Source(
        name, rule, total, lognormal_sd(cv), _binned(rows, "number", name, inputs, edges) * (total > 0)[:, None]
    )


def _index(inputs: Inputs, wanted: str, rule: LengthIndex, edges: Floats) -> Source:
    """An index from records is the number of fish from its least length up."""
    name, rows = inputs.stock.index_name(wanted), inputs.stock.marts["survey_length_composition"]
    at_length = _binned(rows[rows["index_name"] == name], "number_per_tow", name, inputs, edges) * (rule.age is None)
    total = inputs.index(name)
    if at_length.any() and name in inputs.stock.seasons:
        counted = at_length[:, (edges[1:] + edges[:-1]) / 2 >= rule.min_length_cm].sum(axis=1)
        total, rule = (
            inputs.positive(np.where(total > 0, counted, np.nan), name),
            rule.model_copy(update={"measure": "numbers"}),
        )
    cv = inputs.cvs(inputs.stock.index_cvs.get(name), rule.cv, rule.least_cv, USUAL_INDEX_CV, f"Index {name}", total)
    return replace(Source(name, rule, total, lognormal_sd(cv), at_length), time=inputs.time(name, rule.time))


def build(stock: StockData, settings: ScaleSettings) -> tuple[Scale, list[str]]:
    inputs, growth = Inputs(stock, model_years(stock.catch_mt, settings.years)), settings.growth
    bins = growth.asymptotic_length_cm * (1 + 3 * growth.cv) / settings.bin_cm
    if (
        min(len(inputs.years), len(settings.ages.years), bins) < 3
        or len(inputs.years) * len(settings.ages.years) * bins > MOST_CELLS
    ):
        raise DataError(
            f"the model needs at least 3 years, ages and length bins, and at most {MOST_CELLS:,} of their combinations."
        )
    # Whole centimetres fall in the middle of their bins.
    edges = np.arange(int(bins) + 2) * settings.bin_cm - min(settings.bin_cm, 1) / 2
    wanted = settings.fleets or {"fishery": LengthFleet()}
    components = fleet_components(stock, inputs.years, {name: fleet.components for name, fleet in wanted.items()})
    fleets = [_fleet(inputs, name, components[name], rule, edges) for name, rule in wanted.items()]
    if settings.consumption:
        fleets.append(_fleet(inputs, CONSUMPTION, None, settings.consumption, edges))
    indices = [_index(inputs, name, rule, edges) for name, rule in settings.indices.items()]
    for source in (*fleets, *indices):
        if LIMBS[source.settings.selectivity] and not (source.at_length.any() and source.settings.sample_size):
            raise DataError(f"{source.name} has no lengths to estimate its selectivity from. Make it flat.")
    return Scale(
        inputs.years, np.maximum((edges[1:] + edges[:-1]) / 2, 0.1), fleets, indices, settings
    ), inputs.warnings
