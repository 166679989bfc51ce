"""The logistic fit of one species' share."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import expit

from ...arrays import Floats
from ...errors import DataError
from ...fitting.clustered_errors import clustered_covariance

# A share this close to 0 or 1 on both sides of one depth means that the slope has run off to infinity.
MAX_STANDARDISED_SLOPE = 50


def fit_logistic(design: Floats, share: Floats, weight: Floats, estimator: str) -> tuple[Floats, Floats]:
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
