"""How well a fit without its last years foresees them, given their catches (Cook 2013)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...outlook.draws import FutureSettings
from .model import Production
from .posterior import Posterior


def forecasts(peel: Posterior, full: Production, horizon: int, seed: int) -> list[dict[str, Any]]:
    year, rows = peel.last_year(FutureSettings(seed=seed))
    last, found = len(peel.model.years) - 1, []
    for ahead in range(1, min(horizon, len(full.years) - 1 - last) + 1):
        year = year.advance(full.catch[last + ahead - 1] / (year.k * year.depletion))
        biomass = year.k * year.depletion
        spread = dict(zip(("lower", "biomass", "upper"), np.quantile(biomass, [0.05, 0.5, 0.95]), strict=True))
        for name, values in full.indices.items():
            past = values[: last + 1][values[: last + 1] > 0]
            index = {
                "observed": values[last + ahead],
                "predicted": np.median(biomass * peel.parameters[f"q[{name}]"][rows]),
                "last_observed": past[-1] if len(past) else np.nan,
            }
            found.append({"year": year.year, "years_ahead": ahead, "index_name": name} | spread | index)
    return found


def skill(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The mean absolute scaled error of the log index. Under 1, the model beats carrying the last value forward."""
    found = []
    for ahead in sorted({row["years_ahead"] for row in rows}):
        chosen = [row for row in rows if row["years_ahead"] == ahead]
        logs = np.log([[row[key] for key in ("observed", "predicted", "last_observed")] for row in chosen])
        errors = np.abs(logs[:, 1:] - logs[:, :1])[~np.isnan(logs).any(axis=1)].sum(axis=0)
        covered = np.mean([row["lower"] <= row["fitted"] <= row["upper"] for row in chosen])
        mase = errors[0] / errors[1] if errors[1] else None
        found.append(
            {"years_ahead": ahead, "forecasts": len({row["year"] for row in chosen}), "mase": mase, "covered": covered}
        )
    return found
