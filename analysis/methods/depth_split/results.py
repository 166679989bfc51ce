"""The share of one species in a mixed catch, as a logistic function of depth (NEFSC 2011)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...errors import DataError
from ...result import Result
from .model import fit_logistic
from .schema import DepthCurve, DepthSplitSummary, GroupFit
from .settings import DepthSplitSettings

MIN_TOWS = 10


def _curve(used: pd.DataFrame, estimator: str) -> DepthCurve:
    if len(used) < MIN_TOWS or used["depth_m"].nunique() < 2 or not (used[["species_kg", "other_kg"]].sum() > 0).all():
        raise DataError(f"the fit needs {MIN_TOWS} tows with a catch, at several depths, and some of each species.")
    depth, total = used["depth_m"].to_numpy(), (used["species_kg"] + used["other_kg"]).to_numpy()
    design = np.column_stack([np.ones(len(depth)), (depth - depth.mean()) / depth.std()])
    share = used["species_kg"].to_numpy() / total
    coefficients, covariance = fit_logistic(design, share, total / total.mean(), estimator)
    to_metres = np.array([[1, -depth.mean() / depth.std()], [0, 1 / depth.std()]])
    (intercept, slope), covariance = to_metres @ coefficients, to_metres @ covariance @ to_metres.T
    se = np.sqrt(np.diag(covariance))
    correlation = float(np.clip(covariance[0, 1] / se.prod(), -1, 1)) if se.all() else 0.0
    return DepthCurve(intercept=intercept, slope=slope, intercept_se=se[0], slope_se=se[1], correlation=correlation)


def _equal_share_depth_m(curve: DepthCurve) -> float | None:
    return -curve["intercept"] / curve["slope"] if curve["slope"] else None


def _add_groups(summary: DepthSplitSummary, used: pd.DataFrame, settings: DepthSplitSettings) -> None:
    columns: list[str] = list(dict.fromkeys(settings.by))
    for column in columns:
        if column not in used or used[column].isna().all():
            raise DataError(f"by: the file gives no tow a {column}.")
    grouped = used.dropna(subset=columns)
    if len(grouped) < len(used):
        missing = " or ".join(columns)
        summary["warnings"].append(f"Tows with no {missing} are in no group's curve ({len(used) - len(grouped):,}).")
    summary["curves"], summary["groups"] = {}, {}
    for labels, tows in grouped.groupby(columns):
        name = " ".join(map(str, labels))
        try:
            curve = _curve(tows, settings.estimator)
        except DataError as cause:
            summary["warnings"].append(f"Group {name} has no curve: {cause}")
            continue
        summary["curves"][name] = curve
        summary["groups"][name] = GroupFit(tows=len(tows), equal_share_depth_m=_equal_share_depth_m(curve))


def fit(tows: pd.DataFrame, settings: DepthSplitSettings) -> Result[DepthSplitSummary]:
    complete = tows.dropna(subset=["depth_m", "species_kg", "other_kg"])
    used = complete[complete["species_kg"] + complete["other_kg"] > 0]
    curve, left_out = _curve(used, settings.estimator), len(tows) - len(complete)
    summary: DepthSplitSummary = {
        "depth": curve,
        "equal_share_depth_m": _equal_share_depth_m(curve),
        "tows": len(used),
        "settings": settings.model_dump(mode="json"),
        "warnings": [f"Tows with no depth or no weight are left out ({left_out:,})."] if left_out else [],
    }
    if settings.by:
        _add_groups(summary, used, settings)
    return Result(summary)
