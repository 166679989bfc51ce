"""The reference points that a population model offers."""

from codend.analysis.schema import tables
from codend.analysis.schema.population import PerRecruitCurve, PopulationSummary

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Table
from ...model_description import ModelDescription
from ...quantities import has_constant_recruitment, label_of, measure_of, name_of, reference_name, short_name_of
from ...results import Results

# The points that are marked besides the threshold.
USUAL = {"f01": plotting.TARGET, "f40": plotting.BASELINE | {"linestyle": "-."}}


def points_table(results: Results, model: ModelDescription, fit: PopulationSummary) -> Table | None:
    is_msy_used = results.status.get("method") == model.name and "msy" in results.status.get("references", {}).values()
    repeats_fmax = has_constant_recruitment(fit) and not is_msy_used
    rows = [
        [
            reference_name(fit, key),
            words.with_error(point["f"], point.get("f_se"), digits=3),
            words.with_error(point["biomass"], point.get("biomass_se")),
            words.with_error(point["yield"], point.get("yield_se")),
        ]
        for key, point in fit["reference_points"].items()
        if point["f"] is not None and not (key == "msy" and repeats_fmax)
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
    status = results.status
    in_use = status.get("references", {}).get("f_threshold") if status.get("method") == model.name else None
    usual = {key: point["f"] for key, point in points.items() if key in (*USUAL, in_use)}
    marked = {key: f for key, f in usual.items() if f and f < curves["f"].max()}
    for panel, label in zip(
        axes, ("Yield (% of highest)", f"{short_name_of(fit, 'ssb')} (% of unfished)"), strict=True
    ):
        for key, f in marked.items():
            style = plotting.THRESHOLD if key == in_use else USUAL[key]
            panel.axvline(f, label=reference_name(fit, key), **style)
        panel.set(xlabel=label_of(fit, "f"), ylabel=label, ylim=(0, 103))
    if marked:
        plotting.legend_above(axes[0])
    left = words.percent(curves["spawners"].iloc[-1] / curves["spawners"].max())
    best = words.number(curves["f"].iloc[curves["yield"].argmax()])
    alt = (
        f"Yield is highest at an F of {best} within the range shown, "
        f"at whose end {name_of(fit, 'ssb')} is {left} of its unfished level."
    )
    return Figure(
        f"{model.name}_per_recruit",
        f"Yield and {name_of(fit, 'ssb')} per recruit in {model.title}.",
        alt,
        plotting.drawn(canvas),
        f"{model.name}_per_recruit",
    )
