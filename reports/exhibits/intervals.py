"""A vertical axis that holds every interval, unless one is so wide that it would flatten the rest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .. import words
from . import plotting

USUAL_SHARE = 0.85  # of the years
ABSURD = 3  # times the height that the usual years need
MARGIN = 1.05
YEARS_NAMED = 4


@dataclass(frozen=True)
class Reach:
    """How high a panel goes, and the upper ends by year that lie above that."""

    top: float
    cut: "pd.Series[float]"

    @classmethod
    def of(cls, upper: "pd.Series[float]", *values: "pd.Series[float]") -> "Reach":
        """The `values` are always shown."""
        highest = max((float(each.max()) for each in values if each.count()), default=0.0)
        finite = upper[np.isfinite(upper)]
        usual = max(highest, float(finite.quantile(USUAL_SHARE, interpolation="lower"))) if len(finite) else highest
        is_cut = upper > ABSURD * usual
        return cls(MARGIN * float(np.fmax(highest, upper[~is_cut].max())), upper[is_cut])

    def mark(self, axes: Axes) -> None:
        axes.set_ylim(0, self.top or None)
        if len(self.cut):
            tops = [self.top] * len(self.cut)
            axes.plot(self.cut.index, tops, "^", color=plotting.RED, markersize=5, clip_on=False, zorder=4)

    def note(self, subject: str = "") -> str:
        """The sentence that a caption must add."""
        if self.cut.empty:
            return ""
        years = [str(year) for year in self.cut.index]
        when = words.listing(years) if len(years) <= YEARS_NAMED else words.counted(len(years), "year")
        end = f"reaches {words.significant(self.cut.max(), 2)}" if np.isfinite(self.cut.max()) else "has no end"
        return f" The interval{f' of {subject}' if subject else ''} is cut at the triangle in {when}, and {end}."
