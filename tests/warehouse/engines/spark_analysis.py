"""Has Spark analyse every model and data test, and run none: spark_analysis DATABASE FOLDER.

The DuckDB file gives the columns of the raw tables. FOLDER/analysis.json gets each node's columns, or Spark's refusal.
"""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from graphlib import TopologicalSorter
from pathlib import Path
from types import SimpleNamespace

import duckdb
from dbt.cli.main import dbtRunner
from pyspark.errors import PySparkException

from codend.warehouse.engines import spark as engine
from tests.support import ROOT

PREFIX = "analysed_"


def compiled_nodes(folder):
    os.environ.update(CODEND_SCHEMA_PREFIX=PREFIX, DBT_LOG_PATH=str(folder), DBT_TARGET_PATH=str(folder / "target"))
    project = ["--project-dir", str(ROOT / "dbt_project"), "--profiles-dir", str(ROOT / "dbt_project")]
    offline = ["--no-populate-cache", "--no-introspect", "--no-write-json", "--quiet"]
    outcome = dbtRunner().invoke(["compile", "--target", "spark", *project, *offline])
    if outcome.exception:
        raise outcome.exception
    return {each.node.unique_id: each.node for each in outcome.result if each.node.resource_type in ("model", "test")}


def as_views(sql):
    """Temporary views have no schema, so the schema becomes part of the name."""
    for schema in ("raw", "staging", "intermediate", "marts"):
        sql = sql.replace(f"{PREFIX}{schema}.", f"{schema}__")
    return sql


def add_raw_tables(spark, database):
    with duckdb.connect(database, read_only=True) as connection:
        for (table,) in connection.sql("select table_name from duckdb_tables() where schema_name = 'raw'").fetchall():
            rows = connection.table(f"raw.{table}")
            kinds = (engine.SPARK_TYPES.get(str(kind), kind) for kind in rows.types)
            columns = ", ".join(f"`{name}`: {kind}" for name, kind in zip(rows.columns, kinds, strict=True))
            spark.range(0).selectExpr(f"inline(cast(null as array<struct<{columns}>>))").createTempView(f"raw__{table}")


def analyse(spark, node):
    """A model leaves an empty view with its columns, so that later plans do not grow by its own."""
    try:
        rows = spark.sql(as_views(node.compiled_code))
        if node.resource_type == "model":
            empty = spark.range(0).selectExpr(f"inline(cast(null as array<{rows.schema.simpleString()}>))")
            empty.createTempView(as_views(node.relation_name))
        return {"columns": rows.columns}
    except PySparkException as error:
        return {"refusal": str(error)[:500]}


def main(database, folder):
    with ThreadPoolExecutor() as pool:
        starting = pool.submit(engine._session, engine.LOCAL, folder)
        nodes = compiled_nodes(folder)
        spark = starting.result()
    add_raw_tables(spark, database)
    order = TopologicalSorter({key: node.depends_on.nodes for key, node in nodes.items()}).static_order()
    found = {nodes[key].name: analyse(spark, nodes[key]) for key in order if key in nodes}
    duckdb_only = SimpleNamespace(compiled_code=f"select list_sum(array(year)) from {PREFIX}marts.landings")
    found["duckdb_only"] = analyse(spark, duckdb_only)  # shows that a refusal is seen
    (folder / "analysis.json").write_text(json.dumps(found))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
