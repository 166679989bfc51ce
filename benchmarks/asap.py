"""`codend fit asap` as a whole process, against ASAP3's time on each case."""

import csv
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measure, measured_process, shared, yardstick_seconds

LARGE_YARDSTICKS = 3


def _fit(case: str, *options: str) -> tuple[float, float]:
    """Yardsticks and GB. The machine's speed drifts, so the yardstick is taken beside each case."""
    command = [
        sys.executable,
        "-m",
        "codend",
        "fit",
        "asap",
        str(shared(f"reference/asap/cases/{case}/input.dat")),
        *options,
    ]
    seconds, memory, _ = min(measured_process(command) for _ in range(2))
    return seconds / yardstick_seconds(2), memory


def measure(scratch: Path) -> Iterator[Measure]:
    (scratch / "peels.yml").write_text("peels: 7")
    with shared("reference/asap/cases.csv").open() as file:
        cases = {row["case"]: float(row["asap3_yardsticks"]) for row in csv.DictReader(file) if row["status"] == "ok"}
    single, peeled, memory = [], [], []
    for case, theirs in cases.items():
        ours, gigabytes = _fit(case)
        detail = f"({ours:.2f} against {theirs:g} yardsticks)"
        if theirs >= LARGE_YARDSTICKS:
            with_peels, gigabytes = _fit(case, "--settings", str(scratch / "peels.yml"))
            single.append(ours / theirs)
            peeled.append(with_peels / (8 * theirs))
            detail += f"; with 7 peels, {peeled[-1]:.2f} of eight fits"
        memory.append(gigabytes)
        yield Measure(f"ASAP, {case}", ours / theirs, "of ASAP3's time", detail=detail)
    name = f"ASAP, geometric mean of the {len(single)} large cases"
    yield Measure(name, statistics.geometric_mean(single), "of ASAP3's time", at_most=0.5)
    yield Measure(f"{name}, with 7 peels", statistics.geometric_mean(peeled), "of eight ASAP3 fits", at_most=0.25)
    yield Measure("ASAP, largest process", max(memory), "GB", at_most=1)
