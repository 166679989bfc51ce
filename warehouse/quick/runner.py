"""Runs the part of a plan that lies downstream of a change, and stops wherever a table comes out as it was."""

import os
import re
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from graphlib import TopologicalSorter
from typing import Any

import duckdb

from ..database import CATALOG, WRITE_ERRORS, repeat_sums_if_small
from ..findings import RunError
from .plan import TEST, Node, Plan

SMALL_AT_ONCE, LARGE_AT_ONCE = 4, 2
MORE_THAN_ROW_BY_ROW = re.compile(r"\b(join|group by|over|union|select distinct)\b")

Cursor = duckdb.DuckDBPyConnection


def _number(cursor: Cursor, sql: str) -> int:
    return cursor.execute(sql).fetchall()[0][0]


def _differ(cursor: Cursor, old: str, new: str) -> bool:
    """Compares two tables of one length, value by value and in order."""
    names = cursor.sql(f"from {old}").columns
    differs = " or ".join(f'was."{name}" is distinct from fresh."{name}"' for name in names)
    first = cursor.execute(f"select 1 from {old} was positional join {new} fresh where {differs} limit 1")
    return bool(first.fetchall())


def _build_model(cursor: Cursor, node: Node, exists: bool) -> bool:
    """Whether its rows may have changed."""
    relation = f'{CATALOG}."{node.schema}"."{node.name}"'
    if not exists:
        cursor.execute(f"create {node.kind} {relation} as (\n{node.sql}\n)")
    if not exists or node.kind == "view":
        return True
    old_rows = _number(cursor, f"select count(*) from {relation}")
    if not old_rows:
        return _number(cursor, f"create or replace table {relation} as (\n{node.sql}\n)") > 0
    draft = f'{CATALOG}."{node.schema}"."{node.name}__draft"'
    new_rows = _number(cursor, f"create table {draft} as (\n{node.sql}\n)")
    if new_rows == old_rows and not _differ(cursor, relation, draft):
        cursor.execute(f"drop table {draft}")
        return False
    cursor.execute(f'drop table {relation}; alter table {draft} rename to "{node.name}"')
    return True


def _copies_of_raw_tables(plan: Plan) -> Plan:
    """The models that take a raw table row by row, and so come out the same on any number of threads."""
    return {
        key: node
        for key, node in plan.items()
        if node.kind != TEST
        and not node.guards
        and not any(parent in plan for parent in node.parents)
        and not MORE_THAN_ROW_BY_ROW.search(node.sql)
    }


class PlanRunner:
    """One pass over a plan. With no `changed` raw tables named, the database has no models yet, and all are built."""

    def __init__(self, connection: Cursor, plan: Plan, changed: Collection[str] | None) -> None:
        self._connection, self._plan = connection, plan
        self._has_models = changed is not None
        self._changed = {f"raw.{table}" for table in changed or ()}
        self._stopped: set[str] = set()  # nodes that failed, and those that were skipped for it
        self._seen: set[str] = set()
        self._cursors: dict[str, Cursor] = {}
        self._tests: list[dict[str, Any]] = []
        self._errors: dict[str, duckdb.Error] = {}

    def run(self) -> list[dict[str, Any]]:
        """Gives the result of each test that ran, in dbt's form."""
        if not self._has_models:
            for schema in sorted({node.schema for node in self._plan.values() if node.kind != TEST}):
                self._connection.execute(f'create schema "{schema}"')
        self._run_on_threads(_copies_of_raw_tables(self._plan), LARGE_AT_ONCE)
        is_small = repeat_sums_if_small(self._connection)
        self._run_on_threads(self._plan, min(SMALL_AT_ONCE, os.cpu_count() or 1) if is_small else LARGE_AT_ONCE)
        self._connection.execute("reset threads")
        # Input that fails a test can break a model too, and then the test says more.
        if self._errors and not any(test["status"] == "fail" for test in self._tests):
            key, error = min(self._errors.items())
            raise RunError(f"The warehouse stopped at {key.split('.')[2]}. {error}") from error
        return self._tests

    def _run_on_threads(self, nodes: Plan, at_once: int) -> None:
        with ThreadPoolExecutor(at_once) as pool:
            try:
                self._run_in_order(nodes, pool)
            finally:
                pool.shutdown(wait=False, cancel_futures=True)
                for cursor in self._cursors.values():
                    cursor.interrupt()

    def _run_in_order(self, nodes: Plan, pool: ThreadPoolExecutor) -> None:
        order = TopologicalSorter({key: [*node.parents, *node.guards] for key, node in nodes.items()})
        order.prepare()
        running: dict[Future[int], str] = {}
        while order.is_active():
            ready = order.get_ready()
            for key in ready:
                if self._must_run(key):
                    self._cursors[key] = self._connection.cursor()
                    running[pool.submit(self._execute, self._cursors[key], self._plan[key])] = key
                else:
                    order.done(key)
            if not ready:
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    key = running.pop(future)
                    self._cursors.pop(key).close()
                    self._take(key, future)
                    order.done(key)

    def _must_run(self, key: str) -> bool:
        if (node := self._plan.get(key)) is None or key in self._seen:  # a raw table, or done
            return False
        self._seen.add(key)
        if self._stopped.intersection([*node.parents, *node.guards]):
            self._stopped.add(key)
            return False
        return not self._has_models or not self._changed.isdisjoint(node.parents)

    def _execute(self, cursor: Cursor, node: Node) -> int:
        if node.kind == TEST:
            return _number(cursor, f"select count(*) from (\n{node.sql}\n)")
        return _build_model(cursor, node, self._has_models)

    def _take(self, key: str, future: Future[int]) -> None:
        node = self._plan[key]
        try:
            found = future.result()
        except (duckdb.OutOfMemoryException, *WRITE_ERRORS):
            raise
        except duckdb.Error as error:
            self._errors[key] = error
            self._stopped.add(key)
            return
        if node.kind == TEST:
            fired = "warn" if node.warns else "fail"
            status = fired if found else "pass"
            self._tests.append({"unique_id": key, "status": status, "failures": found, "compiled_code": node.sql})
            if status == "fail":
                self._stopped.add(key)
        elif found:
            self._changed.add(key)
