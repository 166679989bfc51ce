"""Yield and spawning biomass per recruit from given schedules."""

from dataclasses import replace

from codend.analysis.methods.per_recruit.schema import PerRecruitSummary

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results, groups_of

INPUTS = {
    "selectivity": "Selectivity",
    "natural_mortality": "M (per year)",
    "maturity": "Share mature",
    "catch_weight_kg": "Catch weight (kg)",
    "stock_weight_kg": "Stock weight (kg)",
    "discard_share": "Share discarded",
}
OUTCOMES = {
    "yield_kg": "Yield (g)",
    "juvenile_yield_kg": "Juvenile yield (g)",
    "adult_yield_kg": "Adult yield (g)",
    "discards_kg": "Discards (g)",
    "ssb_kg": "SSB (g)",
}


def _figure(results: Results, has_stages: bool) -> Figure:
    curves = results.table("per_recruit_curves")
    keys = ["yield_kg", "ssb_kg", *["juvenile_yield_kg", "adult_yield_kg"] * has_stages]
    canvas, axes = plotting.grid(1.9, len(keys))
    for panel, key in zip(axes, keys, strict=True):
        for at, (run, rows) in enumerate(groups_of(curves, "run", sort=False)):
            panel.plot(
                rows["f"],
                1000 * rows[key],
                label=results.labels.title(run),
                **plotting.series_style(at) | {"markevery": 0.15},
            )
        panel.set(xlabel="F (per year)", ylabel=OUTCOMES[key].replace("(g)", "(g per recruit)"), ylim=(0, None))
    if curves["run"].nunique() > 1:
        plotting.shared_legend(canvas, axes[0])
    base = curves[curves["run"] == "base"]
    alt = (
        f"A recruit yields at most {words.number(1000 * base['yield_kg'].max())} g; unfished, it gives "
        f"{words.number(1000 * base['ssb_kg'].max())} g of spawners."
    )
    return Figure(
        "per_recruit", "Yield and spawning biomass per recruit.", alt, plotting.drawn(canvas), "per_recruit_curves"
    )


def build(results: Results) -> Section | None:
    if (found := results.method("per_recruit", PerRecruitSummary)) is None:
        return None
    has_stages = bool(found["settings"]["first_adult_age"])
    inputs, points = (
        results.table("per_recruit_inputs", run="base"),
        results.table("per_recruit_points").dropna(subset="f"),
    )
    given = {"Age": inputs["age"].astype(str).tolist()} | {
        label: words.aligned(inputs[key]) for key, label in INPUTS.items() if inputs[key].any()
    }
    shown = [key for key in OUTCOMES if points[key].any() and (has_stages or "adult" not in key)]
    columns = {
        "Run": [results.labels.title(run) for run in points["run"]],
        "Point": [words.reference(name) for name in points["reference"]],
        "F (per year)": words.aligned(points["f"]),
        **{OUTCOMES[key]: words.aligned(1000 * points[key]) for key in shown},
        "Of unfished SSB": [words.percent(share) for share in points["spawning_potential"]],
    }
    table = Table.of_columns("per_recruit_points", "Reference points per recruit.", columns, (1,), "per_recruit_points")
    exhibits = (
        Table.of_columns(
            "per_recruit_inputs", "Inputs to the base run per recruit.", given, source="per_recruit_inputs"
        ),
        replace(table, is_grouped=True),
        _figure(results, has_stages),
    )
    return Section("per_recruit.html", {"settings": found["settings"]}, exhibits)


SECTION = Entry("reference_points", 20, build)
