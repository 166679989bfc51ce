"""A simulated stratified random trawl survey, in spring and fall, with a change of vessel."""

import numpy as np
import pandas as pd
from scipy.special import expit

from codend.examples.simulator import population as stock
from codend.examples.simulator.population import Floats, Population

SURVEY = "simulated"
SEASONS = {"spring": 0.3, "fall": 0.8}  # time of year
SWEPT_AREA_NMI2 = 0.0112
CATCHABILITY = 0.5
SELECTIVITY = expit((stock.AGES - 1.0) / 0.6)
PATCHINESS = 1.2  # the gamma shape of local density; lower is patchier
NEW_VESSEL_YEAR = 2012
NEW_VESSEL_POWER = 2.5

STRATA = pd.DataFrame(
    [
        ("110", 1500, 8, 30, 60, 41.2, -70.4, 0.15),
        ("120", 2100, 10, 60, 110, 40.6, -70.4, 0.8),
        ("130", 900, 6, 110, 180, 40.2, -70.4, 1.9),
        ("140", 400, 4, 180, 300, 39.9, -70.4, 1.2),
        ("210", 1800, 8, 30, 60, 41.4, -68.0, 0.05),
        ("220", 2400, 11, 60, 110, 40.9, -68.0, 0.9),
        ("230", 1200, 8, 110, 180, 40.5, -68.0, 2.6),
        ("240", 600, 5, 180, 300, 40.2, -68.0, 1.6),
    ],
    columns=["stratum", "area_nmi2", "tows", "shallowest_m", "deepest_m", "lat", "lon", "preference"],
)
RELATIVE_DENSITY = STRATA["preference"].to_numpy() / np.average(STRATA["preference"], weights=STRATA["area_nmi2"])


def true_number_per_tow(population: Population, season: str) -> Floats:
    """What the stratified mean estimates, by year and age, in units of the old vessel."""
    share_swept = SWEPT_AREA_NMI2 / float(STRATA["area_nmi2"].sum())
    caught: Floats = CATCHABILITY * share_swept * SELECTIVITY * population.numbers_at(SEASONS[season])
    return caught


def true_kg_per_tow(population: Population, season: str) -> Floats:
    return true_number_per_tow(population, season) @ stock.weight_at_age_kg(SEASONS[season])


def _tows(season: str, rng: np.random.Generator) -> pd.DataFrame:
    stations = STRATA.assign(density=RELATIVE_DENSITY).loc[STRATA.index.repeat(STRATA["tows"])]
    stations["station"] = np.arange(len(stations)) + 1
    tows = pd.DataFrame({"year": stock.YEARS}).merge(stations, how="cross")
    count = len(tows)
    depth = rng.uniform(tows["shallowest_m"], tows["deepest_m"])
    return tows.assign(
        survey=SURVEY,
        tow_id=[f"{year}{season[0].upper()}{n:03}" for year, n in zip(tows["year"], tows["station"], strict=True)],
        season=season,
        vessel=np.where(tows["year"] < NEW_VESSEL_YEAR, "OLD", "NEW"),
        lat=(tows["lat"] + rng.uniform(-0.2, 0.2, count)).round(3),
        lon=(tows["lon"] + rng.uniform(-1.2, 1.2, count)).round(3),
        depth_m=depth.round(),
        bottom_temp_c=(6 + 7 * SEASONS[season] * np.exp(-depth / 150) + rng.normal(0, 1, count)).round(1),
        salinity=(32 + depth / 110 + rng.normal(0, 0.3, count)).round(2),
        effort=rng.uniform(0.85, 1.1, count).round(2),
    )


def _catch(tows: pd.DataFrame, population: Population, season: str, rng: np.random.Generator) -> pd.DataFrame:
    power = np.where(tows["vessel"] == "NEW", NEW_VESSEL_POWER, 1.0)
    patch = rng.gamma(PATCHINESS, 1 / PATCHINESS, len(tows))
    local = (tows["density"] * tows["effort"] * power * patch).to_numpy()
    expected = true_number_per_tow(population, season)[tows["year"].to_numpy() - stock.YEARS[0]] * local[:, None]
    fish = rng.poisson(expected[:, :, None] * stock.length_given_age(SEASONS[season]))  # by tow, age and length
    catch = tows[["survey", "tow_id"]].assign(
        species=stock.SPECIES,
        weight_kg=(fish.sum(axis=1) @ stock.WEIGHT_AT_LENGTH_KG).round(3),
        number=fish.sum(axis=(1, 2)),
    )
    return catch[catch["number"] > 0]


def records(population: Population, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    tows = {season: _tows(season, rng) for season in SEASONS}
    columns = "survey tow_id year season stratum vessel lat lon depth_m bottom_temp_c salinity effort"
    calibration = {
        "survey": SURVEY,
        "species": stock.SPECIES,
        "vessel": "NEW",
        "weight_multiplier": 1 / NEW_VESSEL_POWER,
        "number_multiplier": 1 / NEW_VESSEL_POWER,
        "note": "Simulated new vessel to old",
    }
    return {
        "survey_strata": STRATA.assign(survey=SURVEY)[["survey", "stratum", "area_nmi2"]],
        "survey_tows": pd.concat(tows.values(), ignore_index=True)[columns.split()],
        "survey_catch": pd.concat([_catch(tows[s], population, s, rng) for s in SEASONS], ignore_index=True),
        "calibrations": pd.DataFrame([calibration]),
    }
