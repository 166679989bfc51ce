"""Length-weight and growth curves. Standard errors treat the fish of one tow as a cluster."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..fitting.clustered_errors import clustered_covariance, delta_method_se
from ..schema.biology import LengthWeightCurve, SchnuteCurve, VonBertalanffyCurve

# A fish this many times heavier or lighter than the fit is most likely a typing error.
IMPLAUSIBLE_RATIO = 3.0
GROWTH_RATES = np.geomspace(0.005, 5, 61)


def with_errors(values: Floats, gradient: Floats, covariance: Floats) -> list[tuple[float, float]]:
    """Each value with its standard error."""
    return list(zip(values.tolist(), delta_method_se(gradient, covariance).tolist(), strict=True))


def length_weight(fish: pd.DataFrame) -> LengthWeightCurve | None:
    """ln weight = log_a + b ln length, by least squares."""
    design = np.column_stack([np.ones(len(fish)), np.log(fish["length_cm"])])
    if np.ptp(design[:, 1]) == 0:
        return None
    log_weight = np.log(fish["weight_kg"].to_numpy())
    estimate = np.linalg.lstsq(design, log_weight)[0]
    residuals = log_weight - design @ estimate
    covariance = clustered_covariance(design.T @ design, design * residuals[:, None], fish["tow_id"])
    (log_a, log_a_se), (b, b_se) = with_errors(estimate, np.eye(2), covariance)
    return {
        "log_a": log_a,
        "log_a_se": log_a_se,
        "b": b,
        "b_se": b_se,
        "residual_sd": float(residuals.std(ddof=2)),
        "implausible": int(np.sum(np.abs(residuals) > np.log(IMPLAUSIBLE_RATIO))),
    }


def _saturating(fish: pd.DataFrame, column: str) -> tuple[Floats, Floats] | None:
    """Fits size = start + rise (1 - exp(-k age)), which both growth curves are forms of.

    It is linear given k, so a search over k alone finds the least squares without starting values.
    Gives (start, rise, k) and their covariance, or None where growth does not slow with age.
    """
    from scipy.optimize import minimize_scalar

    age, size = (fish["age"] + fish["year_fraction"]).to_numpy(), fish[column].to_numpy()
    root_weight = np.sqrt(fish["sample_weight"].to_numpy())

    def given(k: float) -> tuple[Floats, Floats, Floats]:
        design = np.column_stack([root_weight, -root_weight * np.expm1(-k * age)])
        linear = np.linalg.lstsq(design.T @ design, design.T @ (root_weight * size))[0]
        return linear, design, root_weight * size - design @ linear

    def squares(k: float) -> float:
        return float(np.sum(given(k)[2] ** 2))

    best = int(np.argmin([squares(k) for k in GROWTH_RATES]))
    if fish["age"].nunique() < 3 or best in (0, len(GROWTH_RATES) - 1):
        return None
    k = minimize_scalar(squares, bounds=GROWTH_RATES[[best - 1, best + 1]], options={"xatol": 1e-10}).x
    (start, rise), design, residuals = given(k)
    if rise <= 0 or start + rise <= 0:
        return None
    jacobian = np.column_stack([design, root_weight * rise * age * np.exp(-k * age)])
    covariance = clustered_covariance(jacobian.T @ jacobian, jacobian * residuals[:, None], fish["tow_id"])
    return np.array([start, rise, k]), covariance


def von_bertalanffy(fish: pd.DataFrame) -> VonBertalanffyCurve | None:
    """length = l_inf (1 - exp(-k (age - t0))), with age counted from 1 January."""
    if (fitted := _saturating(fish, "length_cm")) is None:
        return None
    (start, rise, k), covariance = fitted
    l_inf = start + rise
    t0 = np.log(rise / l_inf) / k
    gradient = np.array([[1, 1, 0], [0, 0, 1], [-1 / (k * l_inf), start / (k * rise * l_inf), -t0 / k]])
    (l_inf, l_inf_se), (k, k_se), (t0, t0_se) = with_errors(np.array([l_inf, k, t0]), gradient, covariance)
    return VonBertalanffyCurve(l_inf_cm=l_inf, l_inf_cm_se=l_inf_se, k=k, k_se=k_se, t0=t0, t0_se=t0_se)


def schnute(fish: pd.DataFrame, recruit_age: float) -> SchnuteCurve | None:
    """Growth in weight for delay-difference models (Schnute 1985).

    weight = v + (V - v) (1 - rho^(1 + age - recruit_age)) / (1 - rho): V is the weight at recruitment, v that a
    year before, and J = v / V.
    """
    if (fitted := _saturating(fish, "weight_kg")) is None:
        return None
    (start, rise, k), covariance = fitted
    ages = np.array([recruit_age - 1, recruit_age])
    weights = start - rise * np.expm1(-k * ages)
    slopes = np.column_stack([np.ones(2), -np.expm1(-k * ages), rise * ages * np.exp(-k * ages)])
    j = weights[0] / weights[1]
    gradient = np.vstack([slopes, [0, 0, -np.exp(-k)], (slopes[0] - j * slopes[1]) / weights[1]])
    values = np.array([*weights, np.exp(-k), j])
    (before, before_se), (recruit, recruit_se), (rho, rho_se), (j, j_se) = with_errors(values, gradient, covariance)
    return SchnuteCurve(
        prerecruit_weight_kg=before,
        prerecruit_weight_kg_se=before_se,
        recruit_weight_kg=recruit,
        recruit_weight_kg_se=recruit_se,
        rho=rho,
        rho_se=rho_se,
        j=j,
        j_se=j_se,
    )
