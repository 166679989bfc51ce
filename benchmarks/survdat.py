"""From NEFSC's survey files, as the survdat package writes them, to one species' index in a new workspace."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measure, best_seconds, codend, shared, yardstick_seconds

STOCK = "name: Red hake\nindices:\n  fall: {survey: nefsc, season: fall, species: 77}\n"


def measure(scratch: Path) -> Iterator[Measure]:
    (scratch / "data").mkdir()
    (scratch / "stocks").mkdir()
    (scratch / "data/survdat").symlink_to(shared("records/nefsc_survdat"))
    (scratch / "data/areas.csv.gz").symlink_to(shared("records/nefsc_reference/svmstrata_areas.csv.gz"))
    (scratch / "stocks/red_hake.yml").write_text(STOCK)

    def assess_anew() -> None:
        shutil.rmtree(scratch / "build", ignore_errors=True)
        codend("-C", scratch, "assess")

    assess_anew()  # an installation's first run has dbt compile the models
    yardsticks = best_seconds(assess_anew) / yardstick_seconds()
    yield Measure("One species from the NEFSC files, in a new workspace", yardsticks, "yardsticks", at_most=6)
