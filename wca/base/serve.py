"""What a `Process` runs: for each task that comes in, a message for each item that it yields."""

from __future__ import annotations

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from enum import Enum, auto
from typing import IO, Any

from wca.base.context import Context

GREETING = b"ready for tasks\n"  # Python's own start may have printed something before it.
_LENGTH_BYTES = 8
_TICKS_A_MESSAGE = 5_000_000
_PR_SET_PDEATHSIG = 1


class Message(Enum):
    ITEM = auto()
    TICKS = auto()
    END = auto()
    ERROR = auto()


def send(stream: IO[bytes], value: object) -> None:
    data = pickle.dumps(value)
    stream.write(len(data).to_bytes(_LENGTH_BYTES))
    stream.write(data)
    stream.flush()


def receive(stream: IO[bytes]) -> Any:
    """Raises `EOFError` if the other side has gone."""
    return pickle.loads(_pickle_from(stream))


def _pickle_from(stream: IO[bytes]) -> bytes:
    length = int.from_bytes(stream.read(_LENGTH_BYTES))
    if not length or len(data := stream.read(length)) < length:
        raise EOFError
    return data


class _Relay:
    """It tells the parent of a task's work. The parent pauses this process from outside."""

    def __init__(self, outgoing: IO[bytes]) -> None:
        self._outgoing, self._ticks = outgoing, 0
        self._thread = threading.get_ident()

    def count(self, ticks: int) -> None:
        self._ticks += ticks
        if self._ticks >= _TICKS_A_MESSAGE and threading.get_ident() == self._thread:
            send(self._outgoing, (Message.TICKS, self._ticks))
            self._ticks = 0

    def pause(self) -> None:
        pass


def serve() -> None:
    # Solvers may print or read, so the parent is reached by private copies of the two pipes.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # A cluster signals every process, and the parent decides what is to be saved.
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.SIG_IGN)
    if sys.platform == "linux":  # Die with the parent even while stopped.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, tasks), daemon=True).start()
    outgoing.write(GREETING)
    outgoing.flush()
    while True:
        try:
            task = pickle.loads(tasks.get())
            with Context(scheduler=_Relay(outgoing)):
                for item in task():
                    send(outgoing, (Message.ITEM, item))
            send(outgoing, (Message.END, None))
        except Exception as error:
            send(outgoing, (Message.ERROR, RuntimeError(f"{type(error).__name__}: {error}")))


def _listen(incoming: IO[bytes], tasks: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, and then so does this process, even within a task."""
    try:
        while True:
            tasks.put(_pickle_from(incoming))
    finally:
        os._exit(1)
