"""Writes the tables of settings into the pages of docs/, from the settings classes and their docstrings.

A page asks for a table with `<!-- settings: NAME ... -->` and `<!-- end -->`, each on a line of its own. A name is a
folder of analysis/methods, or a settings class. A table takes in the blocks under it, except those that have a table
of their own, to which it links.
"""

import ast
import inspect
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from codend.analysis.method import load_method, method_names
from codend.analysis.settings import Settings, Switch, YearSpan
from codend.assessment.files.settings import ReportLabels
from codend.stock.file import StockSettings
from codend.workspace.settings import WorkspaceSettings

DOCS = Path(__file__).parents[1] / "docs"
MARKED = re.compile(r"^(<!-- settings: (?P<names>[\w ]+) -->\n).*?^(<!-- end -->)$", re.DOTALL | re.MULTILINE)
HEADER = "| Key | Takes | Default | Meaning |\n|---|---|---|---|"
PLAIN_TYPES = {int: "whole number", float: "number", bool: "`true`, `false`", str: "text", YearSpan: "span"}
LIMIT_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}

Block = type[Settings]


@cache
def descriptions(block: Block) -> dict[str, str]:
    """The docstring under each field that the class itself declares."""
    body = ast.parse(inspect.getsource(block)).body[0].body
    return {
        field.target.id: " ".join(after.value.value.split())
        for field, after in pairwise(body)
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant)
    }


def owner(block: Block, key: str) -> Block:
    """The class that declares a key: the block's own, or one that it inherits from."""
    return next(each for each in block.__mro__ if key in inspect.get_annotations(each))


def inner_block(annotation: Any) -> tuple[Block, str] | None:
    """The block that a key holds, and what stands between that key and the block's own."""
    if inspect.isclass(annotation) and issubclass(annotation, Settings):
        return annotation, "."
    for argument in get_args(annotation):
        if found := inner_block(argument):
            return found[0], ".<name>." if get_origin(annotation) is dict else found[1]
    return None


def blocks_under(block: Block) -> Iterator[Block]:
    yield block
    for field in block.model_fields.values():
        if inner := inner_block(field.annotation):
            yield from blocks_under(inner[0])


def top_blocks() -> list[Block]:
    return [StockSettings, WorkspaceSettings, ReportLabels, *(load_method(name).settings for name in method_names())]


@cache
def block_named(name: str) -> Block:
    if name in method_names():
        return load_method(name).settings
    classes = {each for top in top_blocks() for block in blocks_under(top) for each in block.__mro__}
    found = [each for each in classes if each.__name__ == name]
    if len(found) != 1:
        raise SystemExit(f"A page asks for the settings {name}, and {len(found)} classes have that name.")
    return found[0]


def _constraints(metadata: Sequence[Any]) -> dict[str, Any]:
    """The limits among a type's annotations, such as `ge`. A later one replaces an earlier."""
    found = {}
    for item in metadata:
        if isinstance(item, FieldInfo):
            found |= _constraints(item.metadata)
        found |= {name: getattr(item, name) for name in (*LIMIT_SIGNS, "max_length") if hasattr(item, name)}
    return found


def _range(limits: dict[str, Any]) -> str:
    shown = {name: f"{limits[name]:,.10g}" for name in LIMIT_SIGNS if name in limits}
    if "gt" in shown and "ge" in shown:
        del shown["gt" if limits["ge"] > limits["gt"] else "ge"]
    if set(shown) == {"ge", "le"}:
        return f"{shown['ge']} to {shown['le']}"
    return " and ".join(f"{LIMIT_SIGNS[name]} {value}" for name, value in shown.items())


def takes(annotation: Any, metadata: Sequence[Any] = ()) -> str:
    """A type in words, with its choices and limits."""
    origin, arguments, limits = get_origin(annotation), get_args(annotation), _constraints(metadata)
    most = f" (at most {limits['max_length']})" if "max_length" in limits else ""
    if origin is Annotated:
        return takes(arguments[0], [*arguments[1:], *metadata])
    if origin in (Union, UnionType):
        return ", or ".join(takes(each, metadata) for each in arguments if each is not NoneType)
    if origin is Literal:
        return ", ".join(f"`{choice}`" for choice in arguments)
    if origin is list:
        return f"list{most}: {takes(arguments[0])}"
    if origin is dict:
        return f"map{most}" if arguments[1] is Any else f"map{most}: {takes(arguments[1])}"
    if issubclass(annotation, Settings):
        return "block"
    return f"{PLAIN_TYPES[annotation]} {_range(limits)}".strip()


def _as_yaml(value: Any) -> str:
    if isinstance(value, Settings):
        given = [f"{key}: {_as_yaml(each)}" for key, each in value if key in value.model_fields_set]
        return "{" + ", ".join(given) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_yaml, value)) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if Switch in field.metadata:
        return "off"
    written = _as_yaml(field.get_default(call_default_factory=True))
    return "" if written in ("None", "[]", "{}") else f"`{written}`"


@dataclass(frozen=True)
class Place:
    """Where a table stands: its page, and the heading above it."""

    page: Path
    heading: str

    def link(self, text: str, from_page: Path) -> str:
        anchor = re.sub(r"[^\w -]", "", self.heading.lower()).replace(" ", "-")
        path = "" if self.page == from_page else os.path.relpath(self.page, from_page.parent)
        return f"[{text}]({path}#{anchor})"


@dataclass(frozen=True)
class Tables:
    """Makes the tables of one page."""

    page: Path
    places: dict[Block, Place]

    def _stands_elsewhere(self, block: Block, key: str) -> bool:
        return owner(block, key) is not block and owner(block, key) in self.places

    def _inherited(self, block: Block, shown: Sequence[Block] = ()) -> str:
        """A sentence with links to the block's keys that stand in other tables."""
        keys: dict[Place, list[str]] = {}
        for key in block.model_fields:
            if self._stands_elsewhere(block, key) and owner(block, key) not in shown:
                keys.setdefault(self.places[owner(block, key)], []).append(f"`{key}`")
        links = [place.link(", ".join(names), self.page) for place, names in keys.items()]
        return f"It also takes {' and '.join(links)}." if links else ""

    def _rows(self, block: Block, prefix: str = "") -> Iterator[str]:
        own_first = sorted(block.model_fields, key=lambda key: block.__mro__.index(owner(block, key)))
        for key in own_first:
            if self._stands_elsewhere(block, key):
                continue
            field, meaning = block.model_fields[key], descriptions(owner(block, key)).get(key, "")
            kind, inner_rows = takes(field.annotation, field.metadata), []
            inner, joint = inner_block(field.annotation) or (None, "")
            if inner in self.places:
                kind = kind.replace("block", self.places[inner].link("block", self.page))
            elif inner:
                meaning = f"{meaning} {self._inherited(inner)}".strip()
                inner_rows = list(self._rows(inner, prefix + key + joint))
            yield f"| `{prefix}{key}` | {kind} | {default(field)} | {meaning} |"
            yield from inner_rows

    def of(self, blocks: Sequence[Block]) -> str:
        table = "\n".join([HEADER, *(row for block in blocks for row in self._rows(block))])
        return f"{table}\n\n{self._inherited(blocks[-1], blocks)}".strip()


def _blocks_of(marker: re.Match[str]) -> list[Block]:
    return [block_named(name) for name in marker["names"].split()]


def places(pages: dict[Path, str]) -> dict[Block, Place]:
    found: dict[Block, Place] = {}
    for page, text in pages.items():
        for marker in MARKED.finditer(text):
            heading = re.findall(r"^#+ (.+)$", text[: marker.start()], re.MULTILINE)[-1]
            for block in _blocks_of(marker):
                if block in found:
                    raise SystemExit(f"{block.__name__} has a table in both {found[block].page} and {page}.")
                found[block] = Place(page, heading)
    return found


def read_pages() -> dict[Path, str]:
    return {page: page.read_text("utf-8") for page in sorted(DOCS.rglob("*.md"))}


def with_tables(pages: dict[Path, str]) -> dict[Path, str]:
    """The pages, with each table as the classes give it."""
    found = places(pages)

    def filled(page: Path) -> str:
        tables = Tables(page, found)
        return MARKED.sub(lambda marker: f"{marker[1]}\n{tables.of(_blocks_of(marker))}\n\n{marker[3]}", pages[page])

    return {page: filled(page) for page in pages}


def main() -> None:
    pages = read_pages()
    for page, text in with_tables(pages).items():
        if text != pages[page]:
            page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
