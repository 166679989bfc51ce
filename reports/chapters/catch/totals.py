"""Catch by component."""

from typing import Any

import pandas as pd

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section
from ...results import Results


def catch_by_component(results: Results) -> pd.DataFrame:
    """Years by components, the largest component first."""
    wide = results.table("catch_by_component").pivot(index="year", columns="component", values="catch_mt")
    return wide[wide.sum().sort_values(ascending=False).index]


def latest_catch(results: Results, last_year: int | None) -> dict[str, Any] | None:
    """What the sentences on catch say."""
    totals = results.table("total_catch").set_index("year")["catch_mt"].dropna().loc[:last_year]
    if totals.empty:
        return None
    year, components = totals.index[-1], catch_by_component(results)
    parts = components.loc[year].dropna()
    return {
        "year": year,
        "total_mt": totals[year],
        "parts": [(str(name).replace("_", " "), value) for name, value in parts.items()] if len(parts) > 1 else [],
        "peak_year": totals.idxmax(),
        "peak_mt": totals.max(),
        "years": totals.index.tolist(),
        "late_starts": [
            (str(name).replace("_", " "), values.first_valid_index())
            for name, values in components.items()
            if (values.first_valid_index() or 0) > components.index[0]
        ],
    }


def catch_figure(results: Results) -> Figure | None:
    components = catch_by_component(results)
    if components.empty:
        return None
    canvas, (axes,) = plotting.panels(2.5)
    annual_series.stacked_bars(axes, components)
    if (msy := results.status["msy_mt"]) is not None:
        axes.axhline(msy, label=f"MSY proxy ({words.number(msy)})", **plotting.TARGET)
    axes.set_ylabel("Catch (mt)")
    plotting.legend_above(axes)
    totals = results.table("total_catch").set_index("year")["catch_mt"]
    caption = f"Catch{' by component' if len(components.columns) > 1 else ''}, {words.span(components.index)}."
    is_withheld = totals.index.isin(annual_series.withheld_years(results.table("total_catch")))
    for state, years in (
        ("unknown", totals.index[totals.isna() & ~is_withheld]),
        ("withheld", totals.index[is_withheld]),
    ):
        if len(years):
            caption += (
                f" A component is {state} in {words.listing(list(map(str, years)))}, so the bar there is incomplete."
            )
    return Figure(
        "catch", caption, plotting.describe(totals, "Total catch", "mt"), plotting.svg(canvas), "catch_by_component"
    )


def build(results: Results) -> Section | None:
    parts = results.table("catch_by_component")
    if parts.empty:
        return None
    names = {name: str(name).replace("_", " ") for name in catch_by_component(results).columns}
    supplied = [
        label for name, label in names.items() if (parts.loc[parts["component"] == name, "source"] == "series").all()
    ]
    return Section("catch.html", {"components": list(names.values()), "supplied": supplied}, [catch_figure(results)])
