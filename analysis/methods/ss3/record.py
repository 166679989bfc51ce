"""One description of a Stock Synthesis run, whether SS3 finished it or codend fitted it.

Labels and units are SS3's own: mt, thousands of fish, kg and cm. Fleets are numbered from 1. NaN is an unknown value.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import nan
from typing import TYPE_CHECKING, Literal, NamedTuple

from ...arrays import Flags, Floats, Ints
from ...schema.population import Failure

if TYPE_CHECKING:
    from ...diagnostics.runs import Reruns
    from ...outlook.draws import Outlook

FleetKind = Literal["catch", "bycatch", "survey", "predator"]
Sex = Literal["", "female", "male"]  # empty where the sexes are together, or there is one
Target = Literal["spr", "msy", "btgt"]


class Estimate(NamedTuple):
    value: float
    se: float = nan


@dataclass(frozen=True)
class Fleet:
    name: str
    kind: FleetKind
    catch_in_numbers: bool = False
    area: int = 1


@dataclass(frozen=True)
class Layout:
    first_year: int
    last_year: int  # of the model, without the forecast
    fleets: Sequence[Fleet]
    oldest_age: int
    sexes: int = 1
    areas: int = 1
    seasons: int = 1
    morphs: int = 1  # growth patterns times platoons
    months_per_year: float = 12  # 3 where quarters are run as years
    summary_age: int | None = None
    retrospective_year: int | None = None  # the last year whose data are fitted, if that is before `last_year`


@dataclass(frozen=True)
class Bases:
    """What SS3's yearly F, SPRratio and Bratio are, and what its benchmarks aim at."""

    f_units: int | None  # the starter file's F units, from 1 to 5; None if no F is reported
    f_ages: tuple[int, int] | None = None  # for units 4 and 5
    f_over: Target | None = None  # the benchmark whose F divides the yearly F
    f_mean_years: int = 1  # the yearly F is a running mean of this many
    f_is_log: bool = False
    spr_ratio: str = ""  # as Report.sso words it, such as (1-SPR)/(1-SPR_50%)
    b_ratio: str = ""  # the denominator, such as 40%*Virgin_Biomass
    spr_target: float = nan  # a fraction
    biomass_target: float = nan
    btgt_is_f01: bool = False  # F0.1 takes the place of the biomass target, under the labels `*_Btgt`
    msy_rule: Literal["yield", "spr", "btgt", "other"] = "yield"  # what the labels `*_MSY` stand for
    forecast_at: Target | Literal["other"] | None = None  # the F of OFLCatch; None where the files do not say
    is_ssb_in_mt: bool | None = None  # None where the files do not show it


@dataclass(frozen=True)
class Parameter:
    label: str
    value: float
    is_estimated: bool
    se: float = nan
    lower: float = nan
    upper: float = nan
    is_on_bound: bool = False


@dataclass(frozen=True)
class Annual:
    """Sums over areas, seasons and sexes, for every year from the first to the last of the forecast."""

    years: Ints
    biomass: Floats  # of all ages on 1 January
    summary_biomass: Floats
    ssb: Floats
    recruits: Floats
    dead_catch: Floats  # fleets by years, in weight; zeros for a survey
    retained_catch: Floats  # the same
    fleet_f: Floats  # fleets by years: each one's apical F over the year, or its harvest rate under Pope's method
    expected_recruits: Floats | None = None  # from the stock-recruit curve


@dataclass(frozen=True)
class Totals:
    """One fleet's fitted catches, discards, index values or mean weights. Rows that are not fitted are left out."""

    kind: Literal["catch", "discards", "index", "mean weight"]
    fleet: int
    years: Ints
    observed: Floats
    predicted: Floats
    sd: Floats  # as used: of the log if `is_lognormal`, or else in the unit of the values
    is_lognormal: bool = True
    seasons: Ints | None = None  # None for a model with one
    measure: Literal["biomass", "numbers"] | None = None  # None for anything else, such as effort or a fraction
    month: float = nan  # of an index
    q: Floats | None = None  # of an index


@dataclass(frozen=True)
class Sample:
    """One fitted composition, after tail compression. Its proportions sum to 1 over all its bins and sexes."""

    kind: Literal["length", "age", "age at length", "size"]
    fleet: int
    year: int
    sample_size: float  # as used
    bins: Floats  # the lower edge of each proportion's length bin, or its age; twice over if both sexes are apart
    sexes: Ints  # of each proportion: 0 together, 1 female, 2 male
    observed: Floats
    predicted: Floats
    part: int = 0  # 0 all, 1 discarded, 2 retained
    season: int = 1
    length: float = nan  # for age at length, the lower edge of the length range
    method: int = 0  # for generalised sizes, the number of their method


@dataclass(frozen=True)
class Curve:
    """Selectivity or retention from one year on, until the next curve of the same fleet, kind and sex."""

    kind: Literal["length", "age", "retention"]  # `age` holds the effect of length too; retention is by length
    fleet: int
    first_year: int
    sizes: Floats  # the middles of the length bins, or the ages
    values: Floats
    sex: Sex = ""


@dataclass(frozen=True)
class AtAge:
    """Years (without the forecast) by ages from 0, over all areas, sexes and morphs."""

    numbers: Floats  # on 1 January
    f: Floats | None = None  # the fishing mortality of all fleets
    natural_mortality: Floats | None = None


@dataclass(frozen=True)
class Biology:
    """One sex in the last year, by age from 0; of its first morph."""

    sex: Sex
    length: Floats  # on 1 January
    weight: Floats
    natural_mortality: Floats
    maturity: Floats  # NaN for males, or where only fecundity is given
    spawning_output: Floats  # of one fish, with maturity


@dataclass(frozen=True)
class Record:
    source: Literal["finished", "fitted"]
    version: str  # of SS3; empty for a fit by codend
    layout: Layout
    bases: Bases
    annual: Annual
    # By the labels of DERIVED_QUANTITIES in 3.30.25: SSB_Virgin, SSB_2020, Recr_2020, F_2020, SPRratio_2020,
    # Bratio_2020, SSB_unfished, SSB_MSY, annF_SPR, Dead_Catch_Btgt, OFLCatch_2023, ForeCatch_2023 and so on.
    derived: Mapping[str, Estimate]
    parameters: Sequence[Parameter]
    objective: float
    components: Mapping[str, float]  # by SS3's labels (Survey, Length_comp), times lambda, without TOTAL
    max_gradient: float
    problem: str | None  # why the estimates must not be used, to follow "did not converge: "
    has_errors: bool  # whether a Hessian gave standard errors
    fleet_components: Mapping[str, Sequence[float]] = field(default_factory=dict)  # Surv_like and so on, by fleet
    totals: Sequence[Totals] = ()
    samples: Sequence[Sample] = ()
    curves: Sequence[Curve] = ()
    at_age: AtAge | None = None
    biology: Sequence[Biology] = ()
    stock_recruit_curve: tuple[Floats, Floats] | None = None  # spawning output, and its recruits
    per_recruit: tuple[Floats, Floats, Floats] | None = None  # F in `f_units`, yield and spawning output per recruit
    # Between estimated parameters, by their labels: at least the strongest pair, and all of 0.9 or more either way.
    correlations: Sequence[tuple[str, str, float]] = ()
    derived_correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)  # any that are known
    undetermined: Sequence[str] = ()
    failure: Failure = "did not converge"  # what the problem amounts to, if there is one
    notes: Sequence[str] = ()  # for the report, and no cause for a warning
    warnings: Sequence[str] = ()
    # A fit by codend only. Each Run has the series ssb, f, recruits and biomass (`Annual.biomass`), without the
    # forecast, and its f is never divided by a benchmark. `Reruns.changed` is replaced by the caller.
    reruns: Reruns | None = None
    outlook: Outlook | None = None  # its references are named as `results.py` names them: msy, spr and btgt
    files: Mapping[str, str] = field(default_factory=dict)  # for the results folder, by name

    @property
    def is_modelled(self) -> Flags:
        """Which of `annual.years` are not of the forecast."""
        return self.annual.years <= self.layout.last_year

    def estimate(self, label: str) -> Estimate:
        return self.derived.get(label, Estimate(nan))

    def fleet_name(self, fleet: int) -> str:
        return self.layout.fleets[fleet - 1].name
