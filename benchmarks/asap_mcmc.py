"""ASAP's MCMC on Gulf of Maine haddock, as a whole process."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measure, measured_process, shared, yardstick_seconds


def measure(scratch: Path) -> Iterator[Measure]:
    (settings := scratch / "mcmc.yml").write_text("mcmc: true")
    file = shared("reference/asap/cases/gom_haddock/input.dat")
    command = [sys.executable, "-m", "codend", "fit", "asap", str(file), "--settings", str(settings)]
    seconds, gigabytes, output = measured_process(command)
    posterior = json.loads(output)["posterior"]
    name = "ASAP's MCMC, gom_haddock"
    yield Measure(name, seconds / yardstick_seconds(), "yardsticks", at_most=60)
    yield Measure(f"{name}, largest process", gigabytes, "GB", at_most=1)
    smallest = min(posterior["effective_size"], posterior["tail_effective_size"])
    yield Measure(f"{name}, smallest effective size", smallest, "draws", at_least=400)
    yield Measure(f"{name}, largest R-hat", posterior["r_hat"], "", at_most=1.01, detail=f"({posterior['r_hat']:.4f})")
