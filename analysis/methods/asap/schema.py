"""ASAP's results."""

from typing_extensions import TypedDict

from ...schema.common import Number
from ...schema.diagnostics import COHORT_TABLES
from ...schema.population import AGE_STRUCTURED_TABLES, POSTERIOR_TABLES, SampledSummary, StockRecruitCurve


class BevertonHolt(TypedDict):
    """The stock-recruit curve, alpha × SSB / (beta + SSB)."""

    alpha: Number
    """The most recruits that the curve gives."""
    beta: Number
    """The spawning biomass that gives half of them."""
    steepness: Number
    """The share of unfished recruitment at a fifth of unfished spawning biomass."""
    steepness_is_estimated: bool
    """Whether steepness is estimated, not fixed."""


class FileProjectionYear(TypedDict):
    """One year of the deterministic projection that an ASAP3 file asks for."""

    year: int
    """The year."""
    multiplier: Number
    """The directed F on the most selected age."""
    landings: Number
    """The directed fleets' landings."""
    discards: Number
    """Their dead discards."""
    biomass: Number
    """The biomass on 1 January."""
    ssb: Number
    """The spawning biomass."""


class AsapSummary(SampledSummary):
    """The statistical catch-at-age model."""

    stock_recruit: BevertonHolt
    """The stock-recruit curve."""
    projection: list[FileProjectionYear]
    """The file's own projection; empty unless it asks for one."""


SUMMARY = AsapSummary
TABLES = AGE_STRUCTURED_TABLES | COHORT_TABLES | POSTERIOR_TABLES | {"stock_recruit_curve": StockRecruitCurve}
