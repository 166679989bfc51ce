"""Length-weight, growth, maturity and condition."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results

Fit = dict[str, Any]


@dataclass(frozen=True)
class Curve:
    """How one kind of fit is drawn and listed."""

    key: str
    title: str
    observed: str
    axes: tuple[tuple[str, str], tuple[str, str]]  # column and label, of x and of y
    at: Callable[[Fit, Any], Any]
    parameters: dict[str, str]


AGE, LENGTH, WEIGHT = ("age", "Age (years)"), ("length_cm", "Length (cm)"), ("weight_kg", "Weight (kg)")


def _schnute(fit: Fit, age: Any) -> Any:
    growth = (1 - fit["rho"] ** (1 + age - fit["recruit_age"])) / (1 - fit["rho"])
    return fit["prerecruit_weight_kg"] + (fit["recruit_weight_kg"] - fit["prerecruit_weight_kg"]) * growth


CURVES = (
    Curve(
        "length_weight",
        "Length-weight",
        "weight_at_length",
        (LENGTH, WEIGHT),
        lambda fit, length: np.exp(fit["log_a"]) * length ** fit["b"],
        {"log_a": "ln a", "b": "b"},
    ),
    Curve(
        "von_bertalanffy",
        "von Bertalanffy",
        "length_at_age",
        (AGE, LENGTH),
        lambda fit, age: -fit["l_inf_cm"] * np.expm1(-fit["k"] * (age - fit["t0"])),
        {"l_inf_cm": "L∞ (cm)", "k": "K", "t0": "t₀"},
    ),
    Curve(
        "schnute",
        "Schnute",
        "weight_at_age",
        (AGE, WEIGHT),
        _schnute,
        {"recruit_weight_kg": "V (kg)", "rho": "ρ", "j": "J"},  # noqa: RUF001
    ),
    Curve(
        "maturity",
        "Maturity",
        "maturity",
        (AGE, ("mature", "Share mature")),
        lambda fit, age: 0.5 + 0.5 * np.tanh(fit["slope"] * (age - fit["half_mature"]) / 2),
        {"half_mature": "50% at", "slope": "slope"},
    ),
)


def _drawn(results: Results, curve: Curve) -> list[Fit]:
    settings = results.settings["biology"]
    sex = settings["maturity_sex"] if curve.key == "maturity" else "all"
    fits = results.surveys["biology"][curve.key]
    return [fit | settings for fit in fits if fit["sex"] == sex and fit.get("by") != "length"]


def _panel(axes: Axes, results: Results, curve: Curve) -> None:
    (x, x_label), (y, y_label) = curve.axes
    observed = results.table(f"biology_observed_{curve.observed}")
    styles = {season: plotting.series_style(at) for at, season in enumerate(sorted(set(observed["season"])))}
    for season, rows in observed.groupby("season"):
        axes.plot(rows[x], rows[y], label=words.capital(str(season)), **styles[season] | {"linestyle": "none"})
    along = np.linspace(observed[x].min(), observed[x].max(), 80)
    for fit in _drawn(results, curve):
        axes.plot(along, curve.at(fit, along), **styles.get(fit.get("season"), plotting.BASELINE) | {"marker": None})
    axes.set(title=curve.title, xlabel=x_label, ylabel=y_label, ylim=(0, None))
    axes.legend(loc="upper left" if curve.key == "length_weight" else "lower right")


def _curves(results: Results) -> Figure | None:
    if not (curves := [curve for curve in CURVES if _drawn(results, curve)]):
        return None
    canvas, axes = plotting.grid(2.4, len(curves))
    for panel, curve in zip(axes, curves, strict=True):
        _panel(panel, results, curve)
    alt = " ".join(
        f"{curve.title}: {', '.join(f'{label} {words.number(fit[key])}' for key, label in curve.parameters.items())}."
        for curve in curves
        for fit in _drawn(results, curve)[:1]
    )
    return Figure("biology_curves", "Fitted curves, with the observed means as points.", alt, plotting.svg(canvas))


def _parameters(results: Results) -> Table | None:
    rows = []
    for curve in CURVES:
        for fit in results.surveys["biology"][curve.key]:
            title = curve.title + {"age": " at age (years)", "length": " at length (cm)"}.get(fit.get("by"), "")
            values = [
                f"{label} {words.with_error(fit[key], fit[f'{key}_se'])}" for key, label in curve.parameters.items()
            ]
            rows.append([title, fit.get("season", "all"), fit["sex"], f"{fit['fish']:,}", ";  ".join(values)])
    caption = "Biological parameters, with standard errors that treat the fish of one tow as a cluster."
    header = ["Curve", "Season", "Sex", "Fish", "Estimates"]
    return Table("biology_parameters", caption, header, rows, text_columns=(1, 2, 4)) if rows else None


def _maturity_by_year(results: Results) -> Figure | None:
    if not results.has("biology_maturity_by_year"):
        return None
    annual = results.table("biology_maturity_by_year")
    canvas, (axes,) = plotting.panels(2.2)
    alts = []
    for at, (season, rows) in enumerate(annual.groupby("season")):
        style, half, se = plotting.series_style(at), rows["half_mature"], rows["half_mature_se"]
        axes.plot(plotting.by_year(rows)["half_mature"], label=words.capital(str(season)), **style)
        axes.vlines(rows["year"], half - se, half + se, style["color"], linewidth=0.6)
        alts.append(plotting.describe(rows.set_index("year")["half_mature"], f"A50 in {season}", "years"))
    plotting.year_axis(axes, annual["year"])
    axes.set(ylabel="A50 (years)", ylim=(0, 1.25 * max(annual["half_mature"].max(), 1)))
    plotting.legend_above(axes)
    caption = "The age at which half the fish are mature (A50), with bars of one standard error."
    return Figure("maturity_by_year", caption, " ".join(alts), plotting.svg(canvas))


def _condition(results: Results) -> Figure | None:
    if not results.has("fish_condition"):
        return None
    rows = results.table("fish_condition")
    sexed = rows["sex"].isin(["female", "male"])
    rows = rows[sexed] if sexed.any() else rows
    groups = list(rows.groupby(["size_class", "season"]))
    canvas, axes = plotting.grid(1.9, len(groups))
    for panel, ((size_class, season), group) in zip(axes, groups, strict=True):
        for at, (sex, series) in enumerate(group.groupby("sex")):
            panel.plot(plotting.by_year(series)["anomaly"], label=words.capital(str(sex)), **plotting.series_style(at))
        panel.axhline(0, color=plotting.INK, linewidth=0.6)
        plotting.year_axis(panel, rows["year"])
        panel.set(title=f"{words.capital(str(season))}, {size_class}", ylabel="K anomaly")
    axes[0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0, borderpad=0)
    low, high = (rows.iloc[at] for at in (rows["anomaly"].argmin(), rows["anomaly"].argmax()))
    alt = f"Condition is lowest in {low['year']} and highest in {high['year']}."
    caption = "Fulton’s K (100 × g/cm³) as a difference from its mean over all years."
    return Figure("condition", caption, alt, plotting.svg(canvas))


def _comparison(results: Results) -> Figure | None:
    if not results.has("biology_size_comparison"):
        return None
    rows = results.table("biology_size_comparison")
    rows = rows[rows["cohort_decade"].isna()]
    groups = list(rows.groupby(["other_stock", "season"]))
    canvas, axes = plotting.grid(3, len(groups))
    for panel, ((other, season), group) in zip(axes, groups, strict=True):
        sexed = group[group["sex"] != "all"]
        for at, (sex, ages) in enumerate((sexed if len(sexed) else group).groupby("sex")):
            errors = 2 * ages["length_cm_se"], 2 * ages["length_cm_se_other"]
            style = plotting.series_style(at) | {"linestyle": "none", "label": words.capital(str(sex))}
            panel.errorbar(ages["length_cm_other"], ages["length_cm"], *errors, **style)
        panel.axline((group["length_cm"].min(),) * 2, slope=1, **plotting.BASELINE)
        panel.set(title=words.capital(str(season)), xlabel=f"Mean length, {other} (cm)", ylabel="This stock (cm)")
        panel.legend()
    every = rows[rows["sex"] == "all"]
    alt = f"This stock’s fish are the longer in {(every['difference_cm'] > 0).sum()} of {len(every)} comparisons."
    caption = "Mean length at each age against another stock’s, ± 2 standard errors. Equal growth is on the line."
    return Figure("size_comparison", caption, alt, plotting.svg(canvas))


def build(results: Results) -> Section | None:
    if (biology := results.surveys.get("biology")) is None:
        return None
    exhibits = [make(results) for make in (_curves, _parameters, _maturity_by_year, _condition, _comparison)]
    differences = comparisons = None
    if results.has("biology_size_comparison"):
        every = results.table("biology_size_comparison", sex="all")
        differences = every[every["cohort_decade"].isna()]["p"] <= 0.05
        comparisons = {"made": len(differences), "different": int(differences.sum())}
    settings = results.settings["biology"]
    maturity_at_age = [fit for fit in biology["maturity"] if fit["by"] == "age"]
    values = {
        "biology": biology,
        "settings": settings,
        "growth_fits": [fit for fit in biology["von_bertalanffy"] if fit["sex"] == "all"],
        "maturity_fits": [fit for fit in maturity_at_age if fit["sex"] == settings["maturity_sex"]],
        "differences": differences,
        "comparisons": comparisons,
    }
    return Section("biology.html", values, exhibits)


SECTION = Entry("biology", 10, build)
