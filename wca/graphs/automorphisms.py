"""Automorphisms, by individualisation and refinement.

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


def generators(graph: Graph, fixed: int | None = None) -> Iterator[Images]:
    """Each vertex's image, under generators of the group that keeps `fixed`, or of a subgroup."""
    search = _Search(graph)
    colours = search.refined(np.ones(graph.order, np.uint64), fixed)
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


def one_of_each_orbit(graph: Graph) -> list[int]:
    """The last vertex of each orbit of the group that `generators` finds."""
    orbit_of = [{vertex} for vertex in range(graph.order)]
    for images in generators(graph):
        for vertex, image in enumerate(images):
            joined = orbit_of[vertex] | orbit_of[image]
            for member in joined:
                orbit_of[member] = joined
    return sorted({max(orbit) for orbit in orbit_of}, reverse=True)


def _open_cell(colours: Colours) -> np.uint64 | None:
    values, sizes = np.unique(colours, return_counts=True)
    return np.uint64(values[sizes.argmax()]) if sizes.max() > 1 else None


class _Search:
    def __init__(self, graph: Graph) -> None:
        self.nodes = 0
        self._order, self._arcs = graph.order, graph.arcs.astype(np.int64)
        self._keys = np.sort(self._arcs @ [graph.order, 1])
        # Each vertex sees itself, then the heads of its arcs and their tails, with other weights.
        own = np.tile(np.arange(graph.order)[:, None], 2)
        links = np.concatenate([own, self._arcs, self._arcs[:, ::-1]])
        weights = np.repeat(np.array([7, 1, 3], np.uint64), [len(own), *[len(self._arcs)] * 2])
        rank = np.argsort(links[:, 0], kind="stable")
        self._seen, self._weights = links[rank, 1], weights[rank]
        self._starts = np.searchsorted(links[rank, 0], np.arange(graph.order))

    def refined(self, colours: Colours, vertex: int | None) -> Colours:
        """Give a vertex a colour of its own, then split colours by what they see."""
        self.nodes += 1
        colours = colours.copy()
        if vertex is not None:
            colours[vertex] ^= _MIX
        before = 0
        while (now := _classes(colours)) > before:
            before = now
            for _ in range(3):  # Counting the colours costs more than a round.
                mixed = (colours ^ colours >> np.uint64(29)) * _MIX
                mixed ^= mixed >> np.uint64(32)
                colours = np.add.reduceat(mixed[self._seen] * self._weights, self._starts)
        return colours

    def mapping(self, ours: Colours, theirs: Colours) -> Images | None:
        if self.nodes > _MOST_NODES or (np.sort(ours) != np.sort(theirs)).any():
            return None
        images = np.argsort(theirs, kind="stable")[np.argsort(np.argsort(ours, kind="stable"))]
        if (np.sort(images[self._arcs] @ [self._order, 1]) == self._keys).all():
            return images
        if (cell := _open_cell(ours)) is None:
            return None
        below = self.refined(ours, int(np.argmax(ours == cell)))
        tries = (self.refined(theirs, v) for v in np.flatnonzero(theirs == cell).tolist())
        found = (self.mapping(below, each) for each in tries)
        return next((each for each in found if each is not None), None)


def _classes(colours: NDArray[np.uint64]) -> int:
    """How many different colours there are."""
    return int(np.count_nonzero(np.diff(np.sort(colours)))) + 1
