"""Limits on the size of input files, far above real use. They keep a damaged or hostile file from filling memory."""

from collections.abc import Iterator
from typing import Protocol

from ..findings import Finding, InputError

MAX_FILE_BYTES = 20 * 10**9
MAX_IN_MEMORY_BYTES = 10**9  # of a workbook, unpacked
MAX_R_BYTES = 2 * 10**9  # unpacked
MAX_PACKING = 200  # real tables shrink 5 to 30 times
ALWAYS_UNPACKED_BYTES = 50 * 10**6
MAX_WORKSHEET_CELLS = 50 * 10**6
MAX_ZIP_MEMBERS = 10_000
DEFAULT_MEMORY_GB = 2.0  # of DuckDB, which uses the disk beyond it
BLOCK_BYTES = 8 << 20


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def check_size(unpacked: int, packed: int, name: str, most: int = MAX_FILE_BYTES) -> None:
    if unpacked > most:
        raise InputError(
            Finding(f"the file holds over {most / 1e9:g} GB, which is the limit. Split it into CSV files.", name)
        )
    if unpacked > max(ALWAYS_UNPACKED_BYTES, MAX_PACKING * packed):
        problem = (
            f"the file unpacks to over {MAX_PACKING} times its size, which is the limit. If it is sound, save it as "
            "plain CSV."
        )
        raise InputError(Finding(problem, name))


def check_cells(rows: int, columns: int, name: str) -> None:
    if rows * columns > MAX_WORKSHEET_CELLS:
        span = f"a worksheet spans {rows:,} rows and {columns:,} columns"
        if columns == 1:
            span = f"its worksheets span {rows:,} cells"
        problem = f"{span}, over the limit of {MAX_WORKSHEET_CELLS:,} cells. Delete stray cells, or save it as CSV."
        raise InputError(Finding(problem, name))


def unpacked_blocks(file: Readable, packed: int, name: str, most: int = MAX_FILE_BYTES) -> Iterator[bytes]:
    """Counts what really comes out, whatever size the file declares."""
    size = 0
    while block := file.read(BLOCK_BYTES):
        check_size(size := size + len(block), packed, name, most)
        yield block
