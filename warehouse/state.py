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


@dataclass(frozen=True)
class AppliedCorrection:
    """What a correction did to one sheet, in words that may be published."""

    number: int
    source_file: str
    source_row: int  # the first
    row_count: int
    record: str
    change: str
    reason: str


@dataclass
class LoadedFile:
    """All that reading one file gave, besides its rows."""

    sha256: str
    sheets: list[LoadedSheet] = field(default_factory=list)
    tables: dict[str, list[str]] = field(default_factory=dict)  # by the name of each sheet that went straight into them
    layouts: list[str] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)  # the tables whose records it repeats on many rows
    is_joined: bool = False  # whether the rows that it leaves depend on other files, or theirs on it
    mappings: list[int] = field(default_factory=list)
    corrections: list[AppliedCorrection] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    problems: list[Finding] = field(default_factory=list)


@dataclass
class Joined:
    """All that joining files gave, besides its rows."""

    tables: list[str] = field(default_factory=list)  # the raw tables that it filled or read
    sheets: list[LoadedSheet] = field(default_factory=list)  # the SQL files
    links: list[tuple[str, str]] = field(default_factory=list)  # a source of selected rows, and a file joined to it
    consequences: list[tuple[int, str, str]] = field(default_factory=list)  # of a correction, in a sheet
    warnings: list[Finding] = field(default_factory=list)


@dataclass
class LoadedFiles:
    rules: str  # the digest of those that the files were read with
    files: dict[str, LoadedFile] = field(default_factory=dict)
    joined: Joined = field(default_factory=Joined)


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
