"""Bias and interval coverage of the survey estimators, over 400 simulated surveys of one known population.

The later 188 are made by the new vessel and calibrated at length. Limits allow for the noise of 400 replicates.
"""

import numpy as np
import pandas as pd
import pytest

import codend
from codend.analysis.survey import growth, maturity
from codend.examples.simulator import population as stock
from codend.examples.simulator import survey
from tests.support import cli, write

pytestmark = pytest.mark.validate

FULL_F = 0.3
TRUTH = stock.steady_population(range(1800, 2200), FULL_F)
AT_AGE = survey.true_number_per_tow(TRUTH, "fall")[0]
AT_AGE_AND_LENGTH = AT_AGE[:, None] * stock.length_given_age(survey.SEASONS["fall"])
AT_LENGTH = AT_AGE_AND_LENGTH.sum(axis=0)
KG = survey.true_kg_per_tow(TRUTH, "fall")[0]
STOCK_FILE = """
    name: Replicates
    simulated: true
    species: 901
    indices:
      fall:
        survey: simulated
        season: fall
        fill_zero_weights: true
        intervals: {confidence: 0.9, bootstraps: 1000}
        ages: {plus_age: 7}
        mortality: {first_age: 4, periods: [1800-2199]}
        distribution: {regions: {west: [110-140]}}
      recruits: {survey: simulated, season: fall, below_length_cm: 25, measure: number}
    biology: {indices: fall, years: 1800-1830}
"""


@pytest.fixture(scope="module")
def replicates(built_once):
    def build(folder):
        tables = survey.records(TRUTH, np.random.default_rng(11), seasons=("fall",))
        write(folder, {f"data/{name}.csv": table for name, table in tables.items()} | {"stocks/s.yml": STOCK_FILE})
        cli("-C", folder, "assess")

    return built_once("replicates", build)


@pytest.fixture(scope="module")
def mart(replicates):
    return lambda name, where="index_name = 'fall'": codend.query(replicates, f"from marts.{name} where {where}")


def coverage(estimate, se, truth):
    """Of a nominal 90% normal interval."""
    return np.mean(np.abs(estimate - truth) < 1.645 * se)


@pytest.mark.parametrize(
    ("index", "column", "truth"),
    [
        ("fall", "kg_per_tow", KG),
        ("fall", "number_per_tow", AT_AGE.sum()),
        ("fall", "delta_kg_per_tow", KG),
        ("fall", "delta_number_per_tow", AT_AGE.sum()),
        ("fall", "mean_weight_kg", KG / AT_AGE.sum()),
        ("recruits", "number_per_tow", AT_LENGTH[stock.LENGTHS_CM < 25].sum()),
    ],
)
def test_means_are_unbiased_and_their_standard_errors_cover(mart, index, column, truth):
    estimates = mart("survey_index", f"index_name = '{index}'")
    by_vessel = estimates.groupby(estimates["year"] >= survey.NEW_VESSEL_YEAR)[column].mean()
    assert by_vessel.tolist() == pytest.approx([truth, truth], rel=0.03)
    assert 0.83 <= coverage(estimates[column], estimates[f"{column}_se"], truth) <= 0.94


@pytest.mark.parametrize("kind", ["t", "bootstrap"])
def test_90_percent_intervals_cover_the_truth(replicates, kind):
    limits = pd.read_csv(replicates / "build/results/s/intervals_by_year.csv")
    assert 0.83 <= np.mean((limits[f"{kind}_lower"] < KG) & (limits[f"{kind}_upper"] > KG)) <= 0.94


def test_the_length_composition_is_unbiased(mart):
    mean = mart("survey_length_composition").groupby("length_cm")["number_per_tow"].sum() / len(TRUTH.years)
    common = 0.1 * AT_LENGTH.max() < AT_LENGTH
    np.testing.assert_allclose(mean.loc[stock.LENGTHS_CM[common]], AT_LENGTH[common], rtol=0.06)


def test_numbers_and_weights_at_age_are_unbiased(mart):
    totals = mart("index_at_age").groupby("age")[["number_per_tow", "kg_per_tow"]].sum() / len(TRUTH.years)
    ages = np.minimum(stock.AGES, 7) - 1
    numbers, kg = np.bincount(ages, AT_AGE), np.bincount(ages, AT_AGE_AND_LENGTH @ stock.WEIGHT_AT_LENGTH_KG)
    np.testing.assert_allclose(totals["number_per_tow"], numbers, rtol=0.05)
    np.testing.assert_allclose(totals["kg_per_tow"] / totals["number_per_tow"], kg / numbers, rtol=0.03)


def test_total_mortality_is_unbiased(mart):
    z = stock.NATURAL_MORTALITY + FULL_F
    assert mart("total_mortality_by_period")["z"].item() == pytest.approx(z, abs=0.03)
    assert mart("total_mortality")["z"].mean() == pytest.approx(z, abs=0.05)
    assert mart("total_mortality_by_cohort")["z"].mean() == pytest.approx(z, abs=0.1)


def test_shares_and_centre_of_biomass_are_unbiased(mart):
    biomass = survey.STRATA["area_nmi2"] * survey.STRATA["density"]
    west = mart("biomass_by_region", "region = 'west'")["biomass_share"]
    assert west.mean() == pytest.approx(biomass[:4].sum() / biomass.sum(), abs=0.01)
    centre = mart("centre_of_biomass")[["lat", "lon"]].mean()
    assert centre.tolist() == pytest.approx(np.average(survey.STRATA[["lat", "lon"]], 0, biomass), abs=0.03)


def test_bottom_temperature_is_unbiased(mart):
    shallow, deep = (np.exp(-survey.STRATA[column] / 150) for column in ("shallowest_m", "deepest_m"))
    in_strata = 6 + 7 * 0.8 * 150 * (shallow - deep) / (survey.STRATA["deepest_m"] - survey.STRATA["shallowest_m"])
    truth = np.average(in_strata, weights=survey.STRATA["area_nmi2"])
    assert mart("bottom_temperature")["bottom_temp_c"].mean() == pytest.approx(truth, abs=0.11)


def test_mean_length_at_age_is_unbiased_despite_sampling_by_length(mart):
    sizes = mart("size_at_age", "sex = 'all' and cohort_decade is not null and age <= 5 and tows >= 30")
    truth = (AT_AGE_AND_LENGTH @ stock.LENGTHS_CM / AT_AGE)[sizes["age"] - 1]
    assert (sizes["length_cm"] / truth).groupby(sizes["age"]).mean().tolist() == pytest.approx([1] * 5, abs=0.01)
    assert 0.83 <= coverage(sizes["length_cm"], sizes["length_cm_se"], truth) <= 0.94


@pytest.mark.parametrize(
    ("fit", "truth"),
    [
        (growth.length_weight, {"log_a": stock.LOG_A, "b": stock.B}),
        (growth.von_bertalanffy, {"l_inf_cm": stock.ASYMPTOTIC_LENGTH_CM, "k": stock.GROWTH_RATE}),
        (lambda fish: maturity.ogive(fish, "age"), {"half_mature": stock.AGE_AT_HALF_MATURITY}),
    ],
    ids=["length-weight", "von Bertalanffy", "maturity"],
)
def test_biological_fits_are_unbiased_and_their_standard_errors_cover(mart, fit, truth):
    fish = mart("stock_specimens", "true").astype({"age": float})
    fits = pd.DataFrame([fit(four_surveys) for _, four_surveys in fish.groupby(fish["year"] // 4)])
    for name, value in truth.items():
        assert fits[name].mean() == pytest.approx(value, rel=0.03)
        assert 0.8 <= coverage(fits[name], fits[f"{name}_se"], value) <= 0.96  # of 100 fits, so less exact
