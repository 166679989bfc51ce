"""forecast.ss: the benchmarks, and the forecast if there is one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Floats
from .observations import warn_of_other_years
from .tokens import Place, Tokens
from .values import Benchmarks, Data, FixedCatch, Forecast, Starter, Years

FIRST_YEAR_CODE = -999
LIST_OF_YEARS = -12345
SELECTIVITY, RELATIVE_F, RECRUITMENT = 10, 11, 12
NO_CATCH = -1
MOST_FORECAST_YEARS = 500


def read_forecast(tokens: Tokens, data: Data, starter: Starter) -> tuple[Benchmarks, Forecast | None]:
    benchmarks = _benchmarks(tokens, data)
    tokens.block = "forecast"
    kind = tokens.option("forecast type", range(-1, 6))
    forecast = None
    if kind == 0:
        last = (data.last_year, data.last_year)
        forecast = Forecast(0, range(data.last_year + 1, data.last_year + 2), last, last, last)
    elif kind > 0:
        forecast = _catch_rules(tokens, data, _control_rule(tokens, _years(tokens, data, kind)))
        tokens.finish()
    if forecast is None:
        benchmarks = replace(benchmarks, relative_f_as_forecast=False)
    needs_benchmarks = (
        starter.f_basis
        or starter.spr_basis in (2, 3)
        or starter.depletion_basis in (2, 6)
        or kind in (1, 2, 3)
        or (forecast and forecast.control_rule and forecast.anchor == 3)
    )
    if needs_benchmarks and not benchmarks.kind:
        at = Place(tokens.file, None, "benchmarks")
        tokens.warn("benchmarks are off, but are computed as the forecast or a ratio needs them", at)
        benchmarks = replace(benchmarks, kind=1)
    if benchmarks.kind:
        at = Place(tokens.file, None, "benchmarks")
        at.within(benchmarks.spr_target, "the SPR target", 0.001, 0.999)
        at.within(benchmarks.biomass_target, "the biomass target", 0.001, 0.999)
        at.option(benchmarks.msy_rule, "MSY rule", range(1, 5))
    return benchmarks, forecast


def _benchmarks(tokens: Tokens, data: Data) -> Benchmarks:
    tokens.block = "benchmarks"
    kind = tokens.option("benchmark type", range(4))
    msy_rule = tokens.option("MSY rule", range(0 if not kind else 1, 5), {5: "economic yield"})
    spr_target = tokens.number("the SPR target", most=0.999)
    biomass_target = tokens.number("the biomass target")
    limit = tokens.number("the limit fraction", -1, 1) if kind == 3 else None
    biology, selectivity, relative_f = (
        _year_pair(tokens, data, name) for name in ("biology", "selectivity", "relative F")
    )
    _year_pair(tokens, data, "recruit distribution")
    _year_pair(tokens, data, "stock-recruit parameters")
    as_forecast = tokens.option("source of relative F", (1, 2)) == 2
    return Benchmarks(kind, msy_rule, spr_target, biomass_target, limit, biology, selectivity, relative_f, as_forecast)


def _year_pair(tokens: Tokens, data: Data, name: str) -> Years:
    at, pair = tokens.row(2, f"the years of {name}")
    return _calendar_years(tokens, at, data, pair, name)


def _calendar_years(tokens: Tokens, at: Place, data: Data, pair: list[float], name: str) -> Years:
    years = []
    for code in (at.whole(value, f"a year of {name}") for value in pair):
        year = data.last_year + code if code <= 0 else code
        year = data.first_year if code == FIRST_YEAR_CODE else year
        years.append(min(max(year, data.first_year), data.last_year))
        if years[-1] != year:
            tokens.warn(f"{year}, a year of {name}, is outside the model: {years[-1]} is used", at)
    at.within(years[1], f"the last year of {name}", years[0])
    return years[0], years[1]


def _years(tokens: Tokens, data: Data, kind: int) -> Forecast:
    count = tokens.integer("the number of forecast years", 1, MOST_FORECAST_YEARS)
    multiplier = tokens.number("the F multiplier")
    if kind == 5:
        tokens.at.within(multiplier, "the F multiplier", 0)
    first = tokens.number("the years of selectivity")
    if first == LIST_OF_YEARS:
        means = _listed_years(tokens, data)
    else:
        pair = [first, tokens.number("the years of selectivity")]
        means = {SELECTIVITY: _calendar_years(tokens, tokens.at, data, pair, "selectivity")}
        means[RELATIVE_F] = _year_pair(tokens, data, "relative F")
        means[RECRUITMENT] = _year_pair(tokens, data, "mean recruitment")
        if tokens.switch("the switch for selectivity from the parameters"):
            del means[SELECTIVITY]
    every_year = (data.first_year, data.last_year)
    return Forecast(
        kind=kind,
        years=range(data.last_year + 1, data.last_year + 1 + count),
        selectivity_years=means.get(SELECTIVITY),
        relative_f_years=means.get(RELATIVE_F, every_year),
        recruitment_years=means.get(RECRUITMENT, every_year),
        f_multiplier=multiplier,
    )


def _listed_years(tokens: Tokens, data: Data) -> dict[int, Years]:
    """Means of M, recruit distribution and movement change nothing, as those never vary."""
    means = {}
    for at, (item, method, *pair) in tokens.rows(4, "years to average"):
        item = at.option(item, "forecast mean of item", (1, 4, 5, 10, 11, 12))
        if at.option(method, "averaging method", (0, 1)) or item != SELECTIVITY:
            means[item] = _calendar_years(tokens, at, data, pair, f"item {item}")
    return means


def _control_rule(tokens: Tokens, forecast: Forecast) -> Forecast:
    tokens.block = "control rule"
    rule = tokens.option("control rule", range(5))
    upper, lower = tokens.number("the upper point"), tokens.number("the lower point")
    if lower < 0:
        raise tokens.at.refusal("a protection level (a negative lower point)")
    if rule and lower >= (1 if upper < 0 else upper):
        raise tokens.at.error("the control rule's lower point must be below its upper point")
    buffers = _buffers(tokens, forecast.years if rule else range(0))
    tokens.block = "forecast loops and recruitment"
    loops = tokens.integer("the number of loops", 1, 3)
    first_with_deviations = tokens.integer("the first loop with deviations")
    base = tokens.option("forecast recruitment base", range(-1, 5))
    multiplier = tokens.number("the recruitment multiplier")
    if base in (1, 2, 4):
        tokens.at.positive(multiplier, "the recruitment multiplier")
    anchor = max(tokens.option("control rule anchor", range(-1, 4)), 0) or 2  # once a spare number
    return replace(
        forecast,
        control_rule=rule,
        upper_point=1.0 if upper < 0 else upper,
        lower_point=lower,
        anchor=3 if upper < 0 else anchor,
        buffers=buffers,
        loops=loops,
        first_loop_with_deviations=first_with_deviations,
        recruitment_base={-1: 0, 3: 4}.get(base, base),
        recruitment_multiplier=multiplier if base in (1, 2, 4) else 1.0,
    )


def _buffers(tokens: Tokens, years: range) -> dict[int, float]:
    constant = tokens.number("the buffer")
    if constant >= 0:
        return dict.fromkeys(years, constant)
    listed = {}
    while (first := tokens.integer("the year of a buffer")) >= 0:
        listed[first] = tokens.number("a buffer", 0)
    tokens.number("the end of the buffers")
    if years and min(listed, default=years.stop) > years[0]:
        raise tokens.at.error(f"no buffer is listed for {years[0]}")
    return {year: listed[max(first for first in listed if first <= year)] for year in years}


def _catch_rules(tokens: Tokens, data: Data, forecast: Forecast) -> Forecast:
    tokens.block = "caps and allocations"
    first_cap_year = tokens.integer("the first year of caps")
    if tokens.number("the sd of implementation error"):
        raise tokens.at.refusal("implementation error in the forecast")
    if tokens.integer("the switch for rebuilding output"):
        tokens.warn("no file for the rebuilding program is written")
    tokens.row(2, "the years of rebuilding")
    is_listed = tokens.option("source of relative F", (1, 2)) == 2
    basis = tokens.option("catch basis", (2, 3, 5, 6))
    relative_f = _relative_f(tokens, data) if is_listed else None
    fleet_caps = {_fleet(at, number, data): cap for at, (number, cap) in tokens.rows(2, "fleet caps") if cap > 0}
    area_caps = {at.whole(area, "the area", 1, 1): cap for at, (area, cap) in tokens.rows(2, "area caps") if cap > 0}
    groups = {
        _fleet(at, number, data): at.whole(group, "the group", 1, len(data.fleets)) - 1
        for at, (number, group) in tokens.rows(2, "allocation groups")
        if group > 0
    }
    return replace(
        forecast,
        first_cap_year=first_cap_year,
        relative_f=relative_f,
        catch_basis=basis,
        fleet_caps=fleet_caps,
        total_cap=area_caps.get(1),
        groups=groups,
        group_shares=_group_shares(tokens, groups, forecast.years),
        fixed_catches=_fixed_catches(tokens, data, forecast.years),
    )


def _fleet(at: Place, number: float, data: Data) -> int:
    return at.whole(number, "the fleet number", 1, len(data.fleets)) - 1


def _relative_f(tokens: Tokens, data: Data) -> Floats:
    shares = np.zeros(len(data.fleets))
    for at, (season, number, share) in tokens.rows(3, "relative F"):
        at.whole(season, "the season", 1, 1)
        fleet = _fleet(at, number, data)
        if share and data.fleets[fleet].is_survey:
            tokens.warn(f"{data.fleets[fleet].name} is a survey, and takes no share of F", at)
        else:
            shares[fleet] = at.within(share, "the relative F", 0)
    tokens.at.positive(shares.sum(), "the sum of the relative F")
    return shares


def _group_shares(tokens: Tokens, groups: dict[int, int], years: range) -> dict[int, Floats]:
    """Each row holds from its year on."""
    by_year: dict[int, Floats] = {}
    for at, (first, *shares) in tokens.rows(max(groups.values()) + 2, "shares") if groups else ():
        at.within(min(shares), "a group's share", 0)
        at.positive(sum(shares), "the sum of the groups' shares")
        first = at.whole(first, "the year")
        by_year |= {year: np.array(shares) / sum(shares) for year in years if year >= first}
    return by_year


def _fixed_catches(tokens: Tokens, data: Data, years: range) -> dict[tuple[int, int], FixedCatch]:
    tokens.block = "fixed forecast catches"
    common, common_at = tokens.integer("the basis of fixed catches"), tokens.at
    catches, outside = {}, []
    for at, (year, season, number, value, *own) in tokens.rows(4 + (common == -1), "catches"):
        basis_at, basis = (at, own[0]) if own else (common_at, common)
        basis = basis_at.option(basis, "fixed catch basis", (2, 3, 99))
        at.whole(season, "the season", 1, 1)
        fleet = _fleet(at, number, data)
        if at.whole(year, "the year") not in years:
            outside.append(at)
        elif data.fleets[fleet].is_survey:
            tokens.warn(f"{data.fleets[fleet].name} is a survey, and takes no catch", at)
        elif value != NO_CATCH:
            catches[int(year), fleet] = FixedCatch(basis, at.within(value, "the catch", 0))
    warn_of_other_years(tokens, outside, years)
    return catches
