"""MCMC beside an age-structured fit: its intervals, its checks, its outlook and AGEPRO's starting numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, TypeVar, cast

import numpy as np
from pydantic import Field

from ..arrays import Columns, Floats, or_nan, stacked
from ..diagnostics.checklist import chain_checks
from ..errors import DataError
from ..fitting.fit import Fit, Model
from ..fitting.posterior import Posterior, sample_posterior
from ..fitting.sampler import FEWEST_EFFECTIVE
from ..result import Result
from ..schema.diagnostics import Check
from ..schema.population import (
    Estimates,
    Interval,
    ParameterMixing,
    PosteriorSeries,
    PosteriorSummary,
    SampledSummary,
    StartingNumbers,
)
from ..settings import Settings, Share, Years
from .age_projection import from_posterior
from .age_structure import AgeStructure

SummaryT = TypeVar("SummaryT", bound=SampledSummary)
References = Mapping[str, Mapping[str, Floats]]  # the draws of each reference point's f, biomass and yield


class McmcSettings(Settings):
    confidence: Share = 0.9
    """The share of the posterior within each interval."""
    effective_size: Annotated[int, Field(ge=FEWEST_EFFECTIVE, le=5_000)] = FEWEST_EFFECTIVE
    """Sampling goes on until every estimate has this size in the bulk, 400 in the tails, and an R-hat of 1.01."""
    bsn_draws: Annotated[int, Field(ge=1, le=4_000)] = 1_000
    """The rows of the AGEPRO file of starting numbers."""
    bsn_recruit_years: Years | None = None
    """The years whose geometric mean recruitment is that file's first age. By default, all."""


def _quantiles(draws: Floats, confidence: float) -> list[Floats]:
    """The median, and the ends of the interval with equal tails."""
    return list(np.quantile(draws, [0.5, (1 - confidence) / 2, (1 + confidence) / 2], axis=0))


def _interval(draws: Floats, confidence: float) -> Interval:
    median, lower, upper = map(float, _quantiles(draws, confidence))
    return Interval(median=median, lower=lower, upper=upper)


def _recruit_years(fit: Fit, settings: McmcSettings) -> range:
    first, last = map(int, fit.run.years[[0, -1]])
    wanted = settings.bsn_recruit_years
    if wanted and (wanted.first < first or wanted.last > last):
        raise DataError(f"mcmc.bsn_recruit_years must lie within the model's years, {first}-{last}.")
    return wanted.years if wanted else range(first, last + 1)


@dataclass(frozen=True)
class Sampled:
    fit: Fit
    posterior: Posterior
    settings: McmcSettings
    recruit_years: range
    seed: int

    @classmethod
    def of(cls, model: Model, fit: Fit, settings: McmcSettings, seed: int) -> Sampled:
        """The fit must have converged. The model is its own, or the same in other parameters."""
        years = _recruit_years(fit, settings)
        return cls(fit, sample_posterior(model.objective, fit, settings.effective_size, seed), settings, years, seed)

    def checks(self) -> list[Check]:
        drawn, estimates = self.posterior.estimates, self.fit.estimates
        shares_below = {name: float(np.mean(drawn[name][:, -1] < estimates[name][-1])) for name in ("ssb", "f")}
        return list(chain_checks(self.posterior, shares_below))

    def _summary(self, references: References, starting: StartingNumbers | None) -> PosteriorSummary:
        posterior, confidence, series = self.posterior, self.settings.confidence, {}
        for name in self.fit.run.series:
            median, lower, upper = _quantiles(posterior.estimates[name], confidence)
            series[name] = {"median": median.tolist(), "lower": lower.tolist(), "upper": upper.tolist()}
        return {
            **cast(PosteriorSeries, series),
            "confidence": confidence,
            "reference_points": {
                name: {key: _interval(draws, confidence) for key, draws in point.items()}
                for name, point in references.items()
            },
            "has_mixed": posterior.has_mixed,
            "chains": posterior.chains,
            "draws": posterior.count,
            "r_hat": posterior.mixing.r_hat,
            "effective_size": posterior.mixing.effective_size,
            "tail_effective_size": posterior.mixing.tail_effective_size,
            "divergences": posterior.divergences,
            "starting_numbers": starting,
        }

    def _tables(self) -> dict[str, Columns]:
        def rows(name: str) -> Estimates:
            draws, years = self.posterior.estimates[name], self.fit.run.years
            median, lower, upper = _quantiles(draws, self.settings.confidence)
            return Estimates(quantity=name, year=years, value=median, se=draws.std(axis=0), lower=lower, upper=upper)

        mixings = (
            ParameterMixing(
                parameter=label,
                r_hat=each.r_hat,
                effective_size=each.effective_size,
                tail_effective_size=each.tail_effective_size,
            )
            for label, each in self.posterior.parameter_mixings.items()
        )
        return {"posterior": stacked(map(rows, self.fit.run.series)), "mixing": stacked(mixings)}

    def _warnings(self, exact_points: Sequence[str]) -> Iterator[str]:
        found = self.posterior.mixing
        if not self.posterior.has_mixed:
            yield (
                "The MCMC chains have not mixed, so the posterior must not be used. Status, projections and advice "
                "draw from the Hessian instead, and no AGEPRO file is written."
            )
            return
        if found.effective_size < self.settings.effective_size:
            yield f"Sampling stopped at an effective size of {found.effective_size:,.0f}."
        if exact_points:
            yield (
                f"Some draws of the posterior have no reference point {' or '.join(exact_points)}. Such a point has "
                "no posterior interval, and status takes it as exact."
            )

    def _starting_numbers(self, file: str) -> tuple[StartingNumbers, str]:
        """AGEPRO's bootstrap file and its description: a row for each draw, of numbers at age after the last year."""
        drawn, years, recruited = self.posterior.estimates, self.fit.run.years, self.recruit_years
        rows = self.posterior.rows(self.settings.bsn_draws, drawn["ssb"][:, -1], np.random.default_rng(self.seed))
        past = drawn["recruits"][rows][:, np.isin(years, recruited)]
        numbers = np.column_stack([np.exp(np.log(past).mean(axis=1)), drawn["survivors"][rows]])
        described = StartingNumbers(
            file=file, year=int(years[-1]) + 1, draws=len(rows), recruit_years=[recruited[0], recruited[-1]]
        )
        return described, "".join(" ".join(f"{number:.7g}" for number in row) + "\n" for row in numbers)

    def added_to(
        self, result: Result[SummaryT], stock: AgeStructure, percents: Sequence[int], bsn_file: str
    ) -> Result[SummaryT]:
        """Only chains that have mixed take the place of the Hessian in the outlook, or give starting numbers."""
        summary, outlook, files = copy(result.summary), result.outlook, dict(result.files)
        points = {name: point for name, point in summary["reference_points"].items() if or_nan(point["biomass"]) > 0}
        references: References = {}
        starting = None
        if self.posterior.has_mixed:
            starting, files[bsn_file] = self._starting_numbers(bsn_file)
        if self.posterior.has_mixed and outlook:
            references = stock.reference_draws(self.posterior.estimates, list(points), percents)
            outlook = partial(from_posterior, stock, self.fit, self.posterior, references)
        summary["posterior"] = self._summary(references, starting)
        exact_points = [name for name in points if name not in references]
        summary["warnings"] = [*summary["warnings"], *self._warnings(exact_points)]
        return replace(result, summary=summary, columns=result.columns | self._tables(), files=files, outlook=outlook)
