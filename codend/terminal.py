"""Progress, warnings and errors, all on standard error."""

import re
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from rich.console import Console
from rich.status import Status
from rich.text import Text

from codend.warehouse.findings import Finding, InputError

WARNINGS_SHOWN = 3
ERRORS_SHOWN = 10
FILES_NAMED = 4
NUMBERS = re.compile(r"[-+]?\d[\d.,]*(?:[-–, ]+\d[\d.]*)*")
WHERE_THE_REST = {"warning": ", in the results and reports"}


@cache
def _console() -> Console:
    return Console(stderr=True, soft_wrap=True, highlight=False)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def say(label: str, message: str, style: str = "green") -> None:
    # Text, not markup: messages quote the user's own files.
    _console().print(Text.assemble((f"{label:>9} ", f"bold {style}"), _printable(message)))


def busy(doing: str) -> Status:
    """A spinner, where standard error is a terminal."""
    return _console().status(Text(doing))


class Progress:
    """What each stock is doing, where standard error is a terminal."""

    def __init__(self) -> None:
        self._doing: dict[str, str] = {}
        self._lock = threading.Lock()
        self._status = busy("")

    def __enter__(self) -> None:
        self._status.start()

    def __exit__(self, *_: object) -> None:
        self._status.stop()

    def _set(self, stock: str, doing: str | None) -> None:
        with self._lock:
            self._doing = {name: text for name, text in (self._doing | {stock: doing}).items() if text}
            self._status.update(Text("\n".join(f"{name}: {text}" for name, text in self._doing.items())))

    @contextmanager
    def of(self, stock: str, doing: str) -> Iterator[None]:
        self._set(stock, doing)
        try:
            yield
        finally:
            self._set(stock, None)


def table(rows: Sequence[Sequence[str]]) -> None:
    """A line for each row, with its first cell in bold and the columns aligned."""
    _console().print()
    for row in rows:
        widths = [max(len(other[at]) for other in rows if len(other) > at + 1) for at in range(len(row) - 1)]
        first, *others = [*(cell.ljust(width) for cell, width in zip(row, widths, strict=False)), row[-1]]
        _console().print(Text.assemble((_printable(first), "bold"), "  ", _printable("  ".join(others))))


@contextmanager
def step(doing: str, label: str, message: str) -> Iterator[None]:
    started = time.perf_counter()
    with busy(doing):
        yield
    say(label, f"{message} ({time.perf_counter() - started:.1f} s)")


def _show(groups: Iterable[list[Finding]], label: str, style: str, limit: int) -> None:
    for group in groups:
        for finding in group[:limit]:
            say(label, str(finding), style)
        if len(group) > limit:
            is_audited = label == "warning" and group[0].check
            where = ': codend query "from audit.warnings"' if is_audited else WHERE_THE_REST.get(label, "")
            say("", f"... and {len(group) - limit:,} more like it{where}.")


def _grouped(findings: Iterable[Finding], kind: Callable[[Finding], object]) -> list[list[Finding]]:
    groups: dict[object, list[Finding]] = {}
    for finding in {str(finding): finding for finding in findings}.values():  # stocks can share a finding
        groups.setdefault(finding.check or kind(finding), []).append(finding)
    return list(groups.values())


def _joined(group: list[Finding]) -> list[Finding]:
    """A warning that several files have word for word is given once."""
    by_words: dict[tuple[str, int | None], list[Finding]] = {}
    for finding in group:
        by_words.setdefault((finding.problem, finding.source_row), []).append(finding)

    def places(same: list[Finding]) -> str | None:
        files = [finding.source_file for finding in same if finding.source_file]
        more = f" and {len(files) - FILES_NAMED} more" if len(files) > FILES_NAMED else ""
        return ", ".join(files[:FILES_NAMED]) + more or None

    return [replace(same[0], source_file=places(same)) for same in by_words.values()]


def warn(findings: Iterable[Finding]) -> None:
    """Warnings are alike if they come from one check, or differ only in their numbers."""
    groups = _grouped(findings, lambda finding: NUMBERS.sub("", finding.problem))
    _show(map(_joined, groups), "warning", "yellow", WARNINGS_SHOWN)


def show_failure(error: Exception) -> None:
    if isinstance(error, InputError):
        _show(_grouped(error.findings, lambda finding: finding), "error", "red", ERRORS_SHOWN)
    else:
        say("error", str(error) or "The memory ran out.", "red")


def is_interruption(error: BaseException | None) -> bool:
    """DuckDB answers Ctrl-C with an error of its own."""
    if error is None:
        return False
    is_own = isinstance(error, KeyboardInterrupt) or "Query interrupted" in str(error)
    return is_own or is_interruption(error.__cause__ or error.__context__)
