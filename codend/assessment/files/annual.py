"""Reads the yearly catch and indices that `codend fit` is given, from one file or from several."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from codend.analysis.arrays import list_years
from codend.analysis.method import AnnualFile
from codend.analysis.series.index_columns import PLAIN_NAME, IndexColumns
from codend.analysis.settings import Settings, overridden
from codend.assessment.files import names as file_names
from codend.assessment.files.names import CATCH, CV, INDICES, SE, SeparateFiles
from codend.assessment.files.separate import SeparateReader, number_column, year_and_series
from codend.warehouse.columns import Column, Kind, Need
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.single_table import open_table

if TYPE_CHECKING:
    from codend.analysis.management.settings import ManagementSettings


@dataclass(frozen=True)
class AnnualTable:
    rows: pd.DataFrame
    only_for_status: list[str]  # indices
    settings: Settings  # with what the files decide
    roles: dict[str, str]
    warnings: list[str]
    paths: list[Path] = field(default_factory=list)  # the files that were read


@dataclass(frozen=True)
class AnnualReader:
    file: AnnualFile[Any]
    settings: Settings
    management: ManagementSettings | None

    @property
    def _wants_cvs(self) -> bool:
        is_switched_on = self.file.cv_switch and getattr(self.settings, self.file.cv_switch)
        return bool(self.file.uses_cvs or is_switched_on or self.management)

    def _with(self, **changes: Any) -> AnnualReader:
        return replace(self, settings=self.settings.model_validate(overridden(self.settings, changes)))

    def _choose(self, chosen: IndexColumns, *, every: bool) -> list[str]:
        """The method's own indices. Those that status names are taken as well."""
        named = self.file.indices(self.settings)
        own = chosen.take_every() if every and not named and PLAIN_NAME not in chosen.header else chosen.take(named)
        for name in self.management.index_names if self.management else ():
            chosen.take([name])
        return own

    def _table(
        self, rows: pd.DataFrame, own: list[str], chosen: IndexColumns, roles: dict[str, str], warnings: list[str]
    ) -> AnnualTable:
        settings = self.settings
        if len(own) > 1 and not self.file.indices(settings):
            has_blocks = isinstance(getattr(settings, "indices", None), dict)
            settings = self._with(indices={name: {} for name in own} if has_blocks else own).settings
        others = [name for name in chosen.columns if name not in own]
        return AnnualTable(rows, others, settings, roles, warnings)

    def _from_one(self, path: Path) -> AnnualTable:
        with open_table(path, ["year", "catch", PLAIN_NAME, *self.file.indices(self.settings)]) as table:
            chosen = IndexColumns(table.header if PLAIN_NAME in table.header else table.without_notes())
            own = self._choose(chosen, every=self.file.is_of_surveys)
            columns = [Column("year", Kind.INTEGER, Need.VALUE, "year")]
            if self.file.uses_catch or self.management:
                need = Need.COLUMN if self.file.uses_catch else Need.OPTIONAL
                columns.append(number_column("catch", "catch", "the catch", need))
            for name, header in chosen.columns.items():
                title = "the index" if name == PLAIN_NAME else f"index {name}"
                columns.append(number_column(name, header, title))
                if self._wants_cvs and (cv := chosen.cv_column(name)):
                    columns.append(number_column(f"{name}_cv", cv, f"the CV of {title}"))
            read = table.read(columns, ["year"], indices=list(chosen.columns))
        roles = {read.headers[column.name]: column.description for column in columns if column.name in read.headers}
        return self._table(read.rows, own, chosen, roles, [*chosen.warnings, *map(str, read.warnings)])

    def _from_several(self, files: SeparateFiles) -> AnnualTable:
        reader, parts = SeparateReader(warnings=files.warnings), []
        catch, errors = files.one(CATCH), files.one(SE, CV)
        if catch and (self.file.uses_catch or self.management):
            parts.append(reader.catch(catch).to_frame("catch"))
        elif catch:
            reader.warn(catch, "the file is not used, for the method takes no catch.")
        elif self.file.uses_catch:
            raise InputError(Finding("no file of catch goes with it. Name that too.", str(files.by_role[INDICES][0])))

        homes = _index_files(files.by_role[INDICES])
        chosen = IndexColumns(list(homes), is_of_indices=True)
        own = self._choose(chosen, every=self.file.takes_several)
        for path in files.by_role[INDICES]:
            headers = {name: header for name, header in chosen.columns.items() if homes.get(header) == path}
            cvs = {name: cv for name in headers if homes.get(cv := chosen.cv_column(name) or "") == path}
            parts.append(reader.indices(path, headers, cvs if self._wants_cvs and not errors else {}))
        if errors and self._wants_cvs:
            parts.append(reader.cvs(errors, list(homes), chosen.columns, is_log_se=SE in files.by_role))
        elif errors:
            reader.warn(errors, "the file is not used, for this fit takes no errors of the indices.")

        rows = pd.concat(parts, axis="columns").sort_index().rename_axis("year")
        empty = [name for name in chosen.columns if name not in rows]
        rows = rows.drop(columns=[f"{name}_cv" for name in empty], errors="ignore")
        own = [name for name in own if name in rows]
        if not own:
            raise InputError(Finding("it has no values of an index to fit.", str(files.by_role[INDICES][0])))
        if catch and "catch" in rows:
            lacking = rows.index[rows["catch"].isna() & rows[own].notna().any(axis="columns")]
            if len(lacking):
                reader.warn(catch, f"there is no catch for {list_years(lacking)}, where an index has a value.")
        return self._table(rows.reset_index(), own, chosen, reader.roles, chosen.warnings + reader.warnings)

    def _is_whole(self, path: Path) -> bool:
        """A file with both the catch and an index is read alone, whatever lies beside it."""
        series = year_and_series(path)[1]
        return "catch" in series and bool(IndexColumns(series).possible)

    def _files(self, paths: Sequence[Path]) -> SeparateFiles | None:
        if len(paths) > 1:
            return file_names.as_given(paths, lambda path: "catch" in year_and_series(path)[1], self.file.uses_catch)
        if paths[0].is_dir():
            return file_names.in_folder(paths[0])
        files = file_names.beside(paths[0])
        return None if files is None or self._is_whole(paths[0]) else files

    def read(self, paths: Sequence[Path]) -> AnnualTable:
        files, switch = self._files(paths), self.file.cv_switch
        if files is None:
            return replace(self._from_one(paths[0]), paths=[paths[0]])
        is_undecided = switch and switch not in self.settings.model_fields_set
        reader = self._with(**{switch: True}) if switch and is_undecided and files.one(SE, CV) else self
        return replace(reader._from_several(files), paths=[path for each in files.by_role.values() for path in each])


def _index_files(paths: Sequence[Path]) -> dict[str, Path]:
    """The file of each column."""
    homes: dict[str, Path] = {}
    for path in paths:
        for name in year_and_series(path)[1]:
            if homes.setdefault(name, path) != path:
                problem = (
                    f"column {name} is also in {homes[name]}. Give each index its own name, or, if this file holds "
                    "their standard errors, put se in its name as a word."
                )
                raise InputError(Finding(problem, str(path)))
    return homes
