"""Whether year classes can be followed through the ages, and their catch curves."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from codend.analysis.schema import tables
from codend.analysis.schema.diagnostics import CatchCurves, CohortConsistency

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure
from .layout import FITTED, OBSERVED, ROW_IN, Reviewed, error_bars, pages


def _draw_consistency(axes: Axes, rows: tables.Table[CohortConsistency]) -> None:
    axes.plot(rows["age"], rows["observed"], **OBSERVED | {"markersize": 4})
    axes.plot(rows["age"], rows["predicted"], marker=".", markersize=3, **FITTED)
    axes.axhline(0, **plotting.BASELINE)
    lowest = min(0, rows[["observed", "predicted"]].min().min())
    axes.set(ylabel="Correlation", ylim=(lowest - 0.08, 1.08), xlim=(rows["age"].min() - 0.5, rows["age"].max() + 0.5))
    axes.locator_params("x", integer=True, min_n_ticks=1)


def _draw_curves(axes: Axes, rows: tables.Table[CatchCurves]) -> None:
    error_bars(axes, rows["cohort"], rows["observed"], rows["se"])
    axes.plot(rows["cohort"], rows["observed"], **OBSERVED)
    every_cohort = pd.RangeIndex(rows["cohort"].min(), rows["cohort"].max() + 1)
    axes.plot(rows.set_index("cohort")["predicted"].reindex(every_cohort), marker=".", markersize=2, **FITTED)
    axes.axhline(0, **plotting.BASELINE)
    plotting.year_axis(axes, rows["cohort"])
    axes.set(ylabel="Z (per year)", xlabel="", title=f"From age {rows['first_age'].iloc[0]}")


def _say_none(axes: Axes, reason: str) -> None:
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, reason, ha="center", color=plotting.GREY)


def consistency_and_curves(reviewed: Reviewed) -> Iterator[Figure]:
    consistency, curves = reviewed.by_source("cohort_consistency"), reviewed.by_source("catch_curves")
    has_line = any(rows["predicted"].notna().any() for rows in (*consistency.values(), *curves.values()))
    for page, sources in pages(list(consistency | curves)):
        canvas, axes = plotting.panels(ROW_IN * len(sources) + 0.25, len(sources), 2)
        findings = []
        for source, left, right in zip(sources, axes[::2], axes[1::2], strict=True):
            left.set_title(title := reviewed.title(source))
            if source in consistency:
                _draw_consistency(left, consistency[source])
                findings.append(
                    f"{title} has correlations up to {words.fixed(consistency[source]['observed'].max(), 2)}."
                )
            else:
                _say_none(left, "Too few year classes")
            if source in curves:
                _draw_curves(right, curves[source])
                findings.append(f"{title} has a median Z of {words.fixed(curves[source]['observed'].median(), 2)}.")
            else:
                _say_none(right, "Too few ages for a catch curve")
        axes[-2].set_xlabel("Age (years)")
        axes[-1].set_xlabel("Year class")
        caption = (
            f"Cohort consistency (left) and catch curves (right) of the ages in {reviewed.model.title}. The "
            "correlation is of a year class’s log numbers at one age and the next. Z, with one standard error, is "
            "their rate of decline, which is total mortality only if selectivity and effort are steady."
        ) + " Points are observed, and lines fitted." * has_line
        read = ("cohort_consistency", "catch_curves")
        yield reviewed.figure("cohorts", caption, " ".join(findings), plotting.drawn(canvas), read, page)
