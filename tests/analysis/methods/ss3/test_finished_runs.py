"""Finished runs of Stock Synthesis: an invented one, and eight real ones where they are on this machine."""

import gzip
import json
import re
import subprocess
import sys
from math import log, sqrt
from statistics import NormalDist

import numpy as np
import pytest

import codend
from codend.analysis.management.archive_comparison import compare
from codend.analysis.methods.ss3.finished import compositions, fits
from codend.analysis.methods.ss3.finished.report import read_run
from codend.analysis.methods.ss3.finished.tables import Output
from codend.assessment.files.fit import fit_files
from codend.assessment.files.record import assessment_of
from codend.assessment.results_folder import write_results
from codend.inputs import Inputs
from codend.reports.results import Results
from codend.workspace import text_files
from codend.workspace.paths import Workspace
from tests.analysis.methods.ss3 import written_report as written
from tests.declared_results import assert_folder_declared
from tests.support import shared, write

STATUS = {"status": {"f_threshold": {"method": "ss3"}, "biomass_target": {"reference": "btgt"}}}
ADVICE = STATUS | {"advice": {"p_star": 0.4}}
OVER_FMSY = {"f_basis": "(F)/(Fmsy);_with_F=sum(full_Fs)", "f_divisor": 0.3}
EGGS = {"eggs": ("Eggs_scalar", 0.001, "Eggs_exp_len", 3)}
PHI = NormalDist().cdf


def log_sd(cv):
    return sqrt(log(1 + cv**2))


@pytest.fixture
def fit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def fitted(settings=None, beside=None, text=None, **changes):
        write(tmp_path, {"Report.sso": (text or written.report(**changes)).encode(), **(beside or {})})
        return fit_files("ss3", tmp_path / "Report.sso", settings)

    return fitted


def test_areas_seasons_sexes_and_morphs_are_summed(fit):
    found = fit()
    summary, tables = found.summary, found.result.frames()
    assert [summary[key] for key in ("areas", "seasons", "sexes", "morphs")] == [2, 2, 2, 2]
    assert summary["years"] == list(written.YEARS)
    last = [summary[key][-1] for key in ("ssb", "ssb_se", "f", "f_se", "recruits", "biomass", "biomass_se")]
    assert last == [550, 110, 0.28, 0.028, 400, 3000, None]
    assert summary["units"] == {"biomass": "mt", "ssb": "mt", "recruits": "thousands", "f": "per year"}
    assert summary["reference_names"] == {"spr": "F45%", "btgt": "F at B40%", "msy": "Fmsy"}
    assert tables["at_age"].query("year == 2020")["number"].tolist() == [400, 240, 160]
    assert tables["at_age"].query("age == 1")["f"].to_numpy() == pytest.approx(0.3)
    assert tables["apical_f"]["f"].to_numpy() == pytest.approx(0.1)
    assert tables["curves"].query("kind == 'length'")["first_year"].unique().tolist() == [2011, 2016]


def test_years_without_derived_quantities_come_from_the_time_series(fit):
    summary = fit(text=re.sub(r"(SSB|Recr)_2012 .*\n", "", written.report())).summary
    assert [summary[key][1] for key in ("ssb", "ssb_se", "recruits")] == [950, None, 400]


def test_each_fit_has_the_residual_of_its_own_errors(fit):
    rows = fit().result.frames()["fits"].set_index(["kind", "name", "year"]).sort_index()["residual"]
    assert rows["index", "Survey", 2011].item() == pytest.approx(log(11 / 10.5) / 0.2)
    assert 2015 not in rows["index", "Survey"]
    assert rows["index", "Larvae", 2012].item() == pytest.approx(-2)
    assert rows["discards", "Trawl"].tolist() == pytest.approx([1, -1])
    assert rows["mean weight", "Trawl"].tolist() == pytest.approx([1])


def test_compositions_are_told_apart_and_skipped_samples_left_out(fit):
    tables = fit(beside={"compreport.sso.gz": gzip.compress(written.compositions().encode())}).result.frames()
    lengths = tables["compositions"].query("kind == 'length'")
    assert set(lengths["name"]) == {"Trawl, retained"}
    assert lengths["observed"].tolist() == pytest.approx([0.3, 0.7] * 2)
    assert tables["compositions"].query("kind == 'age'")["observed"].tolist() == [0.6, 0.4]
    assert tables["age_at_length"][["length", "observed", "predicted"]].to_numpy().tolist() == [[20, 1.75, 1.5]]


def test_a_companion_of_another_run_is_not_read(fit):
    found = fit(beside={"CompReport.sso": written.compositions("Tue Jan 2 09:00:00 2024")})
    assert "compositions" not in found.result.frames()
    assert any("from another run" in warning for warning in found.summary["warnings"])


def test_status_and_advice_rest_on_the_runs_own_points_and_forecast(fit):
    summary = fit(ADVICE, {"Forecast-report.sso": "1:  Forecast_using_Fspr: 0.2\n"}).summary
    status, advice = summary["status"], summary["advice"]
    assert [status[key] for key in ("f_threshold", "biomass_threshold", "ofl_mt", "ofl_year")] == [0.2, 400, 120, 2021]
    assert (status["overfished"], status["overfishing"]) == (False, True)
    assert status["p_overfished"] == pytest.approx(PHI(log(400 / 550) / log_sd(0.15)), abs=1e-3)
    assert status["p_overfishing"] == pytest.approx(PHI(log(1.4) / (sqrt(2) * log_sd(0.1))), abs=1e-3)
    assert any("independent" in warning for warning in status["warnings"])
    assert advice["abc_mt"] == pytest.approx(120 * np.exp(NormalDist().inv_cdf(0.4) * log_sd(0.25)), rel=1e-3)
    assert advice["discards_mt"] == pytest.approx(0.2 * advice["acl_mt"])


def test_the_chances_take_the_runs_correlation(fit):
    status = fit(STATUS, {"covar.sso": written.correlations(("annF_SPR", "F_2020", -0.5))}).summary["status"]
    assert status["p_overfishing"] == pytest.approx(PHI(log(1.4) / (sqrt(3) * log_sd(0.1))), abs=1e-3)
    assert not any("independent" in warning for warning in status["warnings"])


def test_f_over_a_reference_is_compared_with_reference_points_on_its_own_scale(fit):
    summary, plain = fit(STATUS, **OVER_FMSY).summary, fit(STATUS).summary
    assert (summary["f"][-1], summary["f_se"][-1]) == pytest.approx((0.28 / 0.3, 0.028 / 0.3), rel=1e-5)
    assert (summary["units"]["f"], summary["f_divisor"]) == ("times Fmsy", 0.3)
    assert summary["reference_points"]["msy"]["f"] == 1
    assert f"F itself is at most {max(plain['f']):.2g}" in [check["detail"] for check in summary["checklist"]]
    assert summary["status"]["f_threshold"] == pytest.approx(plain["status"]["f_threshold"] / 0.3)
    assert summary["status"]["overfishing"] is True  # F is under Fmsy, but over the threshold
    assert summary["status"]["ofl_mt"] == plain["status"]["ofl_mt"]


def test_a_threshold_given_as_a_number_is_on_the_scale_of_the_ratio(fit):
    status = fit({"status": {"f_threshold": {"value": 1}, "biomass_target": {"method": "ss3"}}}, **OVER_FMSY)
    found = status.summary["status"]
    assert found["overfishing"] is False
    assert found["p_overfishing"] == pytest.approx(0.245, abs=0.005)  # Φ(ln(0.28 / 0.3) / 0.0998)


@pytest.mark.parametrize(
    ("rules", "beside", "changes", "cause"),
    [
        ({"f_threshold": {"method": "ss3", "reference": "msy"}}, {}, {}, "which is not the F threshold"),
        ({}, {"Forecast-report.sso": "4:  Forecast_using_ave_F_from:_2018_2020\n"}, {}, "not at any of its reference"),
        ({}, {}, {"f_basis": "_abs_F;_with_F=Exploit(bio)", "ofl": 150}, "an F of about 0.25"),
        ({}, {}, {"ofl": 150}, "do not show at which F"),
        ({}, {}, {"seasons": "0.125 0.125"}, "3 months long"),
        ({"control_rule": True}, {}, {}, "without the control rule"),
    ],
)
def test_an_ofl_is_not_given_unless_it_is_annual_and_at_the_f_threshold(fit, rules, beside, changes, cause):
    summary = fit(ADVICE | {"status": STATUS["status"] | rules}, beside, **changes).summary
    assert (summary["status"]["ofl_mt"], summary["advice"]["abc_mt"]) == (None, None)
    assert cause in " ".join(summary["status"]["warnings"])


def test_the_settings_name_the_forecasts_reference_and_year(fit):
    status = fit(STATUS | {"forecast_reference": "msy", "ofl_year": 2022}, ofl=170).summary["status"]
    assert [status[key] for key in ("f_threshold", "ofl_mt", "ofl_year")] == [0.3, 170, 2022]


@pytest.mark.parametrize(
    ("text", "failure"),
    [
        (written.report(gradient=0.5), "did not converge"),
        (written.report(gradient="nan"), "did not converge"),
        (written.report(sd=0, hessian="0 is ln(determinant). Hessian is not positive definite"), "did not converge"),
        (written.report(active="_", sd=0), "estimated nothing"),
        (written.report().partition("NUMBERS_AT_AGE report:35\nArea")[0], "was cut short"),
        (written.report()[:-30], "was cut short"),
    ],
    ids=range(6),
)
def test_a_failed_run_says_so_and_gives_no_status(fit, text, failure):
    summary = fit(ADVICE, text=text).summary
    assert (summary["converged"], summary["acceptable"], summary["reference_points"]) == (False, False, {})
    assert summary["warnings"][0].startswith(f"Stock Synthesis {failure}")
    assert [summary["status"][key] for key in ("overfished", "overfishing", "ofl_mt")] == [None] * 3


def test_without_a_hessian_there_are_findings_but_no_errors_or_chances(fit):
    summary = fit(ADVICE, sd=0, hessian="Not requested.").summary
    assert (summary["converged"], summary["acceptable"], summary["ssb_se"][-1]) == (True, False, None)
    assert (summary["status"]["overfishing"], summary["status"]["p_overfishing"]) == (True, None)
    assert summary["advice"]["abc_mt"] is None
    assert any("without a Hessian" in warning for warning in summary["warnings"])


def test_a_run_that_stopped_before_its_benchmarks_has_no_status(fit):
    text = re.sub(r"(?m)^(\w+_(MSY|SPR|Btgt|202[12])) .*", r"\1 0 0", written.report(sd=0, hessian=""))
    summary = fit(STATUS, text=re.sub(r"(FORE \d) \d+", r"\1 0", text)).summary
    assert (summary["reference_points"], summary["forecast"], summary["status"]["overfishing"]) == ({}, [], None)


def test_other_runs_are_its_peels_and_sensitivity_runs(fit):
    others = {f"{year}.sso": written.report(retro_year=year, scale=scale) for year, scale in ((2018, 1.3), (2019, 1.1))}
    settings = {"peel_files": list(others), "sensitivities": {"high": {"file": "high.sso"}}}
    summary = fit(settings, others | {"high.sso": written.report(scale=2, **OVER_FMSY)}).summary
    assert summary["retrospective"]["mohns_rho"]["ssb"] == pytest.approx(0.2)
    high = summary["sensitivities"]["runs"][1]
    assert (high["ssb"], high["f"]) == pytest.approx((1100, 0.28))


@pytest.mark.parametrize(
    ("settings", "changes", "cause"),
    [
        ({"peels": 3}, {}, "under peel_files"),
        ({"jitters": 3}, {}, "jitters: it has no effect on a finished run"),
        ({"peel_files": "other.sso"}, {}, "is no peel"),
        ({"peel_files": "other.sso"}, {"retro_year": 2018}, "none ends in 2019"),
        ({"peel_files": "absent.sso"}, {}, "no file absent.sso"),
        ({"sensitivities": {"a": {"file": "other.sso"}}}, EGGS, "not in the base run's unit"),
        ({"sensitivities": {"a": {"file": "other.sso"}}}, {"f_basis": "_abs_F;_with_F=Exploit(bio)"}, "its F is"),
        ({"spawning_unit": "eggs"}, {}, "is in mt"),
        ({"ofl_year": 2030}, {}, "its forecast is of 2021-2022"),
        (STATUS | {"projections": True}, {}, "cannot project"),
    ],
)
def test_what_a_finished_run_cannot_do_is_refused(fit, settings, changes, cause):
    with pytest.raises(codend.InputError, match=cause):
        fit(settings, {"other.sso": written.report(**changes)})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("#V3.30.22.00", "#V3.24U", "only 3.30 is read"),
        ("SSB_2013 900", "SSB_2013 9oo", r"line \d+, table DERIVED_QUANTITIES: Value is '9oo'"),
        ("\n2 2013 TIME 1 1500", "\n2 2014 TIME 1 1500", "TIME_SERIES: 2013 does not have one row"),
        ("2 Survey 2013", "9 Survey 2013", "INDEX_2: there is no fleet 9"),
        ("PARAMETERS report:5", "", "the table PARAMETERS is missing"),
    ],
)
def test_damage_is_named_with_its_table(fit, old, new, cause):
    with pytest.raises(codend.InputError, match=cause):
        fit(text=written.report().replace(old, new))


def damaged(text, rng):
    lines = text.splitlines(keepends=True)
    at = rng.integers(len(lines))
    cells = lines[at].split() or [""]
    cells[rng.integers(len(cells))] = rng.choice(["", "x", "nan", "-1", "0", "1e300", "99999", "_", "2.5"])
    return "".join([*lines[:at], " ".join(cells) + "\n", *(lines[at + 1 :] if rng.random() < 0.9 else ())])


@pytest.mark.parametrize("count", [60, pytest.param(1500, marks=pytest.mark.validate)])
def test_no_damage_gives_a_traceback(fit, count):
    rng, refused = np.random.default_rng(count), 0
    short = re.sub(r"(?s)NUMBERS_AT_AGE report:35\nArea.*?\n\n", "", written.report())
    for _ in range(count):
        try:
            text, samples = damaged(short, rng), damaged(written.compositions(), rng)
            fit(ADVICE, {"CompReport.sso": samples if rng.random() < 0.3 else written.compositions()}, text)
        except codend.InputError:
            refused += 1
    assert 0 < refused < count


def test_windows_line_ends_and_stray_bytes_change_nothing(fit):
    usual = fit().summary
    text = written.report().replace("\n", "\r\n").encode().replace(b"an_invented", b"\xe9\xc3\xa9\x81")
    assert fit(beside={"Report.sso": text.rstrip()}).summary == usual


def test_gzip_is_held_to_its_limit(fit, monkeypatch):
    packed = gzip.compress(written.report().encode())
    with pytest.raises(codend.InputError, match="damaged or was cut short"):
        fit(beside={"Report.sso": packed[:-20]})
    monkeypatch.setattr(text_files, "MAX_MODEL_BYTES", 2 * len(packed))
    with pytest.raises(codend.InputError, match="unpacks to over"):
        fit(beside={"Report.sso": packed})


def test_eggs_are_never_called_mt_or_biomass(fit, tmp_path):
    with pytest.raises(codend.InputError, match="is not in mt"):
        fit({"spawning_unit": "mt"}, **EGGS)
    fit(beside={"CompReport.sso": written.compositions()}, **EGGS)
    codend.fit("ss3", "Report.sso", ADVICE | {"spawning_unit": "billion eggs"}, report="out", formats="html")
    assert_folder_declared(tmp_path / "out/results")
    page = (tmp_path / "out/report.html").read_text("utf-8").replace("&nbsp;", " ")
    page = " ".join(re.sub(r'src="[^"]*"', "", page).split())
    assert "Spawning output was 550 billion eggs" in page
    assert not re.search(r"SSB|[Ss]pawning biomass|(550|800|400) mt", page)
    assert "CompReport.sso" in page


def test_archives_compare_only_what_is_in_the_same_unit(fit, tmp_path):
    def results(name, **given):
        assessment = assessment_of(fit(STATUS | {"file": "Report.sso"}, **given))
        write_results(tmp_path / name, assessment.summary, assessment.tables, {})
        return Results(tmp_path / name)

    then = results("then")
    revised = compare(results("revised", text=written.report().replace("2012 2 10 10 ", "2012 2 10 12 ")), "a", then)
    assert revised.summary["same_basis"]
    assert revised.tables["revisions"].to_numpy().tolist() == [
        ["Model file, index, Survey, season 2", 2012, 10, 12, pytest.approx(0.2)]
    ]
    in_eggs = compare(results("eggs", **EGGS), "a", then)
    assert "Biomass" not in in_eggs.tables["reference_points"]["label"].tolist()


def test_a_stock_reads_the_companions_and_only_within_its_workspace(tmp_path):
    stock = "name: A\nmethods: {ss3: {file: run/Report.sso}}"
    files = {"codend.yml": "", "stocks/a.yml": stock, "run/Report.sso": written.report()}
    root = write(tmp_path / "w", files | {"run/covar.sso.gz": gzip.compress(written.correlations().encode())})
    inputs = Inputs(Workspace(root))
    assert [file.name for file in inputs.named_files("a").values()] == ["run/Report.sso", "run/covar.sso.gz"]
    assert root / "run/covar.sso.gz" in inputs.named_paths
    write(tmp_path, {"outside.sso": written.compositions(), "w/run/CompReport.sso": tmp_path / "outside.sso"})
    with pytest.raises(codend.InputError, match="outside the workspace"):
        inputs.named_files("a")


def test_reading_a_run_imports_nothing_heavy(fit):
    fit()
    script = "import sys, codend; codend.fit('ss3', 'Report.sso'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "casadi", "scipy", "matplotlib", "duckdb"} & set(loaded)


# Each real run's failure, whether its spawning output is a weight, and the reference point of its OFL.
REAL = {
    "small": (None, True, "spr"),
    "chilean_hake": (None, False, None),
    "bothnian_herring": (None, True, None),
    "western_baltic_cod": ("did not converge", True, None),
    "indian_ocean_albacore": (None, True, None),
    "alaska_skate": (None, True, "spr"),
    "growth_timevary": ("estimated nothing", True, None),
    "adriatic_hake": (None, True, "msy"),
}


def unpacked(path):
    return gzip.decompress(path.read_bytes()).decode("latin-1") if path.exists() else None


@pytest.mark.parametrize("name", REAL)
def test_a_real_run_gives_its_expected_values(name):
    folder = shared(f"reference/ss3/outputs/{name}")
    expected, text = json.loads((folder / "expected.json").read_text()), unpacked(folder / "Report.sso.gz")
    found = fit_files("ss3", folder / "Report.sso.gz", None)
    summary, record = found.summary, read_run("Report.sso", text, None, 0.01)
    assert (summary.get("failure"), summary["is_ssb_a_weight"], summary["forecast_reference"]) == REAL[name]
    assert summary["version"] == expected["ss3_version"]
    for key in ("areas", "seasons", "sexes", "max_gradient"):
        assert summary[key] == expected[key]
    years = [summary["years"][0], summary["years"][-1], record.annual.years[-1]]
    assert years == [expected[key] for key in ("first_year", "last_year", "last_forecast_year")]
    assert (summary["components"] | {"TOTAL": summary["objective"]}).items() >= expected["likelihood"].items()
    assert (len(record.parameters), summary["parameters"]) == (expected["parameter_rows"], expected["estimated_rows"])
    for label, (value, se) in expected["derived"].items():
        assert record.derived[label.replace("Fstd", "annF")] == pytest.approx((value, se or np.nan), nan_ok=True)
    for key, label in (("ssb", "SSB"), ("recruits", "Recr")):
        value, se = expected["derived"][f"{label}_{expected['last_year']}"]
        assert (summary[key][-1], summary[f"{key}_se"][-1]) == (value, se or None)
    annual, at = record.annual, len(summary["years"]) - 1
    last = [annual.ssb[at], annual.recruits[at], annual.summary_biomass[at], annual.dead_catch[:, at].sum()]
    assert last == pytest.approx(list(expected["last_year_from_time_series"].values()), rel=1e-5)

    report = Output("Report.sso", text)
    indices = fits.index_table(report)
    assert len(indices) == expected["index_rows"]
    assert {key: indices.numbers(key)[0] for key in expected["first_index_row"]} == expected["first_index_row"]
    if value_and_se := expected["derived"].get(f"F_{expected['last_year']}"):
        assert summary["f"][-1] == pytest.approx(value_and_se[0], rel=1e-12)
        assert summary["f_se"][-1] == (value_and_se[1] or None)
    if "ages_unweighted" in expected["F_basis"]:  # then the run prints that F apart from any basis
        rows = report.table("EXPLOITATION", "annual_F", is_row=lambda _: True).having("Yr", str(years[1]))
        assert summary["f"][-1] * summary["f_divisor"] == pytest.approx(rows.numbers("annual_F")[0], rel=1e-4)
    if samples := unpacked(folder / "CompReport.sso.gz"):
        kinds = compositions.bin_rows(Output("CompReport.sso", samples)).texts("Kind")
        assert {kind: kinds.count(kind) for kind in set(kinds)} == expected["composition_rows"]
        assert len(found.result.columns["samples"]["size"]) > 0.8 * (len(kinds) - kinds.count("L@A"))
    if (pair := expected.get("first_correlation")) and pair[2] > 0.9:
        assert pair in found.result.frames()["correlations"].to_numpy().tolist()
