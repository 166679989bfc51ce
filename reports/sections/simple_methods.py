"""The envelope, the untuned VPA and Ismooth."""

import pandas as pd

from codend.reports import plotting, words
from codend.reports.exhibits import Figure, Section, Table
from codend.reports.quantities import label_of
from codend.reports.results import MODELS, Results
from codend.reports.sections import model_checks


def envelope(results: Results) -> Section | None:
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


def vpa(results: Results) -> Section | None:
    if (fit := results.methods.get("vpa")) is None:
        return None
    keys = [key for key in ("f", "recruits") if key in fit]
    canvas, axes = plotting.panels(2.2, columns=2)
    for panel, key in zip(axes, keys, strict=True):
        panel.plot(fit["years"], fit[key], **plotting.TREND)
        plotting.year_axis(panel, pd.Index(fit["years"]))
        panel.set(ylabel=label_of(fit, key), ylim=(0, None))
    alt = plotting.describe(pd.Series(fit["f"], fit["years"], float), "The VPA’s full F", "per year")
    rows = [["F over full F", *(words.fixed(share, 2) for share in fit["pattern"])]]
    exhibits = [
        Table(
            "vpa_pattern",
            f"The exploitation pattern of {words.span(fit['pattern_years'])}.",
            ["Age", *map(str, fit["ages"])],
            rows,
            source="vpa_pattern",
        ),
        Figure("vpa", "F and recruitment from the untuned VPA.", alt, plotting.svg(canvas), "vpa_estimates"),
        *(model_checks.exhibits(results, "vpa", fit) if "biomass" in fit else ()),
    ]
    return Section("vpa.html", {"fit": fit, "settings": fit["settings"]}, exhibits)


def ismooth(results: Results) -> Section | None:
    if (found := results.methods.get("ismooth")) is None:
        return None
    rows, indices = (
        results.table("ismooth_series").set_index("year"),
        [results.indices[name] for name in found["settings"]["indices"]],
    )
    unit = "share of its mean" if found["settings"]["standardise"] else indices[0].unit
    canvas, (axes,) = plotting.panels(2.4)
    axes.plot(rows["index"], label="Index", **plotting.POINTS | {"linestyle": "none", "markersize": 3.6})
    axes.plot(rows["smoothed"], label="Loess", **plotting.TREND)
    axes.plot(rows["trend"], label="Recent trend", **plotting.THRESHOLD | {"linewidth": 2.6})
    plotting.year_axis(axes, rows.index)
    axes.set(ylabel=f"Index ({unit})", ylim=(0, None))
    plotting.legend_above(axes)
    figure = Figure(
        "ismooth",
        "The index that Ismooth uses.",
        plotting.describe(rows["smoothed"], "The smoothed index", unit),
        plotting.svg(canvas),
        "ismooth_series",
    )
    return Section("ismooth.html", {"found": found, "labels": [index.label for index in indices]}, [figure])
