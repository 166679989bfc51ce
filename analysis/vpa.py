"""Untuned virtual population analysis (Gulland 1965), for the exploitation pattern."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from codend.analysis.arrays import Floats, Ints, bisect, by_age, list_years, stacked
from codend.analysis.method import YEAR_COLUMN, DataError, FileColumn, Method, Result, StockData
from codend.analysis.population.fit import Run
from codend.analysis.population.reruns import PeelSettings, Reruns, diagnose
from codend.analysis.population.stock_inputs import Inputs
from codend.analysis.population.summary import intervals, series_summary
from codend.analysis.settings import Ages, ByAge, Fraction, FractionByAge, Positive, Window, Years

HIGHEST_F = 20.0
MOST_PASSES = 500
SETTLED = 1e-9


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


@dataclass(frozen=True)
class Catches:
    years: Ints
    ages: Ints
    numbers: Floats
    weights: Floats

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
        if not len(self.guides) or len(catches.years) < 2:
            raise DataError(f"the VPA needs two years, and full_ages must include an age under {ages[self.oldest]}.")
        self.recent = slice(-1 - settings.pattern_years, -1)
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
        for year in range(len(catch) - 2, -1, -1):
            survivors, caught, m = numbers[year + 1, 1 : oldest + 1], catch[year, :oldest], mortality[:oldest]

            def is_too_low(f: Floats, survivors: Floats = survivors, caught: Floats = caught, m: Floats = m) -> Floats:
                return survivors * f / (f + m) * np.expm1(f + m) < caught  # type: ignore[return-value]

            solved = bisect(is_too_low, np.zeros(oldest), np.full(oldest, HIGHEST_F), 48) * (caught > 0)  # type: ignore[arg-type]
            guides = [at for at in self.guides if survivors[at] > 0 and caught[at] > 0]
            full = self.settings.oldest_f or (solved[guides].mean() if guides else f[year + 1, oldest])
            # A cohort that is never caught again starts anew from its last catch.
            f[year] = np.append(np.where(survivors > 0, solved, full), np.full(len(mortality) - oldest, full))
            numbers[year] = _numbers_at(catch[year], f[year], mortality)
            numbers[year, :oldest] = np.where(survivors > 0, survivors * np.exp(solved + m), numbers[year, :oldest])
        return numbers, f

    @property
    def full_f(self) -> Floats:
        return self.f[:, self.is_full].mean(axis=1)

    @property
    def pattern(self) -> Floats:
        """F at age over the full F, averaged over the years before the last."""
        return (self.f / np.maximum(self.full_f, 1e-300)[:, None])[self.recent].mean(axis=0)

    @property
    def run(self) -> Run:
        series, weights = {"f": self.full_f, "recruits": self.numbers[:, 0]}, self.catches.weights
        if not np.isnan(weights).any():
            series["biomass"] = (self.numbers * weights).sum(axis=1)
            if self.settings.maturity:
                alive = self.numbers * np.exp(-self.settings.spawning_time * (self.f + self.mortality))
                series["ssb"] = alive * weights @ by_age(self.settings.maturity, self.catches.ages, "maturity")
        return Run(self.catches.years, series, None, self.is_settled)


def _result(catches: Catches, settings: VpaSettings, units: dict[str, str], warnings: list[str]) -> Result:
    vpa = Vpa(catches, settings)
    reruns = Reruns(
        vpa.run,
        lambda changes: Vpa(catches, settings.changed(changes)).run,
        lambda n: Vpa(catches.peeled(n), settings).run,
    )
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


def _catches(rows: pd.DataFrame, settings: VpaSettings, stock: StockData) -> tuple[Catches, list[str]]:
    if rows["age"].isna().all():
        raise DataError("the VPA needs catch at age, and there is none.")
    years = np.array(settings.years.years if settings.years else range(rows["year"].min(), rows["year"].max() + 1))
    ages = np.array(settings.ages.years if settings.ages else range(int(rows["age"].min()), int(rows["age"].max()) + 1))
    if len(years) > 300 or len(ages) > 100:
        raise DataError("the VPA takes at most 300 years and 100 ages.")
    if not settings.plus_group:
        rows = rows[~(rows["age"] > ages[-1])]
    inputs = Inputs(stock, years)
    numbers, weights = inputs.at_age(rows, "number", ages, "The catch", pool_young=True)
    if (unknown := ~(numbers.sum(axis=1) > 0)).any():
        raise DataError(f"the catch at age is unknown in {list_years(years[unknown])}. Set years to leave those out.")
    weights = weights if np.isnan(weights).all() else inputs.filled_weights(weights, "The catch")
    return Catches(years, ages, numbers, weights), inputs.warnings


def _fit_table(table: pd.DataFrame, settings: VpaSettings) -> Result:
    rows = table.rename(columns={"catch": "number"}).assign(is_plus_group=False)
    catches, warnings = _catches(rows, settings, StockData(pd.Series(dtype=float), {}))
    if absent := rows["year"].nunique() * rows["age"].nunique() - len(rows):
        warnings.append(f"{absent} combinations of year and age have no row, and count as no catch.")
    return _result(catches, settings, {"biomass": "kg × the catch's unit", "recruits": "the catch's unit"}, warnings)


def _fit_stock(stock: StockData, settings: VpaSettings) -> Result:
    rows, parts = stock.marts["catch_at_age"], stock.marts["catch_by_component"]
    catches, warnings = _catches(rows, settings, stock)
    parts = parts[parts["year"].isin(catches.years) & (parts["catch_mt"] > 0)]
    aged = set(zip(rows["year"], rows["component"], strict=True))
    if unaged := sorted(
        {name for year, name in zip(parts["year"], parts["component"], strict=True) if (year, name) not in aged}
    ):
        warnings.append(f"The VPA leaves out catch that has no ages: {', '.join(unaged)}.")
    return _result(
        replace(catches, numbers=catches.numbers / 1000), settings, {"biomass": "mt", "recruits": "thousands"}, warnings
    )


METHOD = Method(
    settings=VpaSettings,
    file_columns=(
        YEAR_COLUMN,
        FileColumn("age", "whole number", "required", is_key=True),
        FileColumn("catch"),
        FileColumn("weight_kg", need="optional"),
    ),
    fit_table=_fit_table,
    fit_stock=_fit_stock,
)
