"""The settings of the VPA."""

from __future__ import annotations

from ...diagnostics.settings import PeelSettings
from ...settings import Ages, ByAge, CountOrYears, Fraction, FractionByAge, Mortality, Names, Positive, Years


class VpaSettings(PeelSettings):
    natural_mortality: Mortality | None = None
    """One value, one for each age, or `by_year` for the input table. It is required unless Lowestoft files give it."""
    terminal_f: Positive
    """The F of the full ages in the last year."""
    full_ages: Ages
    """The ages that are fully selected."""
    years: Years | None = None
    """The years to use. By default, all."""
    ages: Ages | None = None
    """The ages to use. By default, all."""
    plus_group: bool = True
    """Whether the last age holds all older fish."""
    terminal_selectivity: ByAge | None = None
    """The last year's F at age over `terminal_f`. By default, the pattern, iterated."""
    oldest_f: Positive | None = None
    """The F of the oldest true age and the plus group. By default, the mean of the younger full ages."""
    pattern_years: CountOrYears = 3
    """The years that the pattern averages: a span, or a count of the fished years before the last."""
    maturity: FractionByAge | None = None
    """The share mature at each age, for SSB. That is at catch weights, unless Lowestoft files have the stock's."""
    spawning_time: Fraction = 0.0
    """The fraction of the year at which fish spawn."""
    components: Names | None = None
    """The catch components to use. By default, all."""
