"""Rules on files that hold more than plain text in one table. All rows are invented."""

import io

import openpyxl
import pytest

WIDE = """
    tables:
      catch_at_age:
        unpivot: {columns: Age *, names_to: age, values_to: number}
        values: {stock: a, component: landings}
"""


def workbook(*rows, merged=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if merged:
        book.active.merge_cells(merged)
    book.save(content)
    return content.getvalue()


def test_typed_error_and_merged_cells_are_corrected_as_they_show(load):
    corrections = """
    corrections:
      - {files: "*", where: {Age 1: 1.234}, set: {Age 1: 12}, reason: x}
      - {files: "*", where: {year: 2021, Age 1: "#REF!"}, set: {Age 1: 13, Age 2: 14}, reason: x}
    """
    content = workbook(["year", "Age 1", "Age 2"], [2020, 1.234, 5], [2021, "#REF!"], merged="C2:C3")
    found = load(WIDE + corrections, {"data/catch_at_age.xlsx": content})
    assert found.rows("number", "catch_at_age") == [(5,), (12,), (13,), (14,)]


@pytest.mark.parametrize(
    ("rows", "merged", "message"),
    [
        ([[2020, 1, 5], [2021, 2]], "C2:C3", "row 3: number"),
        ([["year", "fish", "thousands"], [2020, 1, 5]], None, "has 'thousands' in the row of units"),
    ],
)
def test_a_wide_sheet_cannot_hide_a_shared_amount_or_a_unit(refusal, rows, merged, message):
    content = workbook(["year", "Age 1", "Age 2"], *rows, merged=merged)
    assert message in refusal(WIDE, {"data/catch_at_age.xlsx": content})


def test_a_computed_number_keeps_its_point_beside_decimal_commas(load):
    sql = "select source_file, source_row, 'a' as stock, 'i' as index_name, year, 1.234 as value, cv from raw"
    found = load("tables: {index_series: {sql: a.sql}}", {"a.sql": sql, "data/raw.csv": "year;cv\n2020;0,25\n"})
    assert found.rows("value, cv", "index_series") == [(1.234, 0.25)]


def test_a_datras_haul_is_excluded_and_its_species_recoded(load):
    key, haul = "RecordType,Survey,Year,Quarter,Country,Ship,Gear,HaulNo", "BITS,2020,1,DK,26D4,TVL"
    exchange = f"""
        {key},HaulDur,HaulVal,DataType,StatRec
        HH,{haul},1,30,V,R,37G1
        HH,{haul},2,torn,V,R,37G1
        {key},SpecCode,LngtCode,LngtClass,HLNoAtLngt,SubFactor
        HL,{haul},1,126436,1,30,4,1
        HL,{haul},2,126436,1,30,9,1
    """
    settings = """
        tables: {survey_catch: {files: exchange.csv, codes: {SpecCode: {126436: 77}}}}
        corrections: {files: exchange.csv, where: {RecordType: HH, HaulNo: 2}, exclude: true, reason: Torn}
    """
    found = load(settings, {"data/exchange.csv": exchange})
    assert found.rows("species, number", "survey_catch") == [("77", 4)]
    assert found.rows("change", "corrections") == [("Excluded. This leaves out 1 tow.",)]
