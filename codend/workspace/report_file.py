"""text/<stock>/report.yml: an author's choices. They are apart from the stock file, so they refit nothing."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from codend.analysis.settings import Settings, plain_key
from codend.reports.customisation import Author, ChapterChoice, Phrase, Plan, Selection, Term, TitlePage
from codend.warehouse.findings import InputError
from codend.workspace.yaml_file import Document, read_yaml

FILE_NAMES = ("report.yml", "report.yaml")
DRAFT_MARK = "DRAFT: not to be cited."
Words = Annotated[str, Field(min_length=1, max_length=5000)]
OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
Several = Annotated[list[Words], OneOrMore, Field(min_length=1, max_length=200)]


def _or_just(key: str) -> BeforeValidator:
    """Lets the value of a block's main key stand for the block."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value)


def _headings(columns: Any) -> Any:
    """Columns in a list are headed by their names."""
    return (
        {str(name): str(name).replace("_", " ").capitalize() for name in columns} if type(columns) is list else columns
    )


class AuthorSettings(Settings):
    name: Words
    affiliation: Several | None = None


class TermSettings(Settings):
    text: Words
    answered_in: Several


class ChapterSettings(Settings):
    title: Words | None = None
    after: Words | None = None
    before: Words | None = None

    @model_validator(mode="after")
    def _one_position(self) -> Self:
        if self.after and self.before:
            raise ValueError("give after or before, not both")
        return self


class TableSettings(Settings):
    results: Words
    caption: Words
    columns: Annotated[dict[Words, Words], BeforeValidator(_headings), Field(min_length=1, max_length=100)]
    where: dict[Words, Several] = Field(default_factory=dict)
    across: Words | None = None
    decimals: dict[Words, Annotated[int, Field(ge=0, le=12)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _rows_to_spread(self) -> Self:
        if self.across and len(self.columns) < 2:
            raise ValueError("with across, columns needs those that name a row, and then the one with the values")
        return self


Authors = Annotated[list[Annotated[AuthorSettings, _or_just("name")]], OneOrMore, Field(max_length=200)]
Chapters = Annotated[dict[Words, Annotated[ChapterSettings, _or_just("title")]], Field(max_length=100)]


class ReportSettings(Settings):
    authors: Authors = Field(default_factory=list)
    date: Words | None = None
    series: Words | None = None
    draft: Words = "no"
    terms_of_reference: list[TermSettings] = Field(default_factory=list, max_length=100)
    chapters: Chapters = Field(default_factory=dict)
    appendices: Chapters = Field(default_factory=dict)
    tables: dict[Words, TableSettings] = Field(default_factory=dict, max_length=200)
    captions: dict[Words, Words] = Field(default_factory=dict, max_length=200)
    leave_out: Several | None = None


def _place(document: Document, *location: str | int) -> str:
    return str(document.finding(location, "").source_file)


def _name(document: Document, key: str, typed: str) -> str:
    if not re.fullmatch(r"\w{1,60}", typed):
        raise InputError(document.finding((key, typed), "a name has only letters, digits and _, with no .md."))
    return typed.lower()


def _title_page(settings: ReportSettings) -> TitlePage:
    switches = dict.fromkeys(("true", "yes", "on"), DRAFT_MARK) | dict.fromkeys(("false", "no", "off"))
    authors = tuple(Author(each.name, tuple(each.affiliation or ())) for each in settings.authors)
    return TitlePage(authors, settings.date, settings.series, switches.get(plain_key(settings.draft), settings.draft))


def _terms(document: Document, settings: ReportSettings) -> tuple[Term, ...]:
    terms = []
    for at, term in enumerate(settings.terms_of_reference):
        wording = Phrase(term.text, _place(document, "terms_of_reference", at, "text"))
        place = _place(document, "terms_of_reference", at, "answered_in")
        terms.append(Term(wording, tuple(Phrase(name, place) for name in term.answered_in)))
    return tuple(terms)


def _chapters(document: Document, settings: ReportSettings) -> tuple[ChapterChoice, ...]:
    choices: dict[str, ChapterChoice] = {}
    for key, chapters in (("chapters", settings.chapters), ("appendices", settings.appendices)):
        for typed, each in chapters.items():
            if (name := _name(document, key, typed)) in choices:
                raise InputError(document.finding((key, typed), "it is given twice. Keep one."))
            place = _place(document, key, typed)
            choices[name] = ChapterChoice(name, place, key == "appendices", each.title, each.after, each.before)
    return tuple(choices.values())


def _selection(document: Document, typed: str, table: TableSettings) -> Selection:
    return Selection(
        _name(document, "tables", typed),
        _place(document, "tables", typed),
        table.results,
        Phrase(table.caption, _place(document, "tables", typed, "caption")),
        tuple(table.columns.items()),
        {column: tuple(values) for column, values in table.where.items()},
        table.across,
        table.decimals,
    )


def read_report_file(path: Path, name: str) -> Plan:
    document = read_yaml(path, name)
    settings = document.validate(ReportSettings, document.data)
    return Plan(
        _title_page(settings),
        _terms(document, settings),
        _chapters(document, settings),
        tuple(_selection(document, typed, table) for typed, table in settings.tables.items()),
        {typed: Phrase(text, _place(document, "captions", typed)) for typed, text in settings.captions.items()},
        tuple(Phrase(typed, _place(document, "leave_out")) for typed in settings.leave_out or ()),
    )
