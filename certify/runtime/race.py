"""Run tasks side by side on the context's cores, so that none starves and each can be ended.

A task starts on a thread, which costs nothing on an easy graph. If it does not finish soon it
starts again in a process of its own.

The thread that has made the race is its *reader*: it starts tasks and takes their results. On one
core the reader too waits for its turn, and has it as soon as there is a result. So what it does
about a result, such as to cancel a task, happens at the same point of that task on every run.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Self

from certify.answers.findings import Finding
from certify.runtime.turns import Cores, Priority, Turn, own_turn
from wca.base.context import POLL_SECONDS, TICKS_A_SECOND, Context, Stopped, current, on_a_thread
from wca.base.process import Process

# It yields its results, none of which is None, and calls `spend` as it works.
Task = Callable[[], Iterable[Any]]
Review = Callable[[Any], Any]

_JOIN_SECONDS = 0.5
_EQUAL = Priority()


class EngineError(RuntimeError):
    """An engine crashed, and no other could take its place."""


@dataclass(frozen=True)
class Event:
    """A runner's result, or with `item` None its end."""

    runner: Runner
    item: Any


class Runner:
    """One task in a race. `failure` says why it crashed, if it did."""

    def __init__(
        self, task: Task, thread_seconds: float, review: Review | None, turn: Turn
    ) -> None:
        self._task, self._thread_seconds, self._review, self.turn = (
            task,
            thread_seconds,
            review,
            turn,
        )
        self._context = Context(cores=turn.priority.cores, scheduler=turn)
        self._process: Process | None = None
        self.began = False  # It has had a turn.
        self.ended = False  # As the reader has seen it.
        self.failure: str | None = None

    def cancel(self) -> None:
        """End it. The reader will hear nothing more from it."""
        self.ended = True
        self._context.cancel()
        self.turn.cancel()
        if process := self._process:
            process.kill()

    def run(self, post: Callable[[Event], None]) -> None:
        try:
            if self.turn.take():
                self._context.run(self._work, post)
        except Exception as error:
            if self._context.is_stopped:
                return
            self.failure = str(error) or type(error).__name__
        finally:
            if not self._context.is_stopped:
                post(Event(self, None))
            self.turn.leave()

    def _work(self, post: Callable[[Event], None]) -> None:
        self._context.check()
        self.began = True
        with closing(self._results()) as results:
            for item in results:
                post(Event(self, self._reviewed(item)))
                self.turn.give_way()

    def _reviewed(self, item: Any) -> Any:
        if self._review is None:
            return item
        if not (isinstance(item, Finding) and item.has_proof):
            return self._review(item)
        # A proof will most likely end the race. So its check holds all the cores, and the other
        # tasks keep off the GIL from when they next give way.
        with self.turn.hurried():
            return self._review(item)

    def _results(self) -> Generator[Any, None, None]:
        if self._thread_seconds == math.inf:
            yield from self._task()
            return
        given = 0
        if self._thread_seconds > 0:
            attempt = Context(ticks=self._thread_seconds * TICKS_A_SECOND)
            with suppress(Stopped):
                for item in attempt.each(_lazily(self._task)):
                    given += 1
                    yield item
                return
            self._context.check()
        with Process() as process:
            self._process, self.turn.while_waiting = process, process.stopped
            results = process.stream(partial(_on_cores, self._context.cores, self._task))
            yield from islice(results, given, None)


def _lazily(task: Task) -> Iterator[Any]:
    yield from task()


def _on_cores(cores: int, task: Task) -> Iterator[Any]:
    return Context(cores=cores).each(_lazily(task))


class Race:
    """The runners of one question. Leaving the `with` block ends them all.

    A race within a runner shares that runner's cores, and its time counts as that runner's.
    """

    def __init__(self) -> None:
        self._context, self._outer = current(), own_turn()
        self.cores = self._outer.cores if self._outer else Cores(self._context.cores)
        # On several cores, a reader that has no other work need not wait for one.
        needed = 1 if self.cores.is_counted else 0
        self._reader = self._outer or Turn(self.cores, Priority(cores=needed))
        self._reader.take()
        self._events: deque[Event] = deque()
        self._threads: dict[Runner, Future[None]] = {}
        self.seconds = self.cores.seconds  # As they were when the reader last had its turn.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for runner in self._threads:
            runner.cancel()
        wait(self._threads.values(), _JOIN_SECONDS)
        if self._outer:
            self._outer.wake()
            self._outer.take()
            self._outer.charge_for([runner.turn for runner in self._threads])

    def start(
        self,
        task: Task,
        thread_seconds: float,
        priority: Priority = _EQUAL,
        review: Review | None = None,
    ) -> Runner:
        """Start a task.

        After `thread_seconds` of counted work it starts afresh in a process, whose first results
        are dropped if they were given before. With 0 it starts there. With infinity it never moves,
        and need not be picklable.
        `review` sees each result first, on the runner's thread, and may replace it.
        """
        turn = Turn(self.cores, priority, self._reader.usage if self._outer else 0)
        runner = self._context.run(Runner, task, thread_seconds, review, turn)
        self._threads[runner] = on_a_thread(partial(runner.run, self._post))
        return runner

    def _post(self, event: Event) -> None:
        with self.cores.changed:
            self._events.append(event)
            self._reader.wake()

    def next(self, alarm: float = math.inf) -> Event | None:
        """Let the runners work until there is an event, or until `seconds` reaches `alarm`.

        It also returns None every few milliseconds, so that the caller can look at its limits.
        """
        current().check()
        with self.cores.changed:
            if not self._events:
                self._reader.sleep(alarm)
            if not self._reader.take(POLL_SECONDS):
                return None
        self.seconds = self.cores.seconds
        return self.poll()

    def poll(self) -> Event | None:
        """An event, if one has come."""
        if not self._events:
            return None
        event = self._events.popleft()
        if event.item is None:
            event.runner.ended = True
        return event

    @contextmanager
    def taking_turns(self, priority: Priority) -> Iterator[None]:
        """Have the reader's thread compete with the runners, for long work of its own."""
        turn = Turn(self.cores, priority)
        self._reader.leave()
        try:
            turn.take()
            with Context(scheduler=turn):
                yield
        finally:
            with self.cores.changed:
                self._reader.sleep(-math.inf)
                turn.leave()
            self._reader.take()


def run_alone(task: Task, thread_seconds: float = 1.0) -> Generator[Any, None, None]:
    """The results of one task, which has all the cores, and can be ended whatever it is doing."""
    with Race() as race:
        runner = race.start(task, thread_seconds, Priority(cores=race.cores.count))
        while not runner.ended:
            if (event := race.next()) and event.item is not None:
                yield event.item
    if runner.failure:
        raise EngineError(f"the solver failed: {runner.failure}")
