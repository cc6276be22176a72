"""Run the trusted checker at speed: with its flat functions compiled, and on several cores."""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from certify.check.machine import DEFAULT_MEMORY, GIGABYTE, Machine
from wca.base.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
# Plain Python takes a quarter of a second for so many steps, and loading the compiler takes longer.
_PLAIN_STEPS = 60_000
_PLAIN_STEPS_ONCE_LOADED = 3000  # If the compiler is there, only the machine code has to be read.


@dataclass
class FastMachine(Machine):
    """A small check never needs the compiler."""

    jobs: int = 1
    on_report: Callable[[int, int, int], object] | None = None
    _steps: float = 0

    def fast(self, function: F, steps: int) -> F:
        self._steps += steps
        most = _PLAIN_STEPS_ONCE_LOADED if "numba" in sys.modules else _PLAIN_STEPS
        if self._steps > most or _is_at_hand(function):
            return cast(F, _compiled(function))
        return function

    def map(self, work: Callable[[Any], T], items: Iterable[Any]) -> Iterator[T]:
        listed = list(items)
        if self.jobs == 1 or len(listed) < 2:
            yield from map(work, listed)
            return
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


def memory_limit(gigabytes: float | None) -> int:
    """In bytes, from the user's option."""
    if gigabytes is None:
        return DEFAULT_MEMORY
    if not 0 < gigabytes < math.inf:
        raise InputError("the memory limit must be a positive number of gigabytes")
    return int(gigabytes * GIGABYTE)


def compile_checker() -> None:
    """Compile the check of an elimination order."""
    from certify.check.elimination import Mode, plan_joins, run
    from wca.graphs.families import petersen

    plan = plan_joins(petersen(3, 1), range(6), lambda: None)
    run(plan, Mode.COUNT, lambda: None, FastMachine(_steps=math.inf))


def _is_at_hand(function: Callable[..., Any]) -> bool:
    """Whether this process has loaded the compiled function already."""
    return "numba" in sys.modules and bool(_compiled(function).overloads)


def _compiled(function: Callable[..., Any]) -> Any:
    return _compiled_module(function.__module__)[function.__name__]


@functools.cache
def _compiled_module(name: str) -> dict[str, Any]:
    from wca.jit.kernel import compile_module

    return compile_module(sys.modules[name])
