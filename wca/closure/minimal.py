"""The least part of E from which the WCA still closes.

A *line* is a dead cell of Algorithm 1, or a pair of live cells that it excludes. More exclusions
can only help the WCA close. So a line that cannot be dropped from a set cannot be dropped from any
part of it, and one pass leaves a minimal set. Another order may give a smaller one.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wca.base.context import Stopped, current
from wca.closure.job import Job
from wca.closure.run import Method, Until
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover

# Rows (u, i, v, j). A cell is paired with itself.
Lines = NDArray[np.int64]


class Sufficient:
    """A search among Algorithm 1's lines, for a graph on which the WCA closes.

    `kept` suffices at every moment. The methods may raise `Stopped`.
    """

    def __init__(self, anchored: Anchored, method: Method) -> None:
        self._n = anchored.n
        self._method = replace(method, until=Until.ANY_PERMUTATION)
        self.lines = _lines(initial_cover(anchored))
        self._kept = np.ones(len(self.lines), bool)
        self.is_minimal = False
        self.runs = 0

    @property
    def kept(self) -> Lines:
        return self.lines[self._kept]

    def shrink(self) -> None:
        """Drop each half that can go, and halve the others, until no line can go."""

        def drop(low: int, high: int, may_go: bool) -> bool:
            trial = self._kept.copy()
            trial[low:high] = False
            if may_go and self.closes(self.lines[trial]):
                self._kept = trial
                return True
            if high - low > 1:
                middle = (low + high) // 2
                # If one half goes, the other is what the whole was needed for.
                drop(middle, high, not drop(low, middle, True))
            return False

        drop(0, len(self.lines), True)
        self.is_minimal = True

    def random_share(self, seed: int) -> float:
        """The share of E at which it first closes, when the lines come in a random order."""
        lines = np.random.default_rng(seed).permutation(self.lines)
        needed = bisect_left(range(len(lines)), True, key=lambda k: self.closes(lines[:k]))
        return needed / max(len(lines), 1)

    def closes(self, lines: Lines) -> bool:
        """Whether the complete graph closes with these exclusions."""
        cover = Cover.full(self._n)
        alone = lines[:, 0] == lines[:, 2]
        cover.exclude_all(lines[~alone])
        for u, i in lines[alone, :2].tolist():
            cover.kill((u, i))
        current().check()
        self.runs += 1
        job = Job(cover, self._method)
        job.work()
        if not (job.complete or job.run.permutation):
            raise Stopped
        return cover.is_empty()


def _lines(cover: Cover) -> Lines:
    """The pairs of live cells that a cover excludes, the farthest apart first; then its dead cells.

    Lines that say little are tried first, and together, which lets whole halves go.
    """
    cells, found = cover.cells(), [np.empty((0, 4), np.int64)]
    found += [np.insert(banned, [0, 0], cell, axis=1) for cell, banned in cover.excluded_pairs()]
    pairs = np.concatenate(found)
    gaps, first = abs(pairs[:, 1] - pairs[:, 3]), pairs[:, 1::2].min(axis=1)
    return np.concatenate([pairs[np.lexsort((first, -gaps))], np.tile(np.argwhere(~cells), 2)])
