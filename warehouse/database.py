"""The DuckDB file while it is being built. It is a draft, which is thrown away if anything fails."""

import filecmp
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from .findings import RunError

CATALOG = "warehouse"  # dbt names it after the file, and writes that name into the compiled SQL
FILE_NAME = f"{CATALOG}.duckdb"
OUT_OF_MEMORY = "The warehouse ran out of memory or disk. If both are free, raise memory_gb in codend.yml."
WRITE_ERRORS = (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)
SMALL_ROWS = 1_000_000
RAW_ROWS = "select coalesce(sum(estimated_size), 0) from duckdb_tables() where schema_name = 'raw'"


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


@contextmanager
def plainly_named(database: Path) -> Iterator[Path]:
    """DuckDB and dbt take a path for a URL, and cut it at ? or #. There they work on a copy, which then replaces it."""
    if not {"?", "#"} & {*str(database.absolute()), *str(database.resolve())}:
        yield database
        return
    with tempfile.TemporaryDirectory() as folder:
        copy, draft = Path(folder) / database.name, database.with_suffix(".draft")
        if database.exists():
            shutil.copy2(database, copy)
        yield copy
        if copy.exists() and not (database.exists() and filecmp.cmp(copy, database)):
            shutil.copyfile(copy, draft)
            draft.replace(database)


def repeat_sums_if_small(connection: duckdb.DuckDBPyConnection) -> bool:
    """Gives each query of a small warehouse one thread, so that its sums repeat to the last digit."""
    is_small = connection.execute(RAW_ROWS).fetchall()[0][0] <= SMALL_ROWS
    if is_small:
        connection.execute("set threads = 1")
    return bool(is_small)


@contextmanager
def connected(database: Path, memory_gb: float) -> Iterator[duckdb.DuckDBPyConnection]:
    """A draft needs no log to recover from, so it is written once, at the end."""
    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "memory_limit": f"{memory_gb}GB",
        "temp_directory": f"{database.absolute()}.tmp",
    }
    try:
        with duckdb.connect(config=config) as connection:
            connection.execute(
                f"attach {quoted(str(database.absolute()))} as {CATALOG} (recovery_mode no_wal_writes); use {CATALOG}"
            )
            yield connection
            connection.execute(f"checkpoint {CATALOG}")  # closing would pass over a failure to write
    except duckdb.OutOfMemoryException as error:
        raise RunError(f"{OUT_OF_MEMORY} {str(error).splitlines()[0]}") from error
    except WRITE_ERRORS as error:
        raise RunError(f"The warehouse could not be written. Check the free disk. {error}") from error


@contextmanager
def without_checkpoints(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """A checkpoint would compress temporary tables that are about to be dropped."""
    connection.execute("set checkpoint_threshold = '1TB'")
    yield
    for (table,) in connection.execute("select table_name from duckdb_tables() where temporary").fetchall():
        connection.execute(f'drop table temp."{table}"')
    connection.execute("reset checkpoint_threshold")


def write_table(connection: duckdb.DuckDBPyConnection, table: str, columns: str, rows: Sequence[Any]) -> None:
    """Creates or replaces a table, from rows that are mappings."""
    schema = table.partition(".")[0]
    connection.execute(f"create schema if not exists {schema}; create or replace table {table} ({columns})")
    if rows:
        connection.register("new_rows", pa.Table.from_pylist(list(rows)))
        connection.execute(f"insert into {table} by name from new_rows")
        connection.unregister("new_rows")
