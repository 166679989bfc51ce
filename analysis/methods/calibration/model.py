"""The candidate models of a calibration, and how they compare."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import DataError
from .curves import CONSTANT, FORMS, Curve, fit_curve
from .inputs import POOLED
from .schema import CandidateFit, RatioEstimate

MIN_PAIRS = 10


@dataclass(frozen=True)
class Candidate:
    """One form, fitted to all pairs together or to each season's."""

    curves: dict[str, Curve]
    observations: int

    @property
    def name(self) -> str:
        return next(iter(self.curves.values())).form.name

    def summary(self) -> CandidateFit:
        k = sum(len(curve.parameters) for curve in self.curves.values())
        fit = sum(curve.negative_log_likelihood for curve in self.curves.values())
        spare = self.observations - k - 1
        return {
            "model": self.name,
            "by_season": POOLED not in self.curves,
            "parameters": k,
            "negative_log_likelihood": fit,
            "aicc": 2 * fit + 2 * k + 2 * k * (k + 1) / spare if spare > 0 else np.inf,
            "converged": all(curve.converged for curve in self.curves.values()),
        }


def ratio_estimate(pairs: pd.DataFrame, quantity: str) -> RatioEstimate | None:
    """The new vessel's total over the reference's, per unit of effort, with pairs as the sampling units."""
    known = pairs.dropna(subset=[f"new_{quantity}", f"reference_{quantity}"])
    new, old = (
        (known[f"{vessel}_{quantity}"] / known[f"{vessel}_effort"]).groupby(known["pair"]).sum()
        for vessel in ("new", "reference")
    )
    if len(new) < 2 or old.sum() == 0 or new.sum() == 0:
        return None
    factor = new.sum() / old.sum()
    return {"factor": factor, "se": np.sqrt((new - factor * old).var() / len(new)) / old.mean(), "pairs": len(new)}


def _shortfall(caught: pd.DataFrame, season: str) -> str | None:
    which = "" if season == POOLED else f" in {season}"
    if caught["pair"].nunique() < MIN_PAIRS:
        return f"a calibration needs {MIN_PAIRS} pairs with a catch, and there are {caught['pair'].nunique()}{which}."
    if (caught[["reference_number", "new_number"]].sum() == 0).any():
        return f"one of the vessels caught nothing{which}."
    return None


def fitted_candidates(caught: pd.DataFrame, warnings: list[str]) -> list[Candidate]:
    if problem := _shortfall(caught, POOLED):
        raise DataError(problem)
    groupings = [{POOLED: caught}]
    if len(seasons := {str(season): rows for season, rows in caught.groupby("season")}) > 1:
        problems = [problem for season, rows in seasons.items() if (problem := _shortfall(rows, season))]
        warnings += [f"Seasons are not fitted apart: {problem}" for problem in problems]
        groupings += [] if problems else [seasons]
    forms = [form for form in FORMS if form is CONSTANT or caught["x"].nunique() > len(form.bounds)]
    return [
        Candidate({season: fit_curve(form, rows) for season, rows in groups.items()}, len(caught))
        for form in forms
        for groups in groupings
    ]


def compared(candidates: list[Candidate]) -> pd.DataFrame:
    models = pd.DataFrame([candidate.summary() for candidate in candidates])
    if not models["converged"].any():
        raise DataError("no model converged.")
    models["delta_aicc"] = models["aicc"] - models.loc[models["converged"], "aicc"].min()
    support = np.exp(-models["delta_aicc"].where(models["converged"]) / 2)
    return models.assign(weight=support / support.sum()).sort_values("aicc")
