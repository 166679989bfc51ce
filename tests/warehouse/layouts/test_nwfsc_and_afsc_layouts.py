"""Invented rows in the layouts of the US West Coast and Alaska surveys."""

import pytest

PULL = """
    Project,Trawl_id,Year,Common_name,total_catch_wt_kg,total_catch_numbers,Area_swept_ha,Depth_m,Performance,Partition
    NWFSC.Combo,203001,2030,Test Sole,6,3,2,100,Satisfactory,Large
    NWFSC.Combo,203001,2030,Test Sole,1,9,2,100,Satisfactory,Small
    NWFSC.Combo,203001,2030,Test Sole,5,5,2,100,Satisfactory,Eggs
    NWFSC.Combo,203002,2030,Test Sole,4,0,2,0,Satisfactory,NA
    NWFSC.Combo,203003,2030,Test Sole,0,0,0,100,Satisfactory,NA
    NWFSC.Combo,203004,2030,Test Sole,0,0,2,100,Unsatisfactory,NA
"""
AREAS = """
    SURVEY_DEFINITION_ID,DESIGN_YEAR,AREA_ID,AREA_TYPE,AREA_KM2
    47,2001,10,STRATUM,100
    47,2001,20,STRATUM,200
    47,2001,999,REGION,300
    47,2031,20,STRATUM,50
    47,2031,30,STRATUM,250
    47,2041,40,STRATUM,300
    52,2001,10,STRATUM,70
"""
CPUE = """
    year,survey,species_code,hauljoin,stratum,numcpue,wgtcpue
    2030,GOA,1,-1,10,500,20
    2030,GOA,1,-2,20,0,0
    2031,GOA,1,-3,20,0,8
    2031,GOA,1,-4,30,0,0
    2031,GOA,2,-4,30,0,0
"""


def test_a_west_coast_pull_is_per_square_kilometre(load):
    loaded = load({"pull.csv": PULL})
    assert loaded.rows("survey, effort, depth_m, valid", "survey_tows") == [
        ("wcgbts", 0.02, 100, True),
        ("wcgbts", 0.02, None, True),
        ("wcgbts", None, 100, False),
        ("wcgbts", 0.02, 100, False),
    ]
    assert loaded.rows("species, weight_kg, number", "survey_catch")[:2] == [
        ("test sole", 7, 12),
        ("test sole", 4, None),
    ]
    assert len(loaded.warnings) == 2


def test_west_coast_fish_give_lengths_and_specimens(load):
    fish = """
        Project,Trawl_id,Common_name,Length_cm,Sex,Weight,Age,Standard_survey_length_or_width_indicator
        NWFSC.Combo,203001,Test Sole,30,F,0.4,3,
        NWFSC.Combo,203001,Test Sole,30,F,NA,NA,
        NWFSC.Combo,203001,Test Sole,90,F,NA,20,Not Standard Survey Length or Width
        NWFSC.Combo,203001,Test Sole,NA,U,NA,NA,
        NWFSC.Combo,203099,Test Sole,30,U,NA,NA,
    """
    loaded = load({"pull.csv": PULL, "bio.csv": fish})
    assert loaded.rows("sex, length_cm, number", "survey_lengths") == [("2", 30, 2)]
    assert loaded.rows("length_cm, weight_kg, age", "specimens") == [(30, 0.4, 3), (30, None, None), (90, None, 20)]
    assert len([warning for warning in loaded.warnings if "bio.csv" in warning]) == 3


@pytest.mark.parametrize(
    "strata",
    [
        "name,area,Depth_m.1,Depth_m.2,Latitude_dd.1,Latitude_dd.2\nnorth,3.429904,55,183,42,49\n",
        "survey,stratum,area_nmi2,depth_from_m,depth_below_m,lat_from,lat_below\nwcgbts,north,1,55,183,42,49\n",
    ],
)
def test_boxes_are_recognised_by_their_header(load, strata):
    (box,) = load({"pull.csv": PULL, "mine.csv": strata}).rows("* exclude (source_file, source_row)", "survey_strata")
    assert box == pytest.approx(("wcgbts", "north", 1, 42, 49, 55, 183, None, None))


def test_each_alaska_year_takes_the_design_that_has_its_strata(load):
    loaded = load({"areas.csv": AREAS, "cpue.csv": CPUE})
    assert loaded.rows("survey, stratum, round(area_nmi2 * 1.852 ** 2), first_year", "survey_strata") == [
        ("goa", "10", 100, 2030),
        ("goa", "20", 200, 2030),
        ("goa", "20_2031", 50, 2031),
        ("goa", "30", 250, 2031),
    ]
    assert loaded.rows("stratum", "survey_tows") == [("10",), ("20",), ("20_2031",), ("30",)]
    assert "survey goa takes the areas of design year 2001 for 2030 to 2030" in loaded.warnings[0]


def test_a_year_that_was_not_pulled_for_a_species_is_unknown(load):
    loaded = load({"cpue.csv": CPUE})
    assert loaded.rows("tow_id, number", "survey_catch where species = '2'") == [("-1", None), ("-2", None), ("-4", 0)]
    assert loaded.rows("weight_kg, number", "survey_catch where tow_id = '-3'") == [(8, None)]


def test_a_file_with_no_zeros_draws_a_warning(load):
    (warning,) = load({"a.csv": "YEAR,SRVY,SPECIES_CODE,HAULJOIN,STRATUM,CPUE_KGKM2\n2030,EBS,1,1,10,5\n"}).warnings
    assert "no tow of survey ebs has a catch of 0" in warning


def test_alaska_lengths_are_in_mm_and_weights_in_grams(load):
    lengths = "HAULJOIN,SPECIES_CODE,LENGTH,FREQUENCY\n-1,1,310,2\n-1,1,310,2\n-9,1,310,1\n"
    fish = "HAULJOIN,SPECIES_CODE,LENGTH,SEX,AGE,WEIGHT\n-1,1,310,3,7,450\n"
    loaded = load({"cpue.csv": CPUE, "lengths.csv": lengths, "fish.csv": fish})
    assert loaded.rows("survey, length_cm, number", "survey_lengths") == [("goa", 31, 4)]
    assert loaded.rows("length_cm, sex, age, weight_kg", "specimens") == [(31, "0", 7, 0.45)]
    assert ["lengths.csv, row 4: no file of catch" in warning for warning in loaded.warnings] == [True]
