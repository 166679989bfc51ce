import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from codend.analysis.diagnostics import figure_summaries
from codend.analysis.errors import DataError
from codend.analysis.methods.aim import results as aim
from codend.analysis.methods.aim.settings import AimSettings


def fit(data, **settings):
    return aim.fit(data, AimSettings(**{"randomizations": 500, "bootstraps": 500} | settings))


def stock_obeying_aim(rng, years=40, replacement_f=200.0, slope=-0.5, noise=0.0):
    """A simulated stock whose log replacement ratio is linear in log relative F."""
    relative_f = replacement_f * rng.lognormal(0, 0.6, years)
    index = list(rng.uniform(2, 3, 5))
    for f in relative_f[5:]:
        index.append(np.mean(index[-5:]) * (f / replacement_f) ** slope * rng.lognormal(0, noise))
    return pd.DataFrame({"catch": relative_f * index, "index": index}, index=range(1981, 1981 + years))


@pytest.fixture
def noisy():
    return stock_obeying_aim(np.random.default_rng(3), noise=0.2)


def test_an_exact_relation_gives_the_true_replacement_f():
    result = fit(stock_obeying_aim(np.random.default_rng(1))).summary
    assert result["replacement_f"] == pytest.approx(200)
    assert result["slope"] == pytest.approx(-0.5)
    assert result["correlation"] == pytest.approx(-1)
    assert result["randomization_p"] == 0
    assert result["years_in_fit"] == 35
    assert result["warnings"] == []


def test_the_bootstrap_interval_covers_the_simulated_truth():
    rng = np.random.default_rng(2)
    fits = [fit(stock_obeying_aim(rng, noise=0.2), randomizations=100).summary for _ in range(400)]
    covered = np.mean([each["replacement_f_lower"] < 200 < each["replacement_f_upper"] for each in fits])
    assert 0.85 <= covered <= 0.95
    assert np.median([each["replacement_f"] for each in fits]) == pytest.approx(200, rel=0.02)


def test_unrelated_series_are_significant_one_time_in_twenty():
    rng = np.random.default_rng(4)
    unrelated = (pd.DataFrame(rng.lognormal(size=(30, 2)), columns=["catch", "index"]) for _ in range(400))
    results = [fit(data, bootstraps=100).summary for data in unrelated]
    assert np.mean([result["correlation"] for result in results]) < -0.4  # the spurious correlation
    assert 0.02 <= np.mean([result["significant"] for result in results]) <= 0.08


@pytest.mark.parametrize(
    ("settings", "window"),
    [
        ({}, {"window": 1}),
        ({"smoothing_years": 3}, {"window": 3, "min_periods": 2}),
        ({"smoothing_years": 3, "smoothing": "Centered"}, {"window": 3, "min_periods": 2, "center": True}),
    ],
)
def test_each_smoothing_agrees_with_pandas_and_scipy(noisy, settings, window):
    relative_f = noisy["catch"] / noisy["index"].rolling(**window).mean()
    ratio = noisy["index"] / noisy["index"].shift().rolling(5).mean()
    line = stats.linregress(np.log(relative_f.iloc[5:]), np.log(ratio.iloc[5:]))
    result = fit(noisy, **settings).summary
    np.testing.assert_allclose(result["relative_f"], relative_f)
    np.testing.assert_allclose(result["replacement_ratio"], ratio)
    assert result["correlation"] == pytest.approx(line.rvalue)
    assert result["replacement_f"] == pytest.approx(np.exp(-line.intercept / line.slope))


def test_windows_go_by_calendar_year_when_a_row_is_absent(noisy):
    result = fit(noisy.drop(2000))
    ratio = result.tables["series"].set_index("year")["replacement_ratio"]
    assert ratio[2002] == pytest.approx(noisy["index"][2002] / noisy["index"][[1997, 1998, 1999, 2001]].mean())
    assert "AIM leaves out 2000: the index is missing." in result.warnings
    assert any("In 2001-2005, the replacement ratio uses the mean of fewer" in w for w in result.warnings)


@pytest.mark.parametrize("column", ["index", "catch"])
def test_a_zero_is_left_out_with_a_warning_and_gives_no_nan(noisy, column):
    noisy.loc[2000, column] = 0
    result = fit(noisy)
    assert result.summary["years_in_fit"] == 34
    assert any("leaves out 2000" in warning and f"{column} is 0" in warning for warning in result.warnings)
    keys = ("replacement_f", "replacement_f_lower", "replacement_f_upper", "correlation", "randomization_p")
    assert np.isfinite([result.summary[key] for key in keys]).all()


def test_a_ratio_that_rises_with_f_gives_no_replacement_f():
    result = fit(stock_obeying_aim(np.random.default_rng(5), slope=0.3, noise=0.05))
    assert result.summary["replacement_f"] is None
    assert result.summary["replacement_f_upper"] is None
    assert "gives no replacement F" in result.warnings[0]


def test_the_seed_fixes_the_draws(noisy):
    first, again, other = (fit(noisy, seed=seed).summary["replacement_f_lower"] for seed in (7, 7, 8))
    assert first == again != other


def test_years_outside_the_span_play_no_part(noisy):
    limited = fit(noisy, years="1990-2015").summary
    assert limited["replacement_f"] == fit(noisy.loc[1990:2015]).summary["replacement_f"]
    assert limited["years_in_fit"] == 21


@given(catch_scale=st.floats(1e-3, 1e3), index_scale=st.floats(1e-3, 1e6))
def test_units_scale_replacement_f_and_nothing_else(catch_scale, index_scale):
    data = stock_obeying_aim(np.random.default_rng(3), noise=0.5)
    base, scaled = fit(data).summary, fit(data * [catch_scale, index_scale]).summary
    for key in ("replacement_f", "replacement_f_lower"):
        assert scaled[key] == pytest.approx(base[key] * catch_scale / index_scale)
    assert scaled["randomization_p"] == base["randomization_p"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data.iloc[:9], "the data have 4"),
        (lambda data: data.assign(catch=np.nan), "there is no catch"),
        (lambda data: data.assign(index=2.0), "the same every year"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(noisy, change, cause):
    with pytest.raises(DataError, match=cause):
        fit(change(noisy))


def test_the_ellipse_holds_68_percent_of_a_normal_sample():
    from matplotlib.path import Path

    logs = np.random.default_rng(6).multivariate_normal([1, 0], [[1, -0.4], [-0.4, 0.5]], 20_000)
    outline = np.log(figure_summaries.log_ellipse(*logs.T)).T
    assert Path(outline).contains_points(logs).mean() == pytest.approx(0.68, abs=0.01)
