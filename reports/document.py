"""Assembles the full report and the summary, each as one self-contained HTML document."""

import re
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from string import ascii_uppercase

from markupsafe import Markup

from . import templating
from .authoring import narrative
from .authoring.bibliography import WORKS
from .authoring.numbering import Numbering
from .chapters.provenance.sources import sources_table
from .customisation import Extras
from .drawing.marks import Drawing
from .exhibits import plotting
from .exhibits.parts import Figure, Section, Table
from .fonts import embedded_face
from .formats.svg import svg_url
from .outline import CHAPTER_NAMES, CHAPTERS, Chapter, entries
from .results import Results, ResultsError


@dataclass(frozen=True)
class Document:
    html: str
    exhibits: list[Figure | Table]

    def with_pictures(self, url_of: Callable[[Drawing], str]) -> str:
        drawings = {at: each.drawing for at, each in enumerate(self.exhibits) if isinstance(each, Figure)}
        return re.sub(r"<picture (\d+)>", lambda match: url_of(drawings[int(match[1])]), self.html)

    def for_screen(self) -> str:
        """A browser gives a picture no font but its own."""
        page = self.with_pictures(lambda drawing: svg_url(drawing, embedded_face()))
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


class _Composer:
    def __init__(self, results: Results, extras: Extras, cache: Path | None) -> None:
        self.results, self.extras = results, extras
        self.environment = templating.environment(extras)
        self.texts = narrative.by_chapter(extras.texts, CHAPTER_NAMES)
        self.sections = _sections(results, cache)
        self.works = WORKS | {name: work for entry in entries() for name, work in entry.works.items()}
        self.cited: set[str] = set()
        exhibits = {
            each.name: each for part in self.sections.values() for section in part for each in section.exhibits if each
        }
        self._use(Numbering(self.environment, exhibits))

    def _cite(self, work: str) -> str:
        self.cited.add(self.works[work])
        return work

    def _text(self, chapter: str) -> Markup:
        path = self.texts.get(chapter)
        return narrative.render(path, self.extras.texts[path], self.results, self.numbering) if path else Markup()

    def _use(self, numbering: Numbering) -> None:
        self.numbering = numbering
        exhibits = {"show": numbering.show, "has": numbering.has, "ref": numbering.refer, "see": numbering.see}
        others = {"cite": self._cite, "text": self._text, "summary": self.results.summary, "extras": self.extras}
        self.environment.globals |= exhibits | others

    def _render(self, template: str, values: Mapping[str, object]) -> Markup:
        return Markup(self.environment.get_template(template).render(values))

    def _chapter(self, chapter: Chapter) -> Markup:
        """The author's words, then each section with any exhibits that its template has not placed."""
        parts: list[Markup] = [self._text(chapter.name)] if chapter.name != "summary" else []
        for section in self.sections[chapter.name]:
            parts.append(self._render(section.template, section.values))
            parts += [self.numbering.show(each.name) for each in section.exhibits if each]
        if chapter.name == "provenance":
            self.numbering.by_name["sources"] = sources_table(
                self.results, self.numbering.labels, self.numbering.by_name
            )
            parts.append(self.numbering.show("sources"))
        return Markup("\n").join(parts)

    def _document(self, template: str, values: Mapping[str, object]) -> Document:
        return Document(self.numbering.resolve(self._render(template, values)), list(self.numbering.by_name.values()))

    def full(self) -> Document:
        bodies = {chapter.name: self._chapter(chapter) for chapter in CHAPTERS}
        bodies["references"] = (
            Markup().join(Markup("<p>{}</p>").format(work) for work in sorted(self.cited)) + bodies["references"]
        )
        prefixes = {
            "numbered": (f"{n}. " for n in range(1, 99)),
            "appendix": (f"Appendix {a}. " for a in ascii_uppercase),
        }
        chapters = [
            dict(
                name=each.name,
                kind=each.kind,
                title=next(prefixes.get(each.kind, iter([""]))) + each.title,
                body=bodies[each.name],
            )
            for each in CHAPTERS
            if bodies[each.name].strip()
        ]
        return self._document("report.html", {"chapters": chapters, "last_year": self.results.last_year})

    def summary(self) -> Document:
        self._use(Numbering(self.environment, self.numbering.by_name, self.numbering))
        values = {
            section.template.removesuffix(".html"): section.values
            for part in self.sections.values()
            for section in part
        }
        return self._document(
            "summary.html",
            {**values["status"], "outlook": values.get("projections"), "last_year": self.results.last_year},
        )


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
