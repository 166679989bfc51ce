"""The first stage of a run: the new warehouse is made aside, and moved into place once it has passed its tests."""

import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path

import duckdb

from codend import terminal
from codend.inputs import Inputs
from codend.stock.dbt_rows import stock_rows
from codend.warehouse import build
from codend.warehouse.database import plainly_named
from codend.warehouse.engines.dbt import DUCKDB, Dbt
from codend.warehouse.findings import Finding, RunError, count
from codend.warehouse.marts import ensure_replaceable
from codend.warehouse.quick.cache import Compiled, cached
from codend.warehouse.quick.update import compile_project, update
from codend.workspace.locks import without_queries
from codend.workspace.safe_writes import empty_folder, move_into_place
from codend.workspace.warehouse_stamp import warehouse_code


def build_warehouse(inputs: Inputs, *, clean: bool = False) -> list[Finding]:
    """Does what the changed inputs need, or with `clean` a whole `dbt build`. Gives all the warehouse's warnings."""
    stamp, database = inputs.warehouse_stamp, inputs.workspace.database
    rules = inputs.settings.mappings(inputs.sql_files)
    sources = build.Sources(inputs.files, stock_rows(inputs.stocks.values()), rules)
    with without_queries(inputs.workspace):
        ensure_replaceable(database)
    with empty_folder(inputs.workspace.scratch / "warehouse") as folder:
        make = _with_dbt if clean or inputs.settings.engine != DUCKDB else _from_changes
        with plainly_named(folder / database.name) as new:
            warnings = make(new, inputs, sources)
        with without_queries(inputs.workspace):
            ensure_replaceable(database)
            stamp.clear()
            database.with_name(f"{database.name}.wal").unlink(missing_ok=True)
            move_into_place(folder / database.name, database)
    stamp.record()
    inputs.stock_set.remember()
    return warnings


def _with_dbt(new: Path, inputs: Inputs, sources: build.Sources) -> list[Finding]:
    engine, memory_gb = inputs.settings.engine, inputs.settings.memory_gb
    with terminal.step("Loading data", "loaded", count(len(sources.files), "file")):
        warnings = build.load(new, sources.files, sources.stocks, sources.mappings, memory_gb)
    with terminal.step("Running dbt", "built", f"and tested {inputs.workspace.database}"):
        scratch = inputs.workspace.scratch / ("dbt" if engine == DUCKDB else "dbt-spark")
        return build.transform(Dbt(new, scratch, engine, memory_gb), warnings)


def _from_changes(new: Path, inputs: Inputs, sources: build.Sources) -> list[Finding]:
    workspace = inputs.workspace

    def compile_once() -> Compiled:
        with (
            terminal.step("Compiling the dbt models", "compiled", "the dbt models, once for this installation"),
            empty_folder(new.parent / "compiled") as folder,
        ):
            return compile_project(folder)

    say_loaded = partial(terminal.say, "loaded", count(len(sources.files), "file"))
    compiled = cached(warehouse_code(), compile_once, workspace.scratch / "cache")
    with terminal.step("Updating the warehouse", "built", f"and tested {workspace.database}"):
        if inputs.warehouse_stamp.is_intact():
            shutil.copyfile(workspace.database, new)
            with suppress(RunError, duckdb.Error):  # the earlier file may be damaged within
                return update(new, compiled.plan, sources, inputs.settings.memory_gb, say_loaded)
        new.write_bytes(compiled.empty_database)
        return update(new, compiled.plan, sources, inputs.settings.memory_gb, say_loaded)
