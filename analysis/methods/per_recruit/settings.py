"""The settings of the per-recruit analysis."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from ...diagnostics.settings import SensitivitySettings
from ...population.equilibrium import USUAL_PERCENTS, Percents
from ...settings import Age, Ages, ByAge, Fraction, FractionByAge, Positive

REQUIRED = ("selectivity", "natural_mortality", "maturity", "catch_weight_kg", "stock_weight_kg")
OPTIONAL = ("discard_share", "discard_weight_kg")


class PerRecruitSettings(SensitivitySettings):
    BASE_RUN_ONLY = ("highest_f", "f_step")

    ages: Ages | None = None
    selectivity: ByAge | None = None
    natural_mortality: ByAge | None = None
    maturity: FractionByAge | None = None
    catch_weight_kg: ByAge | None = None
    stock_weight_kg: ByAge | None = None
    discard_share: FractionByAge | None = None  # of the fish caught
    discard_weight_kg: ByAge | None = None
    spawning_time: Fraction = 0.0
    plus_group: bool = True
    first_adult_age: Age | None = None
    spr_percents: Percents = Field(default=list(USUAL_PERCENTS))
    highest_f: Annotated[float, Field(gt=0, le=10)] = 2.0
    f_step: Annotated[Positive, Field(ge=0.001)] = 0.05
