"""Habitat randomizations and bootstraps over the whole DFO summer series of silver hake."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measure, codend, measured_process, shared, yardstick_seconds

STOCK = """
name: Silver hake
species: 14
indices:
  summer:
    survey: dfo_maritimes
    season: summer
    strata: [440-495]
    intervals: {bootstraps: 2000}
    habitat: {size_classes_cm: [20], randomizations: 3000}
"""


def measure(scratch: Path) -> Iterator[Measure]:
    """`codend assess` as a whole process, on a warehouse that is already built."""
    (scratch / "stocks").mkdir()
    (scratch / "stocks/hake.yml").write_text(STOCK)
    (scratch / "data").symlink_to(shared("records/dfo_maritimes_rv"))
    codend("-C", scratch, "warehouse")
    seconds, gigabytes, _ = measured_process([sys.executable, "-m", "codend", "-C", str(scratch), "assess"])
    name = "56 years of 3,000 randomizations (3 variables, 2 sizes) and 2,000 bootstraps"
    yield Measure(name, seconds / yardstick_seconds(), "yardsticks", at_most=15)
    yield Measure("Their peak memory", gigabytes, "GB", at_most=1)
