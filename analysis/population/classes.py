"""The classes in which fish die: their ages, or the lengths over which each age is spread."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Classes:
    """Without a key, the classes are the ages themselves."""

    key: Floats | None = None  # the share of each age (rows) in each class

    def by_age(self, values: Floats) -> Floats:
        """Each age's mean of a value by class. Survival is averaged so, never mortality."""
        return values if self.key is None else values @ self.key.T

    def fish(self, numbers_at_age: Floats) -> Floats:
        return numbers_at_age if self.key is None else numbers_at_age @ self.key

    def of_ages(self, values: Floats, numbers_at_age: Floats) -> Floats:
        """Each class's mean of a value by age."""
        if self.key is None:
            return values
        return self.fish(values * numbers_at_age) / np.maximum(self.fish(numbers_at_age), 1e-300)
