"""Reads delimited text, whatever its encoding, separator and line endings."""

import codecs
import csv
import gzip
import io
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..columns import plain_name
from ..engines.memory import BLOCK_BYTES, unpacked_blocks
from ..findings import Finding, InputError
from .encoding import detect_encoding, doubts
from .sheet import HEADER_SEARCH_ROWS, Sheet, cell_column, header_score
from .units_row import is_units_row

DELIMITERS = ",;\t|"
HEAD_BYTES = 256 << 10
MAX_RAGGED_ROWS = 1000
# NEFSC InPort leaves names such as SHRIMP (PINK,BROWN,WHITE) unquoted in this column.
FREE_TEXT = "logged_species_name"


def _open(path: Path) -> io.BufferedReader:
    with path.open("rb") as file:
        compressed = file.read(2) == b"\x1f\x8b"
    return cast(io.BufferedReader, gzip.open(path)) if compressed else path.open("rb")


def _blocks(path: Path, name: str) -> Iterator[bytes]:
    with _open(path) as file:
        yield from unpacked_blocks(file, path.stat().st_size, name)


@dataclass(frozen=True)
class _Header:
    cells: list[str]
    line: int
    delimiter: str


def _find_header(head: str, vocabulary: Collection[str]) -> _Header | None:
    candidates = []
    for delimiter in DELIMITERS:
        rows = csv.reader(io.StringIO(head, newline=""), delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in itertools.islice(rows, HEADER_SEARCH_ROWS):
                if any(cell.strip() for cell in cells):
                    candidates.append(_Header(cells, rows.line_num, delimiter))
        except csv.Error:
            continue
    return max(candidates, key=lambda row: (header_score(row.cells, vocabulary), -row.line), default=None)


def _first_rows(head: str, header: _Header) -> dict[int, list[str]]:
    """The first rows under the header that are not blank, by their numbers."""
    lines = itertools.islice(io.StringIO(head, newline=""), header.line, header.line + HEADER_SEARCH_ROWS)
    try:
        rows = list(csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True))
    except csv.Error:
        return {}
    return {row: cells for row, cells in enumerate(rows, header.line + 1) if "".join(cells).strip()}


class _Reader:
    """One pass over a file. Arrow parses the regular rows and hands the ragged ones to `_ragged`."""

    def __init__(self, path: Path, name: str, encoding: str, header: _Header, positions: Sequence[int]) -> None:
        self.path, self.name, self.encoding, self.header = path, name, encoding, header
        self.columns = [cell_column(position) for position in range(len(header.cells))]
        self.positions = positions
        self.width = max(position for position, cell in enumerate(header.cells) if cell.strip()) + 1
        self.free_text = next((at for at, cell in enumerate(header.cells) if plain_name(cell) == FREE_TEXT), None)
        self.skipped: list[int] = []
        self.mended: list[dict[str, Any]] = []
        self.problems: list[Finding] = []

    def _refuse(self, row: int, problem: str) -> None:
        self.problems.append(Finding(problem, self.name, row, check=f"{self.name} shape"))

    def _ragged(self, row: Any) -> str:
        self.skipped.append(row.number)
        text = io.StringIO(row.text, newline="")
        try:
            cells = next(csv.reader(text, delimiter=self.header.delimiter, skipinitialspace=True), [])
        except csv.Error:
            cells = [row.text]
        if not any(cell.strip(" \t\x1a\xa0") for cell in cells):
            return "skip"
        if self.free_text is not None and (surplus := len(cells) - len(self.columns)) > 0:
            spilled = slice(self.free_text, self.free_text + surplus + 1)
            if all(re.search("[A-Za-z]", cell) for cell in cells[spilled]):
                cells[spilled] = [self.header.delimiter.join(cells[spilled])]
        if len(cells) >= self.width and not any(cell.strip() for cell in cells[self.width :]):
            values = {cell_column(position): cells[position] for position in self.positions}
            self.mended.append(values | {"source_row": row.number})
        else:
            self._refuse(row.number, self._wrong_width(len(cells), row.text))
        return "error" if len(self.problems) >= MAX_RAGGED_ROWS else "skip"

    def _wrong_width(self, cells: int, text: str) -> str:
        cause = "Put values that hold the separator in quotes" if cells > self.width else "Complete or remove it"
        if text.count('"') % 2:
            cause = "A quotation mark is never closed"
        return f"the row has {cells} values but the header has {self.width}: {text[:80]!r}. {cause}."

    def _check_batch(self, batch: pa.RecordBatch, rows: Any) -> None:
        """Refuses what Arrow would take silently: rows swallowed by a quote, values under no header."""
        separator = re.escape(self.header.delimiter)
        whole_row = rf"[\r\n]([^\r\n{separator}]*{separator}){{{min(self.width - 1, 999)}}}"
        for position, column in enumerate(batch.columns):
            data = column.buffers()[2]
            has_line_break = data is not None and (np.frombuffer(data, np.uint8) < 14).any()
            if has_line_break:
                for at in pc.indices_nonzero(pc.match_substring_regex(column, whole_row)).to_pylist():
                    self._refuse(int(rows[at]), "a quotation mark here runs on over the next rows. Remove it.")
            if position >= self.width:
                for at in pc.indices_nonzero(pc.match_substring_regex(column, r"\S")).to_pylist()[:1]:
                    self._refuse(int(rows[at]), f"{column[at].as_py()!r} stands in a column with no header.")

    def _batches(self, file: io.BufferedReader) -> Iterator[pa.RecordBatch]:
        try:
            yield from pyarrow.csv.open_csv(
                file,
                pyarrow.csv.ReadOptions(
                    use_threads=False,  # Arrow knows row numbers only on one thread
                    block_size=BLOCK_BYTES,
                    skip_rows=self.header.line,
                    column_names=self.columns,
                    encoding="utf8" if self.encoding == "utf-8-sig" else self.encoding,
                ),
                pyarrow.csv.ParseOptions(
                    delimiter=self.header.delimiter,
                    newlines_in_values=True,
                    ignore_empty_lines=False,
                    invalid_row_handler=self._ragged,
                ),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(self.columns, pa.string())),
            )
        except pa.ArrowInvalid as error:
            header_only = re.search("Empty CSV file|Could not skip initial", str(error))
            if not self.problems and not header_only:
                problem = f"the file cannot be read as a table; look for an unclosed quotation mark ({error})."
                self.problems.append(Finding(problem, self.name))

    def tables(self) -> Iterator[pa.Table]:
        wanted = [cell_column(position) for position in self.positions]
        rows_read = 0
        with _open(self.path) as file:
            for batch in self._batches(file):
                # Number the rows as if none were skipped, then step over those that were.
                rows = np.arange(batch.num_rows) + rows_read + self.header.line + 1
                skipped = np.array(self.skipped, dtype=np.int64)
                rows += np.searchsorted(skipped - np.arange(len(skipped)), rows, side="right")
                rows_read += batch.num_rows
                self._check_batch(batch, rows)
                yield pa.Table.from_batches([batch]).select(wanted).append_column("source_row", [rows])
        if self.mended:
            yield pa.Table.from_pylist(self.mended)
        if self.problems:
            raise InputError(*self.problems)


def open_delimited(path: Path, name: str, title: str, vocabulary: Collection[str]) -> list[Sheet]:
    encoding = detect_encoding(lambda: _blocks(path, name), name)
    with _open(path) as file:
        head = codecs.getincrementaldecoder(encoding)().decode(file.read(HEAD_BYTES))
    if (header := _find_header(head, vocabulary)) is None:
        return []
    found = header

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        return _Reader(path, name, encoding, found, positions).tables()

    warnings = tuple(doubts(lambda: _blocks(path, name), encoding, name))
    sheet = Sheet(name, (title,), tuple(header.cells), header.line, read, header.delimiter == ";", warnings)
    rows = _first_rows(head, header)
    return [sheet.under_units(rows[min(rows)], min(rows)) if is_units_row(list(rows.values())) else sheet]
