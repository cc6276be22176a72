"""Work on a stream in parallel, with the results in order and bounded work in flight."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from typing import Generic, TypeVar

from certify.batch.cluster import LOST
from certify.batch.inbox import CallerInbox, Inbox, ThreadInbox
from certify.batch.pools import Pool
from certify.runtime.race import EngineError
from wca.base.context import POLL_SECONDS, Stopwatch, Timer
from wca.base.process import ProcessDied

T = TypeVar("T")
R = TypeVar("R")

# Processes take about this long to start, so shorter batches do without them.
_ALONE_SECONDS = 0.4
# Items travel in chunks of about this much work.
_CHUNK_SECONDS = 0.2
# How long an item may keep the finished results of its chunk from coming back.
HURRIED_SECONDS = 0.8
_CHUNKS_A_WORKER = 4
# Finished chunks that may wait in memory behind a slow item: some minutes of work.
_BACKLOG_CHUNKS = 2000


@dataclass(frozen=True)
class Work(Generic[T, R]):
    """What is to be done with each item of a stream.

    `here` runs in this process. `there` and `hurried` are pickled, and run in the pool.
    """

    here: Callable[[T], R]
    there: Callable[[T], R]
    # The same as `there`, but it ends soon after HURRIED_SECONDS. A result that late is dropped.
    hurried: Callable[[T], R] | None = None
    # Sees each result that the pool returns, and may replace it.
    review: Callable[[T, R], R] = lambda _, result: result
    # Gets each result as soon as it is there, even if earlier ones are not.
    on_done: Callable[[R], object] = lambda _: None
    # On Ctrl-C: the part of an unfinished item's result that is known, if any.
    salvage: Callable[[T], R | None] = lambda _: None
    backlog: int = _BACKLOG_CHUNKS


def hurry(time_limit: float | None) -> float:
    """The time limit for `Work.hurried`, given the user's."""
    return HURRIED_SECONDS if time_limit is None else min(time_limit, HURRIED_SECONDS)


def ordered(
    items: Iterable[T], work: Work[T, R], pool: Pool, *, on_this_thread: bool = False
) -> Generator[R, None, None]:
    """Each item's result, in order. On Ctrl-C it yields what is finished, and then raises.

    The items are read by another thread, unless they must be read `on_this_thread`.
    """
    inbox: Inbox[T] | None = None
    try:
        if pool.size == 1 and not pool.remote:  # Reading ahead would take a second core.
            yield from _here(items, work)
            return
        inbox = CallerInbox(items) if on_this_thread else ThreadInbox(items, pool.size)
        alone = Stopwatch()
        while not pool.eager and not inbox.empty:
            if alone.seconds > _ALONE_SECONDS and inbox.has(2 * pool.size):
                break
            yield from _here(inbox.take(1, POLL_SECONDS), work)
        yield from _Flight(inbox, work, pool).results()
        if inbox.error:
            raise inbox.error
    except ProcessDied as error:
        raise EngineError(f"a worker failed, perhaps for lack of memory: {error}") from None
    finally:
        if inbox:
            inbox.close()
        pool.close()


def _here(items: Iterable[T], work: Work[T, R]) -> Iterator[R]:
    for item in items:
        try:
            result = work.here(item)
        except KeyboardInterrupt:
            yield from _salvaged([item], work)
            raise
        work.on_done(result)
        yield result


def _salvaged(items: list[T], work: Work[T, R]) -> Iterator[R]:
    return (result for result in map(work.salvage, items) if result is not None)


class _Flight(Generic[T, R]):
    """The chunks that are in the pool, and the finished ones that wait for their turn.

    Each chunk is known by the place of its first item in the stream.
    """

    def __init__(self, inbox: Inbox[T], work: Work[T, R], pool: Pool) -> None:
        self._inbox, self._work, self._pool = inbox, work, pool
        self._flying: dict[Future[tuple[list[R], float]], tuple[int, list[T]]] = {}
        self._finished: dict[int, list[R]] = {}
        self._taken = self._yielded = 0
        self._chunk_size = 1

    def results(self) -> Iterator[R]:
        try:
            while self._flying or not self._inbox.empty:
                self._fill()
                for future in wait(self._flying, POLL_SECONDS, FIRST_COMPLETED).done:
                    self._land(future)
                while results := self._finished.pop(self._yielded, None):
                    self._yielded += len(results)
                    yield from results
        except KeyboardInterrupt:
            for future in [future for future in self._flying if future.done()]:
                with contextlib.suppress(EngineError, ProcessDied):
                    self._land(future, go_on=False)
            for first, chunk in self._flying.values():
                self._finished[first] = list(_salvaged(chunk, self._work))
            for first in sorted(self._finished):
                yield from self._finished[first]
            raise

    def _fill(self) -> None:
        most = _CHUNKS_A_WORKER * self._pool.size
        while len(self._flying) < most and len(self._finished) < most + self._work.backlog:
            chunk = self._inbox.take(self._chunk_size, 0 if self._flying else POLL_SECONDS)
            if not chunk:
                return
            self._send(self._taken, chunk)
            self._taken += len(chunk)
            if any(future.done() for future in self._flying):  # The next read may be slow.
                return

    def _send(self, first: int, chunk: list[T]) -> None:
        future = self._pool.submit(_work_on, self._work.there, self._work.hurried, chunk)
        self._flying[future] = first, chunk

    def _land(self, future: Future[tuple[list[R], float]], *, go_on: bool = True) -> None:
        first, chunk = self._flying.pop(future)
        try:
            results, seconds = future.result()
        except ProcessDied:
            raise
        except ConnectionError:
            raise EngineError(LOST) from None
        except Exception as error:  # A cluster's faults come as many classes.
            raise EngineError(f"a worker failed: {str(error) or type(error).__name__}") from error
        if len(results) > len(chunk) or (len(chunk) == 1 and not results):
            raise EngineError("a worker did not answer for the graphs that it was sent")
        fitting = int(len(results) * _CHUNK_SECONDS / (seconds + 1e-9))
        self._chunk_size = max(1, min(2 * self._chunk_size, fitting))
        results = list(map(self._work.review, chunk, results))
        if results:
            self._finished[first] = results
        for result in results:
            self._work.on_done(result)
        # The next item is likely to be a slow one, so it travels alone.
        done = len(results)
        for start, end in ((done, done + 1), (done + 1, len(chunk))):
            if go_on and chunk[start:end]:
                self._send(first + start, chunk[start:end])


def _work_on(
    work: Callable[[T], R], hurried: Callable[[T], R] | None, chunk: list[T]
) -> tuple[list[R], float]:
    """The results for the first items of a chunk, as many as come quickly; and their seconds."""
    stopwatch, results = Stopwatch(), list[R]()
    for item in chunk:
        if results and stopwatch.seconds > 2 * _CHUNK_SECONDS:
            break
        if hurried is None or len(chunk) == 1:
            results.append(work(item))
            continue
        too_late = Timer(HURRIED_SECONDS)
        result = hurried(item)
        if too_late.is_due():
            break
        results.append(result)
    return results, stopwatch.seconds
