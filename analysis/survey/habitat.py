"""Habitat associations from a stratified survey (Perry and Smith 1994)."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from ..arrays import Floats, list_years
from ..result import Result, frame
from ..schema.common import Warned
from ..schema.surveys import Association, HabitatTest
from ..settings import DEFAULT_SEED, AnyCase, AsList, DrawCount, Positive, Seed, Settings
from .size_classes import ALL_SIZES, size_classes

Variable = Literal["depth", "temperature", "salinity"]
VARIABLES: dict[Variable, str] = {"depth": "depth_m", "temperature": "bottom_temp_c", "salinity": "salinity"}
MIN_TOWS = 10
SIGNIFICANCE = 0.05
BLOCK = 250  # draws at a time, to stay in the processor's cache


class HabitatSettings(Settings):
    variables: Annotated[list[Annotated[Variable, AnyCase]], AsList] = Field(
        default_factory=lambda: list(VARIABLES), min_length=1
    )
    """The variables to test."""
    size_classes_cm: Annotated[list[Positive], AsList] = Field(default_factory=list, max_length=10)
    """The lengths that divide the classes. Classes use numbers; otherwise the index's measure is used."""
    randomizations: DrawCount = 3_000
    """The draws of the test. The observed statistic counts as one."""
    seed: Seed = DEFAULT_SEED
    """Seeds the test."""


class _Urn:
    """DrawCount categories with given probabilities in constant time (Walker's alias method).

    numpy's weighted choice searches for every draw, which takes most of the test's time.
    """

    def __init__(self, probability: Floats) -> None:
        size = len(probability)
        self.keep, alias = probability * size, np.arange(size)
        short, tall = list(np.flatnonzero(self.keep < 1)), list(np.flatnonzero(self.keep >= 1))
        while short and tall:
            low, high = short.pop(), tall.pop()
            alias[low] = high
            self.keep[high] -= 1 - self.keep[low]
            (short if self.keep[high] < 1 else tall).append(high)
        self.limit = np.arange(size) + self.keep
        self.outcomes = np.column_stack([np.arange(size), alias]).ravel()

    def draw(self, shape: tuple[int, int], rng: np.random.Generator) -> NDArray[np.intp]:
        position = rng.random(shape) * len(self.keep)
        slot = position.astype(np.intp)
        return self.outcomes.take(2 * slot + (position >= self.limit.take(slot)))


def null_statistics(excess: Floats, available: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """The test statistic of each row of `excess`, when every tow gets a habitat level drawn from those available."""
    urn, levels = _Urn(available), len(available)
    offsets = np.arange(BLOCK)[:, None] * levels
    repeated = np.tile(excess, BLOCK)
    blocks = []
    for _ in range(0, draws, BLOCK):
        cells = (urn.draw((BLOCK, excess.shape[1]), rng) + offsets).ravel()
        gaps = (np.bincount(cells, row, BLOCK * levels).reshape(BLOCK, levels).cumsum(axis=1) for row in repeated)
        blocks.append([np.abs(gap).max(axis=1) for gap in gaps])
    return np.concatenate(blocks, axis=1)[:, :draws]


def _quantiles(levels: Floats, shares: Floats, probabilities: list[float]) -> list[float]:
    """The lowest level at which the cumulative share reaches each probability."""
    positions = np.searchsorted(shares.cumsum(), np.array(probabilities) - 1e-12)
    return levels[positions].tolist()


def associate(
    habitat: Floats, weight: Floats, catches: Floats, randomizations: int, rng: np.random.Generator
) -> list[Association]:
    """Where each row of `catches` was caught against what was sampled. Each tow stands for `weight` of the area."""
    levels, level = np.unique(habitat, return_inverse=True)
    weight = weight / weight.sum()
    available = np.bincount(level, weight).astype(float)
    used = weight * catches / (catches @ weight)[:, None]
    # The observed statistic counts as one of the randomizations.
    null = null_statistics(used - weight, available, randomizations - 1, rng)
    sampled_lower, sampled_median, sampled_upper = _quantiles(levels, available, [0.025, 0.5, 0.975])
    results: list[Association] = []
    for shares, statistics in zip(used, null, strict=True):
        occupied = np.bincount(level, shares).astype(float)
        gap = np.abs((occupied - available).cumsum())
        occupied_lower, occupied_median, occupied_upper = _quantiles(levels, occupied, [0.25, 0.5, 0.75])
        results.append(
            {
                "tows": len(habitat),
                "statistic": gap.max(),
                "p": (1 + np.sum(statistics >= gap.max() - 1e-12)) / randomizations,
                "greatest_difference_at": levels[gap.argmax()],
                "occupied_lower": occupied_lower,
                "occupied_median": occupied_median,
                "occupied_upper": occupied_upper,
                "sampled_lower": sampled_lower,
                "sampled_median": sampled_median,
                "sampled_upper": sampled_upper,
            }
        )
    return results


def _catches(tows: pd.DataFrame, by_size: pd.DataFrame, column: str, settings: HabitatSettings) -> pd.DataFrame:
    """Each tow's catch by size class; missing where that is unknown."""
    if not settings.size_classes_cm:
        return tows[[column]].set_axis([ALL_SIZES], axis="columns")
    labels = [each["size_class"] for each in size_classes(settings.size_classes_cm)]
    wide = by_size.pivot(index="tow_id", columns="size_class", values="number")
    wide = wide.reindex(index=tows["tow_id"], columns=labels).fillna(0).set_axis(tows.index)
    caught_nothing = (tows["number"] == 0) & (tows["weight_kg"].fillna(0) == 0)
    return wide.where(tows["is_measured"] | caught_nothing, axis="index")


def associations(tows: pd.DataFrame, by_size: pd.DataFrame, column: str, settings: HabitatSettings) -> Result[Warned]:
    """One row per year, variable and size class. Size classes use numbers; otherwise `column` is the catch."""
    catches = _catches(tows, by_size, column, settings)
    amounts, known = catches.to_numpy(), catches.notna().all(axis="columns").to_numpy()
    years, strata, areas = tows["year"].to_numpy(), tows["stratum"].factorize()[0], tows["area_nmi2"].to_numpy()
    habitats = {variable: tows[VARIABLES[variable]].to_numpy() for variable in settings.variables}

    def one_survey(task: tuple[int, Variable]) -> list[HabitatTest]:
        year, variable = task
        used = (years == year) & known & ~np.isnan(habitats[variable])
        present = amounts[used].sum(axis=0) > 0
        if used.sum() < MIN_TOWS or not present.any():
            return []
        weight = areas[used] / np.bincount(strata[used])[strata[used]]
        rng = np.random.default_rng([settings.seed, year, list(VARIABLES).index(variable)])
        found = associate(habitats[variable][used], weight, amounts[used].T[present], settings.randomizations, rng)
        return [
            {"variable": variable, "size_class": label, "year": year, **row, "significant": row["p"] <= SIGNIFICANCE}
            for label, row in zip(catches.columns[present], found, strict=True)
        ]

    tasks = [(int(year), variable) for variable in habitats for year in np.unique(years)]
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        found = dict(zip(tasks, pool.map(one_survey, tasks), strict=True))

    warnings = (
        [] if known.all() else [f"Tows with an unknown catch or unknown sizes are left out ({np.sum(~known):,})."]
    )
    for variable, values in habitats.items():
        if untested := [year for (year, name), rows in found.items() if name == variable and not rows]:
            warnings.append(f"{variable} is not tested in {list_years(untested)}: under {MIN_TOWS} tows, or no catch.")
        if lacking := np.isnan(values).sum():
            warnings.append(f"{lacking:,} of {len(values):,} tows have no {variable} and are left out of its test.")
    return Result({"warnings": warnings}, {"by_year": frame([row for rows in found.values() for row in rows])})
