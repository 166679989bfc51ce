"""Yield and spawning biomass per recruit, in juvenile and adult parts (Helser and Mayo 1994)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...arrays import or_nan, stacked
from ...result import Result
from .model import Cohort, converted
from .schema import CohortInputs, Curves, PerRecruitSummary, Points
from .settings import PerRecruitSettings


def _inputs(run: str, cohort: Cohort) -> CohortInputs:
    rows = cohort.rows
    return CohortInputs(
        run=run,
        age=cohort.ages,
        selectivity=rows["selectivity"],
        natural_mortality=rows["natural_mortality"],
        maturity=rows["maturity"],
        catch_weight_kg=rows["catch_weight_kg"],
        stock_weight_kg=rows["stock_weight_kg"],
        discard_share=rows["discard_share"],
        discard_weight_kg=rows["discard_weight_kg"],
    )


def fit(table: pd.DataFrame | None, settings: PerRecruitSettings) -> Result[PerRecruitSummary]:
    """A setting takes the place of the table's column of that name."""
    runs = {"base": settings} | {name: settings.changed(changes) for name, changes in settings.sensitivities.items()}
    cohorts = {name: Cohort(table, run) for name, run in runs.items()}
    points = {name: cohort.reference_points(runs[name].spr_percents) for name, cohort in cohorts.items()}
    grid = np.arange(0, settings.highest_f + 1e-9, settings.f_step).round(9)
    summary: PerRecruitSummary = {
        "reference_points": points["base"],
        "curve": converted(cohorts["base"].outcomes(grid), lambda values: values.tolist()),
        "sensitivities": {name: found for name, found in points.items() if name != "base"},
        "settings": settings.model_dump(mode="json"),
        "warnings": ["Yield per recruit keeps rising with F, so there is no Fmax."]
        * bool(np.isnan(or_nan(points["base"]["fmax"]["f"]))),
    }
    tables = {
        "inputs": stacked(_inputs(name, cohort) for name, cohort in cohorts.items()),
        "curves": stacked(Curves(run=name, **cohort.outcomes(grid)) for name, cohort in cohorts.items()),
        "points": stacked(
            Points(run=run, reference=name, **point) for run in points for name, point in points[run].items()
        ),
    }
    return Result(summary, columns=tables)
