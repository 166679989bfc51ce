"""The choice of a distribution for r, and jittered starts."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

from codend.analysis.fitting.sampler import Limits
from codend.analysis.methods.production.inputs import r_prior
from codend.analysis.methods.production.jitter import jitter
from codend.analysis.methods.production.model import Production
from codend.analysis.methods.production.posterior import sample
from codend.analysis.methods.production.priors import LogPrior, Prior
from codend.analysis.methods.production.r_prior import choose
from codend.analysis.methods.production.settings import ProductionSettings

SHARES = [0.05, 0.5, 0.95]
LAWS = {
    "normal": stats.norm(0.84, 0.13),
    "lognormal": stats.lognorm(0.4, scale=0.5),
    "weibull": stats.weibull_min(5, scale=0.9),
    "gamma": stats.gamma(6, scale=0.1),
}


@pytest.mark.parametrize("name", LAWS)
def test_the_family_that_simulated_r_is_chosen_with_its_quantiles(name):
    prior, rows = choose(LAWS[name].rvs(10_000, random_state=1), "best")
    assert [row["distribution"] for row in rows if row["is_used"]] == [name]
    assert LogPrior(prior).quantiles(SHARES) == pytest.approx(LAWS[name].ppf(SHARES), rel=0.02)


def test_life_history_gives_a_normal_unless_another_family_is_asked_for():
    """Fish that spawn once, at age 1, have r = ln(4h / (1 − h)), which is skewed to the right."""
    life = dict(ages=1, weights=1, maturity=1, natural_mortality={"lower": 0.4, "upper": 0.5})
    life["steepness"] = {"lower": 0.5, "upper": 0.95}
    usual, best = (
        r_prior(ProductionSettings(priors={"k": "from_index", "life_history": life | given}))[0]
        for given in ({}, {"distribution": "best"})
    )
    steepness = np.linspace(0.5, 0.95, 10_001)
    assert usual.distribution == "normal"
    assert usual.mean == pytest.approx(np.log(4 * steepness / (1 - steepness)).mean(), rel=0.01)
    assert best.distribution == "lognormal"


def model(r):
    """Six years say next to nothing of r, so its posterior is about its prior."""
    sd = Prior(mean=0.2, sd=0.04)
    priors = {"r": r, "k": Prior(mean=1000, sd=200), "process_sd": sd, "q[a]": Prior(mean=1, sd=0.2)}
    priors = {name: LogPrior(prior) for name, prior in (priors | {"observation_sd[a]": sd}).items()}
    return Production(np.arange(6), np.full(6, 20.0), {"a": np.full(6, 900.0)}, priors, 1.0)


def test_a_jittered_start_finds_the_posterior_again_and_tells_of_draws_from_elsewhere():
    limits = Limits(r_hat=1.05, tail_effective_size=100)
    base = sample(model(Prior(distribution="weibull", shape=5, scale=0.5)), 400, 1, limits)
    assert np.median(base.parameters["r"]) == pytest.approx(stats.weibull_min(5, scale=0.5).median(), rel=0.08)
    found = jitter(base, 1, 1, limits)
    assert (found.summary["same_posterior"], found.warnings) == (1, [])
    base.parameters["r"] *= 1.3  # as if the first chains had stayed in another mode
    assert "1 of 1 jittered starts settled on another posterior" in jitter(base, 1, 1, limits).warnings[0]


@pytest.mark.parametrize("given", [{"profiles": {"r": [0.3]}}, {"jitter_sd": 0.1}])
def test_what_needs_an_optimum_is_refused(given):
    with pytest.raises(ValidationError, match="does not apply to a posterior"):
        ProductionSettings(priors={"k": "from_index", "r": {"mean": 0.5, "sd": 0.1}}, **given)
