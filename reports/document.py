"""Assembles the full report and the summary, each as one self-contained HTML document."""

import re
import traceback
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from string import ascii_uppercase

from markupsafe import Markup

from . import templating
from .authoring.arrangement import anchor_of, arranged, by_chapter
from .authoring.bibliography import WORKS, References
from .authoring.choices import SOURCES, check_mentions, read_texts, recaption, terms_of_reference
from .authoring.manuscript import Manuscript
from .authoring.numbering import Exhibit, Numbering
from .authoring.omissions import without_empty_headings, without_omitted
from .authoring.text.footnotes import as_endnotes
from .chapters.provenance.sources import sources_table
from .customisation import Extras
from .drawing.marks import Drawing
from .exhibits import plotting
from .exhibits.parts import Figure, Section, Table
from .fonts import embedded_face
from .formats.svg import svg_url
from .outline import CHAPTER_NAMES, Chapter, entries
from .results import Results, ResultsError


@dataclass(frozen=True)
class Document:
    html: str
    exhibits: list[Exhibit]

    def with_pictures(self, url_of: Callable[[Drawing], str]) -> str:
        drawings = {at: each.drawing for at, each in enumerate(self.exhibits) if isinstance(each, Figure)}
        return re.sub(r"<picture (\d+)>", lambda match: url_of(drawings[int(match[1])]), self.html)

    def for_screen(self) -> str:
        """A browser gives a picture no font but its own, and has no pages to put footnotes on."""
        page = as_endnotes(self.with_pictures(lambda drawing: svg_url(drawing, embedded_face())))
        return page.replace("</style>", f"{embedded_face()}{embedded_face('Semibold')}</style>", 1)


@contextmanager
def _blaming_templates(extras: Extras) -> Iterator[None]:
    try:
        yield
    except ResultsError:
        raise
    except Exception as error:
        if not extras.templates:
            raise
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename.startswith("<")]
        name = getattr(error, "name", None)
        names = ", ".join(f"templates/{each}" for each in ([name] if name in extras.templates else extras.templates))
        raise ResultsError(f"{names}{f', line {lines[-1]}' if lines else ''}: the template fails: {error}") from error


def _sections(results: Results, cache: Path | None) -> dict[str, list[Section]]:
    """An exhibit that names no source takes the tables that its section read."""
    found: dict[str, list[Section]] = {name: [] for name in CHAPTER_NAMES}
    with plotting.house_style(cache):
        for entry in entries():
            results.tables_read.clear()
            if section := entry.build(results):
                read = ", ".join(sorted(results.tables_read))
                exhibits = [replace(each, source=each.source or read) for each in section.exhibits if each]
                found[entry.chapter].append(replace(section, exhibits=exhibits))
    return found


def _numbered_titles(chapters: Sequence[Chapter]) -> Iterator[tuple[Chapter, str, str]]:
    """Each chapter with its heading, and with what a reference to it says."""
    numbers = count(1)
    letters = (letter * length for length in count(1) for letter in ascii_uppercase)
    for chapter in chapters:
        if chapter.kind == "numbered":
            number = next(numbers)
            yield chapter, f"{number}. {chapter.title}", f"Chapter\N{NO-BREAK SPACE}{number}"
        elif chapter.kind == "appendix":
            letter = next(letters)
            yield chapter, f"Appendix {letter}. {chapter.title}", f"Appendix\N{NO-BREAK SPACE}{letter}"
        else:
            yield chapter, chapter.title, chapter.title


class _Composer:
    def __init__(self, results: Results, extras: Extras, cache: Path | None) -> None:
        self.results, self.extras = results, extras
        self.environment = templating.environment(extras)
        self.environment.globals |= {
            "labels": results.labels,
            "year_months": results.year_months,
            "advice_months": results.advice_months,
        }
        self.chapters = arranged(extras.plan.chapters, extras.texts)
        names = [chapter.name for chapter in self.chapters]
        paths = by_chapter(extras.texts, names)
        self.sections = _sections(results, cache)
        works = WORKS | {name: work for entry in entries() for name, work in entry.works.items()}
        self.references = References(works, extras.bibliographies)
        ours = [each for part in self.sections.values() for section in part for each in section.exhibits if each]
        by_name = {each.name: each for each in (*ours, Table(SOURCES, "", [], []))}
        self.manuscript = Manuscript(results, extras, by_name, self.references)
        self.manuscript.chapters = names
        self.texts = read_texts({name: paths[name] for name in names if name in paths}, self.manuscript)
        self._use(moved=self.manuscript.placed)

    def _text(self, chapter: str) -> Markup:
        return self.texts[chapter].render(self.numbering) if chapter in self.texts else Markup()

    def _use(self, moved: Collection[str], full: Numbering | None = None) -> None:
        """Starts a document's numbers."""
        exhibits = full.by_name if full else self.manuscript.exhibits
        self.numbering = numbering = Numbering(self.environment, exhibits, full, moved, self.manuscript.left_out)
        self.environment.globals |= {
            "show": numbering.show,
            "shows": numbering.shows,
            "has": numbering.has,
            "ref": numbering.refer,
            "see": numbering.see,
            "cite": self.references.cite_ours,
            "text": self._text,
            "summary": self.results.summary,
            "extras": self.extras,
        }

    def _render(self, template: str, values: Mapping[str, object]) -> Markup:
        return Markup(without_omitted(self.environment.get_template(template).render(values)))

    def _section(self, section: Section) -> Markup:
        """With any exhibits that its template has not placed."""
        words = self._render(section.template, section.values)
        html = Markup("\n").join([words, *(self.numbering.show(each.name) for each in section.exhibits if each)])
        return Markup(without_empty_headings(html)) if self.manuscript.placed or self.manuscript.left_out else html

    def _sources(self) -> Markup:
        numbering = self.numbering
        table = sources_table(self.results, numbering.labels, numbering.by_name)
        numbering.by_name[SOURCES] = replace(table, caption=numbering.by_name[SOURCES].caption or table.caption)
        return numbering.show(SOURCES)

    def _chapter(self, chapter: Chapter) -> Markup:
        """The author's words come first. The summary's template places them itself."""
        parts: list[Markup] = [self._text(chapter.name)] if chapter.name != "summary" else []
        parts += [self._section(section) for section in self.sections.get(chapter.name, [])]
        if chapter.name == "terms_of_reference":
            parts.append(terms_of_reference(self.manuscript, self.numbering))
        if chapter.name == "provenance":
            parts.append(self._sources())
        return Markup("\n").join(parts)

    def _document(self, html: str) -> Document:
        self.manuscript.check()
        return Document(self.references.resolve(self.numbering.resolve(html)), list(self.numbering.by_name.values()))

    def full(self) -> Document:
        recaption(self.manuscript, self.numbering)
        bodies = {chapter.name: self._chapter(chapter) for chapter in self.chapters}
        whole = "".join(bodies.values())
        self.references.assign_letters(whole)
        bodies["references"] = self.references.list_for(whole) + bodies["references"]
        chapters = []
        for chapter, title, label in _numbered_titles([each for each in self.chapters if bodies[each.name].strip()]):
            chapters.append(dict(name=anchor_of(chapter), kind=chapter.kind, title=title, body=bodies[chapter.name]))
            self.numbering.parts[f"chapter.{chapter.name}"] = (anchor_of(chapter), label)
        check_mentions(self.manuscript, self.numbering)
        values = {"chapters": chapters, "last_year": self.results.last_year, "left_out": self.manuscript.left_out}
        return self._document(self._render("report.html", values))

    def summary(self) -> Document:
        texts = [self.texts[name] for name in ("summary", "special_comments") if name in self.texts]
        self._use(moved=[showing.key for text in texts for showing in text.showings], full=self.numbering)
        values = {
            section.template.removesuffix(".html"): section.values
            for part in self.sections.values()
            for section in part
        }
        html: str = self._render(
            "summary.html",
            {**values["status"], "outlook": values.get("projections"), "last_year": self.results.last_year},
        )
        if works := self.references.list_for(html):
            listed = f'<section class="references"><h2>References</h2>{works}</section></main>'
            html = str(html).replace("</main>", listed, 1)
        return self._document(html)


def compose(
    results: Results, extras: Extras, cache: Path | None = None
) -> tuple[dict[str, Document], dict[str, Table]]:
    """Both documents, and each table by the name of its CSV file. `cache` keeps drawings between runs."""
    composer = _Composer(results, extras, cache)
    with _blaming_templates(extras):
        full, numbering = composer.full(), composer.numbering
        documents = {"full": full, "summary": composer.summary()}
    tables = [numbering.by_name[name] for name in numbering.labels]
    numbered = enumerate((each for each in tables if isinstance(each, Table)), start=1)
    return documents, {
        f"{number:02}_{re.sub(r'[^a-z0-9]+', '_', table.name.lower())[:60]}": table for number, table in numbered
    }
