"""Small inputs that break survey tools. Each case is a survey and a stock of its own in one warehouse."""

import math

import pandas as pd
import pytest

import codend
from tests.support import build_warehouse, write

STRATA = {"1": 100, "2": 100}
# Tows as (year, stratum, weight_kg, number, other columns). A weight of None is a tow with no catch row.
CASES = {
    "zeros": [(2000, "1", 6, 3, {}), (2000, "1", None, None, {}), (2000, "1", None, None, {})],
    "no_count": [(2000, "1", 5, None, {}), (2000, "1", 5, 10, {})],
    "single_tow": [(2000, "1", 2, 1, {}), (2000, "1", 4, 1, {}), (2000, "2", 10, 1, {})],
    "unsampled": [(2000, "1", 10, 1, {}), (2000, "2", None, None, {}), (2001, "1", 10, 1, {})],
    "no_area": [(2000, "1", 4, 1, {}), (2000, "01990", 99, 1, {})],
    "long_ids": [(2000, "1", kg, 1, {"tow_id": f"20000101010001000{kg}"}) for kg in (2, 4)],
    "spellings": [(2000, code, 3, 1, {"season": " Autumn"}) for code in ("01", "1", "1.0")],
    "bigelow": [(2008, "1", 10, 1, {"vessel": "AL"}), (2009, "1", 43.49, 1, {"vessel": "hb"})],
    "uncalibrated": [(2008, "1", 10, 1, {"vessel": "AL"}), (2009, "1", 43.49, 1, {"vessel": "HB"})],
    "delta": [(2000, "1", kg, kg, {}) for kg in (None, None, 1, 2, 8)],
    "thirty_fish": [(2000, "1", 3, 30, {})],
    "zero_weight": [(2000, "1", 0, 2, {}), (2000, "1", 1, 1, {})],
    "effort": [(2000, "1", 6, 1, {"effort": 2}), (2000, "1", 99, 1, {"effort": 0, "valid": "no"})],
}
SETTINGS = {"thirty_fish": ", ages: true", "zero_weight": ", fill_zero_weights: true"}
OTHER_FILES = {
    "data/survey_lengths.csv": """
        survey,tow_id,species,length_cm,number
        thirty_fish,0,72,20,10
        thirty_fish,0,72,21,10
        thirty_fish,0,72,,10
        zero_weight,0,72,10,2
    """,
    "data/specimens.csv": "survey,tow_id,species,length_cm,age\nthirty_fish,0,72,20,2\n",
    "data/length_weight.csv": f"survey,species,log_a,b\nzero_weight,72,{math.log(1e-5)},3\n",
    "data/survdat.csv": "CRUISE6,STATION,STRATUM,TOW,SVSPP,CATCHSEX,YEAR,SEASON,ABUNDANCE,BIOMASS,LENGTH,NUMLEN\n"
    + "".join(f"200001,1,1010,1,72,{sex},2000,FALL,{sex + 1},3,{20 + n},1\n" for sex in (1, 2) for n in range(sex + 1)),
    "data/survey_strata_boxes.csv": """
        survey,stratum,area_nmi2,lat_from,lat_below,depth_from_m,depth_below_m
        boxes,south,100,40,42,50,200
        boxes,north,300,42,,50,200
    """,
    "data/survey_tows_boxes.csv": """
        survey,tow_id,year,season,stratum,lat,depth_m
        boxes,south_edge,2000,fall,,40,50
        boxes,north_edge,2000,fall,17,42,100
        boxes,named,2000,fall,North,,
        boxes,too_deep,2000,fall,,41,200
        boxes,no_depth,2000,fall,,41,
    """,
    "data/survey_catch_boxes.csv": """
        survey,tow_id,species,weight_kg,number
        boxes,south_edge,72,8,1
        boxes,north_edge,72,4,1
        boxes,too_deep,72,99,1
    """,
    "stocks/boxes.yml": "name: Boxes\nspecies: 72\nindices: {fall: {survey: boxes, season: fall}}",
    "stocks/named.yml": "name: Named\nspecies: 72\nindices: {fall: {survey: zeros, season: fall, strata: [1, 2]}}",
    "data/areas.csv": "stratum,stratum_area\n01010,100\n",
    "stocks/sexes.yml": "name: Sexes\nspecies: 72\nindices: {fall: {survey: nefsc, season: fall}}",
}


def build(folder):
    tows, catch = [], []
    for case, rows in CASES.items():
        for n, (year, stratum, weight, number, other) in enumerate(rows):
            tow = {
                "survey": case,
                "tow_id": str(n),
                "year": year,
                "season": "fall",
                "stratum": stratum,
            } | other
            tows.append(tow)
            if weight is not None:
                catch.append(
                    {
                        "survey": case,
                        "tow_id": tow["tow_id"],
                        "species": "072",
                        "weight_kg": weight,
                        "number": number,
                    }
                )
    strata = [(case, stratum, area) for case in CASES for stratum, area in STRATA.items()]
    stock = "name: {0}\nspecies: 72\nindices: {{fall: {{survey: {0}, season: fall, strata: [1-2]{1}}}}}\n"
    files = {
        "data/survey_strata.csv": pd.DataFrame(strata, columns=["survey", "stratum", "area_nmi2"]),
        "data/survey_tows.csv": pd.DataFrame(tows),
        "data/survey_catch.csv": pd.DataFrame(catch),
        "data/calibrations.csv": "survey,species,season,vessel,weight_multiplier,number_multiplier\n"
        f"bigelow,72,fall,HB,{1 / 4.349},1\n",
    }
    write(
        folder,
        files | OTHER_FILES | {f"stocks/{case}.yml": stock.format(case, SETTINGS.get(case, "")) for case in CASES},
    )
    build_warehouse(folder)
    build_warehouse(folder)  # building again must not calibrate again


@pytest.fixture(scope="module")
def workspace(built_once):
    return built_once("survey_cases", build)


@pytest.fixture(scope="module")
def index(workspace):
    mart = codend.query(workspace, "from marts.survey_index order by year")
    return lambda case, *columns: mart.loc[mart["stock"] == case, list(columns)].to_numpy().tolist()


@pytest.fixture(scope="module")
def warned(workspace):
    table = codend.query(workspace, "from audit.warnings")
    return lambda words: table.loc[table["problem"].str.contains(words, regex=False), "stock"].tolist()


def test_tows_without_the_species_count_as_zero(index):
    assert index("zeros", "tows", "kg_per_tow", "kg_per_tow_se") == [[3, 2, 2]]


def test_a_missing_count_is_not_zero_and_is_reported(index, warned):
    assert index("no_count", "kg_per_tow", "number_per_tow", "tows_without_number") == [[5, 10, 1]]
    assert warned("the number caught is missing") == ["no_count"]


def test_a_single_tow_stratum_counts_and_is_reported(index, warned):
    assert index("single_tow", "kg_per_tow", "kg_per_tow_se", "single_tow_strata") == [[6.5, 0.5, 1]]
    assert "single_tow" in warned("single-tow strata in 2000")


def test_a_range_passes_over_a_stratum_that_is_never_sampled_but_a_list_does_not(index):
    assert index("zeros", "area_sampled_fraction") == [[1]]
    assert index("named", "area_sampled_fraction") == [[0.5]]


def test_tows_are_placed_in_boxes_and_the_rest_are_reported(index, warned):
    assert index("boxes", "tows", "kg_per_tow") == [[3, 0.25 * 8 + 0.75 * 2]]
    assert len(warned("lies in no box of survey boxes, so no index uses it (1 tow)")) == 1
    assert len(warned("no latitude or depth to place it by")) == 1


def test_an_unsampled_stratum_is_not_zero_and_is_reported(index, warned):
    assert index("unsampled", "kg_per_tow", "area_sampled_fraction") == [[5, 1], [10, 0.5]]
    assert "unsampled" in warned("50%, in 2001")


def test_a_tow_with_no_area_outside_every_index_is_a_warning(index, warned):
    assert index("no_area", "kg_per_tow") == [[4]]
    assert len(warned("stratum 01990 of survey no_area has no area")) == 1


def test_ids_that_differ_in_the_eighteenth_digit_are_two_tows(index):
    assert index("long_ids", "tows", "kg_per_tow") == [[2, 3]]


def test_spellings_of_a_code_are_one_stratum(index):
    assert index("spellings", "tows", "strata") == [[3, 1]]


def test_calibration_is_applied_once(index):
    assert index("bigelow", "kg_per_tow") == [[10], [pytest.approx(10)]]


def test_a_vessel_change_with_no_calibration_is_a_warning(index, warned):
    assert index("uncalibrated", "kg_per_tow") == [[10], [43.49]]
    assert warned("joins vessels AL, HB with no calibration") == ["uncalibrated"]


def test_catch_is_per_standard_tow_and_invalid_tows_are_left_out(index, warned):
    assert index("effort", "tows", "kg_per_tow") == [[1, 3]]
    assert len(warned("the tow is not valid")) == 1


def test_marts_exist_and_are_empty_when_their_inputs_are_absent(workspace):
    assert codend.query(workspace, "select stock, year, catch_mt, cv from marts.total_catch").empty


def test_the_delta_mean_and_variance_match_a_worked_example(index):
    ((mean, se),) = index("delta", "delta_kg_per_tow", "delta_kg_per_tow_se")
    assert (mean, se**2) == pytest.approx((2.131907, 1.858993), abs=5e-7)


def test_totals_repeated_on_length_rows_count_once_per_sex(index):
    assert index("sexes", "kg_per_tow", "number_per_tow") == [[6, 5]]


def test_unmeasured_and_unaged_fish_are_all_accounted_for(workspace):
    def rows(mart, columns):
        return codend.query(workspace, f"select {columns} from marts.{mart} order by all").to_numpy().tolist()

    assert rows("survey_length_composition", "length_cm, number_per_tow") == [[20, 15], [21, 15]]
    assert rows("index_at_age", "age, number_per_tow") == [[2, 30]]
    assert rows("age_key_coverage", "key_share, nearest_length_share") == [[0.5, 0.5]]


def test_a_weight_of_zero_is_filled_from_length(index):
    assert index("zero_weight", "kg_per_tow") == [[pytest.approx((2 * 0.01 + 1) / 2)]]
