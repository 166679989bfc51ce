"""Gathers what a report takes from the workspace, and has a worker render it."""

import base64
from collections.abc import Sequence
from pathlib import Path

from codend import terminal
from codend.reports.customisation import Extras
from codend.running.word_files import keep_edited, reference_docx
from codend.running.workers import Workers
from codend.warehouse.findings import Finding, InputError
from codend.workspace import author_files
from codend.workspace.paths import Workspace
from codend.workspace.safe_writes import empty_folder, move_all_into_place
from codend.workspace.settings import FILE_NAME, AgencySettings

MAX_LOGO_BYTES = 5_000_000
PICTURE_TYPES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg", b"<svg": "svg+xml"}


def _logo(workspace: Workspace, name: str) -> str:
    with workspace.inside(name, FILE_NAME).open("rb") as file:
        content = file.read(MAX_LOGO_BYTES + 1)
    kind = next((kind for sign, kind in PICTURE_TYPES.items() if sign in content[:1000]), None)
    if kind is None or len(content) > MAX_LOGO_BYTES:
        raise InputError(
            Finding(f"the logo must be a PNG, JPEG or SVG file of at most {MAX_LOGO_BYTES // 1_000_000} MB.", name)
        )
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def gather_extras(workspace: Workspace, stock: str, agency: AgencySettings) -> Extras:
    templates = author_files.texts_in(workspace, workspace.root / "templates", (".html", ".css"))
    texts = author_files.chapter_texts(workspace, stock)
    files, unreadable = author_files.shown_files(workspace, texts)
    return Extras(
        agency=agency.name,
        logo=_logo(workspace, agency.logo) if agency.logo else None,
        page_size=agency.page_size,
        reference_docx=reference_docx(workspace, agency),
        templates={name.removeprefix("templates/"): text for name, text in templates.items()},
        texts=texts,
        plan=author_files.plan(workspace, stock),
        files=files,
        unreadable=unreadable,
        bibliographies=author_files.bibliographies(workspace, stock),
    )


def _write_reports(results: Path, folder: Path, extras: Extras, cache: Path, formats: Sequence[str]) -> dict[str, str]:
    """This runs in a worker."""
    from codend.reports.results import ResultsError
    from codend.reports.writing import write_reports

    try:
        return write_reports(results, folder, extras, cache, formats)
    except ResultsError as error:
        raise InputError(*map(Finding, str(error).strip().splitlines())) from None


def render(
    workspace: Workspace, stock: str, extras: Extras, formats: Sequence[str], workers: Workers
) -> dict[str, str]:
    """Writes the formats that this machine can, and gives the cause for each other."""
    results, cache = workspace.results(stock), workspace.scratch / "figures" / stock
    if not results.is_dir():
        raise InputError(Finding(f"There are no results for {stock}. Run `codend assess {stock}` first."))
    with empty_folder(workspace.scratch / "reports" / stock) as folder:
        with workers.one() as worker:
            lacks = worker.call(_write_reports, results, folder, extras, cache, formats)
        written = [workspace.reports(stock, form) for form in formats if form not in lacks]
        if "docx" in formats:
            terminal.warn(keep_edited(workspace, stock))
        move_all_into_place({folder / name: target for targets in written for name, target in targets.items()})
    return lacks
