"""Chooses the figures to withhold, so that nothing confidential can be worked out from the rest.

Each figure tells a reader one or more weighted sums of lots of catch: the rows of a matrix with a column for each lot.
What can be worked out is the span of the rows that are shown.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..arrays import Floats, Ints

Flags = NDArray[np.bool_]
TOLERANCE = 1e-10  # on the squared length of what is left of a unit vector
MOST_STEPS = 2000  # of the search for sums that break one rule in one year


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

    def lots_of(self, owners: Ints) -> Floats:
        """For each lot, how many of these owners have a part in it."""
        return np.asarray(self.owners @ np.bincount(owners, minlength=self.owners.shape[1]).astype(float))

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


def _told(directions: Floats, secrets: Floats) -> Floats:
    """The part of each secret that lies along orthonormal directions. At 1, it is known."""
    return np.asarray(((secrets @ directions.T) ** 2).sum(axis=1))


def _isolates(basis: Floats, guarded: Sequence[Ints]) -> bool:
    """Whether some sum rests on one of these sets of lots alone. Their leverages must then add up to 1 or more."""
    leverages = np.einsum("ij,ij->j", basis, basis) if guarded else np.zeros(0)
    suspects = (basis[:, lots] for lots in guarded if leverages[lots].sum() > 1 - TOLERANCE)
    return any(np.linalg.eigvalsh(columns.T @ columns)[-1] > 1 - TOLERANCE for columns in suspects)


def _without(sums: Floats, lots: Ints, is_left_out: Flags) -> tuple[Floats, Ints]:
    """A basis of the combinations of orthonormal sums that leave some lots out, and the lots that they rest on."""
    in_those, mixtures = np.linalg.eigh(sums[:, is_left_out] @ sums[:, is_left_out].T)
    rest = mixtures[:, in_those < TOLERANCE].T @ sums
    is_kept = ~is_left_out & ((rest**2).sum(axis=0) > TOLERANCE / 100)
    return rest[:, is_kept], lots[is_kept]


def _exposed_lots(basis: Floats, rule: Rule) -> tuple[list[Ints], bool]:
    """The sets of lots of too few owners on which some sum rests, and whether the search ran to its end.

    If the owners are dealt into `least` hands, such a group misses one hand, and its sum leaves that hand's lots out.
    """
    counts = np.asarray(rule.owners.sum(axis=1))
    pending = [_without(basis, np.arange(len(counts)), ~rule.covers | (counts >= rule.least))]
    exposed: list[Ints] = []
    seen: set[bytes] = set()
    while pending and len(seen) < MOST_STEPS:
        sums, lots = pending.pop()
        if not len(lots) or lots.tobytes() in seen:
            continue
        seen.add(lots.tobytes())
        owners = np.unique(rule.owners[lots].indices).astype(int)
        if len(owners) < rule.least:
            exposed.append(lots)
        elif len(sums) > 1:
            hands = (owners[first :: rule.least] for first in range(rule.least))
            pending += [_without(sums, lots, rule.lots_of(hand)[lots] > 0) for hand in hands]
    return exposed, not pending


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


def _show_in_turn(figures: Sequence[Figure], is_primary: Flags, guarded: Sequence[Ints]) -> tuple[Flags, Floats]:
    """Which figures are withheld, and a basis of what the others tell."""
    values, others = _secrets(figures, is_primary)
    secrets = np.vstack([values, others])
    is_value, told = np.arange(len(secrets)) < len(values), np.zeros(len(secrets))
    basis, is_withheld = secrets[:0], is_primary.copy()
    for at, figure in enumerate(figures):
        if is_primary[at] or not len(new := _new_directions(basis, figure.sums)):
            continue
        wider, more_told = np.vstack([basis, new]), told + _told(new, secrets)
        is_revealed = (more_told > 1 - TOLERANCE) & (told <= 1 - TOLERANCE)
        if (is_revealed & (is_value | figure.is_detail)).any() or _isolates(wider, guarded):
            is_withheld[at] = True
        else:
            basis, told = wider, more_told
    return is_withheld, basis


def choose(figures: Sequence[Figure], rules: Sequence[Rule]) -> Choice:
    """Shows the figures in their order, less each one that would give a secret away with those before it."""
    is_primary = np.array(
        [figure.is_primary or any(rule.is_broken_by(figure.sums[0] != 0) for rule in rules) for figure in figures]
    )
    guarded: dict[bytes, Ints] = {}
    while True:
        is_withheld, basis = _show_in_turn(figures, is_primary, list(guarded.values()))
        searches = [_exposed_lots(basis, rule) for rule in rules]
        exposed = {lots.tobytes(): lots for found, _ in searches for lots in found}
        if exposed.keys() <= guarded.keys():
            return Choice(is_withheld, is_primary, not exposed and all(has_ended for _, has_ended in searches))
        guarded |= exposed
