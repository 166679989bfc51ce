"""The rules themselves, as codend.yml gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

SETTINGS_FILE = "codend.yml"
# Columns of a file, each with the values that a row may have. None stands for a missing value.
Conditions = Mapping[str, Sequence[str | None]]


@dataclass(frozen=True)
class Unpivot:
    columns: Sequence[str]
    names_to: str
    values_to: str
    skip_empty: bool = False


@dataclass(frozen=True)
class SqlFile:
    name: str
    text: str
    sha256: str


@dataclass(frozen=True)
class TableMapping:
    table: str
    patterns: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, str | None]] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)
    join: Mapping[str, Sequence[str]] = field(default_factory=dict)
    keep: Conditions = field(default_factory=dict)
    drop: Conditions = field(default_factory=dict)
    unpivot: Unpivot | None = None
    sql: SqlFile | None = None

    @property
    def key(self) -> str:
        return f"tables.{self.table}"

    @property
    def own_names(self) -> list[str]:
        """The columns of the files that it names."""
        parts = [part for parts in self.join.values() for part in parts]
        return [*self.columns, *parts, *self.keep, *self.drop, *(self.unpivot.columns if self.unpivot else ())]

    @property
    def made_names(self) -> list[str]:
        """The columns that it makes of others."""
        unpivoted = (self.unpivot.names_to, self.unpivot.values_to) if self.unpivot else ()
        return [*self.columns.values(), *self.join, *unpivoted]


@dataclass(frozen=True)
class Correction:
    """With no `values` to set, it excludes its rows."""

    number: int  # its place in the list, from 1
    patterns: Sequence[str]
    where: Mapping[str, str | None]
    values: Mapping[str, str | None]
    reason: str
    matches: int = 1
    row: int | None = None

    @property
    def name(self) -> str:
        return f"correction {self.number}"


Rule = TableMapping | Correction


def of_each_kind(rules: Sequence[Rule]) -> tuple[list[TableMapping], list[TableMapping], list[Correction]]:
    """The mappings of files, the mappings that select with SQL, and the corrections."""
    mappings = [rule for rule in rules if isinstance(rule, TableMapping)]
    return (
        [mapping for mapping in mappings if not mapping.sql],
        [mapping for mapping in mappings if mapping.sql],
        [rule for rule in rules if isinstance(rule, Correction)],
    )
