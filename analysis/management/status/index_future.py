"""Projects an index from the very draws that gave its status, whatever years AIM was fitted to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import DataError
from ...outlook.by_index import LONGEST_WINDOW, IndexYear, Replacement
from ...outlook.draws import Draws, Year
from ..projection.control_rule import ControlRule
from ..projection.overfishing_limit import LimitShape
from ..projection.scenarios import Future, Uncertain
from ..projection.settings import ProjectionSettings
from ..settings import StatusSettings


def _latest_mean(year: Year, f: Floats) -> Floats:
    """The mean index that a year's catch is set from, which is its catch at a relative F of 1."""
    return year.catch(np.ones(len(f)))


@dataclass(frozen=True)
class Present:
    """An index stock as status found it."""

    index_name: str
    series: pd.DataFrame  # `catch_mt` and `index` by year
    errors: pd.DataFrame  # of the index, draws by years
    biomass_years: list[int]  # those in the current biomass
    points: Mapping[str, Uncertain | None]
    regression: Replacement | None  # with one refit for each draw
    control_rule: ControlRule | None = None

    def _history(self, biomass: Uncertain) -> pd.DataFrame:
        """Draws of the index by year, whose recent mean is each draw's current biomass."""
        last = self.biomass_years[-1]
        index = (self.errors * self.series["index"]).reindex(columns=range(last - LONGEST_WINDOW, last + 1))
        mean = index[self.biomass_years].mean(axis="columns")
        return index.mul((biomass.draws / mean.where(mean > 0)).fillna(1), axis="index")

    def future(self, status: StatusSettings, settings: ProjectionSettings, shape: LimitShape) -> Future | None:
        """From the first year without a catch, but no earlier than the last with an index."""
        biomass, regression = self.points["biomass"], self.regression
        if biomass is None or regression is None:
            return None
        if np.isnan(biomass.draws).any():
            raise DataError("the index has no CV, and is too short to give one. Add its CVs.")
        surveyed, history = self.biomass_years[-1], self._history(biomass).to_numpy()
        caught = self.series["catch_mt"].loc[surveyed:]
        known_catches = caught[caught.notna().cummin()]
        first_year = surveyed + len(known_catches)
        advice_year = first_year + len(settings.interim)
        year = IndexYear(
            settings,
            regression,
            history[:, :-1],
            history[:, -1],
            biomass.draws,
            status.biomass_years,
            advice_year,
            surveyed,
        )
        for catch in known_catches:
            year = year.after_catch(np.full(len(history), catch))
        # Under a second condition, the chance of being overfished needs an index that is not projected.
        threshold = None if status.also_below else self.points["biomass_threshold"]
        draws = Draws(first_year, year, biomass.draws, np.zeros(len(history)))
        points = self.points
        future = Future(draws, settings, points["f"], points["f_threshold"], threshold, points["biomass_target"], shape)
        rule = self.control_rule and replace(self.control_rule, biomass_in=_latest_mean)
        return replace(future, f_target=points.get("f_target"), control_rule=rule)
