"""Work on a stream in parallel, with the results in order and bounded work in flight."""

from __future__ import annotations

import contextlib
import itertools
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, wait
from typing import Any, Generic, TypeVar

from certify.batch.cluster import LOST
from certify.batch.pools import Pool
from certify.runtime.race import EngineError

T = TypeVar("T")
R = TypeVar("R")

# Processes take about this long to start, so shorter batches do without them.
_ALONE_SECONDS = 0.4
_CHUNK_SECONDS = 0.2
_CHUNKS_A_WORKER = 4
_READ_AHEAD = 256
_POLL_SECONDS = 0.02


def ordered(
    items: Iterable[T],
    here: Callable[[T], R],
    there: Callable[[T], R],
    pool: Pool,
    review: Callable[[T, R], R] = lambda _, result: result,
) -> Generator[R, None, None]:
    """Each item's result. `here` runs in this process, and `there`, which is pickled, in the pool.

    Results never wait for input that is slow to come. `review` sees each that the pool returns.
    """
    if pool.size == 1 and not pool.remote:  # Reading ahead would take a second core.
        with contextlib.closing(pool):
            yield from map(here, items)
        return
    inbox = _Inbox(items, max(_READ_AHEAD, 2 * pool.size))
    try:
        began = time.monotonic()
        while not pool.eager and not inbox.empty:
            busy = time.monotonic() > began + _ALONE_SECONDS and inbox.waiting >= 2 * pool.size
            if busy and pool.size > 1:
                break
            yield from map(here, inbox.take(1, _POLL_SECONDS))
        yield from itertools.starmap(review, _in_pool(inbox, there, pool))
        if inbox.error:
            raise inbox.error
    except BrokenExecutor:
        raise EngineError("a worker process died; it may have run out of memory") from None
    finally:
        inbox.closed = True
        pool.close()


def _in_pool(inbox: _Inbox[T], work: Callable[[T], R], pool: Pool) -> Iterator[tuple[T, R]]:
    flying: deque[tuple[list[T], Future[tuple[list[R], float]]]] = deque()
    size = 1
    while flying or not inbox.empty:
        room = len(flying) < _CHUNKS_A_WORKER * pool.size
        if room and (chunk := inbox.take(size, 0 if flying else _POLL_SECONDS)):
            flying.append((chunk, pool.submit(_work_on, work, chunk)))
        elif flying and (flying[0][1].done() or wait([flying[0][1]], _POLL_SECONDS).done):
            chunk, future = flying.popleft()
            try:
                results, seconds = future.result()
            except BrokenExecutor:
                raise
            except (CancelledError, ConnectionError):
                raise EngineError(LOST) from None
            except Exception as error:  # A cluster's faults come as many classes.
                raise EngineError(
                    f"a worker failed: {str(error) or type(error).__name__}"
                ) from error
            if len(results) != len(chunk):
                raise EngineError("a worker did not answer for each graph that it was sent")
            size = max(1, min(2 * size, int(len(results) * _CHUNK_SECONDS / (seconds + 1e-9))))
            yield from zip(chunk, results, strict=True)


def _work_on(work: Callable[[T], R], chunk: list[T]) -> tuple[list[R], float]:
    began = time.monotonic()
    return list(map(work, chunk)), time.monotonic() - began


class _Inbox(Generic[T]):
    """Items that a thread reads ahead."""

    def __init__(self, items: Iterable[T], most: int) -> None:
        self.closed = self._ended = False
        self.error: BaseException | None = None
        self._queue: queue.Queue[Any] = queue.Queue(most)
        self._reader = threading.Thread(target=self._read, args=(items,), daemon=True)
        self._reader.start()

    @property
    def waiting(self) -> int:
        return self._queue.qsize()

    @property
    def empty(self) -> bool:
        return self._ended

    def take(self, most: int, seconds: float) -> list[T]:
        taken: list[T] = []
        with contextlib.suppress(queue.Empty):
            while len(taken) < most and not self._ended:
                item = self._queue.get(timeout=0 if taken else seconds)
                self._ended = item is self
                taken += [] if self._ended else [item]
        return taken

    def _read(self, items: Iterable[T]) -> None:
        try:
            for item in items:
                if not self._put(item):
                    return
        except BaseException as error:
            self.error = error
        self._put(self)

    def _put(self, item: object) -> bool:
        while not self.closed:
            with contextlib.suppress(queue.Full):
                self._queue.put(item, timeout=0.2)
                return True
        return False
