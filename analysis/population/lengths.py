"""What the models of length share: growth, weight at length, and length classes in a model's bins."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from pydantic import Field

from ..arrays import Floats, Ints
from ..settings import AnyCase, Positive, Settings

if TYPE_CHECKING:
    import pandas as pd


class Growth(Settings):
    """Von Bertalanffy's curve, with normal spread about it."""

    asymptotic_length_cm: Positive
    """L∞."""
    k: Positive
    """The growth rate, per year."""
    t0: float = 0.0
    """The age at length 0."""
    cv: Positive = 0.1
    """The CV of length at one age."""


class LengthWeight(Settings):
    log_a: Annotated[float, Field(ge=-30, le=5)]
    """The natural logarithm of a, for kg and cm."""
    b: Annotated[float, Field(gt=0, le=5)]
    """The exponent."""


class LengthClasses(Settings):
    width_cm: Annotated[float, Field(ge=0.1, le=100)]
    """The width of a class."""
    length_is: Annotated[Literal["first", "middle"], AnyCase] | None = None
    """What names a class. By default its first whole cm if all are multiples of the width, or else its middle."""


def _spaced_classes(lengths: Floats) -> LengthClasses | None:
    """The classes that evenly spaced lengths suggest, for want of better knowledge."""
    width = float(np.diff(lengths).min()) if len(lengths) > 2 else 0.0
    steps = (lengths - lengths[:1]) / max(width, 1)
    return LengthClasses.model_construct(width_cm=width) if width >= 1 and np.allclose(steps, steps.round()) else None


def bin_shares(lengths: Floats, edges: Floats, classes: LengthClasses | None = None) -> tuple[Floats, float]:
    """The share of each of the sorted length classes in each bin, and their width. The end bins are open."""
    if (classes := classes or _spaced_classes(lengths)) is None:
        return np.eye(len(edges) - 1)[np.searchsorted(edges[1:-1], lengths, side="right")], 0.0
    width = classes.width_cm
    are_multiples = np.allclose(lengths / width, (lengths / width).round())
    is_first = classes.length_is == "first" if classes.length_is else are_multiples
    lower = lengths - (min(width, 1) if is_first else width) / 2
    below = np.clip((np.concatenate([[-np.inf], edges[1:-1], [np.inf]]) - lower[:, None]) / width, 0, 1)
    return np.diff(below, axis=1), width


def length_table(rows: pd.DataFrame, column: str, years: Ints) -> pd.DataFrame:
    """Years by sorted length classes. It is empty where no row has both a length and a value."""
    counts = rows.dropna(subset=["length_cm", column]).groupby(["year", "length_cm"])[column].sum()
    return counts.unstack(fill_value=0).reindex(years, fill_value=0).sort_index(axis="columns")


def in_bins(
    table: pd.DataFrame, edges: Floats, classes: LengthClasses | None, name: str, warnings: list[str], remedy: str = ""
) -> Floats:
    """A `length_table` as years by bins. What had to be assumed is added to the warnings."""
    shares, width = bin_shares(table.columns.to_numpy(float), edges, classes)
    if classes is None and width > 1:
        warnings.append(
            f"The lengths of {name} are taken to be in classes of {width:g} cm, from their spacing.{remedy}"
        )
    if width > edges[1] - edges[0] + 1e-9:
        warnings.append(
            f"The lengths of {name} are in classes of {width:g} cm, and are spread evenly over the model's finer bins."
        )
    return table.to_numpy(float) @ shares
