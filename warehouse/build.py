"""Builds a warehouse: load, transform, test, and explain each failed test by its input rows."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from .engines.dbt import Dbt
from .engines.memory import DEFAULT_MEMORY_GB
from .findings import Finding, InputError, RunError, count
from .loader import Loader
from .mapping import TableMapping
from .plausibility import implausible_values
from .readers.files import DataFile
from .stock_tables import STOCK_TABLES, StockRows

FINDINGS_KEPT = 5_000
OUT_OF_MEMORY = "The warehouse ran out of memory or disk. If both are free, raise memory_gb in codend.yml."
AUDIT_TABLES = {
    "files": "source_file varchar, read_as varchar, row_count bigint, sha256 varchar",
    "tests": "layer varchar, test varchar, status varchar",
    "warnings": 'problem varchar, source_file varchar, source_row bigint, stock varchar, "check" varchar',
}


def _create(connection: duckdb.DuckDBPyConnection, table: str, columns: str, rows: Sequence[Any]) -> None:
    connection.execute(f"create schema if not exists {table.partition('.')[0]}; create table {table} ({columns})")
    if rows:
        connection.register("new_rows", pa.Table.from_pylist(list(rows)))
        connection.execute(f"insert into {table} by name from new_rows")
        connection.unregister("new_rows")


@contextmanager
def _connected(database: Path, memory_gb: float) -> Iterator[duckdb.DuckDBPyConnection]:
    try:
        with duckdb.connect(
            database, config={"autoinstall_known_extensions": False, "memory_limit": f"{memory_gb}GB"}
        ) as connection:
            yield connection
            connection.execute("checkpoint")  # closing would pass over a failure to write
    except duckdb.OutOfMemoryException as error:
        raise RunError(f"{OUT_OF_MEMORY} {str(error).splitlines()[0]}") from error
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise RunError(f"The warehouse could not be written. Check the free disk. {error}") from error


def load(
    database: Path,
    files: Sequence[DataFile],
    stocks: StockRows,
    mappings: Sequence[TableMapping] = (),
    memory_gb: float = DEFAULT_MEMORY_GB,
) -> list[Finding]:
    """Creates the database with its raw tables. Gives the warnings."""
    with _connected(database, memory_gb) as connection:
        loader = Loader(connection, mappings, database.parent)
        loader.load(files)
        for name, columns in STOCK_TABLES.items():
            _create(connection, f"raw.{name}", columns, stocks.get(name, []))
        _create(connection, "audit.files", AUDIT_TABLES["files"], [asdict(sheet) for sheet in loader.sheets])
        return loader.warnings + implausible_values(connection)


def explain(connection: duckdb.DuckDBPyConnection, test: dict[str, Any]) -> list[Finding]:
    """The rows of a failed test. A test of the input says what is wrong in a `problem` column."""
    check = test["unique_id"].split(".")[2]
    rows = connection.sql(test["compiled_code"])
    if "problem" not in rows.columns:
        raise RunError(f"The warehouse failed its own check {check}. This is a fault in codend, not in the input.")
    wanted = ", ".join(field.name for field in fields(Finding) if field.name != "check")
    listed = rows.order("source_file, source_row, problem").select(wanted).limit(FINDINGS_KEPT).fetchall()
    findings = [Finding(*row, check=check) for row in listed]  # type: ignore[misc]
    if (more := test["failures"] - len(findings)) > 0:
        findings.append(Finding(f"The same holds for {count(more, 'more row')}.", findings[-1].source_file))
    return findings


def _outcome(test: dict[str, Any]) -> dict[str, str]:
    layer = "the input" if " as problem" in test["compiled_code"] else "the models"
    return {"layer": layer, "test": test["unique_id"].split(".")[2], "status": test["status"]}


def transform(dbt: Dbt, load_warnings: Sequence[Finding]) -> list[Finding]:
    """Runs dbt on a loaded database, and stores all warnings in it."""
    nodes, output = dbt.build()
    failed = [node for node in nodes if node["status"] == "fail"]
    broken = not nodes or any(node["status"] == "error" for node in nodes)
    if broken and not failed:
        cause = OUT_OF_MEMORY if "Out of Memory" in output else "dbt stopped."
        raise RunError(f"{cause} Its log is in {dbt.scratch / 'logs'}.\n{output.strip()}")
    with _connected(dbt.database, dbt.memory_gb) as connection:

        def findings(tests: list[dict[str, Any]]) -> list[Finding]:
            tests = sorted(tests, key=lambda test: test["unique_id"])
            return [finding for test in tests for finding in explain(connection, test)]

        if failed:
            # A file that was not read is often why rows seem to be missing.
            unread = [warning for warning in load_warnings if warning.check == "unread files"]
            raise InputError(*findings(failed), *unread)
        warnings = [*load_warnings, *findings([node for node in nodes if node["status"] == "warn"])]
        _create(connection, "audit.warnings", AUDIT_TABLES["warnings"], [asdict(warning) for warning in warnings])
        _create(
            connection,
            "audit.tests",
            AUDIT_TABLES["tests"],
            [_outcome(node) for node in nodes if node["unique_id"].startswith("test.")],
        )
        connection.execute("drop schema if exists findings cascade")
    return warnings
