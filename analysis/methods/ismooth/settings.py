"""The settings of Ismooth."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from ...settings import Names, Positive, Settings, Year


class IsmoothSettings(Settings):
    indices: Names | None = None
    lagged: Names | None = None  # these count in the year after they were taken
    standardise: bool = False
    last_year: Year | None = None
    window_years: Annotated[int, Field(ge=5, le=300)] = 33
    span_years: Positive = 9.9
