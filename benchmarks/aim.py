"""AIM's resampling, on northern red hake."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.timing import Measure, best_seconds, yardstick_seconds
from codend.analysis.methods.aim import results as aim
from codend.analysis.methods.aim.settings import AimSettings

DATA = Path(__file__).parents[1] / "examples/demo/data/red_hake"


def measure(_scratch: Path) -> Iterator[Measure]:
    catch = pd.read_csv(DATA / "catch_series.csv").query("stock == 'red_hake_north'")
    index = pd.read_csv(DATA / "index_series.csv").query("stock == 'red_hake_north' and index_name == 'spring'")
    data = pd.DataFrame({"catch": catch.groupby("year")["catch_mt"].sum(), "index": index.set_index("year")["value"]})
    settings = AimSettings(years="1980-2009", randomizations=10_000, bootstraps=10_000)
    seconds = best_seconds(lambda: aim.fit(data, settings))
    name = "AIM, 10,000 randomizations and 10,000 bootstraps"
    yield Measure(name, seconds / yardstick_seconds(), "yardsticks", at_most=0.3)
