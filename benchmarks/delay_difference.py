"""7,000 bootstrap refits of butterfish, each projected 50 years, as a whole process."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import yaml

from benchmarks.timing import Measure, measured_process, yardstick_seconds

DEMO = Path(__file__).parents[1] / "examples/demo"
REFITS = 7_000


def measure(scratch: Path) -> Iterator[Measure]:
    indices = pd.read_csv(DEMO / "data/butterfish/index_series.csv").pivot(index="year", columns="index_name")
    catch = pd.read_csv(DEMO / "data/butterfish/catch_series.csv").groupby("year")["catch_mt"].sum().rename("catch")
    pd.concat([catch, indices["value"], indices["cv"].add_suffix("_cv")], axis="columns").to_csv(scratch / "series.csv")
    stock = yaml.safe_load((DEMO / "stocks/butterfish.yml").read_text())
    settings = stock["methods"]["delay_difference"] | {"bootstraps": REFITS, "peels": 0, "sensitivities": {}}
    settings |= {"status": stock["status"], "projections": stock["projections"] | {"draws": REFITS, "years": 50}}
    (scratch / "s.yml").write_text(json.dumps(settings))
    arguments = ["fit", "delay_difference", str(scratch / "series.csv"), "--settings", str(scratch / "s.yml")]
    seconds, memory, output = measured_process([sys.executable, "-m", "codend", *arguments])
    name = f"Delay-difference, {json.loads(output)['bootstraps']:,} refits projected 50 years"
    yield Measure(name, seconds / yardstick_seconds(), "yardsticks", at_most=60)
    yield Measure("Delay-difference, largest process", memory, "GB", at_most=1)
