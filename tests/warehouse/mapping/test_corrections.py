"""`corrections` in codend.yml. All rows are invented."""

import io

import pandas as pd
import pytest

TOWS = "survey,tow_id,year,season,stratum\ns,1,2020,fall,1\ns,2,2020?,fall,1\n"
CATCH = "survey,tow_id,species,weight_kg,number\ns,1,77,4.50,2\ns,1,72,1,1\ns,2.0,77,9,9\ns,2,72,1,1\n"
FISH = "survey,tow_id,species,length_cm\ns,1,77,30\ns,2,77,40\nother,2,77,50\n"
SURVEY = {"data/survey_tows.csv": TOWS.replace("?", ""), "data/survey_catch.csv": CATCH, "data/specimens.csv": FISH}
DFO = {
    "data/GSMISSIONS.csv": "MISSION,YEAR,SEASON\nNED1,2020,SUMMER\n",
    "data/GSINF.csv": "MISSION,SETNO,STRAT,DIST,TYPE\nNED1,1,440,1.75,1\nNED1,2,440,torn,1\n",
    "data/GSCAT.csv": "MISSION,SETNO,SPEC,TOTWGT,TOTNO\nNED1,1,10,5,2\nNED1,2,10,6,3\nNED1,2,11,7,4\n",
}


def listed(*corrections):
    return "corrections:\n" + "".join(f"  - {{{each}, reason: From the log}}\n" for each in corrections)


def test_a_correction_follows_its_record_when_rows_shift(load):
    settings = listed("files: survey_catch, where: {tow_id: 1, weight_kg: 4.5}, set: {weight_kg: 45, number: }")
    found = load(settings, {"data/survey_catch.csv": CATCH.replace("number\n", "number\ns,0,77,4.5,1\n")})
    assert found.rows("source_row, weight_kg, number", "survey_catch")[:3] == [(2, 4.5, 1), (3, 45, None), (4, 1, 1)]
    assert found.rows("source_row, record, change, reason", "corrections") == [
        (
            3,
            "tow_id 1, weight_kg 4.5",
            "weight_kg is changed from 4.50 to 45. number is changed from 2 to empty.",
            "From the log",
        )
    ]
    assert found.warnings == []


def test_an_unreadable_cell_of_a_workbook_is_corrected(load):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as workbook:
        pd.read_csv(io.StringIO(TOWS)).to_excel(workbook, sheet_name="survey_tows", index=False)
        pd.read_csv(io.StringIO(CATCH)).to_excel(workbook, sheet_name="survey_catch", index=False)
    settings = listed("files: 'all.xlsx', row: 3, where: {year: '2020?'}, set: {year: 2021}")
    found = load(settings, {"data/all.xlsx": content.getvalue()})
    assert found.rows("tow_id, year", "survey_tows") == [("1", 2020), ("2", 2021)]


def test_an_unreadable_cell_of_an_agency_file_is_corrected(load):
    found = load(listed("files: GSINF.csv, where: {MISSION: ned1, SETNO: 02}, set: {DIST: 3.5}"), DFO)
    assert found.rows("tow_id, effort", "survey_tows") == [("NED1-1", 1), ("NED1-2", 2)]


def test_an_excluded_tow_takes_its_catches_and_fish_with_it(load):
    found = load(
        listed("files: survey_tows, where: {tow_id: 2}, exclude: true"), SURVEY | {"data/survey_tows.csv": TOWS}
    )
    assert found.rows("tow_id", "survey_tows") == found.rows("distinct tow_id", "survey_catch") == [("1",)]
    assert found.rows("survey, tow_id", "specimens") == [("other", "2"), ("s", "1")]
    assert found.rows("change", "corrections") == [("Excluded. This leaves out 1 tow, with 2 catch rows, 1 specimen.",)]


def test_so_does_an_excluded_tow_of_an_agency_file(load):
    found = load(listed("files: GSINF.csv, where: {SETNO: 2}, exclude: true"), DFO)
    assert found.rows("tow_id", "survey_tows") == found.rows("tow_id", "survey_catch") == [("NED1-1",)]


def test_excluding_one_of_two_rows_of_a_tow_keeps_its_catches(load):
    files = SURVEY | {"data/survey_tows.csv": TOWS + "s,2,2020,fall,1\n"}
    found = load(listed("files: survey_tows, where: {year: '2020?'}, exclude: true"), files)
    assert (found.rows("count(*)", "survey_catch"), found.warnings) == ([(4,)], [])


def test_a_tow_that_another_file_still_gives_is_reported(load):
    files = SURVEY | {"data/survey_tows_late.csv": "survey,tow_id,year,season,stratum\ns,2,2020,fall,1\n"}
    (warning,) = load(listed("files: survey_tows.csv, where: {tow_id: 2}, exclude: true"), files).warnings
    assert "data/survey_tows_late.csv still gives 1 tow of these rows" in warning


@pytest.mark.parametrize(
    ("record", "change"),
    [
        ("where: {station: 1, svspp: 72}", "The species then counts as absent from 1 tow."),
        ("where: {station: 2}", "This leaves out 1 tow."),
        ("where: {station: 1}, matches: 2", "data/a.csv still gives 1 tow of these rows. The species then counts as"),
    ],
)
def test_a_file_of_tows_and_catches_loses_a_tow_with_its_last_row(load, record, change):
    header, tow = "cruise6,stratum,tow,year,season,station", "202001,1010,1,2020,FALL"
    files = {
        "data/a.csv": f"{header}\n{tow},1\n",
        "data/b.csv": f"{header},svspp,abundance,biomass\n{tow},1,72,1,1\n{tow},1,77,1,1\n{tow},2,77,1,1\n",
    }
    ((found,),) = load(listed(f"files: b.csv, {record}, exclude: true"), files).rows("change", "corrections")
    assert found.startswith(f"Excluded. {change}")


def test_an_excluded_catch_is_said_to_count_as_none(load):
    found = load(listed("files: survey_catch, where: {tow_id: 1, species: 72}, exclude: true"), SURVEY)
    assert found.rows("change", "corrections") == [("Excluded. The species then counts as absent from 1 tow.",)]


def test_a_select_reads_the_corrected_rows(load):
    settings = listed("files: survey_catch, where: {tow_id: 2}, matches: 2, set: {weight_kg: 7}")
    files = {"data/survey_catch.csv": CATCH, "catch.sql": "from survey_catch"}
    found = load(settings + "tables: {survey_catch: {sql: catch.sql}}", files)
    assert found.rows("weight_kg", "survey_catch") == [(1,), (4.5,), (7,), (7,)]


@pytest.mark.parametrize(
    ("correction", "message"),
    [
        ("where: {tow_id: 3}", "correction 1 matches no row of survey_catch by tow_id, and changes nothing."),
        ("where: {haul: 1}", "correction 1 matches no row of survey_catch by haul"),
        ("where: {tow_id: 1}, row: 4", "correction 1 matches no row"),
        ("where: {tow_id: 1}, matches: 3", "correction 1 is for 3 rows but matches 2."),
    ],
)
def test_a_correction_that_matches_too_few_rows_draws_a_warning(load, correction, message):
    (warning,) = load(listed(f"files: survey_catch, {correction}, exclude: true"), SURVEY).warnings
    assert warning.startswith(f"codend.yml: {message}")


@pytest.mark.parametrize(
    ("corrections", "message"),
    [
        (["where: {tow_id: 1}, exclude: true"], "is for 1 row but matches 2: 2 in data/survey_catch.csv, from row 2."),
        (["where: {number: 9}, set: {weight: 1}"], "correction 1 names the column weight, which the file lacks."),
        (["where: {number: 9}"], "codend.yml, line 2: corrections: give either `set` or `exclude: true`."),
        (["where: {tow_id: 1}, row: 2, set: {number: 3}"], "give the old value of number under `where`"),
        (
            ["where: {number: 9}, set: {number: 8}", "where: {weight_kg: 9}, exclude: true"],
            "row 4: correction 1 and correction 2 in codend.yml both change it.",
        ),
    ],
)
def test_a_correction_that_could_do_harm_is_refused(refusal, corrections, message):
    assert message in refusal(listed(*(f"files: survey_catch, {each}" for each in corrections)), SURVEY)


def test_a_reason_is_required(refusal):
    message = refusal("corrections:\n  - {files: a, where: {a: 1}, exclude: true}", SURVEY)
    assert message == "codend.yml, line 2: corrections.reason: this key is required. Add it."


def test_a_fishery_record_is_described_without_its_weights_and_ids(load):
    settings = """
        corrections:
          - files: landings.csv
            where: {year: 2020, vessel: 410123}
            set: {weight_kg: 1977}
            reason: In 2020 Sea Foam (410123) sold 1977 kg, or 4,359 lb, to ACME, and not 19,770.
    """
    rows = "year,month,area,gear,species,weight_kg,vessel,dealer,name\n2020,1,5,3,77,19770,410123,Acme,SEA FOAM\n"
    found = load(settings, {"data/landings.csv": rows})
    assert found.rows("weight_kg", "landings") == [(1977,)]
    assert found.rows("record, change, reason", "corrections") == [
        (
            "year 2020, vessel [withheld]",
            "weight_kg is corrected.",
            "In 2020 # (#) sold # kg, or # lb, to #, and not #.".replace("#", "[withheld]"),
        )
    ]


def test_so_is_a_logbook_from_which_a_select_makes_an_index(load):
    settings = listed("files: logs, where: {vessel: 410123}, set: {kg: 7}") + "tables: {index_series: {sql: a.sql}}"
    sql = "select source_file, source_row, 'a' as stock, 'cpue' as index_name, year, kg as value from logs"
    found = load(settings, {"data/logs.csv": "year,vessel,kg\n2020,410123,70\n", "a.sql": sql})
    assert found.rows("record, change", "corrections") == [("vessel [withheld]", "kg is corrected.")]
