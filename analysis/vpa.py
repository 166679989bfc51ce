"""Untuned virtual population analysis (Gulland 1965), for the exploitation pattern."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from codend.analysis.arrays import Flags, Floats, Ints, bisect, by_age, list_years, stacked
from codend.analysis.method import YEAR_COLUMN, DataError, FileColumn, Method, Result, refuse_idle
from codend.analysis.population.coverage import Coverage
from codend.analysis.population.fit import Run
from codend.analysis.population.reruns import PeelSettings, Reruns, diagnose
from codend.analysis.population.stock_inputs import WORTH_REPORTING, Inputs
from codend.analysis.population.summary import intervals, series_summary
from codend.analysis.settings import Ages, ByAge, Fraction, FractionByAge, Names, Positive, Window, Years
from codend.analysis.stock_data import StockData

HIGHEST_F = 20.0
MOST_PASSES = 500
SETTLED = 1e-9
FILE_UNITS = {"biomass": "kg × the catch's unit", "recruits": "the catch's unit"}
STOCK_UNITS = {"biomass": "mt", "recruits": "thousands"}


class VpaSettings(PeelSettings):
    natural_mortality: ByAge
    terminal_f: Positive
    full_ages: Ages
    years: Years | None = None
    ages: Ages | None = None
    plus_group: bool = True
    terminal_selectivity: ByAge | None = None
    oldest_f: Positive | None = None
    pattern_years: Window = 3  # those before the last
    maturity: FractionByAge | None = None
    spawning_time: Fraction = 0.0
    components: Names | None = None

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not self.maturity:
            yield "spawning_time", "without maturity"


@dataclass(frozen=True)
class Catches:
    years: Ints
    ages: Ints
    numbers: Floats
    weights: Floats

    @property
    def is_closed(self) -> Flags:
        """The years without any catch."""
        return np.asarray(~self.numbers.any(axis=1))

    def peeled(self, years: int) -> Catches:
        return replace(self, years=self.years[:-years], numbers=self.numbers[:-years], weights=self.weights[:-years])


def _numbers_at(catch: Floats, f: Floats, mortality: Floats) -> Floats:
    z = f + mortality
    return catch * z / np.maximum(f * -np.expm1(-z), 1e-300)


class Vpa:
    """The oldest true age and the plus group take the mean F of the younger full ages, unless `oldest_f` is given."""

    def __init__(self, catches: Catches, settings: VpaSettings) -> None:
        self.catches, self.settings, ages = catches, settings, catches.ages
        self.mortality = by_age(settings.natural_mortality, ages, "natural_mortality")
        self.oldest = len(ages) - 1 - settings.plus_group
        self.is_full = np.isin(ages, settings.full_ages.years)
        self.guides = np.flatnonzero(self.is_full[: max(self.oldest, 0)])
        if not len(self.guides) or (~catches.is_closed).sum() < 2:
            raise DataError(
                f"the VPA needs two years with catch, and full_ages must include an age under {ages[self.oldest]}."
            )
        self.recent = np.flatnonzero(~catches.is_closed[:-1])[-settings.pattern_years :]
        given = settings.terminal_selectivity
        selectivity = by_age(given, ages, "terminal_selectivity") if given else np.ones(len(ages))
        for _ in range(MOST_PASSES):
            self.numbers, self.f = self._back_calculate(settings.terminal_f * np.maximum(selectivity, 1e-9))
            change = 0 if given else np.where(ages >= settings.full_ages.first, 1, self.pattern) - selectivity
            if (is_settled := np.abs(change).max() < SETTLED) is np.True_:
                break
            selectivity = selectivity + change
        self.is_settled = bool(is_settled)

    def _back_calculate(self, last_f: Floats) -> tuple[Floats, Floats]:
        catch, mortality, oldest = self.catches.numbers, self.mortality, self.oldest
        numbers, f = np.zeros(catch.shape), np.zeros(catch.shape)
        numbers[-1], f[-1] = _numbers_at(catch[-1], last_f, mortality), last_f
        full = last_f[oldest]
        for year in range(len(catch) - 2, -1, -1):
            survivors, caught, m = numbers[year + 1, 1 : oldest + 1], catch[year, :oldest], mortality[:oldest]

            def is_too_low(f: Floats, survivors: Floats = survivors, caught: Floats = caught, m: Floats = m) -> Floats:
                return survivors * f / (f + m) * np.expm1(f + m) < caught  # type: ignore[return-value]

            solved = bisect(is_too_low, np.zeros(oldest), np.full(oldest, HIGHEST_F), 48) * (caught > 0)  # type: ignore[arg-type]
            guides = [at for at in self.guides if survivors[at] > 0 and caught[at] > 0]
            full = self.settings.oldest_f or (solved[guides].mean() if guides else full)
            # A cohort that is never caught again starts anew from its last catch.
            f[year] = np.append(np.where(survivors > 0, solved, full), np.full(len(mortality) - oldest, full))
            numbers[year] = _numbers_at(catch[year], f[year], mortality)
            numbers[year, :oldest] = np.where(survivors > 0, survivors * np.exp(solved + m), numbers[year, :oldest])
        for year in np.flatnonzero(self.catches.is_closed).tolist():
            f[year] = 0
            if year:  # no catch shows the oldest fish, so they are the survivors of the year before
                survivors = numbers[year - 1] * np.exp(-f[year - 1] - mortality)
                aged = np.append(0, survivors[:-1])
                aged[-1] += survivors[-1] * self.settings.plus_group
                numbers[year] = np.where(numbers[year] > 0, numbers[year], aged)
        return numbers, f

    @property
    def full_f(self) -> Floats:
        return self.f[:, self.is_full].mean(axis=1)

    @property
    def pattern(self) -> Floats:
        """F at age over the full F, averaged over the fished years before the last."""
        return (self.f / np.maximum(self.full_f, 1e-300)[:, None])[self.recent].mean(axis=0)

    @property
    def run(self) -> Run:
        series, weights = {"f": self.full_f, "recruits": self.numbers[:, 0]}, self.catches.weights
        if not np.isnan(weights).any():
            series["biomass"] = (self.numbers * weights).sum(axis=1)
            if self.settings.maturity:
                alive = self.numbers * np.exp(-self.settings.spawning_time * (self.f + self.mortality))
                series["ssb"] = alive * weights @ by_age(self.settings.maturity, self.catches.ages, "maturity")
        return Run(self.catches.years, series, None, self.is_settled and not self.catches.is_closed[-1])


def _result(
    source: Callable[[VpaSettings], tuple[Catches, list[str]]], settings: VpaSettings, units: dict[str, str]
) -> Result:
    """`source` gives the catches under some settings, and warnings."""
    catches, warnings = source(settings)
    if catches.is_closed[-1]:
        raise DataError(f"the catch is 0 in {catches.years[-1]}, so terminal_f gives no numbers. End years earlier.")
    if np.isnan(catches.weights).any():
        refuse_idle(settings, ["maturity"], "without weights at age")
    vpa = Vpa(catches, settings)
    if len(vpa.recent) < settings.pattern_years:
        refuse_idle(settings, ["pattern_years"], f"beyond the {len(vpa.recent)} fished years before the last")

    def changed(changes: Mapping[str, Any]) -> Run:
        other = settings.changed(changes)
        return Vpa(source(other)[0], other).run

    reruns = Reruns(vpa.run, changed, lambda years: Vpa(catches.peeled(years), settings).run)
    diagnostics = diagnose(reruns, settings, {})
    restarted = (vpa.numbers[1:, 1 : vpa.oldest + 1] == 0) & (catches.numbers[:-1, : vpa.oldest] > 0)
    if restarted.any():
        years = list_years(catches.years[:-1][restarted.any(axis=1)])
        warnings.append(f"In {years}, a cohort is never caught again. The VPA gives it the full F there.")
    warnings += ["The last year's exploitation pattern did not settle. Give terminal_selectivity."] * (
        not vpa.is_settled
    )
    summary = series_summary(vpa.run, {}) | diagnostics.summary
    summary |= {
        "units": units | {"ssb": units["biomass"], "f": "per year"},
        "ages": catches.ages,
        "pattern": vpa.pattern,
        "pattern_years": catches.years[vpa.recent],
        "settings": settings.model_dump(mode="json"),
        "warnings": warnings + diagnostics.warnings,
    }
    weights = catches.weights[vpa.recent].mean(axis=0)
    pattern = dict(age=catches.ages, selectivity=vpa.pattern, natural_mortality=vpa.mortality, catch_weight_kg=weights)
    at_age = {"year": catches.years[:, None], "age": catches.ages, "number": vpa.numbers, "f": vpa.f}
    tables = {"estimates": intervals(vpa.run, {}), "at_age": stacked([at_age]), "pattern": pattern}
    return Result(summary, columns=tables | diagnostics.columns)


def _span(rows: pd.DataFrame, settings: VpaSettings) -> tuple[Ints, Ints]:
    if rows["age"].isna().all():
        raise DataError("the VPA needs catch at age, and there is none.")
    years = np.array(settings.years.years if settings.years else range(rows["year"].min(), rows["year"].max() + 1))
    ages = np.array(settings.ages.years if settings.ages else range(int(rows["age"].min()), int(rows["age"].max()) + 1))
    if len(years) > 300 or len(ages) > 100:
        raise DataError("the VPA takes at most 300 years and 100 ages.")
    return years, ages


def _catches(rows: pd.DataFrame, ages: Ints, settings: VpaSettings, inputs: Inputs) -> Catches:
    """A year without rows is unknown, unless its total catch is 0."""
    years = inputs.years
    if not settings.plus_group:
        if rows.loc[rows["age"] > ages[-1], "number"].any():
            inputs.warnings.append(f"Without a plus group, the VPA leaves out the catch over age {ages[-1]}.")
        rows = rows[~(rows["age"] > ages[-1])]
    numbers, weights = inputs.at_age(rows, "number", ages, "The catch", pool_young=True)
    total = inputs.stock.catch.values.reindex(years).to_numpy(float)
    numbers[(total == 0) & np.isnan(numbers[:, 0])] = 0
    if (unknown := np.isnan(numbers[:, 0]) | ((total > 0) & ~numbers.any(axis=1))).any():
        raise DataError(f"the catch at age is unknown in {list_years(years[unknown])}. Set years to leave those out.")
    weights = weights if np.isnan(weights).all() else inputs.filled_weights(weights, "The catch")
    return Catches(years, ages, numbers, weights)


def _from_table(table: pd.DataFrame, settings: VpaSettings) -> tuple[Catches, list[str]]:
    refuse_idle(settings, ["components"], "on a file, which has none")
    rows = table.rename(columns={"catch": "number"}).assign(is_plus_group=False)
    years, ages = _span(rows, settings)
    inputs = Inputs(StockData(), years)
    if absent := rows["year"].nunique() * rows["age"].nunique() - len(rows):
        inputs.warnings.append(f"{absent} combinations of year and age have no row, and count as no catch.")
    return _catches(rows, ages, settings, inputs), inputs.warnings


def _check_coverage(rows: pd.DataFrame, parts: pd.DataFrame, inputs: Inputs) -> None:
    """The VPA takes the catch as exact, so a component may be absent from every year, but not from some."""
    years = inputs.years
    withheld = parts[parts["year"].isin(years) & parts.get("withheld", False)]
    if len(withheld):
        inputs.stock.catch.complete(withheld["year"].unique())
    coverage = Coverage.of(parts, rows, sorted({*parts["component"], *rows["component"]}), years)
    if len(gaps := years[(coverage.skipped_share > WORTH_REPORTING).to_numpy()]):
        skipped = [name for name in coverage.unsampled_in(gaps) if name not in coverage.never_sampled]
        raise DataError(
            f"the catch at age of {', '.join(skipped)} is unknown in {list_years(gaps)}. Set years to leave those "
            "out, or name the components to use."
        )
    if unaged := coverage.unsampled_in(years):
        inputs.warnings.append(
            f"The VPA leaves out catch that has no ages: {', '.join(unaged)}, "
            f"up to {coverage.unsampled_share.max():.0%} of a year's weight."
        )


def _from_marts(stock: StockData, settings: VpaSettings) -> tuple[Catches, list[str]]:
    rows, parts = stock.marts["catch_at_age"], stock.marts["catch_by_component"]
    if settings.components:
        wanted = [name.lower() for name in settings.components]
        rows, parts = (each[each["component"].str.lower().isin(wanted)] for each in (rows, parts))
        if unaged := sorted(set(wanted) - set(rows["component"].str.lower())):
            raise DataError(f"components: there is no catch at age of {unaged[0]}.")
    years, ages = _span(rows, settings)
    inputs = Inputs(stock, years)
    _check_coverage(rows, parts, inputs)
    inputs.note_catch()
    catches = _catches(rows, ages, settings, inputs)
    return replace(catches, numbers=catches.numbers / 1000), inputs.warnings


METHOD = Method(
    settings=VpaSettings,
    file_columns=(
        YEAR_COLUMN,
        FileColumn("age", "whole number", "required", is_key=True),
        FileColumn("catch"),
        FileColumn("weight_kg", need="optional"),
    ),
    fit_table=lambda table, settings: _result(partial(_from_table, table), settings, FILE_UNITS),
    fit_stock=lambda stock, settings: _result(partial(_from_marts, stock), settings, STOCK_UNITS),
)
