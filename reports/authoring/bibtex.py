"""Reads BibTeX and BibLaTeX entries, and writes each in the style of our own references."""

import html
import logging
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from bibtexparser.entrypoint import parse_string
from bibtexparser.middlewares.names import parse_single_name_into_parts, split_multiple_persons_names
from bibtexparser.model import Entry, ParsingFailedBlock
from markupsafe import Markup, escape
from pylatexenc.latex2text import LatexNodes2Text, MacroTextSpec, get_default_latex_context_db

from .names import AuthorError
from .work import Work

MOST_CHARACTERS = 20_000  # of a field, once its abbreviations are written out
MOST_AUTHORS = 10
ITALIC, UPRIGHT = "\ue001", "\ue002"  # private characters, which outlast the escaping of the text
OTHER_NAMES = {"journaltitle": "journal", "location": "address", "issue": "number"}
THESES = {"phdthesis": "PhD thesis", "mastersthesis": "Master’s thesis"}

logging.getLogger("bibtexparser").setLevel(logging.CRITICAL)  # a broken entry is reported where it is cited
logging.getLogger("pylatexenc").setLevel(logging.CRITICAL)
_MACROS = get_default_latex_context_db()
_MACROS.add_context_category(
    "references",
    macros=[MacroTextSpec(name, f"{ITALIC}%s{UPRIGHT}") for name in ("emph", "textit", "textsl")]
    + [MacroTextSpec("url", "%s")],
    prepend=True,
)
_LATEX = LatexNodes2Text(_MACROS)  # it is given no folder, so \input reads nothing


def _text(latex: str) -> str:
    latex = re.sub(r"\{\\(?:it|em|itshape)\b\s*", r"\\emph{", html.unescape(latex.replace("\\&", "&")))
    latex = re.sub(r"<(i|em)>(.*?)</\1>", r"\\emph{\2}", latex)  # as publishers' sites export it
    text = _LATEX.latex_to_text(re.sub(r"(?<!\\)([%&#])", r"\\\1", latex))
    text = re.sub("\N{LATIN SMALL LETTER DOTLESS I}(?=[\u0300-\u036f])", "i", text)
    return " ".join(unicodedata.normalize("NFC", text).split())


def _joined_parts(value: str) -> list[str]:
    """The parts of `jan # " 1"`."""
    parts, depth, is_quoted, start = [], 0, False, 0
    for sign in re.finditer(r'\\.|[{}"#]', value):
        depth += {"{": 1, "}": -1}.get(sign[0], 0)
        is_quoted ^= sign[0] == '"' and not depth
        if sign[0] == "#" and not depth and not is_quoted:
            parts.append(value[start : sign.start()].strip())
            start = sign.end()
    return [*parts, value[start:].strip()]


def _person(typed: str) -> tuple[str, str]:
    """As cited, and as listed. A body such as {NEFSC (Northeast Fisheries Science Center)} is cited by its start."""
    parts = parse_single_name_into_parts(typed, strict=False)
    surname, given = _text(" ".join([*parts.von, *parts.last])), _text(" ".join(parts.first))
    if not given:
        return surname.partition(" (")[0], surname
    if "," not in typed and re.fullmatch(r"([A-Z]\.?){1,3}", surname):  # Smith JA
        surname, given = given, surname
    initials = ""
    for name in re.findall(r"-?[^\W\d_]+", given):
        is_initials = name.isupper() and len(name) <= 4
        initials += name if is_initials else name[: 1 + name.startswith("-")]
    return surname, " ".join([surname, initials, *(_text(each).rstrip(".") for each in parts.jr)])


def _people(typed: str) -> tuple[str, str]:
    names = split_multiple_persons_names(re.sub(r",?\s+(and\s+)?et\.?[\s~]al\.?$", " and others", typed))
    has_more = names[-1].strip("{}").lower() == "others" and len(names) > 1
    people = [_person(name) for name in names[: len(names) - has_more][:MOST_AUTHORS]]
    cited = f"{people[0][0]} et al." if has_more or len(people) > 2 else " and ".join(each for each, _ in people)
    listed = ", ".join(each for _, each in people)
    return cited, listed + (", et al" if len(names) > len(people) else "")


def _publication(kind: str, fields: Mapping[str, str]) -> list[str]:
    """The sentences that follow the title."""

    def text(name: str) -> str:
        return _text(fields.get(name, ""))

    def joined(between: str, *parts: str) -> str:
        return between.join(filter(None, parts))

    pages = re.sub(r"\s*[-–—]+\s*", "–", text("pages"))
    if "journal" in fields:
        issue = f"{text('volume')}({text('number')})" if text("volume") and text("number") else ""
        return [joined(": ", joined(" ", text("journal"), issue or text("volume") or text("number")), pages)]
    sentences = []
    if "booktitle" in fields and "title" in fields and kind != "book":
        editors = f"{_people(fields['editor'])[1]} (ed.)" if "editor" in fields else ""
        sentences.append("In: " + joined(", ", editors, text("booktitle")))
    if edition := text("edition"):
        edition += {"1": "st", "2": "nd", "3": "rd"}.get(edition, "th") if edition.isdecimal() else ""
        sentences.append(edition if re.search(r"\bed", edition, re.IGNORECASE) else f"{edition} edition")
    series = joined(" ", text("series"), text("type") or THESES.get(kind, ""), text("volume"), text("number"))
    body = text("publisher") or text("institution") or text("school") or text("organization")
    if series and series == text("number"):
        series = f"{'Report' if 'report' in kind else 'No.'} {series}"
    extent = f"{pages} p" if pages.isdecimal() and not sentences else f"p. {pages}" if pages[:1].isdecimal() else pages
    return [*sentences, series, joined(", ", body, text("address")), text("howpublished"), extent]


def _work(kind: str, fields: Mapping[str, str]) -> Work:
    bodies = [f"{{{fields[name]}}}" for name in ("institution", "organization", "publisher") if name in fields]
    makers = fields.get("author") or fields.get("editor") or next(iter(bodies), None)
    title = _text(fields.get("title") or fields.get("booktitle") or "")
    if not makers or not title:
        raise AuthorError(f"has no {'title' if makers else 'author, editor or institution'}.")
    cited, listed = _people(makers)
    if "shortauthor" in fields and (short := _people(fields["shortauthor"])[0]) != cited:
        cited, listed = short, f"{short} ({listed})"
    if "editor" in fields and "author" not in fields:
        listed += " (ed.)"
    dated = _text(fields.get("year") or fields.get("date") or "n.d.")
    year = match[0] if (match := re.search(r"\d{4}", dated)) else dated
    doi = re.sub(r"^(https?://(dx\.)?doi\.org/|doi:\s*)|[\\{}]", "", fields.get("doi", ""), flags=re.IGNORECASE)
    sentences = [title, *_publication(kind, fields), _text(fields.get("note", ""))]
    rest = " ".join(each if each[-1] in ".?!" else f"{each}." for each in sentences if each)
    link = f"https://doi.org/{doi}" if doi else re.sub(r"\\url|[\\{}]", "", fields.get("url", ""))
    italics = re.sub(f"{ITALIC}([^{ITALIC}{UPRIGHT}]*){UPRIGHT}", r"<i>\1</i>", str(escape(f"{rest} {link}".strip())))
    return Work(cited, year, listed, title, Markup(re.sub(f"[{ITALIC}{UPRIGHT}]", "", italics)), doi.lower())


class Library:
    """One .bib file. Such files grow for years, so a fault matters only in an entry that is cited."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        parsed = parse_string(text, parse_stack=[])
        self._strings: dict[str, str] = {}
        self.entries: dict[str, list[Any]] = {}  # by key in lower case, as BibTeX compares them
        for block in parsed.blocks:
            block = getattr(block, "ignore_error_block", None) or block
            if isinstance(block, Entry):
                self.entries.setdefault(block.key.lower(), []).append(block)
            elif isinstance(block, ParsingFailedBlock) and (
                key := re.match(r"@\w+\s*[{(]\s*([^\s,]+)", block.raw or "")
            ):
                self.entries.setdefault(key[1].lower(), []).append(block)
        for string in parsed.strings:
            self._strings[string.key.lower()] = string.value

    def _value(self, typed: str, budget: list[int]) -> str:
        """`budget` holds the characters that may still be written out, since abbreviations can hold each other."""
        budget[0] -= len(typed) + 50
        if budget[0] < 0:
            raise AuthorError(f"has a field of over {MOST_CHARACTERS:,} characters.")
        pieces = []
        for part in _joined_parts(typed):
            if part[:1] in '{"':
                pieces.append(part[1:-1])
            elif part.lower() in self._strings:
                pieces.append(self._value(self._strings[part.lower()], budget))
            elif part[0].isdecimal():
                pieces.append(part)
            else:
                raise AuthorError(f"uses {part[:40]}, which no @string defines. Put it in braces.")
        return "".join(pieces)

    def _fields(self, entry: Entry) -> dict[str, str]:
        used = "author editor shortauthor title booktitle journal year date volume number pages edition series type"
        used += " publisher institution school organization address howpublished note doi url crossref"
        typed = {OTHER_NAMES.get(each.key.lower(), each.key.lower()): each.value for each in reversed(entry.fields)}
        values = {name: self._value(typed[name], [MOST_CHARACTERS]).strip() for name in used.split() if name in typed}
        return {name: value for name, value in values.items() if value.strip("{} ")}

    def _read(self, entry: Any) -> Work:
        try:
            if not isinstance(entry, Entry):
                raise AuthorError("is not valid BibTeX. Check its braces and commas.")
            fields = self._fields(entry)
            if name := fields.get("crossref"):
                if not isinstance(parent := self.entries.get(name.lower(), [None])[0], Entry):
                    raise AuthorError(f"has the crossref {name}, which is not in the file.")
                inherited = self._fields(parent)
                fields = {"booktitle": inherited.get("title", "")} | inherited | fields
            return _work(entry.entry_type.lower(), fields)
        except AuthorError as error:
            raise AuthorError(f"the entry at {self.path}, line {entry.start_line + 1} {error}") from None
        except Exception as error:  # the libraries raise many kinds
            raise AuthorError(f"the entry at {self.path}, line {entry.start_line + 1} cannot be read.") from error

    def work(self, key: str) -> Work:
        entries = self.entries[key]
        if len(works := {self._read(entry) for entry in entries}) > 1:
            lines = " and ".join(str(entry.start_line + 1) for entry in entries)
            raise AuthorError(f"{self.path} has different entries with the key {key}, at lines {lines}. Keep one.")
        return works.pop()
