"""Judges the lengths and weights of each species by survey, file, year, season and vessel.

Weights are held against lengths first, since that needs no other group to be right. The groups that pass are then the
standard for those that have lengths or weights alone.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import log

from duckdb import DuckDBPyConnection

from ..findings import Finding
from .check import IN_USE_TABLES, Check, code, fetch, has_rows, identifier, in_use
from .series import Point, steps
from .units import (
    GRAMS,
    HEAVIEST_KG,
    INCHES,
    LARGE_FACTOR,
    METRES,
    METRIC_TONS,
    MILLIMETRES,
    POUNDS,
    Slip,
    Suspect,
    likely_cause,
    merged,
    nearest_slip,
    weighted_median,
)

# Fulton's condition factor, 100 x g / cm³, is about 1 for most fish. Shellfish are heavier for their measured length.
GENERIC_LOG_A, GENERIC_B = log(1e-5), 3
GENERIC = "for a fish of ordinary shape"
THINNEST, STOUTEST_FISH, STOUTEST = 0.04, 6, 150
FEWEST_SAMPLES, FEWEST_FOR_INCHES = 5, 10
OUT_OF_LINE, FAR_OUT_OF_LINE = 1.8, 8  # times the standard weight, for many samples and for few
LIGHTEST_KG, USUAL_HEAVIEST_KG = 0.002, 30  # the mean fish of a catch
USUAL_LONGEST_CM, LONGEST_CM = 150, 250

_KEY = f"lower(survey) as survey, {identifier('tow_id')} as tow_id, {code('species')} as species"
_TOWS = f"(select lower(survey) as survey, {identifier('tow_id')} as tow_id, year, season, vessel from raw.survey_tows)"
_RELATIONS = f"""(
    select lower(survey) as survey, {code("species")} as species, avg(log_a) as log_a, avg(b) as b
    from raw.length_weight where log_a between -18 and -6 and b between 1.5 and 4.5 group by all
)"""
_WEIGHT_AT_LENGTH = f"exp(coalesce(log_a, {GENERIC_LOG_A})) * power(length_cm, coalesce(b, {GENERIC_B}))"

# One row for each tow's catch of a species, and for each specimen. A fish's weight or length may be unknown.
_SAMPLES = f"""
    with catches as (
        select {_KEY}, min(source_file) as weight_file, min(source_row) as weight_row,
            sum(weight_kg) as total_kg, if(min(number) > 0, sum(number), null) as fish
        from {in_use("survey_catch")} where weight_kg > 0 group by all
    ),
    lengths as (
        select survey, tow_id, species, min(source_file) as length_file, min(source_row) as length_row,
            sum(number * {_WEIGHT_AT_LENGTH}) / sum(number) as expected_kg, sum(number) as measured,
            max(length_cm) as length_cm
        from (select {_KEY}, source_file, source_row, length_cm, number from {in_use("survey_lengths")})
        left join {_RELATIONS} using (survey, species)
        where length_cm > 0 and number > 0 group by all
    ),
    samples as (
        select 'tow' as sample, survey, tow_id, species, weight_file, weight_row, length_file, length_row, length_cm,
            expected_kg,
            case
                -- The smallest catches are rounded up, or written as a trace.
                when total_kg = 0.0001 then null
                when total_kg in (0.1, 1) and total_kg > expected_kg * fish then null
                -- Without a count, the fish that were measured can only show that a catch is too light.
                when fish is null and total_kg < {THINNEST} * expected_kg * measured then total_kg / measured
                else total_kg / fish
            end as weight_kg
        from catches full join lengths using (survey, tow_id, species)
        union all
        select 'specimen', survey, tow_id, species, source_file, source_row, source_file, source_row, length_cm,
            {_WEIGHT_AT_LENGTH}, if(weight_kg > 0, weight_kg, null)
        from (select {_KEY}, source_file, source_row, length_cm, weight_kg from {in_use("specimens")})
        left join {_RELATIONS} using (survey, species) where length_cm > 0
    )
    select *, weight_kg / expected_kg as condition from samples left join {_TOWS} using (survey, tow_id)"""

# Samples that no shape of body explains form a group of their own, so that they are seen even as a minority.
_SURVEY_GROUPS = f"""
    select survey, species, sample, year, season, vessel, weight_file, length_file,
        coalesce(condition < {THINNEST} / 2, false)::integer - coalesce(condition > {STOUTEST}, false)::integer as band,
        min(weight_row) as weight_row, min(length_row) as length_row, count(*) as samples,
        count(weight_kg) as weighed, median(weight_kg) as weight_kg, quantile_disc(length_cm, 0.9) as length_cm,
        median(condition) as condition, quantile_disc(condition, [0.25, 0.75]) as quartiles,
        (survey, species) in (select (survey, species) from {_RELATIONS}) as has_relation
    from ({_SAMPLES}) group by all"""


@dataclass(frozen=True)
class Group:
    survey: str
    species: str
    sample: str
    year: int | None
    season: str | None
    vessel: str | None
    weight_file: str
    length_file: str
    band: int
    weight_row: int
    length_row: int
    samples: int
    weighed: int
    weight_kg: float  # of a typical fish; 0 stands for unknown in this and the next two
    length_cm: float  # of a large one
    condition: float  # weight over that which the length implies
    quartiles: list[float]
    has_relation: bool

    def suspect(self, ratio: float, problem: str, *, of_length: bool) -> Suspect:
        file, row = (self.length_file, self.length_row) if of_length else (self.weight_file, self.weight_row)
        words = f"species {self.species} in {{where}}: {problem}"
        return Suspect(file, row, self.year, self.vessel, self.samples, ratio, self.sample, words)


def _usual(groups: Sequence[Group], measure: str, low: float, high: float) -> float | None:
    """The median of the groups that lie within limits, so that a majority beyond them is not the standard."""
    within = [(value, group.samples) for group in groups if low < (value := getattr(group, measure)) <= high]
    is_a_few_strays = sum(samples for _, samples in within) <= 0.01 * sum(group.samples for group in groups)
    return None if is_a_few_strays else weighted_median(within)


def _is_out_of_line(group: Group, standard: float) -> bool:
    ratio = group.condition / standard
    distance = max(ratio, 1 / ratio)
    # Three in four of its samples must lie on the same side.
    nearer_quartile = group.quartiles[0] / standard if ratio > 1 else standard / group.quartiles[1]
    if group.weighed >= FEWEST_SAMPLES:
        return distance > OUT_OF_LINE and nearer_quartile > OUT_OF_LINE**0.5
    return distance > FAR_OUT_OF_LINE or (group.weighed > 1 and ratio > 1 and nearer_quartile > OUT_OF_LINE)


def _condition_suspect(group: Group, standard: float, usual_cm: float | None, evidence: str) -> Suspect:
    ratio = group.condition / standard
    # Millimetres and tonnes both make a fish a thousand times too light.
    is_long = group.length_cm > (3 * usual_cm if usual_cm else 60) and group.weight_kg >= LIGHTEST_KG / 4
    by_length = [_in_condition(slip) for slip in [INCHES, METRES] + [MILLIMETRES] * is_long]
    by_weight = [POUNDS, GRAMS] + [METRIC_TONS] * (not is_long)
    of_others = [Slip(1 / POUNDS.factor, "lb")] * (not group.has_relation)
    is_far = max(ratio, 1 / ratio) > LARGE_FACTOR / 4
    slip = nearest_slip(
        ratio, [*by_length, *by_weight, *of_others], 50 if evidence == GENERIC else 3 if is_far else 1.5
    )
    if slip is None:
        cause = "Check the units, and that no lengths are left out."
    elif slip in by_length:
        cause = f"The lengths may be in {slip.unit}."
    elif slip in of_others:
        cause = "These weights may be calibrated already, or the others in lb."
    else:
        cause = f"The weights may be in {slip.unit}."
    problem = f"the fish weigh {{ratio}} times what their lengths imply {evidence}. {cause}"
    return group.suspect(ratio, problem, of_length=slip in by_length)


def _in_condition(of_length: Slip) -> Slip:
    return Slip(of_length.factor**-GENERIC_B, of_length.unit)


def _by_condition(groups: Sequence[Group]) -> tuple[list[Suspect], list[Group]]:
    """The suspects among groups with both lengths and weights, and the groups that pass."""
    of_fish = _usual(groups, "condition", THINNEST, STOUTEST_FISH)
    of_shellfish = _usual(groups, "condition", STOUTEST_FISH, STOUTEST)
    if groups and groups[0].has_relation:
        standard, evidence = 1.0, "by length_weight"
    elif of_fish or of_shellfish:
        standard, evidence = of_fish or of_shellfish or 1, "by the species’ other records"
    else:
        standard, evidence = 1.0, GENERIC
    odd = [group for group in groups if _is_out_of_line(group, standard)]
    sound = [group for group in groups if group not in odd]
    usual_cm = _usual(sound, "length_cm", 0, LONGEST_CM)
    suspects = [_condition_suspect(group, standard, usual_cm, evidence) for group in odd]
    # A stray sample or two among many is a slip of the pen, not of the unit.
    alike: Counter[str] = Counter()
    for suspect in suspects:
        alike[suspect.problem] += suspect.samples
    few = sum(group.samples for group in groups) / 20
    suspects = [each for each in suspects if each.samples > 2 or alike[each.problem] > few]
    if nearest_slip(standard, [_in_condition(INCHES)], 2.5):
        problem = (
            "they weigh {ratio} times as much as ordinary fish of their lengths. The lengths may be in inches. If this "
            "is the species’ shape, give it a row in length_weight."
        )
        return suspects + [group.suspect(group.condition, problem, of_length=True) for group in sound], []
    return suspects, sound


def _by_weight(groups: Sequence[Group], sound: Sequence[Group]) -> Iterator[Suspect]:
    """A year of recruits has small fish, so only a thousandfold slip can be told."""
    usual = _usual(sound, "weight_kg", 0, 1e4) or _usual(groups, "weight_kg", LIGHTEST_KG, USUAL_HEAVIEST_KG)
    for group in groups:
        ratio = group.weight_kg / (usual or 1)
        is_far = (ratio > 200 and group.weight_kg > 2) or (ratio < 1 / 500 and group.weight_kg < LIGHTEST_KG)
        if usual and is_far and (group.weighed >= FEWEST_SAMPLES or group.weight_kg > HEAVIEST_KG):
            cause = f"The weights may be in {'g' if ratio > 1 else 'mt'}."
            problem = f"a fish weighs {{ratio}} times as much as in the other records. {cause}"
            yield group.suspect(ratio, problem, of_length=False)
        elif not usual and group.weight_kg > HEAVIEST_KG and group.weighed > 1:
            problem = "a fish weighs {ratio} kg on average. The weights may be in g."
            yield group.suspect(group.weight_kg, problem, of_length=False)


def _yearly_weights(groups: Sequence[Group]) -> Iterator[Point]:
    """Where there are no lengths, pounds show only as a step in a mean weight that is otherwise steady."""
    counted = [group for group in groups if group.weight_kg and group.year and group.weighed >= FEWEST_SAMPLES]
    counted.sort(key=lambda group: group.season or "")
    for (season, year), of_year in groupby(counted, lambda group: (group.season or "", group.year or 0)):
        most = max(of_year, key=lambda group: group.weighed)
        label = f"the mean weight of a fish of species {most.species} in {season}"
        yield Point([most.survey, most.species, season], year, label, most.weight_file, most.weight_row, most.weight_kg)


def _by_length(groups: Sequence[Group], usual: float | None, others: str) -> Iterator[Suspect]:
    for group in groups:
        ratio = group.length_cm / (usual or 1)
        is_short = (ratio < 0.5 and group.samples >= FEWEST_FOR_INCHES) or ratio < 0.02
        if usual and (ratio > 5 or is_short):
            cause = likely_cause(ratio, [MILLIMETRES, INCHES, METRES], 2)
            problem = f"the larger fish are {{ratio}} times as long as in {others}. {cause}"
            yield group.suspect(ratio, problem, of_length=True)
        elif not usual and group.length_cm > LONGEST_CM:
            problem = "the larger fish are {ratio} cm long. The lengths may be in mm."
            yield group.suspect(group.length_cm, problem, of_length=True)


def _groups(connection: DuckDBPyConnection, query: str) -> Iterator[list[Group]]:
    """Those of each survey and species."""
    unknown = dict.fromkeys(("weight_kg", "length_cm", "condition"), 0)
    rows = fetch(connection, query)
    groups = (Group(**row | {name: zero for name, zero in unknown.items() if row[name] is None}) for row in rows)
    return (list(same) for _, same in groupby(groups, lambda group: (group.survey, group.species)))


# Landed fish are large, and discards small, so each is held against its own kind.
_FISHERY_GROUPS = f"""
    select if(lower(disposition) like 'd%', 'discarded', 'landed') as survey, {code("species")} as species,
        'length' as sample, year, null as season, null as vessel,
        source_file as weight_file, source_file as length_file, 0 as band,
        0 as weight_row, min(source_row) as length_row, count(*) as samples, 0 as weighed, 0 as weight_kg,
        quantile_disc(length_cm, 0.9) as length_cm, 0 as condition, [] as quartiles, false as has_relation
    from {in_use("fishery_lengths")} where length_cm > 0 and number > 0 group by all"""
_SURVEY_CODES = f"""
    select distinct {code("code")} as in_fishery, {code("species")} as in_survey
    from raw.species_codes inner join raw.indices using (stock)
    where role = 'own' and not coalesce(of_predator, false)"""


def _fishery_suspects(connection: DuckDBPyConnection, survey_cm: dict[str, float]) -> Iterator[Suspect]:
    codes = fetch(connection, _SURVEY_CODES)
    in_survey = {row["in_fishery"]: row["in_survey"] for row in codes if row["in_survey"] in survey_cm}
    for groups in _groups(connection, _FISHERY_GROUPS):
        surveyed = survey_cm.get(in_survey.get(groups[0].species, groups[0].species))
        if surveyed and groups[0].survey == "landed":
            # A survey of the young may see little of the sizes that are landed.
            own = _usual(groups, "length_cm", surveyed / 2, 5 * surveyed)
        else:
            own = _usual(groups, "length_cm", 0, 2.5 * surveyed if surveyed else USUAL_LONGEST_CM)
        yield from _by_length(groups, own or surveyed, "the other samples" if own else "the survey")


def _sizes(connection: DuckDBPyConnection) -> Iterator[Finding]:
    suspects: list[Suspect] = []
    survey_cm: dict[str, float] = {}
    yearly_weights: list[Point] = []
    for groups in _groups(connection, _SURVEY_GROUPS):
        odd, sound = _by_condition([group for group in groups if group.condition])
        suspects += odd
        alone = [group for group in groups if not group.condition]
        suspects += _by_weight([group for group in alone if group.weight_kg], sound)
        yearly_weights += _yearly_weights(alone)
        # Lengths that were not weighed are in line if weighed ones of the same file and year vouch for them.
        vouched = {(group.length_file, group.year, group.vessel) for group in groups if group.condition}
        measured = [group for group in alone if group.length_cm]
        usual_cm = _usual(sound, "length_cm", 0, 1e4) or _usual(measured, "length_cm", 0, USUAL_LONGEST_CM)
        unvouched = [group for group in measured if (group.length_file, group.year, group.vessel) not in vouched]
        suspects += _by_length(unvouched, usual_cm, "the other records")
        if usual_cm:
            survey_cm[groups[0].species] = max(usual_cm, survey_cm.get(groups[0].species, 0))
    if has_rows(connection, "fishery_lengths"):
        suspects += _fishery_suspects(connection, survey_cm)
    yield from merged(suspects)
    yield from steps(yearly_weights, [POUNDS])


def _strays(table: str, value: str, what: str, unit: str, factor: int) -> Check:
    """Single values far above nearly all of their species."""
    query = f"""
        with used as (select source_file, source_row, species, {value} as value from {in_use(table)} where {value} > 0),
        typical as (select species, quantile_cont(value, 0.9) as large from used group by species having count(*) >= 20)
        select source_file, min(source_row),
            format('the {what} is over {factor} times that of nine in ten of species {{}} ({{}} such). '
                || 'It may be in {unit}.', species, count(*))
        from used inner join typical using (species) where value > {factor} * large group by source_file, species"""
    return Check.of_query(f"stray {what} in {table}", table, query)


_HEAVY_CATCHES = f"""
    select source_file, min(source_row),
        format('species {{}} averages {{:.0f}} kg a fish ({{}} such). The weight may be in g.',
            species, arg_min(weight_kg / number, source_row), count(*))
    from {in_use("survey_catch")} where number >= 3 and weight_kg > 300 * number group by source_file, species"""

CHECKS = [
    Check(
        "units of length and weight",
        ["survey_catch", "survey_lengths", "specimens", "fishery_lengths"],
        ["survey_tows", "length_weight", *IN_USE_TABLES],
        _sizes,
    ),
    _strays("survey_lengths", "length_cm", "length", "mm", 6),
    _strays("specimens", "length_cm", "length", "mm", 6),
    _strays("fishery_lengths", "length_cm", "length", "mm", 6),
    _strays("specimens", "weight_kg / power(nullif(length_cm, 0), 3)", "weight for this length", "g", 20),
    Check.of_query("heavy catches", "survey_catch", _HEAVY_CATCHES),
]
