"""Writes the author's words within a paragraph, caption or cell: quotations, equations, citations and footnotes."""

import re
from collections.abc import Mapping, Sequence
from html import unescape

from markdown_it.token import Token
from markupsafe import Markup, escape

from ...customisation import Phrase
from ..manuscript import Manuscript
from ..names import AuthorError, choose
from ..numbering import Numbering
from .quoting import quoted
from .source import Aside, Source, as_html

QUOTED_IN_EQUATION = re.compile(r"\{\{\s*([a-zA-Z_]{3}\w*\.[^{}\\]*)\}\}")  # other double braces are LaTeX's
NUMBERED = ("figure", "table", "chapter", "equation")


def plain(html: str) -> str:
    """Without markup. An equation is put into words."""
    return " ".join(unescape(re.sub(r"<[^>]*>", "", re.sub(r'<img [^>]*?alt="([^"]*)"[^>]*>', r"\1", html))).split())


class Phrases:
    """Of one source, for one document."""

    def __init__(
        self,
        source: Source,
        manuscript: Manuscript,
        numbering: Numbering,
        footnotes: Mapping[str, Sequence[Token]] | None = None,
    ) -> None:
        self.source, self.manuscript, self.numbering, self.footnotes = source, manuscript, numbering, footnotes
        self.footnotes_used: set[str] = set()

    def _quotation(self, expression: str, place: str) -> Markup:
        manuscript, results = self.manuscript, self.manuscript.results
        name, _, style = (part.strip() for part in expression.partition("|"))
        if name.lower().startswith("show "):
            raise AuthorError("an exhibit can be shown only from a paragraph.")
        first, *keys = (key.strip() for key in name.split("."))
        first = choose(first, [*NUMBERED, *results.summary, *results.table_names()], "result")
        if first in ("figure", "table"):
            return self.numbering.refer(manuscript.shown_key_of(".".join([first, *keys])))
        if first in NUMBERED:
            names = manuscript.chapters if first == "chapter" else manuscript.equations
            part = f"{first}.{choose('.'.join(keys), names, first)}"
            manuscript.mentions.setdefault(part, place)
            return self.numbering.refer_to_part(part)
        return escape(quoted(results, first, keys, style))

    def _equation(self, aside: Aside, place: str) -> Markup:
        from .equations import typeset

        def value(match: re.Match[str]) -> str:
            return plain(self._quotation(match[1], place)).replace(",", "{,}").replace("−", "-")

        html = typeset(QUOTED_IN_EQUATION.sub(value, aside.content), is_display=aside.kind == "display")
        if not aside.label:
            return html
        number = self.numbering.number_equation(aside.label)
        numbered = '<span class="equation" id="equation-{0}">{1}<span class="equation-number">({0})</span></span>'
        return Markup(numbered).format(number, html)

    def _aside(self, aside: Aside) -> Markup:
        place, references = self.source.place(aside.line), self.manuscript.references
        with self.manuscript.at(place, f"in {aside.typed[:80]},"):
            match aside.kind:
                case "quotation":
                    return self._quotation(aside.content, place)
                case "unclosed":
                    raise AuthorError("{{ is never closed. End it with }}, or write \\{{ for the brackets themselves.")
                case "citations":
                    return references.in_brackets(aside.content)
                case "citation" if self.manuscript.extras.bibliographies:
                    return references.in_sentence(aside.content)
                case "equation" | "display":
                    return self._equation(aside, place)
        return escape(aside.typed)

    def text(self, marked: str, *, is_code: bool = False) -> Markup:
        """Code is printed as typed, but can quote results."""
        parts = []
        for piece in self.source.pieces(marked):
            if isinstance(piece, str):
                parts.append(escape(piece))
            else:
                parts.append(escape(piece.typed) if is_code and piece.kind != "quotation" else self._aside(piece))
                self.manuscript.spend(self.source.place(piece.line), len(parts[-1]))
        return Markup().join(parts)

    def _footnote(self, label: str) -> Markup:
        if self.footnotes is None:
            raise AuthorError("a footnote cannot stand here.")
        self.footnotes_used.add(label := choose(label, self.footnotes, "footnote"))
        within = Phrases(self.source, self.manuscript, self.numbering)
        paragraphs = (within.write(each.children or [], each) for each in self.footnotes[label])
        note = Markup(" ").join(paragraphs).replace("\n", " ")  # WeasyPrint would keep a footnote's line breaks
        return Markup('<span class="footnote">{}</span>').format(note)

    def _token(self, token: Token) -> str:
        match token.type:
            case "text":
                return self.text(token.content)
            case "code_inline":
                return Markup("<code>{}</code>").format(self.text(token.content, is_code=True))
            case "footnote_ref":
                return self._footnote(token.meta["label"])
            case "image":
                raise AuthorError("a figure or table can be shown only from a paragraph.")
            case "broken_image":
                raise AuthorError(
                    'write a figure as ![alt text](map.png "Caption"). Put a path with spaces between < and >, '
                    "and \\ before a quotation mark in the caption."
                )
            case "link_open":
                token = token.copy(
                    attrs={name: self.source.as_typed(str(value)) for name, value in token.attrs.items()}
                )
        return as_html([Token("inline", "", 0, children=[token])])

    def write(self, tokens: Sequence[Token], block: Token) -> Markup:
        """`block` is the paragraph or cell that holds the tokens."""
        parts, breaks = [], 0
        for token in tokens:
            breaks += token.type in ("softbreak", "hardbreak")
            place = self.source.place(self.source.line_of(block, token.meta.get("lines_above", breaks)))
            with self.manuscript.at(place):
                parts.append(self._token(token))
                self.manuscript.spend(place, len(parts[-1]))
        return Markup("".join(parts))


def written(phrase: Phrase, manuscript: Manuscript, numbering: Numbering) -> Markup:
    """Words from the report file."""
    source = Source(phrase.place, phrase.text, is_phrase=True)
    return Phrases(source, manuscript, numbering).write(source.tokens[0].children or [], source.tokens[0])
