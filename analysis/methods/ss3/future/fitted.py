"""What the fit hands over, as plain arrays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ....arrays import Floats, Ints


@dataclass(frozen=True)
class Fitted:
    """Every array has a leading axis of cases, or a length of 1 there if it is the same in all.

    Case 0 is the estimate. Each further case is the estimate moved by `step` times one column of a root of the
    parameters' covariance, so a quantity's standard error is the norm of its changes over `step`.
    """

    step: float
    # By label, where a parameter is estimated; the others keep their start.
    parameters: Mapping[str, Floats]
    natural_mortality: Floats  # case, sex, age
    # These two are not read with wtatage.ss.
    spawning_output: Floats  # case, age: of one female, not yet times the fraction female under sexes = -1
    january_weight: Floats  # case, sex, age
    # Selectivity, for each distinct set of years: case, set, fleet, sex, age.
    set_of_year: Ints  # from the first year to the end of the forecast, as the parameters have it
    age_selectivity: Floats
    # Sums over length of the mid-year age-length matrix times size selectivity and the share that dies or is
    # retained, without and with weight. Age selectivity is not in them. They are not read with wtatage.ss.
    dead_by_size: Floats
    retained_by_size: Floats
    dead_weight_by_size: Floats
    retained_weight_by_size: Floats
    fleet_f: Floats  # case, year, fleet; harvest rates under Pope's method
    # Case, year, sex, age: on 1 January with the year's recruits, to the year after the last. In that one, recruits
    # that settle in the year of their spawning are not read.
    numbers: Floats
    ssb: Floats  # case, year
    recruits: Floats  # case, year
    virgin_ssb: Floats  # case
