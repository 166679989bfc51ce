"""The model built from the marts, against a stock that is simulated month by month with no code of the model's."""

import json

import numpy as np
import pytest

import codend
from codend.analysis.arrays import Z_90, lognormal_sd
from codend.analysis.methods.ss3.method import METHOD
from codend.examples import create
from codend.examples.simulator import unaged_stock as sim
from codend.examples.simulator.unaged_records import example_truth
from tests.analysis.methods.ss3 import unaged_marts as marts
from tests.support import cli, pdf_text, write

TRUTH = marts.truth()


def fitted(stock, **changes):
    diagnostics = {key: changes.pop(key) for key in ("peels", "profiles", "sensitivities") if key in changes}
    return METHOD.fit_stock(stock, marts.settings(**changes).model_copy(update={"peels": 0} | diagnostics))


def true_series(truth):
    return {"ssb": truth.ssb_mt, "f": marts.reported_f(truth), "recruits": truth.numbers[:, 0, 0] / 1000}


@pytest.fixture(scope="module")
def fit():
    return fitted(marts.stock())


def test_the_truth_is_recovered_from_exact_data(fit):
    """F is that of the fishery, without predation."""
    assert fit.summary["converged"]
    assert fit.summary["ssb"] == pytest.approx(TRUTH.ssb_mt, rel=0.1)
    assert fit.summary["f"] == pytest.approx(marts.reported_f(TRUTH), rel=0.1)


def test_the_written_files_read_back_to_the_same_fit(fit, tmp_path):
    again = codend.fit("ss3", write(tmp_path, fit.files) / "starter.ss")
    for key in ("objective", "ssb", "ssb_se", "f", "f_se", "recruits", "recruits_se"):
        assert again[key] == pytest.approx(fit.summary[key], rel=1e-6), key


def test_peels_profiles_and_sensitivity_runs_build_the_model_again():
    """A peel is the model that ends a year sooner, and a profile point is the sensitivity run of that value."""
    small = {"years": "2010-2024", "bin_cm": 3}
    trials = {"shorter": {"years": "2010-2023"}, "low": {"natural_mortality": 0.2}}
    stock = marts.stock(aged_years=sim.YEARS)
    found = fitted(stock, **small, peels=1, profiles={"natural_mortality": [0.2]}, sensitivities=trials)
    base, shorter, low = found.summary["sensitivities"]["runs"]
    assert found.summary["profiles"]["points"][0]["objective"] == pytest.approx(low["objective"])
    assert low["objective"] > base["objective"]
    peel = found.frames()["peels"].query("peel == 1")
    assert peel["ssb"].iloc[-1] == pytest.approx(shorter["ssb"], rel=0.005)


@pytest.mark.validate
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"consumption": {"estimate_f": True}},
        {"fleets": {"landings": {"block_starts": 2010}}},
        {"recruitment": "beverton_holt", "steepness": 1},
        {"indices": {"fall": {"ages": None}}},  # its lengths are cut instead
        {
            "estimate_growth": "young_length, asymptotic_length, k, cv",
            "growth": {"asymptotic_length_cm": 55, "k": 0.28},
        },
    ],
    ids=str,
)
def test_lengths_give_the_truth_where_fish_are_caught_at_their_mid_year_length(changes):
    """This is SS3's own assumption, so it shows where the bias of the other simulations comes from."""
    truth = sim.simulate_truth(np.random.default_rng(0), times=np.full(12, 0.5))
    found = fitted(marts.stock(truth), **changes).summary
    assert found["converged"]
    assert found["ssb"] == pytest.approx(truth.ssb_mt, rel=0.05)


@pytest.mark.validate
def test_growth_that_is_estimated_from_the_lengths_of_growing_fish_biases_ssb_as_the_manual_says():
    found = fitted(marts.stock(), estimate_growth="young_length, asymptotic_length, k, cv").summary
    assert min(found["ssb"] / TRUTH.ssb_mt) == pytest.approx(0.8, abs=0.01)
    assert any("estimated from lengths alone" in warning for warning in found["warnings"])


@pytest.mark.validate
def test_later_spawning_counts_the_fish_of_that_time_and_moves_nothing_else():
    from_age_1 = {"ages": "1-9", "maturity": marts.SETTINGS["maturity"][1:], "without_indices": "fall_recruits"}
    stock = marts.stock(aged_years=sim.YEARS)
    rows = stock.marts["consumption_at_age"]
    eaten_mt = TRUTH.removed["consumption"][:, :, 1:].sum(axis=(1, 2)) @ sim.WEIGHT_KG / 1000
    stock.marts["consumption_at_age"] = rows[rows["age"] > 0]
    stock.marts["total_consumption"]["consumption_mt"] = eaten_mt
    found = fitted(stock, **from_age_1, spawning_time=0.5).summary
    in_july = TRUTH.numbers[:, 6] @ (sim.MATURITY * (sim.length_given_age(0.5) @ sim.WEIGHT_KG)) / 1000
    assert found["ssb"] == pytest.approx(in_july, rel=0.05)
    assert found["recruits"][:-2] == pytest.approx(TRUTH.numbers[1:-1, 0, 1] / 1000, rel=0.2)


# As docs/validation.md has them: the mean error over all years, and the share of 90% intervals that hold the truth.
RECOVERY = {
    "ages": {"ssb": (-0.01, 0.88), "f": (0.01, 0.89), "recruits": (-0.03, 0.83)},
    "lengths": {"ssb": (0.03, 0.89), "f": (-0.06, 0.81), "recruits": (-0.05, 0.67)},
}


@pytest.mark.validate
@pytest.mark.parametrize("data", RECOVERY)
def test_bias_and_coverage_over_40_simulated_stocks(data):
    errors, covered = {}, {}
    for seed in range(1, 41):
        truth, rng = marts.truth(seed), np.random.default_rng([seed, 1])
        found = fitted(marts.stock(truth, rng=rng, aged_years=sim.YEARS if data == "ages" else ())).summary
        assert found["converged"]
        for name, true in true_series(truth).items():
            error = np.log(found[name] / true)
            errors.setdefault(name, []).append(error)
            covered.setdefault(name, []).append(
                abs(error) < Z_90 * lognormal_sd(np.divide(found[f"{name}_se"], found[name]))
            )
    for name, stated in RECOVERY[data].items():
        assert (np.expm1(np.mean(errors[name])), np.mean(covered[name])) == pytest.approx(stated, abs=0.01), name


@pytest.mark.validate
def test_the_example_goes_from_records_to_a_report_and_its_files_fit_alike(tmp_path):
    create("ss3", tmp_path)
    cli("-C", tmp_path, "run")
    results = tmp_path / "build/results/unaged_hake"
    found, truth = json.loads((results / "summary.json").read_text())["methods"]["ss3"], example_truth()
    assert np.mean(found["ssb"] / truth.ssb_mt) == pytest.approx(1, abs=0.15)
    assert found["retrospective"]["peels"] == 5
    assert all(run["converged"] for run in found["sensitivities"]["runs"])
    again = json.loads(cli("fit", "ss3", results / "starter.ss").stdout)
    for key in ("objective", "ssb", "f"):
        assert again[key] == pytest.approx(found[key], rel=1e-6)
    assert "SIMULATED DATA" in pdf_text(tmp_path / "build/reports/unaged_hake.pdf")
