"""The results of Stock Synthesis."""

from typing import Literal

from typing_extensions import TypedDict

from ...schema.common import Number
from ...schema.diagnostics import COMPOSITION_TABLES, Fits
from ...schema.population import LIKELIHOOD_TABLES, AgeStructuredSummary, AtAge, StockRecruitCurve
from ...schema.tables import IntegerColumn, NumberColumn, TextColumn


class ForecastYear(TypedDict):
    """One year of the run's own forecast."""

    year: int
    """The year."""
    ofl: Number
    """SS3's OFL: the dead catch at the forecast's full F, which need not be a reference point."""
    ofl_se: Number
    """Its standard error."""
    catch: Number
    """The dead catch that is taken, after any control rule, buffer and fixed catches."""
    catch_se: Number
    """Its standard error."""
    f: Number
    """The F of that catch."""
    ssb: Number
    """The spawning output."""
    ssb_se: Number
    """Its standard error."""
    recruits: Number
    """The recruitment."""


class Ss3Summary(AgeStructuredSummary):
    """Stock Synthesis."""

    source: Literal["finished", "fitted"]
    """Whether SS3 made the run, or codend fitted it."""
    version: str
    """The version of SS3 that made a finished run."""
    areas: int
    """The number of areas. Every series is their sum."""
    seasons: int
    """The number of seasons."""
    sexes: int
    """The number of sexes."""
    morphs: int
    """The growth patterns times their platoons."""
    months_per_year: float
    """The length of the model's year: 3 where quarters are run as years."""
    f_divisor: float
    """The reference F that every F of this run is over, or 1. The product of the two is F itself."""
    has_errors: bool
    """Whether a Hessian gave standard errors."""
    ratio_bases: dict[str, str]
    """What each quantity of the table `ss3_ratios` is, in words."""
    forecast: list[ForecastYear]
    """The run's own forecast; empty unless it has one and converged."""
    forecast_reference: str | None
    """The reference point at which that takes its OFL; null if at none, or if the files do not show it."""
    notes: list[str]
    """How the run was read, in sentences."""


class Ss3Fits(Fits):
    """One row per series of totals and observation. Its kind may also be mean weight."""

    period: TextColumn
    """The season, in a model that has several."""
    time: NumberColumn
    """The year, plus the share of its seasons that have passed."""
    errors: TextColumn
    """Either lognormal or normal. If normal, `sd` and `residual` are not in logs."""
    unit: TextColumn
    """The unit of the values, or what an index measures."""


class SampleBins(TypedDict):
    """One row per fitted composition, sex and bin."""

    kind: TextColumn
    """One of length, age, age at length and size."""
    name: TextColumn
    """The fleet, and whether the fish are retained or discarded."""
    year: IntegerColumn
    """The year."""
    season: TextColumn
    """The season's number."""
    length: NumberColumn
    """For age at length, the lower edge of the lengths in cm."""
    sample_size: NumberColumn
    """The sample size that is fitted."""
    sex: TextColumn
    """One of female, male and both."""
    size: NumberColumn
    """The age, or the lower edge of the bin."""
    observed: NumberColumn
    """The observed proportion."""
    predicted: NumberColumn
    """The predicted proportion."""


class AgeAtLength(TypedDict):
    """One row per sample of ages at a length."""

    name: TextColumn
    """The fleet."""
    year: IntegerColumn
    """The year."""
    length: NumberColumn
    """The lower edge of the lengths, in cm."""
    sample_size: NumberColumn
    """The sample size that is fitted."""
    observed: NumberColumn
    """The observed mean age."""
    predicted: NumberColumn
    """The predicted mean age."""


class SelectivityCurves(TypedDict):
    """One row per kind of curve, fleet, sex, year in which it changes, and size. Of the first season and morph."""

    kind: TextColumn
    """One of length, retention (by length) and age, which includes the effect of length."""
    name: TextColumn
    """The fleet."""
    sex: TextColumn
    """One of female, male and both."""
    first_year: IntegerColumn
    """The curve holds from this year until the next one's."""
    size: NumberColumn
    """The middle of the length bin in cm, or the age."""
    selectivity: NumberColumn
    """The share selected or retained."""


class Ratios(TypedDict):
    """One row per ratio that SS3 reports and year."""

    quantity: TextColumn
    """One of spr_ratio, biomass_ratio and f_ratio; `ratio_bases` says what each is."""
    year: IntegerColumn
    """The year."""
    value: NumberColumn
    """The estimate."""
    se: NumberColumn
    """Its standard error."""
    lower: NumberColumn
    """The lower end of its symmetric 90% interval."""
    upper: NumberColumn
    """The upper end."""


class Derived(TypedDict):
    """One row per derived quantity, on the bases that the starter file sets."""

    label: TextColumn
    """SS3's label, as version 3.30.25 spells it."""
    value: NumberColumn
    """The estimate."""
    se: NumberColumn
    """Its standard error."""


class ApicalF(TypedDict):
    """One row per fishing fleet and year."""

    name: TextColumn
    """The fleet."""
    year: IntegerColumn
    """The year."""
    f: NumberColumn
    """Its F where selectivity is 1, in its own area; under Pope's method, its harvest rate."""


class FleetObjective(TypedDict):
    """One row per kind of data and fleet that has any."""

    component: TextColumn
    """The kind of data, as SS3 calls it."""
    name: TextColumn
    """The fleet."""
    objective: NumberColumn
    """Its negative log likelihood, before its lambda."""


class IndexCatchability(TypedDict):
    """One row per index and observation."""

    name: TextColumn
    """The index."""
    year: IntegerColumn
    """The year."""
    q: NumberColumn
    """The catchability."""


class BiologyByAge(TypedDict):
    """One row per sex and age, of the first morph in the last year."""

    sex: TextColumn
    """One of female, male and both."""
    age: IntegerColumn
    """The age."""
    length: NumberColumn
    """The mean length on 1 January, in cm."""
    weight: NumberColumn
    """The mean weight then, in kg."""
    natural_mortality: NumberColumn
    """The natural mortality."""
    maturity: NumberColumn
    """The share mature; unknown for males, and where fecundity is given at age."""
    spawning_output: NumberColumn
    """That of one fish, mature or not; unknown for males."""


SUMMARY = Ss3Summary
TABLES = {
    **{name: table for name, table in LIKELIHOOD_TABLES.items() if name != "catchability"},
    **COMPOSITION_TABLES,
    "fits": Ss3Fits,
    "at_age": AtAge,
    "stock_recruit_curve": StockRecruitCurve,
    "samples": SampleBins,
    "age_at_length": AgeAtLength,
    "curves": SelectivityCurves,
    "ratios": Ratios,
    "derived": Derived,
    "apical_f": ApicalF,
    "fleet_objective": FleetObjective,
    "q": IndexCatchability,
    "last_biology": BiologyByAge,
}
