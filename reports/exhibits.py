"""The parts that a section is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str
    alt: str  # what the data show, for a reader who cannot see them
    svg: str
    source: str = ""  # the results tables behind it


@dataclass(frozen=True)
class Table:
    """The first cell of a row is its header. Columns hold numbers unless listed in `text_columns`."""

    name: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: Sequence[int] = ()
    strong_rows: Sequence[int] = ()
    source: str = ""

    @classmethod
    def of_columns(
        cls,
        name: str,
        caption: str,
        columns: Mapping[str, Sequence[str]],
        text_columns: Sequence[int] = (),
        source: str = "",
    ) -> "Table":
        return cls(name, caption, list(columns), list(zip(*columns.values(), strict=True)), text_columns, source=source)


@dataclass(frozen=True)
class Section:
    """A template's name, the values that its sentences use, and the tables and figures that it can show."""

    template: str
    values: dict[str, Any] = field(default_factory=dict)
    exhibits: Sequence[Figure | Table | None] = ()
