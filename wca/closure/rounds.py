"""A round of line 2 of Algorithm 2: each pair that is in doubt is tested at 1.

The rules do not see labels, so pairs in one orbit of the cover's symmetries pass or fail together,
and one test serves them all. A pass holds only for the cover in which the test was made. So the
survivors are forgotten whenever the cover loses a pair, and the next round tests them again.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator

import numpy as np

from wca.base.rows import Cell, unpack
from wca.closure.closer import Closer, orbits
from wca.model.cover import Cover, Pair, Survivors, tested_words

_log = logging.getLogger(__name__)


class Round:
    """It hands out pairs, and takes the results. `losses` counts the tests that have failed."""

    def __init__(self, closer: Closer, cover: Cover, depth: int) -> None:
        self._closer, self.cover, self.depth = closer, cover, depth
        self._is_outermost = cover is closer.run.cover
        self.losses = 0
        cover.survivors = cover.survivors_of(depth, closer.run.method.engine)
        self._handed_out = cover.survivors.marks.copy() if cover.survivors else Cover(cover.n)
        self._show_progress()

    def pairs(self) -> Iterator[Pair]:
        """One pair of each orbit that is still in doubt when its turn comes."""
        for cell in self.cover.live_cells():
            while partner := self._next_partner(cell):
                self._mark_orbit(self._handed_out, (cell, partner))
                yield cell, partner

    def keep(self, pair: Pair) -> None:
        """Note that a pair has passed its test in the cover as it is now."""
        cover, run = self.cover, self._closer.run
        if cover.survivors is None:
            cover.survivors = Survivors(
                self.depth, run.method.engine, cover.counts(), Cover(cover.n)
            )
        survivors = cover.survivors
        self._mark_orbit(survivors.marks, pair)
        if self._is_outermost:  # A resumed run is spared the search for these.
            survivors.marks.bits |= self._closer.engine.safe.bits
            survivors.permutation, survivors.is_deduced = run.permutation, run.is_deduced
        self._show_progress()

    def exclude(self, pair: Pair) -> bool:
        """Put a pair that has failed its test in Ẽ. Return False if the cover then fails."""
        self.losses += 1
        self.cover.survivors = None
        alive = self._closer.exclude(self.cover, [pair])
        self._show_progress()
        return alive

    def _next_partner(self, cell: Cell) -> Cell | None:
        cover, engine = self.cover, self._closer.engine
        if not cover.has_cell(cell):
            return None
        bits = cover.blocks[cell] & cover.live & ~self._handed_out.blocks[cell]
        if self._is_outermost:
            bits &= ~engine.safe.blocks[cell]
        partners = unpack(bits, cover.n)
        partners[cell] = False
        if not engine.every_pair:
            partners &= abs(np.arange(cover.n) - cell[1]) == 1
        return next(((v, j) for v, j in np.argwhere(partners)[:1].tolist()), None)

    def _mark_orbit(self, marks: Cover, pair: Pair) -> None:
        marks.include_all(orbits(self.cover, [pair]))
        if self.cover.symmetry:
            self.cover.symmetry.share(marks.blocks, marks.live, np.bitwise_or)

    def _show_progress(self) -> None:
        """Count the live pairs that have passed, or that lie on a known permutation."""
        run, cover = self._closer.run, self.cover
        if not (self._is_outermost and self.depth == run.method.depth):
            return
        passed = self._closer.engine.safe.copy()
        if cover.survivors:
            passed.bits |= cover.survivors.marks.bits
        run.tested = cover.marked_by(passed).counts().q, cover.counts().q
        _log.info("the WCA: %s", tested_words(*run.tested))
