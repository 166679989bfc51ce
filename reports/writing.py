"""Writes one stock's reports. A process may call it many times, for any stocks and workspaces."""

from pathlib import Path

from .customisation import Extras
from .document import compose
from .formats.pdf import write_pdf
from .results import Results


def warm_up() -> None:
    """Does the work that needs no results, so that it can be done while they are being made."""


def write_reports(results: Path, folder: Path, extras: Extras, cache: Path | None = None) -> None:
    """`cache` is a folder of this stock's own that lasts between runs. It may be deleted or damaged at any time."""
    documents, tables = compose(Results(results), extras)
    for name, document in documents.items():
        (folder / f"{name}.html").write_text(document.for_screen(), "utf-8")
        write_pdf(document.with_pictures, folder / f"{name}.pdf")
    (folder / "tables").mkdir()
    for name, table in tables.items():
        (folder / "tables" / f"{name}.csv").write_text(table.as_csv(), "utf-8")
