"""Simulated records of which a part, most or all are in another unit, or hold a code for missing."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from codend.warehouse import build
from codend.warehouse.readers.files import data_files
from codend.warehouse.state import BuildState
from tests.support import shared, write

LB = 2.20462
YEARS = range(2010, 2020)


def records():
    rng = np.random.default_rng(3)
    tows = pd.DataFrame(dict(survey="s", tow_id=range(200), year=np.repeat(YEARS, 20), season="fall"))
    tows["stratum"] = tows["tow_id"] % 4
    tows["depth_m"] = ((40 + 50 * tows["stratum"]) * rng.uniform(0.8, 1.2, 200)).round()
    fish = tows.loc[tows.index.repeat(8), ["survey", "tow_id", "year"]].reset_index(drop=True)
    fish = fish.assign(species=1, length_cm=rng.integers(20, 45, len(fish)))
    fish["weight_kg"] = (8e-6 * fish["length_cm"] ** 3 * rng.lognormal(0, 0.1, len(fish))).round(3)
    key = ["survey", "tow_id", "year", "species"]
    trips = pd.DataFrame(dict(trip_id=range(200), year=tows["year"], month=1, area=1, gear=1, species=1))
    landed = rng.lognormal(6, 1, 200).round(1)
    series = pd.DataFrame(dict(stock="a", year=YEARS, cv=0.2))
    sampled = fish[["year", "species", "length_cm"]].assign(sample_id=fish.index, month=1, area=1, number=1)
    return dict(
        survey_tows=tows,
        survey_catch=fish.groupby(key, as_index=False).agg(weight_kg=("weight_kg", "sum"), number=("species", "size")),
        survey_lengths=fish.groupby([*key, "length_cm"], as_index=False).agg(number=("species", "size")),
        specimens=fish.assign(age=fish["length_cm"] // 8),
        length_weight=pd.DataFrame([dict(survey="s", species=1, log_a=np.log(8e-6), b=3)]),
        fishery_lengths=sampled.assign(disposition="landed"),
        landings=trips.assign(weight_kg=landed),
        observer_catch=trips.assign(kept_kg=(landed * rng.uniform(0.9, 1.1, 200)).round(), discarded_kg=5),
        index_series=series.assign(index_name="i", value=rng.lognormal(1, 0.3, 10)),
        catch_series=series.assign(component="c", catch_mt=rng.lognormal(7, 0.05, 10)),
        catch_at_age=series.drop(columns="cv").assign(component="c", age=1, number=rng.lognormal(14, 0.3, 10)),
    )


RECORDS = records()


def scaled(table, column, factor, years):
    rows = RECORDS[table]
    return rows.assign(**{column: rows[column] * np.where(rows["year"].isin(years), factor, 1)})


def with_evidence(evidence):
    return {name: RECORDS[name] for name in ["survey_tows", *evidence.split()]}


ONE, MOST, ALL = [2014], range(2010, 2017), YEARS


def test_sound_records_draw_no_warning(judge):
    assert judge(**RECORDS) == []


@pytest.mark.parametrize(
    ("table", "column", "factor", "years", "evidence", "words"),
    [
        ("survey_lengths", "length_cm", 10, ALL, "survey_catch", "lengths may be in mm"),
        ("survey_lengths", "length_cm", 10, MOST, "survey_catch", "of 2010-2016: the fish weigh 0.001 times"),
        ("survey_lengths", "length_cm", 10, MOST, "", "may be in mm"),
        ("survey_lengths", "length_cm", 10, ALL, "", "may be in mm"),
        ("survey_lengths", "length_cm", 1 / 2.54, ALL, "survey_catch", "lengths may be in inches"),
        ("survey_lengths", "length_cm", 1 / 2.54, ONE, "", "may be in inches"),
        ("survey_catch", "weight_kg", LB, ONE, "survey_lengths", "of 2014: the fish weigh 2.2 times"),
        ("survey_catch", "weight_kg", LB, ALL, "survey_lengths length_weight", "weights may be in lb"),
        ("survey_catch", "weight_kg", LB, ALL, "survey_lengths specimens", "weights may be in lb"),
        ("survey_catch", "weight_kg", LB, MOST, "survey_lengths", "or the others in lb"),
        ("survey_catch", "weight_kg", LB, MOST, "", "up to 2016 may be in lb"),
        ("survey_catch", "weight_kg", 1000, MOST, "", "may be in g"),
        ("survey_catch", "weight_kg", 0.001, ALL, "survey_lengths", "weights may be in mt"),
        ("specimens", "weight_kg", 1000, ALL, "", "weights may be in g"),
        ("specimens", "length_cm", 10, MOST, "", "lengths may be in mm"),
        ("fishery_lengths", "length_cm", 1 / 2.54, ALL, "survey_lengths", "the survey. They may be in inches"),
        ("fishery_lengths", "length_cm", 10, MOST, "survey_lengths", "They may be in mm"),
        ("survey_tows", "depth_m", 1 / 1.8288, ONE, "", "They may be in fathoms"),
        ("survey_tows", "depth_m", 1 / 1.8288, MOST, "", "The others may be in fathoms"),
        ("survey_tows", "depth_m", 3.28, range(2015, 2020), "", "They may be in feet"),
        ("observer_catch", "kept_kg", LB, ALL, "landings", "kept weights may be in lb"),
        ("landings", "weight_kg", LB, MOST, "observer_catch", "landings may be in lb"),
        ("landings", "weight_kg", 0.001, MOST, "", "up to 2016 may be in mt"),
        ("observer_catch", "discarded_kg", 1000, ONE, "", "of 2014 are far from"),
        ("catch_series", "catch_mt", 1000, MOST, "", "up to 2016 may be in kg"),
        ("catch_series", "catch_mt", LB, MOST, "", "thousands of lb"),
        ("index_series", "value", 1000, MOST, "", "up to 2016 may be in g"),
        ("index_series", "cv", 40, MOST, "", "may be in percent"),
        ("catch_at_age", "number", 0.001, ALL, "catch_series", "numbers may be in thousands"),
        ("catch_at_age", "number", 0.001, MOST, "", "up to 2016 may be in thousands"),
    ],
)
def test_a_slip_is_named_whatever_its_share(judge, table, column, factor, years, evidence, words):
    lines = judge(**with_evidence(evidence) | {table: scaled(table, column, factor, years)})
    assert any(words in line and f"data/{table}.csv" in line for line in lines), lines
    assert len(lines) <= 2


@pytest.mark.parametrize(
    ("table", "column", "code", "rows"),
    [
        ("survey_catch", "weight_kg", 9999, 1),
        ("survey_catch", "number", 999, 150),
        ("specimens", "age", 99, 1),
        ("specimens", "length_cm", 99.9, 3),
        ("survey_tows", "depth_m", 999, 1),
        ("landings", "weight_kg", 999, 12),
        ("catch_series", "catch_mt", 9999, 2),
        ("index_series", "value", 99, 6),
    ],
)
def test_a_code_for_missing_is_found(judge, table, column, code, rows):
    coded = RECORDS[table].astype({column: float})
    coded.loc[: rows - 1, column] = code
    assert any(f"row 2: {column} is {code} in {rows} row" in line for line in judge(**{table: coded}))


def test_one_file_in_tonnes_is_found_beside_others_of_the_same_years(judge):
    landings = RECORDS["landings"]
    (line,) = judge(landings_a=landings[::2], landings_b=scaled("landings", "weight_kg", 0.001, ALL)[1::4])
    assert "in mt" in line


def test_nines_among_like_values_are_no_code_and_a_converted_code_is_one(judge):
    landings = RECORDS["landings"].rename(columns={"weight_kg": "weight_lb"})
    landings.loc[:2, "weight_lb"] = [99, 999, 999_999]
    (line,) = judge(landings=landings)
    assert "row 4: weight_kg is 999999 lb in 1 row" in line


def test_warnings_follow_the_species_that_stocks_use(tmp_path):
    write(tmp_path, {"data/specimens.csv": scaled("specimens", "weight_kg", 1000, ALL).drop(columns="year")})
    state, counts = BuildState(), []
    with duckdb.connect() as connection:
        for species in ("2", "001", "2"):
            stocks = {"stocks": [{"stock": "a"}], "indices": [{"stock": "a", "species": species}]}
            sources = build.Sources(data_files(tmp_path / "data"), stocks)
            counts.append(len(build.load_changes(connection, state, sources, tmp_path)[0]))
    assert counts == [0, 1, 0]


def test_real_lengths_ages_and_stomachs_draw_no_warning(tmp_path):
    names = ("nefsc_lengths_bigelow", "nefsc_ages/black_sea_bass_survdat_bio.csv.gz", "nefsc_food_habits")
    write(tmp_path, {f"data/{name}": shared(f"records/{name}") for name in names})
    with duckdb.connect() as connection:
        build.load_changes(connection, state := BuildState(), build.Sources(data_files(tmp_path / "data")), tmp_path)
    assert {check: found for check, found in state.implausible.items() if found} == {}
