"""The settings of the VPA."""

from __future__ import annotations

from collections.abc import Iterator

from ...diagnostics.settings import PeelSettings
from ...settings import Ages, ByAge, Fraction, FractionByAge, Names, Positive, Window, Years


class VpaSettings(PeelSettings):
    natural_mortality: ByAge
    terminal_f: Positive
    full_ages: Ages
    years: Years | None = None
    ages: Ages | None = None
    plus_group: bool = True
    terminal_selectivity: ByAge | None = None
    oldest_f: Positive | None = None
    pattern_years: Window = 3  # those before the last
    maturity: FractionByAge | None = None
    spawning_time: Fraction = 0.0
    components: Names | None = None

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not self.maturity:
            yield "spawning_time", "without maturity"
