"""Refits from random starts."""

from __future__ import annotations

import numpy as np

from ..arrays import stacked
from ..parallel import on_all_cores
from ..schema.diagnostics import Jitter, JitterRow
from .runs import SAME_OPTIMUM, Diagnostic, Reruns, run_row


def jitter(reruns: Reruns, count: int, seed: int) -> Diagnostic[Jitter]:
    assert reruns.jittered is not None and reruns.base.objective is not None  # noqa: PT018
    runs = on_all_cores(reruns.jittered, np.random.default_rng(seed).spawn(count))
    excess = np.array([run.objective for run in runs], float) - reruns.base.objective
    converged = np.array([run.converged for run in runs])
    # A start that ends lower shows that the fit is not the best, whether or not it converged itself.
    gains = -excess[np.isfinite(excess)]
    summary: Jitter = {
        "starts": count,
        "converged": int(converged.sum()),
        "same_optimum": int((np.abs(excess[converged]) <= SAME_OPTIMUM).sum()),
        "lower": int((gains > SAME_OPTIMUM).sum()),
        "largest_gain": float(gains.max(initial=0)),
    }
    warnings = [f"{(~converged).sum()} of {count} jittered starts did not converge."] * (not converged.all())
    rows = (JitterRow(start=at + 1, **run_row(run)) for at, run in enumerate(runs))
    return Diagnostic(summary, warnings, {"jitter": stacked(rows)})
