"""Runs dbt in a subprocess, which releases the database when it ends, and reads its results."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

from codend.warehouse.findings import RunError

PROJECT = Path(str(resources.files("codend.dbt_project")))
# dbt builds millions of long-lived objects, which the garbage collector would scan over and over.
START = "import gc; gc.set_threshold(500_000); from dbt.cli.main import cli; cli(prog_name='dbt')"
COMMAND = [sys.executable, "-P", "-c", START]


@dataclass(frozen=True)
class Dbt:
    """dbt for one database. Everything it writes goes to `scratch`, never into the installed package."""

    database: Path
    scratch: Path

    def _environment(self) -> dict[str, str]:
        # A user's DBT_ variables are meant for their own dbt projects.
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
        return inherited | {
            "CODEND_WAREHOUSE": str(self.database.absolute()),
            "DBT_PROJECT_DIR": str(PROJECT),
            "DBT_PROFILES_DIR": str(PROJECT),
            "DBT_TARGET_PATH": str(self.scratch.absolute() / "target"),
            "DBT_LOG_PATH": str(self.scratch.absolute() / "logs"),
            "DO_NOT_TRACK": "1",
        }

    def interactive(self, arguments: list[str]) -> int:
        return subprocess.run([*COMMAND, *arguments], env=self._environment(), check=False).returncode

    def _quietly(self, *arguments: str) -> str:
        """Gives what dbt printed."""
        finished = subprocess.run(
            [*COMMAND, *arguments, "--quiet", "--no-use-colors", "--log-level-file", "info"],
            env=self._environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        return finished.stdout

    def build(self) -> tuple[list[dict[str, Any]], str]:
        """Builds the models and runs the data tests. Gives each node's result, and what dbt printed."""
        results = self.scratch / "target" / "run_results.json"
        results.unlink(missing_ok=True)
        output = self._quietly("build", "--exclude-resource-type", "unit_test")
        try:
            return json.loads(results.read_bytes())["results"], output
        except (FileNotFoundError, ValueError):
            return [], output

    def documentation(self) -> Path:
        page = self.scratch / "target" / "static_index.html"
        page.unlink(missing_ok=True)
        output = self._quietly("docs", "generate", "--static")
        if not page.exists():
            raise RunError(f"dbt wrote no documentation.\n{output.strip()}")
        return page
