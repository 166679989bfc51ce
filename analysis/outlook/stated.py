"""What a run of another program states of its own uncertainty and future, where codend cannot project it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

Compared = Literal["f", "biomass"]


class Spread(NamedTuple):
    """Of the last F or biomass over a limit."""

    log_sd: float  # NaN where it is unknown
    is_correlation_assumed: bool = False


class StatedLimit(NamedTuple):
    """The run's own OFL."""

    catch: float
    se: float
    reference: str  # the reference point at whose F it is taken


@dataclass(frozen=True)
class Stated:
    spreads: Mapping[tuple[Compared, str | None], Spread]  # by reference point; None for an exact limit
    year: int  # of the OFL
    limit: StatedLimit | None
    note: str | None  # why there is no OFL, or what to know of it
    has_annual_yield: bool = True
