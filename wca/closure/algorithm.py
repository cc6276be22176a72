"""Algorithm 2, over any engine that can do depths 0 and 1.

The rules are monotone, so each depth has one fixed point. The order of the tests here, like
the paper's "Start Again", only decides how soon it is reached.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from wca.base.workers import Workers
from wca.closure.cases import refute, resume
from wca.closure.cells import try_cells
from wca.closure.closer import Closer, Thoroughness, orbits
from wca.closure.rounds import Round
from wca.closure.splits import FEW_CASES
from wca.closure.team import play, wants_a_team
from wca.model.cover import Cover, Pair, Survivors

# Up to this side, depth 1 costs so little that it is tried before any nesting.
_SMALL_SIDE = 24
# Up to this side, someone may want to read the steps that a run logs.
_BY_HAND_SIDE = 17
_WITNESS_EFFORT = 2048


class Algorithm(Closer):
    """Each method that returns False has found its cover infeasible."""

    def start(self) -> bool:
        """Close the run's cover, or the cases that stand for it."""
        run, method = self.run, self.run.method
        if method.doubt_symmetry and (symmetry := run.cover.symmetry):
            run.cover.symmetry = None  # Settling would impose it.
            if not self.settle(run.cover):
                return False
            if run.cover.has_symmetry(symmetry, run.checkpoint):
                run.cover.symmetry = symmetry
        # Open cases are only a head start, and a pool splits the work in its own way.
        if method.pool or not (run.cover.cases and self._refines(run.cover, method.depth)):
            run.cover.cases.clear()
        else:
            self.reach(2)
            resume(self)
        if run.log and method.depth > 0 and run.cover.n <= _BY_HAND_SIDE:
            self._open_for_a_reader(run.cover)
        if not method.cases:
            if survivors := run.cover.survivors_of(method.depth, method.engine):
                return self._resume_round(survivors)
            return self.close(run.cover, method.depth)
        for case in method.cases:
            run.cases_closed += not self._test_assumption(case, method.depth)
        return run.cases_closed < len(method.cases)

    def _resume_round(self, survivors: Survivors) -> bool:
        """Go on with the round in which an earlier run stopped, without all that led up to it.

        A pair that passes at this depth passes at every lower one, and the tests at 0 add nothing
        to those at 1. So if every pair is tested and none fails, that is the fixed point.
        """
        cover, depth = self.run.cover, survivors.depth
        before = cover.counts()
        self.reach(depth)
        if survivors.permutation and not cover.broken_by(survivors.permutation):
            self.run.found(survivors.permutation, deduced=survivors.is_deduced)
        if not self._test_ones(cover, depth):
            return False
        if self.engine.every_pair and cover.counts() == before:
            return True
        return self.close(cover, depth)

    def _open_for_a_reader(self, cover: Cover) -> None:
        """Begin with each choice of the first vertex, since such a proof is easy to follow by hand.

        That is depth 1, so it is left out where depth 0 alone decides the graph.
        """
        trial = self.assuming(cover)
        if self.engine.settle(trial) and trial.counts().p > cover.n:
            self.reach(1)
            self.engine.probe(cover, Thoroughness.FIRST_COLUMN)

    def close(self, cover: Cover, depth: int) -> bool:
        """Take a cover to the fixed point of a depth, or a copy far enough to know its fate."""
        if depth == 1 and cover is not self.run.cover:
            return self._deepen(cover, 1)  # Most cases fail at a glance, unsettled.
        if not self.settle(cover):
            return False
        if depth >= 2 and cover.n <= _SMALL_SIDE:
            self.reach(1)
            if not self.engine.probe(cover, Thoroughness.CHEAP):
                return False
        if depth >= 2 and not self._split(cover, depth, FEW_CASES):
            return False
        return self._deepen(cover, depth)

    def _deepen(self, cover: Cover, depth: int) -> bool:
        if depth == 0:
            return True
        if depth == 1:
            self.reach(1)
            alive = self.engine.probe(cover, Thoroughness.CHEAP) and self._test_zeros(cover, 1)
            return alive and self.engine.probe(cover, Thoroughness.FULL)
        by_cells = cover is self.run.cover and self.engine.every_pair
        if by_cells and not (try_cells(self, thorough=False) and try_cells(self, thorough=True)):
            return False
        while self._deepen(cover, depth - 1):
            found = self.finds_witness(cover, _WITNESS_EFFORT * cover.n)
            if found and cover is not self.run.cover:
                return True
            self.reach(depth)
            before = cover.counts()
            alive = self._split(cover, depth, cover.n) and self._test_zeros(cover, depth)
            if not (alive and self._test_ones(cover, depth)):
                return False
            if cover.counts() == before:
                return True
        return False

    def _split(self, cover: Cover, depth: int, most: int) -> bool:
        """Nest on pairs of the two narrowest columns while they fail: one empty column closes."""
        if (pool := self.run.method.pool) and self._refines(cover, depth):
            return self._split_on(pool, most)
        while pair := next(self.narrow_pairs(cover, most), None):
            self.reach(depth)
            if self._is_safe(cover, pair):
                break
            if self._refines(cover, depth):
                fails = refute(self, pair)
            else:
                fails = not self._can_be_one(cover, pair, depth - 1)
            if not self.exclude(cover, [pair] if fails else []):
                return False
            if not fails:
                break
        return True

    def _split_on(self, pool: Workers, most: int) -> bool:
        """The same for the run's cover, with all those pairs at once."""
        from wca.closure.spread import Spread

        cover, all_failed = self.run.cover, True
        while all_failed:
            pairs = [p for p in self.narrow_pairs(cover, most) if not self._is_safe(cover, p)]
            if not pairs:
                break
            self.reach(2)
            all_failed = Spread(self, pool).refute(pairs)
            if not self.settle(cover):
                return False
        return True

    def _test_ones(self, cover: Cover, depth: int) -> bool:
        """Line 2 of Algorithm 2: a pair that cannot be 1 joins Ẽ."""
        tests = Round(self, cover, depth)
        if cover is self.run.cover and wants_a_team(self.run):
            return play(self, _survives, tests)
        for pair in tests.pairs():
            if self._can_be_one(cover, pair, depth - 1):
                tests.keep(pair)
            elif not tests.exclude(pair):
                return False
        return True

    def _test_zeros(self, cover: Cover, depth: int) -> bool:
        """Line 3 of Algorithm 2: a pair that cannot be 0 is set to 1, and joins F̃.

        Only the likeliest pairs are tried. The fixed point loses nothing by that: if a pair
        cannot be 0, then the tests of q = 1 refute every rival of its two cells.
        """
        for pair in list(islice(self.narrow_pairs(cover, 2), 4)):
            if cover.has_pair(*pair) and not self._can_be_zero(cover, pair, depth - 1):
                for u, i, v, j in orbits(cover, [pair]).tolist():
                    cover.assume((u, i), (v, j))
                if not self.settle(cover):
                    return False
        return True

    def _can_be_one(self, cover: Cover, pair: Pair, depth: int) -> bool:
        return self._test_assumption(self.assuming(cover, *pair), depth)

    def _can_be_zero(self, cover: Cover, pair: Pair, depth: int) -> bool:
        return self._test_assumption(self.denying(cover, pair), depth)

    def _test_assumption(self, case: Cover, depth: int) -> bool:
        with self.inside(case):
            alive = self.close(case, depth)
        if not alive:
            self.conclude(case, failed=True)
        return alive

    def _is_safe(self, cover: Cover, pair: Pair) -> bool:
        return cover is self.run.cover and self.engine.safe.block_has(*pair)

    def _refines(self, cover: Cover, depth: int) -> bool:
        return depth == 2 and cover is self.run.cover and self.engine.every_pair

    def narrow_pairs(self, cover: Cover, most: int) -> Iterator[Pair]:
        """The live pairs of the two narrowest open columns, if they have at most `most` cells."""
        cells = cover.cells()
        widths = cells.sum(axis=0)
        columns = [i for i in np.argsort(widths, kind="stable").tolist() if 1 < widths[i] <= most]
        if len(columns) >= 2 and self.engine.every_pair:
            i, j = columns[:2]
            for u in self.run.rows_of(cells[:, i]):
                for v in self.run.rows_of(cover.partners((u, i))[:, j]):
                    yield (u, i), (v, j)


def _survives(closer: Closer, case: Cover, depth: int) -> bool:
    return Algorithm(closer.run, closer.engine)._test_assumption(case, depth)
