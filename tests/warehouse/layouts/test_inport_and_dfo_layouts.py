"""Invented rows in the layouts that users download."""

import datetime

import pytest

SVSTA = """
    CRUISE6,STRATUM,TOW,STATION,ID,SVVESSEL,EST_YEAR,EST_MONTH,EST_DAY,AVGDEPTH,DECDEG_BEGLAT,DECDEG_BEGLON,SHG,TOGA,EXTRA
    200801,01010,001,0001,200801010100010001,AL,2008,10,2,40,41.5,-70.5,136,,x
    200801,01010,002,0002,200801010100020002,AL,2008,10,2,40,41.5,-70.5,137,1111,x
    200901,01010,001,0001,200901010100010001,HB,2009,10,2,40,41.5,-70.5,199,1324,x
    200901,01010,002,0002,200901010100020002,HB,2009,10,2,40,41.5,-70.5,111,1325,x
"""
CRUISES = "CRUISE6,SEASON,YEAR\n200801,FALL,2008\n200901,SPRING,2009\n"
GSINF = """
    MISSION,SETNO,SDATE,STRAT,SLAT,SLONG,DIST,DMIN,DMAX,TYPE,DEPTH
    XYZ2099001,1,2020-07-07 11:55:00,5Z1,4330,6115,3.5,90,110,1,
    XYZ2099001,2,2020-07-07 13:55:00,440,4330,6115,0,,,3,50
"""
MISSIONS = "MISSION,VESEL,YEAR,SEASON\nXYZ2099001,X,2020,SUMMER\n"


def test_tows_are_filtered_by_shg_through_2008_and_by_toga_after(load):
    loaded = load({"SVSTA.csv": SVSTA, "SVDBS_CRUISES.csv": CRUISES})
    assert loaded.rows("tow_id, season, valid", "survey_tows") == [
        ("200801010100010001", "fall", True),
        ("200801010100020002", "fall", False),
        ("200901010100010001", "spring", True),
        ("200901010100020002", "spring", False),
    ]
    assert loaded.rows("date, lon", "survey_tows")[0] == (datetime.date(2008, 10, 2), -70.5)
    assert loaded.warnings == []


def test_the_season_comes_from_the_dataset_number_or_is_asked_for(load, refusal, tmp_path):
    assert "row 2: the tow’s season or year is unknown. Add SVDBS_CRUISES" in refusal({"a.csv": SVSTA})
    (tmp_path / "data/a.csv").unlink()
    assert set(load({"22561_UNION_FSCS_SVSTA.csv": SVSTA}).rows("season", "survey_tows")) == {("spring",)}


def test_older_files_without_tow_codes_draw_a_warning(load):
    old = "CRUISE6,STRATUM,TOW,STATION,SVVESSEL,EST_YEAR\n200801,01010,001,0001,AL,2008\n"
    (warning,) = load({"22560_UNION_FSCS_SVSTA.csv": old}).warnings
    assert "no SHG or TOGA code" in warning


def test_unquoted_commas_in_a_species_name_shift_no_value(load):
    svcat = """
        CRUISE6,STRATUM,TOW,STATION,SVSPP,CATCHSEX,LOGGED_SPECIES_NAME,EXPCATCHNUM,EXPCATCHWT
        200801,01010,001,0001,307,0,SHRIMP (PINK,BROWN,WHITE),12,0.5
        200801,01010,001,0001,077,0,RED HAKE,3,1.5
    """
    assert load({"SVCAT.csv": svcat}).rows("source_row, species, number, weight_kg", "survey_catch") == [
        (2, "307", 12, 0.5),
        (3, "77", 3, 1.5),
    ]


def test_a_surplus_number_is_not_mistaken_for_part_of_the_name(refusal):
    header = "CRUISE6,STRATUM,TOW,STATION,SVSPP,LOGGED_SPECIES_NAME,EXPCATCHNUM,EXPCATCHWT\n"
    assert "row 2: the row has 9 values" in refusal(
        {"SVCAT.csv": header + "200801,01010,001,0001,077,RED HAKE,3,1,5\n"}
    )


def test_inport_lengths_and_fish(load):
    key = "CRUISE6,STRATUM,TOW,STATION,SVSPP,"
    fish = "".join(f"200801,01010,001,0001,077,{n},30,0.2,2,{stage},3\n" for n, stage in enumerate("IDXQ"))
    loaded = load(
        {
            "SVLEN.csv": key + "CATCHSEX,LENGTH,EXPNUMLEN\n200801,01010,001,0001,077,0,30,4\n",
            "SVBIO.csv": key + "INDID,LENGTH,INDWT,SEX,MATURITY,AGE\n" + fish,
        }
    )
    assert loaded.rows("length_cm, number", "survey_lengths") == [(30, 4)]
    assert loaded.rows("mature", "specimens") == [(False,), (True,), (None,), (None,)]
    assert loaded.warnings == [
        "data/SVBIO.csv, row 5: the maturity stage is not one of NEFSC’s, and is read as unknown (1 row)."
    ]


def test_the_biological_layouts_totals_serve_only_where_no_other_file_has_them(load):
    key = "CRUISE6,STATION,STRATUM,TOW,SVSPP,CATCHSEX,ABUNDANCE,BIOMASS"
    bio = f"""
        {key},LENGTH,NUMLEN,INDID,INDWT,SEX,MATURITY,AGE
        209901,1,1010,1,74,0,5,4.5,30,2,1,0.3,1,I,1
        209901,1,1010,1,74,0,5,4.5,30,2,2,0.4,2,T,2
        209901,2,1010,2,74,0,1,0.5,31,1,NA,NA,0,X,NA
    """
    loaded = load({"bio.csv": bio, "catch.csv": f"{key}\n209901,1,1010,1,74,0,10,9\n"})
    assert loaded.rows("source_file, weight_kg", "survey_catch") == [("data/bio.csv", 0.5), ("data/catch.csv", 9)]
    assert loaded.rows("length_cm, number", "survey_lengths") == [(30, 2), (31, 1)]
    assert loaded.rows("age", "specimens") == [(1,), (2,)]
    assert len(loaded.warnings) == 2


def test_dfo_sets_are_standardised_by_distance_and_converted_from_fathoms(load):
    loaded = load(
        {
            "GSINF.csv": GSINF,
            "GSMISSIONS.csv": MISSIONS,
            "GSCAT.csv": "MISSION,SETNO,SPEC,SIZE_CLASS,TOTWGT,TOTNO\nXYZ2099001,1,14,1,6,10\nXYZ2099001,1,14,2,1,30\n",
            "dataLF.csv": "MISSION,SETNO,SPEC,FSEX,FLEN,CLEN\nXYZ2099001,1,14,0,20,20\n",
        }
    )
    first, second = loaded.rows("survey, season, stratum, valid, effort, lat, lon, depth_m", "survey_tows")
    assert first == pytest.approx(("dfo_maritimes", "summer", "5Z1", True, 2, 43.5, -61.25, 182.88))
    assert second[3] is False
    assert loaded.rows("weight_kg, number", "survey_catch") == [(7, 40)]
    assert loaded.rows("number", "survey_lengths") == [(40,)]


def test_dfo_open_data_is_in_metres_and_decimal_degrees(load):
    sets = "MISSION,SETNO,SDATE,STRAT,SLAT,SLONG,DIST,DEPTH\nXYZ2099001,1,2020-07-07,440,43.5,-61.25,1.75,100\n"
    loaded = load({"GSINF.csv": sets, "GSMISSIONS.csv": MISSIONS})
    assert loaded.rows("valid, effort, lat, lon, depth_m", "survey_tows") == [(True, 1, 43.5, -61.25, 100)]


def test_a_dfo_catch_listed_twice_is_not_added(refusal):
    twice = "MISSION,SETNO,SPEC,TOTWGT,TOTNO\nXYZ2099001,1,14,6,10\nXYZ2099001,1,14,1,10\n"
    assert "row 3: weight_kg is 1.0 here but 6.0" in refusal({"GSCAT.csv": twice})


def test_dfo_sets_need_their_missions(refusal):
    assert "Add GSMISSIONS" in refusal({"GSINF.csv": GSINF})


def test_dfo_positions_may_be_given_in_decimal_degrees_alone(load):
    sets = "MISSION,SETNO,STRAT,SLAT_DD,SLONG_DD,DIST\nXYZ2099001,1,440,44.1,-62.1,1.75\n"
    assert load({"GSINF.csv": sets, "GSMISSIONS.csv": MISSIONS}).rows("lat, lon", "survey_tows") == [(44.1, -62.1)]


def test_a_dfo_weight_of_9999_is_missing(load):
    loaded = load({"GSCAT.csv": "MISSION,SETNO,SPEC,TOTWGT,TOTNO\nXYZ2099001,1,2210,9999,120\nXYZ2099001,1,9999,2,9\n"})
    assert loaded.rows("weight_kg, number", "survey_catch") == [(None, 120), (2, 9)]
    assert loaded.warnings == ["data/GSCAT.csv, row 2: TOTWGT 9999 is read as missing (1 row)."]


def test_dfo_herring_and_shellfish_are_in_mm_but_for_older_missions_in_cm(load):
    lengths = """
        MISSION,SETNO,SPEC,FLEN,CLEN
        XYZ2010001,1,60,260,1
        XYZ2010001,2,60,45,1
        XYZ2010002,1,60,26,1
        XYZ2020001,1,60,45,1
        XYZ2010002,1,2550,82,1
        XYZ2010002,1,2526,95,1
        XYZ2010002,1,10,95,1
    """
    loaded = load({"dataLF.csv": lengths})
    assert [cm for (cm,) in loaded.rows("length_cm", "survey_lengths")] == [26, 4.5, 26, 4.5, 8.2, 9.5, 95]
    assert ["row 4: this mission’s herring are too short" in warning for warning in loaded.warnings] == [True]
