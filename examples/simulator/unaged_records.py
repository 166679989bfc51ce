"""What an agency would hold on the simulated unaged stock: tows, sales, observed trips, lengths and stomachs."""

import numpy as np
import pandas as pd

from codend.examples.simulator.population import Floats
from codend.examples.simulator.unaged_stock import (
    LENGTHS_CM,
    LOG_A,
    SURVEY_TIMES,
    WEIGHT_KG,
    YEARS,
    B,
    Truth,
    simulate_truth,
)

SEED = 2011
STOCK, SURVEY, SPECIES, PREDATOR, OTHER_SPECIES, AREA = "unaged_hake", "shelf", "911", "912", "999", "515"
STRATA = pd.DataFrame({"stratum": ["1", "2", "3"], "area_nmi2": 2000, "density": [0.5, 1.0, 1.5]})
TOWS_PER_STRATUM, SWEPT_AREA_NMI2, CATCHABILITY, PATCHINESS = 12, 0.0112, 0.3, 0.7
TOWS_IN_AREA = STRATA["area_nmi2"].sum() / SWEPT_AREA_NMI2
PREDATORS_PER_TOW, PREDATOR_KG, STOMACHS_PER_TOW, OTHER_PREY_G = 25, 2.0, 6, 20.0
TEMPERATURE_C = 8.0
MEALS_PER_HALF_YEAR = 24 * 182.5 * 0.004 * np.exp(0.115 * TEMPERATURE_C)  # at the default evacuation rate
UNDIGESTED_SHARE = 0.2
TRIPS_PER_HALF_YEAR, OBSERVED_PER_HALF_YEAR, SAMPLES_PER_HALF_YEAR, FISH_PER_SAMPLE = 24, 10, 3, 50
RECREATIONAL_CV = 0.3

Tables = dict[str, pd.DataFrame]


def _lognormal(sd: float, count: int, rng: np.random.Generator) -> Floats:
    """With a mean of 1."""
    return rng.lognormal(-(sd**2) / 2, sd, count)


def _at_length(rows: pd.DataFrame, fish: np.ndarray) -> pd.DataFrame:
    row, length = np.nonzero(fish)
    return rows.iloc[row].assign(species=SPECIES, length_cm=LENGTHS_CM[length], number=fish[row, length])


def _stomachs(tows: pd.DataFrame, eaten: Floats, rng: np.random.Generator) -> pd.DataFrame:
    """`eaten` is the half year's prey by year and length."""
    opened = tows.merge(pd.DataFrame({"stomach_id": np.arange(STOMACHS_PER_TOW) + 1}), how="cross")
    per_stomach = eaten / (PREDATORS_PER_TOW * TOWS_IN_AREA * MEALS_PER_HALF_YEAR * UNDIGESTED_SHARE)
    prey = _at_length(opened, rng.poisson(per_stomach[opened["year"] - YEARS[0]])).reset_index(drop=True)
    prey = prey.loc[prey.index.repeat(prey["number"])]
    remains_g = 1000 * UNDIGESTED_SHARE * WEIGHT_KG[prey["length_cm"] - LENGTHS_CM[0]]
    contents = [
        opened.assign(prey="OTHER", prey_weight_g=rng.gamma(4, OTHER_PREY_G / 4, len(opened))),
        prey.assign(prey=SPECIES, prey_weight_g=remains_g, prey_length_cm=prey["length_cm"]),
    ]
    columns = ["survey", "tow_id", "stomach_id", "predator", "prey", "prey_weight_g", "prey_length_cm"]
    return pd.concat(contents).assign(predator=PREDATOR)[columns].round({"prey_weight_g": 2})


def _survey(truth: Truth, half: int, season: str, rng: np.random.Generator) -> Tables:
    tows = pd.DataFrame({"year": YEARS}).merge(STRATA.loc[STRATA.index.repeat(TOWS_PER_STRATUM)], how="cross")
    tows = tows.assign(survey=SURVEY, tow_id=season + tows.index.astype(str), season=season)
    per_tow = CATCHABILITY * truth.surveyed(season).sum(axis=1) / TOWS_IN_AREA
    local = tows["density"].to_numpy() * _lognormal(PATCHINESS, len(tows), rng)
    fish = rng.poisson(per_tow[tows["year"] - YEARS[0]] * local[:, None])
    predators, keys = rng.poisson(PREDATORS_PER_TOW, len(tows)), tows[["survey", "tow_id"]]
    catches = [
        keys.assign(species=SPECIES, weight_kg=(fish @ WEIGHT_KG).round(3), number=fish.sum(axis=1)),
        keys.assign(species=PREDATOR, weight_kg=PREDATOR_KG * predators, number=predators),
    ]
    return {
        "survey_tows": tows[["survey", "tow_id", "year", "season", "stratum"]].assign(bottom_temp_c=TEMPERATURE_C),
        "survey_catch": pd.concat(catches).query("number > 0"),
        "survey_lengths": _at_length(keys, fish),
        "stomachs": _stomachs(tows, truth.removed["consumption"][:, half].sum(axis=1), rng),
    }


def _fishery(truth: Truth, half: int, rng: np.random.Generator) -> Tables:
    trips = pd.DataFrame({"year": YEARS}).merge(pd.DataFrame({"turn": range(TRIPS_PER_HALF_YEAR)}), how="cross")
    turn, year, count = trips["turn"], trips["year"] - YEARS[0], len(trips)
    trips = trips.assign(trip_id=100 * half + turn + 1, month=6 * half + turn % 6 + 1, area=AREA, gear="trawl")
    trips = trips.assign(vessel=101 + turn % 12, dealer=11 + turn % 5)
    size = _lognormal(0.3, count, rng)
    kg, lengths = {}, []
    for fleet, disposition in (("landings", "landed"), ("discards", "discarded")):
        fish = truth.removed[fleet][:, half].sum(axis=1)[year]
        luck = pd.Series(size * _lognormal(0.5, count, rng))
        kg[fleet] = (fish @ WEIGHT_KG * luck / luck.groupby(year).transform("sum")).round()
        samples = trips.rename(columns={"trip_id": "sample_id"})[["sample_id", "year", "month", "area", "gear"]]
        measured = rng.multinomial(FISH_PER_SAMPLE * (turn < SAMPLES_PER_HALF_YEAR), fish / fish.sum(axis=1)[:, None])
        lengths.append(_at_length(samples, measured).assign(disposition=disposition))
    caught = pd.concat(
        [
            trips.assign(species=SPECIES, kept_kg=kg["landings"], discarded_kg=kg["discards"]),
            trips.assign(species=OTHER_SPECIES, kept_kg=(2e5 * size).round(), discarded_kg=0.0),
        ]
    )
    observed = caught[caught["turn"] < OBSERVED_PER_HALF_YEAR]
    return {
        "landings": caught.drop(columns=["turn", "discarded_kg"]).rename(columns={"kept_kg": "weight_kg"}),
        "observer_catch": observed.drop(columns=["turn", "dealer"]),
        "fishery_lengths": pd.concat(lengths),
    }


def example_truth() -> Truth:
    return simulate_truth(np.random.default_rng(SEED))


def example_records() -> Tables:
    """The input tables of the `ss3` example."""
    truth, rng = example_truth(), np.random.default_rng(SEED + 1)
    halves = [
        _survey(truth, half, season, rng) | _fishery(truth, half, rng) for half, season in enumerate(SURVEY_TIMES)
    ]
    angled_mt = truth.removed_mt("recreational") * _lognormal(RECREATIONAL_CV, len(YEARS), rng)
    angled = dict(stock=STOCK, year=YEARS, component="recreational", catch_mt=angled_mt.round(1), cv=RECREATIONAL_CV)
    return {name: pd.concat([half[name] for half in halves]) for name in halves[0]} | {
        "survey_strata": STRATA.assign(survey=SURVEY)[["survey", "stratum", "area_nmi2"]],
        "length_weight": pd.DataFrame([dict(survey=SURVEY, species=SPECIES, log_a=LOG_A, b=B)]),
        "catch_series": pd.DataFrame(angled),
    }
