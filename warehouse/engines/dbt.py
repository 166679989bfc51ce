"""Runs dbt in a subprocess, which releases the database when it ends, and reads its results."""

import hashlib
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from importlib import resources
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..findings import RunError
from .child_process import module_command, python_command
from .memory import DEFAULT_MEMORY_GB

PROJECT = Path(str(resources.files("codend.dbt_project")))
# dbt's own --version asks PyPI for the latest release.
START = """
import dbt.version
from importlib.metadata import version
dbt.version.get_version_information = lambda: "\\n".join(f"{p} {version(p)}" for p in ("dbt-core", "dbt-duckdb"))
from dbt.cli.main import cli
cli(prog_name="dbt")
"""
FIRST_UNFIT_PYTHON = (3, 14)
BUILD = ["build", "--exclude-resource-type", "unit_test"]
QUIET = ["--quiet", "--no-use-colors", "--log-level-file", "warn"]
DUCKDB = "duckdb"


@dataclass(frozen=True)
class Dbt:
    """dbt for one database. Everything it writes goes to `scratch`, never into the installed package."""

    database: Path
    scratch: Path
    engine: str = DUCKDB  # or spark, or the address of a cluster
    memory_gb: float = DEFAULT_MEMORY_GB

    def __post_init__(self) -> None:
        if sys.version_info >= FIRST_UNFIT_PYTHON:  # some installers pass over the limit in the package's metadata
            raise RunError("dbt does not run on this version of Python. Install codend with Python 3.11, 3.12 or 3.13.")

    def _environment(self) -> dict[str, str]:
        # A user's DBT_ variables are meant for their own dbt projects.
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
        # Workspaces that share a cluster each have their own schemas.
        prefix = f"codend_{hashlib.sha256(f'{platform.node()} {self.scratch.absolute()}'.encode()).hexdigest()[:8]}_"
        return inherited | {
            "CODEND_SCHEMA_PREFIX": "" if self.engine == DUCKDB else prefix,
            "DBT_TARGET": DUCKDB if self.engine == DUCKDB else "spark",
            "CODEND_WAREHOUSE": str(self.database.absolute()),
            "CODEND_MEMORY": f"{self.memory_gb}GB",
            "DBT_PROJECT_DIR": str(PROJECT),
            "DBT_PROFILES_DIR": str(PROJECT),
            "DBT_TARGET_PATH": str(self.scratch.absolute() / "target"),
            "DBT_LOG_PATH": str(self.scratch.absolute() / "logs"),
            "DO_NOT_TRACK": "1",
        }

    def interactive(self, arguments: list[str]) -> int:
        return subprocess.run(python_command(START, *arguments), env=self._environment(), check=False).returncode

    def _quietly(self, command: list[str]) -> str:
        """Gives what dbt printed."""
        finished = subprocess.run(
            command,
            env=self._environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        return finished.stdout

    def _spark_command(self) -> list[str]:
        if not (find_spec("pyspark") and find_spec("dbt.adapters.spark")):
            raise RunError('The workspace asks for Spark, which is not installed. Run: pip install ".[spark]"')
        if self.engine == "spark" and not (shutil.which("java") or os.environ.get("JAVA_HOME")):
            raise RunError("A local Spark session needs Java 17 or later. Install it, or set JAVA_HOME.")
        arguments = [self.database.absolute(), self.engine, self.scratch.absolute() / "target"]
        return module_command("codend.warehouse.engines.spark", *arguments)

    def build(self) -> tuple[list[dict[str, Any]], str]:
        """Builds the models and runs the data tests. Gives each node's result, and what dbt printed."""
        results = self.scratch / "target" / "run_results.json"
        results.unlink(missing_ok=True)
        output = self._quietly(
            python_command(START, *BUILD, *QUIET) if self.engine == DUCKDB else self._spark_command()
        )
        try:
            return json.loads(results.read_bytes())["results"], output
        except (FileNotFoundError, ValueError):
            return [], output

    def manifest(self) -> dict[str, Any]:
        """Every model and data test, compiled. The database need not exist."""
        self.database.parent.mkdir(parents=True, exist_ok=True)
        command = python_command(START, "compile", "--exclude", "resource_type:unit_test", *QUIET)
        output = self._quietly(command)
        with suppress(FileNotFoundError, ValueError):
            manifest = json.loads((self.scratch / "target" / "manifest.json").read_bytes())
            if all(node.get("compiled_code") for node in manifest["nodes"].values()):
                return manifest
        raise RunError(f"dbt could not compile the models.\n{output.strip()[-4000:]}")

    def documentation(self) -> Path:
        page = self.scratch / "target" / "static_index.html"
        page.unlink(missing_ok=True)
        output = self._quietly(python_command(START, "docs", "generate", "--static", *QUIET))
        if not page.exists():
            raise RunError(f"dbt wrote no documentation.\n{output.strip()}")
        return page


def about_itself(arguments: list[str]) -> int:
    """Runs a command that only prints dbt's help or version, and so needs no workspace."""
    with tempfile.TemporaryDirectory() as folder:
        return Dbt(Path(folder, "warehouse.duckdb"), Path(folder)).interactive(arguments)
