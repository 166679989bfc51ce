"""What is wrong with, or worth knowing about, the user's input."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Finding:
    """One problem, with the place it comes from. Findings with the same `check` are shown together."""

    problem: str
    source_file: str | None = None
    source_row: int | None = None
    stock: str | None = None
    check: str | None = None

    def __str__(self) -> str:
        row = f", row {self.source_row}" if self.source_row else ""
        return f"{self.source_file}{row}: {self.problem}" if self.source_file else self.problem


class InputError(Exception):
    """The input is at fault. `findings` lists every problem found."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = list(findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


class RunError(Exception):
    """Something other than the input stopped the run, and the message says what."""


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    return next(iter(get_close_matches(word.lower(), list(choices), n=1, cutoff=cutoff)), None)


def did_you_mean(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str:
    match = nearest(word, choices, cutoff)
    return f" Did you mean {match}?" if match else ""


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
