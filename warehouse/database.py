"""The DuckDB file while it is being built. It is a draft, which is thrown away if anything fails."""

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


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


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


def write_table(connection: duckdb.DuckDBPyConnection, table: str, columns: str, rows: Sequence[Any]) -> None:
    """Creates or replaces a table, from rows that are mappings."""
    schema = table.partition(".")[0]
    connection.execute(f"create schema if not exists {schema}; create or replace table {table} ({columns})")
    if rows:
        connection.register("new_rows", pa.Table.from_pylist(list(rows)))
        connection.execute(f"insert into {table} by name from new_rows")
        connection.unregister("new_rows")
