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
    """The ages. By default, the file's."""
    selectivity: ByAge | None = None
    """The share of F that each age suffers. Required."""
    natural_mortality: ByAge | None = None
    """M, per year. Required."""
    maturity: FractionByAge | None = None
    """The share mature. Required."""
    catch_weight_kg: ByAge | None = None
    """The weight of a landed fish. Required."""
    stock_weight_kg: ByAge | None = None
    """The weight of a spawner. Required."""
    discard_share: FractionByAge | None = None
    """The share of the fish caught that are discarded. By default, 0."""
    discard_weight_kg: ByAge | None = None
    """The weight of a discarded fish. By default, the catch weight."""
    spawning_time: Fraction = 0.0
    """The fraction of the year at which fish spawn."""
    plus_group: bool = True
    """Whether the last age holds all older fish."""
    first_adult_age: Age | None = None
    """Splits the yield into juvenile and adult parts."""
    spr_percents: Percents = Field(default=list(USUAL_PERCENTS))
    """The percentages of unfished spawning per recruit that get a reference F."""
    highest_f: Annotated[float, Field(gt=0, le=10)] = 2.0
    """The last F of the curve."""
    f_step: Annotated[Positive, Field(ge=0.001)] = 0.05
    """The step between the curve's Fs."""
