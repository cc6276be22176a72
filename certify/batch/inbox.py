"""Read a stream ahead on a thread, so that results never wait for input that is slow to come."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections.abc import Iterable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Inbox(Generic[T]):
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
