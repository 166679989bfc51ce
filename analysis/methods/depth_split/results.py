"""The share of one species in a mixed catch, as a logistic function of depth (NEFSC 2011)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...errors import DataError
from ...result import Result
from .model import fit_logistic
from .schema import DepthCurve, DepthSplitSummary
from .settings import DepthSplitSettings

MIN_TOWS = 10


def fit(tows: pd.DataFrame, settings: DepthSplitSettings) -> Result[DepthSplitSummary]:
    complete = tows.dropna(subset=["depth_m", "species_kg", "other_kg"])
    used = complete[complete["species_kg"] + complete["other_kg"] > 0]
    if len(used) < MIN_TOWS or used["depth_m"].nunique() < 2 or not (used[["species_kg", "other_kg"]].sum() > 0).all():
        raise DataError(f"the fit needs {MIN_TOWS} tows with a catch, at several depths, and some of each species.")
    depth, total = used["depth_m"].to_numpy(), (used["species_kg"] + used["other_kg"]).to_numpy()
    design = np.column_stack([np.ones(len(depth)), (depth - depth.mean()) / depth.std()])
    coefficients, covariance = fit_logistic(
        design, used["species_kg"].to_numpy() / total, total / total.mean(), settings.estimator
    )
    to_metres = np.array([[1, -depth.mean() / depth.std()], [0, 1 / depth.std()]])
    (intercept, slope), covariance = to_metres @ coefficients, to_metres @ covariance @ to_metres.T
    se = np.sqrt(np.diag(covariance))
    correlation = float(np.clip(covariance[0, 1] / se.prod(), -1, 1)) if se.all() else 0.0
    left_out = len(tows) - len(complete)
    return Result(
        {
            "depth": DepthCurve(
                intercept=intercept, slope=slope, intercept_se=se[0], slope_se=se[1], correlation=correlation
            ),
            "equal_share_depth_m": -intercept / slope if slope else None,
            "tows": len(used),
            "settings": settings.model_dump(mode="json"),
            "warnings": [f"Tows with no depth or no weight are left out ({left_out:,})."] if left_out else [],
        }
    )
