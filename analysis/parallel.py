"""Runs independent fits on all cores: in forks on Linux, and elsewhere in workers that start afresh."""

import multiprocessing
import os
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

from . import fresh_workers

CAN_FORK = sys.platform == "linux"  # macOS has fork, but its system libraries do not survive one
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
# Forked workers inherit the task, and with it the model that is already built. Only results are pickled.
_inherited: list[Callable[[int], Any]] = []


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _end_with_parent() -> None:
    """A worker left behind by a killed run would hold the workspace's lock for ever."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def _work(position: int) -> Any:
    return _inherited[0](position)


def on_all_cores(task: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """The outcomes in order. They do not depend on the number of cores."""
    is_worker = _inherited or fresh_workers.is_worker() or multiprocessing.current_process().daemon
    if is_worker or min(cores(), len(items)) < 2:
        return [task(item) for item in items]
    if not CAN_FORK:
        return fresh_workers.POOL.outcomes(task, items, cores())
    _inherited.append(lambda position: task(items[position]))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of idle threads, which the workers never use
            with ProcessPoolExecutor(
                min(cores(), len(items)), multiprocessing.get_context("fork"), _end_with_parent
            ) as pool:
                return list(pool.map(_work, range(len(items))))
    finally:
        _inherited.clear()
