"""The types of the results folder. The suite that every method passes holds each method's results to them too."""

import json
import re
import subprocess
import sys

import pytest

from tests.declared_results import assert_declared, assert_folder_declared
from tests.support import ROOT

OLD_RESULTS = ROOT / "tests/archives/format_1"
MISSPELT = """
from typing import Literal

from codend.analysis.methods.aim.schema import AimSummary
from codend.analysis.schema.common import summary_of
from codend.analysis.schema.summary import Summary
from codend.analysis.schema.tables import Histogram, Table
from codend.reports.results import Results


def read(results: Results, summary: Summary, catch: Table[Literal["total_catch"]]) -> None:
    summary["status"]["ofl_mt"]
    summary["status"]["ofl"]  # refused
    summary_of(summary["methods"], "aim", AimSummary)["slop"]  # refused
    Histogram(lower=0, upper=1, share=1)
    Histogram(lower=0, upper=1, shares=1)  # refused
    results.table("aim_series", in_fit=True)["catch"]
    results.table("aim_serie")  # refused
    results.table("aim_series", infit=True)  # refused
    results.table("aim_series").set_index("year")["catc"]  # refused
    catch.assign(share=1)[["share", "withheld"]]
    catch.dropna(subset="catch")  # refused
    catch.rename(columns={"cv": "error"})["error"]
"""


def test_the_schema_and_the_reference_are_up_to_date(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/results_reference.py", tmp_path], check=True)
    for name in ("summary.schema.json", "results-reference.md"):
        is_same = (tmp_path / name).read_text("utf-8") == (ROOT / "docs" / name).read_text("utf-8")
        assert is_same, "run `make docs`"


def test_the_demo_has_only_declared_keys_and_columns(demo, other_models):
    for folder in (*(demo / "build/results").iterdir(), other_models):
        assert_folder_declared(folder)


def test_results_of_the_first_release_fit_the_schema():
    assert_folder_declared(OLD_RESULTS)


def test_an_undeclared_key_or_column_is_found():
    summary = json.loads((OLD_RESULTS / "summary.json").read_bytes())
    with pytest.raises(AssertionError, match="catc"):
        assert_declared(summary, {"total_catch": ["year", "catc", "cv", "withheld"]})
    summary["methods"]["aim"]["slop"] = 1
    with pytest.raises(AssertionError, match="slop"):
        assert_declared(summary, {})


def test_the_types_load_no_numerical_library():
    code = "import sys, codend.analysis.schema.catalogue as c; c.table_types(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "casadi", "pydantic"} & set(loaded)


@pytest.mark.slow
def test_a_misspelt_key_table_or_column_fails_the_type_check(tmp_path):
    (tmp_path / "codend").mkdir()
    (tmp_path / "codend/__init__.py").touch()
    for layer in ("analysis", "reports"):
        (tmp_path / "codend" / layer).symlink_to(ROOT / layer)
    (tmp_path / "reader.py").write_text(MISSPELT)
    options = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", ROOT / ".mypy_cache/tests"]
    command = [sys.executable, "-I", "-m", "mypy", *options, "--follow-imports", "silent", "reader.py"]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    refused = {int(line) for line in re.findall(r"reader\.py:(\d+): error", checked.stdout)}
    expected = {at for at, line in enumerate(MISSPELT.splitlines(), start=1) if line.endswith("# refused")}
    assert refused == expected, checked.stdout + checked.stderr
