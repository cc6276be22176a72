"""Run the trusted checker at speed: with its flat functions compiled, and on several cores."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, TypeVar, cast

from certify.check import branches, joins, runs, subsets
from certify.check.machine import DEFAULT_MEMORY, GIGABYTE, Machine
from wca.base.context import current, for_helpers
from wca.base.errors import InputError
from wca.jit.kernel import kernel

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
# A process runs the flat functions as they stand for so many steps, which take as long as loading.
_PLAIN_STEPS = 10_000
_STEPS_A_CALL = 4  # So few take less time in plain Python than a call of machine code does.
_TICKS_A_STEP = 20
_KERNELS: dict[Callable[..., Any], Callable[..., Any]] = {
    function: kernel(function)
    for function in (
        branches.begin,
        branches.follow,
        joins.count_matches,
        joins.match,
        joins.end_of_batch,
        joins.longest_ways,
        joins.list_paths,
        joins.join_groups,
        joins.shift_starts,
        runs.join_run,
        subsets.extend_paths,
    )
}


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
        return function if FastMachine._steps <= _PLAIN_STEPS else cast(F, _KERNELS[function])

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
