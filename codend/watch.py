"""`codend run --watch`: runs again whenever an input is saved."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from codend import terminal
from codend.pipeline import Pipeline
from codend.running.workers import Workers
from codend.warehouse.findings import InputError, RunError
from codend.workspace import changes
from codend.workspace.paths import Workspace


def keep_running(workspace: Workspace, stocks: Sequence[str], formats: Sequence[str] = ()) -> NoReturn:
    """A fault is shown, and the watch goes on. The lock is held only while running, and the workers stay warm."""
    named: tuple[Path, ...] = ()
    with Workers() as workers:
        while True:
            with contextlib.suppress(InputError, OSError):  # the run itself reports it
                named = Pipeline(workspace).inputs.named_paths
            before = changes.snapshot(workspace, named)
            try:
                Pipeline(workspace, workers, formats).run(stocks)
            except (InputError, RunError, OSError, MemoryError) as error:
                if terminal.is_interruption(error):
                    raise
                terminal.show_failure(error)
            terminal.say("watching", f"{workspace.root} for saved files. Ctrl-C stops.", "cyan")
            changes.wait_for_change(workspace, named, before)
