import pytest

from codend.analysis.series.units import Measure, Unit
from codend.stock.indices import IndexSettings

WEIGHT, NUMBER, MEAN_WEIGHT, EFFORT, OTHER = Measure


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("kg/tow", Unit(WEIGHT, 1, "tow")),
        ("Kg per standard haul", Unit(WEIGHT, 1, "tow")),
        ("g tow-1", Unit(WEIGHT, 0.001, "tow")),
        ("lbs/day", Unit(WEIGHT, 0.45359237, "day")),
        ("kg/1000 hooks", Unit(WEIGHT, 1, "1000 hooks")),
        ("mt", Unit(WEIGHT, 1000, "")),
        ("'000 t", Unit(WEIGHT, 1e6, "")),
        ("thousand tonnes", Unit(WEIGHT, 1e6, "")),
        ("No./tow", Unit(NUMBER, None, "tow")),
        ("fish per 1,000 hooks", Unit(NUMBER, None, "1000 hooks")),
        ("millions", Unit(NUMBER, None, "")),
        ("kg/fish", Unit(MEAN_WEIGHT)),
        ("days fished", Unit(EFFORT)),
        ("1000 hooks", Unit(EFFORT)),
        ("index units", Unit()),
    ],
)
def test_a_unit_as_written(text, unit):
    assert Unit.written(text) == unit


@pytest.mark.parametrize(
    ("name", "measure"),
    [
        *((name, EFFORT) for name in ("effort", "E", "Std Effort", "days_fished", "hooks", "effort_index")),
        *((name, NUMBER) for name in ("fall_numbers", "n_per_tow", "fish_per_haul")),
        *((name, WEIGHT) for name in ("kg_per_tow", "survey_biomass_t", "mean_weight_per_tow")),
        *((name, OTHER) for name in ("discards", "bottom_temperature")),
        *((name, None) for name in ("fall", "cpue", "catch_per_unit_effort", "catch_rate", "traps_survey", "n_spring")),
    ],
)
def test_a_name_settles_the_measure_only_where_it_is_plain(name, measure):
    assert Unit.named(name).measure is measure


def test_what_the_stock_file_says_outranks_a_name():
    assert IndexSettings(unit="kg/tow").unit_of("effort").measure is WEIGHT
    assert IndexSettings(measure="number").unit_of("biomass").measure is NUMBER


@pytest.mark.parametrize(
    "block",
    [
        dict(survey="s", season="fall", unit="fish/tow"),
        dict(survey="s", season="fall", unit="mt"),
        dict(survey="s", season="fall", measure="biomass", swept_area_nmi2=0.01, unit="kt"),
        dict(measure="number", unit="kg/tow"),
    ],
)
def test_a_unit_that_is_not_that_of_the_measure_is_refused(block):
    with pytest.raises(ValueError, match="a unit converts nothing"):
        IndexSettings(**block)
