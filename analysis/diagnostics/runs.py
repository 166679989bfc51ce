"""The ways in which a model is fitted again, and the rows that compare its runs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, stacked
from ..fitting.fit import Run

SAME_OPTIMUM = 0.01


@dataclass(frozen=True)
class Reruns:
    """The ways in which one model can be fitted again."""

    base: Run
    changed: Callable[[Mapping[str, Any]], Run]
    peeled: Callable[[int], Run]
    jittered: Callable[[np.random.Generator], Run] | None = None
    held: Callable[[str, float], Run] | None = None
    parameters: Sequence[str] = ()


def trajectories(runs: Mapping[Any, Run], key: str) -> Columns:
    return stacked({key: name, "year": run.years, **run.series} for name, run in runs.items() if run.converged)


def last_known(values: Floats) -> int:
    """The position of the last value that is known."""
    return int(np.flatnonzero(np.isfinite(values))[-1])


def run_row(run: Run) -> dict[str, Any]:
    last = {name: values[last_known(values)] if run.converged else np.nan for name, values in run.series.items()}
    objective = np.nan if run.objective is None else run.objective
    return {"converged": run.converged, "objective": objective, "last_year": int(run.years[-1]), **last}
