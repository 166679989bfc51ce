"""The shapes of selectivity and retention. Each gives a matrix of sizes or ages by periods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca
import numpy as np

from ....arrays import Flags, Floats
from ....fitting.matrices import across, column_maxima, down, logistic
from ....fitting.objective import Symbol, constant

SKIPPED, NEVER = -999, -1000  # values of a parameter that are codes
NATURAL_END = 0.99e30
NO_OFFSETS = (0.0, 0.0, 0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Axis:
    """The middles of the length bins, or the ages."""

    x: Floats
    is_age: bool
    step: float = 1.0
    first_sampled: int = 0  # the first population bin within the data bins

    def grids(self, rows: Sequence[Symbol]) -> list[Symbol]:
        return [down(row, len(self.x)) for row in rows]


def _stacked(rows: Sequence[Symbol]) -> Symbol:
    count = max(row.size2() for row in rows)
    return ca.vertcat(*(across(row, count) for row in rows))


def _scaled_to_one(logs: Symbol, counted: slice) -> Symbol:
    return ca.exp(logs - down(column_maxima(logs[counted, :]), logs.size1()))


def logistic_curve(axis: Axis, p: Sequence[Symbol], offsets: Sequence[Symbol] = ()) -> Symbol:
    middle, width, *added = axis.grids([*p, *(offsets or NO_OFFSETS[2:])])
    return added[2] * logistic(float(np.log(19)) * (constant(axis.x) - middle - added[0]) / (width + added[1]))


def _joiner(distance: Symbol) -> Symbol:
    return logistic(20 * distance / (1 + ca.fabs(distance)))


def double_normal(axis: Axis, p: Sequence[Symbol], codes: Floats, offsets: Sequence[Symbol] = ()) -> Symbol:
    """A rising and a falling half of a normal curve, with a plateau between them."""
    peak, plateau, rising, falling, initial, final, *added = axis.grids([*p, *(offsets or NO_OFFSETS)])
    peak, rising, falling, final, top = (
        peak + added[0],
        rising + added[1],
        falling + added[2],
        final + added[3],
        added[4],
    )
    numbers = np.arange(len(axis.x)) + (not axis.is_age)
    is_cut = numbers <= -1001 - int(codes[4])
    first = float(axis.x[0 if codes[4] < NEVER else axis.first_sampled])
    last = float(axis.x[numbers <= -1000 - int(codes[5])][-1] if codes[5] < NEVER else axis.x[-1])
    x = constant(np.clip(axis.x, first, last))
    second_peak = peak + axis.step + (0.99 * last - peak - axis.step) * logistic(plateau)

    def bell(at: Symbol, middle: Symbol, log_width: Symbol) -> Symbol:
        return ca.exp(-((at - middle) ** 2) * ca.exp(-log_width))

    up, falls = bell(x, peak, rising), bell(x, second_peak, falling)
    if codes[4] > SKIPPED:
        at_first, start = bell(first, peak, rising), logistic(initial)
        up = start + (top - start) * (up - at_first) / (1 - at_first)
    else:
        up *= top
    if codes[5] > SKIPPED:
        end = logistic(final) * (1 if axis.is_age else top)
        falls = top + (end - top) * (falls - 1) / (bell(last, second_peak, falling) - 1)
    else:
        falls *= top
    past_peak, past_plateau = _joiner(x - peak), _joiner(x - second_peak)
    curve = up * (1 - past_peak) + past_peak * (top * (1 - past_plateau) + falls * past_plateau)
    taper = np.ones(len(axis.x)) if axis.is_age else np.minimum(axis.x / first, 1) ** 2
    return curve * constant(taper * ~is_cut) + constant(1e-6 * is_cut)


def random_walk(axis: Axis, p: Sequence[Symbol], codes: Floats, special: int) -> Symbol:
    """The parameters are the steps of its logarithm from age to age."""
    count, ages = len(p), np.arange(len(axis.x))
    steps = np.zeros((count, count))
    for age in range(1, count):
        steps[age] = steps[age - 1] if codes[age] <= SKIPPED else ages[:count] == age
    logs = ca.mtimes(constant(steps.cumsum(axis=0)[np.minimum(ages, count - 1)]), _stacked(p))
    is_selected = ages >= np.cumprod(codes == NEVER).sum()
    return _scaled_to_one(logs, slice(None)) * constant(is_selected & ((ages < count) | (special >= 0)))


def spline_basis(knots: Floats, x: Floats, is_natural: Flags) -> Floats:
    """A cubic spline at x, as a matrix to multiply its two end slopes and its values at the knots."""
    count, width = len(knots), np.diff(knots)
    values = np.eye(count + 2)[2:]
    slopes = np.vstack([np.eye(count + 2)[0], np.diff(values, axis=0) / width[:, None], np.eye(count + 2)[1]])
    system = np.diag(np.append(width, 0) + np.append(0, width)) / 3 + (np.diag(width, 1) + np.diag(width, -1)) / 6
    bends = np.diff(slopes, axis=0)
    for end in np.array([0, -1])[is_natural]:
        system[end], bends[end] = np.eye(count)[end], 0
    curvature = np.linalg.solve(system, bends)
    piece = np.clip(np.searchsorted(knots, x, side="right") - 1, 0, count - 2)
    after = ((x - knots[piece]) / width[piece])[:, None]
    before = 1 - after
    bent = (before**3 - before) * curvature[piece] + (after**3 - after) * curvature[piece + 1]
    return before * values[piece] + after * values[piece + 1] + bent * width[piece, None] ** 2 / 6


def spline(axis: Axis, p: Sequence[Symbol], codes: Floats) -> Symbol:
    """Of the logarithm, and level beyond the last knot."""
    count = (len(p) - 3) // 2
    knots = codes[3 : 3 + count]
    level_from = min(int(np.searchsorted(axis.x, knots[-1], side="right")), len(axis.x) - 1)
    basis = spline_basis(knots, np.minimum(axis.x, axis.x[level_from]), codes[1:3] > NATURAL_END)
    logs = ca.mtimes(constant(basis), _stacked([*p[1:3], *p[3 + count :]]))
    below = int((axis.x < knots[0]).sum()) if codes[0] == 10 else 0
    is_selected = constant(np.arange(len(axis.x)) >= below)
    return (
        _scaled_to_one(logs * constant(np.arange(len(axis.x)) >= below - 1), slice(max(below - 1, 0), None))
        * is_selected
    )


def dogleg(axis: Axis, offsets: Sequence[Symbol]) -> Symbol:
    """One sex's selectivity over the other's: its logarithm is two straight lines."""
    bend, at_first, at_bend, at_last = axis.grids(offsets)
    x, bend = constant(axis.x), bend - 0.00001 * axis.is_age
    first, last = float(axis.x[0]), float(axis.x[-1])
    before = at_first + (at_bend - at_first) * (x - first) / ca.fmax(bend - first, 1e-9)
    after = at_bend + (at_last - at_bend) * (x - bend) / ca.fmax(last - bend, 1e-9)
    return ca.exp((x <= bend) * before + (x > bend) * after)


def retention(axis: Axis, p: Sequence[Symbol], sex: int) -> Symbol:
    middle, width, top, male = axis.grids(p)
    return logistic(top) * logistic((constant(axis.x) - middle - sex * male) / width)


def discard_mortality(axis: Axis, p: Sequence[Symbol], sex: int) -> Symbol:
    middle, width, least, male = axis.grids(p)
    return 1 - (1 - least) * logistic((constant(axis.x) - middle - sex * male) / width)
