"""The way from a model's start values to its best fit, phase by phase."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ....arrays import Floats
from ....fitting import optimiser
from ....fitting.fit import Fit, at_point, fit_model
from ....fitting.objective import Objective
from ....fitting.parameters import Parameters
from ....parallel import on_all_cores
from ..model.model import Ss3Model

# As angles on the unbounded scale. A start on a bound has no gradient, but a small F must stay as small as it is.
ON_BOUND, OFF_BOUND = 1e-3, 0.05
SAME_END = 0.02  # of the objective, where the searches stop short of the last digits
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
        for stage, following in pairwise(in_phases)
        if (stage.lambdas, stage.f_parameters.keys()) != (following.lambdas, following.f_parameters.keys())
    ]


def _after_stage(stage: Ss3Model, known: Mapping[str, float], first_phase: int) -> dict[str, float]:
    """The values that an early stage ends with. Fs that are not yet parameters are those of the hybrid method."""
    objective, first_year = stage.objective, stage.inputs.data.first_year
    parameters = objective.parameters
    phases = np.maximum(parameters.phase[parameters.estimated], first_phase)
    with np.errstate(all="ignore"):
        y = optimiser.by_phases(objective, _start(parameters, known), phases).y
    values = parameters.bounded(y)[parameters.estimated]
    found = {**known, **dict(zip(parameters.estimated_labels, values, strict=True))}
    f = objective.evaluator(stage.population.f)(y)
    for fleet, by_year in stage.inputs.control.fishing.f_parameters.items():
        found |= {each.label: f[fleet][0, year - first_year] for year, each in by_year.items() if each.phase > 0}
    return found


def _ends_of_paths(objective: Objective, start: Floats, phases: Floats, *, is_thorough: bool) -> list[optimiser.Point]:
    """These models often have several optima, as when a strong year class fits either of two years.

    Two paths that differ in the first guess of the parameters' scales are followed, and if they part, two more.
    """
    by_range, plain = np.diag(objective.parameters.half**2), objective.parameters.first_metric()

    def end(path: tuple[Floats, Floats]) -> optimiser.Point:
        with np.errstate(all="ignore"):
            return optimiser.by_phases(objective, start, path[0], guess=path[1])

    ends = on_all_cores(end, [(phases, plain), (phases, by_range)][: 1 + is_thorough])
    if not np.ptp([each.value for each in ends]) < SAME_END and is_thorough:
        ends += on_all_cores(end, [(phases, np.sqrt(by_range)), (np.minimum(phases, phases.min() + 1), plain)])
    return sorted(ends, key=lambda each: np.nan_to_num(each.value, nan=np.inf))


def search(
    model: Ss3Model, known: Mapping[str, float] | None = None, *, is_thorough: bool = True
) -> tuple[Fit, list[str]]:
    """The best fit, and warnings. It starts from the files' values, but for those that are `known` by label."""
    objective, known, first_phase = model.objective, known or {}, 1
    if not objective.size:
        nowhere = np.zeros(0)
        fit = at_point(model, optimiser.Point(nowhere, *objective(nowhere)), np.zeros((0, 0)))
        return replace(fit, run=replace(fit.run, converged=False), problem=NOTHING_ESTIMATED), []
    for stage in _earlier_stages(model):
        known, first_phase = _after_stage(stage, known, first_phase), stage.phase + 1
    parameters = objective.parameters
    start, phases = _start(parameters, known), np.maximum(parameters.phase[parameters.estimated], first_phase)
    best, *others = _ends_of_paths(objective, start, phases, is_thorough=is_thorough)
    fit = fit_model(model, start, best)
    gaps = [each.value - best.value for each in others if SAME_END < each.value - best.value < np.inf]
    warning = (
        f"The objective seems to have several optima: another search ended {min(gaps, default=0):.2f} above this fit. "
        "SS3 may stop at a different one. Set jitters to look further."
    )
    return fit, [warning] * (bool(gaps) and fit.run.converged)
