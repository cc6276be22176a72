"""Run tasks side by side, so that none starves another and each can be ended at once.

A task starts on a thread, which costs nothing on an easy graph. If it does not finish soon it
starts again in a process of its own, which has its own core, may crash, and can be killed.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Self

from certify.runtime.steps import Task

_JOIN_SECONDS = 0.5


class Cancelled(Exception):
    """Raised inside a runner that is no longer wanted."""


@dataclass(eq=False)
class Runner:
    """One task under way. `failure` says why it ended, if it crashed."""

    task: Callable[[], Task]
    thread_seconds: float
    review: Callable[[Any, Callable[[], None]], Any]
    began: float = field(default_factory=time.monotonic)
    failure: str | None = None
    ended: bool = False  # As the race's reader has seen it.
    _cancelled: bool = False
    _process: subprocess.Popen[bytes] | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def cancel(self) -> None:
        with self._lock:
            self._cancelled = True
            if self._process:
                self._process.kill()
                self._process.wait()

    def tick(self) -> None:
        if self._cancelled:
            raise Cancelled

    def run(self, events: queue.SimpleQueue[Event]) -> None:
        try:
            for item in self._items():
                events.put(Event(self, self.review(item, self.tick)))
        except Cancelled:
            pass
        except Exception as error:
            self.failure = None if self._cancelled else str(error) or type(error).__name__
        finally:
            events.put(Event(self, None))

    def _items(self) -> Iterator[Any]:
        if self.thread_seconds > 0:
            deadline = None
            with contextlib.closing(self.task()) as steps:
                for item in steps:
                    self.tick()
                    # The clock starts at the first pause, after the imports.
                    deadline = deadline or time.monotonic() + self.thread_seconds
                    if item is not None:
                        yield item
                    elif time.monotonic() > deadline:
                        break
                else:
                    return
        yield from self._items_of_process()

    def _items_of_process(self) -> Iterator[Any]:
        with self._lock:
            self.tick()
            # Not multiprocessing: that would run the caller's script again.
            process = self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "certify.runtime.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": _search_path(), "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the parent, which ends its workers.
            )
        assert process.stdin and process.stdout
        try:
            pickle.dump(self.task, process.stdin)
            process.stdin.flush()
            while (item := pickle.load(process.stdout)) is not None:
                if isinstance(item, Exception):
                    raise item
                yield item
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise RuntimeError(f"its process died with status {process.wait()}") from None
        finally:
            process.kill()
            process.wait()
            process.stdout.close()
            with contextlib.suppress(BrokenPipeError):
                process.stdin.close()


@dataclass(frozen=True)
class Event:
    """A runner's finding, or with `item` None its end."""

    runner: Runner
    item: Any


class Race:
    """The runners of one question. Leaving the `with` block ends them all."""

    def __init__(self) -> None:
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads: dict[Runner, threading.Thread] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for runner in self._threads:
            runner.cancel()
        deadline = time.monotonic() + _JOIN_SECONDS
        for thread in self._threads.values():
            thread.join(max(deadline - time.monotonic(), 0))

    def start(
        self,
        task: Callable[[], Task],
        thread_seconds: float,
        review: Callable[[Any, Callable[[], None]], Any] = lambda item, _: item,
    ) -> Runner:
        """Start a picklable task. `review` sees each finding first, in this process."""
        runner = Runner(task, thread_seconds, review)
        thread = threading.Thread(target=runner.run, args=(self._events,), daemon=True)
        thread.start()
        self._threads[runner] = thread
        return runner

    def wake(self) -> None:
        self._events.put(None)

    def next(self, seconds: float) -> Event | None:
        try:
            event: Event | None = self._events.get(timeout=max(seconds, 0))
        except queue.Empty:
            return None
        if event and event.item is None:
            event.runner.ended = True
        return event


def run_alone(
    task: Callable[[], Task], thread_seconds: float, deadline: Callable[[], float]
) -> Iterator[Any]:
    """The findings of one task, until it ends. Raises `TimeoutError` at the deadline."""
    with Race() as race:
        runner = race.start(task, thread_seconds)
        while not runner.ended:
            if time.monotonic() >= deadline():
                raise TimeoutError
            event = race.next(0.05)
            if event and event.item is not None:
                yield event.item
    if runner.failure:
        raise EngineError(f"the solver failed: {runner.failure}")


class EngineError(RuntimeError):
    """An engine crashed, and no other could take its place."""


def _search_path() -> str:
    return os.pathsep.join(path for path in sys.path if path)
