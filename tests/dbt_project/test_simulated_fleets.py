"""Bias and standard errors of shared meshes, filtered trips, hindcasts and sea samples, over simulated replicates.

Each error is divided by its standard error. The root mean square of 200 such scores is 1 to within about 0.05 if
they are independent, and somewhat more than 1 where the standard errors come from few trips.
"""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import codend
from tests.support import build_warehouse, write

pytestmark = pytest.mark.validate

YEARS, TRIPS = np.arange(1801, 2001), 200
GEARS = [f"G{number}" for number in range(200)]
SEA_LESS_PORT_CM = -1.5


def discarding_trips(rng):
    """Small mesh discards five times as much. A third of the trips keep none of the stock, and discard little."""
    trips = pd.DataFrame({"year": np.repeat(YEARS, TRIPS), "month": 1, "area": 1, "gear": "trawl"})
    count = len(trips)
    trips = trips.assign(trip_id=trips.index, days_fished=rng.integers(1, 5, count), mesh_in=rng.choice([2, 6], count))
    trips["species"] = np.where(rng.random(count) < 1 / 3, 2, 1)
    rate = np.where(trips["mesh_in"] == 2, 50, 10) * (trips["species"] == 1)
    return trips.assign(discarded_kg=rate * trips["days_fished"] * rng.gamma(8, 1 / 8, count))


def hindcast_trips(rng):
    """Each gear has a mean ratio and 20 base years of its own. Its first year is not observed."""
    gears = pd.DataFrame({"gear": GEARS, "first": 1900 + np.arange(200) % 7, "mean": rng.uniform(0.1, 1, 200)})
    trips = gears.merge(pd.DataFrame({"later": range(21)}), how="cross")
    trips = trips.assign(year=trips["first"] + trips["later"], month=1, area=2, species=1, trip_id=-1 - trips.index)
    return trips.assign(discarded_kg=100 * trips["mean"] * rng.gamma(25, 1 / 25, len(trips)))


def mixed_sales(rng):
    """The fishery moves from a deep area to a shallow one, and each year's depths shift together."""
    sales = pd.MultiIndex.from_product([YEARS, [1, 7], [3, 4]], names=["year", "month", "area"]).to_frame(index=False)
    is_deep, is_early = sales["area"] == 4, sales["year"] <= 1900
    sales["depth_m"] = np.where(is_deep, 250, 120) + np.repeat(rng.normal(0, 15, len(YEARS)), 4)
    sales["weight_kg"] = np.where(is_deep == is_early, 9000, 1000)
    intercept = np.where(sales["month"] == 1, 4, 5) - is_deep
    return sales.assign(gear="trawl", species=1, own_kg=sales["weight_kg"] * expit(intercept - 0.02 * sales["depth_m"]))


def measured_fish(rng):
    """Each year 20 trips differ in their fish. Half are measured in both places, and the others in one."""
    places = [(trip, "port") for trip in range(15)] + [(trip, "sea") for trip in range(5, 20)]
    samples = pd.DataFrame({"year": YEARS}).merge(pd.DataFrame(places, columns=["sample_id", "sampled_at"]), "cross")
    trip_cm = rng.normal(30, 3, (len(YEARS), 20))[samples["year"] - YEARS[0], samples["sample_id"]]
    samples["length_cm"] = (
        trip_cm + SEA_LESS_PORT_CM * (samples["sampled_at"] == "sea") + rng.normal(0, 1, len(samples))
    )
    return samples.assign(month=1, area=1, species=1, disposition="kept", number=rng.integers(50, 150, len(samples)))


RNG = np.random.default_rng(16)
DISCARDING, HINDCAST, MIXED = discarding_trips(RNG), hindcast_trips(RNG), mixed_sales(RNG)


def stock_files():
    filtered = "areas: 1\ndiscards: {denominator: days_fished, trips: kept_stock, share_mesh_by: %s}"
    firsts = HINDCAST.groupby("gear")["first"].min().items()
    by_gear = ", ".join(f"{gear}: {{years: {year}, base_years: {year + 1}-{year + 20}}}" for gear, year in firsts)
    curves = ", ".join(
        f"c{area}{month}: {{areas: {area}, months: {month}-{month + 5}, intercept: {4 + late - deep}, slope: -0.02}}"
        for deep, area in enumerate((3, 4))
        for late, month in enumerate((1, 7))
    )
    depth = f"{{hindcast: {{years: 1801-1900, base_years: 1901-2000}}, curves: {{{curves}}}}}"
    return {
        "landings": filtered % "landings" + "\nport_and_sea:",
        "observers": filtered % "observers",
        "gears": f"areas: 2\ndiscards: {{min_trips: 1, hindcast_by_gear: {{{by_gear}}}}}",
        "mixed": f"areas: 3-4\nspecies_split: {{other_species: 4, use: depth, depth: {depth}}}",
    }


@pytest.fixture(scope="module")
def mart(built_once):
    def build(folder):
        rng = np.random.default_rng(17)
        landed = DISCARDING.assign(mesh_in=DISCARDING["mesh_in"].where(rng.random(len(DISCARDING)) < 0.25))
        observed = pd.concat([DISCARDING[rng.random(len(DISCARDING)) < 0.25], HINDCAST[HINDCAST["later"] > 0]])
        mixed = MIXED.assign(depth_m=MIXED["depth_m"].where(MIXED["year"] > 1900))
        keys = ["year", "month", "area", "gear", "species", "trip_id", "days_fished", "mesh_in"]
        files = {
            "data/landings.csv": pd.concat([landed, HINDCAST])[keys].assign(weight_kg=100),
            "data/landings_mixed.csv": mixed.drop(columns="own_kg"),
            "data/observer_catch.csv": observed[[*keys, "discarded_kg"]].assign(kept_kg=100),
            "data/fishery_lengths.csv": measured_fish(rng),
            **{f"stocks/{name}.yml": f"name: S\nspecies: 1\n{text}\n" for name, text in stock_files().items()},
        }
        build_warehouse(write(folder, files))

    folder = built_once("simulated_fleets", build)
    return lambda name, stock, where="true": codend.query(
        folder, f"from marts.{name} where stock = '{stock}' and {where} order by all"
    )


def assert_recovered(estimates, errors, truth):
    """The mean error is within three of its standard errors of 0, and the standard errors are of the right size."""
    misses = np.asarray(estimates) - np.asarray(truth)
    assert abs(misses.mean()) < 3 * misses.std() / np.sqrt(len(misses))
    assert 0.85 < np.sqrt(np.mean((misses / np.asarray(errors)) ** 2)) < 1.2


@pytest.mark.parametrize("source", ["landings", "observers"])
def test_filtered_trips_with_shared_meshes_recover_the_discards(mart, source):
    rows = mart("discards", source)
    truth = DISCARDING.groupby("year")["discarded_kg"].sum() / 1000
    assert_recovered(rows["discards_mt"], rows["cv"] * rows["discards_mt"], truth)
    small = mart("discards_by_fleet", source, "mesh_class = 'under 5.5 in'")
    truth = DISCARDING[DISCARDING["mesh_in"] == 2].groupby("year")["discarded_kg"].sum() / 1000
    assert_recovered(small["discards_mt"], small["cv"] * small["discards_mt"], truth)


def test_hindcasts_by_gear_recover_the_unobserved_years(mart):
    rows = mart("discards_by_fleet", "gears", "hindcast_cells > 0").set_index("gear")
    truth = HINDCAST[HINDCAST["later"] == 0].set_index("gear")["discarded_kg"][rows.index] / 1000
    assert len(rows) == len(GEARS)
    assert_recovered(rows["discards_mt"], rows["cv"] * rows["discards_mt"], truth)


def test_a_hindcast_by_area_follows_a_fishery_that_has_moved(mart):
    rows = mart("split_catch", "mixed", "method = 'depth'")
    truth = MIXED.groupby("year")["own_kg"].sum().to_numpy() / 1000
    early, late = rows[:100], rows[100:]
    np.testing.assert_allclose(late["catch_mt"], truth[100:])
    assert late["catch_mt"].mean() > 2 * truth[:100].mean()  # which a mean over all areas would have lent
    # The hindcast years share one mean of 100 base years, whose error adds to that of their own mean.
    assert early["catch_mt"].mean() == pytest.approx(truth[:100].mean(), abs=3 * truth[:100].std() * np.sqrt(2 / 100))
    assert (early["cv"] * early["catch_mt"]).mean() == pytest.approx(truth[:100].std(), rel=0.3)


def test_the_difference_between_sea_and_port_is_recovered(mart):
    rows = mart("port_and_sea", "landings")
    assert_recovered(rows["difference_cm"], rows["difference_cm_se"], SEA_LESS_PORT_CM)
