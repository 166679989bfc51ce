"""Yield and spawning biomass per recruit, in juvenile and adult parts (Helser and Mayo 1994)."""

from __future__ import annotations

from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from codend.analysis.arrays import Floats, by_age, list_years, stacked
from codend.analysis.method import DataError, FileColumn, Method, Result, refuse_idle
from codend.analysis.population.equilibrium import USUAL_PERCENTS, Percents, Schedule, reference_fs
from codend.analysis.population.reruns import SensitivitySettings
from codend.analysis.settings import Age, Ages, ByAge, Fraction, FractionByAge, Positive
from codend.analysis.stock_data import StockData

REQUIRED = ("selectivity", "natural_mortality", "maturity", "catch_weight_kg", "stock_weight_kg")
OPTIONAL = ("discard_share", "discard_weight_kg")


class PerRecruitSettings(SensitivitySettings):
    BASE_RUN_ONLY = ("highest_f", "f_step")

    ages: Ages | None = None
    selectivity: ByAge | None = None
    natural_mortality: ByAge | None = None
    maturity: FractionByAge | None = None
    catch_weight_kg: ByAge | None = None
    stock_weight_kg: ByAge | None = None
    discard_share: FractionByAge | None = None  # of the fish caught
    discard_weight_kg: ByAge | None = None
    spawning_time: Fraction = 0.0
    plus_group: bool = True
    first_adult_age: Age | None = None
    spr_percents: Percents = Field(default=list(USUAL_PERCENTS))
    highest_f: Annotated[float, Field(gt=0, le=10)] = 2.0
    f_step: Annotated[Positive, Field(ge=0.001)] = 0.05


class _Cohort:
    def __init__(self, table: pd.DataFrame | None, settings: PerRecruitSettings) -> None:
        if table is None and settings.ages is None:
            raise DataError("give ages, such as 0-6.")
        self.ages = np.array(settings.ages.years) if settings.ages else np.sort(table["age"].to_numpy(int))  # type: ignore[index]
        if not 1 <= len(self.ages) <= 200 or (np.diff(self.ages) != 1).any():
            raise DataError("there must be from 1 to 200 ages, with no gap.")
        rows = (pd.DataFrame(columns=["age"]) if table is None else table).set_index("age")
        rows = rows.reindex(index=self.ages, columns=[*REQUIRED, *OPTIONAL]).astype(float)
        for name in rows.columns:
            if given := getattr(settings, name):
                rows[name] = by_age(given, self.ages, name)
        usual: dict[str, Any] = {"discard_share": 0.0, "discard_weight_kg": rows["catch_weight_kg"]}
        self.rows = rows = rows.assign(**{name: value for name, value in usual.items() if rows[name].isna().all()})
        for name in rows.columns[rows.isna().any()]:
            raise DataError(f"{name} is missing for age {list_years(self.ages[rows[name].isna()])}.")
        selectivity, mortality, maturity, weight, stock_weight, share, _ = rows.to_numpy().T
        if max(maturity.max(), share.max()) > 1 or not (selectivity.any() and (maturity * stock_weight).any()):
            raise DataError("maturity and discard_share must be at most 1, and some age must be selected and mature.")
        if not share.any():
            refuse_idle(settings, ["discard_weight_kg"], "without discard_share")
        if settings.plus_group and not mortality[-1]:
            raise DataError("a plus group needs a natural mortality above 0.")
        self.is_adult = self.ages >= (settings.first_adult_age or 0)
        self.schedule = Schedule(
            mortality,
            selectivity * (1 - share),
            selectivity * share,
            maturity * stock_weight,
            weight,
            settings.spawning_time,
            settings.plus_group,
        )

    def outcomes(self, f: Floats) -> dict[str, Floats]:
        schedule, adult = self.schedule, self.is_adult
        spawners, deaths = schedule.at_age(f)
        landed, discarded = deaths * schedule.landed, deaths * schedule.discarded
        weight = landed * schedule.landed_weight
        return {
            "f": f,
            "yield_kg": weight.sum(axis=1),
            "juvenile_yield_kg": weight @ ~adult,
            "adult_yield_kg": weight @ adult,
            "discards_kg": discarded @ self.rows["discard_weight_kg"].to_numpy(),
            "catch_number": (landed + discarded).sum(axis=1),
            "juvenile_number": (landed + discarded) @ ~adult,
            "adult_number": (landed + discarded) @ adult,
            "ssb_kg": spawners.sum(axis=1),
            "spawning_potential": spawners.sum(axis=1) / schedule.per_recruit(np.zeros(()))[0],
        }

    def reference_points(self, percents: list[int]) -> dict[str, dict[str, float]]:
        fs = reference_fs(self.schedule.per_recruit, percents)
        return {name: {key: float(values[0]) for key, values in self.outcomes(f).items()} for name, f in fs.items()}


def fit(table: pd.DataFrame | None, settings: PerRecruitSettings) -> Result:
    """A setting takes the place of the table's column of that name."""
    runs = {"base": settings} | {name: settings.changed(changes) for name, changes in settings.sensitivities.items()}
    cohorts = {name: _Cohort(table, run) for name, run in runs.items()}
    points = {name: cohort.reference_points(runs[name].spr_percents) for name, cohort in cohorts.items()}
    grid = np.arange(0, settings.highest_f + 1e-9, settings.f_step).round(9)
    summary: dict[str, Any] = {
        "reference_points": points["base"],
        "curve": cohorts["base"].outcomes(grid),
        "sensitivities": {name: found for name, found in points.items() if name != "base"},
        "settings": settings.model_dump(mode="json"),
        "warnings": ["Yield per recruit keeps rising with F, so there is no Fmax."]
        * bool(np.isnan(points["base"]["fmax"]["f"])),
    }
    tables = {
        "inputs": stacked(
            {"run": name, "age": each.ages} | {key: each.rows[key].tolist() for key in each.rows.columns}
            for name, each in cohorts.items()
        ),
        "curves": stacked({"run": name} | cohort.outcomes(grid) for name, cohort in cohorts.items()),
        "points": stacked(
            {"run": run, "reference": name} | point for run in points for name, point in points[run].items()
        ),
    }
    return Result(summary, columns=tables)


def _fit_table(table: pd.DataFrame, settings: PerRecruitSettings) -> Result:
    result = fit(table, settings)
    given_twice = [name for name in (*REQUIRED, *OPTIONAL) if getattr(settings, name) and table[name].notna().any()]
    result.summary["warnings"] += [f"The setting {name} takes the place of the file's column." for name in given_twice]
    return result


def _fit_stock(stock: StockData, settings: PerRecruitSettings) -> Result:
    """Without a selectivity of its own, it takes the VPA's exploitation pattern, and the weights of those years."""
    if settings.selectivity or "vpa" not in stock.earlier:
        return fit(None, settings)
    return fit(pd.DataFrame(stock.earlier["vpa"].columns["pattern"]), settings)


METHOD = Method(
    settings=PerRecruitSettings,
    file_columns=(
        FileColumn("age", "whole number", "required", is_key=True),
        *(FileColumn(name, need="optional") for name in (*REQUIRED, *OPTIONAL)),
    ),
    fit_table=_fit_table,
    fit_stock=_fit_stock,
)
