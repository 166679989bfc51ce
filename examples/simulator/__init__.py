"""A seeded simulator of a hake-like stock and of the records that an agency would hold on it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from codend.examples.simulator import fishery, look_alike, predators, survey
from codend.examples.simulator.look_alike import DEMO_LOOK_ALIKE, LookAlike
from codend.examples.simulator.population import Population, simulate_population

SEED = 2010


@dataclass(frozen=True)
class Simulation:
    population: Population
    tables: dict[str, pd.DataFrame]  # input tables by name


def records(
    population: Population, rng: np.random.Generator, other: LookAlike = DEMO_LOOK_ALIKE, first_observed_year: int = 0
) -> dict[str, pd.DataFrame]:
    """Every input table of one population."""
    survey_rng, other_rng, predator_rng, fishery_rng = rng.spawn(4)
    hake = survey.records(population, survey_rng)
    parts = [
        hake,
        look_alike.survey_records(hake, other, other_rng),
        predators.records(population, hake, predator_rng),
        fishery.records(population, other, first_observed_year, fishery_rng),
    ]
    names = dict.fromkeys(name for part in parts for name in part)
    return {name: pd.concat([part[name] for part in parts if name in part], ignore_index=True) for name in names}


def simulate(seed: int = SEED) -> Simulation:
    population_rng, records_rng = np.random.default_rng(seed).spawn(2)
    population = simulate_population(population_rng)
    return Simulation(population, records(population, records_rng, first_observed_year=1993))
