"""Writes one stock's reports. A process may call it many times, for any stocks and workspaces."""

import contextlib
import gc
import io
from collections.abc import Collection, Iterator
from pathlib import Path

from . import templating
from .customisation import Extras
from .document import compose
from .exhibits import plotting
from .fonts import embedded_face
from .formats.pdf import MissingLibrariesError, write_pdf
from .formats.svg import svg_url
from .outline import entries
from .results import Results


@contextlib.contextmanager
def _without_collection() -> Iterator[None]:
    """A layout is millions of objects that live to its end, which the garbage collector would scan over and over."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collection()
def warm_up() -> None:
    """Does the work that needs no results, so that it can be done while they are being made."""
    entries()
    environment = templating.environment(Extras())
    for name in templating.template_names():
        environment.get_template(name)
    embedded_face()
    embedded_face("Semibold")
    with plotting.house_style():
        canvas, _ = plotting.panels(1)
        drawing = plotting.drawn(canvas)
    with contextlib.suppress(MissingLibrariesError):  # it is reported when a report is written
        write_pdf(
            lambda url_of: f'<html lang="en"><title>Trial</title><img alt="Axes" src="{url_of(drawing)}">', io.BytesIO()
        )


@_without_collection()
def write_reports(
    results: Path, folder: Path, extras: Extras, cache: Path | None = None, formats: Collection[str] = ("pdf", "html")
) -> dict[str, str]:
    """Writes the tables, and the documents in each format. Gives the cause for each that this machine cannot write.

    `cache` is a folder of this stock's own that lasts between runs. It may be deleted or damaged at any time.
    """
    documents, tables = compose(Results(results), extras, cache)
    lacks = {}
    for name, document in documents.items():
        if "html" in formats:
            (folder / f"{name}.html").write_text(document.for_screen(), "utf-8")
        if "docx" in formats:
            from .formats.word.writer import write_docx  # its libraries are loaded only on request

            write_docx(document.with_pictures(svg_url), folder / f"{name}.docx", extras)
        if "pdf" in formats:
            try:
                write_pdf(document.with_pictures, folder / f"{name}.pdf")
            except MissingLibrariesError as error:
                lacks["pdf"] = str(error)
    (folder / "tables").mkdir()
    for name, table in tables.items():
        # Without the byte-order mark, Excel reads the file in the machine's own code page.
        (folder / "tables" / f"{name}.csv").write_text(table.as_csv(), "utf-8-sig")
    return lacks
