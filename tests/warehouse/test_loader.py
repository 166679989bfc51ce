import subprocess
import sys

import pytest

from tests.support import ROOT

CATCH = "survey,tow_id,species,{weight},number\ns,1,77,1000,3\n"


def test_each_row_keeps_its_file_and_row_number(load):
    loaded = load({f"{year}/survey_catch_{year}.csv": CATCH.format(weight="weight_kg") for year in (2018, 2019)})
    assert loaded.rows("source_file, source_row", "survey_catch") == [
        ("data/2018/survey_catch_2018.csv", 2),
        ("data/2019/survey_catch_2019.csv", 2),
    ]


@pytest.mark.parametrize(("header", "kg"), [("weight_lb", 453.59237), ("weight_mt", 1e6), ("weight_g", 1)])
def test_a_unit_suffix_converts(load, header, kg):
    assert load({"survey_catch.csv": CATCH.format(weight=header)}).rows("weight_kg", "survey_catch") == [
        (pytest.approx(kg, rel=1e-15),)
    ]


def test_areas_and_lengths_convert(load):
    loaded = load(
        {
            "survey_strata.csv": "survey,stratum,area_km2\ns,1,3.429904\n",
            "survey_lengths.csv": "survey,tow_id,species,length_mm,number\ns,1,77,310,2\n",
        }
    )
    assert loaded.rows("area_nmi2", "survey_strata") == [(pytest.approx(1),)]
    assert loaded.rows("length_cm", "survey_lengths") == [(31,)]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("weight_stone", "column weight_stone has no unit that codend knows"),
        ("weight", "column weight has no unit"),
        ("wieght_kg", "column weight_kg is missing. Is it wieght_kg?"),
        ("weight_kg,weight_lb", "columns weight_kg and weight_lb both give weight_kg"),
    ],
)
def test_a_header_that_leaves_the_weight_in_doubt_is_refused(refusal, header, message):
    assert f"data/survey_catch.csv, row 1: {message}" in refusal({"survey_catch.csv": CATCH.format(weight=header)})


def test_all_problems_of_all_files_are_reported_together(refusal):
    message = refusal(
        {
            "catch_series.csv": "stock,year,component,catch_mt\ns,,c,1\ns,2002,c,lots\n",
            "survey_tows.csv": "survey,tow_id,year,season,stratum,valid\ns,1,2001,fall,1,maybe\n",
        }
    )
    assert message.splitlines() == [
        "data/catch_series.csv, row 2: year has no value. Fill it in.",
        "data/catch_series.csv, row 3: catch_mt 'lots' is not a number, "
        "or is not written like the file's other numbers.",
        "data/survey_tows.csv, row 2: valid 'maybe' is neither yes nor no. Write yes, no, true, false, 1 or 0.",
    ]


def test_whatever_is_not_used_is_named(load):
    loaded = load(
        {
            "survey_tows.csv": "survey,tow_id,year,season,stratum,efort,depth_m\ns,1,2001,fall,1,2,-999\n",
            "hauls.csv": "survey,tow_id,year,season,stratum\ns,2,2001,fall,1\n",
            "photo.png": b"\x89PNG",
            "README.md": "notes",
            "~$survey_tows.xlsx": b"lock",
        }
    )
    assert loaded.warnings == [
        "data/hauls.csv: the file is not read: neither its name nor its header is that of an input table. "
        "Its columns fit survey_tows: start its name with that to load it.",
        "data/photo.png: the file is not read: codend does not read .png files.",
        "data/survey_tows.csv, row 2: depth_m -999 is read as missing (1 row).",
        "data/survey_tows.csv, row 1: column efort is not used. Did you mean effort?",
    ]


def test_quotes_in_names_and_values_stay_text(load):
    loaded = load({"o'brien/catch_series.csv": "stock,year,component,catch_mt\ns,2001,x'); drop table y; --,1\n"})
    assert loaded.rows("source_file, component", "catch_series") == [
        ("data/o'brien/catch_series.csv", "x'); drop table y; --")
    ]


def test_the_input_reference_is_up_to_date():
    generated = subprocess.check_output([sys.executable, ROOT / "scripts/input_reference.py"], text=True)
    assert (ROOT / "docs/input-tables.md").read_text() == generated, "run `make docs`"
