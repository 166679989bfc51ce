"""The years in which each series has data."""

import numpy as np
import pandas as pd

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure
from .layout import Reviewed, strokes

SERIES_IN = 0.19


def data_by_year(reviewed: Reviewed) -> Figure | None:
    totals, compositions = reviewed.by_source("fits"), reviewed.by_source("compositions")
    if not (sources := list(totals | compositions)):
        return None
    height = min(0.8 + SERIES_IN * len(sources), plotting.TALLEST_IN)
    canvas, (axes,) = plotting.panels(height)

    def cells(found: dict[tuple[str, str], pd.DataFrame]) -> np.ndarray:
        return np.array([(year, sources.index(key)) for key, rows in found.items() for year in rows["year"].unique()])

    years = pd.Index(reviewed.fit["years"])
    if totals:
        year, row = cells({**totals}).T
        ends = year[:, None] + np.array([-0.5, 0.5])
        strokes(axes, ends, row[:, None], color=plotting.SKY, linewidth=8, label="Total")
    if compositions:
        label = words.capital(" or ".join(dict.fromkeys(map(reviewed.size_word, compositions)))) + " composition"
        dots: plotting.Style = plotting.POINTS | {"markersize": min(3.5, 250 / len(years)), "linestyle": "none"}
        axes.plot(*cells({**compositions}).T, label=label, **dots | {"color": plotting.INK})
    axes.set_yticks(range(len(sources)), [reviewed.title(source) for source in sources])
    axes.set_ylim(len(sources) - 0.4, -0.6)
    plotting.year_axis(axes, years)
    plotting.legend_above(axes)
    alt = f"Over {words.span(years)} there are {len(totals)} series of totals and {len(compositions)} of compositions."
    caption = f"The data that {reviewed.model.title} is fitted to, by year. A zero or a year without weight is blank."
    return reviewed.figure("data", caption, alt, plotting.drawn(canvas), ("fits", "compositions"))
