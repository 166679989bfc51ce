"""Finds the user's files and opens each as sheets, by its format."""

import errno
import hashlib
import lzma
import os
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from ..engines.memory import MAX_ZIP_MEMBERS, check_size, unpacked_blocks
from ..findings import Finding, InputError

if TYPE_CHECKING:
    from .sheet import Sheet

TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".tab", ".psv", ""}
WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}
R_SUFFIXES = {".rds", ".rdata", ".rda"}
DAMAGED = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


@dataclass(frozen=True)
class DataFile:
    path: Path
    name: str  # as the user knows it: data/survey_tows.csv
    sha256: str


def _is_data(name: str) -> bool:
    """False for hidden files, spreadsheet lock files, the user's own notes and a download's disclaimer."""
    is_aside = name.lower().startswith((".", "~$", "readme", "disclaimer"))
    return not (is_aside or name.lower() in {"thumbs.db", "desktop.ini"})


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


def small_file(path: Path, name: str, most_bytes: int, too_large: str) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise unreadable(name, error) from error
    if len(content) > most_bytes:
        raise InputError(Finding(f"the file is over {too_large}.", name))
    return content


def _checksum(path: Path, name: str) -> str:
    try:
        if not stat.S_ISREG((status := path.stat()).st_mode):
            raise OSError("it is a pipe or device, not a file")
        check_size(status.st_size, status.st_size, name)
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise unreadable(name, error) from error


def _members(file: DataFile, folder: Path) -> list[DataFile]:
    members, packed = [], file.path.stat().st_size
    with zipfile.ZipFile(file.path) as archive:
        entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
        if len(entries) > MAX_ZIP_MEMBERS:
            raise InputError(Finding(f"it holds over {MAX_ZIP_MEMBERS:,} files, which is the limit.", file.name))
        check_size(sum(entry.file_size for entry in entries), packed, file.name)
        for number, entry in enumerate(entries):
            inner = PurePosixPath(entry.filename.replace("\\", "/"))
            if not entry.is_dir() and _is_data(inner.name) and inner.name and "__MACOSX" not in inner.parts:
                # Only the last part of its name is used, so a member cannot choose where it is written.
                path, name = folder / str(number) / inner.name, f"{file.name}/{inner}"
                path.parent.mkdir()
                with archive.open(entry) as source, path.open("wb") as target:
                    target.writelines(unpacked_blocks(source, packed, file.name))
                members.append(DataFile(path, name, _checksum(path, name)))
    return members


@contextmanager
def unpacked(file: DataFile, scratch: Path | None = None) -> Iterator[list[DataFile]]:
    """The files in a .zip, for as long as they are needed; any other file as it is."""
    if file.path.suffix.lower() != ".zip":
        yield [file]
        return
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        try:
            members = _members(file, Path(folder))
        except (*DAMAGED, RuntimeError, ValueError) as error:  # zipfile's errors for a password or an unknown method
            if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                raise
            raise unreadable(file.name, error) from error
        yield members or [file]


def title_and_suffix(path: Path) -> tuple[str, str]:
    inner = Path(path.stem) if path.suffix.lower() == ".gz" else path
    return inner.stem, inner.suffix.lower()


def open_sheets(path: Path, name: str, vocabulary: Collection[str]) -> "list[Sheet] | None":
    """The tables in a file, or None if its format is not one that codend reads."""
    from .delimited import open_delimited
    from .stacked import unstacked

    title, suffix = title_and_suffix(path)
    try:
        if suffix in WORKBOOK_SUFFIXES:
            from .workbooks.worksheets import open_workbook

            return open_workbook(path, name, title, vocabulary)
        if suffix in R_SUFFIXES:
            from .r_files.frames import open_r

            return open_r(path, name, title, vocabulary)
        if suffix == ".parquet":
            from .typed import open_parquet

            return open_parquet(path, name, title)
        if suffix in TEXT_SUFFIXES:
            return unstacked(open_delimited(path, name, title, vocabulary), path, vocabulary)
        return None
    except DAMAGED as error:
        raise unreadable(name, error) from error
