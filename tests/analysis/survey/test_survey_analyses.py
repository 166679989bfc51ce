import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from codend.analysis.survey import biology, correlations, growth, habitat, intervals, maturity


def test_the_bootstrap_has_the_variance_of_the_stratified_mean():
    """Strata of equal area with tows (2, 4), (0, 0, 6) and (10): the variance is (1 + 4 + 0) / 9."""
    catch, stratum = np.array([2, 0, 4, 0, 6, 10.0]), np.array([0, 1, 0, 1, 1, 2])
    means = intervals.bootstrap_means(catch, stratum, np.ones(6), 200_000, np.random.default_rng(1))
    assert means.mean() == pytest.approx(5, abs=0.01)
    assert means.var() == pytest.approx(5 / 9, rel=0.02)


def test_the_t_interval_of_one_stratum_is_the_textbook_one():
    catch = [3.0, 5, 8, 4, 10]
    estimates = pd.DataFrame(
        [{"year": 2000, "kg_per_tow": 6, "kg_per_tow_se": stats.sem(catch), "kg_degrees_of_freedom": 4}]
    )
    tows = pd.DataFrame({"year": 2000, "stratum": "1", "area_nmi2": 1.0, "weight_kg": catch})
    (found,) = intervals.intervals(estimates, tows, "kg", intervals.IntervalSettings()).itertuples()
    assert (found.t_lower, found.t_upper) == pytest.approx(stats.t.interval(0.9, 4, 6, stats.sem(catch)))


def test_habitat_statistic_by_hand():
    """Effort is 0.1, 0.2, 0.3, 0.4 and catch 0, 0, 0.6, 0.4, so the curves differ most, by 0.3, at 20 m."""
    depth, weight = np.array([10.0, 20, 30, 40]), np.array([1.0, 2, 3, 4])
    (found,) = habitat.associate(depth, weight, np.array([[0, 0, 2, 1.0]]), 100, np.random.default_rng(1))
    assert (found["statistic"], found["greatest_difference_at"]) == pytest.approx((0.3, 20))
    assert (found["occupied_lower"], found["occupied_upper"], found["sampled_median"]) == (30, 40, 30)


def test_the_null_distribution_is_that_of_a_plain_loop():
    rng = np.random.default_rng(2)
    available, excess = rng.dirichlet(np.ones(12)), rng.normal(size=(1, 30))
    plain = [np.abs(np.bincount(rng.choice(12, 30, p=available), excess[0]).cumsum()).max() for _ in range(4000)]
    assert stats.ks_2samp(habitat.null_statistics(excess, available, 4000, rng)[0], plain).pvalue > 0.01


def test_the_habitat_test_holds_its_level_and_finds_a_real_preference():
    rng = np.random.default_rng(3)
    significant = []
    for _ in range(400):
        depth, weight, patch = rng.uniform(20, 300, 80), rng.choice([1.0, 2, 4], 80), rng.lognormal(0, 1, 80)
        catches = np.array([patch, patch * np.exp(-(((depth - 200) / 40) ** 2))])
        significant.append([found["p"] <= 0.05 for found in habitat.associate(depth, weight, catches, 200, rng)])
    false_alarms, power = np.mean(significant, axis=0)
    assert 0.02 <= false_alarms <= 0.08
    assert power > 0.8


def test_unmeasured_catches_and_missing_habitat_are_left_out_and_reported():
    tows = pd.DataFrame({"tow_id": map(str, range(14)), "year": 2000, "stratum": "1", "area_nmi2": 1.0})
    tows = tows.assign(depth_m=[np.nan, *range(13)], number=5.0, weight_kg=1.0, is_measured=[True] * 12 + [False] * 2)
    by_size = pd.DataFrame({"tow_id": ["3"], "size_class": "under 20 cm", "number": 5.0})
    settings = habitat.HabitatSettings(variables="depth", size_classes_cm="20")
    result = habitat.associations(tows, by_size, "number", settings)
    assert result.tables["by_year"][["size_class", "tows", "occupied_median"]].to_numpy().tolist() == [
        ["under 20 cm", 11, 2]
    ]
    assert len(result.warnings) == 2


def fish_of(rng, count=600):
    ages = {"age": rng.integers(0, 6, count).astype(float), "year_fraction": 0.75, "sample_weight": 1.0}
    return pd.DataFrame({**ages, "tow_id": np.arange(count)})


def test_schnute_recovers_the_butterfish_parameters():
    """NEFSC (2010), table B21: v 0.0067 kg, V 0.0502 kg and rho 0.8121, with recruitment at 1.5."""
    rng = np.random.default_rng(4)
    fish = fish_of(rng)

    def weight(age, v, big_v, rho):
        return v + (big_v - v) * (1 - rho ** (1 + age - 1.5)) / (1 - rho)

    fish["weight_kg"] = weight(fish["age"] + 0.75, 0.0067, 0.0502, 0.8121) + rng.normal(0, 0.002, len(fish))
    found = growth.schnute(fish, recruit_age=1.5)
    names = ["prerecruit_weight_kg", "recruit_weight_kg", "rho"]
    other, covariance = optimize.curve_fit(weight, fish["age"] + 0.75, fish["weight_kg"], [0.01, 0.05, 0.8])
    assert [found[name] for name in names] == pytest.approx(other, rel=1e-5)
    assert [found[f"{name}_se"] for name in names] == pytest.approx(np.sqrt(np.diag(covariance)), rel=0.1)
    assert found["j"] == pytest.approx(0.0067 / 0.0502, abs=3 * found["j_se"])


def test_von_bertalanffy_agrees_with_a_general_least_squares():
    rng = np.random.default_rng(5)
    fish = fish_of(rng)

    def length(age, l_inf, k, t0):
        return l_inf * (1 - np.exp(-k * (age - t0)))

    fish["length_cm"] = length(fish["age"] + 0.75, 19.2, 0.68, -0.21) + rng.normal(0, 1, len(fish))
    found = growth.von_bertalanffy(fish)
    other, covariance = optimize.curve_fit(length, fish["age"] + 0.75, fish["length_cm"], [20, 0.5, 0])
    assert [found[name] for name in ("l_inf_cm", "k", "t0")] == pytest.approx(other, rel=1e-4)
    assert [found[f"{name}_se"] for name in ("l_inf_cm", "k", "t0")] == pytest.approx(
        np.sqrt(np.diag(covariance)), rel=0.1
    )


def test_data_that_set_no_curve_give_none():
    fish = fish_of(np.random.default_rng(6))
    assert growth.von_bertalanffy(fish.assign(length_cm=5 + fish["age"] ** 2)) is None
    assert maturity.ogive(fish.assign(mature=fish["age"] >= 2), "age") is None
    assert maturity.ogive(fish.assign(mature=True), "age") is None


def test_an_ogive_through_two_ages_by_hand():
    """A quarter mature at age 1 and three quarters at age 2: A50 is 1.5 and the slope 2 ln 3."""
    fish = pd.DataFrame({"age": [1.0] * 4 + [2.0] * 4, "mature": [1, 0, 0, 0, 1, 1, 1, 0], "sample_weight": 1.0})
    found = maturity.ogive(fish.assign(tow_id=range(8)), "age")
    assert (found["half_mature"], found["slope"]) == pytest.approx((1.5, 2 * np.log(3)))


def test_sizes_at_age_are_compared_by_a_t_test():
    cell = {"season": "fall", "sex": "all", "cohort_decade": np.nan, "age": 3, "fish": 50}
    own = pd.DataFrame([cell | {"tows": 11, "length_cm": 41.0, "length_cm_se": 3.0}])
    other = pd.DataFrame([cell | {"tows": 30, "length_cm": 31.0, "length_cm_se": 4.0}])
    (row,) = biology.compare_size_at_age(own, {"south": other}).itertuples()
    assert (row.difference_cm, row.p) == pytest.approx((10, 2 * stats.t.sf(2, 10)))


def test_recruitment_is_set_against_earlier_years_by_the_calendar():
    rng = np.random.default_rng(7)
    warmth = pd.Series(rng.normal(size=30), range(1990, 2020))
    recruits = (warmth + rng.normal(0, 0.5, 30)).set_axis(range(1992, 2022)).drop(2000)
    series = pd.concat({"bottom temperature": warmth, "recruitment": recruits}, names=["indicator", "year"])
    table = correlations.correlations(series.reset_index(name="value"), correlations.CorrelationSettings())
    expected = stats.pearsonr(warmth.drop(1998), recruits)
    assert table.set_index("lag_years").loc[2, ["years", "r", "p"]].tolist() == pytest.approx([29, *expected])


def test_the_adjusted_p_holds_its_level_for_series_that_drift():
    from scipy.signal import lfilter

    drifting = lfilter([1], [1, -0.7], np.random.default_rng(8).normal(size=(300, 2, 40)))
    found = pd.DataFrame([correlations.correlate(pd.Series(x), pd.Series(y)) for x, y in drifting])
    assert (found["p"] < 0.05).mean() > 0.15
    assert (found["adjusted_p"] < 0.05).mean() < 0.09
