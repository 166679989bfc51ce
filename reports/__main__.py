"""Writes one stock's reports: python -m codend.reports RESULTS_FOLDER OUTPUT_FOLDER < extras.json."""

import json
import sys
from pathlib import Path

from .customisation import Extras
from .document import compose
from .formats.pdf import MissingLibrariesError, write_pdf
from .results import Results, ResultsError


def write_reports(results: Path, folder: Path, extras: Extras) -> None:
    documents, tables = compose(Results(results), extras)
    for name, document in documents.items():
        (folder / f"{name}.html").write_text(document.for_screen(), "utf-8")
        write_pdf(document.for_print(), folder / f"{name}.pdf")
    (folder / "tables").mkdir()
    for name, table in tables.items():
        (folder / "tables" / f"{name}.csv").write_text(table.as_csv(), "utf-8")


if __name__ == "__main__":
    try:
        write_reports(Path(sys.argv[1]), Path(sys.argv[2]), Extras(**json.load(sys.stdin)))
    except (ResultsError, MissingLibrariesError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, ResultsError) else 1)
