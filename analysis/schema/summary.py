"""summary.json as a whole, and the tables that record where the data came from."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from .archive import ArchiveComparison
from .common import MethodSummary, Number, SettingsJson, Warned
from .file_data import FileDescription
from .fishery import Fishery
from .projections import Advice, Projections
from .status import Status
from .surveys import Surveys
from .tables import IntegerColumn, TextColumn

FORMAT_VERSION = 1


class IndexDescription(TypedDict):
    """How to speak of an index."""

    label: str
    """Its name in a sentence."""
    unit: str | None
    """Its unit, where that is known."""
    source: Literal["records", "series", "ages"]
    """Whether it is estimated from survey records, supplied as a series, or a range of another index's ages."""
    settings_key: str | None
    """Its key under indices in the stock file, where it has one."""


class SurveyPlace(TypedDict):
    """Where an index falls in the fishing year."""

    year_shift: int
    """What is added to its years, and its ages, to give those that methods and status use."""
    time: Number
    """The fraction of the fishing year at which it is taken, where that is known."""


class FishingYear(Warned):
    """The stock's year. Catch, methods, status and advice go by it, and the survey tables by the calendar."""

    first_month: int
    """Its first month, from 2 to 12."""
    is_named_by_end: bool
    """Whether its number is that of the calendar year in which it ends, not starts."""
    indices: dict[str, SurveyPlace]
    """Each index's place in it, by the index's name."""


class Management(TypedDict):
    status: Status
    """Where the stock stands."""
    previous_status: Status | None
    """The same under the previous rules, where those are given."""
    projections: Projections | None
    """The projections, where they are asked for and can be made."""
    advice: Advice | None
    """The catch advice, where it is asked for."""


class Summary(Management):
    """The record of one assessment."""

    format_version: int
    """The version of this format, which is 1."""
    stock: str
    """The stock's id."""
    name: str
    """The stock's name."""
    simulated: bool
    """Whether its data are simulated."""
    methods: dict[str, MethodSummary]
    """Each method's result, by the method's name."""
    surveys: Surveys
    """The analyses of survey records."""
    fishery: Fishery
    """The analyses of commercial records."""
    indices: dict[str, IndexDescription]
    """Each index, by its name."""
    fishing_year: NotRequired[FishingYear]
    """The stock's year, where it is not the calendar year."""
    file: NotRequired[FileDescription]
    """The method's own file, where one was fitted. Of several, it is that of the model that status rests on."""
    settings: SettingsJson
    """The stock file, with its defaults filled in."""
    given_settings: dict[str, str]
    """Each setting as it was typed, by its dotted key."""
    tables: dict[str, str]
    """The mart or analysis behind each CSV table, by the table's name."""
    archive: ArchiveComparison | None
    """The comparison with the latest archive, where there is one."""
    codend_version: str
    """The version of codend that wrote the results."""
    versions: dict[str, str]
    """The versions of Python and the main libraries."""


class FileFit(MethodSummary):
    """What `codend fit` prints: the keys of the method's result, and these where the settings ask for them."""

    status: NotRequired[Status]
    """Where the stock stands."""
    previous_status: NotRequired[Status]
    """The same under the previous rules."""
    projections: NotRequired[Projections]
    """The projections."""
    advice: NotRequired[Advice]
    """The catch advice."""


class SourceFile(TypedDict):
    """One row per file that the stock's estimates draw on."""

    source_file: str
    """Its path in the workspace."""
    read_as: str
    """The table or layout that it was read as."""
    row_count: int
    """The number of its rows."""
    sha256: str
    """Its checksum."""


class DataTests(TypedDict):
    """One row per test of the data."""

    layer: TextColumn
    """The layer of the warehouse that is tested."""
    test: TextColumn
    """The test's name."""
    status: TextColumn
    """Its outcome."""


class DataWarnings(TypedDict):
    """One row per warning about the stock's data."""

    source_file: TextColumn
    """The file that it is about."""
    source_row: IntegerColumn
    """The row, where it is about one."""
    problem: TextColumn
    """The warning."""
    check: TextColumn
    """The check that raised it."""


class DataCorrections(TypedDict):
    """One row per correction in codend.yml and file that it changes. The values of fishery records are withheld."""

    source_file: TextColumn
    """The file that is corrected."""
    source_row: IntegerColumn
    """The first row that is corrected."""
    row_count: IntegerColumn
    """The number of rows that are corrected."""
    record: TextColumn
    """The columns and values that name the record."""
    change: TextColumn
    """What is changed or excluded, and what follows from that."""
    reason: TextColumn
    """The reason that was given."""


TABLES = {
    "source_files": SourceFile,
    "data_tests": DataTests,
    "data_warnings": DataWarnings,
    "data_corrections": DataCorrections,
}
