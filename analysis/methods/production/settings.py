"""The settings of the production model."""

from __future__ import annotations

from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ...diagnostics.settings import PeelSettings
from ...settings import DEFAULT_SEED, KeyPath, Name, Positive, Seed, Settings, Window, Years, plain_key
from .priors import LifeHistory, Prior

WIDE_SD = Prior(distribution="uniform", lower=0.01, upper=7)


class IndexPriors(Settings):
    q: Prior | None = None
    observation_sd: Prior | None = None
    as_biomass: bool = False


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
    BASE_RUN_ONLY = ("effective_size", "hindcast_years")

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

    def idle_settings(self) -> dict[KeyPath, str]:
        found = super().idle_settings()
        for key in filter(self.priors.is_changed, ("q", "observation_sd")):
            if self.indices and not self.sensitivities and all(getattr(own, key) for own in self.indices.values()):
                found["priors", key] = "where every index has its own"
        return found
