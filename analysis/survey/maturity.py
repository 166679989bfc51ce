"""Maturity ogives by logistic regression."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..fitting.clustered_errors import clustered_covariance
from ..schema.biology import Ogive
from .growth import with_errors


def ogive(fish: pd.DataFrame, column: str) -> Ogive | None:
    """The age or length at which half are mature, and the slope of the logit.

    None if the immature and the mature do not overlap, since the slope then has no finite estimate.
    """
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    x, mature = fish[column].to_numpy(float), fish["mature"].to_numpy(bool)
    if mature.all() or not mature.any() or x[~mature].max() <= x[mature].min() or x[mature].max() <= x[~mature].min():
        return None
    # Sampling by length distorts the fish of one age, but not those of one length.
    weight = fish["sample_weight"].to_numpy() if column == "age" else np.ones(len(x))
    design = np.column_stack([np.ones(len(x)), x])
    fitted = GLM(mature.astype(float), design, family=Binomial(), var_weights=weight).fit()
    (intercept, slope), share = fitted.params, fitted.mu
    if slope <= 0 or not fitted.converged:
        return None
    information = design.T @ (design * (weight * share * (1 - share))[:, None])
    covariance = clustered_covariance(information, design * (weight * (mature - share))[:, None], fish["tow_id"])
    gradient = np.array([[-1 / slope, intercept / slope**2], [0, 1]])
    (half, half_se), (slope, slope_se) = with_errors(np.array([-intercept / slope, slope]), gradient, covariance)
    return Ogive(half_mature=half, half_mature_se=half_se, slope=slope, slope_se=slope_se)
