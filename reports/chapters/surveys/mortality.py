"""Total mortality from survey ages."""

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Index, Results, groups_of

AGES_DRAWN = 4


def _figure(results: Results, indices: list[Index]) -> Figure:
    has_cohorts = results.has("total_mortality_by_cohort")
    canvas, axes = plotting.grid(2.2, 1 + has_cohorts, columns=1)
    alts = []
    for at, index in enumerate(indices):
        style = plotting.series_style(at) | {"label": words.capital(index.label)}
        annual = plotting.by_year(results.table("total_mortality", index_name=index.name))["z"]
        axes[0].plot(annual, **style)
        alts.append(plotting.describe(annual, f"Z from the {index.label}", "units per year"))
        if index in results.indices_in("total_mortality_by_cohort"):
            cohorts = results.table("total_mortality_by_cohort", index_name=index.name)
            axes[1].plot(plotting.by_year(cohorts.rename(columns={"cohort": "year"}))["z"], **style)
    plotting.year_axis(axes[0], results.table("total_mortality")["year"])
    plotting.legend_above(axes[0], columns=3)
    if has_cohorts:
        plotting.year_axis(axes[1], results.table("total_mortality_by_cohort")["cohort"])
        axes[1].set_xlabel("Year class")
    for panel in axes:
        panel.axhline(0, color=plotting.INK, linewidth=0.6)
        panel.set_ylabel("Z (per year)")
    caption = "Total mortality between consecutive surveys" + (
        " (top) and by year class (bottom)." if has_cohorts else "."
    )
    return Figure("mortality", caption, " ".join(alts), plotting.drawn(canvas))


def _ages_figure(results: Results) -> Figure | None:
    if not (indices := results.indices_in("total_mortality_by_age")):
        return None
    canvas, axes = plotting.grid(2.2, len(indices), columns=1)
    alts = []
    for panel, index in zip(axes, indices, strict=True):
        rows = results.table("total_mortality_by_age", index_name=index.name)
        for at, (age, annual) in enumerate(groups_of(rows, "age")[:AGES_DRAWN]):
            panel.plot(plotting.by_year(annual)["z"], label=f"Age {age}", **plotting.series_style(at))
            alts.append(f"{words.fixed(annual['mean_z'].iloc[0], 2)} at age {age} in the {index.label}")
        panel.axhline(0, color=plotting.INK, linewidth=0.6)
        plotting.year_axis(panel, rows["year"])
        panel.set_ylabel(f"Z (per year), {results.labels.name(index.name)}")
        plotting.legend_above(panel, columns=AGES_DRAWN)
    caption = "Total mortality of the youngest recruited ages, each from one survey to the next."
    return Figure("mortality_ages", caption, f"The mean is {words.listing(alts)}.", plotting.drawn(canvas))


def _age_means(results: Results) -> Table | None:
    if not results.has("total_mortality_by_age"):
        return None
    rows = [
        [results.labels.title(name), f"{age} to {age + 1}", str(len(annual)), words.fixed(annual["mean_z"].iloc[0], 2)]
        for (name, age), annual in groups_of(results.table("total_mortality_by_age"), "index_name", "age")
    ]
    return Table(
        "mortality_age_means", "Mean total mortality per year, by age.", ["Index", "Age", "Years", "Mean Z"], rows
    )


def _periods(results: Results) -> Table | None:
    if not results.has("total_mortality_by_period"):
        return None
    rows = results.table("total_mortality_by_period").sort_values(["first_year", "last_year", "index_name"])
    columns = {
        "Period": [words.span(years) for years in zip(rows["first_year"], rows["last_year"], strict=True)],
        "Index": rows["index_name"].map(results.labels.title).tolist(),
        "Years with data": rows["years_used"].astype(str).tolist(),
        "Z": [words.fixed(z, 2) for z in rows["z"]],
    }
    if rows["f"].notna().any():
        columns["F"] = [words.fixed(f, 2) for f in rows["f"]]
    if rows["index_name"].nunique() > 1:
        first = ~rows.duplicated(["first_year", "last_year"])
        means = zip(rows["geometric_mean_z"], first, strict=True)
        columns["Geometric mean Z"] = [words.fixed(z, 2) if shown else "" for z, shown in means]
    return Table.of_columns("mortality_periods", "Mortality per year, pooled over periods.", columns, text_columns=(1,))


def build(results: Results) -> Section | None:
    if not (indices := results.indices_in("total_mortality")):
        return None
    values = {"indices": indices, "has_cohorts": results.has("total_mortality_by_cohort")}
    return Section(
        "mortality.html",
        values,
        [_figure(results, indices), _periods(results), _ages_figure(results), _age_means(results)],
    )


SECTION = Entry("surveys", 40, build)
