"""Outputs are made aside and moved into place whole, so that a failed run leaves the last good ones."""

import ctypes
import os
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from codend.warehouse.findings import RunError

AT_FDCWD, RENAME_EXCHANGE = -100, 2
Undo = Callable[[], object]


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


def _aside(target: Path) -> Path:
    """Where a folder waits while it is replaced. Nothing clears that place until its successor is in."""
    return target.with_name(f".{target.name}.replaced")


def recover(folder: Path) -> None:
    """Puts back each folder within this one that a killed run left aside with no successor."""
    for aside in folder.glob(".*.replaced"):
        target = aside.with_name(aside.name[1:].removesuffix(".replaced"))
        if not target.exists():
            aside.rename(target)


def _steps(new: Path, target: Path, *, may_be_undone: bool) -> Iterator[Undo]:
    """Puts one output in place, and after each step gives the way to take it back."""
    if not target.exists():
        new.replace(target)
        yield partial(target.replace, new)
    elif not target.is_dir():
        old = new.with_name(f"{new.name}.replaced")
        if may_be_undone:
            shutil.copy2(target, old)
        new.replace(target)
        yield partial(old.replace, target)
    elif _exchanged(new, target):
        yield partial(_exchanged, new, target)
    else:
        shutil.rmtree(_aside(target), ignore_errors=True)
        target.rename(_aside(target))
        yield partial(_aside(target).rename, target)
        new.replace(target)
        yield partial(target.replace, new)


def _attempt(undo: Undo) -> None:
    with suppress(OSError):  # the first failure is the one to report
        undo()


def move_all_into_place(targets: Mapping[Path, Path]) -> None:
    """Replaces files and folders, each by the new one that is its key. If one is refused, all stay as they were."""
    for new, target in targets.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        recover(target.parent)
        _flush(new)
    with ExitStack() as undoing:
        for new, target in targets.items():
            try:
                for undo in _steps(new, target, may_be_undone=len(targets) > 1):
                    undoing.callback(_attempt, undo)
            except PermissionError as error:
                advice = "If another program has it open, close it there and run again. The earlier output is kept."
                raise RunError(f"{target} cannot be replaced ({error.strerror or error}). {advice}") from error
        undoing.pop_all()
    for target in targets.values():
        shutil.rmtree(_aside(target), ignore_errors=True)


def move_into_place(new: Path, target: Path) -> None:
    """A replaced folder may be left at `new`, to be removed with it."""
    move_all_into_place({new: target})
