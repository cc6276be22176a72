"""Search a graph with its vertices numbered at random, so that a seed leads to another cycle."""

from __future__ import annotations

import numpy as np

from wca.graphs.graph import Graph


class Shuffled:
    """`graph` is the renumbered copy. The seed 0 leaves the numbers as they are."""

    def __init__(self, original: Graph, seed: int) -> None:
        self.graph, self._originals = original, None
        if seed:
            numbers = np.random.default_rng(seed).permutation(original.order)
            self.graph = Graph(range(original.order), numbers[original.edges], original.directed)
            self._originals = np.argsort(numbers)

    def restore(self, cycle: list[int]) -> list[int]:
        """A cycle of the copy, as one of the original."""
        return cycle if self._originals is None else list(self._originals[cycle].tolist())
