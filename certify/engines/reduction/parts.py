"""A part of a graph: how it came about, and how its answers carry over to the whole."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from certify.answers.certificates import Certificate, contracted
from certify.structure.adjacency import lists_of
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

NO_EDGE = -1
# The checker's steps, in a parent's vertex numbers: one vertex at which to drop the rivals of
# forced edges, or a set to contract into its first member. Few parts ever need theirs.
Justification = Callable[[], Iterable[Ints]]


@dataclass(frozen=True, eq=False)
class Part:
    """`names` has each vertex's number in the whole graph, in rising order, and `origins` each
    edge's. An edge that only stands for a way through a contracted set has NO_EDGE."""

    graph: Graph
    names: Ints
    origins: Ints
    parent: Part | None = None
    justification: Justification = tuple

    @classmethod
    def whole(cls, graph: Graph) -> Part:
        names, origins = (np.arange(count, dtype=np.int32) for count in (graph.order, graph.size))
        return cls(graph, names, origins)

    def child(self, kept: Ints, rows: Ints, origins: Ints, justification: Justification) -> Part:
        """The part with these of our vertices, in rising order, and these edges between them."""
        ends = np.searchsorted(kept, rows)
        if not self.graph.directed:
            ends.sort(axis=1)
        proper = np.flatnonzero(ends[:, 0] != ends[:, 1])
        # In the order in which a graph keeps its edges, and each once.
        firsts = proper[np.unique(ends[proper] @ [len(kept), 1], return_index=True)[1]]
        graph = Graph(range(len(kept)), ends[firsts], self.graph.directed)
        return Part(graph, self.names[kept], origins[firsts], self, justification)

    def contracted(self, sets: Sequence[Ints]) -> Part:
        """The part in which each of these disjoint sets is one vertex."""
        vertices = np.arange(self.graph.order, dtype=np.int32)
        leader, is_inside = vertices.copy(), np.zeros(len(vertices), bool)
        for each in sets:
            leader[each], is_inside[each] = each[0], True
        origins = np.where(is_inside[self.graph.edges].any(axis=1), NO_EDGE, self.origins)
        kept = vertices[leader == vertices]
        steps = [each for each in sets if len(each) > 1]
        return self.child(kept, leader[self.graph.edges], origins, lambda: steps)

    def edges_at(self, vertices: Ints) -> Ints:
        """The edges with an end among some vertices, in time that does not depend on the others."""
        starts, edges = self._incidence
        counts = starts[vertices + 1] - starts[vertices]
        offsets = np.repeat(starts[vertices] - (np.cumsum(counts) - counts), counts)
        return np.unique(edges[offsets + np.arange(len(offsets))])

    @cached_property
    def _incidence(self) -> tuple[Ints, Ints]:
        ends = self.graph.edges.ravel()
        rows = np.stack([ends, np.arange(len(ends), dtype=np.int32) // 2], axis=1)
        return lists_of(self.graph.order, rows, both_ways=False)

    def edges_of(self, cycle: list[int]) -> Ints:
        """The edges of the whole graph that a cycle of this part stands for."""
        steps = np.stack([cycle, np.roll(cycle, -1)], axis=1)
        if not self.graph.directed:
            steps.sort(axis=1)
        to_key = [self.graph.order, 1]
        used: Ints = self.origins[np.searchsorted(self.graph.edges @ to_key, steps @ to_key)]
        return used

    def refutation(self, own: Certificate) -> Certificate:
        """A refutation of the whole graph, from one of this part."""
        line = [self]
        while line[-1].parent:
            line.append(line[-1].parent)
        line.reverse()
        steps = [
            parent.names[step].tolist()
            for parent, child in pairwise(line)
            for step in child.justification()
        ]
        return contracted(line[0].graph, steps, own) if steps else own


@dataclass(frozen=True)
class Split:
    """What one rule makes of a part.

    If it is exact, cycles of all the parts and the `forced` edges together make a cycle of that
    part.
    """

    rule: str
    parts: list[Part]
    is_exact: bool
    forced: Ints = field(default_factory=lambda: np.zeros(0, np.int32))


def led_by(leader: int, vertices: Ints) -> Ints:
    """A set as the step that contracts it into one of its members."""
    return np.append(leader, vertices[vertices != leader])


def flags(order: int, members: Ints) -> NDArray[np.bool_]:
    is_member = np.zeros(order, bool)
    is_member[members] = True
    return is_member


def members(is_member: NDArray[np.bool_]) -> Ints:
    return np.flatnonzero(is_member).astype(np.int32)
