"""The fitted stock as plain arrays, at the estimates and beside them, for benchmarks and the forecast."""

from __future__ import annotations

from collections.abc import Hashable

import casadi as ca
import numpy as np

from ....arrays import Floats
from ....fitting.fit import Fit, covariance_root
from ....fitting.matrices import distinct
from ....fitting.objective import Symbol
from ..future.fitted import Fitted
from ..model.model import Ss3Model
from ..model.selectivity import DEAD, RETAINED, Measure

STEP = 1e-4  # of a standard error
BY_SIZE: dict[str, tuple[int, Measure]] = {
    "dead_by_size": (DEAD, "numbers"),
    "retained_by_size": (RETAINED, "numbers"),
    "dead_weight_by_size": (DEAD, "weight"),
    "retained_weight_by_size": (RETAINED, "weight"),
}


def _symbols(model: Ss3Model) -> dict[Hashable, Symbol]:
    stock, inputs = model.population, model.inputs
    biology, first, share = stock.biology, stock.years[:1], 1
    if inputs.data.ssb_times_fraction_female:
        share = stock.values(inputs.control.biology.fraction_female)
    symbols: dict[Hashable, Symbol] = {
        "main deviations": stock.recruitment.main,
        "m": stock.m,
        "spawning output": stock.spawning_output[: len(biology.ages), 0] / share,
        "weight": biology.january_weight(first),
        "f": ca.horzcat(*stock.f.values()).T,
        "numbers": ca.horzcat(stock.numbers, stock.survivors),
        "ssb": stock.ssb,
        "recruits": stock.recruits,
        "virgin ssb": stock.b0,
    }
    for gear in stock.gears:
        symbols["age_selectivity", gear.number] = gear.by_age
        for name, (part, measure) in BY_SIZE.items():
            is_read = not (inputs.weights or inputs.data.fleets[gear.number].is_survey)
            unread = ca.DM.ones(gear.by_age.shape)
            symbols[name, gear.number] = gear.through_lengths(part, measure, biology.mid_year) if is_read else unread
    return symbols


def _in_cases(model: Ss3Model, cases: Floats) -> dict[Hashable, Floats]:
    """What no estimated parameter changes has one case."""
    symbols = _symbols(model)
    arrays = {key: symbol.full().T[None] for key, symbol in symbols.items() if isinstance(symbol, ca.DM)}
    evaluate = model.objective.evaluator({key: symbol for key, symbol in symbols.items() if key not in arrays})
    for number, y in enumerate(cases):
        for key, values in evaluate(y).items():
            if not number:
                arrays[key] = np.empty((len(cases), *values.shape))
            arrays[key][number] = values
    return arrays


def handover(model: Ss3Model, fit: Fit) -> Fitted:
    data, parameters, gears = model.inputs.data, model.objective.parameters, model.population.gears
    cases = np.vstack([fit.y, *([fit.y + STEP * covariance_root(fit.metric).T] if fit.spread else [])])
    arrays = _in_cases(model, cases)
    firsts, set_of_year = distinct([gear.period for gear in gears])

    def by_sex(cells: Floats) -> Floats:
        return cells.reshape(*cells.shape[:-1], data.sexes, -1)

    def by_set(name: str) -> Floats:
        of_fleets = (arrays[name, gear.number][:, gear.period[firsts]] for gear in gears)
        return by_sex(np.stack(np.broadcast_arrays(*of_fleets), axis=2))

    values = dict(
        zip(fit.labels, np.array([parameters.bounded(y)[parameters.estimated] for y in cases]).T, strict=True)
    )
    main = (each.label for each in model.inputs.control.recruitment.main.values())
    values |= dict(zip(main, arrays["main deviations"].reshape(len(arrays["main deviations"]), -1).T, strict=True))
    return Fitted(
        step=STEP,
        parameters=values,
        natural_mortality=by_sex(arrays["m"][:, 0]),
        spawning_output=arrays["spawning output"][:, 0],
        january_weight=by_sex(arrays["weight"][:, 0]),
        set_of_year=set_of_year,
        fleet_f=arrays["f"],
        numbers=by_sex(arrays["numbers"]),
        ssb=arrays["ssb"][:, 0],
        recruits=arrays["recruits"][:, 0],
        virgin_ssb=arrays["virgin ssb"][:, 0, 0],
        **{name: by_set(name) for name in ("age_selectivity", *BY_SIZE)},
    )
