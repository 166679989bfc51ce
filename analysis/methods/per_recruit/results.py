"""Yield and spawning biomass per recruit, in juvenile and adult parts (Helser and Mayo 1994)."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import stacked
from ...result import Result
from .model import Cohort
from .settings import PerRecruitSettings


def fit(table: pd.DataFrame | None, settings: PerRecruitSettings) -> Result:
    """A setting takes the place of the table's column of that name."""
    runs = {"base": settings} | {name: settings.changed(changes) for name, changes in settings.sensitivities.items()}
    cohorts = {name: Cohort(table, run) for name, run in runs.items()}
    points = {name: cohort.reference_points(runs[name].spr_percents) for name, cohort in cohorts.items()}
    grid = np.arange(0, settings.highest_f + 1e-9, settings.f_step).round(9)
    summary: dict[str, Any] = {
        "reference_points": points["base"],
        "curve": cohorts["base"].outcomes(grid),
        "sensitivities": {name: found for name, found in points.items() if name != "base"},
        "settings": settings.model_dump(mode="json"),
        "warnings": ["Yield per recruit keeps rising with F, so there is no Fmax."]
        * bool(np.isnan(points["base"]["fmax"]["f"])),
    }
    tables = {
        "inputs": stacked(
            {"run": name, "age": each.ages} | {key: each.rows[key].tolist() for key in each.rows.columns}
            for name, each in cohorts.items()
        ),
        "curves": stacked({"run": name} | cohort.outcomes(grid) for name, cohort in cohorts.items()),
        "points": stacked(
            {"run": run, "reference": name} | point for run in points for name, point in points[run].items()
        ),
    }
    return Result(summary, columns=tables)
