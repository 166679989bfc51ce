"""Survey indices: how each was estimated, and its values."""

from typing import Any

import pandas as pd

from codend.reports import plotting, words
from codend.reports.exhibits import Figure, Section, Table
from codend.reports.results import Index, Results

MOST_PANELS = 4


def _indices_figure(results: Results, indices: list[Index], number: int) -> Figure:
    canvas, axes = plotting.panels(0.4 + 1.65 * len(indices), rows=len(indices))
    years = results.table("stock_indices")["year"]
    alts = []
    for panel, index in zip(axes, indices, strict=True):
        series = results.index_series(index)
        plotting.plot_index(panel, series, "Annual", color=plotting.BLUE, linewidth=1)
        plotting.year_axis(panel, years)
        panel.set(title=words.capital(index.label), ylabel=f"Index ({index.unit})", ylim=(0, None), xlabel="")
        alts.append(plotting.describe(series.set_index("year")["value"], f"The {index.label}", index.unit))
    axes[-1].set_xlabel("Year")
    canvas.align_ylabels()
    shown = pd.concat(map(results.index_series, indices))
    caption = "Indices by year" + (", with bars of one standard error." if shown["se"].notna().any() else ".")
    if (shown["area_sampled_fraction"] < plotting.WELL_SAMPLED).any():
        caption += f" Open circles mark years in which under {plotting.WELL_SAMPLED:.0%} of the area was sampled."
    return Figure(f"indices_{number}", caption, " ".join(alts), plotting.svg(canvas))


def _calibrations(results: Results) -> Table | None:
    applied = results.table("applied_calibrations").sort_values(["index_name", "first_year", "source_row"])
    applied = applied[(applied["weight_multiplier"] != 1) | (applied["number_multiplier"] != 1)]
    if applied.empty:
        return None
    columns = {
        "Index": applied["index_name"].tolist(),
        "Vessel": applied["vessel"].fillna("All").tolist(),
        "Years": [words.span(years) for years in zip(applied["first_year"], applied["last_year"], strict=True)],
        "Tows": words.aligned(applied["tows"], most_decimals=0),
        "Weight": [words.fixed(factor, 3) for factor in applied["weight_multiplier"]],
        "Number": [words.fixed(factor, 3) for factor in applied["number_multiplier"]],
        "Note": applied["note"].fillna("").tolist(),
    }
    caption = "Calibration factors applied to the catch of each tow. Factors that overlap multiply."
    return Table.of_columns("calibrations", caption, columns, text_columns=(1, 2, 6))


def _design(results: Results, index: Index) -> dict[str, Any]:
    estimates = results.table("survey_index", index_name=index.name)
    return {"index": index, "settings": results.settings["indices"][index.name], "estimates": estimates}


def build(results: Results) -> Section | None:
    from_records = [index for index in results.indices.values() if index.from_records]
    indices = list(results.indices.values())
    if not from_records and all(index.name == results.status["index"] for index in indices):
        return None
    groups = [indices[at : at + MOST_PANELS] for at in range(0, len(indices), MOST_PANELS)]
    if [index.name for index in indices] == [results.status["index"]]:
        groups = []  # the state of the stock has shown it
    figures = [_indices_figure(results, group, number) for number, group in enumerate(groups, 1)]
    values = {
        "designs": [_design(results, index) for index in from_records],
        "supplied": [index.label for index in indices if not index.from_records],
        "figures": [figure.name for figure in figures],
    }
    return Section("surveys.html", values, [*figures, _calibrations(results)])


def _estimates_table(index: Index, estimates: pd.DataFrame) -> Table:
    columns = {"Year": estimates["year"].astype(str).tolist(), "Tows": words.aligned(estimates["tows"], 1)}
    for name, heading in (("kg_per_tow", "Weight per tow (kg)"), ("number_per_tow", "Number per tow")):
        both = words.aligned([*estimates[name], *estimates[f"{name}_se"]])
        columns |= {
            heading: both[: len(estimates)],
            f"SE of {heading.split()[0].lower()}": both[len(estimates) :],
        }
    if estimates["biomass_mt"].notna().any():
        columns["Swept-area biomass (mt)"] = words.aligned(estimates["biomass_mt"])
    if estimates["abundance"].notna().any():
        columns["Abundance (millions)"] = words.aligned(estimates["abundance"] / 1e6)
    columns["Area sampled"] = [words.percent(share) for share in estimates["area_sampled_fraction"]]
    columns["Single-tow strata"] = words.aligned(estimates["single_tow_strata"], 1)
    return Table.of_columns(f"survey_{index.name}", f"Stratified estimates for the {index.label}.", columns)


def build_appendix(results: Results) -> Section | None:
    tables = [
        _estimates_table(index, results.table("survey_index", index_name=index.name))
        for index in results.indices.values()
        if index.from_records
    ]
    return Section("survey_tables.html", {"tables": [table.name for table in tables]}, tables) if tables else None
