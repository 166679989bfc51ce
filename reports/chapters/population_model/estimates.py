"""Figures of what a population model estimates. Each is left out where the model has no table for it."""

from typing import cast

from codend.analysis.methods.delay_difference.schema import ReplacementLines
from codend.analysis.schema import tables
from codend.analysis.schema.population import (
    AgeStructuredSummary,
    AtAge,
    Estimates,
    PopulationSummary,
    Selectivity,
    StockRecruit,
    StockRecruitCurve,
    SurplusProduction,
)

from ... import words
from ...exhibits import annual_series, paths, plotting
from ...exhibits.parts import Figure
from ...model_description import ModelDescription
from ...quantities import label_of, name_of, printed_series, quantities_of, series_of, unit_of
from ...results import Results, groups_of

SURPLUS_PT = (420, 140)  # about the size of the axes of surplus production


def trajectories(results: Results, model: ModelDescription, fit: PopulationSummary) -> Figure:
    keys = quantities_of(fit)
    rows: tables.Table[Estimates] = results.table(f"{model.name}_estimates")
    canvas, axes = plotting.grid(2.2, len(keys))
    cuts = ""
    for panel, key in zip(axes, keys, strict=True):
        cuts += annual_series.band(panel, rows[rows["quantity"] == key].dropna(subset="value")).note(name_of(fit, key))
        panel.set_ylabel(label_of(fit, key))
    last = keys[-1]
    course = plotting.describe(series_of(fit, last), name_of(fit, last), unit_of(fit, last), printed_series(fit, last))
    alt = f"In {model.title}: {course}"
    intervals = ", with 90% intervals." if rows["se"].notna().any() else "."
    caption = f"Estimates from {model.title}" + (
        intervals if fit["converged"] else f", which {fit.get('failure', 'did not converge')}."
    )
    return Figure(f"{model.name}_estimates", caption + cuts, alt, plotting.drawn(canvas), f"{model.name}_estimates")


def selectivity(results: Results, model: ModelDescription) -> Figure | None:
    if not results.has(source := f"{model.name}_selectivity"):
        return None
    rows: tables.Table[Selectivity] = results.table(source)
    # A panel holds no more curves than there are styles, so that its legend tells them apart.
    panels = [
        (kind, curves, groups)
        for kind, curves in groups_of(rows, "kind")
        for groups in plotting.in_figures(
            groups_of(curves, "name", "first_year", "last_year", sort=False), len(plotting.SERIES)
        )
    ]
    canvas, axes = plotting.grid(2.6, len(panels))
    halves = []
    for panel, (kind, curves, groups) in zip(axes, panels, strict=True):
        for at, (_, curve) in enumerate(groups):
            name, *years = curve[["name", "first_year", "last_year"]].iloc[0]
            has_blocks = curves.loc[curves["name"] == name, "first_year"].nunique() > 1
            label = results.labels.title(str(name)) + f", {words.span(years)}" * has_blocks
            panel.plot(
                curve["size"],
                curve["selectivity"],
                label=label,
                **plotting.series_style(at) | {"markevery": max(len(curve) // 10, 1)},
            )
            halves.append(
                f"{curve.loc[curve['selectivity'] >= curve['selectivity'].max() / 2, 'size'].min():g} for {label}"
            )
        panel.set(
            xlabel=model.size_label,
            ylabel=f"Share selected by {kind!s}",
            ylim=(0, 1.04),
        )
        panel.locator_params("x", integer=True)
        plotting.legend_above(panel, 2)
    alt = f"Half of full selection is first reached at {model.size_label.lower()} {words.listing(halves[:6])}."
    return Figure(source, f"Selectivity in {model.title}.", alt, plotting.drawn(canvas), source)


def stock_recruit(results: Results, model: ModelDescription, fit: PopulationSummary) -> Figure | None:
    if not results.has(source := f"{model.name}_stock_recruit"):
        return None
    pairs: tables.Table[StockRecruit] = results.table(source)
    canvas, (axes,) = plotting.panels(2.7)
    axes.plot(pairs["ssb"], pairs["recruits"], label="Year", **plotting.POINTS | {"linestyle": "none", "markersize": 4})
    axes.plot(
        pairs["ssb"].iloc[-1], pairs["recruits"].iloc[-1], label=str(pairs["year"].iloc[-1]), **plotting.OPEN_POINTS
    )
    top = pairs["recruits"].max()
    if results.has(f"{source}_curve"):
        curve: tables.Table[StockRecruitCurve] = results.table(f"{source}_curve")
        top = max(top, curve["recruits"].max())
        axes.plot(curve["ssb"][1:], curve["recruits"][1:], label="Fitted curve", **plotting.TREND)
    if results.has(f"{model.name}_replacement_lines"):
        lines: tables.Table[ReplacementLines] = results.table(f"{model.name}_replacement_lines")
        for at, (reference, slope) in enumerate(zip(lines["reference"], lines["recruits_per_ssb"], strict=True)):
            label = "Replacement, " + words.reference(reference).replace("Unfished", "unfished")
            axes.axline((0, 0), slope=slope, label=label, **plotting.series_style(at + 1) | {"marker": ""})
    axes.set(
        xlabel=label_of(fit, "ssb"),
        ylabel=label_of(fit, "recruits"),
        xlim=(0, None),
        ylim=(0, 1.08 * top),
    )
    plotting.legend_above(axes, 6)
    best = pairs.iloc[pairs["recruits"].argmax()].to_dict()
    recruits = printed_series(fit, "recruits")[int(best["year"])]
    alt = (
        f"The largest of {len(pairs)} year classes, {recruits} in {best['year']:.0f}, came from "
        f"{'an SSB' if fit.get('is_ssb_a_weight', True) else 'an output'} of {words.significant(best['ssb'])}."
    )
    return Figure(
        source,
        f"Recruitment against the {name_of(fit, 'ssb')} {model.spawned}, in {model.title}.",
        alt,
        plotting.drawn(canvas),
        source,
    )


def has_predation(fit: PopulationSummary) -> bool:
    """Only an age-structured model can fit predators as a fleet."""
    return bool(cast(AgeStructuredSummary, fit).get("predation_fleets"))


def has_yearly_mortality(fit: PopulationSummary) -> bool:
    return has_predation(fit) or fit["settings"].get("natural_mortality") == "by_year"


def natural_mortality(results: Results, model: ModelDescription, fit: PopulationSummary) -> Figure | None:
    if not (has_yearly_mortality(fit) and results.has(f"{model.name}_at_age")):
        return None
    rows: tables.Table[AtAge] = results.table(f"{model.name}_at_age")
    by_age: dict[int, tables.Table[AtAge]] = dict(groups_of(rows, "age"))
    ages = list(by_age)
    canvas, (axes,) = plotting.panels(2.4)
    for at, age in enumerate(ages[:5]):
        axes.plot(
            by_age[age].set_index("year")["natural_mortality"],
            label=f"Age {age}",
            **plotting.series_style(at),
        )
    plotting.year_axis(axes, rows["year"])
    axes.set(ylabel=f"M{', with predation' * has_predation(fit)} (per year)", ylim=(0, None))
    plotting.legend_above(axes)
    alt = plotting.describe(
        by_age[ages[0]].set_index("year")["natural_mortality"],
        f"M at age {ages[0]}",
        "per year",
    )
    return Figure(
        f"{model.name}_mortality",
        f"Natural mortality of the youngest ages in {model.title}.",
        alt,
        plotting.drawn(canvas),
        f"{model.name}_at_age",
    )


def surplus_production(results: Results, model: ModelDescription, curve: str) -> Figure | None:
    if not results.has(source := f"{model.name}_production"):
        return None
    rows: tables.Table[SurplusProduction] = results.table(source)
    canvas, (axes,) = plotting.panels(2.6)
    axes.plot(
        rows["biomass"], rows["production"], label="Year", **plotting.POINTS | {"linewidth": 0.4, "markersize": 3.6}
    )
    if results.has(f"{source}_curve"):
        axes.plot(
            *results.table(f"{source}_curve").to_numpy().T,
            label=curve,
            **plotting.TREND,
        )
    path = rows.set_index("year")[["biomass", "production"]].dropna()
    shares = paths.scaled(path).assign(biomass=path["biomass"] / path["biomass"].max() / 1.02)
    paths.label_years(axes, path, shares, SURPLUS_PT, most=8)
    axes.axhline(0, **plotting.BASELINE)
    unit = results.catch_unit
    axes.set(xlabel=f"Biomass ({unit})", ylabel=f"Surplus production ({unit})", xlim=(0, None))
    plotting.legend_above(axes)
    alt = plotting.describe_estimates(rows.set_index("year")["production"], "Surplus production", unit)
    return Figure(
        f"{model.name}_surplus",
        f"Surplus production against biomass in {model.title}.",
        alt,
        plotting.drawn(canvas),
        source,
    )
