"""Biomass and F against their reference points, through time and against each other."""

from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from codend.analysis.schema import tables
from codend.analysis.schema.population import (
    Estimates,
    Quantity,
)
from codend.analysis.schema.status import Status

from ... import words
from ...drawing.sketch import when_drawn
from ...exhibits import annual_series, paths, plotting
from ...exhibits.parts import Figure, Section
from ...outline import Entry
from ...quantities import Basis, printed_series, series_of
from ...results import Index, Results
from .printed import printed_status

Limit = Literal["biomass_target", "biomass_threshold", "f_threshold", "f_target"]
PHASE_PT = (440, 190)  # about the size of its axes


@when_drawn
def _make_room(axes: Axes, levels: list[float]) -> None:
    axes.set_ylim(0, max([axes.get_ylim()[1], *(1.06 * level for level in levels)]))


def _limits(axes: Axes, results: Results, *keys: Limit) -> str:
    """Draws the reference points that are known, and gives the words for the caption."""
    printed = printed_status(results, results.status)
    known = {key: value for key in keys if (value := results.status.get(key)) is not None}
    is_ruled = "f_threshold" in known and results.has("status_limits")
    if is_ruled:
        by_year = results.table("status_limits").set_index("year")["f_threshold"]
        axes.plot(by_year, label="Threshold by year", color=plotting.RED, linewidth=0.8)
    for key, value in known.items():
        name, style = ("Target", plotting.TARGET) if "target" in key else ("Threshold", plotting.THRESHOLD)
        axes.axhline(value, label=f"{name}{' now' * is_ruled} ({printed[key]})", **style)
    _make_room(axes, list(known.values()))
    plotting.legend_above(axes)
    only = "target" if "target" in "".join(known) else "threshold"
    return ("", f" against its {only}", " against its reference points")[len(known)]


def _index_figure(results: Results, index: Index) -> Figure:
    status, series = results.status, results.in_stock_years(results.index_series(index))
    canvas, (axes,) = plotting.panels(2.5)
    plotting.plot_index(axes, series, "Annual")
    if (window := status["settings"]["biomass_years"]) > 1:
        axes.plot(
            results.table("status_series").set_index("year")["index_mean"],
            label=f"{window}-year mean",
            **plotting.TREND,
        )
    plotting.year_axis(axes, series["year"])
    axes.set_ylabel(f"Index ({index.unit})")
    against = _limits(axes, results, "biomass_target", "biomass_threshold")
    alt = plotting.describe_estimates(series.set_index("year")["value"], "The annual index", index.unit)
    return Figure(
        "status_biomass", f"The {index.label}{against}.", alt, plotting.drawn(canvas), "stock_indices, status_series"
    )


def _relative_f_figure(results: Results, index: Index) -> Figure | None:
    status, series = results.status, results.table("status_series").set_index("year")
    if series["relative_f"].isna().all():
        return None
    canvas, (axes,) = plotting.panels(2.5)
    window = status["settings"]["f_years"]
    axes.plot(series["relative_f"], label="Annual", **plotting.POINTS | ({} if window > 1 else plotting.TREND))
    if window > 1:
        axes.plot(series["relative_f_mean"], label=f"{window}-year mean", **plotting.TREND)
    plotting.year_axis(axes, series["relative_f"].dropna().index)
    is_landed = "landings_only" in status
    axes.set_ylabel(f"Relative F ({index.f_unit})")
    against = _limits(axes, results, "f_target", "f_threshold")
    caption = f"Relative F ({'landings' if is_landed else 'catch'} per unit of the {index.label}){against}."
    alt = plotting.describe_estimates(series["relative_f"], "Annual relative F", index.f_unit)
    return Figure("status_f", caption, alt, plotting.drawn(canvas), "status_series")


def _model_figure(results: Results, basis: Basis, key: Literal["biomass", "f"]) -> Figure:
    status, is_f = results.status, key == "f"
    table = f"{status['method']}_estimates"
    estimates: tables.Table[Estimates] = results.table(table)
    quantity: Quantity = "f" if is_f else status["measure"]
    rows = estimates[estimates["quantity"] == quantity].dropna(subset="value")
    canvas, (axes,) = plotting.panels(2.5)
    reach = annual_series.band(axes, rows, "Estimate")
    if status["is_adjusted"] and (adjusted := status[key]) is not None:
        axes.plot(rows["year"].iloc[-1], adjusted, label="Adjusted", **plotting.OPEN_POINTS)
        _make_room(axes, [adjusted])
    axes.set_ylabel(basis.f_label if is_f else basis.biomass_label)
    keys: tuple[Limit, ...] = ("f_target", "f_threshold") if is_f else ("biomass_target", "biomass_threshold")
    against = _limits(axes, results, *keys)
    name = "Fishing mortality" if is_f else words.capital(basis.biomass)
    printed = printed_series(results.population_fit(str(status["method"])), quantity)
    alt = plotting.describe(
        rows.set_index("year")["value"], name, basis.f_unit if is_f else basis.biomass_unit, printed
    )
    return Figure(f"status_{key}", f"{name}{against}.{reach.note()}", alt, plotting.drawn(canvas), table)


def _threshold_line(status: Status, biomass_target: float, right: float) -> tuple[list[float], list[float]]:
    """The corners of the F threshold on the phase plot, from left to right."""
    if "control_rule" not in status:
        return [0, right], [1, 1]
    rule = status["control_rule"]
    return [0, rule["zero_biomass"] / biomass_target, rule["full_biomass"] / biomass_target, right], [0, 0, 1, 1]


def _phase_plot(results: Results) -> Figure | None:
    status, rule = results.status, results.status.get("control_rule")
    full_threshold = rule["full_f_threshold"] if rule else status["f_threshold"]
    full_target = rule["full_f_target"] if rule else status.get("f_target")
    if not (status["biomass_target"] and full_threshold):
        return None
    if name := status.get("method"):
        fit = results.population_fit(name)
        path = pd.DataFrame({"x": series_of(fit, status["measure"]), "y": series_of(fit, "f")})
    else:
        series = results.table("status_series").set_index("year")
        path = pd.DataFrame({"x": series["index_mean"], "y": series["relative_f_mean"]})
    path = (path / [status["biomass_target"], full_threshold]).dropna()
    if len(path) < 3:
        return None
    canvas, (axes,) = plotting.panels(3.3)
    full_at = rule["full_biomass"] / status["biomass_target"] if rule else 0
    right, top = 1.08 * max(path["x"].max(), 1.2, full_at), 1.08 * max(path["y"].max(), 1.2)
    limit = (status["biomass_threshold"] or 0) / status["biomass_target"]
    xs, ys = _threshold_line(status, status["biomass_target"], right)
    edge = [*(x for x in reversed(xs) if x > limit), limit]
    axes.fill(
        [0, right, *edge, limit, 0],
        [top, top, *np.interp(edge, xs, ys).tolist(), 0, 0],
        color="#fcefe6",
        linewidth=0,
        label="Overfished or overfishing",
    )
    axes.plot(xs, ys, **plotting.THRESHOLD)
    if full_target:
        axes.plot(xs, [y * full_target / full_threshold for y in ys], **plotting.TARGET)
    axes.axvline(limit, label="Thresholds", **plotting.THRESHOLD)
    axes.axvline(1, label="Targets" if full_target else "Target", **plotting.TARGET)
    axes.plot(path["x"], path["y"], **plotting.POINTS)
    for at, marker, face in ((0, "s", "white"), (-1, "D", plotting.BLUE)):
        axes.plot(
            *path.iloc[at], marker, color=plotting.BLUE, markerfacecolor=face, markersize=6, label=str(path.index[at])
        )
    lines = [(0, limit / right), (0, 1 / right), (1, 1 / top)]
    paths.label_years(axes, path, path / [right, top], PHASE_PT, 16, lines)
    full = "full " * bool(rule)
    f_label = f"F{' of landings' * ('landings_only' in status)} over its {full}threshold (ratio)"
    axes.set(xlim=(0, right), ylim=(0, top), xlabel="Biomass over its target (ratio)", ylabel=f_label)
    overfishing_years = (path["y"] > np.interp(path["x"], xs, ys)).sum()
    axes.grid(False)
    plotting.legend_above(axes)
    alt = (
        f"F was above its threshold in {overfishing_years} of {len(path)} years, and biomass below its own in "
        f"{(path['x'] < limit).sum()}. The path ends in {path.index[-1]} at {words.percent(path['x'].iloc[-1])} of the "
        f"biomass target and {words.percent(path['y'].iloc[-1])} of the {full}F threshold."
    )
    return Figure(
        "phase", "Phase plot: the stock’s path from year to year.", alt, plotting.drawn(canvas), name or "status_series"
    )


def build(results: Results) -> Section | None:
    status, basis = results.status, Basis.of(results, results.status)
    if index := results.index_of(status):
        figures = [_index_figure(results, index), _relative_f_figure(results, index)]
    elif basis and status["biomass"] is not None:
        figures = [_model_figure(results, basis, "biomass"), _model_figure(results, basis, "f")]
    else:
        return None
    values = {
        "status": status,
        "basis": basis,
        "has_chances": status.get("p_overfished") is not None or status.get("p_overfishing") is not None,
        "is_by_model": bool(status.get("method")),
    }
    return Section("trends.html", values, [*figures, _phase_plot(results)])


SECTION = Entry("status", 10, build)
