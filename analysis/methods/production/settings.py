"""The settings of the production model."""

from __future__ import annotations

from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ...diagnostics.settings import PeelSettings
from ...settings import DEFAULT_SEED, KeyPath, Name, Positive, Seed, Settings, Window, Years, plain_key
from .priors import LifeHistory, Prior

WIDE_SD = Prior(distribution="uniform", lower=0.01, upper=7)
NEEDS_AN_OPTIMUM = {
    "profiles": "Compare each prior with its posterior, or hold a value by a narrow prior under sensitivities",
    "jitter_sd": "Its jittered starts are drawn from the priors",
}


class IndexPriors(Settings):
    q: Prior | None = None
    """The index's own prior on catchability."""
    observation_sd: Prior | None = None
    """Its own prior on the observation error."""
    as_biomass: bool = False
    """Lets an index in numbers stand for biomass."""


class Priors(Settings):
    r: Prior | None = None
    """The prior on the intrinsic rate of increase. Give this or `life_history`."""
    life_history: LifeHistory | None = None
    """Derives the prior on r from the stock's life history."""
    k: Annotated[Prior | None, BeforeValidator(lambda value: None if plain_key(value) == "from_index" else value)]
    """The prior on carrying capacity, in the catch's unit, or `from_index`."""
    q: Prior = Prior(distribution="log_uniform", lower=1e-12, upper=1e6)
    """The prior on each index's catchability."""
    process_sd: Prior = WIDE_SD
    """The prior on the sd of the process error."""
    observation_sd: Prior = WIDE_SD
    """The prior on the sd of each index's error."""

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
    BASE_RUN_ONLY = ("effective_size", "hindcast_years")

    priors: Priors
    """The priors."""
    indices: Annotated[
        dict[Name, IndexPriors],
        BeforeValidator(
            lambda value: value if isinstance(value, dict) else dict.fromkeys(np.atleast_1d(value).tolist())
        ),
    ] = Field(default_factory=dict)
    """The indices, as a list or with a block for each. By default, the stock's only one."""
    add_cvs: bool = False
    """Adds each index value's own variance, from its CV, to that of `observation_sd`. A file of errors turns it on."""
    years: Years | None = None
    """The years to fit. By default those with catch, and one more if an index has it."""
    first_depletion: Annotated[Positive, Field(le=2)] = 1.0
    """The median of the first year's biomass over K."""
    effective_size: Annotated[int, Field(ge=400, le=50_000)] = 2_000
    """Sampling goes on until every parameter and state has this size in the bulk, and 400 in the tails."""
    hindcast_years: Window = 2
    """How far each peel forecasts, given the catches."""
    jitters: Annotated[int, Field(ge=0, le=100)] = 0
    """Further runs of the sampler, each from a start that is drawn from the priors."""
    seed: Seed = DEFAULT_SEED
    """Seeds the sampler."""

    @model_validator(mode="before")
    @classmethod
    def _refuses_what_needs_an_optimum(cls, data: object) -> object:
        for key in map(plain_key, data if isinstance(data, dict) else ()):
            if key in NEEDS_AN_OPTIMUM:
                raise ValueError(f"{key} does not apply to a posterior. {NEEDS_AN_OPTIMUM[key]}")
        return data

    def idle_settings(self) -> dict[KeyPath, str]:
        found = super().idle_settings()
        for key in filter(self.priors.is_changed, ("q", "observation_sd")):
            if self.indices and not self.sensitivities and all(getattr(own, key) for own in self.indices.values()):
                found["priors", key] = "where every index has its own"
        return found
