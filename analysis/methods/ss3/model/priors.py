"""Priors, soft bounds and the penalties on deviations."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import casadi as ca
import numpy as np

from ....fitting.objective import Symbol, constant
from ..files.values import Parameter
from .population import Population
from .values import Values

SYMMETRIC_BETA, BETA, LOGNORMAL, ADJUSTED_LOGNORMAL, GAMMA, NORMAL = range(1, 7)
EDGE = 0.0001
SOFT_BOUND_SD = 0.001


def _terms(kind: int, x: Symbol, parameters: Sequence[Parameter]) -> Symbol:
    """Minus the log density of each, for parameters with one kind of prior."""
    low, high, mean, sd = (
        constant([getattr(each, name) for each in parameters]) for name in ("low", "high", "prior_mean", "prior_sd")
    )
    span = high - low
    if kind == SYMMETRIC_BETA:
        return sd * (ca.log(span / 4) - ca.log(x - low + EDGE) - ca.log(1 - (x - low - EDGE) / span))
    if kind == BETA:
        share, weight = (mean - low) / span, (mean - low) * (high - mean) / sd**2 - 1
        from_low, from_high = (EDGE + x - low) / (EDGE + mean - low), (EDGE + high - x) / (EDGE + high - mean)
        return (1 - weight * share) * ca.log(from_low) + (1 - weight * (1 - share)) * ca.log(from_high)
    if kind == GAMMA:
        scale, shape = sd**2 / mean, (mean / sd) ** 2
        log_gamma = constant([math.lgamma(each) for each in shape.nonzeros()])
        return log_gamma + shape * ca.log(scale) - (shape - 1) * ca.log(x) + x / scale
    distance = (x if kind == NORMAL else ca.log(x)) - mean + (kind == ADJUSTED_LOGNORMAL) * sd**2 / 2
    return 0.5 * (distance / sd) ** 2


def priors(parameters: Sequence[Parameter], values: Values, floated: Mapping[str, Symbol]) -> Symbol:
    """`floated` has the values of the catchabilities that are worked out, by label."""
    total = ca.DM(0)
    for kind in sorted({each.prior_type for each in parameters} - {0}):
        is_lognormal = kind in (LOGNORMAL, ADJUSTED_LOGNORMAL)
        group = [each for each in parameters if each.prior_type == kind and (each.low > 0 or not is_lognormal)]
        plain, worked_out = ([each for each in group if (each.label in floated) == flag] for flag in (False, True))
        if group:
            x = ca.vertcat(values.column(plain), *(floated[each.label] for each in worked_out))
            total += ca.sum1(_terms(kind, x, plain + worked_out))
    return total


def soft_bounds(parameters: Sequence[Parameter], values: Values) -> Symbol:
    return priors([replace(each, prior_type=SYMMETRIC_BETA, prior_sd=SOFT_BOUND_SD) for each in parameters], values, {})


def parameter_deviations(parameters: Sequence[Parameter], values: Values) -> Symbol:
    deviations = [one for each in parameters if each.deviations for one in each.deviations.by_year.values()]
    return 0.5 * ca.sumsqr(values.column(deviations))


def recruitment_penalties(population: Population) -> dict[str, Symbol]:
    recruitment = population.recruitment
    if not recruitment.given.deviation_type:
        return dict.fromkeys(("Recruitment", "InitEQ_Regime", "Forecast_Recruitment"), 0)
    sigma, log_sd_terms = recruitment.sigma, population.inputs.control.log_sd_terms * sum(recruitment.bias.values())
    mean_age = 1 / population.m[population.inputs.data.oldest_age // 2] - 0.5
    after_main = recruitment.given.late_lambda * ca.sumsqr(recruitment.late) + ca.sumsqr(recruitment.forecast)
    fitted = ca.sumsqr(recruitment.early) + ca.sumsqr(recruitment.main)
    return {
        "Recruitment": fitted / (2 * sigma**2) + log_sd_terms * ca.log(sigma),
        "InitEQ_Regime": 0.5 * (recruitment.initial_regime * mean_age / sigma) ** 2,
        "Forecast_Recruitment": after_main / (2 * sigma**2),
    }


def ballpark(population: Population) -> Symbol:
    """Holds one year's F near a guess."""
    inputs = population.inputs
    given, middle_age = inputs.control.fishing, inputs.data.oldest_age // 2
    assert given.ballpark_year is not None
    ages = None if given.method == 1 else inputs.starter.f_ages or (middle_age, middle_age)
    year = np.array([given.ballpark_year - inputs.data.first_year])
    f = population.annual_f(max(inputs.starter.f_units, 4), ages, year)
    return 0.5 * ca.log((given.ballpark + 1e-6) / (f + 1e-6)) ** 2


def crash_penalty(crash: Symbol) -> Symbol:
    return (1 + 1000 * crash / (1000 + crash)) ** 2 - 1
