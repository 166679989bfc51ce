"""`codend fit ss3` as a whole process, against Stock Synthesis's time on each case. Both are CPU times."""

import csv
import json
import resource
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measure, measured_process, shared

LARGE_YARDSTICKS = 25
YARDSTICK = [sys.executable, "-S", "-c", "sum(i*i for i in range(10**7))"]


def _cpu(command: list[str]) -> tuple[float, float, str]:
    """Seconds of CPU with those of its workers, GB, and its output."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    _, memory, output = measured_process(command)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, memory, output


def _fit(case: str) -> tuple[float, float]:
    """Yardsticks and GB. The machine's speed drifts, so the yardstick is taken on both sides of each case."""
    starter = shared(f"reference/ss3/cases/{case}/starter.ss")
    before = _cpu(YARDSTICK)[0]
    seconds, memory, output = _cpu([sys.executable, "-m", "codend", "fit", "ss3", str(starter)])
    if not json.loads(output)["converged"]:
        raise RuntimeError(f"{case} did not converge")
    return seconds / statistics.mean([before, _cpu(YARDSTICK)[0]]), memory


def measure(_: Path) -> Iterator[Measure]:
    with shared("reference/ss3/cases.csv").open() as file:
        cases = {row["case"]: row["ss3_yardsticks"] for row in csv.DictReader(file) if row["ss3_yardsticks"]}
    large, memory = [], []
    for case, stated in cases.items():
        (ours, gigabytes), theirs = _fit(case), float(stated.removeprefix(">"))  # SS3 was stopped there
        large += [ours / theirs] * (theirs >= LARGE_YARDSTICKS)
        memory.append(gigabytes)
        detail = f"({ours:.1f} against {stated} yardsticks)"
        yield Measure(f"SS3, {case}", ours / theirs, "of SS3's time", at_most=1, detail=detail)
    name = f"SS3, geometric mean of the {len(large)} large cases"
    yield Measure(name, statistics.geometric_mean(large), "of SS3's time", at_most=1 / 3)
    yield Measure("SS3, largest process", max(memory), "GB", at_most=4)
