"""The demo on Spark against the demo on DuckDB."""

import shutil

import pandas as pd
import pytest

import codend
from tests.support import cli, write

pytest.importorskip("pyspark", reason='Spark is not installed: pip install ".[spark]"')
pytestmark = pytest.mark.starts_first


@pytest.fixture(scope="module")
def on_spark(built_once):
    if not shutil.which("java"):
        pytest.skip("Spark needs Java")

    def build(folder):
        cli("init", folder, "--example", "demo")
        cli("-C", write(folder, {"codend.yml": "engine: spark"}), "assess", "simulated_hake")

    return built_once("spark", build)


def in_order(workspace, table):
    rows = codend.query(workspace, f"from {table}")
    numbers = rows.select_dtypes("number").columns
    rows = rows.astype(dict.fromkeys(numbers, float))
    rounded = rows.assign(**{name: rows[name].astype("float32") for name in numbers})
    return rows.loc[rounded.sort_values(list(rows.columns)).index].reset_index(drop=True)


def test_every_mart_and_warning_agrees_with_duckdb(on_spark, demo):
    marts = codend.query(demo, "select 'marts.' || table_name as name from duckdb_tables() where schema_name = 'marts'")
    assert len(marts) > 40
    for table in [*marts["name"], "audit.warnings", "audit.tests"]:
        ours, theirs = in_order(demo, table), in_order(on_spark, table)
        pd.testing.assert_frame_equal(theirs, ours, rtol=1e-9, atol=1e-9, check_dtype=False, obj=table)
    assert codend.query(on_spark, "from duckdb_tables() where schema_name = 'staging'").empty  # Spark made them
