"""Simulated records that are there twice, and honest ones that look alike."""

import numpy as np
import pandas as pd
import pytest

LB = 0.45359237


def sales(rows=400, seed=1, *, heaped=False):
    rng = np.random.default_rng(seed)
    pounds = np.ceil(rng.lognormal(5, 1.5, rows))
    if heaped:  # round guesses, and a trip limit
        pounds = np.where(rng.random(rows) < 0.7, np.minimum(50 * np.ceil(pounds / 50), 650), pounds)
    table = pd.DataFrame({"year": rng.integers(2018, 2021, rows), "month": rng.integers(1, 13, rows)})
    table = table.assign(area=rng.integers(511, 515, rows), gear=50, species=rng.integers(1, 3, rows), weight_lb=pounds)
    return table.sort_values(["year", "month"], ignore_index=True)


def in_unit(table, unit, size_kg, decimals):
    return table.assign(**{f"weight_{unit}": (table["weight_lb"] * LB / size_kg).round(decimals)}).drop(
        columns="weight_lb"
    )


def shuffled(table):
    return table.sample(frac=1, random_state=0)


def fish(rows=120, seed=2):
    rng = np.random.default_rng(seed)
    length = rng.integers(20, 40, rows)
    weight = (7e-6 * length**3 * rng.lognormal(0, 0.1, rows)).round(3)
    columns = dict(species=1, length_cm=length, weight_kg=weight, age=length // 8, sex=rng.choice(["m", "f"], rows))
    return pd.DataFrame(dict(survey="s", tow_id=np.arange(rows) // 20, **columns))


SALES, FISH = sales(), fish()
TRIPS = SALES.assign(trip_id=SALES.index)
HAULS = TRIPS.rename(columns={"weight_lb": "kept_lb"}).assign(discarded_lb=SALES.index % 7, haul=1)
PREY = pd.DataFrame(dict(survey="s", tow_id=FISH["tow_id"], stomach_id=FISH.index, predator=1, prey="a"))
PREY["prey_weight_g"] = FISH["weight_kg"] * 37
COPIES = {
    "reordered": (SALES, shuffled(SALES)),
    "in whole kg": (SALES, in_unit(SALES, "kg", 1, 0)),
    "in mt": (SALES, in_unit(SALES, "mt", 1000, 2)),
    "with other columns": (TRIPS.assign(state="MA"), SALES.assign(dealer=7, month=None)),
    "with padded codes": (SALES, SALES.assign(gear="050")),
    "sharing a year": (SALES.query("year < 2020"), SALES.query("year > 2018")),
    "sharing an area": (SALES.query("area <= 512"), SALES.query("area >= 512")),
    "sharing scattered rows": (shuffled(SALES)[:250], shuffled(SALES)[200:]),
    "sharing one trip": (TRIPS[:200], in_unit(TRIPS[199:], "kg", 1, 1)),
    "with trips and other gear codes": (TRIPS, TRIPS.assign(gear="trawl")),
    "as totals": (
        SALES,
        SALES.groupby(["year", "species"], as_index=False)["weight_lb"].sum().assign(month="", area="", gear=""),
    ),
    "crowded and heaped": (
        sales(20_000, heaped=True),
        in_unit(sales(20_000, heaped=True), "kg", 1, 0).query("year == 2019"),
    ),
}


@pytest.mark.parametrize("case", COPIES)
def test_landings_in_two_files_are_refused(judge, case):
    (line,) = judge(landings_a=COPIES[case][0], landings_b=COPIES[case][1])
    assert line.startswith("refused data/landings_b.csv, row ")
    assert "data/landings_a.csv, row " in line


def test_the_refusal_gives_both_rows_and_the_catch(judge):
    shared = SALES.query("year == 2019")
    (line,) = judge(landings_a=SALES.query("year < 2020"), landings_b=SALES.query("year > 2018"))
    assert f"landings_b.csv, row 2: {len(shared)} rows" in line
    assert f"also in data/landings_a.csv, row {shared.index[0] + 2} on." in line
    assert f"{shared['weight_lb'].sum() * LB / 1000:.3f}".rstrip("0") + " mt" in line


@pytest.mark.parametrize(
    ("table", "one", "other"),
    [
        ("observer_catch", HAULS[:300], shuffled(HAULS[290:]).drop(columns="haul")),
        ("specimens", FISH, shuffled(FISH[40:]).drop(columns=["age", "weight_kg"])),
        ("specimens", FISH, FISH.assign(sex=FISH["sex"].map({"m": 1, "f": 2})).round({"weight_kg": 2})),
        ("stomachs", PREY[:50], PREY[45:].round(1)),
    ],
)
def test_other_tables_in_two_files_are_refused(judge, table, one, other):
    (line,) = judge(**{f"{table}_a": one, f"{table}_b": other})
    assert line.startswith(f"refused data/{table}_b.csv")


def test_a_dealer_extract_beside_the_same_sales_as_an_input_table_is_refused(judge):
    extract = SALES.rename(columns={"gear": "negear", "species": "nespp3", "weight_lb": "spplivlb"})
    (line,) = judge(dealer=extract, landings=SALES)
    assert line.startswith("refused data/landings.csv, row 2: this is a copy of data/dealer.csv")


def test_rounded_copies_of_factors_and_catch_components_are_found(judge):
    factors = pd.DataFrame(
        dict(survey="s", species=[1, 2], weight_multiplier=[0.2694, 0.3333], number_multiplier=0.2526)
    )
    assert judge(calibrations=factors, calibrations_b=factors.round(2))[0].startswith("refused")
    assert "within rounding" in judge(calibrations=factors, calibrations_b=factors.assign(vessel="HB"))[0]
    assert judge(calibrations=factors.assign(vessel="AL"), calibrations_b=factors.assign(vessel="HB")) == []
    catch = pd.DataFrame(dict(stock="a", year=[2000, 2001, 2002], component="landings", catch_mt=[100.2, 120, 130]))
    assert "350 mt count twice" in judge(catch_series=catch, catch_series_b=catch.round().assign(component="us"))[0]


def test_an_overlap_that_may_be_chance_is_a_warning_that_keeps_one_vessels_catch_secret(judge):
    totals = pd.DataFrame(dict(year=[2018, 2019, 2020], month=1, area=1, gear=1, species=1, weight_kg=[1e3, 2e3, 3e3]))
    (line,) = judge(landings_a=totals[:2], landings_b=totals[1:])
    assert line.startswith("warned")
    assert "2 mt" in line
    (line,) = judge(landings_a=totals[:2].assign(vessel=5), landings_b=totals[1:].assign(vessel=5))
    assert "confidential" in line
    assert " mt" not in line


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (TRIPS.assign(weight_lb=TRIPS["weight_lb"] + 9), "revises or repeats"),
        (SALES.assign(gear="trawl"), "but for some codes"),
    ],
)
def test_revised_weights_and_other_codes_draw_a_warning(judge, other, words):
    (line,) = judge(landings_a=TRIPS, landings_b=other)
    assert line.startswith("warned")
    assert words in line


PASTED = {
    "a block": pd.concat([SALES, SALES[100:130]]),
    "a block, reordered": pd.concat([SALES[:200], shuffled(SALES[100:130]), SALES[200:]]),
    "all, then sorted": pd.concat([SALES, SALES]).sort_index(),
    "three times": pd.concat([TRIPS[:12]] * 3),
    "among heaped sales": pd.concat([sales(20_000, heaped=True)] * 2),
}


@pytest.mark.parametrize("case", PASTED)
def test_rows_pasted_twice_are_refused(judge, case):
    lines = judge(landings=PASTED[case])
    assert 1 <= len(lines) <= 2
    assert all(line.startswith("refused data/landings.csv") and "repeat earlier rows" in line for line in lines)


@pytest.mark.parametrize(("table", "rows"), [("observer_catch", HAULS), ("specimens", FISH), ("stomachs", PREY)])
def test_a_pasted_block_is_named_by_its_rows(judge, table, rows):
    (line,) = judge(**{table: pd.concat([rows[:100], rows[10:50]])})
    assert line.startswith(f"refused data/{table}.csv, row 102: 40 rows from here to row 141")
    assert "does row 12." in line


@pytest.mark.parametrize("rows", [pd.concat([SALES[:3]] * 2), pd.concat([TRIPS, TRIPS[::5]]).sort_index()])
def test_a_short_block_or_many_scattered_twins_draw_a_warning(judge, rows):
    (line,) = judge(landings=rows)
    assert line.startswith("warned")
    assert "pasted twice" in line


@pytest.mark.parametrize("rows", [60, 2_000, 40_000])
def test_honest_sales_load_in_silence_however_they_are_split(judge, rows):
    table = sales(rows, heaped=True)
    ports = np.random.default_rng(0).choice(5, rows, p=[0.6, 0.25, 0.1, 0.04, 0.01])
    assert judge(**{f"landings_{port}": part for port, part in table.groupby(ports)}) == []
    assert judge(landings=table.sort_values(list(table))) == []


def test_tows_under_two_ids_draw_a_warning(judge):
    tows = pd.DataFrame(dict(survey="s", tow_id=range(4), year=2000, season="fall", stratum=1, date="2000-10-01"))
    tows = tows.assign(lat=40 + tows.index / 10, lon=-70)
    (line,) = judge(survey_tows=tows, survey_tows_b=tows.assign(tow_id=list("abcd")))
    assert "one tow under two ids" in line


def test_like_sales_and_like_fish_load_in_silence(judge):
    by_design = pd.concat([FISH.drop(columns="weight_kg").drop_duplicates()] * 2).sort_index()
    assert judge(landings=SALES.loc[[0, 0, 1, 2, 2]], specimens=by_design) == []
    few = SALES[:2].assign(weight_lb=[1000, 2000])
    files = dict(landings_ma=few.assign(state="MA"), landings_ri=few.assign(state="RI"))
    assert judge(**files, specimens_m=FISH.query("sex == 'm'"), specimens_f=FISH.query("sex == 'f'")) == []
