"""Brings a built warehouse up to date without starting dbt."""

from collections.abc import Callable
from pathlib import Path

from ..build import Sources, conclude, load_changes
from ..database import FILE_NAME, connected
from ..engines.dbt import Dbt
from ..engines.memory import DEFAULT_MEMORY_GB
from ..findings import Finding
from ..state import BuildState
from .cache import Compiled
from .plan import Plan, from_manifest
from .runner import PlanRunner


def compile_project(folder: Path) -> Compiled:
    """Has dbt compile the project, and builds a warehouse from no input. The folder is for working files."""
    database = folder / FILE_NAME
    plan = from_manifest(Dbt(folder / "compiling" / FILE_NAME, folder / "compiling").manifest())
    with connected(database, DEFAULT_MEMORY_GB) as connection:
        state = BuildState()
        warnings, _ = load_changes(connection, state, Sources(), folder)
        conclude(connection, state, PlanRunner(connection, plan, None).run(), warnings)
    return Compiled(plan, database.read_bytes())


def update(
    database: Path, plan: Plan, sources: Sources, memory_gb: float, when_loaded: Callable[[], None] = lambda: None
) -> list[Finding]:
    """Changes a whole warehouse, built by this code from other sources, into that of these. Gives all its warnings."""
    with connected(database, memory_gb) as connection:
        state = BuildState.read(connection)
        warnings, changed = load_changes(connection, state, sources, database.parent)
        when_loaded()
        return conclude(connection, state, PlanRunner(connection, plan, changed).run(), warnings)
