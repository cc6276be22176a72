"""Automorphisms that fix a vertex, by individualisation and refinement.

Each is checked against the arcs, and missing one only costs speed, so the search is bounded.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wca.graphs.graph import Graph

_MOST_NODES = 1500
_MIX = np.uint64(0x9E3779B97F4A7C15)

Colours = NDArray[np.uint64]
Images = NDArray[np.intp]


def generators(graph: Graph, fixed: int) -> Iterator[Images]:
    """Each vertex's image, under generators of the stabiliser of `fixed`, or of a subgroup."""
    search = _Search(graph)
    colours = search.refined(np.zeros(graph.order, np.uint64), fixed)
    while (cell := _open_cell(colours)) is not None:
        base, *others = np.flatnonzero(colours == cell).tolist()
        below = search.refined(colours, base)
        reached = {base}
        for other in (other for other in others if other not in reached):
            if (images := search.mapping(below, search.refined(colours, other))) is not None:
                yield images
                while more := set(images[list(reached)].tolist()) - reached:
                    reached |= more
        if search.nodes > _MOST_NODES:
            return
        colours = below


def _open_cell(colours: Colours) -> np.uint64 | None:
    values, sizes = np.unique(colours, return_counts=True)
    return np.uint64(values[sizes.argmax()]) if sizes.max() > 1 else None


class _Search:
    def __init__(self, graph: Graph) -> None:
        self.nodes = 0
        self._arc = np.zeros((graph.order, graph.order), np.uint64)
        self._arc[graph.arcs[:, 0], graph.arcs[:, 1]] = 1
        # Weights for the walks of up to four steps, so that one round sees that far.
        walks = self._arc.astype(float) + 3 * self._arc.T + 7 * np.eye(graph.order)
        self._weights = np.linalg.matrix_power(walks, 4).astype(np.uint64)

    def refined(self, colours: Colours, vertex: int) -> Colours:
        """Give a vertex a colour of its own, then split colours by what they see."""
        self.nodes += 1
        colours = colours.copy()
        colours[vertex] ^= _MIX
        count = 0
        while count < (count := len(np.unique(colours))):
            mixed = (colours ^ colours >> np.uint64(29)) * _MIX
            colours = colours * np.uint64(3) + self._weights @ (mixed ^ mixed >> np.uint64(32))
        return colours

    def mapping(self, ours: Colours, theirs: Colours) -> Images | None:
        if self.nodes > _MOST_NODES or (np.sort(ours) != np.sort(theirs)).any():
            return None
        images = np.argsort(theirs, kind="stable")[np.argsort(np.argsort(ours, kind="stable"))]
        if (self._arc[np.ix_(images, images)] == self._arc).all():
            return images
        if (cell := _open_cell(ours)) is None:
            return None
        below = self.refined(ours, int(np.argmax(ours == cell)))
        tries = (self.refined(theirs, v) for v in np.flatnonzero(theirs == cell).tolist())
        found = (self.mapping(below, each) for each in tries)
        return next((each for each in found if each is not None), None)
