"""Outputs are made aside and moved into place whole, so that a failed run leaves the last good ones."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

AT_FDCWD, RENAME_EXCHANGE = -100, 2


@contextmanager
def empty_folder(path: Path) -> Iterator[Path]:
    """A folder to work in, removed afterwards. What a killed run left there is removed first."""
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(parents=True)
    try:
        yield path
    finally:
        shutil.rmtree(path, ignore_errors=True)


def _flush(path: Path) -> None:
    """Without this, a power cut could leave the new name on a file whose content was never written."""
    for file in [path] if path.is_file() else path.iterdir():
        with file.open("rb+") as opened:
            os.fsync(opened.fileno())


def _exchanged(one: Path, other: Path) -> bool:
    """Linux can swap two folders in one step."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return rename is not None and rename(AT_FDCWD, bytes(one), AT_FDCWD, bytes(other), RENAME_EXCHANGE) == 0


def move_into_place(new: Path, target: Path) -> None:
    """Replaces a file or folder. A replaced folder is left in or beside `new`, to be removed with it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    _flush(new)
    if target.is_dir():
        if _exchanged(new, target):
            return
        target.rename(new.with_name(f"{new.name}.replaced"))
    new.replace(target)
