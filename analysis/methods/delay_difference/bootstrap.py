"""Refits to resampled survey residuals, and the draws that projections start from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Floats
from ...fitting import optimiser
from ...fitting.fit import SERIES, Fit
from ...outlook.draws import Draws, FutureSettings, Recruits, Year
from ...parallel import on_all_cores
from .dynamics import Stages, StageYear
from .model import Data, DelayDifference, curve_recruits
from .reference_points import per_recruit_points, recent_mean

DRAWN = (*SERIES, "ungrown", "natural_mortality")  # as far as the fit has them
# How each block moves when the whole stock is scaled up.
WITH_SCALE = {"log_first_spawners": 1.0, "log_recruits": 1.0, "log_curve_level": 1.0, "log_q": -1.0}
LEAST_FREEDOM = 0.01
BATCH = 100
ACCEPTED_GRADIENT = 1e-2
FEWEST_KEPT = 0.5  # the share of refits that must converge for the rest to stand for them
LARGEST_SHIFT = 0.25  # of the refits' median from the estimate, in their own sds, before it is reported


@dataclass(frozen=True)
class Refits:
    estimates: dict[str, Floats] = field(default_factory=dict)  # one refit a row; empty where there are none to use
    warnings: list[str] = field(default_factory=list)


def _resampled(model: DelayDifference, fit: Fit, count: int, rng: np.random.Generator) -> Floats:
    """A fit shrinks residuals, so each is widened by its leverage first.

    Each prior is moved by a draw from itself; otherwise every refit would have the same scale. So is each
    penalty on M. The fit leaves the catch next to no residuals, so its errors are drawn from its CV.
    """
    series = model.index_series(fit.details)
    errors = np.split(fit.se("log_predicted"), np.cumsum([len(each.years) for each in series])[:-1])
    logs = []
    for each, se in zip(series, errors, strict=True):
        residuals = each.residuals / np.sqrt(np.maximum(1 - (se / each.sd) ** 2, LEAST_FREEDOM))
        logs.append(np.log(each.predicted) + each.sd * rng.choice(residuals - residuals.mean(), (count, len(se))))
    shifts = np.zeros((count, len(model.indices)))
    for at, index in enumerate(model.indices):
        if index.settings.prior:
            draws = np.log(rng.beta(*index.settings.prior.shapes, count))
            shifts[:, at] = np.median(draws) - draws
    uncertain = model.uncertain_catches
    fitted_shifts = np.log(fit.details["catch"][uncertain] / model.catch[uncertain])
    catch_shifts = fitted_shifts + model.catch_sd[uncertain] * rng.standard_normal((count, len(uncertain)))
    fitted_errors = [fit.values[f"mortality_deviation[{year}]"] for year in model.mortality_years]
    centres = np.array(fitted_errors) + rng.standard_normal((count, len(fitted_errors)))
    return np.hstack(Data(np.hstack(logs), catch_shifts, centres, shifts))


def _shift_warnings(found: Mapping[str, Floats], estimates: Mapping[str, Floats]) -> list[str]:
    """Centring the refits on the fit hides any bias, so one that is large beside their spread and noise is told."""
    warnings = []
    for name, word in (("ssb", "SSB"), ("f", "F")):
        last, estimate = found[name][:, -1], estimates[name][-1]
        if estimate > 0 and (last > 0).all():
            logs = np.log(last / estimate)
            noise = 3 * np.sqrt(np.pi / 2 / len(logs))  # three standard errors of a median, in sds
            if abs(np.median(logs)) > (LARGEST_SHIFT + noise) * logs.std():
                warnings.append(
                    f"The bootstrap's median of the last {word} is {np.exp(np.median(logs)):.0%} of the estimate, "
                    "which may therefore be biased. The refits are rescaled to centre on the estimate."
                )
    return warnings


def centred(kept: list[dict[str, Floats]], count: int, estimates: Mapping[str, Floats]) -> Refits:
    """The refits that converged, of `count`, scaled so that their medians are the fit's own estimates."""
    failed = f"{count - len(kept):,} of {count:,} bootstrap refits did not converge"
    if len(kept) < FEWEST_KEPT * count:
        return Refits(warnings=[f"{failed}, so the bootstrap is not used. Projections draw from the covariance."])
    found = {name: np.array([row[name] for row in kept]) for name in DRAWN if name in estimates}
    scaled = {
        name: rows * estimates[name] / np.maximum(np.median(rows, axis=0), 1e-300) for name, rows in found.items()
    }
    left_out = [f"{failed}, and are left out."] * (len(kept) < count)
    return Refits(scaled, left_out + _shift_warnings(found, estimates))


def bootstrap(model: DelayDifference, fit: Fit, count: int, seed: int) -> Refits:
    """There are none of a fit that did not converge."""
    if not (count and fit.run.converged):
        return Refits()
    objective, parameters, original = model.objective, model.objective.parameters, model.objective.data
    samples = _resampled(model, fit, count, np.random.default_rng(seed))
    direction = np.array([WITH_SCALE.get(block.name, 0.0) for block in parameters.blocks for _ in block.labels])
    values = parameters.bounded(fit.y)

    def refits(batch: Floats) -> list[dict[str, Floats]]:
        found = []
        with np.errstate(all="ignore"):
            for objective.data in batch:
                start = parameters.unbounded(values + direction * objective.data[-len(model.indices) :].sum(), 0.01)
                point, _ = optimiser.bfgs(objective, start, fit.metric, gradient_target=ACCEPTED_GRADIENT / 10)
                if point.max_gradient < ACCEPTED_GRADIENT:
                    found.append(objective.outputs(point.y)[1])
        objective.data = original
        return found

    kept = [row for rows in on_all_cores(refits, np.split(samples, range(BATCH, count, BATCH))) for row in rows]
    return centred(kept, count, fit.estimates)


def _drawn_references(
    model: DelayDifference, mortalities: Floats, recruits: Floats
) -> dict[str, tuple[Floats, Floats]]:
    """F and SSB of the reference points under each draw's own M, of those that every draw has."""
    points = per_recruit_points(model, mortalities)
    return {name: (f, spawners * recruits) for name, (f, spawners, _) in points.items() if np.isfinite(f).all()}


def _total_biomass(year: Year) -> Floats:
    assert isinstance(year, StageYear)
    return year.stages.total


def draws(
    model: DelayDifference, fit: Fit, refits: Mapping[str, Floats], settings: FutureSettings, scale: float
) -> Draws:
    """From the bootstrap if there is one, and otherwise from the covariance."""
    names = [name for name in DRAWN if name in fit.estimates]
    if refits:
        drawn = {name: refits[name][np.arange(settings.draws) % len(refits["f"])] for name in names}
    else:
        drawn = dict(zip(names, fit.draws(names, settings.draws, settings.rng(0)), strict=True))
    recruits, ssb, f = drawn["recruits"], drawn["ssb"][:, -1], drawn["f"][:, -1]
    curve = partial(curve_recruits, model.settings.recruitment, fit.details["curve"]) if model.has_curve else None
    future = Recruits.of(settings, model.years[1:], recruits[:, 1:], curve, fit.details["deviations"])
    last_m: Any = model.settings.natural_mortality
    future_m = last_m
    references = {}
    if model.settings.mortality_deviations:
        last_m, future_m = drawn["natural_mortality"][:, -1], recent_mean(model, drawn["natural_mortality"].T)
        references = _drawn_references(model, future_m, recruits[:, 1:].mean(axis=1))
    last = Stages(model.biology, scale * recruits[:, -1], scale * ssb, scale * np.minimum(drawn["ungrown"][:, 0], ssb))
    year = StageYear(last.dying_at(last_m), future, int(model.years[-1])).advance(f / scale)
    year = replace(year, stages=year.stages.dying_at(future_m))
    return Draws(year.year, year, ssb, f, references, future.span, takes=("recruitment",), total_biomass=_total_biomass)
