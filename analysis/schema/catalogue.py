"""Finds each method's types by its folder, and names every table that is not a mart."""

import importlib
from pathlib import Path
from types import ModuleType

from . import archive, biology, file_data, fishery, projections, status, summary, surveys


def method_schemas() -> dict[str, ModuleType]:
    """Each has `SUMMARY`, the type of its result, and `TABLES`, the type of each of its tables."""
    names = sorted(path.parent.name for path in (Path(__file__).parents[1] / "methods").glob("*/method.py"))
    return {name: importlib.import_module(f"..methods.{name}.schema", __package__) for name in names}


def table_types() -> dict[str, type]:
    """By the name of the CSV file."""
    by_analysis = {
        "status": status.TABLES,
        "previous_status": status.TABLES,
        "projections": projections.TABLES,
        "archive": archive.TABLES,
        "file": file_data.TABLES,
        "biology": biology.TABLES,
        **{name: schema.TABLES for name, schema in method_schemas().items()},
    }
    prefixed = {f"{name}_{table}": row for name, tables in by_analysis.items() for table, row in tables.items()}
    return {**summary.TABLES, **surveys.TABLES, **fishery.TABLES, **prefixed}
