"""Share some cores among tasks, as an operating system's fair scheduler does.

Each task has a *usage*: the seconds that it has run, divided by its share. A free core goes to the
waiting task with the least usage.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace

from wca.base import clock

# A turn lasts this long, and this part of all that the task has had.
_LEAST_SECONDS, _GROWTH = 0.01, 0.1
_LEAST_LONG_SECONDS, _LONG_GROWTH = 0.05, 0.5  # The same, for work that is costly to interrupt.
_HURRIED_SHARE = 256.0


@dataclass(frozen=True)
class Terms:
    """On what terms a task competes for the cores."""

    share: float = 1.0
    # Seconds before it may start, unless all others have ended. They also count as time used.
    delay: float = 0.0
    head_start: float = 0.0  # Seconds that do not count as time used.
    cores: int = 1


class _Local(threading.local):
    turn: Turn | None = None


local = _Local()  # The turn of the task on this thread.


def tell(status: Callable[[], str]) -> None:
    """Give onlookers a way to ask how the task on this thread is doing."""
    if local.turn:
        local.turn.status = status


def raise_share(factor: float) -> None:
    """For the task on this thread, once it has reason to expect that it will win."""
    if turn := local.turn:
        turn.terms = replace(turn.terms, share=factor * turn.terms.share)


class Cores:
    def __init__(self, count: int) -> None:
        self.count = self.free = count
        self.waiting: list[Turn] = []
        self.changed = threading.Condition()

    def first(self) -> Turn | None:
        """The task that the next free core goes to."""
        now = time.monotonic()
        ready = [turn for turn in self.waiting if turn.due <= now]
        if not ready and self.free == self.count:
            ready = self.waiting
        return min(ready, key=lambda turn: turn.usage, default=None)


class Turn:
    """A task's place in the queue for the cores. Ties go to the one that was made first."""

    def __init__(self, cores: Cores, terms: Terms, usage: float = 0.0) -> None:
        self.cores, self.terms = cores, terms
        self.usage = usage + max(terms.delay - terms.head_start, 0) / terms.share
        self.due = time.monotonic() + terms.delay
        self.used = 0.0
        self.cancelled = False
        self.status: Callable[[], str] = str
        self._since: float | None = None
        with cores.changed:
            cores.waiting.append(self)

    @property
    def is_held(self) -> bool:
        return self._since is not None

    @property
    def seconds(self) -> float:
        """How long the task has really run, without its waiting."""
        since = self._since
        return self.used + (0 if since is None else clock.now() - since)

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
            self._since, self.due = clock.now(), 0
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

    @contextmanager
    def hurried(self) -> Iterator[None]:
        """Hold all the cores, with a large share. Others then keep off the GIL, as they next
        pause."""
        usual = self.terms
        self._change_terms(replace(usual, share=_HURRIED_SHARE, cores=self.cores.count))
        try:
            yield
        finally:
            self._change_terms(usual)

    def _change_terms(self, terms: Terms) -> None:
        with self.cores.changed:
            if self.is_held:
                self.cores.free += self.terms.cores - terms.cores
            self.terms = terms
            self.cores.changed.notify_all()

    def leave(self) -> None:
        with (cores := self.cores).changed:
            if self._since is not None:
                self.used += (seconds := clock.now() - self._since)
                counted = min(seconds, max(self.used - self.terms.head_start, 0))
                self.usage += counted / self.terms.share
                cores.free += self.terms.cores
                self._since = None
            elif self in cores.waiting:
                cores.waiting.remove(self)
            cores.changed.notify_all()

    def pause(self, meanwhile: Callable[[], AbstractContextManager[object]] = nullcontext) -> None:
        """Call this often. Once the turn is over, it waits for the next."""
        if self._since and clock.now() > self._since + _LEAST_SECONDS + _GROWTH * self.used:
            with self.cores.changed:
                self.leave()
                self.cores.waiting.append(self)
                with nullcontext() if self._is_next() else meanwhile():
                    self.take()

    def is_long_overdue(self) -> bool:
        """Whether work that is costly to interrupt should now make way for another task."""
        since = self._since
        if not since or clock.now() < since + _LEAST_LONG_SECONDS + _LONG_GROWTH * self.used:
            return False
        with self.cores.changed:
            rival, usage = self.cores.first(), self.usage + (clock.now() - since) / self.terms.share
            return bool(rival and rival.usage < usage)

    def cancel(self) -> None:
        with self.cores.changed:
            self.cancelled = True
            self.cores.changed.notify_all()

    def _is_next(self) -> bool:
        return self.cores.free > 0 and self.cores.first() is self
