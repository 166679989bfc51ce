"""`codend fit` takes each column for what it is, says so, and ignores no setting. All rows are simulated."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import codend
from codend.analysis.methods.scale.method import METHOD
from codend.analysis.methods.scale.results import ScaleSettings
from codend.analysis.outlook.draws import FutureSettings
from codend.examples.simulator import population
from tests.analysis import simulated_models as sim
from tests.support import cli, shared

PRIORS = {"r": {"mean": 0.4, "sd": 0.1}, "k": {"mean": 1000, "sd": 500}}


@pytest.fixture
def fit(tmp_path):
    def fitted(method, table, **settings):
        pd.DataFrame(table).to_csv(tmp_path / "a.csv", index=False)
        return codend.fit(method, tmp_path / "a.csv", settings)

    return fitted


def fished_down(**columns):
    """Schaefer's model, with K 1,000 and r 0.4. Each column is a function of biomass and the share caught."""
    rates, biomass = np.linspace(0.04, 0.3, 25), [1000.0]
    for rate in rates[:-1]:
        biomass.append(biomass[-1] * (1 + 0.4 * (1 - biomass[-1] / 1000) - rate))
    biomass = np.array(biomass)
    seen = biomass * np.random.default_rng(1).lognormal(0, 0.05, 25)
    return {"year": range(2000, 2025), "catch": rates * biomass} | {k: of(seen, rates) for k, of in columns.items()}


@pytest.mark.parametrize(
    ("method", "settings"), [("production", {"priors": PRIORS}), ("aim", {}), ("ismooth", {"indices": "Days Fished"})]
)
def test_effort_is_refused_as_an_index(fit, method, settings):
    with pytest.raises(codend.InputError, match="days_fished measures fishing effort"):
        fit(method, fished_down(days_fished=lambda _, rate: 1000 * rate), **settings)


def test_the_catch_rate_is_taken_from_beside_the_effort(fit):
    table = fished_down(effort=lambda _, rate: 1000 * rate, CPUE=lambda biomass, _: biomass / 1000)
    found = fit("production", table, priors=PRIORS, effective_size=400)
    assert found["biomass"][-1] == pytest.approx(table["catch"][-1] / 0.3, rel=0.2)
    assert found["columns"] == {"year": "year", "catch": "the catch", "CPUE": "index cpue"}
    assert "column effort is not used" in found["warnings"][0]


def test_a_column_of_unknown_meaning_is_taken_with_a_warning_unless_it_is_named(fit):
    table = fished_down(x=lambda biomass, _: biomass)
    assert "Column x is taken as an index" in fit("ismooth", table)["warnings"][0]
    assert not any("Column x" in warning for warning in fit("ismooth", table, indices="x")["warnings"])


@pytest.mark.parametrize(
    ("index", "priors", "cause"),
    [
        ({"kg_per_tow": 0.3}, {"k": "from_index"}, "from_index needs total biomass"),
        ({"index": 0.002}, {"k": "from_index"}, "K is in the catch's unit"),
        ({"index": 0.0002}, {"q": {"lower": 0.05, "upper": 1.1}}, "q is the index over biomass"),
        ({"number_per_tow": 1}, {}, "measures numbers of fish"),
    ],
)
def test_priors_and_indices_in_other_units_are_refused(fit, index, priors, cause):
    table = fished_down(**{name: lambda biomass, _, q=q: q * biomass for name, q in index.items()})
    with pytest.raises(codend.InputError, match=cause):
        fit("production", table, priors=PRIORS | priors)


def test_a_fit_of_absurd_scale_is_not_acceptable(fit):
    in_kg = PRIORS | {"k": {"mean": 1e6, "sd": 2e5}}
    found = fit("production", fished_down(index=lambda biomass, _: biomass), priors=in_kg, effective_size=400)
    failed = [item["check"] for item in found["checklist"] if item["passed"] is False]
    assert "The stock's size is plausible beside the catch" in failed
    assert not found["acceptable"]


def trends():
    years = np.arange(20)
    return {"year": 2000 + years, "index": 10 * 1.1**years, "fall": 10 * 0.9**years, "spring": 12 * 0.9**years}


def test_the_indices_that_the_settings_name_are_the_ones_fitted(tmp_path):
    pd.DataFrame(trends()).to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "a.yml").write_text("indices: [fall, spring]")
    printed = cli("fit", "ismooth", tmp_path / "a.csv", "--settings", tmp_path / "a.yml")
    assert "took year, fall as index fall, spring as index spring" in printed.stderr
    assert codend.fit("ismooth", tmp_path / "a.csv", tmp_path / "a.yml")["multiplier"] == pytest.approx(0.9, abs=0.005)
    assert codend.fit("ismooth", tmp_path / "a.csv")["multiplier"] == pytest.approx(1.1, abs=0.005)


def test_a_stock_files_block_still_fits_a_file_whose_one_index_is_unnamed(fit):
    table = fished_down(index=lambda biomass, _: biomass)
    found = fit("aim", table, index="spring")
    assert found["correlation"] == fit("aim", table)["correlation"]
    assert "no column spring, so its column index is taken" in found["warnings"][0]


def test_indices_in_unlike_units_are_converted_or_refused(fit):
    table = {"year": trends()["year"], "a_kg_per_tow": trends()["index"], "b_g_per_tow": 1000 * trends()["fall"]}
    found = fit("ismooth", table, indices=["a_kg_per_tow", "b_g_per_tow"])
    assert found["multiplier"] == pytest.approx(fit("ismooth", trends(), indices=["index", "fall"])["multiplier"])
    with pytest.raises(codend.InputError, match="have no mean"):
        fit("ismooth", table | {"n_per_tow": 1}, indices=["a_kg_per_tow", "n_per_tow"])


@pytest.mark.parametrize(
    ("method", "settings", "cause"),
    [
        ("ismooth", {"indices": ["fall", "summer"]}, "there is no column summer"),
        ("aim", {"smoothing": "centred"}, "smoothing: it has no effect without smoothing_years"),
        ("aim", {"status": {"retrospective_adjustment": "always"}}, "no effect on a status from an index"),
        ("aim", {"status": {}, "projections": {"years": 1, "scenarios": {"a": [1, 2]}}}, "after its 1 years"),
        ("depth_split", {"advice": {"p_star": 0.4}}, "advice: depth_split gives no basis"),
        ("asap", {"file": "models/other.dat"}, "another file"),
        ("asap", {"sensitivities": {"a": {"peels": 3}}}, "sensitivities.a.peels: it has no effect in a sensitivity"),
        ("asap", {"sensitivities": {"a": {"fleets": {"b": {"full_ages": 3}}}}}, "unless selectivity is by_age"),
    ],
)
def test_a_setting_that_would_be_ignored_is_refused(fit, method, settings, cause):
    with pytest.raises(codend.InputError, match=cause):
        fit(method, trends() | {"catch": 1}, **settings)


def closed_in(closed):
    """1,000 recruits a year, and an F of 0.3 except in the closed years."""
    numbers, rows = 1000 * np.exp(-0.5 * np.arange(4)), []
    for year in range(2010, 2021):
        f = 0.3 * (year not in closed)
        rows += [
            dict(year=year, age=age + 1, catch=n * f / (f + 0.2) * -np.expm1(-f - 0.2)) for age, n in enumerate(numbers)
        ]
        numbers = np.append(1000, numbers[:-1] * np.exp(-f - 0.2))
    return rows


VPA = dict(natural_mortality=0.2, terminal_f=0.3, full_ages="1-3", plus_group=False)


@pytest.mark.parametrize("closed", [(2018,), (2010, 2015, 2016)])
def test_the_vpa_takes_a_closed_year_as_an_f_of_zero(fit, closed):
    found = fit("vpa", closed_in(closed), **VPA)
    assert found["f"] == pytest.approx([0.3 * (year not in closed) for year in found["years"]])
    assert found["recruits"] == pytest.approx([1000] * 11)
    assert found["pattern"] == pytest.approx([1] * 4)


def test_the_vpa_refuses_a_year_without_rows_and_a_closed_last_year(fit):
    with pytest.raises(codend.InputError, match="unknown in 2015"):
        fit("vpa", [row for row in closed_in(()) if row["year"] != 2015], **VPA)
    with pytest.raises(codend.InputError, match="the catch is 0 in 2020"):
        fit("vpa", closed_in((2020,)), **VPA)


def test_the_vpa_keeps_the_weights_that_a_closed_year_states(fit):
    rows = [row | {"weight_kg": 2 if row["year"] == 2018 else 1} for row in closed_in((2018,))]
    assert fit("vpa", rows, **VPA)["biomass"][8] == pytest.approx(2000 * np.exp(-0.5 * np.arange(4)).sum())


def test_the_vpa_refuses_a_spawning_time_without_maturity(fit):
    with pytest.raises(codend.InputError, match="spawning_time: it has no effect without maturity"):
        fit("vpa", closed_in(()), **VPA, spawning_time=0.5)


def test_a_vpa_sensitivity_run_takes_its_own_years(fit):
    runs = fit("vpa", closed_in(()), **VPA, sensitivities={"short": {"years": "2010-2018"}})["sensitivities"]["runs"]
    assert [run["last_year"] for run in runs] == [2020, 2018]


SCALE = sim.BIOLOGY | dict(
    growth=dict(asymptotic_length_cm=48, k=0.35, t0=-0.1),
    length_weight=dict(log_a=population.LOG_A, b=population.B),
    indices={"fall": {"time": 0.8}},
)


def test_scale_does_not_add_an_unlisted_survey_to_the_catch(fit):
    table = sim.length_table(sim.population(predation=False))
    with pytest.raises(codend.InputError, match="series spring would be added to the catch"):
        fit("scale", pd.concat([table, table.query("series == 'fall'").assign(series="spring")]), **SCALE)


def test_scale_projects_with_the_dynamics_of_its_fit():
    """A year's catch and survivors, stepped from the fitted numbers, are those that the fit itself predicts."""
    result = METHOD.fit_table(sim.length_table(sim.population(predation=False)), ScaleSettings(**SCALE))
    (structure, fit), last = result.outlook.args, result.frames()["at_age"].query("year == 2024")
    rates = structure.mortalities(fit.estimates["last_landed_f"], fit.estimates["last_discarded_f"])
    year = replace(
        result.outlook(FutureSettings(draws=100), 1).year, rates=rates, numbers=np.tile(last["number"], (100, 1))
    )
    f = np.full(100, result.summary["f"][-1])
    assert year.catch(f)[0] == pytest.approx(fit.details["catch fishery"][-1])
    assert year.biomass(f)[0] == pytest.approx(result.summary["ssb"][-1])
    assert year.advance(f).numbers[0, 1:] == pytest.approx(fit.estimates["survivors"])


def test_f40_under_a_steep_selectivity_averages_survival_over_lengths():
    case = shared("cases/numbers/scale_steep_selectivity")
    found = codend.fit("scale", case / "data.csv", case / "settings.yml")
    assert found["reference_points"]["f40"]["f"] == pytest.approx(0.641, abs=0.001)
