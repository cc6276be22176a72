"""Which sides of the cuts of three edges to contract, and which to keep.

A cycle crosses such a cut exactly twice, so any side may be contracted. But a side that can be
crossed in only some of the three ways forces edges, and those may be the whole argument, as in
Tutte's graph. So we go up the tree of nested sides, and *keep* a side if it is narrow and
restrictive: it then stays whole in the part that is made of its parent.

A vertex of degree 2 at an edge of a cut is never contracted, so that its edges stay forced.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from certify.engines.elimination.search import find_order
from certify.engines.reduction.nesting import Side, nested_sides
from certify.engines.reduction.parts import NO_EDGE, Part, Split, led_by
from certify.engines.schedule import try_quickly
from certify.structure.adjacency import adjacency, degrees, underlying
from certify.structure.digraphs import undirected_form
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

_NARROW = 10  # Up to this width, elimination takes no time to speak of.
_PART_TICKS, _PART_TICKS_AN_EDGE = 200_000, 300


def split_at_three_edges(part: Part) -> Split | None:
    """Each wide side on its own, and what is left once they are contracted."""
    cuts, parts = _Cuts(part), list[Part]()
    if len(cuts.sides) == 1:
        return None
    for side in cuts.sides:
        if side.stop - side.start > 3 or part.graph.directed:  # A triangle restricts nothing.
            parts += cuts.judge(side)
    return Split("cuts of three edges", parts, False)


class _Cuts:
    def __init__(self, part: Part) -> None:
        self._part, plain = part, underlying(part.graph)
        self._vertices, self.sides = nested_sides(plain)
        self._place, self._is_thin = np.argsort(self._vertices), degrees(plain) == 2
        self._branching = np.flatnonzero(~self._is_thin[self._vertices])  # As places.
        self._kept: set[Side] = set()

    def judge(self, side: Side) -> list[Part]:
        """Decide whether to keep a side. Return the parts that are then worth refuting."""
        kept = [child for child in side.children if child in self._kept]
        own = self._alone([side])
        if not _is_narrow(own.graph):
            parts = [*map(self._with_kept, kept), own]
            return [*parts, self._with_kept(side)] if kept else parts
        if side is self.sides[-1]:
            return [self._with_kept(side)]
        marker = int(np.searchsorted(own.names, self._part.names[self._leader_outside(side)]))
        if kept or not _has_all_three_ways(own.graph, marker):
            self._kept.add(side)
        return []

    def _with_kept(self, side: Side) -> Part:
        opened = [side]
        for each in opened:
            opened += [child for child in each.children if child in self._kept]
        return self._alone(opened)

    def _alone(self, opened: list[Side]) -> Part:
        """The first of these sides, with all that is outside it as one vertex.

        The others lie within it, and each of their children that is not among them is contracted.
        The work is in proportion to the part that comes out.
        """
        side, is_open = opened[0], set(opened)
        closed = [child for each in opened for child in each.children if child not in is_open]
        closed.sort(key=lambda child: child.start)
        ends = np.concatenate([each.ends for each in (side, *closed)])
        own = (self._vertices[each.start : each.start + each.own] for each in opened)
        rows = self._part.graph.edges[self._part.edges_at(np.concatenate([ends, *own]))]
        spared = ends[self._is_thin[ends]]
        rows = np.where(np.isin(rows, spared), rows, self._leaders(rows, side, closed))
        spend(_PART_TICKS + _PART_TICKS_AN_EDGE * len(rows))
        origins = np.full(len(rows), NO_EDGE, np.int32)  # Its cycles are of no use.
        steps = partial(self._sets, side, closed, spared)
        return self._part.child(np.unique(rows), rows, origins, steps)

    def _leaders(self, vertices: Ints, side: Side, closed: list[Side]) -> Ints:
        """What stands for each vertex, if the outside and these sides, in order, are contracted."""
        places, leaders = self._place[vertices], vertices.copy()
        if closed:
            starts, stops = np.array([(child.start, child.stop) for child in closed]).T
            which = np.searchsorted(starts, places, side="right") - 1
            is_in_one = (which >= 0) & (places < stops[which])
            leaders[is_in_one] = self._leader_from(starts[which[is_in_one]])
        leaders[(places < side.start) | (places >= side.stop)] = self._leader_outside(side)
        return leaders

    def _leader_from(self, places: Ints | int) -> Ints:
        """The first vertex of degree above 2 from each place on, going round at the end."""
        after = np.searchsorted(self._branching, places) % len(self._branching)
        leaders: Ints = self._vertices[self._branching[after]]
        return leaders

    def _leader_outside(self, side: Side) -> int:
        return int(self._leader_from(side.stop))

    def _sets(self, side: Side, closed: list[Side], spared: Ints) -> Iterator[Ints]:
        """The sets that `_alone` contracts."""
        is_spared = np.isin(self._vertices, spared)
        for child in closed:
            inside = slice(child.start, child.stop)
            members = self._vertices[inside][~is_spared[inside]]
            yield led_by(int(self._leader_from(child.start)), members)
        if side is not self.sides[-1]:
            is_spared[side.start : side.stop] = True
            yield led_by(self._leader_outside(side), self._vertices[~is_spared])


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
