"""Holds results to docs/summary.schema.json and to the declared columns of their tables."""

import csv
import json
from functools import cache

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from scripts.mypy_tables import known_tables
from tests.support import ROOT


@cache
def schema():
    return json.loads((ROOT / "docs/summary.schema.json").read_text("utf-8"))


def assert_declared(summary, columns_by_table, root=None):
    validator = Draft202012Validator(schema() | (root or {}))
    error = best_match(validator.iter_errors(summary))
    assert error is None, f"{error.json_path}: {error.message[:300]}"
    for name, columns in columns_by_table.items():
        declared = known_tables()[name]
        required = {column for column, is_required in declared.items() if is_required}
        assert required <= set(columns) <= set(declared), (name, set(columns) ^ set(declared))


def headers(folder):
    return {path.stem: next(csv.reader(path.read_text("utf-8").splitlines())) for path in folder.glob("*.csv")}


def assert_folder_declared(folder):
    assert_declared(json.loads((folder / "summary.json").read_bytes()), headers(folder))


def assert_fit_declared(method, summary):
    """What `codend fit` gives for a method, without status or advice."""
    assert_declared(summary, {}, schema()["$defs"]["Summary"]["properties"]["methods"]["properties"][method])
