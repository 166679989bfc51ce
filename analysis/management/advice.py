"""Catch advice: from the overfishing limit to ABC, ACL and allowable landings (50 CFR 648.21 and 648.90)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import list_years
from ..methods.ismooth.schema import IsmoothSummary
from ..result import MethodResults, Result, result_of
from ..schema.projections import Advice
from ..series.annual_series import AnnualSeries
from ..series.stock_data import StockData
from .projection.overfishing_limit import OverfishingLimit
from .settings import AdviceSettings
from .status.findings import is_less
from .status.standing import Standing

PERCENTILES = (5, 10, 25, 30, 35, 40, 45, 50, 75, 90, 95)
LEAST_PLAUSIBLE_CV = 0.2  # a rule of thumb
NOT_LOGNORMAL = "The control rule allows no catch in many draws, so the ABC is from their percentiles, not a lognormal."


def policy_p_star(biomass_over_target: float) -> float:
    """The Mid-Atlantic Council's risk policy."""
    return float(np.interp(biomass_over_target, [0.1, 1, 1.5], [0, 0.45, 0.49]))


def _cv_warnings(limit: OverfishingLimit, standing: Standing) -> list[str]:
    if limit.cv is None or limit.cv >= LEAST_PLAUSIBLE_CV:
        return []
    source = "as given" if limit.shape.cv else "which takes the method's structure and fixed values as known"
    pattern = " The fit has a major retrospective pattern." * standing.has_major_pattern
    return [
        f"The OFL's CV is only {limit.cv:.2f}, {source}. That is implausibly small, so the ABC's buffer is "
        f"too thin for its stated risk.{pattern} Set advice.ofl_cv to a realistic value."
    ]


def _from_ofl(advice: Advice, limit: OverfishingLimit, standing: Standing, settings: AdviceSettings) -> Advice:
    status = standing.status.summary
    advice = advice | {"basis": "percentile" if settings.percentile else "p_star", "ofl_cv": limit.cv}
    # A control rule can allow no catch in a quarter of the draws or more. They then have percentiles, but no CV.
    has_rule_zeros = "control_rule" in status and (limit.draws is not None or limit.value == 0)
    if limit.cv is None and not has_rule_zeros:
        return advice | {"warnings": ["There is no ABC, because the OFL's uncertainty is unknown. Set advice.ofl_cv."]}
    if settings.p_star != "policy":
        risk = float(settings.p_star or (settings.percentile or 0) / 100)
    elif status["biomass_target"] and status["biomass"] is not None:
        risk = policy_p_star(status["biomass"] / status["biomass_target"])
    else:
        return advice | {"warnings": ["There is no ABC, because the risk policy needs biomass and its target."]}
    lacks_lognormal = has_rule_zeros and limit.shape.is_lognormal and not limit.is_lognormal and limit.value > 0
    return advice | {
        "p_star": risk,
        "is_lognormal": limit.is_lognormal,
        "ofl_percentiles": {str(percent): limit.catch_at(percent / 100) for percent in PERCENTILES},
        "abc_mt": limit.catch_at(risk),
        "warnings": _cv_warnings(limit, standing) + [NOT_LOGNORMAL] * lacks_lognormal,
    }


def _at_f_target(advice: Advice, standing: Standing) -> Advice:
    limit, abc, warnings = standing.limit, standing.status.summary.get("target_catch_mt"), []
    advice = advice | {"basis": "f_target"}
    if abc is None:
        return advice | {"warnings": ["There is no ABC, because the catch at the F target is unknown."]}
    if limit is None:
        return advice | {"abc_mt": abc}
    if is_less(limit.value, abc):
        warnings.append(f"The F target gives {abc:,.0f} mt, which is above the OFL, so the ABC is set to the OFL.")
    abc = min(abc, limit.value)
    risk = limit.risk_of(abc)
    return advice | {
        "abc_mt": abc,
        "ofl_cv": limit.cv,
        "p_star": None if np.isnan(risk) else risk,
        "warnings": warnings,
    }


def _from_trend(
    advice: Advice,
    ismooth: IsmoothSummary,
    catch: pd.Series[float],
    limit: OverfishingLimit | None,
    *,
    is_fallback: bool,
) -> Advice:
    lacking = "catch at the F target" if limit else "OFL"
    warnings = [f"There is no {lacking}, so the advice falls back on Ismooth."] * is_fallback
    if catch.empty:
        return advice | {
            "basis": "ismooth",
            "warnings": [*warnings, "There is no ABC, because there is no recent catch."],
        }
    abc, trend_ends, catch_ends = ismooth["multiplier"] * float(catch.mean()), ismooth["years"][-1], catch.index[-1]
    if not 0 <= trend_ends - catch_ends <= 1:
        warnings.append(f"Ismooth's trend ends in {trend_ends}, but the recent catch in {catch_ends}.")
    if limit and abc > limit.value:
        warnings.append(f"Ismooth gives {abc:,.0f} mt, which is above the OFL, so the ABC is set to the OFL.")
        abc = limit.value
    return advice | {
        "basis": "ismooth",
        "multiplier": ismooth["multiplier"],
        "recent_catch_mt": float(catch.mean()),
        "abc_mt": abc,
        "warnings": warnings,
    }


def _recent_catch(series: AnnualSeries, last_year: int | None, count: int) -> tuple[pd.Series[float], list[str]]:
    """Of the last years with a catch, and no later than the advice's own."""
    rows = series.values.loc[:last_year]
    if (known := rows.dropna()).empty:
        return known, []
    first = known.index[-1] - count + 1
    warnings = series.partial_years(known.loc[first:].index)
    if gaps := series.gaps(range(max(first, rows.index[0]), rows.index[-1] + 1)):
        warnings.append(f"The catch is {gaps}, so the recent catch is that of {list_years(known.loc[first:].index)}.")
    return known.loc[first:], warnings


def discard_rows(stock: StockData) -> pd.DataFrame:
    """The catch components that are named as discards."""
    parts = stock.marts.get("catch_by_component", pd.DataFrame(columns=["year", "component", "catch_mt"]))
    return parts[parts["component"].astype(str).str.lower().str.contains("discard")]


def _discards(
    stock: StockData, catch: pd.Series[float], acl: float, settings: AdviceSettings
) -> tuple[float, list[str]]:
    if settings.has_discards:
        return settings.discards_mt or (settings.discard_share or 0) * acl, []
    parts = discard_rows(stock)
    parts = parts[parts["year"].isin(catch.index)]
    if parts.empty or not catch.sum():
        return 0.0, ["No recent catch component is named as discards, so none are taken from the allowable landings."]
    years = sorted(set(parts["year"]))
    lacking = set(catch.index) - set(years)
    warnings = [f"The discard share leaves out {list_years(lacking)}, without discards."] if lacking else []
    return acl * float(parts["catch_mt"].sum() / catch.loc[years].sum()), warnings


def advise(stock: StockData, standing: Standing, methods: MethodResults, settings: AdviceSettings) -> Result[Advice]:
    limit, status = standing.limit, standing.status.summary
    has_basis = status.get("target_catch_mt") is not None if settings.at_f_target else limit is not None
    uses_trend = "ismooth" in methods and (settings.method or not has_basis)
    ismooth = result_of(methods, "ismooth", IsmoothSummary).summary if uses_trend else None
    last_year = ismooth["settings"]["last_year"] if ismooth else standing.last_catch_year
    catch, catch_warnings = _recent_catch(stock.catch, last_year, settings.recent_years)
    advice = Advice(
        basis=None,
        ofl_mt=limit.value if limit else None,
        ofl_cv=None,
        p_star=None,
        abc_mt=None,
        acl_mt=None,
        discards_mt=None,
        landings_mt=None,
        warnings=[],
        year=None,
        recent_years=catch.index.tolist(),
        settings=settings.model_dump(mode="json"),
    )
    if ismooth:
        advice = _from_trend(advice, ismooth, catch, limit, is_fallback=not settings.method)
    elif settings.at_f_target:
        advice = _at_f_target(advice, standing)
    elif limit:
        advice = _from_ofl(advice, limit, standing, settings)
    else:
        advice["warnings"] = [
            "There is no catch advice, because there is no OFL. Add ismooth to the methods as a fallback."
        ]
    if is_less(status.get("target_catch_mt"), advice["abc_mt"]):
        at_target = f"{status['target_catch_mt']:,.0f} mt{' of landings' * ('landings_only' in status)}"
        advice["warnings"].append(f"The ABC is above the {at_target} that the F target gives.")
    if "landings_only" in status:
        advice["is_landings_only"] = True
    if advice["abc_mt"] is not None and "landings_only" in status:
        acl = settings.acl_share * advice["abc_mt"]
        advice |= {"acl_mt": acl, "landings_mt": settings.landings_share * acl}
        advice["warnings"] += catch_warnings * bool(ismooth)
    elif advice["abc_mt"] is not None:
        acl = settings.acl_share * advice["abc_mt"]
        discards, warnings = _discards(stock, catch, acl, settings)
        warnings += ["Expected discards exceed the ACL, so no landings are allowed."] * (discards > acl)
        advice |= {
            "acl_mt": acl,
            "discards_mt": discards,
            "landings_mt": settings.landings_share * max(acl - discards, 0),
        }
        uses_catch = ismooth or not settings.has_discards
        advice["warnings"] += warnings + catch_warnings * bool(uses_catch)
    advice["year"] = None if advice["basis"] == "ismooth" else standing.status.summary.get("ofl_year")
    return Result(advice)
