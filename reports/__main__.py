"""Writes one stock's reports: python -m codend.reports RESULTS_FOLDER OUTPUT_FOLDER < extras.json."""

import json
import sys
from pathlib import Path

from .customisation import Extras
from .formats.pdf import MissingLibrariesError
from .results import ResultsError
from .writing import write_reports

if __name__ == "__main__":
    try:
        write_reports(Path(sys.argv[1]), Path(sys.argv[2]), Extras(**json.load(sys.stdin)))
    except (ResultsError, MissingLibrariesError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, ResultsError) else 1)
