"""The settings of projections."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ...outlook.draws import FutureSettings, RecruitmentSettings
from ...outlook.quota_year import QuotaYearSettings
from ...settings import KeyPath, Name, NonNegative, Positive, Settings, Several, Share, Switch
from ...settings import Year as CalendarYear

LONGEST = 200


class Harvest(Settings):
    """One year's rule. A bare number is a catch."""

    catch: NonNegative | None = None
    """A catch in mt, with dead discards. A bare number means this."""
    f: NonNegative | None = None
    """A fishing mortality."""
    share_of_threshold: NonNegative | None = None
    """This multiple of the F threshold."""
    share_of_f_target: NonNegative | None = None
    """This multiple of the F target."""
    share_of_last_f: NonNegative | None = None
    """This multiple of the last F."""
    p_star: Share | None = None
    """The catch with this risk of overfishing."""

    @model_validator(mode="before")
    @classmethod
    def _bare_catch(cls, data: Any) -> Any:
        return {"catch": data} if isinstance(data, str | int | float) else data

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError(f"give exactly one of {', '.join(type(self).model_fields)}")
        return self


class RebuildSettings(Settings):
    year: CalendarYear
    """The year by which biomass must reach its target."""
    probability: Share = 0.5
    """The chance that it must have of doing so."""


class EquilibriumSettings(Settings):
    years: Annotated[int, Field(ge=10, le=LONGEST)] = 50
    """The years to run."""
    recruitment: RecruitmentSettings | None = None
    """Replaces the recruitment of the scenarios."""


class ProjectionSettings(FutureSettings):
    years: Annotated[int, Field(ge=1, le=LONGEST)] = 3
    """The years to project after the interim."""
    interim: dict[CalendarYear, Harvest] = Field(default_factory=dict)
    """A rule for each year before the advice applies."""
    scenarios: Annotated[dict[Name, Annotated[list[Harvest], Several, Field(min_length=1)]], Field(max_length=30)] = (
        Field(default_factory=dict)
    )
    """Named lists of rules by year. By default: the OFL, 75% of the F threshold, any F target, last F and no catch."""
    risk_shares: Annotated[list[Positive], Several, Field(max_length=6)] = Field(default_factory=list)
    """Gives the chance of being below each of these shares of the biomass target."""
    quota_year: QuotaYearSettings | None = None
    """For `production`: the rules, the OFL and the advice are for years that start in another month than its own."""
    rebuild: RebuildSettings | None = None
    """Finds the highest constant F that rebuilds the stock."""
    equilibrium: Annotated[EquilibriumSettings | None, Switch] = None
    """Gives the long-run medians at each reference F."""

    def idle_settings(self) -> dict[KeyPath, str]:
        years = LONGEST if self.rebuild else self.years
        too_long = {
            ("scenarios", name): f"after its {years} years"
            for name, rules in self.scenarios.items()
            if len(rules) > years
        }
        return super().idle_settings() | too_long

    @property
    def long_run(self) -> ProjectionSettings:
        recruitment = self.equilibrium and self.equilibrium.recruitment
        return self.model_copy(update={"recruitment": recruitment or self.recruitment, "quota_year": None})
