"""Where a stock stands: the one set of estimates and draws on which status, projections and advice all rest."""

from __future__ import annotations

from dataclasses import dataclass

from ...result import Result
from ...schema.status import Status
from ..projection.overfishing_limit import OverfishingLimit
from ..projection.scenarios import Future


@dataclass(frozen=True)
class Standing:
    status: Result[Status]
    limit: OverfishingLimit | None = None
    future: Future | None = None
    last_catch_year: int | None = None  # later catch is no part of the advice
    has_major_pattern: bool = False
