"""The whole model as one to fit: its parameters, and the weighted sum of its likelihoods and penalties."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import casadi as ca
import numpy as np

from ....arrays import Ints
from ....fitting.objective import Graph, Objective, Symbol, pick
from ....fitting.parameters import Block
from ..files.values import Inputs, Parameter
from . import priors
from .likelihoods import FleetLikelihoods
from .population import Population
from .values import Values

# Each component's number in the control file's list of lambdas.
BY_FLEET = {
    "Catch": 8,
    "Equil_catch": 9,
    "Survey": 1,
    "Discard": 2,
    "Mean_body_wt": 3,
    "Length_comp": 4,
    "Age_comp": 5,
    "Size_at_age": 7,
}
OF_MODEL = {
    "Recruitment": 10,
    "InitEQ_Regime": 18,
    "Parm_priors": 11,
    "Parm_devs": 12,
    "F_Ballpark": 17,
    "Crash_Pen": 13,
}


def estimation_phases(inputs: Inputs) -> dict[str, int]:
    """The phase in which each estimated parameter comes in, by its label."""
    return {each.label: each.phase for each in inputs.control.parameters if 0 < each.phase <= inputs.starter.last_phase}


class Ss3Model:
    """As it stands in one phase, by default the last: that decides the lambdas, and which fleets' Fs are parameters."""

    population: Population
    fleets: list[FleetLikelihoods]

    def __init__(self, inputs: Inputs, predators: Sequence[int] = (), phase: int | None = None) -> None:
        self.predators = predators  # fleets that the reported F leaves out
        self.inputs, control, phases = inputs, inputs.control, estimation_phases(inputs)
        self.phase = phase or max(phases.values(), default=1)
        self.phases = {label: first for label, first in phases.items() if first <= self.phase}
        self.lambdas = {(row.component, row.fleet): row.value for row in control.lambdas if row.phase <= self.phase}
        self.f_parameters: dict[int, dict[int, Parameter]] = {
            fleet: by_year
            for fleet, by_year in control.fishing.f_parameters.items()
            if all(each.phase <= self.phase for each in by_year.values())
        }

    @property
    def years(self) -> Ints:
        """Those whose data are fitted."""
        return np.arange(self.inputs.data.first_year, self.inputs.data.retrospective_year + 1)

    @cached_property
    def objective(self) -> Objective:
        parameters = self.inputs.control.parameters
        start, low, high = np.array([(each.start, each.low, each.high) for each in parameters]).T
        labels = [each.label for each in parameters]
        block = Block("all", start, low, high, [self.phases.get(label, 0) for label in labels], names=labels)
        return Objective([block], self._graph, by_differences=True, is_steep=True)

    def _penalties(self, values: Values) -> dict[str, Symbol]:
        starter, control = self.inputs.starter, self.inputs.control
        with_priors = [each for each in control.parameters if starter.priors_on_fixed or values.is_estimated(each)]
        floated = {label: value for fleet in self.fleets for label, value in fleet.floated.items()}
        found = priors.recruitment_penalties(self.population)
        found["Parm_priors"] = priors.priors(with_priors, values, floated)
        if starter.soft_bounds:
            found["Parm_softbounds"] = priors.soft_bounds(control.soft_bounded, values)
        found["Parm_devs"] = priors.parameter_deviations(control.parameters, values)
        if control.fishing.ballpark_year is not None:
            found["F_Ballpark"] = priors.ballpark(self.population)
        return found | {"Crash_Pen": priors.crash_penalty(self.population.crash)}

    def _components(self, values: Values) -> dict[str, Symbol]:
        components = {}
        for name, code in BY_FLEET.items():
            terms = [
                (self.lambdas.get((code, each.number), 1.0), each.terms[name])
                for each in self.fleets
                if name in each.terms
            ]
            if terms:
                components[name] = sum(weight * term for weight, term in terms if weight)
        for name, term in self._penalties(values).items():
            components[name] = self.lambdas.get((OF_MODEL.get(name, 0), None), 1.0) * term
        return {name: ca.MX(term) for name, term in components.items()}

    def _graph(self, p: Mapping[str, Symbol], _: Symbol) -> Graph:
        inputs = self.inputs
        positions = {each.label: at for at, each in enumerate(inputs.control.parameters) if each.label in self.phases}
        values = Values(p["all"], positions)
        self.population = population = Population(inputs, values, self.f_parameters)
        self.fleets = [FleetLikelihoods(population, fleet) for fleet in range(len(inputs.data.fleets))]
        series = {
            "ssb": population.ssb,
            "f": population.annual_f(inputs.starter.f_units, inputs.starter.f_ages, population.years, self.predators),
            "recruits": population.recruits,
            "biomass": population.biomass(),
        }
        estimates = {name: pick(each, range(len(self.years))) for name, each in series.items()}
        return Graph(self._components(values), estimates, centring=population.recruitment.centring)
