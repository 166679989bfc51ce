"""Size classes, given by the lengths that divide them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

ALL_SIZES = "all sizes"
NO_LIMIT_CM = 1e9


def _label(low: float, high: float) -> str:
    if high == NO_LIMIT_CM:
        return f"{low:g} cm and over" if low else ALL_SIZES
    return f"{low:g} to under {high:g} cm" if low else f"under {high:g} cm"


def size_classes(limits_cm: Sequence[float]) -> list[dict[str, Any]]:
    return [
        dict(size_class=_label(low, high), min_length_cm=low, below_length_cm=high)
        for low, high in pairwise([0.0, *sorted(set(limits_cm)), NO_LIMIT_CM])
    ]
