"""The simulated truth: an age-structured stock that is fished down and then rebuilds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtr

Floats = NDArray[np.float64]

STOCK = "simulated_hake"
SPECIES = "901"
YEARS = np.arange(1990, 2025)
AGES = np.arange(1, 11)  # the last is a plus group
LENGTHS_CM = np.arange(5, 71)

NATURAL_MORTALITY = 0.4  # besides predation
FULL_PREDATION = 0.45 * (1 + 0.3 * np.sin((YEARS - 1990) / 4))
HALF_YEARS = (0.3, 0.8)  # when in each half the fish are as long as those caught and eaten in it
UNFISHED_RECRUITS = 8e7
STEEPNESS = 0.6
RECRUITMENT_SD = 0.3
FULL_F = np.interp(YEARS, [1990, 1996, 2003, 2009, 2016, 2024], [0.25, 0.5, 1.1, 0.7, 0.2, 0.22])

ASYMPTOTIC_LENGTH_CM, GROWTH_RATE, AGE_AT_ZERO_LENGTH = 48.0, 0.35, -0.1
LENGTH_CV = 0.1
LOG_A, B = -12.1, 3.05  # weight_kg = exp(LOG_A) x length_cm ^ B
WEIGHT_AT_LENGTH_KG = np.exp(LOG_A) * LENGTHS_CM**B
WEIGHT_SD = 0.08  # of the log weight of one fish

AGE_AT_HALF_MATURITY = 2.0
MATURITY = expit(2.5 * (AGES - AGE_AT_HALF_MATURITY))
FISHED_AT_LENGTH = expit((LENGTHS_CM - 27) / 2.2)
EATEN_AT_LENGTH = expit((25 - LENGTHS_CM) / 1.8)


def length_given_age(year_fraction: float) -> Floats:
    """The share of each age (rows) in each 1 cm length class (columns), at a time of year."""
    mean = ASYMPTOTIC_LENGTH_CM * (1 - np.exp(-GROWTH_RATE * (AGES + year_fraction - AGE_AT_ZERO_LENGTH)))
    edges = np.concatenate([[-np.inf], LENGTHS_CM[:-1] + 0.5, [np.inf]])
    return np.diff(ndtr((edges - mean[:, None]) / (LENGTH_CV * mean[:, None])), axis=1)


def weight_at_age_kg(year_fraction: float) -> Floats:
    return length_given_age(year_fraction) @ WEIGHT_AT_LENGTH_KG


LENGTHS_BY_HALF = np.array([length_given_age(time) for time in HALF_YEARS])
FISHERY_SELECTIVITY = (LENGTHS_BY_HALF @ FISHED_AT_LENGTH).mean(axis=0)
PREDATION_SELECTIVITY = (LENGTHS_BY_HALF @ EATEN_AT_LENGTH).mean(axis=0)


@dataclass(frozen=True)
class Population:
    """Arrays are by year and age."""

    years: NDArray[np.int64]
    numbers: Floats  # on 1 January
    fishing_mortality: Floats
    predation_mortality: Floats

    @property
    def total_mortality(self) -> Floats:
        return self.fishing_mortality + self.predation_mortality + NATURAL_MORTALITY

    def numbers_at(self, year_fraction: float) -> Floats:
        return self.numbers * np.exp(-self.total_mortality * year_fraction)

    def deaths(self, mortality: Floats) -> Floats:
        return mortality / self.total_mortality * (self.numbers - self.numbers_at(1))

    def _at_length(self, mortality: Floats, selected: Floats) -> Floats:
        """Deaths by year, half, age and length."""
        exposed = (
            np.stack([self.numbers_at(time) for time in HALF_YEARS], axis=1)[..., None] * LENGTHS_BY_HALF * selected
        )
        return exposed * (self.deaths(mortality) / exposed.sum(axis=(1, 3)))[:, None, :, None]

    @cached_property
    def caught_at_length(self) -> Floats:
        return self._at_length(self.fishing_mortality, FISHED_AT_LENGTH)

    @cached_property
    def eaten_at_length(self) -> Floats:
        return self._at_length(self.predation_mortality, EATEN_AT_LENGTH)


def _survivorship(total_mortality: Floats) -> Floats:
    survivors = np.exp(-np.concatenate([[0], np.cumsum(total_mortality[:-1])]))
    survivors[-1] /= 1 - np.exp(-total_mortality[-1])
    return survivors


def simulate_population(rng: np.random.Generator) -> Population:
    fishing_mortality = FULL_F[:, None] * FISHERY_SELECTIVITY
    predation = FULL_PREDATION[:, None] * PREDATION_SELECTIVITY
    total_mortality = NATURAL_MORTALITY + predation + fishing_mortality
    spawning_weight = MATURITY * weight_at_age_kg(0)
    unfished = UNFISHED_RECRUITS * _survivorship(NATURAL_MORTALITY + predation.mean(axis=0)) @ spawning_weight
    luck = rng.lognormal(-(RECRUITMENT_SD**2) / 2, RECRUITMENT_SD, len(YEARS))

    numbers = np.empty_like(fishing_mortality)
    numbers[0] = 0.85 * UNFISHED_RECRUITS * _survivorship(total_mortality[0])
    for year in range(1, len(YEARS)):
        depletion = numbers[year - 1] @ spawning_weight / unfished
        beverton_holt = 4 * STEEPNESS * depletion / (1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion)
        survivors = numbers[year - 1] * np.exp(-total_mortality[year - 1])
        numbers[year] = [UNFISHED_RECRUITS * beverton_holt * luck[year], *survivors[:-1]]
        numbers[year, -1] += survivors[-1]
    return Population(YEARS, numbers, fishing_mortality, predation)


def steady_population(years: range, full_f: float) -> Population:
    """The same equilibrium in every year, so that each year's records are one replicate of a known truth."""
    fishing_mortality = np.tile(full_f * FISHERY_SELECTIVITY, (len(years), 1))
    predation = np.tile(FULL_PREDATION[0] * PREDATION_SELECTIVITY, (len(years), 1))
    numbers = UNFISHED_RECRUITS * _survivorship(NATURAL_MORTALITY + predation[0] + fishing_mortality[0])
    return Population(np.array(years), np.tile(numbers, (len(years), 1)), fishing_mortality, predation)
