"""A worker process: it calls each function that its parent sends, and ends the moment that its parent does."""

import gc
import os
import pickle
import queue
import sys
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

Call = tuple[Callable[..., Any], tuple[Any, ...]]


def _receive(requests: IO[bytes], calls: "queue.SimpleQueue[bytes]") -> None:
    try:
        while True:
            calls.put(pickle.load(requests))
    finally:
        os._exit(0)


def _outcome(call: Call) -> bytes:
    """What the function gave, or the error that it raised with its traceback."""
    function, arguments = call
    try:
        return pickle.dumps((function(*arguments), None, ""))
    except Exception as error:
        try:
            sendable = pickle.loads(pickle.dumps(error))
        except Exception:
            sendable = RuntimeError(repr(error))
        return pickle.dumps((None, sendable, traceback.format_exc()))


def serve() -> None:
    gc.set_threshold(200_000)  # imports make many objects that last, and each collection would scan them
    # The pipes get descriptors of their own, so that nothing that a library prints or reads can disturb them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open() as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(sys.stderr.fileno(), 1)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(requests, calls), daemon=True).start()
    while True:
        replies.write(_outcome(pickle.loads(calls.get())))
        replies.flush()


if __name__ == "__main__":
    serve()
