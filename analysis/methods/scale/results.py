"""SCALE, statistical catch at length (NEFSC 2011), with several fleets."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...arrays import Columns, Floats, by_age, stacked
from ...fitting.fit import Fit, fit_model
from ...population.age_projection import from_fit
from ...population.age_structure import AgeStructure
from ...population.classes import Classes
from ...population.parameter_tables import FittedParameters
from ...population.results import likelihood_result
from ...result import Result
from ...schema.population import AtAge, BiologyAtAge, FleetMortality, Selectivity, StockRecruit
from ...series.stock_data import StockData
from .inputs import build
from .model import MID_YEAR, Scale
from .schema import ScaleSummary
from .settings import ScaleSettings


def _age_structure(model: Scale) -> AgeStructure:
    """Fish die by length, as in the fit."""
    settings, is_predation = model.settings, np.array(model.is_predation)
    return AgeStructure(
        ages=model.ages,
        natural_mortality=np.full(len(model.lengths), settings.natural_mortality),
        maturity=by_age(settings.maturity, model.ages, "maturity"),
        spawning_weight=model.length_key(settings.spawning_time) @ model.weight_at_length,
        spawning_time=settings.spawning_time,
        landed_weight=model.weight_at_length,
        discarded_weight=model.weight_at_length,
        is_directed=~is_predation,
        is_predation=is_predation,
        classes=Classes(model.length_key(MID_YEAR)),
    )


def _fleet_f(model: Scale, fit: Fit, fishing: Floats) -> Iterator[FleetMortality]:
    """At the age that all the fleets together select most."""
    lengths_of_peak = model.length_key(MID_YEAR)[fishing.argmax(axis=1)]
    for fleet, is_predation in zip(model.fleets, model.is_predation, strict=True):
        if not is_predation:
            full_f = np.exp([fit.values[f"log_f, {fleet.name}[{year}]"] for year in model.years])
            curves = fit.details[f"catch {fleet.name} selectivity"].reshape(len(model.years), -1)
            yield FleetMortality(name=fleet.name, year=model.years, f=full_f * (curves * lengths_of_peak).sum(axis=1))


def _tables(model: Scale, fit: Fit) -> dict[str, Columns]:
    numbers, fishing, mortality = (
        fit.details[name].reshape(len(model.years), -1) for name in ("numbers", "fishing", "mortality")
    )
    predation = np.maximum(mortality - model.settings.natural_mortality, 0) * any(model.is_predation)
    at_age = AtAge(
        year=model.years[:, None],
        age=model.ages,
        number=numbers,
        f=fishing,
        natural_mortality=mortality,
        predation_mortality=predation,
    )
    curves = (
        Selectivity(
            kind="fleet" if source.kind == "catch" else "index",
            name=source.name,
            first_year=first,
            last_year=after - 1,
            size=model.lengths,
            selectivity=fit.details[f"{source.kind} {source.name} selectivity"].reshape(len(model.years), -1)[
                first - model.years[0]
            ],
        )
        for source in (*model.fleets, *model.indices)
        for starts in [model.block_starts(source)]
        for first, after in zip(starts, [*starts[1:], model.years[-1] + 1], strict=True)
    )
    pairs: StockRecruit = {
        "year": model.years[1:],
        "ssb": fit.estimates["ssb"][:-1],
        "recruits": fit.estimates["recruits"][1:],
    }
    stock = _age_structure(model)
    biology = BiologyAtAge(
        year=model.years[:, None], age=model.ages, weight=stock.spawning_weight, maturity=stock.maturity
    )
    return {
        "at_age": stacked([at_age]),
        "biology": stacked([biology]),
        "fleet_f": stacked(_fleet_f(model, fit, fishing)),
        "recruit_deviations": FittedParameters(model, fit).recruit_deviations(sum_to_zero=False),
        "selectivity": stacked(curves),
        "stock_recruit": pairs,
    }


def assess(stock: StockData, settings: ScaleSettings) -> Result[ScaleSummary]:
    model, warnings = build(stock, settings)
    fit = fit_model(model)
    result = likelihood_result("SCALE", model, fit, settings, lambda other: fit_model(build(stock, other)[0]))
    structure, is_usable = _age_structure(model), fit.run.converged
    summary: ScaleSummary = {
        **result.summary,
        "units": {"biomass": "mt", "ssb": "mt", "recruits": "thousands", "f": "per year"},
        "f_basis": "the most selected age",
        "ages": model.ages.tolist(),
        "fleets": [fleet.name for fleet in model.fleets],
        "predation_fleets": [fleet.name for fleet, eats in zip(model.fleets, model.is_predation, strict=True) if eats],
        "reference_points": structure.reference_points(fit, settings.spr_percents),
        "warnings": warnings + result.warnings,
    }
    columns = result.columns | _tables(model, fit) | ({"per_recruit": structure.curves(fit)} if is_usable else {})
    return Result(summary, columns=columns, outlook=partial(from_fit, structure, fit) if is_usable else None)
