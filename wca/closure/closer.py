"""What an engine does for Algorithm 2, and the operations that all parts of it share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import Cell
from wca.closure.run import Run
from wca.model.cover import Cover, Pair

Pairs = Sequence[Pair] | NDArray[np.int64]


class Thoroughness(Enum):
    """How far depth 1 is taken."""

    FIRST_COLUMN = auto()  # Its cheapest test, on the cells of the first position alone.
    ONE_ROUND = auto()  # One round of its cheapest test.
    CHEAP = auto()  # That test, while it pays.
    MIDDLING = auto()  # The middling tests too.
    FULL = auto()  # To its fixed point.


class Engine(Protocol):
    """Routine 1 on the run's cover, which on a copy under an assumption is Routine 3."""

    safe: Cover  # Its blocks mark pairs that a known permutation uses.
    every_pair: bool  # Otherwise only pairs at consecutive positions are variables.

    def settle(self, cover: Cover) -> bool: ...
    def probe(self, cover: Cover, thoroughness: Thoroughness) -> bool: ...
    def focus(self, case: Cover, *, strong: bool, brief: bool) -> Iterator[float]: ...
    def finds_witness(self, cover: Cover, effort: int) -> bool: ...


@dataclass
class Closer:
    """A run and its engine. Each method that returns False has found its cover infeasible."""

    run: Run
    engine: Engine

    def assuming(self, cover: Cover, *cells: Cell, start: Cover | None = None) -> Cover:
        """The cover with these cells at 1. `start` is an open case that they are known to imply."""
        case = (start or cover).copy()
        case.assume(*cells)
        case.symmetry = cover.symmetry and cover.symmetry.assuming(*cells)
        if self.run.log:
            self.run.log.opened(case, cover, cells, siblings=cover.cases.values() if start else ())
        return case

    def denying(self, cover: Cover, pair: Pair) -> Cover:
        """The cover with a pair at 0."""
        case = cover.copy()
        case.exclude(*pair)
        if self.run.log:
            self.run.log.opened(case, cover, pair, denied=True)
        return case

    def conclude(self, case: Cover, *, failed: bool) -> None:
        """Log that the cover from which a case came is about to gain from it."""
        if self.run.log:
            self.run.log.concluded(case, failed=failed)

    def exclude(self, cover: Cover, pairs: Pairs) -> bool:
        cover.exclude_all(orbits(cover, pairs))
        return self.settle(cover)

    def exclude_partners(self, cell: Cell, case: Cover) -> bool:
        """In the run's cover, exclude a cell's pairs with those that have died in its case."""
        lost = self.run.cover.partners(cell) & ~case.cells()
        lost[cell] = False  # With no partner left, the cell dies anyway.
        return self.exclude(self.run.cover, np.insert(np.argwhere(lost), [0, 0], cell, axis=1))

    def settle(self, cover: Cover) -> bool:
        if not self.engine.settle(cover):
            return False
        if np.bitwise_count(cover.live).sum() == cover.n:
            self.run.found([i for _, i in cover.forced()], deduced=True)
        return True

    def finds_witness(self, cover: Cover, effort: int) -> bool:
        """Seek permutations in a settled cover, if the run may. Return whether one was found."""
        return self.run.method.witnesses and self.engine.finds_witness(cover, effort)

    def doubts(self) -> NDArray[np.int64]:
        """For each cell of the run's cover, the number of its partners that are not safe."""
        cover = self.run.cover
        doubtful = cover.blocks & cover.live & ~self.engine.safe.blocks
        counts: NDArray[np.int64] = np.bitwise_count(doubtful).sum(axis=(2, 3), dtype=np.int64)
        return counts * cover.cells()

    def reach(self, depth: int) -> None:
        self.run.depth = max(self.run.depth, depth)

    @contextmanager
    def inside(self, case: Cover) -> Iterator[None]:
        """Show onlookers which case is being worked on."""
        outer, self.run.case = self.run.case, case
        try:
            yield
        finally:
            self.run.case = outer


def orbits(cover: Cover, pairs: Pairs) -> NDArray[np.int64]:
    rows = np.array(pairs, np.int64).reshape(-1, 4)
    return cover.symmetry.orbits(rows) if cover.symmetry else rows


def orbit_of(cover: Cover, pair: Pair) -> list[frozenset[Cell]]:
    """The images of a pair under the cover's symmetries, each as the set of its two cells."""
    return [frozenset([(u, i), (v, j)]) for u, i, v, j in orbits(cover, [pair]).tolist()]


def one_pair_of_each_orbit(cover: Cover, pairs: Sequence[Pair]) -> Iterator[Pair]:
    """The pairs in order, without those that are images of an earlier one."""
    seen: set[frozenset[Cell]] = set()
    for pair in pairs:
        if frozenset(pair) not in seen:
            seen.update(orbit_of(cover, pair))
            yield pair
