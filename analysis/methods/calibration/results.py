"""Calibration factors between two vessels from paired tows, in the form of the calibrations table."""

from __future__ import annotations

from typing import cast

import numpy as np
import pandas as pd

from ...arrays import or_nan
from ...errors import DataError
from ...result import Result
from .curves import CONSTANT
from .inputs import POOLED, prepared_pairs
from .model import Candidate, compared, fitted_candidates, ratio_estimate
from .schema import CalibrationSummary, Factor, RankedFit, Ratios
from .settings import CalibrationSettings


def _factors(candidate: Candidate, caught: pd.DataFrame) -> list[Factor]:
    """The new vessel's catch over the reference's, at each length caught in the season."""
    rows: list[Factor] = []
    for season, curve in candidate.curves.items():
        seen = caught if season == POOLED else caught[caught["season"] == season]
        points = seen[["length_cm", "x"]].drop_duplicates().sort_values("x")
        points = points.iloc[:1].assign(length_cm=np.nan) if curve.form is CONSTANT else points
        log_factor, se = curve.at(points["x"].to_numpy())
        rows += [
            {"season": season, "length_cm": length, "factor": factor, "se": factor * error}
            for length, factor, error in zip(points["length_cm"], np.exp(log_factor), se, strict=True)
        ]
    return rows


def _as_input(factors: list[Factor], ratios: dict[str, Ratios], name: str, settings: CalibrationSettings) -> str:
    """The factors as a calibrations file. They divide the new vessel's catch, so the multipliers are reciprocals."""
    rows = []
    for row in factors:
        number = weight = 1 / row["factor"]
        by_ratio = ratios[row["season"]]
        if np.isnan(or_nan(row["length_cm"])) and by_ratio["weight"] and by_ratio["number"]:
            weight *= by_ratio["number"]["factor"] / by_ratio["weight"]["factor"]  # corrects for mean fish weight
        rows.append(
            settings.model_dump(exclude={"model"})
            | {"season": None if row["season"] == POOLED else row["season"], "length_cm": row["length_cm"]}
            | {"weight_multiplier": weight, "number_multiplier": number, "note": f"Paired tows, {name} model"}
        )
    return pd.DataFrame(rows).to_csv(index=False, float_format="%.6g", lineterminator="\n")


def fit(table: pd.DataFrame, settings: CalibrationSettings) -> Result[CalibrationSummary]:
    pairs, warnings = prepared_pairs(table)
    groups = {POOLED: pairs} | {str(season): rows for season, rows in pairs.groupby("season")}
    ratios: dict[str, Ratios] = {
        season: {"number": ratio_estimate(rows, "number"), "weight": ratio_estimate(rows, "weight_kg")}
        for season, rows in groups.items()
    }
    caught = pairs[pairs["reference_number"] + pairs["new_number"] > 0]
    lengths = caught["length_cm"].astype(float)
    caught = caught.assign(x=(2 * (lengths - lengths.min()) / (lengths.max() - lengths.min()) - 1).fillna(0))
    candidates = fitted_candidates(caught, warnings)
    models = compared(candidates)

    name = settings.model.replace("_", " ")
    factors: list[Factor]
    if name == "ratio":
        overall = ratios[POOLED]["number"]
        assert overall is not None  # the candidates have been fitted, so both vessels caught fish in several pairs
        factors = [{"season": POOLED, "length_cm": np.nan, **overall}]
    else:
        eligible = models[models["converged"] & ((models["model"] == name) | (name == "best"))]
        if eligible.empty:
            raise DataError(f"the {name} model did not converge, or there are too few lengths to fit it.")
        chosen = candidates[eligible.index[0]]
        name, factors = chosen.name, _factors(chosen, caught)
        if any(np.isnan(or_nan(row["se"])) for row in factors):
            warnings.append(
                f"The {name} model has more parameters than the data determine, so it has no standard errors."
            )
    if not (settings.survey and settings.species and settings.vessel):
        warnings.append("Fill in survey, species and vessel in calibrations_csv, or give them as settings.")
    summary: CalibrationSummary = {
        "model": name,
        "pairs": pairs["pair"].nunique(),
        "ratio": ratios,
        "models": cast(list[RankedFit], models.to_dict("records")),
        "factors": factors,
        "calibrations_csv": _as_input(factors, ratios, name, settings),
        "settings": settings.model_dump(mode="json"),
        "warnings": warnings,
    }
    return Result(summary)
