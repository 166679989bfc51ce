"""A trip or tow is one sampling unit, however many cells it serves: worked answers, then simulated truth."""

import numpy as np
import pytest
from scipy.stats import sem

import codend
from tests.dbt_project import clustered_records as simulated
from tests.dbt_project import shared_sample_cases as cases
from tests.support import build_warehouse, write

CV_OF_THREE = sem(cases.DISCARDED_KG) / np.mean(cases.DISCARDED_KG)


@pytest.fixture(scope="module")
def mart(built_once):
    def build(folder):
        build_warehouse(write(folder, cases.files() | simulated.files(np.random.default_rng(1))))

    workspace = built_once("shared_samples", build)
    return lambda name, stock, where="true": codend.query(
        workspace, f"from marts.{name} where stock = '{stock}' and {where} order by all"
    )


@pytest.mark.parametrize("stock", [name for name in cases.SPLITS if name != "hindcast"])
def test_three_split_trips_count_as_three(mart, stock):
    cells = mart("discard_cells", stock)
    assert set(cells["pooled_trips"]) == {3}
    assert set(cells["rule"] == "observed") == {stock.startswith("observed")}
    assert mart("discards", stock)["cv"].item() == pytest.approx(0.839, abs=5e-4)
    assert mart("total_catch", stock)["cv"].item() == pytest.approx(CV_OF_THREE)


def test_a_hindcast_keeps_the_error_of_trips_that_its_base_years_share(mart):
    """2001 borrows the trips of 2000, so the two ratios are equal and their spread is 0."""
    assert mart("discards", "hindcast")["cv"].tolist() == pytest.approx([CV_OF_THREE] * 3)


@pytest.mark.parametrize("stock", ["larger_part", "smaller_part", "both_parts", "one_gear"])
def test_the_days_of_a_split_trip_are_shared_by_weight(mart, stock):
    (row,) = mart("landings_per_day", stock).itertuples()
    assert (row.trips, row.mt_per_day) == pytest.approx((3, 0.25))
    assert mart("directed_trips", stock).eval("landings_mt / days_fished").tolist() == pytest.approx([0.25] * 3)


def test_a_trip_sampled_in_two_categories_is_one_sample(mart):
    """Each length is all of one trip's sample and none of the other's: the mean of 0 and 2 has a CV of 1."""
    assert mart("catch_sampling", "categories")["samples"].item() == 2
    assert mart("catch_at_length", "categories")["cv"].tolist() == pytest.approx([1, 1])


def test_a_trip_sampled_in_both_halves_does_not_make_two_samples(mart):
    """So its category is short of min_samples, and takes in the other trip's large fish."""
    assert mart("catch_sampling", "one_trip")["samples"].item() == 2
    assert mart("catch_at_length", "one_trip")["number"].tolist() == pytest.approx([4000, 500])


def test_a_key_counts_its_tows_once_for_all_lengths_and_halves(mart):
    """The ten aged fish serve 10 and 11 cm in both halves. One tow has only age 1, and the other only age 2."""
    assert mart("catch_at_age", "one_key")["cv"].tolist() == pytest.approx([1, 1])


def test_halves_that_share_a_survey_share_the_error_of_its_proportion(mart):
    """4 of 4 and 2 of 4 fish give 0.75 with a standard error of 0.25."""
    assert mart("species_proportions", "one_split")["proportion_se"].tolist() == pytest.approx([0.25, 0.25])
    assert mart("total_catch", "one_split")["cv"].item() == pytest.approx(1 / 3)
    assert mart("catch_at_length", "one_split")["cv"].tolist() == pytest.approx([1 / 3, 1 / 3])


def test_a_tow_behind_both_the_split_and_the_key_counts_once(mart):
    """Tow A raises the stock's share by a third, and moves the share of age 1 up, and of age 2 down, by all of it."""
    assert mart("catch_at_age", "one_split")["cv"].tolist() == pytest.approx([1 + 1 / 3, 1 - 1 / 3])


def test_landings_and_discards_share_the_error_of_the_depth_curve(mart):
    logit_se = np.sqrt(0.3**2 + 0.2**2 - 2 * 0.5 * 0.3 * 0.2)
    total = mart("total_catch", "one_curve")  # the last year has no depths, and is hindcast
    assert total["catch_mt"].tolist() == pytest.approx([1] * 3)
    assert total["cv"].tolist() == pytest.approx([(1 - 0.5) * logit_se] * 3)


def test_a_borrowed_proportion_counts_each_year_once_and_keeps_its_error_in_a_hindcast(mart):
    between_years = np.std([0.75, 0.25], ddof=1)
    borrowed = mart("species_proportions", "borrowed_split", "rule = 'all years'")
    assert borrowed["proportion_se"].tolist() == pytest.approx([between_years] * 3)
    assert mart("total_catch", "borrowed_split", "catch_mt > 0")["cv"].tolist() == pytest.approx(
        [between_years / 0.5] * 3
    )
    assert mart("catch_at_length", "borrowed_split")["cv"].tolist() == pytest.approx([between_years / 0.5] * 3)


@pytest.mark.parametrize("stock", ["borrowed_diet", "two_sizes", "two_predators"])
def test_diets_from_three_tows_have_the_cv_of_three_tows(mart, stock):
    assert len(mart("consumption_by_season", stock)) == 2
    assert mart("total_consumption", stock)["cv"].item() == pytest.approx(CV_OF_THREE)
    np.testing.assert_allclose(mart("consumption", stock)["cv"], CV_OF_THREE)


def test_a_tow_behind_both_the_diet_and_the_abundance_counts_once(mart):
    """In one stratum, consumption is proportional to the mean over tows of predators times grams."""
    eaten = [10 * 0.5, 30 * 0.2, 60 * 0.1]
    assert mart("consumption", "diet_and_number")["cv"].item() == pytest.approx(sem(eaten) / np.mean(eaten))


def test_borrowed_prey_lengths_count_their_tows_once(mart):
    assert mart("consumption_at_age", "borrowed_prey")["cv"].tolist() == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("stock", "share"), [("borrowed_prey", 1), ("older_prey", 0.5), ("own_keys", 0.75), ("pooled_key", 0.625)]
)
def test_prey_under_the_first_age_are_left_out(mart, stock, share):
    """Half of the weight is at 10 cm. That is too young in neither season, both, spring, or 6 of the 8 pooled fish."""
    (total,) = mart("total_consumption", stock).itertuples()
    assert total.all_ages_mt == pytest.approx(mart("consumption_by_season", stock)["consumption_mt"].sum())
    assert total.consumption_mt == pytest.approx(share * total.all_ages_mt)
    assert mart("consumption", stock)["consumption_mt"].sum() == pytest.approx(total.consumption_mt)
    assert mart("consumption_at_age", stock)["consumption_mt"].sum() == pytest.approx(total.consumption_mt)


def test_the_share_of_older_prey_brings_the_error_of_their_tows(mart):
    """All of one tow's prey count, and none of the other's: the mean of 1 and 0 has a CV of 1."""
    assert mart("total_consumption", "borrowed_prey")["cv"].item() == pytest.approx(0)
    assert mart("total_consumption", "older_prey")["cv"].item() == pytest.approx(1)


def test_prey_sizes_count_the_fish_that_are_old_enough(mart):
    assert mart("prey_sizes", "pooled_key")["fish_counted"].tolist() == pytest.approx([8 * 2 / 8, 1])


def test_older_prey_are_unknown_without_a_key(mart):
    (total,) = mart("total_consumption", "no_key").itertuples()
    assert np.isnan(total.consumption_mt)
    assert total.all_ages_mt > 0


def test_tows_that_lend_their_lengths_carry_the_error_of_the_unmeasured_ones(mart):
    """A and B each move the total by their own 5 fish from the mean, and by 5 more in C and D together."""
    (row,) = mart("survey_index", "lent_lengths").itertuples()
    assert (row.number_per_tow, row.number_per_tow_se) == pytest.approx((5, sem([15, -5, 5, 5])))


SMALL_FISH = 2000 * simulated.SMALL_SHARE / 0.1
EATEN_MT = 2 * simulated.MEAN_NUMBER * 1e4 * 24 * 0.004 * 365 * simulated.MEAN_GRAMS / 1e6
SIMULATED = {
    "discards": ("simulated_trips", "true", "discards_mt", 3000 * simulated.DISCARD_RATIO),
    "catch_at_length": ("simulated_tows", "length_cm = 10", "number", SMALL_FISH),
    "catch_at_age": ("simulated_tows", "age = 1", "number", SMALL_FISH * simulated.YOUNG_SHARE),
    "total_consumption": ("simulated_tows", "true", "consumption_mt", EATEN_MT),
    "survey_index": (
        "simulated_tows",
        "index_name = 'small'",
        "number_per_tow",
        simulated.MEAN_NUMBER * simulated.SMALL_SHARE,
    ),
}


@pytest.mark.parametrize("name", SIMULATED)
def test_variances_match_the_spread_of_simulated_years(mart, name):
    """Over 400 years an empirical variance has a standard error of 7%, and a coverage one of 1.5%."""
    stock, where, column, truth = SIMULATED[name]
    rows = mart(name, stock, where)
    estimates = rows[column]
    se = rows["cv"] * estimates if "cv" in rows else rows[f"{column}_se"]
    assert len(rows) == len(simulated.YEARS)
    assert estimates.mean() == pytest.approx(truth, rel=0.03)
    assert (se**2).mean() == pytest.approx(estimates.var(), rel=0.2)
    assert 0.85 <= np.mean(np.abs(estimates - truth) < 1.645 * se) <= 0.94
