"""What a workbook holds besides a plain table, in each of its formats."""

import datetime
import io
import struct
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

SERIES = ["stock", "year", "component", "catch_mt"]
TOWS = ["survey", "tow_id", "year", "season", "stratum", "date", "valid"]
REF = "#REF!"


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def cells(rows):
    return [(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value is not None]


def xlsx(tabs, merged=None, mac=False):
    """Each writer hides a tab called old. `merged` is the first and last row and column, from 0."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for name, rows in tabs.items():
        tab = book.create_sheet(name)
        tab.sheet_state = "hidden" if name == "old" else "visible"
        for row, column, value in cells(rows):
            tab.cell(row + 1, column + 1, value)
        if merged:
            tab.merge_cells(None, merged[0] + 1, merged[2] + 1, merged[1] + 1, merged[3] + 1)
    book.save(content)
    return content.getvalue()


def xls(tabs, merged=None, mac=False):
    book, content = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = mac
    for name, rows in tabs.items():
        tab = book.add_sheet(name, cell_overwrite_ok=True)
        tab.visibility = int(name == "old")
        for row, column, value in cells(rows):
            tab.row(row).set_cell_error(column, REF) if value == REF else tab.write(row, column, value)
        if merged:
            tab.merge(*merged)
    book.save(content)
    return content.getvalue()


def xlsb(tabs, merged=None, mac=False):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(row, column, value):
        kind, body = (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        kind, body = (3, b"\x17") if value == REF else (kind, body)
        return record(0, struct.pack("<I21x", row)) + record(kind, struct.pack("<II", column, 0) + body)

    book, links, parts = record(153, struct.pack("<I8x", mac)), "", {}
    for name, rows in tabs.items():
        book += record(156, struct.pack("<II", name == "old", 1) + text(name) + text(name))
        links += f'<Relationship Id="{name}" Type="x/worksheet" Target="worksheets/{name}.bin"/>'
        data = record(148, bytes(16)) + record(145) + b"".join(cell(*each) for each in cells(rows)) + record(146)
        parts[f"xl/worksheets/{name}.bin"] = data + (record(176, struct.pack("<4I", *merged)) if merged else b"")
    book += record(144) + record(132)
    relations = '<Relationships><Relationship Id="a" Type="{}" Target="xl/workbook.bin"/></Relationships>'.format(
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    )
    links = f"<Relationships>{links}</Relationships>"
    return zipped(parts | {"xl/workbook.bin": book, "xl/_rels/workbook.bin.rels": links, "_rels/.rels": relations})


def ods(tabs, merged=None, mac=False):
    def cell(row, column, value):
        span = ""
        if merged and (row, column) == (merged[0], merged[2]):
            span = f'table:number-rows-spanned="{merged[1] - row + 1}" '
            span += f'table:number-columns-spanned="{merged[3] - column + 1}"'
        kind = f'office:value-type="float" office:value="{value}"'
        if isinstance(value, str):
            kind = 'office:value-type="string"' + ' office:string-value="" calcext:value-type="error"' * (value == REF)
        if value is None:
            return "<table:table-cell/>"
        return f"<table:table-cell {kind} {span}><text:p>{value}</text:p></table:table-cell>"

    body = '<table:null-date table:date-value="1904-01-01"/>' * mac
    for name, rows in tabs.items():
        lines = ("".join(cell(r, c, value) for c, value in enumerate(row)) for r, row in enumerate(rows))
        table = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
        body += f'<table:table table:name="{name}" table:style-name="{name}">{table}</table:table>'
    hidden = '<style:style style:name="old" style:family="table"><style:table-properties table:display="false"/>'
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "style", "calcext"))
    content = f"<office:document-content {spaces}>{hidden}</style:style>{body}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


@pytest.fixture(params=[xlsx, xls, xlsb, ods])
def book(request):
    return lambda name, *tabs, **options: {f"{name}.{request.param.__name__}": request.param(*tabs, **options)}


def test_hidden_tabs_notes_and_summaries_are_not_loaded_and_are_named(load, book):
    rows = [SERIES, ["cod", 2020, "landings", 3]]
    others = {"old": rows, "Notes": [["year", "of sale"]], "Sums": [["gear type", "tonnes"], ["trawl", 3]]}
    loaded = load(book("catch_series", {"data": rows} | others))
    assert loaded.rows("catch_mt", "catch_series") == [(3,)]
    assert [warning.partition("[")[2].partition("]")[0] for warning in loaded.warnings] == ["old", "Notes", "Sums"]


def test_a_cell_merged_downwards_holds_for_each_row(load, book):
    rows = [TOWS, *(["s", tow, 2020, "fall", 1, None, valid] for tow, valid in enumerate(["yes", "no", None]))]
    loaded = load(book("survey_tows", {"a": rows}, merged=(2, 3, 6, 6)))
    assert loaded.rows("valid", "survey_tows") == [(True,), (False,), (False,)]
    assert "row 4: a cell that is merged" in loaded.warnings[0]


def test_a_merged_amount_is_not_counted_twice(refusal, book):
    rows = [SERIES, ["cod", 2020, "landings", 3], ["cod", 2020, "discards", None]]
    assert "row 3: catch_mt is merged with another" in refusal(book("catch_series", {"a": rows}, merged=(1, 2, 3, 3)))


def test_error_cells_are_not_read_as_empty_or_as_codes(refusal, book):
    text = refusal(book("catch_series", {"a": [SERIES, ["cod", 2020, "landings", REF], ["cod", 2021, REF, 1]]}))
    assert "row 2: catch_mt '#REF!' is a spreadsheet's error" in text
    assert "row 3: component '#REF!' is a spreadsheet's error" in text


def test_typed_numbers_keep_their_value_beside_text_with_decimal_commas(load, book):
    catches = [1.234, 2.5, "3,5", "1.234", 1500]
    rows = [SERIES, *(["cod", 2000 + at, 1.234, catch] for at, catch in enumerate(catches))]
    loaded = load(book("catch_series", {"a": rows}))
    assert loaded.rows("component, catch_mt", "catch_series") == [("1.234", x) for x in (1.234, 2.5, 3.5, 1234, 1500)]


@pytest.mark.parametrize(("mac", "serial"), [(False, 39634), (True, 38172.5)])
def test_a_date_serial_counts_from_the_workbooks_own_origin(load, book, mac, serial):
    """Microsoft's example: 5 July 2008 is 39634, and the systems are 1,462 days apart."""
    loaded = load(book("survey_tows", {"a": [TOWS, ["s", 1, 2008, "fall", 1, serial, "yes"]]}, mac=mac))
    assert loaded.rows("date", "survey_tows") == [(datetime.date(2008, 7, 5),)]


def test_rows_of_units_and_totals_are_left_out_with_warnings(load, book):
    rows = [
        SERIES,
        [None, None, None, "tonnes"],
        ["cod", 2020, "a", 3],
        ["cod", 2021, "a", 4],
        ["Total", *[None] * 2, 7],
    ]
    loaded = load(book("catch_series", {"a": rows}, merged=(4, 4, 0, 2)))
    assert loaded.rows("source_row, catch_mt", "catch_series") == [(3, 3), (4, 4)]
    assert [warning.split(", ")[1][:5] for warning in loaded.warnings] == ["row 2", "row 5"]


@pytest.mark.parametrize("placeholder", [b"<v />", b"<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_refused(refusal, placeholder):
    with zipfile.ZipFile(io.BytesIO(xlsx({"a": [[*TOWS, "effort"], ["s", 1, 2020, "fall", 1, None, 1, "=1/2"]]}))) as z:
        content = zipped({name: z.read(name).replace(b"<v />", placeholder) for name in z.namelist()})
    assert "row 2: effort is a formula that was never calculated" in refusal({"survey_tows.xlsx": content})


def test_a_stray_cell_is_refused_before_the_values_are_read(refusal):
    with zipfile.ZipFile(io.BytesIO(ods({"a": [["x"], [*[None] * 79, "x"]]}))) as archive:
        far = b'</table:table-row><table:table-row table:number-rows-repeated="1000000">'
        parts = {n: archive.read(n).replace(b"</table:table-row><table:table-row>", far) for n in archive.namelist()}
    assert "spans 1,000,001 rows and 80 columns" in refusal({"a.ods": zipped(parts)})
