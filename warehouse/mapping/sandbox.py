"""A DuckDB connection in which a user's SQL can reach nothing but the tables that are put into it."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from ..findings import Finding, InputError
from .rules import SqlFile

TABLE_FUNCTIONS = {"range", "generate_series", "unnest"}
# DuckDB calls these consistent, or takes them as keywords, yet they depend on the clock or the machine.
UNSTEADY = {
    *("current_date", "current_time", "current_timestamp", "localtime", "localtimestamp"),
    *("current_localtime", "current_localtimestamp", "age", "current_setting", "getenv"),
}
STEADY = {"error"}  # it is marked as volatile so that it is never evaluated early
ONE_SELECT = "it must hold one SELECT statement and nothing else. A PIVOT needs its values listed with IN."


def locked_connection(memory_limit: str, spill: Path) -> duckdb.DuckDBPyConnection:
    """One thread gives the same rows in the same order each time. `spill` is an empty folder."""
    connection = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "allow_community_extensions": False,
            "python_enable_replacements": False,
            "threads": 1,
            "memory_limit": memory_limit,
            "temp_directory": str(spill),
        }
    )
    connection.execute(
        "set TimeZone = 'UTC'; set errors_as_json = true; "
        "set enable_external_access = false; set lock_configuration = true"
    )
    return connection


def refusal(sql: SqlFile, problem: str, offset: int | str | None = None) -> InputError:
    """At the line of a byte of the file, where that is known."""
    text = sql.text.encode()
    if offset is None or not 0 <= int(offset) <= len(text):
        return InputError(Finding(problem, sql.name))
    line = text.count(b"\n", 0, int(offset)) + 1
    return InputError(Finding(problem, f"{sql.name}, line {line}"))


def failure(sql: SqlFile, error: duckdb.Error, prefix: str = "") -> InputError:
    """`prefix` is what stood before the file's text in the statement."""
    try:
        details = json.loads(str(error)[str(error).index("{") :])
    except ValueError:
        return refusal(sql, f"the select failed: {error}")
    offset = int(details["position"]) - len(prefix) if "position" in details else None
    return refusal(sql, f"the select failed: {' '.join(details['exception_message'].split())}", offset)


@dataclass(frozen=True)
class Names:
    """Those that a select uses."""

    files: dict[str, int | None]  # each pattern, with where it first stands
    columns: set[str]


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict):
        yield tree
    if isinstance(tree, dict | list):
        for inner in tree.values() if isinstance(tree, dict) else tree:
            yield from _nodes(inner)


def _unsteady_functions(connection: duckdb.DuckDBPyConnection) -> set[str]:
    """Those that can give another value for the same files, and the macros that call them."""
    functions = connection.execute(
        "select distinct function_name, stability, macro_definition from duckdb_functions() "
        "where function_type <> 'table_macro'"
    ).fetchall()
    # One with a consistent form, as + and year have, depends at most on the time zone, which is fixed.
    steady = STEADY | {name for name, stability, _ in functions if stability == "CONSISTENT"}
    found = UNSTEADY | ({name for name, stability, _ in functions if stability} - steady)
    macros = [(name, set(re.findall(r"\w+", body.lower()))) for name, _, body in functions if body]
    while callers := {name for name, words in macros if words & found} - found:
        found |= callers
    return found


def _syntax_tree(connection: duckdb.DuckDBPyConnection, sql: SqlFile) -> Any:
    """Only a SELECT can be serialised. Nothing is run."""
    if "\0" in sql.text:
        raise refusal(sql, "it is not a text file.")
    tree = json.loads(connection.execute("select json_serialize_sql(?::varchar)", [sql.text]).fetchall()[0][0])
    if tree["error"] and tree["error_type"] == "parser":
        raise refusal(sql, f"this is not valid SQL: {tree['error_message']}.", tree.get("position"))
    if tree["error"] or len(tree["statements"]) != 1:
        raise refusal(sql, ONE_SELECT)
    return tree["statements"]


def checked_names(connection: duckdb.DuckDBPyConnection, sql: SqlFile) -> Names:
    """Refuses all but one SELECT whose result depends on its files alone."""
    nodes = list(_nodes(_syntax_tree(connection, sql)))
    unsteady = _unsteady_functions(connection)
    own = {entry["key"].lower() for node in nodes for entry in node.get("cte_map", {}).get("map", [])}
    names = Names({}, set())
    for node in nodes:
        kind, at = node.get("type"), node.get("query_location")
        column = node["column_names"][-1].lower() if kind == "COLUMN_REF" else ""
        is_keyword = column.startswith(("current_", "localtime")) and len(node["column_names"]) == 1
        called = column if is_keyword else node.get("function_name", "").lower()
        if called in unsteady or node.get("sample"):
            what = called if called in unsteady else "a sample"
            raise refusal(sql, f"{what} can differ from run to run, so the results could not be repeated.", at)
        if kind == "SHOW_REF":
            raise refusal(sql, ONE_SELECT, at)
        if kind == "TABLE_FUNCTION" and (name := node["function"].get("function_name")) not in TABLE_FUNCTIONS:
            raise refusal(sql, f'{name} is not allowed. Name a file under data/ instead: from "hauls.csv".', at)
        if kind == "BASE_TABLE" and node["schema_name"]:
            raise refusal(sql, f'put the name in quotes: from "{node["schema_name"]}.{node["table_name"]}".', at)
        if kind == "BASE_TABLE" and node["table_name"].lower() not in own:
            names.files.setdefault(node["table_name"].lower(), at)
        names.columns.add(column)
    return names
