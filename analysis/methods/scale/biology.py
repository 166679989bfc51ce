"""The growth, mortality and maturity of each sex, or of the sexes combined."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ...arrays import Floats, Ints, by_age
from ...population.lengths import Growth, LengthWeight
from .settings import LengthAtAge, ScaleSettings

COMBINED = "combined"
SHORTEST_CM = 0.5


@dataclass(frozen=True)
class Sex:
    name: str
    recruit_share: float
    ages: Ints
    natural_mortality: float
    size: Growth | LengthAtAge
    length_weight: LengthWeight
    maturity: Floats  # 0 in a sex that is no part of the spawning biomass

    def length_at_age(self, time: float) -> tuple[Floats, Floats]:
        """The mean and sd at a time of year."""
        size = self.size
        if isinstance(size, Growth):
            mean = size.asymptotic_length_cm * -np.expm1(-size.k * (self.ages + time - size.t0))
            mean = np.maximum(mean, SHORTEST_CM)
            return mean, size.cv * mean
        given = np.array(size.mean_cm)
        cvs = np.array(size.sd_cm) / given if size.sd_cm else np.full(len(given), size.cv)
        if size.time is None:
            return given, cvs * given
        # The first and last years' growth goes on beyond the given ages.
        extended = np.pad(given, 1, mode="reflect", reflect_type="odd")
        steps = np.arange(len(given)) + time - size.time
        mean = np.maximum(np.interp(steps, np.arange(-1, len(given) + 1), extended), SHORTEST_CM)
        return mean, np.interp(steps, np.arange(len(given)), cvs) * mean

    @property
    def longest_cm(self) -> float:
        """Three sds above the greatest mean."""
        if isinstance(self.size, Growth):
            return self.size.asymptotic_length_cm * (1 + 3 * self.size.cv)
        mean, sd = self.length_at_age(1)
        return float((mean + 3 * sd).max())

    def length_key(self, lengths: Floats, time: float) -> Floats:
        """The share of each age (rows) in each bin, from the bins' middles. The end bins are open."""
        mean, sd = self.length_at_age(time)
        edges = np.concatenate([[-np.inf], (lengths[1:] + lengths[:-1]) / 2, [np.inf]])
        return np.diff(ndtr((edges - mean[:, None]) / sd[:, None]), axis=1)

    def weight_at_length(self, lengths: Floats) -> Floats:
        return np.exp(self.length_weight.log_a) * lengths**self.length_weight.b

    def weight_at_age(self, lengths: Floats, time: float) -> Floats:
        return self.length_key(lengths, time) @ self.weight_at_length(lengths)


def sexes_of(settings: ScaleSettings) -> list[Sex]:
    ages, found = np.array(settings.ages.years), []
    females = settings.sexes.female_share if settings.sexes else 1.0
    for name in ("female", "male") if settings.sexes else (COMBINED,):
        own = settings.biology_of(name)
        size = own.growth or own.length_at_age
        assert own.natural_mortality is not None  # the settings are checked to be complete
        assert own.length_weight is not None
        assert size is not None
        maturity = by_age(own.maturity or [0], ages, "maturity")
        share = 1 - females if name == "male" else females
        found.append(Sex(name, share, ages, own.natural_mortality, size, own.length_weight, maturity))
    return found
