"""The stock's life history, in the terms that Stock Synthesis takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Ints, by_age
from ....errors import DataError
from ....population.lengths import Growth, LengthWeight
from ....population.stock_inputs import MORTALITY_MART, Inputs
from ....settings import BY_YEAR
from .settings import BuildSettings

REQUIRED = "ages, natural_mortality, growth, length_weight, maturity and indices"
MOST_CELLS = 2_000_000
ROOM_TO_GROW = 1.2  # the bins reach this much further if the longest fish are estimated


@dataclass(frozen=True)
class Life:
    """SS3 follows fish from age 0. Those under the first of `ages` are neither caught, counted nor mature."""

    ages: Ints
    natural_mortality: Floats  # from age 0
    maturity: Floats  # from age 0
    growth: Growth
    length_weight: LengthWeight
    edges: Floats  # of the length bins, with the end of the last
    settlement_age: int

    @property
    def bin_cm(self) -> float:
        return float(self.edges[1] - self.edges[0])

    def length(self, age: Floats | float) -> Floats:
        curve = self.growth.asymptotic_length_cm * -np.expm1(-self.growth.k * (np.asarray(age) - self.growth.t0))
        return np.maximum(curve, self.edges[0])

    def weight(self, age: Floats) -> Floats:
        return np.exp(self.length_weight.log_a) * self.length(age) ** self.length_weight.b

    @property
    def young_age(self) -> float:
        """Where the curve starts. Before it, SS3's fish grow in a straight line from the first bin."""
        candidates = np.arange(max(self.ages[0], 0.5), self.ages[-1], 0.5)
        return float(candidates[np.argmax(self.length(candidates) > self.edges[1])])


def _natural_mortality(inputs: Inputs, settings: BuildSettings, ages: Ints) -> Floats:
    assert settings.natural_mortality is not None
    by_year = inputs.natural_mortality(settings.natural_mortality, ages)
    if settings.natural_mortality != BY_YEAR and len(inputs.stock.marts.get(MORTALITY_MART, ())):
        inputs.warnings.append(f"Stock Synthesis does not use {MORTALITY_MART}, but the M of its own settings.")
    if not np.allclose(by_year, by_year[0]):
        raise DataError(
            f"natural_mortality: {MORTALITY_MART} varies by year, and this model's M cannot. Give one M for each "
            "age, with consumption for the part that varies, or use asap."
        )
    if not (by_year > 0).all():
        raise DataError("natural_mortality must be above 0 at every age.")
    return np.pad(by_year[0], (ages[0], 0), mode="edge")


def _maturity(inputs: Inputs, given: list[float], ages: Ints) -> Floats:
    maturity = np.pad(by_age(given, ages, "maturity"), (ages[0], 0))
    if maturity[0]:
        inputs.warnings.append("Fish of age 0 cannot spawn in Stock Synthesis, so their maturity is taken as 0.")
        maturity[0] = 0
    if not maturity.any():
        raise DataError("maturity is 0 at every age, so there is no spawning biomass.")
    return maturity


def _edges(settings: BuildSettings, growth: Growth) -> Floats:
    """Whole centimetres fall in the middle of their bins, which reach three sds above L∞."""
    longest = growth.asymptotic_length_cm * (1 + 3 * growth.cv)
    if {"asymptotic_length", "cv"} & set(settings.estimate_growth):
        longest *= ROOM_TO_GROW
    count = int(min(longest / settings.bin_cm, MOST_CELLS))
    return np.arange(1, count + 2) * settings.bin_cm - min(settings.bin_cm, 1) / 2


def life_of(inputs: Inputs, settings: BuildSettings) -> Life:
    growth, weights, maturity = settings.growth, settings.length_weight, settings.maturity
    if not (settings.ages and settings.natural_mortality and growth and weights and maturity and settings.indices):
        raise DataError(f"give file, or else {REQUIRED}.")
    ages, edges = np.array(settings.ages.years), _edges(settings, growth)
    sizes = (len(inputs.years), len(ages), len(edges) - 1)
    if min(sizes) < 3 or np.prod(sizes) > MOST_CELLS:
        raise DataError(
            f"the model needs at least 3 years, ages and length bins, and at most {MOST_CELLS:,} of their combinations."
        )
    if settings.spawning_time and ages[0] == 0:
        raise DataError(
            "spawning_time: in Stock Synthesis, fish that are spawned after the start of a year arrive in the next. "
            "Start ages at 1, or remove spawning_time."
        )
    life = Life(
        ages,
        _natural_mortality(inputs, settings, ages),
        _maturity(inputs, maturity, ages),
        growth,
        weights,
        edges,
        settlement_age=int(settings.spawning_time > 0),
    )
    if life.length(life.young_age) <= edges[1]:
        raise DataError(f"growth: fish of every age are in the first bin of {settings.bin_cm:g} cm. Check k and t0.")
    if (months := inputs.stock.year_months).first_month != 1:
        inputs.warnings.append(
            f"Stock Synthesis counts age from the start of the fishing year, in month {months.first_month}. Its "
            "growth settings must do so too, and are taken as given."
        )
    return life
