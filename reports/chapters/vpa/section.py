"""The untuned VPA."""

import pandas as pd

from codend.analysis.methods.vpa.schema import SensitivityPattern, VpaSummary
from codend.analysis.schema import tables

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...model_description import ModelDescription
from ...outline import Entry
from ...quantities import label_of, quantities_of, series_of
from ...results import Results, groups_of
from ..population_model import checks

VPA = ModelDescription("vpa", "the VPA")
WORKS = {
    "Gulland 1965": (
        "Gulland JA. 1965. Estimation of mortality rates. Annex to the Arctic Fisheries Working Group report. ICES."
    ),
}


def _pattern_rows(results: Results, fit: VpaSummary) -> list[list[str]]:
    patterns = {"F over full F": fit["pattern"]}
    if results.has("vpa_sensitivity_patterns"):
        others: tables.Table[SensitivityPattern] = results.table("vpa_sensitivity_patterns")
        patterns = {"Base run": fit["pattern"]} | {
            results.labels.title(run): rows.set_index("age")["selectivity"].reindex(fit["ages"]).tolist()
            for run, rows in groups_of(others, "run", sort=False)
        }
    return [[name, *(words.fixed(share, 2) for share in shares)] for name, shares in patterns.items()]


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
    exhibits = [
        Table(
            "vpa_pattern",
            f"The exploitation pattern of {words.span(fit['pattern_years'])}: F at age over the full F.",
            ["Age", *map(str, fit["ages"])],
            _pattern_rows(results, fit),
            source="vpa_pattern",
        ),
        Figure("vpa", "F and recruitment from the untuned VPA.", alt, plotting.drawn(canvas), "vpa_estimates"),
        *(checks.exhibits(results, VPA, fit) if "biomass" in fit else ()),
    ]
    return Section("vpa.html", {"fit": fit, "settings": fit["settings"]}, exhibits)


SECTION = Entry("model", 120, build, WORKS)
