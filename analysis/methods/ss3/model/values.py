"""The parameters' values, and their variation in time by blocks and deviations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import casadi as ca
import numpy as np

from ....arrays import Ints
from ....fitting.matrices import columns, distinct
from ....fitting.objective import Symbol, constant, pick
from ..files.values import Parameter

NONE = -1


class Values:
    """Each parameter as a symbol if it is estimated, and otherwise as its start value."""

    def __init__(self, symbols: Symbol = None, positions: Mapping[str, int] | None = None) -> None:
        self._symbols, self._positions = symbols, positions or {}

    def is_estimated(self, parameter: Parameter) -> bool:
        return parameter.label in self._positions

    def __call__(self, parameter: Parameter) -> Symbol:
        at = self._positions.get(parameter.label)
        return ca.DM(parameter.start) if at is None else self._symbols[at]

    def column(self, parameters: Iterable[Parameter]) -> Symbol:
        parameters = list(parameters)
        starts = constant([each.start for each in parameters])
        if not any(map(self.is_estimated, parameters)):
            return starts
        fixed_from = self._symbols.numel()
        places = [self._positions.get(each.label, fixed_from + at) for at, each in enumerate(parameters)]
        return pick(ca.vertcat(self._symbols, starts), places)

    def in_years(self, parameter: Parameter, years: Ints) -> Symbol:
        """A row with a value for each year, or one value if the parameter does not vary."""
        value = self(parameter)
        if parameter.blocks:
            changes = self.column(block.parameter for block in parameter.blocks)
            in_blocks = _in_blocks(value, changes, parameter.block_form)
            value = columns(ca.vertcat(value, in_blocks).T, 1 + _block_of(parameter, years))
        if (deviations := parameter.deviations) and deviations.by_year:
            effects = self(deviations.sd) * self.column(deviations.by_year.values())
            effects = ca.cumsum(effects) if deviations.link == 3 else effects
            effects = columns(ca.vertcat(0, effects).T, 1 + _deviation_of(parameter, years))
            value = value * ca.exp(effects) if deviations.link == 1 else value + effects
        return value


def _in_blocks(base: Symbol, changes: Symbol, form: int) -> Symbol:
    if form == 0:
        return base * ca.exp(changes)
    if form == 2:
        return changes
    return base + (changes if form == 1 else ca.cumsum(changes))


def _block_of(parameter: Parameter, years: Ints) -> Ints:
    found = np.full(len(years), NONE)
    for at, block in enumerate(parameter.blocks):
        found[(years >= block.years[0]) & (years <= block.years[1])] = at
    return found


def _deviation_of(parameter: Parameter, years: Ints) -> Ints:
    if not (parameter.deviations and parameter.deviations.by_year):
        return np.full(len(years), NONE)
    first, last = min(parameter.deviations.by_year), max(parameter.deviations.by_year)
    is_acting = (years >= first) & ((years <= last) | parameter.deviations.keeps_last)
    return np.where(is_acting, np.minimum(years, last) - first, NONE)


def varies(parameter: Parameter) -> bool:
    return bool(parameter.blocks or parameter.deviations)


def periods(parameters: Sequence[Parameter], years: Ints) -> tuple[Ints, Ints]:
    """Years in which all these parameters are the same share a period. Gives its first year, and each year's."""
    keys = [key(each, years) for each in parameters if varies(each) for key in (_block_of, _deviation_of)]
    firsts, period_of_year = distinct([np.zeros(len(years)), *keys])
    return years[firsts], period_of_year
