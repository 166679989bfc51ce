"""An Index Method: its estimates and diagnostics."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes

from codend.analysis.methods.aim.schema import AimSeries, AimSummary, Ellipse
from codend.analysis.schema import tables

from ... import words
from ...exhibits import paths, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Index, Results

NOTABLE_SHARE = 0.01  # of bootstraps in which the ratio rises with relative F
PANEL_PT = (195, 95)  # about the size of one panel's axes
DOTS = plotting.POINTS | {"linestyle": "none", "markersize": 3.4}


def _regression(axes: Axes, aim: AimSummary, series: tables.Table[AimSeries], ellipse: tables.Table[Ellipse]) -> None:
    used = series[series["in_fit"]]
    ends = np.array([used["relative_f"].min(), used["relative_f"].max()])
    axes.plot(used["relative_f"], used["replacement_ratio"], **DOTS)
    axes.plot(ellipse["relative_f"], ellipse["replacement_ratio"], color=plotting.BLUE, linewidth=0.6)
    axes.plot(ends, np.exp(aim["intercept"] + aim["slope"] * np.log(ends)), **plotting.TREND)


def _phase_plane(axes: Axes, series: tables.Table[AimSeries]) -> None:
    path = series[(series["relative_f"] > 0) & (series["index"] > 0)]
    axes.plot(path["relative_f"], path["index"], **plotting.POINTS)
    for at, marker in ((0, "s"), (-1, "D")):
        point = path.iloc[at]
        style = {
            "markersize": 5.5,
            "color": plotting.BLUE,
            "markerfacecolor": plotting.BLUE if at else "white",
        }
        axes.plot(point["relative_f"], point["index"], marker, label=str(point["year"]), **style)  # type: ignore[arg-type]
    annual = path.set_index("year")[["relative_f", "index"]]
    paths.label_years(axes, annual, paths.scaled(annual.map(np.log)), PANEL_PT, most=7)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0, borderpad=0, handletextpad=0)


def _trend(axes: Axes, series: tables.Table[AimSeries], column: str) -> None:
    axes.plot(series["year"], series[column].where(series[column] > 0), **DOTS)
    smooth = series.dropna(subset=f"{column}_smooth")
    axes.plot(smooth["year"], smooth[f"{column}_smooth"], **plotting.TREND)
    plotting.year_axis(axes, series["year"])


def _six_panels(results: Results, aim: AimSummary, index: Index) -> Figure:
    series = results.table("aim_series")
    canvas, axes = plotting.panels(6.0, rows=3, columns=2)
    ratio, level, effort = "Replacement ratio", f"Index ({index.unit})", f"Relative F ({index.f_unit})"
    _regression(axes[0], aim, series, results.table("aim_ellipse"))
    _phase_plane(axes[2], series)
    for at, column in ((1, "replacement_ratio"), (3, "index"), (4, "catch"), (5, "relative_f")):
        _trend(axes[at], series, column)
    for panel in axes[:2]:
        panel.axhline(1, **plotting.BASELINE)
    if (replacement_f := aim["replacement_f"]) is not None:
        axes[0].axvline(replacement_f, **plotting.THRESHOLD)
        axes[2].axvline(replacement_f, **plotting.THRESHOLD)
        axes[5].axhline(replacement_f, **plotting.THRESHOLD)
    labels = (ratio, ratio, level, level, f"Catch ({results.catch_unit})", effort)
    for panel, letter, label in zip(axes, "abcdef", labels, strict=True):
        panel.set(title=f"({letter})", ylabel=label)
        plotting.log_axis(panel, "y")
    for panel in (axes[0], axes[2]):
        panel.set_xlabel(effort)
        plotting.log_axis(panel, "x")
    canvas.align_ylabels()
    caption = (
        "AIM diagnostics, on logarithmic scales. (a) The regression, with the ellipse that holds 68% of a fitted "
        "normal distribution. (c) The stock’s path through time. (b, d–f) Annual values with a LOWESS trend. "
        "Dashed lines mark a replacement ratio of 1" + ("; dotted lines mark replacement F." if replacement_f else ".")
    )
    used = series[series["in_fit"]]
    alt = (
        f"Six panels. Over {len(used)} years the replacement ratio {'falls' if aim['slope'] < 0 else 'rises'} as "
        f"relative F rises, with a correlation of {words.fixed(aim['correlation'], 3)}. The ratio is above 1 in "
        f"{(used['replacement_ratio'] > 1).sum()} of them."
    )
    return Figure("aim_diagnostics", caption, alt, plotting.drawn(canvas))


def _histogram(axes: Axes, bins: tables.Table[tables.Histogram], mark: float, label: str) -> None:
    axes.stairs(100 * bins["share"], [*bins["lower"], bins["upper"].iloc[-1]], fill=True, color=plotting.SKY)
    axes.axvline(mark, label=label, **plotting.THRESHOLD)
    axes.set_ylabel("Draws (%)")


def _distributions(results: Results, aim: AimSummary, index: Index) -> Figure:
    estimated = aim["replacement_f"] is not None
    canvas, axes = plotting.panels(2.2, columns=1 + estimated)
    _histogram(axes[0], results.table("aim_null_correlations"), aim["correlation"], "Observed")
    axes[0].set(xlabel="Correlation of series in random order", xlim=(-1, 1))
    caption = "The randomization test" + (" (left) and the bootstrap of replacement F (right)." if estimated else ".")
    alt = f"{words.percent(aim['randomization_p'])} of random correlations lie below the observed one."
    if aim["replacement_f"] is not None:
        _histogram(axes[1], results.table("aim_bootstrap"), aim["replacement_f"], "Estimate")
        limits = cast(tuple[float, float], (aim["replacement_f_lower"], aim["replacement_f_upper"]))
        confidence = words.percent(aim["settings"]["confidence"])
        axes[1].axvline(limits[0], label=f"{confidence} interval", **plotting.BASELINE)
        axes[1].axvline(limits[1], **plotting.BASELINE)
        axes[1].set_xlabel(f"Replacement F ({index.f_unit})")
        plotting.log_axis(axes[1], "x")
        low, high = map(words.significant, limits)
        alt += f" {confidence} of bootstrap estimates lie from {low} to {high}."
    for panel in axes:
        plotting.legend_above(panel)
    return Figure("aim_distributions", caption, alt, plotting.drawn(canvas))


def _estimates(aim: AimSummary, index: Index) -> Table:
    interval = words.interval(aim["replacement_f_lower"], aim["replacement_f_upper"])
    rows = [
        [f"Replacement F ({index.f_unit})", words.significant(aim["replacement_f"])],
        [
            f"{words.percent(aim['settings']['confidence'])} bootstrap interval",
            interval if aim["replacement_f"] else words.MISSING,
        ],
        ["Intercept", words.fixed(aim["intercept"], 3)],
        ["Slope", words.fixed(aim["slope"], 3)],
        ["Correlation", words.fixed(aim["correlation"], 3)],
        ["Randomization test, p", words.probability(aim["randomization_p"])],
        ["Years in the regression", str(aim["years_in_fit"])],
    ]
    return Table("aim_estimates", "AIM estimates.", ["Quantity", "Value"], rows)


def build(results: Results) -> Section | None:
    if (aim := results.method("aim", AimSummary)) is None:
        return None
    index = results.indices[aim["settings"]["index"]]
    exhibits = (_estimates(aim, index), _distributions(results, aim, index), _six_panels(results, aim, index))
    often_rises = aim["bootstrap_share_rising"] >= NOTABLE_SHARE
    return Section("aim.html", {"aim": aim, "index": index, "often_rises": often_rises}, exhibits)


SECTION = Entry("model", 130, build)
