"""Refits to resampled survey residuals, and the draws that projections start from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ...arrays import Floats
from ...fitting import optimiser
from ...fitting.fit import SERIES, Fit
from ...outlook.draws import Draws, FutureSettings, Recruits
from ...parallel import on_all_cores
from .dynamics import Stages, StageYear
from .model import DelayDifference, curve_recruits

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

    Each prior is moved by a draw from itself; otherwise every refit would have the same scale.
    """
    series = model.observations(fit.details).series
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
    return np.hstack([*logs, shifts])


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
    found = {name: np.array([row[name] for row in kept]) for name in (*SERIES, "ungrown")}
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
    direction = np.array([-1.0 if "log_q" in label else float("bend" not in label) for label in parameters.labels])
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


def draws(
    model: DelayDifference, fit: Fit, refits: Mapping[str, Floats], settings: FutureSettings, scale: float
) -> Draws:
    """From the bootstrap if there is one, and otherwise from the covariance."""
    names = ["recruits", "ssb", "f", "ungrown"]
    if refits:
        recruits, ssb, f, ungrown = (refits[name][np.arange(settings.draws) % len(refits["f"])] for name in names)
    else:
        recruits, ssb, f, ungrown = fit.draws(names, settings.draws, settings.rng(0))
    curve = partial(curve_recruits, model.settings.recruitment, fit.details["curve"]) if model.has_curve else None
    future = Recruits.of(settings, model.years[1:], recruits[:, 1:], curve, fit.details["deviations"])
    stages = Stages(
        model.biology, scale * recruits[:, -1], scale * ssb[:, -1], scale * np.minimum(ungrown[:, 0], ssb[:, -1])
    )
    year = StageYear(stages, future, int(model.years[-1])).advance(f[:, -1] / scale)
    return Draws(year.year, year, ssb[:, -1], f[:, -1], recruitment_years=future.span, takes=("recruitment",))
