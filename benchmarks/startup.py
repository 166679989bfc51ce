"""Commands that should answer at once."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measure, best_seconds, codend, yardstick_seconds


def measure(scratch: Path) -> Iterator[Measure]:
    yardstick = yardstick_seconds()
    codend("init", scratch, "--example", "demo")
    for name, arguments, repeats in (
        ("codend --help", ["--help"], 3),
        ("The demo, from files to PDFs", ["-C", scratch, "run"], 1),
        ("The demo, with nothing changed", ["-C", scratch, "run"], 3),
    ):
        seconds = best_seconds(lambda: codend(*arguments), repeats)  # noqa: B023
        yield Measure(name, seconds / yardstick, "yardsticks", at_most=180 if "PDFs" in name else None)
