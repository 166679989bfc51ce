"""Progress, warnings and errors, all on standard error."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache

from rich.console import Console
from rich.status import Status
from rich.text import Text

from codend.warehouse.findings import Finding

WARNINGS_SHOWN = 3
ERRORS_SHOWN = 10


@cache
def _console() -> Console:
    return Console(stderr=True, soft_wrap=True, highlight=False)


def say(label: str, message: str, style: str = "green") -> None:
    # Text, not markup: messages quote the user's own files.
    printable = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)
    _console().print(Text.assemble((f"{label:>9} ", f"bold {style}"), printable))


def busy(doing: str) -> Status:
    """A spinner, where standard error is a terminal."""
    return _console().status(Text(doing))


@contextmanager
def step(doing: str, label: str, message: str) -> Iterator[None]:
    started = time.perf_counter()
    with busy(doing):
        yield
    say(label, f"{message} ({time.perf_counter() - started:.1f} s)")


def _show(findings: Iterable[Finding], label: str, style: str, limit: int, where_rest: str) -> None:
    groups: dict[object, list[Finding]] = {}
    for finding in {str(finding): finding for finding in findings}.values():  # stocks can share a finding
        groups.setdefault(finding.check or finding, []).append(finding)
    for group in groups.values():
        for finding in group[:limit]:
            say(label, str(finding), style)
        if len(group) > limit:
            say("", f"... and {len(group) - limit:,} more like it{where_rest}.")


def warn(findings: Iterable[Finding]) -> None:
    _show(findings, "warning", "yellow", WARNINGS_SHOWN, ': codend query "from audit.warnings"')


def refuse(findings: Iterable[Finding]) -> None:
    _show(findings, "error", "red", ERRORS_SHOWN, "")
