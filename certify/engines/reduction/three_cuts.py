"""Which sides of the cuts of three edges to contract, and which to keep.

A cycle crosses such a cut exactly twice, so any side may be contracted. But a side that can be
crossed in only some of the three ways forces edges, and those may be the whole argument, as in
Tutte's graph. So we go up the tree of nested sides, and keep a side if it is narrow and
restrictive.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from certify.engines.elimination.search import find_order
from certify.engines.reduction.edge_cuts import three_edge_sides
from certify.engines.reduction.parts import Part, Split, flags, members
from certify.engines.schedule import try_quickly
from certify.structure.adjacency import adjacency, degrees, underlying
from certify.structure.digraphs import undirected_form
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

_NARROW = 10  # Up to this width, elimination takes no time to speak of.
_NO_SIDE = -1


@dataclass
class _Side:
    """`inner` has the largest sets within it that are contracted, which may be itself."""

    vertices: Ints
    inner: list[Ints] = field(default_factory=list)
    is_kept: bool = False


def split_at_three_edges(part: Part) -> Split | None:
    """Each wide side on its own, and what is left once they are contracted."""
    cuts, parts, sides = _Cuts(part), list[Part](), list[_Side]()
    if not (found := (three_edge_sides(cuts.plain))):
        return None
    everything = np.arange(part.graph.order, dtype=np.int32)
    owner = np.full(part.graph.order, _NO_SIDE)  # The largest side so far that holds each vertex.
    for vertices in [*found, everything]:
        below = [sides[k] for k in np.unique(owner[vertices]).tolist() if k != _NO_SIDE]
        if sum(len(each.vertices) for each in below) != (owner[vertices] != _NO_SIDE).sum():
            continue  # It crosses another side.
        owner[vertices] = len(sides)
        side = _Side(vertices, [each for child in below for each in child.inner])
        sides.append(side)
        if len(vertices) > 3 or part.graph.directed:  # A triangle restricts nothing.
            parts += cuts.judge(side, below)
        if not side.is_kept:
            side.inner = [cuts.core(vertices)]
    return Split("cuts of three edges", parts, False)


class _Cuts:
    def __init__(self, part: Part) -> None:
        self._part, self.plain = part, underlying(part.graph)
        self._links, self._degrees = adjacency(self.plain), degrees(self.plain)

    def judge(self, side: _Side, below: list[_Side]) -> list[Part]:
        """Decide whether to keep a side. Return the parts that are then worth refuting."""
        kept = [child for child in below if child.is_kept]
        own = self._alone(_Side(side.vertices, [self.core(child.vertices) for child in below]))
        if not (_is_narrow(own.graph)):
            parts = [*map(self._alone, kept), own]
            return [*parts, self._alone(side)] if kept else parts
        if len(side.vertices) == self.plain.order:
            return [self._alone(side)]
        outside = self._part.names[self._outside(side.vertices)[0]]
        marker = int(np.searchsorted(own.names, outside))
        side.is_kept = bool(kept) or not (_has_all_three_ways(own.graph, marker))
        return []

    def core(self, vertices: Ints) -> Ints:
        """A side without its vertices of degree 2 on the boundary, whose edges then stay forced."""
        is_inside, (starts, heads) = flags(self.plain.order, vertices), self._links
        thin = vertices[self._degrees[vertices] == 2]
        is_inside[thin] = is_inside[heads[starts[thin]]] & is_inside[heads[starts[thin] + 1]]
        return members(is_inside)

    def _outside(self, vertices: Ints) -> Ints:
        return self.core(members(~flags(self.plain.order, vertices)))

    def _alone(self, side: _Side) -> Part:
        """The side, with its inner sets contracted, and all that is outside it as one vertex."""
        sets = (*side.inner, self._outside(side.vertices))
        return self._part.contracted([each for each in sets if len(each)])


def _is_narrow(graph: Graph) -> bool:
    plain = undirected_form(graph)
    order = find_order(plain, adjacency(plain), 1)
    return order is not None and order.width <= _NARROW


def _has_all_three_ways(graph: Graph, marker: int) -> bool:
    """Whether a cycle may avoid each edge of the vertex that stands for the outside."""
    edges = np.flatnonzero((graph.edges == marker).any(axis=1))
    if graph.directed or len(edges) < 3:
        return False
    for edge in edges.tolist():
        rest = Graph(range(graph.order), np.delete(graph.edges, edge, axis=0))
        found = try_quickly(rest)
        if found and not found.cycle:
            return False
    return True
