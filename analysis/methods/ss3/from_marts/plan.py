"""Everything that the four files are written from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....arrays import Ints
from ....errors import DataError
from ....population.stock_inputs import Inputs, fleet_components
from ....series.stock_data import name_key
from .indices import index_source
from .life import Life, life_of
from .removals import CONSUMPTION, fleet_source
from .selectivity import Fleet, fleets_of
from .settings import BuildSettings, BuiltFleet, BuiltIndex
from .sources import Source, note_strays


@dataclass(frozen=True)
class Plan:
    years: Ints
    life: Life
    fleets: list[Fleet]
    settings: BuildSettings

    @property
    def sources(self) -> list[Source]:
        return [fleet.source for fleet in self.fleets]

    def numbered(self) -> Iterator[tuple[int, Source]]:
        return enumerate(self.sources, start=1)

    @property
    def catches(self) -> list[tuple[int, Source]]:
        return [(number, source) for number, source in self.numbered() if source.is_catch]

    @property
    def indices(self) -> list[tuple[int, Source]]:
        """Those with values."""
        surveys = [(number, source) for number, source in self.numbered() if not source.is_catch]
        return [(number, source) for number, source in surveys if np.isfinite(source.total).any()]


def _kept_indices(inputs: Inputs, settings: BuildSettings) -> dict[str, BuiltIndex]:
    named = dict(zip(inputs.stock.index_names(settings.indices), settings.indices.values(), strict=True))
    left_out = {name_key(name): name for name in settings.without_indices or ()}
    if unknown := sorted(set(left_out) - set(map(name_key, named))):
        raise DataError(f"without_indices: the model has no index {left_out[unknown[0]]}. It has: {', '.join(named)}.")
    if len(left_out) == len(named):
        raise DataError("without_indices leaves no index.")
    return {name: rule for name, rule in named.items() if name_key(name) not in left_out}


def _sources(inputs: Inputs, life: Life, settings: BuildSettings) -> list[Source]:
    """The fishing fleets, the predators, and then the indices."""
    wanted = settings.fleets or {"fishery": BuiltFleet()}
    if CONSUMPTION in map(name_key, wanted):
        raise DataError(f"fleets: the name {CONSUMPTION} is kept for the predators. Choose another.")
    components = fleet_components(inputs.stock, inputs.years, {name: rule.components for name, rule in wanted.items()})
    sources = [fleet_source(inputs, life, name, components[name], rule, settings) for name, rule in wanted.items()]
    if settings.consumption:
        sources.append(fleet_source(inputs, life, CONSUMPTION, None, settings.consumption, settings))
    sources += [index_source(inputs, life, name, rule) for name, rule in _kept_indices(inputs, settings).items()]
    keys = [name_key(source.name) for source in sources]
    if twice := [source.name for source, key in zip(sources, keys, strict=True) if keys.count(key) > 1]:
        raise DataError(f"two fleets or indices are named {twice[0]}. Rename a fleet, and give it its components.")
    for source in sources:
        note_strays(inputs, life, source)
    if settings.estimate_growth and not any(source.samples.at_age.any() for source in sources):
        inputs.warnings.append(
            "Growth is estimated from lengths alone, which can bias the stock's size. Compare a run with growth fixed."
        )
    return sources


def plan_of(inputs: Inputs, settings: BuildSettings) -> Plan:
    life = life_of(inputs, settings)
    return Plan(inputs.years, life, fleets_of(_sources(inputs, life, settings), life, inputs.years), settings)
