"""Any population model: its estimates, its fits and its diagnostics."""

from typing import Any

import pandas as pd

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...quantities import NAMES, label_of, measure_of, unit_of
from ...results import MODELS, Results
from ..production import section as production
from . import checks, fits


def _estimates(results: Results, name: str, fit: dict[str, Any]) -> Figure:
    keys = [key for key in NAMES if key in fit]
    canvas, axes = plotting.grid(2.2, len(keys))
    for panel, key in zip(axes, keys, strict=True):
        annual_series.band(panel, results.table(f"{name}_estimates", quantity=key).dropna(subset="value"))
        panel.set_ylabel(label_of(fit, key))
    last = keys[-1]
    alt = f"In {MODELS[name]}: " + plotting.describe(
        pd.Series(fit[last], fit["years"], float), NAMES[last], unit_of(fit, last)
    )
    caption = f"Estimates from {MODELS[name]}" + (
        ", with 90% intervals." if fit["converged"] else ", which did not converge."
    )
    return Figure(f"{name}_estimates", caption, alt, plotting.svg(canvas), f"{name}_estimates")


def _selectivity(results: Results, name: str) -> Figure | None:
    if not results.has(source := f"{name}_selectivity"):
        return None
    rows = results.table(source)
    canvas, axes = plotting.grid(2.6, rows["kind"].nunique())
    halves = []
    for panel, (kind, curves) in zip(axes, rows.groupby("kind"), strict=True):
        groups = curves.groupby(["name", "first_year", "last_year"], sort=False)
        for at, (_, curve) in enumerate(groups):
            label, *years = curve[["name", "first_year", "last_year"]].iloc[0]
            label = str(label) + (
                f", {words.span(years)}" if curves.loc[curves["name"] == label, "first_year"].nunique() > 1 else ""
            )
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
            xlabel=fits.size_label(name),
            ylabel=f"Share selected by {kind!s}",
            ylim=(0, 1.04),
        )
        panel.locator_params("x", integer=True)
        if groups.ngroups <= len(plotting.SERIES):
            plotting.legend_above(panel, 2)
    alt = f"Half of full selection is first reached at {fits.size_label(name).lower()} {words.listing(halves[:6])}."
    return Figure(source, f"Selectivity in {MODELS[name]}.", alt, plotting.svg(canvas), source)


def _stock_recruit(results: Results, name: str, fit: dict[str, Any]) -> Figure | None:
    if not results.has(source := f"{name}_stock_recruit"):
        return None
    pairs = results.table(source)
    canvas, (axes,) = plotting.panels(2.7)
    axes.plot(pairs["ssb"], pairs["recruits"], label="Year", **plotting.POINTS | {"linestyle": "none", "markersize": 4})
    axes.plot(
        pairs["ssb"].iloc[-1], pairs["recruits"].iloc[-1], label=str(pairs["year"].iloc[-1]), **plotting.OPEN_POINTS
    )
    if results.has(f"{source}_curve"):
        axes.plot(*results.table(f"{source}_curve")[1:].to_numpy().T, label="Fitted curve", **plotting.TREND)
    if results.has(f"{name}_replacement_lines"):
        for at, line in enumerate(results.table(f"{name}_replacement_lines").to_dict("records")):
            label = "Replacement, " + words.reference(line["reference"]).replace("Unfished", "unfished")
            axes.axline(
                (0, 0), slope=line["recruits_per_ssb"], label=label, **plotting.series_style(at + 1) | {"marker": ""}
            )
    axes.set(
        xlabel=label_of(fit, "ssb"),
        ylabel=label_of(fit, "recruits"),
        xlim=(0, None),
        ylim=(0, 1.08 * pairs["recruits"].max()),
    )
    plotting.legend_above(axes, 6)
    best = pairs.iloc[pairs["recruits"].argmax()].to_dict()
    alt = (
        f"The largest of {len(pairs)} year classes, {words.number(best['recruits'])} in {best['year']:.0f}, came from "
        f"an SSB of {words.number(best['ssb'])}."
    )
    return Figure(
        source,
        f"Recruitment against the spawning biomass of the year before, in {MODELS[name]}.",
        alt,
        plotting.svg(canvas),
        source,
    )


def _natural_mortality(results: Results, name: str, fit: dict[str, Any]) -> Figure | None:
    if not fit.get("predation_fleets"):
        return None
    rows = results.table(f"{name}_at_age")
    canvas, (axes,) = plotting.panels(2.4)
    for at, age in enumerate(fit["ages"][:5]):
        axes.plot(
            rows[rows["age"] == age].set_index("year")["natural_mortality"],
            label=f"Age {age}",
            **plotting.series_style(at),
        )
    plotting.year_axis(axes, rows["year"])
    axes.set(ylabel="M, with predation (per year)", ylim=(0, None))
    plotting.legend_above(axes)
    alt = plotting.describe(
        rows[rows["age"] == fit["ages"][0]].set_index("year")["natural_mortality"],
        f"M at age {fit['ages'][0]}",
        "per year",
    )
    return Figure(
        f"{name}_mortality",
        f"Natural mortality of the youngest ages in {MODELS[name]}.",
        alt,
        plotting.svg(canvas),
        f"{name}_at_age",
    )


def build(name: str, results: Results) -> Section | None:
    if (fit := results.methods.get(name)) is None:
        return None
    exhibits = [
        checks.checklist(name, fit),
        _estimates(results, name, fit),
        *production.exhibits(results, name, fit),
        *fits.exhibits(results, name),
        _selectivity(results, name),
        _natural_mortality(results, name, fit),
        _stock_recruit(results, name, fit),
        *checks.exhibits(results, name, fit),
    ]
    values = {
        "name": name,
        "fit": fit,
        "settings": fit["settings"],
        "measure": NAMES[measure_of(fit)],
        "key": measure_of(fit),
    }
    return Section(f"{name}.html", values, exhibits)


def _estimates_table(name: str, fit: dict[str, Any]) -> Table:
    columns = {"Year": list(map(str, fit["years"]))}
    for key in (key for key in NAMES if key in fit):
        both = words.aligned([*fit[key], *fit[f"{key}_se"]])
        columns |= {
            label_of(fit, key): both[: len(fit[key])],
            f"SE of {label_of(fit, key).split()[0]}": both[len(fit[key]) :],
        }
    return Table.of_columns(
        f"{name}_series", f"Annual estimates from {MODELS[name]}.", columns, source=f"{name}_estimates"
    )


def _at_age_table(results: Results, name: str, column: str, caption: str) -> Table:
    wide = results.table(f"{name}_at_age").pivot(index="year", columns="age", values=column)
    decimals = 3 if column != "number" else 0 if wide.max().max() > 1000 else 2
    columns = {"Year": list(map(str, wide.index))}
    columns |= {
        f"{age}{'+' if age == wide.columns[-1] else ''}": [words.fixed(value, decimals) for value in wide[age]]
        for age in wide.columns
    }
    return Table.of_columns(
        f"{name}_{column}_at_age", f"{caption}, from {MODELS[name]}.", columns, source=f"{name}_at_age"
    )


def appendix(results: Results) -> Section | None:
    tables = []
    for name in MODELS:
        if (fit := results.methods.get(name)) and fit["converged"]:
            tables.append(_estimates_table(name, fit))
            if results.has(f"{name}_at_age"):
                tables.append(
                    _at_age_table(results, name, "number", f"Numbers at age on 1 January ({unit_of(fit, 'recruits')})")
                )
            if fit.get("predation_fleets"):
                tables.append(
                    _at_age_table(
                        results, name, "natural_mortality", "Natural mortality at age, with predation (per year)"
                    )
                )
    return Section("tables.html", {}, tables) if tables else None
