"""Outputs are made aside and moved into place whole, so that a failed run leaves the last good ones."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def empty_folder(path: Path) -> Iterator[Path]:
    """A folder to work in, removed afterwards. What a killed run left there is removed first."""
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(parents=True)
    try:
        yield path
    finally:
        shutil.rmtree(path, ignore_errors=True)


def move_into_place(new: Path, target: Path) -> None:
    """Replaces a file or folder. A replaced folder is left beside `new`, to be removed with it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.is_dir():
        target.rename(new.with_name(f"{new.name}.replaced"))
    new.replace(target)
