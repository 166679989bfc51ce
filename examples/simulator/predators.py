"""Simulated predators: their survey catches, and stomachs that hold what they eat of the hake."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from codend.examples.simulator import population as stock
from codend.examples.simulator import survey
from codend.examples.simulator.population import Floats, Population

BETA = 0.115
CANNIBAL_FROM_CM = 30
STOMACHS_PER_TOW = 5
UNDIGESTED_SHARE = 0.12  # of a prey's weight, on average
OTHER_PREY_G = 6.0
EMPTY_SHARE = 0.3
PATCHINESS = 0.5


@dataclass(frozen=True)
class Predator:
    species: str
    share: float  # of all that is eaten
    alpha: float
    per_tow: float | None  # the survey catches all in its path; None for the hake itself
    length_cm: float = 0
    weight_kg: float = 0


PREDATORS = (
    Predator("902", 0.55, 0.002, 14, 75, 1.8),
    Predator("903", 0.33, 0.004, 4, 55, 2.5),
    Predator(stock.SPECIES, 0.12, 0.004, None),
)


def true_consumption_mt(population: Population) -> Floats:
    """Of all predators, by year."""
    return np.einsum("yhal,l->y", population.eaten_at_length, stock.WEIGHT_AT_LENGTH_KG) / 1000


def _abundance(predator: Predator, population: Population, season: str) -> Floats:
    tows_in_area = float(survey.STRATA["area_nmi2"].sum()) / survey.SWEPT_AREA_NMI2
    if predator.per_tow:
        return np.full(len(population.years), predator.per_tow * tows_in_area)
    large = stock.length_given_age(survey.SEASONS[season])[:, stock.LENGTHS_CM >= CANNIBAL_FROM_CM].sum(axis=1)
    return population.numbers_at(survey.SEASONS[season]) @ large


def _mean_temperature(tows: pd.DataFrame) -> Floats:
    by_stratum = tows.pivot_table("bottom_temp_c", "year", "stratum")[survey.STRATA["stratum"]]
    return np.average(by_stratum, axis=1, weights=survey.STRATA["area_nmi2"])


def _caught(predator: Predator, tows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    local = tows["effort"] * rng.lognormal(-(PATCHINESS**2) / 2, PATCHINESS, len(tows))
    number = rng.poisson(local * (predator.per_tow or 0))
    weight = (number * predator.weight_kg).round(1)
    return tows[["survey", "tow_id"]].assign(species=predator.species, weight_kg=weight, number=number)[number > 0]


def _opened(fish: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """A few of each tow's fish, one row each. `fish` has tow_id, length_cm and number."""
    each = fish.loc[fish.index.repeat(fish["number"]), ["tow_id", "length_cm"]].sample(frac=1, random_state=rng)
    opened = each.groupby("tow_id").head(STOMACHS_PER_TOW).sort_values("tow_id", kind="stable")
    return opened.assign(stomach_id=opened.groupby("tow_id").cumcount() + 1).reset_index(drop=True)


def _contents(
    opened: pd.DataFrame, year: Floats, mean_g: Floats, prey_at_length: Floats, rng: np.random.Generator
) -> pd.DataFrame:
    """`mean_g` of hake per stomach and the prey's lengths are by year; `year` is each stomach's row in them."""
    shares = prey_at_length / prey_at_length.sum(axis=1, keepdims=True)
    remains_g = 1000 * UNDIGESTED_SHARE * stock.WEIGHT_AT_LENGTH_KG
    rate = (mean_g / (shares @ remains_g))[year] * (opened["length_cm"] >= CANNIBAL_FROM_CM)
    eater = np.repeat(np.arange(len(opened)), rng.poisson(rate))
    length = (shares.cumsum(axis=1)[year[eater]] < rng.random((len(eater), 1))).sum(axis=1)
    hake = opened.iloc[eater].assign(
        prey=stock.SPECIES,
        prey_weight_g=remains_g[length] * rng.uniform(0.3, 1.7, len(eater)),
        prey_length_cm=stock.LENGTHS_CM[length],
    )
    is_empty = (rng.random(len(opened)) < EMPTY_SHARE) & ~opened.index.isin(eater)
    other = opened.assign(
        prey=np.array(["OTHER", None])[is_empty.astype(int)],
        prey_weight_g=rng.exponential(OTHER_PREY_G, len(opened)) * ~is_empty,
    )
    return pd.concat([other, hake]).sort_index(kind="stable").round({"prey_weight_g": 2})


def records(population: Population, hake: dict[str, pd.DataFrame], rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    catches, stomachs = [], []
    for half, season in enumerate(survey.SEASONS):
        tows = hake["survey_tows"].query("season == @season")
        year_of = pd.Series(tows["year"].to_numpy() - population.years[0], tows["tow_id"])
        eaten = population.eaten_at_length[:, half].sum(axis=1)
        for predator in PREDATORS:
            if predator.per_tow:
                catches.append(_caught(predator, tows, rng))
                fish = catches[-1].assign(length_cm=predator.length_cm)
            else:
                fish = hake["survey_lengths"][hake["survey_lengths"]["tow_id"].isin(tows["tow_id"])]
            groups = [_opened(part, rng) for _, part in fish.groupby(fish["length_cm"] >= CANNIBAL_FROM_CM)]
            opened = pd.concat(
                [part.assign(stomach_id=part["stomach_id"] + 10 * n) for n, part in enumerate(groups)],
                ignore_index=True,
            )
            turnovers = 24 * 182.5 * predator.alpha * np.exp(BETA * _mean_temperature(tows))
            eaten_g = 1000 * predator.share * eaten @ stock.WEIGHT_AT_LENGTH_KG
            mean_g = eaten_g / _abundance(predator, population, season) / turnovers
            contents = _contents(opened, opened["tow_id"].map(year_of).to_numpy(), mean_g, eaten, rng)
            stomachs.append(contents.assign(survey=survey.SURVEY, predator=predator.species))
    columns = [
        "survey",
        "tow_id",
        "stomach_id",
        "predator",
        "predator_length_cm",
        "prey",
        "prey_weight_g",
        "prey_length_cm",
    ]
    unchanged = dict(survey=survey.SURVEY, vessel="NEW", weight_multiplier=1, number_multiplier=1)
    return {
        "calibrations": pd.DataFrame([unchanged | {"species": each.species} for each in PREDATORS if each.per_tow]),
        "survey_catch": pd.concat(catches),
        "stomachs": pd.concat(stomachs).rename(columns={"length_cm": "predator_length_cm"})[columns],
    }
