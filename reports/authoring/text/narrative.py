"""One Markdown file of the author's. It can quote results and show exhibits, but it is never a template."""

import base64
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePosixPath

from markdown_it.token import Token
from markupsafe import Markup, escape

from ...exhibits.parts import Table
from ...exhibits.picture import Picture
from .. import tables
from ..manuscript import Manuscript
from ..names import AuthorError
from ..numbering import Exhibit, Numbering
from ..pictures import checked_image
from .phrases import Phrases, plain, written
from .source import LABEL, MATH, STAND_IN, Aside, Source, as_html

OPTIONS = re.compile(r"\{((?:\s*(?:#\w{1,60}|width=\d{1,3}%))+)\s*\}")  # after a figure: {#name width=60%}
SHOW = re.compile(r"\s*show\s+(\S.*?)\s*", re.IGNORECASE | re.DOTALL)
TABLE_CAPTION = "Table:"


@dataclass
class Showing:
    """An exhibit at its place in the text. `make` is for one that the text itself defines."""

    line: int
    key: str = ""
    typed_name: str = ""
    make: Callable[[str, Phrases], Exhibit] | None = None


@dataclass
class _Footnotes:
    paragraphs: dict[str, list[Token]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)


def _closing(tokens: list[Token], start: int) -> int:
    level = tokens[start].level
    return next(at for at in range(start + 1, len(tokens)) if tokens[at].level == level and tokens[at].nesting < 0)


def _is_caption(tokens: list[Token]) -> bool:
    return len(tokens) == 3 and tokens[0].type == "paragraph_open" and tokens[1].content.startswith(TABLE_CAPTION)


class Narrative:
    """Reading a text enters its exhibits and equations in the manuscript, so that any other can refer to them."""

    def __init__(self, path: str, text: str, manuscript: Manuscript) -> None:
        self.source, self.manuscript = Source(path, text), manuscript
        manuscript.count_in(path, len(self.source.tokens), sum(each.kind in MATH for each in self.source.asides))
        self.footnotes = _Footnotes()
        self.blocks = list(self._blocks(self.source.tokens))
        self.showings = [each for each in self.blocks if isinstance(each, Showing)]
        for aside in self.source.asides:
            if aside.label:
                self._name_equation(aside)

    def _name_equation(self, aside: Aside) -> None:
        with self.manuscript.at(self.source.place(aside.line)):
            if aside.label in self.manuscript.equations:
                raise AuthorError(f"there is already an equation {aside.label}. Choose another name.")
            self.manuscript.equations.append(str(aside.label))

    def _blocks(self, tokens: list[Token]) -> Iterator[Token | Showing]:
        top = min((token.tag for token in tokens if token.type == "heading_open"), default="")
        at = 0
        while at < len(tokens):
            token = tokens[at]
            is_whole = token.type in ("footnote_reference_open", "table_open", "paragraph_open")
            end = _closing(tokens, at) + 1 if is_whole else at + 1
            following = tokens[end].type if end < len(tokens) else ""
            if token.type == "footnote_reference_open":
                self._define_footnote(tokens[at:end])
            elif _is_caption(tokens[at:end]) and following == "table_open":
                table_end = _closing(tokens, end) + 1
                yield from self._typed_table(tokens[at + 1], tokens[end:table_end])
                end = table_end
            elif token.type == "table_open" and self._has_caption_below(tokens, end):
                yield from self._typed_table(tokens[end + 1], tokens[at:end])
                end += 3
            elif token.type == "paragraph_open":
                yield from self._paragraph(*tokens[at:end])
            elif token.type.startswith("heading"):  # it lies below the chapter's own
                yield token.copy(tag="h3" if token.tag == top else "h4")
            else:
                yield from tokens[at:end]
            at = end

    @staticmethod
    def _has_caption_below(tokens: list[Token], end: int) -> bool:
        """One that stands between two tables is the second's, unless that has its own below it."""
        if not _is_caption(tokens[end : end + 3]):
            return False
        is_between = [each.type for each in tokens[end + 3 : end + 4]] == ["table_open"]
        return not is_between or Narrative._has_caption_below(tokens, _closing(tokens, end + 3) + 1)

    def _define_footnote(self, tokens: list[Token]) -> None:
        label, line = tokens[0].meta["label"], self.source.line_of(tokens[0])
        with self.manuscript.at(self.source.place(line)):
            if self.footnotes.lines.setdefault(label, line) != line:
                raise AuthorError(f"there is already a footnote {label}, at line {self.footnotes.lines[label]}.")
            self.footnotes.paragraphs[label] = [each for each in tokens if each.type == "inline"]
            if not all(each.type.startswith(("paragraph", "inline")) for each in tokens[1:-1]):
                raise AuthorError("a footnote can hold only paragraphs.")

    def _own(
        self, empty: Exhibit, is_named: bool, line: int, make: Callable[[str, Phrases], Exhibit]
    ) -> Iterator[Showing]:
        with self.manuscript.at(self.source.place(line)):
            key = self.manuscript.add(empty, is_named=is_named)
            self.manuscript.place(key, self.source.place(line))
            yield Showing(line, key, make=make)

    def _paragraph(self, opening: Token, words: Token, closing: Token) -> Iterator[Token | Showing]:
        """The exhibits that a paragraph shows follow its words."""
        kept: list[Token] = []
        showings: list[Showing] = []

        def set_show_aside(match: re.Match[str]) -> str:
            for aside in self.source.pieces(match[0]):
                if isinstance(aside, Aside) and aside.kind == "quotation" and (show := SHOW.fullmatch(aside.content)):
                    showings.append(Showing(aside.line, typed_name=show[1]))
                    return ""
            return match[0]

        children = words.children or []
        for token, following in zip(children, [*children[1:], Token("text", "", 0)], strict=False):
            if token.type == "image":
                options = OPTIONS.match(following.content) if following.type == "text" else None
                following.content = following.content[options.end() if options else 0 :]
                showings += self._file(token, words, options[1] if options else "")
            else:
                is_text = token.type == "text"
                kept.append(token.copy(content=STAND_IN.sub(set_show_aside, token.content)) if is_text else token)
        if not showings or any(each.content.strip() or each.type not in ("text", "softbreak") for each in kept):
            yield from (opening, words.copy(children=kept), closing)
        yield from showings

    def _file(self, image: Token, block: Token, options: str) -> Iterator[Showing]:
        path, line = self.source.file_of(image), self.source.line_of(block, image.meta["lines_above"])
        label, width = re.search(r"#(\w+)", options), re.search(r"width=(\d+)", options)
        name = label[1] if label else PurePosixPath(path).stem
        empty = Table(name, "", [], []) if path.lower().endswith(".csv") else Picture(name)

        def make(key: str, phrases: Phrases) -> Exhibit:
            extras, alt = self.manuscript.extras, phrases.write(image.children or [], block)
            caption = phrases.write(self.source.inline(str(image.attrs.get("title", ""))), block) or alt
            try:
                if path in extras.unreadable or path not in extras.files:
                    raise AuthorError(extras.unreadable.get(path, "there is no such file."))
                if isinstance(empty, Picture):
                    return self._picture(Picture(key, caption, plain(alt), source=path), width and int(width[1]))
                if not caption:
                    raise AuthorError('it needs a caption: ![](table.csv "Caption").')
                return tables.of_rows(key, caption, tables.csv_rows(extras.files[path]), path)
            except AuthorError as error:
                raise AuthorError(f"{path}: {error}") from None

        return self._own(empty, bool(label), line, make)

    def _picture(self, picture: Picture, width: int | None) -> Picture:
        if not picture.alt:
            raise AuthorError('it needs alt text, for those who cannot see it: ![what it shows](map.png "Caption").')
        if width is not None and not 0 < width <= 100:
            raise AuthorError("its width must be from 1% to 100%.")
        image = checked_image(base64.b64decode(self.manuscript.extras.files[picture.source]))
        self.manuscript.spend(self.source.path, 0, image.pixels)
        return replace(picture, url=image.url, width=width or image.fitting_width)

    def _typed_table(self, caption: Token, tokens: list[Token]) -> Iterator[Showing]:
        label = re.search(rf"{LABEL}\s*$", caption.content)
        wording = caption.content[len(TABLE_CAPTION) : label.start() if label else None].strip()
        empty = Table(label["label"] if label else PurePosixPath(self.source.path).stem + "_table", "", [], [])
        make = partial(self._table, self.source.inline(wording), caption, tokens)
        return self._own(empty, bool(label), self.source.line_of(caption), make)

    def _table(self, caption: list[Token], block: Token, tokens: list[Token], key: str, phrases: Phrases) -> Table:
        wording = phrases.write(caption, block)
        rows: list[list[str]] = []
        for token in tokens:
            if token.type == "tr_open":
                rows.append([])
            elif token.type == "inline":
                html = phrases.write(token.children or [], token)
                words = plain(html.partition(Markup('<span class="footnote">'))[0])
                rows[-1].append(words if html == escape(words) else tables.Formatted(words, html))
        aligns = [str(token.attrs.get("style", "")) for token in tokens if token.type == "th_open"]
        return tables.of_rows(key, wording, rows, self.source.path, aligns)

    def claim_exhibits(self) -> None:
        """Finds what each `show` names, once every text has been read."""
        for showing in self.showings:
            place = self.source.place(showing.line)
            with self.manuscript.at(place, f"in {{{{ show {showing.typed_name[:80]} }}}},"):
                if showing.typed_name:
                    key = self.manuscript.shown_key_of(showing.typed_name)
                    self.manuscript.place(key, place)
                    showing.key = key

    def _shown(self, showing: Showing, phrases: Phrases) -> str:
        manuscript, numbering, place = self.manuscript, phrases.numbering, self.source.place(showing.line)
        selection = manuscript.selections.get(showing.key)
        with manuscript.at(selection.place if selection else place):
            if showing.make:
                numbering.by_name[showing.key] = showing.make(showing.key, phrases)
            elif selection:
                caption = written(selection.caption, manuscript, numbering)
                numbering.by_name[showing.key] = tables.selected(selection, caption, manuscript.results)
            if showing.key and showing.key not in numbering.labels:
                manuscript.spend(place, len(html := numbering.place(showing.key)))
                return html
        return ""

    def _with_html(self, block: Token | Showing, phrases: Phrases) -> Token:
        if isinstance(block, Showing):
            return Token("html_block", "", 0, content=f"{self._shown(block, phrases)}\n")
        if block.type == "inline":
            words = Token("html_inline", "", 0, content=str(phrases.write(block.children or [], block)))
            return block.copy(children=[words])
        if block.type in ("fence", "code_block"):
            code = phrases.text(block.content, is_code=True)
            return Token("html_block", "", 0, content=f"<pre><code>{code}</code></pre>\n")
        return block

    def render(self, numbering: Numbering) -> Markup:
        phrases = Phrases(self.source, self.manuscript, numbering, self.footnotes.paragraphs)
        html = as_html([self._with_html(block, phrases) for block in self.blocks])
        for label, line in self.footnotes.lines.items():
            with self.manuscript.at(self.source.place(line)):
                if label not in phrases.footnotes_used:
                    raise AuthorError(f"no [^{label}] in this file leads to this footnote.")
        return Markup(html)
