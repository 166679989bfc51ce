"""The sampler and its diagnostics, on densities and chains whose answers are known."""

import numpy as np
import pytest
from scipy import signal, stats

from codend.analysis.fitting import sampler
from codend.analysis.fitting.mixing import Mixing, mixing

NOISE = np.random.default_rng(1).standard_normal((4, 1001))
SLOW = signal.lfilter([1], [1, -0.8], NOISE)
# From ArviZ 0.23.4: rhat by the methods z_scale and folded, and ess by the methods bulk and tail.
ARVIZ = {
    "correlated": (SLOW, 1.01357, 1.00286, 437.6, 789.2),
    "shifted": (SLOW + np.arange(4)[:, None], 1.26012, 1.02390, 12.03, 108.1),
    "one chain wider": (NOISE * [[1], [1], [1], [3]], 1.00074, 1.14567, 4076, 32.34),
    "skewed, with ties": (np.round(np.exp(SLOW), 1), 1.01313, 1.00425, 439.0, 789.2),
    "alternating": (signal.lfilter([1], [1, 0.3], NOISE), 0.99982, 1.00098, 7959, 3747),
}


@pytest.mark.parametrize("name", ARVIZ)
def test_the_diagnostics_match_arviz(name):
    chains, bulk, folded, *sizes = ARVIZ[name]
    found = mixing(chains)
    assert found[:3] == pytest.approx([max(bulk, folded), bulk, folded], abs=1e-4)
    assert [found.effective_size, found.tail_effective_size] == pytest.approx(sizes, rel=0.01)


def test_effective_sizes_of_an_autoregression_match_theory():
    chains = signal.lfilter([1], [1, -0.8], np.random.default_rng(1).standard_normal((8, 20_000)))
    edge = [stats.norm.ppf(0.05)] * 2
    both_in_tail = np.array(
        [stats.multivariate_normal(cov=[[1, r], [r, 1]]).cdf(edge) for r in 0.8 ** np.arange(1, 40)]
    )
    tail_time = 1 + 2 * ((both_in_tail - 0.05**2) / (0.05 * 0.95)).sum()
    found = mixing(chains)
    assert found.effective_size == pytest.approx(chains.size * 0.2 / 1.8, rel=0.1)
    assert found.tail_effective_size == pytest.approx(chains.size / tail_time, rel=0.1)


@pytest.mark.parametrize("chains", [0 * NOISE, 0 * NOISE + np.arange(4)[:, None], np.where(NOISE > 3, np.nan, NOISE)])
def test_chains_that_stand_still_or_are_not_finite_have_not_mixed(chains):
    assert mixing(chains).r_hat > 10
    assert mixing(chains).effective_size < 10


@pytest.mark.parametrize(
    ("change", "has_mixed"),
    [({}, True), ({"r_hat": 1.011}, False), ({"effective_size": 399}, False), ({"tail_effective_size": 399}, False)],
)
def test_every_quantity_must_meet_every_limit(change, has_mixed):
    good = Mixing(1.005, 1.005, 1.005, 400, 400)
    assert sampler.Sample(NOISE, [good, good._replace(**change)], 0, sampler.STRICT).has_mixed is has_mixed


def two_modes(size, sds, distance, masses=(0.5, 0.5)):
    """Normal modes either side of the start, each `distance` of its own sds from it."""
    sds, centres = np.array(sds, float), np.zeros((2, size))
    centres[:, 0] = distance * sds * [-1, 1]

    def density(y):
        scores = (y[:, None] - centres) / sds[:, None]
        logs = np.log(masses) - size * np.log(sds) - (scores**2).sum(axis=2) / 2
        total = np.logaddexp(*logs.T)
        return total, -(np.exp(logs - total[:, None])[..., None] * scores / sds[:, None]).sum(axis=1)

    return sampler.Target(density, np.zeros(size))


@pytest.mark.parametrize(("size", "sds", "distance"), [(10, (0.3, 1), 12), (3, (0.05, 1), 30)])
def test_r_hat_fails_on_two_modes_of_equal_mass_and_unequal_height(size, sds, distance, monkeypatch):
    monkeypatch.setattr(sampler, "ROUNDS", 1)  # of each attempt, to save time
    found = sampler.sample(two_modes(size, sds, distance), 400, seed=2)
    assert 0.15 < (found.draws[..., 0] > 0).mean() < 0.85
    assert found.mixing.r_hat > 1.1
    assert not found.has_mixed


def test_modes_that_chains_can_cross_get_their_masses():
    found = sampler.sample(two_modes(3, (1, 1), 5, masses=(0.25, 0.75)), 2000, seed=1)
    assert found.has_mixed
    assert (found.draws[..., 0] > 0).mean() == pytest.approx(0.75, abs=0.03)


def test_chains_leave_a_mode_that_has_next_to_no_mass():
    found = sampler.sample(two_modes(5, (1, 1), 12, masses=(1e-4, 1)), 400, seed=1)
    assert found.has_mixed
    assert (found.draws[..., 0] > 0).mean() > 0.99


def test_the_sampler_draws_from_a_skewed_distribution():
    def log_gamma(y):
        return (2 * y - np.exp(y)).sum(axis=1), 2 - np.exp(y)

    found = sampler.sample(sampler.Target(log_gamma, np.zeros(3), np.exp, necks=[0, 1]), 10_000, seed=1)
    assert np.quantile(found.draws, [0.1, 0.5, 0.9]) == pytest.approx(stats.gamma(2).ppf([0.1, 0.5, 0.9]), rel=0.04)


def test_chains_start_where_the_density_is_a_number():
    def gamma(y):
        return 8 * np.log(y[:, 0]) - 3 * y[:, 0], 8 / y - 3

    found = sampler.sample(sampler.Target(gamma, np.array([0.1])), 2000, seed=1)
    assert found.has_mixed
    assert [found.draws.mean(), found.draws.std()] == pytest.approx([3, 1], rel=0.05)


def test_the_sampler_draws_from_200_correlated_parameters():
    sd, at = np.geomspace(0.2, 3, 200), np.arange(200)
    precision = np.linalg.inv(0.7 ** np.abs(at[:, None] - at) * np.outer(sd, sd))

    def normal(y):
        gradient = -y @ precision
        return (y * gradient).sum(axis=1) / 2, gradient

    found = sampler.sample(sampler.Target(normal, np.zeros(200)), 400, seed=1)
    assert found.has_mixed
    np.testing.assert_allclose(found.draws.std(axis=(0, 1)), sd, rtol=0.1)
