"""`codend run` on 1, 10 and 100 times the real NEFSC survey records, under a memory limit."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks.timing import Measure, codend, measured_process, shared

LIMIT_GB = 4
TABLES = ("survey_tows", "survey_catch")
STOCK = """
name: Silver hake
species: 72
indices:
  fall: {survey: nefsc, season: fall, strata: [01200-01300, 01360-01400], swept_area_nmi2: 0.0112}
  spring: {survey: nefsc, season: spring, strata: [01200-01300, 01360-01400]}
"""


def _real_records(folder: Path) -> Path:
    """The records in codend's own tables, to be copied with new tow ids."""
    (folder / "data").mkdir(parents=True)
    (folder / "data/survdat").symlink_to(shared("records/nefsc_survdat"))
    (folder / "data/areas.csv.gz").symlink_to(shared("records/nefsc_reference/svmstrata_areas.csv.gz"))
    codend("-C", folder, "warehouse")
    return folder / "build/warehouse.duckdb"


def _workspace(folder: Path, real: Path, copies: int) -> int:
    for name in ("data", "stocks"):
        (folder / name).mkdir(parents=True)
    (folder / "stocks/hake.yml").write_text(STOCK)
    own = "* exclude (source_file, source_row)"
    with duckdb.connect(
        real, read_only=True, config={"memory_limit": "1GB", "preserve_insertion_order": False}
    ) as source:
        source.sql(f"select {own} from raw.survey_strata").write_csv(str(folder / "data/survey_strata.csv"))
        rows = 0
        for table in TABLES:
            copied = (
                "select * exclude (source_file, source_row, copy) replace (tow_id || '-' || copy as tow_id) from "
                f"raw.{table}, range({copies}) as t(copy)"
            )
            source.sql(copied).write_csv(str(folder / f"data/{table}.csv"))
            rows += copies * len(source.table(f"raw.{table}"))
    return rows


def measure(scratch: Path) -> Iterator[Measure]:
    real, before = _real_records(scratch / "real"), None
    for copies in (1, 10, 100):
        rows = _workspace(folder := scratch / str(copies), real, copies)
        seconds, memory, _ = measured_process([sys.executable, "-m", "codend", "-C", str(folder), "run"], LIMIT_GB)
        name = f"{copies} times the survey records ({rows:,} rows)"
        if before:
            yield Measure(
                name, seconds / before, "times as long as a tenth of them", at_most=12, detail=f"({seconds:.0f} s)"
            )
        yield Measure(f"{name}, largest process", memory, "GB", at_most=LIMIT_GB, detail=f"({seconds:.0f} s)")
        before = seconds
        shutil.rmtree(folder)
