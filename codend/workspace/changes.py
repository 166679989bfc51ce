"""Notices saved files by their sizes and times. That only says when to look: what is redone goes by content."""

import contextlib
import os
import time
from collections.abc import Iterator
from pathlib import Path

from codend.workspace.paths import Workspace
from codend.workspace.stamps import digest

POLL_SECONDS = 0.2
MOST_DEPTH = 12  # links could lead in a circle
INPUT_FOLDERS = ("data", "stocks", "text", "templates", "archive")


def _is_scratch(name: str) -> bool:
    """Hidden files, and those that editors and spreadsheets keep beside an open one."""
    return name.startswith((".", "~", "#")) or name.endswith(("~", ".tmp"))


def _states(path: Path, depth: int) -> Iterator[tuple[str, int, int]]:
    with contextlib.suppress(OSError):  # it may be in the midst of being saved
        if not path.is_dir():
            status = path.stat()
            yield os.fspath(path), status.st_size, status.st_mtime_ns
        elif depth:
            for inner in sorted(path.iterdir()):
                yield from () if _is_scratch(inner.name) else _states(inner, depth - 1)


def snapshot(workspace: Workspace, named: tuple[Path, ...] = ()) -> str:
    """Of the workspace's input folders and settings, and of the files that those name."""
    places = [workspace.root / name for name in (*INPUT_FOLDERS, "codend.yml", "codend.yaml")]
    states = (state for place in (*places, *named) for state in _states(place, MOST_DEPTH))
    return digest([(os.path.relpath(name, workspace.root), size, saved) for name, size, saved in states])


def wait_for_change(workspace: Workspace, named: tuple[Path, ...], before: str) -> None:
    """Returns once something differs from the snapshot, and has then stayed the same for a moment."""
    last = before
    while (now := snapshot(workspace, named)) == before or now != last:
        last = now
        time.sleep(POLL_SECONDS)
