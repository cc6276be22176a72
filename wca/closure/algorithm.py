"""Algorithm 2, over any engine that can do depths 0 and 1.

The rules are monotone, so each depth has one fixed point. The order of the tests here, like
the paper's "Start Again", only decides how soon it is reached.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from itertools import islice
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import Cell
from wca.closure.run import Run
from wca.model.cover import Cover, Pair

# Up to this side, depth 1 costs so little that it is tried before any nesting.
_SMALL_SIDE = 24
# Columns this narrow make so few cases that nesting at once beats a sweep of depth 1.
_FEW_CASES = 4
# Depth 1 is run again each time that this part of the doubtful pairs has had its cells tested.
_CELL_BATCHES = 12
_QUICK_EFFORT, _WITNESS_EFFORT = 8, 2048


class Care(Enum):
    """How far depth 1 is taken: by its cheapest test, while it pays, or to its fixed point."""

    GLANCE = auto()
    SKIM = auto()
    FULL = auto()


class Engine(Protocol):
    """Routine 1 on the run's cover, which on a copy under an assumption is Routine 3."""

    safe: Cover  # Its blocks mark pairs that a known permutation uses.

    def settle(self, cover: Cover) -> bool: ...
    def probe(self, cover: Cover, care: Care) -> bool: ...
    def witness(self, cover: Cover, effort: int) -> bool: ...


class Algorithm:
    """Each method that returns False has found its cover infeasible."""

    def __init__(self, run: Run, engine: Engine) -> None:
        self.run = run
        self.engine = engine

    def start(self) -> bool:
        """Close the run's cover, or the cases that stand for it."""
        run, method = self.run, self.run.method
        if method.doubt_symmetry and run.cover.symmetry:
            if not self._settle(run.cover):
                return False
            if not run.cover.is_symmetric(run.checkpoint):
                run.cover.symmetry = None
        if not method.cases:
            return self.close(run.cover, method.depth)
        for case in method.cases:
            run.cases_closed += not self._test_assumption(case, method.depth)
        return run.cases_closed < len(method.cases)

    def close(self, cover: Cover, depth: int) -> bool:
        """Take a cover to the fixed point of a depth, or a copy far enough to know its fate."""
        if depth == 1 and cover is not self.run.cover:
            return self._deepen(cover, 1)  # Most cases fail at a glance, unsettled.
        if not self._settle(cover):
            return False
        if depth >= 2 and cover.n <= _SMALL_SIDE:
            self._reach(1)
            if not self.engine.probe(cover, Care.GLANCE):
                return False
        if depth >= 2 and not self._split(cover, depth, _FEW_CASES):
            return False
        return self._deepen(cover, depth)

    def _deepen(self, cover: Cover, depth: int) -> bool:
        if depth == 0:
            return True
        if depth == 1:
            self._reach(1)
            alive = self.engine.probe(cover, Care.GLANCE) and self._test_zeros(cover, 1)
            return alive and self.engine.probe(cover, Care.FULL)
        if cover is self.run.cover and not self._test_cells(cover, depth):
            return False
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
            if not self._exclude(cover, [pair]):
                return False
        return True

    def _test_cells(self, cover: Cover, depth: int) -> bool:
        """Assume one cell, for all its pairs at once: a cell that then dies cannot be its partner.

        Assuming less deduces less, so this only anticipates the tests of the pairs.
        """
        self._reach(1)
        tested: set[Cell] = set()
        while self.engine.probe(cover, Care.GLANCE):
            self.engine.witness(cover, _QUICK_EFFORT * cover.n)
            # Safe pairs are not probed, so with few others the strong tiers are cheap.
            few = self._doubts(cover).sum() < cover.counts().q // 3
            if few and not self.engine.probe(cover, Care.SKIM):
                return False
            doubts = self._doubts(cover)
            credit = int(doubts.sum()) // _CELL_BATCHES
            # The cells with the fewest partners leave the least to do.
            sizes = np.bitwise_count(cover.blocks & cover.live).sum(axis=(2, 3))
            for u, i in np.argwhere(doubts)[np.argsort(sizes[doubts > 0])].tolist():
                if (u, i) in tested or not cover.has_cell((u, i)):
                    continue
                orbit = [(v, j) for v, j, _, _ in _orbits(cover, [((u, i), (u, i))]).tolist()]
                tested.update(orbit)
                if not self._exclude(cover, [((u, i), b) for b in self._lost(cover, (u, i))]):
                    return False
                if (credit := credit - len(orbit) * int(doubts[u, i])) < 0:
                    break
            else:
                return True
        return False

    def _lost(self, cover: Cover, cell: Cell) -> list[Cell]:
        self._reach(2)
        case = _assuming(cover, cell)
        alive = self.engine.probe(case, Care.GLANCE)
        if alive and (case.live & ~self.engine.safe.blocks[cell]).any():
            alive = self.engine.probe(case, Care.SKIM)
        lost = cover.partners(cell) & ~(case.cells() & alive)
        lost[cell] = False  # With no partner left, the cell dies anyway.
        return [(v, j) for v, j in np.argwhere(lost).tolist()]

    def _doubts(self, cover: Cover) -> NDArray[np.int64]:
        """For each cell, the number of its partners that are not safe."""
        doubtful = cover.blocks & cover.live & ~self.engine.safe.blocks
        counts: NDArray[np.int64] = np.bitwise_count(doubtful).sum(axis=(2, 3), dtype=np.int64)
        return counts * cover.cells()

    def _test_ones(self, cover: Cover, depth: int) -> bool:
        """Line 2 of Algorithm 2: a pair that cannot be 1 joins Ẽ."""
        for pair in cover.live_pairs():
            if self._is_safe(cover, pair) or self._can_be_one(cover, pair, depth - 1):
                continue
            if not self._exclude(cover, [pair]):
                return False
        return True

    def _test_zeros(self, cover: Cover, depth: int) -> bool:
        """Line 3 of Algorithm 2: a pair that cannot be 0 is set to 1, and joins F̃.

        Only the likeliest pairs are tried. The fixed point loses nothing by that: if a pair
        cannot be 0, then the tests of q = 1 refute every rival of its two cells.
        """
        for pair in list(islice(_narrow_pairs(cover, 2), 4)):
            if cover.has_pair(*pair) and not self._can_be_zero(cover, pair, depth - 1):
                for u, i, v, j in _orbits(cover, [pair]).tolist():
                    cover.assume((u, i), (v, j))
                if not self._settle(cover):
                    return False
        return True

    def _can_be_one(self, cover: Cover, pair: Pair, depth: int) -> bool:
        return self._test_assumption(_assuming(cover, *pair), depth)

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

    def _exclude(self, cover: Cover, pairs: list[Pair]) -> bool:
        cover.exclude_all(_orbits(cover, pairs))
        return self._settle(cover)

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


def _orbits(cover: Cover, pairs: list[Pair]) -> NDArray[np.int64]:
    rows = np.array(pairs, np.int64).reshape(-1, 4)
    return cover.symmetry.orbits(rows) if cover.symmetry else rows


def _assuming(cover: Cover, *cells: Cell) -> Cover:
    case = cover.copy()
    case.assume(*cells)
    case.symmetry = cover.symmetry and cover.symmetry.assuming(*cells)
    return case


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
