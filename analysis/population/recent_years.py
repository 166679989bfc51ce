"""The mean biology, selectivity and predation of a model's last years, for reference points and projections."""

from __future__ import annotations

from collections.abc import Sequence

import casadi as ca
import numpy as np

from ..arrays import Flags, Floats, Ints, list_years
from ..errors import DataError
from ..fitting.matrices import column_maxima
from ..fitting.objective import Symbol


def averaged_years(years: Ints, count: int) -> Ints:
    if count > len(years):
        raise DataError(f"average_years is {count}, but the model has only {len(years)} years, {list_years(years)}.")
    return years[-count:]


def mean_weights(weights: Floats) -> Floats:
    """Of years by ages, on the last two axes. A weight of 0 or less stands for no fish, and is left out."""
    is_known = weights > 0
    return np.where(is_known, weights, 0).sum(axis=-2) / np.maximum(is_known.sum(axis=-2), 1)


def mean_fishing(
    landed: Sequence[Symbol], discarded: Sequence[Symbol], is_directed: Flags, count: int
) -> tuple[Symbol, Symbol]:
    """Landed and discarded F as ages by fleets, from each fleet's ages by years.

    The directed fleets give a pattern, in which each year counts alike however hard it was fished. It is returned at
    the last year's level. Other fleets, and predators, take their mean F.
    """
    years = landed[0].shape[1]
    recent = list(range(max(years - count, 0), years))
    evenly = ca.DM.ones(len(recent)) / len(recent)
    of_directed = evenly
    if len(recent) > 1 and is_directed.any():
        together = sum(f[:, recent] for f, is_in in zip(landed, is_directed, strict=True) if is_in)
        peaks = ca.fmax(column_maxima(together).T, 1e-100)
        pattern = ca.mtimes(together, 1 / peaks)
        of_directed = peaks[-1] / ca.fmax(ca.mmax(pattern), 1e-100) / peaks

    def means(by_fleet: Sequence[Symbol]) -> Symbol:
        fleets = zip(by_fleet, is_directed, strict=True)
        return ca.horzcat(*(ca.mtimes(f[:, recent], of_directed if is_in else evenly) for f, is_in in fleets))

    return means(landed), means(discarded)
