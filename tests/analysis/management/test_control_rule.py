"""The F target, the F threshold that falls with biomass, and status on landings alone."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy import stats

from codend.analysis.errors import DataError
from codend.analysis.management.manage import manage, summaries
from codend.analysis.management.settings import ManagementSettings
from codend.analysis.methods.aim.results import assess as fit_aim
from codend.analysis.methods.aim.settings import AimSettings
from codend.analysis.series.stock_data import catch_series
from tests.analysis.simulated_models import annual_stock
from tests.one_value import assert_one_value
from tests.support import shared

# Northern red hake's old definition (NEFSC 2011), with relative F in mt per kg/tow.
OLD_RULES = {
    "biomass_target": {"value": 3.1},
    "biomass_threshold": {"value": 1.6},
    "f_threshold": {"value": 650},
    "f_target": {"value": 390},
    "control_rule": True,
}


def managed(stock, status, methods=None, **others):
    return summaries(manage(stock, ManagementSettings(status=status, **others), methods or {}))


def steady(index, catch=800, cv=0.2):
    return annual_stock({2009: catch}, {"fall": {2009: index}}, {"fall": {2009: cv}})


def in_parts(index, **components):
    parts = pd.DataFrame(components).rename_axis("year").reset_index()
    parts = parts.melt("year", var_name="component", value_name="catch_mt")
    totals = parts.groupby("year", as_index=False)[["catch_mt"]].sum(skipna=False)
    stock = annual_stock({}, {"fall": index}, {"fall": dict.fromkeys(index, 0.2)}, marts={"catch_by_component": parts})
    return replace(stock, catch=catch_series(totals, parts))


@pytest.mark.parametrize(("index", "share"), [(4, 1), (3.1, 1), (2.35, 0.5), (1.6, 0), (1, 0)])
def test_the_threshold_and_the_target_fall_in_a_line(index, share):
    found = managed(steady(index), OLD_RULES, advice={"at_f_target": True})
    status = found["status"]
    assert [status["f_threshold"], status["f_target"]] == pytest.approx([650 * share, 390 * share])
    assert [status["ofl_mt"], found["advice"]["abc_mt"]] == pytest.approx([650 * share * index, 390 * share * index])
    assert status["msy_mt"] == pytest.approx(650 * 3.1)
    assert (status["overfishing"], status["is_above_f_target"]) == (share < 1, share < 1)


def test_the_risks_carry_the_error_of_biomass_through_the_rule():
    found = managed(steady(2.6), OLD_RULES | {"draws": 100_000}, advice={"percentile": 25})
    index = stats.lognorm(np.sqrt(np.log(1.04)), scale=2.6)
    # There is overfishing where 800 / B > 650 (B - 1.6) / 1.5.
    assert found["status"]["p_overfishing"] == pytest.approx(index.cdf(max(np.roots([650, -1040, -1200]))), abs=0.01)
    low = index.ppf(0.25)
    assert found["advice"]["abc_mt"] == pytest.approx(650 * (low - 1.6) / 1.5 * low, rel=0.01)


@pytest.mark.parametrize("advice", [{"percentile": 40}, {"p_star": 0.4}, {"p_star": 0.4, "ofl_cv": 0.6}])
def test_a_closed_fishery_has_an_abc_of_0_and_a_nearly_closed_one_a_small_abc(advice):
    closed, near = (managed(steady(index), OLD_RULES, advice=advice) for index in (1.5, 1.75))
    assert (closed["status"]["ofl_mt"], closed["advice"]["abc_mt"]) == (0, 0)
    assert 0 < near["advice"]["abc_mt"] < near["status"]["ofl_mt"] == pytest.approx(65 * 1.75)


def test_an_abc_above_the_catch_at_the_f_target_is_told():
    found = managed(steady(4), OLD_RULES, advice={"percentile": 40})["advice"]
    assert "The ABC is above the 1,560 mt that the F target gives." in found["warnings"]


@pytest.mark.parametrize("target", [3.2, 6])
def test_an_index_is_projected_under_the_rule(target):
    rows = pd.read_csv(shared("published/red_hake/c54_aim_north_1980.csv")).set_index("year")
    stock = annual_stock(rows["catch_mt"], {"spring": rows["spring_kg_per_tow"]})
    aim = fit_aim(stock, AimSettings(randomizations=100, bootstraps=500))
    rules = {
        "biomass_target": {"value": target},
        "f_threshold": {"method": "aim"},
        "f_target": {"fraction_of_threshold": 0.6},
        "control_rule": True,
        "draws": 2000,
    }
    found = managed(stock, rules, {"aim": aim}, projections=True, advice={"percentile": 40})
    path = found["projections"]["scenarios"]["F target"]
    assert path[0]["catch"] == pytest.approx(found["status"]["target_catch_mt"])
    for year, before in zip(path[1:], path, strict=False):
        share = np.clip(2 * before["biomass"] / target - 1, 0, 1)
        assert year["f"] == pytest.approx(0.6 * share * aim.summary["replacement_f"])
    if found["status"]["ofl_mt"]:
        assert assert_one_value(found | {"methods": {"aim": aim.summary}})
    else:
        assert found["projections"]["scenarios"]["Catch at the OFL"][0]["catch"] == 0


def test_the_papers_exploitation_on_landings():
    """Its index is a delta mean that it does not tabulate, so this takes the arithmetic one of table C35."""
    landings = pd.read_csv(shared("published/red_hake/c01_landings_mt.csv")).set_index("year")["north_total"]
    swept = pd.read_csv(shared("published/red_hake/c35_c42_swept_area.csv")).query("stock + season == 'northfall'")
    index = (swept["biomass_mt"] * 11.2 / swept["area_nmi2"]).set_axis(swept["year"])
    stock = in_parts(index.to_dict(), landings=landings, discards=0 * landings + 100)
    found = managed(stock, OLD_RULES | {"f_years": 3, "landings_only": True})["status"]
    assert round(found["f"] / 1000, 2) == 0.03
    assert (found["overfished"], found["overfishing"], found["is_above_f_target"]) == (False, False, False)


def test_limits_on_landings_take_no_discards_off():
    stock = in_parts({2009: 4}, landings={2009: 400}, foreign={2009: 200}, discards={2009: 3000})
    rules = {"f_threshold": {"value": 500}, "landings_only": {"components": ["Landings", "foreign"]}}
    found = managed(stock, rules, advice={"percentile": 50})
    assert (found["status"]["f"], found["status"]["overfishing"]) == (150, False)
    assert found["status"]["landings_only"] == {"components": ["foreign", "landings"], "left_out": ["discards"]}
    assert found["advice"]["landings_mt"] == pytest.approx(2000 * 0.95 * 0.97)
    assert found["advice"]["is_landings_only"]
    unlisted = managed(stock, rules | {"landings_only": True})["status"]
    assert unlisted["f"] == 100
    assert "To count foreign as landed too" in unlisted["warnings"][-1]


def test_an_unknown_part_of_the_landings_is_not_0_and_unknown_discards_do_no_harm():
    index, rules = {2008: 4, 2009: 4}, {"landings_only": {"components": ["landings", "foreign"]}}
    parts = dict(landings={2008: 400, 2009: 400}, foreign={2008: 200, 2009: np.nan}, discards={2008: np.nan, 2009: 1})
    found = managed(in_parts(index, **parts), rules)["status"]
    assert (found["f"], found["years_used"]["f"]) == (150, [2008])


@pytest.mark.parametrize(
    ("status", "message"),
    [
        ({"f_threshold": {"value": 1}, "control_rule": True}, "needs f_threshold and biomass_target"),
        ({"f_target": {"fraction_of_threshold": 0.6}}, "needs f_threshold"),
        ({"f_threshold": {"method": "aim"}, "landings_only": True}, "whose F is that of the total catch"),
        ({"method": "scale", "landings_only": True}, "whose F is that of the total catch"),
        ({"landings_only": True}, "no catch component is named as landings"),
        (OLD_RULES | {"control_rule": {"full_at_share_of_target": 0.5}}, "would reach 0 at a biomass of 1.6"),
    ],
)
def test_rules_that_cannot_hold_are_refused(status, message):
    with pytest.raises((DataError, ValidationError), match=message):
        managed(steady(2), status)
