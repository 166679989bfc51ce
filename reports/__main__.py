"""Writes one stock's report: python -m codend.reports RESULTS_FOLDER PDF HTML."""

import gc
import sys
from pathlib import Path

from codend.reports.document import compose
from codend.reports.pdf import MissingLibrariesError, write_pdf
from codend.reports.results import Results, ResultsError


def write_report(results: Path, pdf: Path, html: Path) -> None:
    document = compose(Results(results))
    html.write_text(document, "utf-8")
    write_pdf(document, pdf)


if __name__ == "__main__":
    gc.set_threshold(500_000)  # layout keeps nearly all it allocates, so frequent collection only costs time
    try:
        write_report(*map(Path, sys.argv[1:]))
    except (ResultsError, MissingLibrariesError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, ResultsError) else 1)
