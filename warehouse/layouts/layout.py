"""What describes an agency's own file layout."""

from collections.abc import Callable
from dataclasses import dataclass, field

from duckdb import DuckDBPyConnection

from codend.warehouse.columns import Column
from codend.warehouse.findings import Finding
from codend.warehouse.headers import has_required
from codend.warehouse.sheet import Sheet


@dataclass(frozen=True)
class Layout:
    """A file that is recognised by its header.

    Rows of all such files collect in a temporary table called `name`, with `source_file` and `source_row`.
    Each query in `fills` then gives rows for the raw table it is keyed by; it may join other layouts.
    """

    name: str
    title: str
    columns: tuple[Column, ...]
    fills: dict[str, str]
    unless: frozenset[str] = frozenset()  # headers that mark a file as something else
    warnings: Callable[[DuckDBPyConnection], list[Finding]] = field(default=lambda _: [])

    def recognises(self, sheet: Sheet) -> bool:
        return has_required(sheet, self.columns) and self.unless.isdisjoint(sheet.plain_header)


def digits(column: str, width: int) -> str:
    """SQL that restores a numeric code's leading zeros, which R and spreadsheets drop."""
    bare = f"regexp_replace({column}, '^0*(\\d+?)(\\.0*)?$', '\\1')"
    return f"(repeat('0', greatest(0, {width} - length({bare}))) || {bare})"
