"""What a warehouse was built from. It is kept in the database, so that the next build can do only what changed."""

from dataclasses import dataclass, field
from typing import Self

from duckdb import DuckDBPyConnection
from pydantic import BaseModel

from .database import write_table
from .findings import Finding


@dataclass(frozen=True)
class LoadedSheet:
    source_file: str
    read_as: str
    row_count: int
    sha256: str


@dataclass
class LoadedFile:
    """All that reading one file gave, besides its rows."""

    sha256: str
    sheets: list[LoadedSheet] = field(default_factory=list)
    tables: dict[str, str] = field(default_factory=dict)  # by the name of each sheet that went straight into one
    layouts: list[str] = field(default_factory=list)
    mappings: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    problems: list[Finding] = field(default_factory=list)


@dataclass
class LoadedFiles:
    mappings: str  # those that the files were read with
    files: dict[str, LoadedFile] = field(default_factory=dict)
    layout_warnings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class Outcome:
    """Of a data test that passed or warned."""

    layer: str
    status: str
    findings: list[Finding]


class BuildState(BaseModel):
    loaded: LoadedFiles | None = None
    stock_tables: dict[str, str] = {}  # the digest of each one's rows
    implausible: dict[str, list[Finding]] = {}  # by check
    tests: dict[str, Outcome] = {}  # by dbt's id

    @classmethod
    def read(cls, connection: DuckDBPyConnection) -> Self:
        return cls.model_validate_json(connection.execute("select state from audit.build_state").fetchall()[0][0])

    def write(self, connection: DuckDBPyConnection) -> None:
        write_table(connection, "audit.build_state", "state varchar", [{"state": self.model_dump_json()}])
