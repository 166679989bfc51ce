"""Gathers what a report takes from the workspace, and renders it in a process of its own."""

import base64
import json
import subprocess
from dataclasses import asdict
from pathlib import Path

from codend.reports.customisation import Extras
from codend.warehouse.engines.child_process import module_command
from codend.warehouse.findings import Finding, InputError, RunError
from codend.workspace.paths import Workspace
from codend.workspace.safe_writes import empty_folder, move_into_place
from codend.workspace.settings import FILE_NAME, AgencySettings
from codend.workspace.text_files import read_named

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
    def texts(folder: Path, suffixes: tuple[str, ...]) -> dict[str, str]:
        paths = [
            path
            for path in sorted(folder.glob("[!.~]*"))
            if path.suffix.lower() in suffixes and path.stem.lower() != "readme"
        ]
        return {name: read_named(workspace, name, name).text for name in map(workspace.name_of, paths)}

    templates = texts(workspace.root / "templates", (".html", ".css"))
    return Extras(
        agency=agency.name,
        logo=_logo(workspace, agency.logo) if agency.logo else None,
        page_size=agency.page_size,
        templates={name.removeprefix("templates/"): text for name, text in templates.items()},
        texts=texts(workspace.root / "text" / stock, (".md", ".markdown", ".txt")),
    )


def render(workspace: Workspace, stock: str, extras: Extras) -> None:
    """Layout is bound by one core, so stocks render side by side."""
    results = workspace.results(stock)
    if not results.is_dir():
        raise InputError(Finding(f"There are no results for {stock}. Run `codend assess {stock}` first."))
    with empty_folder(workspace.scratch / "reports" / stock) as folder:
        command = module_command("codend.reports", results, folder)
        finished = subprocess.run(
            command, input=json.dumps(asdict(extras)), capture_output=True, text=True, check=False
        )
        if finished.returncode == 2:
            raise InputError(*map(Finding, finished.stderr.strip().splitlines()))
        if finished.returncode:
            raise RunError(f"The report of {stock} was not written. {finished.stderr.strip()}")
        for name, target in zip(
            ("full.pdf", "full.html", "summary.pdf", "summary.html", "tables"), workspace.reports(stock), strict=True
        ):
            move_into_place(folder / name, target)
