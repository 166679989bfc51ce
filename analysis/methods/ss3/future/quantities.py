"""Stock Synthesis's derived quantities, by its labels, with delta-method standard errors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from ....arrays import Floats
from ..files.values import Inputs
from ..record import Annual, Bases, Estimate, Target
from .benchmarks import WITH_F01, Equilibria, Point, equilibria, reference_points
from .fitted import Fitted
from .forecast import Forecaster, Step
from .stock import NO_CURVE, Stock, with_average_years

if TYPE_CHECKING:
    from ....outlook.draws import Draws, FutureSettings, Outlook

BASES = {1: "SPR", 2: "MSY", 3: "Btgt"}
TARGETS: dict[int, Target] = {1: "spr", 2: "msy", 3: "btgt"}
MSY_RULES: dict[int, Literal["yield", "spr", "btgt", "other"]] = {1: "spr", 2: "yield", 3: "btgt"}
NOTABLE_DIFFERENCE = 0.03
CURVE_POINTS = 81
UNKNOWN = np.full(1, np.nan)
Series = dict[int, Floats]  # by year, each by case


@dataclass(frozen=True)
class Derived:
    estimates: dict[str, Estimate]
    annual: Annual
    bases: Bases
    stock_recruit_curve: tuple[Floats, Floats] | None
    per_recruit: tuple[Floats, Floats, Floats]
    outlook: Outlook
    warnings: list[str]
    correlations: dict[tuple[str, str], float]


@np.errstate(all="ignore")
def derive(inputs: Inputs, fitted: Fitted, predators: Sequence[int] = (), average_years: int | None = None) -> Derived:
    """`predators` are fleets, from 0, whose rates count as natural deaths and are held at their recent mean."""
    stock = Stock(with_average_years(inputs, average_years) if average_years else inputs, fitted, predators)
    cases = equilibria(stock)
    points = reference_points(stock, cases)
    steps = {year: _past(stock, year) for year in inputs.data.years}
    limits: Series = {}
    if forecast := stock.inputs.forecast:
        forecaster = Forecaster(stock, forecast, points)
        steps |= forecaster.run()
        limits = forecaster.overfishing_limits
        if limits and forecast.kind in BASES:
            _warn_of_scale(stock, forecaster, steps[forecast.years[0]], points[BASES[forecast.kind]])
    series = _series(stock, steps, points) | {"OFLCatch": limits}
    values = _equilibrium_values(stock, points)
    values |= {f"{name}_{year}": value for name, by_year in series.items() for year, value in by_year.items()}
    return Derived(
        estimates={label: _estimate(value, fitted) for label, value in values.items() if np.isfinite(value[0])},
        annual=_annual(steps),
        bases=_bases(inputs),
        stock_recruit_curve=_stock_recruit_curve(stock),
        per_recruit=_per_recruit(cases, points),
        outlook=partial(_draws, stock, points),
        warnings=stock.warnings,
        correlations=_f_correlations(values, stock.inputs.starter.f_basis),
    )


def _warn_of_scale(stock: Stock, forecaster: Forecaster, first: Step, target: Point) -> None:
    """An F that depends on the ages in the stock is not the same in a year as at equilibrium, for the same rates."""
    year = forecaster.asked.years[0]
    at_limit = stock.in_year(year).year(first.fished.numbers, forecaster.predation + forecaster.limit_f)
    own, of_target = at_limit.reported_f[0], target.f[0]
    if abs(of_target / own - 1) > NOTABLE_DIFFERENCE:
        stock.warn(
            f"The forecast's OFL for {year} is an F of {own:.3g} in the starter file's units, where the same rates "
            f"give {of_target:.3g} as a benchmark. codend's own OFL and projections fish at the benchmark's value, so "
            "their catch differs from the forecast's. With F units 3 in the starter file, they fish at the same rates."
        )


def _draws(stock: Stock, points: Mapping[str, Point], settings: FutureSettings, scale: float) -> Draws:
    from .outlook import draw  # only status and projections need it

    return draw(stock, points, settings, scale)


def _f_correlations(values: Mapping[str, Floats], basis: int) -> dict[tuple[str, str], float]:
    """Of each year's F ratio with the F that divides it. They give F itself its errors."""
    if (divisor := f"annF_{BASES.get(basis)}") not in values:
        return {}
    changes = {label: each[1:] - each[0] for label, each in values.items() if label.startswith(("F_", divisor))}
    directions = {label: change / (np.linalg.norm(change) or 1) for label, change in changes.items()}
    return {
        (label, divisor): float(each @ directions[divisor])
        for label, each in directions.items()
        if len(each) == len(directions[divisor])
    }


def _estimate(by_case: Floats, fitted: Fitted) -> Estimate:
    if len(fitted.ssb) == 1:
        return Estimate(float(by_case[0]))
    return Estimate(float(by_case[0]), float(np.linalg.norm(by_case[1:] - by_case[0]) / fitted.step))


def _past(stock: Stock, year: int) -> Step:
    row = year - stock.inputs.data.first_year
    ssb = stock.fitted.ssb[:, row]
    return Step(stock.past(year), ssb, stock.fitted.recruits[:, row], stock.curve.recruits(ssb))


def _equilibrium_values(stock: Stock, points: Mapping[str, Point]) -> dict[str, Floats]:
    initial, initial_recruits = stock.initial()
    virgin = initial.conditions.equilibrium(0 * initial.f)
    values = {
        "SSB_Virgin": stock.curve.b0,
        "Recr_Virgin": stock.curve.r0,
        "SmryBio_Virgin": virgin.summary_biomass * stock.curve.r0,
        "SSB_Initial": initial.ssb * initial_recruits,
        "Recr_Initial": initial_recruits,
        "SmryBio_Initial": initial.summary_biomass * initial_recruits,
    }
    if not stock.inputs.benchmarks.kind:
        return values
    unfished = points["unfished"]
    values |= {
        "SSB_unfished": unfished.ssb,
        "Totbio_unfished": unfished.per_recruit.biomass() * unfished.recruits,
        "SmryBio_unfished": unfished.per_recruit.summary_biomass * unfished.recruits,
        "Recr_unfished": unfished.recruits,
    }
    for name, point in points.items():
        if name != "unfished" and np.isfinite(point.multiplier[0]):
            values |= {f"SSB_{name}": point.ssb, f"annF_{name}": point.f, f"Dead_Catch_{name}": point.dead_catch}
            values |= {f"SPR_{name}": point.spr} if name != "SPR" else {}
    msy = points["MSY"]
    return values | {"Ret_Catch_MSY": msy.retained_catch, "B_MSY/SSB_unfished": msy.ssb / unfished.ssb}


def _series(stock: Stock, steps: Mapping[int, Step], points: Mapping[str, Point]) -> dict[str, Series]:
    starter, last_year = stock.inputs.starter, stock.inputs.data.last_year
    ahead = {year: step.fished for year, step in steps.items() if year > last_year}
    with_f = {year: step for year, step in steps.items() if year in ahead or step.fished.f[0] @ stock.is_fishing}
    series = {
        "SSB": {year: step.ssb for year, step in steps.items()},
        "Recr": {year: step.recruits for year, step in steps.items()},
        "SmryBio": {year: step.fished.summary_biomass for year, step in steps.items()},
        "ForeCatch": {year: fished.dead_catch for year, fished in ahead.items()},
    }
    if any(pattern.retention_type for pattern in stock.inputs.control.size_selectivity):
        series["ForeCatchret"] = {year: x.fished(x.conditions.retained_weight) for year, x in ahead.items()}
    if starter.f_units:
        over = points[BASES[starter.f_basis]].f if starter.f_basis else 1
        ratios = {year: step.fished.reported_f / over for year, step in with_f.items()}
        series["F"] = _smoothed(ratios, starter.f_log, starter.f_mean_years, last_year)
    if starter.spr_basis:
        series["SPRratio"] = _spr_ratios(stock, with_f, points)
    if starter.depletion_basis:
        bases = _depletion_bases(stock, steps, points)
        ratios = {year: step.ssb / (starter.depletion_fraction * bases[year]) for year, step in steps.items()}
        series["Bratio"] = _smoothed(ratios, starter.depletion_log, starter.depletion_mean_years, last_year)
    return series


def _smoothed(series: Mapping[int, Floats], takes_log: bool, mean_years: int, last_year: int) -> Series:
    """Logarithms first, then means over each year and those before it. The forecast is not averaged."""
    values = {year: np.log(value) for year, value in series.items()} if takes_log else dict(series)
    if mean_years == 1:
        return values
    windows = {year: range(year - mean_years + 1, year + 1) for year in values if year <= last_year}
    return values | {year: np.mean([values[y] for y in span if y in values], axis=0) for year, span in windows.items()}


def _spr_ratios(stock: Stock, steps: Mapping[int, Step], points: Mapping[str, Point]) -> Series:
    basis = stock.inputs.starter.spr_basis
    over: Floats | float = 1 - stock.inputs.benchmarks.spr_target if basis == 1 else 1
    if basis in (2, 3):
        over = 1 - points[BASES[basis]].spr
    ratios: Series = {}
    unfished, known_for = UNKNOWN, None
    for year, step in steps.items():
        conditions, f = step.fished.conditions, step.fished.f
        if stock.predators or conditions is not known_for:
            unfished, known_for = conditions.equilibrium(f * stock.is_predator).ssb, conditions
        spr = conditions.equilibrium(f).ssb / unfished
        ratios[year] = spr if basis == 5 else (1 - spr) / over
    return ratios


def _depletion_bases(stock: Stock, steps: Mapping[int, Step], points: Mapping[str, Point]) -> Series:
    basis, ssb = stock.inputs.starter.depletion_basis, stock.fitted.ssb
    if basis == 5:
        return _ssb_without_fishing(stock, steps)
    msy = points["MSY"].ssb if basis == 2 else UNKNOWN
    bases = {1: stock.curve.b0, 2: msy, 3: ssb[:, 0], 4: ssb[:, -1], 6: points["unfished"].ssb}
    return dict.fromkeys(steps, bases[basis])


def _ssb_without_fishing(stock: Stock, steps: Mapping[int, Step]) -> Series:
    """The same history with no fishing, each year's recruits standing as far from the curve as they did."""
    (fished, recruits), (unfished, unfished_recruits) = stock.initial(), stock.initial(is_fished=False)
    luck = stock.fitted.numbers[:, 0] / np.maximum(fished.numbers * recruits[:, None, None], 1e-300)
    numbers: Floats = luck * unfished.numbers * unfished_recruits[:, None, None]
    recruitment, forecast = stock.inputs.control.recruitment, stock.inputs.forecast
    enters_next_year = recruitment.enters_next_year
    series: Series = {}
    for year, step in steps.items():
        conditions, predation = step.fished.conditions, step.fished.f * stock.is_predator
        if not enters_next_year and not series:
            numbers = conditions.with_recruits(numbers, unfished_recruits)
        series[year] = conditions.year(numbers, predation).ssb
        born = step.recruits
        is_ahead = forecast is not None and year in forecast.years and forecast.recruitment_base > 1
        if not (is_ahead or (year in recruitment.late and recruitment.late_base > 1)):
            born = born * stock.curve.recruits(series[year]) / stock.curve.recruits(step.ssb)
        if enters_next_year:
            numbers = conditions.with_recruits(conditions.year(numbers, predation).survivors, born)
        else:
            numbers = conditions.year(conditions.with_recruits(numbers, born), predation).survivors
    return series


def _annual(steps: Mapping[int, Step]) -> Annual:
    years = [step.fished for step in steps.values()]
    return Annual(
        years=np.array(list(steps)),
        biomass=np.array([year.biomass()[0] for year in years]),
        summary_biomass=np.array([year.summary_biomass[0] for year in years]),
        ssb=np.array([step.ssb[0] for step in steps.values()]),
        recruits=np.array([step.recruits[0] for step in steps.values()]),
        dead_catch=np.column_stack([year.catch(year.conditions.dead_weight)[0] for year in years]),
        retained_catch=np.column_stack([year.catch(year.conditions.retained_weight)[0] for year in years]),
        fleet_f=np.column_stack([year.f[0] for year in years]),
        expected_recruits=np.array([step.expected_recruits[0] for step in steps.values()]),
    )


def _bases(inputs: Inputs) -> Bases:
    starter, asked = inputs.starter, inputs.benchmarks
    spr_ratios = ["", f"(1-SPR)/(1-SPR_{100 * asked.spr_target:g}%)", "(1-SPR)/(1-SPR_MSY)"]
    spr_ratios += [f"(1-SPR)/(1-SPR_at_B{100 * asked.biomass_target:g}%)", "1-SPR", "SPR"]
    biomasses = ["", "Virgin_Biomass", "B_MSY", "StartYr_Biomass", "EndYr_Biomass", "Dyn_Bzero", "Bmark_Biomass"]
    b_ratio = f"{100 * starter.depletion_fraction:g}%*{biomasses[starter.depletion_basis]}"
    if starter.depletion_log:
        b_ratio += ";log"
    if starter.depletion_mean_years > 1:
        b_ratio += f";multi:{starter.depletion_mean_years}"
    return Bases(
        f_units=starter.f_units or None,
        f_ages=starter.f_ages,
        f_over=TARGETS.get(starter.f_basis),
        f_mean_years=starter.f_mean_years,
        f_is_log=starter.f_log,
        spr_ratio=spr_ratios[starter.spr_basis],
        b_ratio=b_ratio if starter.depletion_basis else "",
        spr_target=asked.spr_target,
        biomass_target=asked.biomass_target,
        btgt_is_f01=asked.kind == WITH_F01,
        msy_rule=MSY_RULES.get(asked.msy_rule, "other"),
        forecast_at=TARGETS.get(inputs.forecast.kind, "other") if inputs.forecast else None,
        is_ssb_in_mt=_is_ssb_in_mt(inputs),
    )


def _is_ssb_in_mt(inputs: Inputs) -> bool | None:
    """Spawning output that is given by age does not show its unit."""
    biology = inputs.control.biology
    if inputs.weights or biology.maturity_type == 4:
        return None
    if any(0 < parameter.phase <= inputs.starter.last_phase for parameter in biology.fecundity):
        return False
    females = biology.sexes[0]
    as_weight = {1: (1, 0), 2: (females.weight_a.start, females.weight_b.start), 3: (1, 1), 5: (0, 1)}
    return tuple(parameter.start for parameter in biology.fecundity) == as_weight.get(biology.fecundity_type)


def _stock_recruit_curve(stock: Stock) -> tuple[Floats, Floats] | None:
    if stock.curve.kind == NO_CURVE:
        return None
    ssb = np.linspace(0, 1.05 * max(stock.curve.b0[0], stock.fitted.ssb[0].max()), CURVE_POINTS)
    return ssb, stock.curve.best().recruits(ssb)


def _per_recruit(cases: Equilibria, points: Mapping[str, Point]) -> tuple[Floats, Floats, Floats]:
    """Up to twice the highest reference point."""
    highest = np.nanmax([point.multiplier[0] for point in points.values()]) or 0.5
    fished = cases.best().at(np.linspace(0, 2 * highest, CURVE_POINTS)).per_recruit
    return fished.reported_f, fished.dead_catch, fished.ssb
