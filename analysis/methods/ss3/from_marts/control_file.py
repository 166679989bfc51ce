"""The control file: biology, recruitment, fishing, catchability and selectivity."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....arrays import lognormal_sd
from .lines import END_OF_FILE, FIXED, LONG_COLUMNS, SHORT_COLUMNS, Line, file_text, heading, listed, row
from .plan import Plan
from .selectivity import block_spans
from .sources import Source

CURVES = {"ricker": 2, "beverton_holt": 3, "mean": 4}
START_STEEPNESS = 0.7
HIGHEST_F = 4
START_F = 0.1
HYBRID_STEPS = 4
STAYS_HYBRID = 99  # as a phase
ALL_AGES, AGE_RANGE = 0, 11
END_OF_FORECAST = -2
GROWTH_PHASE, F_PHASE, STEEPNESS_PHASE = 3, 3, 4
LAST_PHASE = 5  # in which the deviations of the last years and the forecast join


def _blocked(plan: Plan) -> list[Source]:
    """Each has a block pattern of its own."""
    return [source for source in plan.sources if source.block_starts]


def _structure(plan: Plan) -> Iterator[str]:
    yield row(0, says="weights at age follow from growth")
    yield row(1, 1, says="growth patterns, platoons")
    yield row(4, 1, says="recruits are not shared out; unused")
    yield row(1, 0, says="settlement events; unused")
    yield row(1, 1, 1, plan.life.settlement_age, says="settlement: growth pattern, month, area, age")
    yield row(len(blocked := _blocked(plan)), says="block patterns")
    if blocked:
        yield row(*(len(source.block_starts) for source in blocked), says="blocks in each")
    for source in blocked:
        ends = [year for span in block_spans(source, plan.years) for year in span]
        yield row(*ends[:-1], END_OF_FORECAST, says=f"{source.name}: first and last years (-2: the forecast's)")
    yield row(1, says="time-varying parameters are checked against their bounds")
    yield row(1, 1, 1, 1, 1, says="their lines are given")


def _growth_lines(plan: Plan) -> list[Line]:
    life, growth = plan.life, plan.life.growth
    young_cm, longest = float(life.length(life.young_age)), growth.asymptotic_length_cm

    def line(part: str, says: str, low: float, high: float, start: float) -> Line:
        return Line(says, low, high, start, GROWTH_PHASE if part in plan.settings.estimate_growth else FIXED)

    between = (young_cm + longest) / 2
    young_low = max(young_cm / 3, float(life.edges[0]))
    return [
        line("young_length", f"length at age {life.young_age:g} (cm)", young_low, between, young_cm),
        line("asymptotic_length", "Linf (cm)", between, max(float(life.edges[-2]), 1.01 * longest), longest),
        line("k", "K", growth.k / 4, growth.k * 4, growth.k),
        line("cv", "CV of length, young fish", growth.cv / 4, growth.cv * 4, growth.cv),
        line("cv", "CV of length, old fish", growth.cv / 4, growth.cv * 4, growth.cv),
    ]


def _biology(plan: Plan) -> Iterator[str]:
    life, mortality = plan.life, plan.life.natural_mortality
    is_constant = bool((mortality == mortality[0]).all())
    yield heading("Biology")
    yield row(0, says="M is constant") if is_constant else row(3, says="M is given at each age from 0")
    if not is_constant:
        yield row(*mortality)
    yield row(1, says="von Bertalanffy growth")
    yield row(life.young_age - life.settlement_age, 999, says="years from settlement to the first length; then Linf")
    yield row(mortality[-1], 0, says="the mortality that weights the lengths in the plus group; unused")
    yield row(0, 0, says="no sd is added; the CV of length goes by length")
    yield row(3, says="maturity is given at each age from 0")
    yield row(*life.maturity)
    yield row(1, 1, says="first mature age; spawning output goes by weight")
    yield row(0, 1, says="no change of sex; parameters are not offsets")
    lines = [
        *[Line.fixed("M", float(mortality[0]))] * is_constant,
        *_growth_lines(plan),
        Line.fixed("weight (kg) = a x length ^ b: a", float(np.exp(life.length_weight.log_a))),
        Line.fixed("b", life.length_weight.b),
        Line.fixed("maturity's midpoint, unused", 1),
        Line.fixed("maturity's slope, unused", -1),
        Line.fixed("eggs per kg: 1, so spawning output is in mt", 1),
        Line.fixed("their slope with weight", 0),
        Line.fixed("cohort growth, unused", 1),
        Line("fraction female, unused", 0.01, 0.99, 0.5),
    ]
    yield heading(LONG_COLUMNS)
    yield from (line.long() for line in lines)
    yield row(*[0] * 10, says="no seasonal biology")


def _start_log_recruits(plan: Plan) -> float:
    """Of a stock that could give its largest catch with ease, since a fit climbs badly out of a crash."""
    life = plan.life
    mortality = life.natural_mortality[life.settlement_age :]
    alive = np.exp(-np.concatenate([[0], mortality[:-1].cumsum()]))
    alive[-1] /= -np.expm1(-mortality[-1])
    kg_per_recruit = alive @ life.weight(np.arange(life.settlement_age, life.ages[-1] + 1) + 0.5)
    removals = np.sum([np.append(source.total, source.equilibrium_mt) for _, source in plan.catches], axis=0)
    return float(np.log(3 * removals.max() / -np.expm1(-mortality[-1]) / kg_per_recruit))


def _steepness_line(plan: Plan) -> Line:
    settings = plan.settings
    steepness = settings.steepness or START_STEEPNESS
    phase = STEEPNESS_PHASE if settings.is_steepness_estimated else FIXED
    if settings.recruitment == "ricker":
        return Line("Ricker's beta, ln(5 x steepness) / 0.8", 0.001, 4.1, float(np.log(5 * steepness) / 0.8), phase)
    if settings.recruitment == "mean":
        return Line("steepness, unused", 0.2, 1, 1)
    return Line("steepness", 0.2, 1, float(np.clip(steepness, 0.21, 0.99)) if phase > 0 else steepness, phase)


def _recruitment(plan: Plan) -> Iterator[str]:
    settings, ages, first, last = plan.settings, plan.life.ages, int(plan.years[0]), int(plan.years[-1])
    has_curve, log_recruits = settings.recruitment != "mean", round(_start_log_recruits(plan), 2)
    yield heading("Recruitment")
    yield row(CURVES[settings.recruitment], says="2 Ricker, 3 Beverton-Holt, 4 no curve")
    yield row(0, 0, says="the initial equilibrium has R0 recruits, however it is fished; unused")
    lines = [
        Line("ln R0 (thousands)", log_recruits - 7, log_recruits + 7, log_recruits, 1),
        _steepness_line(plan),
        Line.fixed("sigmaR", float(lognormal_sd(settings.recruitment_cv))),
        Line("regime, unused", -5, 5, 0),
        Line("autocorrelation, unused", -1, 1, 0),
    ]
    yield from (line.long() for line in lines)
    last_seen = max(last - int(ages[0]), first)
    yield row(2, says="deviations need not sum to 0")
    yield row(first, last_seen, 2, says="their main years, to the last year class that is seen; phase")
    yield row(1, says="13 further options follow")
    yield row(first - ages[-1] + 1, 2, says="early deviations give the first year's ages: their start and phase")
    yield row(LAST_PHASE, 1, says="phase and lambda of later deviations")
    ramp = (first - ages[-1], first - 1, max(last_seen - 1, first), last_seen + 2)
    yield row(*ramp, says="the bias adjustment starts, is full, falls and ends")
    yield row(settings.bias_adjustment * has_curve, says="its full share")
    yield row(0, -5, 5, 0, says="no cycle; bounds of the deviations; none is given")


def _fishing(plan: Plan) -> Iterator[str]:
    yield heading("Fishing")
    yield row(START_F, -1, says="no ballpark F")
    if any(source.estimates_f for source in plan.sources):
        yield row(4, HIGHEST_F, says="F is a parameter in some fleets; its highest value")
        rows = (
            row(number, START_F, F_PHASE if source.estimates_f else STAYS_HYBRID, says=source.name)
            for number, source in plan.catches
        )
        yield from listed("fleet, start F, phase (99: F follows from the catch)", rows, 3)
    else:
        yield row(3, HIGHEST_F, says="F follows from the catch (hybrid); its highest value")
    yield row(HYBRID_STEPS, says="steps in finding F")
    yield heading(f"F in the initial equilibrium: {SHORT_COLUMNS}")
    total = sum(source.equilibrium_mt for _, source in plan.catches)
    for _, source in plan.catches:
        if source.equilibrium_mt:
            start = plan.life.natural_mortality[-1] / 2 * source.equilibrium_mt / total
            yield Line(source.name, 0, HIGHEST_F, min(start, HIGHEST_F / 4), 1).short()


def _catchability(plan: Plan) -> Iterator[str]:
    rows = (row(number, 1, 0, 0, 0, 1, says=source.name) for number, source in plan.indices)
    yield from listed("Catchability: fleet, proportional, unused, no extra sd, no bias term, q floats", rows, 6)
    yield from (Line(f"{source.name}: ln q, found from the fit", -50, 50, 0).long() for _, source in plan.indices)


def _selectivity(plan: Plan) -> Iterator[str]:
    numbers = {source.name: number for number, source in plan.numbered()}
    patterns = {source.name: number for number, source in enumerate(_blocked(plan), start=1)}
    oldest = int(plan.life.ages[-1])
    ranged = [source for source in plan.sources if source.ages != (0, oldest)]
    yield heading(
        "Selectivity at length: pattern (0 flat, 1 logistic, 5 some bins of another, 15 another's, 24 double normal),"
        " no retention, no offset, that other"
    )
    for fleet in plan.fleets:
        yield row(fleet.pattern, 0, 0, numbers.get(fleet.follows or "", 0), says=fleet.source.name)
    yield heading("Selectivity at age: pattern (0 all ages, 11 a range), then three unused")
    for source in plan.sources:
        yield row(ALL_AGES if source.ages == (0, oldest) else AGE_RANGE, 0, 0, 0, says=source.name)
    yield heading(LONG_COLUMNS)
    in_blocks = []
    for fleet in plan.fleets:
        for line in fleet.lines:
            spans = block_spans(fleet.source, plan.years) if line.phase > 0 else []
            yield replace(line, blocks=patterns[fleet.source.name] if spans else 0).long()
            in_blocks += [replace(line, says=f"{line.says}, {span}").short() for span in spans]
    for source in ranged:
        yield Line(f"{source.name}: first age", 0, oldest, source.ages.first).long()
        yield Line(f"{source.name}: last age", 0, oldest, source.ages.last).long()
    yield from in_blocks


def control_text(plan: Plan) -> str:
    lines = [
        *_structure(plan),
        *_biology(plan),
        *_recruitment(plan),
        *_fishing(plan),
        *_catchability(plan),
        *_selectivity(plan),
        row(0, 0, says="no two-dimensional deviations; no tags"),
        *listed("Variance adjustments: none", [], 3),
        row(1, 0, says="last phase of lambdas; no ln(sd) terms, so objectives compare between curves"),
        *listed("Lambdas: all are 1", [], 5),
        row(0, says="no extra standard errors"),
        row(END_OF_FILE),
    ]
    return file_text("Control", lines)
