"""Standard errors for observations that come in clusters, such as the fish of one tow."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats


def clustered_covariance(information: Floats, scores: Floats, clusters: pd.Series[Any]) -> Floats:
    """The sandwich estimate from each observation's gradient. All NaN if the parameters are not identified."""
    totals = pd.DataFrame(scores).groupby(clusters.to_numpy()).sum().to_numpy()
    scale = np.sqrt(np.abs(np.diag(information)))
    identified = scale.all() and np.linalg.eigvalsh(information / np.outer(scale, scale))[0] > 1e-10
    if len(totals) <= len(information) or not identified:
        return np.full_like(information, np.nan)
    influence = totals @ np.linalg.inv(information)
    return len(totals) / (len(totals) - 1) * influence.T @ influence


def delta_method_se(gradient: Floats, covariance: Floats) -> Floats:
    """Standard errors of functions of the parameters, one for each row of `gradient`."""
    return np.sqrt(np.maximum(np.einsum("...i,ij,...j", gradient, covariance, gradient), 0))
