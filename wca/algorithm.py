"""Algorithm 2, over any engine that can do depths 0 and 1.

The rules are monotone, so each depth has one fixed point. The order of the tests here, like
the paper's "Start Again", only decides how soon it is reached.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Protocol

import numpy as np

from wca.cover import Cover, Pair
from wca.run import Run

# Up to this side, depth 1 costs so little that it is tried before any nesting.
_SMALL_SIDE = 24
# Columns this narrow make so few cases that nesting at once beats a sweep of depth 1.
_FEW_CASES = 4
_WITNESS_EFFORT = 2048


class Engine(Protocol):
    """Routine 1 on the run's cover, which on a copy under an assumption is Routine 3."""

    safe: Cover  # Its blocks mark pairs that a known permutation uses, the smaller row first.

    def settle(self, cover: Cover) -> bool: ...
    def probe(self, cover: Cover, *, glance: bool = False) -> bool: ...
    def witness(self, cover: Cover, effort: int) -> bool: ...


class Algorithm:
    """Each method that returns False has found its cover infeasible."""

    def __init__(self, run: Run, engine: Engine) -> None:
        self.run = run
        self.engine = engine

    def start(self) -> bool:
        """Close the run's cover, or the cases that stand for it."""
        run, method = self.run, self.run.method
        if not method.cases:
            return self.close(run.cover, method.depth)
        for case in method.cases:
            run.cases_closed += not self._test_assumption(case, method.depth)
        return run.cases_closed < len(method.cases)

    def close(self, cover: Cover, depth: int) -> bool:
        """Take a cover to the fixed point of a depth, or a copy far enough to know its fate."""
        if not self._settle(cover):
            return False
        if depth >= 2 and cover.n <= _SMALL_SIDE:
            self._reach(1)
            if not self.engine.probe(cover, glance=True):
                return False
        if depth >= 2 and not self._split(cover, depth, _FEW_CASES):
            return False
        return self._deepen(cover, depth)

    def _deepen(self, cover: Cover, depth: int) -> bool:
        if depth == 0:
            return True
        if depth == 1:
            self._reach(1)
            alive = self.engine.probe(cover, glance=True) and self._test_zeros(cover, 1)
            return alive and self.engine.probe(cover)
        while self._deepen(cover, depth - 1):
            found = self.engine.witness(cover, _WITNESS_EFFORT * cover.n)
            if found and cover is not self.run.cover:
                return True
            self._reach(depth)
            before = cover.counts()
            alive = self._split(cover, depth, cover.n) and self._test_zeros(cover, depth)
            if not (alive and self._test_ones(cover, depth)):
                return False
            if cover.counts() == before:
                return True
        return False

    def _split(self, cover: Cover, depth: int, most: int) -> bool:
        """Nest on pairs of the two narrowest columns while they fail: one empty column closes."""
        while pair := next(_narrow_pairs(cover, most), None):
            self._reach(depth)
            if self._can_be_one(cover, pair, depth - 1):
                break
            cover.exclude(*pair)
            if not self._settle(cover):
                return False
        return True

    def _test_ones(self, cover: Cover, depth: int) -> bool:
        """Line 2 of Algorithm 2: a pair that cannot be 1 joins Ẽ."""
        for pair in cover.live_pairs():
            if not self._is_safe(cover, pair) and not self._can_be_one(cover, pair, depth - 1):
                cover.exclude(*pair)
                if not self._settle(cover):
                    return False
        return True

    def _test_zeros(self, cover: Cover, depth: int) -> bool:
        """Line 3 of Algorithm 2: a pair that cannot be 0 is set to 1, and joins F̃.

        Only the likeliest pairs are tried. The fixed point loses nothing by that: if a pair
        cannot be 0, then the tests of q = 1 refute every rival of its two cells.
        """
        for pair in list(islice(_narrow_pairs(cover, 2), 4)):
            if cover.has_pair(*pair) and not self._can_be_zero(cover, pair, depth - 1):
                cover.assume(*pair)
                if not self._settle(cover):
                    return False
        return True

    def _can_be_one(self, cover: Cover, pair: Pair, depth: int) -> bool:
        case = cover.copy()
        case.assume(*pair)
        return self._test_assumption(case, depth)

    def _can_be_zero(self, cover: Cover, pair: Pair, depth: int) -> bool:
        case = cover.copy()
        case.exclude(*pair)
        return self._test_assumption(case, depth)

    def _test_assumption(self, case: Cover, depth: int) -> bool:
        outer, self.run.case = self.run.case, case
        try:
            return self.close(case, depth)
        finally:
            self.run.case = outer

    def _settle(self, cover: Cover) -> bool:
        if not self.engine.settle(cover):
            return False
        if np.bitwise_count(cover.live).sum() == cover.n:
            self.run.found([i for _, i in cover.forced()])
        return True

    def _is_safe(self, cover: Cover, pair: Pair) -> bool:
        return cover is self.run.cover and self.engine.safe.block_has(*pair)

    def _reach(self, depth: int) -> None:
        self.run.depth = max(self.run.depth, depth)


def _narrow_pairs(cover: Cover, most: int) -> Iterator[Pair]:
    """The live pairs of the two narrowest open columns, if they have at most `most` cells."""
    cells = cover.cells()
    widths = cells.sum(axis=0)
    columns = [i for i in np.argsort(widths, kind="stable").tolist() if 1 < widths[i] <= most]
    if len(columns) >= 2:
        i, j = columns[:2]
        for u in np.flatnonzero(cells[:, i]).tolist():
            for v in np.flatnonzero(cover.partners((u, i))[:, j]).tolist():
                yield (u, i), (v, j)
