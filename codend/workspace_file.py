"""codend.yml: the settings of a whole workspace."""

from typing import Annotated, Literal

from pydantic import Field

from codend.analysis.settings import AnyCase, Name, Settings
from codend.workspace import Workspace
from codend.yaml_file import read_yaml

FILE_NAME = "codend.yml"


class AgencySettings(Settings):
    name: Name | None = None
    logo: Name | None = None
    page_size: Annotated[Literal["letter", "a4", "legal"], AnyCase] = "letter"


class MappingSettings(Settings):
    """How an agency's own files answer to one input table."""

    files: list[Name] | Name | None = None  # patterns such as hauls_*.csv
    columns: dict[Name, Name] = Field(default_factory=dict)  # theirs: ours
    codes: dict[Name, dict[str, str | None]] = Field(default_factory=dict)  # for each of our columns, theirs: ours
    values: dict[Name, Name] = Field(default_factory=dict)  # of our columns that the files lack


class WorkspaceSettings(Settings):
    agency: AgencySettings = AgencySettings()
    tables: dict[Name, MappingSettings] = Field(default_factory=dict)
    engine: Annotated[str, Field(pattern=r"^(?i:duckdb|spark)$|^sc://\S+$")] = "duckdb"


def read_workspace_file(workspace: Workspace) -> WorkspaceSettings:
    names = [name for name in (FILE_NAME, "codend.yaml") if (workspace.root / name).exists()]
    if not names:
        return WorkspaceSettings()
    document = read_yaml(workspace.root / names[0], names[0])
    return document.validate(WorkspaceSettings, document.data)
