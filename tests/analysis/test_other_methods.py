"""Per recruit, VPA, SCALE and Ismooth."""

import numpy as np
import pandas as pd
import pytest

import codend
from codend.analysis import ismooth, per_recruit, vpa
from codend.analysis.method import DataError
from codend.analysis.scale.inputs import bin_shares
from codend.examples.simulator import population as truth
from tests.analysis import simulated_models as sim
from tests.support import shared_table

# Helser and Mayo (1994), as recomputed in the shared notes: F at 31% (north) or 42% (south) of unfished spawning.
SPAWNING_F = {
    ("north", "catch"): 0.36,
    ("south", "catch"): 0.34,
    ("north", "landings"): 0.42,
    ("south", "landings"): 0.39,
}


@pytest.mark.parametrize(("stock", "pattern"), SPAWNING_F)
def test_yield_per_recruit_matches_tables_a5_and_b5(stock, pattern):
    inputs, printed = (
        shared_table(f"published/silver_hake_1994/a5_b5_per_recruit_{name}.csv").query(
            "stock == @stock and pattern == @pattern", local_dict=dict(stock=stock, pattern=pattern)
        )
        for name in ("inputs", "curves")
    )
    time, percent = {"north": (0.666, 31), "south": (0.5, 42)}[stock]
    settings = dict(
        natural_mortality=0.4, spawning_time=time, first_adult_age=3, f_step=0.15, highest_f=3, spr_percents=percent
    )
    found = per_recruit.fit(inputs, per_recruit.PerRecruitSettings(**settings)).summary
    for column in printed.columns[2:]:
        np.testing.assert_allclose(found["curve"][column], printed[column], atol=1e-5, rtol=0, err_msg=column)
    assert found["reference_points"][f"f{percent}"]["f"] == pytest.approx(SPAWNING_F[stock, pattern], abs=0.005)
    if pattern == "catch":  # the printed 1.289 and 3.665 lie on a flat curve
        assert found["reference_points"]["fmax"]["f"] == pytest.approx({"north": 1.25, "south": 4.0}[stock], abs=0.01)


def test_per_recruit_with_one_age_has_closed_forms(tmp_path):
    (tmp_path / "a.csv").write_text(
        "age,selectivity,maturity,catch_weight_g,stock_weight_kg,discard_share\n1,1,1,2000,1,0.25\n"
    )
    found = codend.fit("per_recruit", tmp_path / "a.csv", {"natural_mortality": 0.2})
    points = found["reference_points"]
    assert points["f01"]["f"] == pytest.approx(0.2 * (10**0.5 - 1))  # the slope of F/(F+M) is M/(F+M)²
    assert points["f40"]["f"] == pytest.approx(-np.log(1 - (1 - np.exp(-0.2)) / 0.4) - 0.2)
    assert points["fmax"]["f"] is None
    at = found["curve"]["f"].index(0.2)
    assert [found["curve"][key][at] for key in ("yield_kg", "discards_kg")] == pytest.approx([0.75, 0.25])


def vpa_fit(**settings):
    stock = sim.population(predation=False)
    table = pd.DataFrame(stock.deaths(stock.fishing_mortality), truth.YEARS, truth.AGES).stack().rename("catch")
    table = table.rename_axis(["year", "age"]).reset_index().assign(weight_kg=np.nan)
    return stock, vpa.METHOD.fit_table(table, vpa.VpaSettings(natural_mortality=0.4, full_ages="6-8", **settings))


def test_the_vpa_recovers_the_truth_from_the_true_terminal_f():
    stock, result = vpa_fit(terminal_f=truth.FULL_F[-1], terminal_selectivity=truth.FISHERY_SELECTIVITY.tolist())
    np.testing.assert_allclose(result.columns["at_age"]["number"], stock.numbers.ravel(), rtol=0.02)
    np.testing.assert_allclose(result.summary["pattern"], truth.FISHERY_SELECTIVITY, atol=0.01)


def test_the_vpa_forgets_a_wrong_terminal_f_in_early_years():
    stock, result = vpa_fit(terminal_f=0.6)
    assert result.summary["converged"]
    np.testing.assert_allclose(result.summary["recruits"][:12], stock.numbers[:12, 0], rtol=0.02)
    assert result.summary["recruits"][-1] < 0.7 * stock.numbers[-1, 0]


@pytest.mark.parametrize("predation", [False, True])
def test_scale_recovers_the_simulated_truth(predation, tmp_path):
    stock = sim.population(predation=predation)
    sim.length_table(stock).to_csv(tmp_path / "a.csv", index=False)
    settings = sim.BIOLOGY | dict(
        growth=dict(asymptotic_length_cm=48, k=0.35, t0=-0.1),
        length_weight=dict(log_a=truth.LOG_A, b=truth.B),
        consumption=predation,
        indices={"fall": {"time": 0.8, "sample_size": 200}},
        peels=2,
        status={"f_threshold": {"method": "scale"}},
    )
    found = codend.fit("scale", tmp_path / "a.csv", settings)
    assert found["converged"]
    for key, true in (("ssb", sim.ssb_mt(stock)), ("f", truth.FULL_F), ("recruits", stock.numbers[:, 0] / 1000)):
        assert sim.typical_error(found[key], true) < 0.15, key
    assert found["status"]["overfishing"] is False


def test_ismooth_gives_all_290_published_multipliers():
    surveys = (
        shared_table("reference/ismooth/surveys_29_stocks.csv").set_index(["StockID", "Year"]).mean(axis="columns")
    )
    expected = shared_table("reference/ismooth/multipliers_expected.csv")
    found = [
        ismooth.fit(surveys[stock], ismooth.IsmoothSettings(last_year=year)).summary["multiplier"]
        for stock, year in zip(expected["StockID"], expected["TermYear"], strict=True)
    ]
    assert len(found) == 290
    np.testing.assert_allclose(found, expected["full.data.mult"], atol=1e-6, rtol=0)


def test_ismooth_follows_a_quadratic_exactly_across_a_gap(tmp_path):
    rows = "".join(f"{2000 + t},{'' if t == 19 else 5 + t * t}\n" for t in range(21))
    (tmp_path / "a.csv").write_text(f"year,index\n{rows}")
    found = codend.fit("ismooth", tmp_path / "a.csv")
    assert found["multiplier"] == pytest.approx((405 / 329) ** 0.5)
    assert "2019" in found["warnings"][0]
    with pytest.raises(DataError, match="at least 4"):
        ismooth.fit(pd.Series({2000: 1.0, 2001: 2.0}), ismooth.IsmoothSettings())


@pytest.mark.parametrize(
    ("classes", "first_row"),
    [
        ([1, 2, 4], [1, 0, 0, 0]),  # whole cm
        ([0, 5, 10], [0.4, 0.4, 0.2, 0]),  # 0-4 cm
        ([2.5, 7.5, 12.5], [0.3, 0.4, 0.3, 0]),  # by their middles
        ([2.2, 4.9, 11], [0, 1, 0, 0]),  # as measured
    ],
)
def test_scale_spreads_a_length_class_over_the_bins_that_it_covers(classes, first_row):
    shares, _ = bin_shares(np.array(classes, float), np.array([-0.5, 1.5, 3.5, 5.5, 7.5]))
    assert shares[0] == pytest.approx(first_row)
    assert shares.sum(axis=1) == pytest.approx(1)
