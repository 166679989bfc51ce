"""codend.yml: the settings of a whole workspace."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from codend.analysis.settings import AnyCase, Name, Settings, Several
from codend.warehouse.columns import plain_name
from codend.warehouse.engines.memory import DEFAULT_MEMORY_GB
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.input_tables import INPUT_TABLES
from codend.warehouse.mapping.rules import SETTINGS_FILE, Rule
from codend.workspace.mapping_settings import CorrectionSettings, MappingSettings
from codend.workspace.paths import Workspace
from codend.workspace.text_files import NamedFile
from codend.workspace.yaml_file import Document, read_yaml, unknown_key

FILE_NAME = SETTINGS_FILE


def _engine(value: str) -> str:
    if value.lower() not in ("duckdb", "spark") and not value.startswith("sc://"):
        raise ValueError("write duckdb, spark, or a cluster's Spark Connect address, which starts with sc://")
    return value if value.startswith("sc://") else value.lower()


class AgencySettings(Settings):
    name: Name | None = None
    """The agency's name in the reports."""
    logo: Name | None = None
    """A PNG, JPEG or SVG file within the workspace."""
    page_size: Annotated[Literal["letter", "a4", "legal"], AnyCase] = "letter"
    """The paper size of the reports."""
    reference_docx: Name | None = None
    """A Word document within the workspace, whose styles, page, headers and footers the Word reports take."""


class WorkspaceSettings(Settings):
    agency: AgencySettings = AgencySettings()
    """The agency's look."""
    tables: dict[Name, Annotated[list[MappingSettings], Several]] = Field(default_factory=dict)
    """For an input table, how your own files answer to it: one block, or one for each shape of file."""
    corrections: Annotated[list[CorrectionSettings], Several] = Field(default_factory=list)
    """Records to correct or exclude."""
    engine: Annotated[str, AfterValidator(_engine)] = "duckdb"
    """Where the dbt models run: `duckdb`, `spark`, or a Spark Connect address that starts with `sc://`."""
    memory_gb: Annotated[float, Field(ge=0.25, le=10_000)] = DEFAULT_MEMORY_GB
    """DuckDB's working memory while it builds the warehouse."""

    @property
    def sql_names(self) -> list[str]:
        return [each.sql for blocks in self.tables.values() for each in blocks if each.sql]

    def mappings(self, sql_files: Mapping[str, NamedFile] | None = None) -> list[Rule]:
        """`tables` and `corrections`, as the loader takes them. `sql_files` has each of `sql_names`."""
        tables = [each.rule(table, sql_files or {}) for table, blocks in self.tables.items() for each in blocks]
        return [*tables, *(each.rule(number) for number, each in enumerate(self.corrections, start=1))]


def _number_single_blocks(document: Document) -> None:
    """A block without a list around it is validated as a list's first, and its faults must still find their lines."""
    for path, line in list(document.lines.items()):
        depth = {"tables": 2, "corrections": 1}.get(path[0])
        if depth and len(path) > depth:
            is_listed = path[depth].isdigit()
            document.lines.setdefault(path[: depth + 1] if is_listed else (*path[:depth], "0", *path[depth:]), line)


def _unknown_names(document: Document, settings: WorkspaceSettings) -> Iterator[Finding]:
    tables = {table.name: table for table in INPUT_TABLES}
    for name, blocks in settings.tables.items():
        if not (table := tables.get(plain_name(name))):
            yield document.finding(("tables", name), unknown_key(name, list(tables)))
            continue
        for at, each in enumerate(blocks):
            for key, problem in each.unknown_columns(table):
                yield document.finding(("tables", name, at, key), problem)
            if each in blocks[:at]:
                problem = "two blocks would load the same rows. Give each its `files`."
                yield document.finding(("tables", name, at), problem)


def read_workspace_file(workspace: Workspace) -> WorkspaceSettings:
    names = [name for name in (FILE_NAME, "codend.yaml") if (workspace.root / name).exists()]
    if not names:
        return WorkspaceSettings()
    document = read_yaml(workspace.root / names[0], names[0])
    _number_single_blocks(document)
    settings = document.validate(WorkspaceSettings, document.data)
    if findings := list(_unknown_names(document, settings)):
        raise InputError(*findings)
    return settings
