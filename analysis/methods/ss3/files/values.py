"""What Stock Synthesis 3.30 input files say, as typed values. Option codes are the files' own.

Fleets, ageing keys, Dirichlet parameters and bins count from 0 here, and years are calendar years.
Whatever is held has been checked: indices are in range, and the options are ones that are fitted.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from ....arrays import Flags, Floats, Ints

Years = tuple[int, int]  # first and last, both included


@dataclass(frozen=True)
class Starter:
    data_file: str
    control_file: str
    starts_from_parameter_file: bool
    priors_on_fixed: bool
    soft_bounds: bool
    last_phase: int
    convergence_limit: float
    retrospective_offset: int  # 0 or negative
    summary_age: int
    depletion_basis: int  # 0-6
    depletion_fraction: float
    depletion_mean_years: int  # 1 without a running mean
    depletion_log: bool
    spr_basis: int
    f_units: int
    f_ages: tuple[int, int] | None  # for units 4 and 5; cut to two below the oldest age
    f_basis: int  # 0-3
    f_mean_years: int
    f_log: bool
    keeps_virgin_curve: bool  # the compatibility flag
    predation_fleets: tuple[str, ...] = ()  # from a comment, which SS3 itself passes over


@dataclass(frozen=True)
class CompositionRules:
    tail_threshold: float
    added_constant: float
    merged_sex_bins: int
    merged_top_bins: int
    error_type: int  # 0 multinomial; 1 and 2 Dirichlet-multinomial
    dirichlet: int | None  # place in Control.dirichlet
    least_sample_size: float


@dataclass(frozen=True)
class Fleet:
    name: str
    is_survey: bool
    whole_year: bool
    catch_in_numbers: bool
    index_units: int = 0
    index_error: int = 0
    discard_units: int = 0  # 0 without discard data
    discard_error: int = 0
    length_rules: CompositionRules | None = None
    age_rules: CompositionRules | None = None


@dataclass(frozen=True)
class Rows:
    """Observations, in file order. Those before the first year or after the last are not held."""

    line: Ints
    year: Ints
    fleet: Ints
    used: Flags  # false for a negative fleet number, or a year after the retrospective year
    whole_year: Flags  # predicted from mean numbers
    time: Floats  # part of the year gone, shared by a fleet's data in one year and sub-season
    subseason: Ints

    def __len__(self) -> int:
        return len(self.year)


@dataclass(frozen=True)
class Values(Rows):
    """Index or discard observations. A negative discard is not `used`."""

    value: Floats
    error: Floats


@dataclass(frozen=True)
class MeanSizes(Values):
    part: Ints  # 0 all, 1 discarded, 2 retained; 0 for a fleet without retention
    is_weight: Flags


@dataclass(frozen=True)
class Compositions(Rows):
    sex_code: Ints  # 0 in a model of one sex
    part: Ints
    sample_size: Floats
    observed: Floats  # row, sex, bin; as written


@dataclass(frozen=True)
class AgeCompositions(Compositions):
    key: Ints
    first_bin: Ints  # population length bins, both included
    last_bin: Ints


@dataclass(frozen=True)
class SizesAtAge(Rows):
    part: Ints
    key: Ints
    is_weight: Flags
    mean: Floats  # row, sex, age bin
    count: Floats


@dataclass(frozen=True)
class Data:
    first_year: int
    last_year: int
    retrospective_year: int
    subseasons: int
    spawn_time: float  # part of the year
    sexes: int  # 1 or 2
    ssb_times_fraction_female: bool  # sexes = -1 in the file
    oldest_age: int
    fleets: tuple[Fleet, ...]
    catch: Floats  # year, fleet
    catch_sd: Floats
    equilibrium_catch: Floats  # fleet
    equilibrium_catch_sd: Floats
    indices: Values
    discards: Values
    mean_sizes: MeanSizes
    mean_size_df: float
    population_edges: Floats  # lower edges; a first edge of 0 is 0.001
    bin_step: float  # the double normal's step
    length_edges: Floats  # of the data bins; the population's when there are no lengths
    lengths: Compositions
    age_edges: Floats
    ageing_means: Floats  # key, true age; -1 is already a + 0.5
    ageing_sds: Floats
    ages: AgeCompositions
    sizes_at_age: SizesAtAge

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)


@dataclass(frozen=True)
class Parameter:
    """One parameter. Its label is Stock Synthesis's, and no two in a model are alike."""

    label: str
    low: float
    high: float
    start: float  # from the parameter file, if the starter says so
    phase: int  # as in the file, but negative where the model never estimates it
    prior_type: int = 0
    prior_mean: float = 0.0
    prior_sd: float = 0.0
    line: int = 0  # in the control file
    blocks: tuple[Block, ...] = ()
    block_form: int = 0
    deviations: Deviations | None = None


@dataclass(frozen=True)
class Block:
    years: Years
    parameter: Parameter


@dataclass(frozen=True)
class Deviations:
    link: int  # 1-3
    keeps_last: bool
    sd: Parameter
    autocorrelation: Parameter  # not used by links 1-3
    by_year: dict[int, Parameter]


@dataclass(frozen=True)
class SexBiology:
    m: tuple[Parameter, ...]  # one, one a break point, or none
    length_young: Parameter
    length_old: Parameter
    k: Parameter
    richards: Parameter | None
    spread_young: Parameter
    spread_old: Parameter
    weight_a: Parameter
    weight_b: Parameter


@dataclass(frozen=True)
class Biology:
    m_type: int
    m_ages: Floats  # type 1: the break points; type 2: the reference age
    m_at_age: Floats  # types 3 and 4: sex, age
    growth_type: int
    young_age: float
    old_age: float  # 999: the second length is Linf
    plus_group: float  # -999, -998 or a rate
    added_sd: float
    spread_pattern: int
    maturity_type: int
    maturity_values: Floats  # types 3 and 4 by age, 6 by population bin
    first_mature_age: float
    fecundity_type: int
    offset_method: int
    sexes: tuple[SexBiology, ...]  # females first
    maturity: tuple[Parameter, ...]  # midpoint, slope
    fecundity: tuple[Parameter, ...]
    fraction_female: Parameter
    lines: tuple[Parameter, ...]  # all of them, with those that have no effect


@dataclass(frozen=True)
class Recruitment:
    curve: int  # 2 Ricker, 3 Beverton-Holt, 4 none
    steepness_in_equilibrium: bool
    log_r0: Parameter
    shape: Parameter  # steepness, or Ricker's beta
    sigma: Parameter
    regime: Parameter
    autocorrelation: Parameter  # fixed at 0
    settlement_time: float  # part of the year
    settlement_age: int  # as in the file
    enters_next_year: bool
    deviation_type: int  # 0 none, 1 the main ones sum to zero, 2 free
    # Each by year, with its group's phase; a late phase of 0 is already the one after all others.
    early: dict[int, Parameter]
    main: dict[int, Parameter]
    late: dict[int, Parameter]
    forecast: dict[int, Parameter]
    given_years: frozenset[int]  # years whose deviation the control file gives
    late_lambda: float
    ramp_years: tuple[float, ...]  # four
    most_bias_adjustment: float
    late_base: int = 0  # the forecast's recruitment base and multiplier, which act in the late years too
    late_multiplier: float = 1.0

    @property
    def deviations(self) -> dict[int, Parameter]:
        return self.early | self.main | self.late | self.forecast


@dataclass(frozen=True)
class Fishing:
    ballpark: float
    ballpark_year: int | None
    method: int
    most_f: float
    iterations: int
    initial_f: dict[int, Parameter]  # by fleet
    f_parameters: dict[int, dict[int, Parameter]]  # by fleet and year; no hybrid fleet is here


@dataclass(frozen=True)
class Catchability:
    log_q: Parameter  # its phase is negative if it floats, or under index units 34
    extra_sd: Parameter | None
    bias_adjusted: bool
    floats: bool


@dataclass(frozen=True)
class Selectivity:
    pattern: int
    special: int  # as in the file
    mirrors: int | None  # the fleet, for patterns 5 and 15
    parameters: tuple[Parameter, ...]
    retention_type: int
    retention: tuple[Parameter, ...]  # 0, 4 or 8; the old 0-1 scale is already turned into logits
    offset_type: int
    offsets: tuple[Parameter, ...]


@dataclass(frozen=True)
class Lambda:
    component: int
    fleet: int | None  # None for a component that is not by fleet
    phase: int
    value: float


@dataclass(frozen=True)
class Control:
    uses_weights_at_age: bool
    biology: Biology
    recruitment: Recruitment
    fishing: Fishing
    catchability: dict[int, Catchability]  # by fleet
    size_selectivity: tuple[Selectivity, ...]
    age_selectivity: tuple[Selectivity, ...]
    dirichlet: tuple[Parameter, ...]
    variance_adjustments: dict[int, Floats]  # kinds 1-6, by fleet; 0 or 1 where none is listed
    last_lambda_phase: int
    log_sd_terms: float  # k
    lambdas: tuple[Lambda, ...]  # in file order, without those beyond the last lambda phase
    parameters: tuple[Parameter, ...]  # every one, in the order of the parameter file
    soft_bounded: tuple[Parameter, ...]  # those that take the soft bounds, if the starter has them


@dataclass(frozen=True)
class Benchmarks:
    kind: int  # 0 none, 1, 2 with F0.1, 3 with a limit
    msy_rule: int
    spr_target: float
    biomass_target: float
    limit_fraction: float | None
    biology_years: Years
    selectivity_years: Years
    relative_f_years: Years
    relative_f_as_forecast: bool


@dataclass(frozen=True)
class FixedCatch:
    basis: int  # 2 dead, 3 retained, 99 F
    value: float


@dataclass(frozen=True)
class Forecast:
    kind: int  # 0 one year at the last F, 1 SPR target, 2 MSY, 3 biomass target, 4 mean F, 5 given
    years: range
    selectivity_years: Years | None  # None: it follows the parameters
    relative_f_years: Years
    recruitment_years: Years
    f_multiplier: float = 1.0
    control_rule: int = 0
    upper_point: float = 0.0
    lower_point: float = 0.0
    anchor: int = 2  # 1 virgin SSB, 2 unfished benchmark SSB, 3 SSB at MSY
    buffers: dict[int, float] = field(default_factory=dict)  # for every year, under a control rule
    loops: int = 2
    first_loop_with_deviations: int = 3
    recruitment_base: int = 0  # 0, 1, 2 or 4
    recruitment_multiplier: float = 1.0
    first_cap_year: int = 9999
    relative_f: Floats | None = None  # by fleet, where listed
    catch_basis: int = 2
    fleet_caps: dict[int, float] = field(default_factory=dict)
    total_cap: float | None = None
    groups: dict[int, int] = field(default_factory=dict)  # fleet: its allocation group, from 0
    group_shares: dict[int, Floats] = field(default_factory=dict)  # by year
    fixed_catches: dict[tuple[int, int], FixedCatch] = field(default_factory=dict)  # year, fleet


@dataclass(frozen=True)
class WeightsAtAge:
    """Years run from the first to the end of the forecast."""

    spawning_output: Floats  # year, age
    january: Floats  # year, sex, age
    mid_year: Floats
    by_fleet: Floats  # year, fleet, sex, age


@dataclass(frozen=True)
class Inputs:
    starter: Starter
    data: Data
    control: Control
    benchmarks: Benchmarks
    forecast: Forecast | None
    weights: WeightsAtAge | None
    warnings: tuple[str, ...]
    files: tuple[str, ...]  # the names that were read
