"""Read-only access to a built warehouse."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Self

import duckdb

from .database import repeat_sums_if_small
from .findings import Finding, InputError, RunError

if TYPE_CHECKING:
    import pandas as pd

# These count through all stocks, so one stock's data shift another's.
NUMBERING = ("index_id", "frame_id", "lot")
_STOCKS_FILES = """(
    select source_file from marts.source_files where stock = $stock
    union all
    select joined_file from audit.joined_files join marts.source_files using (source_file) where stock = $stock
)"""
_SOURCE_FILES = f"from audit.files where source_file in {_STOCKS_FILES} order by source_file, read_as, row_count"
_CORRECTIONS = f"""
    select source_file, source_row, row_count, record, change, reason from audit.corrections
    where source_file in {_STOCKS_FILES} or not is_traced
    order by source_file, source_row, number"""
_WARNINGS = f"""
    select source_file, source_row, problem, "check" from audit.warnings
    where stock = $stock or stock is null and (
        source_file in {_STOCKS_FILES} or source_file not in (select source_file from audit.files)
    )
    order by rowid"""


def _is_held(error: duckdb.Error) -> bool:
    return any(sign in str(error) for sign in ("Conflicting lock", "already open", "another process"))


def _advice(error: duckdb.Error) -> str:
    if _is_held(error):
        return f"Another program has it open: close it there and try again.\n{error}"
    return f"Build it again with `codend warehouse`.\n{error}"


def ensure_replaceable(database: Path) -> None:
    """A program that has the old file open would write its log over the new one."""
    try:
        if database.exists():
            duckdb.connect(database).close()
    except duckdb.Error as error:
        if _is_held(error):
            raise RunError(f"{database} cannot be replaced. {_advice(error)}") from error


class Warehouse:
    def __init__(self, database: Path) -> None:
        if not database.exists():
            raise InputError(Finding("there is no warehouse yet. Run `codend warehouse` first.", str(database)))
        try:
            # With ? in the path DuckDB looks for its log in a wrong folder, so access can be shut only once it is open.
            is_shut = "?" not in str(database.resolve())
            self._connection = duckdb.connect(database, read_only=True, config={"enable_external_access": not is_shut})
            self._connection.execute("set enable_external_access = false")
        except duckdb.IOException as error:
            raise RunError(f"{database} cannot be opened. {_advice(error)}") from error
        repeat_sums_if_small(self._connection)  # some marts are views, which sum as they are read

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._connection.close()

    @contextmanager
    def _users_query(self, sql: str) -> Iterator[duckdb.DuckDBPyConnection]:
        if not sql.strip(" \n;"):
            raise InputError(Finding("The query is empty."))
        try:
            yield self._connection.execute(sql)
        except duckdb.Error as error:
            raise InputError(Finding(f"The query failed. {error}")) from error

    def frame(self, sql: str) -> "pd.DataFrame":
        with self._users_query(sql) as result:
            return result.df()

    def rows(self, sql: str) -> Iterator[Sequence[object]]:
        """The header, then each row."""
        with self._users_query(sql) as result:
            yield [column[0] for column in result.description]
            while rows := result.fetchmany(10_000):
                yield from rows

    def mart(self, name: str, stock: str) -> "pd.DataFrame":
        """A mart's rows for one stock, in a fixed order."""
        return self._connection.execute(
            f"select * exclude (stock) from marts.{name} where stock = ? order by all", [stock]
        ).df()

    def source_files(self, stock: str) -> "pd.DataFrame":
        """The files that a stock's estimates draw on, with their row counts and checksums."""
        return self._connection.execute(_SOURCE_FILES, {"stock": stock}).df()

    def warnings(self, stock: str) -> "pd.DataFrame":
        """The warnings about this stock, about the files it draws on, and about files that were not read."""
        return self._connection.execute(_WARNINGS, {"stock": stock}).df()

    def corrections(self, stock: str) -> "pd.DataFrame":
        """Those of the files that the stock draws on, and of files that leave no rows to tell by."""
        return self._connection.execute(_CORRECTIONS, {"stock": stock}).df()

    @cached_property
    def _mart_checksums(self) -> list[tuple[str, str, int, int]]:
        """Each stock and mart, with the count of its rows and a checksum that ignores their order."""
        marts = self._connection.execute(f"""
            select table_name, string_agg('"' || column_name || '"', ', ' order by column_index)
            from duckdb_columns() where schema_name = 'marts' and column_name not in {NUMBERING}
            group by table_name having bool_or(column_name = 'stock')""").fetchall()
        checksums = " union all ".join(
            f"select stock, '{mart}', count(*), sum(hash(hash({columns}))) from marts.{mart} group by stock"
            for mart, columns in marts
        )
        return self._connection.execute(f"{checksums} order by all").fetchall()

    def stock_digest(self, stock: str) -> str:
        """Changes with all that an assessment reads for the stock: marts, files, corrections, warnings and tests.

        The first call does the work for all stocks.
        """
        read = [
            [row for row in self._mart_checksums if row[0] == stock],
            self._connection.execute(_SOURCE_FILES, {"stock": stock}).fetchall(),
            self._connection.execute(_CORRECTIONS, {"stock": stock}).fetchall(),
            self._connection.execute(_WARNINGS, {"stock": stock}).fetchall(),
            self._connection.execute("from audit.tests order by all").fetchall(),
        ]
        return hashlib.sha256(repr(read).encode()).hexdigest()
