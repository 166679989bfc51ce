"""Simulated fleets, and what dealers, observers and port samplers record of them."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit

from codend.examples.simulator import look_alike, survey
from codend.examples.simulator import population as stock
from codend.examples.simulator.look_alike import LookAlike
from codend.examples.simulator.population import Floats, Population

RETENTION = expit((stock.LENGTHS_CM - 28) / 1.5)
MARKET_CATEGORIES = {"small": stock.LENGTHS_CM < 36, "large": stock.LENGTHS_CM >= 36}
OTHER_SPECIES = "999"
RECREATIONAL_SHARE, RECREATIONAL_CV = 0.02, 0.3
SOLD_BY_ITS_OWN_NAME = 0.25  # the share of trips that sort the look-alike out
OBSERVED_SHARE = 0.22
PORT_SAMPLES, FISH_PER_SAMPLE = 5, 50  # for each half year and market category
VESSELS, DEALERS = 60, 14
POWER_OF_TON_CLASS = np.array([0.6, 1.0, 1.7])

FLEETS = pd.DataFrame(
    [("trawl", 3.0, 44, 1.0, 0.5), ("trawl", 6.0, 36, 0.25, 9.0), ("shrimp trawl", 1.75, 18, 0.15, 5.0)],
    columns=["gear", "mesh_in", "trips_per_quarter", "hake_rate", "others_mt_per_day"],
)


def true_catch_at_length(population: Population) -> dict[str, Floats]:
    """Commercial numbers by year, half, age and length."""
    commercial = population.caught_at_length * (1 - RECREATIONAL_SHARE)
    return {"landings": commercial * RETENTION, "discards": commercial * (1 - RETENTION)}


def _trips(population: Population, rng: np.random.Generator) -> pd.DataFrame:
    fleets = FLEETS.loc[FLEETS.index.repeat(FLEETS["trips_per_quarter"])]
    quarters = pd.MultiIndex.from_product([population.years, range(4)], names=["year", "quarter"]).to_frame(index=False)
    trips = quarters.merge(fleets, how="cross")
    count, at = len(trips), trips["year"].to_numpy() - population.years[0]
    # Vessels go where the hake are, so their depths are those of the survey's catch.
    presence = survey.STRATA["area_nmi2"] * survey.STRATA["density"]
    grounds = survey.STRATA.iloc[rng.choice(len(presence), count, p=presence / presence.sum())]
    vessel, dealer = rng.integers(VESSELS, size=count), rng.integers(DEALERS, size=count)
    days = rng.gamma(8, 1 / 8, count) * 6 * population.fishing_mortality.max(axis=1)[at]
    return trips.assign(
        at=at,
        half=trips["quarter"] // 2,
        trip_id=np.arange(count) + 1,
        month=3 * trips["quarter"] + rng.integers(1, 4, count),
        area=np.where(grounds["stratum"] < "200", "537", "525"),
        depth_m=rng.uniform(grounds["shallowest_m"], grounds["deepest_m"]).round(),
        vessel=vessel + 101,
        ton_class=vessel % 3 + 2,
        dealer=dealer + 11,
        state=np.select([dealer < 6, dealer < 10, dealer < 13], ["North", "Middle", "South"], "Island"),
        days_fished=days.round(2),
        hake=days * trips["hake_rate"] * POWER_OF_TON_CLASS[vessel % 3] * rng.lognormal(0, 0.35, count),
        others_kg=1000 * days * trips["others_mt_per_day"] * rng.lognormal(0, 0.3, count),
    )


def _shared_out(trips: pd.DataFrame, fish: Floats, weights: "pd.Series[float]") -> Floats:
    """Each trip's numbers at length, which add up to the true numbers of its half year."""
    share = weights / weights.groupby([trips["year"], trips["half"]]).transform("sum")
    return share.to_numpy()[:, None] * fish.sum(axis=2)[trips["at"], trips["half"]]


def _as_recorded(trips: pd.DataFrame, hake_kg: Floats, other_kg: Floats, column: str) -> list[pd.DataFrame]:
    is_sorted = trips["is_sorted"].to_numpy()
    weights = {stock.SPECIES: hake_kg + other_kg * ~is_sorted, look_alike.SPECIES: other_kg * is_sorted}
    return [trips.assign(species=species, **{column: kg.round(1)}) for species, kg in weights.items()]


def _measured(
    trips: pd.DataFrame, mixed: Floats, chosen: NDArray[np.intp], rng: np.random.Generator, **labels: str
) -> pd.DataFrame:
    counts = rng.multinomial(FISH_PER_SAMPLE, mixed[chosen] / mixed[chosen].sum(axis=1, keepdims=True))
    sample, length = np.nonzero(counts)
    rows = trips.iloc[chosen[sample]].rename(columns={"trip_id": "sample_id"})
    return rows[["sample_id", "year", "month", "area", "gear", "mesh_in"]].assign(
        species=stock.SPECIES, **labels, length_cm=stock.LENGTHS_CM[length], number=counts[counts > 0]
    )


def _port_samples(trips: pd.DataFrame, mixed: Floats, rng: np.random.Generator) -> list[pd.DataFrame]:
    """Samplers pick boxes, so a trip's chance goes with its weight."""
    samples = []
    for category, sizes in MARKET_CATEGORIES.items():
        order = trips.assign(turn=rng.exponential(1 / ((mixed * sizes) @ stock.WEIGHT_AT_LENGTH_KG))).sort_values(
            "turn"
        )
        chosen = np.sort(order.groupby(["year", "half"]).head(PORT_SAMPLES).index)
        samples.append(_measured(trips, mixed * sizes, chosen, rng, disposition="landed", market_category=category))
    return samples


def _recreational(population: Population, rng: np.random.Generator) -> pd.DataFrame:
    true_mt = RECREATIONAL_SHARE * np.einsum("yhal,l->y", population.caught_at_length, stock.WEIGHT_AT_LENGTH_KG) / 1000
    sd = np.sqrt(np.log1p(RECREATIONAL_CV**2))
    catch_mt = (true_mt * rng.lognormal(-(sd**2) / 2, sd, len(true_mt))).round(1)
    rows = dict(
        stock=stock.STOCK, year=population.years, component="recreational", catch_mt=catch_mt, cv=RECREATIONAL_CV
    )
    return pd.DataFrame(rows)


def records(
    population: Population, other: LookAlike, first_observed_year: int, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    trips, truth, kg = _trips(population, rng), true_catch_at_length(population), stock.WEIGHT_AT_LENGTH_KG
    trips["is_sorted"] = rng.random(len(trips)) < SOLD_BY_ITS_OWN_NAME
    odds = other.odds(trips["depth_m"].to_numpy()[:, None], stock.LENGTHS_CM.astype(float))
    kept = _shared_out(trips, truth["landings"], trips["hake"])
    thrown = _shared_out(trips, truth["discards"], trips["hake"] * rng.gamma(2, 1 / 2, len(trips)))

    sales = [
        rows.assign(market_category=category)
        for category, sizes in MARKET_CATEGORIES.items()
        for rows in _as_recorded(trips, kept @ (kg * sizes), (kept * odds) @ (kg * sizes), "weight_kg")
    ]
    others = trips.assign(species=OTHER_SPECIES, weight_kg=trips["others_kg"].round())
    landings = pd.concat([*sales, others]).sort_index(kind="stable").query("weight_kg > 0")

    is_observed = (rng.random(len(trips)) < OBSERVED_SHARE) & (trips["year"] >= first_observed_year)
    discarded = _as_recorded(trips, thrown @ kg, (thrown * odds) @ kg, "discarded_kg")
    landed = _as_recorded(trips, kept @ kg, (kept * odds) @ kg, "kept_kg")
    hauled = [rows.assign(kept_kg=sold["kept_kg"]) for rows, sold in zip(discarded, landed, strict=True)]
    hauled.append(others.assign(kept_kg=others["weight_kg"], discarded_kg=0.0))
    observed = pd.concat(rows[is_observed] for rows in hauled).sort_index(kind="stable")
    is_measured = is_observed & (rng.random(len(trips)) < 0.5)
    at_sea = _measured(trips, thrown * (1 + odds), np.flatnonzero(is_measured), rng, disposition="discarded")

    fishing = ["trip_id", "year", "month", "area", "gear", "mesh_in", "vessel", "days_fished", "depth_m", "species"]
    return {
        "landings": landings[[*fishing, "market_category", "weight_kg", "dealer", "state", "ton_class"]],
        "observer_catch": observed.query("kept_kg + discarded_kg > 0")[[*fishing, "kept_kg", "discarded_kg"]],
        "fishery_lengths": pd.concat([*_port_samples(trips, kept * (1 + odds), rng), at_sea]),
        "catch_series": _recreational(population, rng),
    }
