"""Bias and interval coverage of the removals, over 200 simulated years of one known population.

A mean of 200 estimates with a CV of 0.2 has a standard error of 1.4%, and a coverage has one of 2%.
"""

import numpy as np
import pandas as pd
import pytest

import codend
from codend.examples import simulator
from codend.examples.simulator import fishery, predators
from codend.examples.simulator import population as stock
from codend.examples.simulator.look_alike import LookAlike
from tests.support import build_warehouse, write

pytestmark = pytest.mark.validate

TRUTH = stock.steady_population(range(1800, 2000), 0.4)
# Each split is unbiased only if the other's variable is neutral, or alike in the survey and the fishery.
OTHER = LookAlike(per_cm=0)
CAUGHT = {name: fish[0].sum(axis=0) for name, fish in fishery.true_catch_at_length(TRUTH).items()}
CAUGHT_MT = {name: fish.sum(axis=0) @ stock.WEIGHT_AT_LENGTH_KG / 1000 for name, fish in CAUGHT.items()}
STRATA = simulator.survey.STRATA
MEAN_ODDS = np.average(
    OTHER.odds(np.linspace(STRATA["shallowest_m"], STRATA["deepest_m"], 500), 0.0).mean(axis=0),
    weights=STRATA["area_nmi2"] * STRATA["density"],
)
STOCK_FILE = """
    name: Replicates
    species: 901
    indices:
      spring: {survey: simulated, season: spring, ages: {plus_age: 6}}
      fall: {survey: simulated, season: fall, ages: {plus_age: 6}}
    discards:
    landings_per_day: {gears: trawl}
    catch_composition:
    species_split:
      {other_species: 904, use: length, length: true, depth: {intercept: 5.94, slope: -0.022}}
    consumption:
      survey: simulated
      swept_area_nmi2: 0.0112
      predators: {902: {alpha: 0.002}, 903: {}, 901: {size_classes_cm: 30, catchability: 0.5}}
"""
OLDER_PREY = STOCK_FILE[: STOCK_FILE.index("discards:")] + STOCK_FILE[STOCK_FILE.index("consumption:") :]
OLDER_PREY += "      first_age: 2\n"
COMBINED = """
    name: Combined
    species: 901
    species_codes: {observer: [901, 904]}
    discards: {estimator: combined}
"""


@pytest.fixture(scope="module")
def replicates(built_once):
    def build(folder):
        tables = simulator.records(TRUTH, np.random.default_rng(5), OTHER)
        files = {f"data/{name}.csv": table for name, table in tables.items() if name != "catch_series"}
        files |= {"stocks/s.yml": STOCK_FILE, "stocks/combined.yml": COMBINED}
        files["stocks/older.yml"] = OLDER_PREY
        write(folder, files | {"stocks/separate.yml": COMBINED.replace("combined", "separate")})
        build_warehouse(folder)

    return built_once("removal_replicates", build)


@pytest.fixture(scope="module")
def mart(replicates):
    return lambda name, where="true", stock="s": codend.query(
        replicates, f"from marts.{name} where stock = '{stock}' and {where} order by year"
    )


def coverage(estimates, cvs, truth):
    """Of a nominal 90% lognormal interval."""
    return np.mean(np.abs(np.log(estimates / truth)) < 1.645 * np.sqrt(np.log1p(cvs**2)))


def assert_recovers(estimates, cvs, truth):
    """The limits in docs/validation.md. `pytest -s` prints the figures."""
    bias, covered = np.mean(estimates / truth) - 1, coverage(estimates, cvs, truth)
    print(f"bias {bias:+.1%}, coverage {covered:.1%}")
    assert abs(bias) < 0.02
    assert 0.8 <= covered <= 0.94


def test_the_simulated_fishery_is_the_size_that_the_manual_states(mart):
    fleets = mart("discards_by_fleet").groupby("year")[["trips", "observed_trips"]].sum()
    assert fleets["trips"].tolist() == [392] * 200
    assert fleets["observed_trips"].mean() / 392 == pytest.approx(0.22, abs=0.005)


@pytest.mark.parametrize("estimator", ["separate", "combined"])
def test_discards_of_both_species_recover_the_truth(mart, estimator):
    rows = mart("discards", stock=estimator)
    assert_recovers(rows["discards_mt"], rows["cv"], CAUGHT_MT["discards"] * (1 + MEAN_ODDS))


@pytest.mark.parametrize("method", ["length", "depth"])
def test_split_discards_recover_the_truth(mart, method):
    rows = mart("split_catch", f"method = '{method}' and component = 'discards'")
    assert_recovers(rows["catch_mt"], rows["cv"], CAUGHT_MT["discards"])


def test_the_length_split_recovers_the_share_at_the_surveys_depths(mart):
    """The CV is that of this share. By chance a year's trips fish at other depths, which no sample can show."""
    mixed = mart("landings").eval("landings_mt + other_species_mt")
    rows = mart("split_catch", "method = 'length' and component = 'landings'")
    assert_recovers(rows["catch_mt"] / mixed, rows["cv"], 1 / (1 + MEAN_ODDS))
    assert rows["catch_mt"].mean() == pytest.approx(CAUGHT_MT["landings"], rel=0.02)
    assert coverage(rows["catch_mt"], rows["cv"], CAUGHT_MT["landings"]) == pytest.approx(0.78, abs=0.0051)


def test_the_true_logistic_splits_landings_exactly_and_nominal_landings_are_too_high(mart):
    landed = mart("split_catch", "component = 'landings'").pivot(index="year", columns="method", values="catch_mt")
    np.testing.assert_allclose(landed["depth"], CAUGHT_MT["landings"], rtol=1e-3)
    assert landed["nominal"].mean() > 1.05 * CAUGHT_MT["landings"]


def test_the_depth_fit_recovers_the_logistic(mart, tmp_path):
    fits = []
    for _, tows in mart("depth_split_tows").groupby(lambda row: row // 240):
        tows[["depth_m", "species_kg", "other_kg"]].to_csv(tmp_path / "tows.csv", index=False)
        fits.append(codend.fit("depth_split", tmp_path / "tows.csv")["depth"])
    fits = pd.DataFrame(fits)
    assert_recovers(fits["slope"], fits["slope_se"] / 0.022, -OTHER.per_m)
    assert_recovers(fits["intercept"], fits["intercept_se"] / 5.94, OTHER.per_m * OTHER.equal_at_m)


@pytest.mark.parametrize(
    ("component", "age"), [("landings", 2), ("landings", 3), ("landings", 4), ("discards", 1), ("discards", 2)]
)
def test_catch_at_age_recovers_the_truth(mart, component, age):
    rows, fish = mart("catch_at_age", f"component = '{component}' and age = {age}"), CAUGHT[component][age - 1]
    assert_recovers(rows["number"], rows["cv"], fish.sum())
    assert rows["weight_kg"].mean() == pytest.approx(fish @ stock.WEIGHT_AT_LENGTH_KG / fish.sum(), rel=0.05)


def test_consumption_recovers_the_truth(mart):
    truth, total = predators.true_consumption_mt(TRUTH)[0], mart("total_consumption")
    assert_recovers(total["consumption_mt"], total["cv"], truth)
    cannibals = (total["cannibalism_share"] * total["consumption_mt"]).mean()
    assert cannibals == pytest.approx(predators.PREDATORS[-1].share * truth, rel=0.1)


def test_consumption_at_age_recovers_the_truth(mart):
    rows = mart("consumption_at_age", "age = 1")
    assert_recovers(rows["number"], rows["cv"], TRUTH.eaten_at_length[0, :, 0].sum())


def test_consumption_of_older_prey_recovers_the_truth(replicates):
    rows = codend.query(replicates, "from marts.total_consumption where stock = 'older'")
    truth = np.einsum("hal,l->", TRUTH.eaten_at_length[0, :, 1:], stock.WEIGHT_AT_LENGTH_KG) / 1000
    assert_recovers(rows["consumption_mt"], rows["cv"], truth)
