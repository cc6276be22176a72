"""Share some cores among tasks: a free core goes to the task that has had least for its share."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass

# A turn lasts this long, and this part of all that the task has had.
_LEAST_SECONDS, _GROWTH = 0.01, 0.1


@dataclass(frozen=True)
class Terms:
    """`price` is what it costs to start, in seconds. It is not paid before the other tasks have
    had that long, unless they have all ended. The first `grant` seconds go on no bill."""

    share: float = 1.0
    price: float = 0.0
    grant: float = 0.0
    cores: int = 1


class _Local(threading.local):
    turn: Turn | None = None


local = _Local()  # The turn of the task on this thread.


class Cores:
    def __init__(self, count: int) -> None:
        self.count = self.free = count
        self.waiting: list[Turn] = []
        self.changed = threading.Condition()

    def first(self) -> Turn | None:
        now = time.monotonic()
        due = [turn for turn in self.waiting if turn.due <= now]
        idle = self.free == self.count
        return min(due or self.waiting * idle, key=lambda turn: turn.bill, default=None)


class Turn:
    """A task's claim. It is in the queue from the start, so ties go to the earlier one."""

    def __init__(self, cores: Cores, terms: Terms, bill: float = 0.0) -> None:
        self.cores, self.terms = cores, terms
        self.bill = bill + max(terms.price - terms.grant, 0) / terms.share
        self.due = time.monotonic() + terms.price
        self.used = 0.0
        self.cancelled = False
        self._since: float | None = None
        with cores.changed:
            cores.waiting.append(self)

    @property
    def is_held(self) -> bool:
        return self._since is not None

    def take(self) -> None:
        """Wait for a core, or to be cancelled."""
        with (cores := self.cores).changed:
            if self not in cores.waiting:
                cores.waiting.append(self)
            while not (self.cancelled or self._is_next()):
                left = self.due - time.monotonic()
                cores.changed.wait(left if left > 0 else None)
            cores.waiting.remove(self)
            cores.free -= self.terms.cores
            self._since, self.due = time.monotonic(), 0
            cores.changed.notify_all()

    @contextmanager
    def held(self) -> Iterator[None]:
        """Be this thread's turn, from when a core is free."""
        outer, local.turn = local.turn, self
        try:
            self.take()
            yield
        finally:
            self.leave()
            local.turn = outer

    def leave(self) -> None:
        with (cores := self.cores).changed:
            if self._since is not None:
                self.used += (seconds := time.monotonic() - self._since)
                self.bill += min(seconds, max(self.used - self.terms.grant, 0)) / self.terms.share
                cores.free += self.terms.cores
                self._since = None
            elif self in cores.waiting:
                cores.waiting.remove(self)
            cores.changed.notify_all()

    def pause(self, meanwhile: Callable[[], AbstractContextManager[object]] = nullcontext) -> None:
        """Call this often. Once the turn is over, it waits for the next."""
        if self._since and time.monotonic() > self._since + _LEAST_SECONDS + _GROWTH * self.used:
            with self.cores.changed:
                self.leave()
                self.cores.waiting.append(self)
                with nullcontext() if self._is_next() else meanwhile():
                    self.take()

    def cancel(self) -> None:
        with self.cores.changed:
            self.cancelled = True
            self.cores.changed.notify_all()

    def _is_next(self) -> bool:
        return self.cores.free > 0 and self.cores.first() is self
