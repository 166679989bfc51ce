"""Reads YAML with every value kept as typed, and validates it with messages that name line and key."""

import typing
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from codend.analysis.settings import KeyPath, Settings, no_effect, plain_key
from codend.warehouse.findings import Finding, InputError, nearest
from codend.warehouse.readers.encoding import decode
from codend.warehouse.readers.files import small_file

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 100_000

Model = TypeVar("Model", bound=Settings)


def _nested_model(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_nested_model, typing.get_args(annotation))), None)


def _keys_beside(model: type[BaseModel], location: Sequence[str | int]) -> list[str]:
    """The keys that are valid where `location` ends. Parts that name no field are a list's or mapping's."""
    in_container = False
    for part in location[:-1]:
        if in_container or not (known := model.model_fields.get(str(part))):
            in_container = False
            continue
        in_container = typing.get_origin(known.annotation) in (dict, list)
        model = _nested_model(known.annotation) or model
    return list(model.model_fields)


def unknown_key(key: str, valid: Sequence[str]) -> str:
    match = nearest(key, valid, cutoff=0.5)
    return "unknown key. " + (f"Did you mean {match}?" if match else f"The keys here are: {', '.join(valid)}.")


def _cause(model: type[BaseModel], error: ErrorDetails) -> str:
    if error["type"] == "extra_forbidden":
        return unknown_key(str(error["loc"][-1]), _keys_beside(model, error["loc"]))
    if error["type"] == "missing":
        return "this key is required. Add it."
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", "it should").split(", unable")[0]
    if error["type"] in ("model_type", "dict_type"):
        cause = "it should be a block of `key: value` settings"
    return f"{error['input'][:60]!r} is not valid: {cause}." if isinstance(error["input"], str) else f"{cause}."


@dataclass
class Document:
    name: str
    data: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)

    def finding(self, location: Sequence[str | int], problem: str) -> Finding:
        """A problem with a key, at that key's line or else at its nearest parent's."""
        path = tuple(map(plain_key, location))
        line = next((self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines), None)
        key = ".".join(str(part) for part in location if not isinstance(part, int))
        return Finding(f"{key}: {problem}" if key else problem, f"{self.name}, line {line}" if line else self.name)

    def as_typed(self) -> Iterator[tuple[str, str]]:
        """Each setting under its dotted key. A short inner block stays on one line."""

        def text(value: Any) -> str:
            if isinstance(value, dict):
                return "{" + ", ".join(f"{key}: {text(item)}" for key, item in value.items()) + "}"
            if isinstance(value, list):
                return f"[{', '.join(map(text, value))}]"
            return "on" if value is None or value == "" else str(value)

        def entries(key: str, value: Any) -> Iterator[tuple[str, str]]:
            if isinstance(value, dict) and value and ("." not in key or len(text(value)) > 70):
                for name, item in value.items():
                    yield from entries(f"{key}.{name}".lstrip("."), item)
            else:
                yield key, text(value)

        return entries("", self.data)

    def validate(self, model: type[Model], data: Any, at: KeyPath = ()) -> Model:
        try:
            settings = model.model_validate(data)
        except ValidationError as error:
            findings = [self.finding((*at, *each["loc"]), _cause(model, each)) for each in error.errors()]
            raise InputError(*findings) from None
        if idle := settings.idle_settings():
            raise InputError(*(self.finding((*at, *path), no_effect(when)) for path, when in idle.items()))
        return settings


class _Builder:
    """Turns YAML nodes into dicts, lists and strings. YAML's own typing would read 01200 as octal."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.values = 0

    def _refuse(self, node: yaml.Node, problem: str) -> InputError:
        return InputError(Finding(problem, f"{self.document.name}, line {node.start_mark.line + 1}"))

    def build(self, node: yaml.Node, path: KeyPath = (), depth: int = 0) -> Any:
        self.values += 1
        if depth > MAX_DEPTH or self.values > MAX_VALUES:
            raise self._refuse(node, f"the file nests over {MAX_DEPTH} deep or holds over {MAX_VALUES:,} values.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*path, str(n)), depth + 1) for n, item in enumerate(node.value)]
        return None if node.tag.endswith(":null") else node.value.strip()

    def _mapping(self, node: yaml.MappingNode, path: KeyPath, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        for key_node, value_node in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise self._refuse(key_node, "a key must be plain text. Put text with { or [ in quotes.")
            key = key_node.value.strip()
            if key == "<<" and isinstance(value_node, yaml.MappingNode):
                inherited |= self.build(value_node, path, depth)
                continue
            if key in own:
                raise self._refuse(key_node, f"{key} is given twice. Keep one.")
            self.document.lines[(*path, plain_key(key))] = key_node.start_mark.line + 1
            own[key] = self.build(value_node, (*path, plain_key(key)), depth)
        return inherited | own


def read_yaml(path: Path, name: str) -> Document:
    content = small_file(path, name, MAX_BYTES, f"{MAX_BYTES:,} bytes, too large for settings")
    document = Document(name)
    try:
        node = yaml.compose(decode(content, name).replace("\xa0", " "), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        cause = " ".join(filter(None, (error.context, error.problem)))
        place = f"{name}, line {mark.line + 1}" if mark else name
        raise InputError(Finding(f"this is not valid YAML ({cause}). Check indents and brackets.", place)) from None
    except (yaml.YAMLError, ValueError, OverflowError, RecursionError) as error:
        cause = "it nests too deep" if isinstance(error, RecursionError) else str(error).splitlines()[0]
        raise InputError(Finding(f"this is not valid YAML: {cause}.", name)) from None
    document.data = _Builder(document).build(node) if node else {}
    return document
