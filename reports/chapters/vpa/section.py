"""The untuned VPA."""

import pandas as pd

from codend.analysis.methods.vpa.schema import VpaSummary

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...model_description import ModelDescription
from ...outline import Entry
from ...quantities import label_of, quantities_of, series_of
from ...results import Results
from ..population_model import checks

VPA = ModelDescription("vpa", "the VPA")
WORKS = {
    "Gulland 1965": (
        "Gulland JA. 1965. Estimation of mortality rates. Annex to the Arctic Fisheries Working Group report. ICES."
    ),
}


def build(results: Results) -> Section | None:
    if (fit := results.method("vpa", VpaSummary)) is None:
        return None
    keys = quantities_of(fit, "f", "recruits")
    canvas, axes = plotting.panels(2.2, columns=2)
    for panel, key in zip(axes, keys, strict=True):
        panel.plot(series_of(fit, key), **plotting.TREND)
        plotting.year_axis(panel, pd.Index(fit["years"]))
        panel.set(ylabel=label_of(fit, key), ylim=(0, None))
    alt = plotting.describe(series_of(fit, "f"), "The VPA’s full F", "per year")
    rows = [["F over full F", *(words.fixed(share, 2) for share in fit["pattern"])]]
    exhibits = [
        Table(
            "vpa_pattern",
            f"The exploitation pattern of {words.span(fit['pattern_years'])}.",
            ["Age", *map(str, fit["ages"])],
            rows,
            source="vpa_pattern",
        ),
        Figure("vpa", "F and recruitment from the untuned VPA.", alt, plotting.drawn(canvas), "vpa_estimates"),
        *(checks.exhibits(results, VPA, fit) if "biomass" in fit else ()),
    ]
    return Section("vpa.html", {"fit": fit, "settings": fit["settings"]}, exhibits)


SECTION = Entry("model", 120, build, WORKS)
