"""Reads the data frames in R's .rds and .RData files."""

import bz2
import gzip
import lzma
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...engines.memory import MAX_R_BYTES, check_size, unpacked_blocks
from ...findings import Finding, InputError
from ..sheet import Sheet, cell_column, titled_by_file
from ..typed import BATCH_ROWS, NOT_ONE_VALUE, as_text
from .serialized import DOUBLE, INTEGER, LIST, LOGICAL, MISSING_INTEGER, NULL, PAIRLIST, STRINGS, RValue, parse

OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
MISSING_INTEGER64 = np.iinfo(np.int64).min
DAY, HOUR = 86_400, 3_600
FIRST_SECOND, LAST_SECOND = -62_135_596_800, 253_402_300_799  # of the years 1 and 9999
DEEPEST_LIST = 20
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError, pa.ArrowException)


def _frames(value: RValue, name: str, depth: int = 0) -> Iterator[tuple[str, RValue]]:
    """survdat is passed around as one element of a list."""
    if value.kind == LIST and "data.frame" in value.texts("class"):
        yield name, value
    elif value.kind in (LIST, PAIRLIST) and depth < DEEPEST_LIST:
        for key, item in value.items():
            yield from _frames(item, key, depth + 1)


def _numbers(column: RValue, rows: slice) -> pa.Array:
    values = column.values[rows]
    if isinstance(values, range):
        return pa.array(np.arange(values.start, values.stop, values.step))
    if "integer64" in column.texts("class"):  # the bit64 package keeps whole numbers in the bits of doubles
        return pa.array(values.view(np.int64), mask=values.view(np.int64) == MISSING_INTEGER64)
    return pa.array(values, mask=np.isnan(values) if column.kind == DOUBLE else values == MISSING_INTEGER)


def _floats(column: RValue, rows: slice) -> Any:
    return _numbers(column, rows).cast(pa.float64()).to_numpy(zero_copy_only=False)


def _times(seconds: Any, zone: str | None = None) -> pa.Array:
    is_known = (seconds >= FIRST_SECOND) & (seconds <= LAST_SECOND)
    return pa.array(np.floor(np.where(is_known, seconds, 0)).astype(np.int64), pa.timestamp("s", zone), mask=~is_known)


def _zone(column: RValue) -> str | None:
    """The time zone of a POSIXct, if it names one that is known here."""
    from zoneinfo import ZoneInfo

    zone = next(iter(column.texts("tzone")), "")
    try:
        return zone if zone and ZoneInfo(zone) else None
    except (LookupError, ValueError, OSError):
        return None


def _times_of_day(column: RValue) -> Any:
    seconds = _floats(column, slice(None))
    return np.unique(seconds[np.isfinite(seconds)] % DAY)


def _are_local_midnights(times: Any) -> bool:
    """Dates typed with no time are all at one hour in UTC, or at two with summer time."""
    return bool(0 < len(times) <= 2 and not (times % (HOUR / 4)).any() and np.ptp(times) in (0, HOUR, DAY - HOUR))


def _zone_warning(header: str, column: RValue) -> str | None:
    if "POSIXct" not in column.texts("class") or _zone(column) or not (times := _times_of_day(column)).any():
        return None
    if _are_local_midnights(times):
        return f"{header} names no known time zone. Its times look like local midnights, so the nearest day is taken."
    return f"{header} names no known time zone, and is read in UTC. A date may be a day off."


def _broken_down_dates(column: RValue, rows: slice) -> pa.Array:
    """A POSIXlt holds the date as it was typed."""
    parts = dict(column.items())
    year, month, day = (_floats(parts[name], rows) for name in ("year", "mon", "mday"))
    months = (year - 70) * 12 + month
    first_days = np.nan_to_num(months).astype("datetime64[M]").astype("datetime64[D]").astype(float)
    return _times(np.where(np.isnan(months), np.nan, first_days + day - 1) * DAY)


def _only_value(cell: RValue) -> str | None:
    if cell.kind == NULL or (cell.kind in (LOGICAL, INTEGER, DOUBLE, STRINGS) and not len(cell.values)):
        return None
    is_single = cell.kind in (LOGICAL, INTEGER, DOUBLE, STRINGS) and len(cell.values) == 1
    return as_text(_cells(cell, slice(1), 1))[0].as_py() if is_single else NOT_ONE_VALUE


def _cells(column: RValue, rows: slice, row_count: int) -> pa.Array:
    classes = column.texts("class")
    if "POSIXlt" in classes:
        return _broken_down_dates(column, rows)
    is_vector = column.kind in (LOGICAL, INTEGER, DOUBLE, STRINGS, LIST) and "data.frame" not in classes
    if not is_vector or len(column.values) != row_count:
        return pa.repeat(NOT_ONE_VALUE, len(range(row_count)[rows]))
    if column.kind == STRINGS:
        return column.values[rows].cast(pa.string()).combine_chunks()
    if column.kind == LIST:
        return pa.array([_only_value(cell) for cell in column.values[rows]], pa.string())
    if "factor" in classes:
        levels = column.attributes["levels"]
        labels = as_text(_cells(levels, slice(None), len(levels.values)))
        return labels.take(pc.subtract(_numbers(column, rows).cast(pa.int64()), 1))
    if "Date" in classes:
        return _times(np.floor(_floats(column, rows)) * DAY)
    if "POSIXct" in classes:
        seconds = _floats(column, rows)
        if not (zone := _zone(column)) and _are_local_midnights(_times_of_day(column)):
            seconds = np.floor(seconds / DAY + 0.5) * DAY
        return _times(seconds, zone)
    return _numbers(column, rows).cast(pa.bool_()) if column.kind == LOGICAL else _numbers(column, rows)


def _row_count(frame: RValue) -> int:
    """R stores the row names 1 to n as a missing value and n."""
    if not (names := frame.attributes.get("row.names")):
        return len(frame.values[0].values)
    is_short = names.kind == INTEGER and len(names.values) == 2 and names.values[0] == MISSING_INTEGER
    return abs(int(names.values[1])) if is_short else len(names.values)


def _damaged(name: str, error: Exception) -> InputError:
    return InputError(Finding(f"the R file cannot be read: {error}. Save its table as CSV.", name))


def _sheet(frame: RValue, name: str, title: str, packed: int) -> Sheet:
    row_count, columns = _row_count(frame), frame.items()
    check_size(row_count * len(columns), packed, name, MAX_R_BYTES)  # a run of numbers takes no room in the file

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        for first in range(0, row_count, BATCH_ROWS):
            rows = slice(first, min(first + BATCH_ROWS, row_count))
            try:
                cells = {cell_column(at): as_text(_cells(columns[at][1], rows, row_count)) for at in positions}
                batch = pa.table(cells | {"source_row": np.arange(rows.start, rows.stop) + 1})
            except MALFORMED as error:
                raise _damaged(name, error) from error
            yield batch

    warnings = [Finding(problem, name) for column in columns if (problem := _zone_warning(*column))]
    header = tuple(header for header, _ in columns)
    return Sheet(name, (title,), header, 0, read, warnings=tuple(warnings), has_typed_numbers=True)


def open_r(path: Path, name: str, title: str, vocabulary: Collection[str] = ()) -> list[Sheet]:
    """Rows are numbered from 1, as R does."""
    with path.open("rb") as file:
        opener, packed = OPENERS.get(file.read(2), open), path.stat().st_size
    try:
        with opener(path, "rb") as file:
            blocks = unpacked_blocks(file, packed, name, MAX_R_BYTES)
            try:
                content = parse(blocks)
            finally:
                deque(blocks, 0)  # the checksum is at the end
        frames = [(key, frame) for key, frame in _frames(content, title) if frame.values]
        sheets = [_sheet(frame, name if len(frames) == 1 else f"{name} [{key}]", key, packed) for key, frame in frames]
    except MALFORMED as error:
        raise _damaged(name, error) from error
    names = [sheet.name for sheet in sheets]
    for at, sheet in enumerate(sheets):  # two lists may each have a frame of one name
        if earlier := names[:at].count(sheet.name):
            sheets[at] = replace(sheet, name=f"{sheet.name[:-1]} {earlier + 1}]")
    return titled_by_file(sheets, title, vocabulary)
