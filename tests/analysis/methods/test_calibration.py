import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit

import codend
from codend.analysis.errors import DataError
from codend.analysis.methods.calibration import results as calibration
from codend.analysis.methods.calibration.curves import CONSTANT, fit_curve
from codend.analysis.methods.calibration.method import METHOD
from codend.analysis.methods.calibration.model import ratio_estimate
from codend.analysis.methods.calibration.settings import CalibrationSettings
from codend.examples.simulator.population import LENGTHS_CM
from codend.examples.simulator.survey import NEW_VESSEL_POWER, paired_tows
from tests.declared_results import assert_fit_declared

CURVES = {
    "constant": np.full(len(LENGTHS_CM), 3.0),
    "logistic": NEW_VESSEL_POWER,
    "double logistic": 4 * expit((LENGTHS_CM - 15) / 2) * expit((42 - LENGTHS_CM) / 4),
}


def fit(pairs, **settings):
    table = pairs.reindex(columns=[column.name for column in METHOD.file_columns]).astype({"pair": str})
    return calibration.fit(table, CalibrationSettings(**settings)).summary


@pytest.mark.parametrize(
    "shape", [name if name == "double logistic" else pytest.param(name, marks=pytest.mark.validate) for name in CURVES]
)
def test_the_chosen_model_recovers_the_true_curve_over_replicates(shape):
    """One experiment's curve has a CV of up to 7% at these lengths, so five of them average to within 10%."""
    rng, lengths = np.random.default_rng(1), np.arange(16, 46)
    results = [fit(paired_tows(CURVES[shape], 200, rng)) for _ in range(5)]
    curves = [pd.DataFrame(result["factors"]).fillna({"length_cm": 30}) for result in results]
    errors = (
        np.mean([np.interp(lengths, c["length_cm"], c["factor"]) for c in curves], axis=0) / CURVES[shape][lengths - 5]
        - 1
    )
    assert np.abs(errors).max() < 0.1
    assert abs(errors.mean()) < 0.02
    assert sum(result["model"].startswith(shape) for result in results) >= 3
    assert sorted(model["parameters"] for model in results[0]["models"]) == [2, 5, 6, 8]


def test_constant_factors_are_unbiased_and_their_intervals_cover():
    rng = np.random.default_rng(2)
    found = []
    for _ in range(200):
        pairs = paired_tows(CURVES["constant"], 40, rng).assign(x=0.0, offset=0.0, new_effort=1, reference_effort=1)
        (log_factor,), (log_se,) = fit_curve(CONSTANT, pairs).at(np.zeros(1))
        ratio = ratio_estimate(pairs, "number")
        found.append([np.exp(log_factor), np.exp(log_factor) * log_se, ratio["factor"], ratio["se"]])
    for estimate, se in np.array(found).T.reshape(2, 2, -1):
        assert estimate.mean() == pytest.approx(3, rel=0.02)
        assert 0.84 <= np.mean(np.abs(estimate - 3) < 1.645 * se) <= 0.95


def test_the_likelihood_is_scipys_beta_binomial():
    pairs = paired_tows(CURVES["constant"], 30, np.random.default_rng(3), precision=5).assign(x=0.0, offset=0.0)
    curve = fit_curve(CONSTANT, pairs)
    share, precision = expit(curve.parameters[0]), np.exp(curve.parameters[1])
    total = pairs["new_number"] + pairs["reference_number"]
    expected = -stats.betabinom.logpmf(pairs["new_number"], total, precision * share, precision * (1 - share)).sum()
    assert curve.negative_log_likelihood == pytest.approx(expected)


def test_seasons_that_differ_get_their_own_factors_and_effort_is_allowed_for():
    rng = np.random.default_rng(4)
    seasons = {"Spring": 2 * 1.5, "Autumn": 5 * 1.5}
    pairs = pd.concat(paired_tows(np.full(len(LENGTHS_CM), p), 100, rng).assign(season=s) for s, p in seasons.items())
    result = fit(pairs.assign(new_effort=30, reference_effort=20), model="constant")
    assert {row["season"]: row["factor"] for row in result["factors"]} == pytest.approx(
        {"spring": 2, "fall": 5}, rel=0.07
    )


def test_the_output_is_a_calibrations_table(tmp_path):
    """Twelve pairs with 3 times the fish and twice the weight."""
    old = np.arange(1, 13) * 10
    columns = {"reference_number": old, "new_number": 3 * old, "reference_weight_kg": old, "new_weight_kg": 2 * old}
    pd.DataFrame({"pair": range(12), **columns}).to_csv(tmp_path / "pairs.csv", index=False)
    result = codend.fit("calibration", tmp_path / "pairs.csv", {"survey": "s", "species": "77", "vessel": "HB"})
    assert_fit_declared("calibration", result)
    (row,) = pd.read_csv(io.StringIO(result["calibrations_csv"])).to_dict("records")
    assert row["vessel"] == "HB"
    assert (row["number_multiplier"], row["weight_multiplier"]) == pytest.approx((1 / 3, 1 / 2), rel=1e-3)
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda pairs: pairs[pairs["pair"] <= 4], "needs 10 pairs"),
        (lambda pairs: pairs.assign(reference_number=0), "caught nothing"),
        (lambda pairs: pairs.assign(new_effort=pairs["pair"] - 1), "pair 1 has an effort of 0"),
        (lambda pairs: pairs.assign(length_cm=pairs["length_cm"].where(pairs["pair"] != 3)), "empty for pair 3"),
    ],
)
def test_unusable_pairs_are_refused(change, cause):
    with pytest.raises(DataError, match=cause):
        fit(change(paired_tows(CURVES["constant"], 20, np.random.default_rng(5))))
