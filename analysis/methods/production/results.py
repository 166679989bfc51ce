"""The Bayesian state-space Schaefer model (Meyer and Millar 1999; Cook 2013)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...arrays import Columns, Floats, Ints, stacked
from ...diagnostics.checklist import Fitted, Sampling, checklist, verdict_warnings
from ...diagnostics.reruns import diagnose
from ...diagnostics.residuals import Observations, Series
from ...diagnostics.retrospective import FEWEST_YEARS
from ...diagnostics.runs import Reruns, series_summary
from ...errors import refuse_idle
from ...fitting.fit import Run
from ...fitting.mixing import Mixing
from ...fitting.sampler import FEWEST_EFFECTIVE, Limits
from ...parallel import on_all_cores
from ...result import Result
from ...schema.population import ProductionCurve, ReferencePoint, SurplusProduction
from ...series.stock_data import StockData
from . import hindcast
from .inputs import build, r_prior
from .jitter import jitter
from .posterior import Posterior, sample
from .schema import Densities, Forecast, Mixed, ParameterPosterior, ParameterRow, PosteriorEstimates, ProductionSummary
from .settings import ProductionSettings

RERUN_LIMITS = Limits(r_hat=1.05, tail_effective_size=100)  # no advice rests on their tails
BINS = 40
SHARES = (0.05, 0.25, 0.5, 0.75, 0.95)


def _estimates(name: str, years: Ints, draws: Floats) -> PosteriorEstimates:
    lower, q1, value, q3, upper = np.quantile(draws, SHARES, axis=0)
    return PosteriorEstimates(
        quantity=name, year=years, lower=lower, q1=q1, value=value, q3=q3, upper=upper, se=draws.std(axis=0)
    )


def _mixed(mixing: Mixing) -> Mixed:
    return Mixed(
        r_hat=mixing.r_hat,
        bulk_r_hat=mixing.bulk_r_hat,
        folded_r_hat=mixing.folded_r_hat,
        effective_size=mixing.effective_size,
        tail_effective_size=mixing.tail_effective_size,
    )


def _parameter(posterior: Posterior, name: str) -> ParameterPosterior:
    draws = posterior.parameters[name]
    lower, q1, value, q3, upper = np.quantile(draws, SHARES)
    prior_lower, prior_median, prior_upper = posterior.model.priors[name].quantiles([0.05, 0.5, 0.95])
    return ParameterPosterior(
        lower=lower,
        q1=q1,
        value=value,
        q3=q3,
        upper=upper,
        se=float(draws.std()),
        **_mixed(posterior.mixings[name]),
        prior_lower=prior_lower,
        prior_median=prior_median,
        prior_upper=prior_upper,
    )


def _reference_point(draws: Mapping[str, Floats]) -> ReferencePoint:
    return {
        "f": float(np.median(draws["f"])),
        "biomass": float(np.median(draws["biomass"])),
        "yield": float(np.median(draws["yield"])),
        "f_se": float(draws["f"].std()),
        "biomass_se": float(draws["biomass"].std()),
        "yield_se": float(draws["yield"].std()),
    }


def _densities(posterior: Posterior) -> Columns:
    """The share of each prior and posterior in bins of equal width in the logarithm."""

    def bins(name: str, draws: Floats) -> Densities:
        low, high = np.log(np.quantile(draws, [0.001, 0.999]))
        edges = np.linspace(low - 0.25 * (high - low), high + 0.25 * (high - low), BINS + 1)
        prior = np.diff(np.interp(edges, *posterior.model.priors[name].grid()))
        found = np.histogram(np.log(draws), edges)[0] / len(draws)
        return Densities(
            parameter=name, lower=np.exp(edges[:-1]), upper=np.exp(edges[1:]), prior=prior, posterior=found
        )

    return stacked(bins(name, draws) for name, draws in posterior.parameters.items())


def _tables(posterior: Posterior) -> dict[str, Columns]:
    model, series, msy = posterior.model, posterior.series, posterior.references["msy"]
    r, k = (np.median(posterior.parameters[name]) for name in ("r", "k"))
    biomass, grid = posterior.run.series["biomass"], np.linspace(0, max(k, posterior.run.series["biomass"].max()), 80)
    usable = (msy["f"] > 0) & (msy["biomass"] > 0)
    ratios = {f"{name}_over_msy": series[name][usable] / msy[name][usable, None] for name in series if usable.any()}
    return {
        "estimates": stacked(_estimates(name, model.years, draws) for name, draws in (series | ratios).items()),
        "densities": _densities(posterior),
        "production": SurplusProduction(
            year=model.years[:-1], biomass=biomass[:-1], production=np.diff(biomass) + model.catch[:-1]
        ),
        "production_curve": ProductionCurve(biomass=grid, production=r * grid * (1 - grid / k)),
    }


def _observations(posterior: Posterior) -> Observations:
    series = []
    for name, values in posterior.model.indices.items():
        seen, sd = values > 0, np.median(posterior.parameters[f"observation_sd[{name}]"])
        predicted = np.median(
            posterior.series["biomass"][:, seen] * posterior.parameters[f"q[{name}]"][:, None], axis=0
        )
        sds = np.hypot(sd, posterior.model.known_sds.get(name, np.zeros(len(values))))
        series.append(Series("index", name, posterior.model.years[seen], values[seen], predicted, sds[seen]))
    return Observations(series)


def _reruns(stock: StockData, settings: ProductionSettings, posterior: Posterior) -> tuple[Reruns, list[Forecast]]:
    """With the forecasts that the peels make."""
    model = posterior.model

    def peeled(years: int) -> tuple[Run, list[Forecast]]:
        peel = sample(model.peeled(years), FEWEST_EFFECTIVE, settings.seed, RERUN_LIMITS)
        return peel.run, hindcast.forecasts(
            peel, posterior, settings.hindcast_years, settings.seed
        ) if peel.run.converged else []

    def changed(changes: Mapping[str, Any]) -> Run:
        return sample(build(stock, settings.changed(changes))[0], 2 * FEWEST_EFFECTIVE, settings.seed, RERUN_LIMITS).run

    count = min(settings.peels or 0, len(model.years) - FEWEST_YEARS) * posterior.run.converged
    peels = on_all_cores(peeled, range(1, count + 1))
    rows = [row for _, rows in peels for row in rows]
    return Reruns(posterior.run, changed, lambda years: peels[years - 1][0]), rows


def assess(stock: StockData, settings: ProductionSettings, units: dict[str, str]) -> Result[ProductionSummary]:
    if not settings.peels:
        refuse_idle(settings, ["hindcast_years"], "without peels")
    model, warnings = build(stock, settings)
    posterior = sample(model, settings.effective_size, settings.seed)
    run, errors = posterior.run, {name: draws.std(axis=0) for name, draws in posterior.series.items()}
    reruns, forecasts = _reruns(stock, settings, posterior)
    diagnostics, observations = diagnose(reruns, settings, errors), _observations(posterior)
    negative = float(np.mean(np.min(list(posterior.references["msy"].values()), axis=0) <= 0))
    if negative > 0.001:
        warnings.append(
            f"Process variance makes a stochastic MSY reference point negative in {negative:.1%} of draws. Those with "
            "a negative Fmsy or Bmsy are left out of the yearly ratios to them."
        )
    is_jittered = settings.jitters and run.converged
    starts = jitter(posterior, settings.jitters, settings.seed, RERUN_LIMITS) if is_jittered else None
    warnings += starts.warnings if starts else []
    mixing = posterior.mixing
    if run.converged and mixing.effective_size < settings.effective_size:
        warnings.append(f"Sampling stopped at an effective size of {mixing.effective_size:,.0f}.")
    convergence = (
        f"R-hat is at most {mixing.bulk_r_hat:.3f}, or {mixing.folded_r_hat:.3f} folded, and the effective size at "
        f"least {mixing.effective_size:,.0f}, or {mixing.tail_effective_size:,.0f} in the tails"
    )
    parameters = {name: _parameter(posterior, name) for name in posterior.parameters}
    fitted: Fitted = {
        **series_summary(run, errors),
        "problem": None if run.converged else f"the chains have not mixed ({convergence})",
        "convergence": convergence,
        **observations.summary(),
        **diagnostics.summary,  # type: ignore[typeddict-item]  # mypy wants the optional keys in it too
    }
    divergent = posterior.divergences / len(posterior.depletion)
    verdict = checklist(fitted, sampling=Sampling(divergent, negative))
    summary: ProductionSummary = {
        **fitted,
        "units": {"biomass": units["biomass"], "f": "catch over biomass"},
        "f_basis": "catch over biomass",
        "posterior": parameters,
        "draws": len(posterior.depletion),
        **_mixed(mixing),
        "divergences": posterior.divergences,
        "divergent_share": divergent,
        "negative_msy_share": negative,
        "reference_points": {name: _reference_point(draws) for name, draws in posterior.references.items()},
        "hindcast": hindcast.skill(forecasts),
        "r_distributions": r_prior(settings)[1],
        "dispersed_starts": starts.summary if starts else None,
        "settings": settings.model_dump(mode="json"),
        "columns": {},
        **verdict,  # type: ignore[typeddict-item]  # mypy wants the optional keys in it too
        "warnings": warnings + verdict_warnings("The production model", fitted, verdict) + diagnostics.warnings,
    }
    tables = _tables(posterior) | observations.tables() | diagnostics.columns
    tables |= {
        "hindcast": stacked(forecasts),
        "parameters": stacked(ParameterRow(parameter=name, **row) for name, row in parameters.items()),
    }
    tables |= starts.columns if starts else {}
    return Result(summary, columns=tables, outlook=posterior.draws if run.converged else None)
