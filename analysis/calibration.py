"""Calibration factors between two vessels from paired tows, in the form of the calibrations table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd

from codend.analysis.calibration_curves import CONSTANT, FORMS, Curve, fit_curve
from codend.analysis.method import DataError, FileColumn, Method, Result
from codend.analysis.settings import AnyCase, Name, Settings

MIN_PAIRS = 10
POOLED = "all"


class CalibrationSettings(Settings):
    survey: Name | None = None
    species: Name | None = None
    vessel: Name | None = None
    model: Annotated[
        Literal["best", "ratio", "constant", "logistic", "double_logistic", "double_logistic_with_minima"], AnyCase
    ] = "best"


@dataclass(frozen=True)
class Candidate:
    """One form, fitted to all pairs together or to each season's."""

    curves: dict[str, Curve]
    observations: int

    @property
    def name(self) -> str:
        return next(iter(self.curves.values())).form.name

    def summary(self) -> dict[str, Any]:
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


def ratio_estimate(pairs: pd.DataFrame, quantity: str) -> dict[str, float] | None:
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


def _prepared(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    warnings = []
    for column in ("length_cm", "season", "reference_effort", "new_effort"):
        if 0 < table[column].isna().sum() < len(table):
            raise DataError(
                f"{column} is empty for pair {table.loc[table[column].isna(), 'pair'].iloc[0]}. Fill it in."
            )
    pairs = table.fillna({"reference_effort": 1, "new_effort": 1})
    pairs["season"] = pairs["season"].astype("str").fillna(POOLED).str.lower().replace("autumn", "fall")
    pairs["pair"] = pairs["season"] + " " + pairs["pair"]
    if (idle := table[(pairs["reference_effort"] == 0) | (pairs["new_effort"] == 0)]).size:
        raise DataError(f"pair {idle['pair'].iloc[0]} has an effort of 0. Correct or remove it.")
    pairs["offset"] = np.log(pairs["new_effort"] / pairs["reference_effort"])
    if (pairs[["reference_number", "new_number"]] % 1 > 0).any(axis=None):
        warnings.append(
            "Some counts are not whole numbers. Raised counts overstate the sample, and so favour complex models."
        )
    return pairs, warnings


def _shortfall(caught: pd.DataFrame, season: str) -> str | None:
    which = "" if season == POOLED else f" in {season}"
    if caught["pair"].nunique() < MIN_PAIRS:
        return f"a calibration needs {MIN_PAIRS} pairs with a catch, and there are {caught['pair'].nunique()}{which}."
    if (caught[["reference_number", "new_number"]].sum() == 0).any():
        return f"one of the vessels caught nothing{which}."
    return None


def _candidates(caught: pd.DataFrame, warnings: list[str]) -> list[Candidate]:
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


def _compared(candidates: list[Candidate]) -> pd.DataFrame:
    models = pd.DataFrame([candidate.summary() for candidate in candidates])
    if not models["converged"].any():
        raise DataError("no model converged.")
    models["delta_aicc"] = models["aicc"] - models.loc[models["converged"], "aicc"].min()
    support = np.exp(-models["delta_aicc"].where(models["converged"]) / 2)
    return models.assign(weight=support / support.sum()).sort_values("aicc")


def _factors(candidate: Candidate, caught: pd.DataFrame) -> list[dict[str, Any]]:
    """The new vessel's catch over the reference's, at each length caught in the season."""
    rows = []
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


def _as_input(factors: list[dict[str, Any]], ratios: dict[str, Any], name: str, settings: CalibrationSettings) -> str:
    """The factors as a calibrations file. They divide the new vessel's catch, so the multipliers are reciprocals."""
    rows = []
    for row in factors:
        number = weight = 1 / row["factor"]
        by_ratio = ratios[row["season"]]
        if np.isnan(row["length_cm"]) and by_ratio["weight"] and by_ratio["number"]:
            weight *= by_ratio["number"]["factor"] / by_ratio["weight"]["factor"]  # corrects for mean fish weight
        rows.append(
            settings.model_dump(exclude={"model"})
            | {"season": None if row["season"] == POOLED else row["season"], "length_cm": row["length_cm"]}
            | {"weight_multiplier": weight, "number_multiplier": number, "note": f"Paired tows, {name} model"}
        )
    return pd.DataFrame(rows).to_csv(index=False, float_format="%.6g", lineterminator="\n")


def fit(table: pd.DataFrame, settings: CalibrationSettings) -> Result:
    pairs, warnings = _prepared(table)
    groups = {POOLED: pairs} | {str(season): rows for season, rows in pairs.groupby("season")}
    ratios = {
        season: {"number": ratio_estimate(rows, "number"), "weight": ratio_estimate(rows, "weight_kg")}
        for season, rows in groups.items()
    }
    caught = pairs[pairs["reference_number"] + pairs["new_number"] > 0]
    lengths = caught["length_cm"].astype(float)
    caught = caught.assign(x=(2 * (lengths - lengths.min()) / (lengths.max() - lengths.min()) - 1).fillna(0))
    candidates = _candidates(caught, warnings)
    models = _compared(candidates)

    name = settings.model.replace("_", " ")
    factors: list[dict[str, Any]]
    if name == "ratio":
        factors = [{"season": POOLED, "length_cm": np.nan, **ratios[POOLED]["number"]}]  # type: ignore[dict-item]
    else:
        eligible = models[models["converged"] & ((models["model"] == name) | (name == "best"))]
        if eligible.empty:
            raise DataError(f"the {name} model did not converge, or there are too few lengths to fit it.")
        chosen = candidates[eligible.index[0]]
        name, factors = chosen.name, _factors(chosen, caught)
        if any(np.isnan(row["se"]) for row in factors):
            warnings.append(
                f"The {name} model has more parameters than the data determine, so it has no standard errors."
            )
    if not (settings.survey and settings.species and settings.vessel):
        warnings.append("Fill in survey, species and vessel in calibrations_csv, or give them as settings.")
    summary = {
        "model": name,
        "pairs": pairs["pair"].nunique(),
        "ratio": ratios,
        "models": models.to_dict("records"),
        "factors": factors,
        "calibrations_csv": _as_input(factors, ratios, name, settings),
        "settings": settings.model_dump(mode="json"),
        "warnings": warnings,
    }
    return Result(summary)


METHOD = Method(
    settings=CalibrationSettings,
    file_columns=(
        FileColumn("pair", "text", "required", is_key=True),
        FileColumn("season", "text", "optional", is_key=True),
        FileColumn("length_cm", need="optional", is_key=True),
        *(FileColumn(f"{vessel}_number", need="required") for vessel in ("reference", "new")),
        *(FileColumn(f"{v}_{name}", need="optional") for v in ("reference", "new") for name in ("weight_kg", "effort")),
    ),
    fit_table=fit,
)
