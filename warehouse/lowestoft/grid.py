"""One Lowestoft file: a title, a code, years, ages, a format, and then values by year and age."""

import re
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ..findings import Finding, InputError, count

NUMBER = re.compile(r"(?:([1-9]\d{0,2})\*)?([+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d{1,2})?)")  # Fortran has 3*0.2, 1d3
MISSING = ("na", "nan", "")
SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
COMMENT = re.compile(r"[#!].*|\x1a|(?<=\d)\+(?!\d)")  # with the end of a DOS file, and the + of a plus group
MOST_YEARS, MOST_AGES = 300, 100
HEADER_LINES = 5


class Format(IntEnum):
    """The data format identifier."""

    MATRIX = 1
    ROW = 2
    SCALAR = 3
    COLUMN = 5


def place(name: str, line: int) -> str:
    return f"{name}, line {line}"


@dataclass(frozen=True)
class Line:
    number: int
    values: list[float]  # up to the first word
    word: str  # that word, if any
    has_tight_commas: bool  # between digits, where they could be decimal marks
    has_other_separators: bool

    @classmethod
    def of(cls, number: int, text: str) -> "Line":
        text = COMMENT.sub("", text).replace('"', "").rstrip(",; \t").strip()
        values: list[float] = []
        word = ""
        for token in SEPARATOR.split(text) if text else ():
            if token.lower() in MISSING:
                values.append(np.nan)
            elif match := NUMBER.fullmatch(token.lower()):
                values += [float(match[2].replace("d", "e"))] * int(match[1] or 1)
            else:
                word = token
                break
        numeric = text[: text.index(word)] if word else text
        return cls(number, values, word, bool(re.search(r"\d,\d", numeric)), bool(re.search(r"\d[\s;]+\d", numeric)))

    def whole_numbers(self, wanted: int) -> list[int] | None:
        first = self.values[:wanted]
        is_whole = len(first) == wanted and all(value.is_integer() for value in first)
        return [int(value) for value in first] if is_whole else None


@dataclass(frozen=True)
class Grid:
    """By year and age. A value that is missing or negative is NaN."""

    years: range
    ages: range
    format: Format
    values: NDArray[np.float64]
    lines: NDArray[np.int64]  # where each value stands
    warnings: list[Finding]


@dataclass(frozen=True)
class TextFile:
    name: str
    lines: list[str]

    def line(self, number: int) -> Line:
        return Line.of(number, self.lines[number - 1] if number <= len(self.lines) else "")

    def fault(self, line: int, problem: str) -> InputError:
        return InputError(Finding(problem, place(self.name, line)))

    @property
    def title(self) -> str:
        return self.lines[0]

    @property
    def code(self) -> int | None:
        """What the file says that it holds: the second number of its second line."""
        numbers = self.line(2).whole_numbers(2)
        return numbers[1] if numbers else None

    @property
    def is_grid(self) -> bool:
        """Going by the header: two pairs of numbers and then a single one, which no table's rows are like."""
        return [len(self.line(number).values) for number in (3, 4, 5)] == [2, 2, 1] or self._has_code_and_years

    @property
    def _has_code_and_years(self) -> bool:
        """So that a fault further down the header is reported as one."""
        code, years = self.line(2).values, self.line(3).values
        return len(code) == len(years) == 2 and max(code) < 100 and min(years) > 1800

    @property
    def is_tuning(self) -> bool:
        """Its second line is 100 plus the number of fleets, and its third names the first of them."""
        return len(self.line(2).values) == 1 and len(self.line(4).values) == 2 and len(self.line(5).values) == 4

    @property
    def is_index(self) -> bool:
        """A title, the number of the sex, and then the names of files."""
        is_data = self.is_grid or self.is_tuning
        return len(self.line(2).values) in (1, 2) and not is_data and all(self.line(n).word for n in (3, 4))


@dataclass
class _Parser:
    file: TextFile
    warnings: list[Finding] = field(default_factory=list)

    def warn(self, line: int, problem: str) -> None:
        self.warnings.append(Finding(problem, place(self.file.name, line)))

    def span(self, line: int, noun: str, most: int) -> range:
        ends = self.file.line(line).whole_numbers(2)
        if not ends or ends[0] < 0 or not 0 <= ends[1] - ends[0] < most:
            raise self.file.fault(line, f"expected the first and last {noun}, at most {most} apart.")
        return range(ends[0], ends[1] + 1)

    def years(self) -> range:
        years = self.span(3, "year", MOST_YEARS)
        if years[-1] > 2200:
            raise self.file.fault(3, f"{years[-1]} is not a calendar year.")
        if years[0] < 100:
            self.warn(3, f"the years have two digits, and are taken as {years[0] + 1900}-{years[-1] + 1900}.")
            return range(years.start + 1900, years.stop + 1900)
        return years

    def format(self) -> Format:
        given = self.file.line(HEADER_LINES).whole_numbers(1)
        if not given or given[0] not in list(Format):
            raise self.file.fault(
                HEADER_LINES, "expected the format: 1 (by year and age), 2 (by age), 3 (one value) or 5 (by year)."
            )
        return Format(given[0])

    def body(self, width: int) -> list[Line]:
        lines = [self.file.line(number) for number in range(HEADER_LINES + 1, len(self.file.lines) + 1)]
        for line in lines:
            if line.has_tight_commas and (line.has_other_separators or len(line.values) > width + (width > 1)):
                raise self.file.fault(
                    line.number,
                    "a comma here may be a decimal mark or a thousands separator. Write decimal points and no "
                    f"thousands separators, with {count(width, 'value')} in a row.",
                )
        return [line for line in lines if line.values or line.word]

    def row(self, lines: list[Line], width: int, label: str) -> list[tuple[float, int]]:
        """Takes one row off the lines, as values with their line. A row starts on a new line and may wrap."""
        cells: list[tuple[float, int]] = []
        while len(cells) < width:
            if not lines:
                last = max(number for number, text in enumerate(self.file.lines, 1) if text.strip())
                raise self.file.fault(last, f"the file ends short of {label}. Check its years, ages and format.")
            line = lines.pop(0)
            if cells and len(cells) + len(line.values) > width:
                raise self.file.fault(cells[0][1], f"{label} has {count(len(cells), 'value')}, and needs {width}.")
            cells += [(value, line.number) for value in line.values]
            if line.word and len(cells) < width:
                raise self.file.fault(line.number, f"{line.word[:40]!r} is not a number.")
        return cells

    def cells(self, labels: list[str], width: int) -> NDArray[np.float64]:
        """Rows by columns by (value, line). Rows may be longer than `width` if they all are."""
        lines = self.body(width)
        stream = [(value, line.number) for line in lines for value in line.values]
        is_even = len({len(line.values) for line in lines[:-1]}) == 1 and not any(line.word for line in lines)
        if is_even and len(stream) == len(labels) * width and len(lines[-1].values) <= len(lines[0].values) < width:
            return np.reshape(stream, (len(labels), width, 2))  # wrapped without regard to rows
        rows = [self.row(lines, width, label) for label in labels]
        if len(lengths := {len(row) for row in rows}) > 1:
            label, row = next(each for each in zip(labels, rows, strict=True) if len(each[1]) == max(lengths))
            raise self.file.fault(row[0][1], f"{label} has {len(row)} values, and needs {width}.")
        if surplus := [line for line in lines if line.values]:
            self.warn(surplus[0].number, "the values from here on are beyond the header's years, and are not used.")
        return np.array(rows)

    def grid(self) -> Grid:
        years, ages, layout = self.years(), self.span(4, "age", MOST_AGES), self.format()
        is_by_year = layout in (Format.MATRIX, Format.COLUMN)
        width = len(ages) if layout in (Format.MATRIX, Format.ROW) else 1
        cells = self.cells([f"the row of {year}" for year in years] if is_by_year else ["its row"], width)
        if cells.shape[1] > width and np.array_equal(cells[:, 0, 0], years):
            cells = cells[:, 1:]  # each row is led by its year
        if cells.shape[1] > width:
            self.warn(
                int(cells[0, 0, 1]), f"the rows have {cells.shape[1]} values, and only the first {width} are used."
            )
        values, lines = (np.broadcast_to(cells[:, :width, part], (len(years), len(ages))) for part in (0, 1))
        return Grid(years, ages, layout, np.where(values >= 0, values, np.nan), lines.astype(np.int64), self.warnings)


def read_grid(file: TextFile) -> Grid:
    return _Parser(file).grid()
