"""Discards from observers' records."""

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results


def _figure(results: Results) -> Figure | None:
    rows = plotting.by_year(results.table("discards"))
    if rows["discards_mt"].isna().all():
        return None
    canvas, (axes,) = plotting.panels(2.4)
    annual_series.line_with_band(axes, rows["discards_mt"], rows["cv"], "Estimate")
    if len(hindcast := rows.loc[rows["hindcast_cells"] > 0, "discards_mt"]):
        axes.plot(hindcast, label="Hindcast", **plotting.OPEN_POINTS)
    axes.set(ylabel="Dead discards (mt)", ylim=(0, None))
    plotting.legend_above(axes)
    alt = plotting.describe(rows["discards_mt"], "The discard estimate", "mt")
    return Figure("discards", "Discards recorded under the stock’s species.", alt, plotting.drawn(canvas), "discards")


def _by_year(results: Results) -> Table:
    rows = annual_series.recent(results.table("discards"))
    columns = {
        "Year": annual_series.years(rows),
        "Discards (mt)": annual_series.column(rows, "discards_mt"),
        "CV": annual_series.column(rows, "cv", 2),
        "Observed trips": annual_series.column(rows, "observed_trips", 0),
        "Cells": annual_series.column(rows, "cells", 0),
        "Imputed cells": annual_series.column(rows, "imputed_cells", 0),
        "Share imputed": [words.percent(share) for share in rows["imputed_share"]],
    }
    return Table.of_columns("discards_by_year", "Discards and their coverage.", columns, source="discards")


def _trips_left_out(results: Results) -> Table | None:
    if results.settings["discards"].get("trips", "all") == "all":
        return None
    rows = annual_series.recent(results.table("discards"))
    rows = rows.assign(caught_none=rows["observed_trips_left_out"] - rows["trips_discarding_all"])
    columns = {
        "Year": annual_series.years(rows),
        "Observed, used": annual_series.column(rows, "observed_trips", 0),
        "Observed, discarded all": annual_series.column(rows, "trips_discarding_all", 0),
        "Observed, caught none": annual_series.column(rows, "caught_none", 0),
        "In the landings, left out": annual_series.column(rows, "landed_trips_left_out", 0),
    }
    caption = "Trips used for the discard ratios, and those left out because they kept none of the stock."
    return Table.of_columns("trips_left_out", caption, columns, source="discards")


def _fleets(results: Results) -> Table:
    last_year = results.table("discards_by_fleet")["year"].max()
    rows = results.table("discards_by_fleet", year=last_year).sort_values("discards_mt", ascending=False)
    target = results.settings["discards"]["target_cv"]
    columns = {
        "Gear": [gear.capitalize() if gear.isupper() else gear for gear in rows["gear"]],
        "Mesh": rows["mesh_class"].tolist(),
        "Region": rows["region"].tolist(),
        "Discards (mt)": annual_series.column(rows, "discards_mt"),
        "CV": annual_series.column(rows, "cv", 2),
        "Trips": annual_series.column(rows, "trips", 0),
        "Observed": annual_series.column(rows, "observed_trips", 0),
        "Needed": annual_series.column(rows.assign(trips_needed=-(-rows["trips_needed"] // 1)), "trips_needed", 0),
    }
    caption = f"Discards by fleet in {last_year}, and the observed trips needed for a CV of {target:g}."
    return Table.of_columns("discards_by_fleet", caption, columns, (1, 2), source="discards_by_fleet")


def build(results: Results) -> Section | None:
    if not results.has("discards"):
        return None
    cells = results.table("discards").filter(like="cells").sum().astype(int)
    trips = results.table("discards").filter(like="trips").sum().astype(int)
    values = {"settings": results.settings["discards"], "cells": cells.to_dict(), "trips": trips.to_dict()}
    exhibits = [_figure(results), _by_year(results), _trips_left_out(results), _fleets(results)]
    return Section("discards.html", values, exhibits)


SECTION = Entry("catch", 30, build)
