"""The fishing mortality that takes a year's catches. Matrices are cells by fishing fleets."""

from __future__ import annotations

from dataclasses import dataclass

import casadi as ca
import numpy as np

from ....fitting.matrices import logistic
from ....fitting.objective import Symbol
from ..files.values import Fishing

POPE, HYBRID = 1, 3


@dataclass(frozen=True)
class Season:
    """What one year's fishing starts from."""

    numbers: Symbol
    m: Symbol
    killed: Symbol  # at an F of 1
    landed: Symbol  # the same, in each fleet's catch unit
    catch: Symbol  # by fleet; 0 where F is not to be found from it
    given_f: Symbol  # by fleet; 0 where it is


@dataclass(frozen=True)
class Fished:
    f: Symbol  # by fleet; harvest rates under Pope's method
    z: Symbol
    survivors: Symbol
    exposed: Symbol  # the numbers that catches are taken from
    crash: Symbol = 0  # the penalty for catches that the stock cannot yield


def kept_positive(x: Symbol, least: float = 1e-6) -> tuple[Symbol, Symbol]:
    """ADMB's posfun: x bent so as to stay above 0, and the penalty for doing so."""
    shortfall = ca.fmax(least - x, 0)
    return ca.fmax(x, least) - shortfall * least / (least + shortfall), 0.01 * ca.sumsqr(shortfall)


def at_rates(season: Season, f: Symbol) -> Fished:
    z = season.m + ca.mtimes(season.killed, f)
    survivors = season.numbers * ca.exp(-z)
    return Fished(f, z, survivors, (season.numbers - survivors) / z)


def hybrid(season: Season, given: Fishing) -> Fished:
    """Pope's harvest rates, tuned towards Baranov's equation. The fixed number of steps is part of the model."""
    numbers, m, catch, most = season.numbers, season.m, season.catch, given.most_f
    is_tuned = catch > 0

    def landed_from(exposed: Symbol) -> Symbol:
        return ca.mtimes(exposed.T, season.landed).T

    def landed_under(z: Symbol) -> Symbol:
        return landed_from((numbers - numbers * ca.exp(-z)) / z)

    rate = catch / (landed_from(numbers * ca.exp(-0.5 * m)) + 0.1 * catch + (catch <= 0))
    is_low = logistic(-30 * (rate - 0.95))
    f = -ca.log(1 - is_low * rate - 0.95 * (1 - is_low)) * is_tuned
    for _ in range(given.iterations - 1):
        fishing = ca.mtimes(season.killed, f + season.given_f)
        shortfall = ca.sum1(catch) / (ca.dot(f, landed_under(m + fishing)) + 0.0001)
        rate = catch / (landed_under(m + shortfall * fishing) + 0.0001)
        is_low = logistic(-30 * (rate - 0.95 * most))
        f = (is_low * rate + (1 - is_low) * most) * is_tuned
    return at_rates(season, f + season.given_f)


def pope(season: Season, given: Fishing) -> Fished:
    """The whole catch is taken at mid-year."""
    half_survival, most = ca.exp(-0.5 * season.m), given.most_f
    exposed = season.numbers * half_survival
    spare, fleet_crash = kept_positive(most - season.catch / (ca.mtimes(exposed.T, season.landed).T + 1e-7))
    rates = (most - spare) * (season.catch > 0)
    spare, cell_crash = kept_positive(most - ca.mtimes(season.killed, rates) * exposed / (exposed + 1e-7))
    escaping = 1 - most + spare
    survivors = exposed * half_survival * escaping
    return Fished(rates, season.m - ca.log(escaping), survivors, exposed, fleet_crash + cell_crash)


def equilibrium_mortality(m: Symbol, fishing: Symbol, given: Fishing) -> Symbol:
    """Z, from the fleets' summed rates in each cell. High harvest rates are bent to stay under the ceiling."""
    if given.method != POPE:
        return m + fishing
    most = given.most_f
    is_low = logistic(-40 * (fishing - most))
    bent = logistic(-(fishing - 0.2) * float(np.log(1 / most - 1) / (most - 0.2)))
    return m - ca.log(1 - fishing - (fishing > 0.2) * (1 - is_low) * (bent - fishing))
