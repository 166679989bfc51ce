"""Catch advice: from the overfishing limit to ABC, ACL and allowable landings (50 CFR 648.21 and 648.90)."""

from __future__ import annotations

from collections.abc import Mapping
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from codend.analysis.arrays import Floats, list_years, lognormal_sd
from codend.analysis.management.settings import AdviceSettings
from codend.analysis.method import Result, StockData

PERCENTILES = (5, 10, 25, 30, 35, 40, 45, 50, 75, 90, 95)
QUARTILE_Z = NormalDist().inv_cdf(0.75)


def policy_p_star(biomass_over_target: float) -> float:
    """The Mid-Atlantic Council's risk policy."""
    return float(np.interp(biomass_over_target, [0.1, 1, 1.5], [0, 0.45, 0.49]))


def share_of_ofl(p_star: float, cv: float) -> float:
    return float(np.exp(NormalDist().inv_cdf(p_star) * lognormal_sd(cv))) if p_star > 0 else 0.0


def _cv(draws: Floats) -> float | None:
    """Of the lognormal with the same quartiles, which a few wild draws cannot move."""
    low, high = np.quantile(draws, [0.25, 0.75])
    return float(np.sqrt(np.expm1(min(np.log(high / low) / (2 * QUARTILE_Z), 20) ** 2))) if low > 0 else None


def _from_ofl(status: Result, settings: AdviceSettings) -> dict[str, Any]:
    found, draws = status.summary, status.draws.get("ofl_mt")
    ofl, cv = found["ofl_mt"], settings.ofl_cv or (None if draws is None else _cv(draws))
    advice: dict[str, Any] = {"basis": "percentile" if settings.percentile else "p_star", "ofl_mt": ofl, "ofl_cv": cv}
    if cv is None:
        return advice | {"warnings": ["There is no ABC, because the OFL's uncertainty is unknown. Set advice.ofl_cv."]}
    if settings.p_star == "policy" and not (found["biomass_target"] and found["biomass"] is not None):
        return advice | {"warnings": ["There is no ABC, because the risk policy needs biomass and its target."]}
    is_lognormal = draws is None or settings.ofl_cv or settings.p_star

    def quantile(share: float) -> float:
        return ofl * share_of_ofl(share, cv) if draws is None or is_lognormal else float(np.quantile(draws, share))

    risk = policy_p_star(found["biomass"] / found["biomass_target"]) if settings.p_star == "policy" else settings.p_star
    share = float(risk if risk is not None else (settings.percentile or 0) / 100)
    return advice | {
        "p_star": share,
        "is_lognormal": bool(is_lognormal),
        "ofl_percentiles": {str(percent): quantile(percent / 100) for percent in PERCENTILES},
        "abc_mt": min(quantile(share), ofl),
        "warnings": ["That percentile lies above the OFL, so the ABC is set to the OFL."]
        * (quantile(share) > ofl * (1 + 1e-9)),
    }


def _from_trend(multiplier: float, catch: pd.Series[float], is_fallback: bool) -> dict[str, Any]:
    warnings = ["There is no OFL, so the advice falls back on Ismooth."] * is_fallback
    if catch.empty:
        return {"basis": "ismooth", "warnings": [*warnings, "There is no ABC, because there is no recent catch."]}
    found = {
        "multiplier": multiplier,
        "recent_catch_mt": float(catch.mean()),
        "abc_mt": multiplier * float(catch.mean()),
    }
    return {"basis": "ismooth", "warnings": warnings} | found


def _discards(
    stock: StockData, catch: pd.Series[float], acl: float, settings: AdviceSettings
) -> tuple[float, list[str]]:
    if settings.discards_mt is not None or settings.discard_share is not None:
        return settings.discards_mt or (settings.discard_share or 0) * acl, []
    parts = stock.marts.get("catch_by_component", pd.DataFrame(columns=["year", "component", "catch_mt"]))
    parts = parts[parts["year"].isin(catch.index) & parts["component"].astype(str).str.lower().str.contains("discard")]
    if parts.empty or not catch.sum():
        return 0.0, ["No recent catch component is named as discards, so none are taken from the allowable landings."]
    years = sorted(set(parts["year"]))
    lacking = set(catch.index) - set(years)
    warnings = [f"The discard share leaves out {list_years(lacking)}, without discards."] if lacking else []
    return acl * float(parts["catch_mt"].sum() / catch.loc[years].sum()), warnings


def advise(stock: StockData, status: Result, methods: Mapping[str, Result], settings: AdviceSettings) -> Result:
    known = stock.catch_mt.dropna()
    catch = known[known.index > known.index.max() - settings.recent_years] if len(known) else known
    has_ofl = status.summary["ofl_mt"] is not None
    advice: dict[str, Any] = dict.fromkeys(
        ("basis", "ofl_mt", "ofl_cv", "p_star", "abc_mt", "acl_mt", "discards_mt", "landings_mt")
    )
    if "ismooth" in methods and (settings.method or not has_ofl):
        advice |= _from_trend(methods["ismooth"].summary["multiplier"], catch, not settings.method)
    elif has_ofl:
        advice |= _from_ofl(status, settings)
    else:
        advice["warnings"] = [
            "There is no catch advice, because there is no OFL. Add ismooth to the methods as a fallback."
        ]
    if advice["abc_mt"] is not None:
        acl = settings.acl_share * advice["abc_mt"]
        discards, warnings = _discards(stock, catch, acl, settings)
        warnings += ["Expected discards exceed the ACL, so no landings are allowed."] * (discards > acl)
        advice |= {
            "acl_mt": acl,
            "discards_mt": discards,
            "landings_mt": settings.landings_share * max(acl - discards, 0),
        }
        advice["warnings"] += warnings
    year = None if advice["basis"] == "ismooth" else status.summary.get("ofl_year")
    return Result(
        advice | {"year": year, "recent_years": catch.index.tolist(), "settings": settings.model_dump(mode="json")}
    )
