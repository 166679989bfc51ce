"""Chooses the cells of a table to withhold, so that no confidential one can be worked out from the rest."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
TOLERANCE = 1e-9


def to_withhold(members: Flags, sizes: NDArray[np.float64], is_primary: Flags, secrets: Flags, lone: Flags) -> Flags:
    """Publishes the grand total, then cells from the largest down, unless one would give a secret away.

    `members` says which parts (columns) each cell (row) is the sum of. Besides the primary cells, the sums of parts
    in the rows of `secrets` and the single parts flagged in `lone` must not be any sum or difference of what is shown.
    """
    hidden = np.vstack([members[is_primary], secrets]).astype(float)
    hidden = hidden[hidden.sum(axis=1) < members.shape[1]]
    basis = np.full((1, members.shape[1]), members.shape[1] ** -0.5)
    withheld = is_primary.copy()
    for cell in np.argsort(-sizes, kind="stable"):
        if withheld[cell]:
            continue
        new = members[cell] - basis.T @ (basis @ members[cell])
        if new @ new < TOLERANCE:
            continue
        wider = np.vstack([basis, new / np.linalg.norm(new)])
        unexplained = np.concatenate(
            [hidden.sum(axis=1) - ((hidden @ wider.T) ** 2).sum(axis=1), 1 - (wider[:, lone] ** 2).sum(axis=0)]
        )
        if (unexplained < TOLERANCE * members.shape[1]).any():
            withheld[cell] = True
        else:
            basis = wider
    return withheld


def withheld_margins(cells: pd.DataFrame, parts: pd.DataFrame, dimensions: Sequence[str]) -> pd.Series[bool]:
    """For one year: which `cells` (dimension, label, size, is_primary) to withhold, given the `parts` they add up.

    The confidential cells of a dimension are protected together too, since one of their owners could subtract
    their own share.
    """
    members = np.array(
        [
            (parts[dimension] == label).to_numpy(bool) & (parts["size"] > 0).to_numpy(bool)
            for dimension, label in zip(cells["dimension"], cells["label"], strict=True)
        ]
    )[:, (parts["size"] > 0).to_numpy(bool)]
    is_primary = cells["is_primary"].to_numpy(bool)
    if not members.size:
        return pd.Series(is_primary, cells.index)
    unions = np.array([members[is_primary & (cells["dimension"] == name)].any(axis=0) for name in dimensions])
    # A cell of 0 hides nothing and gives nothing away.
    counted = is_primary & members.any(axis=1)
    lone = parts.loc[parts["size"] > 0, "is_primary"].to_numpy(bool)
    withheld = to_withhold(members, cells["size"].to_numpy(float), counted, unions[unions.any(axis=1)], lone)
    return pd.Series(withheld | is_primary, cells.index)
