"""Wait for a long call that knows nothing of contexts."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import replace
from typing import TypeVar

from certify.runtime.turns import own_turn
from wca.base.context import POLL_SECONDS, TICKS_A_SECOND, current, on_a_thread

T = TypeVar("T")


def in_background(call: Callable[[], T], stop: Callable[[], object], *, counts_work: bool) -> T:
    """Make a call that releases the GIL. If the context is stopped, `stop` must end it.

    It keeps its core to the end. If the library `counts_work`, the caller spends that afterwards.
    Otherwise the time of the wait is spent in its place.
    """
    if not counts_work and (turn := own_turn()):
        turn.change(replace(turn.priority, counts_work=False))
    context, future = current(), on_a_thread(call)

    def has_ended() -> bool:
        if wait([future], POLL_SECONDS).done:
            return True
        if not counts_work:
            context.count(POLL_SECONDS * TICKS_A_SECOND)
        return False

    try:
        while not has_ended():
            context.check()
    finally:
        while not future.done():  # CP-SAT loses a stop that comes before its search starts.
            stop()
            has_ended()
    return future.result()
