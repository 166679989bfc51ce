"""The multinomial likelihood of compositions."""

from __future__ import annotations

import math

import casadi as ca
import numpy as np

from ..arrays import Flags, Floats
from .objective import Symbol, constant, pick, sum_by

SMALLEST_PROPORTION = 1e-15


def proportions(counts: Floats, in_range: Flags) -> Floats:
    """Each row's shares within its range; all 0 where it has nothing there."""
    kept = np.where(in_range, counts, 0)
    totals = kept.sum(axis=-1, keepdims=True)
    return np.where(totals > 0, kept / np.where(totals > 0, totals, 1), 0)


def multinomial(predicted: Symbol, in_range: Flags, counts: Floats) -> Symbol:
    """The negative log likelihood. `predicted` has a value for each cell in range, row after row, on any scale."""
    rows = np.nonzero(in_range)[0]
    used = np.flatnonzero(counts[in_range])
    if not len(used):
        return 0.0
    shares = pick(predicted, used) / pick(sum_by(predicted, rows, len(in_range)) + 1e-300, rows[used])
    return -ca.dot(constant(counts[in_range][used]), ca.log(ca.fmax(shares, SMALLEST_PROPORTION)))


def multinomial_constant(observed: Floats, sample_size: Floats) -> float:
    def log_factorials(numbers: Floats) -> float:
        values, repeats = np.unique(np.maximum(numbers, 0), return_counts=True)
        return sum(math.lgamma(value + 1) * count for value, count in zip(values, repeats, strict=True))

    used = sample_size > 0
    return log_factorials(np.floor(sample_size[used, None] * observed[used] + 0.5)) - log_factorials(
        np.floor(sample_size[used])
    )
