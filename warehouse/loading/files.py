"""Reads one file: corrects each of its sheets, and sends it to its tables, layouts and selects."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from importlib import resources
from pathlib import Path

from duckdb import DuckDBPyConnection

from ..columns import plain_name
from ..findings import Finding, InputError
from ..input_tables import INPUT_TABLES
from ..layouts import LAYOUTS
from ..layouts.layout import Layout
from ..mapping.corrections import corrected, excluded_rows, matched
from ..mapping.rules import Correction, TableMapping
from ..mapping.select import Select
from ..mapping.wording import described
from ..readers.files import DataFile, open_sheets, title_and_suffix, unpacked
from ..readers.sheet import Sheet
from ..state import LoadedFile, LoadedSheet
from .exclusions import Exclusions
from .raw_tables import create_temporary, insert, refuse_shared_rows, spellings
from .repeated import holding_table, is_repeated
from .routes import Route, routes_of, table_named, unrecognised, unused

VOCABULARY = frozenset(name for definition in (*INPUT_TABLES, *LAYOUTS) for name in spellings(definition.columns))


@cache
def _starter_files() -> set[tuple[str, str]]:
    """The name and checksum of each data file that `codend init` writes for the user to fill in."""
    folder = resources.files("codend.examples") / "starter" / "data"
    return {(f"data/{file.name}", hashlib.sha256(file.read_bytes()).hexdigest()) for file in folder.iterdir()}


@dataclass
class FileReader:
    connection: DuckDBPyConnection
    mappings: Sequence[TableMapping]
    selects: Sequence[Select]
    corrections: Sequence[Correction]
    exclusions: Exclusions
    scratch: Path | None

    @cached_property
    def _vocabulary(self) -> frozenset[str]:
        """The names that mark a row as the header. An age or a year may head a column, but fills many cells too."""
        names = [
            *(name for mapping in self.mappings for name in mapping.own_names),
            *(name for select in self.selects for name in select.names.columns),
            *(name for correction in self.corrections for name in correction.where),
        ]
        return VOCABULARY | {name for name in map(plain_name, names) if not name.isdigit()}

    def read(self, file: DataFile) -> LoadedFile:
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
        named = table_named([title])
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

    def _load_sheet(self, original: Sheet, sha256: str, loaded: LoadedFile) -> None:
        matches = matched(original, self.corrections)
        sheet = corrected(original, matches)
        selects = [select for select in self.selects if select.reads(sheet)]
        selected_for = {select.mapping.table for select in selects}
        routes = routes_of(sheet, self.mappings, selected_for)
        if not routes and not selects:
            loaded.warnings.append(unrecognised(sheet))
            return
        feeds = selected_for.union(*(route.feeds for route in routes))
        loaded.corrections += [described(original, match, feeds, selected_for) for match in matches]
        loaded.warnings += sheet.warnings

        counts = [self._follow(route, feeds, loaded) for route in routes] + [each.take(sheet) for each in selects]
        loaded.is_joined |= bool(selects)
        for match in (match for match in matches if not match.correction.values):
            lost = routes_of(excluded_rows(original, match), self.mappings, selected_for)
            loaded.is_joined |= self.exclusions.note(match.correction.number, lost, feeds)

        left_out = [warning for route in routes for _, result in route.steps for warning in result.warnings()]
        is_emptied = bool(left_out or matches)
        if not any(counts) and not is_emptied and (sheet.name, loaded.sha256) not in _starter_files():
            loaded.warnings.append(Finding("the file has a header but no rows.", sheet.name))
        loaded.warnings += [*left_out, *([] if selects else unused(sheet, routes))]
        titles = [*(route.title for route in routes), *(f"input to {select.sql.name}" for select in selects)]
        loaded.sheets.append(LoadedSheet(sheet.name, ", ".join(dict.fromkeys(titles)), max(counts), sha256))

    def _follow(self, route: Route, feeds: set[str], loaded: LoadedFile) -> int:
        """Gives the number of rows. `feeds` has all the tables that the sheet goes to."""
        sheet, table = route.sheet, route.table
        loaded.mappings += [self.mappings.index(mapping) for mapping, _ in route.steps]
        insert_into = partial(insert, self.connection, defers=route.is_screened)
        if table is None:
            self._create_layout_tables(route.layouts)
            converted = insert_into(sheet, {layout.name: layout.columns for layout in route.layouts})
            loaded.layouts += [layout.name for layout in route.layouts]
            loaded.is_joined = True
        elif is_repeated(table, feeds):
            create_temporary(self.connection, holding_table(table), table.columns)
            shared = replace(sheet, merged_copies=())  # a total that is merged over its rows is counted once
            converted = insert_into(shared, {holding_table(table): table.columns})
            loaded.repeated.append(table.name)
            loaded.is_joined = True
        else:
            converted = insert_into(sheet, {f"raw.{table.name}": table.columns})
            if converted.rows:
                loaded.tables.setdefault(sheet.name, []).append(table.name)
            if route.steps:
                refuse_shared_rows(self.connection, table, sheet.name)
        loaded.warnings += [warning for warning in converted.warnings if warning not in loaded.warnings]
        return converted.rows

    def _create_layout_tables(self, layouts: Sequence[Layout]) -> None:
        for layout in LAYOUTS:
            if any(used.needs(layout) for used in layouts):
                create_temporary(self.connection, layout.name, layout.columns)
