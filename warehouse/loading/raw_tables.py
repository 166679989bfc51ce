"""Creates the raw tables, puts a sheet's rows into them, and takes those of other files out."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from duckdb import DuckDBPyConnection

from ..columns import SQL_TYPES, Column
from ..database import quoted
from ..findings import Finding, InputError
from ..input_tables import INPUT_TABLES, Table
from ..readers.convert import Converted, convert
from ..readers.sheet import Sheet
from ..state import LoadedFile

TABLES = {table.name: table for table in INPUT_TABLES}
PLACE = "source_file varchar, source_row bigint"
# The models tell fish apart by their file and row, and find a sample's fleet by them.
SHARED_ROWS = {
    "specimens": ("count(*) > 1", "several fish"),
    "fishery_lengths": ("count(distinct (gear, mesh_in)) > 1", "samples of several gears or meshes"),
}


def spellings(columns: Iterable[Column]) -> set[str]:
    return {spelling for column in columns for spelling in column.spellings}


def column_definitions(columns: Iterable[Column]) -> str:
    return ", ".join(f'"{column.name}" {SQL_TYPES[column.kind]}' for column in columns)


def text_list(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(quoted, texts))}]::varchar[]"


def create_raw_tables(connection: DuckDBPyConnection) -> None:
    connection.execute("create schema if not exists raw")
    for table in INPUT_TABLES:
        connection.execute(f"create table raw.{table.name} ({PLACE}, {column_definitions(table.columns)})")


def create_temporary(connection: DuckDBPyConnection, name: str, columns: Iterable[Column]) -> None:
    connection.execute(f"create temp table if not exists {name} ({PLACE}, {column_definitions(columns)})")


def insert(
    connection: DuckDBPyConnection, sheet: Sheet, targets: Mapping[str, Sequence[Column]], *, defers: bool = False
) -> Converted:
    """Reads the sheet once, into each of the tables. `defers` leaves unreadable measurements for dbt to judge."""
    columns = {column.name: column for columns in targets.values() for column in columns}
    converted = convert(connection, sheet, list(columns.values()), defers=defers)
    for target, wanted in targets.items():
        names = ", ".join(f'"{column.name}"' for column in wanted)
        connection.execute(f"insert into {target} select ?, source_row, {names} from typed", [sheet.name])
    connection.execute("drop table cells")
    return converted


def refuse_shared_rows(connection: DuckDBPyConnection, table: Table, source_file: str) -> None:
    """For a sheet of which one row may have become several."""
    if table.name not in SHARED_ROWS:
        return
    condition, what = SHARED_ROWS[table.name]
    rows = f"select source_row from raw.{table.name} where source_file = ? group by 1 having {condition}"
    if first := connection.execute(f"{rows} order by 1 limit 1", [source_file]).fetchall():
        problem = f"the row gives {what}, and {table.name} needs a row of the file for each."
        raise InputError(Finding(problem, source_file, first[0][0]))


def sheets_in(table: str, files: Iterable[LoadedFile]) -> list[str]:
    """Those that went straight into the table."""
    return [sheet for file in files for sheet, tables in file.tables.items() if table in tables]


def tables_of(files: Iterable[LoadedFile]) -> set[str]:
    return {table for file in files for tables in file.tables.values() for table in tables}


def keep_only(connection: DuckDBPyConnection, files: Collection[LoadedFile], tables: Iterable[str]) -> None:
    """Clears the raw tables of all rows but those that came straight from the files."""
    for table in tables:
        sheets = text_list(sheets_in(table, files))
        connection.execute(
            f"create or replace table raw.{table} as from raw.{table} where list_contains({sheets}, source_file)"
        )


def restore_order(
    connection: DuckDBPyConnection, as_written: Sequence[LoadedFile], in_order: Sequence[LoadedFile]
) -> None:
    """Puts rows in the order of their files, on which the last digits of sums depend."""
    unordered = [f"raw.{name}" for name in TABLES if sheets_in(name, as_written) != sheets_in(name, in_order)]
    layout_files = [[id(file) for file in files if file.layouts] for files in (as_written, in_order)]
    if layout_files[0] != layout_files[1]:
        unordered += dict.fromkeys(name for file in in_order for name in file.layouts)
    sheets = text_list(sheet.source_file for file in in_order for sheet in file.sheets)
    for table in unordered:
        kind = "table" if table.startswith("raw.") else "temp table"
        connection.execute(
            f"create or replace {kind} {table} as from {table} order by list_position({sheets}, source_file), rowid"
        )
