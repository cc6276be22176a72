"""Where a batch takes its items from: a stream, which is read a little ahead."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections import deque
from collections.abc import Iterable
from typing import Any, Generic, Protocol, TypeVar

from wca.base.context import Timer

T = TypeVar("T")

_READ_AHEAD = 256
_POLL_SECONDS = 0.2


class Inbox(Protocol[T]):
    error: BaseException | None  # What ended the stream. It is raised after the last result.
    empty: bool

    def has(self, count: int) -> bool:
        """Whether so many items are ready."""

    def take(self, most: int, seconds: float) -> list[T]:
        """The next few items. It need wait no longer than this for them."""

    def close(self) -> None: ...


class ThreadInbox(Generic[T]):
    """A thread reads the stream, so that results never wait for input that is slow to come."""

    def __init__(self, items: Iterable[T], workers: int) -> None:
        self.error: BaseException | None = None
        self.empty = self._closed = False
        self._queue: queue.Queue[Any] = queue.Queue(max(_READ_AHEAD, 2 * workers))
        threading.Thread(target=self._read, args=(items,), daemon=True).start()

    def has(self, count: int) -> bool:
        return self._queue.qsize() >= count

    def take(self, most: int, seconds: float) -> list[T]:
        taken: list[T] = []
        with contextlib.suppress(queue.Empty):
            while len(taken) < most and not self.empty:
                item = self._queue.get(timeout=0 if taken else seconds)
                self.empty = item is self
                taken += [] if self.empty else [item]
        return taken

    def close(self) -> None:
        self._closed = True

    def _read(self, items: Iterable[T]) -> None:
        try:
            for item in items:
                if not self._put(item):
                    return
        except BaseException as error:
            self.error = error
        self._put(self)

    def _put(self, item: object) -> bool:
        while not self._closed:
            with contextlib.suppress(queue.Full):
                self._queue.put(item, timeout=_POLL_SECONDS)
                return True
        return False


class CallerInbox(Generic[T]):
    """The thread that asks reads the stream, as a program's own iterator may need."""

    def __init__(self, items: Iterable[T]) -> None:
        self.error: BaseException | None = None
        self.empty = self._is_all_read = False
        self._items, self._ready = iter(items), deque[T]()

    def has(self, count: int) -> bool:
        # A stream that is too slow to be waited for still gets ahead of the work, one at a time.
        self._read(least=min(count, len(self._ready) + 2), most=count)
        return len(self._ready) >= count

    def take(self, most: int, seconds: float) -> list[T]:
        """It waits for the first item however long that takes."""
        self._read(least=1, most=most)
        taken = [self._ready.popleft() for _ in range(min(most, len(self._ready)))]
        self.empty = self._is_all_read and not self._ready
        return taken

    def _read(self, *, least: int, most: int) -> None:
        """Have `least` items ready, and up to `most` if they come soon."""
        long_enough = Timer(_POLL_SECONDS)
        while len(self._ready) < most and not self._is_all_read:
            if len(self._ready) >= least and long_enough.is_due():
                break
            try:
                self._ready.append(next(self._items))
            except StopIteration:
                self._is_all_read = True
            except Exception as error:
                self.error, self._is_all_read = error, True

    def close(self) -> None:
        """Nothing reads on."""
