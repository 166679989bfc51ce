import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from codend.analysis.errors import DataError
from codend.analysis.methods.vpa.method import METHOD
from codend.analysis.methods.vpa.settings import VpaSettings
from codend.analysis.series.annual_series import AnnualSeries
from codend.analysis.series.stock_data import StockData
from codend.examples.simulator import population as truth
from tests.analysis import simulated_models as sim
from tests.support import shared_table


def vpa_fit(**settings):
    stock = sim.population(predation=False)
    table = pd.DataFrame(stock.deaths(stock.fishing_mortality), truth.YEARS, truth.AGES).stack().rename("catch")
    table = table.rename_axis(["year", "age"]).reset_index().assign(weight_kg=np.nan)
    return stock, METHOD.fit_table(table, VpaSettings(natural_mortality=0.4, full_ages="6-8", **settings))


def test_the_vpa_recovers_the_truth_from_the_true_terminal_f():
    stock, result = vpa_fit(terminal_f=truth.FULL_F[-1], terminal_selectivity=truth.FISHERY_SELECTIVITY.tolist())
    np.testing.assert_allclose(result.columns["at_age"]["number"], stock.numbers.ravel(), rtol=0.02)
    np.testing.assert_allclose(result.summary["pattern"], truth.FISHERY_SELECTIVITY, atol=0.01)


def test_the_vpa_forgets_a_wrong_terminal_f_in_early_years():
    stock, result = vpa_fit(terminal_f=0.6)
    assert result.summary["converged"]
    np.testing.assert_allclose(result.summary["recruits"][:12], stock.numbers[:12, 0], rtol=0.02)
    assert result.summary["recruits"][-1] < 0.7 * stock.numbers[-1, 0]


@pytest.mark.parametrize(("stock", "printed"), [("north", [0.049, 0.380]), ("south", [0.011, 0.245])])
@pytest.mark.parametrize("oldest_f", [None, 1])
def test_the_landings_pattern_is_near_that_of_helser_and_mayo(stock, printed, oldest_f):
    """Table 26, from tables 3 and 12. Those round age 5, where each cohort starts, to one or two digits."""
    wide = shared_table("published/silver_hake_1994/t03_t12_landings_at_age_millions.csv")
    wide = wide[wide["stock"] == stock].set_index("year").filter(like="age_").set_axis(range(1, 7), axis="columns")
    table = wide.stack().rename_axis(["year", "age"]).rename("catch").reset_index().assign(weight_kg=np.nan)
    settings = dict(natural_mortality=0.4, terminal_f=1, oldest_f=oldest_f, full_ages="3-4", pattern_years="1989-1990")
    found = METHOD.fit_table(table, VpaSettings(**settings)).summary
    assert found["pattern_years"] == [1989, 1990]
    assert found["pattern"][:2] == pytest.approx(printed, abs=0.025)
    assert found["pattern"][0] == pytest.approx(printed[0], abs=0.01)


@pytest.mark.parametrize("count", [1, 3])
def test_a_span_averages_its_own_years(count):
    """Early years have forgotten the wrong terminal F, and show the true pattern."""
    years = list(truth.YEARS[2 : 2 + count])
    _, result = vpa_fit(terminal_f=0.6, pattern_years=f"{years[0]}-{years[-1]}" if count > 1 else int(years[0]))
    assert result.summary["pattern_years"] == years
    np.testing.assert_allclose(result.summary["pattern"], truth.FISHERY_SELECTIVITY, atol=0.01)


def test_a_span_must_lie_before_the_last_year():
    with pytest.raises(DataError, match=f"pattern_years includes {truth.YEARS[-1]}"):
        vpa_fit(terminal_f=0.6, pattern_years=f"{truth.YEARS[-2]}-{truth.YEARS[-1]}")


@pytest.mark.parametrize("given", [0, 51, "recent", 2.5, "1990-1989"])
def test_pattern_years_is_a_count_or_a_span(given):
    with pytest.raises(ValidationError, match="write"):
        vpa_fit(terminal_f=0.6, pattern_years=given)


def test_peels_may_cut_into_the_span():
    _, result = vpa_fit(terminal_f=0.6, pattern_years=f"{truth.YEARS[-3]}-{truth.YEARS[-2]}", peels=3)
    assert result.summary["retrospective"]["peels"] == 3


def test_each_sensitivity_run_has_its_own_pattern():
    true_run = {"terminal_f": truth.FULL_F[-1], "terminal_selectivity": truth.FISHERY_SELECTIVITY.tolist()}
    _, result = vpa_fit(terminal_f=0.6, terminal_selectivity=1, sensitivities={"true": true_run})
    found = result.columns["sensitivity_patterns"]["selectivity"]
    np.testing.assert_allclose(found, truth.FISHERY_SELECTIVITY, atol=0.01)
    assert not np.allclose(result.summary["pattern"], truth.FISHERY_SELECTIVITY, atol=0.01)


def test_m_by_year_comes_from_the_mart():
    """A cohort of 1,000 meets an M of ln 2 and then of ln 4. Only its last year is fished, at an F of ln 4."""
    cells = pd.DataFrame([(year, age) for year in (2000, 2001) for age in (1, 2)], columns=["year", "age"])
    caught = cells.assign(number=[0, 1, 1, 500 * 15 / 32], component="landings", weight_kg=1, is_plus_group=False)
    totals = pd.DataFrame({"year": [2000, 2001], "catch_mt": 1.0, "component": "landings", "cv": 0.1})
    marts = {
        "catch_at_age": caught,
        "catch_by_component": totals,
        "natural_mortality_at_age": cells.assign(natural_mortality=np.log([2, 2, 4, 4])),
    }
    stock = StockData(catch=AnnualSeries("catch", totals.set_index("year")["catch_mt"]), marts=marts)
    settings = VpaSettings(natural_mortality="by_year", terminal_f=np.log(4), full_ages="1-2", plus_group=False)
    assert METHOD.fit_stock(stock, settings).summary["recruits"][0] == pytest.approx(1)  # in thousands
