"""Reads worksheets as text, so that they pass the same checks as CSV."""

import re
import struct
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from xml.etree.ElementTree import ParseError

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...columns import plain_name
from ...findings import Finding, InputError, count
from ..sheet import HEADER_SEARCH_ROWS, Sheet, cell_column, header_score, titled_by_file
from ..typed import LIKE_THOUSANDS, MERGED, TYPED_MARK
from ..units_row import is_units_row
from .details import Tab, details

# A spreadsheet keeps 15 digits. Longer numbers stay in exponent form, which no id column accepts.
EXACT_BELOW = 1e15
NOTES = re.compile(r"notes?|read_?me|about|info(rmation)?|meta_?data|legend|key|(data_)?dictionary|comments?|cover")
Rows = dict[int, list[str]]  # those that are not blank, by their position


def _text(cell: object) -> str:
    if not isinstance(cell, float | int) or isinstance(cell, bool):
        return str(cell)
    if abs(cell) >= EXACT_BELOW:
        return f"{cell:.16e}"
    if float(cell).is_integer():
        return str(int(cell))
    return f"{cell}{TYPED_MARK}" if re.fullmatch(LIKE_THOUSANDS, str(cell)) else str(cell)


def _rows(worksheet: CalamineSheet, tab: Tab) -> tuple[Rows, bool]:
    """Also says whether any number is typed and has decimals."""
    cells = worksheet.to_python(skip_empty_area=False)
    width = max(len(cells[0]) if cells else 0, max((column + 1 for _, column in tab.faults), default=0))
    rows = {
        at: [*map(_text, row), *[""] * (width - len(row))] for at, row in enumerate(cells) if row.count("") < len(row)
    }
    has_decimals = any(isinstance(cell, float) and not cell.is_integer() for at in rows for cell in cells[at])
    for (row, column), fault in tab.faults.items():
        rows.setdefault(row, [""] * width)[column] = fault
    return dict(sorted(rows.items())), has_decimals


def _merged_ranges(rows: Rows, tab: Tab) -> Iterator[tuple[str, list[int], range]]:
    """The value, the rows and the columns of each merged cell that has a value."""
    last_row = max(rows)
    for (top, left), (bottom, right) in tab.merged:
        if top in rows and left < len(rows[top]) and rows[top][left]:
            filled = [row for row in range(top, min(bottom, last_row) + 1) if row in rows]
            yield rows[top][left], filled, range(left, min(right + 1, len(rows[top])))


def _header(rows: Rows, tab: Tab, vocabulary: Collection[str]) -> tuple[int, list[str]]:
    """A name may be merged down over the rows of a taller header."""
    candidates = (
        {at: list(row) for at, row in rows.items() if at < next(iter(rows)) + HEADER_SEARCH_ROWS} if rows else {}
    )
    for value, merged_rows, columns in _merged_ranges(rows, tab):
        for row in candidates.keys() & merged_rows:
            candidates[row][columns[0]] = value
    return max(candidates.items(), key=lambda candidate: header_score(candidate[1], vocabulary))


def _unmerge(rows: Rows, tab: Tab, header: int) -> list[tuple[int, int]]:
    """A cell merged downwards holds for each of its rows, but one merged across cannot hold for each column.

    Gives the column and the row number of each cell that took a value so.
    """
    copies = []
    for value, merged_rows, columns in _merged_ranges(rows, tab):
        if merged_rows[0] > header:
            for row in merged_rows:
                rows[row][columns.start : columns.stop] = [value, *[MERGED] * (len(columns) - 1)]
            copies += [(columns[0], row + 1) for row in merged_rows[1:]]
    return copies


def _sheet(rows: Rows, tab: Tab, name: str, title: str, origin: date, vocabulary: Collection[str]) -> Sheet:
    header_at, header = _header(rows, tab, vocabulary)
    copies = _unmerge(rows, tab, header_at)
    body = [at for at in rows if at > header_at]

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        cells = {cell_column(at): pa.array([rows[row][at] for row in body], pa.string()) for at in positions}
        yield pa.table(cells | {"source_row": np.array(body, np.int64) + 1})

    sheet = Sheet(name, (title,), tuple(header), header_at + 1, read, date_origin=origin, merged_copies=tuple(copies))
    if copies:
        problem = f"a cell that is merged over several rows is read in each of them ({count(len(copies), 'row')})."
        sheet = replace(sheet, warnings=(Finding(problem, name, min(row for _, row in copies)),))
    if is_units_row([rows[row] for row in body[:HEADER_SEARCH_ROWS]]):
        return sheet.under_units(rows[body[0]], body[0] + 1)
    return sheet


def _notes(sheets: Sequence[Sheet], vocabulary: Collection[str]) -> list[Sheet]:
    """The tabs beside a table that are named like notes or hold one column of text."""
    scores = [header_score(sheet.header, vocabulary) for sheet in sheets]
    best = max(scores, default=(0, 0))
    return [
        sheet
        for sheet, (known, filled) in zip(sheets, scores, strict=True)
        if (NOTES.fullmatch(plain_name(sheet.titles[0])) and 2 * known < best[0])
        or (filled == 1 < best[1] and not known)
    ]


def open_workbook(path: Path, name: str, title: str, vocabulary: Collection[str]) -> list[Sheet]:
    try:
        found = details(path, name)
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
            listed = [tab for tab in workbook.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
            filled = [tab for tab in listed if tab.name not in found.tabs or found.tabs[tab.name].rows]
            hidden = [tab.name for tab in filled if tab.visible != SheetVisibleEnum.Visible]
            tabs = {tab.name: found.tabs.get(tab.name, Tab(name)) for tab in filled if tab.name not in hidden}
            cells = {key: _rows(workbook.get_sheet_by_name(key), tab) for key, tab in tabs.items()}
    except (CalamineError, ParseError, struct.error, ValueError, LookupError, RuntimeError) as error:
        raise InputError(Finding(f"the workbook cannot be read: {error}.", name)) from error
    cells = {key: read for key, read in cells.items() if read[0]}
    sheets = []
    for key, (rows, has_decimals) in cells.items():
        label = name if len(cells) == 1 else f"{name} [{key}]"
        sheet = _sheet(rows, tabs[key], label, key, found.date_origin, vocabulary)
        sheets.append(replace(sheet, has_typed_numbers=has_decimals))
    notes = _notes(sheets, vocabulary)
    causes = dict.fromkeys(hidden, "it is hidden. Unhide it to load it")
    causes |= {sheet.titles[0]: "it holds notes, not a table" for sheet in notes}
    unread = [
        Finding(f"the worksheet is not read: {cause}.", f"{name} [{key}]", check="unread files")
        for key, cause in causes.items()
    ]
    tables = [replace(sheet, warnings=(*sheet.warnings, *unread)) for sheet in sheets if sheet not in notes]
    return titled_by_file(tables, title, vocabulary)
