"""The control file's biology and recruitment."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Floats
from .lines import Lines
from .tokens import Place, Tokens
from .values import Biology, Data, Forecast, Parameter, Recruitment, SexBiology

MEAN_RECRUITS = 4
OTHER_M = {5: "linked to maturity", 6: "Lorenzen over a range of ages"}
OTHER_GROWTH = dict.fromkeys((3, 4, 5), "K by age") | {8: "growth cessation"}
OTHER_CURVES = {
    5: "hockey stick",
    6: "flat-topped Beverton-Holt",
    7: "survival",
    8: "Shepherd",
    9: "Ricker power",
}
CURVE_SHAPES = {2: "SR_Ricker_beta", 3: "SR_BH_steep", 4: "SR_SCAA_null"}
FECUNDITY_LABELS = {
    1: ("Eggs/kg_inter", "Eggs/kg_slope_wt"),
    2: ("Eggs_scalar", "Eggs_exp_len"),
    3: ("Eggs_scalar", "Eggs_exp_wt"),
    4: ("Eggs_intercept", "Eggs_slope_len"),
    5: ("Eggs_intercept", "Eggs_slope_Wt"),
}
DISTRIBUTION_LABELS = {
    2: ("RecrDist_GP_1", "RecrDist_Area_1", "RecrDist_month_{month}"),
    3: ("RecrDist_GP_1_area_1_month_{month}",),
    4: (),
}


def read_settlement(tokens: Tokens, data: Data) -> tuple[list[str], float, int]:
    """The labels of the recruit distribution's lines, and the time and age of settlement."""
    tokens.option("number of growth patterns", (1,))
    tokens.option("number of platoons", (1,))
    method = tokens.option("recruit distribution method", DISTRIBUTION_LABELS)
    tokens.number("an unused number")
    tokens.option("number of settlement events", (1,))
    tokens.number("an unused number")
    tokens.integer("the settlement's growth pattern", 1, 1)
    month = tokens.number("the settlement month", 1, 12.9999)
    tokens.integer("the settlement's area", 1, 1)
    age = tokens.option("settlement age", (0, 1))
    time = (month - 1) / 12
    if data.spawn_time > 0 and age == 0 and time >= data.spawn_time:
        raise tokens.at.refusal("spawning after 1 January with settlement in the same year")
    return [label.format(month=int(month)) for label in DISTRIBUTION_LABELS[method]], time, age


def read_biology(lines: Lines, distribution_labels: list[str]) -> Biology:
    tokens, data = lines.tokens, lines.data
    m_type, m_ages, m_at_age, m_labels = _natural_mortality(tokens, data)
    tokens.block = "growth"
    growth_type = tokens.option("growth type", (1, 2), OTHER_GROWTH)
    young_age = tokens.number("the age of the first length", 0, data.oldest_age - 1e-6)
    old_age = tokens.number("the age of the second length", young_age + 1e-6)
    plus_group = tokens.number("the plus-group code")
    if plus_group not in (-999, -998) and plus_group <= 0.0001:
        raise tokens.at.refusal(f"plus-group code {plus_group:g}")
    tokens.number("an unused number")
    added_sd = tokens.number("the sd added to length at age", 0)
    spread_pattern = tokens.option("CV pattern", range(4), {4: "lognormal length at age"})

    tokens.block = "maturity and fecundity"
    maturity_type = tokens.option("maturity type", range(1, 7))
    counts = {3: data.oldest_age + 1, 4: data.oldest_age + 1, 6: len(data.population_edges)}
    maturity_values = tokens.vector(counts.get(maturity_type, 0), "the maturities", least=0)
    first_mature_age = tokens.number("the first mature age", 0, data.oldest_age)
    fecundity_type = tokens.option("fecundity type", FECUNDITY_LABELS)
    tokens.none_of("hermaphroditism")
    offset_method = tokens.option("offset method", (1, 2, 3))

    tokens.block = "biology parameters"
    every: list[Parameter] = []

    def take(label: str, has_effect: bool = True) -> Parameter:
        parameter = lines.long(label).constant()
        every.append(parameter if has_effect else lines.idle(parameter))
        return every[-1]

    def one_sex(sex: str) -> SexBiology:
        spread = "CV" if spread_pattern < 2 else "SD"
        return SexBiology(
            m=tuple(take(f"{label}_{sex}_GP_1") for label in m_labels),
            length_young=take(f"L_at_Amin_{sex}_GP_1"),
            length_old=take(f"L_at_Amax_{sex}_GP_1"),
            k=take(f"VonBert_K_{sex}_GP_1"),
            richards=take(f"Richards_{sex}_GP_1") if growth_type == 2 else None,
            spread_young=take(f"{spread}_young_{sex}_GP_1"),
            spread_old=take(f"{spread}_old_{sex}_GP_1"),
            weight_a=take(f"Wtlen_1_{sex}_GP_1"),
            weight_b=take(f"Wtlen_2_{sex}_GP_1"),
        )

    females = one_sex("Fem")
    maturity = tuple(take(f"{label}_Fem_GP_1") for label in ("Mat50%", "Mat_slope"))
    fecundity = tuple(take(f"{label}_Fem_GP_1") for label in FECUNDITY_LABELS[fecundity_type])
    sexes = (females, one_sex("Mal")) if data.sexes == 2 else (females,)
    for label in (*distribution_labels, "CohortGrowDev"):
        take(label, has_effect=False)
    fraction_female = take("FracFemale_GP_1")
    if data.sexes == 2 or data.ssb_times_fraction_female:
        tokens.at.within(fraction_female.start, "the fraction female", 1e-9, 1)
    tokens.block = "seasonal biology"
    for _ in range(10):
        tokens.none_of("seasonal effects on biology")
    return Biology(
        m_type=m_type,
        m_ages=m_ages,
        m_at_age=m_at_age,
        growth_type=growth_type,
        young_age=young_age,
        old_age=old_age,
        plus_group=plus_group,
        added_sd=added_sd,
        spread_pattern=spread_pattern,
        maturity_type=maturity_type,
        maturity_values=maturity_values,
        first_mature_age=first_mature_age,
        fecundity_type=fecundity_type,
        offset_method=offset_method,
        sexes=sexes,
        maturity=maturity,
        fecundity=fecundity,
        fraction_female=fraction_female,
        lines=tuple(every),
    )


def _natural_mortality(tokens: Tokens, data: Data) -> tuple[int, Floats, Floats, list[str]]:
    tokens.block = "natural mortality"
    kind = tokens.option("natural mortality type", range(5), OTHER_M)
    none = np.zeros(0)
    if kind == 0:
        return kind, none, none, ["NatM_uniform"]
    if kind == 1:
        count = tokens.integer("the number of break points", 1, data.oldest_age + 1)
        labels = [f"NatM_break_{number}" for number in range(1, count + 1)]
        return kind, tokens.rising(count, "the break ages"), none, labels
    if kind == 2:
        age = tokens.integer("the reference age", 0, data.oldest_age)
        return kind, np.array([float(age)]), none, ["NatM_Lorenzen"]
    at_age = tokens.vector(data.sexes * (data.oldest_age + 1), "the values of M at age", least=0)
    at_age = at_age.reshape(data.sexes, -1)
    tokens.at.positive(at_age[:, -1].min(), "M at the oldest age")
    return kind, none, at_age, []


def read_recruitment(
    lines: Lines, forecast: Forecast | None, settlement_time: float, settlement_age: int
) -> Recruitment:
    tokens, data = lines.tokens, lines.data
    tokens.block = "stock and recruitment"
    curve = tokens.option("stock-recruit type", CURVE_SHAPES, OTHER_CURVES)
    steepness_in_equilibrium = tokens.switch("the switch for steepness in the initial equilibrium")
    tokens.number("an unused number")
    log_r0 = lines.long("SR_LN(R0)").constant()
    shape = lines.long(CURVE_SHAPES[curve]).constant()
    sigma = lines.long("SR_sigmaR").constant()
    sigma_at = tokens.at
    regime_line = lines.long("SR_regime")
    if regime_line.link:
        raise regime_line.at.refusal("deviations on SR_regime")
    autocorrelation = lines.long("SR_autocorr").constant()
    if autocorrelation.start or autocorrelation.phase > 0:
        raise tokens.at.refusal("autocorrelation in recruitment (SR_autocorr)")
    (regime,) = lines.with_variation([regime_line], "recruitment")

    tokens.block = "recruitment deviations"
    kind = tokens.option("recruitment deviation type", (0, 1, 2))
    if kind:
        sigma_at.positive(sigma.start, "sigmaR")
    recruitment = Recruitment(
        curve=curve,
        steepness_in_equilibrium=steepness_in_equilibrium,
        log_r0=log_r0,
        shape=lines.idle(shape) if curve == 4 else shape,
        sigma=sigma,
        regime=regime,
        autocorrelation=autocorrelation,
        settlement_time=settlement_time,
        settlement_age=settlement_age,
        enters_next_year=settlement_age == 1 or settlement_time < data.spawn_time,
        deviation_type=kind,
        early={},
        main={},
        late={},
        forecast={},
        given_years=frozenset(),
        late_lambda=1.0,
        ramp_years=(),
        most_bias_adjustment=1.0,
    )
    return _with_deviations(recruitment, tokens, data, forecast)


def _with_deviations(recruitment: Recruitment, tokens: Tokens, data: Data, forecast: Forecast | None) -> Recruitment:
    earliest = data.first_year - data.oldest_age
    first = max(tokens.integer("the first main year"), earliest)
    last = min(tokens.integer("the last main year"), data.retrospective_year)
    if recruitment.deviation_type:
        tokens.at.within(last, "the last main year", max(first, data.first_year - 1))
    phase, main_at = tokens.integer("the phase"), tokens.at
    early_start, early_phase, late_phase, late_lambda = 0, -4, 0, 1.0
    ramp = [data.first_year - 1000.0, earliest, last, data.last_year + 1]
    most, low, high = 1.0, -5.0, 5.0
    given: dict[int, float] = {}
    if tokens.switch("the switch for the 13 further numbers"):
        early_start = tokens.integer("the first early year")
        if recruitment.deviation_type and early_start >= first:
            raise tokens.at.error("the early deviations must start before the main ones")
        early_phase = tokens.integer("the early phase")
        late_phase = tokens.integer("the late and forecast phase")
        late_lambda = tokens.number("the lambda of late deviations", 0)
        _, ramp = tokens.row(4, "a year of the bias ramp")
        most = tokens.number("the largest bias adjustment")
        if most < 0:
            tokens.at.option(most, "bias adjustment code", (-1, -2, -3))
        tokens.none_of("cycles in recruitment")
        low = tokens.number("the low bound of the deviations")
        high = tokens.number("the high bound of the deviations", low)
        for _ in range(tokens.integer("the number of given deviations", 0)):
            year = tokens.integer("the year of a given deviation")
            given[year] = tokens.number("a given deviation")
    recruitment = replace(recruitment, late_lambda=late_lambda, ramp_years=tuple(ramp), most_bias_adjustment=most)
    if not recruitment.deviation_type:
        if given or (early_start and early_phase > 0):
            raise tokens.at.refusal("early or given deviations under recruitment deviation type 0")
        return recruitment

    def group(prefix: str, years: range, phase: int) -> dict[int, Parameter]:
        common = Parameter("", low, high, 0.0, phase, line=main_at.line or 0)
        return {year: replace(common, label=_label(prefix, year, data), start=given.get(year, 0.0)) for year in years}

    first_early = max(early_start if early_start > 0 else first + early_start, earliest)
    late_years = range(last + 1, data.last_year + 1) if forecast else range(0)
    recruitment = replace(
        recruitment,
        early=group("Early", range(first_early, first), early_phase),
        main=group("Main", range(first, last + 1), phase),
        late=group("Late", late_years, late_phase),
        forecast=group("Fore", forecast.years if forecast else range(0), late_phase),
    )
    recruitment = _with_late_base(recruitment, forecast, data, main_at)
    if idle := sorted(given.keys() - recruitment.deviations.keys()):
        tokens.warn(f"the deviations given for {', '.join(map(str, idle))} have no year to act in")
    return replace(recruitment, given_years=frozenset(given.keys() - set(idle)))


def _with_late_base(recruitment: Recruitment, forecast: Forecast | None, data: Data, at: Place) -> Recruitment:
    """The mean of years that reach into the late ones is not known in time. Only a peel can do without it."""
    if not (forecast and recruitment.late):
        return recruitment
    first_late = min(recruitment.late)
    if forecast.recruitment_base == MEAN_RECRUITS and forecast.recruitment_years[1] >= first_late:
        if first_late > data.retrospective_year:
            return recruitment
        raise at.error("the years of mean recruitment in forecast.ss must end by the last main year")
    return replace(recruitment, late_base=forecast.recruitment_base, late_multiplier=forecast.recruitment_multiplier)


def _label(prefix: str, year: int, data: Data) -> str:
    if year > data.last_year:
        return f"ForeRecr_{year}"
    if year < data.first_year:
        return f"{prefix}_InitAge_{data.first_year - year}"
    return f"{prefix}_RecrDev_{year}"
