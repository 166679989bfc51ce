"""Landings per day fished, standardised for vessel size and area by a linear model (Helser and Mayo 1994)."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse

from ..result import Result, frame
from ..schema.fishery import LandingsPerDay, StandardisedRates

FACTORS = ("ton_class", "area")
UNKNOWN = "unknown"


def _indicators(levels: pd.Series[str], standard: str | None) -> sparse.csr_array:
    """A column for each level but the standard, in sorted order."""
    codes, names = pd.factorize(levels, sort=True)
    columns = sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))
    return columns[:, np.flatnonzero(names != standard)]


def _not_fitted(cause: str) -> Result[LandingsPerDay]:
    return Result({"trips": 0, "warnings": [f"Landings per day are not standardised: {cause}."]})


def standardise(trips: pd.DataFrame) -> Result[LandingsPerDay]:
    """Each year's landings per day for the commonest ton class in the commonest area."""
    trips = trips.dropna(subset="days_fished").fillna(dict.fromkeys(FACTORS, UNKNOWN))
    if trips.empty:
        return _not_fitted("no directed trip has days fished")
    standards = {factor: str(trips[factor].astype(str).mode()[0]) for factor in FACTORS}
    years = np.sort(trips["year"].unique())
    blocks = [_indicators(trips[factor].astype(str), standard) for factor, standard in standards.items()]
    design = sparse.hstack([_indicators(trips["year"], None), *blocks], format="csr")
    normal = (design.T @ design).toarray()
    if np.linalg.matrix_rank(normal) < len(normal) or len(trips) <= len(normal):
        return _not_fitted("the trips are too few to tell year, ton class and area apart")

    log_rate = np.log((trips["landings_mt"] / trips["days_fished"]).to_numpy())
    inverse = np.linalg.inv(normal)
    effects = inverse @ (design.T @ log_rate)
    residuals = log_rate - design @ effects
    variance = residuals @ residuals / (len(trips) - len(normal))
    year_effects, year_variances = effects[: len(years)], variance * np.diag(inverse)[: len(years)]
    by_year: StandardisedRates = {
        "year": years,
        "mt_per_day": np.exp(year_effects + (variance - year_variances) / 2),  # the mean, not the median
        "cv": np.sqrt(np.expm1(year_variances)),
    }
    summary: LandingsPerDay = {
        "trips": len(trips),
        "r_squared": 1 - residuals.var() / log_rate.var() if np.ptp(log_rate) else None,
        "standard": standards,
        "warnings": [],
    }
    return Result(summary, {"standardised": frame(by_year)})
