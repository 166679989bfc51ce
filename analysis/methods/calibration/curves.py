"""Beta-binomial models of one vessel's catch relative to another's, as a function of length (Miller et al. 2010)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...fitting.clustered_errors import clustered_covariance, delta_method_se

STEP = 1e-20  # of the complex-step derivative, which has no rounding error
LOG_PRECISION_BOUNDS = (-4.0, 12.0)


def _expit(x: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(x / 2)


def _rise(x: Floats, middle: float, log_slope: float, floor: float | Floats = 0.0) -> Floats:
    """The logarithm of a logistic that rises from `floor` to 1."""
    return np.log(floor + (1 - floor) / (1 + np.exp(-np.exp(log_slope) * (x - middle))))


@dataclass(frozen=True)
class Form:
    """A shape of the log factor in x, which is length scaled to run from -1 to 1."""

    name: str
    log_factor: Callable[[Floats, Floats], Floats]
    bounds: tuple[tuple[float, float], ...]
    starts: Callable[[float], Iterator[list[float]]]  # from the log of the overall ratio


LEVEL, MIDDLE, LOG_SLOPE, FLOOR = (-12.0, 12.0), (-2.0, 2.0), (-1.0, 4.5), (-12.0, 8.0)
HUMPS = ((-0.6, 0.6), (-0.7, -0.2), (0.1, 0.7))

CONSTANT = Form("constant", lambda p, x: p[0] + 0 * x, (LEVEL,), lambda level: iter([[level]]))
FORMS = (
    CONSTANT,
    Form(
        "logistic",
        lambda p, x: np.log(np.exp(p[0]) + (np.exp(p[1]) - np.exp(p[0])) * _expit(np.exp(p[3]) * (x - p[2]))),
        (LEVEL, LEVEL, MIDDLE, LOG_SLOPE),
        lambda level: ([level - d, level + d, middle, 2] for d, middle in product((-0.4, 0.4), (-0.4, 0.3))),
    ),
    Form(
        "double logistic",
        lambda p, x: p[0] + _rise(x, p[1], p[2]) + _rise(-x, -p[3], p[4]),
        (LEVEL, MIDDLE, LOG_SLOPE, MIDDLE, LOG_SLOPE),
        lambda level: ([level + 0.4, up, 2, down, 2] for up, down in (*HUMPS, (-1.2, 1.2))),
    ),
    Form(
        "double logistic with minima",
        lambda p, x: p[0] + _rise(x, p[1], p[2], _expit(p[5])) + _rise(-x, -p[3], p[4], _expit(p[6])),
        (LEVEL, MIDDLE, LOG_SLOPE, MIDDLE, LOG_SLOPE, FLOOR, FLOOR),
        lambda level: ([level + 0.4, up, 2.3, down, 2.3, -0.5, -0.5] for up, down in HUMPS),
    ),
)


@dataclass(frozen=True)
class Curve:
    """One form fitted to one set of paired tows. The last parameter is the log of the beta's precision."""

    form: Form
    parameters: Floats
    covariance: Floats
    negative_log_likelihood: float
    converged: bool

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """The log factor and its standard error."""
        value, gradient = _with_gradient(self.form, self.parameters[:-1], x)
        return value, delta_method_se(gradient, self.covariance[:-1, :-1])


def _with_gradient(form: Form, parameters: Floats, x: Floats) -> tuple[Floats, Floats]:
    stepped = [form.log_factor(parameters + 1j * STEP * unit, x) for unit in np.eye(len(parameters))]
    return stepped[0].real, np.column_stack(stepped).imag / STEP


class _Likelihood:
    """Of the fish that a pair of tows caught at a length, the new vessel's are beta-binomial."""

    def __init__(self, form: Form, pairs: pd.DataFrame) -> None:
        from scipy import special

        self.special, self.form = special, form
        self.x, self.at = np.unique(pairs["x"], return_inverse=True)
        self.new, self.old, self.offset = (pairs[c].to_numpy() for c in ("new_number", "reference_number", "offset"))
        total = self.new + self.old
        self.constant = np.sum(np.log1p(total) + special.betaln(self.new + 1, self.old + 1))

    def with_scores(self, parameters: Floats) -> tuple[float, Floats]:
        """The negative log-likelihood, and each row's share of its gradient."""
        betaln, digamma = self.special.betaln, self.special.digamma
        log_factor, gradient = _with_gradient(self.form, parameters[:-1], self.x)
        share = self.special.expit(np.clip(log_factor[self.at] + self.offset, -30, 30))
        precision = np.exp(parameters[-1])
        a, b = precision * share, precision * (1 - share)
        by_a, by_b = digamma(self.new + a) - digamma(a), digamma(self.old + b) - digamma(b)
        by_total = digamma(self.new + self.old + precision) - digamma(precision)
        by_logit = (by_a - by_b) * a * (1 - share)
        scores = np.column_stack([gradient[self.at] * by_logit[:, None], a * by_a + b * by_b - precision * by_total])
        return self.constant - np.sum(betaln(self.new + a, self.old + b) - betaln(a, b)), -scores

    def __call__(self, parameters: Floats) -> tuple[float, Floats]:
        value, scores = self.with_scores(parameters)
        return value, scores.sum(axis=0)


def fit_curve(form: Form, pairs: pd.DataFrame) -> Curve:
    """The best of several starts. Standard errors allow for the lengths of one pair being alike."""
    from scipy.optimize import minimize

    likelihood, bounds = _Likelihood(form, pairs), np.array([*form.bounds, LOG_PRECISION_BOUNDS])
    level = np.log(likelihood.new.sum() / likelihood.old.sum()) - likelihood.offset.mean()
    options = {"ftol": 1e-11, "maxiter": 500, "maxcor": 20}
    fits = [
        minimize(likelihood, [*start, 2.0], jac=True, bounds=bounds, options=options) for start in form.starts(level)
    ]
    best = min(fits, key=lambda fit: fit.fun)

    # A parameter on a bound is held there.
    free = np.flatnonzero(np.abs(best.x[:, None] - bounds).min(axis=1) > 1e-6)
    steps = 1e-5 * np.eye(len(best.x))[free]
    hessian = np.array([likelihood(best.x + step)[1] - likelihood(best.x - step)[1] for step in steps])[:, free] / 2e-5
    covariance = np.zeros((len(best.x), len(best.x)))
    scores = likelihood.with_scores(best.x)[1][:, free]
    covariance[np.ix_(free, free)] = clustered_covariance((hessian + hessian.T) / 2, scores, pairs["pair"])
    return Curve(form, best.x, covariance, float(best.fun), bool(np.abs(best.jac[free]).max() < 0.1))
