import numpy as np
import pandas as pd

from codend.analysis.methods.vpa.method import METHOD
from codend.analysis.methods.vpa.settings import VpaSettings
from codend.examples.simulator import population as truth
from tests.analysis import simulated_models as sim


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
