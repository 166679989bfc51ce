"""Runs the dbt models on Spark: python -m codend.warehouse.spark DATABASE ADDRESS TARGET_FOLDER.

The raw tables go up from the DuckDB file, and the marts come back into it, so that all else works the same.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

import duckdb

from .dbt import BUILD, QUIET

LOCAL = "spark"
SPARK_TYPES = {"VARCHAR": "string", "INTEGER": "int"}
JAVA_OPTIONS = "-XX:+UseParallelGC -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -Xss16m"
# Errors give null, as in DuckDB.
SETTINGS = {"spark.sql.ansi.enabled": "false", "spark.sql.sources.default": "parquet"}
# One machine's tables are small, and compiling code for each query would take longer than running it.
LOCAL_SETTINGS = {
    "spark.master": "local[*]",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.memory": "3g",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "FATAL",
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.hadoop.fs.file.impl": "org.apache.hadoop.fs.RawLocalFileSystem",
}


def _session(address: str, folder: Path) -> Any:
    from pyspark.sql import SparkSession

    if address != LOCAL:
        os.environ["SPARK_REMOTE"] = address  # dbt then joins this session
        return SparkSession.builder.remote(address).config(map=SETTINGS).getOrCreate()
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    places = {
        "spark.sql.warehouse.dir": (folder / "tables").as_uri(),
        "spark.local.dir": str(folder / "spill"),
        "spark.driver.extraJavaOptions": JAVA_OPTIONS,
    }
    return SparkSession.builder.config(map=SETTINGS | LOCAL_SETTINGS | places).getOrCreate()


def _upload(spark: Any, connection: duckdb.DuckDBPyConnection, prefix: str, local_folder: Path | None) -> None:
    spark.sql(f"create schema if not exists {prefix}raw")
    for (table,) in connection.sql("select table_name from duckdb_tables() where schema_name = 'raw'").fetchall():
        rows = connection.table(f"raw.{table}")
        columns = ", ".join(
            f"`{name}` {SPARK_TYPES.get(str(kind), kind)}" for name, kind in zip(rows.columns, rows.types, strict=True)
        )
        if local_folder:
            rows.write_parquet(str(path := local_folder / f"{table}.parquet"))
            spark.catalog.createTable(
                f"{prefix}raw.{table}",
                source="parquet",
                schema=spark.createDataFrame([], columns).schema,
                path=str(path),
            )
        else:
            spark.createDataFrame(rows.to_arrow_table(), columns).write.mode("overwrite").saveAsTable(
                f"{prefix}raw.{table}"
            )


def _download(spark: Any, connection: duckdb.DuckDBPyConnection, query: str, table: str) -> None:
    connection.register("from_spark", spark.sql(query).toArrow())
    connection.execute(
        f"create schema if not exists {table.partition('.')[0]}; create table {table} as from from_spark"
    )


def build(database: Path, address: str, target: Path) -> None:
    """In the results, a failed test's query is replaced by one for its rows in the DuckDB file."""
    from dbt.cli.main import dbtRunner

    folder, prefix = database.parent.absolute(), os.environ["CODEND_SCHEMA_PREFIX"]
    os.chdir(folder)
    spark = _session(address, folder)
    with duckdb.connect(folder / database.name) as connection:
        _upload(spark, connection, prefix, folder if address == LOCAL else None)
        outcome = dbtRunner().invoke([*BUILD, *QUIET])
        if outcome.exception:
            raise outcome.exception
        results = json.loads((target / "run_results.json").read_bytes())
        (target / "run_results.json").unlink()
        for number, node in enumerate(results["results"]):
            relation = node["relation_name"] or ""
            if node["status"] == "success" and relation.startswith(f"{prefix}marts."):
                _download(spark, connection, f"select * from {relation}", relation.removeprefix(prefix))
            elif node["status"] in ("warn", "fail"):
                _download(spark, connection, node["compiled_code"], f"findings.test_{number}")
                node["compiled_code"] = (
                    f"/* {node['compiled_code'].replace('*/', '').replace('/*', '')} */ from findings.test_{number}"
                )
    (target / "run_results.json").write_text(json.dumps(results))


if __name__ == "__main__":
    try:
        build(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3]))
    except Exception as error:
        sys.exit(f"Spark stopped: {str(error)[:2000]}")
