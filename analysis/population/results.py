"""One shape of result for every population model."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol, TypeVar

import numpy as np

from ..arrays import Floats
from ..diagnostics.checklist import Fitted, checklist, verdict_warnings
from ..diagnostics.reruns import diagnose
from ..diagnostics.residuals import Observations
from ..diagnostics.runs import Reruns, intervals, series_summary
from ..diagnostics.settings import RerunSettings
from ..errors import DataError
from ..fitting.fit import Fit, Model, Run, fit_holding, fit_model, refit
from ..fitting.parameters import START_MARGIN
from ..result import Result
from ..schema.diagnostics import Check
from ..schema.population import LikelihoodFit
from .parameter_tables import FittedParameters

SettingsT = TypeVar("SettingsT", bound=RerunSettings)


class PopulationModel(Model, Protocol):
    """A model that the shared diagnostics can judge."""

    def peeled(self, years: int) -> PopulationModel:
        """The same model without its last years."""

    def observations(self, details: Mapping[str, Floats]) -> Observations: ...


def _reruns(model: PopulationModel, fit: Fit, settings: SettingsT, fit_with: Callable[[SettingsT], Fit]) -> Reruns:
    parameters = model.objective.parameters

    def peeled(years: int) -> Run:
        shorter = model.peeled(years)
        run = refit(shorter, fit).run
        return run if run.converged else fit_model(shorter).run

    def jittered(rng: np.random.Generator) -> Run:
        start = parameters.unbounded(parameters.bounded(fit.y), START_MARGIN)
        return fit_model(model, start + rng.normal(0, settings.jitter_sd * np.minimum(parameters.half, 1))).run

    def held(label: str, value: float) -> Run:
        low, high = (bound[parameters.labels.index(label)] for bound in (parameters.lower, parameters.upper))
        if not low <= value <= high:
            raise DataError(f"profiles: {label} must be from {low:g} to {high:g}, not {value:g}.")
        return fit_holding(model, fit, label, value)

    return Reruns(fit.run, lambda changes: fit_with(settings.changed(changes)).run, peeled, jittered, held, fit.labels)


def likelihood_result(
    title: str,
    model: PopulationModel,
    fit: Fit,
    settings: SettingsT,
    fit_with: Callable[[SettingsT], Fit],
    checks: Sequence[Check] = (),
) -> Result[LikelihoodFit]:
    """What every model fitted by maximum likelihood reports. `fit_with` fits it under other settings.

    `checks` join its checklist.
    """
    errors = {name: fit.se(name) for name in fit.run.series}
    observations, parameters = model.observations(fit.details), model.objective.parameters
    diagnostics = diagnose(_reruns(model, fit, settings, fit_with), settings, errors)
    on_bounds = parameters.on_bounds(parameters.bounded(fit.y))
    fitted: Fitted = {
        **series_summary(fit.run, errors),
        "problem": fit.problem,
        "convergence": "The gradient is near zero and the Hessian positive definite",
        **observations.summary(),
        **diagnostics.summary,  # type: ignore[typeddict-item]  # mypy wants the optional keys in it too
    }
    verdict = checklist(fitted, on_bounds=on_bounds, more=checks)
    summary: LikelihoodFit = {
        **fitted,
        "max_gradient": fit.max_gradient,
        "parameters": len(fit.labels),
        "on_bounds": on_bounds,
        "undetermined": fit.undetermined,
        "components": fit.run.components,
        "settings": settings.model_dump(mode="json"),
        "columns": {},
        **verdict,
        "warnings": verdict_warnings(title, fitted, verdict) + diagnostics.warnings,
    }
    tables = {"estimates": intervals(fit.run, errors)} | FittedParameters(model, fit).tables(observations.series)
    return Result(summary, columns=tables | observations.tables() | diagnostics.columns)
