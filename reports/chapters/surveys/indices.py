"""Survey indices: how each was estimated, and its values."""

from typing import Literal, TypeAlias

import pandas as pd

from codend.analysis.schema import tables

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Index, Results, groups_of
from .design import age_range, design

Calibrations: TypeAlias = tables.Table[Literal["applied_calibrations"]]
MOST_PANELS = 4
TOWS_LISTED = 3


def _indices_figure(results: Results, indices: list[Index], number: int) -> Figure:
    canvas, axes = plotting.panels(0.4 + 1.65 * len(indices), rows=len(indices))
    years = results.table("stock_indices")["year"]
    alts = []
    for panel, index in zip(axes, indices, strict=True):
        series = results.index_series(index)
        plotting.plot_index(panel, series, "Annual", color=plotting.BLUE, linewidth=1)
        plotting.year_axis(panel, years)
        panel.set(title=words.capital(index.label), ylabel=f"Index ({index.unit})", ylim=(0, None), xlabel="")
        alts.append(plotting.describe_estimates(series.set_index("year")["value"], f"The {index.label}", index.unit))
    axes[-1].set_xlabel("Year")
    canvas.align_ylabels()
    shown = pd.concat(map(results.index_series, indices))
    caption = "Indices by year" + ", continued" * (number > 1)
    caption += ", with bars of one standard error." if shown["se"].notna().any() else "."
    if (shown["area_sampled_fraction"] < plotting.WELL_SAMPLED).any():
        caption += f" Open circles mark years in which under {plotting.WELL_SAMPLED:.0%} of the area was sampled."
    return Figure(f"indices_{number}", caption, " ".join(alts), plotting.drawn(canvas))


def _calibrations(results: Results, applied: Calibrations) -> Table | None:
    applied = applied[(applied["weight_multiplier"] != 1) | (applied["number_multiplier"] != 1)]
    applied = applied.fillna({"vessel": "All", "note": ""}).sort_values(["index_name", "first_year", "source_row"])
    at_length = applied["length_cm"].notna()
    applied = applied[
        ~(at_length & applied.assign(at=at_length).duplicated(["index_name", "vessel", "first_year", "at"]))
    ]
    if applied.empty:
        return None

    def factors(column: str) -> list[str]:
        pairs = zip(applied[column], applied["length_cm"], strict=True)
        return [words.fixed(factor, 3) if pd.isna(length) else "at length" for factor, length in pairs]

    columns = {
        "Index": applied["index_name"].map(results.labels.title).tolist(),
        "Vessel": applied["vessel"].tolist(),
        "Years": [words.span(years) for years in zip(applied["first_year"], applied["last_year"], strict=True)],
        "Tows": words.aligned(applied["tows"], most_decimals=0),
        "Weight": factors("weight_multiplier"),
        "Number": factors("number_multiplier"),
        "Note": applied["note"].tolist(),
    }
    caption = "Calibration factors applied to the catch of each tow. Factors that overlap multiply."
    return Table.of_columns("calibrations", caption, columns, text_columns=(1, 2, 6))


def _calibration_curves(results: Results, applied: Calibrations) -> Figure | None:
    curves: dict[tuple[float, ...], tuple[list[str], Calibrations]] = {}
    by_length = applied.dropna(subset="length_cm").fillna({"vessel": "all vessels"}).sort_values("length_cm")
    for (name, vessel, _), rows in groups_of(by_length, "index_name", "vessel", "first_year"):
        curves.setdefault(tuple(rows["number_multiplier"]), ([], rows))[0].append(
            f"{results.labels.title(name)}, {vessel}"
        )
    if not curves:
        return None
    canvas, (axes,) = plotting.panels(2.2)
    for at, (labels, rows) in enumerate(curves.values()):
        style = plotting.series_style(at) | {"marker": None, "linewidth": 1.5}
        axes.plot(rows["length_cm"], rows["number_multiplier"], label="; ".join(labels), **style)
    axes.set(xlabel="Length (cm)", ylabel="Multiplier of numbers")
    plotting.log_axis(axes, "y")
    plotting.legend_above(axes, columns=2)
    low, high = (words.number(value) for value in by_length["number_multiplier"].agg(["min", "max"]))
    alt = f"The multiplier ranges from {low} to {high} across lengths."
    return Figure("calibration_curves", "Calibration at length.", alt, plotting.drawn(canvas))


def _intervals_figure(results: Results) -> Figure | None:
    if not (indices := results.indices_in("intervals_by_year")):
        return None
    canvas, axes = plotting.grid(2.1, len(indices), columns=1)
    alts = []
    for panel, index in zip(axes, indices, strict=True):
        limits = plotting.by_year(results.table("intervals_by_year", index_name=index.name))
        confidence = words.percent(index.settings["intervals"]["confidence"])
        band = {"color": plotting.SKY, "linewidth": 0, "label": f"{confidence} bootstrap"}
        panel.fill_between(limits.index, limits["bootstrap_lower"], limits["bootstrap_upper"], **band)  # type: ignore[arg-type]
        panel.plot(limits["t_lower"], label=f"{confidence} t", **plotting.BASELINE)
        panel.plot(limits["t_upper"], **plotting.BASELINE)
        panel.plot(limits["value"], label="Arithmetic mean", **plotting.TREND | {"linewidth": 1.2})
        if column := {"weight": "delta_kg_per_tow", "number": "delta_number_per_tow"}.get(index.settings["measure"]):
            delta = results.table("survey_index", index_name=index.name).set_index("year")[column]
            panel.plot(delta, label="Delta mean", **plotting.series_style(1) | {"linestyle": "none"})
        plotting.year_axis(panel, limits.index)
        panel.set(ylim=(0, None), ylabel=f"{results.labels.title(index.name)} ({index.unit})")
        plotting.legend_above(panel)
        last = limits.dropna().tail(1)
        alts += [
            f"In {year} the {index.label} has a bootstrap interval of {words.number(low)} to {words.number(high)}."
            for year, low, high in zip(last.index, last["bootstrap_lower"], last["bootstrap_upper"], strict=True)
        ]
    caption = "Confidence intervals of the stratified mean, by Student’s t and by the bootstrap within strata."
    return Figure("intervals", caption, " ".join(alts), plotting.drawn(canvas))


def _influential_tows(results: Results) -> Table | None:
    if not results.has("survey_tow_catch"):
        return None
    tows = results.table("survey_tow_catch").query("influence > 0").sort_values("influence", ascending=False)
    tows = tows[(tows.groupby("index_name").cumcount() < TOWS_LISTED) | (tows["winsorizing_factor"] < 1)]
    tows = tows.sort_values("index_name", kind="stable")
    columns = {
        "Index": tows["index_name"].map(results.labels.title).tolist(),
        "Year": tows["year"].astype(str).tolist(),
        "Stratum": tows["stratum"].tolist(),
        "Tow": tows["tow_id"].tolist(),
        "Share of the index": [words.percent(share) for share in tows["influence"]],
        "Weight (kg)": words.aligned(tows["weight_kg"] / tows["winsorizing_factor"]),
        "Winsorized to (kg)": words.aligned(tows["weight_kg"].where(tows["winsorizing_factor"] < 1)),
    }
    if not (tows["winsorizing_factor"] < 1).any():
        del columns["Winsorized to (kg)"]
    caption = "The tows with the largest shares of a year’s index."
    return Table.of_columns("influential_tows", caption, columns, text_columns=(1, 2, 3)) if len(tows) else None


def build(results: Results) -> Section | None:
    indices = results.indices_in("stock_indices")
    only_status_index = [index.name for index in indices] == [results.status["index"]]
    parts = [index for index in indices if index.settings.get("part_of")]
    if not indices or (only_status_index and not (indices[0].from_records or parts)):
        return None
    # The state of the stock has shown the status index.
    groups = [] if only_status_index else plotting.in_figures(indices, MOST_PANELS)
    figures = [_indices_figure(results, group, number) for number, group in enumerate(groups, 1)]
    values = {
        "designs": [design(results, index) for index in indices if index.from_records],
        "supplied": [index.label for index in indices if not (index.from_records or index in parts)],
        "parts": [age_range(results, index) for index in parts],
        "figures": [figure.name for figure in figures],
    }
    applied = results.table("applied_calibrations")
    others = (
        _calibrations(results, applied),
        _calibration_curves(results, applied),
        _intervals_figure(results),
        _influential_tows(results),
    )
    return Section("surveys.html", values, [*figures, *others])


SECTION = Entry("surveys", 10, build)
