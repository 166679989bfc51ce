"""The settings of Ismooth."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from ...settings import Names, Positive, Settings, Year


class IsmoothSettings(Settings):
    indices: Names | None = None
    """The indices to average. By default, the stock's only one, or every survey in a file."""
    lagged: Names | None = None
    """Those that count in the year after they were taken, usually the fall's."""
    standardise: bool = False
    """Divides each index by its mean first."""
    last_year: Year | None = None
    """The last year to use. By default, the latest."""
    window_years: Annotated[int, Field(ge=5, le=300)] = 33
    """The years up to the last that the loess is fitted to."""
    span_years: Positive = 9.9
    """The loess span is this over the years covered."""
