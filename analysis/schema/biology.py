"""Growth and maturity, from the fish examined on surveys."""

from typing_extensions import TypedDict

from .common import Number, Warned
from .tables import IntegerColumn, NumberColumn, TextColumn


class Sample(TypedDict):
    sex: str
    """One of all, female and male."""
    fish: int
    """The number of fish in the fit."""


class LengthWeightCurve(TypedDict):
    log_a: float
    """The intercept of log weight in kg on log length in cm."""
    log_a_se: Number
    """Its standard error."""
    b: float
    """The slope."""
    b_se: Number
    """Its standard error."""
    residual_sd: float
    """The standard deviation of log weight about the line."""
    implausible: int
    """The number of fish whose weight is far from what their length implies."""


class LengthWeight(Sample, LengthWeightCurve):
    """Weight at length, for one season and sex."""

    season: str
    """The season."""


class VonBertalanffyCurve(TypedDict):
    l_inf_cm: float
    """The asymptotic length."""
    l_inf_cm_se: Number
    """Its standard error."""
    k: float
    """The growth rate, per year."""
    k_se: Number
    """Its standard error."""
    t0: float
    """The age at a length of 0."""
    t0_se: Number
    """Its standard error."""


class VonBertalanffy(Sample, VonBertalanffyCurve):
    """Length at age, for one sex."""


class SchnuteCurve(TypedDict):
    prerecruit_weight_kg: float
    """The weight a year before recruitment."""
    prerecruit_weight_kg_se: Number
    """Its standard error."""
    recruit_weight_kg: float
    """The weight at recruitment."""
    recruit_weight_kg_se: Number
    """Its standard error."""
    rho: float
    """Ford's growth coefficient."""
    rho_se: Number
    """Its standard error."""
    j: float
    """The first weight over the second."""
    j_se: Number
    """Its standard error."""


class Schnute(Sample, SchnuteCurve):
    """Weight at age (Schnute 1985), for one sex."""


class Ogive(TypedDict):
    half_mature: float
    """The age, or the length in cm, at which half are mature."""
    half_mature_se: Number
    """Its standard error."""
    slope: float
    """The slope of the logit."""
    slope_se: Number
    """Its standard error."""


class Maturity(Sample, Ogive):
    """Maturity at age or length, for one season and sex."""

    season: str
    """The season."""
    by: str
    """Either age or length."""


class Biology(Warned):
    """Every curve that the examined fish support."""

    fish: int
    """The number of fish examined."""
    years: list[int]
    """The years that they are from."""
    length_weight: list[LengthWeight]
    """The length-weight relations."""
    von_bertalanffy: list[VonBertalanffy]
    """The growth curves in length."""
    schnute: list[Schnute]
    """The growth curves in weight, where recruit_age is set."""
    maturity: list[Maturity]
    """The maturity ogives."""


class AnnualMaturity(Ogive):
    """One row per season and year, of maturity at age."""

    season: str
    """The season."""
    year: int
    """The year."""
    fish: int
    """The number of fish in the fit."""


class Observed(TypedDict):
    season: TextColumn
    """The season."""
    fish: IntegerColumn
    """The number of fish."""


class ObservedWeightAtLength(Observed):
    """One row per season and whole cm."""

    length_cm: NumberColumn
    """The length."""
    weight_kg: NumberColumn
    """The mean weight."""


class ObservedLengthAtAge(Observed):
    """One row per season and age."""

    age: NumberColumn
    """The age, with the part of the year that has passed by the season."""
    length_cm: NumberColumn
    """The mean length."""


class ObservedWeightAtAge(Observed):
    """One row per season and age."""

    age: NumberColumn
    """The age, with the part of the year that has passed by the season."""
    weight_kg: NumberColumn
    """The mean weight."""


class ObservedMaturity(Observed):
    """One row per season and age."""

    age: NumberColumn
    """The age."""
    mature: NumberColumn
    """The share that is mature."""


class SizeComparison(TypedDict):
    """One row per other stock, season, sex, decade of cohorts and age."""

    season: TextColumn
    """The season."""
    sex: TextColumn
    """One of all, female and male."""
    cohort_decade: IntegerColumn
    """The first year of the decade in which the fish were born; empty for all decades together."""
    age: IntegerColumn
    """The age."""
    tows: IntegerColumn
    """The tows that this stock's fish are from."""
    length_cm: NumberColumn
    """Their mean length."""
    length_cm_se: NumberColumn
    """Its standard error."""
    tows_other: IntegerColumn
    """The tows that the other stock's fish are from."""
    length_cm_other: NumberColumn
    """Their mean length."""
    length_cm_se_other: NumberColumn
    """Its standard error."""
    other_stock: TextColumn
    """The other stock's id."""
    difference_cm: NumberColumn
    """This stock's mean length less the other's."""
    p: NumberColumn
    """The two-sided p of a t test of that difference."""


TABLES = {
    "length_weight": LengthWeight,
    "von_bertalanffy": VonBertalanffy,
    "schnute": Schnute,
    "maturity": Maturity,
    "maturity_by_year": AnnualMaturity,
    "observed_weight_at_length": ObservedWeightAtLength,
    "observed_length_at_age": ObservedLengthAtAge,
    "observed_weight_at_age": ObservedWeightAtAge,
    "observed_maturity": ObservedMaturity,
    "size_comparison": SizeComparison,
}
