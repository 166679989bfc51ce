"""Agencies' own records against their published estimates."""

import json

import numpy as np
import pandas as pd
import pytest

import codend
from tests.support import cli, pdf_text, shared, shared_table, write

# NEFSC (2011): kg/tow, and mt per kg/tow.
SILVER_HAKE = {
    "north": {"biomass_target": 6.42, "biomass_threshold": 3.21, "f_threshold": 2780},
    "south": {"biomass_target": 1.65, "biomass_threshold": 0.83, "f_threshold": 34190},
}


def perch_files():
    hauls = shared_table("records/afsc_goa/cpue.csv.gz").query("species_code == 30060")
    hauls = hauls.rename(columns={"hauljoin": "tow_id", "species_code": "species", "numcpue": "number"})
    areas = shared_table("records/afsc_goa/area_table.csv.gz").query("DESIGN_YEAR == 1984")
    return {
        "data/survey_strata_goa.csv": pd.DataFrame(
            {"survey": "GOA", "stratum": areas["AREA_ID"], "area_km2": areas["AREA_KM2"]}
        ),
        "data/survey_tows_goa.csv": hauls[["survey", "tow_id", "year", "stratum"]].assign(season="summer"),
        "data/survey_catch_goa.csv": hauls[["survey", "tow_id", "species", "number"]].assign(weight_kg=None),
        "stocks/perch.yml": """
            name: Pacific ocean perch
            species: 30060
            indices:
              summer: {survey: goa, season: summer, swept_area_km2: 1, measure: abundance}
        """,
    }


def silver_hake_catch():
    series = [
        shared_table(f"reference/hake_series/silver_hake_{stock}_1963_2009.csv").assign(stock=f"silver_hake_{stock}")
        for stock in SILVER_HAKE
    ]
    return pd.concat(series)[["stock", "year", "catch_t"]].assign(component="total")


def build(folder):
    files = {
        "data/survdat": shared("records/nefsc_survdat"),
        "data/lengths": shared("records/nefsc_lengths_bigelow"),
        "data/areas.csv.gz": shared("records/nefsc_reference/svmstrata_areas.csv.gz"),
        "data/catch_series_silver_hake.csv": silver_hake_catch(),
    }
    cli("init", folder, "--example", "nefsc")
    write(folder, files | perch_files())
    cli("-C", folder, "run")


@pytest.fixture(scope="module")
def workspace(built_once):
    return built_once("real_records", build)


@pytest.fixture(scope="module")
def index(workspace):
    return codend.query(workspace, "from marts.survey_index order by all").set_index(["stock", "index_name", "year"])


def test_every_tow_is_loaded_once_and_those_with_no_area_are_reported(workspace):
    assert len(codend.query(workspace, "from raw.survey_tows where survey = 'nefsc'")) == 40_034
    warnings = codend.query(workspace, "from audit.warnings where \"check\" = 'tows_have_an_area'")
    assert warnings["problem"].str.extract(r"its (\d+) tow")[0].astype(int).sum() == 1_985


def test_red_hake_swept_area_biomass_through_2008(index):
    printed = shared_table("published/red_hake/c35_c42_swept_area.csv").query("year <= 2008")
    keys = zip("red_hake_" + printed["stock"], printed["season"], printed["year"], strict=True)
    difference = np.abs(index.loc[list(keys), "biomass_mt"].to_numpy() / printed["biomass_mt"].to_numpy() - 1)
    assert len(difference) == 170
    assert (difference <= 0.02).sum() >= 162
    assert np.median(difference) < 0.002


def test_butterfish_spring_index_matches_table_b14(index):
    printed = shared_table("published/butterfish/b14_b16_survey_indices.csv").query("season == 'spring'")
    ours = index.loc["butterfish", "spring"].loc[printed["year"]]
    assert len(ours) == 41
    np.testing.assert_allclose(ours["kg_per_tow"], printed["kg_per_tow"], rtol=0.015)
    np.testing.assert_allclose(ours["number_per_tow"], printed["number_per_tow"], rtol=0.001)
    np.testing.assert_allclose(ours["kg_per_tow_se"] / ours["kg_per_tow"], printed["kg_cv"], atol=0.01)
    np.testing.assert_allclose(ours["number_per_tow_se"] / ours["number_per_tow"], printed["number_cv"], atol=0.01)


@pytest.mark.parametrize(("stock", "early", "late"), [("north", 6.411, 6.274), ("south", 1.643, 1.126)])
def test_silver_hake_fall_means(index, stock, early, late):
    series = index.loc[f"silver_hake_{stock}", "fall"]["kg_per_tow"]
    assert series.loc[1973:1982].mean() == pytest.approx(early, abs=5e-4)
    assert series.loc[2007:2009].mean() == pytest.approx(late, abs=5e-4)


@pytest.mark.parametrize("stock", SILVER_HAKE)
def test_silver_hake_reports_give_the_published_reference_points_and_status(workspace, stock):
    status = json.loads((workspace / f"build/results/silver_hake_{stock}/summary.json").read_text())["status"]
    assert {key: status[key] for key in SILVER_HAKE[stock]} == pytest.approx(SILVER_HAKE[stock], rel=0.02)
    text = pdf_text(workspace / f"build/reports/silver_hake_{stock}.pdf")
    assert "The stock is not overfished and overfishing is not occurring." in text
    assert f"Biomass target {status['biomass_target']:.3g} kg/tow" in text
    assert f"Biomass threshold {status['biomass_threshold']:.3g} kg/tow" in text
    assert f"F threshold {status['f_threshold']:,.0f} mt per kg/tow" in text


def test_butterfish_status_is_unknown(workspace):
    assert "The status of the stock is unknown." in pdf_text(workspace / "build/reports/butterfish.pdf")


def test_perch_totals_and_variances_match_afsc(index):
    published = shared_table("records/afsc_goa/GOA_BIOMASS_TOTAL.csv.gz")
    ours = index.loc["perch", "summer"].loc[published["YEAR"]]
    assert len(ours) == 17
    np.testing.assert_allclose(ours["abundance"], published["TOTAL_POP"], rtol=1e-6)
    np.testing.assert_allclose(ours["abundance_se"] ** 2, published["POP_VAR"], rtol=1e-6)
    assert ours["kg_per_tow"].isna().all()
