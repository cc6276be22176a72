"""Algorithm 1: the exclusion set E of a graph, and the map between cycles and permutations."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError
from wca.base.rows import Cell, pack
from wca.graphs.graph import Graph
from wca.model.cover import MAX_SIDE, Cover
from wca.model.symmetry import Symmetry

MAX_VERTICES = MAX_SIDE + 1


@dataclass(frozen=True)
class Anchored:
    """A graph with the vertex where every cycle starts.

    The other vertices, in order, are the rows of the cover. Column i is position i + 1.
    """

    graph: Graph
    anchor: int

    @classmethod
    def at(cls, graph: Graph, label: Hashable | None) -> Anchored:
        """Anchor at a label, or as the paper does at the last vertex."""
        graph.refuse_required("the WCA alone")
        return cls(graph, graph.order - 1 if label is None else graph.vertex(label))

    @property
    def n(self) -> int:
        return max(self.graph.order - 1, 0)

    @property
    def label(self) -> Hashable:
        return self.graph.labels[self.anchor] if self.graph.order else None

    def unlabelled(self) -> Anchored:
        return Anchored(self.graph.unlabelled(), self.anchor)

    def vertex(self, row: int) -> int:
        return row + (row >= self.anchor)

    def row(self, vertex: int) -> int:
        return vertex - (vertex > self.anchor)

    def name(self, cell: Cell) -> tuple[Hashable, int]:
        """A cell as users write it: the vertex's label, and the position from 1."""
        return self.graph.labels[self.vertex(cell[0])], cell[1] + 1

    def cycle(self, columns: Sequence[int]) -> list[int]:
        """The vertices that a permutation (row → column) visits, from the anchor."""
        return [self.anchor, *map(self.vertex, sorted(range(self.n), key=columns.__getitem__))]

    def permutations(self, cycle: Sequence[int]) -> list[list[int]]:
        """The permutations that stand for a cycle: in an undirected graph, one each way."""
        start = cycle.index(self.anchor)
        columns = [0] * self.n
        for position, vertex in enumerate([*cycle[start + 1 :], *cycle[:start]]):
            columns[self.row(vertex)] = position
        return [columns] if self.graph.directed else [columns, [self.n - 1 - i for i in columns]]

    def symmetry(self, cover: Cover) -> Symmetry | None:
        """Of what E leaves. Only a closure needs it, and only if something is left."""
        return None if cover.is_empty() else Symmetry.of(self.graph, self.anchor)

    def too_large(self) -> str | None:
        """Why the WCA cannot take this graph, if it cannot."""
        if self.graph.order <= MAX_VERTICES:
            return None
        return f"the WCA handles up to {MAX_VERTICES} vertices; this graph has {self.graph.order}"

    def check_size(self) -> None:
        if reason := self.too_large():
            raise InputError(reason)


def initial_cover(anchored: Anchored) -> Cover:
    """The complement of E: v cannot come k steps after u if no path of k arcs can join them."""
    anchored.check_size()
    graph, n, anchor = anchored.graph, anchored.n, anchored.anchor
    if graph.order < (2 if graph.directed else 3):
        return Cover(n)
    cover = Cover.full(n)
    arc, detour = _detours(graph)
    rows = np.delete(np.arange(graph.order), anchor)

    # Cases 1 and 2: the gaps from the anchor and back to it.
    steps = np.arange(1, n + 1)
    too_early = (arc[anchor, rows, None] < steps) & (steps < detour[anchor, rows, None])
    too_late = (arc[rows, anchor, None] < steps) & (steps < detour[rows, anchor, None])
    cover.live[:] = pack(~too_early & ~too_late[:, ::-1], cover.words)

    # The general case: the banned gaps are an interval on either side of the position.
    prefixes = pack(np.arange(n) < np.arange(-n - 1, 2 * n + 2)[:, None], cover.words)
    below = partial(prefixes.take, axis=0)
    at = np.arange(n)[None, :, None] + n + 1
    near, far = arc[np.ix_(rows, rows)], detour[np.ix_(rows, rows)]
    after = below(at + far[:, None]) & ~below(at + near[:, None] + 1)
    before = below(at - near.T[:, None]) & ~below(at - far.T[:, None] + 1)
    cover.blocks[:] &= ~(after | before)
    return cover


def _detours(graph: Graph) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The adjacency matrix, and each distance from u to v without the arc (u, v).

    Where there is no path the distance is the order of the graph, as in the paper.
    """
    order = graph.order
    tails, heads = graph.arcs.T
    arc = np.zeros((order, order), np.int64)
    arc[tails, heads] = 1
    # One breadth-first search a row: from each vertex, then from each arc's tail without it.
    sources = np.concatenate([np.arange(order), tails])
    step = arc.astype(np.float32)
    front = arc[sources] > 0
    front[np.arange(order, len(sources)), heads] = False
    distance = np.full(front.shape, order)
    distance[np.arange(len(sources)), sources] = 0
    for length in range(1, order):
        distance[front] = length
        front = (front @ step > 0) & (distance == order)
        if not front.any():
            break
    detour = distance[:order]
    detour[tails, heads] = distance[np.arange(order, len(sources)), heads]
    return arc, detour
