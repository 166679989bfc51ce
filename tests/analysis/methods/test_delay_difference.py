"""Butterfish against NEFSC (2010), part B, and a simulated stock."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml

import codend
from codend.analysis.management.manage import manage
from codend.analysis.management.settings import ManagementSettings
from codend.analysis.methods.delay_difference.dynamics import Biology, Stages
from codend.analysis.methods.delay_difference.method import METHOD
from codend.analysis.methods.delay_difference.results import fox
from codend.analysis.methods.delay_difference.settings import CatchabilityPrior, DelayDifferenceSettings
from codend.analysis.methods.envelope import results as envelope
from codend.analysis.methods.envelope.settings import EnvelopeSettings
from tests.analysis.simulated_models import annual_stock
from tests.support import ROOT, shared_table

DEMO = ROOT / "examples/demo"
STOCK = yaml.safe_load((DEMO / "stocks/butterfish.yml").read_text())


def butterfish_data():
    indices = dict(list(pd.read_csv(DEMO / "data/butterfish/index_series.csv", index_col="year").groupby("index_name")))
    catch = pd.read_csv(DEMO / "data/butterfish/catch_series.csv").groupby("year")["catch_mt"].sum()
    stock = annual_stock(catch, *({name: rows[key] for name, rows in indices.items()} for key in ("value", "cv")))
    timed = {
        name: replace(series, times=indices[name]["time_of_year"].dropna(), has_given_times=True)
        for name, series in stock.indices.items()
    }
    return replace(stock, indices=timed)


def maxima(upper):
    factors = {name: {"upper": upper} for name in ("bigelow_efficiency", "share_of_stock_in_survey")}
    return {"indices": {"fall_adults": {"prior": {"factors": factors}}}}


@pytest.fixture(scope="module")
def butterfish():
    runs = {str(m): {"natural_mortality": m} for m in (0.6, 0.7, 0.9, 1.0)} | {f"q{u}": maxima(u) for u in (0.85, 0.95)}
    settings = STOCK["methods"]["delay_difference"] | {"sensitivities": runs, "peels": 0}
    return METHOD.fit_stock(butterfish_data(), DelayDifferenceSettings(**settings))


def test_biomass_and_its_errors_match_tables_b25_and_b26(butterfish):
    printed = shared_table("published/butterfish/b26_b27_klamz_standard_errors.csv")
    ratios = butterfish.summary["biomass"] / (1000 * printed["total_biomass_kt"].to_numpy())
    np.testing.assert_allclose(ratios[1:], 1, atol=0.045)
    assert ratios[0] == pytest.approx(1.09, abs=0.005)  # 1973, whose printed CV is 0.98
    np.testing.assert_allclose(butterfish.summary["biomass_se"], 1000 * printed["total_biomass_se"], rtol=0.03)


def test_the_headline_results_match(butterfish):
    found = butterfish.summary
    fs = [found["reference_points"][f"f{p}"]["f"] for p in (20, 30, 40)]
    assert fs == pytest.approx([1.04, 0.72, 0.52], abs=0.01)
    assert fs == pytest.approx([1.03, 0.72, 0.52], abs=0.005)  # ours, as the manual gives them
    assert [found["ssb"][-1], found["recruits"][-1], found["f"][-1]] == pytest.approx([44_990, 38_810, 0.024], rel=0.05)
    assert found["catchability"][-1]["swept_area_q"] == pytest.approx(0.16, abs=0.005)


def test_the_fox_reference_points_match_table_b32(butterfish):
    found = [butterfish.summary["fox"][key] for key in ("f", "yield", "biomass")]
    assert found == pytest.approx([0.233, 17_400, 74_550], rel=0.015)
    assert found == pytest.approx([0.230, 17_400, 75_500], rel=0.002)  # ours, as the manual gives them


def test_sensitivities_go_the_way_of_tables_b23_and_b24(butterfish):
    runs = {row["run"]: row for row in butterfish.summary["sensitivities"]["runs"]}
    by_m, by_q = (
        [runs[name] for name in names] for names in (("0.6", "0.7", "base", "0.9", "1.0"), ("q0.85", "base", "q0.95"))
    )
    for rows, key, sign in (
        (by_m, "objective", -1),
        (by_m, "recruits", 1),
        (by_q, "ssb", -1),
        (by_q, "f", 1),
        (by_q, "objective", -1),
    ):
        assert (sign * np.diff([row[key] for row in rows]) > 0).all(), key
    for index, sign in (("spring_adults", -1), ("winter_adults", -1), ("fall_recruits", 1), ("fall_adults", 1)):
        assert (sign * np.diff([row["components"][f"index {index}"] for row in by_q]) > 0).all(), index


# Table B32: F, and the median SSB and yield in the long run.
B32 = {
    "unfished": (0, 89_881, 0),
    "f20": (1.04, 16_262, 36_608),
    "f30": (0.72, 25_226, 33_108),
    "f40": (0.52, 34_191, 29_166),
}
BIOLOGY = Biology(*(STOCK["methods"]["delay_difference"][key] for key in ("natural_mortality", "rho", "j")))


@pytest.fixture(scope="module")
def projections(butterfish):
    settings = ManagementSettings(status=STOCK["status"], projections=STOCK["projections"])
    return manage(butterfish_data(), settings, {"delay_difference": butterfish})["projections"].summary


def test_projected_levels_are_20_to_32_percent_above_tables_b32_and_b33(projections):
    """This holds a known gap to the size that the manual gives. It is no match."""
    long_run, scenarios = {row["reference"]: row for row in projections["equilibrium"]}, projections["scenarios"]
    levels = [  # ours, printed, and ours in the manual
        (long_run["unfished"]["biomass"], 89_881, 116_000),
        (long_run["f40"]["biomass"], 34_191, 42_800),
        (long_run["f20"]["yield"], 36_608, 44_400),
        (long_run["f40"]["yield"], 29_166, 36_200),
        (scenarios["No catch"][0]["biomass"], 43_897, 55_200),
        (scenarios["No catch"][-1]["biomass"], 54_841, 69_900),
        (scenarios["Twice the 2008 catch"][-1]["biomass"], 49_682, 64_700),
    ]
    for ours, printed, stated in levels:
        assert 1.20 < ours / printed < 1.32
        assert ours == pytest.approx(stated, rel=0.01)


def test_yield_per_spawner_and_the_effect_of_catch_match_tables_b32_and_b33(projections):
    none, twice = (projections["scenarios"][name][-1] for name in ("No catch", "Twice the 2008 catch"))
    assert none["biomass"] - twice["biomass"] == pytest.approx(54_841 - 49_682, rel=0.05)
    long_run = {row["reference"]: row for row in projections["equilibrium"]}
    for name in ("f20", "f30", "f40"):
        _, ssb, catch = B32[name]
        assert long_run[name]["yield"] / long_run[name]["biomass"] == pytest.approx(catch / ssb, rel=0.05)


@pytest.mark.parametrize("moments_of", ["logs", "values"])
def test_the_papers_own_recipe_on_table_b25_is_also_above_table_b32(moments_of):
    """Fifty years of lognormal recruitment with the mean and variance of the printed recruits, and no fit of ours."""
    recruits = 1000 * shared_table("published/butterfish/b25_klamz_estimates.csv")["recruits_kt"].dropna()
    mean, sd = np.log(recruits).mean(), np.log(recruits).std()
    if moments_of == "values":
        sd = np.sqrt(np.log1p(recruits.var() / recruits.mean() ** 2))
        mean = np.log(recruits.mean()) - sd**2 / 2
    future = np.random.default_rng(1).lognormal(mean, sd, (50, 40_000))
    for f, ssb, catch in B32.values():
        stages = Stages(BIOLOGY, 38_810, 44_990, 44_990)
        for year in future:
            stages = stages.after(f, year)
        assert 1.15 < np.median(stages.spawners) / ssb < 1.21
        assert f == 0 or 1.15 < np.median(stages.catch(f)) / catch < 1.21


def test_table_b32_is_near_the_equilibrium_at_the_geometric_mean_of_table_b25():
    recruits = 1000 * shared_table("published/butterfish/b25_klamz_estimates.csv")["recruits_kt"].dropna()
    assert [np.exp(np.log(recruits).mean()), recruits.mean()] == pytest.approx([52_000, 65_000], abs=500)
    implied = [ssb / BIOLOGY.equilibrium(f).spawners for f, ssb, _ in B32.values()]
    assert [min(implied), max(implied)] == pytest.approx([48_000, 52_000], abs=500)


def test_one_step_from_table_b25_gives_our_ssb_of_2009_and_not_that_of_table_b33(projections):
    last = shared_table("published/butterfish/b25_klamz_estimates.csv").iloc[-1]
    grown = last["spawning_biomass_kt"] * np.exp(last["growth_spawners"])
    grown += last["recruits_kt"] * np.exp(last["growth_recruits"])
    stepped = 1000 * grown * np.exp(-0.8 - last["f"])
    assert stepped == pytest.approx(53_000, abs=500)
    assert projections["scenarios"]["No catch"][0]["biomass"] == pytest.approx(stepped, rel=0.05)


def test_the_composite_prior_has_the_printed_mean_and_sd():
    mean, variance = CatchabilityPrior(
        **STOCK["methods"]["delay_difference"]["indices"]["fall_adults"]["prior"]
    ).moments
    assert [mean, variance**0.5] == pytest.approx([0.209, 0.110], abs=0.001)


def simulated(recruits_from, seed=2):
    """Cohorts that grow by Ford's equation, followed one by one."""
    rng, rho, j, mortality = np.random.default_rng(seed), 0.7, 0.4, 0.3
    weights = j + (1 - j) * (1 - rho ** (1 + np.arange(61))) / (1 - rho)
    numbers, rows = 100 * np.exp(-mortality * np.arange(60)), []
    for year, f in enumerate(np.interp(range(50), [0, 20, 35, 49], [0.05, 0.9, 0.1, 0.3])):
        biomass = numbers * weights[:-1]
        rate = np.log(weights[1:] / weights[:-1]) - mortality - f
        noise = rng.lognormal(0, 0.05, 2)
        catch = f * biomass @ (np.expm1(rate) / rate)
        rows.append(
            (1970 + year, catch, 0.02 * biomass[0] * noise[0], 0.01 * biomass[1:].sum() * noise[1], biomass.sum())
        )
        numbers = np.append(
            recruits_from(biomass[1:].sum()) * rng.lognormal(0, 0.2), numbers[:-1] * np.exp(-mortality - f)
        )
    return pd.DataFrame(rows, columns=["year", "catch", "young", "old", "true"])


@pytest.mark.parametrize(
    ("form", "curve"),
    [
        ("free", lambda s: 100),
        ("random_walk", lambda s: 100),
        ("beverton_holt", lambda s: 120 * s / (60 + s)),
        ("ricker", lambda s: 1.2 * s * np.exp(-s / 280)),
    ],
)
def test_a_simulated_stock_is_recovered(form, curve, tmp_path):
    table = simulated(curve)
    table.drop(columns="true").to_csv(tmp_path / "a.csv", index=False)
    indices = {
        name: {"stage": stage, "time": 0, "cv": 0.05} for name, stage in (("young", "recruits"), ("old", "adults"))
    }
    settings = dict(natural_mortality=0.3, rho=0.7, j=0.4, indices=indices, recruitment=form)
    settings |= {} if form == "free" else {"recruitment_cv": 0.3}
    result = METHOD.fit_table(table.drop(columns="true"), DelayDifferenceSettings(**settings, bootstraps=200))
    assert result.summary["biomass"] == pytest.approx(
        codend.fit("delay_difference", tmp_path / "a.csv", settings)["biomass"]
    )
    np.testing.assert_allclose(result.summary["biomass"], table["true"], rtol=0.15)
    spread = result.frames()["bootstrap"].query("quantity == 'biomass'")
    assert np.median(
        (spread["upper"] - spread["lower"]) / (3.29 * np.array(result.summary["biomass_se"]))
    ) == pytest.approx(1, abs=0.35)
    if "stock_recruit_curve" in result.columns:
        fitted = result.frames()["stock_recruit_curve"].query("100 < ssb < 400")
        np.testing.assert_allclose(fitted["recruits"], curve(fitted["ssb"]), rtol=0.15)


def test_the_fox_fit_returns_an_exact_curve():
    biomass = np.linspace(50, 900, 12)
    found = fox(biomass, -np.e * 80 * biomass / 1000 * np.log(biomass / 1000))
    assert found == pytest.approx({"yield": 80, "biomass": 1000 / np.e, "f": 0.08 * np.e})


def test_the_envelope_is_where_both_ranges_overlap():
    data = pd.DataFrame({"catch": [10.0, 10.0], "index": [10.0, 500.0]}, [2000, 2001])
    found = envelope.fit(data, EnvelopeSettings(catchability=[0.1, 0.5], f=[0.2, 1.2], natural_mortality=0.8)).summary
    assert [found["biomass_lower"][0], found["biomass_upper"][0]] == pytest.approx([20, 10 / (0.2 * (1 - np.exp(-1)))])
    assert "2001" in found["warnings"][0]
