"""The settings of the envelope."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator, Field

from ...series.swept_area import SweptArea
from ...settings import Name, Positive, Several, Years

Range = Annotated[list[Positive], Several, Field(min_length=2, max_length=2), AfterValidator(sorted)]


class EnvelopeSettings(SweptArea):
    index: Name | None = None
    years: Years | None = None
    catchability: Range
    f: Range
    natural_mortality: Positive
