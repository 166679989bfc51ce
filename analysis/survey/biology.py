"""A stock's biology from the fish examined on surveys: length-weight, growth and maturity."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ..arrays import list_years
from ..errors import DataError
from ..result import Result
from ..settings import AnyCase, AsList, Name, Positive, Settings, Years
from . import growth, maturity

MIN_FISH = 30
MIN_TOWS_TO_COMPARE = 5

Fit = Callable[[pd.DataFrame], dict[str, float] | None]


class BiologySettings(Settings):
    indices: Annotated[list[Name], AsList] | None = None
    years: Years | None = None
    recruit_age: Annotated[float, Field(ge=0, le=100)] | None = None
    maturity_sex: Annotated[Literal["all", "female", "male"], AnyCase] = "all"
    size_classes_cm: Annotated[list[Positive], AsList] = Field(default_factory=list, max_length=10)
    compare_with: Annotated[list[Name], AsList] = Field(default_factory=list)


def _sexes(fish: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "all", fish
    for sex in ("female", "male"):
        yield sex, fish[fish["sex"] == sex]


class _Fitter:
    """Fits groups of fish, and remembers those that had data but gave no estimate."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def by_sex(self, fish: pd.DataFrame, fit: Fit, name: str, **labels: Any) -> list[dict[str, Any]]:
        rows, failed = [], []
        for sex, group in _sexes(fish):
            if len(group) >= MIN_FISH and (estimate := fit(group)):
                rows.append({**labels, "sex": sex, "fish": len(group), **estimate})
            elif len(group):
                failed.append(f"{sex} ({len(group):,} fish)")
        if failed:
            self.warnings.append(
                f"No {name} is estimated for {', '.join(failed)}: too few fish, or no such curve fits."
            )
        return rows

    def by_season(self, fish: pd.DataFrame, fit: Fit, name: str, **labels: Any) -> list[dict[str, Any]]:
        return [
            row
            for season, group in fish.groupby("season")
            for row in self.by_sex(group, fit, f"{season} {name}", season=season, **labels)
        ]

    def annual_maturity(self, fish: pd.DataFrame) -> list[dict[str, Any]]:
        rows = []
        for season, surveys in fish.groupby("season"):
            fits = {
                year: (len(g), len(g) >= MIN_FISH and maturity.ogive(g, "age")) for year, g in surveys.groupby("year")
            }
            rows += [{"season": season, "year": year, "fish": n, **fit} for year, (n, fit) in fits.items() if fit]
            if failed := [year for year, (_, fit) in fits.items() if not fit]:
                self.warnings.append(
                    f"The {season} age at maturity is not estimated for {list_years(failed)}: "  # type: ignore[arg-type]
                    "too few fish, or no age with both mature and immature ones to set the slope."
                )
        return rows


def compare_size_at_age(own: pd.DataFrame, others: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Mean length at age beside other stocks', with a t test of each difference."""
    from scipy.special import stdtr

    def usable(sizes: pd.DataFrame) -> pd.DataFrame:
        return sizes[sizes["tows"] >= MIN_TOWS_TO_COMPARE].drop(columns="fish")

    theirs = pd.concat(usable(sizes).assign(other_stock=name) for name, sizes in others.items())
    both = usable(own).merge(theirs, on=["season", "sex", "cohort_decade", "age"], suffixes=("", "_other"))
    both["difference_cm"] = both["length_cm"] - both["length_cm_other"]
    se = np.hypot(both["length_cm_se"], both["length_cm_se_other"])
    freedom = np.minimum(both["tows"], both["tows_other"]) - 1
    return both.assign(p=2 * stdtr(freedom, -both["difference_cm"].abs() / se))


def _summaries(fish: pd.DataFrame, aged: pd.DataFrame, staged: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The observations that figures set beside the curves."""

    def weighted(frame: pd.DataFrame, column: str, by: list[str]) -> pd.DataFrame:
        frame = frame.dropna(subset=column)
        sums = frame.assign(total=frame[column].astype(float) * frame["sample_weight"], fish=1)
        sums = sums.groupby(by)[["total", "sample_weight", "fish"]].sum()
        return sums[["fish"]].assign(**{column: sums["total"] / sums["sample_weight"]}).reset_index()

    at_age = aged.assign(age=aged["age"] + aged.groupby("season")["year_fraction"].transform("mean"))
    at_length = fish.assign(length_cm=fish["length_cm"].round(), sample_weight=1.0)
    return {
        "observed_weight_at_length": weighted(at_length, "weight_kg", ["season", "length_cm"]),
        "observed_length_at_age": weighted(at_age, "length_cm", ["season", "age"]),
        "observed_weight_at_age": weighted(at_age, "weight_kg", ["season", "age"]),
        "observed_maturity": weighted(staged, "mature", ["season", "age"]),
    }


def describe(fish: pd.DataFrame, settings: BiologySettings) -> Result:
    """Every curve that the fish support. `fish` is the stock's rows of marts.stock_specimens."""
    if settings.years:
        fish = fish[fish["year"].isin(settings.years.years)]
    if fish.empty:
        raise DataError("no fish of this species was examined in the tows and years used. Add a specimens table.")
    fish = fish.astype({"age": float}).assign(tow_id=fish["year"].astype(str) + fish["season"] + fish["tow_id"])
    aged, staged = fish.dropna(subset="age"), fish.dropna(subset="mature")
    staged_at_age = staged.dropna(subset="age")
    of_chosen_sex = dict(_sexes(staged_at_age))[settings.maturity_sex]

    fitter = _Fitter()
    curves = {
        "length_weight": fitter.by_season(fish.dropna(subset="weight_kg"), growth.length_weight, "length-weight"),
        "von_bertalanffy": fitter.by_sex(aged, growth.von_bertalanffy, "von Bertalanffy curve"),
        "schnute": [],
        "maturity": [
            *fitter.by_season(staged_at_age, partial(maturity.ogive, column="age"), "maturity at age", by="age"),
            *fitter.by_season(staged, partial(maturity.ogive, column="length_cm"), "maturity at length", by="length"),
        ],
    }
    if settings.recruit_age is not None:
        fit = partial(growth.schnute, recruit_age=settings.recruit_age)
        curves["schnute"] = fitter.by_sex(aged.dropna(subset="weight_kg"), fit, "Schnute curve")
    if any(row["j"] <= 0 for row in curves["schnute"]):
        fitter.warnings.append("Schnute's curve gives no positive weight a year before recruit_age. Use an older age.")
    if odd := sum(row["implausible"] for row in curves["length_weight"] if row["sex"] == "all"):
        fitter.warnings.append(
            f"{odd:,} fish weigh over {growth.IMPLAUSIBLE_RATIO:g} times more or less than their length implies. "
            "They are kept in the fits; check them in marts.stock_specimens."
        )

    tables = {name: pd.DataFrame(rows) for name, rows in curves.items()}
    tables["maturity_by_year"] = pd.DataFrame(fitter.annual_maturity(of_chosen_sex))
    summary = {"fish": len(fish), "years": sorted(set(fish["year"])), **curves, "warnings": fitter.warnings}
    return Result(summary, tables | _summaries(fish, aged, of_chosen_sex))
