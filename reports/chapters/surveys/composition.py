"""Length and age compositions of the survey catch."""

from typing import Literal, TypeAlias

import pandas as pd
from matplotlib.axes import Axes

from codend.analysis.schema import tables

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section
from ...outline import Entry
from ...results import Index, Results, groups_of

Lengths: TypeAlias = tables.Table[Literal["survey_length_composition"]]
Ages: TypeAlias = tables.Table[Literal["index_at_age"]]
WEIGHT_LINES = 8


def _lengths(results: Results, index: Index) -> Lengths | None:
    if not results.has("survey_length_composition"):
        return None
    rows = results.table("survey_length_composition", index_name=index.name).dropna(subset="length_cm")
    caught = rows[rows["number_per_tow"] > 0]
    return None if caught.empty else caught


def _ages(results: Results, index: Index) -> Ages | None:
    if not results.has("index_at_age"):
        return None
    rows = results.table("index_at_age", index_name=index.name).dropna(subset="age")
    caught = rows[rows["number_per_tow"] > 0]
    return None if caught.empty else caught


def _commonest(rows: pd.DataFrame, column: str) -> str:
    last = rows[rows["year"] == rows["year"].max()]
    return f"{last[column].iloc[last['number_per_tow'].argmax()]:g} in {last['year'].iloc[0]}"


def _weights(axes: Axes, ages: Ages) -> None:
    by_age = groups_of(ages, "age")
    for at, (age, rows) in enumerate(by_age[:WEIGHT_LINES]):
        label = f"{age:g}{'+' if rows['is_plus_group'].any() else ''}"
        axes.plot(plotting.by_year(rows)["weight_kg"], label=label, **plotting.series_style(at) | {"markersize": 2.4})
    plotting.year_axis(axes, ages["year"])
    axes.set(ylabel="Mean weight (kg)", ylim=(0, None))
    axes.legend(title="Age", loc="upper left", bbox_to_anchor=(1, 1.08), labelspacing=0.15, reverse=True)


def _figure(results: Results, index: Index) -> Figure | None:
    lengths, ages = _lengths(results, index), _ages(results, index)
    weights = ages if ages is not None and ages["weight_kg"].notna().any() else None
    shown = [name for name, rows in (("length", lengths), ("age", ages), ("weight", weights)) if rows is not None]
    if not shown:
        return None
    canvas, axes = plotting.grid(2.3 if len(shown) > 1 else 3, len(shown), columns=1)
    panel = dict(zip(shown, axes, strict=True))
    alts = []
    if lengths is not None:
        plotting.bubbles(panel["length"], lengths, "length_cm", largest_pt=11)
        alts.append(f"The commonest length is {_commonest(lengths, 'length_cm').replace(' in', ' cm in')}.")
    if ages is not None:
        plotting.bubbles(panel["age"], ages, "age", largest_pt=14)
        alts.append(f"The commonest age is {_commonest(ages, 'age')}.")
    if weights is not None:
        _weights(panel["weight"], weights)
    canvas.align_ylabels()
    kinds = words.listing([name for name in shown if name != "weight"])
    caption = f"{words.capital(kinds)} composition of the {index.label}"
    caption += "." if weights is None else ", and mean weight at age."
    caption += " A circle’s area shows the share of that year’s fish."
    if weights is not None and weights["age"].nunique() > WEIGHT_LINES:
        caption += f" Weights are of the {WEIGHT_LINES} youngest ages."
    return Figure(
        f"composition_{index.name}", caption, f"{words.capital(index.label)}: {' '.join(alts)}", plotting.drawn(canvas)
    )


def _key(results: Results, index: Index) -> dict[str, object]:
    years = results.table("age_key_coverage", index_name=index.name)
    aged = years[years["unknown_share"] == 0]
    nearest, all_years = aged["nearest_length_share"].max(), aged["all_years_share"].max()
    return {
        "index": index,
        "fish": aged.drop_duplicates(["first_key_year", "last_key_year"])["fish_aged"].median(),
        "nearest": nearest,
        "all_years": all_years,
        "fills_gaps": bool(nearest or all_years),
        "unaged": years.loc[years["unknown_share"] > 0, "year"].tolist(),
        "is_aged": len(aged) > 0,
    }


def build(results: Results) -> Section | None:
    figures = [figure for index in results.indices.values() if (figure := _figure(results, index))]
    values = {
        "figures": [figure.name for figure in figures],
        "from_records": results.has("survey_length_composition"),
        "keys": [_key(results, index) for index in results.indices_in("age_key_coverage")],
    }
    return Section("composition.html", values, figures) if figures else None


SECTION = Entry("surveys", 30, build)
