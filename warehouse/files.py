"""Finds the user's files and opens each as sheets, by its format."""

import hashlib
import os
import zlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from codend.warehouse.findings import Finding, InputError

if TYPE_CHECKING:
    from codend.warehouse.sheet import Sheet

TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".tab", ".psv", ""}
WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}


@dataclass(frozen=True)
class DataFile:
    path: Path
    name: str  # as the user knows it: data/survey_tows.csv
    sha256: str


def _is_data(name: str) -> bool:
    """False for hidden files, spreadsheet lock files and the user's own notes."""
    return not (name.lower().startswith((".", "~$", "readme")) or name.lower() in {"thumbs.db", "desktop.ini"})


def data_files(folder: Path) -> list[DataFile]:
    """Every file under the folder, following links, in a fixed order."""
    paths = sorted(_walk(folder, ())) if folder.is_dir() else []
    names = [path.relative_to(folder.parent).as_posix() for path in paths]
    return [DataFile(path, name, _checksum(path, name)) for path, name in zip(paths, names, strict=True)]


def _walk(folder: Path, ancestors: Sequence[Path]) -> Iterator[Path]:
    if (real := folder.resolve()) in ancestors:
        return
    for path in folder.iterdir():
        if _is_data(path.name):
            yield from _walk(path, [*ancestors, real]) if path.is_dir() else [path]


def unreadable(name: str, error: Exception) -> InputError:
    cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else str(error)
    return InputError(Finding(f"the file cannot be read: {cause}.", name))


def _checksum(path: Path, name: str) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise unreadable(name, error) from error


def title_and_suffix(path: Path) -> tuple[str, str]:
    inner = Path(path.stem) if path.suffix.lower() == ".gz" else path
    return inner.stem, inner.suffix.lower()


def open_sheets(path: Path, name: str, vocabulary: Collection[str]) -> "list[Sheet] | None":
    """The tables in a file, or None if its format is not one that codend reads."""
    from codend.warehouse.delimited import open_delimited
    from codend.warehouse.spreadsheets import open_parquet, open_workbook

    title, suffix = title_and_suffix(path)
    try:
        if suffix in WORKBOOK_SUFFIXES:
            return open_workbook(path, name, title, vocabulary)
        if suffix == ".parquet":
            return open_parquet(path, name, title)
        return open_delimited(path, name, title, vocabulary) if suffix in TEXT_SUFFIXES else None
    except (OSError, EOFError, zlib.error) as error:
        raise unreadable(name, error) from error
