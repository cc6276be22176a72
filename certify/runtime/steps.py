"""Long work as a generator that pauses often, so that whoever drives it can drop it."""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any, TypeVar

import numpy as np

from certify.runtime.turns import local
from wca.jit.arrays import Longs

T = TypeVar("T")
# A step yields None where it can pause, and BUSY where it can only be dropped.
Steps = Generator[bool | None, None, T]
BUSY = False
# An engine at work. It yields its findings, and between them as steps do.
Task = Generator[Any, None, None]
Flag = Longs  # 0 to go on, 1 to stop, or -1 to wait.


def in_background(
    call: Callable[[], T],
    stop: Callable[[], object],
    hold: Callable[[], AbstractContextManager[object]] | None = None,
    *,
    can_resume: bool = False,
) -> Steps[T]:
    """Wait for a call that releases the GIL. If the steps are dropped, `stop` must end it.

    Without a way to `hold` it, it keeps its core to the end, unless the caller `can_resume` it.
    Then it is stopped once another task has waited long.
    """
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(call)
        try:
            while not wait([result], 0.02).done:
                if hold and local.turn:
                    local.turn.pause(hold)
                elif can_resume and local.turn and local.turn.is_long_overdue():
                    stop()
                yield BUSY
        finally:
            while not result.done():  # CP-SAT loses a stop that comes before its search starts.
                stop()
                wait([result], 0.01)
    return result.result()


def with_flag(call: Callable[[Flag], T], *, brief: bool = False) -> Steps[T]:
    """Wait for a kernel that watches a stop flag. A brief one is not worth a thread."""
    flag = np.zeros(1, np.int64)
    yield None
    if brief:
        return call(flag)

    @contextmanager
    def hold() -> Iterator[None]:
        flag.fill(-1)
        yield
        flag.fill(0)

    can_hold = sys.platform != "win32"
    return (
        yield from in_background(
            lambda: call(flag), lambda: flag.fill(1), hold if can_hold else None
        )
    )


def finish(steps: Generator[Any, None, T], tick: Callable[[], object] = lambda: None) -> T:
    """Take all the steps at once. `tick` is called before each, and may raise."""
    with closing(steps):
        while True:
            tick()
            try:
                next(steps)
            except StopIteration as end:
                result: T = end.value
                return result


def ticker(deadline: float) -> Callable[[], None]:
    """A function that raises `TimeoutError` from the deadline on."""

    def tick() -> None:
        if time.monotonic() >= deadline:
            raise TimeoutError

    return tick


def within(deadline: float, call: Callable[[Callable[[], None]], T]) -> T:
    """Raise `TimeoutError` at the deadline, even if the call is blocked. Its next tick ends it."""

    def work() -> None:
        try:
            result.set_result(call(ticker(deadline)))
        except BaseException as error:
            result.set_exception(error)

    if deadline == math.inf:
        return call(lambda: None)
    result: Future[T] = Future()
    threading.Thread(target=work, daemon=True).start()
    return result.result(min(max(deadline - time.monotonic(), 0), threading.TIMEOUT_MAX))


def first_of(task: Task) -> Steps[Any]:
    """A task's first finding, or None."""
    with closing(task):
        for item in task:
            if item is not None and item is not BUSY:
                return item
            yield item
    return None
