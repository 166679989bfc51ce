"""Chooses the figures to withhold, so that nothing confidential can be worked out from the rest.

Each figure tells a reader one or more weighted sums of lots of catch: the rows of a matrix with a column for each lot.
What can be worked out is the span of the rows that are shown.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from codend.analysis.arrays import Floats

Flags = NDArray[np.bool_]
TOLERANCE = 1e-10  # on the squared length of what is left of a unit vector
MOST_GROUPS = 20_000  # of owners, tried for one rule in one year


@dataclass(frozen=True)
class Figure:
    sums: Floats
    is_primary: bool = False  # confidential in itself. Its first sum is its value
    is_detail: bool = True  # not an annual catch or a composition, which the methods need
    table: int = 0  # the confidential details of one table are protected together too


@dataclass(frozen=True)
class Rule:
    """No sum of the lots that it `covers` may rest on fewer than `least` owners, who are vessels or dealers."""

    owners: sparse.csr_array  # lots by owners, 1 where the owner has a part in the lot
    least: int
    covers: Flags

    def is_broken_by(self, lots: Flags) -> bool:
        is_covered = lots.any() and self.covers[lots].all()
        return bool(is_covered and np.count_nonzero(self.owners.T @ lots.astype(float)) < self.least)


@dataclass(frozen=True)
class Choice:
    is_withheld: Flags
    is_primary: Flags
    is_exhaustive: bool  # whether every group of owners was ruled out


def _unit(rows: Floats) -> Floats:
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return np.asarray(rows / np.where(lengths > 0, lengths, 1))[lengths[:, 0] > 0]


def _new_directions(basis: Floats, sums: Floats) -> Floats:
    """Orthonormal rows for what the sums add to an orthonormal basis."""
    rest = _unit(sums)
    for _ in range(2):  # the second pass removes the rounding of the first
        rest = rest - (rest @ basis.T) @ basis
    if (rest**2).sum() < TOLERANCE:
        return rest[:0]
    _, sizes, directions = np.linalg.svd(rest, full_matrices=False)
    return np.asarray(directions[sizes**2 > TOLERANCE])


def _is_determined(basis: Floats, secrets: Floats) -> Flags:
    return np.asarray(1 - ((secrets @ basis.T) ** 2).sum(axis=1) < TOLERANCE)


def _share_within(columns: Floats) -> float:
    """The largest part of a sum that can lie in these columns of a basis. At 1, it rests on those lots alone."""
    return float(np.linalg.norm(columns, 2) ** 2) if columns.size else 0.0


def _isolates(basis: Floats, lots: Flags) -> bool:
    return _share_within(basis[:, lots]) > 1 - TOLERANCE


def _groups(shares: Floats, size: int, needed: float, start: int = 0) -> Iterator[tuple[int, ...]]:
    """The groups of `size` positions whose shares reach what is needed. The shares are in falling order."""
    if size == 0:
        yield ()
        return
    for first in range(start, len(shares) - size + 1):
        if shares[first : first + size].sum() < needed:
            return
        yield from ((first, *rest) for rest in _groups(shares, size - 1, needed - shares[first], first + 1))


def _exposed_lots(basis: Floats, rule: Rule) -> tuple[Flags | None, bool]:
    """The lots of too few owners on which some sum rests, if any, and whether the search ran to its end."""
    counts = np.asarray(rule.owners.sum(axis=1))
    is_thin = rule.covers & (counts < rule.least)
    in_others, mixtures = np.linalg.eigh(basis[:, ~is_thin] @ basis[:, ~is_thin].T)
    suspects = mixtures[:, in_others < TOLERANCE].T @ basis[:, is_thin]
    if not suspects.size:
        return None, True

    # A group's share is at most the sum of its members' shares, which rules most groups out unseen.
    counts, owners = counts[is_thin], sparse.csc_array(rule.owners[np.flatnonzero(is_thin)])
    holdings = [lots for lots in np.split(owners.indices, owners.indptr[1:-1]) if len(lots)]
    shares = np.array([_share_within(suspects[:, lots] / np.sqrt(counts[lots])) for lots in holdings])
    order = np.argsort(-shares.round(9), kind="stable")
    needed = 1 - TOLERANCE - _share_within(suspects[:, counts == 0])
    for tried, group in enumerate(_groups(shares[order], min(rule.least - 1, len(order)), needed)):
        if tried == MOST_GROUPS:
            return None, False
        outsiders = counts.copy()
        for member in group:
            outsiders[holdings[order[member]]] -= 1
        if _isolates(suspects, outsiders == 0):
            exposed = is_thin.copy()
            exposed[is_thin] = outsiders == 0
            return exposed, True
    return None, True


def _secrets(figures: Sequence[Figure], is_primary: Flags) -> tuple[Floats, Floats]:
    """The sums that nothing may reveal, and those that details may not.

    The second kind has the total of a table's confidential cells, since one of their owners could subtract their own.
    """
    primary = [figure for figure, flag in zip(figures, is_primary, strict=True) if flag]
    nothing = figures[0].sums[:0]
    by_table: dict[int, Floats] = {}
    for figure in primary:
        if figure.is_detail:
            by_table[figure.table] = by_table.get(figure.table, 0) + figure.sums[:1]
    values = np.vstack([nothing, *(figure.sums[:1] for figure in primary)])
    others = np.vstack([nothing, *by_table.values(), *(figure.sums[1:] for figure in primary)])
    return _unit(values), _unit(others)


def _show_in_turn(figures: Sequence[Figure], is_primary: Flags, guarded: Sequence[Flags]) -> tuple[Flags, Floats]:
    """Which figures are withheld, and a basis of what the others tell."""
    secrets, lesser_secrets = _secrets(figures, is_primary)
    basis, is_withheld = secrets[:0], is_primary.copy()
    for at in np.flatnonzero(~is_primary):
        new = _new_directions(basis, figures[at].sums)
        if not len(new):
            continue
        wider = np.vstack([basis, new])
        tells_lesser = _is_determined(wider, lesser_secrets) & ~_is_determined(basis, lesser_secrets)
        is_withheld[at] = (
            _is_determined(wider, secrets).any()
            or (figures[at].is_detail and tells_lesser.any())
            or any(_isolates(wider, lots) for lots in guarded)
        )
        basis = basis if is_withheld[at] else wider
    return is_withheld, basis


def choose(figures: Sequence[Figure], rules: Sequence[Rule]) -> Choice:
    """Shows the figures in their order, less each one that would give a secret away with those before it."""
    is_primary = np.array(
        [figure.is_primary or any(rule.is_broken_by(figure.sums[0] != 0) for rule in rules) for figure in figures]
    )
    guarded: list[Flags] = []
    while True:
        is_withheld, basis = _show_in_turn(figures, is_primary, guarded)
        searches = [_exposed_lots(basis, rule) for rule in rules]
        exposed = [
            lots for lots, _ in searches if lots is not None and not any((lots == known).all() for known in guarded)
        ]
        if not exposed:
            return Choice(is_withheld, is_primary, all(lots is None and ended for lots, ended in searches))
        guarded += exposed
