"""The settings of status, projections and catch advice."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ..method import load_method, method_names
from ..settings import (
    DEFAULT_SEED,
    AnyCase,
    DrawCount,
    KeyPath,
    Name,
    Names,
    NonNegative,
    Positive,
    Seed,
    Settings,
    Share,
    Switch,
    Window,
    Year,
    Years,
    no_effect,
)
from .projection.overfishing_limit import LimitShape
from .projection.settings import ProjectionSettings


def _population_model(name: str) -> str:
    if name not in method_names() or not load_method(name).gives_status:
        models = [each for each in method_names() if load_method(each).gives_status]
        raise ValueError(f"it should be one of the population models: {', '.join(models)}")
    return name


Model = Annotated[str, AnyCase, AfterValidator(_population_model)]
ModelOrAim = Annotated[str, AnyCase, AfterValidator(lambda name: name if name == "aim" else _population_model(name))]


class Rule(Settings):
    """How a reference point is set. Exactly one way must be given."""

    mean_of_years: Years | None = None
    """The mean of the series over these years."""
    value: Positive | None = None
    """A given value, which is taken as exact."""
    percentile: Annotated[float, Field(ge=0, le=100)] | None = None
    """This percentile of the series, interpolated linearly."""
    years: Years | None = None
    """The years of the percentile. By default, all."""
    method: ModelOrAim | None = None
    """A population model or, for the F threshold, `aim`."""
    reference: Annotated[Name, AnyCase] | None = None
    """A reference point of the model. By default the F threshold's, else `f40`; see `production` and `ss3`."""

    @property
    def is_from_method(self) -> bool:
        return bool(self.method or self.reference)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        ways = [name for name in type(self).model_fields if name not in ("years", "method", "reference")]
        if sum(getattr(self, name) is not None for name in ways) + self.is_from_method != 1:
            raise ValueError(f"give exactly one of {', '.join(ways)}, method")
        if self.years and self.percentile is None:
            raise ValueError("years goes with percentile; for a mean, write mean_of_years")
        return self


class BiomassThresholdRule(Rule):
    fraction_of_target: Annotated[float, Field(gt=0, le=1)] | None = None
    """This share of the biomass target, in place of a rule."""


class FTargetRule(Rule):
    fraction_of_threshold: Annotated[float, Field(gt=0, le=1)] | None = None
    """This share of the F threshold, in place of a rule."""

    @model_validator(mode="after")
    def _is_not_the_threshold(self) -> Self:
        if self.method == "aim":
            raise ValueError("AIM's replacement F is a threshold; for a share of it, write fraction_of_threshold")
        if self.method and not self.reference:
            raise ValueError("name the model's reference, such as f40")
        return self


class ControlRuleSettings(Settings):
    full_at_share_of_target: Annotated[float, Field(gt=0, le=5)] = 1.0
    """F starts to fall below this share of the biomass target."""
    zero_at_share_of_target: Annotated[float, Field(ge=0, le=1)] | None = None
    """F reaches 0 at this share of the biomass target. By default, at the biomass threshold."""


class LandingsSettings(Settings):
    components: Names | None = None
    """The catch components that are landed. By default, those named as landings."""


class SecondCondition(Settings):
    index: Name
    """The second index."""
    value: Positive
    """Its threshold."""


class StatusSettings(Settings):
    index: Name | None = None
    """The index that stands for biomass. By default AIM's if that sets the F threshold, or else the only one."""
    method: Model | None = None
    """The population model that status rests on, unless a rule names it."""
    last_year: Year | None = None
    """Later data are not used for status from an index."""
    biomass_years: Window = 3
    """Current biomass is the mean of this many calendar years. For a model the default is 1."""
    biomass_target: Rule | None = None
    """The rule for the biomass target."""
    biomass_threshold: BiomassThresholdRule = BiomassThresholdRule(fraction_of_target=0.5)
    """The rule for the biomass below which the stock is overfished."""
    also_below: SecondCondition | None = None
    """The stock is overfished only if a second index is low too."""
    f_years: Window = 1
    """Current F is the mean of this many years. From an index, they end with the last that has catch and index."""
    f_threshold: Rule | None = None
    """The rule for the F above which there is overfishing."""
    f_target: FTargetRule | None = None
    """The rule for the F that management aims at."""
    control_rule: Annotated[ControlRuleSettings | None, Switch] = None
    """Lowers the F threshold and target in a line as biomass falls."""
    landings_only: Annotated[LandingsSettings | None, Switch] = None
    """Takes relative F from landings, not the total catch. The OFL and the advice are then landings too."""
    retrospective_adjustment: Annotated[Literal["never", "if_major", "always"], AnyCase] = "never"
    """When to divide biomass, F and the start of projections by 1 + Mohn's rho."""
    draws: Annotated[DrawCount, Field(le=200_000)] = 10_000
    """The draws behind the probabilities. For a model the default is that of `projections.draws`."""
    seed: Seed = DEFAULT_SEED
    """Seeds the draws."""

    @property
    def rules(self) -> list[Rule]:
        return [rule for rule in (self.biomass_target, self.biomass_threshold, self.f_threshold, self.f_target) if rule]

    @property
    def methods(self) -> set[str]:
        return {method for method in (self.method, *(rule.method for rule in self.rules)) if method}

    @property
    def model(self) -> str | None:
        """The population model that status rests on, or None for an index."""
        return next(iter(self.methods - {"aim"}), None)

    @model_validator(mode="after")
    def _one_basis(self) -> Self:
        if len(self.methods) > 1:
            raise ValueError(f"it names both {' and '.join(sorted(self.methods))}; status rests on one")
        if self.model and (key := next((k for k in ("index", "last_year", "also_below") if getattr(self, k)), None)):
            raise ValueError(f"{key} is for a status from an index, not from {self.model}")
        biomass_rules = (self.biomass_target, self.biomass_threshold)
        if not self.model and any(rule.reference or (rule.method and rule in biomass_rules) for rule in self.rules):
            raise ValueError("a biomass rule by method, and any reference, needs a population model as the method")
        return self

    @model_validator(mode="after")
    def _has_what_its_rules_need(self) -> Self:
        if self.control_rule and not (self.f_threshold and self.biomass_target):
            raise ValueError("control_rule needs f_threshold and biomass_target")
        if self.f_target and self.f_target.fraction_of_threshold and not self.f_threshold:
            raise ValueError("f_target.fraction_of_threshold needs f_threshold")
        if self.landings_only and self.methods:
            raise ValueError(
                f"landings_only cannot be used with {min(self.methods)}, whose F is that of the total catch. "
                "Set each rule by value, mean_of_years or percentile"
            )
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not self.model:
            yield "retrospective_adjustment", "on a status from an index"
        if self.biomass_threshold.fraction_of_target and not self.biomass_target:
            yield from ((key, "without biomass_target") for key in ("biomass_threshold", "also_below"))


class AdviceSettings(Settings):
    percentile: Annotated[float, Field(gt=0, le=50)] | None = None
    """The ABC is this percentile of the OFL's distribution."""
    p_star: Annotated[Annotated[float, Field(gt=0, le=0.5)] | Literal["policy"] | None, AnyCase] = None
    """The ABC has this risk of passing a lognormal OFL. `policy` takes the risk from biomass."""
    ofl_cv: Positive | None = None
    """Makes the OFL lognormal with this CV. By default the CV comes from the quartiles of the draws."""
    method: Annotated[Literal["ismooth"], AnyCase] | None = None
    """The ABC is this method's multiplier times the recent catch."""
    at_f_target: bool = False
    """The ABC is the catch at the F target of status."""
    acl_share: Annotated[float, Field(gt=0, le=1)] = 0.95
    """The ACL over the ABC."""
    landings_share: Annotated[float, Field(gt=0, le=1)] = 0.97
    """The allowable landings over the ACL less discards."""
    recent_years: Window = 3
    """The years of recent catch."""
    discard_share: Share | None = None
    """The discards' share of the ACL. By default, the recent share of the components named as discards."""
    discards_mt: NonNegative | None = None
    """The expected discards, in place of a share."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if sum(value is not None for value in (self.percentile, self.p_star, self.method)) + self.at_f_target != 1:
            raise ValueError("give exactly one of percentile, p_star, method, at_f_target")
        if self.discard_share is not None and self.discards_mt is not None:
            raise ValueError("give discard_share or discards_mt, not both")
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.method:
            yield "ofl_cv", f"on advice from {self.method}"

    @property
    def has_discards(self) -> bool:
        return self.discard_share is not None or self.discards_mt is not None

    @property
    def limit_shape(self) -> LimitShape:
        return LimitShape(is_lognormal=bool(self.ofl_cv or self.p_star), cv=self.ofl_cv)


class ManagementSettings(Settings):
    status: StatusSettings | None = None
    """Reference points and status. Without it, status is unknown."""
    previous_status: StatusSettings | None = None
    """Earlier rules, which the report sets beside the present ones."""
    projections: Annotated[ProjectionSettings | None, Switch] = None
    """Projections under harvest scenarios."""
    advice: AdviceSettings | None = None
    """Catch advice."""

    @property
    def index_names(self) -> list[str]:
        """The indices that status names."""
        blocks = [block for block in (self.status, self.previous_status) if block]
        return [name for block in blocks for name in (block.index, block.also_below and block.also_below.index) if name]

    def future_for(self, status: StatusSettings) -> ProjectionSettings:
        """Status and projections share their draws, so there are as many as the larger of the two asks for."""
        future = self.projections or ProjectionSettings()
        blocks = [block for block in (status, future) if "draws" in block.model_fields_set]
        usual = future if status.model else status
        seed = future.seed if future.is_changed("seed") else status.seed
        return future.model_copy(update={"draws": max(block.draws for block in blocks or [usual]), "seed": seed})

    def idle_settings(self) -> dict[KeyPath, str]:
        found, status = super().idle_settings(), self.status
        if status and status.is_changed("seed") and status.seed != self.future_for(status).seed and status.model:
            found["status", "seed"] = "beside projections.seed, since the two share their draws"
        for key in ("discard_share", "discards_mt") if status and status.landings_only and self.advice else ():
            if getattr(self.advice, key) is not None:
                found["advice", key] = "where the limits are of landings alone"
        return found

    def problems(self, methods: Any) -> list[tuple[tuple[str, ...], str]]:
        """Each key that needs a method or block that is not there, and the cause."""
        needs: list[tuple[tuple[str, ...], str]] = [(("advice", "method"), "ismooth")] * bool(
            self.advice and self.advice.method
        )
        for key, block in (("status", self.status), ("previous_status", self.previous_status)):
            place = ("f_threshold", "method") if block and block.f_threshold and block.f_threshold.method else ()
            needs += [((key, *place), method) for method in (block.methods if block else ())]
        problems = [
            (place, f"{method} is not among the stock's methods. Add it under methods.")
            for place, method in needs
            if method not in methods
        ]
        advice = self.advice
        if advice and advice.has_discards and "ismooth" not in methods and advice.is_changed("recent_years"):
            problems.append((("advice", "recent_years"), no_effect("where the discards are given")))
        if advice and advice.at_f_target and not (self.status and self.status.f_target):
            problems.append((("advice", "at_f_target"), "it needs status.f_target."))
        if self.projections and self.status and self.status.landings_only:
            problems.append((("projections",), "they take the total catch, so status cannot be on landings_only."))
        elif self.projections and not (self.status and (self.status.model or "aim" in methods)):
            problems.append(
                (("projections",), "they need a status that rests on a population model, or on AIM's index.")
            )
        return problems


def usual_rules(method: str) -> ManagementSettings | None:
    """Status at the method's own reference points, if it has any. AIM has an F threshold but no biomass target."""
    own = Rule(method=method) if method == "aim" or load_method(method).gives_status else None
    if own is None:
        return None
    return ManagementSettings(status=StatusSettings(f_threshold=own, biomass_target=None if method == "aim" else own))
