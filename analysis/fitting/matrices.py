"""Whole-matrix operations on CasADi symbols. They take constants too, and then give constants."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import casadi as ca
import numpy as np

from .objective import Symbol, maths

_NORMAL_TAIL = (1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530)
_GAMMA_SHIFT = 6  # from this argument on, Stirling's series below is good to 1e-10


def logistic(x: Symbol) -> Symbol:
    """Its derivatives stay finite however far out x lies."""
    return 1 / (1 + ca.exp(ca.fmin(-x, 300)))


def normal_below(z: Any) -> Any:
    """The normal integral by formula 26.2.17 of Abramowitz and Stegun (1964), which ADMB's models use."""
    library = ca if isinstance(z, ca.DM) else maths(z)
    sign = 2 * (z >= 0) - 1
    u = 1 / (1 + 0.2316419 * sign * z)
    series = _NORMAL_TAIL[0] * u
    for coefficient in _NORMAL_TAIL[1:]:
        series = (series + coefficient) * u
    return (z >= 0) - sign * 0.3989422804 * library.exp(-0.5 * z * z) * series


def _stirling_remainder(z: Symbol) -> Symbol:
    inverse = 1 / (z * z)
    return (1 / 12 - inverse * (1 / 360 - inverse * (1 / 1260 - inverse / 1680))) / z


def log_gamma_rise(x: Symbol, step: Symbol) -> Symbol:
    """ln Gamma(x + step) - ln Gamma(x), without the loss of digits that the difference has when x is huge."""
    ratio = 1 + step / x
    for shift in range(1, _GAMMA_SHIFT):
        ratio *= 1 + step / (x + shift)
    z = x + _GAMMA_SHIFT
    leading = (z - 0.5) * ca.log1p(step / z) + step * (ca.log(z + step) - 1)
    return leading + _stirling_remainder(z + step) - _stirling_remainder(z) - ca.log(ratio)


def columns(matrix: Symbol, positions: Any) -> Symbol:
    chosen = np.asarray(positions, int).tolist()
    return matrix if chosen == list(range(matrix.size2())) else matrix[:, chosen]


def down(row: Symbol, count: int) -> Symbol:
    """A row repeated downwards, to meet a matrix. A single value needs no repeating."""
    return row if isinstance(row, float | int) or row.numel() == 1 else ca.repmat(row, count, 1)


def across(values: Symbol, count: int) -> Symbol:
    """One column or value repeated to this many columns, unless it has them."""
    values = ca.DM(values) if isinstance(values, float | int) else values
    return values if values.size2() == count else ca.repmat(values, 1, count)


def column_maxima(matrix: Symbol) -> Symbol:
    return ca.horzcat(*map(ca.mmax, ca.horzsplit(matrix)))


def sparse(shape: tuple[int, int], rows: Any, in_columns: Any) -> Symbol:
    """A constant matrix with ones at these distinct places."""
    rows, in_columns = (np.asarray(each, int).tolist() for each in (rows, in_columns))
    return ca.DM(ca.Sparsity.triplet(*shape, rows, in_columns), 1.0)


def distinct(keys: Sequence[Any]) -> tuple[Any, Any]:
    """Of rows described by several keys: the first of each distinct kind, and each row's kind, numbered as met."""
    kinds: dict[tuple[Any, ...], int] = {}
    rows = zip(*(np.asarray(key).tolist() for key in keys), strict=True)
    kind_of_row = np.array([kinds.setdefault(row, len(kinds)) for row in rows], int)
    return np.unique(kind_of_row, return_index=True)[1], kind_of_row
