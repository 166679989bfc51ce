"""Butterfish against NEFSC (2010), part B, and a simulated stock."""

import numpy as np
import pandas as pd
import pytest
import yaml

import codend
from codend.analysis import delay_difference, envelope
from codend.analysis.delay_difference.settings import CatchabilityPrior, DelayDifferenceSettings
from codend.analysis.management.settings import ManagementSettings
from codend.analysis.management.steps import manage
from tests.analysis.simulated_models import annual_stock
from tests.support import ROOT, shared_table

DEMO = ROOT / "examples/demo"
STOCK = yaml.safe_load((DEMO / "stocks/butterfish.yml").read_text())


def butterfish_data():
    indices = dict(list(pd.read_csv(DEMO / "data/butterfish/index_series.csv", index_col="year").groupby("index_name")))
    catch = pd.read_csv(DEMO / "data/butterfish/catch_series.csv").groupby("year")["catch_mt"].sum()
    return annual_stock(catch, *({name: rows[key] for name, rows in indices.items()} for key in ("value", "cv")))


def maxima(upper):
    factors = {name: {"upper": upper} for name in ("bigelow_efficiency", "share_of_stock_in_survey")}
    return {"indices": {"fall_adults": {"prior": {"factors": factors}}}}


@pytest.fixture(scope="module")
def butterfish():
    runs = {str(m): {"natural_mortality": m} for m in (0.6, 0.7, 0.9, 1.0)} | {f"q{u}": maxima(u) for u in (0.85, 0.95)}
    settings = STOCK["methods"]["delay_difference"] | {"sensitivities": runs, "peels": 0}
    return delay_difference.METHOD.fit_stock(butterfish_data(), DelayDifferenceSettings(**settings))


def test_biomass_and_its_errors_match_tables_b25_and_b26(butterfish):
    printed = shared_table("published/butterfish/b26_b27_klamz_standard_errors.csv")[2:]
    np.testing.assert_allclose(butterfish.summary["biomass"][2:], 1000 * printed["total_biomass_kt"], rtol=0.05)
    np.testing.assert_allclose(butterfish.summary["biomass_se"][2:], 1000 * printed["total_biomass_se"], rtol=0.15)


def test_the_headline_results_match(butterfish):
    found = butterfish.summary
    assert [found["reference_points"][f"f{p}"]["f"] for p in (20, 30, 40)] == pytest.approx(
        [1.04, 0.72, 0.52], abs=0.02
    )
    assert [found["ssb"][-1], found["recruits"][-1], found["f"][-1]] == pytest.approx([44_990, 38_810, 0.024], rel=0.05)
    assert found["catchability"][-1]["swept_area_q"] == pytest.approx(0.16, abs=0.005)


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


def test_projections_are_near_tables_b32_and_b33(butterfish):
    settings = ManagementSettings(status=STOCK["status"], projections=STOCK["projections"])
    found = manage(butterfish_data(), settings, {"delay_difference": butterfish})["projections"].summary
    # B33 starts from the spawners of 2008. One step from B25's last row gives those of 2009.
    stepped = np.exp(-0.824) * (44_990 * np.exp(0.19) + 38_810 * np.exp(0.53))
    assert found["scenarios"]["No catch"][0]["biomass"] == pytest.approx(stepped, rel=0.1)
    none, twice = (found["scenarios"][name][-1] for name in ("No catch", "Twice the 2008 catch"))
    assert none["biomass"] - twice["biomass"] == pytest.approx(54_841 - 49_682, rel=0.15)
    # The levels differ from B32 by the mean of recruitment (see docs/validation.md), so compare yield per spawner.
    long_run = {row["reference"]: row for row in found["equilibrium"]}
    for name, printed in {"f20": 36_608 / 16_262, "f30": 33_108 / 25_226, "f40": 29_166 / 34_191}.items():
        assert long_run[name]["yield"] / long_run[name]["biomass"] == pytest.approx(printed, rel=0.05)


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
    result = delay_difference.METHOD.fit_table(
        table.drop(columns="true"), DelayDifferenceSettings(**settings, bootstraps=200)
    )
    assert result.summary["biomass"].tolist() == pytest.approx(
        codend.fit("delay_difference", tmp_path / "a.csv", settings)["biomass"]
    )
    np.testing.assert_allclose(result.summary["biomass"], table["true"], rtol=0.15)
    spread = result.frames()["bootstrap"].query("quantity == 'biomass'")
    assert np.median((spread["upper"] - spread["lower"]) / (3.29 * result.summary["biomass_se"])) == pytest.approx(
        1, abs=0.35
    )
    if "stock_recruit_curve" in result.columns:
        fitted = result.frames()["stock_recruit_curve"].query("100 < ssb < 400")
        np.testing.assert_allclose(fitted["recruits"], curve(fitted["ssb"]), rtol=0.15)


def test_the_fox_fit_returns_an_exact_curve():
    biomass = np.linspace(50, 900, 12)
    found = delay_difference.fox(biomass, -np.e * 80 * biomass / 1000 * np.log(biomass / 1000))
    assert found == pytest.approx({"yield": 80, "biomass": 1000 / np.e, "f": 0.08 * np.e})


def test_the_envelope_is_where_both_ranges_overlap():
    data = pd.DataFrame({"catch": [10.0, 10.0], "index": [10.0, 500.0]}, [2000, 2001])
    found = envelope.fit(
        data, envelope.EnvelopeSettings(catchability=[0.1, 0.5], f=[0.2, 1.2], natural_mortality=0.8)
    ).summary
    assert [found["biomass_lower"][0], found["biomass_upper"][0]] == pytest.approx([20, 10 / (0.2 * (1 - np.exp(-1)))])
    assert "2001" in found["warnings"][0]
