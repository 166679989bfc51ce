"""codend.yml: the settings of a whole workspace."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, Field

from codend.analysis.settings import AnyCase, Name, Names, Settings
from codend.warehouse.columns import plain_name
from codend.warehouse.engines.memory import DEFAULT_MEMORY_GB
from codend.warehouse.findings import Finding, InputError, did_you_mean
from codend.warehouse.input_tables import INPUT_TABLES
from codend.workspace.paths import Workspace
from codend.workspace.yaml_file import Document, read_yaml, unknown_key

if TYPE_CHECKING:
    from codend.warehouse.mapping import TableMapping

FILE_NAME = "codend.yml"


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
    """The paper size of the PDFs."""


class MappingSettings(Settings):
    """How an agency's own files answer to one input table."""

    files: Names | None = None
    """Patterns for a file's name or path, or a worksheet's name. By default, the files named for the table."""
    columns: dict[Name, Name] = Field(default_factory=dict)
    """Your column names, each with the table's."""
    codes: dict[Name, dict[str, str | None]] = Field(default_factory=dict)
    """For a column of the table, your codes, each with the value that it means. An empty value means missing."""
    values: dict[Name, Name] = Field(default_factory=dict)
    """Values for the table's columns that the files lack."""


class WorkspaceSettings(Settings):
    agency: AgencySettings = AgencySettings()
    """The agency's look."""
    tables: dict[Name, MappingSettings] = Field(default_factory=dict)
    """For an input table, how your own files answer to it."""
    engine: Annotated[str, AfterValidator(_engine)] = "duckdb"
    """Where the dbt models run: `duckdb`, `spark`, or a Spark Connect address that starts with `sc://`."""
    memory_gb: Annotated[float, Field(ge=0.25, le=10_000)] = DEFAULT_MEMORY_GB
    """DuckDB's working memory while it builds the warehouse."""

    def mappings(self) -> "list[TableMapping]":
        from codend.warehouse.mapping import TableMapping

        return [
            TableMapping(
                plain_name(table),
                each.files or (),
                each.columns,
                {plain_name(column): codes for column, codes in each.codes.items()},
                {plain_name(column): value for column, value in each.values.items()},
            )
            for table, each in self.tables.items()
        ]


def _unknown_names(document: Document, settings: WorkspaceSettings) -> Iterator[Finding]:
    tables = {table.name: table for table in INPUT_TABLES}
    for name, each in settings.tables.items():
        if not (table := tables.get(plain_name(name))):
            yield document.finding(("tables", name), unknown_key(name, list(tables)))
            continue
        spellings = [spelling for column in table.columns for spelling in column.spellings]
        for key, columns in (("columns", each.columns.values()), ("codes", each.codes), ("values", each.values)):
            for column in (column for column in columns if plain_name(column) not in spellings):
                yield document.finding(
                    ("tables", name, key), f"{table.name} has no column {column}.{did_you_mean(column, spellings, 0.4)}"
                )


def read_workspace_file(workspace: Workspace) -> WorkspaceSettings:
    names = [name for name in (FILE_NAME, "codend.yaml") if (workspace.root / name).exists()]
    if not names:
        return WorkspaceSettings()
    document = read_yaml(workspace.root / names[0], names[0])
    settings = document.validate(WorkspaceSettings, document.data)
    if findings := list(_unknown_names(document, settings)):
        raise InputError(*findings)
    return settings
