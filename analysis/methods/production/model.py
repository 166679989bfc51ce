"""The state-space Schaefer model as a log posterior (Meyer and Millar 1999)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import casadi as ca
import numpy as np

from ...arrays import Floats, Ints
from ...fitting.objective import Call, Symbol, constant, maths
from .priors import LogPrior

LEAST_DEPLETION = 1e-3
SOFT_FLOOR = 0.03  # of the rough path only


def expected_depletion(depletion: Symbol, r: Symbol, catch_over_k: Symbol) -> Symbol:
    return maths(depletion).fmax(depletion + r * depletion * (1 - depletion) - catch_over_k, LEAST_DEPLETION)


def _stretch(low: float, high: float) -> float:
    """Keeps a step of the sampler small between wide bounds."""
    return max((high - low) / 4, 1)


def _bounded(y: Symbol, low: float, high: float) -> tuple[Symbol, Symbol]:
    """A value within the bounds, and the log of its slope in y."""

    def softplus(x: Symbol) -> Symbol:
        return ca.fmax(x, 0) + ca.log1p(ca.exp(-ca.fabs(x)))

    if np.isfinite(high - low):
        y = y / _stretch(low, high)
        return low + (high - low) * ca.exp(-softplus(-y)), -softplus(y) - softplus(-y)
    if np.isfinite(low) or np.isfinite(high):
        return low + softplus(y) if np.isfinite(low) else high - softplus(y), -softplus(-y)
    return y, 0


def _unbounded(value: float, low: float, high: float) -> float:
    value = float(np.clip(value, low + 0.02 * min(high - low, 1), high - 0.02 * min(high - low, 1)))
    if np.isfinite(high - low):
        return float(np.log((value - low) / (high - value))) * _stretch(low, high)
    return value if low == -high else float(np.log(np.expm1(min(value - low, high - value))))


def _later_evidence(
    seen: list[tuple[Symbol, Symbol]], rough: list[Symbol], r: Symbol, catches: list[Symbol], precision: Symbol
) -> list[tuple[Symbol, Symbol]]:
    """What the indices from each year on say of its log depletion: a precision, and that times a mean.

    This is a backward information filter, with the dynamics linearised about a rough path.
    """
    evidence = [seen[-1]]
    for (own_weight, own_pull), state, catch in reversed(list(zip(seen, rough, catches, strict=True))[:-1]):
        depletion = ca.exp(state)
        grown = depletion + r * depletion * (1 - depletion) - catch
        root = ca.sqrt(grown**2 + SOFT_FLOOR**2)
        slope = depletion * (1 + r - 2 * r * depletion) / root
        offset = ca.log((grown + root) / 2) - slope * state
        weight, pull = (each * precision / (precision + evidence[-1][0]) for each in evidence[-1])
        evidence.append((own_weight + slope**2 * weight, own_pull + slope * (pull - weight * offset)))
    return evidence[::-1]


@dataclass(frozen=True)
class Production:
    years: Ints
    catch: Floats  # the last may be NaN
    indices: dict[str, Floats]  # NaN where there is no value
    priors: dict[str, LogPrior]  # r, k, process_sd, then q[index] and observation_sd[index] for each
    first_depletion: float
    known_sds: dict[str, Floats] = field(default_factory=dict)  # of each log index value, beside its observation_sd

    def peeled(self, years: int) -> Production:
        indices = {name: values[:-years] for name, values in self.indices.items()}
        known_sds = {name: sds[:-years] for name, sds in self.known_sds.items()}
        return replace(self, years=self.years[:-years], catch=self.catch[:-years], indices=indices, known_sds=known_sds)

    @property
    def size(self) -> int:
        return len(self.priors) + len(self.years)

    @property
    def _samples_qk(self) -> bool:
        """The data fix q × K far better than K, so that product is sampled where K has no bounds."""
        return self.priors["k"].bounds == (-np.inf, np.inf)

    def start(self, rng: np.random.Generator | None = None) -> Floats:
        """At the priors' medians with small sds or, given `rng`, anywhere within their central 90%."""
        shares = {name: rng.uniform(0.05, 0.95) if rng else 0.5 for name in self.priors}
        logs = {name: float(np.log(prior.quantiles(shares[name]))) for name, prior in self.priors.items()}
        logs["k"] = max(logs["k"], float(np.log(4 * np.nanmax(self.catch))))
        for name, values in self.indices.items():
            logs[f"q[{name}]"] = float(np.log(np.nanmax(values, initial=1e-9))) - logs["k"]
        logs["k"] += self._samples_qk * np.clip(
            logs[first := f"q[{next(iter(self.indices))}]"], *self.priors[first].bounds
        )
        logs |= {name: np.log(0.2) for name in logs if "_sd" in name and not rng}
        return np.array(
            [*(_unbounded(logs[name], *prior.bounds) for name, prior in self.priors.items()), *[0.0] * len(self.years)]
        )

    def _rough_logs(self, logs: Mapping[str, Symbol]) -> list[Symbol]:
        """Log depletion as the indices alone imply it, smoothed over neighbouring years."""
        observed = np.log(np.array(list(self.indices.values())))
        near = np.exp(-np.abs(self.years[:, None] - self.years) / 1.5)[:, None, :] * ~np.isnan(observed)
        near /= near.sum(axis=(1, 2), keepdims=True)
        log_q = ca.vertcat(*(logs[f"q[{name}]"] for name in self.indices))
        mean = constant((near * np.nan_to_num(observed)).sum(axis=(1, 2)))
        return ca.vertsplit(mean - ca.mtimes(constant(near.sum(axis=2)), log_q) - logs["k"])

    @cached_property
    def _graph(self) -> tuple[Symbol, Symbol, Symbol]:
        """Each state is a standard score about its rough mean given the last state and all later indices.

        That removes the funnels which either sd makes as it nears 0, and leaves the posterior unchanged.
        """
        y = ca.SX.sym("y", self.size)
        logs, total = {}, 0
        for at, (name, prior) in enumerate(self.priors.items()):
            logs[name], log_slope = _bounded(y[at], *prior.bounds)
            total += log_slope
        if self._samples_qk:
            logs["k"] -= logs[f"q[{next(iter(self.indices))}]"]
        total += sum(prior.density(logs[name]) for name, prior in self.priors.items())
        r, per_k = ca.exp(logs["r"]), ca.exp(-logs["k"])
        precision = {name: ca.exp(-2 * log) for name, log in logs.items() if "_sd" in name}
        catches = [catch * per_k for catch in np.nan_to_num(self.catch).tolist()]

        def error(name: str, year: int) -> tuple[Symbol, Symbol]:
            """The log sd and the precision of one index value."""
            sd = f"observation_sd[{name}]"
            if name not in self.known_sds:
                return logs[sd], precision[sd]
            variance = 1 / precision[sd] + float(self.known_sds[name][year]) ** 2
            return ca.log(variance) / 2, 1 / variance

        views = [
            [
                (*error(name, year), float(np.log(values[year])) - logs[f"q[{name}]"] - logs["k"])
                for name, values in self.indices.items()
                if values[year] > 0
            ]
            for year in range(len(self.years))
        ]
        seen = [(sum(tau for _, tau, _ in each), sum(tau * x for _, tau, x in each)) for each in views]
        evidence = _later_evidence(seen, self._rough_logs(logs), r, catches, precision["process_sd"])
        expected, states = float(np.log(self.first_depletion)), []
        for year, (weight, pull) in enumerate(evidence):
            joint = precision["process_sd"] + weight
            state = (precision["process_sd"] * expected + pull) / joint + y[len(logs) + year] / ca.sqrt(joint)
            process = (logs["process_sd"], precision["process_sd"], expected)
            terms = (log_sd + tau * (state - x) ** 2 / 2 for log_sd, tau, x in [process, *views[year]])
            total -= ca.log(joint) / 2 + sum(terms)
            states.append(ca.exp(state))
            expected = ca.log(expected_depletion(states[-1], r, catches[year]))
        return y, total, ca.vertcat(*(ca.exp(log) for log in logs.values()), *states)

    def density(self, chains: int) -> Callable[[Floats], tuple[Floats, Floats]]:
        y, total, _ = self._graph
        call = Call(ca.Function("density", [y], ca.cse([total, ca.densify(ca.gradient(total, y))])).map(chains))

        def of_chains(positions: Floats) -> tuple[Floats, Floats]:
            values, gradients = call(positions.ravel())
            return values, gradients.reshape(chains, -1)

        return of_chains

    def values(self, draws: Floats) -> Floats:
        """Along the last axis: the parameters, then depletion by year."""
        y, _, outputs = self._graph
        call = Call(ca.Function("values", [y], [outputs]).map(draws.size // self.size))
        return call(draws.ravel())[0].reshape(draws.shape)
