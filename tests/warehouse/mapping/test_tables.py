"""`tables` in codend.yml. All rows are invented."""

import pytest

TWO_TABLES = """
    tables:
      survey_tows: {files: hauls*.csv, columns: {Haul: tow_id}, values: {survey: s, season: summer}}
      survey_catch:
        files: hauls*.csv
        columns: {Haul: tow_id, Name: species, Kg: weight_kg, Count: number}
        values: {survey: s}
"""
HAULS = "Haul,Year,Stratum,Depth m,Name,Kg,Count\n1,2020,A,50,cod,4,2\n1,2020,a,,hake,1,1\n2,2020,A,60,cod,0,0\n"
DFO_CATCH = "MISSION,SETNO,SPEC,TOTWGT,TOTNO\nNED1,1,10,5,2\nNED1,2,10,-1,3\nNED1,2,11,7,4\n"


def test_one_file_feeds_tows_and_catches_and_each_tow_loads_once(load):
    other = "Haul,Year,Stratum,Name,Kg,Count,Remark\n2,2020,A,skate,3,1,\n"
    found = load(TWO_TABLES, {"data/hauls.csv": HAULS, "data/hauls_skate.csv": other})
    assert found.rows("source_file, source_row, tow_id, stratum, depth_m", "survey_tows") == [
        ("data/hauls.csv", 2, "1", "A", 50),
        ("data/hauls.csv", 4, "2", "A", 60),
    ]
    assert found.rows("tow_id, species, weight_kg", "survey_catch") == [
        ("1", "cod", 4),
        ("1", "hake", 1),
        ("2", "cod", 0),
        ("2", "skate", 3),
    ]
    assert found.warnings == ["data/hauls_skate.csv, row 1: column Remark is not used."]


def test_a_tow_whose_rows_disagree_is_refused(refusal):
    assert refusal(TWO_TABLES, {"data/hauls.csv": HAULS.replace("2020,a", "2021,A")}) == (
        "data/hauls.csv, row 3: year is 2021 here but 2020 in data/hauls.csv, row 2, for the same tow_id 1. "
        "Correct one of them."
    )


def test_a_repeated_catch_is_not_merged_away_with_its_tow(load):
    """It may be a second basket, so the data tests must see it."""
    found = load(TWO_TABLES, {"data/hauls.csv": HAULS + "2,2020,A,60,cod,0,0\n"})
    assert found.rows("count(*)", "survey_catch") == [(4,)]


def test_one_table_takes_wide_and_long_files(load):
    settings = """
        tables:
          catch_series:
            - files: catch.csv
              unpivot: {columns: [Landings, Discards], names_to: component, values_to: catch_mt}
              codes: {component: {Landings: kept}}
              values: {stock: a}
            - {files: foreign.csv, columns: {kg: catch_kg}, values: {stock: a, component: foreign}}
    """
    wide = "Catch in tonnes\nYear;Landings;Discards\n2020;100,5;40\n;;\n2021;120;\n"
    found = load(settings, {"data/catch.csv": wide, "data/foreign.csv": "year,kg\n2020,3000\n"})
    assert found.rows("year, component, catch_mt, source_row", "catch_series") == [
        (2020, "Discards", 40, 3),
        (2020, "foreign", 3, 2),
        (2020, "kept", 100.5, 3),
        (2021, "Discards", None, 5),
        (2021, "kept", 120, 5),
    ]
    assert found.warnings == []


@pytest.mark.parametrize(("header", "pattern"), [("Age 1,age_2,AGE3+", "Age *"), ("1,2,3+", "*")])
def test_a_column_for_each_age_becomes_rows(load, header, pattern):
    settings = f"""
        tables:
          catch_at_age:
            unpivot: {{columns: "{pattern}", names_to: age, values_to: number, skip_empty: true}}
            values: {{stock: a, component: landings}}
    """
    found = load(settings, {"data/catch_at_age.csv": f"year,{header}\n2020,1,2,3\n2021,NA,20,30\n"})
    assert found.rows("year, age, number", "catch_at_age") == [
        (2020, 1, 1),
        (2020, 2, 2),
        (2020, 3, 3),
        (2021, 2, 20),
        (2021, 3, 30),
    ]
    assert found.warnings == [
        "data/catch_at_age.csv: tables.catch_at_age leaves out 1 row with no number, by skip_empty."
    ]


JOINED = "tables: {survey_tows: {join: {tow_id: [Cruise, Haul]}, values: {survey: s, season: fall, stratum: 1}}}"


def test_joined_ids_never_collide(load):
    parts = [("1", "12"), ("11", "2"), ("1-1", "2"), ("1", "1-2"), ("1\\", "1-2"), ("1-1\\", "2"), ("01", "12.0")]
    rows = "".join(f"{cruise},{haul},2020\n" for cruise, haul in parts)
    found = load(JOINED, {"data/survey_tows.csv": f"Cruise,Haul,Year\n{rows}"})
    ids = [tow for _, tow in found.rows("source_row, tow_id", "survey_tows")]
    assert (ids[:2], ids[-1], len(set(ids))) == (["1-12", "11-2"], "01-12", len(parts))
    assert found.warnings == []


@pytest.mark.parametrize(("cruise", "cause"), [("NA", "has no value"), ("1.96307E+17", "a spreadsheet has rounded")])
def test_an_id_with_a_lost_part_is_refused(refusal, cruise, cause):
    assert cause in refusal(JOINED, {"data/survey_tows.csv": f"Cruise,Haul,Year\n{cruise},1,2020\n"})


def test_filters_count_the_rows_that_they_leave_out(load):
    settings = """
        tables:
          index_series:
            keep: {Year: [1990, 2000-2001], Kind: "final, checked"}
            drop: {value: }
            values: {stock: a, index_name: i}
    """
    rows = [(1990, 1), (1999, 2), (2000, "NA"), (2001, 4), ("Total", 7)]
    text = "".join(f'{year},{value},"Final, checked"\n' for year, value in rows) + ",,\n2000,5,draft\n"
    found = load(settings, {"data/index_series.csv": f"Year,value,Kind\n{text}"})
    assert found.rows("source_row, year, value", "index_series") == [(2, 1990, 1), (5, 2001, 4)]
    assert found.warnings == [
        "data/index_series.csv: tables.index_series leaves out 4 rows, by Year and Kind and value."
    ]


def test_an_agency_layout_is_recoded_and_filtered_by_its_own_columns(load):
    settings = "tables: {survey_catch: {files: GS*, codes: {SPEC: {10: cod}, TOTWGT: {-1: }}, drop: {SPEC: 11}}}"
    found = load(settings, {"data/GSCAT.csv": DFO_CATCH, "data/GSSTRATUM.csv": "STRAT,AREA\n440,9\n"})
    assert found.rows("survey, tow_id, species, weight_kg", "survey_catch") == [
        ("dfo_maritimes", "NED1-1", "cod", 5),
        ("dfo_maritimes", "NED1-2", "cod", None),
    ]


def test_codes_for_own_files_leave_agency_files_alone(load):
    own = "survey,tow_id,species,weight_kg,number\ns,1,10,1,1\n"
    files = {"data/GSCAT.csv": DFO_CATCH, "data/survey_catch.csv": own}
    found = load("tables: {survey_catch: {codes: {species: {10: 77}}}}", files)
    assert found.rows("distinct survey, species", "survey_catch") == [
        ("dfo_maritimes", "10"),
        ("dfo_maritimes", "11"),
        ("s", "77"),
    ]


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("{files: GSCAT.csv, codes: {species: {10: 77}}}", "is read as DFO GSCAT, whose codes go by its own columns"),
        ("{files: GSCAT.csv, values: {survey: mine}}", "column tow_id is missing"),
        ("{files: GSCAT.csv, columns: {SPEC: species}, codes: {spec: {1: 2}}}", "which has no column spec."),
        ("{files: GSCAT.csv, keep: {SPECS: 10}}", "names the column SPECS, which the file lacks. Did you mean spec?"),
        ("{files: GSCAT.csv, unpivot: {columns: x*, names_to: sex, values_to: number}}", "no column fits x*"),
        ("[{files: GSCAT.csv}, {files: GS*}]", "would load it twice, as GSCAT.csv and as GS*"),
        ("[{files: GSCAT.csv}, {files: GSCAT.csv}]", "two blocks would load the same rows"),
        ("\n    - files: a\n    - join: {tow: [a, b]}", "line 4: tables.survey_catch.join: survey_catch has no column"),
        ("\n    files: a\n    kepe: {a: b}", "line 4: tables.survey_catch.kepe: unknown key. Did you mean keep?"),
    ],
)
def test_a_mapping_that_cannot_do_what_it_says_is_refused(refusal, block, message):
    assert message in refusal(f"tables:\n  survey_catch: {block}", {"data/GSCAT.csv": DFO_CATCH})


def test_several_fish_on_one_row_are_refused_since_the_models_would_count_one(refusal):
    settings = "tables: {specimens: {unpivot: {columns: [m, f], names_to: sex, values_to: length_cm}}}"
    message = refusal(settings, {"data/specimens.csv": "survey,tow_id,species,m,f\ns,1,1,30,40\n"})
    assert message.startswith("data/specimens.csv, row 2: the row gives several fish")
