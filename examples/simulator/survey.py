"""A simulated stratified random trawl survey, in spring and fall, with a change of vessel."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit

from codend.examples.simulator import population as stock
from codend.examples.simulator.population import Floats, Population

SURVEY = "simulated"
SEASONS = dict(zip(("spring", "fall"), stock.HALF_YEARS, strict=True))  # time of year
SWEPT_AREA_NMI2 = 0.0112
CATCHABILITY = 0.5  # at every age
PATCHINESS = 0.8  # the sd of the log of local density
NEW_VESSEL_YEAR = 2012
NEW_VESSEL_POWER = 2 + 3 * expit((22 - stock.LENGTHS_CM) / 3)  # it catches small fish best
MOST_MEASURED = 60  # in a tow
SHARE_OF_TOWS_AGED = 0.25  # in those, one fish is aged in each length class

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
STRATA["density"] = STRATA["preference"] / np.average(STRATA["preference"], weights=STRATA["area_nmi2"])

Counts = NDArray[np.int64]


def true_number_per_tow(population: Population, season: str) -> Floats:
    """What the stratified mean estimates, by year and age, in units of the old vessel."""
    share_swept = SWEPT_AREA_NMI2 / float(STRATA["area_nmi2"].sum())
    return CATCHABILITY * share_swept * population.numbers_at(SEASONS[season])


def true_kg_per_tow(population: Population, season: str) -> Floats:
    return true_number_per_tow(population, season) @ stock.weight_at_age_kg(SEASONS[season])


def _tows(years: NDArray[np.int64], season: str, rng: np.random.Generator) -> pd.DataFrame:
    stations = STRATA.loc[STRATA.index.repeat(STRATA["tows"])].assign(station=lambda rows: np.arange(len(rows)) + 1)
    tows = pd.DataFrame({"year": years}).merge(stations, how="cross")
    count = len(tows)
    depth = rng.uniform(tows["shallowest_m"], tows["deepest_m"])
    warmth = np.repeat(rng.normal(0, 0.7, len(years)), len(stations))
    return tows.assign(
        survey=SURVEY,
        tow_id=[f"{year}{season[0].upper()}{n:03}" for year, n in zip(tows["year"], tows["station"], strict=True)],
        season=season,
        vessel=np.where(tows["year"] < NEW_VESSEL_YEAR, "OLD", "NEW"),
        lat=(tows["lat"] + rng.uniform(-0.2, 0.2, count)).round(3),
        lon=(tows["lon"] + rng.uniform(-1.2, 1.2, count)).round(3),
        depth_m=depth.round(),
        bottom_temp_c=(6 + 7 * SEASONS[season] * np.exp(-depth / 150) + warmth + rng.normal(0, 1, count)).round(1),
        salinity=(32 + depth / 110 + rng.normal(0, 0.3, count)).round(2),
        effort=rng.uniform(0.85, 1.1, count).round(2),
    )


def _by_tow_and_length(tows: pd.DataFrame, present: NDArray[np.bool_]) -> pd.DataFrame:
    tow, length = np.nonzero(present)
    rows = {"tow_id": tows["tow_id"].to_numpy()[tow], "species": stock.SPECIES, "length_cm": stock.LENGTHS_CM[length]}
    return pd.DataFrame({"survey": SURVEY, **rows})


def _measured(tows: pd.DataFrame, fish: Counts, rng: np.random.Generator) -> pd.DataFrame:
    sample = np.array([rng.multivariate_hypergeometric(row, min(row.sum(), MOST_MEASURED)) for row in fish])
    return _by_tow_and_length(tows, sample > 0).assign(number=sample[sample > 0])


def _examined(tows: pd.DataFrame, fish: Counts, at_age: Floats, season: str, rng: np.random.Generator) -> pd.DataFrame:
    chosen = (fish > 0) & (rng.random(len(tows)) < SHARE_OF_TOWS_AGED)[:, None]
    tow, length = np.nonzero(chosen)
    odds = (at_age[tow] * stock.length_given_age(SEASONS[season]).T[length]).cumsum(axis=1)
    age = (odds < rng.random((len(tow), 1)) * odds[:, -1:]).sum(axis=1)
    weight = stock.WEIGHT_AT_LENGTH_KG[length] * rng.lognormal(0, stock.WEIGHT_SD, len(tow))
    return _by_tow_and_length(tows, chosen).assign(
        weight_kg=weight.round(4),
        age=stock.AGES[age],
        sex=rng.choice(["female", "male"], len(tow)),
        mature=np.where(rng.random(len(tow)) < stock.MATURITY[age], "yes", "no"),
    )


def _season(population: Population, season: str, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    tows = _tows(population.years, season, rng)
    at_age = true_number_per_tow(population, season)[tows["year"].to_numpy() - population.years[0]]
    local = (tows["density"] * tows["effort"]).to_numpy() * rng.lognormal(-(PATCHINESS**2) / 2, PATCHINESS, len(tows))
    power = np.where((tows["vessel"] == "NEW").to_numpy()[:, None], NEW_VESSEL_POWER, 1.0)
    fish = rng.poisson(at_age @ stock.length_given_age(SEASONS[season]) * local[:, None] * power)
    catch = tows[["survey", "tow_id"]].assign(
        species=stock.SPECIES, weight_kg=(fish @ stock.WEIGHT_AT_LENGTH_KG).round(1), number=fish.sum(axis=1)
    )
    columns = "survey tow_id year season stratum vessel lat lon depth_m bottom_temp_c salinity effort"
    return {
        "survey_tows": tows[columns.split()],
        "survey_catch": catch[catch["number"] > 0],
        "survey_lengths": _measured(tows, fish, rng),
        "specimens": _examined(tows, fish, at_age, season, rng),
    }


def records(
    population: Population, rng: np.random.Generator, seasons: tuple[str, ...] = (*SEASONS,)
) -> dict[str, pd.DataFrame]:
    surveys = [_season(population, season, rng) for season in seasons]
    species = {"survey": SURVEY, "species": stock.SPECIES}
    multipliers = dict.fromkeys(("weight_multiplier", "number_multiplier"), (1 / NEW_VESSEL_POWER).round(6))
    return {name: pd.concat([survey[name] for survey in surveys], ignore_index=True) for name in surveys[0]} | {
        "survey_strata": STRATA.assign(survey=SURVEY)[["survey", "stratum", "area_nmi2"]],
        "length_weight": pd.DataFrame([species | {"log_a": stock.LOG_A, "b": stock.B}]),
        "calibrations": pd.DataFrame(
            {
                **species,
                "vessel": "NEW",
                "length_cm": stock.LENGTHS_CM,
                **multipliers,
                "note": "Simulated new vessel to old",
            }
        ),
    }


def paired_tows(power: Floats, pairs: int, rng: np.random.Generator, precision: float = 30.0) -> pd.DataFrame:
    """Side-by-side tows for `codend fit calibration`. `power` is the new vessel's relative catch at each length."""
    at_length = true_number_per_tow(stock.steady_population(range(1), 0.3), "fall") @ stock.length_given_age(0.3)
    total = rng.poisson(at_length * (1 + power) * rng.lognormal(0, PATCHINESS, (pairs, 1)))
    share = power / (1 + power)
    new = rng.binomial(total, rng.beta(precision * share, precision * (1 - share), total.shape))
    pair, length = np.nonzero(total)
    counts = {"reference_number": (total - new)[total > 0], "new_number": new[total > 0]}
    return pd.DataFrame({"pair": pair + 1, "length_cm": stock.LENGTHS_CM[length], **counts})
