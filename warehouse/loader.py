"""Loads every file of a workspace into the raw tables. Each raw row keeps its file and row number."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from .columns import SQL_TYPES, Column, plain_name
from .findings import Finding, InputError, did_you_mean
from .input_tables import INPUT_TABLES, Table
from .layouts import LAYOUTS
from .layouts.layout import Layout
from .layouts.repeats import insert_once
from .mapping import TableMapping
from .readers.convert import convert
from .readers.files import DataFile, open_sheets, title_and_suffix, unpacked
from .readers.headers import has_required, unused_columns
from .readers.sheet import Sheet

TABLES = {table.name: table for table in INPUT_TABLES}
VOCABULARY = frozenset(
    spelling
    for definition in (*INPUT_TABLES, *LAYOUTS)
    for column in definition.columns
    for spelling in column.spellings
)


@dataclass(frozen=True)
class LoadedSheet:
    source_file: str
    read_as: str
    row_count: int
    sha256: str


def column_definitions(columns: Iterable[Column]) -> str:
    return ", ".join(f'"{column.name}" {SQL_TYPES[column.kind]}' for column in columns)


def _table_named(titles: Iterable[str]) -> Table | None:
    """The table whose name a title starts with: survey_tows_2019 is survey_tows."""
    for title in map(plain_name, titles):
        for name in sorted(TABLES, key=len, reverse=True):
            if title.startswith(name) and not title[len(name) : len(name) + 1].isalpha():
                return TABLES[name]
    return None


class Loader:
    """Reads files one by one, and collects all their problems before refusing any."""

    def __init__(
        self, connection: DuckDBPyConnection, mappings: Sequence[TableMapping] = (), scratch: Path | None = None
    ) -> None:
        self.connection, self.mappings, self.scratch = connection, mappings, scratch
        self._vocabulary = VOCABULARY | {plain_name(name) for mapping in mappings for name in mapping.columns}
        self._mappings_used: set[str] = set()
        self.sheets: list[LoadedSheet] = []
        self.warnings: list[Finding] = []
        self._problems: list[Finding] = []
        self._layouts: dict[str, Layout] = {}
        place = "source_file varchar, source_row bigint"
        connection.execute("create schema if not exists raw")
        for table in INPUT_TABLES:
            connection.execute(f"create table raw.{table.name} ({place}, {column_definitions(table.columns)})")
        for layout in LAYOUTS:
            connection.execute(f"create temp table {layout.name} ({place}, {column_definitions(layout.columns)})")

    def load(self, files: Sequence[DataFile]) -> None:
        for file in files:
            try:
                with unpacked(file, self.scratch) as members:
                    for member in members:
                        self._load_file(member)
            except InputError as error:
                self._problems += error.findings
        unused = [mapping.table for mapping in self.mappings if mapping.table not in self._mappings_used]
        self.warnings += [
            Finding(f"tables.{table} matches no file.", "codend.yml", check="unread files") for table in unused
        ]
        self._refuse_copies()
        if not self._problems:
            self._fill_from_layouts()
        if self._problems:
            raise InputError(*self._problems)

    def _refuse_copies(self) -> None:
        """Landings have no key by which a data test could tell that a file is there twice."""
        first: dict[tuple[str, str], str] = {}
        for sheet in self.sheets:
            file = sheet.source_file.rpartition(" [")[0] or sheet.source_file
            is_landings = sheet.read_as == "landings" or "dealer" in sheet.read_as
            if is_landings and sheet.row_count and first.setdefault((sheet.sha256, sheet.read_as), file) != file:
                problem = (
                    f"this is a copy of {first[sheet.sha256, sheet.read_as]}, and would double its catch. Keep one."
                )
                self._problems.append(Finding(problem, sheet.source_file))

    def _load_file(self, file: DataFile) -> None:
        title, suffix = title_and_suffix(file.path)
        named = _table_named([title])
        try:
            sheets = open_sheets(file.path, file.name, self._vocabulary)
        except InputError as error:
            self._problems += error.findings
            return
        if not sheets:
            cause = f"codend does not read {suffix} files" if sheets is None else "it is empty or holds no table"
            finding = Finding(f"the file is not read: {cause}.", file.name, check="unread files")
            (self._problems if named else self.warnings).append(finding)
        for sheet in sheets or []:
            try:
                self._load_sheet(sheet, file.sha256)
            except InputError as error:
                self._problems += error.findings

    def _load_sheet(self, sheet: Sheet, sha256: str) -> None:
        claimed = [TABLES[mapping.table] for mapping in self.mappings if mapping.names(sheet)]
        if len(claimed) > 1:
            raise InputError(
                Finding(
                    f"codend.yml gives it to both {claimed[0].name} and {claimed[1].name}. Narrow their files.",
                    sheet.name,
                )
            )
        table = claimed[0] if claimed else _table_named(sheet.titles)
        layouts = [layout for layout in LAYOUTS if not claimed and layout.recognises(sheet)]
        for mapping in self.mappings:
            if table and mapping.table == table.name and (claimed or not (mapping.patterns or layouts)):
                sheet = mapping.applied(sheet)
                self._mappings_used.add(mapping.table)
        if table and (has_required(sheet, table.columns) or not layouts):
            rows = self._insert(sheet, {f"raw.{table.name}": table.columns})
            self.warnings += unused_columns(sheet, table.columns)
            self.sheets.append(LoadedSheet(sheet.name, table.name, rows, sha256))
        elif layouts:
            rows = self._insert(sheet, {layout.name: layout.columns for layout in layouts})
            self._layouts |= {layout.name: layout for layout in layouts}
            self.sheets.append(LoadedSheet(sheet.name, ", ".join(x.title for x in layouts), rows, sha256))
        else:
            self.warnings.append(Finding(_unrecognised(sheet), sheet.name, check="unread files"))

    def _insert(self, sheet: Sheet, targets: Mapping[str, Sequence[Column]]) -> int:
        columns = {column.name: column for columns in targets.values() for column in columns}
        converted = convert(self.connection, sheet, list(columns.values()))
        for target, wanted in targets.items():
            names = ", ".join(f'"{column.name}"' for column in wanted)
            self.connection.execute(f"insert into {target} select ?, source_row, {names} from typed", [sheet.name])
        self.warnings += converted.warnings
        if not converted.rows:
            self.warnings.append(Finding("the file has a header but no rows.", sheet.name))
        return converted.rows

    def _fill_from_layouts(self) -> None:
        layouts = list(self._layouts.values())
        self._problems += self._findings(check for layout in layouts for check in layout.refusals)
        if self._problems:
            return
        for table in INPUT_TABLES:
            fills = [layout.fills[table.name] for layout in layouts if table.name in layout.fills]
            spares = [layout.fallbacks[table.name] for layout in layouts if table.name in layout.fallbacks]
            try:
                for queries in filter(None, (fills, spares)):
                    self.warnings += insert_once(self.connection, table, queries)
            except InputError as error:
                self._problems += error.findings
        self.warnings += self._findings(check for layout in layouts for check in layout.warnings)

    def _findings(self, checks: Iterable[str]) -> list[Finding]:
        return [
            Finding(problem, source_file, source_row)
            for check in checks
            for source_file, source_row, problem in self.connection.sql(check).order("all").fetchall()
        ]


def _unrecognised(sheet: Sheet) -> str:
    fits = [table.name for table in INPUT_TABLES if has_required(sheet, table.columns)]
    hint = did_you_mean(plain_name(sheet.titles[-1]), TABLES, 0.75)
    if fits:
        hint = f" Its columns fit {' or '.join(fits)}: start its name with that to load it."
    return f"the file is not read: neither its name nor its header is that of an input table.{hint}"
