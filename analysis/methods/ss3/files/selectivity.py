"""The control file's selectivity patterns, with retention, sex offsets and Dirichlet parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from .lines import Line, Lines, fixed
from .values import Data, Parameter, Selectivity

PATTERNS = {"size": (0, 1, 5, 15, 24, 27), "age": (0, 10, 11, 12, 15, 17, 20, 27)}
OTHER_RETENTION = {3: "all discarded dead", 4: "dome-shaped retention"}
DOUBLE_NORMAL = ("peak", "top_logit", "ascend_se", "descend_se", "start_logit", "end_logit")
RETENTION = (
    *(f"Retain_L_{name}" for name in ("infl", "width", "asymptote_logit", "maleoffset")),
    *(f"DiscMort_L_{name}" for name in ("infl", "width", "level_old", "male_offset")),
)
DOGLEG = ("Dogleg", "atZero", "atDogleg", "atMaxage")
DOME_OFFSETS = ("Peak", "Ascend", "Descend", "Final", "Scale")
OFFSETS = {1: ("Infl", "Slope", "Scale"), 20: DOME_OFFSETS, 24: DOME_OFFSETS}
RANGE_PATTERNS = (5, 11)
LOGIT_BOUND = 10.0


@dataclass(frozen=True)
class Choice:
    """A fleet's row of four."""

    kind: str
    fleet: int
    name: str
    pattern: int
    retention: int
    offset: int
    special: int


def read_selectivity(
    lines: Lines,
) -> tuple[list[Selectivity], list[Parameter], list[Parameter]]:
    """Size and then age selectivity by fleet, the Dirichlet parameters, and all long lines."""
    tokens, data = lines.tokens, lines.data
    fleets = range(len(data.fleets))
    choices = [_choice(lines, kind, fleet) for kind in PATTERNS for fleet in fleets]
    tokens.block = "selectivity parameters"
    groups = [group for choice in choices for group in _lines_of(lines, choice)]
    dirichlet = [lines.long(label) for label in _dirichlet_labels(data)]
    for line in dirichlet:
        line.constant()
    every = lines.with_variation([line for group in groups for line in group], "selectivity")
    remaining = iter(every)
    parts = iter([tuple(islice(remaining, len(group))) for group in groups])
    patterns = [
        Selectivity(
            pattern=choice.pattern,
            special=choice.special,
            mirrors=choice.special - 1 if choice.pattern in (5, 15) else None,
            parameters=next(parts),
            retention_type=choice.retention,
            retention=next(parts),
            offset_type=choice.offset,
            offsets=next(parts),
        )
        for choice in choices
    ]
    weights = [line.parameter for line in dirichlet]
    return patterns, weights, every + weights


def _choice(lines: Lines, kind: str, fleet: int) -> Choice:
    tokens, data = lines.tokens, lines.data
    name = data.fleets[fleet].name
    tokens.block = f"{kind} selectivity of {name}"
    at, (pattern, retention, offset, special) = tokens.row(4, "the fleet's pattern")
    pattern = at.option(pattern, f"{kind} selectivity pattern", PATTERNS[kind])
    if kind == "age" and retention:
        raise at.refusal("retention by age")
    retention = at.option(retention, "retention type", (0, 1, 2), OTHER_RETENTION)
    offset = at.option(offset, "sex offset type", range(5))
    if offset and data.sexes == 1:
        raise at.error("a sex offset needs a model of two sexes")
    if offset >= 3 and pattern not in OFFSETS:
        raise at.refusal(f"sex offset type {offset} on {kind} selectivity pattern {pattern}")
    special = at.whole(special, "the special number")
    if pattern in (5, 15) and not 1 <= special <= fleet:
        raise at.error(f"pattern {pattern} must mirror an earlier fleet, not fleet {special}")
    if pattern == 17:
        at.within(special, "the last age of the random walk", -data.oldest_age, data.oldest_age)
    if pattern == 27:
        at.within(special, "the number of knots", 2, 100)
    if pattern in (20, 24) and special:
        tokens.warn(f"pattern {pattern} does not use the special number {special}", at)
    return Choice(kind, fleet, name, pattern, retention, offset, special)


def _lines_of(lines: Lines, choice: Choice) -> tuple[list[Line], ...]:
    own = [lines.long(label) for label in _pattern_labels(choice, lines.data)]
    if choice.pattern in RANGE_PATTERNS:
        own = [replace(x, parameter=replace(fixed(x.constant()), prior_type=0)) for x in own]
    _check(own, choice, lines.data)
    suffix = f"{choice.name}({choice.fleet + 1})"
    retention = [lines.long(f"{name}_{suffix}") for name in RETENTION[: 4 * choice.retention]]
    if retention and retention[2].parameter.low >= 0:
        lines.tokens.warn("retention on the 0-1 scale is turned into a logit", retention[2].at)
        retention[2] = replace(retention[2], parameter=_as_logit(retention[2].parameter))
    return own, retention, [lines.long(label) for label in _offset_labels(choice)]


def _pattern_labels(choice: Choice, data: Data) -> list[str]:
    kind, number = choice.kind.title(), choice.fleet + 1
    if choice.pattern == 27:
        knots = range(1, choice.special + 1)
        names = ["Code", "GradLo", "GradHi"]
        names += [f"{part}_{knot}" for part in ("Knot", "Val") for knot in knots]
        return [f"{kind}Spline_{name}_{choice.name}_{number}" for name in names]
    if choice.pattern in (1, 12):
        names = [f"{kind}_inflection", f"{kind}_95%width"]
    elif choice.pattern in (20, 24):
        names = [f"{kind}_DblN_{name}" for name in DOUBLE_NORMAL]
    elif choice.pattern == 11:
        names = ["minage@sel=1", "maxage@sel=1"]
    else:
        count = {5: 2, 17: (abs(choice.special) or data.oldest_age) + 1}.get(choice.pattern, 0)
        names = [f"{kind}Sel_P{position}" for position in range(1, count + 1)]
    return [f"{name}_{choice.name}({number})" for name in names]


def _offset_labels(choice: Choice) -> list[str]:
    if not choice.offset:
        return []
    sex, number = "Male" if choice.offset % 2 else "Fem", choice.fleet + 1
    if choice.kind == "size":
        names = DOGLEG if choice.offset < 3 else OFFSETS[choice.pattern]
        joint = "" if choice.offset < 3 else "_"
        return [f"SzSel_{sex}{joint}{name}_{choice.name}({number})" for name in names]
    names = DOGLEG if choice.offset < 3 else tuple(f"_{name}" for name in DOME_OFFSETS)
    return [f"AgeSel_{number}{sex}{name}_{choice.name}" for name in names]


def _check(own: list[Line], choice: Choice, data: Data) -> None:
    """The parameters that are codes, or that place something on the scale."""
    starts = [line.parameter.start for line in own]
    is_size = choice.kind == "size"
    count = len(data.population_edges) if is_size else data.oldest_age
    if choice.pattern == 5:
        own[0].at.within(starts[0], "the first mirrored bin", most=count)
        if starts[1] > 0:
            own[1].at.within(starts[1], "the last mirrored bin", starts[0])
    elif choice.pattern == 11:
        own[0].at.within(starts[0], "the youngest selected age", most=min(count, starts[1]))
    elif choice.pattern in (20, 24):
        own[4].at.within(starts[4], own[4].parameter.label, -1001 - count)
        own[5].at.within(starts[5], own[5].parameter.label, -1000 - count)
    elif choice.pattern == 27:
        _check_spline(own[0], own[3 : 3 + choice.special])


def _check_spline(code: Line, knots: list[Line]) -> None:
    from_data = dict.fromkeys((1, 2, 11, 12), "knots placed from the data")
    code.at.option(code.constant().start, "spline code", (0, 10), from_data)
    for line in (code, *knots):
        if line.constant().phase > 0:
            raise line.at.refusal(f"an estimated {line.parameter.label}")
    for lower, upper in pairwise(knots):
        if upper.parameter.start <= lower.parameter.start:
            raise upper.at.error("the spline's knots must rise from each to the next")


def _as_logit(parameter: Parameter) -> Parameter:
    def logit(share: float) -> float:
        if share <= parameter.low:
            return -LOGIT_BOUND
        if share >= min(parameter.high, 1):
            return LOGIT_BOUND
        return math.log(share / (1 - share))

    start, mean = logit(parameter.start), logit(parameter.prior_mean)
    return replace(parameter, low=-LOGIT_BOUND, high=LOGIT_BOUND, start=start, prior_mean=mean)


def _dirichlet_labels(data: Data) -> list[str]:
    named: dict[int, str] = {}
    uses = [("Len", fleet.length_rules) for fleet in data.fleets]
    uses += [("Age", fleet.age_rules) for fleet in data.fleets]
    for kind, rules in uses:
        if rules and rules.dirichlet is not None:
            scale = "theta" if rules.error_type == 1 else "beta"
            named.setdefault(rules.dirichlet, f"ln(DM_{scale})_{kind}_P{rules.dirichlet + 1}")
    count = max(named, default=-1) + 1
    return [named.get(number, f"ln(DM_theta)_P{number + 1}") for number in range(count)]
