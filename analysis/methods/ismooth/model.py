"""The loess smoother, as R has it by default."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ...errors import DataError

CELL_SHARE = 0.2  # R's default
FEWEST_NEIGHBOURS = 4


def _splits(x: Floats, first: int, last: int, most: int) -> list[float]:
    if last - first + 1 <= most or last <= first:
        return []
    middle = (first + last) // 2
    return [*_splits(x, first, middle, most), x[middle], *_splits(x, middle + 1, last, most)]


def loess(x: Floats, y: Floats, span: float, at: Floats) -> Floats:
    """As R's loess by default: local quadratics at knots, joined by cubic Hermite interpolation."""
    from scipy.interpolate import CubicHermiteSpline

    neighbours, margin = min(int(len(x) * span + 1e-5), len(x)), 0.005 * np.ptp(x)
    if neighbours < FEWEST_NEIGHBOURS:
        raise DataError(f"Ismooth needs {FEWEST_NEIGHBOURS} index values in each span, and has {neighbours}.")
    knots = np.unique([x[0] - margin, *_splits(x, 0, len(x) - 1, int(CELL_SHARE * len(x) * span)), x[-1] + margin])
    fits = []
    for knot in knots:
        distance = np.abs(x - knot)
        reach = np.sort(distance)[neighbours - 1] * np.sqrt(max(span, 1))
        root_weights = np.maximum(1 - (distance / reach) ** 3, 0) ** 1.5
        design = np.vander(x - knot, 3, increasing=True) * root_weights[:, None]
        fits.append(np.linalg.lstsq(design, y * root_weights)[0][:2])
    return CubicHermiteSpline(knots, *np.transpose(fits))(at)
