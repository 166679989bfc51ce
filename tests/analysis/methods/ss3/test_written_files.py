"""What the files built from the marts say, as the reader of any model's files understands them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from codend.analysis.errors import DataError
from codend.analysis.methods.ss3.files import read_inputs
from codend.analysis.methods.ss3.from_marts.build import model_files
from codend.analysis.methods.ss3.settings import Ss3Settings
from codend.analysis.schema.common import YearMonths
from codend.analysis.series.stock_data import catch_series
from codend.examples.simulator import unaged_stock as sim
from tests.analysis.methods.ss3 import unaged_marts as marts

STOCK, TRUTH = marts.stock(), marts.truth()
AGED = marts.stock(aged_years=range(1995, 2005))
FROM_AGE_1 = {"ages": "1-9", "maturity": marts.SETTINGS["maturity"][1:], "without_indices": "fall_recruits"}


def written(stock=STOCK, **changes):
    texts, warnings = model_files(stock, marts.settings(**changes))
    return read_inputs(texts), warnings


def number_of(inputs, name):
    return [fleet.name for fleet in inputs.data.fleets].index(name)


def years_of(rows, inputs, name):
    return rows.year[rows.fleet == number_of(inputs, name)].tolist()


def starts(selectivity):
    return [parameter.start for parameter in selectivity.parameters]


def with_index(stock, name, **changes):
    return replace(stock, indices=stock.indices | {name: replace(stock.indices[name], **changes)})


def test_the_papers_model_has_four_fleets_two_surveys_with_lengths_and_two_recruit_indices():
    inputs, warnings = written(consumption={"pool_lengths_in": 2010}, bin_cm=1)
    data, control = inputs.data, inputs.control
    assert warnings == []
    assert [fleet.name for fleet in data.fleets] == [*sim.SELECTIVITY, *marts.SURVEYS]
    assert [fleet.index_units for fleet in data.fleets[4:]] == [1, 1, 0, 0]
    assert pytest.approx(np.array([TRUTH.removed_mt(name) for name in sim.SELECTIVITY])) == data.catch[:, :4].T
    assert np.bincount(data.lengths.fleet).tolist() == [30, 30, 0, 1, 30, 30]
    assert [starts(each) for each in control.age_selectivity[4:]] == [[], [1, 9], [1, 1], [0, 0]]
    assert control.size_selectivity[2].mirrors == 0
    assert control.recruitment.curve == 4
    prey = TRUTH.removed["consumption"].sum(axis=(0, 1, 2))
    pooled = data.lengths.observed[data.lengths.fleet == 3][0, 0]
    assert pooled[:40] == pytest.approx(prey[:40] / prey.sum(), abs=1e-6)
    assert data.length_edges[:2].tolist() == [0.5, 1.5]  # a fish of 1 cm is in the middle of the first bin


@pytest.mark.parametrize("time", [0, 0.12, 0.25, 1 / 3, 0.49, 0.97, 1])
def test_a_survey_sees_the_lengths_of_its_own_time(time):
    inputs, _ = written(indices={"spring": {"time": time}})
    rows = inputs.data.indices
    assert rows.time[0] == pytest.approx(time, abs=0.0011)
    assert rows.subseason / inputs.data.subseasons == pytest.approx(rows.time, abs=0.0201)


def test_a_year_is_fitted_by_its_ages_or_else_by_its_lengths():
    inputs, _ = written(AGED)
    for name in ("landings", "consumption", "spring"):
        assert years_of(inputs.data.ages, inputs, name) == list(range(1995, 2005))
        assert years_of(inputs.data.lengths, inputs, name) == list(range(2005, 2025))
    landed = TRUTH.removed["landings"][0].sum(axis=(0, 2))
    assert inputs.data.ages.observed[0, 0] == pytest.approx([*landed[:7], landed[7:].sum()] / landed.sum(), abs=1e-6)
    inputs, _ = written(AGED, fleets={"landings": {"compositions": "lengths"}, "discards": {"compositions": "ages"}})
    assert not years_of(inputs.data.ages, inputs, "landings") + years_of(inputs.data.lengths, inputs, "discards")


def test_an_index_of_some_ages_is_their_sum_in_the_years_with_ages():
    inputs, warnings = written(AGED, indices={"spring": {"ages": "2-9"}})
    values = inputs.data.indices.value[inputs.data.indices.fleet == number_of(inputs, "spring")]
    assert values == pytest.approx(TRUTH.surveyed("spring")[:10, 2:].sum(axis=(1, 2)) / 1e6)
    assert inputs.data.fleets[4].index_units == 0
    assert not years_of(inputs.data.lengths, inputs, "spring")
    assert warnings == ["Index spring has no ages in 2005-2024, and is left out there."]


def test_an_index_of_some_lengths_selects_only_those():
    inputs, _ = written(with_index(STOCK, "spring", min_length_cm=20, below_length_cm=40))
    part = inputs.control.size_selectivity[number_of(inputs, "spring")]
    first, last = map(int, starts(part))
    assert inputs.data.population_edges[[first - 1, last]].tolist() == [19.5, 39.5]
    assert inputs.control.size_selectivity[part.mirrors].pattern == 1


def test_a_part_of_another_index_takes_the_ages_that_the_stock_file_gives_it():
    stock, flat = with_index(STOCK, "spring", min_age=2, max_age=4), {"selectivity": "flat", "sample_size": 0}
    assert starts(written(stock, indices={"spring": flat})[0].control.age_selectivity[4]) == [2, 4]
    with pytest.raises(DataError, match="an index of ages 2-4, not 1-9"):
        written(stock, indices={"spring": flat | {"ages": "1-9"}})
    with pytest.raises(DataError, match="Give it a min_age of 1"):
        written(with_index(stock, "spring", min_age=None), indices={"spring": flat}, **FROM_AGE_1)


def test_predators_take_only_the_ages_that_consumption_counts():
    inputs, _ = written(replace(STOCK, first_prey_age=1))
    assert starts(inputs.control.age_selectivity[3]) == [1, 9]
    _, warnings = written(AGED, **FROM_AGE_1)
    assert any("includes prey under age 1" in warning for warning in warnings)
    _, warnings = written(**FROM_AGE_1)
    assert any("may include prey under age 1" in warning for warning in warnings)
    assert any("of the fish of consumption are under 10 cm, too short for age 1" in warning for warning in warnings)


def test_the_equilibrium_before_the_first_year_keeps_its_predators():
    first = [TRUTH.removed_mt(name)[:3].mean() for name in sim.SELECTIVITY]
    assert written()[0].data.equilibrium_catch[:4] == pytest.approx(first)
    assert written(initial_state="unfished")[0].data.equilibrium_catch[:4] == pytest.approx([0, 0, 0, first[3]])
    given = written(fleets={"landings": {"equilibrium_catch_mt": 0}, "discards": {"equilibrium_catch_mt": 7}})[0]
    assert given.data.equilibrium_catch[:2].tolist() == [0, 7]
    assert list(given.control.fishing.initial_f) == [1, 2, 3]


def test_rickers_curve_has_the_steepness_that_is_asked():
    beta = written(recruitment="ricker", steepness=1.3)[0].control.recruitment.shape.start
    assert 0.2 * np.exp(beta * (1 - 0.2)) == pytest.approx(1.3, rel=1e-5)


def test_a_block_of_selectivity_lasts_through_the_forecast():
    inputs, _ = written(fleets={"landings": {"block_starts": [2015, 2005]}})
    for parameter in inputs.control.size_selectivity[0].parameters:
        assert [block.years for block in parameter.blocks] == [(2005, 2014), (2015, inputs.forecast.years[-1])]


def test_a_withheld_year_is_refused_and_nothing_of_years_left_out_is_written():
    parts = STOCK.marts["catch_by_component"]
    totals = parts.groupby("year", as_index=False)["catch_mt"].sum().assign(withheld=lambda rows: rows["year"] == 1996)
    totals["catch_mt"] = totals["catch_mt"].mask(totals["withheld"])
    screened = replace(STOCK, catch=catch_series(totals, parts))
    with pytest.raises(DataError, match="withheld in 1996"):
        written(screened)
    later = marts.settings(years="1997-2024", consumption={"pool_lengths_in": 2010})
    without = {name: rows[rows["year"] >= 1997] for name, rows in STOCK.marts.items()}
    assert model_files(screened, later)[0] == model_files(replace(screened, marts=without), later)[0]


def test_a_fishing_year_is_said_to_change_what_age_means():
    _, warnings = written(replace(STOCK, year_months=YearMonths(first_month=5)))
    assert "counts age from the start of the fishing year" in warnings[0]


def test_m_by_year_is_taken_only_if_it_is_the_same_in_every_year():
    rows = pd.DataFrame({"year": sim.YEARS}).merge(pd.DataFrame({"age": range(10)}), how="cross")
    rows["natural_mortality"] = 0.6 - 0.03 * rows["age"]
    stock = replace(STOCK, marts=STOCK.marts | {"natural_mortality_at_age": rows})
    biology = written(stock, natural_mortality="by_year")[0].control.biology
    assert biology.m_at_age[0] == pytest.approx(0.6 - 0.03 * np.arange(10))
    rows.loc[0, "natural_mortality"] = 1
    with pytest.raises(DataError, match="varies by year"):
        written(stock, natural_mortality="by_year")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"growth": None}, "give file, or else ages"),
        ({"spawning_time": 0.5}, "Start ages at 1"),
        ({"report_ages": "6-9"}, "within 0-7"),
        ({"maturity": [1, 1]}, "maturity has 2 values"),
        ({"natural_mortality": [0]}, "above 0"),
        ({"recruitment": "beverton_holt", "steepness": 1.2}, "at most 1"),
        ({"equilibrium_years": 40}, "the model has 30 years"),
        ({"fleets": {"recreational": {"selectivity_of": None}}}, "recreational has no ages or lengths"),
        ({"fleets": {"recreational": {"selectivity_of": "boats"}}}, "selectivity of its own: landings, discards"),
        ({"fleets": {"recreational": {"sample_size": 9}}}, "no effect without ages or lengths"),
        ({"fleets": {"landings": {"compositions": "ages"}}}, "it has no ages"),
        ({"fleets": {"landings": {"block_starts": 1995}}}, "must be from 1996"),
        ({"consumption": {"pool_lengths_in": 1980}}, "must be a year with catch"),
        ({"indices": {"spring": {"age": 2}}}, "counts younger fish than those of age 2"),
        ({"indices": {"spring": {"measure": "numbers"}}}, "measures weight"),
        ({"indices": {"fall": {"ages": "0-9"}}, "bin_cm": 4}, "Choose a bin_cm that divides it"),
        ({"indices": {"fall_recruits": {"age": 12}}}, "must lie within the model's"),
        ({"without_indices": "winter"}, "no index winter"),
    ],
)
def test_what_cannot_be_built_is_refused_with_its_cause(changes, cause):
    with pytest.raises(DataError, match=cause):
        written(**changes)


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"steepness": 0.7}, ("steepness",)),
        ({"consumption": {"cv": 0.3}}, ("consumption", "cv")),
        ({"estimate_growth": "k", "profiles": {"growth.k": [0.3]}}, ("profiles", "growth.k")),
    ],
)
def test_a_setting_with_no_effect_is_found(changes, path):
    assert list(Ss3Settings(**marts.SETTINGS | changes).idle_settings()) == [path]
