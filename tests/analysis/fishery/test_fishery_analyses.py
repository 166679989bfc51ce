import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import curve_fit
from scipy.special import expit

from codend.analysis.errors import DataError
from codend.analysis.fishery import disclosure, landings_per_day
from codend.analysis.fishery.confidentiality import ConfidentialitySettings
from codend.analysis.methods.depth_split import results as depth_split
from codend.analysis.methods.depth_split.settings import DepthSplitSettings
from codend.analysis.settings import YearSpan
from tests.declared_results import assert_fit_declared


def directed_trips(count=3000):
    rng = np.random.default_rng(1)
    trips = pd.DataFrame({"year": rng.integers(2000, 2004, count), "area": rng.choice(["a", "b"], count, p=[0.7, 0.3])})
    # Large vessels enter over the years, which a nominal rate would take for more fish.
    trips["ton_class"] = np.where(rng.random(count) < 0.1 * (trips["year"] - 1999), "4", "2")
    rate = 5 * np.where(trips["ton_class"] == "4", 3, 1) * np.where(trips["area"] == "b", 0.5, 1)
    return trips.assign(days_fished=2.0, landings_mt=2 * rate * rng.lognormal(-0.08, 0.4, count))


def test_standardised_landings_per_day_recover_the_truth_and_agree_with_statsmodels():
    trips = directed_trips()
    ours = landings_per_day.standardise(trips).tables["standardised"]
    theirs = smf.ols("np.log(landings_mt / days_fished) ~ 0 + C(year) + ton_class + area", trips).fit()
    np.testing.assert_allclose(ours["mt_per_day"], 5, rtol=0.05)
    np.testing.assert_allclose(ours["mt_per_day"], np.exp(theirs.params + (theirs.scale - theirs.bse**2) / 2)[:4])
    np.testing.assert_allclose(ours["cv"], theirs.bse[:4], rtol=1e-3)


def test_coefficients_recover_the_truth_and_agree_with_statsmodels():
    trips, periods = directed_trips().assign(vessel=None, dealer=None), [YearSpan(2002, 2003), YearSpan(1980, 1981)]
    result = landings_per_day.with_coefficients(trips, "4", periods, ConfidentialitySettings())
    rows = result.tables["coefficients"].query("not is_standard")
    for first_year in (2000, 2002):
        ours = rows[rows["first_year"] == first_year]
        formula = "np.log(landings_mt / days_fished) ~ C(year) + C(ton_class, Treatment('4')) + area"
        theirs = smf.ols(formula, trips[trips["year"] >= first_year]).fit()
        np.testing.assert_allclose(ours["relative_rate"], [1 / 3, 0.5], rtol=0.07)
        np.testing.assert_allclose(ours[["coefficient", "coefficient_se"]].T, [theirs.params[-2:], theirs.bse[-2:]])
        np.testing.assert_allclose(ours["r_squared"], theirs.rsquared)
    np.testing.assert_allclose(result.tables["standardised"]["mt_per_day"], 15, rtol=0.05)
    assert result.warnings == ["Landings per day have no coefficients for 1980-1981: no directed trip has days fished."]


def test_a_standard_class_that_no_trip_has_gives_a_warning():
    assert "of the standard ton class, 3" in landings_per_day.standardise(directed_trips(), "3").warnings[0]


def test_factors_that_cannot_be_told_apart_give_a_warning_and_no_index():
    trips = directed_trips()
    result = landings_per_day.standardise(trips.assign(area=trips["year"].astype(str)))
    assert not result.tables
    assert "too few" in result.warnings[0]


def mixed_tows():
    rng = np.random.default_rng(2)
    depth, total = rng.uniform(50, 350, 200), rng.integers(5, 80, 200)
    own = rng.binomial(total, expit(5 - 0.025 * depth))
    return pd.DataFrame({"depth_m": depth, "species_kg": own, "other_kg": total - own}, dtype=float)


def test_depth_fits_agree_with_other_programs():
    tows = mixed_tows()
    glm = sm.GLM(tows[["species_kg", "other_kg"]], sm.add_constant(tows["depth_m"]), sm.families.Binomial()).fit()
    share = tows["species_kg"] / (tows["species_kg"] + tows["other_kg"])
    curve, _ = curve_fit(lambda depth, a, b: expit(a + b * depth), tows["depth_m"], share, [4, -0.02])
    for estimator, expected in (("binomial", glm.params), ("least_squares", curve)):
        summary = depth_split.fit(tows, DepthSplitSettings(estimator=estimator)).summary
        assert_fit_declared("depth_split", summary)
        ours = summary["depth"]
        assert [ours["intercept"], ours["slope"]] == pytest.approx(list(expected), rel=1e-4)


def test_each_season_and_stratum_group_gets_a_curve_that_recovers_its_truth():
    tows = mixed_tows().assign(season="fall", stratum_group="south")
    deeper = tows.assign(depth_m=tows["depth_m"] + 80, season="spring")
    few = tows.head(3).assign(stratum_group=["north", "north", None])
    summary = depth_split.fit(pd.concat([tows, deeper, few]), DepthSplitSettings(by="season, stratum_group")).summary
    assert_fit_declared("depth_split", summary)
    assert list(summary["curves"]) == ["fall south", "spring south"]
    for curve, intercept in zip(summary["curves"].values(), (5, 7), strict=True):
        assert curve["intercept"] == pytest.approx(intercept, abs=3 * curve["intercept_se"])
        assert curve["slope"] == pytest.approx(-0.025, abs=3 * curve["slope_se"])
    assert [warning[:28] for warning in summary["warnings"]] == [
        "Tows with no season or strat",
        "Group fall north has no curv",
    ]
    with pytest.raises(DataError, match="gives no tow a season"):
        depth_split.fit(mixed_tows(), DepthSplitSettings(by="season"))


def test_species_that_never_overlap_are_refused():
    tows = mixed_tows().assign(species_kg=lambda t: 1.0 * (t["depth_m"] < 200), other_kg=lambda t: 1 - t["species_kg"])
    with pytest.raises(DataError, match="overlapping"):
        depth_split.fit(tows, DepthSplitSettings())


def owned_by(vessels, least=3):
    """A rule over lots that each belong to one vessel."""
    owners = sparse.csr_array((np.ones(len(vessels)), (np.arange(len(vessels)), vessels)))
    return disclosure.Rule(owners, least, np.ones(len(vessels), bool))


@given(st.integers(0, 10_000), st.integers(2, 4))
def test_no_combination_of_the_margins_shown_rests_on_too_few_vessels(seed, least):
    rng = np.random.default_rng(seed)
    vessels, labels = rng.integers(7, size=16), rng.integers(3, size=(3, 16))
    sums = np.array([np.ones(16), *(dimension == label for dimension in labels for label in set(dimension))], float)
    choice = disclosure.choose([disclosure.Figure(row[None]) for row in sums], [owned_by(vessels, least)])
    shown = sums[~choice.is_withheld]
    rank = np.linalg.matrix_rank(shown)
    assert not choice.is_withheld[0]
    for few in itertools.combinations(range(7), least - 1):
        assert np.linalg.matrix_rank(shown[:, ~np.isin(vessels, few)]) == rank
    for secret in sums[choice.is_withheld]:
        assert np.linalg.matrix_rank(np.vstack([shown, secret])) > rank


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    sums = np.kron(np.eye(3), np.ones(3))
    figures, rules = [disclosure.Figure(row[None]) for row in sums], [owned_by(np.arange(9))]
    assert disclosure.choose(figures, rules).is_exhaustive
    monkeypatch.setattr(disclosure, "MOST_STEPS", 1)
    assert not disclosure.choose(figures, rules).is_exhaustive
