import numpy as np
import pandas as pd
import pytest
from scipy import stats

import codend
from codend.analysis.methods.production import hindcast
from codend.analysis.methods.production.method import METHOD
from codend.analysis.methods.production.posterior import stochastic_msy
from codend.analysis.methods.production.priors import LifeHistory, LogPrior, Prior, euler_lotka
from codend.analysis.methods.production.settings import ProductionSettings
from tests.production_cases import ALBACORE, SILVER_HAKE, albacore, silver_hake
from tests.support import shared_table


def fit(table, **settings):
    return METHOD.fit_table(table, ProductionSettings(**settings)).summary


def medians(found):
    return {name.partition("[")[0]: row["value"] for name, row in found["posterior"].items()}


@pytest.mark.validate
def test_4vwx_silver_hake_matches_jags_and_cook():
    found = fit(silver_hake(), priors=SILVER_HAKE, effective_size=4000)
    jags = shared_table("reference/production/silver_hake_4vwx_jags_posterior.csv").set_index("quantity")["median"]
    assert found["converged"]
    for name, value in medians(found).items():
        assert value == pytest.approx(jags[name.replace("k", "K")], rel=0.1 if "sd" in name else 0.05)
    np.testing.assert_allclose(found["biomass"], jags.filter(like="biomass"), rtol=0.05)
    cook = shared_table("published/silver_hake_4vwx/t02_biomass_kt.csv")
    assert ((cook["q1"] < found["biomass"]) & (found["biomass"] < cook["q3"])).all()


@pytest.mark.validate
def test_cooks_printed_prior_on_k_doubles_the_biomass():
    found = fit(silver_hake(), priors=SILVER_HAKE | {"k": dict(log_mean=5.48, log_sd=0.293)}, effective_size=400)
    cook = shared_table("published/silver_hake_4vwx/t02_biomass_kt.csv")
    assert np.median(found["biomass"] / cook["median"]) == pytest.approx(2, abs=0.3)


def test_albacore_matches_jags():
    found = fit(albacore(), priors=ALBACORE)
    jags = shared_table("reference/production/albacore_jags_posterior.csv").set_index("quantity")["median"]
    expected = [jags["r"], jags["K"], jags["sigma2"] ** 0.5, jags["q"], jags["tau2"] ** 0.5]
    assert list(medians(found).values()) == pytest.approx(expected, rel=0.05)
    assert found["reference_points"]["deterministic_msy"]["yield"] == pytest.approx(jags["MSP"], rel=0.05)
    assert found["effective_size"] >= 2000
    for row in (found, *found["posterior"].values()):
        assert row["r_hat"] == max(row["bulk_r_hat"], row["folded_r_hat"]) <= 1.01
        assert row["tail_effective_size"] >= 400


def test_a_simulated_stock_with_two_indices_and_gaps_is_recovered(tmp_path):
    rng, biomass = np.random.default_rng(4), [1000.0]
    rates = np.interp(range(35), [0, 15, 25, 34], [0.05, 0.4, 0.08, 0.15])
    for rate in rates[:-1]:
        biomass.append(biomass[-1] * (1 + 0.5 * (1 - biomass[-1] / 1000) - rate) * rng.lognormal(0, 0.04))
    table = pd.DataFrame({"year": range(1990, 2025), "catch": rates * biomass})
    table = table.assign(
        **{name: q * np.array(biomass) * rng.lognormal(0, 0.12, 35) for name, q in (("A", 0.3), ("B", 0.002))}
    )
    table.loc[:9, "B"] = table.loc[30, "A"] = table.loc[34, "catch"] = np.nan
    table.to_csv(tmp_path / "a.csv", index=False)
    priors = {
        "r": {"mean": 0.4, "sd": 0.3},
        "k": {"quantiles": {0.05: 400, 0.95: 4000}},
        "process_sd": {"mean": 0.06, "sd": 0.04},
    }
    settings = dict(priors=priors, indices=["A", "B"], effective_size=500, peels=3, projections={"years": 2})
    found = codend.fit(
        "production", tmp_path / "a.csv", settings | {"status": {"f_threshold": {"method": "production"}}}
    )
    for name, true in (("r", 0.5), ("k", 1000), ("q[a]", 0.3), ("q[b]", 0.002), ("observation_sd[a]", 0.12)):
        assert abs(found["posterior"][name]["value"] - true) < 2.5 * found["posterior"][name]["se"] < true
    np.testing.assert_allclose(found["biomass"], biomass, rtol=0.25)
    assert (found["status"]["overfishing"], found["status"]["ofl_year"]) == (False, 2024)
    assert found["status"]["ofl_mt"] == pytest.approx(0.25 * biomass[-1], rel=0.25)
    assert [row["forecasts"] for row in found["hindcast"]] == [3, 2]


@pytest.mark.parametrize("seed", [2, 5])
def test_no_chain_settles_in_a_mode_without_mass_under_a_vague_prior_on_q(seed):
    table = shared_table("reference/hake_series/silver_hake_south_1963_2009.csv").iloc[:, :3]
    priors = {"r": {"mean": 0.6, "sd": 0.3}, "k": {"mean": 800_000, "sd": 600_000}}
    found = fit(table.set_axis(["year", "catch", "index"], axis=1), priors=priors, effective_size=400, seed=seed)
    assert found["converged"]
    assert max(found["f"]) < 1


def test_stochastic_reference_points_match_the_worked_example():
    assert stochastic_msy(0.4, 1000, 0.04) == pytest.approx(
        {"biomass": 469.136, "f": 0.190123, "yield": 88.889}, rel=1e-5
    )


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (dict(mean=2, sd=1), stats.lognorm(np.log(1.25) ** 0.5, scale=2 / 1.25**0.5).ppf([0.1, 0.9])),
        (dict(distribution="normal", quantiles={0.1: 5, 0.9: 7}), [5, 7]),
        (dict(lower=1, upper=11), [2, 10]),
        (
            dict(distribution="gamma", of="precision", shape=3, rate=2),
            stats.gamma(3, scale=0.5).ppf([0.9, 0.1]) ** -0.5,
        ),
    ],
)
def test_priors_have_the_quantiles_of_their_distributions(settings, expected):
    assert LogPrior(Prior(**settings)).quantiles([0.1, 0.9]) == pytest.approx(expected, rel=2e-3)


def test_euler_lotka_for_a_fish_that_spawns_once():
    life = dict(ages="1-3", weights=1, maturity=[0, 1, 0], natural_mortality=dict(lower=0.4, upper=0.5))
    draws = euler_lotka(LifeHistory(**life, steepness=dict(lower=0.7999, upper=0.8001)), np.random.default_rng(1))
    assert draws == pytest.approx(np.log(16) / 2, rel=1e-3)  # each spawner leaves 4h/(1-h) = 16 after two years


def test_hindcast_skill_is_the_error_over_that_of_no_change():
    row = dict(year=1, years_ahead=1, observed=4, predicted=2, last_observed=1, lower=1, upper=3, fitted=2)
    assert hindcast.skill([row])[0]["mase"] == pytest.approx(0.5)
