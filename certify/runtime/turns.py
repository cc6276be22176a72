"""Share some cores among tasks, as an operating system's fair scheduler does.

Each task has a *usage*: the seconds that it has run, divided by its share. A free core goes to the
waiting task with the least usage.

On several cores those seconds are measured. On one core they are counted: a task's seconds are the
ticks that it has spent, so the tasks take their turns in the same order on every run. Only one task
runs at a time then, and it gives way only inside `spend`.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace

from wca.base.context import TICKS_A_SECOND, Stopped, Stopwatch, current

# A turn lasts 10 ms, plus a tenth of the task's time so far.
_LEAST_SECONDS, _GROWTH = 0.01, 0.1
_HURRIED_SHARE = 256.0


@dataclass(frozen=True)
class Priority:
    """How a task competes for the cores."""

    share: float = 1.0
    # Seconds before it may start, unless all others have ended. They also count as time used.
    delay: float = 0.0
    head_start: float = 0.0  # Seconds that do not count as time used.
    cores: int = 1  # With 0 it never waits for one.
    # If False, its ticks come from the clock, and must not affect the order of the other tasks.
    counts_work: bool = True


def own_turn() -> Turn | None:
    """That of the task on this thread, if it is in a race."""
    scheduler = current().scheduler
    return scheduler if isinstance(scheduler, Turn) else None


def tell(status: Callable[[], str]) -> None:
    """Give onlookers a way to ask how the task on this thread is doing."""
    if turn := own_turn():
        turn.status = status


def own_share() -> float:
    """That of the task on this thread."""
    turn = own_turn()
    return turn.priority.share if turn else 1.0


def set_share(share: float) -> None:
    """For the task on this thread, as it learns how likely it is to win."""
    if (turn := own_turn()) and share != turn.priority.share:
        turn.change(replace(turn.priority, share=share))


class Cores:
    """Some cores, and the queue for them. `changed` guards all of it, and each of the turns."""

    def __init__(self, count: int) -> None:
        self.count = self.free = count
        self.is_counted = count == 1
        self.waiting: list[Turn] = []
        self.changed = threading.Condition()
        self.counted_seconds = 0.0
        self._stopwatch = Stopwatch()

    @property
    def seconds(self) -> float:
        """How long they have been in use. Delays and alarms go by this."""
        return self.counted_seconds if self.is_counted else self._stopwatch.seconds

    def first(self) -> Turn | None:
        """The task that the next free core goes to. A sleeper that is due comes before all."""
        if self.is_counted and self.free:
            self._skip_idle_time()
        now = self.seconds
        ready = [turn for turn in self.waiting if turn.priority.cores and turn.due <= now]
        if not ready and self.free == self.count:  # With all cores idle, delays are ignored.
            ready = [turn for turn in self.waiting if not turn.is_sleeper]
        return min(ready, key=lambda turn: (not turn.is_sleeper, turn.usage), default=None)

    def _skip_idle_time(self) -> None:
        """Only counted work moves the seconds on. So if none is ready, go to when some will be."""
        counted = [turn for turn in self.waiting if turn.priority.counts_work]
        if any(not turn.is_sleeper for turn in counted):
            self.counted_seconds = max(self.counted_seconds, min(turn.due for turn in counted))

    def has_counted_work(self) -> bool:
        return any(turn.priority.counts_work and not turn.is_sleeper for turn in self.waiting)


class Turn:
    """A task's lasting place in the queue for the cores. Ties go to the longest waiter."""

    def __init__(self, cores: Cores, priority: Priority, usage: float = 0.0) -> None:
        self.cores, self.priority = cores, priority
        self.usage = usage + max(priority.delay - priority.head_start, 0) / priority.share
        self.due = cores.seconds + priority.delay  # When it may next have a core.
        self.is_sleeper = False  # True from `sleep` until it next has a core.
        self.is_cancelled = False
        self.status: Callable[[], str] = str
        # What is done to the task while it waits, if it has a process.
        self.while_waiting: Callable[[], AbstractContextManager[object]] = nullcontext
        self._measured = self._used = 0.0  # In the turns that are over: by the clock, and charged.
        self._stopwatch: Stopwatch | None = None  # Of this turn, while it holds a core.
        self._ticks = 0  # Of this turn.
        with cores.changed:
            cores.waiting.append(self)

    @property
    def is_held(self) -> bool:
        return self._stopwatch is not None

    @property
    def seconds(self) -> float:
        """How long the task has really run, without its waiting."""
        stopwatch = self._stopwatch
        return self._measured + (stopwatch.seconds if stopwatch else 0)

    def take(self, most_seconds: float = math.inf) -> bool:
        """Wait for a core, unless it is cancelled. Return whether it has one.

        With `most_seconds` it may return sooner still, and keeps its place in the queue.
        """
        with (cores := self.cores).changed:
            if not (self.is_held or self.is_cancelled or self in cores.waiting):
                cores.waiting.append(self)
            while not (self.is_held or self.is_cancelled):
                if self._is_next():
                    cores.waiting.remove(self)
                    cores.free -= self.priority.cores
                    self._stopwatch, self.due, self.is_sleeper = Stopwatch(), -math.inf, False
                    cores.changed.notify_all()
                elif not self._wait(most_seconds):
                    break
            return self.is_held

    def _wait(self, most_seconds: float) -> bool:
        """Wait for a change, or until this is due. Return whether to go on trying."""
        left = self.due - self.cores.seconds
        until_due = left if left > 0 and not self.cores.is_counted else math.inf
        seconds = min(until_due, most_seconds)
        self.cores.changed.wait(None if seconds == math.inf else seconds)
        return most_seconds == math.inf or self._is_next()

    def leave(self) -> None:
        """Give up the core, or the place in the queue."""
        with (cores := self.cores).changed:
            if self._stopwatch:
                self._measured += self._stopwatch.seconds
                self._used += (seconds := self._seconds_this_turn())
                beyond_head_start = min(seconds, max(self._used - self.priority.head_start, 0))
                self.usage += beyond_head_start / self.priority.share
                cores.free += self.priority.cores
                self._stopwatch, self._ticks = None, 0
            elif self in cores.waiting:
                cores.waiting.remove(self)
            self.is_sleeper = False
            cores.changed.notify_all()

    def count(self, ticks: int) -> None:
        self._ticks += ticks
        if self.priority.counts_work or not self.cores.has_counted_work():
            self.cores.counted_seconds += ticks / TICKS_A_SECOND

    def pause(self) -> None:
        """Once the turn is over, wait for the next."""
        if self._seconds_this_turn() > _LEAST_SECONDS + _GROWTH * self._used:
            self.give_way()

    def give_way(self) -> None:
        """End this turn, and wait for the next. Raises `Stopped` if there is none."""
        with self.cores.changed:
            self.leave()
            if not self.is_cancelled:
                self.cores.waiting.append(self)
            with nullcontext() if self._is_next() else self.while_waiting():
                if not self.take():
                    raise Stopped

    def sleep(self, until: float) -> None:
        """Give up the core until `wake`, or until the cores' seconds reach this. Then `take`."""
        with self.cores.changed:
            if not self.is_sleeper:
                self.leave()
                self.cores.waiting.append(self)
            elif until != self.due:  # The others may be waiting only because this one was due.
                self.cores.changed.notify_all()
            self.due, self.is_sleeper = until, True

    def wake(self) -> None:
        with self.cores.changed:
            if self.is_sleeper:
                self.due = -math.inf
                self.cores.changed.notify_all()

    def cancel(self) -> None:
        with self.cores.changed:
            self.is_cancelled = True
            if not self.is_held:
                self.leave()

    def change(self, priority: Priority) -> None:
        with self.cores.changed:
            if self.is_held:
                self.cores.free += self.priority.cores - priority.cores
            self.priority = priority
            self.cores.changed.notify_all()

    @contextmanager
    def hurried(self) -> Iterator[None]:
        """Go to the front of the queue, with all the cores and nearly all the time."""
        usual, usage = self.priority, self.usage
        self.change(replace(usual, share=_HURRIED_SHARE, cores=self.cores.count))
        self.usage = 0.0
        try:
            yield
        finally:
            self.usage += usage
            self.change(usual)

    def charge_for(self, others: list[Turn]) -> None:
        """Count as its own the time of the tasks that it has started."""
        self.usage = max([self.usage, *(other.usage for other in others)])
        self._used += sum(other._used for other in others)
        self._measured += sum(other.seconds for other in others)

    def _seconds_this_turn(self) -> float:
        if self.cores.is_counted:
            return self._ticks / TICKS_A_SECOND
        return self._stopwatch.seconds if self._stopwatch else 0.0

    def _is_next(self) -> bool:
        if self.priority.cores == 0:
            return self.due <= self.cores.seconds
        return self.cores.free > 0 and self.cores.first() is self
