"""Splits a text file that stacks several tables, each under its own header, as ICES DATRAS exchange files do."""

import gzip
import itertools
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from ..engines.memory import unpacked_blocks
from ..findings import InputError
from .delimited import open_delimited
from .encoding import detect_encoding
from .sheet import Sheet

# A header starts with the column that gives each row's kind of record.
HEADER = re.compile(r"\W*record[ _]?(type|header)\b", re.IGNORECASE)

Lines = Callable[[], Iterator[str]]


@dataclass
class _Section:
    header: str
    first_row: int  # that of the header
    rows: int = 1


def _lines_of(path: Path, name: str) -> Lines:
    with path.open("rb") as file:
        opener = gzip.open if file.read(2) == b"\x1f\x8b" else open

    def blocks() -> Iterator[bytes]:
        with opener(path, "rb") as file:
            yield from unpacked_blocks(file, path.stat().st_size, name)

    def lines() -> Iterator[str]:
        with opener(path, "rt", encoding=encoding) as file:
            yield from file

    encoding = detect_encoding(blocks, name)
    return lines


def _sections(lines: Lines) -> list[_Section]:
    sections = []
    for row, line in enumerate(lines(), start=1):
        if HEADER.match(line):
            sections.append(_Section(line, row))
        elif sections:
            sections[-1].rows += 1
    return sections


def _sheet(section: _Section, lines: Lines, name: str, title: str, vocabulary: Collection[str]) -> Sheet:
    """The section is read as a file of its own, and its rows are then numbered as in the whole."""
    rows_before = section.first_row - 1

    def opened(folder: str, text: Iterator[str]) -> Sheet:
        with (path := Path(folder) / "section.csv").open("w", encoding="utf-8") as file:
            file.writelines(text)
        return open_delimited(path, name, title, vocabulary)[0]

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        with tempfile.TemporaryDirectory() as folder:
            alone = opened(folder, itertools.islice(lines(), rows_before, rows_before + section.rows))
            try:
                for batch in alone.read(positions):
                    rows = pc.add(batch["source_row"], rows_before)
                    yield batch.drop_columns("source_row").append_column("source_row", rows)
            except InputError as error:
                moved = (replace(x, source_row=x.source_row and x.source_row + rows_before) for x in error.findings)
                raise InputError(*moved) from None

    with tempfile.TemporaryDirectory() as folder:
        return replace(opened(folder, iter([section.header])), header_row=section.first_row, read=read)


def unstacked(sheets: list[Sheet], path: Path, vocabulary: Collection[str]) -> list[Sheet]:
    """A sheet for each table in a text file that was opened as one. Any other file's sheets stay as they are."""
    if not (sheets and HEADER.match(sheets[0].header[0])):
        return sheets
    (whole,) = sheets
    lines = _lines_of(path, whole.name)
    if len(sections := _sections(lines)) < 2:
        return sheets

    # Downloads that were joined end to end keep apart, so that a haul in two of them is seen to be repeated.
    seen: Counter[str] = Counter()
    tables = []
    for section in sections:
        seen[section.header] += 1
        name = whole.name if seen[section.header] == 1 else f"{whole.name} [part {seen[section.header]}]"
        tables.append(_sheet(section, lines, name, whole.titles[-1], vocabulary))
    return [replace(table, warnings=whole.warnings) for table in tables[:1]] + tables[1:]
