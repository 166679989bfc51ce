"""MCMC beside a fit, against posteriors that are known exactly."""

from types import SimpleNamespace

import casadi as ca
import numpy as np
import pytest
from scipy import stats

from codend.analysis.fitting.fit import fit_model
from codend.analysis.fitting.objective import Graph, Objective
from codend.analysis.fitting.parameters import Block
from codend.analysis.fitting.posterior import sample_posterior

EXACT = {
    "pressed": stats.truncnorm(-6, -1, loc=1.2, scale=0.2),  # its optimum lies beyond its bound
    "free": stats.uniform(2, 3),  # the objective does not depend on it
    "rate": stats.gamma(3),  # a count of 3, with a prior that is flat in the logarithm
}


def graph(p, _):
    rate = ca.exp(p["log_rate"])
    parts = {"normal": (p["pressed"] - 1.2) ** 2 / (2 * 0.2**2), "poisson": rate - 3 * p["log_rate"]}
    return Graph(parts, {"f": rate, "rate": rate, "pressed": p["pressed"], "free": p["free"], "fixed": 0 * rate + 1})


@pytest.fixture(scope="module")
def sampled():
    blocks = [Block("pressed", 0.5, 0, 1), Block("free", 3, 2, 5), Block("log_rate", 0, -15, 15)]
    model = SimpleNamespace(years=np.array([2000]), objective=Objective(blocks, graph, scalar=True))
    fit = fit_model(model)
    assert fit.values["pressed"] == pytest.approx(1)
    return sample_posterior(model.objective, fit, 400, 1)


@pytest.mark.parametrize("name", EXACT)
def test_the_prior_is_flat_between_the_bounds(sampled, name):
    assert sampled.has_mixed
    shares = [0.05, 0.25, 0.5, 0.75, 0.95]
    assert EXACT[name].cdf(np.quantile(sampled.estimates[name], shares)) == pytest.approx(shares, abs=0.03)
