"""SCALE's data, from a stock's marts."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...arrays import Floats, list_years, lognormal_sd
from ...errors import DataError, refuse_idle
from ...population.stock_inputs import USUAL_CATCH_CV, USUAL_INDEX_CV, Inputs, fleet_components, model_years
from ...series.annual_series import ABUNDANCE
from ...series.stock_data import StockData
from .model import LIMBS, Scale, Source
from .settings import LengthFleet, LengthIndex, ScaleSettings

CONSUMPTION = "consumption"
MOST_CELLS = 2_000_000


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
    if components is None:
        rows = inputs.stock.marts["prey_sizes"].rename(columns={"fish": "number"})
    else:
        rows = inputs.fleet_samples("catch_at_length", components, name, "lengths")
    if not total.any():
        raise DataError(f"fleet {name} has no catch.")
    years = inputs.years
    if outside := [year for year in rule.block_starts if not years[0] < year <= years[-1]]:
        raise DataError(f"block_starts of {name}: {outside[0]} must be from {years[1]} to {years[-1]}.")
    cv = inputs.cvs(own_cv, rule.cv, rule.least_cv, USUAL_CATCH_CV, f"Fleet {name}", total)
    at_length = _binned(rows, "number", name, inputs, edges) * (total > 0)[:, None]
    if not at_length.any():
        refuse_idle(rule, ["min_length_cm"], "without lengths", name)
    return Source(name, rule, total, lognormal_sd(cv), at_length)


def _index(inputs: Inputs, name: str, rule: LengthIndex, edges: Floats) -> Source:
    """One from records with lengths is summed from its least length up: in numbers, unless biomass is asked for."""
    index, rows = inputs.stock.indices[name], inputs.stock.marts["survey_length_composition"]
    rows = rows[rows["index_name"] == name]
    if index.below_length_cm and rule.age is None:
        raise DataError(
            f"index {name} counts only fish under {index.below_length_cm:g} cm. Give the age that it is of."
        )
    least_cm = max(rule.min_length_cm, index.min_length_cm or 0)
    at_length = _binned(rows, "number_per_tow", name, inputs, edges) * (rule.age is None)
    total, own_cvs = inputs.index(index), index.cvs
    if at_length.any() and index.is_from_records:
        is_in_numbers = rule.measure != "biomass"
        amounts = (
            at_length if is_in_numbers else _binned(rows, "kg_per_tow", name, Inputs(inputs.stock, inputs.years), edges)
        )
        counted = amounts[:, (edges[1:] + edges[:-1]) / 2 >= least_cm].sum(axis=1)
        if (unmeasured := (total > 0) & ~at_length.any(axis=1)).any():
            inputs.warnings.append(
                f"Index {name} has no lengths in {list_years(inputs.years[unmeasured])}, and is left out there."
            )
        total = inputs.positive(np.where((total > 0) & ~unmeasured, counted, np.nan), name)
        own_cvs = inputs.count_cvs(index) if is_in_numbers else own_cvs
    else:
        is_in_numbers = inputs.is_in_numbers(index.meeting(ABUNDANCE), rule.measure, usual="numbers")
        if index.is_from_records and least_cm > (index.min_length_cm or 0):
            raise DataError(f"index {name} has no lengths to cut at min_length_cm. Set that in the index's own block.")
    rule = rule.model_copy(update={"measure": "numbers" if is_in_numbers else "biomass", "min_length_cm": least_cm})
    cv = inputs.cvs(own_cvs, rule.cv, rule.least_cv, USUAL_INDEX_CV, f"Index {name}", total)
    return Source(name, rule, total, lognormal_sd(cv), at_length, inputs.time(index, rule.time))


def build(stock: StockData, settings: ScaleSettings) -> tuple[Scale, list[str]]:
    inputs, growth = Inputs(stock, model_years(stock.catch, settings.years)), settings.growth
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
    indices = [
        _index(inputs, name, rule, edges)
        for name, rule in zip(stock.index_names(settings.indices), settings.indices.values(), strict=True)
    ]
    for source in (*fleets, *indices):
        if source.settings.sample_size and not source.at_length.any():
            refuse_idle(source.settings, ["sample_size"], "without lengths", source.name)
        if LIMBS[source.settings.selectivity] and not (source.at_length.any() and source.settings.sample_size):
            raise DataError(f"{source.name} has no lengths to estimate its selectivity from. Make it flat.")
    return Scale(
        inputs.years, np.maximum((edges[1:] + edges[:-1]) / 2, 0.1), fleets, indices, settings
    ), inputs.warnings
