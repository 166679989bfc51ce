"""Lengths and ages of the commercial catch, and how well they were sampled."""

import pandas as pd

from codend.analysis.schema.fishery import CatchPart

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results


def _known(results: Results, table: str, column: str) -> pd.DataFrame:
    return results.table(table).dropna(subset=[column, "number"]) if results.has(table) else pd.DataFrame()


def _withheld(results: Results) -> list[CatchPart]:
    return list(results.summary["fishery"]["confidentiality"].get("withheld_compositions", []))


def _figure(results: Results) -> Figure:
    kinds = {
        "length_cm": _known(results, "catch_at_length", "length_cm"),
        "age": _known(results, "catch_at_age", "age"),
    }
    components = sorted(set(kinds["length_cm"]["component"]), reverse=True)
    shown = [(column, rows, name) for column, rows in kinds.items() if len(rows) for name in components]
    canvas, axes = plotting.grid(2.3, len(shown), columns=len(components))
    alts = []
    for panel, (column, rows, name) in zip(axes, shown, strict=True):
        panel.set_title(name.capitalize())
        if len(own := rows[rows["component"] == name]):
            plotting.bubbles(panel, own, column, largest_pt=8 if column == "age" else 6, size="number")
            commonest = own.groupby(column)["number"].sum().idxmax()
            alts.append(f"The commonest {'age' if column == 'age' else 'length in cm'} of {name} is {commonest:g}.")
    caption = "Composition of the commercial catch. A circle’s area shows the share of that year’s fish."
    return Figure("catch_composition", caption, " ".join(alts), plotting.drawn(canvas), "catch_at_length, catch_at_age")


def _at_age(results: Results, column: str) -> Table | None:
    if not results.has("catch_at_age"):
        return None
    rows = results.table("catch_at_age").dropna(subset=["age", "number"])
    # Where a component is withheld, the sum of the others would pass for the whole catch.
    rows = rows[~rows["year"].isin([part["year"] for part in _withheld(results)])]
    if rows.empty:
        return None
    sums = rows.assign(kg=rows["number"] * rows["weight_kg"]).groupby(["year", "age"])[["number", "kg"]].sum()
    wide = (sums["number"] / 1000 if column == "number" else sums["kg"] / sums["number"]).unstack()
    plus = set(rows.loc[rows["is_plus_group"], "age"])
    decimals = 3 if column != "number" else 0 if wide.max().max() > 100 else 2
    columns = {"Year": list(map(str, wide.index))} | {
        f"{age:g}{'+' if age in plus else ''}": [words.fixed(value, decimals) for value in wide[age]] for age in wide
    }
    what = (
        "Commercial catch at age (thousands of fish)" if column == "number" else "Mean weight at age of the catch (kg)"
    )
    return Table.of_columns(
        f"catch_{column}_at_age", f"{what}, landings and discards together.", columns, source="catch_at_age"
    )


def _sampling(results: Results) -> Table:
    rows = annual_series.recent(results.table("catch_sampling")).sort_values(
        ["component", "year"], ascending=[False, True]
    )
    columns = {
        "Year": annual_series.years(rows),
        "Component": rows["component"].tolist(),
        "Samples": annual_series.column(rows, "samples", 0),
        "Fish": annual_series.column(rows, "fish", 0),
        "Fish per 100 mt": annual_series.column(rows, "fish_per_100_mt", 0),
        "Cells borrowing": annual_series.column(rows, "borrowed_cells", 0),
        "Sum of products": annual_series.column(rows, "sum_of_products", 3),
    }
    caption = "Length sampling. The sum of products is numbers at age times mean weights, over the catch."
    return Table.of_columns("catch_sampling", caption, columns, (1,), source="catch_sampling")


def build(results: Results) -> Section | None:
    if not results.has("catch_at_length"):
        return None
    exhibits = (_figure(results), _sampling(results), _at_age(results, "number"), _at_age(results, "weight"))
    withheld: dict[str, list[str]] = {}
    for part in _withheld(results):
        withheld.setdefault(part["component"], []).append(str(part["year"]))
    values = {"settings": results.settings["catch_composition"], "withheld": withheld}
    return Section("catch_composition.html", values, exhibits)


SECTION = Entry("catch", 50, build)
