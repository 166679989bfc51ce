"""An F threshold that falls with biomass, as in the overfishing definition of northern red hake (NEFSC 2011)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats, bisect
from ...outlook.draws import Year


def own_biomass(year: Year, f: Floats) -> Floats:
    return year.biomass(f)


@dataclass(frozen=True)
class ControlRule:
    """The share of the full F that is allowed falls in a line, from 1 at `full` to 0 at `zero`."""

    full: float
    zero: float
    full_draws: Any
    zero_draws: Any
    biomass_in: Callable[[Year, Floats], Floats] = own_biomass  # what the rule reads in a projected year, at an F

    def _position(self, biomass: Any) -> Any:
        return (biomass - self.zero) / (self.full - self.zero)

    def share(self, biomass: Any) -> Any:
        return np.clip(self._position(biomass), 0, 1)

    def shares(self, biomass: Floats) -> Floats:
        """One for each draw of biomass and of the line's ends. Their median is the share at the median biomass."""
        # A draw whose ends cross has a step for a line.
        positions = (biomass - self.zero_draws) / np.maximum(self.full_draws - self.zero_draws, 1e-9 * self.full)
        return np.clip(positions - np.median(positions) + self._position(np.median(biomass)), 0, 1)

    def allowed_f(self, year: Year, full_f: float, count: int) -> float:
        """Fishing before spawning lowers the biomass that sets the limit, so the two are solved together."""

        def allowed_at(f: Any) -> float:
            biomass = self.biomass_in(year, np.full(count, min(float(f), year.highest_f)))
            return full_f * float(self.share(np.median(biomass)))

        least, most = allowed_at(full_f), allowed_at(0)
        if least == most:
            return most
        return float(bisect(lambda f: f < allowed_at(f), np.array(least), np.array(most), 24))
