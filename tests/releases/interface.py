"""Lists what a program can rely on. A release's own list is kept beside this file, and is never rewritten."""

import inspect
import json
import typing

import duckdb
import pandas as pd
import typer.main
from pydantic import BaseModel

import codend
from codend.cli import app


def python_names():
    for name in codend.__all__:
        yield name
        if inspect.isfunction(function := getattr(codend, name)):
            yield from (f"{name} {at} {each}" for at, each in enumerate(inspect.signature(function).parameters))


def commands():
    main = typer.main.get_command(app)
    for name, command in {"codend": main, **main.commands}.items():
        yield name
        yield from (f"{name} {flag}" for each in command.params for flag in each.opts if flag.startswith("-"))


def keys(annotation, path):
    """The dotted keys of a settings class, with the choices that each takes."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            yield f"{path}.{key}"
            yield from keys(field.annotation, f"{path}.{key}")
    elif typing.get_origin(annotation) is typing.Literal:
        is_a_method = path.endswith(".method")  # these are found by their folders, and listed by their own keys
        yield from (f"{path}: {choice}" for choice in typing.get_args(annotation) if not is_a_method)
    else:
        for inner in typing.get_args(annotation):
            yield from keys(inner, path)


def marts(workspace):
    with duckdb.connect(workspace / "build/warehouse.duckdb", read_only=True) as connection:
        columns = "select table_schema || '.' || table_name || '.' || column_name || ' ' || data_type"
        rows = connection.sql(f"{columns} from information_schema.columns where table_schema in ('marts', 'audit')")
        return [name for (name,) in rows.fetchall()]


def _paths(value, path):
    yield path
    if isinstance(value, dict):
        for key, item in value.items():
            if key not in ("settings", "given_settings", "tables"):
                yield from _paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _paths(item, path)


def results(folder):
    """The keys of summary.json, and the columns of each table."""
    yield from _paths(json.loads((folder / "summary.json").read_text()), "summary")
    for table in folder.glob("*.csv"):
        yield from (f"{table.name} {column}" for column in pd.read_csv(table, nrows=0).columns)
