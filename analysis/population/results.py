"""One shape of result for every population model."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar

import numpy as np

from ..arrays import Z_90, Columns, Floats, lognormal_sd, stacked
from ..diagnostics.checklist import checklist
from ..diagnostics.reruns import diagnose
from ..diagnostics.residuals import Observations
from ..diagnostics.runs import Reruns
from ..diagnostics.settings import RerunSettings
from ..errors import DataError
from ..fitting.fit import Fit, Model, Run, fit_holding, fit_model, refit
from ..fitting.parameters import START_MARGIN
from ..result import Result

SettingsT = TypeVar("SettingsT", bound=RerunSettings)


class PopulationModel(Model, Protocol):
    """A model that the shared diagnostics can judge."""

    def peeled(self, years: int) -> PopulationModel:
        """The same model without its last years."""

    def observations(self, details: Mapping[str, Floats]) -> Observations: ...


def intervals(run: Run, errors: Mapping[str, Floats]) -> Columns:
    """Each series with its lognormal 90% interval."""

    def rows(name: str, values: Floats) -> dict[str, Any]:
        se = errors.get(name, np.full(len(values), np.nan))
        factor = np.exp(Z_90 * lognormal_sd(np.minimum(se / np.where(values > 0, values, np.nan), 1e50)))
        return dict(quantity=name, year=run.years, value=values, se=se, lower=values / factor, upper=values * factor)

    return stacked(rows(name, values) for name, values in run.series.items())


def series_summary(run: Run, errors: Mapping[str, Floats]) -> dict[str, Any]:
    unknown = np.full(len(run.years), np.nan)
    series = {key: value for n, v in run.series.items() for key, value in ((n, v), (f"{n}_se", errors.get(n, unknown)))}
    return {"converged": run.converged, "objective": run.objective, "years": run.years, **series}


def judged(title: str, summary: dict[str, Any], observations: Observations, diagnostics: Result) -> dict[str, Any]:
    """The summary with its diagnostics, its checklist, and a warning where it fails that."""
    summary = summary | observations.summary() | diagnostics.summary
    summary |= checklist(summary)
    failed = [item for item in summary["checklist"] if item["required"] and item["passed"] is False]
    if not summary["converged"]:
        verdict = [f"{title} did not converge: {summary['problem']}. Its estimates must not be used."]
    else:
        verdict = [f"{title} fails the check '{item['check']}' ({item['detail']})." for item in failed]
    return summary | {"warnings": verdict + diagnostics.warnings}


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


def _parameters(model: PopulationModel, fit: Fit) -> Columns:
    parameters = model.objective.parameters
    sd = np.sqrt(np.abs(np.diag(fit.metric))) * np.abs(np.cos(fit.y / parameters.half))
    return {
        "parameter": fit.labels,
        "value": [fit.values[label] for label in fit.labels],
        "se": sd if fit.spread else np.full(len(sd), np.nan),
        "lower_bound": parameters.lower[parameters.estimated],
        "upper_bound": parameters.upper[parameters.estimated],
    }


def likelihood_result(
    title: str, model: PopulationModel, fit: Fit, settings: SettingsT, fit_with: Callable[[SettingsT], Fit]
) -> Result:
    """What every model fitted by maximum likelihood reports. `fit_with` fits it under other settings."""
    errors = {name: fit.se(name) for name in fit.run.series}
    observations, parameters = model.observations(fit.details), model.objective.parameters
    diagnostics = diagnose(_reruns(model, fit, settings, fit_with), settings, errors)
    summary = series_summary(fit.run, errors) | {
        "problem": fit.problem,
        "convergence": "The gradient is near zero and the Hessian positive definite",
        "max_gradient": fit.max_gradient,
        "parameters": len(fit.labels),
        "on_bounds": parameters.on_bounds(parameters.bounded(fit.y)),
        "undetermined": fit.undetermined,
        "components": fit.run.components,
        "settings": settings.model_dump(mode="json"),
    }
    tables = {"estimates": intervals(fit.run, errors), "parameters": _parameters(model, fit)}
    return Result(
        judged(title, summary, observations, diagnostics), columns=tables | observations.tables() | diagnostics.columns
    )
