"""Loads every file of a workspace into the raw tables. Each raw row keeps its file and row number."""

import hashlib
import tempfile
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from pathlib import Path

from duckdb import DuckDBPyConnection

from .findings import Finding, InputError
from .loading.audit import write_audit
from .loading.exclusions import Exclusions
from .loading.files import FileReader
from .loading.joining import Joiner
from .loading.raw_tables import create_raw_tables, keep_only, restore_order, tables_of
from .mapping.corrections import miscounts
from .mapping.rules import SETTINGS_FILE, Rule, TableMapping, of_each_kind
from .mapping.sandbox import locked_connection
from .mapping.select import Select
from .readers.files import DataFile
from .state import LoadedFile, LoadedFiles, LoadedSheet


class Loader:
    """Reads files one by one, and collects all their problems before refusing any.

    `earlier` describes the raw tables that the database already has. Files that are as they were are then not read.
    """

    def __init__(
        self,
        connection: DuckDBPyConnection,
        rules: Sequence[Rule] = (),
        scratch: Path | None = None,
        earlier: LoadedFiles | None = None,
    ) -> None:
        self.connection, self.scratch = connection, scratch
        self._mappings, self._sql_mappings, self._corrections = of_each_kind(rules)
        self.loaded = LoadedFiles(hashlib.sha256(repr(list(rules)).encode()).hexdigest())
        self._earlier = earlier or LoadedFiles("")
        self._has_new_rules = self._earlier.rules != self.loaded.rules
        self.changed: set[str] = set()  # raw tables that gained or lost rows
        self.sheets: list[LoadedSheet] = []
        self.warnings: list[Finding] = []
        self._problems: list[Finding] = []
        if earlier is None:
            create_raw_tables(connection)

    def load(self, files: Sequence[DataFile]) -> None:
        """Leaves the same rows in the same order, whatever was there before."""
        with ExitStack() as sandboxes:
            selects = [self._select(mapping, sandboxes) for mapping in self._sql_mappings]
            exclusions = Exclusions(self.connection)
            self._load(
                files, FileReader(self.connection, self._mappings, selects, self._corrections, exclusions, self.scratch)
            )
        self.sheets += self.loaded.joined.sheets
        self.warnings += self.loaded.joined.warnings
        if self._has_new_rules or self._corrections or self._sql_mappings:
            write_audit(self.connection, self.loaded)

    def _select(self, mapping: TableMapping, sandboxes: ExitStack) -> Select:
        assert mapping.sql
        memory_limit = self.connection.execute("select current_setting('memory_limit')").fetchall()[0][0]
        spill = Path(sandboxes.enter_context(tempfile.TemporaryDirectory(dir=self.scratch)))
        return Select(mapping, mapping.sql, sandboxes.enter_context(locked_connection(memory_limit, spill)))

    def _load(self, files: Sequence[DataFile], reader: FileReader) -> None:
        kept = self._unchanged(files)
        gone = [file for name, file in self._earlier.files.items() if name not in kept]
        self._keep_only(kept.values(), tables_of(gone))
        read = {file.name: reader.read(file) for file in files if file.name not in kept}
        self.changed |= tables_of(read.values())

        # Files whose rows depend on each other and on the raw tables are read all together or not at all.
        joined_tables = set(self._earlier.joined.tables)
        has_joined_file = any(file.is_joined for file in (*gone, *read.values()))
        must_join = self._has_new_rules or has_joined_file or bool(joined_tables & self.changed)
        if must_join:
            again = [file for file in files if file.name in kept and kept[file.name].is_joined]
            cleared = joined_tables | tables_of([kept.pop(file.name) for file in again])
            self._keep_only([*kept.values(), *read.values()], cleared)
            read |= {file.name: reader.read(file) for file in again}

        self.loaded.files = {file.name: read.get(file.name) or kept[file.name] for file in files}
        self._gather()
        if self._problems:
            raise InputError(*self._problems)
        restore_order(self.connection, [*kept.values(), *read.values()], list(self.loaded.files.values()))
        self.loaded.joined = self._earlier.joined
        if must_join:
            joiner = Joiner(self.connection, self.loaded.files.values())
            joiner.join(reader.selects, reader.exclusions)
            self.loaded.joined = joiner.joined
            self.changed |= joiner.changed

    def _unchanged(self, files: Sequence[DataFile]) -> dict[str, LoadedFile]:
        if self._has_new_rules:
            return {}
        present = {(file.name, file.sha256) for file in files}
        return {name: file for name, file in self._earlier.files.items() if (name, file.sha256) in present}

    def _keep_only(self, files: Collection[LoadedFile], tables: Collection[str]) -> None:
        keep_only(self.connection, files, tables)
        self.changed.update(tables)

    def _gather(self) -> None:
        files = self.loaded.files.values()
        for file in files:
            self.sheets += file.sheets
            self.warnings += file.warnings
            self._problems += file.problems
        used = {at for file in files for at in file.mappings}
        self.warnings += [_unmatched(mapping) for at, mapping in enumerate(self._mappings) if at not in used]
        errors, warnings = miscounts(self._corrections, [each for file in files for each in file.corrections])
        # Beside a refusal, a correction that missed its record is the likely cause.
        self._problems += [*errors, *(warnings if self._problems else [])]
        self.warnings += warnings


def _unmatched(mapping: TableMapping) -> Finding:
    if mapping.patterns:
        problem = f"{mapping.key} matches no file by {', '.join(mapping.patterns)}."
    else:
        problem = f"{mapping.key} matches no file. Name them under `files`."
    return Finding(problem, SETTINGS_FILE, check="unread files")
