"""Run the trusted checker at speed: with its flat functions compiled, and on several cores."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from importlib.util import find_spec
from typing import Any, ClassVar, TypeVar, cast

from certify.check.machine import DEFAULT_MEMORY, GIGABYTE, Machine
from wca.base.context import current, for_helpers
from wca.base.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
# A process runs the flat functions as they stand for so many steps, which take as long as loading.
_PLAIN_STEPS = 10_000
_STEPS_A_CALL = 4  # So few take less time in plain Python than a call of machine code does.
_TICKS_A_STEP = 20


@cache
def _kernels() -> dict[Callable[..., Any], Callable[..., Any]]:
    """The compiled form of each flat function; or none, if numba is not installed."""
    if not find_spec("numba"):
        return {}
    from certify.runtime.flat_kernels import KERNELS

    return KERNELS


@dataclass
class FastMachine(Machine):
    """A small check never needs the compiler."""

    jobs: int = 1
    on_report: Callable[[int, int, int], object] | None = None
    _steps: ClassVar[int] = 0

    @classmethod
    def here(cls, on_report: Callable[[int, int, int], object] | None = None) -> FastMachine:
        """With the memory and the cores of the current context."""
        context = current()
        return cls(context.memory or DEFAULT_MEMORY, context.cores, on_report)

    def fast(self, function: F, steps: int) -> F:
        current().count(_TICKS_A_STEP * steps)
        if steps <= _STEPS_A_CALL:
            return function
        FastMachine._steps += steps
        if FastMachine._steps <= _PLAIN_STEPS:
            return function
        return cast(F, _kernels().get(function, function))

    def map(self, work: Callable[[Any], T], items: Iterable[Any]) -> Iterator[T]:
        listed = list(items)
        if self.jobs == 1 or len(listed) < 2:
            yield from map(work, listed)
            return
        work = partial(for_helpers().run, work)
        with ThreadPoolExecutor(self.jobs) as pool:
            # A few at a time, so that finished pieces do not pile up beside the table.
            ahead = [pool.submit(work, item) for item in listed[: 2 * self.jobs]]
            for item in listed[2 * self.jobs :]:
                yield ahead.pop(0).result()
                ahead.append(pool.submit(work, item))
            for future in ahead:
                yield future.result()

    def report(self, done: int, total: int, held: int) -> None:
        if self.on_report:
            self.on_report(done, total, held)


def memory_limit(gigabytes: float | None) -> int | None:
    """In bytes, from the user's option."""
    if gigabytes is None:
        return None
    if not 0 < gigabytes < math.inf:
        raise InputError("the memory limit must be a positive number of gigabytes")
    return int(gigabytes * GIGABYTE)
