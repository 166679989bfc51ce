"""The fit made again: without its last years, from random starts, or with a parameter held."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ....diagnostics.runs import Reruns
from ....errors import DataError
from ....fitting.fit import Fit, Run, fit_holding, refit
from ..model.model import Ss3Model
from ..settings import Ss3Settings
from .search import ON_BOUND, search


def reruns(model: Ss3Model, fit: Fit, settings: Ss3Settings, build: Callable[[Ss3Settings, int], Ss3Model]) -> Reruns:
    """`build` gives the model under some settings, with some years peeled."""
    parameters = model.objective.parameters

    def changed(changes: Mapping[str, Any]) -> Run:
        return search(build(settings.changed(changes), 0))[0].run

    def peeled(years: int) -> Run:
        shorter = build(settings, years)
        run = refit(shorter, fit, ON_BOUND).run
        return run if run.converged else search(shorter)[0].run

    def jittered(rng: np.random.Generator) -> Run:
        y = fit.y + rng.normal(0, settings.jitter_sd * np.minimum(parameters.half, 1))
        return search(model, dict(zip(parameters.labels, parameters.bounded(y), strict=True)), is_thorough=False)[0].run

    def held(label: str, value: float) -> Run:
        low, high = (bound[parameters.labels.index(label)] for bound in (parameters.lower, parameters.upper))
        if not low <= value <= high:
            raise DataError(f"profiles: {label} must be from {low:g} to {high:g}, not {value:g}.")
        return fit_holding(model, fit, label, value)

    return Reruns(fit.run, changed, peeled, jittered, held, fit.labels)
