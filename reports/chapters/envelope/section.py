"""The envelope of plausible biomass, beside the models' estimates."""

import pandas as pd

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section
from ...results import MODELS, Results


def build(results: Results) -> Section | None:
    if (found := results.methods.get("envelope")) is None:
        return None
    rows = results.table("envelope_series").set_index("year")
    canvas, (axes,) = plotting.panels(2.6)
    low, high = rows["biomass_lower"], rows["biomass_upper"]
    axes.fill_between(
        rows.index, low, high, where=(low <= high).tolist(), color=plotting.SKY, linewidth=0, label="Envelope"
    )
    inside = []
    for at, name in enumerate(name for name in MODELS if results.methods.get(name, {}).get("converged")):
        biomass = pd.Series(results.methods[name]["biomass"], results.methods[name]["years"], float).reindex(rows.index)
        axes.plot(biomass, label=words.capital(MODELS[name]), **plotting.series_style(at))
        inside.append((MODELS[name], int(biomass.between(low, high).sum()), int((biomass + low).count())))
    plotting.year_axis(axes, rows.index)
    axes.set(ylabel="Biomass (mt)", ylim=(0, None))
    plotting.legend_above(axes)
    figure = Figure(
        "envelope",
        "The envelope of plausible biomass.",
        plotting.describe(high, "The upper bound", "mt"),
        plotting.svg(canvas),
        "envelope_series",
    )
    return Section(
        "envelope.html",
        {"settings": found["settings"], "index": results.indices[found["settings"]["index"]], "inside": inside},
        [figure],
    )
