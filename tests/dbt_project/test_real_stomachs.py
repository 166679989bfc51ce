"""Consumption on NEFSC's 2021-22 stomachs and tows, against a calculation that shares no code with the warehouse."""

import numpy as np
import pandas as pd
import pytest

import codend
from tests.real_workspace import PREDATORS, PREY
from tests.support import shared_table

TOW = ["cruise6", "stratum", "tow", "station"]


def read(name):
    return shared_table(f"records/{name}.csv.gz", low_memory=False).rename(columns=str.lower)


@pytest.fixture(scope="module")
def records():
    areas = read("nefsc_reference/svmstrata_areas").set_index("stratum")["stratum_area"]
    areas.index = pd.to_numeric(areas.index, errors="coerce")
    tows = read("nefsc_survdat/stations").query("2021 <= year <= 2022 and 1010 <= stratum <= 1760")
    catch = read("nefsc_survdat/catch").drop_duplicates([*TOW, "svspp", "catchsex"])
    stomachs = pd.concat(read(f"nefsc_food_habits/allfh{year}") for year in (21, 22))
    return areas, tows, catch.groupby([*TOW, "svspp"])["abundance"].sum().unstack(), stomachs


def season_mt(areas, tows, caught, stomachs, prey, alpha):
    """What one predator eats in a season, and each tow's influence on that."""
    strata = tows["stratum"].to_numpy()

    def stratified(values):
        means = values.groupby(strata).mean().dropna()
        return np.average(means, weights=areas[means.index]), areas[means.index].sum()

    number = caught.reindex(pd.MultiIndex.from_frame(tows[TOW])).fillna(0)
    per_tow, area = stratified(number)
    stomachs = stomachs.merge(tows[TOW]).groupby([*TOW, "pdid", "pdsex", "pdlen"], dropna=False)
    stomachs = stomachs.filter(lambda rows: "BLOWN" not in set(rows["pynam"]) and rows["pyamtw"].notna().all())
    if stomachs.empty:
        return np.nan if per_tow else 0, number * 0
    grams = stomachs.assign(g=stomachs["pyamtw"].where(stomachs["pynam"] == prey, 0))
    by_tow = grams.groupby([*TOW, "pdid", "pdsex", "pdlen"], dropna=False)["g"].sum().groupby(TOW).agg(["mean", "size"])
    weights = number.reindex(by_tow.index).where(lambda count: count > 0, by_tow["size"])
    mean_g = np.average(by_tow["mean"], weights=weights)
    mt_per_g = 24 * alpha * np.exp(0.115 * stratified(tows["bottemp"])[0]) * 182.5 * area / 0.0112 / 1e6

    n, m = number.groupby(strata).transform("size"), len(by_tow)
    on_number = (number - number.groupby(strata).transform("mean")) * areas[strata].to_numpy() / area
    on_number /= np.sqrt(n * (n - 1).clip(lower=1))
    on_diet = (by_tow["mean"] - mean_g) * weights / weights.sum() * np.sqrt(m / max(m - 1, 1))
    return mt_per_g * mean_g * per_tow, mt_per_g * (mean_g * on_number).add(per_tow * on_diet, fill_value=0)


@pytest.fixture(scope="module")
def expected(records):
    areas, tows, caught, stomachs = records
    rows = [
        (stock, year, season, str(predator), *season_mt(areas, hauls, caught[predator], opened, prey, alpha))
        for predator, alpha in PREDATORS.items()
        for opened in [stomachs[stomachs["svspp"] == predator]]
        for (year, season), hauls in tows.groupby(["year", "season"])
        for stock, (_, prey) in PREY.items()
    ]
    return pd.DataFrame(rows, columns=["stock", "year", "season", "predator", "mt", "influences"])


@pytest.mark.parametrize("stock", PREY)
def test_consumption_by_predator_agrees_with_pandas(real, expected, stock):
    theirs = expected[expected["stock"] == stock].groupby(["year", "predator"])["mt"].sum(skipna=False)
    ours = codend.query(real, f"from marts.consumption where stock = '{stock}'").set_index(["year", "predator"])
    assert len(theirs) == 2 * 8
    assert (theirs > 0).sum() >= 4
    np.testing.assert_allclose(ours.loc[theirs.index, "consumption_mt"], theirs, rtol=1e-9)


def test_totals_and_their_cvs_agree_with_pandas(real, expected):
    ours = codend.query(real, "from marts.total_consumption").set_index(["stock", "year"])
    for key, rows in expected.groupby(["stock", "year"]):
        total, by_tow = rows["mt"].sum(), pd.concat(rows["influences"].tolist()).groupby(TOW).sum()
        assert ours.loc[key, ["consumption_mt", "cv"]].tolist() == pytest.approx(
            [total, np.linalg.norm(by_tow) / total], rel=1e-9
        )
    assert (ours["cv"].min(), ours["cv"].max()) == pytest.approx((0.31, 0.84), abs=0.005)


@pytest.mark.parametrize(
    ("stock", "predators", "mt", "rounded_to"),
    [
        ("eaten_silver_hake", "predator <> '72'", [57_000, 39_000], 1000),
        ("eaten_silver_hake", "predator = '72'", [204_000, 1_243_000], 1000),
        ("eaten_red_hake", "true", [12_700, 5_800], 100),
        ("eaten_butterfish", "true", [33_000, 22_000], 1000),
    ],
)
def test_the_totals_are_those_in_the_manual(real, stock, predators, mt, rounded_to):
    rows = codend.query(real, f"from marts.consumption where stock = '{stock}' and {predators}")
    assert rows.groupby("year")["consumption_mt"].sum().tolist() == pytest.approx(mt, abs=rounded_to / 2)


def test_cannibalism_in_the_units_of_the_older_vessel_is_that_in_the_manual(real):
    bigelow_factors = {"spring": 6.283, "fall": 4.354}  # Miller et al. (2010)
    rows = codend.query(real, "from marts.consumption_by_season where stock = 'eaten_silver_hake' and predator = '72'")
    calibrated = (rows["consumption_mt"] / rows["season"].map(bigelow_factors)).groupby(rows["year"]).sum()
    assert calibrated.tolist() == pytest.approx([44_000, 275_000], abs=500)
