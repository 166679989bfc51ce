"""The check that each quantity which a result gives twice has one value."""

import pytest

SCENARIO_OF_THE_OFL, SCENARIO_OF_LAST_F = "Catch at the OFL", "Last F"


def same(value):
    return pytest.approx(value, rel=1e-6)


def assert_one_value(summary):
    """`summary` is a summary.json. Gives the number of quantities compared."""
    pairs = [*_status_and_method(summary), *_status_and_advice(summary), *_status_and_projections(summary)]
    unlike = [(name, found, expected) for name, found, expected in pairs if found != expected]
    assert not unlike, unlike
    return len(pairs)


def _status_and_method(summary):
    status = summary["status"]
    full_threshold = status["control_rule"]["full_f_threshold"] if "control_rule" in status else status["f_threshold"]
    if status["method"] and status["biomass"] is not None and not status["is_adjusted"]:
        fit = summary["methods"][status["method"]]
        for key, series in (("biomass", status["measure"]), ("f", "f")):
            by_year = dict(zip(fit["years"], fit[series], strict=True))
            values = [by_year[year] for year in status["years_used"][key]]
            yield key, status[key], same(sum(values) / len(values))
        if reference := status["references"]["f_threshold"]:
            yield "F threshold", full_threshold, same(fit["reference_points"][reference]["f"])
    elif status["ofl_mt"] is not None and status["index"]:
        yield "OFL", status["ofl_mt"], same(status["f_threshold"] * status["biomass"])
        if status["settings"]["f_threshold"]["method"]:
            yield "F threshold", full_threshold, same(summary["methods"]["aim"]["replacement_f"])


def _status_and_advice(summary):
    status, advice = summary["status"], summary["advice"]
    if not advice or status["ofl_mt"] is None:
        return
    yield "OFL of the advice", advice["ofl_mt"], same(status["ofl_mt"])
    if percentiles := advice.get("ofl_percentiles"):
        yield "median OFL", percentiles["50"], same(status["ofl_mt"])
        yield "year of the advice", advice["year"], status.get("ofl_year")
        if (key := f"{100 * advice['p_star']:g}") in percentiles:
            yield "ABC", advice["abc_mt"], same(percentiles[key])
        if advice["year"] and advice["recent_years"]:
            yield "recent years end before the advice", advice["recent_years"][-1] < advice["year"], True


def _status_and_projections(summary):
    status, projections = summary["status"], summary["projections"]
    if not projections:
        return
    yield "year of the OFL", projections["advice_year"], status["ofl_year"]
    last_year = status["years_used"]["biomass"][-1]
    yield "projections go on from status", projections["first_year"] >= last_year, True
    for name, path in projections["scenarios"].items():
        row = next(row for row in path if row["year"] == projections["advice_year"])
        if name == SCENARIO_OF_THE_OFL:
            yield "catch at the OFL", row["catch"], same(status["ofl_mt"])
            yield "risk at the OFL", row["p_overfishing"], pytest.approx(0.5, abs=0.001)
        if name == SCENARIO_OF_LAST_F:
            yield "last F", row["f"], same(status["f"])
            yield "risk at the last F", row["p_overfishing"], pytest.approx(status["p_overfishing"], abs=0.001)
        if path[0]["year"] == last_year:
            yield "current biomass", path[0]["biomass"], pytest.approx(status["biomass"], rel=0.001)
            yield "chance overfished", path[0]["p_overfished"], pytest.approx(status["p_overfished"], abs=0.002)
