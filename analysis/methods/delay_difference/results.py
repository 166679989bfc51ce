"""The KLAMZ delay-difference model (Deriso 1980; Schnute 1985; NEFSC 2010)."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Columns, Floats, or_nan, stacked
from ...diagnostics.runs import intervals
from ...fitting.fit import Fit, fit_model
from ...population.results import likelihood_result
from ...result import Result
from ...schema.population import (
    PerRecruitCurve,
    ProductionCurve,
    RecruitDeviations,
    ReferencePoint,
    StockRecruit,
    StockRecruitCurve,
    SurplusProduction,
)
from ...series.stock_data import StockData
from .bootstrap import bootstrap, draws
from .inputs import build
from .model import DelayDifference, curve_recruits
from .reference_points import recent_biology, reference_points
from .schema import BootstrapLimits, Catchability, DelayDifferenceSummary, Fox, ReplacementLines
from .settings import DelayDifferenceSettings


def fox(biomass: Floats, production: Floats) -> Fox | None:
    """Least squares of P = -e MSY (B/K) ln(B/K), which is linear in B and B ln B (Fox 1970)."""
    x = biomass / biomass.mean()
    slope, f_msy = np.linalg.lstsq(np.column_stack([biomass, -biomass * np.log(x)]), production)[0]
    if not (f_msy > 0 and slope / f_msy < 20):
        return None
    b_msy = biomass.mean() * np.exp(slope / f_msy - 1)
    return {"f": float(f_msy), "biomass": float(b_msy), "yield": float(f_msy * b_msy)}


def _production(model: DelayDifference, fit: Fit) -> tuple[Fox | None, dict[str, Columns]]:
    """Surplus production counts the catch at what it would have weighed at the year's end."""
    biomass = fit.estimates["biomass"]
    production = np.diff(biomass) + (fit.details["catch"] * np.exp(fit.details["net_growth"] / 2))[:-1]
    tables: dict[str, Columns] = {
        "production": SurplusProduction(year=model.years[:-1], biomass=biomass[:-1], production=production)
    }
    if found := fox(biomass[:-1], production):
        grid = np.linspace(0.002, 1.03, 80) * biomass.max()
        tables["production_curve"] = ProductionCurve(
            biomass=grid, production=found["f"] * grid * (1 - np.log(grid / found["biomass"]))
        )
    return found, tables


def _tables(model: DelayDifference, fit: Fit, points: dict[str, ReferencePoint]) -> dict[str, Columns]:
    ssb, grid = fit.estimates["ssb"], np.linspace(0, 2, 81)
    biology = recent_biology(model, fit)
    spawners, yields = biology.per_recruit(grid)
    fs = {"unfished": 0.0} | {name: or_nan(point["f"]) for name, point in points.items() if name in ("f01", "f40")}
    tables: dict[str, Columns] = {
        "stock_recruit": StockRecruit(year=model.years[1:], ssb=ssb[:-1], recruits=fit.estimates["recruits"][1:]),
        "per_recruit": PerRecruitCurve({"f": grid, "spawners": spawners, "yield": yields}),
        "replacement_lines": stacked(
            ReplacementLines(reference=name, f=f, recruits_per_ssb=1 / biology.equilibrium(f).spawners)
            for name, f in fs.items()
            if f >= 0
        ),
    }
    if model.settings.mortality_deviations:
        name = "natural_mortality"
        tables[name] = intervals(replace(fit.run, series={name: fit.estimates[name]}), {name: fit.se(name)})
    if model.has_curve:
        tables["recruit_deviations"] = RecruitDeviations(
            year=model.years[1:], deviation=fit.details["deviations"], se=np.full(len(ssb) - 1, np.nan)
        )
        x = np.linspace(0, 1.05, 80) * ssb.max()
        tables["stock_recruit_curve"] = StockRecruitCurve(
            ssb=x, recruits=curve_recruits(model.settings.recruitment, fit.details["curve"], x)
        )
    return tables


def _catchabilities(model: DelayDifference, fit: Fit) -> list[Catchability]:
    rows: list[Catchability] = []
    for index in model.indices:
        q, prior = float(np.exp(fit.values[f"log_q[{index.name}]"])), index.settings.prior
        times = [float(index.times.min()), float(index.times.max())]
        rows.append({"index": index.name, "stage": index.settings.stage, "q": q, "times": times})
        if prior:
            rows[-1] |= {
                "swept_area_q": q / index.per_biomass,
                "prior_mean": prior.moments[0],
                "prior_sd": prior.moments[1] ** 0.5,
            }
    return rows


def assess(
    stock: StockData, settings: DelayDifferenceSettings, units: dict[str, str]
) -> Result[DelayDifferenceSummary]:
    model, warnings = build(stock, settings)
    fit = fit_model(model)
    result = likelihood_result(
        "The delay-difference model", model, fit, settings, lambda other: fit_model(build(stock, other)[0])
    )
    is_usable = fit.run.converged
    resampled = bootstrap(model, fit, settings.bootstraps, settings.seed)
    refits, kept = resampled.estimates, len(resampled.estimates.get("f", ()))
    warnings += resampled.warnings
    if fit.run.components["catch"] > 1e-3:
        warnings.append("In some year the fitted stock cannot yield the catch, so F there is at its ceiling.")
    points = reference_points(model, fit) if is_usable else {}
    fox_fit, tables = _production(model, fit) if is_usable else (None, {})
    limits = {name: np.quantile(refits[name], [0.05, 0.5, 0.95], axis=0) for name in refits if name != "ungrown"}
    tables["bootstrap"] = stacked(
        BootstrapLimits(quantity=name, year=model.years, lower=q[0], median=q[1], upper=q[2])
        for name, q in limits.items()
    )
    summary: DelayDifferenceSummary = {
        **result.summary,  # type: ignore[typeddict-item]  # mypy wants the optional keys in it too
        "units": units | {"ssb": units["biomass"], "f": "per year"},
        "f_basis": "all ages",
        "catchability": _catchabilities(model, fit),
        "reference_points": points,
        "fox": fox_fit,
        "bootstraps": kept,
        "recent_natural_mortality": recent_biology(model, fit).natural_mortality,
        "warnings": warnings + result.warnings,
    }
    columns = result.columns | tables | (_tables(model, fit, points) if is_usable else {})
    return Result(summary, columns=columns, outlook=partial(draws, model, fit, refits) if is_usable else None)
