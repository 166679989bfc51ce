"""Invented rows in the layouts of NEFSC's files."""

STATIONS = """
    CRUISE6,STATION,STRATUM,TOW,SVVESSEL,YEAR,SEASON,DEPTH
    209901,5,1010,1,AL,2099,FALL,40
    209901,5,1020,1,AL,2099,FALL,80
"""
ONE_TABLE = """
    CRUISE6,STATION,STRATUM,TOW,SVSPP,CATCHSEX,SVVESSEL,YEAR,SEASON,ABUNDANCE,BIOMASS,LENGTH,NUMLEN
    209901,0005,01010,001,077,1,AL,2099,FALL,2,3,20,1
    209901,0005,01010,001,077,1,AL,2099,FALL,2,3,21,1
    209901,0005,01010,001,077,2,AL,2099,FALL,3,3,20,1
    209901,0005,01010,001,077,2,AL,2099,FALL,3,3,21,1
    209901,0005,01010,001,077,2,AL,2099,FALL,3,3,22,1
"""


def test_a_tow_is_cruise_stratum_tow_and_station(load):
    assert load({"any name.csv": STATIONS}).rows("survey, tow_id, season, stratum, depth_m", "survey_tows") == [
        ("nefsc", "209901010100010005", "fall", "01010", 40),
        ("nefsc", "209901010200010005", "fall", "01020", 80),
    ]


def test_totals_repeated_on_length_rows_count_once_per_sex(load):
    loaded = load({"stations.csv": STATIONS, "lengths.csv": ONE_TABLE})
    assert loaded.rows("source_row, species, sex, weight_kg", "survey_catch") == [
        (2, "77", "1", 3),
        (4, "77", "2", 3),
    ]
    assert len(loaded.rows("*", "survey_lengths")) == 5
    assert loaded.rows("depth_m", "survey_tows") == [(40,), (80,)]
    assert loaded.warnings == []


def test_two_versions_of_a_catch_are_refused_with_both_rows(refusal):
    other = "CRUISE6,STATION,STRATUM,TOW,SVSPP,CATCHSEX,ABUNDANCE,BIOMASS\n209901,5,1010,1,77,2,3,0.9\n"
    message = refusal({"a.csv": ONE_TABLE, "b.csv": other})
    assert message.startswith("data/b.csv, row 2: weight_kg is 0.9 here but 3.0 in data/a.csv, row 4")


def test_an_extract_without_its_stations_draws_a_warning(load):
    (warning,) = load({"lengths.csv": ONE_TABLE}).warnings
    assert "Tows that caught none of them are missing" in warning


def test_stratum_areas(load):
    loaded = load({"areas.csv": "stratum,stratum_area\n01010,100\n"})
    assert loaded.rows("survey, stratum, area_nmi2", "survey_strata") == [("nefsc", "01010", 100)]


def test_a_tows_depth_may_differ_between_exports_but_its_vessel_may_not(load, refusal):
    loaded = load({"a.csv": STATIONS, "b.csv": STATIONS.replace(",40", ",39")})
    assert loaded.rows("depth_m", "survey_tows") == [(40,), (80,)]
    assert loaded.warnings[0].startswith("data/b.csv, row 2: depth_m is 39.0 here but 40.0 in data/a.csv, row 2")
    assert "vessel is DE here but AL" in refusal({"b.csv": STATIONS.replace(",AL,", ",DE,")})


def test_a_dealers_species_code_with_a_thousands_separator_is_refused(refusal):
    dealer = 'YEAR,MONTH,AREA,NEGEAR,NESPP4,SPPLIVLB\n2001,3,513,050,"5,090",12\n'
    assert "a.csv, row 2: NESPP3 or NESPP4 is not a plain number" in refusal({"a.csv": dealer})
