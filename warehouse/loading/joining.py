"""Fills the raw tables with the rows that depend on several files, once all of those are read."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial

from duckdb import DuckDBPyConnection

from ..findings import Finding, InputError, count
from ..input_tables import INPUT_TABLES, Table
from ..layouts import LAYOUTS
from ..layouts.layout import Layout
from ..layouts.repeats import insert_once
from ..mapping.select import Select
from ..readers.headers import match_header
from ..readers.sheet import Sheet
from ..state import Joined, LoadedFile, LoadedSheet
from .exclusions import TABLES_READ, Exclusions
from .raw_tables import TABLES, insert, refuse_shared_rows
from .repeated import insert_each_once
from .routes import mapped, unused

LAYOUTS_BY_NAME = {layout.name: layout for layout in LAYOUTS}


def _by(sql_name: str, findings: Iterable[Finding]) -> list[Finding]:
    return [replace(each, problem=f"by {sql_name}, {each.problem}") for each in findings]


class Joiner:
    def __init__(self, connection: DuckDBPyConnection, files: Collection[LoadedFile]) -> None:
        self.connection, self._files = connection, files
        self.joined = Joined()
        self.changed: set[str] = set()
        self._problems: list[Finding] = []

    def join(self, selects: Sequence[Select], exclusions: Exclusions) -> None:
        """Layouts come after the others, since they look up what the raw tables have."""
        for name in sorted({name for file in self._files for name in file.repeated}):
            self._fill(TABLES[name], partial(insert_each_once, self.connection, TABLES[name]))
        for select in selects:
            self._fill(TABLES[select.mapping.table], partial(self._fill_from_select, select))
        self._fill_from_layouts()
        if self._problems:
            raise InputError(*self._problems)
        self._follow(exclusions)
        self.joined.tables = sorted({*self.joined.tables, *self.changed})

    def _fill(self, table: Table, fill: Callable[[], list[Finding] | None]) -> None:
        """`fill` may give warnings."""
        self.changed.add(table.name)
        try:
            self.joined.warnings += fill() or []
        except InputError as error:
            self._problems += error.findings

    def _fill_from_select(self, select: Select) -> list[Finding]:
        sql, table, rows_read = select.sql, select.mapping.table, select.rows_read
        warnings: list[Finding] = []
        made = {sheet.name: self._insert_selected(select, sheet, warnings) for sheet in select.run()}
        for name, rows in made.items():
            self.joined.links += [(name, other) for other in (sql.name, *rows_read) if other not in made]
            if rows < rows_read[name]:
                problem = f"{sql.name} makes {count(rows, 'row')} of {table} from its {rows_read[name]:,}."
                warnings.append(Finding(problem, name, check="rows left out"))
        if not made:
            return [Finding(f"{sql.name} gives no rows for {table}.", "codend.yml", check="unread files")]
        self.joined.sheets.append(LoadedSheet(sql.name, f"select for {table}", sum(made.values()), sql.sha256))
        return list(dict.fromkeys(warnings))

    def _insert_selected(self, select: Select, sheet: Sheet, warnings: list[Finding]) -> int:
        """A fault of the columns is the SQL file's, and a fault of a value is shown at the row that it comes from."""
        table, name = TABLES[select.mapping.table], select.sql.name
        as_selected = replace(sheet, name=name)
        columns = mapped(as_selected, select.mapping)
        match_header(columns.sheet, table.columns)
        route = mapped(sheet, select.mapping)
        try:
            target = {f"raw.{table.name}": table.columns}
            converted = insert(self.connection, route.sheet, target, defers=route.is_screened)
            refuse_shared_rows(self.connection, table, sheet.name)
        except InputError as error:
            raise InputError(*_by(name, error.findings)) from None
        warnings += [*_by(name, converted.warnings), *route.steps[0][1].warnings(), *unused(as_selected, [columns])]
        return converted.rows

    def _fill_from_layouts(self) -> None:
        names = dict.fromkeys(name for file in self._files for name in file.layouts)
        layouts: list[Layout] = [LAYOUTS_BY_NAME[name] for name in names]
        self.joined.tables += [table for layout in layouts for table in layout.raw_tables]
        self._problems += self._findings(check for layout in layouts for check in layout.refusals)
        if self._problems:
            return
        for layout in sorted(layouts, key=LAYOUTS.index):
            for name, query in layout.steps.items():
                self.connection.execute(f"create or replace temp table {name} as {query}")
        for table in INPUT_TABLES:
            fills = [layout.fills[table.name] for layout in layouts if table.name in layout.fills]
            spares = [layout.fallbacks[table.name] for layout in layouts if table.name in layout.fallbacks]
            for queries in filter(None, (fills, spares)):
                self._fill(table, partial(insert_once, self.connection, table, queries))
        self.joined.warnings += self._findings(check for layout in layouts for check in layout.warnings)

    def _findings(self, checks: Iterable[str]) -> list[Finding]:
        return [
            Finding(problem, source_file, source_row)
            for check in checks
            for source_file, source_row, problem in self.connection.sql(check).order("all").fetchall()
        ]

    def _follow(self, exclusions: Exclusions) -> None:
        """A file that loses rows must be read again when they are to come back."""
        found = exclusions.follow()
        if exclusions.any_noted:
            self.changed |= TABLES_READ
        for file in self._files:
            file.is_joined |= not found.trimmed.isdisjoint(file.tables)
        self.joined.consequences = [(*key, " ".join(sentences)) for key, sentences in found.sentences.items()]
        self.joined.warnings += found.warnings
