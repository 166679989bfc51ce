"""Writes docs/summary.schema.json and docs/results-reference.md from the types of the results."""

import ast
import inspect
import json
import sys
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

from mypy_tables import mart_descriptions, published_columns
from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema
from typing_extensions import Doc, is_typeddict

from codend.analysis.schema.catalogue import method_schemas, table_types
from codend.analysis.schema.common import MethodSummary
from codend.analysis.schema.population import AgeStructuredSummary, LikelihoodSummary, ModelRun, PopulationSummary
from codend.analysis.schema.summary import FileFit, Summary
from codend.assessment.assess import MARTS
from codend.assessment.fishery_results import SCREENED_MARTS

DOCS = Path(__file__).parents[1] / "docs"
INTRODUCTION = """# Reference for results

<!-- Made by `make docs` from analysis/schema, each method's schema.py and the marts' .yml files. -->

This page lists every key of `summary.json` and every column of the CSV tables beside it. [Results](results.md) says
how they are kept, and [summary.schema.json](summary.schema.json) states the same keys as a JSON Schema. A key or
column marked ? may be absent, either because it does not apply or because an earlier release did not write it.
"""
# The keys that methods have in common are listed once, under these types. Each extends the one before it.
SHARED = (MethodSummary, ModelRun, PopulationSummary, LikelihoodSummary, AgeStructuredSummary)
Json = dict[str, Any]


def _own_meanings(record: type) -> dict[str, str]:
    hints = get_type_hints(record, include_extras=True)
    meanings = {key: note.documentation for key in hints for note in get_args(hints[key]) if isinstance(note, Doc)}
    for node in _syntax(record.__module__).body:
        if isinstance(node, ast.ClassDef) and node.name == record.__name__:
            for key, after in pairwise(node.body):
                if isinstance(key, ast.AnnAssign) and isinstance(after, ast.Expr):
                    meanings[ast.unparse(key.target)] = ast.literal_eval(after.value)
    return meanings


@cache
def _syntax(module: str) -> ast.Module:
    return ast.parse(inspect.getsource(sys.modules[module]))


def _bases(record: type) -> list[type]:
    return [origin for base in record.__orig_bases__ if is_typeddict(origin := get_origin(base) or base)]


@cache
def meanings(record: type) -> dict[str, str]:
    """The docstring of each key. Neither Python nor pydantic keeps those of inherited keys."""
    inherited = {key: meaning for base in _bases(record) for key, meaning in meanings(base).items()}
    return inherited | _own_meanings(record)


class Described(GenerateJsonSchema):
    """Gives each key its meaning, and allows no other keys."""

    def typed_dict_schema(self, schema: Any) -> Json:
        found, record = super().typed_dict_schema(schema), get_origin(schema["cls"]) or schema["cls"]
        for key, value in found["properties"].items():
            value["description"] = meanings(record)[key]
        return found | {"additionalProperties": False}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def sort(self, value: Any, parent_key: str | None = None) -> Any:
        return value


def json_schema() -> Json:
    """Under `methods`, each name has its own method's type."""
    methods = {name: schema.SUMMARY for name, schema in method_schemas().items()}
    roots = {root.__name__: root for root in (Summary, FileFit, *SHARED)} | methods
    references, definitions = TypeAdapter.json_schemas(
        [(name, "validation", TypeAdapter(root)) for name, root in roots.items()], schema_generator=Described
    )
    types = definitions["$defs"]
    types["Summary"]["properties"]["methods"] |= {
        "properties": {name: references[name, "validation"] for name in methods},
        "additionalProperties": False,
    }

    return {"$schema": Described.schema_dialect, **references["Summary", "validation"], "$defs": types}


def _name(reference: Json) -> str:
    return reference["$ref"].rpartition("/")[2]


def _in_words(value: Json, types: Json) -> str:
    if "$ref" in value:
        title = types[_name(value)]["title"]
        return f"[{title}](#{title.lower()})"
    if "anyOf" in value:
        return " or ".join(_in_words(each, types) for each in value["anyOf"])
    if "enum" in value:
        return " or ".join(f"`{each}`" for each in value["enum"])
    inner = value.get("items", value.get("additionalProperties"))
    if isinstance(inner, dict):
        return f"{'list' if value['type'] == 'array' else 'map'} of ({_in_words(inner, types)})"
    return value.get("type", "any")


def _references(value: object) -> Iterator[str]:
    if isinstance(value, dict) and "$ref" in value:
        yield _name(value)
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _references(each)


def _shared_base(name: str, types: Json) -> str | None:
    """The largest of the shared types whose keys are all among this one's."""
    keys = set(types[name]["properties"])
    others = (shared.__name__ for shared in reversed(SHARED) if shared.__name__ != name)
    return next((other for other in others if set(types[other]["properties"]) <= keys), None)


def _object_lines(name: str, types: Json) -> Iterator[str]:
    record, base = types[name], _shared_base(name, types)
    extends = f" It has every key of [{base}](#{base.lower()})." if base else ""
    yield f"\n### {record['title']}\n\n{record['description']}{extends}"
    own = [key for key in record["properties"] if not base or key not in types[base]["properties"]]
    if own:
        yield "\n| Key | Type | Meaning |\n|---|---|---|"
    for key in own:
        value, mark = record["properties"][key], "" if key in record.get("required", ()) else " ?"
        yield f"| `{key}`{mark} | {_in_words(value, types)} | {value['description']} |"


def _key_lines(types: Json) -> Iterator[str]:
    """Each object once, before those that it holds."""
    shown: set[str] = set()

    def with_parts(name: str) -> Iterator[str]:
        if types[name]["title"] not in shown:
            shown.add(types[name]["title"])
            yield from _object_lines(name, types)
            for part in _references(types[name]):
                yield from with_parts(part)

    yield "\n## summary.json\n\nThe file is one [Summary](#summary). Under its key `methods` stand these:\n"
    for method, result in types["Summary"]["properties"]["methods"]["properties"].items():
        yield f"- `{method}`: {_in_words(result, types)}"
    for root in (Summary, *SHARED, FileFit):
        yield from with_parts(root.__name__)


def _table_lines() -> Iterator[str]:
    yield "\n## Tables of the analyses\n\nA table is written when it has rows."
    names_by_row: dict[type, list[str]] = {}
    for name, row in table_types().items():
        names_by_row.setdefault(row, []).append(name)
    for row, names in names_by_row.items():
        yield f"\n### {', '.join(names)}\n\n{row.__doc__}\n\n| Column | Meaning |\n|---|---|"
        for column in row.__annotations__:
            yield f"| `{column}`{'' if column in row.__required_keys__ else ' ?'} | {meanings(row)[column]} |"
    yield "\n## Tables from the marts\n\nEach holds the rows of one stock."
    for mart in sorted(mart_descriptions(), key=lambda mart: mart["name"]):
        if mart["name"] in (*MARTS, *SCREENED_MARTS):
            yield f"\n### {mart['name']}\n\n{mart['description'].strip()}\n\n| Column | Meaning |\n|---|---|"
            for column, meaning in published_columns(mart).items():
                yield f"| `{column}` | {' '.join(meaning.split())} |"


def main(folder: Path = DOCS) -> None:
    schema = json_schema()
    lines = [INTRODUCTION.rstrip(), *_key_lines(schema["$defs"]), *_table_lines()]
    (folder / "summary.schema.json").write_text(json.dumps(schema, indent=1, ensure_ascii=False) + "\n", "utf-8")
    (folder / "results-reference.md").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
