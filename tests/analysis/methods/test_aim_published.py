"""AIM against NEFSC (2011), tables C50-C57, and the 2008 southern windowpane assessment."""

import numpy as np
import pytest

from codend.analysis.methods.aim import results as aim
from codend.analysis.methods.aim.settings import AimSettings
from tests.support import shared_table

TABLES = {("north", 1963): "c50", ("south", 1963): "c52", ("north", 1980): "c54", ("south", 1980): "c56"}
CASES = [(stock, first_year, season) for stock, first_year in TABLES for season in ("fall", "spring")]
FLAT = ("north", 1963, "spring")


def fit(stock, first_year, season):
    name = f"{TABLES[stock, first_year]}_aim_{stock}_{first_year}"
    table = shared_table(f"published/red_hake/{name}.csv", index_col="year")
    printed = shared_table("published/red_hake/c51_c57_aim_results.csv", index_col=[0, 1, 2])
    data = table.rename(columns={"catch_mt": "catch", f"{season}_kg_per_tow": "index"})
    return aim.fit(data, AimSettings()).summary, table, printed.loc[stock, first_year, season]


@pytest.mark.parametrize("case", CASES)
def test_annual_series_and_correlation_match(case):
    result, table, printed = fit(*case)
    season = case[2]
    np.testing.assert_allclose(result["relative_f"], table[f"{season}_relative_f"], atol=0.051, rtol=5e-4)
    np.testing.assert_allclose(result["replacement_ratio"], table[f"{season}_replacement_ratio"], atol=1e-4)
    assert result["correlation"] == pytest.approx(printed["correlation"], abs=1e-4)


@pytest.mark.parametrize("case", [case for case in CASES if case != FLAT])
def test_replacement_f_matches_to_four_digits(case):
    result, _, printed = fit(*case)
    assert result["replacement_f"] == pytest.approx(printed["replacement_f"], rel=5e-4)


def test_the_bootstrap_interval_is_near_the_published_one_of_north_spring():
    result, _, printed = fit("north", 1980, "spring")
    assert [printed["replacement_f_p05"], printed["replacement_f_p95"]] == [42.9, 260.3]
    assert [result["replacement_f_lower"], result["replacement_f_upper"]] == pytest.approx([48, 300], abs=0.5)


@pytest.mark.parametrize("case", [case for case in CASES if case not in (FLAT, ("north", 1963, "fall"))])
def test_bootstrap_limits_are_within_16_percent_of_the_published_ones(case):
    result, _, printed = fit(*case)
    assert [result["replacement_f_lower"], result["replacement_f_upper"]] == pytest.approx(
        [printed["replacement_f_p05"], printed["replacement_f_p95"]], rel=0.16
    )


def test_both_intervals_of_north_fall_from_1963_span_three_orders_of_magnitude():
    result, _, printed = fit("north", 1963, "fall")
    assert result["replacement_f_upper"] / result["replacement_f_lower"] > 1000
    assert printed["replacement_f_p95"] / printed["replacement_f_p05"] > 1000


@pytest.mark.parametrize(("season", "expected"), [("fall", 0.61), ("spring", 0.88)])
def test_drawing_catches_from_surveyed_years_alone_misses_table_c53(season, expected):
    table = shared_table("published/red_hake/c52_aim_south_1963.csv", index_col="year")
    data = table.rename(columns={"catch_mt": "catch", f"{season}_kg_per_tow": "index"})
    result = aim.fit(data.loc[data["index"].first_valid_index() :], AimSettings()).summary
    assert result["randomization_p"] == pytest.approx(expected, abs=0.015)  # three standard errors of the draws


def test_the_flat_regression_of_table_c51_gives_no_replacement_f():
    result, _, _ = fit(*FLAT)
    assert result["replacement_f"] is None
    assert result["slope"] > 0
    assert np.exp(-result["intercept"] / result["slope"]) == pytest.approx(7898, abs=1)


@pytest.mark.parametrize("case", CASES)
def test_the_randomization_test_matches(case):
    result, _, printed = fit(*case)
    assert result["randomization_p"] == pytest.approx(printed["randomization_p"], abs=0.03)


def test_windowpane_with_a_trailing_three_year_index():
    table = shared_table("reference/aim/windowpane_south_2008.csv", index_col="year")
    data = table.rename(columns={"catch_t": "catch", "index_kg_per_tow": "index"})
    result = aim.fit(data, AimSettings(smoothing_years=3)).summary
    assert result["replacement_f"] == pytest.approx(1470, abs=5)
    np.testing.assert_allclose(np.array(result["relative_f"]) / 1000, table["published_relative_F"], rtol=0.01)
