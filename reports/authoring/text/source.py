"""Parses the author's Markdown. It needs no results, so it also tells which files a text shows.

Quotations, equations and citations are set aside first, since Markdown would take their |, * and _ for its own.
"""

import posixpath
import re
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline, image
from markdown_it.token import Token

from ..names import AuthorError

STAND_IN = re.compile("\ue000(\\d{1,9})\ue000")  # private characters, around the number of what was set aside
KEY = r"\w(?:[\w:./+-]{0,200}\w)?"
LABEL = r"\{\#(?P<label>\w{1,60})\}"
SET_ASIDE = re.compile(
    r"""
    (?P<plain> \\[^\n] | \]\((?:https?://|mailto:)[^\s)]* | https?://[^\s{}|]* )
    | \{\{ (?P<quotation> (?s:.){0,300}? ) \}\}
    | (?P<unclosed> \{\{ .{0,30} )
    | \$\$ (?P<display> (?:\\.|[^$`\\\n]|\\?\n(?![ \t]*\n))++ ) \$\$ (?:[ ]*LABEL)?
    | (?<![\w$]) \$ (?![\s)\]/,;]) (?P<equation> (?:\\.|[^$`\\\n]|\n(?![ \t]*\n))++ ) (?<!\s) \$ (?![\d$]|\{\{)
    | \[ (?P<citations> (?=[^\[\]]{0,200}?(?<![\w\\/])@\w) [^\[\]{}$`]{1,1000} ) \] (?!\()
    | (?<![\w/@.]) @ (?P<citation> KEY )
    """.replace("LABEL", LABEL).replace("KEY", KEY),
    re.VERBOSE,
)
# What lies between two dollar signs in "$5/lb (in 2009 US$)" or "$2 or 3$": an amount and words, with no algebra.
MONEY = re.compile(r"(?!.*(?:[\\^_=+]|\s-\s|\(-))(?=.*\s)\d.*\b[a-z]{2}.*", re.DOTALL)
QUOTATION = re.compile(r"\{\{[^{}]*\}\}")
MOST_PIECES = 200_000  # of Markdown in one file: a few bytes can stand for a table of thousands of empty cells
MATH = ("equation", "display")
WEB = ("https://", "http://", "mailto:")
HAS_SCHEME = re.compile(r"[a-z][a-z0-9+.-]+:|//", re.IGNORECASE)
MEANT_AS_EXHIBIT = re.compile(r"!\[[^\]]{0,2000}\]\((?![a-z]{2,9}:|//)[^)]{0,300}\.(png|jpe?g|svg|csv)\b", re.I)


@dataclass(frozen=True)
class Aside:
    kind: str  # a group of SET_ASIDE
    content: str
    typed: str
    line: int
    label: str | None


def _check_length(pieces: int) -> None:
    if pieces > MOST_PIECES:
        raise AuthorError("the text is too large for a report. Shorten its tables and lists.")


class _Blocks(list[Token]):
    def append(self, token: Token) -> None:
        _check_length(len(self))
        super().append(token)


def _limit_blocks(state: StateCore) -> None:
    state.tokens = _Blocks()


def _limit_words(state: StateInline, _silent: bool) -> bool:
    state.env["pieces"] = state.env.get("pieces", 0) + 1
    _check_length(state.env["pieces"])
    return False


def _is_web(url: str) -> bool:
    return url.lower().startswith(WEB)


def _image(state: StateInline, silent: bool) -> bool:
    """A link must lead to the web, and an image must not. Either is printed as typed otherwise."""
    start = state.pos
    if not state.src.startswith("![", start):
        return False
    state.md.validateLink = lambda url: not HAS_SCHEME.match(url)  # type: ignore[method-assign]
    try:
        is_image = image(state, silent)
    finally:
        state.md.validateLink = _is_web  # type: ignore[method-assign]
    if not is_image and not silent and MEANT_AS_EXHIBIT.match(state.src, start):
        state.push("broken_image", "", 0)
        state.pos, is_image = start + 2, True
    if is_image and not silent:
        state.tokens[-1].meta["lines_above"] = state.src.count("\n", 0, start)
    return is_image


def _parser(*, with_footnotes: bool) -> MarkdownIt:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    markdown.validateLink = _is_web  # type: ignore[method-assign]
    markdown.inline.ruler.at("image", _image)
    markdown.core.ruler.before("block", "limit", _limit_blocks)
    markdown.inline.ruler.before("text", "limit", _limit_words)
    if with_footnotes:
        from mdit_py_plugins.footnote import footnote_plugin

        footnote_plugin(markdown, inline=False, move_to_end=False, always_match_refs=True)
    return markdown


class Source:
    """A Markdown file, or with `is_phrase` a few words whose `path` already holds their line."""

    def __init__(self, path: str, text: str, *, is_phrase: bool = False) -> None:
        self.path, self.is_phrase = path, is_phrase
        self.asides: list[Aside] = []
        self._joins: list[int] = []  # for each line break that was set aside, the line of the rest where it was
        marked = self._set_aside(re.sub(r"\r\n?", "\n", text.replace("\ue000", "")))
        self._markdown = _parser(with_footnotes="[^" in marked)
        self._definitions: dict[str, object] = {}
        parse = self._markdown.parseInline if is_phrase else self._markdown.parse
        self.tokens = parse(marked, self._definitions)

    def _set_aside(self, text: str) -> str:
        pieces, line, kept_to, at = [], 1, 0, 0
        while match := SET_ASIDE.search(text, at):
            kind = "display" if match["display"] else str(match.lastgroup)
            if kind == "equation" and MONEY.fullmatch(QUOTATION.sub("0", match[kind])):
                at = match.start() + 1
                continue
            at = match.end()
            if kind == "plain":
                continue
            _check_length(len(self.asides))
            line += text.count("\n", kept_to, match.start())
            pieces += [text[kept_to : match.start()], f"\ue000{len(self.asides)}\ue000"]
            self.asides.append(Aside(kind, match[kind], match[0], line, match["label"]))
            self._joins += [line - len(self._joins)] * match[0].count("\n")
            line, kept_to = line + match[0].count("\n"), at
        return "".join([*pieces, text[kept_to:]])

    def pieces(self, text: str) -> list[str | Aside]:
        """A token's text, with what was set aside in its places."""
        found: list[str | Aside] = []
        for at, piece in enumerate(STAND_IN.split(text)):
            if at % 2:
                found += self.asides[int(piece) : int(piece) + 1]
            else:
                found.append(piece)
        return found

    def as_typed(self, text: str) -> str:
        return "".join(each if isinstance(each, str) else each.typed for each in self.pieces(text))

    def inline(self, text: str) -> list[Token]:
        """The tokens of a piece of this text that Markdown leaves whole, as it does an image's title."""
        return self._markdown.parseInline(text, self._definitions | {"pieces": 0})[0].children or []

    def line_of(self, block: Token, lines_below: int = 0) -> int:
        line = (block.map or [0])[0] + 1 + lines_below
        return line + bisect_left(self._joins, line)

    def place(self, line: int) -> str:
        return self.path if self.is_phrase else f"{self.path}, line {line}"

    def file_of(self, picture: Token) -> str:
        """The path of an image from the workspace's folder."""
        typed = self.as_typed(unquote(str(picture.attrs["src"]))).replace("\\", "/")
        return posixpath.normpath(posixpath.join(posixpath.dirname(self.path), typed))

    def files(self) -> list[str]:
        return [self.file_of(each) for block in self.tokens for each in block.children or [] if each.type == "image"]


@cache
def _renderer() -> MarkdownIt:
    return _parser(with_footnotes=False)


def as_html(tokens: list[Token]) -> str:
    return _renderer().renderer.render(tokens, _renderer().options, {})
