"""The settings of AIM."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from ...series.moving_means import Alignment
from ...settings import DEFAULT_SEED, DrawCount, Name, Seed, Settings, Share, Window, Years


def _british(value: Any) -> Any:
    return value.lower().replace("centered", "centred") if isinstance(value, str) else value


class AimSettings(Settings):
    index: Name | None = None
    """The index to use. By default, the stock's only one."""
    years: Years | None = None
    """The years to use. Data outside them play no part, not even in the means."""
    smoothing_years: Window = 1
    """The years in the mean of the index for relative F."""
    smoothing: Annotated[Alignment, BeforeValidator(_british)] = "trailing"
    """Where that mean lies. A centred one needs an odd number of years."""
    replacement_years: Window = 5
    """The years that the replacement ratio looks back."""
    randomizations: DrawCount = 10_000
    """The draws of the randomization test."""
    bootstraps: DrawCount = 10_000
    """The refits of the bootstrap."""
    confidence: Share = 0.9
    """The coverage of the bootstrap interval."""
    seed: Seed = DEFAULT_SEED
    """Seeds the test and the bootstrap."""

    @model_validator(mode="after")
    def _centred_window_is_odd(self) -> Self:
        if self.smoothing == "centred" and self.smoothing_years % 2 == 0:
            raise ValueError("a centred mean needs an odd number of smoothing_years")
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if "smoothing_years" not in self.model_fields_set:
            yield "smoothing", "without smoothing_years"
