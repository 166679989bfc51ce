import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import codend
from codend.analysis.errors import DataError
from codend.analysis.management import advice
from codend.analysis.management.manage import manage
from codend.analysis.management.projection.overfishing_limit import OverfishingLimit
from codend.analysis.management.projection.scenarios import Future, Uncertain, equilibrium, project
from codend.analysis.management.projection.settings import ProjectionSettings
from codend.analysis.management.settings import AdviceSettings, ManagementSettings
from codend.analysis.management.status.standing import Standing
from codend.analysis.outlook.draws import Draws, Recruits
from codend.analysis.population.age_projection import AgeYear
from codend.analysis.population.age_structure import AgeStructure, Mortalities
from codend.analysis.result import Result
from tests.analysis.simulated_models import annual_stock
from tests.one_value import assert_one_value
from tests.support import shared

exact = Uncertain.exact


def by_age(numbers, history, settings, *, mortality, selectivity, maturity, weights, catch_weights, time=0.0):
    ages, one = np.arange(len(selectivity)) + 1, np.array([True])
    stock = AgeStructure(ages, mortality, maturity, weights, time, catch_weights, catch_weights, one, ~one)
    rates = Mortalities(selectivity, *[0 * selectivity] * 3)
    recruits = Recruits.of(settings, np.arange(len(history)), np.tile(history, (len(numbers), 1)))
    return Draws(2014, AgeYear(stock, rates, recruits, numbers, 2014), numbers[:, 0], numbers[:, 0])


def agepro(example, **settings):
    text = shared(f"reference/agepro/Example{example}.INP").read_text()
    blocks = {
        name: [np.array(line.split(), float) for line in body.strip().splitlines()]
        for name, body in re.findall(r"\[(?!CASEID|BOOT)(\w+)\]([^\[]*)", text)
    }
    names = dict(
        natural_mortality="NATMORT",
        maturity="MATURITY",
        stock_weight="STOCK_WEIGHT",
        catch_weight="MEAN_WEIGHT",
        selectivity="FISHERY",
    )
    settings = ProjectionSettings(
        draws=10_000, cv={key: blocks[name][2].tolist() for key, name in names.items()}, **settings
    )
    numbers = np.tile(np.loadtxt(shared(f"reference/agepro/Example{example}.BSN")), (10, 1))
    means = dict(
        zip(
            ("mortality", "maturity", "weights", "catch_weights", "selectivity"),
            (blocks[name][1] for name in names.values()),
            strict=True,
        )
    )
    return by_age(numbers, blocks["RECRUIT"][-1], settings, time=0.25, **means), settings


def test_catches_at_each_risk_match_agepro_example_2():
    interim = {2014: 500} | {year: {"f": 0.2} for year in (2015, 2016, 2017)}
    scenarios = {str(p): {"p_star": p} for p in (0.1, 0.2, 0.3, 0.4, 0.5)}
    found = project(Future(*agepro(2, interim=interim, scenarios=scenarios, years=1), None, exact(0.35))).summary[
        "scenarios"
    ]
    assert [rows[-1]["catch"] for rows in found.values()] == pytest.approx([1780, 1998, 2176, 2332, 2497], rel=0.03)
    assert [rows[-1]["p_overfishing"] for rows in found.values()] == pytest.approx([0.1, 0.2, 0.3, 0.4, 0.5], abs=0.001)
    assert [row["biomass"] for row in found["0.5"]] == pytest.approx([6472, 10741, 12424, 12222, 11039], rel=0.03)


@pytest.mark.validate
def test_the_rebuilding_f_matches_agepro_example_3():
    settings = dict(interim={2014: 500}, rebuild={"year": 2020, "probability": 0.75}, scenarios={"its": {"f": 0.0445}})
    found = project(Future(*agepro(3, **settings), None, None, None, exact(11_000))).summary
    assert [row["biomass"] for row in found["scenarios"]["its"]] == pytest.approx(
        [6468, 10864, 13220, 13816, 13837, 13532, 13216], rel=0.03
    )
    assert found["rebuild"]["f"] == pytest.approx(0.0445, rel=0.03)
    assert found["scenarios"]["Rebuilding F"][-1]["p_rebuilt"] == pytest.approx(0.75, abs=0.001)


def two_ages(**settings):
    """100 recruits a year, all of weight 1, fished and mature from the second age."""
    settings, one, old = ProjectionSettings(draws=100, **settings), np.ones(2), np.array([0.0, 1.0])
    biology = dict(mortality=0.2 * one, selectivity=old, maturity=old, weights=one, catch_weights=one)
    return Future(
        by_age(np.full((100, 2), 100.0), [100.0, 100.0], settings, **biology),
        settings,
        *map(exact, (0.1, 0.3, 120, 240)),
    )


def test_a_catch_is_turned_into_baranovs_f_and_one_too_large_is_reported():
    found = project(two_ages(years=2, scenarios={"a": 60 * (1 - np.exp(-0.5)), "b": 500})).summary
    first, second = found["scenarios"]["a"]
    assert [first["f"], second["biomass"]] == pytest.approx([0.3, 100 * (np.exp(-0.2) + np.exp(-0.5))])
    assert [first["p_overfished"], second["p_overfished"], first["p_overfishing"]] == [1, 0, 0]
    assert "scenario b" in found["warnings"][0]


def test_the_long_run_is_the_equilibrium():
    assert equilibrium(two_ages().draws, 0.3, 50)["biomass"] == pytest.approx(100 * np.exp(-0.2) / (1 - np.exp(-0.5)))


def test_a_goal_out_of_reach_and_a_gap_in_the_interim_are_reported():
    found = project(two_ages(rebuild={"year": 2015})).summary
    assert found["rebuild"]["f"] is None
    assert "Even with no catch" in found["warnings"][0]
    with pytest.raises(DataError, match="each year from 2014"):
        project(two_ages(interim={2015: 10}))


def test_an_index_holds_steady_at_replacement_f_and_falls_above_it(tmp_path):
    rng, index = np.random.default_rng(1), [10.0] * 5
    rates = 100 * np.exp(0.8 * np.sin(np.arange(40) / 3))
    for rate in rates[5:]:
        index.append(np.mean(index[-5:]) * (rate / 100) ** -0.3 * rng.lognormal(0, 0.01))
    pd.DataFrame({"year": range(1980, 2020), "catch": rates * index, "index": index}).to_csv(
        tmp_path / "a.csv", index=False
    )
    scenarios = {"at": {"share_of_threshold": 1}, "above": {"f": 200}}
    settings = {"status": {"f_threshold": {"method": "aim"}}, "projections": {"years": 30, "scenarios": scenarios}}
    paths = codend.fit("aim", tmp_path / "a.csv", settings)["projections"]["scenarios"]
    assert paths["at"][-1]["biomass"] == pytest.approx(paths["at"][15]["biomass"], rel=0.03)
    assert paths["above"][-1]["biomass"] < 0.3 * paths["at"][-1]["biomass"]


def aim_stock(tmp_path, last_catch, last_index, noise=0.0):
    """A simulated stock that obeys AIM's regression, as a file and as its whole truth."""
    rng, index = np.random.default_rng(1), [10.0] * 5
    rates = 100 * np.exp(0.8 * np.sin(np.arange(40) * np.pi / 10))  # later cycles stay within the first one's range
    for rate in rates[5:]:
        index.append(np.mean(index[-5:]) * (rate / 100) ** -0.3 * rng.lognormal(0, noise))
    truth = pd.DataFrame(
        {"catch": rates * index, "index": index, "cv": 0.2 if noise else 0}, pd.RangeIndex(1980, 2020, name="year")
    )
    truth.assign(catch=truth["catch"].loc[:last_catch], index=truth["index"].loc[:last_index]).to_csv(
        tmp_path / "a.csv"
    )
    return tmp_path / "a.csv", truth


@pytest.mark.parametrize(("last_catch", "last_index"), [(2012, 2012), (2012, 2013), (2008, 2013), (2014, 2012)])
def test_an_index_projected_with_the_true_catches_follows_the_truth(tmp_path, last_catch, last_index):
    path, truth = aim_stock(tmp_path, last_catch, last_index)
    first = max(last_catch + 1, last_index)
    projections = {"years": 2020 - first, "scenarios": {"true": truth["catch"].loc[first:].tolist()}}
    found = codend.fit("aim", path, {"years": "1980-2005", "status": {"biomass_years": 1}, "projections": projections})
    path = found["projections"]["scenarios"]["true"]
    assert {row["year"]: row["biomass"] for row in path} == pytest.approx(
        truth["index"].loc[first:].to_dict(), rel=1e-4
    )


@pytest.mark.parametrize(("last_catch", "last_index"), [(2012, 2012), (2012, 2013), (2008, 2013), (2014, 2012)])
@pytest.mark.parametrize("others", [{}, {"years": "1980-2005", "smoothing_years": 3, "smoothing": "centred"}])
@pytest.mark.parametrize("rule", [{"percentile": 40}, {"p_star": 0.4, "ofl_cv": 0.6}])
def test_an_index_has_one_ofl_and_its_abc_has_the_stated_risk(tmp_path, last_catch, last_index, others, rule):
    path, _ = aim_stock(tmp_path, last_catch, last_index, noise=0.2)
    status = {"f_threshold": {"method": "aim"}, "biomass_target": {"mean_of_years": "1985-2005"}, "draws": 2000}
    settings = others | {"randomizations": 100, "status": status, "advice": rule, "projections": {"years": 1}}
    found = codend.fit("aim", path, settings)
    assert assert_one_value(found | {"methods": {"aim": found}}) >= 10
    abc = found["advice"]["abc_mt"]
    again = codend.fit("aim", path, settings | {"projections": {"scenarios": {"abc": abc, "risk": {"p_star": 0.4}}}})
    for first_year, *_ in again["projections"]["scenarios"].values():
        assert [first_year["catch"], first_year["p_overfishing"]] == pytest.approx([abc, 0.4], rel=0.002)


def test_the_ofl_stays_that_of_status_after_an_interim_or_under_an_earlier_last_year(tmp_path):
    path, truth = aim_stock(tmp_path, 2019, 2019, noise=0.2)
    status = {"f_threshold": {"value": 90}, "last_year": 2010}
    found = codend.fit(
        "aim", path, {"status": status, "projections": {"interim": {2011: 500}}, "advice": {"percentile": 40}}
    )
    assert found["status"]["ofl_mt"] == pytest.approx(90 * truth["index"].loc[2008:2010].mean())
    assert (found["advice"]["year"], found["advice"]["recent_years"]) == (2012, [2008, 2009, 2010])
    assert assert_one_value(found | {"methods": {"aim": found}}) >= 10


def index_stock(**others):
    years = pd.RangeIndex(2000, 2010)
    indices = {name: pd.Series(value, years) for name, value in ({"fall": 2.0} | others).items()}
    parts = pd.DataFrame({"year": years, "component": "discards", "catch_mt": 25.0})
    return annual_stock(
        pd.Series(100.0, years), indices, {"fall": pd.Series(0.3, years)}, marts={"catch_by_component": parts}
    )


def test_index_findings_have_lognormal_probabilities_and_advice_follows_the_ofl():
    rules = dict(index="fall", biomass_years=1, biomass_target={"value": 3}, f_threshold={"value": 60}, draws=200_000)
    results = manage(index_stock(), ManagementSettings(status=rules, advice={"percentile": 25}), {})
    status, found = results["status"].summary, results["advice"].summary
    index = stats.lognorm(np.log(1.09) ** 0.5, scale=2)
    assert [status["p_overfished"], status["p_overfishing"]] == pytest.approx(index.cdf([1.5, 100 / 60]), abs=0.004)
    assert found["abc_mt"] == pytest.approx(60 * index.ppf(0.25), rel=0.005)
    assert found["landings_mt"] == pytest.approx(0.97 * 0.75 * 0.95 * found["abc_mt"])
    assert found["warnings"] == []


@pytest.mark.parametrize(("recruits", "overfished"), [(5.95, False), (4.0, True)])
def test_the_old_southern_red_hake_rule_needs_both_indices_low(recruits, overfished):
    rules = dict(index="weight", biomass_threshold={"value": 0.12}, also_below={"index": "recruits", "value": 4.72})
    found = manage(index_stock(weight=0.10, recruits=recruits), ManagementSettings(status=rules), {})
    assert found["status"].summary["overfished"] is overfished


def advised(settings, ofl=None, biomass=1, draws=None, methods=None, **standing):
    settings = AdviceSettings(**settings)
    limit = ofl and OverfishingLimit(ofl, draws, settings.limit_shape)
    status = Result({"biomass": biomass, "biomass_target": 1})
    return advice.advise(index_stock(), Standing(status, limit, **standing), methods or {}, settings).summary


@pytest.mark.parametrize(("biomass", "share"), [(0.05, 0), (0.5, 0.6271), (1, 0.9327), (1.5, 0.9862), (3, 0.9862)])
def test_the_risk_policy_matches_the_worked_example(biomass, share):
    assert advised({"p_star": "policy", "ofl_cv": 0.6}, 1000, biomass)["abc_mt"] == pytest.approx(
        1000 * share, abs=0.05
    )


def test_p_star_on_an_ofl_with_a_tiny_cv_draws_a_warning():
    draws = stats.lognorm(0.08, scale=1000).ppf(np.linspace(0.001, 0.999, 999))
    (warning,) = advised({"p_star": 0.4}, 1000, draws=draws, has_major_pattern=True)["warnings"]
    assert re.search(r"CV is only 0\.08.*major retrospective pattern.*ofl_cv", warning)
    assert advised({"p_star": 0.4, "ofl_cv": 0.6}, 1000, draws=draws)["warnings"] == []


def trend(multiplier):
    return {"ismooth": Result({"multiplier": multiplier, "years": [2009], "settings": {"last_year": None}})}


def test_without_an_ofl_the_advice_falls_back_on_ismooth():
    found = advised({"p_star": 0.4}, methods=trend(0.9))
    assert (found["basis"], found["abc_mt"]) == ("ismooth", 90)
    assert "falls back" in found["warnings"][0]


def test_advice_from_a_trend_never_passes_the_ofl():
    found = advised({"method": "ismooth"}, 110, methods=trend(1.2))
    assert (found["abc_mt"], found["ofl_mt"]) == (110, 110)
    assert "120 mt, which is above the OFL" in found["warnings"][0]
