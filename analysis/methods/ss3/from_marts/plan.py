"""Everything that the four files are written from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....arrays import Ints
from .life import Life
from .selectivity import Fleet
from .settings import BuildSettings
from .sources import Source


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
