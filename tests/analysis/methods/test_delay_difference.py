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


def test_the_estimates_and_their_errors_match_tables_b25_to_b27(butterfish):
    found, b25 = butterfish.summary, shared_table("published/butterfish/b25_klamz_estimates.csv")
    printed = shared_table("published/butterfish/b26_b27_klamz_standard_errors.csv")
    for key, column in (("biomass", "total_biomass_kt"), ("ssb", "spawning_biomass_kt"), ("recruits", "recruits_kt")):
        ratios = found[key] / (1000 * b25[column].to_numpy())
        np.testing.assert_allclose(ratios[2:], 1, atol=0.015)
        assert ratios[1] == pytest.approx(1, abs=0.03)
    assert found["biomass"][0] / 245_710 == pytest.approx(1.08, abs=0.005)  # 1973, whose printed CV is 0.98
    np.testing.assert_allclose(found["biomass_se"][1:], 1000 * printed["total_biomass_se"][1:], rtol=0.03)
    np.testing.assert_allclose(found["f"][1:], printed["f"][1:], rtol=0.015, atol=0.0005)
    np.testing.assert_allclose(found["f_se"][1:], printed["f_se"][1:], rtol=0.045, atol=0.0005)


def test_the_fits_match_tables_b28_to_b31(butterfish):
    printed = shared_table("published/butterfish/b28_b31_klamz_survey_fits.csv").dropna()
    fits = butterfish.frames()["fits"].query("kind == 'index'")
    np.testing.assert_allclose(fits["predicted"], printed["predicted"], rtol=0.035)
    np.testing.assert_allclose(fits["residual"], printed["standardized_residual"], atol=0.05)


def test_the_headline_results_match(butterfish):
    found = butterfish.summary
    fs = [found["reference_points"][f"f{p}"]["f"] for p in (20, 30, 40)]
    assert fs == pytest.approx([1.04, 0.72, 0.52], abs=0.01)
    assert fs == pytest.approx([1.03, 0.72, 0.52], abs=0.005)  # ours, as the manual gives them
    assert [found["ssb"][-1], found["recruits"][-1], found["f"][-1]] == pytest.approx([44_990, 38_810, 0.024], rel=0.05)
    assert found["catchability"][-1]["swept_area_q"] == pytest.approx(0.16, abs=0.005)


def test_the_fox_fit_to_table_b25_is_that_of_table_b32(butterfish):
    """Our own differs from it through the surplus production of the first two years."""
    b25 = 1000 * shared_table("published/butterfish/b25_klamz_estimates.csv").iloc[:-1]
    from_print = fox(b25["total_biomass_kt"].to_numpy(), b25["surplus_production_kt"].to_numpy())
    assert from_print == pytest.approx({"f": 0.233, "yield": 17_400, "biomass": 74_550}, rel=0.003)
    assert butterfish.summary["fox"] == pytest.approx({"f": 0.223, "yield": 16_650, "biomass": 74_700}, rel=0.002)
    gaps = butterfish.frames()["production"]["production"] - b25["surplus_production_kt"]
    assert gaps[:2].tolist() == pytest.approx([-13_300, -4_500], abs=100)
    assert gaps[2:].abs().max() < 1000


# Tables B23 and B24: the components of spring, winter, fall recruits, fall adults and the catch, and how near ours are.
COMPONENTS = {
    "q0.85": ([24.224, 5.496, 2.973, 12.508, 0.002], 0.07),
    "base": ([24.139, 5.489, 2.997, 12.569, 0.003], 0.07),
    "q0.95": ([24.058, 5.483, 3.019, 12.628, 0.003], 0.07),
    "0.6": ([24.972, 5.990, 2.884, 13.590, 0.005], 0.61),
    "0.7": ([24.979, 5.731, 2.910, 13.136, 0.003], 0.61),
    "0.9": ([23.994, 5.308, 3.051, 12.356, 0.002], 0.07),
    "1.0": ([23.872, 5.154, 3.126, 12.217, 0.001], 0.07),
}


def test_the_components_match_tables_b23_and_b24(butterfish):
    indices = (f"index {name}" for name in STOCK["methods"]["delay_difference"]["indices"])
    names, runs = [*indices, "catch error"], {row["run"]: row for row in butterfish.summary["sensitivities"]["runs"]}
    for run, (printed, within) in COMPONENTS.items():
        assert [runs[run]["components"][name] for name in names] == pytest.approx(printed, abs=within), run
    ours = [runs["base"]["components"][name] for name in names]
    assert ours == pytest.approx([24.196, 5.490, 3.019, 12.556, 0.005], abs=0.001)  # as the manual gives them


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


B32_TOTAL = {"unfished": 145_296, "f20": 65_306, "f30": 75_752, "f40": 85_810}
# Table B33, by the years of recruitment and the catch: SSB and F in 2009 to 2013.
B33 = {
    ("1999-2008", "No catch"): ([43_897, 48_863, 52_015, 54_495, 54_841], [0] * 5),
    ("1999-2008", "2008 catch"): ([43_897, 47_570, 49_985, 52_121, 52_264], [0.03, 0.03, 0.02, 0.02, 0.02]),
    ("1999-2008", "Twice the 2008 catch"): ([43_897, 46_268, 47_956, 49_695, 49_682], [0.05] * 5),
    ("1974-2008", "No catch"): ([43_904, 61_016, 74_811, 82_568, 85_596], [0] * 5),
    ("1974-2008", "2008 catch"): ([43_904, 59_376, 72_511, 80_220, 84_217], [0.02, 0.02, 0.02, 0.02, 0.01]),
    ("1974-2008", "Twice the 2008 catch"): ([43_904, 58_056, 70_457, 77_779, 81_607], [0.04, 0.04, 0.03, 0.03, 0.03]),
}


def projected(butterfish, **changes):
    settings = ManagementSettings(status=STOCK["status"], projections=STOCK["projections"] | changes)
    return manage(butterfish_data(), settings, {"delay_difference": butterfish})["projections"].summary


@pytest.fixture(scope="module")
def projections(butterfish):
    return projected(butterfish)


def test_tables_b32_and_b33_lie_below_ours_by_the_factor_of_their_first_year(butterfish, projections):
    """This holds a known gap to the size that the manual gives. It is no match."""
    from_all_years = projected(butterfish, recruitment={"model": "lognormal"}, equilibrium=False)
    scenarios = {"1999-2008": projections["scenarios"], "1974-2008": from_all_years["scenarios"]}
    long_run = {row["reference"]: row for row in projections["equilibrium"]}
    factor, ratios = projections["scenarios"]["No catch"][0]["biomass"] / 43_897, []
    for (years, name), (ssb, f) in B33.items():
        ratios += [row["biomass"] / printed for row, printed in zip(scenarios[years][name], ssb, strict=True)]
        assert [factor * row["f"] for row in scenarios[years][name]] == pytest.approx(f, abs=0.006)
    for name, (_, ssb, catch) in B32.items():
        ratios += [long_run[name]["biomass"] / ssb, long_run[name]["total_biomass"] / B32_TOTAL[name]]
        ratios += [long_run[name]["yield"] / catch] if catch else []
    assert 1.18 < min(ratios) < max(ratios) < 1.28
    np.testing.assert_allclose(ratios, factor, rtol=0.05)
    stated = {  # ours in the manual: yield, SSB and total biomass
        "unfished": [0, 113_800, 179_700],
        "f20": [43_400, 19_700, 77_700],
        "f30": [39_800, 30_700, 90_600],
        "f40": [35_500, 41_800, 104_200],
    }
    for name, levels in stated.items():
        assert [long_run[name][key] for key in ("yield", "biomass", "total_biomass")] == pytest.approx(levels, rel=0.01)
    ends = [path[-1]["biomass"] for each in scenarios.values() for path in each.values()]
    assert [factor * 43_897, *ends] == pytest.approx(
        [53_300, 67_800, 65_200, 62_600, 108_900, 106_400, 103_800], rel=0.01
    )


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


def test_the_papers_ssb_of_2009_is_below_one_step_from_its_own_estimates(projections):
    """In table B33, and in the two runs of table B34, which take the growth rates of table B25's last row."""
    last = shared_table("published/butterfish/b25_klamz_estimates.csv").iloc[-1]
    ssb, recruits, f, printed = np.transpose(
        [(44_990, 38_810, 0.024, 43_904), (1_108_000, 899_274, 0.001, 1_077_099), (17_873, 16_944, 0.06, 18_403)]
    )
    stepped = (ssb * np.exp(last["growth_spawners"]) + recruits * np.exp(last["growth_recruits"])) * np.exp(-0.8 - f)
    assert printed / stepped == pytest.approx([0.83, 0.84, 0.86], abs=0.006)
    assert stepped[0] == pytest.approx(52_800, abs=100)
    assert projections["scenarios"]["No catch"][0]["biomass"] == pytest.approx(stepped[0], rel=0.015)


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
