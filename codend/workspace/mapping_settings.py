"""The blocks of codend.yml that say how the workspace's files are read."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from codend.analysis.settings import Name, Names, Settings
from codend.warehouse.columns import plain_name
from codend.warehouse.findings import did_you_mean
from codend.warehouse.input_tables import Table
from codend.warehouse.mapping.rules import Correction, SqlFile, TableMapping, Unpivot
from codend.workspace.text_files import NamedFile

# One value needs no brackets, and is not split at its commas: a species may be "Hake, red".
Values = Annotated[
    list[str | None], BeforeValidator(lambda value: value if isinstance(value, list) else [value]), Field(min_length=1)
]


def _layout_columns() -> set[str]:
    from codend.warehouse.layouts import LAYOUTS  # slow to import, and seldom needed

    return {spelling for layout in LAYOUTS for column in layout.columns for spelling in column.spellings}


class UnpivotSettings(Settings):
    columns: Names
    """Your columns. In a pattern such as `Age *`, the `*` stands for the label. It takes in no column that is used."""
    names_to: Name
    """The table's column for their names or labels."""
    values_to: Name
    """The table's column for their cells."""
    skip_empty: bool = False
    """Whether an empty cell gives no row. Otherwise it gives a row with an unknown value."""


class MappingSettings(Settings):
    """How an agency's own files answer to one input table."""

    files: Names | None = None
    """Patterns for a file's name or path, or a worksheet's name. By default, the files named for the table."""
    sql: Name | None = None
    """In place of `files`, a file of the workspace with one SELECT. The other keys apply to its result."""
    keep: dict[Name, Values] = Field(default_factory=dict)
    """Your columns, each with values or spans. A row is kept if it fits in all of them."""
    drop: dict[Name, Values] = Field(default_factory=dict)
    """The same. A row is left out if it fits in any of them."""
    columns: dict[Name, Name] = Field(default_factory=dict)
    """Your column names, each with the table's."""
    join: dict[Name, Names] = Field(default_factory=dict)
    """For a column of the table, your columns that together make it."""
    unpivot: UnpivotSettings | None = None
    """Turns a column for each component, age or the like into rows."""
    values: dict[Name, Name] = Field(default_factory=dict)
    """Values for the table's columns that the files lack."""
    codes: dict[Name, dict[str, str | None]] = Field(default_factory=dict)
    """For a column of the table, your codes, each with the value that it means. An empty value means missing."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.sql and self.files:
            raise ValueError("the SQL names its own files, so remove `files`")
        return self

    def unknown_columns(self, table: Table) -> Iterator[tuple[str, str]]:
        """Each key that names a column which the table lacks, with the problem. `files` may be in a layout."""
        spellings = [spelling for column in table.columns for spelling in column.spellings]
        named = {
            "columns": list(self.columns.values()),
            "codes": list(self.codes),
            "values": list(self.values),
            "join": list(self.join),
            "unpivot": [self.unpivot.names_to, self.unpivot.values_to] if self.unpivot else [],
        }
        for key, columns in named.items():
            for column in columns:
                if plain_name(column) not in spellings and not (self.files and plain_name(column) in _layout_columns()):
                    yield key, f"{table.name} has no column {column}.{did_you_mean(column, spellings, 0.4)}"

    def rule(self, table: str, sql_files: Mapping[str, NamedFile]) -> TableMapping:
        return TableMapping(
            table=plain_name(table),
            patterns=self.files or (),
            columns=self.columns,
            codes={plain_name(column): codes for column, codes in self.codes.items()},
            values={plain_name(column): value for column, value in self.values.items()},
            join=self.join,
            keep=self.keep,
            drop=self.drop,
            unpivot=Unpivot(**self.unpivot.model_dump()) if self.unpivot else None,
            sql=SqlFile(self.sql, sql_files[self.sql].text, sql_files[self.sql].sha256) if self.sql else None,
        )


class CorrectionSettings(Settings):
    """One record of a file, corrected or excluded."""

    files: Names
    """Patterns for a file's name or path, or a worksheet's name."""
    where: Annotated[dict[Name, str | None], Field(min_length=1)]
    """The file's columns, with the values that name the record. An empty value means missing."""
    row: Annotated[int, Field(ge=1, le=10**12)] | None = None
    """Only this row. `where` must then give the old value of each column that is set."""
    matches: Annotated[int, Field(ge=1)] = 1
    """The number of rows that it is for. More are refused, and fewer draw a warning."""
    set: dict[Name, str | None] = Field(default_factory=dict)
    """The file's columns, with their right values, written as the file writes them."""
    exclude: bool = False
    """In place of `set`, leaves the rows out."""
    reason: Name
    """Why. The report's appendix prints it."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if bool(self.set) == self.exclude:
            raise ValueError("give either `set` or `exclude: true`")
        guarded = [plain_name(name) for name in self.where]
        if self.row and (unguarded := [name for name in self.set if plain_name(name) not in guarded]):
            raise ValueError(f"rows shift between downloads, so give the old value of {unguarded[0]} under `where`")
        return self

    def rule(self, number: int) -> Correction:
        return Correction(number, self.files, self.where, self.set, self.reason, self.matches, self.row)
