"""The data file: dimensions, fleets, catches, bins and observations."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Floats
from .observations import Lists, warn_of_other_years
from .tokens import Place, Tokens
from .values import CompositionRules, Data, Fleet, Values

EQUILIBRIUM_YEAR = -999
NO_AGEING_ERROR = 1e-9
INDEX_UNITS = (0, 1, 2, 30, 31, 32, 33, 34)
OTHER_INDEX_UNITS = {35: "a parameter's deviations", 36: "recruitment deviations"}
# Far beyond any assessment; they keep a mistyped number from filling the memory.
MOST_YEARS, MOST_AGES, MOST_BINS, MOST_FLEETS, MOST_SUBSEASONS = 1000, 300, 1000, 100, 100
MOST_CELLS = 2 * 10**8


def read_data(tokens: Tokens, retrospective_offset: int) -> Data:
    tokens.block = "dimensions"
    first_year = tokens.integer("the first year", 1, 9000)
    last_year = tokens.integer("the last year", first_year + 1, first_year + MOST_YEARS)
    years = range(first_year, last_year + 1)
    retrospective_year = last_year + retrospective_offset
    if retrospective_year < first_year:
        raise tokens.at.error("the starter's retrospective offset goes back before the first year")
    _only_one(tokens, "season")
    if abs(tokens.positive("the months in the season") - 12) > 0.1:
        raise tokens.at.refusal("a season that is not 12 months long")
    subseasons = tokens.integer("the number of sub-seasons", 2, MOST_SUBSEASONS)
    if subseasons % 2:
        raise tokens.at.error("the number of sub-seasons must be even")
    spawn_month = tokens.number("the spawning month", 1, 12.9999)
    sex_code = tokens.option("number of sexes", (1, 2, -1))
    sexes = abs(sex_code)
    oldest_age = tokens.integer("the oldest age", 2, MOST_AGES)
    _only_one(tokens, "area")
    fleets = [_fleet(tokens) for _ in range(tokens.integer("the number of fleets", 1, MOST_FLEETS))]
    catch, catch_sd = _catches(tokens, years, fleets)

    lists = Lists(tokens, years, retrospective_year, subseasons, sexes, fleets)
    indices = _indices(tokens, lists, fleets)
    discards = lists.discards(_discard_fleets(tokens, fleets))
    tokens.block = "mean body sizes"
    has_mean_sizes = tokens.switch("the switch for mean body sizes")
    mean_size_df = tokens.positive("the degrees of freedom") if has_mean_sizes else 0.0
    mean_sizes = lists.mean_sizes(has_mean_sizes)

    population, step, length_edges, has_lengths = _length_bins(tokens, fleets)
    if len(years) * len(fleets) * sexes * oldest_age * len(population) > MOST_CELLS:
        raise tokens.at.refusal("a model with so many years, fleets, ages and length bins")
    lengths = lists.lengths(len(length_edges) if has_lengths else 0)

    tokens.block = "age bins and ageing keys"
    age_edges = tokens.rising(tokens.integer("the number of age bins", 0, MOST_AGES), "the age bins")
    bins = len(age_edges)
    means, sds = _ageing_keys(tokens, oldest_age, bins)
    range_method = 1
    if bins:
        _composition_rules(tokens, fleets, "age")
        range_method = tokens.option("length-range method", (1, 2, 3))
    ages = lists.ages(bins, len(means), range_method, population, length_edges)
    tokens.block = "mean sizes at age"
    sizes_at_age = lists.sizes_at_age(tokens.switch("the switch for mean sizes at age"), bins, len(means))
    _other_data(tokens)
    tokens.finish()
    return Data(
        first_year=first_year,
        last_year=last_year,
        retrospective_year=retrospective_year,
        subseasons=subseasons,
        spawn_time=(spawn_month - 1) / 12,
        sexes=sexes,
        ssb_times_fraction_female=sex_code == -1,
        oldest_age=oldest_age,
        fleets=tuple(fleets),
        catch=catch[1:],
        catch_sd=catch_sd[1:],
        equilibrium_catch=catch[0],
        equilibrium_catch_sd=catch_sd[0],
        indices=indices,
        discards=discards,
        mean_sizes=mean_sizes,
        mean_size_df=mean_size_df,
        population_edges=population,
        bin_step=step,
        length_edges=length_edges,
        lengths=lengths,
        age_edges=age_edges,
        ageing_means=means,
        ageing_sds=sds,
        ages=ages,
        sizes_at_age=sizes_at_age,
    )


def _only_one(tokens: Tokens, thing: str) -> None:
    count = tokens.integer(f"the number of {thing}s", 1)
    if count > 1:
        raise tokens.at.refusal(f"more than one {thing} (here {count})")


def _fleet(tokens: Tokens) -> Fleet:
    tokens.block = "fleets"
    kind = tokens.option("fleet type", (1, 3), {2: "a bycatch fleet", 4: "a predator"})
    is_survey = kind == 3
    timing = tokens.number("the fleet's timing")
    tokens.integer("the fleet's area", 1, 1)
    units = tokens.integer("the catch units")
    if not is_survey:
        tokens.at.option(units, "catch units", (1, 2))
    tokens.none_of("a catch multiplier")
    name = tokens.word("the fleet's name")
    if is_survey and timing < 0:
        tokens.warn(f"{name} is a survey, so its months are used although its timing is -1")
    return Fleet(name, is_survey, timing < 0 and not is_survey, units == 2)


def _catches(tokens: Tokens, years: range, fleets: list[Fleet]) -> tuple[Floats, Floats]:
    """By year and fleet, with the initial equilibrium first."""
    tokens.block = "catches"
    catch = np.zeros((len(years) + 1, len(fleets)))
    sds = np.ones_like(catch)
    outside: list[Place] = []
    of_surveys: list[Place] = []
    for at, (year, season, number, value, sd) in tokens.rows(5, "catches"):
        year = at.whole(year, "the year")
        at.whole(season, "the season", 0, 12)
        fleet = at.whole(number, "the fleet number", 1, len(fleets)) - 1
        if not value:
            continue
        if year != EQUILIBRIUM_YEAR and year not in years:
            outside.append(at)
        elif fleets[fleet].is_survey:
            of_surveys.append(at)
        else:
            row = 0 if year == EQUILIBRIUM_YEAR else years.index(year) + 1
            catch[row, fleet] += at.within(value, "the catch", 0)
            sds[row, fleet] = sd
    warn_of_other_years(tokens, outside, years)
    if of_surveys:
        tokens.warn("the catches of survey fleets are not removed from the stock", of_surveys[0])
    return catch, sds


def _indices(tokens: Tokens, lists: Lists, fleets: list[Fleet]) -> Values:
    tokens.block = "index units"
    settings = [tokens.row(4, "a fleet's index units and error type") for _ in fleets]
    indices = lists.indices()
    for fleet, (at, (_, units, error, _)) in enumerate(settings):
        units, error = at.whole(units, "the index units"), at.whole(error, "the error type")
        if fleet in indices.fleet:
            at.option(units, "index units", INDEX_UNITS, OTHER_INDEX_UNITS)
            at.option(error, "index error type", range(10**9), {-1: "normal"})
        fleets[fleet] = replace(fleets[fleet], index_units=units, index_error=error)
    return indices


def _discard_fleets(tokens: Tokens, fleets: list[Fleet]) -> bool:
    tokens.block = "fleets with discards"
    count = tokens.integer("the number of fleets with discards", 0, len(fleets))
    for _ in range(count):
        fleet = tokens.integer("the fleet number", 1, len(fleets)) - 1
        if fleets[fleet].is_survey:
            raise tokens.at.error(f"{fleets[fleet].name} is a survey, and has no discards")
        units = tokens.option("discard units", (1, 2, 3))
        error = tokens.integer("the discard error type", -3)
        fleets[fleet] = replace(fleets[fleet], discard_units=units, discard_error=error)
    return count > 0


def _length_bins(tokens: Tokens, fleets: list[Fleet]) -> tuple[Floats, float, Floats, bool]:
    """Population edges, the double normal's step, data edges, and whether lengths follow."""
    tokens.block = "length bins"
    method = tokens.option("population bin method", (1, 2, 3))
    population, step = None, None
    if method == 2:
        step = tokens.positive("the bin width")
        first = tokens.number("the first lower edge", 0)
        last = tokens.number("the last lower edge", first + step, first + MOST_BINS * step)
        population = first + step * np.arange(int((last - first) / step + 1e-9) + 1)
    elif method == 3:
        population = _edges(tokens, "population")
    has_lengths = tokens.option("length data format", (0, 1), {2: "rules by fleet and part"}) == 1
    if has_lengths:
        _composition_rules(tokens, fleets, "length")
        data_edges = _edges(tokens, "data")
    elif population is None:
        raise tokens.at.error("population bin method 1 needs length data to take its bins from")
    else:
        data_edges = population
    population = (data_edges if population is None else population).copy()
    if len(population) < 2 or np.any(np.diff(population) <= 0.001):
        raise tokens.at.error("there must be two or more population bins, each wider than 0.001")
    if data_edges[-1] > population[-1] + 1e-6:
        raise tokens.at.error("the data bins reach beyond the population bins")
    population[0] = population[0] or 0.001
    step = step or float(np.diff(population)[len(population) // 2 - 1])
    return population, step, data_edges, has_lengths


def _edges(tokens: Tokens, kind: str) -> Floats:
    count = tokens.integer(f"the number of {kind} bins", 2, MOST_BINS)
    return tokens.rising(count, f"the lower edges of the {kind} bins")


def _composition_rules(tokens: Tokens, fleets: list[Fleet], kind: str) -> None:
    block, tokens.block = tokens.block, f"rules for {kind} compositions"
    for number, fleet in enumerate(fleets):
        at, (tail, constant, sexes, top, error, parameter, least) = tokens.row(7, "a fleet's rule")
        error = at.option(error, "composition error type", (0, 1, 2), {3: "multivariate Tweedie"})
        if error:
            at.whole(parameter, "the Dirichlet parameter's number", 1, 2 * len(fleets))
        rules = CompositionRules(
            tail_threshold=at.within(tail, "the tail threshold", most=0.5),
            added_constant=at.within(constant, "the added constant", 0),
            merged_sex_bins=max(0, at.whole(sexes, "the number of bins with sexes merged")),
            merged_top_bins=max(0, at.whole(top, "the number of top bins merged")),
            error_type=error,
            dirichlet=int(parameter) - 1 if error else None,
            least_sample_size=least,
        )
        is_length = kind == "length"
        fleets[number] = replace(fleet, length_rules=rules) if is_length else replace(fleet, age_rules=rules)
    tokens.block = block


def _ageing_keys(tokens: Tokens, oldest_age: int, bins: int) -> tuple[Floats, Floats]:
    count = tokens.integer("the number of ageing keys", 0, 1000) if bins else 0
    means, sds = np.zeros((2, count, oldest_age + 1))
    for key in range(count):
        given = tokens.vector(oldest_age + 1, "the mean ages of a key")
        means[key] = np.where(given < 0, np.arange(oldest_age + 1) + 0.5, given)
        at, sds[key] = tokens.row(oldest_age + 1, "an sd of an ageing key")
        if sds[key, 0] < 0:
            raise at.refusal("ageing error from parameters")
        at.within(sds[key].min(), "an sd of an ageing key", 0)
    return means, np.maximum(sds, NO_AGEING_ERROR)


def _other_data(tokens: Tokens) -> None:
    tokens.block = "environmental data"
    if tokens.integer("the number of environmental variables", 0):
        tokens.warn("no parameter is linked to the environmental data, so they have no effect")
        list(tokens.rows(3, "environmental data"))
    tokens.block = "other kinds of data"
    for kind in ("size-frequency data", "tag data", "morph compositions", "selectivity data"):
        tokens.none_of(kind)
