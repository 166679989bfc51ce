"""A calibration's results."""

from typing import NotRequired

from typing_extensions import TypedDict

from ...schema.common import MethodSummary, Number


class RatioEstimate(TypedDict):
    """The new vessel's total over the reference's, per unit of effort."""

    factor: float
    """The ratio."""
    se: Number
    """Its standard error."""
    pairs: int
    """The number of pairs of tows."""


class Ratios(TypedDict):
    """The ratio estimates of one season, or of all."""

    number: RatioEstimate | None
    """Of numbers; null if there are too few catches."""
    weight: RatioEstimate | None
    """Of weight, likewise."""


class CandidateFit(TypedDict):
    model: str
    """The form of the factor in length."""
    by_season: bool
    """Whether each season is fitted apart."""
    parameters: int
    """The number of parameters."""
    negative_log_likelihood: Number
    """The negative log-likelihood at the estimates."""
    aicc: Number
    """Akaike's criterion, corrected for small samples."""
    converged: bool
    """Whether the fit converged."""


class RankedFit(CandidateFit):
    """One candidate model."""

    delta_aicc: Number
    """Its AICc less the least of those that converged."""
    weight: Number
    """Its Akaike weight."""


class Factor(TypedDict):
    """The new vessel's catch over the reference's."""

    season: str
    """The season, or all."""
    length_cm: Number
    """The length; null if the factor holds at all lengths."""
    factor: float
    """The factor."""
    se: Number
    """Its standard error."""
    pairs: NotRequired[int]
    """Of a ratio estimate, the number of pairs of tows."""


class CalibrationSummary(MethodSummary):
    """Calibration factors between two vessels."""

    model: str
    """The model that the factors are from."""
    pairs: int
    """The number of pairs of tows."""
    ratio: dict[str, Ratios]
    """The ratio estimates, by season and for all."""
    models: list[RankedFit]
    """The candidate models, the best first."""
    factors: list[Factor]
    """The factors of the chosen model."""
    calibrations_csv: str
    """Those factors as the text of a calibrations file."""


SUMMARY = CalibrationSummary
TABLES: dict[str, type] = {}
