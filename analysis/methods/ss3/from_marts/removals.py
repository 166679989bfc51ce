"""The fishing fleets and the predators, from the marts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Floats, list_years, lognormal_sd
from ....errors import DataError, refuse_idle
from ....population.stock_inputs import USUAL_CATCH_CV, Inputs
from ....settings import YearSpan
from .life import Life
from .settings import BuildSettings, BuiltFleet, BuiltRemovals
from .sources import Samples, Source, binned_lengths, chosen_samples, plus_age_of

CONSUMPTION = "consumption"
EXACT_CATCH_SD = 0.01  # it acts only where the stock is too small to give the catch


def _pooled(inputs: Inputs, samples: Samples, year: int, total: Floats, name: str) -> Samples:
    if year not in inputs.years[total > 0]:
        raise DataError(f"{name}.pool_lengths_in must be a year with catch: {list_years(inputs.years[total > 0])}.")
    if not samples.at_length.any():
        raise DataError(f"{name}.pool_lengths_in: it has no lengths.")
    at_length = np.outer(inputs.years == year, samples.at_length.sum(axis=0))
    return replace(samples.only(lengths=False, ages=False), at_length=at_length)


def _fleet_samples(inputs: Inputs, life: Life, name: str, components: list[str] | None, rule: BuiltRemovals) -> Samples:
    """Only what may be fitted is read, so that no warning is about the rest."""
    samples = Samples.none(inputs.years, life)
    if rule.sample_size and rule.compositions != "lengths" and not rule.pool_lengths_in:
        rows = inputs.stock.marts["consumption_at_age"]
        if components is not None:
            rows = inputs.fleet_samples("catch_at_age", components, name, "ages")
        plus_age = plus_age_of(rows, life)
        numbers, _ = inputs.at_age(rows, "number", life.ages[life.ages <= plus_age], f"Fleet {name}", pool_young=True)
        samples = samples.with_ages(numbers, plus_age)
    if rule.sample_size and rule.compositions != "ages" and not samples.has_ages.all():
        rows, width = inputs.fleet_lengths(components, name)
        rows = rows[rows["year"].isin(inputs.years[~samples.has_ages])]
        samples = replace(samples, at_length=binned_lengths(inputs, life, rows, "number", name, width))
    return samples


def _first_prey_age(inputs: Inputs, life: Life) -> int:
    first, rows = inputs.stock.first_prey_age, inputs.stock.marts["consumption_at_age"]
    if first > life.ages[-1]:
        raise DataError(f"consumption.first_age is {first}, and the model's ages end at {life.ages[-1]}.")
    has_young = rows.loc[rows["age"] < life.ages[0], "number"].any()
    if first < life.ages[0] and (has_young or rows["age"].isna().all()):
        inputs.warnings.append(
            f"Consumption {'includes' if has_young else 'may include'} prey under age {life.ages[0]}, which the "
            f"model does not take. To leave them out, set consumption.first_age to {life.ages[0]}."
        )
    return max(first, int(life.ages[0]))


def _equilibrium_mt(total: Floats, rule: BuiltRemovals, settings: BuildSettings) -> float:
    if settings.equilibrium_years > len(total):
        raise DataError(f"equilibrium_years is {settings.equilibrium_years}, and the model has {len(total)} years.")
    if isinstance(rule, BuiltFleet) and settings.initial_state == "unfished":
        return 0.0
    given = rule.equilibrium_catch_mt
    return float(total[: settings.equilibrium_years].mean()) if given is None else given


def fleet_source(
    inputs: Inputs, life: Life, name: str, components: list[str] | None, rule: BuiltRemovals, settings: BuildSettings
) -> Source:
    total, own_cvs = inputs.removals(components)
    if not total.any():
        raise DataError(f"fleet {name} has no catch.")
    sd = np.full(len(total), EXACT_CATCH_SD)
    if rule.estimate_f:
        sd = lognormal_sd(inputs.cvs(own_cvs, rule.cv, rule.least_cv, USUAL_CATCH_CV, f"Fleet {name}", total))
    samples = _fleet_samples(inputs, life, name, components, rule).only(lengths=total > 0, ages=total > 0)
    if rule.pool_lengths_in:
        samples = _pooled(inputs, samples, rule.pool_lengths_in, total, name)
    samples = chosen_samples(samples, rule, name)
    if not samples.exist:
        refuse_idle(rule, ["time"], "without ages or lengths", name)
    first_age = _first_prey_age(inputs, life) if components is None else int(life.ages[0])
    return Source(
        name,
        rule,
        total,
        sd,
        samples,
        YearSpan(first_age, int(life.ages[-1])),
        rule.time,
        _equilibrium_mt(total, rule, settings),
        inputs.block_starts(name, rule.block_starts),
    )
