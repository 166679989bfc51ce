"""Loads every file of a workspace into the raw tables. Each raw row keeps its file and row number."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from importlib import resources
from pathlib import Path

from duckdb import DuckDBPyConnection

from .columns import SQL_TYPES, Column, plain_name
from .database import quoted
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
from .state import LoadedFile, LoadedFiles, LoadedSheet

TABLES = {table.name: table for table in INPUT_TABLES}
LAYOUTS_BY_NAME = {layout.name: layout for layout in LAYOUTS}
PLACE = "source_file varchar, source_row bigint"
VOCABULARY = frozenset(
    spelling
    for definition in (*INPUT_TABLES, *LAYOUTS)
    for column in definition.columns
    for spelling in column.spellings
)


@cache
def _starter_files() -> set[tuple[str, str]]:
    """The name and checksum of each data file that `codend init` writes for the user to fill in."""
    folder = resources.files("codend.examples") / "starter" / "data"
    return {(f"data/{file.name}", hashlib.sha256(file.read_bytes()).hexdigest()) for file in folder.iterdir()}


def column_definitions(columns: Iterable[Column]) -> str:
    return ", ".join(f'"{column.name}" {SQL_TYPES[column.kind]}' for column in columns)


def _table_named(titles: Iterable[str]) -> Table | None:
    """The table whose name a title starts with: survey_tows_2019 is survey_tows."""
    for title in map(plain_name, titles):
        for name in sorted(TABLES, key=len, reverse=True):
            if title.startswith(name) and not title[len(name) : len(name) + 1].isalpha():
                return TABLES[name]
    return None


def _layouts_of(files: Iterable[LoadedFile]) -> list[Layout]:
    return [LAYOUTS_BY_NAME[name] for name in dict.fromkeys(name for file in files for name in file.layouts)]


def _tables_of(files: Iterable[LoadedFile]) -> set[str]:
    return {table for file in files for table in file.tables.values()}


def _text_list(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(quoted, texts))}]::varchar[]"


class Loader:
    """Reads files one by one, and collects all their problems before refusing any.

    `earlier` describes the raw tables that the database already has. Files that are as they were are then not read.
    """

    def __init__(
        self,
        connection: DuckDBPyConnection,
        mappings: Sequence[TableMapping] = (),
        scratch: Path | None = None,
        earlier: LoadedFiles | None = None,
    ) -> None:
        self.connection, self.mappings, self.scratch = connection, mappings, scratch
        self._vocabulary = VOCABULARY | {plain_name(name) for mapping in mappings for name in mapping.columns}
        self.loaded = LoadedFiles(repr(list(mappings)))
        self._earlier = earlier or LoadedFiles(self.loaded.mappings)
        self.changed: set[str] = set()  # raw tables that gained or lost rows
        self.sheets: list[LoadedSheet] = []
        self.warnings: list[Finding] = []
        self._problems: list[Finding] = []
        if earlier is None:
            connection.execute("create schema if not exists raw")
            for table in INPUT_TABLES:
                connection.execute(f"create table raw.{table.name} ({PLACE}, {column_definitions(table.columns)})")

    def load(self, files: Sequence[DataFile]) -> None:
        """Leaves the same rows in the same order, whatever was there before."""
        kept = self._unchanged(files)
        gone = [file for name, file in self._earlier.files.items() if name not in kept]
        self._keep_only(kept.values(), _tables_of(gone))
        read = {file.name: self._read(file) for file in files if file.name not in kept}

        # Layouts join each other and the raw tables, so their files are read all together or not at all.
        earlier_layouts = _layouts_of(self._earlier.files.values())
        layout_tables = {table for layout in earlier_layouts for table in layout.raw_tables}
        must_fill = bool(_layouts_of([*gone, *read.values()]) or layout_tables & self.changed)
        if must_fill:
            again = [file for file in files if file.name in kept and kept[file.name].layouts]
            cleared = layout_tables | _tables_of([kept.pop(file.name) for file in again])
            self._keep_only([*kept.values(), *read.values()], cleared)
            read |= {file.name: self._read(file) for file in again}

        self.loaded.files = {file.name: read.get(file.name) or kept[file.name] for file in files}
        self._gather()
        if not self._problems:
            self._restore_order(as_written=[*kept.values(), *read.values()])
            self.loaded.layout_warnings = self._fill_from_layouts() if must_fill else self._earlier.layout_warnings
            self.warnings += self.loaded.layout_warnings
        if self._problems:
            raise InputError(*self._problems)

    def _unchanged(self, files: Sequence[DataFile]) -> dict[str, LoadedFile]:
        if self._earlier.mappings != self.loaded.mappings:
            return {}
        present = {(file.name, file.sha256) for file in files}
        return {name: file for name, file in self._earlier.files.items() if (name, file.sha256) in present}

    def _keep_only(self, files: Iterable[LoadedFile], tables: Collection[str]) -> None:
        """Clears the raw tables of all rows but those that came straight from the files."""
        sheets = _text_list(sheet for file in files for sheet in file.tables)
        for table in tables:
            self.connection.execute(
                f"create or replace table raw.{table} as from raw.{table} where list_contains({sheets}, source_file)"
            )
        self.changed.update(tables)

    def _restore_order(self, as_written: Sequence[LoadedFile]) -> None:
        """Puts rows in the order of their files, on which the last digits of sums depend."""
        in_order = list(self.loaded.files.values())

        def sheets_in(table: str, files: Sequence[LoadedFile]) -> list[str]:
            return [sheet for file in files for sheet, target in file.tables.items() if target == table]

        unordered = [f"raw.{name}" for name in TABLES if sheets_in(name, as_written) != sheets_in(name, in_order)]
        layout_files = [[id(file) for file in files if file.layouts] for files in (as_written, in_order)]
        if layout_files[0] != layout_files[1]:
            unordered += [layout.name for layout in _layouts_of(in_order)]
        sheets = _text_list(sheet.source_file for sheet in self.sheets)
        for table in unordered:
            kind = "table" if table.startswith("raw.") else "temp table"
            self.connection.execute(
                f"create or replace {kind} {table} as from {table} order by list_position({sheets}, source_file), rowid"
            )

    def _gather(self) -> None:
        files = self.loaded.files.values()
        for file in files:
            self.sheets += file.sheets
            self.warnings += file.warnings
            self._problems += file.problems
        used = {table for file in files for table in file.mappings}
        self.warnings += [
            Finding(f"tables.{mapping.table} matches no file.", "codend.yml", check="unread files")
            for mapping in self.mappings
            if mapping.table not in used
        ]

    def _read(self, file: DataFile) -> LoadedFile:
        loaded = LoadedFile(file.sha256)
        try:
            with unpacked(file, self.scratch) as members:
                for member in members:
                    self._load_file(member, loaded)
        except InputError as error:
            loaded.problems += error.findings
        return loaded

    def _load_file(self, file: DataFile, loaded: LoadedFile) -> None:
        title, suffix = title_and_suffix(file.path)
        named = _table_named([title])
        try:
            sheets = open_sheets(file.path, file.name, self._vocabulary)
        except InputError as error:
            loaded.problems += error.findings
            return
        if not sheets:
            cause = f"codend does not read {suffix} files" if sheets is None else "it is empty or holds no table"
            finding = Finding(f"the file is not read: {cause}.", file.name, check="unread files")
            (loaded.problems if named else loaded.warnings).append(finding)
        for sheet in sheets or []:
            try:
                self._load_sheet(sheet, file.sha256, loaded)
            except InputError as error:
                loaded.problems += error.findings

    def _load_sheet(self, sheet: Sheet, sha256: str, loaded: LoadedFile) -> None:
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
                loaded.mappings.append(mapping.table)
        if table and (has_required(sheet, table.columns) or not layouts):
            rows = self._insert(sheet, {f"raw.{table.name}": table.columns}, loaded)
            if rows:
                loaded.tables[sheet.name] = table.name
                self.changed.add(table.name)
            loaded.warnings += unused_columns(sheet, table.columns)
            loaded.sheets.append(LoadedSheet(sheet.name, table.name, rows, sha256))
        elif layouts:
            self._create_layout_tables(layouts)
            rows = self._insert(sheet, {layout.name: layout.columns for layout in layouts}, loaded)
            loaded.layouts += [layout.name for layout in layouts]
            loaded.sheets.append(LoadedSheet(sheet.name, ", ".join(x.title for x in layouts), rows, sha256))
        else:
            loaded.warnings.append(Finding(_unrecognised(sheet), sheet.name, check="unread files"))

    def _create_layout_tables(self, layouts: Sequence[Layout]) -> None:
        for layout in LAYOUTS:
            if any(used.needs(layout) for used in layouts):
                columns = column_definitions(layout.columns)
                self.connection.execute(f"create temp table if not exists {layout.name} ({PLACE}, {columns})")

    def _insert(self, sheet: Sheet, targets: Mapping[str, Sequence[Column]], loaded: LoadedFile) -> int:
        columns = {column.name: column for columns in targets.values() for column in columns}
        converted = convert(self.connection, sheet, list(columns.values()))
        for target, wanted in targets.items():
            names = ", ".join(f'"{column.name}"' for column in wanted)
            self.connection.execute(f"insert into {target} select ?, source_row, {names} from typed", [sheet.name])
        self.connection.execute("drop table cells")
        loaded.warnings += [*sheet.warnings, *converted.warnings]
        if not converted.rows and (sheet.name, loaded.sha256) not in _starter_files():
            loaded.warnings.append(Finding("the file has a header but no rows.", sheet.name))
        return converted.rows

    def _fill_from_layouts(self) -> list[Finding]:
        """Gives the warnings."""
        layouts = _layouts_of(self.loaded.files.values())
        self._problems += self._findings(check for layout in layouts for check in layout.refusals)
        if self._problems:
            return []
        for layout in sorted(layouts, key=LAYOUTS.index):
            for name, query in layout.steps.items():
                self.connection.execute(f"create or replace temp table {name} as {query}")
        warnings = []
        for table in INPUT_TABLES:
            fills = [layout.fills[table.name] for layout in layouts if table.name in layout.fills]
            spares = [layout.fallbacks[table.name] for layout in layouts if table.name in layout.fallbacks]
            try:
                for queries in filter(None, (fills, spares)):
                    self.changed.add(table.name)
                    warnings += insert_once(self.connection, table, queries)
            except InputError as error:
                self._problems += error.findings
        return warnings + self._findings(check for layout in layouts for check in layout.warnings)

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
