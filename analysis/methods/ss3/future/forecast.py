"""The forecast that forecast.ss asks for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Flags, Floats
from ..files.values import Forecast
from .benchmarks import Point
from .conditions import TINY, Conditions, Fished, logistic
from .stock import Stock

TARGETS = {1: "SPR", 2: "MSY", 3: "Btgt"}
GIVEN_MULTIPLIER = 5
GIVEN_F = 99
LEAST_RAMP = 0.0001
RAMP_SHARPNESS, CAP_SHARPNESS = 100, 1000
MOST_STEPS = 40


@dataclass(frozen=True)
class Step:
    fished: Fished
    ssb: Floats
    recruits: Floats
    expected_recruits: Floats


# From a year, its conditions and its numbers to the fleets' rates.
Harvest = Callable[[int, Conditions, Floats], Floats]


class Forecaster:
    def __init__(self, stock: Stock, forecast: Forecast, points: Mapping[str, Point]) -> None:
        self.stock, self.asked = stock, forecast
        self.predation = stock.predation(forecast.relative_f_years)
        shares, multiplier = stock.relative_f(forecast.relative_f_years, forecast.relative_f)
        if forecast.kind in TARGETS:
            multiplier = points[TARGETS[forecast.kind]].multiplier
        elif forecast.kind == GIVEN_MULTIPLIER:
            multiplier = np.full(1, forecast.f_multiplier)
        most = stock.inputs.control.fishing.most_f
        multiplier = multiplier + logistic(30 * (multiplier - most)) * (most - multiplier)
        self.limit_f = multiplier[:, None] * shares
        anchor = points.get("MSY") if forecast.anchor == 3 else None
        self.anchor = stock.curve.b0 if forecast.anchor == 1 else (anchor or points["unfished"]).ssb
        self.overfishing_limits: dict[int, Floats] = {}
        self._catches: dict[int, Floats] = {}
        self._ruled_f: dict[int, Floats] = {}

    def run(self) -> dict[int, Step]:
        """The third loop takes the catches of the second from a stock with other recruits."""
        asked = self.asked
        if not np.isfinite(self.limit_f[0].sum() + self.anchor[0]):
            return {}
        if asked.loops == 1:
            self.stock.warn("With one loop, the forecast applies no control rule, fixed catch, cap or allocation.")
        first = self._at_limit if asked.loops == 1 else self._by_rule
        steps = self._project(first, min(asked.loops, 2) >= asked.first_loop_with_deviations)
        if asked.loops == asked.first_loop_with_deviations == 3:
            steps = self._project(self._as_settled, has_deviations=True)
        return steps

    def _project(self, harvest: Harvest, has_deviations: bool) -> dict[int, Step]:
        stock, recruitment = self.stock, self.stock.inputs.control.recruitment
        numbers, steps = stock.next_numbers, {}
        for year in self.asked.years:
            # As in Stock Synthesis, a forecast year's summary biomass has the weights of the year before.
            conditions = replace(stock.in_year(year), summary_weight=stock.in_year(year - 1).january_weight)
            deviation = recruitment.forecast.get(year) if has_deviations else None
            luck = np.exp(stock.value(deviation)) if deviation else 1.0
            if not recruitment.enters_next_year:
                ssb = (numbers[:, 0] * conditions.spawning_output).sum(axis=1)
                numbers = conditions.with_recruits(numbers, self._expected(year, ssb) * luck)
            fished = conditions.year(numbers, harvest(year, conditions, numbers))
            ssb = fished.ssb if recruitment.enters_next_year else ssb
            expected = self._expected(year, ssb)
            steps[year], numbers = Step(fished, ssb, expected * luck, expected), fished.survivors
            if recruitment.enters_next_year:
                numbers = conditions.with_recruits(numbers, expected * luck)
        return steps

    def _expected(self, year: int, ssb: Floats) -> Floats:
        stock, asked = self.stock, self.asked
        if asked.recruitment_base == 2:
            base = stock.curve.r0
        elif asked.recruitment_base == 4:
            base = stock.fitted.recruits[:, stock.rows(asked.recruitment_years)].mean(axis=1)
        else:
            base = stock.curve.recruits(ssb) * stock.regime(year)
        return base * asked.recruitment_multiplier

    def _at_limit(self, year: int, conditions: Conditions, numbers: Floats) -> Floats:
        f = self.predation + self.limit_f
        self.overfishing_limits[year] = conditions.year(numbers, f).dead_catch
        return f

    def _by_rule(self, year: int, conditions: Conditions, numbers: Floats) -> Floats:
        asked = self.asked
        at_limit = conditions.year(numbers, self._at_limit(year, conditions, numbers))
        ssb = at_limit.ssb
        if not self.stock.inputs.control.recruitment.enters_next_year:
            ssb = ssb - numbers[:, 0, 0] * conditions.spawning_output[:, 0]
        scale = self._ramp(ssb) * (asked.buffers[year] if asked.control_rule in (1, 2) else 1)
        f = self._with_fixed_catches(year, conditions, numbers, self.predation + scale[:, None] * self.limit_f)
        catches = conditions.year(numbers, f).catch(_selected(conditions, asked.catch_basis)) * conditions.is_fishing
        if asked.control_rule >= 3:
            catches = catches * asked.buffers[year]
        self._catches[year] = self._shared_out(year, catches) if year >= asked.first_cap_year else catches
        return self._as_settled(year, conditions, numbers)

    def _as_settled(self, year: int, conditions: Conditions, numbers: Floats) -> Floats:
        selected = _selected(conditions, self.asked.catch_basis)
        # A fleet that retains nothing has no retained catch to solve for, and keeps the rule's F.
        has_catch = conditions.is_fishing & selected[0].any(axis=(-2, -1))
        start = self.predation + self._ruled_f[year] * ~has_catch
        return self._taking(year, conditions, numbers, start, has_catch, self._catches[year], selected)

    def _ramp(self, ssb: Floats) -> Floats:
        asked = self.asked
        if not asked.control_rule:
            return np.ones(1)
        high, low = asked.upper_point * self.anchor, np.maximum(asked.lower_point * self.anchor, 1e-12)
        rise = (ssb - low) / (high - low) * (high / ssb if asked.control_rule in (1, 3) else 1)
        over_low, over_high = (logistic(RAMP_SHARPNESS * (ssb - point)) for point in (low, high))
        below_high = (1 - over_low) * LEAST_RAMP * ssb / low + over_low * (LEAST_RAMP + (1 - LEAST_RAMP) * rise)
        return np.maximum((1 - over_high) * below_high + over_high, 0)

    def _with_fixed_catches(self, year: int, conditions: Conditions, numbers: Floats, f: Floats) -> Floats:
        fleets = self.stock.inputs.data.fleets
        is_fixed, catches = np.zeros(len(fleets), bool), np.zeros((1, len(fleets)))
        selected = [conditions.dead_weight[:, number] for number in range(len(fleets))]
        for number, fleet in enumerate(fleets):
            if not (fixed := self.asked.fixed_catches.get((year, number))):
                continue
            if not conditions.is_fishing[number]:
                self.stock.warn(f"{fleet.name} is a predator, so its catches in forecast.ss are not applied.")
            elif fixed.basis == GIVEN_F:
                f[:, number] = fixed.value
            else:
                is_fixed[number], catches[0, number] = True, fixed.value
                selected[number] = _selected(conditions, fixed.basis + 3 * fleet.catch_in_numbers)[:, number]
        if is_fixed.any():
            stacked = np.stack(np.broadcast_arrays(*selected), axis=1)
            f = self._taking(year, conditions, numbers, f * ~is_fixed, is_fixed, catches, stacked)
        self._ruled_f[year] = f * conditions.is_fishing
        return f

    def _shared_out(self, year: int, catches: Floats) -> Floats:
        """Fleet caps, then the cap on the total, then the groups' shares."""
        asked, catches = self.asked, catches.copy()
        for fleet, cap in asked.fleet_caps.items():
            catches[:, fleet] /= _excess(catches[:, fleet], cap)
        if asked.total_cap:
            catches /= _excess(catches.sum(axis=1), asked.total_cap)[:, None]
        if year not in asked.group_shares:
            return catches
        together = catches[:, list(asked.groups)].sum(axis=1)
        for group, share in enumerate(asked.group_shares[year]):
            members = [fleet for fleet, own in asked.groups.items() if own == group]
            own_catch = catches[:, members].sum(axis=1)
            if share and together[0] and not own_catch[0]:
                self.stock.warn(f"Allocation group {group + 1} has no F in the forecast, so its share is not caught.")
            catches[:, members] *= (share * together / np.where(own_catch > 0, own_catch, 1))[:, None]
        return catches

    def _taking(
        self,
        year: int,
        conditions: Conditions,
        numbers: Floats,
        f: Floats,
        is_solved: Flags,
        catches: Floats,
        selected: Floats,
    ) -> Floats:
        """Newton's method on the catch equation, for the rates of some fleets."""
        most, fleets = self.stock.inputs.control.fishing.most_f, np.eye(len(is_solved))
        for _ in range(MOST_STEPS):
            fished = conditions.year(numbers, f)
            available = fished.available(selected)
            shortfall = (catches - f * available) * is_solved
            is_free = is_solved & (available > 0) & ~((f >= most) & (shortfall > 0))
            slopes = available[..., None] * fleets + f[..., None] * _crowding(fished, selected)
            slopes = np.where(is_free[..., None], slopes, fleets)
            change = np.linalg.solve(slopes, (shortfall * is_free)[..., None])[..., 0]
            f = np.where(is_free, np.clip(f + change, 0, most), f)
            if np.abs(change).max() < 1e-7:  # the error left is about its square
                break
        for fleet in np.flatnonzero(shortfall[0] > 1e-3 * catches[0] + TINY):
            name = self.stock.inputs.data.fleets[fleet].name
            self.stock.warn(f"In the forecast, {name} cannot take its catch of {year} at the largest F.")
        return f


def _selected(conditions: Conditions, basis: int) -> Floats:
    c = conditions
    return {2: c.dead_weight, 3: c.retained_weight, 5: c.dead, 6: c.retained}[basis]


def _excess(catch: Floats, cap: float) -> Floats:
    ratio = catch / cap
    return 1 + logistic(CAP_SHARPNESS * (ratio - 1)) * (ratio - 1)


def _crowding(fished: Fished, selected: Floats) -> Floats:
    """How what is available to each fleet changes with the rate of each other."""
    dead = fished.conditions.dead
    if fished.conditions.is_pope:
        return np.zeros((1, dead.shape[1], dead.shape[1]))
    thinning = fished.numbers * (np.exp(-fished.z) - fished.present) / fished.z
    weighted = selected * thinning[:, None]
    return weighted.reshape(*weighted.shape[:2], -1) @ dead.reshape(*dead.shape[:2], -1).swapaxes(1, 2)
