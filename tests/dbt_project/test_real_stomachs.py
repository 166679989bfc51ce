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
    def stratified(values):
        means = values.groupby(tows["stratum"].to_numpy()).mean().dropna()
        return np.average(means, weights=areas[means.index]), areas[means.index].sum()

    number = caught.reindex(pd.MultiIndex.from_frame(tows[TOW])).fillna(0)
    per_tow, area = stratified(number)
    stomachs = stomachs.merge(tows[TOW]).groupby([*TOW, "pdid", "pdsex", "pdlen"], dropna=False)
    stomachs = stomachs.filter(lambda rows: "BLOWN" not in set(rows["pynam"]) and rows["pyamtw"].notna().all())
    if stomachs.empty:
        return np.nan if per_tow else 0
    grams = stomachs.assign(g=stomachs["pyamtw"].where(stomachs["pynam"] == prey, 0))
    by_tow = grams.groupby([*TOW, "pdid", "pdsex", "pdlen"], dropna=False)["g"].sum().groupby(TOW).agg(["mean", "size"])
    weights = number.reindex(by_tow.index).where(lambda count: count > 0, by_tow["size"])
    daily = 24 * alpha * np.exp(0.115 * stratified(tows["bottemp"])[0]) * np.average(by_tow["mean"], weights=weights)
    return daily * 182.5 * per_tow * area / 0.0112 / 1e6


@pytest.mark.parametrize("stock", PREY)
def test_consumption_by_predator_agrees_with_pandas(real, records, stock):
    areas, tows, caught, stomachs = records
    expected = pd.Series(
        {
            (year, str(predator)): sum(
                season_mt(areas, season, caught[predator], stomachs.query("svspp == @predator"), PREY[stock][1], alpha)
                for _, season in rows.groupby("season")
            )
            for year, rows in tows.groupby("year")
            for predator, alpha in PREDATORS.items()
        }
    )
    ours = codend.query(real, f"from marts.consumption where stock = '{stock}'").set_index(["year", "predator"])
    assert (expected > 0).sum() >= 4
    np.testing.assert_allclose(ours.loc[expected.index, "consumption_mt"], expected, rtol=1e-9)
