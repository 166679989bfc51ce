"""Fits Stock Synthesis's input files, and describes the fit as a finished run is described."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from math import nan

import numpy as np

from ....arrays import Floats
from ....fitting.fit import Fit, Run
from ....population.parameter_tables import FittedParameters
from ..files import read_inputs
from ..future.quantities import derive
from ..model.model import Ss3Model
from ..record import Estimate, Fleet, FleetKind, Layout, Parameter, Record
from ..settings import Ss3Settings
from .changes import PREDATION_NAME, predators, with_settings
from .description import Description
from .handover import STEP, handover
from .reruns import reruns
from .search import search

Reader = Callable[[str], str | None]
NOTABLE_CRASH = 1e-4


def _model(read: Reader, starter: str, settings: Ss3Settings, peel: int = 0) -> Ss3Model:
    inputs = with_settings(read_inputs(read, starter, peel), settings)
    return Ss3Model(inputs, predators(inputs, settings))


def _layout(model: Ss3Model) -> Layout:
    inputs, data = model.inputs, model.inputs.data
    kinds: list[FleetKind] = ["survey" if each.is_survey else "catch" for each in data.fleets]
    for at in model.predators:
        kinds[at] = "predator"
    return Layout(
        data.first_year,
        data.last_year,
        [Fleet(each.name, kinds[at], each.catch_in_numbers) for at, each in enumerate(data.fleets)],
        data.oldest_age,
        data.sexes,
        summary_age=inputs.starter.summary_age,
        retrospective_year=data.retrospective_year if data.retrospective_year < data.last_year else None,
    )


def _estimate(cases: Floats, *, has_errors: bool) -> Estimate:
    return Estimate(float(cases[0]), float(np.linalg.norm(cases - cases[0]) / STEP) if has_errors else nan)


def _parameters(
    model: Ss3Model, found: Fit, cases: Mapping[str, Floats], floated: Mapping[str, float]
) -> Iterator[Parameter]:
    parameters = model.objective.parameters
    on_bounds = set(parameters.on_bounds(parameters.bounded(found.y)))
    for given in model.inputs.control.parameters:
        label = given.label
        if label not in model.phases:
            yield Parameter(label, floated.get(label, given.start), False, nan, given.low, given.high)
        else:
            value, se = _estimate(cases[label], has_errors=bool(found.spread) and label not in found.undetermined)
            yield Parameter(label, value, True, se, given.low, given.high, label in on_bounds)


def _correlations(model: Ss3Model, found: Fit) -> list[tuple[str, str, float]]:
    pairs = FittedParameters(model, found).pairs()
    return list(zip(*(np.asarray(column).tolist() for column in pairs.values()), strict=True))


def _warnings(model: Ss3Model, found: Fit) -> Iterator[str]:
    if found.run.components["Crash_Pen"] > NOTABLE_CRASH:
        yield "The stock cannot yield some of the catches, and the penalty for that affects the estimates."
    for at, fleet in enumerate(model.inputs.data.fleets):
        if fleet.name.lower() == PREDATION_NAME and not fleet.is_survey and at not in model.predators:
            yield (
                f"The fleet {fleet.name} counts as fishing, as it does in SS3. "
                "If it is a predator, name it in predation_fleets."
            )


def run(read: Reader, starter: str, settings: Ss3Settings) -> Run:
    """Only what the diagnostics compare, as for a sensitivity run."""
    return search(_model(read, starter, settings))[0].run


def fit(read: Reader, starter: str, settings: Ss3Settings) -> Record:
    """`read` gives the text of a file beside the starter file, or None."""
    model = _model(read, starter, settings)
    inputs, (found, warnings) = model.inputs, search(model)
    with np.errstate(all="ignore"):
        fitted = handover(model, found)
        future = derive(inputs, fitted, model.predators, settings.average_years)
        described = Description(model, found.y)
    assert found.run.objective is not None
    return Record(
        source="fitted",
        version="",
        layout=_layout(model),
        bases=future.bases,
        annual=future.annual,
        derived=future.estimates,
        parameters=list(_parameters(model, found, fitted.parameters, described.floated())),
        objective=found.run.objective,
        components=found.run.components,
        max_gradient=found.max_gradient,
        problem=found.problem,
        has_errors=bool(found.spread),
        fleet_components=described.fleet_components(),
        totals=described.totals(),
        samples=described.samples(),
        curves=list(described.curves()),
        at_age=described.at_age(),
        biology=list(described.biology()),
        stock_recruit_curve=future.stock_recruit_curve,
        per_recruit=future.per_recruit,
        correlations=_correlations(model, found),
        derived_correlations=future.correlations,
        undetermined=found.undetermined,
        warnings=[*inputs.warnings, *warnings, *_warnings(model, found), *future.warnings],
        reruns=reruns(model, found, settings, partial(_model, read, starter)),
        outlook=future.outlook,
    )
