"""Length and age compositions: their sexes, compressed tails and likelihoods."""

from __future__ import annotations

import math
from dataclasses import dataclass

import casadi as ca
import numpy as np

from ....arrays import Flags, Floats, Ints
from ....fitting.matrices import log_gamma_rise, sparse
from ....fitting.objective import Symbol, constant, pick, sum_by
from ..files.values import CompositionRules, Compositions
from .samples import Sampled

POOLED, FEMALES, MALES, BOTH = range(4)


def sexes_sampled(rows: Compositions) -> Flags:
    """Rows by sexes."""
    return np.column_stack([rows.sex_code != MALES, rows.sex_code != FEMALES])[:, : rows.observed.shape[1]]


def _tails(shares: Floats, rules: CompositionRules) -> tuple[Ints, Ints]:
    """The first and last bin that are kept, for each row and sex."""
    top = shares.shape[2] - 1
    first = (shares.cumsum(axis=2) > rules.tail_threshold).argmax(axis=2)
    from_top = (shares[:, :, ::-1].cumsum(axis=2) > rules.tail_threshold).argmax(axis=2)
    last = np.maximum(top - np.maximum(from_top, rules.merged_top_bins), 0)
    is_compressed = (shares > 0).sum(axis=2) > 1
    return np.where(is_compressed, np.minimum(first, last), 0), np.where(is_compressed, last, top)


@dataclass(frozen=True)
class Cells:
    """The proportions of some rows, end to end, once sexes are merged and tails compressed."""

    rows: Ints  # positions in the data
    sample_size: Floats  # by row
    row: Ints  # from here on by cell; a position in `rows`
    sex: Ints
    bin: Ints
    observed: Floats
    added: float
    destination: Ints  # for each row, sex and bin of the data, its cell

    @classmethod
    def of(cls, data: Compositions, chosen: Ints, rules: CompositionRules, sample_size: Floats) -> Cells:
        observed, code = data.observed[chosen], data.sex_code[chosen, None, None]
        row, sex, size = np.indices(observed.shape)
        is_sampled = np.broadcast_to(sexes_sampled(data)[chosen, :, None], observed.shape)
        to_sex = np.where((code == POOLED) | ((code == BOTH) & (size < rules.merged_sex_bins)), 0, sex)
        shares = np.zeros(observed.shape)
        np.add.at(shares, (row, to_sex, size), observed * is_sampled * ((code != POOLED) | (sex == 0)))
        shares /= shares.sum(axis=(1, 2), keepdims=True)
        first, last = _tails(shares, rules)
        to_size = np.clip(size, first[row, to_sex], last[row, to_sex])
        places = np.ravel_multi_index((row, to_sex, to_size), observed.shape)
        kept = np.unique(places[is_sampled])
        destination = np.searchsorted(kept, places)
        counted = np.bincount(destination[is_sampled], shares[is_sampled], len(kept))
        cell_row, cell_sex, cell_size = np.unravel_index(kept, observed.shape)
        folded = (counted.astype(float) + rules.added_constant) / (1 + rules.added_constant * np.bincount(cell_row))[
            cell_row
        ]
        return cls(chosen, sample_size, cell_row, cell_sex, cell_size, folded, rules.added_constant, destination)

    def predicted(self, sampled: Sampled, guard: float) -> Symbol:
        """`guard` is added to each row's total before dividing by it."""
        row = np.searchsorted(self.rows, sampled.row)
        numbers = sum_by(ca.vec(sampled.numbers), self.destination[row, sampled.sex].ravel(), len(self.row))
        totals = ca.mtimes(sparse((len(self.rows), len(row)), row, np.arange(len(row))), ca.sum1(sampled.numbers).T)
        scale = 1 / (1 + self.added * np.bincount(self.row))
        return numbers * pick(constant(scale) / (totals + guard), self.row) + constant(self.added * scale[self.row])

    def multinomial(self, predicted: Symbol) -> Symbol:
        is_seen = self.observed > 0
        counts = (self.sample_size[self.row] * self.observed)[is_seen]
        seen = predicted if is_seen.all() else pick(predicted, np.flatnonzero(is_seen))
        return -ca.dot(constant(counts), ca.log(seen / constant(self.observed[is_seen])))

    def dirichlet(self, predicted: Symbol, parameter: Symbol, error_type: int) -> Symbol:
        """The Dirichlet-multinomial of Thorson et al. (2017), in its linear (1) or saturating (2) form."""
        size = self.sample_size
        counts = size[self.row] * self.observed
        beta = ca.exp(parameter) * constant(size if error_type == 1 else np.ones(len(size)))
        orderings = sum(map(math.lgamma, size + 1)) - sum(map(math.lgamma, counts + 1))
        in_cells = log_gamma_rise(pick(beta, self.row) * predicted + 1e-100, constant(counts))
        return ca.sum1(log_gamma_rise(beta, constant(size))) - ca.sum1(in_cells) - orderings
