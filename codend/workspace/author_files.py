"""Reads the files that an author keeps for a report. None may lie outside the workspace, or be too large to hold."""

import base64
import contextlib
import os
from collections.abc import Mapping
from pathlib import Path

from codend.reports.authoring.names import AuthorError
from codend.reports.customisation import Plan
from codend.warehouse.findings import Finding, InputError, nearest
from codend.warehouse.readers.encoding import decode
from codend.warehouse.readers.files import small_file
from codend.workspace.paths import Workspace
from codend.workspace.report_file import FILE_NAMES, read_report_file

MB = 1_000_000
MOST_TEXT_MB = 2  # of one folder, which is some 600 pages
MOST_BIBLIOGRAPHY_MB = 20
MOST_FILE_MB = 20
MOST_SHOWN_MB = 50  # of one report
BIBLIOGRAPHY = "references.bib"


def _content(workspace: Workspace, name: str, most_mb: int) -> bytes:
    return small_file(workspace.inside(name, name), name, most_mb * MB, f"{most_mb} MB, too large for a report")


def texts_in(workspace: Workspace, folder: Path, suffixes: tuple[str, ...], most_mb: int = 50) -> dict[str, str]:
    """By their paths in the workspace."""
    texts: dict[str, str] = {}
    for path in sorted(folder.glob("[!.~]*")):
        if path.suffix.lower() in suffixes and path.stem.lower() != "readme":
            name = workspace.name_of(path)
            texts[name] = decode(_content(workspace, name, most_mb), name)
            if sum(map(len, texts.values())) > most_mb * MB:
                raise InputError(Finding(f"the texts of this folder pass {most_mb} MB, too much for a report.", name))
    return texts


def chapter_texts(workspace: Workspace, stock: str) -> dict[str, str]:
    return texts_in(workspace, workspace.own_folder("text", stock), (".md", ".markdown", ".txt"), MOST_TEXT_MB)


def plan(workspace: Workspace, stock: str) -> Plan:
    names = []
    for path in sorted(workspace.own_folder("text", stock).glob("[!.~]*.y*ml")):
        if path.name.lower() in FILE_NAMES:
            names.append(workspace.name_of(path))
        elif nearest(path.stem, ["report"], 0.8):
            raise InputError(Finding(f"this file is not read. Did you mean {FILE_NAMES[0]}?", workspace.name_of(path)))
    if len(names) > 1:
        raise InputError(Finding(f"{names[0]} is for the same report. Keep one.", names[1]))
    return read_report_file(workspace.inside(names[0], names[0]), names[0]) if names else Plan()


def bibliographies(workspace: Workspace, stock: str) -> dict[str, str]:
    """The one that all stocks share, then the stock's own."""
    paths = [folder / BIBLIOGRAPHY for folder in (workspace.root / "text", workspace.own_folder("text", stock))]
    names = [workspace.name_of(path) for path in paths if os.path.lexists(path)]
    return {name: decode(_content(workspace, name, MOST_BIBLIOGRAPHY_MB), name) for name in names}


def _shown_names(texts: Mapping[str, str]) -> list[str]:
    with_images = {path: text for path, text in texts.items() if "![" in text}
    if not with_images:
        return []
    from codend.reports.authoring.text.source import Source

    names = []
    for path, text in with_images.items():
        try:
            names += Source(path, text).files()
        except AuthorError as error:
            raise InputError(Finding(str(error), path)) from None
    return list(dict.fromkeys(names))


def shown_files(workspace: Workspace, texts: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """The pictures and CSV files that the texts show, and why any cannot be read. The report adds the text's line."""
    files, unreadable, total_bytes = {}, {}, 0
    for name in _shown_names(texts):
        try:
            if total_bytes > MOST_SHOWN_MB * MB:
                raise InputError(
                    Finding(f"the report's pictures and tables pass {MOST_SHOWN_MB} MB. Save them smaller.")
                )
            total_bytes += len(content := _content(workspace, name, MOST_FILE_MB))
            files[name] = decode(content, name) if name.lower().endswith(".csv") else base64.b64encode(content).decode()
        except InputError as error:
            problem = error.findings[0].problem
            is_missing = problem.startswith("there is no file")
            missing = "there is no such file. A path starts at the Markdown file's folder."
            unreadable[name] = missing if is_missing else problem.replace(f"{name} lies", "it lies")
        except (OSError, RuntimeError):  # links that lead in a circle
            unreadable[name] = "it cannot be read."
    return files, unreadable


def shown_paths(workspace: Workspace, stock: str) -> list[Path]:
    """For the watch, since a text may show a file from anywhere in the workspace."""
    with contextlib.suppress(InputError):  # the report says what is wrong
        names = [name for name in _shown_names(chapter_texts(workspace, stock)) if "\0" not in name]
        return [workspace.root / name for name in names if not name.startswith(("/", "."))]
    return []
