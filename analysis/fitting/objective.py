"""A model's objective and outputs with their exact derivatives, through CasADi."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import casadi as ca
import numpy as np

from ..arrays import Floats
from ..errors import DataError
from ..parallel import cores
from .parameters import Block, Parameters

Symbol = Any  # a CasADi matrix expression
Key = TypeVar("Key")
MOST_PARAMETERS = 3_000
HALF_LOG_2_PI = 0.5 * np.log(2 * np.pi)


@dataclass(frozen=True)
class Graph:
    """A model as expressions of its parameters."""

    components: dict[str, Symbol]  # they add up to the objective
    estimates: dict[str, Symbol]  # vectors that get standard errors
    details: dict[str, Symbol] = field(default_factory=dict)
    early_penalty: Symbol = 0  # added before the last phase
    centring: Symbol = 0  # pins what the objective does not depend on, and is 0 at the optimum


def maths(*values: Any) -> Any:
    """The library whose exp, log and fmax suit these values, so that one formula serves symbols and numbers."""
    return ca if any(isinstance(value, ca.SX | ca.MX) for value in values) else np


def constant(values: Any) -> Symbol:
    """A numpy vector or matrix as a CasADi one. Lists convert several times faster than arrays."""
    values = np.asarray(values, float)
    flat = ca.DM(values.ravel("F").tolist())
    return ca.reshape(flat, *values.shape) if values.ndim == 2 else flat


def pick(symbol: Symbol, positions: Any) -> Symbol:
    """Elements by their position in column order, as a column."""
    chosen = np.asarray(positions, int).ravel().tolist()
    return ca.vec(ca.vec(symbol)[chosen]) if chosen else type(symbol)(0, 1)


def sum_by(symbol: Symbol, groups: Any, count: int) -> Symbol:
    pattern = ca.Sparsity(count, len(groups), list(range(len(groups) + 1)), np.asarray(groups, int).tolist())
    return ca.densify(ca.mtimes(ca.DM(pattern, 1.0), symbol))


def running_sum(symbol: Symbol) -> Symbol:
    return ca.mtimes(ca.DM(ca.Sparsity.lower(symbol.numel()), 1.0), symbol)


def squares(residuals: Symbol, weights: Any) -> Symbol:
    """Half the weighted sum of squares."""
    return ca.dot(constant(np.broadcast_to(weights, residuals.numel()) / 2), residuals * residuals)


class Call:
    """A function that reads and writes numpy arrays in place, without CasADi's conversions."""

    def __init__(self, function: Any) -> None:
        self._function = function
        self.inputs = [np.zeros(function.nnz_in(at)) for at in range(function.n_in())]
        self.outputs = [np.zeros(function.nnz_out(at)) for at in range(function.n_out())]
        self._buffer, self._run = function.buffer()
        for at, array in enumerate(self.inputs):
            self._buffer.set_arg(at, array.data)
        for at, array in enumerate(self.outputs):
            self._buffer.set_res(at, array.data)

    def __reduce__(self) -> tuple[type[Call], tuple[Any]]:
        """The buffers hold addresses, so another process makes its own."""
        return Call, (self._function,)

    def __call__(self, *arguments: Any) -> list[Floats]:
        for array, argument in zip(self.inputs, arguments, strict=True):
            array[:] = argument
        self._run()
        return [array.copy() for array in self.outputs]


class Objective:
    """Functions of the unbounded parameters `y`.

    `data` are the inputs that a bootstrap replaces. With `scalar`, the graph is unrolled, which suits recursions.
    `by_differences` takes the Hessian from differences of the exact gradient where that is accurate: it is quicker
    for a large graph. `is_steep` says that a few directions may be far steeper than the rest.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        build: Callable[[Mapping[str, Symbol], Symbol], Graph],
        data: Floats | None = None,
        *,
        scalar: bool = False,
        by_differences: bool = False,
        is_steep: bool = False,
    ) -> None:
        self.by_differences, self.is_steep = by_differences, is_steep
        self.parameters = parameters = Parameters(blocks)
        if len(parameters.half) > MOST_PARAMETERS:
            raise DataError(f"the model has {len(parameters.half):,} parameters, and the limit is {MOST_PARAMETERS:,}.")
        self.data = np.zeros(0) if data is None else data
        self.size = len(parameters.half)
        self._kind = ca.SX if scalar else ca.MX
        self._y, self._early, self._data = (self._kind.sym("x", size) for size in (self.size, 1, len(self.data)))
        half = constant(parameters.half)
        values = ca.vertcat(constant(parameters.middle) + half * ca.sin(self._y / half), constant(parameters.start))
        positions = np.where(
            parameters.estimated, np.cumsum(parameters.estimated) - 1, self.size + np.arange(len(parameters.start))
        )
        ends = np.cumsum([0, *(len(block.labels) for block in blocks)])
        named = {block.name: pick(values, positions[ends[at] : ends[at + 1]]) for at, block in enumerate(blocks)}
        self._graph = graph = build(named, self._data)
        total = sum(graph.components.values()) + graph.centring + self._early * graph.early_penalty
        self._gradient = ca.densify(ca.gradient(total, self._y))
        self._value_and_gradient = Call(ca.Function("f", [self._y, self._early, self._data], [total, self._gradient]))

    def __call__(self, y: Floats, early: float = 0.0) -> tuple[float, Floats]:
        value, gradient = self._value_and_gradient(y, early, self.data)
        return float(value[0]), gradient

    def _jacobian_of(self, outputs: Symbol) -> Callable[[Floats], Floats]:
        """One directional derivative, mapped over the identity: far quicker to build than a symbolic Jacobian."""
        direction = self._kind.sym("v", self.size)
        product = ca.densify(ca.jtimes(outputs, self._y, direction))
        one = ca.Function("d", [self._y, self._early, self._data, direction], [product])
        call = Call(one.map(self.size, "thread", cores()) if self.size * one.nnz_out(0) > 5_000 else one.map(self.size))
        identity = np.eye(self.size).ravel()
        return lambda y: (
            call(np.tile(y, self.size), 0, np.tile(self.data, self.size), identity)[0].reshape(self.size, -1).T
        )

    @cached_property
    def hessian(self) -> Callable[[Floats], Floats]:
        return self._jacobian_of(self._gradient)

    def evaluator(self, symbols: Mapping[Key, Symbol]) -> Callable[[Floats], dict[Key, Floats]]:
        """For any expressions of this graph. A matrix comes transposed: ages by years as years by ages."""
        dense = [ca.densify(self._kind(symbol)) for symbol in symbols.values()]
        call = Call(ca.Function("some", [self._y, self._data], dense))
        shapes = [symbol.shape[::-1] for symbol in dense]
        return lambda y: dict(zip(symbols, map(np.reshape, call(y, self.data), shapes), strict=True))

    @cached_property
    def _all_estimates(self) -> Symbol:
        return ca.vertcat(*map(ca.vec, self._graph.estimates.values()))

    @cached_property
    def estimates(self) -> Callable[[Floats], Floats]:
        """All of them, end to end."""
        call = Call(ca.Function("estimates", [self._y, self._data], [ca.densify(self._all_estimates)]))
        return lambda y: call(y, self.data)[0]

    @cached_property
    def estimates_jacobian(self) -> Callable[[Floats], Floats]:
        return self._jacobian_of(self._all_estimates)

    @cached_property
    def _outputs(self) -> Call:
        symbols = (symbol for group in self._groups for symbol in group.values())
        return Call(ca.Function("out", [self._y, self._data], [ca.densify(self._kind(symbol)) for symbol in symbols]))

    @property
    def _groups(self) -> tuple[dict[str, Symbol], ...]:
        return self._graph.components, self._graph.estimates, self._graph.details

    def outputs(self, y: Floats) -> list[dict[str, Floats]]:
        """The components, estimates and details. A matrix of ages by years comes flat, year after year."""
        values = iter(self._outputs(y, self.data))
        return [{name: next(values) for name in group} for group in self._groups]
