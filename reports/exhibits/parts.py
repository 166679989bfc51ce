"""The parts that a section is made of."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..drawing.marks import Drawing
from ..formats.svg import as_svg
from ..words import Rounded

# Of a table's text at its widest, in points: the narrowest page's width, a digit, and a cell's padding.
PAGE_PT, DIGIT_PT, PADDING_PT = 460, 4.5, 6
MOST_ROOMY_ROWS, MOST_UNBROKEN_ROWS = 16, 13
PRINTED_NUMBER = re.compile(r"−?\d[\d,]*(\.\d+)?%?")
TAKEN_FOR_A_DATE = re.compile(r"\d{1,4}-\d{1,4}")  # as the ages 1-3 would be


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str
    alt: str  # what the data show, for a reader who cannot see them
    drawing: Drawing
    source: str = ""  # the results tables behind it

    @property
    def svg(self) -> str:
        return as_svg(self.drawing)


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
    is_grouped: bool = False  # the first column is printed as a line above each run of rows that share it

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

    @property
    def is_long(self) -> bool:
        """A long table is set closer."""
        return len(self.rows) > MOST_ROOMY_ROWS

    @property
    def may_break(self) -> bool:
        return len(self.rows) > MOST_UNBROKEN_ROWS

    @property
    def is_narrow(self) -> bool:
        return len(self.header) < 3 and not self.text_columns

    @property
    def has_whole_heads(self) -> bool:
        """Whether the first column can stay on one line, and leave the wrapping to the text beside it."""
        heads = DIGIT_PT * max((len(row[0]) for row in self.rows), default=0)
        others = sum(map(self._width_pt, range(1, len(self.header))))
        return bool(self.text_columns) and not self.is_grouped and heads + others <= 0.85 * PAGE_PT

    def _width_pt(self, column: int) -> float:
        """Headers and text wrap; numbers do not."""
        wraps = column == 0 or column in self.text_columns
        pieces = [
            *self.header[column].split(),
            *(piece for row in self.rows for piece in (row[column].split() if wraps else [row[column]])),
        ]
        longest = max(map(len, pieces), default=0)
        return PADDING_PT + DIGIT_PT * (min(longest, 20) if wraps else longest)

    def parts(self) -> list["Table"]:
        """A table too wide for the page in even parts, each with the first column."""
        widths, others = [self._width_pt(at) for at in range(len(self.header))], range(1, len(self.header))
        for count in others:
            size = -(-len(others) // count)
            groups = [[0, *others[first : first + size]] for first in range(0, len(others), size)]
            if all(sum(widths[at] for at in group) <= PAGE_PT for group in groups):
                return [self._with_columns(group) for group in groups]
        return [self]

    def _with_columns(self, kept: Sequence[int]) -> "Table":
        text = [new for new, at in enumerate(kept) if at in self.text_columns]
        rows = [[row[at] for at in kept] for row in self.rows]
        return replace(self, header=[self.header[at] for at in kept], rows=rows, text_columns=text)

    def as_csv(self) -> str:
        """With plain, unrounded numbers. Text that a spreadsheet would run gets an apostrophe."""

        def plain(printed: str) -> str:
            cell = printed.in_full if isinstance(printed, Rounded) else printed
            if PRINTED_NUMBER.fullmatch(cell):
                return cell.replace(",", "").replace("−", "-")
            if TAKEN_FOR_A_DATE.fullmatch(cell):
                return cell.replace("-", "–")
            return "" if cell == "–" else re.sub(r"^(?=[=+\-@\t\r'])", "'", cell)

        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(plain, row) for row in (self.header, *self.rows))
        return text.getvalue()


@dataclass(frozen=True)
class Section:
    """A template's name, the values that its sentences use, and the tables and figures that it can show.

    Agencies keep copies of released templates, so a value stays even when our own template has no use for it.
    """

    template: str
    values: Mapping[str, object] = field(default_factory=dict)
    exhibits: Sequence[Figure | Table | None] = ()
