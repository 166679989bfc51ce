"""The SQL that dbt compiles from the project, with the order in which `dbt build` would run it."""

from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

from ..findings import RunError

TEST = "test"
# The plan is run without dbt, which is right only while the project leaves these settings alone.
PLAIN_MODEL: dict[str, Any] = {"pre-hook": [], "post-hook": [], "sql_header": None}
PLAIN_TEST = {"fail_calc": "count(*)", "warn_if": "!= 0", "error_if": "!= 0", "limit": None, "store_failures": None}


@dataclass(frozen=True)
class Node:
    kind: str  # table, view or test
    sql: str
    parents: list[str]  # models by their ids, and raw tables as raw.name
    schema: str
    name: str
    warns: bool  # whether a test that finds rows lets the build go on
    guards: list[str]  # the tests that must not fail for a model to be built


Plan = Mapping[str, Node]


def _ensure_plain(node: Mapping[str, Any]) -> None:
    config = node["config"]
    plain = PLAIN_TEST if node["resource_type"] == TEST else PLAIN_MODEL
    is_known = node["resource_type"] in ("model", TEST) and config["materialized"] in ("table", "view", TEST)
    if not is_known or any(config.get(key, value) != value for key, value in plain.items()):
        raise RunError(f"{node['unique_id']} has a dbt setting that only `codend warehouse` can follow.")


def from_manifest(manifest: Mapping[str, Any]) -> Plan:
    """As in dbt, a test guards each model that lies downstream of everything that the test reads."""
    nodes = manifest["nodes"]
    sources = {key: f"raw.{source['identifier']}" for key, source in manifest["sources"].items()}
    parents = {key: [sources.get(each, each) for each in node["depends_on"]["nodes"]] for key, node in nodes.items()}
    tests = {key: set(parents[key]) for key, node in nodes.items() if node["resource_type"] == TEST}
    upstream: dict[str, set[str]] = {}
    for key in TopologicalSorter(parents).static_order():
        upstream[key] = {each for parent in parents.get(key, []) for each in (parent, *upstream[parent])}

    plan = {}
    for key, node in nodes.items():
        _ensure_plain(node)
        guards = [test for test, reads in tests.items() if key not in tests and reads and reads <= upstream[key]]
        plan[key] = Node(
            kind=node["config"]["materialized"],
            sql=node["compiled_code"],
            parents=parents[key],
            schema=node["schema"],
            name=node["alias"],
            warns=node["config"].get("severity", "").lower() == "warn",
            guards=guards,
        )
    return plan
