"""Finds the sheets, columns and cells that a rule names."""

from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase

import pyarrow as pa
import pyarrow.compute as pc

from ..columns import plain_name
from ..findings import Finding, InputError, did_you_mean
from ..readers.convert import MISSING
from ..readers.sheet import Sheet, cell_column
from ..readers.typed import LIKE_THOUSANDS, TYPED_MARK


def is_named(sheet: Sheet, patterns: Iterable[str]) -> bool:
    """Whether a pattern fits the file's name, its path under data/, or the worksheet's name."""
    whole = sheet.name.lower()
    paths = [whole.partition(" [")[0], whole]
    names = [name for path in paths for name in (path, path.removeprefix("data/"), path.rpartition("/")[2])]
    names += [title.lower() for title in sheet.titles]
    return any(name == pattern or fnmatchcase(name, pattern) for pattern in map(str.lower, patterns) for name in names)


def position(sheet: Sheet, name: str, named_by: str) -> int:
    """Where a column stands."""
    header = sheet.plain_header
    found = [at for at, each in enumerate(header) if each == plain_name(name)]
    if len(found) == 1:
        return found[0]
    if found:
        problem = f"{named_by} names the column {name}, and the file has {len(found)} of that name."
    else:
        problem = f"{named_by} names the column {name}, which the file lacks.{did_you_mean(name, header)}"
    raise InputError(Finding(problem, sheet.name, sheet.header_row))


def named_positions(sheet: Sheet) -> list[int]:
    return [at for at, name in enumerate(sheet.plain_header) if name]


def batches(sheet: Sheet, positions: Iterable[int]) -> Iterator[pa.Table]:
    """Reads each of the columns once, and the first if none is asked for."""
    return sheet.read(sorted(set(positions)) or named_positions(sheet)[:1])


def column(batch: pa.Table, at: int) -> pa.ChunkedArray:
    return batch[cell_column(at)].cast(pa.string())


def with_column(batch: pa.Table, at: int, cells: pa.ChunkedArray) -> pa.Table:
    name = cell_column(at)
    return (batch.drop_columns(name) if name in batch.column_names else batch).append_column(name, cells)


def cleaned(cells: pa.Array) -> pa.Array:
    """Without surrounding space or quotes, and null for any spelling of 'missing'."""
    text = pc.replace_substring_regex(pc.utf8_trim_whitespace(cells), '^"(.*)"$', r"\1")
    return pc.if_else(pc.is_in(pc.utf8_lower(text), pa.array(MISSING)), None, text)


def as_shown(cells: pa.Array) -> pa.Array:
    """Cleaned, and without the mark that the readers put on a typed number."""
    return pc.replace_substring_regex(cleaned(cells), f"^({LIKE_THOUSANDS}){TYPED_MARK}$", r"\1")


def bare(cells: pa.Array) -> pa.Array:
    """Codes match in any letter case and without leading zeros."""
    return pc.replace_substring_regex(pc.utf8_lower(pc.utf8_trim_whitespace(cells)), r"^0*(\d+)(\.0+)?$", r"\1")


def is_among(cells: pa.Array, values: Sequence[str | None]) -> pa.Array:
    """As codes. Every spelling of 'missing' is the same value."""
    return pc.is_in(bare(as_shown(cells)), bare(cleaned(pa.array(values, pa.string()))))


def is_filled(batch: pa.Table) -> pa.ChunkedArray:
    """Which rows are not blank, in the columns that were read."""
    filled = pa.chunked_array([pa.repeat(False, len(batch))])
    for name in batch.column_names:
        if name != "source_row" and not pc.all(filled).as_py():  # one column often settles it
            filled = pc.or_(filled, cleaned(batch[name].cast(pa.string())).is_valid())
    return filled
