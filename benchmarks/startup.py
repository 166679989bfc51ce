"""Runs and reruns as whole processes, on an installation that has run once."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measure, best_seconds, codend, yardstick_seconds

REPEATS = 3
TUTORIAL = {
    "data/catch_series.csv": "stock,year,component,catch_mt\n"
    + "".join(f"my_stock,{year},landings,{mt}\n" for year, mt in ((2022, 410), (2023, 385), (2024, 430))),
    "data/index_series.csv": "stock,index_name,year,value,cv\n"
    + "".join(f"my_stock,spring,{row}\n" for row in ("2022,2.1,0.25", "2023,2.6,0.22", "2024,2.4,0.30")),
    "stocks/my_stock.yml": "name: Northern hake\nindices:\n  spring: {unit: kg/tow}\n"
    "status:\n  biomass_target: {value: 2.5}\n  f_threshold: {value: 200}\nadvice: {percentile: 40}\n",
}


def _raise_by_one(file: Path, row_start: str) -> None:
    pattern = f"(?<={re.escape(row_start)})\\d+"
    text, count = re.subn(pattern, lambda found: str(int(found[0]) + 1), file.read_text(), count=1)
    assert count, row_start
    file.write_text(text)


def _anew(workspace: Path) -> None:
    shutil.rmtree(workspace / "build", ignore_errors=True)
    codend("-C", workspace, "run")


def _after_a_change(workspace: Path, file: str, row_start: str) -> None:
    _raise_by_one(workspace / file, row_start)
    codend("-C", workspace, "run")


def measure(scratch: Path) -> Iterator[Measure]:
    tutorial, demo = scratch / "hake", scratch / "demo"
    codend("init", tutorial)
    for name, text in TUTORIAL.items():
        (tutorial / name).write_text(text)
    codend("init", demo, "--example", "demo")
    codend("-C", tutorial, "run")
    works = (
        ("codend --help", lambda: codend("--help"), REPEATS, None),
        ("The tutorial in a new workspace, to its PDF", lambda: _anew(tutorial), REPEATS, 8),
        (
            "The same after one value changes",
            lambda: _after_a_change(tutorial, "data/catch_series.csv", "2024,landings,"),
            REPEATS,
            6,
        ),
        ("The whole demo", lambda: _anew(demo), 1, 55),
        (
            "The demo after one red hake catch changes",
            lambda: _after_a_change(demo, "data/red_hake/catch_series.csv", "north,2009,landings,"),
            REPEATS,
            15,
        ),
        ("The demo, with nothing changed", lambda: codend("-C", demo, "run"), REPEATS, None),
    )
    for name, work, repeats, target in works:
        yield Measure(name, best_seconds(work, repeats) / yardstick_seconds(), "yardsticks", at_most=target)
