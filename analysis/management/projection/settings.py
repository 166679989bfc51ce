"""The settings of projections."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ...outlook.draws import FutureSettings, RecruitmentSettings
from ...settings import KeyPath, Name, NonNegative, Settings, Several, Share, Switch
from ...settings import Year as CalendarYear

LONGEST = 200


class Harvest(Settings):
    """One year's rule. A bare number is a catch."""

    catch: NonNegative | None = None
    f: NonNegative | None = None
    share_of_threshold: NonNegative | None = None
    share_of_last_f: NonNegative | None = None
    p_star: Share | None = None  # the catch with this risk of overfishing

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
    probability: Share = 0.5


class EquilibriumSettings(Settings):
    years: Annotated[int, Field(ge=10, le=LONGEST)] = 50
    recruitment: RecruitmentSettings | None = None  # in place of that of the scenarios


class ProjectionSettings(FutureSettings):
    years: Annotated[int, Field(ge=1, le=LONGEST)] = 3
    interim: dict[CalendarYear, Harvest] = Field(default_factory=dict)
    scenarios: Annotated[dict[Name, Annotated[list[Harvest], Several, Field(min_length=1)]], Field(max_length=30)] = (
        Field(default_factory=dict)
    )
    rebuild: RebuildSettings | None = None
    equilibrium: Annotated[EquilibriumSettings | None, Switch] = None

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
        return self.model_copy(update={"recruitment": recruitment or self.recruitment})
