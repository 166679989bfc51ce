"""Reads the data frames in R's .rds and .RData files. Nothing in them is run."""

import bz2
import gzip
import lzma
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import rdata

from ..engines.memory import MAX_IN_MEMORY_BYTES, unpacked_blocks
from ..findings import Finding, InputError
from .sheet import Sheet, cell_column
from .workbooks import EXACT_BELOW

OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
MISSING_INTEGER64 = np.iinfo(np.int64).min


def _floats(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)


def _dates(days: Any, _attributes: Any) -> Any:
    return pd.to_datetime(_floats(days), unit="D", errors="coerce").strftime("%Y-%m-%d").to_numpy(object)


def _times(seconds: Any, attributes: Mapping[str, Any]) -> Any:
    zone = str(next(iter(attributes.get("tzone", [""])))) or "UTC"
    times = pd.to_datetime(_floats(seconds), unit="s", utc=True, errors="coerce")
    return times.tz_convert(zone).strftime("%Y-%m-%d").to_numpy(object)


def _integer64(values: Any, _attributes: Any) -> Any:
    """The bit64 package keeps whole numbers in the bits of doubles."""
    whole = np.ma.getdata(values).astype(np.float64).view(np.int64)
    return pd.arrays.IntegerArray(whole, whole == MISSING_INTEGER64)


def _frames(value: Any, name: str, depth: int = 0) -> Iterator[tuple[str, pd.DataFrame]]:
    """survdat is passed around as one element of a list."""
    if isinstance(value, pd.DataFrame):
        yield name, value
    elif isinstance(value, Mapping | list) and depth < 3:
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value, start=1):
            yield from _frames(item, str(key), depth + 1)


def _as_text(column: "pd.Series[Any]") -> pa.Array:
    if column.dtype.kind != "f":
        return pa.array(column.astype("string"), pa.string(), from_pandas=True)
    values = column.to_numpy(float, na_value=np.nan)
    text = pa.array(values, from_pandas=True).cast(pa.string())
    # Arrow writes large numbers with an exponent, which an id may have only if it has lost digits.
    is_whole = (np.abs(values) < EXACT_BELOW) & (values == np.round(values))
    return pa.compute.if_else(
        is_whole, pa.array(np.where(is_whole, values, 0).astype(np.int64)).cast(pa.string()), text
    )


def _sheet(frame: pd.DataFrame, name: str, titles: tuple[str, ...]) -> Sheet:
    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        cells = {cell_column(at): _as_text(frame.iloc[:, at]) for at in positions}
        yield pa.table(cells | {"source_row": np.arange(len(frame)) + 1})

    return Sheet(name, titles, tuple(map(str, frame.columns)), 0, read)


def open_r(path: Path, name: str, title: str) -> list[Sheet]:
    """Rows are numbered from 1, as R does."""
    with path.open("rb") as file:
        opener = OPENERS.get(file.read(2), open)
    constructors = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _dates, "POSIXct": _times, "integer64": _integer64}
    try:
        with opener(path, "rb") as file, warnings.catch_warnings(action="ignore"):
            content = b"".join(unpacked_blocks(file, path.stat().st_size, name, MAX_IN_MEMORY_BYTES))
            if content[:2] in OPENERS:
                raise ValueError("it is packed twice")
            found = list(
                _frames(
                    rdata.conversion.convert(rdata.parser.parse_data(content), constructors, default_encoding="utf8"),
                    title,
                )
            )
    except InputError:
        raise
    except Exception as error:  # the parser raises many kinds on a damaged file
        raise InputError(
            Finding(f"the R file cannot be read ({type(error).__name__}: {error}). Save its table as CSV.", name)
        ) from None
    return [_sheet(frame, name if len(found) == 1 else f"{name} [{key}]", (key, title)) for key, frame in found]
