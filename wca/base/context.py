"""The limits under which work runs, and the one place where the clock is read.

Each public call makes a `Context`: its deadline, cores, memory, progress and cancellation. It is
the current one for all that the call does, so no function needs to pass it on. A context made
within another keeps within the outer one's limits.

Long work calls `spend` every few milliseconds, with the *ticks* that it has done. A tick is a unit
of counted work, such as a word that is read, weighted so that it takes about a nanosecond. All
choices of what to do next go by ticks, as in CaDiCaL, so that they are the same on each run. The
clock serves only for the user's limits, for reported times, and to share out several cores.

`spend` raises `Stopped` once the work is no longer wanted. That is the only way to end it early.
"""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar, Token
from typing import Any, Protocol, Self, TypeVar

from wca.base.errors import InputError

T = TypeVar("T")

TICKS_A_SECOND = 1_000_000_000
POLL_SECONDS = 0.02  # How often a thread that waits looks at its context.
_REPORT_SECONDS = 0.25
_TICKS_A_PULSE = 10_000

now: Callable[[], float] = time.monotonic  # The wall clock. A test may put its own here.


class Stopped(Exception):
    """The work has reached a limit, or was cancelled."""


class Scheduler(Protocol):
    def count(self, ticks: int) -> None:
        """Hear of work that was done."""

    def pause(self) -> None:
        """Keep the thread waiting, if it is time for others to have a turn."""


class Context:
    """The limits of some work. In a `with` block it is the current one.

    Whatever is not given comes from the context that is current when it is made. `time_limit` is
    a promise about the wall clock. `seconds` and `ticks` limit the work itself, and so do not
    count a wait for the compiler. `progress` is called a few times a second, and only on the
    thread that made the context.
    """

    def __init__(
        self,
        *,
        time_limit: float | None = None,
        seconds: float = math.inf,
        ticks: float = math.inf,
        cores: int | None = None,
        memory: int | None = None,
        progress: Callable[[], object] | None = None,
        scheduler: Scheduler | None = None,
    ) -> None:
        check_time_limit(time_limit)
        check_jobs(cores)
        outer = self._outer = _current.get()
        self.deadline: float = math.inf if time_limit is None else now() + time_limit
        self.cores: int = cores or (outer.cores if outer else all_cores())
        self.memory: int | None = memory  # In bytes. None leaves it to whoever needs much.
        self.scheduler: Scheduler | None = scheduler
        self._reporter: _Reporter | None = _Reporter(progress) if progress else None
        if outer:
            self.deadline = min(self.deadline, outer.deadline)
            self.memory = memory or outer.memory
            self.scheduler = scheduler or outer.scheduler
            self._reporter = self._reporter or outer._reporter
        self.ticks, self.most_ticks = 0, ticks
        self.stopwatch, self._most_seconds = Stopwatch(), seconds
        self._is_cancelled = False
        self._tokens: list[Token[Context | None]] = []

    def __enter__(self) -> Self:
        self._tokens.append(_current.set(self))
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._tokens.pop())

    def run(self, call: Callable[..., T], *arguments: Any) -> T:
        """Make a call in this context. Unlike a `with` block, several threads may do so at once."""
        token = _current.set(self)
        try:
            return call(*arguments)
        finally:
            _current.reset(token)

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """The items of a lazy stream, each made in this context and used outside it."""
        source = iter(items)
        while True:
            try:
                item = self.run(next, source)
            except StopIteration:
                return
            yield item

    def cancel(self) -> None:
        """Stop the work, and all within it. Any thread may call this."""
        self._is_cancelled = True

    @property
    def seconds_left(self) -> float:
        """Until the deadline."""
        return max(self.deadline - now(), 0)

    @property
    def is_stopped(self) -> bool:
        context: Context | None = self
        while context:
            if context._is_cancelled or context.ticks > context.most_ticks:
                return True
            most = context._most_seconds
            if most < math.inf and context.stopwatch.seconds >= most:
                return True
            context = context._outer
        return now() >= self.deadline

    def check(self) -> None:
        """Report progress if that is due, and raise `Stopped` if the work is to end."""
        if self._reporter:
            self._reporter.report_if_due()
        if self.is_stopped:
            raise Stopped

    def count(self, ticks: float) -> None:
        """Count work, at a place where the thread must not be kept waiting."""
        context: Context | None = self
        while context:
            context.ticks += int(ticks)
            context = context._outer
        if self.scheduler:
            self.scheduler.count(int(ticks))

    def spend(self, ticks: float) -> None:
        """Count work, `check`, and perhaps wait while others have a turn."""
        self.count(ticks)
        self.check()
        if self.scheduler:
            self.scheduler.pause()


_current: ContextVar[Context | None] = ContextVar("context", default=None)


def current() -> Context:
    """Outside any public call, that is a new one with no limits."""
    return _current.get() or Context()


def spend(ticks: float) -> None:
    """Count work that has been done, and raise `Stopped` if no more is wanted."""
    if context := _current.get():
        context.spend(ticks)


def pulse() -> None:
    """Spend a little. This is for the checker and the like, which call often and count nothing."""
    spend(_TICKS_A_PULSE)


@contextmanager
def unlimited() -> Iterator[None]:
    """Step out of every context, for short work that must be finished, or that is the user's."""
    token = _current.set(None)
    try:
        yield
    finally:
        _current.reset(token)


def for_helpers() -> Context:
    """A context for threads that help this one. Each has one core, and takes no turns."""
    context = Context(cores=1)
    context.scheduler = None
    return context


def on_a_thread(call: Callable[[], T]) -> Future[T]:
    """Begin a call on a daemon thread, which will not hold up the end of the process."""

    def work() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    future: Future[T] = Future()
    threading.Thread(target=work, daemon=True).start()
    return future


def wait_for(future: Future[T]) -> T:
    """The result. If `Stopped` or Ctrl-C comes first, whoever is working on it goes on."""
    context = current()
    while not wait([future], POLL_SECONDS).done:
        context.check()
    return future.result()


def call_on_a_thread(call: Callable[[], T]) -> T:
    """Make a call that Ctrl-C cannot land in. It is stopped instead, and never outlives this."""
    context = Context()
    future = on_a_thread(lambda: context.run(call))
    try:
        wait_for(future)
    except Stopped:
        pass  # The call is stopped too, and has the last word.
    finally:
        context.cancel()
        future.exception()
    return future.result()


def check_time_limit(seconds: float | None) -> None:
    if seconds is not None and not seconds >= 0:
        raise InputError("a time limit must be a number of seconds, at least 0")


def check_jobs(jobs: int | None) -> None:
    """None stands for all the cores."""
    if jobs is not None and jobs < 1:
        raise InputError("at least one job is needed")


def all_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Stopwatch:
    """The seconds since it was made. It stands still while any thread waits for the compiler."""

    _lock = threading.RLock()
    _waits = 0  # Those under way.
    _stood_since = _stood_in_all = 0.0

    def __init__(self) -> None:
        self._began = self._read()

    @property
    def seconds(self) -> float:
        return self._read() - self._began

    @staticmethod
    def _read() -> float:
        with Stopwatch._lock:
            return (Stopwatch._stood_since if Stopwatch._waits else now()) - Stopwatch._stood_in_all


@contextmanager
def waiting_for_the_compiler() -> Iterator[None]:
    with Stopwatch._lock:
        if not Stopwatch._waits:
            Stopwatch._stood_since = now()
        Stopwatch._waits += 1
    try:
        yield
    finally:
        with Stopwatch._lock:
            Stopwatch._waits -= 1
            if not Stopwatch._waits:
                Stopwatch._stood_in_all += now() - Stopwatch._stood_since


class Timer:
    """It is due after some seconds on the wall clock, and again so long after each time it was."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._due = seconds, now() + seconds

    def is_due(self) -> bool:
        if (moment := now()) < self._due:
            return False
        self._due = moment + self._seconds
        return True


class _Reporter:
    def __init__(self, progress: Callable[[], object]) -> None:
        self._progress, self._timer = progress, Timer(_REPORT_SECONDS)
        self._thread = threading.get_ident()

    def report_if_due(self) -> None:
        if threading.get_ident() == self._thread and self._timer.is_due():
            with unlimited():
                self._progress()


def by_the_deadline(call: Callable[[], T]) -> T:
    """Raise `Stopped` at the deadline even if the call is blocked, as on a pipe that is silent."""
    context = Context()
    if context.deadline == math.inf:
        return call()
    try:
        return wait_for(on_a_thread(lambda: context.run(call)))
    finally:
        context.cancel()
