"""The lines of an input file: values, then a comment that says what they are."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

END_OF_LIST = -9999
END_OF_FILE = 999
COMMENT_COLUMN = 32
FIXED = -1  # as a phase
REPLACES = 2  # the form of a block whose parameter stands in for the base


def token(name: str) -> str:
    """A name as one word that starts no comment."""
    return re.sub(r"[\s#]+", "_", name.strip())


def row(*values: float | str, says: str = "") -> str:
    text = " ".join(value if isinstance(value, str) else f"{value:.9g}" for value in values)
    return f"{text:<{COMMENT_COLUMN}} # {' '.join(says.split())}" if says else text


def heading(text: str) -> str:
    return f"#\n# {text}"


def listed(columns: str, rows: Iterable[str], width: int) -> list[str]:
    """A list ends with a row of its full width."""
    return [heading(columns), *rows, row(END_OF_LIST, *[0] * (width - 1))]


def file_text(title: str, lines: Iterable[str]) -> str:
    return "\n".join(["#V3.30", f"#C {title}, written by codend from the stock's marts", *lines]) + "\n"


@dataclass(frozen=True)
class Line:
    """One parameter. It has no prior."""

    says: str
    low: float
    high: float
    start: float
    phase: int = FIXED
    blocks: int = 0  # the number of its block pattern

    @classmethod
    def fixed(cls, says: str, value: float) -> Line:
        """SS3 wants bounds all the same."""
        return cls(says, min(2 * value, 0) - (value <= 0), max(2 * value, 0) + 1, value)

    def short(self, *more: float) -> str:
        low, high, start = (float(f"{value:.6g}") for value in (self.low, self.high, self.start))
        return row(low, high, start, start, 1, 0, self.phase, *more, says=self.says)

    def long(self) -> str:
        return self.short(0, 0, 0, 0, 0, self.blocks, REPLACES if self.blocks else 0)


SHORT_COLUMNS = "low, high, start, prior mean, prior sd, prior type (0 none), phase (negative: fixed)"
LONG_COLUMNS = f"{SHORT_COLUMNS}, five unused, block pattern, block form"
