"""Another Python process, for work that must escape the GIL, may crash, or has to be killed.

It is not started by `multiprocessing`, which would run the caller's script again, and which waits
for its children at exit. It ends with this process, however that ends. serve.py is its other side.
"""

from __future__ import annotations

import contextlib
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, Self, TypeVar, cast

from wca.base.context import POLL_SECONDS, spend
from wca.base.serve import GREETING, Message, receive, send

T = TypeVar("T")

_ROOT = str(Path(__file__).parents[2])
_LONGEST_CAUSE = 300
_DYING_SECONDS = 5


class ProcessDied(RuntimeError):
    """A process crashed or was killed."""


class Process:
    """It runs one task at a time, and must be killed if one is given up.

    On Linux it also ends with the thread that made it.
    """

    def __init__(self) -> None:
        self._messages: queue.SimpleQueue[tuple[Message, Any]] = queue.SimpleQueue()
        self._tasks: queue.SimpleQueue[Callable[[], Iterable[Any]] | None] = queue.SimpleQueue()
        self._ready = False
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        # Python itself passes over an entry that is not text.
        paths = [*(path for path in sys.path if path and isinstance(path, str)), _ROOT]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from wca.base.serve import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the parent, which ends its workers.
            process_group=None if sys.platform == "win32" else 0,
        )
        threading.Thread(target=self._talk, daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def stream(self, task: Callable[[], Iterable[Any]]) -> Iterator[Any]:
        """What a picklable task yields. The work that it spends is spent here, in the same order.

        An error in the task is raised as a `RuntimeError`, and a crash as `ProcessDied`.
        """
        self._tasks.put(task)
        while True:
            try:
                kind, value = self._messages.get(timeout=POLL_SECONDS)
            except queue.Empty:
                kind, value = Message.TICKS, 0
            if kind is Message.TICKS:
                spend(value)
            elif kind is Message.ITEM:
                yield value
            elif kind is Message.END:
                return
            else:
                if isinstance(value, ProcessDied):  # For the tasks to come, too.
                    self._messages.put((kind, value))
                raise value

    def call(self, function: Callable[[], T]) -> T:
        """What a picklable function returns."""
        (result,) = self.stream(partial(_result_of, function))
        return cast(T, result)

    @contextlib.contextmanager
    def stopped(self) -> Iterator[None]:
        """Windows cannot stop a process, so there it runs on."""
        if sys.platform != "win32" and self._ready:
            self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            if sys.platform != "win32":
                self._process.send_signal(signal.SIGCONT)

    def kill(self) -> None:
        self._tasks.put(None)
        self._process.kill()
        self._process.wait()

    def _talk(self) -> None:
        process = self._process
        assert process.stdin and process.stdout
        try:
            self._ready = any(line.endswith(GREETING) for line in process.stdout)
            while self._ready and (task := self._tasks.get()):
                self._relay(task)
        except (EOFError, OSError):
            pass
        finally:
            self._messages.put((Message.ERROR, self._death()))
            for stream in (process.stdin, process.stdout, self._errors):
                with contextlib.suppress(OSError):
                    stream.close()

    def _relay(self, task: Callable[[], Iterable[Any]]) -> None:
        assert self._process.stdin and self._process.stdout
        try:
            send(self._process.stdin, task)
            while (message := receive(self._process.stdout))[0] in (Message.ITEM, Message.TICKS):
                self._messages.put(message)
            self._messages.put(message)
        except (EOFError, OSError):
            raise
        except Exception as error:  # Something could not be pickled, or not unpickled.
            self._messages.put((Message.ERROR, error))
            self.kill()

    def _death(self) -> ProcessDied:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_DYING_SECONDS)
        self._process.kill()  # If it was only the talk that failed.
        cause = f"its process died with status {self._process.wait()}"
        self._errors.seek(0)
        last = self._errors.read().decode(errors="replace").strip().splitlines()[-1:]
        return ProcessDied(": ".join([cause, *last])[:_LONGEST_CAUSE])


def _result_of(function: Callable[[], T]) -> Iterator[T]:
    yield function()
