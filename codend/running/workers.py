"""The worker processes of one command. They last from job to job, since their imports cost more than most jobs."""

import contextlib
import os
import pickle
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator
from types import TracebackType
from typing import Any, ParamSpec, Self, TypeVar

from codend.warehouse.engines.child_process import module_command
from codend.warehouse.findings import RunError

MOST_WORKERS = 6  # each takes some hundred MB
Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")


class StoppedError(Exception):
    """The command was stopped, so the job was not done."""


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_WORKERS)


def warm_up_for_reports() -> None:
    from codend.reports.writing import warm_up

    warm_up()


class Worker:
    """multiprocessing would import the user's script again in each worker, and forking is not for every system."""

    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the process)
        self._process = subprocess.Popen(
            module_command("codend.running.worker"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
        )
        self._unanswered = 0

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def start(self, function: Callable[..., object], *arguments: object) -> None:
        """Sends a call whose outcome does not matter."""
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # a worker that has died is noticed when its answer is due
            pickle.dump(pickle.dumps((function, arguments)), self._process.stdin)
            self._process.stdin.flush()
        self._unanswered += 1

    def call(self, function: Callable[Arguments, Outcome], *args: Arguments.args, **_: Arguments.kwargs) -> Outcome:
        assert self._process.stdout is not None
        self.start(function, *args)
        answer: Any = None
        try:
            while self._unanswered:
                answer = pickle.load(self._process.stdout)
                self._unanswered -= 1
        except (EOFError, pickle.UnpicklingError):
            raise RunError(self._last_words()) from None
        outcome, error, trace = answer
        if error:
            error.add_note(trace)
            raise error
        return outcome

    def _last_words(self) -> str:
        status = self._process.wait()
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        return " ".join([f"its process ended with status {status}, as when the memory runs out.", *said])

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for file in (self._process.stdin, self._process.stdout, self._log):
            with contextlib.suppress(OSError):
                assert file is not None
                file.close()


class Workers:
    """Starts workers as they are needed, and ends them all with itself."""

    def __init__(self) -> None:
        self._all: list[Worker] = []
        self._idle: list[Worker] = []
        self._lock = threading.Lock()
        self.is_stopped = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        for worker in self._all:
            worker.close()

    def _new(self) -> Worker:
        self._all.append(Worker())
        return self._all[-1]

    def prepare_for_reports(self, count: int) -> None:
        """Has some workers load the libraries for reports, on the cores that the warehouse leaves free."""
        while len(self._idle) < min(count, max(cores() - 1, 1)):
            self._idle.append(self._new())
            self._idle[-1].start(warm_up_for_reports)

    @contextlib.contextmanager
    def one(self) -> Iterator[Worker]:
        with self._lock:
            if self.is_stopped:
                raise StoppedError
            self._idle = [worker for worker in self._idle if worker.is_alive]
            worker = self._idle.pop() if self._idle else self._new()
        try:
            yield worker
        finally:
            with self._lock:
                self._idle.append(worker)

    def stop(self) -> None:
        """Ends every job at once. A job writes only to the scratch folder, so this loses nothing."""
        with self._lock:
            self.is_stopped = True
            for worker in self._all:
                worker.kill()
