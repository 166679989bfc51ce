"""An input file as a stream of numbers that knows its place, so that every complaint has one."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ....arrays import Floats
from ....errors import DataError

END_OF_LIST = -9999
LARGEST_INTEGER = 10**9
ADVICE = "Run Stock Synthesis on these files, and give codend its Report.sso"
_LINE_END = re.compile(r"\r\n|\r|\n")
_COMMENT = re.compile(r"(?:^|\s)#")
# Text may be stuck to a number, but not more digits: 1,5 and 1O0 are mistakes.
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?:#.*|\D*)")


class InputError(DataError):
    """A damaged or impossible input. The message starts with the file, the line and the block."""


class UnsupportedOptionError(InputError):
    """An option of Stock Synthesis that is not fitted here."""


@dataclass(frozen=True)
class Place:
    file: str
    line: int | None
    block: str

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        return f"{self.file}{line} ({self.block})"

    def error(self, problem: str) -> InputError:
        return InputError(f"{self}: {problem}.")

    def refusal(self, option: str) -> UnsupportedOptionError:
        return UnsupportedOptionError(f"{self}: codend does not fit {option}. {ADVICE}.")

    def whole(self, value: float, name: str, least: int = -LARGEST_INTEGER, most: int = LARGEST_INTEGER) -> int:
        if value != int(value):
            raise self.error(f"{name} is {value:g}, which is not a whole number")
        return int(self.within(value, name, least, most))

    def within(self, value: float, name: str, least: float = -math.inf, most: float = math.inf) -> float:
        if value < least:
            raise self.error(f"{name} is {value:g}, but must be at least {least:g}")
        if value > most:
            raise self.error(f"{name} is {value:g}, but must be at most {most:g}")
        return value

    def positive(self, value: float, name: str) -> float:
        if value <= 0:
            raise self.error(f"{name} is {value:g}, but must be above 0")
        return value

    def option(self, value: float, name: str, fitted: Collection[int], others: dict[int, str] | None = None) -> int:
        """A code among `fitted`. `others` names the codes that are known and refused."""
        code = self.whole(value, name)
        if code in fitted:
            return code
        meaning = f" ({others[code]})" if others and code in others else ""
        raise self.refusal(f"{name} {code}{meaning}")


class Tokens:
    """`block` names what is being read. `at` is the place of the last thing read."""

    def __init__(self, file: str, text: str, warnings: list[str]) -> None:
        self.file = file
        self.text = text
        self.block = "start of the file"
        self.warnings = warnings
        self._words: list[str] = []
        self._lines: list[int] = []
        self._next = 0
        for number, line in enumerate(_LINE_END.split(text.removeprefix("\ufeff")), start=1):
            words = (_COMMENT.split(line, maxsplit=1)[0] if "#" in line else line).split()
            self._words += words
            self._lines += [number] * len(words)

    @property
    def at(self) -> Place:
        return Place(self.file, self._lines[self._next - 1] if self._next else None, self.block)

    @property
    def remaining(self) -> int:
        return len(self._words) - self._next

    def warn(self, message: str, at: Place | None = None) -> None:
        self.warnings.append(f"{at or self.at}: {message}.")

    def word(self, name: str) -> str:
        if not self.remaining:
            raise self.at.error(f"the file ends before {name}")
        self._next += 1
        return self._words[self._next - 1]

    def number(self, name: str, least: float = -math.inf, most: float = math.inf) -> float:
        word = self.word(name)
        found = _NUMBER.fullmatch(word)
        if not found or not math.isfinite(float(found[1])):
            raise self.at.error(f"{name} should be a number, but is {word[:30]!r}")
        return self.at.within(float(found[1]), name, least, most)

    def positive(self, name: str) -> float:
        value = self.number(name)
        return self.at.positive(value, name)

    def integer(self, name: str, least: int = -LARGEST_INTEGER, most: int = LARGEST_INTEGER) -> int:
        value = self.number(name)
        return self.at.whole(value, name, least, most)

    def switch(self, name: str) -> bool:
        return bool(self.integer(name, 0, 1))

    def option(self, name: str, fitted: Collection[int], others: dict[int, str] | None = None) -> int:
        value = self.number(name)
        return self.at.option(value, name, fitted, others)

    def none_of(self, option: str) -> None:
        """A count or switch that must be 0."""
        if self.integer(f"the switch for {option}"):
            raise self.at.refusal(option)

    def row(self, count: int, name: str) -> tuple[Place, list[float]]:
        """So many numbers, and the place of the first."""
        start = self._next
        words = self._words[start : start + count]
        try:
            values = list(map(float, words))
        except ValueError:
            values = []
        if len(values) == count and math.isfinite(sum(values)) and "_" not in "".join(words):
            self._next += count
        else:
            values = [self.number(name) for _ in range(count)]
        return (Place(self.file, self._lines[start], self.block) if count else self.at), values

    def vector(self, count: int, name: str, least: float = -math.inf) -> Floats:
        at, values = self.row(count, name)
        at.within(min(values, default=least), f"one of {name}", least)
        return np.array(values, dtype=float)

    def rising(self, count: int, name: str) -> Floats:
        values = self.vector(count, name, least=0)
        if np.any(np.diff(values) <= 0):
            raise self.at.error(f"{name} must rise from each to the next")
        return values

    def rows(self, width: int, name: str) -> Iterator[tuple[Place, list[float]]]:
        """The rows of a list, up to the one that starts with -9999."""
        while True:
            if 0 < self.remaining < width and self._words[self._next] == str(END_OF_LIST):
                self._next = len(self._words)  # the file's last row may be short
                return
            at, values = self.row(width, f"the next entry in the list of {name}")
            if values[0] == END_OF_LIST:
                return
            yield at, values

    def finish(self) -> None:
        self.block = "end of the file"
        found = self.number("the check value 999")
        if found != 999:
            raise self.at.error(
                f"the check value should be 999 but is {found:g}, "
                "so a number is missing or left over earlier in the file"
            )
