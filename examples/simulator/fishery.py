"""Simulated catch statistics: landings known exactly, discards estimated with error."""

import numpy as np
import pandas as pd

from codend.examples.simulator import population as stock
from codend.examples.simulator.population import Population

DISCARD_CV = 0.25


def records(population: Population, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    catch_mt = population.catch_numbers * stock.weight_at_age_kg(0.5) / 1000
    sd = np.sqrt(np.log1p(DISCARD_CV**2))
    error = rng.lognormal(-(sd**2) / 2, sd, len(population.years))
    years = pd.DataFrame({"stock": stock.STOCK, "year": population.years})
    components = [
        years.assign(component="landings", catch_mt=catch_mt @ (1 - stock.DISCARDED_SHARE)),
        years.assign(component="discards", catch_mt=catch_mt @ stock.DISCARDED_SHARE * error, cv=DISCARD_CV),
    ]
    return {"catch_series": pd.concat(components, ignore_index=True).round({"catch_mt": 1})}
