"""Time limits, and the clock behind every reported time.

A time limit is a promise about the wall clock. A reported time describes an algorithm, so its
clock stands still while kernels are compiled.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from wca.base.errors import InputError

_lock = threading.RLock()
_pauses = 0  # Those under way, on any thread.
_paused_at = 0.0
_seconds_paused = 0.0


def now() -> float:
    """Seconds since some fixed moment, not counting the pauses."""
    with _lock:
        return (_paused_at if _pauses else time.monotonic()) - _seconds_paused


@contextmanager
def paused() -> Iterator[None]:
    """Stop the clock of `now`. Pauses may overlap."""
    global _pauses, _paused_at, _seconds_paused
    with _lock:
        if not _pauses:
            _paused_at = time.monotonic()
        _pauses += 1
    try:
        yield
    finally:
        with _lock:
            _pauses -= 1
            if not _pauses:
                _seconds_paused += time.monotonic() - _paused_at


def deadline_after(seconds: float | None) -> float:
    """When a time limit ends, on the clock of `time.monotonic`. No limit ends at infinity."""
    if seconds is not None and not seconds >= 0:
        raise InputError("a time limit must be a number of seconds, at least 0")
    return math.inf if seconds is None else time.monotonic() + seconds


def seconds_until(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0)
