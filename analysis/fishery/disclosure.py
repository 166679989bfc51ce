"""Chooses the figures to withhold, so that nothing confidential can be worked out from the rest.

Each figure tells a reader one or more weighted sums of lots of catch: the rows of a matrix with a column for each lot.
What can be worked out is the span of the rows that are shown.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from ..arrays import Floats, Ints

Flags = NDArray[np.bool_]
TOLERANCE = 1e-10  # on the squared length of what is left of a unit vector
NO_ONE = -1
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

    def is_broken_by(self, sets_of_lots: Flags) -> Flags:
        """For each row, which marks the lots of one set."""
        is_covered = sets_of_lots.any(axis=1) & ~sets_of_lots[:, ~self.covers].any(axis=1)
        owner_counts = np.count_nonzero(self.owners.T @ sets_of_lots.T.astype(float), axis=0)
        return np.asarray(is_covered & (owner_counts < self.least))

    @cached_property
    def is_thin(self) -> Flags:
        """The lots that could be part of a sum that breaks the rule."""
        return np.asarray(self.covers & (np.diff(self.owners.indptr) < self.least))

    @cached_property
    def thin_owners(self) -> Ints:
        """A row for each lot, which lists the owners of a thin one and is filled up with `NO_ONE`."""
        lots = np.repeat(np.arange(len(self.covers)), np.diff(self.owners.indptr))
        places, is_listed = np.arange(len(lots)) - self.owners.indptr[lots], self.is_thin[lots]
        listed = np.full((len(self.covers), places[is_listed].max(initial=0) + 1), NO_ONE)
        listed[lots[is_listed], places[is_listed]] = self.owners.indices[is_listed]
        return listed


@dataclass(frozen=True)
class Choice:
    is_withheld: Flags
    is_primary: Flags
    is_exhaustive: bool  # whether every group of owners was ruled out


def _unit(rows: Floats) -> Floats:
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return np.asarray(rows / np.where(lengths > 0, lengths, 1))[lengths[:, 0] > 0]


def _new_directions(basis: Floats, sums: Floats) -> Floats:
    """Orthonormal rows for what sums of length 1 add to an orthonormal basis."""
    rest = sums
    for _ in range(2):  # the second pass removes the rounding of the first
        rest = rest - (rest @ basis.T) @ basis
    if (squared_length := np.vdot(rest, rest)) < TOLERANCE:
        return rest[:0]
    if len(rest) == 1:
        return np.asarray(rest / np.sqrt(squared_length))
    _, sizes, directions = np.linalg.svd(rest, full_matrices=False)
    return np.asarray(directions[sizes**2 > TOLERANCE])


def _told(directions: Floats, secrets: Floats) -> Floats:
    """The part of each secret that lies along orthonormal directions. At 1, it is known."""
    return np.asarray(((secrets @ directions.T) ** 2).sum(axis=1))


def _guard(axes: Floats, lots: Ints) -> Floats:
    """Rows that measure how much of a sum lies on these lots. Directions that lie mostly elsewhere cannot matter."""
    _, sizes, directions = np.linalg.svd(axes[:, lots].T, full_matrices=False)
    return np.asarray((sizes[:, None] * directions)[sizes**2 > 0.5])


class _Guards:
    """Watches, as a basis grows, for a sum that rests on one set of guarded lots alone."""

    def __init__(self, guards: Sequence[Floats]) -> None:
        self.guards, self.rows = guards, np.vstack(guards)
        self.guard_of_row = np.repeat(np.arange(len(guards)), [len(guard) for guard in guards])
        self.bounds = np.zeros(len(guards))  # on the largest share of any shown sum that lies on each set

    def admit(self, new: Floats, wider: Floats) -> bool:
        """Whether the new directions are safe, and so join the basis.

        They raise a share by no more than their own, so it is worked out only when its bound reaches 1.
        """
        bounds = self.bounds + np.bincount(self.guard_of_row, _told(new, self.rows), len(self.guards))
        suspects = np.flatnonzero(bounds > 1 - TOLERANCE)
        for at in suspects[np.argsort(-bounds[suspects])]:
            shares = self.guards[at] @ wider.T
            bounds[at] = np.linalg.eigvalsh(shares @ shares.T)[-1]
            if bounds[at] > 1 - TOLERANCE:
                return False
        self.bounds = bounds
        return True


def _without(sums: Floats, lots: Ints, is_left_out: Flags) -> tuple[Floats, Ints]:
    """A basis of the combinations of orthonormal sums that leave some lots out, and the lots that they rest on."""
    left_out = sums[:, is_left_out]
    in_those, mixtures = np.linalg.eigh(left_out @ left_out.T)
    rest = mixtures[:, in_those < TOLERANCE].T @ sums
    is_kept = ~is_left_out & ((rest**2).sum(axis=0) > TOLERANCE / 100)
    return rest[:, is_kept], lots[is_kept]


def _exposed_lots(basis: Floats, rule: Rule) -> tuple[list[Ints], bool]:
    """The sets of lots of too few owners on which some sum rests, and whether the search ran to its end.

    If the owners are dealt into `least` hands, such a group misses one hand, and its sum leaves that hand's lots out.
    """
    pending = [_without(basis, np.arange(len(rule.covers)), ~rule.is_thin)]
    exposed: list[Ints] = []
    seen: set[bytes] = set()
    while pending and len(seen) < MOST_STEPS:
        sums, lots = pending.pop()
        if not len(lots) or lots.tobytes() in seen:
            continue
        seen.add(lots.tobytes())
        listed = rule.thin_owners[lots]
        owners = np.unique(listed[listed != NO_ONE])
        if len(owners) < rule.least:
            exposed.append(lots)
        elif len(sums) > 1:
            hands = np.where(listed == NO_ONE, NO_ONE, np.searchsorted(owners, listed) % rule.least)
            pending += [_without(sums, lots, (hands == hand).any(axis=1)) for hand in range(rule.least)]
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


def _show_in_turn(figures: Sequence[Figure], is_primary: Flags, guards: Sequence[Floats]) -> tuple[Flags, Floats]:
    """Which figures are withheld, and a basis of what the others tell."""
    values, others = _secrets(figures, is_primary)
    secrets = np.vstack([values, others])
    basis, is_withheld = secrets[:0], is_primary.copy()
    if not len(secrets) and not guards:
        return is_withheld, _new_directions(basis, _unit(np.vstack([figure.sums for figure in figures])))

    is_value, told = np.arange(len(secrets)) < len(values), np.zeros(len(secrets))
    watch = _Guards(guards) if guards else None
    for at, figure in enumerate(figures):
        if is_primary[at] or not len(new := _new_directions(basis, _unit(figure.sums))):
            continue
        wider, more_told = np.vstack([basis, new]), told + _told(new, secrets)
        is_revealed = (more_told > 1 - TOLERANCE) & (told <= 1 - TOLERANCE)
        if (is_revealed & (is_value | figure.is_detail)).any() or (watch and not watch.admit(new, wider)):
            is_withheld[at] = True
        else:
            basis, told = wider, more_told
    return is_withheld, basis


def _on_few_axes(figures: Sequence[Figure]) -> tuple[list[Figure], Floats]:
    """The same sums on orthonormal axes that span them, and those axes. There are far fewer sums than lots."""
    axes, coordinates = linalg.qr(np.vstack([figure.sums for figure in figures]).T, mode="economic", check_finite=False)
    ends = np.cumsum([len(figure.sums) for figure in figures])
    by_figure = np.split(np.ascontiguousarray(coordinates.T), ends[:-1])
    return [replace(figure, sums=sums) for figure, sums in zip(figures, by_figure, strict=True)], axes.T


def choose(figures: Sequence[Figure], rules: Sequence[Rule]) -> Choice:
    """Shows the figures in their order, less each one that would give a secret away with those before it."""
    rules = [rule for rule in rules if rule.is_thin.any()]
    is_primary = np.array([figure.is_primary for figure in figures])
    for rule in rules:
        is_primary |= rule.is_broken_by(np.array([figure.sums[0] != 0 for figure in figures]))
    if not rules and not is_primary.any():
        return Choice(is_primary.copy(), is_primary, is_exhaustive=True)

    figures, axes = _on_few_axes(figures)
    guards: dict[bytes, Floats] = {}
    while True:
        is_withheld, basis = _show_in_turn(figures, is_primary, list(guards.values()))
        shown = basis @ axes
        searches = [_exposed_lots(shown, rule) for rule in rules]
        exposed = {lots.tobytes(): lots for found, _ in searches for lots in found}
        if exposed.keys() <= guards.keys():
            return Choice(is_withheld, is_primary, not exposed and all(has_ended for _, has_ended in searches))
        guards |= {key: _guard(axes, lots) for key, lots in exposed.items()}
