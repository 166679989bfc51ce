"""The catch in a method's own file."""

import pandas as pd

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results, groups_of
from ..catch.totals import catch_figure, file_components
from ..summary.latest_catch import WHOLE_TONS_FROM_MT
from .compositions import composition_figures


def cv_range(cvs: "pd.Series[float]") -> str:
    """The lowest and highest, or the one value."""
    ends = [words.fixed(cv, 2) for cv in (cvs.min(), cvs.max())]
    return "–".join(dict.fromkeys(ends))


def _components(results: Results) -> Table:
    unit, rows = results.catch_unit, []
    removals = results.table("file_catch")
    decimals = 0 if removals["catch"].max() >= WHOLE_TONS_FROM_MT else 2
    for name, part in groups_of(removals, "component", sort=False):
        taken = part[part["catch"] > 0]
        last = part.loc[part["year"] == removals["year"].max(), "catch"].sum(min_count=1)
        years = words.span(taken["year"]) if len(taken) else words.MISSING
        weights = words.aligned([taken["catch"].mean(), last], most_decimals=decimals)
        rows.append([results.labels.title(name), years, *weights, cv_range(part["cv"])])
    header = ["Component", "Years", f"Mean ({unit})", f"{removals['year'].max()} ({unit})", "CV"]
    caption = "The removals in the file. The span and the mean are of the years with any."
    return Table("file_components", caption, header, rows, source="file_catch")


def _beside_the_stocks(results: Results) -> Figure:
    """Where the marts have catch too."""
    components = file_components(results)
    canvas, (axes,) = plotting.panels(2.5)
    annual_series.stacked_bars(axes, components)
    totals = plotting.by_year(results.table("total_catch"))["catch_mt"]
    axes.plot(totals, label="The stock’s catch", **plotting.OPEN_POINTS)
    plotting.year_axis(axes, components.index.union(totals.index))
    axes.set_ylabel("Catch (mt)")
    plotting.legend_above(axes)
    alt = plotting.describe(components.sum(axis="columns", skipna=False), "The file’s catch", "mt")
    caption = "The catch in the model’s file (bars), and the stock’s total catch."
    return Figure("file_catch", caption, alt, plotting.drawn(canvas), "file_catch, total_catch")


def build(results: Results) -> Section | None:
    if (file := results.file) is None or not results.has("file_catch"):
        return None
    removals, components = results.table("file_catch"), file_components(results)
    eaten = removals.loc[removals["kind"] == "consumption", "component"].unique()
    ages = list(composition_figures(results, "catch", "the catch"))
    values = {
        "file": file,
        "years": components.index.tolist(),
        "components": components.columns.tolist(),
        "predators": [results.labels.title(name) for name in eaten],
        "has_discards": bool((removals["kind"] == "discards").any()),
        "ages": [figure.name for figure in ages],
    }
    has_detail = removals["component"].nunique() > 1 or removals["cv"].notna().any()
    figure = catch_figure(results) if file["gives_catch"] else _beside_the_stocks(results)
    return Section("file_catch.html", values, [_components(results) if has_detail else None, figure, *ages])


SECTION = Entry("catch", 60, build)
