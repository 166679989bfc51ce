import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import codend
from tests.support import ROOT

PROJECT = ROOT / "dbt_project"
# Refused by Spark, or silently different there.
NOT_PORTABLE = r"generate_series|varchar|::text|//|\bexclude\b|\blog\(|\bconcat\(|\d\.\d+\s*/|::int(eger)?\s*/"


@pytest.fixture(scope="module")
def plain_dbt_test(demo, tmp_path_factory):
    """The outcome of `dbt test` in the layout that `make warehouse` leaves: build/workspace beside dbt_project."""
    root = tmp_path_factory.mktemp("checkout")
    project = shutil.copytree(PROJECT, root / "dbt_project", ignore=shutil.ignore_patterns("target", "logs"))
    shutil.copytree(demo, root / "build/workspace")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("DBT_", "CODEND_"))}
    dbt = Path(sys.executable).with_name("dbt")
    finished = subprocess.run([dbt, "test"], cwd=project, env=environment, capture_output=True, text=True)
    return finished, project / "target"


@pytest.fixture(scope="module")
def manifest(plain_dbt_test):
    return json.loads((plain_dbt_test[1] / "manifest.json").read_text())


def test_every_model_and_column_is_documented(demo, manifest):
    built = codend.query(
        demo,
        "select table_name, column_name from information_schema.columns "
        "where table_schema in ('staging', 'intermediate', 'marts')",
    )
    models = [node for node in manifest["nodes"].values() if node["resource_type"] == "model"]
    documented = {
        (model["name"], name) for model in models for name, column in model["columns"].items() if column["description"]
    }
    assert documented == set(built.itertuples(index=False, name=None))
    assert [model["name"] for model in models if not model["description"]] == []


def test_plain_dbt_test_passes_with_no_flags_or_variables(plain_dbt_test):
    finished, target = plain_dbt_test
    assert finished.returncode == 0, finished.stdout[-3000:]
    results = json.loads((target / "run_results.json").read_text())["results"]
    assert {result["status"] for result in results} == {"pass", "warn"}  # the simulated fleets have thin cells
    assert sum(result["unique_id"].startswith("unit_test") for result in results) >= 30


@pytest.mark.parametrize("path", sorted(PROJECT.glob("models/**/*.sql")), ids=lambda path: path.stem)
def test_models_avoid_sql_that_spark_reads_differently(path):
    code = re.sub(r"--.*", "", path.read_text())
    assert re.findall(NOT_PORTABLE, code, re.IGNORECASE) == []
