"""The settings of the production model, and the model that they make of a stock's data."""

from __future__ import annotations

from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from codend.analysis.method import DataError, StockData
from codend.analysis.population.annual_data import chosen_indices
from codend.analysis.population.reruns import PeelSettings
from codend.analysis.population.stock_inputs import Inputs, complete, model_years
from codend.analysis.production.model import Production
from codend.analysis.production.priors import LifeHistory, LogPrior, Prior, euler_lotka
from codend.analysis.settings import DEFAULT_SEED, Name, Positive, Seed, Settings, Window, Years, plain_key

WIDE_SD = Prior(distribution="uniform", lower=0.01, upper=7)
K_RANGE = 6  # times the largest index (Cook 2013)


class IndexPriors(Settings):
    q: Prior | None = None
    observation_sd: Prior | None = None


class Priors(Settings):
    r: Prior | None = None
    life_history: LifeHistory | None = None
    k: Annotated[Prior | None, BeforeValidator(lambda value: None if plain_key(value) == "from_index" else value)]
    q: Prior = Prior(distribution="log_uniform", lower=1e-12, upper=1e6)
    process_sd: Prior = WIDE_SD
    observation_sd: Prior = WIDE_SD

    @model_validator(mode="before")
    @classmethod
    def _keeps_k(cls, data: object) -> object:
        """An empty k is how `from_index` is stored."""
        return data | {"k": "from_index"} if isinstance(data, dict) and data.get("k", "") is None else data

    @model_validator(mode="after")
    def _one_source_of_r(self) -> Self:
        if (self.r is None) == (self.life_history is None):
            raise ValueError("give exactly one of r, life_history")
        return self


class ProductionSettings(PeelSettings):
    priors: Priors
    indices: Annotated[
        dict[Name, IndexPriors],
        BeforeValidator(
            lambda value: value if isinstance(value, dict) else dict.fromkeys(np.atleast_1d(value).tolist())
        ),
    ] = Field(default_factory=dict)
    years: Years | None = None
    first_depletion: Annotated[Positive, Field(le=2)] = 1.0
    effective_size: Annotated[int, Field(ge=400, le=50_000)] = 2_000
    hindcast_years: Window = 2
    seed: Seed = DEFAULT_SEED


def build(stock: StockData, settings: ProductionSettings) -> tuple[Production, list[str]]:
    """The model runs one year past the catch if an index does."""
    names, years = chosen_indices(stock, settings.indices), model_years(stock.catch_mt, settings.years)
    if not settings.years:
        first = min(stock.indices[name].dropna().index.min() for name in names)
        has_later = any(stock.indices[name].get(years[-1] + 1, 0) > 0 for name in names)
        years = np.arange(years[0], years[-1] + 1 + has_later) if first <= years[-1] else years
    if not 5 <= len(years) <= 300:
        raise DataError(f"the model needs from 5 to 300 years, not {len(years)}.")
    catch = np.append(complete(stock.catch_mt, years[:-1], "the catch"), stock.catch_mt.get(years[-1], np.nan))
    if not np.nansum(catch):
        raise DataError("the model needs some catch.")
    inputs, given = Inputs(stock, years), settings.priors
    indices = {name: inputs.index(name) for name in names}
    r, largest = given.r, float(np.nanmax(indices[names[0]]))
    if given.life_history:
        draws = euler_lotka(given.life_history, np.random.default_rng(settings.seed))
        r = Prior(distribution="normal", mean=draws.mean(), sd=draws.std())
    assert r is not None
    priors = {
        "r": r,
        "k": given.k or Prior(quantiles={0.05: largest, 0.95: K_RANGE * largest}),
        "process_sd": given.process_sd,
    }
    for name, own in zip(names, settings.indices.values() or [IndexPriors()], strict=True):
        priors |= {
            f"q[{name}]": own.q or given.q,
            f"observation_sd[{name}]": own.observation_sd or given.observation_sd,
        }
    model = Production(
        years, catch, indices, {name: LogPrior(prior) for name, prior in priors.items()}, settings.first_depletion
    )
    return model, inputs.warnings
