"""Agencies' own records against their published estimates."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import codend
from tests.support import ROOT, pdf_text, shared_table

# NEFSC (2011): kg/tow, and mt per kg/tow.
SILVER_HAKE = {
    "north": {"biomass": 6.20, "biomass_target": 6.42, "biomass_threshold": 3.21, "f_threshold": 2780},
    "south": {"biomass": 1.11, "biomass_target": 1.65, "biomass_threshold": 0.83, "f_threshold": 34190},
}
# Ours, as docs/validation.md prints them.
STATED = {"north": ["6.27", "6.41", "3.21", "2,781"], "south": ["1.13", "1.64", "0.821", "34,808"]}


@pytest.fixture(scope="module")
def index(real):
    return codend.query(real, "from marts.survey_index order by all").set_index(["stock", "index_name", "year"])


def test_every_tow_is_loaded_once_and_those_with_no_area_are_reported(real):
    assert len(codend.query(real, "from raw.survey_tows where survey = 'nefsc'")) == 40_034
    warnings = codend.query(real, "from audit.warnings where problem like '%of survey nefsc has no area%'")
    assert warnings["problem"].str.extract(r"its (\d+) tow")[0].astype(int).sum() == 1_985


def test_red_hake_swept_area_biomass_through_2008(index):
    printed = shared_table("published/red_hake/c35_c42_swept_area.csv").query("year <= 2008")
    keys = zip("red_hake_" + printed["stock"], printed["season"], printed["year"], strict=True)
    difference = np.abs(index.loc[list(keys), "biomass_mt"].to_numpy() / printed["biomass_mt"].to_numpy() - 1)
    assert len(difference) == 170
    assert (difference <= 0.02).sum() == 162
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
def test_silver_hake_reports_give_the_published_reference_points_and_status(real, stock):
    status = json.loads((real / f"build/results/silver_hake_{stock}/summary.json").read_text())["status"]
    assert {key: status[key] for key in SILVER_HAKE[stock]} == pytest.approx(SILVER_HAKE[stock], rel=0.02)
    biomasses = [f"{status[key]:.3g}" for key in ("biomass", "biomass_target", "biomass_threshold")]
    assert [*biomasses, f"{status['f_threshold']:,.0f}"] == STATED[stock]
    text = pdf_text(real / f"build/reports/silver_hake_{stock}.pdf")
    assert "The stock is not overfished and overfishing is not occurring." in text
    assert f"Biomass target {status['biomass_target']:.3g} kg/tow" in text
    assert f"Biomass threshold {status['biomass_threshold']:.3g} kg/tow" in text
    to_three_digits = float(f"{status['f_threshold']:.3g}")
    assert f"F threshold {to_three_digits:,.0f} mt per kg/tow" in text


def test_butterfish_status_is_unknown(real):
    assert "The status of the stock is unknown." in pdf_text(real / "build/reports/butterfish.pdf")


def test_perch_totals_and_variances_match_afsc(index):
    published = shared_table("records/afsc_goa/GOA_BIOMASS_TOTAL.csv.gz")
    ours = index.loc["perch", "summer"].loc[published["YEAR"]]
    assert len(ours) == 17
    np.testing.assert_allclose(ours["abundance"], published["TOTAL_POP"], rtol=1e-6)
    np.testing.assert_allclose(ours["abundance_se"] ** 2, published["POP_VAR"], rtol=1e-6)
    assert ours["kg_per_tow"].isna().all()


@pytest.mark.parametrize("stock", ["north", "south"])
@pytest.mark.parametrize("season", ["spring", "fall"])
def test_red_hake_in_2009_calibrated_at_length(index, stock, season):
    printed = shared_table("published/red_hake/c35_c42_swept_area.csv", index_col=[0, 1, 2]).loc[stock, season, 2009]
    assert index.loc[(f"red_hake_{stock}", season, 2009), "biomass_mt"] == pytest.approx(
        printed["biomass_mt"], rel=0.05
    )


def test_a_year_calibrated_at_length_but_with_no_lengths_is_unknown(index):
    assert index.loc["red_hake_north", "spring"].loc[2020:, "kg_per_tow"].isna().all()


def dfo_output(name):
    return shared_table(f"records/dfo_stratisfy_silver_hake_2012/{name}.csv.gz", dtype={"STRAT": str}, index_col=0)


@pytest.fixture(scope="module")
def dfo_strata(real):
    sql = "from marts.survey_index_by_stratum where stock = 'scotian_hake' and year = 2012"
    return codend.query(real, sql).set_index("stratum").sort_index()


@pytest.mark.parametrize(
    ("column", "theirs", "scale"),
    [
        ("biomass_mt", "BIOMASS", 1000),
        ("abundance", "ABUND", 1),
        ("kg_per_tow_se", "ST_ERR_WGT", 1),
        ("number_per_tow_se", "ST_ERR_NO", 1),
    ],
)
def test_dfo_output_for_2012_by_stratum(dfo_strata, column, theirs, scale):
    published = dfo_output("Numbers_and_Weights_by_Strata").loc[dfo_strata.index, theirs]
    agrees = np.isclose(dfo_strata[column] * scale, published, rtol=1e-6)
    assert len(agrees) == 48
    assert dfo_strata.index[~agrees].tolist() == ["483"]  # DFO's area filter drops one of its two sets


def test_dfo_output_for_2012_at_length(real):
    published = dfo_output("Length_Total").drop(index=["483", "TOTAL"], columns="TOTAL", errors="ignore").sum()
    published = published.groupby(lambda name: float(name.split("_")[1])).sum()
    sql = "from marts.survey_length_composition where stock = 'scotian_hake_2012'"
    ours = codend.query(real, sql).set_index("length_cm")["abundance"].reindex(published.index, fill_value=0)
    # We raise each set's lengths to its count; DFO's own lengths and counts differ by rounding.
    assert (ours - published).abs().sum() / published.sum() < 1e-4


def test_dfo_habitat_and_winsorizing_agree_with_cook(real):
    """Cook (2013): one winsorized set since 1993, in 2004, and small fish at 150-200 m in every period."""
    tows = codend.query(real, "from marts.survey_tow_catch where stock = 'silver_hake_4vwx' and winsorizing_factor < 1")
    assert tows.query("1993 <= year <= 2012")["year"].tolist() == [2004]
    habitat = pd.read_csv(real / "build/results/silver_hake_4vwx/habitat_by_year.csv")
    small = habitat.query("variable == 'depth' and size_class == 'under 20 cm' and year <= 2011")
    assert 150 <= small["occupied_median"].median() <= 200


def test_dfo_area_occupied_agrees_with_a_calculation_tow_by_tow(real):
    tows = codend.query(real, "from marts.survey_tow_catch where stock = 'silver_hake_4vwx'")
    found = codend.query(real, "from marts.area_occupied where stock = 'silver_hake_4vwx'").set_index("year")
    assert len(found) == tows["year"].nunique() > 40
    for year, rows in tows.dropna(subset=["weight_kg", "number"], how="all").groupby("year"):
        strata = rows.assign(present=(rows["weight_kg"] > 0) | (rows["number"] > 0)).groupby("stratum")
        areas, present = strata["area_nmi2"].first(), strata["present"]
        weighed = rows.dropna(subset="weight_kg").sort_values("weight_kg", ascending=False)
        tow_areas = weighed["area_nmi2"] / weighed.groupby("stratum")["tow_id"].transform("size")
        biomass = np.r_[0, (tow_areas * weighed["weight_kg"]).cumsum()]
        expected = {
            "occupied_nmi2": areas @ present.mean(),
            "occupied_nmi2_se": (areas**2 * present.var() / present.size()).sum() ** 0.5,
            "core_nmi2": np.interp(0.95 * biomass[-1], biomass, np.r_[0, tow_areas.cumsum()]),
        }
        assert found.loc[year, list(expected)].to_dict() == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("stock", ["haddock", "black_sea_bass", "perch"])
def test_numbers_at_age_add_up_to_numbers_at_length_and_to_the_index(real, index, stock):
    def totals(mart):
        sql = (
            f"select index_name, year, sum(number_per_tow) as n from marts.{mart} where stock = '{stock}' group by all"
        )
        return codend.query(real, sql).set_index(["index_name", "year"])["n"].sort_index()

    at_age, at_length = totals("index_at_age"), totals("survey_length_composition")
    np.testing.assert_allclose(at_age, at_length, rtol=1e-12)
    np.testing.assert_allclose(at_age, index.loc[stock].loc[at_age.index, "number_per_tow"], rtol=1e-12)
    aged = codend.query(real, f"from marts.age_key_coverage where stock = '{stock}' and unknown_share = 0")
    assert len(aged) >= 15


def misplaced_share(ours, theirs):
    """By year, the share of fish that would have to change class to turn one composition into the other."""
    both = pd.DataFrame({"ours": ours, "theirs": theirs}).fillna(0)
    shares = both / both.groupby(level=0).transform("sum")
    return ((shares["ours"] - shares["theirs"]).abs().groupby(level=0).sum(min_count=1) / 2).dropna()


def test_perch_size_composition_matches_afsc(real):
    published = shared_table("records/afsc_goa/GOA_SIZECOMP_TOTAL.csv.gz").query("LENGTH > 0")
    theirs = published.groupby(["YEAR", published["LENGTH"] / 10])["TOTAL"].sum()
    ours = codend.query(real, "from marts.survey_length_composition where stock = 'perch'")
    misplaced = misplaced_share(ours.set_index(["year", "length_cm"])["abundance"], theirs)
    assert len(misplaced) == 17
    assert misplaced.loc[2001:].max() < 0.001
    assert misplaced.max() == pytest.approx(0.012, abs=0.0005)  # earlier surveys left large catches unmeasured


def test_perch_age_composition_is_close_to_afscs_by_sex(real):
    published = shared_table("records/afsc_goa/GOA_AGECOMP_TOTAL.csv.gz").query("AGE >= 0")
    theirs = published.groupby(["SURVEY_YEAR", published["AGE"].clip(upper=25)])["AGEPOP"].sum()
    ours = codend.query(real, "from marts.index_at_age where stock = 'perch' and age is not null")
    misplaced = misplaced_share(ours.set_index(["year", "age"])["abundance"], theirs)
    assert len(misplaced) == 15
    assert [misplaced.min(), misplaced.median()] == pytest.approx([0.01, 0.02], abs=0.005)
    assert misplaced.max() < 0.05


def test_total_mortality_matches_helser_and_mayo(real):
    printed = shared_table("published/silver_hake_1994/t09_t17_total_mortality.csv", index_col=[0, 1])
    ours = codend.query(real, "from marts.total_mortality_by_period where stock like 'helser_%'")
    differences = {}
    for row in ours.itertuples():
        stock, years = row.stock.removeprefix("helser_"), f"{row.first_year}-{row.last_year}"
        theirs = printed.loc[(stock, years), f"{row.index_name}_z"]
        differences[stock, row.index_name, years] = abs(row.z - theirs)
        assert abs(round(100 * row.z) - round(100 * theirs)) <= 2
        assert row.f == pytest.approx(row.z - 0.4)
        assert row.years_used == (3 if (row.index_name, years) == ("spring", "1989-1992") else 4)
    assert len(differences) == 16
    assert max(differences.values()) == pytest.approx(1.615 - 1.59, abs=5e-4)
    north_fall = ours.query("stock == 'helser_north' and index_name == 'fall' and first_year == 1979")
    assert north_fall["z"].item() == pytest.approx(0.73, abs=0.005)


def test_the_printed_sums_of_north_fall_give_another_total_mortality():
    rows = shared_table("published/silver_hake_1994/t08_t16_number_per_tow_at_age.csv")
    rows = rows.query("stock == 'north' and season == 'fall'").set_index("year")
    z = np.log(rows.loc[1978:1981, "age_2_up"].sum() / rows.loc[1979:1982, "age_3_up"].sum())
    assert z == pytest.approx(0.71, abs=0.005)


def test_haddock_report_compares_growth_between_stocks(real):
    text = pdf_text(real / "build/reports/haddock.pdf")
    assert "Mean length differs from that in haddock gulf" in text
    assert "von Bertalanffy" in text


def test_4vwx_biomass_from_the_index_as_surveyed_lies_within_cooks_quartiles(real):
    runs = pd.read_csv(real / "build/results/cook/production_sensitivity_series.csv")
    ours = runs.query("run == 'as surveyed'")["biomass"].to_numpy() / 1000
    printed = shared_table("published/silver_hake_4vwx/t02_biomass_kt.csv")
    assert ((printed["q1"] < ours) & (ours < printed["q3"])).all()


def test_4vwx_biomass_from_the_winsorized_index_lies_about_cooks_lower_quartile(real):
    fit = json.loads((real / "build/results/cook/summary.json").read_text())["methods"]["production"]
    printed = 1000 * shared_table("published/silver_hake_4vwx/t02_biomass_kt.csv")
    assert fit["converged"]
    assert ((0.95 * printed["q1"] < fit["biomass"]) & (printed["median"] > fit["biomass"])).all()


def cooks_projections():
    """The manual's copy of Cook's tables 3 and 4, and our figures as it states them."""
    lines = [
        line for line in (ROOT / "docs/validation.md").read_text().splitlines() if re.match(r"\| \w+ 201[34] ", line)
    ]
    cells = [[cell.split(";") for cell in line.split("|")[3:-1]] for line in lines if line.count(";") == 5]
    columns = ["catch", "biomass", "biomass_q1", "biomass_q3", 0.8, 0.4]
    sides = ([[float(each) for cell in row for each in cell[side].split("-")] for row in cells] for side in (0, 1))
    return [pd.DataFrame(rows, columns=columns) for rows in sides]


def test_4vwx_projections_differ_from_cooks_tables_3_and_4_as_the_manual_says(real):
    found = json.loads((real / "build/results/cook/summary.json").read_text())["projections"]
    ours = (
        pd.DataFrame(found["checkpoints"]).query("year == 2013")[["catch", "biomass", "biomass_q1", "biomass_q3"]]
        / 1000
    )
    ours[[0.8, 0.4]] = np.reshape([row["probability"] for row in found["risks"] if row["year"] == 2013], (12, 2))
    ours = pd.concat([ours[::2], ours[1::2]], ignore_index=True)
    printed, stated = cooks_projections()
    np.testing.assert_allclose(ours["catch"], printed["catch"], atol=0.1)
    for column, share in (("biomass", 0.03), ("biomass_q1", 0.05), ("biomass_q3", 0.05)):
        np.testing.assert_allclose(ours[column], stated[column], rtol=share)
    for share in (0.8, 0.4):
        assert ours[share].tolist() == pytest.approx(stated[share].tolist(), abs=0.01, rel=0.1)
    gaps = (printed["biomass"] - ours["biomass"]).to_numpy().reshape(2, 6)
    assert 24 < gaps.min() < gaps.max() < 30
    np.testing.assert_allclose(gaps - gaps[:, :1], 0, atol=2)
    assert (printed[0.8] >= 3 * ours[0.8])[:-1].all()


def test_cooks_tables_imply_a_fixed_bmsy_and_another_definition_of_f():
    printed, _ = cooks_projections()
    sd = np.log(printed["biomass"] / printed["biomass_q1"]) / stats.norm.ppf(0.75)
    np.testing.assert_allclose(stats.norm.cdf(np.log(0.8 * 59 / printed["biomass"]) / sd), printed[0.8], atol=0.03)
    printed_f = [0.05, 0.08, 0.08, 0.09, 0.09, 0.15, 0, 0.07, 0.08, 0.10, 0.12, 0.29]
    biomass_before = np.array([*[120] * 6, *printed["biomass"][:6]])
    np.testing.assert_allclose(np.log1p(printed["catch"] / biomass_before), printed_f, atol=0.005)
    assert 120 * np.expm1(0.32) == pytest.approx(45.1, rel=0.005)


def test_4vwx_reference_points_differ_from_cooks_as_the_manual_says(real):
    """Cook (2013) has a Bmsy of 59,000 mt, an Fmsy of 0.32 and an MSY of 16,000 mt, from r 0.70 and K 121,000 mt."""
    summary = json.loads((real / "build/results/cook/summary.json").read_text())
    status, posterior = summary["status"], summary["methods"]["production"]["posterior"]
    ours = [status[key] for key in ("biomass_target", "f_threshold", "msy_mt")]
    ours += [posterior[name]["value"] for name in ("r", "k")]
    assert ours == pytest.approx([41_800, 0.39, 16_000, 0.83, 91_000], rel=0.03)  # the sampler's error is near 1%
    assert status["biomass"] > status["biomass_target"]
    assert status["f"] < status["f_threshold"]
