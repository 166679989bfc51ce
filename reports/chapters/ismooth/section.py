"""Ismooth."""

from codend.analysis.methods.ismooth.schema import IsmoothSummary

from ...exhibits import plotting
from ...exhibits.parts import Figure, Section
from ...outline import Entry
from ...results import Results


def build(results: Results) -> Section | None:
    if (found := results.method("ismooth", IsmoothSummary)) is None:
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
        plotting.drawn(canvas),
        "ismooth_series",
    )
    return Section("ismooth.html", {"found": found, "labels": [index.label for index in indices]}, [figure])


SECTION = Entry("model", 140, build)
