import itertools

import numpy as np
import pytest

from codend.analysis.diagnostics.checklist import checklist
from codend.analysis.diagnostics.reruns import diagnose
from codend.analysis.diagnostics.residuals import Observations, Series
from codend.analysis.diagnostics.retrospective import retrospective
from codend.analysis.diagnostics.runs import Reruns
from codend.analysis.diagnostics.settings import RerunSettings
from codend.analysis.fitting.fit import SERIES, Run
from codend.analysis.methods.asap.settings import AsapSettings
from codend.analysis.methods.delay_difference.bootstrap import centred


def run(*values, converged=True, objective=0.0):
    return Run(2000 + np.arange(len(values)), {"ssb": np.array(values, float)}, objective, converged)


def test_mohns_rho_leaves_out_a_peel_that_did_not_converge():
    peels = {1: run(*[100] * 8, 120), 2: run(*[100] * 7, 110), 3: run(*[100] * 6, 900, converged=False)}
    result = retrospective(Reruns(run(*[100] * 10), None, peels.get), 3, {"ssb": np.full(10, 5.0)})
    found = result.summary
    assert found["mohns_rho"]["ssb"] == pytest.approx(0.15)
    assert found["adjusted"]["ssb"] == pytest.approx(100 / 1.15)
    assert found["is_major"]
    assert "2006" in result.warnings[0]


def outcome(words, **changes):
    """The one item with these words, and whether the fit is acceptable, for a sound fit with these changes."""
    sound = dict(f=[0.2], converged=True, problem=None, convergence="", francis=[], ssb=[100.0], ssb_se=[5.0])
    found = checklist(sound | dict(rmse=[], retrospective=None, jitter=None) | changes, on_bounds=[])
    (passed,) = (item["passed"] for item in found["checklist"] if words in item["check"])
    return passed, found["acceptable"]


@pytest.mark.parametrize(
    ("converged", "se", "is_minor", "are_enough"),
    [(7, 5, True, True), (6, 5, True, False), (3, 5, False, False), (0, 5, False, False), (7, np.nan, False, True)],
)
def test_a_pattern_is_minor_only_on_most_of_the_peels_and_a_known_interval(converged, se, is_minor, are_enough):
    reruns = Reruns(run(*[100] * 15), None, lambda years: run(*[101] * (15 - years), converged=years <= converged))
    found = retrospective(reruns, 7, {"ssb": np.full(15, se)}).summary
    assert outcome("pattern is minor", retrospective=found) == (is_minor, is_minor)
    assert outcome("at least 5 peels", retrospective=found)[0] is are_enough


def test_a_rho_from_few_peels_is_flagged():
    reruns = Reruns(run(*[100] * 15), None, lambda years: run(*[101] * (15 - years)))
    found = retrospective(reruns, 2, {"ssb": np.full(15, 5.0)}).summary
    assert outcome("at least 5 peels", retrospective=found) == (False, True)


@pytest.mark.parametrize(
    ("ends", "passed"),
    [
        ([(True, 0.0), (False, 9.0)], True),
        ([(True, 0.0), (False, -9.0)], False),
        ([(False, 9.0), (False, np.nan)], False),
    ],
)
def test_jittered_starts_that_do_not_converge_are_reported_and_still_count(ends, passed, monkeypatch):
    monkeypatch.setattr("codend.analysis.parallel.cores", lambda: 1)
    runs = (run(100, converged=converged, objective=objective) for converged, objective in ends)
    found = diagnose(Reruns(run(100), None, None, lambda rng: next(runs)), RerunSettings(jitters=2), {}).summary
    assert outcome("jittered start", jitter=found["jitter"]) == (passed, passed)
    assert "of 2 jittered starts did not converge" in found["warnings"][0]


def test_failed_profile_points_and_sensitivity_runs_and_a_better_optimum_are_reported():
    points = {1: run(100, converged=False), 2: run(100, objective=-3.0), 3: run(100, objective=3.0)}
    reruns = Reruns(run(100), lambda _: points[1], None, held=lambda _, value: points[value], parameters=["log_q"])
    settings = RerunSettings(profiles={"log_q": [1, 2, 3]}, sensitivities={"odd": {"seed": 2}})
    failed, better, sensitivity = diagnose(reruns, settings, {}).warnings
    assert "did not converge at log_q = 1," in failed
    assert "better fit at log_q = 2," in better
    assert "odd did not converge" in sensitivity


def test_an_unknown_cv_fails_the_check_on_precision():
    assert outcome("has a CV") == (True, True)
    assert outcome("has a CV", ssb_se=[np.nan]) == (False, False)


@pytest.mark.parametrize(("years", "passed"), [(9, False), (3, None)])
def test_residuals_of_one_sign_do_not_pass_the_runs_test(years, passed):
    series = Series("index", "a", np.arange(years), np.full(years, 2.0), np.ones(years), np.ones(years))
    assert outcome("runs test", rmse=Observations([series]).summary()["rmse"])[0] is passed


def refits(kept, median=1.0):
    names, values = (*SERIES, "ungrown"), median * np.exp(0.2 * np.linspace(-1, 1, kept))
    rows = [dict.fromkeys(names, np.array([value])) for value in values]
    return centred(rows, 1000, dict.fromkeys(names, np.ones(1)))


def test_bootstrap_refits_that_fail_are_reported_and_a_minority_is_not_used():
    assert refits(1000).warnings == []
    assert refits(999).warnings == ["1 of 1,000 bootstrap refits did not converge, and are left out."]
    assert refits(499).estimates == {}
    assert "draw from the covariance" in refits(499).warnings[0]


def test_centring_the_bootstrap_reports_the_bias_that_it_removes():
    found = refits(1000, median=1.2)
    assert np.median(found.estimates["ssb"]) == pytest.approx(1)
    assert "last SSB is 120% of the estimate" in found.warnings[0]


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


@pytest.mark.parametrize(("f", "is_plausible"), [([0.001, 0.01], True), ([0.001, 0.002], False), ([0.3, 5], False)])
def test_a_stock_that_the_catch_never_touches_or_that_cannot_yield_it_is_not_acceptable(f, is_plausible):
    assert outcome("plausible beside the catch", f=f) == (is_plausible, is_plausible)
