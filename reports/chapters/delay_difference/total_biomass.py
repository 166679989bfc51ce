"""Projected total biomass, which the delay-difference model gives beside spawning biomass."""

from dataclasses import replace

import pandas as pd

from codend.analysis.schema import tables
from codend.analysis.schema.projections import ScenarioRow

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...quantities import reference_name, series_of
from ...results import Results, groups_of
from .section import MODEL

PAST_YEARS = 12
MOST_YEARS = 5


def _cells(rows: pd.DataFrame, label: str) -> dict[str, list[str]]:
    return {
        label: [words.significant(median) for median in rows["total_biomass"]],
        "90% range": list(map(words.interval, rows["total_biomass_lower"], rows["total_biomass_upper"])),
    }


def _table(results: Results, rows: pd.DataFrame, label: str) -> Table:
    first = rows.loc[~rows["is_interim"], "year"].min()
    rows = rows[~rows["is_interim"] & ((rows["year"] < first + MOST_YEARS) | (rows["year"] == rows["year"].max()))]
    names, years = rows["scenario"].map(results.labels.title).tolist(), rows["year"].astype(str).tolist()
    if results.has("projections_equilibrium"):
        long_run, fit = results.table("projections_equilibrium"), results.population_fit(MODEL.name)
        years += [reference_name(fit, name) for name in long_run["reference"]]
        names += ["Long run, at a constant F"] * len(long_run)
        rows = pd.concat([rows, long_run])
    columns = {"Scenario": names, "Year": years} | _cells(rows, label)
    table = Table.of_columns(
        "projected_total", "Projected total biomass: medians and ranges.", columns, source="projections_scenarios"
    )
    return replace(table, is_grouped=True)


def _figure(results: Results, rows: tables.Table[ScenarioRow], label: str) -> Figure:
    past = series_of(results.population_fit(MODEL.name), "biomass").tail(PAST_YEARS)
    paths = groups_of(rows, "scenario", sort=False)[: len(plotting.SERIES)]
    canvas, (axes,) = plotting.panels(2.4)
    name, first = paths[0]
    band = f"90% of draws under {results.labels.name(name)}"
    axes.fill_between(
        first["year"], first["total_biomass_lower"], first["total_biomass_upper"], color=plotting.SKY, label=band
    )
    axes.plot(past, label="Past", **plotting.POINTS)
    ends = []
    for at, (name, path) in enumerate(paths):
        axes.plot(path["year"], path["total_biomass"], label=results.labels.title(name), **plotting.series_style(at))
        ends.append(f"{words.significant(path['total_biomass'].iloc[-1])} under {results.labels.name(name)}")
    plotting.year_axis(axes, pd.Index([*past.index, *rows["year"]]))
    axes.set(ylabel=label, ylim=(0, None))
    plotting.legend_above(axes, 3)
    alt = f"By {rows['year'].max()} the median, in {results.catch_unit}, reaches {words.listing(ends)}."
    caption = "Median projected total biomass by scenario."
    return Figure("projected_total_paths", caption, alt, plotting.drawn(canvas), "projections_scenarios")


def build(results: Results) -> Section | None:
    projections = results.summary.get("projections")
    if not projections or projections["method"] != MODEL.name:
        return None
    rows, label = results.table("projections_scenarios"), f"Total biomass ({results.catch_unit})"
    if "total_biomass" not in rows:
        return None
    return Section("total_biomass.html", {}, [_table(results, rows, label), _figure(results, rows, label)])


SECTION = Entry("projections", 20, build)
