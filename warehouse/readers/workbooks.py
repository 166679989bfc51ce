"""Reads workbooks and Parquet files as text, so that they pass the same checks as CSV."""

import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet
from python_calamine import CalamineError, CalamineWorkbook

from ..engines.memory import MAX_IN_MEMORY_BYTES, MAX_WORKSHEET_CELLS, check_size, unpacked_blocks
from ..findings import Finding, InputError
from .sheet import HEADER_SEARCH_ROWS, Sheet, cell_column, header_score

# A spreadsheet keeps 15 digits. Longer numbers stay in exponent form, which no id column accepts.
EXACT_BELOW = 1e15
FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^/>]*>')


def _text(cell: object) -> str:
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        if abs(cell) >= EXACT_BELOW:
            return f"{cell:.16e}"
        if float(cell).is_integer():
            return str(int(cell))
    return str(cell)


def _worksheet(rows: list[list[str]], name: str, titles: tuple[str, ...], vocabulary: Collection[str]) -> Sheet:
    first = next(at for at, row in enumerate(rows) if any(row))
    candidates = range(first, min(len(rows), first + HEADER_SEARCH_ROWS))
    header = max(candidates, key=lambda at: header_score(rows[at], vocabulary))

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        body = rows[header + 1 :]
        cells = {cell_column(at): pa.array([row[at] for row in body], pa.string()) for at in positions}
        yield pa.table(cells | {"source_row": np.arange(len(body)) + header + 2})

    return Sheet(name, titles, tuple(rows[header]), header + 1, read)


def _check_workbook(path: Path, name: str) -> None:
    """A worksheet is read as a full rectangle, so one stray cell far away can make it vast."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        check_size(sum(entry.file_size for entry in archive.infolist()), path.stat().st_size, name, MAX_IN_MEMORY_BYTES)
        for entry in (entry for entry in archive.namelist() if "worksheets/" in entry):
            columns = rows = 1
            with archive.open(entry) as file:
                for block in unpacked_blocks(file, path.stat().st_size, name, MAX_IN_MEMORY_BYTES):
                    filled = FILLED_CELL.findall(block)
                    letters = {column for column, _ in filled}
                    columns = max(
                        [columns, *(sum((c - 64) * 26**at for at, c in enumerate(each[::-1])) for each in letters)]
                    )
                    rows = max([rows, *(int(row) for _, row in filled)])
            if rows * columns > MAX_WORKSHEET_CELLS:
                problem = (
                    f"a worksheet spans {rows:,} rows and {columns:,} columns, over the limit of "
                    f"{MAX_WORKSHEET_CELLS:,} cells."
                )
                raise InputError(Finding(f"{problem} Delete stray cells, or save it as CSV.", name))


def open_workbook(path: Path, name: str, title: str, vocabulary: Collection[str]) -> list[Sheet]:
    _check_workbook(path, name)
    try:
        with CalamineWorkbook.from_path(path) as workbook:
            cells = {
                tab: workbook.get_sheet_by_name(tab).to_python(skip_empty_area=False) for tab in workbook.sheet_names
            }
    except CalamineError as error:
        raise InputError(Finding(f"the workbook cannot be read: {error}.", name)) from error
    tabs = {tab: [[_text(cell) for cell in row] for row in rows] for tab, rows in cells.items()}
    tabs = {tab: rows for tab, rows in tabs.items() if any(map(any, rows))}
    return [
        _worksheet(rows, name if len(tabs) == 1 else f"{name} [{tab}]", (tab, title), vocabulary)
        for tab, rows in tabs.items()
    ]


def open_parquet(path: Path, name: str, title: str) -> list[Sheet]:
    """Rows are numbered from 1: a Parquet file has no header row."""

    def damaged(error: Exception) -> InputError:
        return InputError(Finding(f"the Parquet file cannot be read: {error}", name))

    try:
        header = tuple(pyarrow.parquet.read_schema(path).names)
        check_size(pyarrow.parquet.read_metadata(path).num_rows * len(header), path.stat().st_size, name)
    except pa.ArrowException as error:
        raise damaged(error) from error

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        rows_read = 0
        try:
            with pyarrow.parquet.ParquetFile(path) as file:
                for batch in file.iter_batches(500_000, columns=[header[at] for at in positions]):
                    cells = {cell_column(at): batch[header[at]].cast(pa.string()) for at in positions}
                    yield pa.table(cells | {"source_row": np.arange(batch.num_rows) + rows_read + 1})
                    rows_read += batch.num_rows
        except (pa.ArrowException, OSError) as error:
            raise damaged(error) from error

    return [Sheet(name, (title,), header, 0, read)]
