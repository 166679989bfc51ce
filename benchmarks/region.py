"""A region's 20 index stocks, from NEFSC's real tows to their PDFs."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measure, shared, yardstick_seconds

# NEFSC's codes of dogfish, skates, herring, hakes, gadids, flounders, mackerel, butterfish and others.
SPECIES = (15, 23, 26, 32, 72, 73, 74, 75, 76, 77, 102, 103, 105, 106, 107, 108, 121, 131, 155, 193)
STOCK = """
name: Species {0}
species: {0}
indices:
  spring: {{survey: nefsc, season: spring, strata: [01010-01300, 01360-01400, 01610-01760], swept_area_nmi2: 0.0112}}
  fall: {{survey: nefsc, season: fall, strata: [01010-01300, 01360-01400, 01610-01760], swept_area_nmi2: 0.0112}}
methods:
  ismooth: {{indices: [spring, fall], lagged: fall}}
status: {{index: fall, biomass_target: {{percentile: 75}}}}
"""


def _session_gb(leader: int) -> float:
    """The memory of a command and all its workers, with shared pages counted once."""
    kb = 0
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError, IndexError):
            if int((process / "stat").read_text().rpartition(")")[2].split()[3]) == leader:
                kb += int((process / "smaps_rollup").read_text().split("Pss:")[1].split()[0])
    return kb / 1e6


def measure(scratch: Path) -> Iterator[Measure]:
    for folder in ("data", "stocks"):
        (scratch / folder).mkdir()
    (scratch / "data/survdat").symlink_to(shared("records/nefsc_survdat"))
    (scratch / "data/areas.csv.gz").symlink_to(shared("records/nefsc_reference/svmstrata_areas.csv.gz"))
    for species in SPECIES:
        (scratch / f"stocks/species_{species}.yml").write_text(STOCK.format(species))
    command, started, peak_gb = [sys.executable, "-m", "codend", "-C", str(scratch), "run"], time.perf_counter(), 0.0
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True) as run:
        while run.poll() is None:
            peak_gb = max(peak_gb, _session_gb(run.pid))
            time.sleep(0.25)
    if run.returncode:
        raise subprocess.CalledProcessError(run.returncode, command)
    seconds = time.perf_counter() - started
    yield Measure(f"{len(SPECIES)} index stocks from real tows to PDFs", seconds / yardstick_seconds(), "yardsticks")
    yield Measure("Their peak memory, over all processes", peak_gb, "GB")
