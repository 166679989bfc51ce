"""SCALE, statistical catch at length (NEFSC 2011), with several fleets."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...arrays import Columns, Floats, stacked
from ...fitting.fit import Fit, fit_model
from ...outlook.draws import Outlook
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
from .schema import AtSexAndAge, LifeHistory, ScaleSummary, SexEstimates
from .settings import ScaleSettings
from .two_sexes import SexedStructure, from_sexed_fit, parts_of


def _length_key(model: Scale) -> Floats:
    """The ages of each sex in turn, by the lengths of each sex in turn."""
    keys = [sex.length_key(model.lengths, MID_YEAR) for sex in model.sexes]
    return np.block([[key * (row == column) for column in range(len(keys))] for row, key in enumerate(keys)])


def _age_structure(model: Scale) -> AgeStructure:
    """Fish die by length, as in the fit."""
    sexes, time, is_predation = model.sexes, model.settings.spawning_time, np.array(model.is_predation)
    weight_at_length = np.hstack([sex.weight_at_length(model.lengths) for sex in sexes])
    structure = AgeStructure(
        ages=model.ages,
        natural_mortality=np.repeat([sex.natural_mortality for sex in sexes], len(model.lengths)),
        maturity=np.hstack([sex.maturity for sex in sexes]),
        spawning_weight=np.hstack([sex.weight_at_age(model.lengths, time) for sex in sexes]),
        spawning_time=time,
        landed_weight=weight_at_length,
        discarded_weight=weight_at_length,
        is_directed=~is_predation,
        is_predation=is_predation,
        classes=Classes(_length_key(model)),
    )
    if len(sexes) == 1:
        return structure
    return SexedStructure(**parts_of(structure), recruit_shares=np.array([sex.recruit_share for sex in sexes]))


def _outlook(structure: AgeStructure, fit: Fit) -> Outlook:
    if isinstance(structure, SexedStructure):
        return partial(from_sexed_fit, structure, fit)
    return partial(from_fit, structure, fit)


def _fleet_f(model: Scale, fit: Fit) -> Iterator[FleetMortality]:
    """At the age and sex that all the fleets together select most."""
    keys = np.vstack([sex.length_key(model.lengths, MID_YEAR) for sex in model.sexes])
    lengths_of_peak = keys[fit.details["fishing"].reshape(len(model.years), -1).argmax(axis=1)]
    for fleet, is_predation in zip(model.fleets, model.is_predation, strict=True):
        if not is_predation:
            full_f = np.exp([fit.values[f"log_f, {fleet.name}[{year}]"] for year in model.years])
            curves = fit.details[f"catch {fleet.name} selectivity"].reshape(len(model.years), -1)
            yield FleetMortality(name=fleet.name, year=model.years, f=full_f * (curves * lengths_of_peak).sum(axis=1))


def _life_history(model: Scale) -> Iterator[LifeHistory]:
    for sex in model.sexes:
        mean, sd = sex.length_at_age(MID_YEAR)
        yield LifeHistory(
            sex=sex.name,
            age=model.ages,
            mean_length_cm=mean,
            sd_length_cm=sd,
            weight_kg=sex.weight_at_age(model.lengths, MID_YEAR),
            maturity=sex.maturity,
            natural_mortality=sex.natural_mortality,
        )


def _population_tables(model: Scale, fit: Fit) -> dict[str, Columns]:
    """The arrays are years by sexes by ages."""
    numbers, fishing, mortality = (
        fit.details[name].reshape(len(model.years), len(model.sexes), -1)
        for name in ("numbers", "fishing", "mortality")
    )
    natural = np.array([[sex.natural_mortality] for sex in model.sexes])
    predation = np.maximum(mortality - natural, 0) * any(model.is_predation)
    shares = np.maximum(numbers, 1e-300) / np.maximum(numbers, 1e-300).sum(axis=1, keepdims=True)
    at_age = AtAge(
        year=model.years[:, None],
        age=model.ages,
        number=numbers.sum(axis=1),
        f=(shares * fishing).sum(axis=1),
        natural_mortality=(shares * mortality).sum(axis=1),
        predation_mortality=(shares * predation).sum(axis=1),
    )
    weights = shares * [sex.weight_at_age(model.lengths, model.settings.spawning_time) for sex in model.sexes]
    maturity = (weights / weights.sum(axis=1, keepdims=True) * [sex.maturity for sex in model.sexes]).sum(axis=1)
    biology = BiologyAtAge(year=model.years[:, None], age=model.ages, weight=weights.sum(axis=1), maturity=maturity)
    tables = {"at_age": stacked([at_age]), "biology": stacked([biology]), "life_history": stacked(_life_history(model))}
    if len(model.sexes) == 1:
        return tables
    biomass, ssb = (fit.details[f"{name} by sex"].reshape(len(model.sexes), -1) for name in ("biomass", "ssb"))
    by_sex = (
        SexEstimates(sex=sex.name, year=model.years, biomass=biomass[at], ssb=ssb[at], f=fishing[:, at].max(axis=1))
        for at, sex in enumerate(model.sexes)
    )
    at_sex_and_age = (
        AtSexAndAge(
            sex=sex.name,
            year=model.years[:, None],
            age=model.ages,
            number=numbers[:, at],
            f=fishing[:, at],
            natural_mortality=mortality[:, at],
            predation_mortality=predation[:, at],
        )
        for at, sex in enumerate(model.sexes)
    )
    return tables | {"by_sex": stacked(by_sex), "at_sex_and_age": stacked(at_sex_and_age)}


def _tables(model: Scale, fit: Fit) -> dict[str, Columns]:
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
    return _population_tables(model, fit) | {
        "fleet_f": stacked(_fleet_f(model, fit)),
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
        **result.summary,  # type: ignore[typeddict-item]  # mypy wants the optional keys in it too
        "units": {"biomass": "mt", "ssb": "mt", "recruits": "thousands", "f": "per year"},
        "f_basis": "the most selected age" + " of either sex" * bool(settings.sexes),
        "ages": model.ages.tolist(),
        "fleets": [fleet.name for fleet in model.fleets],
        "predation_fleets": [fleet.name for fleet, eats in zip(model.fleets, model.is_predation, strict=True) if eats],
        "reference_points": structure.reference_points(fit, settings.spr_percents),
        "warnings": warnings + result.warnings,
    }
    if settings.sexes:
        summary["spawners"] = settings.sexes.spawners
    if set(model.lambdas.values()) != {1}:
        summary["lambdas"] = model.lambdas
    columns = result.columns | _tables(model, fit) | ({"per_recruit": structure.curves(fit)} if is_usable else {})
    return Result(summary, columns=columns, outlook=_outlook(structure, fit) if is_usable else None)
