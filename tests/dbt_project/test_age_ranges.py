"""Ranges of ages, survey times, Z by age and area occupied: by hand, against NEFSC (2010) and on simulated surveys."""

import numpy as np
import pandas as pd
import pytest

import codend
from codend.stock.file import read_stock
from tests.support import SHARED, build_warehouse, shared_table, write

YEARS = range(1700, 2100)
# Each stratum's area, the chance that a tow has fish, their mean number, and the share of age 0.
STRATA = pd.DataFrame(
    {"area_nmi2": [300, 100], "present": [0.6, 0.9], "fish": [40, 120], "young": [0.3, 0.7]}, ["deep", "shoal"]
)
TOWS = 20
LENGTHS_CM = np.array([10, 12, 14, 16])
AT_LENGTH = np.array([[0.4, 0.3, 0.2, 0.1], [0.1, 0.2, 0.3, 0.4]])  # of ages 0 and 1
KG = 1e-5 * LENGTHS_CM**3
MEASURED, AGED = 12, 2
SCHNUTE = "{prerecruit_weight_kg: 0.0067, recruit_weight_kg: 0.0502, rho: 0.8121, recruit_age: 1.5}"  # table B21
FILES = {
    "stocks/simulated.yml": """
        name: Simulated
        species: 1
        indices:
          fall: {survey: simulated, season: fall, ages: true, distribution: true, swept_area_nmi2: 0.01}
          young: {part_of: fall, max_age: 0}
          old: {part_of: Fall, min_age: 1}
          old_fish: {part_of: fall, min_age: 1, measure: number}
          old_mt: {part_of: fall, min_age: 1, measure: biomass}
          every_age: {part_of: fall, min_age: 0}
          grown:
            part_of: fall
            min_age: 1
            growth: {prerecruit_weight_kg: 1, recruit_weight_kg: 3, rho: 0.5, recruit_age: 1.5, time: 0.5}
    """,
    # Both tows have 10 fish of one length, so the key gives the only error. 2001 has no fish, and 2002 no ages.
    "stocks/small.yml": """
        name: Small
        species: 1
        indices:
          fall: {survey: small, season: fall, ages: true}
          young: {part_of: fall, max_age: 0, measure: number}
    """,
    "data/survey_strata_small.csv": "survey,stratum,area_nmi2\nsmall,A,100\n",
    "data/survey_tows_small.csv": """
        survey,tow_id,year,season,stratum,date
        small,1,2000,fall,A,2000-07-01
        small,2,2000,fall,A,2000-07-02
        small,3,2001,fall,A,2001-10-01
        small,4,2001,fall,A,2001-10-03
        small,5,2001,fall,A,2010-10-02
        small,6,2002,fall,A,
    """,
    "data/survey_catch_small.csv": "survey,tow_id,species,weight_kg,number\n"
    + "".join(f"small,{tow},1,1,10\n" for tow in (1, 2, 6)),
    "data/survey_lengths_small.csv": "survey,tow_id,species,length_cm,number\n"
    + "".join(f"small,{tow},1,20,10\n" for tow in (1, 2, 6)),
    "data/specimens_small.csv": "survey,tow_id,species,length_cm,age\n"
    + "".join(f"small,{tow},1,20,{age}\n" for tow, age in ((1, 0), (1, 0), (2, 0), (2, 1))),
}


def simulated_records():
    """Fish of one tow are alike in age. One catch in five is not measured, and two fish are aged in the others."""
    rng, tows, catches, lengths, aged = np.random.default_rng(5), [], [], [], []
    for year in YEARS:
        for stratum, (_, present, mean, young) in list(zip(STRATA.index, STRATA.to_numpy(), strict=True)) * TOWS:
            tows.append((tow := len(tows), year, stratum))
            if rng.random() > present:
                continue
            share = rng.beta(4 * young, 4 * (1 - young))
            counts = rng.multinomial(
                1 + rng.poisson(rng.gamma(2, (mean - 1) / 2)), (AT_LENGTH.T * [share, 1 - share]).ravel()
            )
            at, ages = np.divmod(rng.permutation(np.repeat(np.arange(8), counts)), 2)
            catches.append((tow, KG[at].sum(), len(at)))
            if rng.random() < 0.8:
                lengths += [
                    (tow, *each) for each in zip(LENGTHS_CM, np.bincount(at[:MEASURED], minlength=4), strict=True)
                ]
                aged += [(tow, *each) for each in zip(LENGTHS_CM[at[:AGED]], ages[:AGED], strict=True)]
    tables = {
        "survey_strata": STRATA[["area_nmi2"]].reset_index(names="stratum"),
        "survey_tows": pd.DataFrame(tows, columns=["tow_id", "year", "stratum"]).assign(season="fall"),
        "survey_catch": pd.DataFrame(catches, columns=["tow_id", "weight_kg", "number"]).assign(species=1),
        "survey_lengths": pd.DataFrame(lengths, columns=["tow_id", "length_cm", "number"]).assign(species=1),
        "specimens": pd.DataFrame(aged, columns=["tow_id", "length_cm", "age"]).assign(species=1),
    }
    return {f"data/{name}.csv": table.assign(survey="simulated") for name, table in tables.items()}


def printed(table, **options):
    return shared_table(f"published/butterfish/{table}.csv", **options)


def butterfish_files():
    """Tables B17 and B18, timed by table B30 and by the time at which the curve gives table B19's age 0."""
    wide = printed("b17_b18_number_per_tow_at_age")
    ages = wide.melt(["season", "year"], value_name="number_per_tow")
    ages = ages.assign(index_name=ages["season"], age=ages["variable"].str[4]).drop(columns=["season", "variable"])
    fall = printed("b14_b16_survey_indices").query("season == 'fall' and year >= 1982").set_index("year")
    times = printed("b28_b31_klamz_survey_fits").query("index == 'fall_0'").set_index("year")["time"] % 1
    weight = printed("b19_fall_kg_per_tow_by_stage", index_col="year")["age_0"]
    weight /= wide.query("season == 'fall'").set_index("year")["age_0"]
    implied = 0.5 + np.log(1 - (weight - 0.0067) / (0.0502 - 0.0067) * (1 - 0.8121)) / np.log(0.8121)
    series = pd.DataFrame({"value": fall["kg_per_tow"], "cv": fall["kg_cv"], "index_name": "fall"})
    stock = f"""
        name: Butterfish
        indices:
          fall: {{mortality: {{first_age: 0}}}}
          spring: {{mortality: {{first_age: 1}}}}
          age_0: {{part_of: fall, max_age: 0, growth: {SCHNUTE}}}
          age_1_plus: {{part_of: fall, min_age: 1, growth: {SCHNUTE}}}
    """
    files = {}
    for name, timing in (("printed_times", times), ("implied_times", implied)):
        files[f"stocks/{name}.yml"] = stock
        files[f"data/index_at_age_{name}.csv"] = ages.assign(stock=name)
        files[f"data/index_series_{name}.csv"] = series.assign(stock=name, time_of_year=timing).reset_index()
    return files


@pytest.fixture(scope="module")
def mart(built_once):
    def build(folder):
        published = butterfish_files() if (SHARED / "published").exists() else {}
        build_warehouse(write(folder, FILES | simulated_records() | published))

    folder = built_once("age_ranges", build)

    def rows(name, stock, index):
        sql = f"from marts.{name} where stock = '{stock}' and index_name = '{index}'"
        return codend.query(folder, sql).set_index("year").sort_index()

    return rows


def true_per_tow(age, per_fish):
    shares = STRATA["young"] if age == 0 else 1 - STRATA["young"]
    return np.average(STRATA["present"] * STRATA["fish"] * shares, weights=STRATA["area_nmi2"]) * per_fish


def assert_recovers(estimates, se, truth):
    assert estimates.mean() == pytest.approx(truth, rel=0.03)
    assert (se**2).mean() == pytest.approx(estimates.var(), rel=0.2)
    assert 0.83 <= np.mean(np.abs(estimates - truth) < 1.645 * se) <= 0.94


@pytest.mark.parametrize(
    ("index", "age", "per_fish"),
    [
        ("young", 0, AT_LENGTH[0] @ KG),
        ("old", 1, AT_LENGTH[1] @ KG),
        ("old_fish", 1, 1),
        ("old_mt", 1, AT_LENGTH[1] @ KG * 400 / 0.01 / 1000),
        ("grown", 1, 3),
    ],
)
def test_a_range_of_ages_is_unbiased_and_its_standard_error_covers(mart, index, age, per_fish):
    found = mart("stock_indices", "simulated", index)
    assert len(found) == len(YEARS)
    assert_recovers(found["value"], found["se"], true_per_tow(age, per_fish))


def test_ranges_add_up_to_the_index_and_all_ages_have_its_error(mart):
    whole, young, old, every = (
        mart("stock_indices", "simulated", name) for name in ("fall", "young", "old", "every_age")
    )
    np.testing.assert_allclose(young["value"] + old["value"], whole["value"])
    np.testing.assert_allclose(every[["value", "se"]], whole[["value", "se"]])


def test_the_key_gives_its_error_and_empty_years_differ_from_unaged_ones(mart):
    """The two tows' shares of age 0 are 1 and 0.5, whose mean has a standard error of 0.25."""
    found = mart("stock_indices", "small", "young")
    np.testing.assert_allclose(found[["value", "se"]], [[7.5, 2.5], [0, 0], [np.nan, np.nan]])


def test_the_time_of_a_survey_is_its_median_date(mart):
    """The middle of leap year 2000; noon on 3 October, whatever the slip in a third date; and no dates."""
    for index in ("fall", "young"):
        np.testing.assert_allclose(mart("stock_indices", "small", index)["time_of_year"], [0.5, 275.5 / 365, np.nan])


def test_area_occupied_is_unbiased_and_its_standard_error_covers(mart):
    found = mart("area_occupied", "simulated", "fall")
    assert_recovers(found["occupied_nmi2"], found["occupied_nmi2_se"], STRATA["area_nmi2"] @ STRATA["present"])
    np.testing.assert_allclose(found["occupied_share"] * 400, found["occupied_nmi2"])


def test_table_b19_follows_from_tables_b18_and_b21(mart):
    b19 = printed("b19_fall_kg_per_tow_by_stage", index_col="year").loc[1982:]
    ratios = {
        (stock, index): mart("stock_indices", stock, index)["value"] / b19[index]
        for stock in ("printed_times", "implied_times")
        for index in b19
    }
    np.testing.assert_allclose(ratios["implied_times", "age_1_plus"], 1, atol=0.005)
    for index, least, most in (("age_0", 0.80, 0.97), ("age_1_plus", 0.95, 0.99)):  # as the manual gives them
        assert ratios["printed_times", index].agg(["min", "max"]).tolist() == pytest.approx([least, most], abs=0.005)
    whole, part = (mart("stock_indices", "printed_times", index) for index in ("fall", "age_0"))
    np.testing.assert_allclose(part["cv"], whole["cv"])
    later = mart("stock_indices", "implied_times", "fall")["time_of_year"] - whole["time_of_year"]
    assert later.mean() == pytest.approx(0.05, abs=0.005)


def test_z_by_age_has_the_means_that_the_paper_describes(mart):
    printed("b17_b18_number_per_tow_at_age")
    fall, spring = (mart("total_mortality_by_age", "printed_times", index) for index in ("fall", "spring"))
    means = [mean for rows in (fall, spring) for mean in rows.groupby("age")["mean_z"].first()]
    assert means == pytest.approx([2.0, 1.5, 3.0, 2.0, 2.0], abs=0.3)  # the paper rounds to a half
    assert means == pytest.approx([1.84, 1.46, 2.80, 1.86, 1.71], abs=0.005)  # ours, as the manual gives them
    assert fall.query("age == 0")["z"][1983] == pytest.approx(np.log(74.28 / 83.41))


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ("{max_age: 0}", "add part_of"),
        ("{part_of: fall}", "needs min_age, max_age or growth"),
        ("{part_of: fall, min_age: 2, max_age: 1}", "min_age must not be above max_age"),
        ("{part_of: fall, min_age: 1, strata: 1}", "strata would have no effect"),
        ("{part_of: part, min_age: 1}", "itself a part"),
        ("{part_of: fall, min_age: 1, measure: biomass}", "swept_area_nmi2"),
        ("{part_of: fall, min_age: 1, unit: lb/tow}", "a unit converts nothing"),
        (f"{{part_of: fall, measure: number, growth: {SCHNUTE}}}", "growth goes with measure weight"),
    ],
)
def test_a_part_that_makes_no_sense_is_refused(tmp_path, part, message):
    text = f"name: S\nspecies: 1\nindices:\n  fall: {{survey: s, season: fall, ages: true}}\n  part: {part}\n"
    with pytest.raises(codend.InputError, match=message):
        read_stock(write(tmp_path, {"s.yml": text}) / "s.yml", "s.yml")
