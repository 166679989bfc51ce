"""How well a fit without its last years foresees them, given their catches (Cook 2013)."""

from __future__ import annotations

import numpy as np

from ...outlook.draws import FutureSettings
from .posterior import Posterior
from .schema import Forecast, Skill


def forecasts(peel: Posterior, full: Posterior, horizon: int, seed: int) -> list[Forecast]:
    year, rows = peel.last_year(FutureSettings(seed=seed))
    last, model, found = len(peel.model.years) - 1, full.model, []
    for ahead in range(1, min(horizon, len(model.years) - 1 - last) + 1):
        year = year.advance(model.catch[last + ahead - 1] / (year.k * year.depletion))
        biomass = year.k * year.depletion
        lower, median, upper = np.quantile(biomass, [0.05, 0.5, 0.95])
        for name, values in model.indices.items():
            past = values[: last + 1][values[: last + 1] > 0]
            forecast = Forecast(
                year=year.year,
                years_ahead=ahead,
                index_name=name,
                lower=lower,
                biomass=median,
                upper=upper,
                observed=values[last + ahead],
                predicted=float(np.median(biomass * peel.parameters[f"q[{name}]"][rows])),
                last_observed=past[-1] if len(past) else np.nan,
                fitted=full.run.series["biomass"][last + ahead],
            )
            found.append(forecast)
    return found


def skill(rows: list[Forecast]) -> list[Skill]:
    """The mean absolute scaled error of the log index. Under 1, the model beats carrying the last value forward."""
    found: list[Skill] = []
    for ahead in sorted({row["years_ahead"] for row in rows}):
        chosen = [row for row in rows if row["years_ahead"] == ahead]
        logs = np.log([[row["observed"], row["predicted"], row["last_observed"]] for row in chosen])
        errors = np.abs(logs[:, 1:] - logs[:, :1])[~np.isnan(logs).any(axis=1)].sum(axis=0)
        covered = float(np.mean([row["lower"] <= row["fitted"] <= row["upper"] for row in chosen]))
        mase = errors[0] / errors[1] if errors[1] else None
        found.append(
            {"years_ahead": ahead, "forecasts": len({row["year"] for row in chosen}), "mase": mase, "covered": covered}
        )
    return found
