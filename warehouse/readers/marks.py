"""What follows from the marks that `convert` leaves for unreadable cells, and from files that were not read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from duckdb import DuckDBPyConnection

from ..columns import Need, plain_name
from ..findings import Finding
from ..input_tables import INPUT_TABLES, SCREENED_TABLES

UNREADABLE_CELLS = "unreadable cells"  # how the check of each such warning starts
READ_AS_MISSING = " No estimate uses it, so it is read as missing."
CANNOT_BE_READ = " cannot be read."  # as the test used_cells_are_sound has it
# The tests that fail for want of rows.
LACKING_ROWS = ("has_tow", "indices_have_", "indexed_strata_have_an_area", "listed_strata_exist", "named_indices_exist")


def _as_typed(failure: Finding, cells: Sequence[Finding]) -> Finding:
    """`cells` are the unreadable ones of its row. An agency's header may be unlike the column's name."""
    column, found, use = failure.problem.partition(CANNOT_BE_READ)
    if not found or not cells:
        return failure
    named = [cell for cell in cells if plain_name(cell.problem).startswith(f"{column}_")] or cells
    causes = " ".join(cell.problem.removesuffix(READ_AS_MISSING) for cell in named)
    return replace(failure, problem=causes + use if len(named) == 1 else f"{failure.problem} In this row, {causes}")


def with_causes(failures: Sequence[Finding], load_warnings: Sequence[Finding]) -> list[Finding]:
    """An unreadable cell is shown as it was typed. Files that were not read are named only if rows are lacking."""
    unreadable = defaultdict(list)
    for warning in load_warnings:
        if (warning.check or "").startswith(UNREADABLE_CELLS):
            unreadable[warning.source_file, warning.source_row].append(warning)
    findings = [_as_typed(failure, unreadable[failure.source_file, failure.source_row]) for failure in failures]
    unread = [warning.source_file or "" for warning in load_warnings if warning.check == "unread files"]
    lacking = [at for at, failure in enumerate(findings) if (failure.check or "").startswith(LACKING_ROWS)]
    if unread and lacking:
        hint = f" The rows may be in what was not read: {', '.join(dict.fromkeys(unread))}."
        findings[lacking[0]] = replace(findings[lacking[0]], problem=findings[lacking[0]].problem + hint)
    return findings


@contextmanager
def marks_hidden(connection: DuckDBPyConnection, load_warnings: Iterable[Finding]) -> Iterator[None]:
    """For checks of the raw tables: a marked cell is empty, or its row gone if it needs one. All is undone after."""
    if not any((warning.check or "").startswith(UNREADABLE_CELLS) for warning in load_warnings):
        yield
        return
    columns = [(table.name, column) for table in INPUT_TABLES for column in table.columns if column.unreadable_mark]
    connection.begin()
    try:
        for table, column in columns:
            if table in SCREENED_TABLES:
                is_needed = column.need is Need.VALUE
                change = f"delete from raw.{table}" if is_needed else f"update raw.{table} set {column.name} = null"
                connection.execute(f"{change} where {column.name} = {column.unreadable_mark}")
        yield
    finally:
        connection.rollback()
