"""Growth, maturity and condition."""

from ... import words
from ...exhibits import plotting
from ...exhibits.intervals import Reach
from ...exhibits.parts import Figure, Section
from ...outline import Entry
from ...results import Results, groups_of
from . import curves


def _maturity_by_year(results: Results) -> Figure | None:
    if not results.has("biology_maturity_by_year"):
        return None
    annual = results.table("biology_maturity_by_year")
    canvas, (axes,) = plotting.panels(2.2)
    upper = (annual["half_mature"] + annual["half_mature_se"]).groupby(annual["year"]).max()
    reach = Reach.of(upper, annual["half_mature"])
    alts = []
    for at, (season, rows) in enumerate(groups_of(annual, "season")):
        style, half, se = plotting.series_style(at), rows["half_mature"], rows["half_mature_se"]
        axes.plot(plotting.by_year(rows)["half_mature"], label=words.capital(str(season)), **style)
        axes.vlines(rows["year"], half - se, half + se, style["color"], linewidth=0.6)
        alts.append(plotting.describe(rows.set_index("year")["half_mature"], f"A50 in {season}", "years"))
    plotting.year_axis(axes, annual["year"])
    axes.set_ylabel("A50 (years)")
    reach.mark(axes)
    plotting.legend_above(axes)
    caption = "The age at which half the fish are mature (A50), with bars of one standard error." + reach.note()
    return Figure("maturity_by_year", caption, " ".join(alts), plotting.drawn(canvas))


def _condition(results: Results) -> Figure | None:
    if not results.has("fish_condition"):
        return None
    rows = results.table("fish_condition")
    sexed = rows["sex"].isin(["female", "male"])
    rows = rows[sexed] if sexed.any() else rows
    groups = groups_of(rows, "size_class", "season")
    canvas, axes = plotting.grid(1.9, len(groups))
    for panel, ((size_class, season), group) in zip(axes, groups, strict=True):
        for at, (sex, series) in enumerate(groups_of(group, "sex")):
            panel.plot(plotting.by_year(series)["anomaly"], label=words.capital(str(sex)), **plotting.series_style(at))
        panel.axhline(0, color=plotting.INK, linewidth=0.6)
        plotting.year_axis(panel, rows["year"])
        panel.set(title=f"{words.capital(str(season))}, {size_class}", ylabel="K anomaly")
    plotting.shared_legend(canvas, axes[0])
    low, high = (rows.iloc[at] for at in (rows["anomaly"].argmin(), rows["anomaly"].argmax()))
    alt = f"Condition is lowest in {low['year']} and highest in {high['year']}."
    caption = "Fulton’s K (100 × g/cm³) as a difference from its mean over all years."
    return Figure("condition", caption, alt, plotting.drawn(canvas))


def _comparison(results: Results) -> Figure | None:
    if not results.has("biology_size_comparison"):
        return None
    rows = results.table("biology_size_comparison")
    rows = rows[rows["cohort_decade"].isna()]
    groups = groups_of(rows, "other_stock", "season")
    canvas, axes = plotting.grid(3, len(groups))
    for panel, ((other, season), group) in zip(axes, groups, strict=True):
        sexed = group[group["sex"] != "all"]
        for at, (sex, ages) in enumerate(groups_of((sexed if len(sexed) else group), "sex")):
            errors = 2 * ages["length_cm_se"], 2 * ages["length_cm_se_other"]
            style = plotting.series_style(at) | {"linestyle": "none", "label": words.capital(str(sex))}
            panel.errorbar(ages["length_cm_other"], ages["length_cm"], *errors, **style)
        panel.axline((group["length_cm"].min(),) * 2, slope=1, **plotting.BASELINE)
        panel.set(
            title=words.capital(str(season)),
            xlabel=f"Mean length, {results.labels.name(other)} (cm)",
            ylabel="This stock (cm)",
        )
        panel.legend()
    every = rows[rows["sex"] == "all"]
    alt = f"This stock’s fish are the longer in {(every['difference_cm'] > 0).sum()} of {len(every)} comparisons."
    caption = "Mean length at each age against another stock’s, ± 2 standard errors. Equal growth is on the line."
    return Figure("size_comparison", caption, alt, plotting.drawn(canvas))


def build(results: Results) -> Section | None:
    if (biology := results.surveys.get("biology")) is None:
        return None
    exhibits = [
        make(results) for make in (curves.figure, curves.parameters, _maturity_by_year, _condition, _comparison)
    ]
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
