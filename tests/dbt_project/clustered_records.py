"""Simulated years in which most of the variation lies between trips and tows. Each year is one replicate."""

import numpy as np
import pandas as pd

from tests.dbt_project.shared_sample_cases import TENTH_KG_AT_10_CM, stock, tables

YEARS = range(1600, 2000)
TRIPS, TOWS = 40, 40
DISCARD_RATIO = 0.2
SMALL_SHARE = 0.5  # of the weight of a box, and of the fish of a tow
YOUNG_SHARE = 0.5  # of the fish of 10 cm
MEAN_NUMBER, MEAN_GRAMS = 20, 2


def _grid(**levels):
    return pd.MultiIndex.from_product([YEARS, *levels.values()], names=["year", *levels]).to_frame(index=False)


def _each(table, **levels):
    return table.merge(pd.DataFrame(levels), how="cross")


def _discards(rng):
    """Every observed trip fishes regions a and b. Region c borrows them."""
    trips = _grid(trip_id=range(TRIPS))
    trips["kept_kg"] = rng.gamma(8, 100 / 8, len(trips))
    trips["discarded_kg"] = trips["kept_kg"] * rng.gamma(2, DISCARD_RATIO / 2, len(trips))
    place = dict(month=1, gear="trawl", species=1)
    landed = _grid(area=[901, 902, 903]).assign(**place, weight_kg=1e6)
    text = "areas: [901-903]\ndiscards: {regions: {a: 901, b: 902, c: 903}, years: 1600-1999}"
    observed = _each(trips, area=[901, 902]).assign(**place)
    return stock("simulated_trips", text) | tables("trips", landings=landed, observer_catch=observed)


def _port_samples(rng):
    """Each trip is sampled in both categories. A box has 8 kg of fish of 10 and 20 cm."""
    trips = _grid(sample_id=[f"box{n}" for n in range(TRIPS)])
    large = rng.binomial(10, rng.beta(1, 1, len(trips)))
    boxes = pd.concat([trips.assign(length_cm=10, number=8 * (10 - large)), trips.assign(length_cm=20, number=large)])
    place = dict(month=9, area=904, gear="trawl", species=1)
    categories = dict(market_category=["first", "second"])
    lengths = _each(boxes, **categories).assign(**place, disposition="landed").query("number > 0")
    return tables("port", landings=_grid(**categories).assign(**place, weight_kg=1000), fishery_lengths=lengths)


def _survey(rng):
    """Half of the tows are measured. Two predators gather in the same tows, and eat alike there."""
    tows = _grid(station=range(TOWS)).assign(season="fall", stratum=1, bottom_temp_c=0)
    tows["tow_id"] = tows.index
    ids, count = tows[["tow_id"]], len(tows)
    small = rng.binomial(MEAN_NUMBER, rng.beta(1, 1, count))
    lengths = pd.concat([ids.assign(length_cm=10, number=small), ids.assign(length_cm=20, number=MEAN_NUMBER - small)])
    ones = ids.assign(length_cm=10, share=rng.beta(0.5, 0.5, count))[tows["station"] < TOWS / 2]
    fish = _each(ones, fish=range(4))
    fish["age"] = np.where(rng.random(len(fish)) < fish["share"], 1, 2)
    fish = pd.concat([fish, ones.assign(length_cm=20, age=3)])
    predators = _each(ids.assign(number=rng.gamma(4, MEAN_NUMBER / 4, count)), species=[15, 16])
    eaten = _each(ids.assign(prey_weight_g=rng.gamma(2, MEAN_GRAMS / 2, count)), predator=[15, 16])
    found = tables(
        "clustered",
        survey_strata=[dict(stratum=1, area_nmi2=100)],
        length_weight=[TENTH_KG_AT_10_CM],
        survey_tows=tows.drop(columns="station"),
        survey_catch=pd.concat([ids.assign(species=1, number=MEAN_NUMBER), predators]).assign(weight_kg=1),
        survey_lengths=lengths.query("tow_id % 2 == 0 and number > 0").assign(species=1),
        specimens=fish[["tow_id", "length_cm", "age"]].assign(species=1),
        stomachs=eaten.assign(stomach_id=1, prey=1),
    )
    return {path: table.assign(survey="clustered") for path, table in found.items()}


STOCK_FILE = """areas: 904
indices:
  fall: {survey: clustered, season: fall, ages: true}
  small: {survey: clustered, season: fall, below_length_cm: 15}
catch_composition: {indices: fall}
consumption: {survey: clustered, seasons: fall, swept_area_nmi2: 0.01, predators: {15: {}, 16: {}}}"""


def files(rng):
    return _discards(rng) | _port_samples(rng) | _survey(rng) | stock("simulated_tows", STOCK_FILE)
