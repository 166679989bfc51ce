"""Reported ratios, benchmarks, the forecast and draws: against SS3's results, and against sums done here."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from codend.analysis.errors import DataError
from codend.analysis.management.manage import manage
from codend.analysis.management.settings import ManagementSettings
from codend.analysis.methods.ss3.files import read_inputs, read_parameter_file
from codend.analysis.methods.ss3.future import forecast
from codend.analysis.methods.ss3.future.quantities import derive
from codend.analysis.methods.ss3.method import METHOD
from codend.analysis.methods.ss3.model.model import Ss3Model
from codend.analysis.methods.ss3.native.handover import handover
from codend.analysis.methods.ss3.native.search import search
from codend.analysis.methods.ss3.settings import Ss3Settings
from codend.analysis.outlook.draws import FutureSettings
from codend.analysis.series.stock_data import StockData
from tests.analysis.methods.ss3 import invented
from tests.analysis.methods.ss3.at_estimates import CASES, case_files, fitted_at
from tests.support import shared

SAMPLE = ("small_biology_pope", "small_f_params_timevary", "bonito", "pacific_hake_2018")
# SS3's own search for MSY stops short on vendace's flat yield curve, and its forecast follows MSY.
LIMITS = {"vendace": 0.01, "petrale_2023": 0.001}
F01_LIMIT = 0.004  # SS3 stops after 20 steps, which still swing about the root; ours is held to its definition below
AHEAD = range(2016, 2020)
TRAWL, LINE = 0, 1


def expected_of(case):
    """By label, as value and standard error."""
    fit = json.loads(shared(f"reference/ss3/cases/{case}/expected.json").read_text())["fit"]
    expected = dict(fit["reference"])
    for name, series in fit["series"].items():
        pairs = zip(series["value"], series.get("se", series["value"]), strict=True)
        expected |= {f"{name}_{year}": pair for year, pair in zip(series["year"], pairs, strict=True)}
    return expected


def at_ss3s_estimates(case):
    inputs = read_inputs(case_files(case))
    values = read_parameter_file(shared(f"reference/ss3/cases/{case}/estimates.par").read_text(), inputs.control)
    found = {label: each.value for label, each in derive(inputs, fitted_at(inputs, values)).estimates.items()}
    if inputs.benchmarks.kind == 2:  # SS3 prints SSB at F0.1, and SSB per recruit, over the unfished SSB
        found |= {f"{name}_F01": found[f"{name}_Btgt"] for name in ("annF", "Dead_Catch")}
        found["SSB_F01"] = found["SSB_Btgt"] / found["SSB_unfished"]
        found["SPR_F01"] = found["SPR_Btgt"] / found["Recr_unfished"]
    expected = {label: value for label, (value, _) in expected_of(case).items()}
    return {label: found[label] for label in expected}, expected


@pytest.mark.parametrize("case", [x if x in SAMPLE else pytest.param(x, marks=pytest.mark.validate) for x in CASES])
def test_every_derived_quantity_is_ss3s(case):
    found, expected = at_ss3s_estimates(case)
    for label in [label for label in expected if label.endswith("_F01")]:
        assert found.pop(label) == pytest.approx(expected.pop(label), rel=F01_LIMIT)
    assert found == pytest.approx(expected, rel=LIMITS.get(case, 1e-4))


@pytest.mark.validate
def test_petrale_soles_forecast_differs_only_by_the_softer_joins_of_an_older_control_rule(monkeypatch):
    monkeypatch.setattr(forecast, "RAMP_SHARPNESS", 10)
    found, expected = at_ss3s_estimates("petrale_2023")
    assert found == pytest.approx(expected, rel=1e-5)


@pytest.mark.validate
@pytest.mark.parametrize("case", ["simple", "simple_wtatage", "red_hake_like", "pacific_hake_2018"])
def test_the_errors_of_yearly_quantities_are_ss3s(case):
    inputs = read_inputs(case_files(case))
    model = Ss3Model(inputs)
    found = derive(inputs, handover(model, search(model)[0])).estimates
    labels = [f"{name}_{year}" for name in ("SSB", "Recr", "F", "SPRratio") for year in inputs.data.years]
    expected = {label: error for label, (_, error) in expected_of(case).items() if label in labels}
    assert {label: found[label].se for label in expected} == pytest.approx(expected, rel=0.02)


@pytest.mark.validate
@pytest.mark.parametrize(
    ("case", "year"),
    [("petrale_2023", 2023), ("pacific_hake_2018", 2019), ("sablefish_2015", 2015), ("small_ricker_ramp", 2023)],
)
def test_the_catch_at_the_benchmarks_exploitation_rate_is_about_15_percent_from_the_ofl(case, year):
    found = at_ss3s_estimates(case)[0]
    ratio = found["annF_SPR"] * found[f"SmryBio_{year}"] / found[f"OFLCatch_{year}"]
    assert abs(ratio - 1) == pytest.approx(0.15, abs=0.02)


@cache
def fitted(**changes):
    model = Ss3Model(read_inputs(invented.files(**changes)))
    return handover(model, search(model)[0])


def derived(predators=(), average_years=None, **changes):
    """Of the invented model, with changes that leave its fit alone."""
    return derive(read_inputs(invented.files(**changes)), fitted(), predators, average_years)


def values(result, name, years=AHEAD):
    return np.array([result.estimates[f"{name}_{year}"].value for year in years])


def catches(result, fleet):
    return result.annual.dead_catch[fleet, -4:]


def by_hand(multiplier, shares=None, held=(0, 0)):
    """Spawners and yield per recruit, age by age for 300 years."""
    stock = fitted()
    rates = stock.fleet_f[0, -3:, :2].mean(axis=0) if shares is None else np.array(shares)
    selectivity, weight = stock.age_selectivity[0, 0, :2, 0], stock.dead_weight_by_size[0, 0, 0, 0]
    fishing = multiplier * rates / rates.sum() @ selectivity
    z = invented.M + fishing + np.array(held) @ selectivity
    alive, spawners, caught = 1.0, 0.0, 0.0
    for age in np.minimum(np.arange(300), 8):
        spawners += alive * stock.spawning_output[0, age]
        caught += alive * fishing[age] / z[age] * (1 - np.exp(-z[age])) * weight[age]
        alive *= np.exp(-z[age])
    return spawners, caught


def yield_by_hand(multiplier):
    spawners, caught = by_hand(multiplier)
    r0 = np.exp(fitted().parameters["SR_LN(R0)"][0])
    return caught * r0 * (3.2 - 0.2 * by_hand(0)[0] / spawners) / 3


def test_the_benchmarks_meet_their_definitions():
    found = {label: each.value for label, each in derived(benchmarks=3, targets="0.4 0.35 0.5").estimates.items()}
    assert by_hand(found["annF_SPR"])[0] / by_hand(0)[0] == pytest.approx(0.4)
    assert found["SSB_Btgt"] == pytest.approx(0.35 * found["SSB_Virgin"])
    assert found["SSB_Blim"] == pytest.approx(0.5 * found["SSB_MSY"])
    below, at, above = (yield_by_hand(found["annF_MSY"] * step) for step in (0.999, 1, 1.001))
    assert below < at > above
    assert found["Dead_Catch_MSY"] == pytest.approx(at)


def test_f01_is_where_yield_per_recruit_rises_a_tenth_as_fast_as_at_first():
    f = derived(benchmarks=2).estimates["annF_Btgt"].value
    slope = (by_hand(f + 1e-4)[1] - by_hand(f - 1e-4)[1]) / 2e-4
    assert slope == pytest.approx(0.1 * by_hand(0.001)[1] / 0.001, rel=1e-5)


@pytest.mark.parametrize(("rule", "same_as"), [(1, "annF_SPR"), (3, "annF_Btgt"), (4, None)])
def test_msy_follows_its_rule(rule, same_as):
    found = derived(msy_rule=rule).estimates
    assert found["annF_MSY"].value == pytest.approx(found[same_as].value if same_as else 1)


def test_a_target_that_no_f_meets_is_left_out_with_a_warning():
    late = fitted().age_selectivity * (np.arange(9) >= 7)
    result = derive(read_inputs(invented.files()), replace(fitted(), age_selectivity=late))
    assert not {"annF_SPR", "ForeCatch_2016"} & set(result.estimates)
    assert "No F gives the SPR target" in result.warnings[0]


def test_a_predator_is_held_at_its_recent_rate_and_yields_nothing():
    result, held = derived(predators=[LINE]), (0, fitted().fleet_f[0, -3:, LINE].mean())
    f = result.estimates["annF_SPR"].value
    assert by_hand(f, (1, 0), held)[0] / by_hand(0, (1, 0), held)[0] == pytest.approx(0.4)
    assert result.estimates["F_2015"].value == pytest.approx(fitted().fleet_f[0, -1, TRAWL])
    assert result.annual.fleet_f[LINE, -4:] == pytest.approx(held[1])
    assert values(result, "ForeCatch") == pytest.approx(catches(result, TRAWL))
    assert result.estimates["SSB_unfished"].value < 0.95 * result.estimates["SSB_Virgin"].value


def test_average_years_replaces_the_years_of_the_file():
    f = derived(average_years=10).estimates["annF_SPR"].value
    assert by_hand(f, fitted().fleet_f[0, -10:, :2].sum(axis=0))[0] / by_hand(0)[0] == pytest.approx(0.4)
    with pytest.raises(DataError, match="only 15 years"):
        derived(average_years=16)


def test_ratios_take_their_bases_logarithms_and_running_means():
    plain, years = derived(), invented.YEARS
    f, ssb, found = values(plain, "F", years), values(plain, "SSB", years), plain.estimates
    smooth = derived(f_basis=32.1, depletion="22 0.5", spr_basis=5)
    assert smooth.estimates["F_2010"].value == pytest.approx(np.log(f[7:10] / found["annF_MSY"].value).mean())
    assert smooth.estimates["Bratio_2010"].value == pytest.approx(ssb[8:10].mean() / 0.5 / found["SSB_MSY"].value)
    spr = by_hand(f[-1], fitted().fleet_f[0, -1, :2])[0] / by_hand(0)[0]
    assert smooth.estimates["SPRratio_2015"].value == pytest.approx(spr)
    for basis, over in ((3, ssb[0]), (4, ssb[-1]), (6, found["SSB_Virgin"].value)):
        assert values(derived(depletion=f"{basis} 1"), "Bratio", years) == pytest.approx(ssb / over)


def test_dynamic_depletion_is_over_the_same_model_without_catches():
    inputs = read_inputs(invented.files(catch="2001 1 1 0.000001 0.01"))
    unfished = fitted_at(inputs, {label: cases[0] for label, cases in fitted().parameters.items()})
    ratios = values(derived(depletion="5 1"), "Bratio", invented.YEARS)
    assert ratios == pytest.approx(fitted().ssb[0] / unfished.ssb[0], rel=1e-6)


def test_each_type_of_forecast_fishes_at_its_own_f():
    found, past = derived().estimates, fitted().fleet_f[0].sum(axis=1)
    at_points = [found[f"annF_{name}"].value for name in ("SPR", "MSY", "Btgt")]
    for kind, f in enumerate([past[-1], *at_points, past[-3:].mean(), 0.25]):
        assert derived(forecast_type=kind).estimates["F_2016"].value == pytest.approx(f)
    assert derived(forecast_type=-1).annual.years[-1] == 2015


@pytest.mark.parametrize("rule", [1, 2, 3, 4])
def test_control_rules_scale_f_or_catch(rule):
    result = derived(control_rule=f"{rule} 0.6 0.1 0.8")
    depletion, limit = result.estimates["Bratio_2016"].value, result.estimates["annF_SPR"].value
    ramp = 0.0001 + 0.9999 * (depletion - 0.1) / 0.5 * (0.6 / depletion if rule in (1, 3) else 1)
    at_ramp = derived(forecast_type=5, f_multiplier=ramp * limit * (0.8 if rule < 3 else 1))
    assert catches(result, TRAWL)[0] == pytest.approx(catches(at_ramp, TRAWL)[0] * (1 if rule < 3 else 0.8))
    assert result.estimates["OFLCatch_2016"].value == pytest.approx(derived().estimates["ForeCatch_2016"].value)


def test_recruits_follow_their_base():
    usual = derived()
    r0, recent = usual.estimates["Recr_Virgin"].value, values(usual, "Recr", range(2011, 2016)).mean()
    for base, recruits in (
        ("1 0.5", values(usual, "Recr")[0] / 2),
        ("2 0.5", r0 / 2),
        ("3 9", recent),
        ("4 2", 2 * recent),
    ):
        assert values(derived(recruitment_base=base), "Recr")[0] == pytest.approx(recruits, rel=1e-5)


@pytest.mark.parametrize("base", ["1 0.5", "2 0.5", "4 0.5"])
def test_the_years_after_the_main_deviations_take_the_forecasts_recruitment(base):
    def recruits(**changes):
        no_bias = "2 2001 2013 2 1 0 -4 0 1 0 0 0 0 -3 0 -5 5 0"
        inputs = read_inputs(invented.files(deviations=no_bias, forecast_years="0 0 0 0 2003 2005 0", **changes))
        return fitted_at(inputs, {"SR_LN(R0)": 9.5, "Main_RecrDev_2004": 0.7, "Late_RecrDev_2014": 0.2}).recruits[0]

    usual, found = recruits(), recruits(recruitment_base=base)
    level = {"1": usual[-2] / np.exp(0.2), "2": np.exp(9.5), "4": usual[2:5].mean()}[base[0]]
    assert found[:-1] == pytest.approx([*usual[:-2], 0.5 * level * np.exp(0.2)])


def test_a_fixed_catch_or_f_replaces_the_rule_of_its_fleet_only():
    result = derived(fixed_catches="2016 1 1 900 2\n2017 1 2 0.3 99\n2018 1 1 0 3\n2019 1 1 1e6 2")
    usual = derived().annual.fleet_f[:, -1]
    assert catches(result, TRAWL)[[0, 2]] == pytest.approx([900, 0])
    assert result.annual.fleet_f[LINE, -4:] == pytest.approx([usual[LINE], 0.3, usual[LINE], usual[LINE]], rel=1e-5)
    assert result.annual.fleet_f[TRAWL, -1] == pytest.approx(3)
    assert result.warnings == ["In the forecast, Trawl cannot take its catch of 2019 at the largest F."]


def test_caps_and_allocations_apply_from_their_first_year():
    usual, capped = derived(), derived(fleet_caps="1 1000", first_cap_year=2017)
    assert catches(capped, TRAWL) == pytest.approx([catches(usual, TRAWL)[0], 1000, 1000, 1000])
    assert catches(capped, LINE)[1] == pytest.approx(catches(usual, LINE)[1])
    shared_out = derived(total_cap="1 1200", groups="1 1 2 2", group_shares="2016 3 1\n2018 1 1\n-9999 0 0")
    assert catches(shared_out, TRAWL) == pytest.approx([900, 900, 600, 600])
    assert catches(shared_out, LINE) == pytest.approx([300, 300, 600, 600])


def test_forecast_recruits_carry_sigma_r_into_their_errors_only_in_a_loop_with_deviations():
    value, error = derived().estimates["Recr_2016"]
    assert error / value == pytest.approx(0.4, abs=0.01)
    value, error = derived(loops="2 3").estimates["Recr_2016"]
    assert error / value < 0.05


def test_an_ofl_at_another_exploitation_rate_than_the_benchmarks_is_pointed_out():
    numbers = fitted().numbers * np.where(np.arange(9) == 1, 5, 1)  # a strong year class that is not yet fished
    for units, count in ((1, 1), (3, 0)):
        warnings = derive(read_inputs(invented.files(f_units=units)), replace(fitted(), numbers=numbers)).warnings
        assert ["differs from the forecast's" in warning for warning in warnings] == [True] * count


LATE_SPAWNING = {"spawn_month": 5, "settlement": "1 1 1"}


@pytest.mark.parametrize(
    ("units", "structure"),
    [(1, {}), (2, {}), (3, LATE_SPAWNING), ("4 2 5", {"f_method": "1 0.9"}), ("5 2 5", LATE_SPAWNING)],
)
def test_draws_fished_at_the_forecasts_f_give_its_catch_and_next_ssb(units, structure):
    result = derive(read_inputs(invented.files(f_units=units, **structure)), fitted(**structure))
    draws, found = result.outlook(FutureSettings(draws=2000), 1.0), result.estimates
    f = np.full(2000, found["F_2016"].value)
    assert np.median(draws.year.catch(f)) == pytest.approx(found["ForeCatch_2016"].value, rel=0.01)
    next_ssb = draws.year.advance(f).biomass(np.full(2000, found["F_2017"].value))
    assert np.median(next_ssb) == pytest.approx(found["SSB_2017"].value, rel=0.01)
    for drawn, label in ((draws.biomass, "SSB_2015"), (draws.f, "F_2015"), (draws.references["msy"][1], "SSB_MSY")):
        assert np.log(drawn).std() == pytest.approx(found[label].se / found[label].value, rel=0.05)


def test_draws_on_the_curve_average_the_equilibrium_in_the_long_run():
    result = derived()
    year = result.outlook(FutureSettings(draws=500, recruitment={"model": "curve"}), 1.0).year
    f = np.full(500, result.estimates["annF_SPR"].value)
    for _ in range(40):
        year = year.advance(f)
    assert year.biomass(f).mean() == pytest.approx(result.estimates["SSB_SPR"].value, rel=0.03)
    assert year.catch(f).mean() == pytest.approx(result.estimates["Dead_Catch_SPR"].value, rel=0.03)


def test_status_projections_and_advice_rest_on_the_fit():
    """With F over Fmsy in the starter file, every F is over Fmsy, and the catches are the same."""
    stock = StockData(texts=invented.files(f_units="5 3 6", f_basis=2))
    result = METHOD.fit_stock(stock, Ss3Settings(file="starter.ss", peels=0))
    status = {"f_threshold": {"method": "ss3", "reference": "spr"}, "biomass_target": {"method": "ss3"}}
    managed = manage(
        stock, ManagementSettings(status=status, projections={"years": 2}, advice={"p_star": 0.4}), {"ss3": result}
    )
    found, standing = derived(f_units="5 3 6").estimates, managed["status"].summary
    assert standing["f"] == pytest.approx(found["F_2015"].value / found["annF_MSY"].value)
    assert standing["f_threshold"] == pytest.approx(found["annF_SPR"].value / found["annF_MSY"].value)
    assert managed["advice"].summary["ofl_mt"] == pytest.approx(found["OFLCatch_2016"].value, rel=0.01)
