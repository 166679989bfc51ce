"""A stock's biology from the fish examined on surveys: length-weight, growth and maturity."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Annotated, Any, Literal, TypeVar, cast

import numpy as np
import pandas as pd
from pydantic import Field

from ..arrays import list_years
from ..errors import DataError
from ..result import Result, frame
from ..schema.biology import (
    AnnualMaturity,
    Biology,
    LengthWeight,
    Maturity,
    ObservedLengthAtAge,
    ObservedMaturity,
    ObservedWeightAtAge,
    ObservedWeightAtLength,
    Sample,
    Schnute,
    SizeComparison,
    VonBertalanffy,
)
from ..settings import AnyCase, AsList, Name, Positive, Settings, Years
from . import growth, maturity

MIN_FISH = 30
MIN_TOWS_TO_COMPARE = 5

Curve = TypeVar("Curve")
Fit = Callable[[pd.DataFrame], Curve | None]


class BiologySettings(Settings):
    indices: Annotated[list[Name], AsList] | None = None
    """The indices whose tows supply the fish. By default, all from records."""
    years: Years | None = None
    """The years in the fitted curves. By default, all."""
    recruit_age: Annotated[float, Field(ge=0, le=100)] | None = None
    """The age at recruitment, which switches on Schnute's curve."""
    maturity_sex: Annotated[Literal["all", "female", "male"], AnyCase] = "all"
    """The fish that give the age at maturity by year."""
    size_classes_cm: Annotated[list[Positive], AsList] = Field(default_factory=list, max_length=10)
    """The lengths that divide the classes for condition."""
    compare_with: Annotated[list[Name], AsList] = Field(default_factory=list)
    """Other stocks with `biology`, to compare mean length at age with."""


def _sexes(fish: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "all", fish
    for sex in ("female", "male"):
        yield sex, fish[fish["sex"] == sex]


class _Fitter:
    """Fits groups of fish, and remembers those that had data but gave no estimate."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def by_sex(self, fish: pd.DataFrame, fit: Fit[Curve], name: str) -> list[tuple[Sample, Curve]]:
        rows, failed = [], []
        for sex, group in _sexes(fish):
            if len(group) >= MIN_FISH and (estimate := fit(group)):
                rows.append((Sample(sex=sex, fish=len(group)), estimate))
            elif len(group):
                failed.append(f"{sex} ({len(group):,} fish)")
        if failed:
            self.warnings.append(
                f"No {name} is estimated for {', '.join(failed)}: too few fish, or no such curve fits."
            )
        return rows

    def by_season(self, fish: pd.DataFrame, fit: Fit[Curve], name: str) -> list[tuple[str, Sample, Curve]]:
        return [
            (str(season), sample, curve)
            for season, group in fish.groupby("season")
            for sample, curve in self.by_sex(group, fit, f"{season} {name}")
        ]

    def ogives(self, fish: pd.DataFrame, column: str, by: str) -> list[Maturity]:
        fits = self.by_season(fish, partial(maturity.ogive, column=column), f"maturity at {by}")
        return [Maturity(season=season, by=by, **sample, **curve) for season, sample, curve in fits]

    def annual_maturity(self, fish: pd.DataFrame) -> list[AnnualMaturity]:
        rows = []
        for season, surveys in fish.groupby("season"):
            fits = {
                cast(int, year): (len(g), maturity.ogive(g, "age") if len(g) >= MIN_FISH else None)
                for year, g in surveys.groupby("year")
            }
            rows += [
                AnnualMaturity(season=str(season), year=year, fish=n, **fit) for year, (n, fit) in fits.items() if fit
            ]
            if failed := [year for year, (_, fit) in fits.items() if not fit]:
                self.warnings.append(
                    f"The {season} age at maturity is not estimated for {list_years(failed)}: "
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
    return frame(
        SizeComparison(
            season=both["season"],
            sex=both["sex"],
            cohort_decade=both["cohort_decade"],
            age=both["age"],
            tows=both["tows"],
            length_cm=both["length_cm"],
            length_cm_se=both["length_cm_se"],
            tows_other=both["tows_other"],
            length_cm_other=both["length_cm_other"],
            length_cm_se_other=both["length_cm_se_other"],
            other_stock=both["other_stock"],
            difference_cm=both["difference_cm"],
            p=2 * stdtr(freedom, -both["difference_cm"].abs() / se),
        )
    )


def _summaries(fish: pd.DataFrame, aged: pd.DataFrame, staged: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The observations that figures set beside the curves."""

    def means(rows: pd.DataFrame, column: str, by: str) -> list[pd.Series[Any]]:
        """The season, the value of `by`, the number of fish and their weighted mean."""
        rows = rows.dropna(subset=column)
        sums = rows.assign(total=rows[column].astype(float) * rows["sample_weight"], fish=1)
        sums = sums.groupby(["season", by])[["total", "sample_weight", "fish"]].sum().reset_index()
        return [sums["season"], sums[by], sums["fish"], sums["total"] / sums["sample_weight"]]

    at_age = aged.assign(age=aged["age"] + aged.groupby("season")["year_fraction"].transform("mean"))
    at_length = fish.assign(length_cm=fish["length_cm"].round(), sample_weight=1.0)
    tables = {}
    season, length, count, mean = means(at_length, "weight_kg", "length_cm")
    tables["observed_weight_at_length"] = frame(
        ObservedWeightAtLength(season=season, length_cm=length, fish=count, weight_kg=mean)
    )
    season, age, count, mean = means(at_age, "length_cm", "age")
    tables["observed_length_at_age"] = frame(ObservedLengthAtAge(season=season, age=age, fish=count, length_cm=mean))
    season, age, count, mean = means(at_age, "weight_kg", "age")
    tables["observed_weight_at_age"] = frame(ObservedWeightAtAge(season=season, age=age, fish=count, weight_kg=mean))
    season, age, count, mean = means(staged, "mature", "age")
    tables["observed_maturity"] = frame(ObservedMaturity(season=season, age=age, fish=count, mature=mean))
    return tables


def describe(fish: pd.DataFrame, settings: BiologySettings) -> Result[Biology]:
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
    weights = fitter.by_season(fish.dropna(subset="weight_kg"), growth.length_weight, "length-weight")
    lengths = fitter.by_sex(aged, growth.von_bertalanffy, "von Bertalanffy curve")
    summary: Biology = {
        "fish": len(fish),
        "years": sorted(set(fish["year"])),
        "length_weight": [LengthWeight(season=season, **sample, **curve) for season, sample, curve in weights],
        "von_bertalanffy": [VonBertalanffy(**sample, **curve) for sample, curve in lengths],
        "schnute": [],
        "maturity": fitter.ogives(staged_at_age, "age", "age") + fitter.ogives(staged, "length_cm", "length"),
        "warnings": fitter.warnings,
    }
    if settings.recruit_age is not None:
        fit = partial(growth.schnute, recruit_age=settings.recruit_age)
        fits = fitter.by_sex(aged.dropna(subset="weight_kg"), fit, "Schnute curve")
        summary["schnute"] = [Schnute(**sample, **curve) for sample, curve in fits]
    if any(row["j"] <= 0 for row in summary["schnute"]):
        fitter.warnings.append("Schnute's curve gives no positive weight a year before recruit_age. Use an older age.")
    if odd := sum(row["implausible"] for row in summary["length_weight"] if row["sex"] == "all"):
        fitter.warnings.append(
            f"{odd:,} fish weigh over {growth.IMPLAUSIBLE_RATIO:g} times more or less than their length implies. "
            "They are kept in the fits; check them in marts.stock_specimens."
        )

    tables = {
        "length_weight": frame(summary["length_weight"]),
        "von_bertalanffy": frame(summary["von_bertalanffy"]),
        "schnute": frame(summary["schnute"]),
        "maturity": frame(summary["maturity"]),
        "maturity_by_year": frame(fitter.annual_maturity(of_chosen_sex)),
    }
    return Result(summary, tables | _summaries(fish, aged, of_chosen_sex))
