"""Quota years within a production model's years, and the risks of several shares of the target."""

import numpy as np
import pytest
from scipy import stats

from codend.analysis.errors import DataError
from codend.analysis.management.projection.scenarios import Future, Uncertain, project
from codend.analysis.management.projection.settings import ProjectionSettings
from codend.analysis.methods.production.posterior import BiomassYear
from codend.analysis.outlook.draws import Draws
from codend.analysis.outlook.quota_year import in_quota_years
from codend.analysis.schema.common import YearMonths

COOK = {"first_month": "april", "first_year": 2013, "catch_before": 6.669, "early_share": 0.288}
JULY = YearMonths(7)
TARGET = Uncertain.exact(100.0)


def future(sd=0.0, r=0.8, months=JULY, target=TARGET, **given):
    """A stock of 100 in 2012, with a K of 200."""
    settings = ProjectionSettings(**given)
    r, k, sd, depletion = (np.full(settings.draws, value) for value in (r, 200.0, sd, 0.5))
    draws = Draws(2012, BiomassYear(settings, r, k, sd, depletion, 2012), k * depletion, 0 * r)
    return Future(
        in_quota_years(draws, settings.quota_year, months), settings, None, Uncertain.exact(0.4), None, target
    )


def test_quotas_are_shared_between_the_models_years_as_in_cooks_tables_3_and_4():
    quotas = [0, 9.89, 12, 15, 18, 45.1]
    found = project(future(quota_year=COOK, years=1, scenarios={str(quota): quota for quota in quotas})).summary
    july, march = found["checkpoints"][::2], found["checkpoints"][1::2]
    assert (july[0]["date"], march[0]["date"], found["advice_year"]) == (
        "start of July 2013",
        "end of March 2014",
        2013,
    )
    assert [row["catch"] for row in july] == pytest.approx([6.7, 9.5, 10.1, 11, 11.9, 19.7], abs=0.06)
    assert [row["catch"] for row in march] == pytest.approx([0, 7.1, 8.6, 10.7, 12.8, 32.2], abs=0.1)


def test_a_worked_quota_year_takes_a_whole_step_and_then_nine_months_of_one():
    """April 2013: 100 + 0.75 × 40 − 10. July: 100 + 40 − 10 − 5. March: 125 + 0.75 × 37.5 − 15."""
    quota_year = {"first_month": 4, "first_year": 2013, "catch_before": 10}
    stock = future(quota_year=quota_year, years=2, scenarios={"quota": 20})
    found = project(stock).summary
    assert [row["biomass"] for row in found["scenarios"]["quota"]] == pytest.approx([120, 138.125])
    assert [row["biomass"] for row in found["checkpoints"][:3]] == pytest.approx([125, 138.125, 142.5])
    assert found["scenarios"]["quota"][0]["f"] == pytest.approx(20 / 120)
    assert stock.limit(stock.interim[1]).value == pytest.approx(0.4 * 120)


def test_process_variance_accrues_evenly_within_the_year():
    year, none = future(sd=0.3, r=0.0, draws=50_000).draws.year, np.zeros(50_000)
    part, whole = np.log(year.biomass_after(0.75, none)), np.log(year.advance(none).biomass(none))
    assert (part.var(), (whole - part).var()) == pytest.approx((0.75 * 0.09, 0.25 * 0.09), rel=0.03)
    np.testing.assert_allclose(year.biomass_after(1, none), np.exp(whole))


def test_the_risk_of_each_share_is_that_of_a_lognormal_stock_against_a_lognormal_target():
    target = Uncertain(100, 100 * np.random.default_rng(9).lognormal(0, 0.4, 50_000))
    given = dict(risk_shares=[0.8, 0.4], years=2, scenarios={"none": 0}, draws=50_000)
    risks = [row for row in project(future(0.3, 0.0, target=target, **given)).summary["risks"] if row["year"] == 2013]
    assert [row["share"] for row in risks] == [0.8, 0.4]
    assert [row["probability"] for row in risks] == pytest.approx(stats.norm.cdf(np.log([0.8, 0.4]) / 0.5), abs=0.006)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (dict(quota_year=COOK | {"first_year": 2014}), "July 2012 to June 2013. Set first_year to 2013"),
        (dict(quota_year=COOK, months=YearMonths(7, is_named_by_end=True)), "Set first_year to 2012"),
        (dict(quota_year=COOK, months=YearMonths(4)), "the model has the same year"),
        (dict(risk_shares=0.5, target=None), "needs a biomass target"),
    ],
)
def test_what_does_not_fit_is_refused(given, message):
    with pytest.raises(DataError, match=message):
        project(future(**given))
