"""Reference points at mean recruitment, under the natural mortality of the last years."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Floats
from ...fitting.fit import Fit
from ...population.equilibrium import reference_fs
from ...schema.population import ReferencePoint
from .dynamics import Biology
from .model import DelayDifference

MORTALITY_STEP = 1e-3  # of log M, for the slopes of the reference points


def recent_mean(model: DelayDifference, by_year: Floats) -> Any:
    """Over the last `average_years` along the first axis."""
    return by_year[-model.settings.average_years :].mean(axis=0)


def recent_biology(model: DelayDifference, fit: Fit) -> Biology:
    if not model.settings.mortality_deviations:
        return model.biology
    return replace(model.biology, natural_mortality=float(recent_mean(model, fit.estimates["natural_mortality"])))


def per_recruit_points(model: DelayDifference, mortalities: Floats) -> dict[str, tuple[Floats, Floats, Floats]]:
    """Each reference F with its spawners and yield per recruit, at each of several values of M."""
    biology = replace(model.biology, natural_mortality=mortalities)
    fs = reference_fs(biology.per_recruit, model.settings.spr_percents, cases=len(mortalities))
    return {name: (f, *biology.per_recruit(f)) for name, f in fs.items()}


def reference_points(model: DelayDifference, fit: Fit) -> dict[str, ReferencePoint]:
    """Their errors join those of mean recruitment and, where it is estimated, of M."""
    recruits, recruits_spread = float(fit.estimates["recruits"][1:].mean()), fit.spread["recruits"][1:].mean(axis=0)
    mortality, is_estimated = recent_biology(model, fit).natural_mortality, bool(model.settings.mortality_deviations)
    log_spread = recent_mean(model, fit.spread["natural_mortality"]) / mortality if is_estimated else 0.0

    def se(values: Floats, level: float, level_spread: Any) -> float:
        slope = (values[2] - values[0]) / (2 * MORTALITY_STEP) if is_estimated else 0.0
        return float(np.linalg.norm(values[1] * level_spread + level * slope * log_spread))

    points: dict[str, ReferencePoint] = {}
    nearby = mortality * np.exp(MORTALITY_STEP * np.array([-1, 0, 1]))
    for name, (f, spawners, yields) in per_recruit_points(model, nearby).items():
        points[name] = {
            "f": float(f[1]),
            "biomass": float(spawners[1]) * recruits,
            "yield": float(yields[1]) * recruits,
            "biomass_se": se(spawners, recruits, recruits_spread),
            "yield_se": se(yields, recruits, recruits_spread),
        }
        if is_estimated:
            points[name]["f_se"] = se(f, 1.0, 0.0)
    return points
