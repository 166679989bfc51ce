"""The author's Markdown. It can quote results and refer to exhibits, and nothing else: it is never a template."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from pathlib import PurePosixPath
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup, escape

from .. import words
from ..results import Results, ResultsError
from .numbering import Numbering

QUOTE = re.compile(r"(?<!\\)\{\{(.*?)\}\}", re.DOTALL)
MARK = "\ue000"  # a private character, which stands for a quotation while the Markdown is rendered


def _choose(name: str, choices: Collection[str], what: str) -> str:
    if match := next((choice for choice in choices if choice.lower() == name.lower()), None):
        return match
    near = get_close_matches(name, choices, 3, 0.5)
    hint = f"Did you mean {' or '.join(near)}?" if near else f"There are: {', '.join(list(choices)[:40]) or 'none'}."
    raise LookupError(f"there is no {what} {name}. {hint}")


def by_chapter(texts: Mapping[str, str], chapters: Collection[str]) -> dict[str, str]:
    """The path of each chapter's text."""
    paths: dict[str, str] = {}
    for path in texts:
        try:
            chapter = _choose(PurePosixPath(path).stem, chapters, "section")
        except LookupError as error:
            raise ResultsError(f"{path}: {error}") from None
        if paths.setdefault(chapter, path) != path:
            raise ResultsError(f"{path}: {paths[chapter]} is for the same section. Keep one.")
    return paths


def _from_table(results: Results, name: str, keys: list[str]) -> Any:
    """The column, then values that pick one row: total_catch.catch_mt.2009."""
    rows = results.table(name)
    column = _choose(keys[0] if keys else "(none given)", list(rows.columns), "column")
    for key in keys[1:]:
        rows = rows[
            (rows.drop(columns=column).astype(str).map(lambda cell: str(cell).lower()) == key.lower()).any(
                axis="columns"
            )
        ]
    if len(rows) != 1:
        raise LookupError(
            f"that picks {len(rows)} rows of {name}, not one. Add or change a year or name after the column."
        )
    return rows[column].tolist()[0]


def _from_summary(value: Any, keys: list[str]) -> Any:
    years: list[int] = []
    for key in keys:
        if isinstance(value, dict):
            years, value = value.get("years") or [], value[_choose(key, list(value), "result")]
        elif isinstance(value, list) and value:
            labels = years if isinstance(years, list) and len(years) == len(value) else range(1, len(value) + 1)
            if all(isinstance(row, dict) and "year" in row for row in value):
                labels = [row["year"] for row in value]
            positions = {"first": 0, "last": -1} | {str(label): at for at, label in enumerate(labels)}
            value = value[positions[_choose(key, list(positions), "entry")]]
        else:
            raise LookupError(f"this result has no part {key}.")
    return value


def _printed(value: Any, style: str, is_year: bool) -> str:
    if isinstance(value, dict | list):
        raise LookupError(
            "this is not one value. Add one of: "
            f"{', '.join(map(str, value)) if isinstance(value, dict) else 'a year, first, last'}."
        )
    if isinstance(value, str):
        return value
    if words.is_missing(value):
        raise LookupError("this result is unknown, so it cannot be quoted.")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if style.isdecimal() and int(style) <= 12:
        return words.fixed(value, int(style))
    if style and style != "percent":
        raise LookupError("after |, write percent or a number of decimals.")
    return (
        words.percent(value)
        if style
        else str(value)
        if is_year
        else words.fixed(value, 0)
        if isinstance(value, int)
        else words.number(value)
    )


def _quoted(expression: str, results: Results, numbering: Numbering) -> str:
    name, _, style = (part.strip() for part in expression.partition("|"))
    first, *keys = (key.strip() for key in name.split("."))
    tables = results.table_names()
    first = _choose(first, ["figure", "table", *results.summary, *tables], "result")
    if first in ("figure", "table"):
        names = [name for name, exhibit in numbering.by_name.items() if type(exhibit).__name__.lower() == first]
        return numbering.refer(_choose(".".join(keys), names, first))
    value = (
        _from_summary(results.summary, [first, *keys])
        if first in results.summary
        else _from_table(results, first, keys)
    )
    return escape(
        _printed(
            value, style.lower(), isinstance(value, int) and any("year" in key for key in keys[-2:]) and value > 999
        )
    )


def render(path: str, text: str, results: Results, numbering: Numbering) -> Markup:
    quotations: list[str] = []
    problems = []

    def set_aside(match: re.Match[str]) -> str:
        try:
            quotations.append(_quoted(match[1], results, numbering))
        except LookupError as error:
            problems.append(f"{path}, line {text.count(chr(10), 0, match.start()) + 1}: in {match[0][:80]}, {error}")
        return f"{MARK}{len(quotations) - 1}{MARK}"

    text = re.sub(r"\r\n?", "\n", text.replace(MARK, ""))
    marked = QUOTE.sub(set_aside, text)
    if unclosed := re.search(r"(?<!\\)\{\{.{0,30}", marked):
        problems.append(
            f"{path}: {unclosed[0]} is never closed. End it with }}}}, or write \\{{{{ for the brackets themselves."
        )
    if problems:
        raise ResultsError("\n".join(problems))
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    markdown.validateLink = lambda url: url.lower().startswith(("https://", "http://", "mailto:"))  # type: ignore[method-assign]
    tokens = markdown.parse(marked)
    headings = [token for token in tokens if token.type in ("heading_open", "heading_close")]
    top = min((token.tag for token in headings), default="")
    for token in headings:  # they lie below the chapter's own heading
        token.tag = "h3" if token.tag == top else "h4"
    html = markdown.renderer.render(tokens, markdown.options, {})
    return Markup(re.sub(f"{MARK}(\\d+){MARK}", lambda match: "".join(quotations[int(match[1]) :][:1]), html))
