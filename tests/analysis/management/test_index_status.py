from dataclasses import replace

import numpy as np
import pytest

from codend.analysis.errors import DataError
from codend.analysis.management.manage import manage
from codend.analysis.management.settings import ManagementSettings
from codend.analysis.outlook.by_index import Replacement
from codend.analysis.result import Result
from codend.analysis.series.units import Unit
from tests.analysis.simulated_models import annual_stock

INDEX = {2001: 4.0, 2002: 8.0, 2003: 6.0, 2004: 2.0, 2005: 1.0, 2006: 3.0}
CATCH = {2001: 400.0, 2002: 1600.0, 2003: 1800.0, 2004: 800.0, 2005: 500.0}


def status(series=INDEX, catch=CATCH, methods=None, **settings):
    stock = annual_stock(catch, {"fall": series})
    return manage(stock, ManagementSettings(status=settings), methods or {})["status"].summary


def aim_result(replacement_f=250.0, **settings):
    settings = {"index": "fall", "smoothing_years": 1, "smoothing": "trailing"} | settings
    summary = {"replacement_f": replacement_f, "years": [2001, 2005], "settings": settings}
    refits = Replacement(*np.full((4, 1), replacement_f), (1, 2), 5, range(1)) if replacement_f else None
    return {"aim": Result(summary, replacement=refits)}


def test_a_worked_example():
    found = status(biomass_target={"mean_of_years": "2001-2003"}, f_threshold={"mean_of_years": "2001-2003"})
    expected = {
        "biomass": 2,
        "biomass_target": 6,
        "biomass_threshold": 3,
        "f": 500,
        "f_threshold": 200,  # the mean of 100, 200 and 300, not the ratio of sums
        "overfished": True,
        "overfishing": True,
        "ofl_mt": 400,
        "msy_mt": 1200,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    assert found["warnings"] == []


@pytest.mark.parametrize(
    ("rule", "target"),
    [({"value": 7}, 7), ({"percentile": 75}, 5.5), ({"percentile": 50, "years": "2001-2003"}, 6)],
)
def test_each_rule_for_the_target(rule, target):
    assert status(biomass_target=rule)["biomass_target"] == target


def test_the_threshold_can_have_its_own_rule():
    target = {"value": 6}
    assert status(biomass_target=target, biomass_threshold={"fraction_of_target": 0.25})["overfished"] is False
    assert status(biomass_threshold={"value": 2.5})["overfished"] is True


def test_a_stock_exactly_at_its_thresholds_is_within_them():
    found = status(biomass_target={"value": 4}, f_threshold={"value": 500})
    assert (found["overfished"], found["overfishing"]) == (False, False)


def test_a_missing_year_is_stated_and_not_replaced_by_an_earlier_one():
    found = status(series={2018: 30, 2019: 6, 2021: 12}, catch={2021: 1})
    assert found["biomass"] == 9
    assert found["years_used"]["biomass"] == [2019, 2021]
    assert found["warnings"] == ["The biomass index for 2019-2021 is from 2 of 3 years: there is no value for 2020."]


def test_recent_f_is_the_mean_of_annual_ratios():
    assert status(f_years=3)["f"] == pytest.approx(400)


def test_last_year_sets_the_year_of_status():
    found = status(last_year=2003, biomass_target={"percentile": 100})
    assert (found["biomass"], found["f"], found["biomass_target"]) == (6, 300, 8)


def test_status_is_unknown_without_rules_or_without_catch():
    assert [status()[key] for key in ("overfished", "overfishing", "ofl_mt")] == [None, None, None]
    found = status(catch={}, biomass_target={"value": 2}, f_threshold={"mean_of_years": "2001-2003"})
    assert (found["overfished"], found["overfishing"]) == (False, None)
    assert len(found["warnings"]) == 2


def test_an_index_of_zero_does_not_fall_back_on_last_years_f():
    found = status(series=INDEX | {2005: 0}, f_threshold={"value": 1000})
    assert found["overfishing"] is None
    assert "the index for 2005 is 0" in found["warnings"][0]


def test_catch_and_index_that_end_years_apart_draw_a_warning():
    assert "relative F ends in 2005" in status(series=INDEX | {2007: 1})["warnings"][0]
    assert "Catch runs to 2007" in status(catch=CATCH | {2006: 1, 2007: 1})["warnings"][0]


def test_f_is_smoothed_like_the_aim_threshold_it_is_compared_with():
    found = status(methods=aim_result(smoothing_years=3), f_threshold={"method": "aim"})
    assert found["f"] == pytest.approx(500 / 3)
    assert (found["f_threshold"], found["overfishing"]) == (250, False)


def test_aim_without_a_replacement_f_leaves_overfishing_unknown():
    found = status(methods=aim_result(None), f_threshold={"method": "aim"})
    assert (found["overfishing"], found["ofl_mt"]) == (None, None)


def test_a_threshold_in_another_indexs_units_is_refused():
    with pytest.raises(DataError, match="both must use the same one"):
        status(methods=aim_result(index="spring"), index="fall", f_threshold={"method": "aim"})


def test_f_from_a_total_that_lacks_a_component_is_said_to_be_so():
    stock = annual_stock(CATCH, {"fall": INDEX})
    stock = replace(stock, catch=replace(stock.catch, lacking={"discards": frozenset([2001, 2005])}))
    warnings = manage(stock, ManagementSettings(status={}), {})["status"].warnings
    assert warnings == ["The catch of 2005 has no row for discards, which counts as 0."]


def test_mean_weight_gives_no_relative_f_and_no_ofl():
    stock = annual_stock(CATCH, {"fall": INDEX})
    stock = replace(stock, indices={"fall": replace(stock.indices["fall"], unit=Unit.written("kg/fish"))})
    assert manage(stock, ManagementSettings(status={}), {})["status"].summary["f"] is None
    with pytest.raises(DataError, match="mean weight of a fish"):
        manage(stock, ManagementSettings(status={"f_threshold": {"value": 1}}), {})


def test_a_reference_point_given_in_another_unit_draws_a_warning():
    (warning,) = status(biomass_target={"value": 4}, f_threshold={"value": 0.25})["warnings"]  # kt per kg/tow
    assert warning == "The F threshold is given as 0.25, but its series runs from 100 to 500. Check its unit."
