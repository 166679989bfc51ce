"""Projections with their risks, and the catch advice."""

from dataclasses import replace
from typing import Literal

import pandas as pd

from codend.analysis.schema import tables
from codend.analysis.schema.common import YearMonths
from codend.analysis.schema.projections import Advice, Projections, ScenarioRow

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...quantities import Basis, limit_unit, reference_name, series_of
from ...results import Results, groups_of
from .risks import checkpoint_table, risk_figure, risk_table

RISKS = {"p_overfishing": "Chance of overfishing", "p_overfished": "Chance overfished", "p_rebuilt": "Chance at target"}
PAST_YEARS = 12
MOST_FANS = 6
MOST_YEARS = 5


def _biomass(results: Results, rows: tables.Table[ScenarioRow]) -> list[str]:
    if results.status["index"]:  # it starts at the index of the status, which has three digits
        return [words.significant(index) for index in rows["biomass"]]
    errors = (rows["biomass_upper"] - rows["biomass_lower"]) / (2 * annual_series.Z_90)
    return words.to_errors(rows["biomass"].tolist(), errors.tolist(), like=0)


def _table(results: Results, rows: tables.Table[ScenarioRow], basis: Basis) -> Table:
    rows = rows[~rows["is_interim"] | (rows["scenario"] == rows["scenario"].iloc[0])]
    first = rows.loc[~rows["is_interim"], "year"].min()
    rows = rows[(rows["year"] < first + MOST_YEARS) | (rows["year"] == rows["year"].max())]
    columns = {
        "Scenario": rows["scenario"].map(results.labels.title).mask(rows["is_interim"], "Interim").tolist(),
        "Year": rows["year"].map(results.advice_months.name).tolist(),
        f"Catch ({basis.catch_unit})": words.aligned(rows["catch"]),
        basis.f_label: [words.significant(f) for f in rows["f"]],
        basis.biomass_label: _biomass(results, rows),
    }
    columns |= {label: [words.chance(p) for p in rows[key]] for key, label in RISKS.items() if rows[key].notna().any()}
    caption = "Projections by scenario: medians and risks."
    return replace(Table.of_columns("projections", caption, columns, source="projections_scenarios"), is_grouped=True)


def _past(results: Results) -> "pd.Series[float]":
    if name := results.status.get("method"):
        return series_of(results.population_fit(name), results.status["measure"])
    return results.table("status_series").set_index("year")["index_mean"]


def _fans(results: Results, rows: tables.Table[ScenarioRow], basis: Basis) -> Figure:
    names, status, first = list(dict.fromkeys(rows["scenario"]))[:MOST_FANS], results.status, rows["year"].min()
    paths: dict[str, tables.Table[ScenarioRow]] = dict(groups_of(rows, "scenario"))
    past = _past(results).loc[first - PAST_YEARS : first - 1]
    canvas, axes = plotting.grid(2.0 if len(names) < 4 else 1.8, len(names), 3 if len(names) in (3, 5, 6) else 2)
    top = 1.05 * max(rows["biomass_upper"].max(), past.max(), status["biomass_target"] or 0)
    for panel, name in zip(axes, names, strict=True):
        path = paths[name]
        panel.plot(past, label="Past", **plotting.POINTS)
        panel.fill_between(
            path["year"], path["biomass_lower"], path["biomass_upper"], color=plotting.SKY, label="90% of draws"
        )
        panel.plot(path["year"], path["biomass"], label="Median", marker="o", markersize=2.5, **plotting.TREND)
        if target := status["biomass_target"]:
            panel.axhline(target, label="Target", **plotting.TARGET)
        if threshold := status["biomass_threshold"]:
            panel.axhline(threshold, label="Threshold", **plotting.THRESHOLD)
        plotting.year_axis(panel, pd.Index([*past.index, *path["year"]]))
        panel.set(title=results.labels.title(name), ylabel=basis.biomass_label, ylim=(0, top))
    plotting.shared_legend(canvas, axes[0])
    ends: tables.Table[ScenarioRow] = rows[(rows["year"] == rows["year"].max()) & rows["scenario"].isin(names)]
    alt = (
        f"By {results.advice_months.name(ends['year'].iloc[0])} the median, in {basis.biomass_unit}, reaches "
        + words.listing(
            [
                f"{value} under {results.labels.name(name)}"
                for name, value in zip(ends["scenario"], _biomass(results, ends), strict=True)
            ]
        )
        + "."
    )
    return Figure(
        "projection_fans",
        f"Projected {basis.biomass} by scenario.",
        alt,
        plotting.drawn(canvas),
        "projections_scenarios",
    )


def _equilibrium(results: Results, basis: Basis) -> Table | None:
    if not results.has("projections_equilibrium"):
        return None
    rows = results.table("projections_equilibrium")
    fit = results.population_fit(str(results.status["method"]))
    columns = {
        "Point": [reference_name(fit, name) for name in rows["reference"]],
        basis.f_label: [words.significant(f) for f in rows["f"]],
    }
    for key, name, label in (
        ("yield", "yield", f"Yield ({basis.catch_unit})"),
        ("biomass", basis.short_biomass, basis.biomass_label),
    ):
        columns[label] = [words.significant(median) for median in rows[key]]
        columns[f"90% range of {name}"] = list(map(words.interval, rows[f"{key}_lower"], rows[f"{key}_upper"]))
    return Table.of_columns(
        "equilibrium", "Long-run medians at a constant F.", columns, source="projections_equilibrium"
    )


def _discards_basis(advice: Advice) -> str:
    settings = advice["settings"]
    if advice.get("is_landings_only"):
        return "No part of these limits"
    if settings["discards_mt"] is not None or settings["discard_share"] is not None:
        return "Given in the settings"
    if advice["discards_mt"]:
        return f"Their share of the catch in {words.span(advice['recent_years'])}"
    return "No discards are recorded"


def _advice_caption(advice: Advice, months: YearMonths) -> str:
    if year := advice["year"]:
        return f"Catch advice for {months.name(year)}" + (f", {advice['months']}." if "months" in advice else ".")
    if months == YearMonths():
        return "Catch advice."
    return f"Catch advice for a fishing year, {months.month_name(0)} to {months.month_name(11)}."


def _advice(advice: Advice | None, unit: str, months: YearMonths) -> Table | None:
    if not advice or advice["abc_mt"] is None:
        return None
    settings = advice["settings"]
    caught = "landings" if advice.get("is_landings_only") else "catch"
    first: tuple[str, float | None, str]
    if advice["basis"] == "ismooth":
        first = (f"Recent {caught}", advice["recent_catch_mt"], f"Mean of {words.span(advice['recent_years'])}")
        rule = f"Recent {caught} × Ismooth’s multiplier of {words.fixed(advice['multiplier'], 3)}"
    else:
        spread = f"CV {words.fixed(advice['ofl_cv'], 2)}" + ", as given" * bool(settings["ofl_cv"])
        first = ("Overfishing limit (OFL)", advice["ofl_mt"], "No CV" if advice["ofl_cv"] is None else spread)
        rule = f"{words.percent(advice['p_star'])} risk of passing the OFL"
        if advice["basis"] == "f_target":
            rule = "At the F target" + f": {rule}" * (advice["p_star"] is not None)
        rule += ", by the risk policy" * (settings["p_star"] == "policy")
    landings_rule = f"{words.percent(settings['landings_share'])} of the ACL" + " after discards" * (
        advice["discards_mt"] is not None
    )
    rows = [
        first,
        ("Acceptable biological catch (ABC)", advice["abc_mt"], rule),
        ("Annual catch limit (ACL)", advice["acl_mt"], f"{words.percent(settings['acl_share'])} of the ABC"),
        ("Expected discards", advice["discards_mt"], _discards_basis(advice)),
        ("Allowable landings", advice["landings_mt"], landings_rule),
    ]
    return Table(
        "advice",
        _advice_caption(advice, months),
        ["Step", f"Weight ({unit})", "Basis"],
        [[a, words.number(b), c] for a, b, c in rows],
        (2,),
        [1],
        "advice",
    )


def _ofl_distribution(advice: Advice | None, unit: str) -> Table | None:
    if not advice or not (found := advice.get("ofl_percentiles")):
        return None
    rows = [[f"OFL ({unit})", *words.aligned(found.values())]]
    return Table(
        "ofl_distribution", "The distribution of the overfishing limit.", ["Percentile", *found], rows, source="advice"
    )


def _dynamics(projections: Projections) -> Literal["index", "recruitment", "process_error"]:
    """What carries the stock from one year to the next."""
    if projections["method"] == "aim":
        return "index"
    return "recruitment" if projections["recruitment_years"] else "process_error"


def build(results: Results) -> Section | None:
    projections, advice, basis = (
        results.summary.get("projections"),
        results.summary.get("advice"),
        Basis.of(results, results.status),
    )
    unit = limit_unit(results, results.status)
    exhibits: list[Figure | Table | None] = [
        _advice(advice, unit, results.advice_months),
        _ofl_distribution(advice, unit),
    ]
    if projections and basis:
        rows = results.table("projections_scenarios")
        exhibits += [_table(results, rows, basis), _fans(results, rows, basis), _equilibrium(results, basis)]
        exhibits += [checkpoint_table(results, basis), risk_table(results, basis), risk_figure(results, basis)]
    values = {
        "projections": projections,
        "advice": advice,
        "basis": basis,
        "catch_unit": unit,
        "has_control_rule": "control_rule" in results.status,
        "dynamics": _dynamics(projections) if projections else None,
    }
    return Section("projections.html", values, exhibits) if projections or advice else None


SECTION = Entry("projections", 10, build)
