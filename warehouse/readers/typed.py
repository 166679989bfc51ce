"""Turns typed values into text that can be read in only one way, and reads Parquet files, which have no others."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..engines.memory import check_size
from ..findings import Finding, InputError
from .sheet import Sheet, cell_column

BATCH_ROWS = 245_760
NOT_ONE_VALUE, UNCOMPUTED, MERGED = (
    "#LIST!",
    "#FORMULA!",
    "#MERGED!",
)  # they stand in cells, like a spreadsheet's errors
# As text, 1.234 might be 1234. A typed one is written 1.234e0.
LIKE_THOUSANDS, TYPED_MARK = r"-?[1-9]\d{0,2}\.\d{3}", "e0"
LONGEST_CODE = 200  # bytes


def _floats_as_text(cells: pa.Array) -> pa.Array:
    """Whole numbers are written out unless they may have lost digits. No id column accepts the others."""
    values = cells.to_numpy(zero_copy_only=False)
    with np.errstate(invalid="ignore"):
        is_whole = (np.abs(values) < 2.0 ** (np.finfo(values.dtype).nmant + 1)) & (values == np.round(values))
        is_large = ~is_whole & (values == np.round(values)) & np.isfinite(values)
    whole = pa.array(np.where(is_whole, values, 0).astype(np.int64), mask=~is_whole).cast(pa.string())
    text = pa.array(values, mask=is_whole | np.isnan(values)).cast(pa.string())
    text = pc.replace_substring_regex(text, f"^({LIKE_THOUSANDS})$", rf"\1{TYPED_MARK}")
    if is_large.any():
        text = pc.replace_with_mask(text, is_large, pa.array([f"{value:.16e}" for value in values[is_large]]))
    return pc.coalesce(whole, text)


def _times_as_text(cells: pa.Array) -> pa.Array:
    """By the clock of their own time zone."""
    if cells.type.tz:  # Arrow has no time zones of its own on Windows
        cells = pa.array(cells.to_pandas().dt.tz_localize(None))
    return pc.replace_substring(cells.cast(pa.timestamp("s"), safe=False).cast(pa.string()), " 00:00:00", "")


def as_text(cells: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(cells.type):
        return as_text(cells.dictionary).take(cells.indices)
    if pa.types.is_nested(cells.type):
        return pc.if_else(cells.is_valid(), NOT_ONE_VALUE, None)
    if pa.types.is_floating(cells.type) or pa.types.is_timestamp(cells.type):
        distinct = pc.dictionary_encode(cells)
        written = _floats_as_text if pa.types.is_floating(cells.type) else _times_as_text
        return written(distinct.dictionary).take(distinct.indices)
    text = cells.cast(pa.string())
    if pa.types.is_decimal(cells.type):
        text = pc.replace_substring_regex(text, r"\.0*$", "")
        return pc.replace_substring_regex(text, f"^({LIKE_THOUSANDS})$", rf"\1{TYPED_MARK}")
    return text


def open_parquet(path: Path, name: str, title: str) -> list[Sheet]:
    """Rows are numbered from 1: a Parquet file has no header row."""
    import pyarrow.parquet

    def damaged(error: Exception) -> InputError:
        return InputError(Finding(f"the Parquet file cannot be read: {error}", name))

    packed = path.stat().st_size
    try:
        header = tuple(pyarrow.parquet.read_schema(path).names)
        about = pyarrow.parquet.read_metadata(path)
    except pa.ArrowException as error:
        raise damaged(error) from error
    declared = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    check_size(max(about.num_rows * len(header), declared), packed, name)

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        rows_read = text_bytes = 0
        wanted = [header[at] for at in positions]
        try:
            # A long text that is stored once and named in every row is measured before it is written out.
            with pyarrow.parquet.ParquetFile(path, read_dictionary=range(about.num_columns)) as file:
                for batch in file.iter_batches(BATCH_ROWS, columns=list(dict.fromkeys(wanted))):
                    columns = [batch[column] for column in wanted]
                    text_bytes += sum(map(_long_text_bytes, columns))
                    check_size(text_bytes, packed, name)
                    cells = {cell_column(at): as_text(column) for at, column in zip(positions, columns, strict=True)}
                    yield pa.table(cells | {"source_row": np.arange(batch.num_rows) + rows_read + 1})
                    rows_read += batch.num_rows
        except (pa.ArrowException, OSError, KeyError) as error:
            raise damaged(error) from error

    return [Sheet(name, (title,), header, 0, read, has_typed_numbers=True)]


def _long_text_bytes(cells: pa.Array) -> int:
    if not pa.types.is_dictionary(cells.type):
        return 0
    sizes = pc.binary_length(as_text(cells.dictionary)).take(cells.indices)
    return int(pc.sum(sizes.filter(pc.greater(sizes, LONGEST_CODE))).as_py() or 0)
