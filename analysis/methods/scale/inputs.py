"""SCALE's data, from a stock's marts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats, list_years, lognormal_sd
from ...errors import DataError, refuse_idle
from ...population.lengths import LengthClasses, in_bins, length_table
from ...population.recent_years import averaged_years
from ...population.stock_inputs import USUAL_CATCH_CV, USUAL_INDEX_CV, Inputs, fleet_components, model_years
from ...series.annual_series import ABUNDANCE
from ...series.stock_data import StockData
from ...settings import no_effect
from .biology import sexes_of
from .model import LIMBS, Scale, Source
from .settings import LengthFleet, LengthIndex, LengthSource, ScaleSettings

CONSUMPTION = "consumption"
MOST_CELLS = 2_000_000


@dataclass
class Bins:
    """The model's length bins, into which every source's classes are shared."""

    edges: Floats
    common_classes: LengthClasses | None
    uses_common_classes: bool = False

    @property
    def middles(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def _classes(self, name: str, rule: LengthSource, made_cm: float | None, lengths: Floats) -> LengthClasses | None:
        if made_cm:
            refuse_idle(rule, ["classes"], f"on lengths that the stock file puts in classes of {made_cm:g} cm", name)
            return LengthClasses(width_cm=made_cm, length_is="first")
        self.uses_common_classes |= rule.classes is None
        classes = rule.classes or self.common_classes
        if classes and (overlaps := np.flatnonzero(np.diff(lengths) < classes.width_cm - 1e-6)).size:
            raise DataError(
                f"classes: {name} has lengths of {lengths[overlaps[0]]:g} and {lengths[overlaps[0] + 1]:g} cm, so its "
                f"classes cannot be {classes.width_cm:g} cm wide. Give it classes of its own."
            )
        return classes

    def counts(
        self, rows: pd.DataFrame, column: str, name: str, inputs: Inputs, rule: LengthSource, made_cm: float | None
    ) -> Floats:
        """Years by bins. `made_cm` is the width of the classes, where the warehouse made them."""
        table = length_table(rows, column, inputs.years)
        if table.empty:
            refuse_idle(rule, ["classes", "lengths_lambda"], "without lengths", name)
            return np.zeros((len(inputs.years), len(self.middles)))
        classes = self._classes(name, rule, made_cm, table.columns.to_numpy(float))
        return in_bins(table, self.edges, classes, name, inputs.warnings, remedy=" Set classes.")


def _fleet(inputs: Inputs, name: str, components: list[str] | None, rule: LengthFleet, bins: Bins) -> Source:
    total, own_cv = inputs.removals(components)
    rows, width_cm = inputs.fleet_lengths(components, name)
    if not total.any():
        raise DataError(f"fleet {name} has no catch.")
    inputs.block_starts(name, rule.block_starts)  # refuses those outside the years
    cv = inputs.cvs(own_cv, rule.cv, rule.least_cv, USUAL_CATCH_CV, f"Fleet {name}", total)
    at_length = bins.counts(rows, "number", name, inputs, rule, width_cm) * (total > 0)[:, None]
    if not at_length.any():
        refuse_idle(rule, ["min_length_cm"], "without lengths", name)
    return Source(name, rule, total, lognormal_sd(cv), at_length)


def _index(inputs: Inputs, name: str, rule: LengthIndex, bins: Bins) -> Source:
    """One from records with lengths is summed from its least length up: in numbers, unless biomass is asked for."""
    index, rows = inputs.stock.indices[name], inputs.stock.marts["survey_length_composition"]
    rows = rows[rows["index_name"] == name]
    if index.below_length_cm and rule.age is None:
        raise DataError(
            f"index {name} counts only fish under {index.below_length_cm:g} cm. Give the age that it is of."
        )
    least_cm = max(rule.min_length_cm, index.min_length_cm or 0)
    if rule.age is not None:
        refuse_idle(rule, ["classes", "lengths_lambda"], "on an index of one age", name)
        rows = rows.iloc[:0]
    at_length = bins.counts(rows, "number_per_tow", name, inputs, rule, index.length_class_cm)
    total, own_cvs = inputs.index(index), index.cvs
    if at_length.any() and index.is_from_records:
        is_in_numbers = rule.measure != "biomass"
        amounts = at_length
        if not is_in_numbers:
            unheard = Inputs(inputs.stock, inputs.years)  # its warnings were given for the numbers
            amounts = bins.counts(rows, "kg_per_tow", name, unheard, rule, index.length_class_cm)
        counted = amounts[:, bins.middles >= least_cm].sum(axis=1)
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
    inputs, sexes = Inputs(stock, model_years(stock.catch, settings.years)), sexes_of(settings)
    bin_count = max(sex.longest_cm for sex in sexes) / settings.bin_cm
    sizes = (len(inputs.years), len(settings.ages.years), bin_count)
    if min(sizes) < 3 or len(sexes) * np.prod(sizes) > MOST_CELLS:
        raise DataError(
            f"the model needs at least 3 years, ages and length bins, and at most {MOST_CELLS:,} of their combinations."
        )
    averaged_years(inputs.years, settings.average_years)  # refuses more than there are
    # Whole centimetres fall in the middle of their bins.
    bins = Bins(np.arange(int(bin_count) + 2) * settings.bin_cm - min(settings.bin_cm, 1) / 2, settings.classes)
    wanted = settings.fleets or {"fishery": LengthFleet()}
    components = fleet_components(stock, inputs.years, {name: fleet.components for name, fleet in wanted.items()})
    fleets = [_fleet(inputs, name, components[name], rule, bins) for name, rule in wanted.items()]
    if settings.consumption:
        fleets.append(_fleet(inputs, CONSUMPTION, None, settings.consumption, bins))
    indices = [
        _index(inputs, name, rule, bins)
        for name, rule in zip(stock.index_names(settings.indices), settings.indices.values(), strict=True)
    ]
    for source in (*fleets, *indices):
        if source.settings.sample_size and not source.at_length.any():
            refuse_idle(source.settings, ["sample_size"], "without lengths", source.name)
        if LIMBS[source.settings.selectivity] and not (source.at_length.any() and source.settings.sample_size):
            raise DataError(f"{source.name} has no lengths to estimate its selectivity from. Make it flat.")
    if settings.classes and not bins.uses_common_classes:
        raise DataError(f"classes: {no_effect('where all lengths have their own, or those of the stock file')}")
    return Scale(inputs.years, np.maximum(bins.middles, 0.1), fleets, indices, settings), inputs.warnings
