import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import codend
from codend.analysis.errors import DataError
from codend.analysis.management.manage import manage
from codend.analysis.management.settings import ManagementSettings
from codend.analysis.methods.scale.biology import sexes_of
from codend.analysis.methods.scale.inputs import build
from codend.analysis.methods.scale.long_table import from_table
from codend.analysis.methods.scale.method import METHOD
from codend.analysis.methods.scale.settings import ScaleSettings
from codend.analysis.outlook.draws import FutureSettings
from codend.analysis.population.lengths import LengthClasses, bin_shares
from codend.analysis.series.stock_data import StockData
from tests.analysis import simulated_models as sim
from tests.analysis.methods import two_sex_truth as two
from tests.declared_results import assert_folder_declared

TRUTH, NEXT_NUMBERS = two.history()
TABLE, EXACT = two.table(TRUTH), two.table(TRUTH, seed=None)
FEMALE, MALE = two.SEXES.values()
COMBINED = {"sexes": None, **FEMALE}


def settings(**changes):
    return ScaleSettings(**two.SETTINGS | changes)


def fitted(table=TABLE, **changes):
    return METHOD.fit_table(table, settings(**changes))


@pytest.fixture(scope="module")
def fit():
    return fitted()


def fitted_curve(fit, at=-1):
    values = fit.frames()["parameters"].set_index("parameter")["value"].filter(like="catch landings")
    return two.logistic(*values.to_numpy().reshape(-1, 2)[at])


def f40(curve, spawners="ssb"):
    """The F of the most selected age, and a recruit's spawners and yield, by running the truth until it settles."""
    unfished = two.settled(0 * curve, 1)[0][spawners]
    full_f = brentq(lambda f: two.settled(f * curve, 1)[0][spawners] - 0.4 * unfished, 0, 5, xtol=1e-4)
    found = two.settled(full_f * curve, 1)[0]
    return [found["female f"], found[spawners], found["catch_mt"]]


def found_f40(fit):
    point, recruits = fit.summary["reference_points"]["f40"], np.mean(fit.summary["recruits"])
    return [point["f"], point["biomass"] / recruits, point["yield"] / recruits]


def test_the_truth_of_each_sex_is_recovered_from_exact_data():
    fit = fitted(EXACT)
    assert fit.summary["converged"]
    assert sim.typical_error(fit.summary["recruits"], two.RECRUITS) < 0.03
    for sex, rows in fit.frames()["by_sex"].groupby("sex"):
        for key in ("ssb", "f"):
            assert rows[key].tolist() == pytest.approx(TRUTH[f"{sex} {key}"].tolist(), rel=0.03), (sex, key)


@pytest.mark.validate
def test_sampled_data_give_little_bias_and_honest_intervals():
    fits = [fitted(two.table(TRUTH, seed)).summary for seed in range(1, 41)]
    ssb, se = (np.array([fit[key] for fit in fits]) for key in ("ssb", "ssb_se"))
    assert np.mean(ssb / TRUTH["ssb"].to_numpy()) == pytest.approx(1, abs=0.03)
    assert 0.8 < np.mean(np.abs(ssb - TRUTH["ssb"].to_numpy()) < 1.645 * se) < 0.97


def test_the_sexes_add_up_to_the_stock(fit):
    tables = fit.frames()
    by_year = tables["by_sex"].groupby("year")
    assert by_year["ssb"].sum().tolist() == pytest.approx(fit.summary["ssb"])
    assert by_year["f"].max().tolist() == pytest.approx(fit.summary["f"])
    assert tables["fleet_f"]["f"].tolist() == pytest.approx(fit.summary["f"])
    numbers = tables["at_sex_and_age"].groupby(["year", "age"])["number"].sum()
    assert numbers.tolist() == pytest.approx(tables["at_age"]["number"].tolist())


def test_reference_points_follow_both_sexes(fit):
    assert found_f40(fit) == pytest.approx(f40(fitted_curve(fit)), rel=0.01)


def test_reference_points_can_be_of_the_females_alone():
    male = {key: value for key, value in MALE.items() if key != "maturity"}
    found = fitted(EXACT, sexes=two.SETTINGS["sexes"] | {"spawners": "females", "male": male})
    assert sim.typical_error(found.summary["ssb"], TRUTH["female ssb"]) < 0.03
    assert found_f40(found) == pytest.approx(f40(fitted_curve(found), "female ssb"), rel=0.01)


def test_a_projection_follows_the_truth_of_both_sexes(fit):
    rules = {"status": {"method": "scale"}, "projections": {"years": 30, "draws": 500, "scenarios": {"a": {"f": 0.5}}}}
    path = manage(StockData(), ManagementSettings(**rules), {"scale": fit})["projections"].summary["scenarios"]["a"]
    f_at_length = 0.5 * two.logistic() / (two.SPREAD["female"] @ two.logistic()).max()
    first, last = two.one_year(NEXT_NUMBERS, f_at_length, 0)[0], two.settled(f_at_length, two.RECRUITS.mean())[0]
    for row, true in ((path[0], first), (path[-1], last)):
        assert [row["catch"], row["biomass"]] == pytest.approx([true["catch_mt"], true["ssb"]], rel=0.1)


def test_two_like_sexes_are_the_sexes_combined():
    one, both = fitted(**COMBINED), fitted(**FEMALE, sexes={"female": {}, "male": {}, "female_share": 0.3})
    assert both.summary["ssb"] == pytest.approx(one.summary["ssb"], rel=1e-4)
    assert both.summary["reference_points"]["f40"] == pytest.approx(one.summary["reference_points"]["f40"], rel=1e-3)
    future = FutureSettings(draws=100, cv={"natural_mortality": [0.3, 0.2, 0.1, 0.1, 0.1, 0.1], "maturity": 0.2})
    f = np.full(100, 0.4)
    later = [each.outlook(future, 1).year.advance(f).advance(f) for each in (one, both)]
    assert later[1].catch(f) == pytest.approx(later[0].catch(f), rel=1e-3)
    assert later[1].biomass(f) == pytest.approx(later[0].biomass(f), rel=1e-3)


def test_given_lengths_grow_between_their_times():
    given = {"mean_cm": [10, 20, 26], "sd_cm": [1, 4, 2.6], "time": 0.5}
    (sex,) = sexes_of(settings(**COMBINED | {"ages": "1-3", "maturity": 1, "length_at_age": given}))
    assert sex.length_at_age(0)[0] == pytest.approx([5, 15, 23])
    assert sex.length_at_age(1)[0] == pytest.approx([15, 23, 29])
    assert sex.length_at_age(0.5)[1] == pytest.approx([1, 4, 2.6])


def test_a_weight_is_the_same_as_a_smaller_variance_or_a_larger_sample():
    def cv(log_variance):
        return float(np.sqrt(np.expm1(log_variance)))

    fall = two.SETTINGS["indices"]["fall"] | {"least_cv": 0.1}
    weighted = fitted(
        recruitment_cv=cv(0.3),
        recruitment_lambda=6,
        fleets={"landings": {"cv": cv(0.01), "total_lambda": 0.25}},
        indices={"fall": fall | {"lengths_lambda": 0.1}},
    ).summary
    plain = fitted(
        recruitment_cv=cv(0.05), fleets={"landings": {"cv": cv(0.04)}}, indices={"fall": fall | {"sample_size": 30}}
    ).summary
    assert weighted["components"] == pytest.approx(plain["components"], rel=1e-4)
    assert weighted["ssb"] == pytest.approx(plain["ssb"], rel=1e-4)


def test_average_years_takes_the_mean_selectivity_across_blocks():
    smaller = TABLE["length_cm"] - 4 * ((TABLE["series"] == "landings") & (TABLE["year"] >= 2018))
    found = fitted(TABLE.assign(length_cm=smaller), fleets={"landings": {"block_starts": [2018]}}, average_years=5)
    fs = [fitted_curve(found, int(year >= 2018)) for year in two.YEARS]
    of_mean, of_last = f40(np.mean(fs[-5:], axis=0)), f40(fs[-1])
    assert found_f40(found) == pytest.approx(of_mean, rel=0.01)
    assert of_mean[0] > 1.05 * of_last[0]


def test_jitter_and_profiles_work_by_sex():
    profiles = {"sexes.male.natural_mortality": [0.2, 0.45, 0.8], "start_f": [0.5, 2]}
    found = fitted(jitters=2, profiles=profiles).summary
    assert found["jitter"]["same_optimum"] == 2
    rise = {row["value"]: row["objective"] - found["objective"] for row in found["profiles"]["points"]}
    assert rise.pop(0.45) == pytest.approx(0, abs=1e-3)  # the true M
    assert min(rise.values()) > 2


@pytest.mark.parametrize(
    ("lengths", "classes", "first_row"),
    [
        ([0, 4, 8], {"width_cm": 1}, [1, 0, 0, 0]),  # sparse whole cm, which the spacing takes for 4 cm
        ([0, 10], {"width_cm": 5}, [0.4, 0.4, 0.2, 0]),  # too few to have a spacing
        ([1, 6, 11], {"width_cm": 5, "length_is": "first"}, [0.2, 0.4, 0.4, 0]),
        ([2, 4, 6], {"width_cm": 2, "length_is": "middle"}, [0.25, 0.75, 0, 0]),
    ],
)
def test_given_classes_replace_the_spacing(lengths, classes, first_row):
    edges = np.array([-0.5, 1.5, 3.5, 5.5, 7.5])
    assert bin_shares(np.array(lengths, float), edges, LengthClasses(**classes))[0][0] == pytest.approx(first_row)


def test_lengths_from_records_have_the_width_of_the_stock_file():
    sparse = TABLE[TABLE["length_cm"].isna() | (TABLE["length_cm"] % 10 == 0)]
    stock = from_table(sparse, settings())[0]
    guessed, warnings = build(stock, settings())
    assert "landings are taken to be in classes of 10 cm, from their spacing" in " ".join(warnings)
    stock = StockData(stock.catch, stock.indices, stock.marts, length_classes_cm={"catch_at_length": {1.0}})
    known, _ = build(stock, settings())
    assert known.lengths[known.fleets[0].at_length.any(axis=0)] % 10 == pytest.approx(0.5)
    assert guessed.fleets[0].at_length.any(axis=0).sum() > 20
    with pytest.raises(DataError, match="no effect on lengths that the stock file puts in classes of 1 cm"):
        build(stock, settings(fleets={"landings": {"classes": {"width_cm": 5}}}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sexes": {"female": FEMALE, "male": {}}}, "natural_mortality is required for males"),
        ({"ages": "1-7"}, "needs a value for each of the 7 ages"),
        ({"natural_mortality": 0.3}, "no effect where each sex has its own"),
        ({"profiles": {"natural_mortality": [0.3]}}, "no effect where each sex has its own"),
        ({"sexes": two.SEXES | {"spawners": "females"}}, "no effect where the spawners are the females"),
        (FEMALE | {"sexes": None, "growth": {"asymptotic_length_cm": 50, "k": 0.3}}, "not both"),
        ({"average_years": 3}, "nothing else varies by year"),
        ({"average_years": 21, "fleets": {"landings": {"block_starts": [2010]}}}, "the model has only 20 years"),
        ({"classes": {"width_cm": 5}}, "cannot be 5 cm wide"),
    ],
)
def test_bad_settings_are_refused(changes, message, tmp_path):
    TABLE.to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(codend.InputError, match=message):
        codend.fit("scale", tmp_path / "a.csv", two.SETTINGS | changes)


def test_the_report_says_which_sexes_spawn_and_how_the_rule_sets_the_limit(tmp_path):
    TABLE.to_csv(tmp_path / "a.csv", index=False)
    status = {
        "f_threshold": {"method": "scale", "reference": "f30"},
        "f_target": {"reference": "f40"},
        "biomass_target": {"reference": "f40"},
        "control_rule": {"full_at_share_of_target": 1.2},
    }
    rules = {"status": status, "projections": {"draws": 200}, "advice": {"at_f_target": True}, "recruitment_lambda": 2}
    found = codend.fit("scale", tmp_path / "a.csv", two.SETTINGS | rules, report=tmp_path / "out", formats="html")
    assert_folder_declared(tmp_path / "out/results")
    page = " ".join((tmp_path / "out/report.html").read_text("utf-8").split())
    for said in ("Spawning biomass is that of both sexes", "except for recruitment (2)", "Full F threshold"):
        assert said in page
    first = pd.DataFrame(found["projections"]["scenarios"]["F target"]).iloc[0]
    assert first["catch"] == pytest.approx(found["advice"]["abc_mt"])
    # Fishing before spawning lowers the SSB that sets the F.
    rule = found["status"]["control_rule"]
    share = np.interp(first["biomass"], [rule["zero_biomass"], rule["full_biomass"]], [0, 1])
    assert 0 < share < 1
    assert first["f"] == pytest.approx(share * found["reference_points"]["f40"]["f"], rel=1e-5)
