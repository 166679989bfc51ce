"""Builds a warehouse: load, transform, test, and explain each failed test by its input rows."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

import duckdb

from .database import OUT_OF_MEMORY, connected, without_checkpoints, write_table
from .engines.dbt import Dbt
from .engines.memory import DEFAULT_MEMORY_GB
from .findings import Finding, InputError, RunError, count
from .loader import Loader
from .mapping.rules import Rule
from .plausibility import implausible_values
from .readers.files import DataFile
from .readers.marks import marks_hidden, with_causes
from .state import BuildState, Outcome
from .stock_tables import STOCK_TABLES, StockRows

FINDINGS_KEPT = 5_000
AUDIT_TABLES = {
    "files": "source_file varchar, read_as varchar, row_count bigint, sha256 varchar",
    "tests": "layer varchar, test varchar, status varchar",
    "warnings": 'problem varchar, source_file varchar, source_row bigint, stock varchar, "check" varchar',
}


@dataclass(frozen=True)
class Sources:
    """All that a warehouse is built from."""

    files: Sequence[DataFile] = ()
    stocks: StockRows = field(default_factory=dict)
    mappings: Sequence[Rule] = ()


def load_changes(
    connection: duckdb.DuckDBPyConnection, state: BuildState, sources: Sources, scratch: Path
) -> tuple[list[Finding], set[str]]:
    """Brings the raw tables and `state` up to date. Gives all warnings of loading, and the tables that it touched."""
    loader = Loader(connection, sources.mappings, scratch, state.loaded)
    with without_checkpoints(connection):
        loader.load(sources.files)
    state.loaded, changed = loader.loaded, set(loader.changed)
    for name, columns in STOCK_TABLES.items():
        rows = sources.stocks.get(name, [])
        checksum = hashlib.sha256(repr(list(rows)).encode()).hexdigest()
        if state.stock_tables.get(name) != checksum:
            write_table(connection, f"raw.{name}", columns, rows)
            state.stock_tables[name] = checksum
            changed.add(name)
    write_table(connection, "audit.files", AUDIT_TABLES["files"], [asdict(sheet) for sheet in loader.sheets])
    with marks_hidden(connection, loader.warnings):
        state.implausible = implausible_values(connection, state.implausible, changed)
    return [*loader.warnings, *(finding for found in state.implausible.values() for finding in found)], changed


def load(
    database: Path,
    files: Sequence[DataFile],
    stocks: StockRows,
    mappings: Sequence[Rule] = (),
    memory_gb: float = DEFAULT_MEMORY_GB,
) -> list[Finding]:
    """Creates the database with its raw tables. Gives the warnings."""
    with connected(database, memory_gb) as connection:
        state = BuildState()
        warnings, _ = load_changes(connection, state, Sources(files, stocks, mappings), database.parent)
        state.write(connection)
        return warnings


def _test_name(unique_id: str) -> str:
    return unique_id.split(".")[2]


def explain(connection: duckdb.DuckDBPyConnection, test: dict[str, Any]) -> list[Finding]:
    """The rows of a failed test. A test of the input says what is wrong in a `problem` column."""
    check = _test_name(test["unique_id"])
    rows = connection.sql(test["compiled_code"])
    if "problem" not in rows.columns:
        raise RunError(f"The warehouse failed its own check {check}. This is a fault in codend, not in the input.")
    wanted = ", ".join(field.name for field in fields(Finding) if field.name != "check")
    listed = rows.order("source_file, source_row, problem, stock").select(wanted).limit(FINDINGS_KEPT).fetchall()
    findings = [Finding(*row, check=check) for row in listed]  # type: ignore[misc]
    if (more := test["failures"] - len(findings)) > 0:
        findings.append(Finding(f"The same holds for {count(more, 'more row')}.", findings[-1].source_file))
    return findings


def conclude(
    connection: duckdb.DuckDBPyConnection,
    state: BuildState,
    tests: Sequence[dict[str, Any]],
    load_warnings: Sequence[Finding],
) -> list[Finding]:
    """Refuses the input if a test failed, and else stores and gives all warnings. Other tests keep their outcomes."""
    if failed := sorted((test for test in tests if test["status"] == "fail"), key=lambda test: test["unique_id"]):
        # Input that is refused can fail a test of the models too.
        failed = [test for test in failed if " as problem" in test["compiled_code"]] or failed
        failures = [finding for test in failed for finding in explain(connection, test)]
        raise InputError(*with_causes(failures, load_warnings))
    for test in tests:
        layer = "the input" if " as problem" in test["compiled_code"] else "the models"
        findings = explain(connection, test) if test["status"] == "warn" else []
        state.tests[test["unique_id"]] = Outcome(layer, test["status"], findings)
    state.tests = dict(sorted(state.tests.items()))
    tested = (finding for outcome in state.tests.values() for finding in outcome.findings)
    warnings = [*dict.fromkeys(load_warnings), *tested]  # each worksheet names the unread ones beside it
    outcomes = [
        {"layer": outcome.layer, "test": _test_name(unique_id), "status": outcome.status}
        for unique_id, outcome in state.tests.items()
    ]
    write_table(connection, "audit.warnings", AUDIT_TABLES["warnings"], [asdict(warning) for warning in warnings])
    write_table(connection, "audit.tests", AUDIT_TABLES["tests"], outcomes)
    state.write(connection)
    return warnings


def transform(dbt: Dbt, load_warnings: Sequence[Finding]) -> list[Finding]:
    """Runs dbt on a loaded database, and stores all warnings in it."""
    nodes, output = dbt.build()
    failed = [node for node in nodes if node["status"] == "fail"]
    broken = not nodes or any(node["status"] == "error" for node in nodes)
    if broken and not failed:
        cause = OUT_OF_MEMORY if "Out of Memory" in output else "dbt stopped."
        raise RunError(f"{cause} Its log is in {dbt.scratch / 'logs'}.\n{output.strip()}")
    with connected(dbt.database, dbt.memory_gb) as connection:
        tests = [node for node in nodes if node["unique_id"].startswith("test.")]
        warnings = conclude(connection, BuildState.read(connection), tests, load_warnings)
        connection.execute("drop schema if exists findings cascade")
    return warnings
