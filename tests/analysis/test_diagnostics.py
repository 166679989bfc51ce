import itertools

import numpy as np
import pytest

from codend.analysis.asap.settings import AsapSettings
from codend.analysis.population.fit import Run
from codend.analysis.population.reruns import Reruns, retrospective
from codend.analysis.population.residuals import Series


def run(*values, converged=True):
    return Run(2000 + np.arange(len(values)), {"ssb": np.array(values, float)}, 0.0, converged)


def test_mohns_rho_leaves_out_a_peel_that_did_not_converge():
    peels = {1: run(*[100] * 8, 120), 2: run(*[100] * 7, 110), 3: run(*[100] * 6, 900, converged=False)}
    found = retrospective(Reruns(run(*[100] * 10), None, peels.get), 3, {"ssb": np.full(10, 5.0)}).summary
    assert found["mohns_rho"]["ssb"] == pytest.approx(0.15)
    assert found["adjusted"]["ssb"] == pytest.approx(100 / 1.15)
    assert found["is_major"]
    assert "2006" in found["warnings"][0]


def test_the_runs_test_equals_a_count_of_all_orders():
    signs = np.array([1, 1, 1, -1, -1, -1, -1, 1, 1])
    runs = [1 + np.count_nonzero(np.diff(np.isin(range(9), at))) for at in itertools.combinations(range(9), 5)]
    series = Series("index", "a", np.arange(9), np.exp(signs), np.ones(9), np.ones(9))
    assert series.runs_p == pytest.approx(np.mean(np.array(runs) <= 3))


def test_a_sensitivity_run_changes_only_what_it_names():
    base = AsapSettings(indices={"fall": {"cv": 0.2, "time": 0.8}}, consumption=True, peels=7)
    changed = base.changed({"indices": {"Fall": {"cv": "0.5"}}, "consumption": "false"})
    assert (changed.indices["fall"].cv, changed.indices["fall"].time) == (0.5, 0.8)
    assert (changed.consumption, changed.peels) == (None, None)
    with pytest.raises(ValueError, match="sensitivity run low, mortality: unknown key"):
        AsapSettings(sensitivities={"low": {"mortality": 0.1}})
