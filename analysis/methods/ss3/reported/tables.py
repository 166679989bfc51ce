"""The tables of a run's parameters, population and selectivity."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ....arrays import Columns, Floats, stacked
from ....schema.population import (
    AtAge,
    Correlations,
    ParameterEstimates,
    PerRecruitCurve,
    RecruitDeviations,
    StockRecruit,
    StockRecruitCurve,
)
from ..record import Record
from ..schema import ApicalF, BiologyByAge, Derived, FleetObjective, IndexCatchability, SelectivityCurves
from .f_scale import FScale
from .fitted import fitted_totals
from .series import Yearly

RECRUIT_DEVIATION = re.compile(r"(?:Early|Main|Late)_RecrDev_(\d+)")
SHOWN_SPAWNERS = 1.5  # the stock-recruit curve runs to this multiple of the highest estimate
FEWEST_POINTS = 10
SHOWN_F = 3.0  # the curves per recruit run to this multiple of the highest reference F


def _parameters(record: Record) -> dict[str, Columns]:
    estimated = [each for each in record.parameters if each.is_estimated]
    pairs = sorted(record.correlations, key=lambda pair: -abs(pair[2]))
    deviations = [(int(found[1]), each) for each in estimated if (found := RECRUIT_DEVIATION.fullmatch(each.label))]
    return {
        "parameters": ParameterEstimates(
            parameter=[each.label for each in estimated],
            value=[each.value for each in estimated],
            se=[each.se for each in estimated],
            lower_bound=[each.lower for each in estimated],
            upper_bound=[each.upper for each in estimated],
        ),
        "correlations": Correlations(
            parameter=[pair[0] for pair in pairs],
            other=[pair[1] for pair in pairs],
            correlation=[pair[2] for pair in pairs],
        ),
        "recruit_deviations": RecruitDeviations(
            year=[year for year, _ in deviations],
            deviation=[each.value for _, each in deviations],
            se=[each.se for _, each in deviations],
        ),
        "derived": Derived(
            label=list(record.derived),
            value=[each.value for each in record.derived.values()],
            se=[each.se for each in record.derived.values()],
        ),
    }


def _at_age(record: Record) -> Iterator[AtAge]:
    if found := record.at_age:
        yield AtAge(
            year=record.annual.years[record.is_modelled][:, None],
            age=np.arange(found.numbers.shape[1]),
            number=found.numbers,
            f=np.nan if found.f is None else found.f,
            predation_mortality=np.nan,
            natural_mortality=np.nan if found.natural_mortality is None else found.natural_mortality,
        )


def _curves(record: Record) -> Iterator[SelectivityCurves]:
    """Without those that are 1 throughout, and those of a fleet that has neither catch nor fitted data."""
    used = {each.fleet for each in record.totals} | {each.fleet for each in record.samples}
    used |= set((1 + np.flatnonzero(record.annual.dead_catch.any(axis=1))).tolist())
    varied = {(each.kind, each.fleet) for each in record.curves if not np.allclose(each.values, 1, atol=1e-5)}
    for curve in record.curves:
        if (curve.kind, curve.fleet) in varied and curve.fleet in used:
            yield SelectivityCurves(
                kind=curve.kind,
                name=record.fleet_name(curve.fleet),
                sex=curve.sex or "both",
                first_year=curve.first_year,
                size=curve.sizes,
                selectivity=curve.values,
            )


def _by_fleet(record: Record) -> dict[str, Columns]:
    fleets, years = record.layout.fleets, record.annual.years[record.is_modelled]
    apical = (
        ApicalF(name=fleet.name, year=years, f=f[record.is_modelled])
        for fleet, f in zip(fleets, record.annual.fleet_f, strict=True)
        if fleet.kind != "predator" and f.any()
    )
    objectives = (
        FleetObjective(component=component.removesuffix("_like"), name=fleet.name, objective=[value])
        for component, values in record.fleet_components.items()
        for fleet, value in zip(fleets, values, strict=True)
        if value
    )
    catchabilities = (
        IndexCatchability(name=record.fleet_name(each.fleet), year=each.years, q=each.q)
        for each in fitted_totals(record)
        if each.q is not None
    )
    return {"apical_f": stacked(apical), "fleet_objective": stacked(objectives), "q": stacked(catchabilities)}


def _curve(record: Record, ssb: Floats) -> dict[str, Columns]:
    """Over about the range of the estimates. If the run's table is too coarse, it joins the expected recruits."""
    if record.stock_recruit_curve:
        spawners, recruits = record.stock_recruit_curve
        if (is_shown := spawners <= SHOWN_SPAWNERS * ssb.max()).sum() >= FEWEST_POINTS:
            return {"stock_recruit_curve": StockRecruitCurve(ssb=spawners[is_shown], recruits=recruits[is_shown])}
    if (expected := record.annual.expected_recruits) is None:
        return {}
    order = np.argsort(ssb)
    return {"stock_recruit_curve": StockRecruitCurve(ssb=ssb[order], recruits=expected[record.is_modelled][order])}


def _equilibria(yearly: Yearly) -> dict[str, Columns]:
    record, run = yearly.record, yearly.run()
    found: dict[str, Columns] = {}
    if np.isfinite(run.series["ssb"] + run.series["recruits"]).all():
        found["stock_recruit"] = StockRecruit(year=run.years, ssb=run.series["ssb"], recruits=run.series["recruits"])
        found |= _curve(record, run.series["ssb"])
    highest = max((each.value for label, each in record.derived.items() if label.startswith("annF_")), default=0)
    if record.per_recruit and record.problem is None and yearly.has_own_f:
        f, caught, spawners = record.per_recruit
        if (is_shown := f <= SHOWN_F * highest).sum() > 2:
            as_stated = f[is_shown] / FScale(yearly).divisor
            curve: PerRecruitCurve = {"f": as_stated, "yield": caught[is_shown], "spawners": spawners[is_shown]}
            found["per_recruit"] = curve
    return found


def tables(yearly: Yearly) -> dict[str, Columns]:
    record = yearly.record
    biology = (
        BiologyByAge(
            sex=each.sex or "both",
            age=np.arange(len(each.weight)),
            length=each.length,
            weight=each.weight,
            natural_mortality=each.natural_mortality,
            maturity=each.maturity,
            spawning_output=each.spawning_output,
        )
        for each in record.biology
    )
    return {
        **_parameters(record),
        **_by_fleet(record),
        **_equilibria(yearly),
        "ratios": stacked(yearly.ratios()),
        "at_age": stacked(_at_age(record)),
        "last_biology": stacked(biology),
        "curves": stacked(_curves(record)),
    }
