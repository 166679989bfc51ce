"""A seeded simulator of a hake-like stock and of the records that an agency would hold on it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from codend.examples.simulator import fishery, survey
from codend.examples.simulator.population import Population, simulate_population

SEED = 2010


@dataclass(frozen=True)
class Simulation:
    population: Population
    tables: dict[str, pd.DataFrame]  # input tables by name


def simulate(seed: int = SEED) -> Simulation:
    population_rng, survey_rng, fishery_rng = np.random.default_rng(seed).spawn(3)
    population = simulate_population(population_rng)
    return Simulation(population, survey.records(population, survey_rng) | fishery.records(population, fishery_rng))
