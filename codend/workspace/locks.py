"""Commands on one workspace take turns."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, ReadWriteLock, Timeout

from codend.workspace.paths import Workspace

if TYPE_CHECKING:
    from codend.warehouse.marts import Warehouse


def _take(acquire: Callable[..., object], waits_for: str) -> None:
    try:
        acquire(blocking=False)
    except Timeout:
        from codend import terminal

        terminal.say("waiting", f"for {waits_for} on this workspace", "yellow")
        while True:
            with suppress(Timeout):  # short waits let Ctrl-C through
                acquire(timeout=0.2)
                return


def _lock_file(workspace: Workspace, name: str) -> Path:
    workspace.scratch.mkdir(parents=True, exist_ok=True)
    return workspace.scratch / name


@contextmanager
def writing(workspace: Workspace) -> Iterator[None]:
    """Keeps a second command that writes outputs waiting until this one ends."""
    lock = FileLock(_lock_file(workspace, "lock"))
    _take(lock.acquire, "another codend command")
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _database(workspace: Workspace, *, alone: bool) -> Iterator[None]:
    with ExitStack() as stack:
        # A workspace that cannot be written, or a drive without locks, leaves it to DuckDB's own lock.
        with suppress(OSError, sqlite3.Error):
            lock = ReadWriteLock(_lock_file(workspace, "queries"), is_singleton=False)
            stack.callback(lock.close)
            _take(lock.acquire_write if alone else lock.acquire_read, "a query" if alone else "a build")
        yield


@contextmanager
def opened_for_queries(workspace: Workspace) -> Iterator["Warehouse"]:
    """Queries run beside each other, and beside a build until the moment when it replaces the warehouse."""
    from codend.warehouse.marts import Warehouse

    with _database(workspace, alone=False), Warehouse(workspace.database) as warehouse:
        yield warehouse


@contextmanager
def without_queries(workspace: Workspace) -> Iterator[None]:
    with _database(workspace, alone=True):
        yield
