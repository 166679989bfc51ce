"""The warehouse on 10 million simulated landings rows and 1 million observer rows, against a tenth of that."""

import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks.timing import Measure, measured_process

STOCK = "name: Large\nspecies: 1\nareas: [500-520]\ndiscards:\nlandings_per_day:\n"
TRIP = """
    trip as trip_id, 1995 + trip % 30 as year, 1 + hash(trip, 1) % 12 as month, 500 + hash(trip, 2) % 40 as area,
    50 + hash(trip, 3) % 8 as gear, 2.5 + hash(trip, 4) % 5 as mesh_in, 1 + hash(trip, 5) % 2000 as vessel,
    1 + hash(trip, 6) % 9 as days_fished, 1 + (trip + 7 * (i % 5)) % 36 as species"""
LANDINGS = "1 + hash(i) % 5000 as weight_kg, 1 + hash(trip, 7) % 300 as dealer, 'S' || hash(trip, 8) % 10 as state"
OBSERVED = "hash(i) % 900 as kept_kg, hash(i, 1) % 90 as discarded_kg"


def _build(folder: Path, rows: int) -> tuple[float, float]:
    (folder / "data").mkdir(parents=True)
    (folder / "stocks").mkdir()
    (folder / "stocks/large.yml").write_text(STOCK)
    for name, columns, count in (("landings", LANDINGS, rows), ("observer_catch", OBSERVED, rows // 10)):
        select = f"select {TRIP}, {columns} from (select i, i // 5 as trip from range({count}) as rows (i))"
        with duckdb.connect(config={"memory_limit": "200MB"}) as connection:
            connection.execute(f"copy ({select}) to '{folder}/data/{name}.csv'")
    seconds, memory_gb, _ = measured_process([sys.executable, "-m", "codend", "-C", str(folder), "warehouse"])
    return seconds, memory_gb


def measure(scratch: Path) -> Iterator[Measure]:
    tenth, _ = _build(scratch / "tenth", 1_000_000)
    whole, memory_gb = _build(scratch / "whole", 10_000_000)
    detail = f"({whole:.0f} s, {tenth:.0f} s)"
    yield Measure(
        "10 million landings rows against 1 million", whole / tenth, "times as long", at_most=12, detail=detail
    )
    yield Measure("10 million landings rows, peak memory", memory_gb, "GB", at_most=4)
