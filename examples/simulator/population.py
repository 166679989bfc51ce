"""The simulated truth: an age-structured stock that is fished down and then rebuilds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtr

Floats = NDArray[np.float64]

STOCK = "simulated_hake"
SPECIES = "901"
YEARS = np.arange(1990, 2025)
AGES = np.arange(1, 11)  # the last is a plus group
LENGTHS_CM = np.arange(5, 71)

NATURAL_MORTALITY = 0.4
UNFISHED_RECRUITS = 6e7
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
FISHERY_SELECTIVITY = expit((AGES - 2.0) / 0.5)
DISCARDED_SHARE = np.array([0.9, 0.4, 0.1, 0.03, *[0.02] * 6])


def length_given_age(year_fraction: float) -> Floats:
    """The share of each age (rows) in each 1 cm length class (columns), at a time of year."""
    mean = ASYMPTOTIC_LENGTH_CM * (1 - np.exp(-GROWTH_RATE * (AGES + year_fraction - AGE_AT_ZERO_LENGTH)))
    edges = np.concatenate([[-np.inf], LENGTHS_CM[:-1] + 0.5, [np.inf]])
    return np.diff(ndtr((edges - mean[:, None]) / (LENGTH_CV * mean[:, None])), axis=1)


def weight_at_age_kg(year_fraction: float) -> Floats:
    return length_given_age(year_fraction) @ WEIGHT_AT_LENGTH_KG


@dataclass(frozen=True)
class Population:
    """Arrays are by year and age."""

    years: NDArray[np.int64]
    numbers: Floats  # on 1 January
    fishing_mortality: Floats

    @property
    def total_mortality(self) -> Floats:
        return self.fishing_mortality + NATURAL_MORTALITY

    def numbers_at(self, year_fraction: float) -> Floats:
        return self.numbers * np.exp(-self.total_mortality * year_fraction)

    @property
    def catch_numbers(self) -> Floats:
        return self.fishing_mortality / self.total_mortality * (self.numbers - self.numbers_at(1))


def _survivorship(total_mortality: Floats) -> Floats:
    survivors = np.exp(-np.concatenate([[0], np.cumsum(total_mortality[:-1])]))
    survivors[-1] /= 1 - np.exp(-total_mortality[-1])
    return survivors


def simulate_population(rng: np.random.Generator) -> Population:
    fishing_mortality = FULL_F[:, None] * FISHERY_SELECTIVITY
    spawning_weight = MATURITY * weight_at_age_kg(0)
    unfished = UNFISHED_RECRUITS * _survivorship(np.full(len(AGES), NATURAL_MORTALITY)) @ spawning_weight
    luck = rng.lognormal(-(RECRUITMENT_SD**2) / 2, RECRUITMENT_SD, len(YEARS))

    numbers = np.empty_like(fishing_mortality)
    numbers[0] = 0.85 * UNFISHED_RECRUITS * _survivorship(NATURAL_MORTALITY + fishing_mortality[0])
    for year in range(1, len(YEARS)):
        depletion = numbers[year - 1] @ spawning_weight / unfished
        beverton_holt = 4 * STEEPNESS * depletion / (1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion)
        survivors = numbers[year - 1] * np.exp(-NATURAL_MORTALITY - fishing_mortality[year - 1])
        numbers[year] = [UNFISHED_RECRUITS * beverton_holt * luck[year], *survivors[:-1]]
        numbers[year, -1] += survivors[-1]
    return Population(YEARS, numbers, fishing_mortality)


def steady_population(years: range, full_f: float) -> Population:
    """The same equilibrium in every year, so that each year's records are one replicate of a known truth."""
    fishing_mortality = np.tile(full_f * FISHERY_SELECTIVITY, (len(years), 1))
    numbers = UNFISHED_RECRUITS * _survivorship(NATURAL_MORTALITY + fishing_mortality[0])
    return Population(np.array(years), np.tile(numbers, (len(years), 1)), fishing_mortality)
