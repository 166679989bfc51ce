"""What predators eat of the stock."""

from typing import Literal

from codend.analysis.schema import tables
from codend.analysis.schema.common import SettingsJson

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results


def _predators(results: Results) -> dict[str, SettingsJson]:
    """Each predator's settings, by its code as the marts spell it."""
    given = results.settings["consumption"]["predators"]
    return {
        code.upper().lstrip("0"): each | {"name": words.capital(each["name"] or f"species {code}")}
        for code, each in given.items()
    }


def _first_age(results: Results) -> int:
    return int(results.settings["consumption"].get("first_age", 0))


def _totals(results: Results) -> Figure | None:
    total = plotting.by_year(results.table("total_consumption"))
    if total["consumption_mt"].isna().all():
        return None
    canvas, (top, bottom) = plotting.panels(4.4, rows=2)
    annual_series.line_with_band(top, total["consumption_mt"], total["cv"], "Consumption")
    if (window := results.settings["consumption"]["smoothing_years"]) > 1:
        top.plot(total["moving_mean_mt"], label=f"{window}-year mean", **plotting.BASELINE | {"linewidth": 1.1})
    if first_age := _first_age(results):
        top.plot(total["all_ages_mt"], label="With younger prey", **plotting.series_style(2))
    catch = results.table("total_catch").set_index("year")["catch_mt"].reindex(total.index)
    if catch.notna().any():
        top.plot(catch, label="Total catch", **plotting.series_style(1))
    wide = results.table("consumption").pivot(index="year", columns="predator", values="consumption_mt")
    annual_series.stacked_bars(bottom, wide, {code: each["name"] for code, each in _predators(results).items()})
    for panel, label in ((top, "Removals (mt)"), (bottom, "Consumption (mt)")):
        panel.set(ylabel=label, ylim=(0, None))
        plotting.legend_above(panel, columns=4)
    canvas.align_ylabels()
    alt = plotting.describe_estimates(total["consumption_mt"], "The weight eaten", "mt")
    caption = "Consumption by all predators (top) and by each (bottom)"
    caption += f", of prey aged {first_age} and over." if first_age else "."
    return Figure("consumption", caption, alt, plotting.drawn(canvas), "total_consumption, consumption")


def _by_predator(results: Results) -> Table:
    predators = _predators(results)
    means = (
        results.table("consumption")
        .groupby("predator")[["consumption_mt", "cv"]]
        .agg({"consumption_mt": "mean", "cv": "median"})
    )
    diet = results.table("diet", rule="sampled")
    grams = diet[["prey_g", "contents_g"]].mul(diet["stomachs"], axis="index").assign(stomachs=diet["stomachs"])
    rows = means.join(grams.groupby(diet["predator"]).sum()).sort_values("consumption_mt", ascending=False)
    screened = results.table("predator_screening") if results.has("predator_screening") else None
    consistent = set() if screened is None else set(screened.loc[screened["is_consistent"], "predator"])
    settings = [predators.get(code, {"name": code, "alpha": None, "abundance": ""}) for code in rows.index]
    columns = {
        "Predator": [each["name"] for each in settings],
        "Stomachs": annual_series.column(rows, "stomachs", 0),
        "Diet share": [words.percent(share) for share in rows["prey_g"] / rows["contents_g"]],
        "Consistent": ["yes" if code in consistent else "no" for code in rows.index],
        "Rate per hour at 0 °C": [words.number(each["alpha"], 2) for each in settings],
        "Abundance": [each["abundance"].replace("_", " ") for each in settings],
        "Mean (mt)": words.aligned_estimates(rows["consumption_mt"]),
        "Median CV": annual_series.column(rows, "cv", 2),
    }
    years = words.span(results.table("consumption")["year"])
    caption = f"Predators, the stock’s share of their diet by weight, and what they ate of it a year over {years}."
    return Table.of_columns("predators", caption, columns, (3, 5), source="consumption, diet, predator_screening")


def _prey(results: Results) -> Figure | None:
    if not results.has("prey_sizes"):
        return None
    sizes = results.table("prey_sizes").groupby("length_cm")["fish"].sum()
    ages = results.table("consumption_at_age").dropna(subset="age") if results.has("consumption_at_age") else ()
    canvas, axes = plotting.grid(2.2, 2 if len(ages) else 1)
    width = results.settings["consumption"]["prey_bin_cm"]
    axes[0].bar(sizes.index, sizes, width=0.92 * width, align="edge", color=plotting.BLUE)
    axes[0].set(xlabel="Length of prey (cm)", ylabel="Prey measured (fish)")
    if len(axes) > 1:
        rows = results.table("consumption_at_age").dropna(subset="age")
        plotting.bubbles(axes[1], rows, "age", largest_pt=8, size="number")
    caption = "Sizes of the fish found in stomachs" + (", and the ages eaten each year." if len(ages) else ".")
    alt = f"Of {sizes.sum():,} measured prey, most are in the class from {sizes.idxmax():g} cm."
    return Figure("prey", caption, alt, plotting.drawn(canvas), "prey_sizes, consumption_at_age")


def _lately(recent: tables.Table[Literal["total_consumption"]]) -> dict[str, object] | None:
    if recent.empty:
        return None
    per_catch, cannibalism = recent["consumption_per_catch"].dropna(), recent["cannibalism_share"]
    return {
        "years": recent["year"].tolist(),
        "mean_mt": recent["consumption_mt"].mean(),
        "per_catch": per_catch.median() if len(per_catch) else None,
        "cannibalism_share": cannibalism.mean() if cannibalism.sum() > 0 else None,
    }


def build(results: Results) -> Section | None:
    if not results.has("consumption"):
        return None
    known = results.table("total_consumption").dropna(subset="consumption_mt")
    recent = annual_series.recent(known) if len(known) else known
    values = {"settings": results.settings["consumption"], "recent": recent, "lately": _lately(recent)}
    if first_age := _first_age(results):
        eaten = known[known["all_ages_mt"] > 0]
        left_out = 1 - eaten["consumption_mt"] / eaten["all_ages_mt"]
        values["young"] = {"first_age": first_age, "mean_share": left_out.mean() if len(eaten) else None}
    return Section("consumption.html", values, [_totals(results), _by_predator(results), _prey(results)])


SECTION = Entry("consumption", 10, build)
