"""The retrospective as each peel's difference from the full run."""

from codend.analysis.schema import tables
from codend.analysis.schema.diagnostics import PeelDifferences

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure
from ...quantities import measure_of, name_of, quantities_of, short_name_of
from .layout import OBSERVED, Reviewed, strokes

YEARS_BEFORE = 10  # that are shown before the end of the shortest peel


def differences(reviewed: Reviewed) -> Figure | None:
    fit = reviewed.fit
    if not (found := fit["retrospective"]) or not reviewed.has("peel_differences"):
        return None
    table: tables.Table[PeelDifferences] = reviewed.table("peel_differences")
    table = table[table["year"] >= fit["years"][-1] - table["peel"].max() - YEARS_BEFORE]
    keys = quantities_of(fit, measure_of(fit), "f", "recruits")
    canvas, axes = plotting.grid(2.1, len(keys), 3)
    ranges = []
    for key, panel in zip(keys, axes, strict=True):
        rows = table[table["quantity"] == key]
        wide = rows.pivot(index="peel", columns="year", values="difference")
        ends = rows.dropna(subset="difference").groupby("peel").last()
        strokes(panel, wide.columns, 100 * wide, color=plotting.RED, linewidth=0.8)
        panel.plot(ends["year"], 100 * ends["difference"], **OBSERVED | {"markersize": 3.5})
        panel.axhline(0, **plotting.BASELINE)
        panel.set_title(f"{short_name_of(fit, key)}: rho {words.fixed(found['mohns_rho'][key], 2)}")
        plotting.year_axis(panel, table["year"])
        low, high = (words.fixed(100 * value, 0) for value in (ends["difference"].min(), ends["difference"].max()))
        ranges.append(f"{low}% to {high}% for {name_of(fit, key)}")
    axes[0].set_ylabel("Difference (%)")
    caption = (
        f"Retrospective of {reviewed.model.title}, as each peel’s difference from the full run. Mohn’s rho is the mean "
        "of the dots, as a share."
    )
    alt = f"The peels’ last values differ from the full run’s by {words.listing(ranges)}."
    return reviewed.figure("peel_differences", caption, alt, plotting.drawn(canvas), ("peel_differences",))
