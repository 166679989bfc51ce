"""What calamine leaves out of a workbook: errors, formulas with no value, merged cells, extents and the date system."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

from ...engines.memory import MAX_IN_MEMORY_BYTES, check_cells, check_size
from ..sheet import ORIGIN_1900, ORIGIN_1904
from ..typed import UNCOMPUTED

ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
OTHER_ERROR = "#ERROR!"
Cell = tuple[int, int]  # row and column, from 0


@dataclass
class Tab:
    file: str
    faults: dict[Cell, str] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)  # first and last
    rows: int = 0
    columns: int = 0

    def reach(self, row: int, column: int) -> None:
        """A worksheet is read as a full rectangle, so one stray cell far away can make it vast."""
        if row >= self.rows or column >= self.columns:
            self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
            check_cells(self.rows, self.columns, self.file)


@dataclass(frozen=True)
class Details:
    tabs: dict[str, Tab]
    date_origin: date


@cache
def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters.upper()))) - 1


def _cell(reference: str) -> Cell:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


def _xlsx_fault(cell: Element, awaits_calculation: bool) -> str | None:
    """Some programs write 0 for every formula, and leave it to the spreadsheet to calculate them on opening."""
    parts = {_local(part.tag): part.text for part in cell}
    if cell.get("t") == "e":
        return parts.get("v") or OTHER_ERROR
    if "f" not in parts:
        return None
    is_empty_text = cell.get("t") == "str" and "v" in parts
    has_no_value = not parts.get("v") and not is_empty_text and "is" not in parts
    return UNCOMPUTED if has_no_value or (awaits_calculation and parts.get("v") == "0") else None


def _xlsx_tab(file: IO[bytes], tab: Tab, awaits_calculation: bool) -> Tab:
    row = -1
    for _, element in iterparse(file):
        if (tag := _local(element.tag)) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                row, column = _cell(reference) if (reference := cell.get("r")) else (row, column + 1)
                if len(cell):
                    tab.reach(row, column)
                    is_plain = len(cell) == 1 and cell.get("t") != "e" and _local(cell[0].tag) != "f"
                    if not is_plain and (fault := _xlsx_fault(cell, awaits_calculation)):
                        tab.faults[row, column] = fault
            element.clear()
        elif tag == "mergeCell":
            corners = element.attrib["ref"].split(":")
            tab.merged.append((_cell(corners[0]), _cell(corners[-1])))
    return tab


def _part(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    return archive.open({entry.lower().replace("\\", "/"): entry for entry in archive.namelist()}[name.lower()])


def _targets(archive: zipfile.ZipFile, book: str) -> dict[str, str]:
    """The parts of the archive, by the ids that the workbook knows them by."""
    relations = fromstring(_part(archive, f"xl/_rels/{book}.rels").read())
    return {each.attrib["Id"]: "xl/" + re.sub("^/?xl/", "", each.attrib["Target"]) for each in relations}


def _xlsx(archive: zipfile.ZipFile, name: str) -> Details:
    elements = [(_local(e.tag), _attributes(e)) for e in fromstring(_part(archive, "xl/workbook.xml").read()).iter()]
    switched_on = {key for _, settings in elements for key, value in settings.items() if value in ("1", "true")}
    targets, tabs = _targets(archive, "workbook.xml"), {}
    for sheet in (settings for tag, settings in elements if tag == "sheet" and settings.get("id") in targets):
        with _part(archive, targets[sheet["id"]]) as file:
            tabs[sheet["name"]] = _xlsx_tab(file, Tab(name), "fullCalcOnLoad" in switched_on)
    return Details(tabs, ORIGIN_1904 if "date1904" in switched_on else ORIGIN_1900)


XLSB_ROW, XLSB_ERRORS, XLSB_VALUES = 0, (3, 11), range(2, 12)
XLSB_PROPERTIES, XLSB_SHEET, XLSB_MERGED = 153, 156, 176


def _records(file: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """An .xlsb record starts with its type and its size, each in groups of seven bits."""
    content = io.BytesIO(file.read())

    def number() -> int | None:
        value = 0
        for shift in range(0, 28, 7):
            if not (byte := content.read(1)):
                return None
            value |= (byte[0] & 127) << shift
            if byte[0] < 128:
                break
        return value

    while (kind := number()) is not None:
        yield kind, content.read(number() or 0)


def _xlsb_tab(file: IO[bytes], tab: Tab) -> Tab:
    row = 0
    for kind, record in _records(file):
        if kind == XLSB_ROW:
            row = int.from_bytes(record[:4], "little")
        elif kind in XLSB_VALUES:
            tab.reach(row, column := int.from_bytes(record[:4], "little"))
            if kind in XLSB_ERRORS:
                tab.faults[row, column] = ERROR_CODES.get(record[8], OTHER_ERROR)
        elif kind == XLSB_MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", record)
            tab.merged.append(((top, left), (bottom, right)))
    return tab


def _xlsb(archive: zipfile.ZipFile, name: str) -> Details:
    targets, tabs, origin = _targets(archive, "workbook.bin"), {}, ORIGIN_1900
    for kind, record in _records(_part(archive, "xl/workbook.bin")):
        if kind == XLSB_PROPERTIES and record[0] & 1:
            origin = ORIGIN_1904
        elif kind == XLSB_SHEET:
            id_end = 12 + 2 * int.from_bytes(record[8:12], "little")
            if target := targets.get(record[12:id_end].decode("utf-16-le")):
                tabs[record[id_end + 4 :].decode("utf-16-le")] = _xlsb_tab(_part(archive, target), Tab(name))
    return Details(tabs, origin)


def _ods_fault(cell: Element, settings: dict[str, str]) -> str | None:
    shown = "".join(text for part in cell if _local(part.tag) == "p" for text in part.itertext())
    if "error" in (value for key, value in cell.attrib.items() if _local(key) == "value-type"):
        return shown if shown.startswith("#") else OTHER_ERROR
    if "formula" not in settings:
        return None
    if re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown):
        return shown if shown.startswith("#") else OTHER_ERROR
    return None if len(cell) or any(key.endswith("value") for key in settings) else UNCOMPUTED


def _ods_row(element: Element, rows: range, tab: Tab) -> None:
    column = 0
    for cell in element:
        settings = _attributes(cell)
        columns = range(column, column := column + int(settings.get("number-columns-repeated", 1)))
        if "formula" in settings or any(key.endswith(("value", "value-type")) for key in settings):
            tab.reach(rows[-1], columns[-1])
            if fault := _ods_fault(cell, settings):
                tab.faults |= {(row, at): fault for row in rows for at in columns}
        down, across = (int(settings.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            tab.merged.append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))


def _ods(archive: zipfile.ZipFile, name: str) -> Details:
    tabs: dict[str, Tab] = {}
    tab, row, origin = Tab(name), 0, ORIGIN_1900
    for _, element in iterparse(_part(archive, "content.xml")):
        if (tag := _local(element.tag)) == "table-row":
            rows = range(row, row := row + int(_attributes(element).get("number-rows-repeated", 1)))
            _ods_row(element, rows, tab)
            element.clear()
        elif tag == "table":
            tabs[_attributes(element).get("name", "")] = tab
            check_cells(sum(each.rows * each.columns for each in tabs.values()), 1, name)  # all are read at once
            tab, row = Tab(name), 0
        elif tag == "null-date":
            origin = date.fromisoformat(_attributes(element).get("date-value", str(origin))[:10])
    return Details(tabs, origin)


def _xls(path: Path, name: str) -> Details:
    import xlrd

    tabs: dict[str, Tab] = {}
    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "ignore_workbook_corruption": True}
    try:
        with xlrd.open_workbook(path, logfile=io.StringIO(), **options) as book:
            for sheet in book:
                tab = tabs[sheet.name] = Tab(name)
                for row in range(sheet.nrows):
                    for column, kind in enumerate(sheet.row_types(row)):
                        if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                            tab.reach(row, column)
                        if kind == xlrd.XL_CELL_ERROR:
                            tab.faults[row, column] = ERROR_CODES.get(sheet.cell_value(row, column), OTHER_ERROR)
                tab.merged = [((top, left), (below - 1, past - 1)) for top, below, left, past in sheet.merged_cells]
                check_cells(sum(each.rows * each.columns for each in tabs.values()), 1, name)  # all are read at once
                book.unload_sheet(sheet.name)
            return Details(tabs, ORIGIN_1904 if book.datemode else ORIGIN_1900)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError) as error:
        raise ValueError(f"it is damaged, has a password or is no workbook ({error})") from error


def details(path: Path, name: str) -> Details:
    """By the file's content, whatever its suffix. Refuses a workbook past the limits before its values are read."""
    size = path.stat().st_size
    check_size(size, size, name, MAX_IN_MEMORY_BYTES)
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return _xls(path, name)
    with zipfile.ZipFile(path) as archive:
        check_size(sum(entry.file_size for entry in archive.infolist()), size, name, MAX_IN_MEMORY_BYTES)
        parts = archive.namelist()
        read = _ods if "content.xml" in parts else _xlsb if "xl/workbook.bin" in parts else _xlsx
        return read(archive, name)
