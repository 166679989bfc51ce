"""Landings per day fished, standardised for vessel size and area by a linear model (Helser and Mayo 1994)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ..arrays import Floats
from ..errors import DataError
from ..result import Result, frame
from ..schema.fishery import Coefficients, LandingsPerDay, StandardisedRates
from ..settings import YearSpan
from .confidentiality import ConfidentialitySettings

FACTORS = ("ton_class", "area")
UNKNOWN = "unknown"


@dataclass(frozen=True)
class _Fit:
    trips: pd.DataFrame
    standards: dict[str, str]
    terms: list[tuple[str, str]]  # the factor and level of each effect, the years first
    effects: Floats
    effect_variances: Floats
    variance: float
    r_squared: float | None


def _indicators(levels: pd.Series[str], standard: str | None) -> tuple[sparse.csr_array, list[str]]:
    """A column for each level but the standard, in sorted order, and those levels."""
    codes, names = pd.factorize(levels, sort=True)
    columns = sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))
    kept = np.flatnonzero(names != standard)
    return columns[:, kept], [str(name) for name in names[kept]]


def _fit(trips: pd.DataFrame, standard_ton_class: str | None) -> _Fit:
    trips = trips.dropna(subset="days_fished").fillna(dict.fromkeys(FACTORS, UNKNOWN))
    if trips.empty:
        raise DataError("no directed trip has days fished")
    trips = trips.astype(dict.fromkeys(FACTORS, str))
    standards = {factor: str(trips[factor].mode()[0]) for factor in FACTORS}
    if standard_ton_class is not None:
        standards["ton_class"] = standard_ton_class
        if standard_ton_class not in set(trips["ton_class"]):
            raise DataError(f"no directed trip is of the standard ton class, {standard_ton_class}")
    blocks = {factor: _indicators(trips[factor], standards.get(factor)) for factor in ("year", *FACTORS)}
    design = sparse.hstack([columns for columns, _ in blocks.values()], format="csr")
    normal = (design.T @ design).toarray()
    if np.linalg.matrix_rank(normal) < len(normal) or len(trips) <= len(normal):
        raise DataError("the trips are too few to tell year, ton class and area apart")

    log_rate = np.log((trips["landings_mt"] / trips["days_fished"]).to_numpy())
    inverse = np.linalg.inv(normal)
    effects = inverse @ (design.T @ log_rate)
    residuals = log_rate - design @ effects
    variance = residuals @ residuals / (len(trips) - len(normal))
    terms = [(factor, level) for factor, (_, levels) in blocks.items() for level in levels]
    r_squared = 1 - residuals.var() / log_rate.var() if np.ptp(log_rate) else None
    return _Fit(trips, standards, terms, effects, variance * np.diag(inverse), variance, r_squared)


def standardise(trips: pd.DataFrame, standard_ton_class: str | None = None) -> Result[LandingsPerDay]:
    """Each year's landings per day for the standard ton class, by default the commonest, in the commonest area."""
    try:
        fit = _fit(trips, standard_ton_class)
    except DataError as cause:
        return Result({"trips": 0, "warnings": [f"Landings per day are not standardised: {cause}."]})
    years = np.sort(fit.trips["year"].unique())
    year_effects, year_variances = fit.effects[: len(years)], fit.effect_variances[: len(years)]
    by_year: StandardisedRates = {
        "year": years,
        "mt_per_day": np.exp(year_effects + (fit.variance - year_variances) / 2),  # the mean, not the median
        "cv": np.sqrt(np.expm1(year_variances)),
    }
    summary: LandingsPerDay = {
        "trips": len(fit.trips),
        "r_squared": fit.r_squared,
        "standard": fit.standards,
        "warnings": [],
    }
    return Result(summary, {"standardised": frame(by_year)})


def _has_few_owners(trips: pd.DataFrame, fitted: pd.DataFrame, limits: ConfidentialitySettings) -> bool:
    """As elsewhere, a trip without an id counts as no owner, unless none of the fitted trips has one."""
    least = {"vessel": limits.min_vessels, "dealer": limits.min_dealers}
    return any(
        least[owner] > 1 and fitted[owner].notna().any() and trips[owner].nunique() < least[owner] for owner in least
    )


def _coefficient_rows(fit: _Fit, limits: ConfidentialitySettings) -> Iterator[Coefficients]:
    estimates = dict(zip(fit.terms, zip(fit.effects, np.sqrt(fit.effect_variances), strict=True), strict=True))
    for factor in FACTORS:
        by_level = {str(level): trips for level, trips in fit.trips.groupby(factor)}
        is_thin = {level: _has_few_owners(trips, fit.trips, limits) for level, trips in by_level.items()}
        for level, trips in by_level.items():
            # A coefficient is a contrast, so it tells of the standard as much as of its own level.
            is_withheld = is_thin[level] or is_thin[fit.standards[factor]]
            coefficient, se = (np.nan, np.nan) if is_withheld else estimates.get((factor, level), (0.0, np.nan))
            yield {
                "first_year": fit.trips["year"].min(),
                "last_year": fit.trips["year"].max(),
                "factor": factor,
                "label": level,
                "is_standard": level == fit.standards[factor],
                "trips": np.nan if is_withheld else len(trips),
                "coefficient": coefficient,
                "coefficient_se": se,
                "relative_rate": np.exp(coefficient),
                "r_squared": np.nan if fit.r_squared is None else fit.r_squared,
                "withheld": is_withheld,
            }


def with_coefficients(
    trips: pd.DataFrame, standard_ton_class: str | None, periods: Sequence[YearSpan], limits: ConfidentialitySettings
) -> Result[LandingsPerDay]:
    """The standardised rates, with the model's coefficients and those of the same model fitted to each period."""
    whole = standardise(trips, standard_ton_class)
    if not whole.summary["trips"]:
        return whole
    standard = whole.summary["standard"]["ton_class"]
    fits, warnings = [_fit(trips, standard)], []
    for period in periods:
        try:
            fits.append(_fit(trips[trips["year"].between(*period)], standard))
        except DataError as cause:
            warnings.append(f"Landings per day have no coefficients for {period}: {cause}.")
    by_span = {(fit.trips["year"].min(), fit.trips["year"].max()): fit for fit in fits}
    rows = [row for fit in by_span.values() for row in _coefficient_rows(fit, limits)]
    summary = whole.summary.copy()
    summary["warnings"] = warnings
    return Result(summary, whole.tables | {"coefficients": frame(rows)})
