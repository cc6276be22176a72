"""Run tasks side by side on a number of cores, so that none starves and each can be ended at once.

A task starts on a thread, which costs nothing on an easy graph. If it does not finish soon it
starts again in a process of its own.
"""

from __future__ import annotations

import contextlib
import math
import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

from certify.answers.findings import Finding
from certify.runtime.steps import BUSY, Task
from certify.runtime.turns import Cores, Terms, Turn, local
from wca.base import clock
from wca.base.process import Process

_JOIN_SECONDS = 0.5
_EQUAL = Terms()


def unreviewed(item: Any, tick: Callable[[], None]) -> Any:
    return item


class Cancelled(Exception):
    """Raised inside a runner that is no longer wanted."""


@dataclass(eq=False)
class Runner:
    """One task. `began` is None before its first turn. `failure` says why it crashed, if it did."""

    task: Callable[[], Task]
    thread_seconds: float
    review: Callable[[Any, Callable[[], None]], Any]
    turn: Turn
    began: float | None = None
    failure: str | None = None
    ended: bool = False  # As the race's reader has seen it.
    _process: Process | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def cancel(self) -> None:
        with self._lock:
            self.turn.cancel()
            if self._process:
                self._process.kill()

    def tick(self, *, may_pause: bool = True) -> None:
        if may_pause:
            self.turn.pause(self._process.stopped if self._process else contextlib.nullcontext)
        if self.turn.cancelled:
            raise Cancelled

    def run(self, events: queue.SimpleQueue[Event]) -> None:
        turn = local.turn = self.turn
        try:
            turn.take()
            self.tick(may_pause=False)
            self.began = clock.now()
            with contextlib.closing(self._items()) as items:
                for item in items:
                    with turn.hurried() if self.is_urgent(item) else contextlib.nullcontext():
                        events.put(Event(self, self.review(item, self.tick)))
        except Cancelled:
            pass
        except Exception as error:
            self.failure = None if turn.cancelled else str(error) or type(error).__name__
        finally:
            events.put(Event(self, None))
            turn.leave()

    def is_urgent(self, item: Any) -> bool:
        """A proof that is about to be checked will most likely end the race."""
        return isinstance(item, Finding) and item.has_proof and self.review is not unreviewed

    def _items(self) -> Task:
        if self.thread_seconds > 0:
            with contextlib.closing(self.task()) as steps:
                if (yield from self._findings(steps, self.thread_seconds)):
                    return
        with self._lock:
            self.tick(may_pause=False)
            process = self._process = Process()
        try:
            yield from self._findings(process.steps(partial(_only_findings, self.task)), math.inf)
        finally:
            process.kill()

    def _findings(self, steps: Iterator[Any], seconds: float) -> Generator[Any, None, bool]:
        """Whether the steps came to their end in time. The clock starts after the imports."""
        resumed = None
        for item in steps:
            seconds -= clock.now() - resumed if resumed else 0
            self.tick(may_pause=item is None)
            if item is not None and item is not BUSY:
                yield item
            elif seconds < 0:
                return False
            resumed = clock.now()
        return True


def _only_findings(task: Callable[[], Task]) -> Iterator[Any]:
    """A task in a process is paused from outside, so its other steps need not travel."""
    return (item for item in task() if item is not None and item is not BUSY)


@dataclass(frozen=True)
class Event:
    """A runner's finding, or with `item` None its end."""

    runner: Runner
    item: Any


class Race:
    """The runners of one question. Leaving the `with` block ends them all.

    A race within a runner shares that runner's cores, and its time counts as that runner's.
    """

    def __init__(self, cores: int) -> None:
        self._outer = local.turn
        self.cores = self._outer.cores if self._outer else Cores(cores)
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads: dict[Runner, threading.Thread] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for runner in self._threads:
            runner.cancel()
        if self._outer:
            self._outer.leave()
            turns = [runner.turn for runner in self._threads]
            self._outer.usage = max([self._outer.usage, *(turn.usage for turn in turns)])
            self._outer.used += sum(turn.seconds for turn in turns)
            self._outer.take()
        deadline = time.monotonic() + _JOIN_SECONDS
        for thread in self._threads.values():
            thread.join(max(deadline - time.monotonic(), 0))

    def start(
        self,
        task: Callable[[], Task],
        thread_seconds: float,
        terms: Terms = _EQUAL,
        review: Callable[[Any, Callable[[], None]], Any] = unreviewed,
    ) -> Runner:
        """Start a picklable task. `review` sees each finding first, in this process."""
        usage = self._outer.usage if self._outer else 0
        runner = Runner(task, thread_seconds, review, Turn(self.cores, terms, usage))
        thread = threading.Thread(target=runner.run, args=(self._events,), daemon=True)
        thread.start()
        self._threads[runner] = thread
        return runner

    def wake(self) -> None:
        self._events.put(None)

    def next(self, seconds: float) -> Event | None:
        """Wait this long for an event. A runner that waits for its own race gives up its core."""
        if self._outer and seconds > 0:
            self._outer.leave()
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
    with Race(1) as race:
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
