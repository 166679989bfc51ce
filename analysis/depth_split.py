"""The share of one species in a mixed catch, as a logistic function of depth (NEFSC 2011)."""

from __future__ import annotations

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import expit

from codend.analysis.arrays import Floats
from codend.analysis.method import DataError, FileColumn, Method, Result
from codend.analysis.sandwich import clustered_covariance
from codend.analysis.settings import AnyCase, Settings

MIN_TOWS = 10
# A share this close to 0 or 1 on both sides of one depth means that the slope has run off to infinity.
MAX_STANDARDISED_SLOPE = 50


class DepthSplitSettings(Settings):
    """`binomial` weights tows by their catch, as splitting a weight calls for. `least_squares` is the paper's fit."""

    estimator: Annotated[Literal["binomial", "least_squares"], AnyCase] = "binomial"


def _fit(design: Floats, share: Floats, weight: Floats, estimator: str) -> tuple[Floats, Floats]:
    """The coefficients and their sandwich covariance."""

    def terms(coefficients: Floats) -> tuple[Floats, Floats]:
        fitted = expit(design @ coefficients)
        gradient = design * (fitted * (1 - fitted))[:, None]
        instrument = design * weight[:, None] if estimator == "binomial" else gradient
        return instrument * (share - fitted)[:, None], instrument.T @ gradient

    coefficients = np.zeros(2)
    if estimator == "least_squares":
        coefficients = least_squares(lambda b: expit(design @ b) - share, coefficients, xtol=1e-14, ftol=1e-14).x
    for _ in range(200):
        scores, information = terms(coefficients)
        step = np.linalg.lstsq(information, scores.sum(axis=0))[0]
        if np.abs(step).max() < 1e-8 and np.abs(coefficients).max() < MAX_STANDARDISED_SLOPE:
            return coefficients, clustered_covariance(information, scores, pd.Series(np.arange(len(share))))
        coefficients = coefficients + step / max(1.0, np.abs(step).max())
    raise DataError("the logistic cannot be fitted: the two species are never caught at overlapping depths.")


def fit(tows: pd.DataFrame, settings: DepthSplitSettings) -> Result:
    complete = tows.dropna(subset=["depth_m", "species_kg", "other_kg"])
    used = complete[complete["species_kg"] + complete["other_kg"] > 0]
    if len(used) < MIN_TOWS or used["depth_m"].nunique() < 2 or not (used[["species_kg", "other_kg"]].sum() > 0).all():
        raise DataError(f"the fit needs {MIN_TOWS} tows with a catch, at several depths, and some of each species.")
    depth, total = used["depth_m"].to_numpy(), (used["species_kg"] + used["other_kg"]).to_numpy()
    design = np.column_stack([np.ones(len(depth)), (depth - depth.mean()) / depth.std()])
    coefficients, covariance = _fit(
        design, used["species_kg"].to_numpy() / total, total / total.mean(), settings.estimator
    )
    to_metres = np.array([[1, -depth.mean() / depth.std()], [0, 1 / depth.std()]])
    (intercept, slope), covariance = to_metres @ coefficients, to_metres @ covariance @ to_metres.T
    se = np.sqrt(np.diag(covariance))
    correlation = float(np.clip(covariance[0, 1] / se.prod(), -1, 1)) if se.all() else 0.0
    left_out = len(tows) - len(complete)
    return Result(
        {
            "depth": dict(
                intercept=intercept, slope=slope, intercept_se=se[0], slope_se=se[1], correlation=correlation
            ),
            "equal_share_depth_m": -intercept / slope if slope else None,
            "tows": len(used),
            "settings": settings.model_dump(mode="json"),
            "warnings": [f"Tows with no depth or no weight are left out ({left_out:,})."] if left_out else [],
        }
    )


METHOD = Method(
    settings=DepthSplitSettings,
    fit_table=fit,
    file_columns=(FileColumn("depth_m"), FileColumn("species_kg"), FileColumn("other_kg")),
)
