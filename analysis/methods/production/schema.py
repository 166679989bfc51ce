"""The production model's results."""

from typing import NotRequired

from typing_extensions import TypedDict

from ...schema.common import Number
from ...schema.diagnostics import RERUN_TABLES, Fits, JitterRow
from ...schema.population import Estimates, PopulationSummary, ProductionCurve, SurplusProduction
from ...schema.tables import NumberColumn, TextColumn


class Mixed(TypedDict):
    r_hat: Number
    """The larger of the bulk and folded R-hat (Vehtari et al. 2021)."""
    bulk_r_hat: NotRequired[Number]
    """The R-hat that sees chains which differ in location."""
    folded_r_hat: NotRequired[Number]
    """The R-hat that sees chains which differ in spread."""
    effective_size: float
    """The effective number of draws, for the median."""
    tail_effective_size: NotRequired[float]
    """The same for the 5th or 95th percentile, whichever is less."""


class ParameterPosterior(Mixed):
    """One parameter's posterior, beside its prior."""

    lower: float
    """The posterior's 5th percentile."""
    q1: float
    """Its lower quartile."""
    value: float
    """Its median."""
    q3: float
    """Its upper quartile."""
    upper: float
    """Its 95th percentile."""
    se: Number
    """Its standard deviation."""
    prior_lower: float
    """The prior's 5th percentile."""
    prior_median: float
    """Its median."""
    prior_upper: float
    """Its 95th percentile."""


class Skill(TypedDict):
    """How well the peels foresee the years that they leave off."""

    years_ahead: int
    """How far ahead they look."""
    forecasts: int
    """The number of years foreseen."""
    mase: Number
    """The mean absolute scaled error of the log index; under 1 beats the last value."""
    covered: float
    """The share of the full fit's biomasses that lie in the forecasts' 90% intervals."""


class RDistribution(TypedDict):
    """One family's fit to the draws of r from life history."""

    distribution: str
    """The family."""
    mean: float
    """The fit's mean."""
    sd: float
    """Its standard deviation."""
    negative_log_likelihood: float
    """That of the draws; the lowest fits best."""
    is_used: bool
    """Whether it is the prior on r."""


class DispersedStarts(TypedDict):
    """Runs of the sampler from starts that are drawn from the priors."""

    starts: int
    """The number of starts."""
    converged: int
    """The number whose chains mixed."""
    same_posterior: int
    """The number of those whose medians all lie between the fit's 35th and 65th percentiles."""


class StartRow(JitterRow):
    """One row per jittered start."""

    shift: float
    """The farthest from 0.5 that the median of a parameter, or of the last biomass, ranks among the fit's draws."""


class ProductionSummary(PopulationSummary, Mixed):
    """The Bayesian Schaefer model. Estimates are posterior medians, and measures of mixing the worst of any."""

    posterior: dict[str, ParameterPosterior]
    """Each parameter, by its name."""
    draws: int
    """The number of draws."""
    divergences: int
    """The number of transitions that diverged."""
    divergent_share: float
    """Their share of all transitions."""
    negative_msy_share: float
    """The share of draws in which a stochastic MSY reference point is negative."""
    hindcast: list[Skill]
    """The skill of the forecasts, by years ahead."""
    r_distributions: NotRequired[list[RDistribution]]
    """The families that were fitted to r, where its prior is from life history."""
    dispersed_starts: NotRequired[DispersedStarts | None]
    """What the jittered starts found, where there are any."""


class PosteriorEstimates(Estimates):
    """One row per year and series: biomass, f, biomass_over_msy and f_over_msy."""

    q1: NumberColumn
    """The posterior's lower quartile."""
    q3: NumberColumn
    """Its upper quartile."""


class ParameterRow(ParameterPosterior):
    """One row per parameter."""

    parameter: str
    """The parameter's name."""


class Densities(TypedDict):
    """One row per parameter and bin."""

    parameter: TextColumn
    """The parameter's name."""
    lower: NumberColumn
    """The bin's lower edge."""
    upper: NumberColumn
    """Its upper edge."""
    prior: NumberColumn
    """The prior's share in the bin."""
    posterior: NumberColumn
    """The posterior's share."""


class Forecast(TypedDict):
    """One row per peel, year foreseen and index."""

    year: int
    """The year foreseen."""
    years_ahead: int
    """How far it lies past the peel's last year."""
    index_name: str
    """The index."""
    lower: float
    """The 5th percentile of the forecast biomass."""
    biomass: float
    """Its median."""
    upper: float
    """Its 95th percentile."""
    observed: float
    """The index that was observed."""
    predicted: float
    """The median index that was forecast."""
    last_observed: float
    """The last index that the peel saw."""
    fitted: float
    """The biomass in the full fit."""


SUMMARY = ProductionSummary
TABLES = RERUN_TABLES | {
    "estimates": PosteriorEstimates,
    "parameters": ParameterRow,
    "densities": Densities,
    "fits": Fits,
    "production": SurplusProduction,
    "production_curve": ProductionCurve,
    "hindcast": Forecast,
    "jitter": StartRow,
}
