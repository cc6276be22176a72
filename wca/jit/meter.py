"""How a long kernel counts its work, and how it is paused or stopped.

It adds its ticks to a *meter*. Every few milliseconds' worth it calls back into Python, which
spends them in the current context. There the thread may wait for its next turn. If that raises,
the kernel returns at once from however deep it is, and the exception goes on to its caller.
"""

from __future__ import annotations

import ctypes
from collections.abc import Generator
from typing import Annotated, Any

import numpy as np

from wca.base import context
from wca.jit.bits import call_back
from wca.jit.signature import METER

Meter = Annotated[Any, METER]  # A pointer to the three words below.
_TICKS, _DUE, _CALLBACK = range(3)
_TICKS_A_CALL = 10_000_000  # Each call back must wait for the GIL.
_GO_ON, _STOP = 0, 1
_Callback = ctypes.CFUNCTYPE(ctypes.c_int64)


def ticks_on(meter: Meter) -> int:
    """Those of this call so far."""
    return int(meter[_TICKS])


def count(meter: Meter, ticks: int) -> None:
    """Count work, at a place where the kernel must not be stopped."""
    meter[_TICKS] += ticks


def spend(meter: Meter, ticks: int) -> None:
    """Count work, at a place where the kernel may be paused, or stopped."""
    meter[_TICKS] += ticks
    if meter[_TICKS] >= meter[_DUE] and call_back(meter[_CALLBACK], meter) != _GO_ON:
        raise RuntimeError  # `Listener.finish` raises the true cause.


class Listener:
    """Python's side of one call's meter."""

    def __init__(self) -> None:
        self._spent = 0
        self._error: BaseException | None = None
        self._answers = self._listen()
        next(self._answers)
        self._callback = _Callback(self._answers.__next__)
        address = ctypes.c_void_p.from_buffer(self._callback).value
        self.words = np.array([0, _TICKS_A_CALL, address], np.int64)

    def answer(self) -> int:
        """What the kernel's call back does, for a kernel in plain Python."""
        return next(self._answers)

    def finish(self, *, spend_the_rest: bool) -> None:
        """Raise whatever has stopped the kernel."""
        self._answers.close()
        if self._error:
            raise self._error
        if spend_the_rest:
            self._spend()

    def _listen(self) -> Generator[int, None, None]:
        """This is a generator so that even Ctrl-C lands inside the `try`. In a function it could
        land before, and ctypes would swallow it."""
        try:
            while True:
                yield _GO_ON
                self._spend()
        except GeneratorExit:
            raise
        except BaseException as error:
            self._error = error
        yield _STOP

    def _spend(self) -> None:
        before, self._spent = self._spent, int(self.words[_TICKS])
        self.words[_DUE] = self._spent + _TICKS_A_CALL
        context.spend(self._spent - before)
