"""The settings of the catch-at-length model."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...diagnostics.settings import RerunSettings
from ...population.equilibrium import USUAL_PERCENTS, Percents
from ...population.lengths import Growth, LengthClasses, LengthWeight
from ...settings import (
    Age,
    Ages,
    AnyCase,
    Fraction,
    FractionByAge,
    KeyPath,
    Name,
    Names,
    NonNegative,
    Positive,
    Settings,
    Several,
    Share,
    Switch,
    Window,
    Year,
    Years,
)

Form = Annotated[Literal["logistic", "falling", "double_logistic", "flat"], AnyCase]
SIZE_KEYS = ("growth", "length_at_age")


class LengthAtAge(Settings):
    """Given lengths, with normal spread about them."""

    mean_cm: Annotated[list[Positive], Several]
    """The mean length of each age."""
    sd_cm: Annotated[list[Positive], Several, Field(min_length=1)] | None = None
    """The sd of length: one for all ages, or one for each."""
    cv: Positive = 0.1
    """The CV of length at one age, in place of sds."""
    time: Fraction | None = None
    """The fraction of the year at which fish have these lengths, to grow between. By default they hold all year."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.sd_cm:
            yield "cv", "beside sd_cm"


class SexBiology(Settings):
    natural_mortality: Positive | None = None
    """M, per year. This, a growth curve or lengths, weights and maturity are required, in common or by sex."""
    growth: Growth | None = None
    """The von Bertalanffy curve."""
    length_at_age: LengthAtAge | None = None
    """Given lengths at age, in place of `growth`."""
    length_weight: LengthWeight | None = None
    """Weight is a × length ^ b."""
    maturity: FractionByAge | None = None
    """The share mature at each age."""

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.growth and self.length_at_age:
            raise ValueError("give growth or length_at_age, not both")
        return self

    def stands_in_for(self, key: str) -> bool:
        """Whether this block gives the key, or the other way to say the same."""
        return any(getattr(self, each) is not None for each in (SIZE_KEYS if key in SIZE_KEYS else (key,)))


class Sexes(Settings):
    female: SexBiology
    """What differs for females."""
    male: SexBiology
    """What differs for males."""
    female_share: Share = 0.5
    """The share of recruits that are female."""
    spawners: Annotated[Literal["both", "females"], AnyCase] = "both"
    """Which sexes are in the spawning biomass, and so in the reference points."""

    def idle_settings(self) -> dict[KeyPath, str]:
        found = super().idle_settings()
        if self.spawners == "females" and self.male.maturity:
            found["male", "maturity"] = "where the spawners are the females"
        return found


class LengthSource(Settings):
    selectivity: Form = "logistic"
    """The form of selectivity at length."""
    min_length_cm: NonNegative = 0
    """Smaller fish are not in the composition, nor in an index."""
    cv: Positive | None = None
    """The CV of the total in every year, in place of the data's own."""
    least_cv: Positive = 0.05
    """A floor on the data's own CVs."""
    sample_size: NonNegative = 50
    """The effective sample size of each year's lengths."""
    total_lambda: Positive = 1.0
    """Multiplies the objective's term for its totals."""
    lengths_lambda: Positive = 1.0
    """Multiplies the term for its lengths."""
    classes: LengthClasses | None = None
    """The classes that its lengths are in, where they differ from the rest."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not self.sample_size:
            yield "lengths_lambda", "with a sample_size of 0"
        if self.cv:
            yield "least_cv", "beside cv"


class LengthFleet(LengthSource):
    components: Names | None = None
    """A fishing fleet's catch components. Each is in exactly one fleet."""
    block_starts: Annotated[list[Year], Several] = Field(default_factory=list)
    """The years in which a new selectivity begins."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.selectivity == "flat":
            yield "block_starts", "on a flat selectivity"


class LengthConsumption(LengthFleet):
    selectivity: Form = "falling"
    """As for a fleet."""
    sample_size: NonNegative = 25
    """As for a fleet."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        yield "components", "on consumption"


class LengthIndex(LengthSource):
    selectivity: Form = "flat"
    """As for a fleet."""
    time: Fraction | None = None
    """The fraction of the year at which the survey is made. By default, that of its season."""
    age: Age | None = None
    """Makes it an index of the recruits of this age."""
    measure: Annotated[Literal["biomass", "numbers"], AnyCase] | None = None
    """What the index is fitted as. By default numbers, unless it has no lengths from records and is of weight."""
    least_cv: Positive = 0.1
    """As for a fleet."""
    sample_size: NonNegative = 30
    """As for a fleet."""


class ScaleSettings(SexBiology, RerunSettings):
    ages: Ages
    """The ages, of which the last is a plus group."""
    sexes: Sexes | None = None
    """Follows females and males apart. Each takes the common biology where it has none of its own."""
    spawning_time: Fraction = 0.0
    """The fraction of the year at which fish spawn."""
    years: Years | None = None
    """The years to fit. By default, those with catch."""
    bin_cm: Annotated[float, Field(ge=0.5)] = 2.0
    """The width of the model's length bins."""
    recruitment_cv: Positive = 0.6
    """The CV of recruits about their mean."""
    recruitment_lambda: Positive = 1.0
    """Multiplies the objective's term for recruits."""
    classes: LengthClasses | None = None
    """The classes that a file's lengths are in. Those from records have the widths that the stock file gave them."""
    fleets: dict[Name, LengthFleet] = Field(default_factory=dict)
    """The fleets by name. By default one takes all the catch."""
    consumption: Annotated[LengthConsumption | None, Switch] = None
    """Adds the predators as a fleet."""
    indices: Annotated[dict[Name, LengthIndex], Field(min_length=1)]
    """The indices by name."""
    spr_percents: Percents = Field(default=list(USUAL_PERCENTS))
    """The percentages of unfished spawning per recruit that get a reference F."""
    average_years: Window = 1
    """Reference points and projections take the mean selectivity and predation of this many last years."""

    def biology_of(self, sex: str) -> SexBiology:
        """A sex's own settings, and the common ones for the rest."""
        own: SexBiology = getattr(self.sexes, sex) if self.sexes else SexBiology()
        values = {key: getattr(own if own.stands_in_for(key) else self, key) for key in SexBiology.model_fields}
        return SexBiology(**values | ({} if self._spawns(sex) else {"maturity": None}))

    def _spawns(self, sex: str) -> bool:
        return not (sex == "male" and self.sexes and self.sexes.spawners == "females")

    @model_validator(mode="after")
    def _biology_is_complete(self) -> Self:
        count = len(self.ages.years)
        for sex in ("female", "male") if self.sexes else ("",):
            biology, whose = self.biology_of(sex), f" for {sex}s" if sex else ""
            for key in ("natural_mortality", "growth", "length_weight", *["maturity"] * self._spawns(sex)):
                if not biology.stands_in_for(key):
                    raise ValueError(f"{key}{' or length_at_age' * (key == 'growth')} is required{whose}")
            if given := biology.length_at_age:
                if len(given.mean_cm) != count or len(given.sd_cm or [0]) not in (1, count):
                    raise ValueError(f"length_at_age{whose} needs a value for each of the {count} ages, {self.ages}")
                if any(sd >= mean for sd, mean in zip(cycle(given.sd_cm or [0]), given.mean_cm)):
                    raise ValueError(f"length_at_age{whose} has an sd as large as its mean. Give both in cm")
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if len(self.fleets) < 2 and not self.consumption and not any(f.block_starts for f in self.fleets.values()):
            yield "average_years", "with one fleet of one selectivity, since nothing else varies by year"
        for key in SexBiology.model_fields if self.sexes else ():
            users = [sex for sex in ("female", "male") if key != "maturity" or self._spawns(sex)]
            if all(getattr(self.sexes, sex).stands_in_for(key) for sex in users):
                yield key, "where each sex has its own"

    def idle_settings(self) -> dict[KeyPath, str]:
        """A profile over an idle setting would be flat."""
        idle, found = dict(self.idle_keys()), super().idle_settings()
        for name in self.profiles:
            if when := idle.get(name.lower().partition(".")[0]):
                found["profiles", name] = when
        return found

    @model_validator(mode="after")
    def _recruits_are_of_a_model_age(self) -> Self:
        for name, index in self.indices.items():
            if index.age is not None and index.age not in self.ages.years:
                raise ValueError(f"the age of index {name} must be one of the model's, {self.ages}")
        return self
