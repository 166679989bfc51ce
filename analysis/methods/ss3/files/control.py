"""The control file from end to end, with its fishing, catchability and weighting blocks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Floats
from .lines import Lines, fixed, with_short_lines
from .population import read_biology, read_recruitment, read_settlement
from .selectivity import read_selectivity
from .tokens import Tokens
from .values import Catchability, Control, Data, Fishing, Forecast, Lambda, Parameter

STAYS_HYBRID = 99
MOST_ITERATIONS = 30
DEPLETION_UNITS = 34
OTHER_Q_LINKS = {2: "mirror", 3: "power", 4: "scaled mirror", 5: "offset", 6: "offset and power"}
LAST_COMPONENT_BY_FLEET = 9


def read_control(tokens: Tokens, data: Data, forecast: Forecast | None) -> Control:
    tokens.block = "structure"
    uses_weights = tokens.switch("the switch for wtatage.ss")
    distribution_labels, settlement_time, settlement_age = read_settlement(tokens, data)
    lines = Lines(tokens, data, forecast.years[-1] if forecast else data.last_year)
    biology = read_biology(lines, distribution_labels)
    recruitment = read_recruitment(lines, forecast, settlement_time, settlement_age)
    fishing = _fishing(lines)
    catchability = _catchability(lines)
    patterns, dirichlet, selectivity_lines = read_selectivity(lines)
    tokens.block = "other parameters"
    tokens.none_of("two-dimensional selectivity deviations")
    tokens.none_of("tag parameters")
    adjustments = _variance_adjustments(tokens, len(data.fleets))
    tokens.block = "lambdas"
    last_lambda_phase = tokens.integer("the last lambda phase", 1)
    log_sd_terms = float(tokens.switch("the switch for ln(sd) terms"))
    lambdas = _lambdas(tokens, len(data.fleets), last_lambda_phase)
    _skip_extra_reporting(tokens)
    tokens.finish()

    r = recruitment
    q_lines = [line for q in catchability.values() for line in (q.log_q, q.extra_sd) if line]
    varying = [line.deviations for line in (*q_lines, *selectivity_lines) if line.deviations]
    parameters = (
        *biology.lines,
        *with_short_lines((r.log_r0, r.shape, r.sigma, r.regime, r.autocorrelation)),
        *r.deviations.values(),
        *fishing.initial_f.values(),
        *(f for by_year in fishing.f_parameters.values() for f in by_year.values()),
        *with_short_lines(q_lines),
        *with_short_lines(selectivity_lines),
        *(value for deviations in varying for value in deviations.by_year.values()),
    )
    return Control(
        uses_weights_at_age=uses_weights or biology.maturity_type == 5,
        biology=biology,
        recruitment=recruitment,
        fishing=fishing,
        catchability=catchability,
        size_selectivity=tuple(patterns[: len(data.fleets)]),
        age_selectivity=tuple(patterns[len(data.fleets) :]),
        dirichlet=tuple(dirichlet),
        variance_adjustments=adjustments,
        last_lambda_phase=last_lambda_phase,
        log_sd_terms=log_sd_terms,
        lambdas=lambdas,
        parameters=parameters,
        soft_bounded=tuple(x for x in with_short_lines(selectivity_lines) if x.phase > 0),
    )


def _fishing(lines: Lines) -> Fishing:
    tokens, data = lines.tokens, lines.data
    tokens.block = "fishing mortality"
    ballpark = tokens.number("the ballpark F")
    year = tokens.integer("the ballpark year")
    if year > data.last_year:
        tokens.warn(f"the ballpark year is after the last, so {data.last_year} is used")
        year = data.last_year
    if year in data.years:
        tokens.at.within(ballpark, "the ballpark F", 0)
    method = tokens.option("F method", (1, 2, 3, 4))
    most_f = tokens.positive("the largest F")
    if method == 1:
        tokens.at.within(most_f, "the largest harvest rate", 0.21, 0.999)
    starts: dict[int, Parameter] = {}
    if method == 2:
        _, (start, phase) = tokens.row(2, "the start F and its phase")
        common = _f_parameter(tokens, start, phase, most_f)
        starts = {number: common for number, fleet in enumerate(data.fleets) if not fleet.is_survey}
        tokens.none_of("F details by fleet and year")
    elif method == 4:
        starts = _listed_f(tokens, data, most_f)
    iterations = tokens.integer("the iterations", 1, MOST_ITERATIONS) if method >= 3 else 4
    f_parameters = {
        fleet: {
            year: replace(common, label=f"F_fleet_{fleet + 1}_YR_{year}_s_1")
            for year, catch in zip(data.years, data.catch[:, fleet], strict=True)
            if catch > 0
        }
        for fleet, common in sorted(starts.items())
    }
    tokens.block = "initial F"
    initial_f = {
        number: lines.short(f"InitF_seas_1_flt_{number + 1}{fleet.name}")
        for number, fleet in enumerate(data.fleets)
        if data.equilibrium_catch[number]
    }
    for parameter in initial_f.values():
        replace(tokens.at, line=parameter.line).within(parameter.start, parameter.label, 0)
    ballpark_year = year if year in data.years else None
    return Fishing(ballpark, ballpark_year, method, most_f, iterations, initial_f, f_parameters)


def _listed_f(tokens: Tokens, data: Data, most_f: float) -> dict[int, Parameter]:
    starts = {}
    for at, (number, start, phase) in tokens.rows(3, "fleets with F parameters"):
        if number == -9998:
            raise at.refusal("F details by fleet and year")
        fleet = at.whole(number, "the fleet number", 1, len(data.fleets)) - 1
        if data.fleets[fleet].is_survey:
            tokens.warn(f"{data.fleets[fleet].name} is a survey, and has no F", at)
        elif phase != STAYS_HYBRID:
            starts[fleet] = _f_parameter(tokens, start, phase, most_f)
    return starts


def _f_parameter(tokens: Tokens, start: float, phase: float, most_f: float) -> Parameter:
    at = tokens.at
    if at.whole(phase, "the phase of F") <= 0:
        raise at.refusal("F parameters that are never estimated (a phase below 1)")
    start = at.within(start, "the start F", 0, most_f)
    return Parameter("", 0.0, most_f, start, int(phase), line=at.line or 0)


def _catchability(lines: Lines) -> dict[int, Catchability]:
    tokens, data = lines.tokens, lines.data
    tokens.block = "catchability"
    switches = {}
    for at, (number, link, detail, *rest) in tokens.rows(6, "catchabilities"):
        fleet = at.whole(number, "the fleet number", 1, len(data.fleets)) - 1
        at.option(link, "catchability link", (1,), OTHER_Q_LINKS)
        if data.fleets[fleet].index_units == DEPLETION_UNITS:
            at.option(detail, "depletion link detail", (0, 2), {1: "estimating R0 alone"})
        if fleet in switches:
            raise at.error(f"{data.fleets[fleet].name} is listed twice")
        names = ("extra sd", "bias", "float")
        switches[fleet] = [
            bool(at.whole(value, f"the {name} switch", 0, 1)) for name, value in zip(names, rest, strict=True)
        ]
    for fleet in sorted(set(data.indices.fleet.tolist()) - switches.keys()):
        raise tokens.at.error(f"{data.fleets[fleet].name} has an index, but is not in the list")

    log_q_lines, others = [], {}
    for fleet, (has_extra_sd, bias_adjusted, floats) in sorted(switches.items()):
        suffix = f"{data.fleets[fleet].name}({fleet + 1})"
        line = lines.long(f"LnQ_base_{suffix}")
        is_depletion = data.fleets[fleet].index_units == DEPLETION_UNITS
        floats = floats and not is_depletion
        if floats and line.varies:
            raise line.at.refusal("blocks or deviations on a floating catchability")
        if floats or is_depletion:
            line = replace(line, parameter=fixed(line.parameter))
        elif fleet not in data.indices.fleet and not line.varies:
            line = replace(line, parameter=lines.idle(line.parameter))
        extra_sd = lines.long(f"Q_extraSD_{suffix}").constant() if has_extra_sd else None
        log_q_lines.append(line)
        others[fleet] = extra_sd, bias_adjusted, floats
    log_qs = lines.with_variation(log_q_lines, "catchability")
    return {f: Catchability(q, *others[f]) for f, q in zip(others, log_qs, strict=True)}


def _variance_adjustments(tokens: Tokens, fleets: int) -> dict[int, Floats]:
    tokens.block = "variance adjustments"
    by_kind = {kind: np.full(fleets, 0.0 if kind <= 3 else 1.0) for kind in range(1, 7)}
    for at, (kind, number, value) in tokens.rows(3, "variance adjustments"):
        kind = at.whole(kind, "the kind of adjustment", 1, 7)
        fleet = at.whole(number, "the fleet number", 1)
        if kind in by_kind and fleet <= fleets:
            by_kind[kind][fleet - 1] = at.within(value, "the multiplier", 0) if kind > 3 else value
        else:
            tokens.warn("this adjustment has no data to act on", at)
    return by_kind


def _lambdas(tokens: Tokens, fleets: int, last_phase: int) -> tuple[Lambda, ...]:
    lambdas = []
    for at, (component, number, phase, value, _) in tokens.rows(5, "lambdas"):
        component = at.whole(component, "the component", 1, 18)
        fleet = None
        if component <= LAST_COMPONENT_BY_FLEET:
            fleet = at.whole(number, "the fleet number", 1, fleets) - 1
        if at.whole(phase, "the phase", 1) > last_phase:
            tokens.warn("this lambda starts after the last lambda phase, and has no effect", at)
        else:
            lambdas.append(Lambda(component, fleet, int(phase), at.within(value, "the lambda", 0)))
    return tuple(lambdas)


def _skip_extra_reporting(tokens: Tokens) -> None:
    tokens.block = "extra reporting"
    kind = tokens.integer("the switch", 0, 2)
    if not kind:
        return
    tokens.warn("the extra standard errors asked for here are not computed")
    n = [0] + [tokens.integer("a setting") for _ in range(9 if kind == 1 else 13)] + [0, 0]
    for is_asked, count in ((n[1] > 0, n[4]), (n[5] > 0, n[6]), (n[7], n[9]), (n[10] > 0, n[11])):
        tokens.row(max(count, 0) if is_asked else 0, "a bin or age to report")
