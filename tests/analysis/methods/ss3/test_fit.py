"""The fit of Stock Synthesis's input files: against SS3's own results, and on an invented model."""

import json
from dataclasses import replace

import numpy as np
import pytest

from codend.analysis.diagnostics.reruns import diagnose
from codend.analysis.errors import DataError
from codend.analysis.methods.ss3 import native
from codend.analysis.methods.ss3.files import read_inputs, read_parameter_file
from codend.analysis.methods.ss3.model.model import Ss3Model
from codend.analysis.methods.ss3.native.search import search
from codend.analysis.methods.ss3.settings import Ss3Settings
from tests.analysis.methods.ss3 import invented
from tests.analysis.methods.ss3.at_estimates import CASES, case_files
from tests.support import shared

QUICK = ("small", "red_hake_like", "small_f_params_timevary", "vendace")
BETTER_THAN_SS3 = ("bonito", "bc_yellowmouth_2021")  # SS3 stops at another optimum
# These miss the usual 2%. Their F is over a benchmark's, and SS3's errors of benchmarks are not the delta method's.
MISSED_F_ERRORS = ("small_f_params_timevary", "simple_discard")


def cases(quick):
    return [case if case in quick else pytest.param(case, marks=pytest.mark.validate) for case in CASES]


def expected(case):
    return json.loads(shared(f"reference/ss3/cases/{case}/expected.json").read_text())


def estimates_of(case, inputs):
    return read_parameter_file(shared(f"reference/ss3/cases/{case}/estimates.par").read_text(), inputs.control)


def components_at(inputs, values):
    objective = Ss3Model(inputs).objective
    found, *_ = objective.outputs(objective.parameters.unbounded(objective.parameters.starting_from(values)))
    return {name: value.item() for name, value in found.items()}


def assert_components(found, theirs):
    for name in (found.keys() | theirs.keys()) - {"TOTAL"}:
        assert found.get(name, 0) == pytest.approx(theirs.get(name, 0), rel=6e-6, abs=2e-4), name


def assert_series(case, derived, theirs):
    for name in ("SSB", "Recr", "F"):
        for year, value, se in zip(
            *(theirs["fit"]["series"][name][key] for key in ("year", "value", "se")), strict=True
        ):
            if value and year <= theirs["last_year"]:
                assert derived[f"{name}_{year}"].value == pytest.approx(value, rel=1e-3), (name, year)
                if name != "F" or case not in MISSED_F_ERRORS:
                    assert derived[f"{name}_{year}"].se == pytest.approx(se, rel=0.02), (name, year)


def fit(files, **settings):
    return native.fit(files.get, "starter.ss", Ss3Settings(**settings))


@pytest.mark.parametrize("case", cases(CASES[:12]))
def test_the_objective_at_ss3s_estimates(case):
    inputs, theirs = read_inputs(case_files(case)), expected(case)["fit"]
    found = components_at(inputs, estimates_of(case, inputs))
    assert sum(found.values()) == pytest.approx(theirs["objective"], abs=1e-5)
    assert_components(found, theirs["likelihood"])


@pytest.mark.parametrize("case", cases(QUICK))
def test_the_objective_at_the_start_values(case):
    inputs, theirs = read_inputs(case_files(case)), expected(case)["initial"]["likelihood"]
    depletion_fleets = [at for at, fleet in enumerate(inputs.data.fleets) if fleet.index_units == 34]
    model = Ss3Model(replace(inputs, starter=replace(inputs.starter, last_phase=0)))
    if depletion_fleets:  # in its first phase, SS3 then fits that index and the catches alone
        model.lambdas |= {(code, at): 0 for code in range(1, 8) for at in range(len(inputs.data.fleets))}
        model.lambdas |= {(10, None): 0} | {(1, at): 1 for at in depletion_fleets}
    found = search(model)[0].run.components
    rise = np.sqrt(1 + found["Crash_Pen"]) - 1  # SS3 prints this penalty of itself, added to what it came from
    twice = found["Crash_Pen"] + 1000 * rise / (1000 - rise)
    assert_components(found | {"Crash_Pen": (1 + 1000 * twice / (1000 + twice)) ** 2 - 1}, theirs)


@pytest.mark.parametrize("case", cases(QUICK))
def test_the_fit_from_the_files_start_values(case):
    record, theirs = fit(case_files(case)), expected(case)
    assert record.problem is None
    assert sum(each.is_estimated for each in record.parameters) == theirs["fit"]["parameter_count"]
    if case in BETTER_THAN_SS3:
        assert record.objective < theirs["fit"]["objective"] - 0.1
        return
    assert record.objective == pytest.approx(theirs["fit"]["objective"], abs=0.01)
    assert_series(case, record.derived, theirs)
    for name, by_fleet in theirs["fit"].get("likelihood_by_fleet", {}).items():
        ours = record.fleet_components.get(f"{name}_like", np.zeros(len(by_fleet)))
        assert ours == pytest.approx(by_fleet, rel=1e-4, abs=0.01), name


@pytest.mark.validate
@pytest.mark.xfail(strict=True, reason="the errors of F over a benchmark's are 2.5% and 3.6% from SS3's")
@pytest.mark.parametrize("case", MISSED_F_ERRORS)
def test_the_errors_of_f_over_a_benchmark_are_within_2_percent(case):
    derived, theirs = fit(case_files(case)).derived, expected(case)
    errors = dict(zip(*(theirs["fit"]["series"]["F"][key] for key in ("year", "se")), strict=True))
    errors = {year: se for year, se in errors.items() if se and year <= theirs["last_year"]}
    assert {year: derived[f"F_{year}"].se for year in errors} == pytest.approx(errors, rel=0.02)


@pytest.mark.validate
@pytest.mark.parametrize("case", BETTER_THAN_SS3)
def test_ss3s_optimum_is_a_local_one_with_its_standard_errors(case, monkeypatch):
    def from_estimates(model):
        return search(model, estimates_of(case, model.inputs))

    monkeypatch.setattr("codend.analysis.methods.ss3.native.fitting.search", from_estimates)
    record, theirs = fit(case_files(case)), expected(case)
    assert record.objective == pytest.approx(theirs["fit"]["objective"], abs=0.01)
    assert_series(case, record.derived, theirs)


def test_predictions_at_the_start_values_are_ss3s():
    files = case_files("small")
    theirs = json.loads(shared("reference/ss3/cases/small/initial_arrays.json").read_text())
    record = fit(
        files,
        fixed_parameters={each.label: each.start for each in read_inputs(files).control.parameters if each.phase > 0},
    )
    assert "estimate no parameter" in record.problem
    indices = np.concatenate([each.predicted for each in record.totals if each.kind == "index"])
    assert indices == pytest.approx([row[2] for row in theirs["index_fleet_year_predicted"]], rel=1e-5)
    by_sex = (theirs["numbers_at_age"][f"2015 sex {sex}"] for sex in (1, 2))
    assert record.at_age.numbers[4] == pytest.approx(np.add(*by_sex), rel=1e-5)
    curve = next(each for each in record.curves if (each.kind, each.fleet, each.sex) == ("age", 1, "female"))
    assert curve.values == pytest.approx(theirs["age_selectivity_first_year"]["Asel2 fleet 1 sex 1"], rel=1e-5)
    assert record.biology[0].length == pytest.approx(theirs["biology_by_sex"][0]["Len_Beg"], rel=1e-5)


@pytest.fixture(scope="module")
def base():
    return fit(invented.files())


def test_a_simulated_stock_is_recovered(base):
    assert base.problem is None
    assert base.reruns.base.series["ssb"] == pytest.approx(invented.simulated()[0], rel=0.15)


def test_standard_errors_by_differences_are_those_of_the_exact_hessian():
    model = Ss3Model(read_inputs(invented.files()))
    found, _ = search(model)
    exact = np.linalg.inv(model.objective.hessian(found.y))
    assert np.diag(found.metric) == pytest.approx(np.diag(exact), rel=1e-3)


@pytest.mark.parametrize("method", ["2 3 0.1 1 0", "2 3 0.1 2 0", "4 3 1 0.1 3 -9999 0 0 6"])
def test_fs_as_parameters_agree_with_the_hybrid_method_when_catches_are_precise(base, method):
    record = fit(invented.files(f_method=method))
    assert record.problem is None
    assert len(record.reruns.parameters) - len(base.reruns.parameters) in (15, 30)
    assert record.annual.fleet_f[:, :15] == pytest.approx(base.annual.fleet_f[:, :15], rel=0.01)


def test_a_peel_is_the_fit_with_that_retrospective_year(base):
    peel, direct = base.reruns.peeled(3), fit(invented.files(retrospective=-3))
    assert peel.years[-1] == 2012
    assert peel.objective == pytest.approx(direct.objective, abs=1e-5)
    assert peel.series["ssb"] == pytest.approx(direct.annual.ssb[:12], rel=1e-4)
    assert max(each.year for each in direct.samples) == 2012


def test_the_shared_diagnostics():
    m = "NatM_uniform_Fem_GP_1"
    profiles = {"SR_LN(R0)": [9.0], f"fixed_parameters.{m}": [0.25, 0.3]}
    settings = {"jitters": 2, "profiles": profiles, "sensitivities": {"free": {"estimated_parameters": [m]}}}
    record = fit(invented.files(), **settings)
    found = diagnose(record.reruns, Ss3Settings(**settings), {}).summary
    held, lower_m, same_m = (point["objective"] for point in found["profiles"]["points"])
    assert found["jitter"]["same_optimum"] == 2
    assert held == pytest.approx(fit(invented.files(log_r0="6 13 9 0 0 0 -1")).objective, abs=1e-4)
    assert same_m == pytest.approx(record.objective, abs=1e-5)
    assert record.reruns.changed({"estimated_parameters": [m]}).objective < min(lower_m, same_m)


def test_a_lambda_of_a_later_phase_defines_the_objective():
    phased = invented.files(lambdas="5 1 1 0 1\n5 1 2 0.5 1")
    phased["control.ss"] = phased["control.ss"].replace("-9999 0 0\n1 1\n", "-9999 0 0\n2 1\n")
    late, throughout = fit(phased), fit(invented.files(lambdas="5 1 1 0.5 1"))
    assert late.objective == pytest.approx(throughout.objective, abs=1e-5)


def test_a_predator_is_left_out_of_f(base):
    record = fit(invented.files(), predation_fleets=["line"])
    assert record.reruns.base.series["f"] == pytest.approx(base.annual.fleet_f[0, :15])
    assert record.at_age.f + record.at_age.natural_mortality == pytest.approx(base.at_age.f + invented.M)


def test_a_parameter_whose_optimum_is_beyond_its_bound_ends_on_it():
    record = fit(invented.files(log_r0="9.5 13 13 0 0 0 1"))
    assert record.problem is None
    assert [(each.label, each.value) for each in record.parameters if each.is_on_bound] == [
        ("SR_LN(R0)", pytest.approx(9.5))
    ]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fixed_parameters": {"SR_steep": 0.5}}, "no parameter SR_steep. The nearest: SR_BH_steep"),
        ({"fixed_parameters": {"SR_BH_steep": 1.5}}, "SR_BH_steep must be from 0.2 to 1"),
        ({"fixed_parameters": {"SR_autocorr": 0.5}}, "cannot be fixed or estimated by a setting"),
        ({"estimated_parameters": ["SR_LN(R0)"]}, "estimated already"),
        ({"predation_fleets": ["Trawl", "Line"]}, "at least one fleet must be a fishery"),
    ],
)
def test_settings_that_do_not_suit_the_model_are_refused(settings, message):
    with pytest.raises(DataError, match=message):
        fit(invented.files(), **settings)
