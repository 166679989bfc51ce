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


def test_a_date_that_could_be_either_way_round_is_refused(refusal):
    text = ",".join(TOWS) + "\ns,1,2001,fall,1,01/02/2001\n"
    assert "row 2: date '01/02/2001' may have the day or the month first" in refusal({"survey_tows.csv": text})
