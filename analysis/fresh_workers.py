"""Shares work out without forking, through loky, whose workers do not run the caller's script again.

A worker must import the libraries and be sent the model, so work stays in this process until workers would pay.
"""

from __future__ import annotations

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
from time import monotonic
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
START_SECONDS = 1.5  # about what a worker takes to import pandas and CasADi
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
def _unpacked(packed: bytes, has_casadi: bool) -> Any:
    with _symbols("global_unpickle_context", has_casadi):
        return pickle.loads(packed)


def _work(packed: bytes, has_casadi: bool, item: Any) -> Any:
    task, float_errors = _unpacked(packed, has_casadi)
    with np.errstate(**float_errors):
        return task(item)


def _portable(task: Callable[[Item], Outcome]) -> Callable[[Item], Outcome]:
    """The task with all that it refers to, pickled once for all its items."""
    import cloudpickle

    has_casadi = "casadi" in sys.modules
    with _symbols("global_pickle_context", has_casadi):
        return partial(_work, cloudpickle.dumps((task, np.geterr())), has_casadi)


class Pool:
    """Workers that start when they are first worth it, and serve later tasks too."""

    def __init__(self) -> None:
        self._executor: Any = None
        self._lifeline: Sequence[Any] = ()
        self._awake_until = 0.0
        self._missed_seconds = 0.0  # what workers would have saved on the tasks done without them

    def outcomes(self, task: Callable[[Item], Outcome], items: Sequence[Item], cores: int) -> list[Outcome]:
        """In order. The first items are done here, and their time tells what the rest will take."""
        done: list[Outcome] = []
        started = monotonic()
        while len(done) < len(items):
            left = len(items) - len(done)
            seconds_each = (monotonic() - started) / len(done) if done else 0.0
            if left > 1 and self._is_worth(_saving(seconds_each, left, cores)):
                return done + self._shared_out(task, items[len(done) :], cores)
            done.append(task(items[len(done)]))
        self._missed_seconds += _saving((monotonic() - started) / len(items), len(items), cores)
        return done

    def _is_worth(self, saving_seconds: float) -> bool:
        """Missed savings count, since a sampler's rounds come one after another with few items in each."""
        return monotonic() < self._awake_until or saving_seconds + self._missed_seconds >= START_SECONDS

    def _shared_out(self, task: Callable[[Item], Outcome], items: Sequence[Item], cores: int) -> list[Outcome]:
        try:
            portable = _portable(task)
        except (TypeError, pickle.PicklingError):  # it holds something like an open file, which cannot be sent
            return [task(item) for item in items]
        if self._executor is None:
            self._start(cores)
        try:
            outcomes = list(self._executor.map(portable, items))
        except BaseException:
            self.stop()
            raise
        self._missed_seconds, self._awake_until = 0.0, monotonic() + IDLE_SECONDS
        return outcomes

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


def _saving(seconds_each: float, count: int, cores: int) -> float:
    turns = -(-count // cores)
    return seconds_each * (count - turns)


POOL = Pool()
