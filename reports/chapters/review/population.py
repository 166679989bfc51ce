"""The estimated population in detail: by age, by fleet, and its recruitment deviations."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from codend.analysis.schema import tables
from codend.analysis.schema.population import BiologyAtAge, FleetMortality, NumbersAtAge, RecruitDeviations

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure
from ...quantities import unit_of
from ...results import groups_of
from .layout import OBSERVED, Reviewed, error_bars, strokes

MOST_LINES = 6


def _draw_numbers(axes: Axes, rows: tables.Table[NumbersAtAge]) -> None:
    largest_pt = min(14, 300 / rows["year"].nunique(), 260 / rows["age"].nunique())
    area = rows["number"] / rows["number"].max() * largest_pt**2
    axes.scatter(rows["year"], rows["age"], area, color=plotting.BLUE, alpha=0.7, linewidths=0, rasterized=True)
    axes.set(ylabel="Age (years)", ylim=(rows["age"].min() - 0.8, rows["age"].max() + 0.6), title="Numbers")
    axes.locator_params("y", integer=True)
    plotting.year_axis(axes, rows["year"])


def _draw_by_age(axes: Axes, rows: pd.DataFrame, column: str, label: str) -> None:
    """A line for each of a few ages, from the youngest to the oldest."""
    wide = rows.pivot(index="year", columns="age", values=column).dropna(axis="columns", how="all")
    shown = np.unique(np.linspace(0, len(wide.columns) - 1, MOST_LINES).round().astype(int))
    for at, age in enumerate(wide.columns[shown]):
        axes.plot(wide[age], label=f"Age {age}", **plotting.series_style(at) | {"markevery": max(len(wide) // 6, 1)})
    axes.set(ylabel=label, ylim=(0, 1.05 * wide.iloc[:, shown].max().max() or 1))
    plotting.year_axis(axes, wide.index)


def _draw_maturity(axes: Axes, rows: tables.Table[BiologyAtAge], label: str) -> None:
    wide = rows.pivot(index="year", columns="age", values="maturity")
    strokes(axes, wide.columns, wide.drop_duplicates(), color=plotting.SKY, linewidth=0.6)
    axes.plot(wide.iloc[-1], **plotting.POINTS | {"color": plotting.INK})
    title = f"{wide.index[-1]}, over the other years" if len(wide.drop_duplicates()) > 1 else "In every year"
    axes.set(xlabel="Age (years)", ylabel=label, ylim=(0, 1.05 * wide.max().max() or 1), title=title)
    axes.locator_params("x", integer=True)


def at_age(reviewed: Reviewed) -> Figure | None:
    if not reviewed.has("at_age"):
        return None
    rows: tables.Table[NumbersAtAge] = reviewed.table("at_age")
    if rows["f"].isna().all():
        return None
    biology: tables.Table[BiologyAtAge] = reviewed.table("biology" if reviewed.has("biology") else "at_age")
    known = [column for column in ("weight", "maturity") if column in biology and biology[column].notna().any()]
    units = reviewed.fit["units"]
    canvas, axes = plotting.grid(2.4, 2 + len(known))
    _draw_numbers(axes[0], rows)
    _draw_by_age(axes[1], rows, "f", "F (per year)")
    if "weight" in known:
        is_kg = (units.get("biomass"), units["recruits"]) == ("mt", "thousands")
        _draw_by_age(axes[2], biology, "weight", f"Stock weight ({'kg' if is_kg else 'as given'})")
    if "maturity" in known:
        _draw_maturity(axes[-1], biology, "Fecundity" if units.get("ssb") == "fecundity units" else "Share mature")
    plotting.shared_legend(canvas, axes[1])
    largest, hardest = (rows.iloc[rows[column].argmax()].to_dict() for column in ("number", "f"))
    caption = (
        f"{words.listing(['Numbers', 'F', *known])} at age in {reviewed.model.title}. A circle’s area is in proportion "
        f"to the fish on 1 January, and the largest is {words.significant(largest['number'])} "
        f"({unit_of(reviewed.fit, 'recruits')})."
    )
    alt = (
        f"Fish are most numerous at age {largest['age']:.0f} in {largest['year']:.0f}. F is highest, at "
        f"{words.number(hardest['f'])}, at age {hardest['age']:.0f} in {hardest['year']:.0f}."
    )
    return reviewed.figure("by_age", caption, alt, plotting.drawn(canvas), ("at_age", "biology"))


def fleet_f(reviewed: Reviewed) -> Figure | None:
    """A lone fleet's F is in the body of the report."""
    if not reviewed.has("fleet_f"):
        return None
    rows: tables.Table[FleetMortality] = reviewed.table("fleet_f")
    if len(fleets := groups_of(rows, "name", sort=False)) < 2:
        return None
    canvas, (axes,) = plotting.panels(2.3)
    last = []
    for at, (name, fleet) in enumerate(fleets):
        axes.plot(fleet["year"], fleet["f"], label=reviewed.results.labels.title(name), **plotting.series_style(at))
        last.append(f"{words.number(fleet['f'].iloc[-1])} for {reviewed.results.labels.name(name)}")
    axes.set(ylabel="F (per year)", ylim=(0, None))
    plotting.year_axis(axes, rows["year"])
    plotting.shared_legend(canvas, axes)
    caption = f"F by fleet in {reviewed.model.title}, with dead discards. The fleets add up to the reported F."
    alt = f"F in {rows['year'].max()} is {words.listing(last)}."
    return reviewed.figure("fleet_f", caption, alt, plotting.drawn(canvas), ("fleet_f",))


def recruit_deviations(reviewed: Reviewed) -> Figure | None:
    if not reviewed.has("recruit_deviations"):
        return None
    rows: tables.Table[RecruitDeviations] = reviewed.table("recruit_deviations")
    canvas, (axes,) = plotting.panels(1.9)
    error_bars(axes, rows["year"], rows["deviation"], annual_series.Z_90 * rows["se"], linewidth=2.4)
    axes.plot(rows["year"], rows["deviation"], **OBSERVED)
    axes.axhline(0, **plotting.BASELINE)
    axes.set_ylabel("Log deviation")
    plotting.year_axis(axes, rows["year"])
    caption = f"Recruitment deviations in {reviewed.model.title}: the log of recruitment over that expected"
    caption += ", with 90% intervals." if rows["se"].notna().any() else "."
    alt = plotting.describe(rows.set_index("year")["deviation"], "The deviation", "log units")
    return reviewed.figure("recruit_deviations", caption, alt, plotting.drawn(canvas), ("recruit_deviations",))
