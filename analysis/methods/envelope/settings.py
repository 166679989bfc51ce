"""The settings of the envelope."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator, Field

from ...series.swept_area import SweptArea
from ...settings import Name, Positive, Several, Years

Range = Annotated[list[Positive], Several, Field(min_length=2, max_length=2), AfterValidator(sorted)]


class EnvelopeSettings(SweptArea):
    index: Name | None = None
    """The index to use. By default, the stock's only one."""
    years: Years | None = None
    """The years to use. By default, all."""
    catchability: Range
    """The lowest and highest swept-area catchability."""
    f: Range
    """The lowest and highest F."""
    natural_mortality: Positive
    """M, per year."""
