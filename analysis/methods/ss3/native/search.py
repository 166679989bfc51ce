"""The way from a model's start values to its best fit, phase by phase."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ....arrays import Floats
from ....fitting import optimiser
from ....fitting.fit import Fit, at_point, fit_model
from ....fitting.parameters import Parameters
from ..model.model import Ss3Model

# As angles on the unbounded scale. A start on a bound has no gradient, but a small F must stay as small as it is.
ON_BOUND, OFF_BOUND = 1e-3, 0.05
NOTHING_ESTIMATED = "the files estimate no parameter, so these are the results of their start values"


def _start(parameters: Parameters, known: Mapping[str, float]) -> Floats:
    values = parameters.starting_from(known)
    y = parameters.unbounded(values)
    return np.where(y == parameters.unbounded(values, ON_BOUND), y, parameters.unbounded(values, OFF_BOUND))


def _earlier_stages(model: Ss3Model) -> list[Ss3Model]:
    """The model as it stands just before each change of its lambdas, or of the fleets whose Fs are parameters."""
    in_phases = [Ss3Model(model.inputs, phase=phase) for phase in sorted(set(model.phases.values()))]
    return [
        stage
        for stage, following in zip(in_phases, in_phases[1:], strict=False)
        if (stage.lambdas, stage.f_parameters.keys()) != (following.lambdas, following.f_parameters.keys())
    ]


def _after_stage(stage: Ss3Model, known: Mapping[str, float], first_phase: int) -> dict[str, float]:
    """The values that an early stage ends with. Fs that are not yet parameters are those of the hybrid method."""
    objective, first_year = stage.objective, stage.inputs.data.first_year
    parameters = objective.parameters
    phases = np.maximum(parameters.phase[parameters.estimated], first_phase)
    with np.errstate(all="ignore"):
        y = optimiser.by_phases(objective, _start(parameters, known), phases).y
    found = {
        **known,
        **{
            label: value
            for label, value in zip(
                parameters.estimated_labels, parameters.bounded(y)[parameters.estimated], strict=True
            )
        },
    }
    f = objective.evaluator(stage.population.f)(y)
    for fleet, by_year in stage.inputs.control.fishing.f_parameters.items():
        found |= {each.label: f[fleet][0, year - first_year] for year, each in by_year.items() if each.phase > 0}
    return found


def best_fit(model: Ss3Model, known: Mapping[str, float] | None = None) -> Fit:
    """From the files' start values, but for those that are `known` by label."""
    objective, known, first_phase = model.objective, known or {}, 1
    if not objective.size:
        nowhere = np.zeros(0)
        fit = at_point(model, optimiser.Point(nowhere, *objective(nowhere)), np.zeros((0, 0)))
        return replace(fit, run=replace(fit.run, converged=False), problem=NOTHING_ESTIMATED)
    for stage in _earlier_stages(model):
        known, first_phase = _after_stage(stage, known, first_phase), stage.phase + 1
    return fit_model(model, _start(objective.parameters, known), first_phase)
