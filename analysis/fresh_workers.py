"""Shares work out without forking, through loky, whose workers do not run the caller's script again.

A worker must import the libraries and be sent the model, so work stays in this process until workers would pay.
"""

from __future__ import annotations

import math
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import lru_cache, partial
from importlib import import_module
from multiprocessing import Pipe
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
START_SECONDS = 1.5  # about what a worker takes to import pandas and CasADi
SEND_SECONDS = 0.5  # about what a large model takes to pickle and unpickle
IDLE_SECONDS = 60  # after which a worker ends, and gives its memory back
MOST_WORKERS = 60  # Windows cannot wait on more
ONE_THREAD = ("OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "MKL_NUM_THREADS")
_in_worker = threading.Event()


def is_worker() -> bool:
    return _in_worker.is_set()


def _start_worker(lifeline: Any) -> None:
    """Only the parent holds the other end of the lifeline, so it closes however the parent ends."""

    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    _in_worker.set()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    threading.Thread(target=end_with_parent, daemon=True).start()


def _symbols(context: str, has_casadi: bool) -> AbstractContextManager[Any]:
    """CasADi's expressions travel in one context, so that those that share a symbol still do on arrival."""
    return getattr(import_module("casadi"), context)() if has_casadi else nullcontext()


@lru_cache(maxsize=1)
def _unpacked(file: Path, has_casadi: bool) -> Any:
    with _symbols("global_unpickle_context", has_casadi):
        return pickle.loads(file.read_bytes())


def _work(file: Path, has_casadi: bool, item: Any) -> tuple[Any, float]:
    """The outcome, and the seconds that it took."""
    task, float_errors = _unpacked(file, has_casadi)
    started = monotonic()
    with np.errstate(**float_errors):
        return task(item), monotonic() - started


def _portable(task: Callable[[Item], Outcome], file: Path) -> Callable[[Item], tuple[Outcome, float]]:
    """The task goes by a file that each worker reads once, since with its model it runs to megabytes."""
    import cloudpickle

    has_casadi = "casadi" in sys.modules
    with _symbols("global_pickle_context", has_casadi):
        file.write_bytes(cloudpickle.dumps((task, np.geterr())))
    return partial(_work, file, has_casadi)


class Pool:
    """Workers that start when they are first worth it, and serve later tasks too."""

    def __init__(self) -> None:
        self._executor: Any = None
        self._lifeline: Sequence[Any] = ()
        self._awake_until = 0.0
        self._seconds_each: dict[str, float] = {}  # by the task's name, as last measured

    def outcomes(self, task: Callable[[Item], Outcome], items: Sequence[Item], cores: int) -> list[Outcome]:
        """In order. The items done so far, or else the last such task, tell what the rest will take."""
        name, started = getattr(task, "__qualname__", ""), monotonic()
        done: list[Outcome] = []
        while left := len(items) - len(done):
            saving = self._seconds_each.get(name, 0.0) * (left - math.ceil(left / cores))
            cost = SEND_SECONDS if monotonic() < self._awake_until else SEND_SECONDS + START_SECONDS
            if left > 1 and saving >= cost and (timed := self._shared_out(task, items[len(done) :], cores)):
                self._seconds_each[name] = sum(seconds for _, seconds in timed) / left
                return done + [outcome for outcome, _ in timed]
            done.append(task(items[len(done)]))
            self._seconds_each[name] = (monotonic() - started) / len(done)
        return done

    def _shared_out(
        self, task: Callable[[Item], Outcome], items: Sequence[Item], cores: int
    ) -> list[tuple[Outcome, float]]:
        """Empty if the task holds something that cannot be sent, such as an open file."""
        with TemporaryDirectory(prefix="codend-") as folder:
            try:
                portable = _portable(task, Path(folder, "task"))
            except (TypeError, pickle.PicklingError):
                return []
            if self._executor is None:
                self._start(cores)
            try:
                timed = list(self._executor.map(portable, items))
            except BaseException:
                self.stop()
                raise
        self._awake_until = monotonic() + IDLE_SECONDS
        return timed

    def _start(self, cores: int) -> None:
        from loky import ProcessPoolExecutor

        self._lifeline = Pipe(duplex=False)
        # With a safe path, a user's random.py in the working folder cannot shadow Python's.
        environment = {name: os.environ.get(name, "1") for name in ONE_THREAD} | {"PYTHONSAFEPATH": "1"}
        self._executor = ProcessPoolExecutor(
            min(cores, MOST_WORKERS),
            timeout=IDLE_SECONDS,
            initializer=_start_worker,
            initargs=self._lifeline[:1],
            env=environment,
        )

    def stop(self) -> None:
        """Ends the workers at once, whatever they are doing."""
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
        for end in self._lifeline:
            end.close()
        self._executor, self._lifeline, self._awake_until = None, (), 0.0


POOL = Pool()
