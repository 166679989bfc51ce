"""What a report takes from the workspace besides the results. Each `place` is a file and line, for messages."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Phrase:
    """Words from the report file."""

    text: str
    place: str


@dataclass(frozen=True)
class Author:
    name: str
    affiliations: tuple[str, ...] = ()


@dataclass(frozen=True)
class TitlePage:
    authors: tuple[Author, ...] = ()
    date: str | None = None
    series: str | None = None
    draft_mark: str | None = None

    @property
    def affiliations(self) -> list[str]:
        return list(dict.fromkeys(each for author in self.authors for each in author.affiliations))

    def marks_of(self, author: Author) -> list[int]:
        """The numbers of an author's affiliations. There are none if all the authors have the same."""
        if len({each.affiliations for each in self.authors}) == 1:
            return []
        return [self.affiliations.index(each) + 1 for each in author.affiliations]


@dataclass(frozen=True)
class Term:
    """A term of reference, and the names of the chapters and exhibits that answer it."""

    wording: Phrase
    answers: tuple[Phrase, ...]


@dataclass(frozen=True)
class ChapterChoice:
    """A chapter of the author's own, or a new title or position for one of ours."""

    name: str
    place: str
    is_appendix: bool = False
    title: str | None = None
    after: str | None = None
    before: str | None = None


@dataclass(frozen=True)
class Selection:
    """A table of the author's own, taken from a table of the results."""

    name: str
    place: str
    table: str
    caption: Phrase
    headings: tuple[tuple[str, str], ...]  # each column, and what is printed over it
    where: dict[str, tuple[str, ...]] = field(default_factory=dict)
    across: str | None = None
    decimals: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Plan:
    """The author's report file."""

    title_page: TitlePage = field(default_factory=TitlePage)
    terms: tuple[Term, ...] = ()
    chapters: tuple[ChapterChoice, ...] = ()
    selections: tuple[Selection, ...] = ()
    captions: dict[str, Phrase] = field(default_factory=dict)  # by a name such as figure.catch
    left_out: tuple[Phrase, ...] = ()


@dataclass(frozen=True)
class Extras:
    agency: str | None = None
    logo: str | None = None  # a data URL
    page_size: str = "letter"
    reference_docx: tuple[str, bytes] | None = field(default=None, kw_only=True)  # its name and its content
    templates: dict[str, str] = field(default_factory=dict)  # text by the name of the template that it replaces
    texts: dict[str, str] = field(default_factory=dict)  # Markdown by its path in the workspace
    plan: Plan = field(default_factory=Plan)
    files: dict[str, str] = field(default_factory=dict)  # that the texts show, by path: CSV as text, others as base64
    unreadable: dict[str, str] = field(default_factory=dict)  # why each of the rest could not be read
    bibliographies: dict[str, str] = field(default_factory=dict)  # BibTeX by path; the last has the last word
