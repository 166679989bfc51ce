"""Invented rows in the layout of ICES DATRAS exchange files."""

import gzip

import pytest

import codend
from tests.support import build_warehouse, write

KEY = {"Survey": "NS-IBTS", "Quarter": 1, "Country": "XX", "Ship": "99ZZ", "Gear": "GOV", "StNo": -9, "HaulNo": 1}
KEY |= {"Year": 2030}
COD, HERRING, DAB = 126436, 126417, 127139
DEFAULTS = {
    "HH": dict(HaulDur=30, ShootLat=55.2, ShootLong=-0.5, StatRec="39E9", Depth=-9, HaulVal="V", StdSpecRecCode=1)
    | dict(BycSpecRecCode=1, DataType="R", BotTemp="-9.0"),
    "HL": dict(SpecCodeType="W", SpecCode=-9, SpecVal=1, Sex=-9, TotalNo=-9, CatIdentifier=1, SubFactor=1)
    | dict(CatCatchWgt=-9, LngtCode=1, LngtClass=30, HLNoAtLngt=2, ValidAphiaID=COD),
    "CA": dict(LngtCode=".", LngtClass=305, Sex="F", Maturity=61, AgeRings=2, CANoAtLngt=1, IndWgt=250)
    | dict(ValidAphiaID=COD),
}
NEWER_NAMES = dict(RecordType="RecordHeader", Ship="Platform", StNo="StationName", HaulNo="HaulNumber")
NEWER_NAMES |= dict(HaulDur="HaulDuration", StatRec="StatisticalRectangle", HaulVal="HaulValidity")
NEWER_NAMES |= dict(SubFactor="SubsamplingFactor", HLNoAtLngt="NumberAtLength", CANoAtLngt="NumberAtLength")
NEWER_NAMES |= dict(LngtCode="LengthCode", LngtClass="LengthClass", AgeRings="IndividualAge", ValidAphiaID="AphiaID")


def section(kind, *rows, names=None):
    rows = [{"RecordType": kind} | KEY | DEFAULTS[kind] | row for row in rows or [{}]]
    header = [(names or {}).get(name, name) for name in rows[0]]
    return "".join(",".join(map(str, cells)) + "\n" for cells in [header, *(row.values() for row in rows)])


def numbered(*rows):
    return [{"HaulNo": number} | row for number, row in enumerate(rows, start=1)]


@pytest.fixture
def exchange(load):
    return lambda hauls, lengths: load({"exchange.csv": section("HH", *hauls) + section("HL", *lengths)})


STACKED = section("HH") + section("HL") + section("CA", {"CANoAtLngt": 2})


@pytest.mark.parametrize(
    "files",
    [
        {"a.csv": STACKED},
        {"a.csv.gz": gzip.compress(STACKED.replace("\n", "\r\n").encode("utf-16")), "Disclaimer.txt": b"\0\x81"},
        {
            f"{kind}.csv": section(kind, {"CANoAtLngt": 2} if kind == "CA" else {}, names=NEWER_NAMES)
            for kind in DEFAULTS
        },
    ],
    ids=["stacked", "packed", "separate with newer names"],
)
def test_hauls_lengths_and_fish(load, files):
    loaded = load(files)
    assert loaded.rows("survey, tow_id, season, stratum, effort, depth_m, bottom_temp_c, valid", "survey_tows") == [
        ("ns-ibts", "2030:1:XX:99ZZ:GOV::1", "q1", "39E9", 0.5, None, None, True)
    ]
    assert loaded.rows("stratum, area_nmi2", "survey_strata") == [("39E9", None)]
    assert loaded.rows("species, number, weight_kg", "survey_catch") == [(str(COD), 2, None)]
    assert loaded.rows("length_cm, age, weight_kg, sex, mature", "specimens") == [(30.5, 2, 0.25, "2", False)] * 2
    assert loaded.warnings == []


def test_faults_in_a_later_table_are_refused_by_their_rows_in_the_file(refusal):
    message = refusal({"a.csv": section("HH") + section("HL", {}, {"Quarter": "first"}) + "HL,cut short\n"})
    assert "data/a.csv, row 5: Quarter 'first' is not a whole number" in message
    assert "data/a.csv, row 6: the row has 2 values" in message


def test_a_haul_in_two_joined_downloads_counts_once(load):
    assert load({"a.csv": 2 * (section("HH") + section("HL"))}).rows("number", "survey_catch") == [(2,)]


def test_numbers_and_weights_per_hour_go_back_to_the_haul(exchange):
    sample = {"HLNoAtLngt": 4, "SubFactor": 2.5, "CatCatchWgt": 3000}
    loaded = exchange(numbered(*({"DataType": kind} for kind in "CRSP")), numbered(*[sample] * 4))
    assert loaded.rows("number, weight_kg", "survey_catch") == [(5, 1.5), (10, 3), (10, 3), (10, 3)]
    assert loaded.rows("number", "survey_lengths") == [(5,), (10,), (10,), (10,)]


def test_which_hauls_are_valid(exchange):
    hauls = [{"HaulVal": "N", "HaulDur": 0, "DataType": -9}, {"HaulVal": "I"}, {"HaulVal": "A"}]
    hauls += [{"HaulDur": -9}, {"DataType": -9}, {"HaulDur": -9, "DataType": "C"}]
    loaded = exchange(numbered(*hauls), [{"HaulNo": 6}])
    assert [valid for (valid,) in loaded.rows("valid", "survey_tows")] == [True, False, False, False, False, True]
    assert ["row 5: the haul has no duration" in warning for warning in loaded.warnings] == [True]


def test_categories_add_up_and_a_repeated_weight_counts_once(exchange):
    by_category = [{"CatCatchWgt": 500}, {"CatCatchWgt": 500, "LngtClass": 31}]
    by_category += [{"CatCatchWgt": 500, "CatIdentifier": 2, "SubFactor": 3}]
    weighed_together = [{"HaulNo": 2, "Sex": sex, "CatCatchWgt": 900} for sex in "MF"]
    weighed_apart = [{"HaulNo": 3, "Sex": sex, "CatCatchWgt": grams} for sex, grams in (("M", 400), ("F", 600))]
    loaded = exchange(numbered({}, {}, {}), by_category + weighed_together + weighed_apart)
    assert loaded.rows("number, weight_kg", "survey_catch") == [(10, 1), (4, 0.9), (4, 1)]
    assert loaded.rows("sex, length_cm, number", "survey_lengths")[:3] == [("0", 30, 8), ("0", 31, 2), ("1", 30, 2)]


def test_length_codes(exchange):
    loaded = exchange(numbered(*[{}] * 5), numbered(*({"LngtCode": code} for code in (".", 0, 1, 5, -9))))
    assert loaded.rows("length_cm", "survey_lengths") == [(3,), (3,), (30,), (30,), (None,)]


def test_a_record_that_was_not_counted_is_unknown_and_not_zero(exchange):
    unmeasured = {"LngtCode": -9, "LngtClass": -9, "HLNoAtLngt": -9}
    records = [{"SpecVal": 4, "TotalNo": 7}, {"SpecVal": 6, "CatCatchWgt": 2000}, {"SpecVal": 5}]
    loaded = exchange(numbered(*[{}] * 4), numbered(*(unmeasured | row for row in records), {"SpecVal": 0}))
    assert loaded.rows("number, weight_kg", "survey_catch") == [(7, None), (None, 2), (None, None), (None, None)]
    assert loaded.rows("number", "survey_lengths") == []


def test_a_species_that_a_haul_did_not_record_is_unknown_there(exchange):
    roundfish_only = {"StdSpecRecCode": 3, "BycSpecRecCode": 0}
    no_bycatch = {"BycSpecRecCode": 0}
    lengths = [{"ValidAphiaID": species} for species in (COD, HERRING, DAB)] + [{"HaulNo": 4, "ValidAphiaID": DAB}]
    loaded = exchange(numbered({}, roundfish_only, no_bycatch, no_bycatch), lengths)
    unknown = loaded.rows("right(tow_id, 1), species::integer", "survey_catch where number is null")
    assert sorted(unknown) == [("2", HERRING), ("2", DAB)]  # haul 4 shows that dab is on the list of haul 3


def test_a_missing_or_damaged_rectangle_comes_from_the_position(exchange):
    hauls = [{"StatRec": "3.90E+10"}, {"StatRec": -9, "ShootLat": 57.5, "ShootLong": 21.9}]
    loaded = exchange(numbered(*hauls, {"StatRec": -9, "ShootLat": -9, "ShootLong": -9}), [{}])
    assert loaded.rows("stratum", "survey_tows") == [("39E9",), ("44H1",), ("none",)]


def test_given_areas_replace_equal_weights(load):
    loaded = load({"a.csv": section("HH"), "survey_strata.csv": "survey,stratum,area_nmi2\nNS-IBTS,40E9,900\n"})
    assert loaded.rows("stratum, area_nmi2", "survey_strata") == [("40E9", 900)]


def test_lengths_need_their_hauls(load, refusal):
    assert "Add the HH records" in refusal({"a.csv": section("HL")})
    (warning,) = load({"b.csv": section("HH", {"HaulNo": 2})}).warnings
    assert "data/a.csv, row 2: no HH record has this haul" in warning


@pytest.mark.slow
def test_a_row_of_several_like_fish_gives_each_of_them_to_the_biology(tmp_path):
    stock = f"name: Cod\nindices:\n  q1: {{survey: ns-ibts, season: q1, species: {COD}}}\nbiology: {{}}\n"
    build_warehouse(write(tmp_path, {"data/a.csv": STACKED, "stocks/cod.yml": stock}))
    assert codend.query(tmp_path, "from marts.stock_specimens")["age"].tolist() == [2, 2]
