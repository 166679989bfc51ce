"""The reference points that a population model offers."""

from codend.analysis.schema import tables
from codend.analysis.schema.population import PerRecruitCurve, PopulationSummary

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Table
from ...model_description import ModelDescription
from ...quantities import label_of, measure_of
from ...results import Results


def points_table(model: ModelDescription, fit: PopulationSummary) -> Table | None:
    rows = [
        [
            words.reference(key),
            words.with_error(point["f"], point.get("f_se")),
            words.with_error(point["biomass"], point.get("biomass_se")),
            words.with_error(point["yield"], point.get("yield_se")),
        ]
        for key, point in fit["reference_points"].items()
        if point["f"] is not None
    ]
    header = ["Point", label_of(fit, "f"), label_of(fit, measure_of(fit)), f"Yield ({fit['units']['biomass']})"]
    return (
        Table(
            f"{model.name}_reference_points",
            f"Reference points from {model.title} ({model.points_spread}).",
            header,
            rows,
            source=model.name,
        )
        if rows
        else None
    )


def per_recruit_figure(results: Results, model: ModelDescription, fit: PopulationSummary) -> Figure | None:
    if not results.has(f"{model.name}_per_recruit"):
        return None
    curves: tables.Table[PerRecruitCurve] = results.table(f"{model.name}_per_recruit")
    points = fit["reference_points"]
    canvas, axes = plotting.panels(2.2, columns=2)
    axes[0].plot(curves["f"], 100 * curves["yield"] / (curves["yield"].max() or 1), **plotting.TREND)
    axes[1].plot(curves["f"], 100 * curves["spawners"] / curves["spawners"].max(), **plotting.TREND)
    usual = {key: points[key]["f"] for key in ("f01", "f40") if key in points}
    marked = {key: f for key, f in usual.items() if f and f < curves["f"].max()}
    for panel, label in zip(axes, ("Yield (% of highest)", "SSB (% of unfished)"), strict=True):
        for (key, f), style in zip(marked.items(), (plotting.TARGET, plotting.THRESHOLD), strict=False):
            panel.axvline(f, label=words.reference(key), **style)
        panel.set(xlabel="F (per year)", ylabel=label, ylim=(0, 103))
    plotting.legend_above(axes[0])
    left = words.percent(curves["spawners"].iloc[-1] / curves["spawners"].max())
    best = words.number(curves["f"].iloc[curves["yield"].argmax()])
    alt = (
        f"Yield is highest at an F of {best} within the range shown, "
        f"at whose end spawning biomass is {left} of its unfished level."
    )
    return Figure(
        f"{model.name}_per_recruit",
        f"Yield and spawning biomass per recruit in {model.title}.",
        alt,
        plotting.drawn(canvas),
        f"{model.name}_per_recruit",
    )
