"""The walks that turn one known cycle into witnesses for most of the pairs that cycles use."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wca.closure.kernels.walk import walk
from wca.model.cover import Cover
from wca.model.symmetry import Symmetry

_STEPS_A_CELL = 100


class Walk:
    """One walk, on the edges that the cover allows between consecutive positions."""

    def __init__(self, cover: Cover, safe: Cover, permutation: Sequence[int], seed: int) -> None:
        n = cover.n
        self._cover, self._safe, self._rng = cover, safe, np.random.default_rng(seed)
        edges = cover.arcs()
        # With one-way arcs a turned tail is no path, and the cover would refuse the result.
        self.is_possible = bool((edges == edges.T).all())
        self._starts = np.append(0, np.cumsum(edges.sum(axis=1)))
        self._heads = np.nonzero(edges)[1].copy()
        self._own = np.zeros((4, n + 1), np.int64)
        self._own[1] = [*permutation, n]
        self._own[0] = np.argsort(self._own[1])

    def go(self) -> int:
        """Walk for some milliseconds. Return the number of pairs made safe."""
        cover, n = self._cover, self._cover.n
        group = (cover.symmetry or Symmetry.none(n)).elements
        graph, rng = (self._starts, self._heads), int(self._rng.integers(1 << 62))
        return walk(
            cover.bits, self._safe.bits, group, *graph, self._own, _STEPS_A_CELL * n * n, rng
        )
