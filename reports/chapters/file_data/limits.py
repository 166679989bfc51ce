"""The intervals that a value and its CV imply."""

import numpy as np
import pandas as pd

from ...exhibits.annual_series import Z_90


def lognormal_limits(
    value: "pd.Series[float]", cv: "pd.Series[float]"
) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    """Of the 90% interval."""
    factor = np.exp(Z_90 * np.sqrt(np.log1p(cv**2)))
    return value / factor, value * factor
