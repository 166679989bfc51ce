"""The model built from the marts, against a stock that is simulated month by month with no code of the model's."""

import pytest

import codend
from codend.analysis.methods.ss3.method import METHOD
from tests.analysis.methods.ss3 import unaged_marts as marts
from tests.support import write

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
