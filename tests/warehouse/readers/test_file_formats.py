"""The same table, saved as people save it."""

import datetime
import gzip
import io

import openpyxl
import pandas as pd
import pytest

from codend.warehouse.readers import delimited

PLAIN = "stock,year,component,catch_mt\ncôd,2001,landings,1234.5\ncôd,2002,landings,\ncôd,2003,landings,7\n"
EXPECTED = [("côd", 2001, 1234.5), ("côd", 2002, None), ("côd", 2003, 7)]
EUROPEAN = PLAIN.replace(",", ";").replace("1234.5", "1.234,5")
HEADER = "stock,year,component,catch_mt\n"

SPELLINGS = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": PLAIN.encode("utf-16-be"),
    "cp1252": PLAIN.encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n").encode(),
    "CR": PLAIN.replace("\n", "\r").encode(),
    "decimal comma": EUROPEAN.encode(),
    "separator line": b"sep=;\n" + EUROPEAN.encode(),
    "thousands comma": PLAIN.replace("1234.5", '"1,234.5"').encode(),
    "thousands space": PLAIN.replace("1234.5", "1\u202f234.5").encode(),
    "exponent": PLAIN.replace("1234.5", "1.2345E+03").encode(),
    "title and blank rows": ("Catch, by year\n\n" + PLAIN.replace("\ncôd,2002", "\n,,,\n  \ncôd,2002")).encode(),
    "header case": PLAIN.replace("catch_mt", "Catch (MT)").replace("year", " YEAR ").encode(),
    "padding": PLAIN.replace(",", " , ").encode(),
    "trailing separators": (HEADER + PLAIN.removeprefix(HEADER).replace("\n", ",\n")).encode(),
    "NA": PLAIN.replace(",\n", ",NA\n").encode(),
    "-999": PLAIN.replace(",\n", ",-999.0\n").encode(),
    "years as decimals": PLAIN.replace("2001", "2001.0").encode(),
    "gzip": gzip.compress(PLAIN.encode(), mtime=0),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_gives_the_same_rows(load, spelling):
    assert load({"catch_series.csv": SPELLINGS[spelling]}).rows("stock, year, catch_mt", "catch_series") == EXPECTED


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_binary_formats_give_the_same_rows(load, suffix):
    table, content = pd.read_csv(io.StringIO(PLAIN)), io.BytesIO()
    table.to_excel(content, index=False, startrow=2) if suffix == "xlsx" else table.to_parquet(content)
    loaded = load({f"Catch series 2019.{suffix}": content.getvalue()})
    assert loaded.rows("stock, year, catch_mt", "catch_series") == EXPECTED
    assert loaded.rows("source_row", "catch_series")[0] == (4 if suffix == "xlsx" else 1,)


def workbook(**tabs):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in tabs.items():
        tab = book.create_sheet(name)
        for row in rows:
            tab.append(row)
    book.save(content)
    return content.getvalue()


TOWS = ["survey", "tow_id", "year", "season", "stratum", "date"]


def test_worksheets_are_recognised_by_name_and_keep_their_zeros(load):
    content = workbook(
        survey_tows=[TOWS, ["s", "007", 2001, "fall", 1010, datetime.date(2001, 9, 3)]],
        survey_strata=[["survey", "stratum", "area_nmi2"], ["s", "01010", 5]],
    )
    loaded = load({"cruise.xlsx": content})
    assert loaded.rows("source_file, tow_id, stratum, date", "survey_tows") == [
        ("data/cruise.xlsx [survey_tows]", "007", "1010", datetime.date(2001, 9, 3))
    ]
    assert loaded.rows("stratum", "survey_strata") == [("01010",)]


def test_an_id_that_a_spreadsheet_rounded_is_refused(refusal):
    content = workbook(tows=[TOWS, ["s", 196307012600010001, 2001, "fall", 1, None]])
    assert "row 2: tow_id" in refusal({"survey_tows.xlsx": content})


def test_row_numbers_survive_titles_blank_rows_ragged_rows_and_blocks(load, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 256)
    lines = {0: "", 1: "   ", 2: "s,{},c,1,", 3: "s,{},c,1", 4: "s,{},c,1"}
    text = "A title\n" + HEADER + "".join(lines[row % 5].format(row) + "\n" for row in range(3, 400))
    rows = load({"catch_series.csv": text}).rows("source_row, year", "catch_series")
    assert rows == [(row, row) for row in range(3, 400) if row % 5 > 1]


@pytest.mark.parametrize(
    "dates",
    [
        ("1963-11-13 19:14:00", "2001-02-03"),
        ("13/11/1963", "03/02/2001"),
        ("11/13/1963 7:14 PM", "2/3/2001"),
        ("13-NOV-63", "03-FEB-01"),
        ('"November 13, 1963"', "3 Feb 2001"),
        ("19631113", "2001/02/03"),
    ],
)
def test_date_spellings(load, dates):
    text = ",".join(TOWS) + "".join(f"\ns,{n},2001,fall,1,{date}" for n, date in enumerate(dates))
    expected = [(datetime.date(1963, 11, 13),), (datetime.date(2001, 2, 3),)]
    assert load({"survey_tows.csv": text}).rows("date", "survey_tows") == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + 's,2001,c,"1,234"\n', "row 2: catch_mt '1,234' may have a decimal mark or a thousands"),
        (HEADER.replace(",", ";") + "s;2001;c;1.234\n", "row 2: catch_mt '1.234' may have a decimal mark"),
        (HEADER + 's,2001,c,1.5\ns,2002,c,2.5\ns,2003,c,"1,5"\n', "row 4: catch_mt '1,5' is not a number"),
        (HEADER + "s,2001,c,inf\n", "row 2: catch_mt 'inf' is not a number"),
        (HEADER + "s,2001,c,1e999\n", "row 2: catch_mt '1e999' is not a number"),
        (HEADER + "s,2001.5,c,1\n", "row 2: year '2001.5' is not a whole number"),
        (HEADER + "s,2001,c,1,5\n", "row 2: the row has 5 values but the header has 4"),
        (HEADER.replace("\n", ",\n") + "s,2001,c,1,5\n", "row 2: '5' stands in a column with no header"),
        (HEADER + "s,2001,c,1\ns,20", "row 3: the row has 2 values"),
        (HEADER + 's,2001,"c,1\ns,2002,c,1\n', "row 2: the row has 3 values"),
        (HEADER + 's,2001,"c,1\ns,2002,c,1\ns,2003,c",1\n', "row 2: a quotation mark here runs on"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-12], "cannot be read"),
        (b"\x81\x00\x9d binary", "is not text"),
        (PLAIN.replace("côd", "треска").encode("cp1251"), "row 2: the file mixes encodings, or uses a code page"),
        (PLAIN.encode() + "côd,2004,c,1".encode("cp1252"), "the file mixes encodings"),
        (b"", "it is empty"),
    ],
)
def test_what_is_ambiguous_or_damaged_is_refused(refusal, content, message):
    text = refusal({"catch_series.csv": content})
    assert text.startswith("data/catch_series.csv")
    assert message in text


def test_a_date_that_could_be_either_way_round_is_not_guessed(load):
    loaded = load({"survey_tows.csv": ",".join(TOWS) + "\ns,1,2001,fall,1,01/02/2001\n"})
    assert "row 2: date '01/02/2001' may have the day or the month first" in loaded.warnings[0]
    assert loaded.rows("date", "survey_tows") == [(datetime.date.max,)]  # the mark that staging clears


def test_a_date_serial_in_text_counts_from_the_origin_that_fits_its_year(load):
    text = ",".join(TOWS) + "".join(f"\ns,{n},2008,fall,1,{n}" for n in (39634, 38172, 14065))
    loaded = load({"survey_tows.csv": text})
    assert loaded.rows("date", "survey_tows")[:2] == [(datetime.date(2008, 7, 5),)] * 2
    assert "row 4: date '14065' is not a date" in loaded.warnings[0]


def test_round_ids_that_r_wrote_with_an_exponent_are_exact(load, refusal):
    text = ",".join(TOWS) + "\ns,1e+05,2001,fall,1.2e+07,\n"
    assert load({"survey_tows.csv": text}).rows("tow_id, stratum", "survey_tows") == [("100000", "12000000")]
    for rounded in ("1.23457e+06", "1.96307e+17", "2E+11"):
        assert "has rounded" in refusal({"survey_tows.csv": text.replace("1e+05", rounded)})


@pytest.mark.parametrize("name", ["Téléost", "Hervé", "Frøya", "Åland", "Müller", "Eça", "O’Brien"])
@pytest.mark.parametrize("encoding", ["mac_roman", "cp1252"])
def test_western_code_pages_are_told_apart(load, name, encoding):
    loaded = load({"catch_series.csv": f"{HEADER}{name},2001,c,1\n".encode(encoding)})
    assert loaded.rows("stock", "catch_series") == [(name,)]
    assert ["read as Mac Roman" in warning for warning in loaded.warnings] == [True] * (encoding == "mac_roman")


SALES = "year,month,area,gear,species,weight_kg\n2020,1,5,a,77,10\n2020,2,5,a,77,20\n"


@pytest.mark.parametrize(
    ("last", "weights", "warning"),
    [
        ("Total,,,,,30", [10, 20], "row 4: the row of totals is not loaded."),
        (",,,,,30", [10, 20], "row 4: the row of totals is not loaded."),
        ("2020,,,,TOTAL,30", [10, 20], "row 4: the row of totals is not loaded."),
        ("2020 Total,,,,,30\nGrand Total,,,,,30", [10, 20], "row 5: the row of totals is not loaded, nor 1 row"),
        ("Total,,,,,99", [10, 20], "It is not the sum of the rows above"),
        ("2020,,,,TOTAL,99", [10, 20, 99], "It is loaded as a record"),
        ("2020,3,5,a,77,30", [10, 20, 30], None),
    ],
)
def test_a_row_of_totals_is_never_added_to_its_parts_nor_dropped_unmentioned(load, last, weights, warning):
    loaded = load({"landings.csv": SALES + last})
    assert loaded.rows("weight_kg", "landings") == [(weight,) for weight in weights]
    assert [warning in each for each in loaded.warnings] == [True] * bool(warning)


def test_a_series_may_be_called_total(load):
    loaded = load({"index_series.csv": "stock,index_name,year,value\nc,a,2000,1\nc,b,2000,2\nc,total,2000,3\n"})
    assert (loaded.rows("value", "index_series"), loaded.warnings) == ([(1,), (2,), (3,)], [])
    summed = load({"index_series.csv": "stock,index_name,year,value\ntotal,a,2000,1\nTotal,,,1\n"})
    assert summed.rows("source_row", "index_series") == [(2,)]


def test_a_row_of_units_completes_a_header_and_may_not_contradict_it(load, refusal):
    loaded = load({"landings.csv": SALES.replace("weight_kg\n", "weight\n,,,,,(lbs)\n")})
    assert loaded.rows("weight_kg", "landings") == [(pytest.approx(4.5359237),), (pytest.approx(9.0718474),)]
    assert loaded.warnings == ["data/landings.csv, row 2: the row is read as units, not as a record: weight in (lbs)."]
    assert "weight_kg has 'lb' in the row of units" in refusal({"landings.csv": SALES.replace("kg\n", "kg\n,,,,,lb\n")})
    thousands = "stock,year,component,age,number\n,,,years,'000s\ncod,2020,a,1,5\n"
    assert "column number has" in refusal({"catch_at_age.csv": thousands})
