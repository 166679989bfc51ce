"""Survey times by year, error in the catch and deviations in M, on a simulated stock whose cohorts are followed."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from codend.analysis.errors import DataError
from codend.analysis.management.manage import manage
from codend.analysis.management.settings import ManagementSettings
from codend.analysis.methods.delay_difference.dynamics import Biology
from codend.analysis.methods.delay_difference.method import METHOD
from codend.analysis.methods.delay_difference.settings import DelayDifferenceSettings
from codend.analysis.population.equilibrium import reference_fs
from tests.analysis.simulated_models import annual_stock

YEARS = np.arange(1980, 2020)
RHO, J, M = 0.7, 0.4, 0.4
F = np.interp(YEARS, [1980, 1995, 2007, 2019], [0.05, 0.9, 0.1, 0.5])
INDEX_CV = 0.03
STAGES = {"young": "recruits", "old": "adults"}


def simulated(seed, mortality=M, times=0.0, catch_cv=0.0):
    """The data and the truth. Each survey catches 30% of the fish in its path."""
    rng = np.random.default_rng(seed)
    weights = J + (1 - J) * (1 - RHO ** (1 + np.arange(61))) / (1 - RHO)
    numbers, rows = 100 * np.exp(-M * np.arange(60)), []
    for f, m, time in np.broadcast(F, mortality, times):
        biomass, rate = numbers * weights[:-1], np.log(weights[1:] / weights[:-1]) - m - f
        seen = 0.3 * biomass * np.exp(rate * time)
        rows.append((f * biomass @ (np.expm1(rate) / rate), seen[0], seen[1:].sum(), biomass.sum()))
        numbers = np.append(100 * rng.lognormal(0, 0.4), numbers[:-1] * np.exp(-m - f))
    truth = pd.DataFrame(rows, YEARS, ["catch", "young", "old", "biomass"])
    indices = {name: truth[name] * rng.lognormal(0, INDEX_CV, len(YEARS)) for name in STAGES}
    return annual_stock(truth["catch"] * rng.lognormal(0, catch_cv, len(YEARS)), indices, is_from_file=True), truth


def fitted(stock, index=None, **changes):
    prior = {"factors": {"all": {"mean": 0.3, "sd": 0.01}}}
    block = {"cv": INDEX_CV, "prior": prior} | ({"time": 0} if index is None else index)
    indices = {name: block | {"stage": stage} for name, stage in STAGES.items()}
    settings = dict(natural_mortality=M, rho=RHO, j=J, indices=indices, peels=0) | changes
    return METHOD.fit_stock(stock, DelayDifferenceSettings(**settings))


def with_times(stock, times, *, are_given):
    timed = {"times": pd.Series(times, YEARS).dropna(), "has_given_times": are_given}
    return replace(stock, indices={name: replace(index, **timed) for name, index in stock.indices.items()})


def largest_rmse(result):
    return max(row["rmse"] for row in result.summary["rmse"])


TIMES = np.random.default_rng(0).uniform(0.1, 0.9, len(YEARS))


def test_each_way_of_giving_times_by_year_recovers_the_stock():
    stock, truth = simulated(1, times=TIMES)
    results = [
        fitted(stock, {"times": dict(zip(YEARS.tolist(), TIMES, strict=True))}),
        fitted(with_times(stock, TIMES, are_given=True), {}),
        fitted(with_times(stock, TIMES, are_given=False), {"time_from_dates": True}),
    ]
    for result in results:
        np.testing.assert_allclose(result.summary["biomass"][1:], truth["biomass"][1:], rtol=0.1)
        assert largest_rmse(result) < 1.3
        assert result.summary["warnings"] == []
    at_one_time = fitted(with_times(stock, TIMES, are_given=False), {"time": 0.5})
    assert largest_rmse(at_one_time) > 2
    assert any("is fitted at 0.5 in every year" in warning for warning in at_one_time.warnings)


def test_a_missing_time_is_reported_and_an_impossible_one_refused():
    stock, dated = simulated(1, times=0.5)[0], {"time_from_dates": True}
    result = fitted(with_times(stock, np.where(YEARS == 1990, np.nan, 0.5), are_given=False), dated)
    assert "Index old has no time in 1990, so 0.50 of the year is used." in result.warnings
    with pytest.raises(DataError, match="in 1990 are mostly dated in another year"):
        fitted(with_times(stock, np.where(YEARS == 1990, 1.5, 0.5), are_given=False), dated)
    with pytest.raises(DataError, match="has no time in any year"):
        fitted(stock, dated)


def test_an_index_of_young_fish_cannot_stand_for_the_adults():
    stock = simulated(1)[0]
    with pytest.raises(DataError, match="counts only fish up to age 0"):
        fitted(replace(stock, indices={name: replace(index, max_age=0) for name, index in stock.indices.items()}))


def coverage(results, truths, quantity, table="estimates"):
    limits = pd.concat(result.frames()[table].query(f"quantity == {quantity!r}") for result in results)
    return limits["lower"].le(np.ravel(truths)).mul(limits["upper"].ge(np.ravel(truths))).mean()


def bootstrap_over_delta(result, quantity, table="estimates"):
    drawn, delta = (result.frames()[name].query(f"quantity == {quantity!r}") for name in ("bootstrap", table))
    return np.median((drawn["upper"] - drawn["lower"]).to_numpy() / (delta["upper"] - delta["lower"]).to_numpy())


STOCK_COUNTS = [2, pytest.param(8, marks=pytest.mark.validate)]


@pytest.mark.parametrize("count", STOCK_COUNTS)
def test_with_error_in_the_catch_the_intervals_of_f_cover_the_truth(count):
    stocks = [simulated(seed, catch_cv=0.2)[0] for seed in range(count)]
    with_error = [fitted(stock, catch_error={"cv": 0.2}) for stock in stocks]
    assert 0.83 <= coverage(with_error, [F] * count, "f") <= 0.96
    assert coverage([fitted(stocks[0])], [F], "f") < 0.5
    assert np.mean([result.summary["f"] / F for result in with_error]) == pytest.approx(1, abs=0.05)
    resampled = fitted(stocks[0], catch_error={"cv": 0.2}, bootstraps=200)
    assert bootstrap_over_delta(resampled, "f") == pytest.approx(1, abs=0.2)


def test_the_catch_has_its_own_cvs_and_a_closed_year_has_no_error():
    stock = simulated(1)[0]
    cvs, catch = pd.Series(np.linspace(0.1, 0.3, len(YEARS)), YEARS), stock.catch.values.mask(YEARS == 1980, 0)
    result = fitted(replace(stock, catch=replace(stock.catch, values=catch, cvs=cvs)), catch_error=True)
    np.testing.assert_allclose(result.frames()["fits"].query("kind == 'catch'")["sd"], np.log1p(cvs[1:] ** 2) ** 0.5)
    assert result.summary["f"][0] == 0


def true_mortality(process, seed):
    logs = np.random.default_rng([seed, 1]).normal(0, 0.2 if process == "independent" else 0.08, len(YEARS))
    return M * np.exp(logs if process == "independent" else logs.cumsum() - logs.cumsum().mean())


@pytest.mark.parametrize(("process", "sd"), [("independent", 0.2), ("random_walk", 0.08)])
@pytest.mark.parametrize("count", STOCK_COUNTS)
def test_deviations_in_m_are_recovered_and_their_intervals_cover(process, sd, count):
    truths, deviations = [true_mortality(process, seed) for seed in range(count)], {"process": process, "sd": sd}
    stocks = [simulated(seed, truth)[0] for seed, truth in enumerate(truths)]
    results = [fitted(stock, mortality_deviations=deviations) for stock in stocks]
    found = [result.frames()["natural_mortality"]["value"] for result in results]
    assert np.corrcoef(np.ravel(found), np.ravel(truths))[0, 1] > 0.7
    assert np.mean(np.divide(found, truths)) == pytest.approx(1, abs=0.05)
    assert 0.83 <= coverage(results, truths, "natural_mortality", "natural_mortality") <= 0.96
    resampled = fitted(stocks[0], mortality_deviations=deviations, bootstraps=200)
    assert bootstrap_over_delta(resampled, "natural_mortality", "natural_mortality") == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(("years", "bootstraps"), [(1, 200), (10, 0)])
def test_reference_points_and_projections_share_the_mean_m_of_the_last_years(years, bootstraps):
    stock = simulated(1, np.interp(YEARS, [2005, 2019], [0.35, 0.7]))[0]
    deviations = {"process": "random_walk", "sd": 0.08}
    result = fitted(stock, mortality_deviations=deviations, average_years=years, bootstraps=bootstraps)
    mean = result.frames()["natural_mortality"]["value"].tail(years).mean()
    biology, point = Biology(mean, RHO, J), result.summary["reference_points"]["f40"]
    assert mean > 1.2 * M
    assert point["f"] == pytest.approx(reference_fs(biology.per_recruit, [40])["f40"][0])
    status = {"f_threshold": {"method": "delay_difference"}}
    settings = ManagementSettings(status=status, projections={"draws": 1000, "equilibrium": True})
    projected = manage(stock, settings, {"delay_difference": result})["projections"].summary
    long_run = next(row for row in projected["equilibrium"] if row["reference"] == "f40")
    total = biology.equilibrium(point["f"]).total * np.mean(result.summary["recruits"][1:])
    assert [long_run["biomass"], long_run["total_biomass"]] == pytest.approx([point["biomass"], total], rel=0.06)
    drawn_f = result.outlook(settings.projections, 1.0).references["f40"][0]
    assert drawn_f.std() == pytest.approx(point["f_se"], rel=0.25)


def test_jitters_profiles_and_peels_work_with_both_kinds_of_error():
    stock = simulated(1, true_mortality("independent", 1), catch_cv=0.1)[0]
    profiles = {"natural_mortality": [0.3, 0.4], "log_q[old]": np.log([0.27, 0.33]).tolist()}
    errors = {"catch_error": {"cv": 0.1}, "mortality_deviations": True}
    found = fitted(stock, jitters=3, peels=2, profiles=profiles, **errors).summary
    assert (found["jitter"]["same_optimum"], found["retrospective"]["peels"]) == (3, 2)
    excess = [point["objective"] - found["objective"] for point in found["profiles"]["points"]]
    assert excess.pop(1) == pytest.approx(0, abs=1e-4)
    assert min(excess) > 1


def test_a_profile_over_a_constant_m_is_lowest_at_the_truth():
    found = fitted(simulated(1)[0], profiles={"natural_mortality": [0.35, M, 0.45]}).summary
    assert np.argmin([point["objective"] for point in found["profiles"]["points"]]) == 1
