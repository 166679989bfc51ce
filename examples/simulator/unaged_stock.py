"""A simulated stock that is known by its lengths alone, like red hake. All its numbers are invented.

Fish grow and die month by month, and every age is followed to its end, so no assessment model is exactly true of it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, ndtr

from codend.examples.simulator.population import Floats

YEARS = np.arange(1995, 2025)
AGES = np.arange(25)
LENGTHS_CM = np.arange(1, 76)
MONTHS = (np.arange(12) + 0.5) / 12

NATURAL_MORTALITY = 0.3  # besides predation
MEDIAN_RECRUITS, RECRUITMENT_SD = 9e7, 0.45
ASYMPTOTIC_LENGTH_CM, GROWTH_RATE, AGE_AT_ZERO_LENGTH, LENGTH_CV = 50.0, 0.35, -0.1, 0.09
LOG_A, B = -12.2, 3.06
WEIGHT_KG = np.exp(LOG_A) * LENGTHS_CM**B
MATURITY = np.interp(AGES, [0, 1, 2, 3, 4], [0, 0.1, 0.6, 0.95, 1])

LANDED = expit((LENGTHS_CM - 33) / 2.5)
SELECTIVITY = {
    "landings": LANDED,
    "discards": np.exp(-(((LENGTHS_CM - 27) / 5) ** 2) / 2),
    "recreational": LANDED,
    "consumption": np.exp(-(((LENGTHS_CM - 20) / 6) ** 2) / 2),
}
FULL_F = {
    "landings": np.interp(YEARS, [1997, 2005, 2011, 2018], [0.2, 0.65, 0.55, 0.15]),
    "discards": np.interp(YEARS, [1997, 2005, 2018], [0.08, 0.16, 0.06]),
    "recreational": np.full(len(YEARS), 0.015),
    "consumption": np.interp(YEARS, [2008, 2016], [0.5, 0.85]),
}
SURVEY_TIMES = {"spring": 0.28, "fall": 0.78}
SURVEYED = expit((LENGTHS_CM - 19) / 2.5)
BEFORE_SETTLING = 0.4  # the fall survey catches age 0 this well at any length, which no curve of length describes


def length_given_age(time: float) -> Floats:
    """The share of each age (rows) at each whole centimetre."""
    mean = ASYMPTOTIC_LENGTH_CM * -np.expm1(-GROWTH_RATE * (AGES + time - AGE_AT_ZERO_LENGTH))[:, None]
    edges = np.concatenate([[-np.inf], LENGTHS_CM[:-1] + 0.5, [np.inf]])
    return np.diff(ndtr((edges - mean) / (LENGTH_CV * mean)), axis=1)


@dataclass(frozen=True)
class Truth:
    numbers: Floats  # by year, month and age, at the start of the month
    removed: dict[str, Floats]  # each fleet's fish by year, half year, age and length
    fishing_mortality: Floats  # by year and age, without predation

    @property
    def ssb_mt(self) -> Floats:
        return self.numbers[:, 0] @ (MATURITY * (length_given_age(0) @ WEIGHT_KG)) / 1000

    def removed_mt(self, fleet: str) -> Floats:
        return self.removed[fleet].sum(axis=(1, 2)) @ WEIGHT_KG / 1000

    def surveyed(self, season: str) -> Floats:
        """The fish that a survey of the whole area would catch, by year, age and length."""
        time = SURVEY_TIMES[season]
        month, part = divmod(12 * time, 1)
        alive = self.numbers[:, int(month)] ** (1 - part) * self.numbers[:, int(month) + 1] ** part
        caught = np.tile(SURVEYED, (len(AGES), 1))
        caught[0] = BEFORE_SETTLING * (season == "fall")
        return alive[..., None] * length_given_age(time) * caught


def simulate_truth(rng: np.random.Generator, times: Floats = MONTHS) -> Truth:
    """The first year's rates have held for a generation before it. Each month's fish have the lengths of `times`."""
    keys = np.array([length_given_age(time) for time in times])
    exposed = np.array([keys * curve for curve in SELECTIVITY.values()])  # by fleet, month, age and length
    rows = np.concatenate([np.zeros(len(AGES), int), np.arange(len(YEARS))])
    alive, numbers, removed = np.zeros(len(AGES)), [], []
    for full_f in np.array(list(FULL_F.values())).T[rows]:
        rates = full_f[:, None, None, None] * exposed / 12
        z = NATURAL_MORTALITY / 12 + rates.sum(axis=(0, 3))
        alive = np.concatenate([[MEDIAN_RECRUITS * rng.lognormal(0, RECRUITMENT_SD)], alive[:-1]])
        numbers.append(alive * np.exp(z - z.cumsum(axis=0)))
        deaths = rates * (numbers[-1] * -np.expm1(-z) / z)[..., None]
        removed.append(deaths.reshape(len(full_f), 2, 6, len(AGES), -1).sum(axis=2))
        alive = alive * np.exp(-z.sum(axis=0))
    by_fleet = dict(zip(SELECTIVITY, np.swapaxes(removed[len(AGES) :], 0, 1), strict=True))
    fishing = [
        np.outer(FULL_F[fleet], (keys @ curve).mean(axis=0))
        for fleet, curve in SELECTIVITY.items()
        if fleet != "consumption"
    ]
    return Truth(np.array(numbers[len(AGES) :]), by_fleet, np.sum(fishing, axis=0))
